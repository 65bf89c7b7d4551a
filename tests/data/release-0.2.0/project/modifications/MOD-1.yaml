- id: MOD-1
  title: "Change to SIF-1: Measurement 1, trip point"
  status: approved
  reason: More room below the relief pressure.
  requested_by: Ann
  impact: ["SIF-1: from PFDavg 3.81E-03, SIL 2, PASS to PFDavg 3.81E-03, SIL 2, PASS.", "Hazards: HAZ-1.", "Documents to issue again: hazard and allocation report, safety requirements specification, verification report and SIL sheets.", "Tests to repeat: validation of SIF-1."]
  return_to: specification
  baseline: Rev-A
  changes:
    - record: SIF-1
      field: requirements.measurements.1.trip_point
      old: 8 bar
      new: 7.5 bar
  approved_by: Bo
  approved: 2026-09-10
  fingerprint: 135f1804a0801f3a2e4bd4f0b6c833f1
  implemented: 2026-09-14
