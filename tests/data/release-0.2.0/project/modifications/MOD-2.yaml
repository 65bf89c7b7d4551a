- id: MOD-2
  title: "Change to GATE, SIF-2 and HAZ-3"
  status: approved
  reason: The maker's new manual, and the review of the hazard study.
  requested_by: Ann
  makers_consent: The maker gave the new rate.
  impact: ["SIF-1: from PFDavg 3.81E-03, SIL 2, PASS to PFDavg 3.81E-03, SIL 2, PASS.", "SIF-2: from PFDavg 3.72E-03, SIL 2, PASS to PFDavg 3.89E-03, SIL 2, PASS.", "Hazards: HAZ-2 and HAZ-3.", "Documents to issue again: hazard and allocation report, safety requirements specification, verification report and SIL sheets.", "Tests to repeat: validation of SIF-2."]
  return_to: hazard_analysis
  baseline: Rev-B
  changes:
    - record: GATE
      field: lambda_du
      old: 500 FIT
      new: 520 FIT
    - record: GATE
      field: diagnostics
      old: The positioner compares travel with the demand and raises an alarm.
      new: The positioner compares the travel with the demand and raises an alarm.
    - record: SIF-2
      field: sensors
      old: "1oo2(LT-2, LS-2; beta=0.05; diverse=A radar and a fork of two makers on their own nozzles.)"
      new: "1oo2(LT-2, LS-2; beta=0.1; diverse=A radar and a fork of two makers on their own nozzles.)"
    - record: HAZ-3
      new: "Title: The feed line leaks at its flange\nTolerable frequency: 1e-3 /y\nCause 1: The pump runs against the shut reactor inlet after a batch, and the pressure rises until the gasket of the flange beside the pump house gives way. · kind equipment · frequency 0.01 /y\nCause 1, layer 1: SIF SIF-1\nNotes: Found in the review of the hazard study. The flange stands over a paved area with a drain to the slop tank, and nobody works there during a batch."
  approved_by: Bo
  approved: 2026-11-12
  fingerprint: 35cbb4b29b5a2754c6beeb229dcc94e1
