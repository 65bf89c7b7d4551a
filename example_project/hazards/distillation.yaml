- id: HAZ-01
  title: Overpressure of flash drum V-101
  area: Distillation
  reference: HAZOP 2022, node 1
  consequences:
    - description: The drum bursts and the vapour ignites
      consequence_class: catastrophic
      fatalities: {operators: 3}
  causes:
    - description: Pressure control PIC-101 fails open
      kind: bpcs
      frequency: 0.1 /y
      modifiers: {occupancy: 0.5}
      layers:
        - {name: Operator answers the high-pressure alarm, kind: alarm, pfd: 0.1}
        - {sif: SIF-101}
        - {instrument: PSV-101, kind: relief}
    - description: The vapour line is blocked in after maintenance
      kind: human
      frequency: 0.02 /y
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
      modifiers: {ignition: 0.3}
      layers:
        - {name: Operator answers the high-level alarm, kind: alarm, pfd: 0.1}
        - {sif: SIF-102}

- id: HAZ-03
  title: Column C-101 overheats and releases vapour
  area: Distillation
  reference: HAZOP 2022, node 2
  consequences:
    - description: A flash fire at the column
      consequence_class: major
      modifiers: {ignition: 0.3, occupancy: 0.25}
      fatalities: {operators: 1}
    - description: A release within the site, without fire
      consequence_class: serious
  causes:
    - description: Steam control TIC-103 fails open
      kind: bpcs
      frequency: 0.1 /y
      layers:
        - {name: Operator answers the high-temperature alarm, kind: alarm, pfd: 0.1}
        - {sif: SIF-103}
    - description: Both cooling-water pumps stop
      kind: equipment
      frequency: 0.1 /y
      enabling_conditions: {column at more than half load: 0.8}
      layers:
        - {name: Operator answers the pump alarm, kind: alarm, pfd: 0.1}
        - {sif: SIF-104}
        - {sif: SIF-103}
