- id: HAZ-04
  title: Tank T-201 overflows
  area: Storage
  reference: HAZOP 2022, node 4
  consequences:
    - description: A vapour cloud explodes
      consequence_class: catastrophic
      modifiers: {still air: 0.2, ignition: 0.3}
      fatalities: {operators: 2}
    - description: Solvent reaches the river
      consequence_class: major
      layers:
        - {name: Bund, kind: passive, pfd: 0.01}
  causes:
    - description: The tank gauge sticks during a run
      kind: bpcs
      frequency: 0.1 /y
      layers:
        - {name: Operator compares the stock each shift, kind: procedure, pfd: 0.1}
        - {sif: SIF-201}
    - description: A road tanker is unloaded into a full tank
      kind: human
      frequency: 0.1 /y
      layers:
        - {name: The control system stops the unloading pump, kind: bpcs, pfd: 0.1}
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
      demand_duration: 4 h
      modifiers: {ignition: 0.3, occupancy: 0.1}
      layers:
        - {name: Forced ventilation, kind: mechanical, pfd: 0.2, failure_rate_in_demand: 1e-4 /h}
        - {sif: SIF-203}

- id: HAZ-07
  title: A drum overflows at the filling station
  area: Storage
  reference: HAZOP 2024, node 6
  consequences:
    - description: The operator is burnt in a pool fire
      consequence_class: serious
      modifiers: {ignition: 0.05}
  causes:
    - description: A drum that is not empty, or of the wrong size, is filled
      kind: human
      frequency: 6 /y
      layers:
        - {sif: SIF-204}
