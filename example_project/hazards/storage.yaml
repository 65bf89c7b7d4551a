- id: HAZ-04
  title: Tank T-201 overflows
  area: Storage
  reference: HAZOP 2022, node 4
  common_cause_review: Review CCR-22-4
  consequences:
    - description: A vapour cloud explodes
      consequence_class: catastrophic
      modifiers: {still air: 0.2, ignition: 0.3}
      sources: {still air: The site's weather records, ignition: Ignition study 2021}
      fatalities: {operators: 2}
    - description: Solvent reaches the river
      consequence_class: major
      layers:
        - {name: Bund, kind: passive, pfd: 0.01, source: Site standard SS-14}
  causes:
    - description: The tank gauge sticks during a run
      kind: bpcs
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      layers:
        - name: Operator compares the stock each shift
          kind: procedure
          pfd: 0.1
          source: Site standard SS-14, table 4
          independence: The stock comes from the flow totals and a dip, not from the gauge.
          response_time: 8 h
          available_time: 30 h
        - {sif: SIF-201}
    - description: A road tanker is unloaded into a full tank
      kind: human
      frequency: 0.1 /y
      source: Site standard SS-14, table 3
      layers:
        - name: The control system stops the unloading pump at LAH-211
          kind: bpcs
          pfd: 0.1
          relies_on: LAH-211
          source: Site standard SS-14, table 4
          independence: It acts on the pump, from the tank gauge. The SIF has its own sensors and valves.
          response_time: 10 s
          available_time: 20 min
        - {sif: SIF-201}

- id: HAZ-05
  title: Pump P-201 runs dry and its seal ignites
  area: Storage
  reference: HAZOP 2022, node 5
  risk_graph:
    sif: SIF-202
    consequence: CB
    exposure: FA
    avoidance: PB
    demand: W2
    rationale: One operator passes twice a shift, and would have no warning.

- id: HAZ-06
  title: Solvent vapour explodes in the pump room
  area: Storage
  reference: HAZOP 2022, node 5
  consequences:
    - description: An operator in the room is killed
      consequence_class: major
      fatalities: {operators: 1}
  causes:
    - description: The seal of P-201 fails
      kind: equipment
      frequency: 0.05 /y
      source: Site standard SS-14, table 3
      demand_duration: 4 h
      modifiers: {ignition: 0.3, occupancy: 0.1}
      sources: {ignition: Ignition study 2021, occupancy: Manning study 2021}
      layers:
        - name: Forced ventilation
          kind: mechanical
          acts: before_sif  # while it runs, the vapour stays below the trip point
          pfd: 0.2
          failure_rate_in_demand: 1e-4 /h
          source: Fan records
        - {sif: SIF-203}

- id: HAZ-07
  title: A drum overflows at the filling station
  area: Storage
  reference: HAZOP 2024, node 6
  consequences:
    - description: The operator is burnt in a pool fire
      consequence_class: serious
      modifiers: {ignition: 0.05}
      sources: {ignition: Ignition study 2021}
  causes:
    - description: A drum that is not empty, or of the wrong size, is filled
      kind: human
      frequency: 6 /y
      source: Filling records 2022 and 2023
      layers:
        - {sif: SIF-204}
