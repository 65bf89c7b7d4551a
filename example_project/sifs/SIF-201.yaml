id: SIF-201
title: High level in T-201 shuts the inlet
area: Storage
state: operating
mode: low
required_sil: 3
sensors:
  vote: 1oo2
  beta: 2 %
  diverse_by: principle
  diverse: A radar and a vibrating fork from different makers, on nozzles of their own.
  channels: [LT-201, LS-201]
logic: PLC-1
final_elements:
  vote: 1oo2
  beta: 10 %
  channels:
    - [SV-201A, XV-201A]
    - [SV-201B, XV-201B]
requirements:
  safe_state: The inlet of T-201 is shut off.
  demand_sources: The tank gauge sticks during a run, or a road tanker is unloaded into a full tank.
  demand_rate: 0.1 /y
  measurements:
    - instruments: LT-201
      variable: Level in T-201
      range: 0 to 12 m
      accuracy: 20 mm
      trip_point: 11.2 m
      design_limit: 11.8 m
      direction: high
    - instruments: LS-201
      variable: Level in T-201
      range: Point level
      accuracy: 10 mm
      trip_point: 11.2 m
      design_limit: 11.8 m
      direction: high
  outputs:
    - instruments: [XV-201A, XV-201B]
      action: Close the inlet valves
      success_criterion: One valve is closed within 8 s and passes less than 1 % of the normal flow.
  logic: Either level above the trip point closes both valves.
  response_time: 20 s
  process_safety_time: 10 min
  operating_modes: Whenever the tank holds solvent, also while the column is shut down.
  dangerous_combinations: Closing the inlet dead-heads the unloading pump, which has a relief line for that.
  test_provisions: Both valves are partly stroked every three months. Their full strokes are six months apart.
