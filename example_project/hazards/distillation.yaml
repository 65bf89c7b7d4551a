- id: HAZ-01
  title: Overpressure of flash drum V-101
  area: Distillation
  reference: HAZOP 2022, node 1
  common_cause_review: Review CCR-22-1
  consequences:
    - description: The drum bursts and the vapour ignites
      consequence_class: catastrophic
      fatalities: {operators: 3}
  causes:
    - description: Pressure control PIC-101 fails open
      kind: bpcs
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      modifiers: {occupancy: 0.5}
      sources: {occupancy: Manning study 2021}
      layers:
        - name: Operator answers the high-pressure alarm PAH-111
          kind: alarm
          pfd: 0.1
          relies_on: PAH-111
          source: Site standard SS-14, table 4
          independence: It has its own sensor and goes to the hard-wired annunciator, past the control system.
          response_time: 5 min
          available_time: 15 min
        - {sif: SIF-101}
        - {instrument: PSV-101, kind: relief}
    - description: The vapour line is blocked in after maintenance
      kind: human
      frequency: 0.02 /y
      source: Site standard SS-14, table 3
      layers:
        - {sif: SIF-101}
        - {instrument: PSV-101, kind: relief}

- id: HAZ-02
  title: Liquid from V-101 is carried into the vent header
  area: Distillation
  reference: HAZOP 2022, node 1
  consequence_class: serious
  causes:
    - description: Level control LIC-102 fails
      kind: bpcs
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      modifiers: {ignition: 0.3}
      sources: {ignition: Ignition study 2021}
      layers:
        - name: Operator answers the high-level alarm LAH-112
          kind: alarm
          pfd: 0.1
          relies_on: LAH-112
          source: Site standard SS-14, table 4
          independence: It has its own sensor and goes to the hard-wired annunciator, past the control system.
          response_time: 8 min
          available_time: 25 min
        - {sif: SIF-102}

- id: HAZ-03
  title: Column C-101 overheats and releases vapour
  area: Distillation
  reference: HAZOP 2022, node 2
  common_cause_review: Review CCR-22-2
  consequences:
    - description: A flash fire at the column
      consequence_class: major
      modifiers: {ignition: 0.3, occupancy: 0.25}
      sources: {ignition: Ignition study 2021, occupancy: Manning study 2021}
      fatalities: {operators: 1}
    - description: A release within the site, without fire
      consequence_class: serious
  causes:
    - description: Steam control TIC-103 fails open
      kind: bpcs
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      layers:
        - name: Operator answers the high-temperature alarm TAH-113
          kind: alarm
          pfd: 0.1
          relies_on: TAH-113
          source: Site standard SS-14, table 4
          independence: It has its own sensor and goes to the hard-wired annunciator, past the control system.
          response_time: 5 min
          available_time: 20 min
        - {sif: SIF-103}
    - description: Both cooling-water pumps stop
      kind: equipment
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      enabling_conditions: {column at more than half load: 0.8}
      sources: {column at more than half load: Production records 2015 to 2021}
      layers:
        - name: Operator answers the pump alarm PAL-114
          kind: alarm
          pfd: 0.1
          relies_on: PAL-114
          source: Site standard SS-14, table 4
          independence: It has its own sensor and goes to the hard-wired annunciator, past the control system.
          response_time: 5 min
          available_time: 12 min
        - {sif: SIF-104}
        - {sif: SIF-103}
