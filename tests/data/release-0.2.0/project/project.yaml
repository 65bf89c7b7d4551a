# Fictitious. Written for, and frozen by, fsm 0.2.0.
format: 1
name: Reactor feed
fictitious: true
revision: B
defaults: {mission_time: 10 y, mttr: 24 h, mrt: 24 h}
requirements:
  trip_principle: de-energise
  demand_rate: 0.1 /y
  response_time: 20 s
  process_safety_time: 60 s
  trip_delay: 0 s
  repair_time: 24 h
  bypass_time: 8 h
  spurious_trip_limit: 1 /y
  demand_sources: See site rule 7.
  logic: See site rule 7.
  manual_shutdown: See site rule 7.
  reset: See site rule 7.
  bypasses: See site rule 7.
  start_up: See site rule 7.
  operating_modes: See site rule 7.
  fault_response: See site rule 7.
  common_cause: See site rule 7.
  test_provisions: See site rule 7.
  interfaces: See site rule 7.
  environment: See site rule 7.
  dangerous_combinations: See site rule 7.
  major_accident: See site rule 7.
  application_program: See site rule 7.
waivers:
  - {rule: full-coverage-claimed, record: PLC-1, reason: The card is exchanged at each test., by: Bo, date: 2026-10-01}
  - {rule: stage-5-missing, record: MOD-1, reason: The yearly audit looks at it., by: Bo, date: 2026-10-01}
