- instrument: LS-202
  test: dry test
  until: 2027-04-30
  date: 2026-11-30
  approved_by: CM
  reason: The tank cannot be emptied before the stop in April. Operators check the suction level on each round.
