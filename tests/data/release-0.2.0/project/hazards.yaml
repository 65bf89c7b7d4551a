- id: HAZ-1
  title: The reactor bursts
  tolerable_frequency: 9e-4 /y
  causes: [{description: The outlet blocks, kind: equipment, frequency: 0.1 /y, layers: {sif: SIF-1}}]
- id: HAZ-2
  title: The tank overflows
  tolerable_frequency: 9e-5 /y
  causes:
    - description: The operator fills the wrong tank
      kind: human
      frequency: 0.1 /y
      layers:
        - {name: High-level alarm LAH-9, kind: alarm, pfd: 0.1, response_time: 10 min, available_time: 40 min, independence: The control room answers it and not the field operator.}
        - {sif: SIF-2}
- id: HAZ-3
  title: The feed line leaks at its flange
  tolerable_frequency: 1e-3 /y
  causes:
    - description: The pump runs against the shut reactor inlet after a batch, and the pressure rises until the gasket of the flange beside the pump house gives way.
      kind: equipment
      frequency: 0.01 /y
      layers: {sif: SIF-1}
  notes: Found in the review of the hazard study. The flange stands over a paved area with a drain to the slop tank, and nobody works there during a batch.
