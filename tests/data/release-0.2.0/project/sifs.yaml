- id: SIF-1
  title: High pressure shuts the feed
  state: operating
  mode: low
  required_sil: 2
  sensors: PT-1
  logic: PLC-1
  final_elements: XV-1
  requirements:
    safe_state: The feed is shut.
    measurements: [{instruments: PT-1, range: 0 to 10 bar, accuracy: 1 %, trip_point: 7.5 bar, direction: high}]
    outputs: [{instruments: XV-1, action: Close, success_criterion: Closed}]
- id: SIF-2
  title: High level shuts the inlet
  state: operating
  mode: low
  required_sil: 2
  sensors: {vote: 1oo2, beta: 10 %, diverse: A radar and a fork of two makers on their own nozzles., channels: [LT-2, LS-2]}
  logic: PLC-2
  final_elements: XV-2
  subsystem_routes: {final_elements: 2H}
  requirements:
    safe_state: The inlet is shut.
    measurements: [{instruments: [LT-2, LS-2], range: 0 to 4 m, accuracy: 2 %, trip_point: 3.4 m, direction: high}]
    outputs: [{instruments: XV-2, action: Close, success_criterion: Closed}]
