# Fictitious makers and figures. Do not use them for a real plant.
- id: IS-A1
  manufacturer: Sample Controls
  model: A1
  kind: interface
  safety_function: Supplies a transmitter and repeats its current
  output_signal: 4–20 mA
  type: A
  lambda_sd: 0 FIT
  lambda_su: 0 FIT
  lambda_dd: 165 FIT
  lambda_du: 17 FIT
  systematic_capability: 3
  modes: [low, high]
  response_time: 0.1 s
  useful_lifetime: 15 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-1930
    issuer: Example Assessors
    valid_until: 2028-06-30
  safety_manual: SM-A1, edition 2
  data_source: SM-A1, edition 2, table of failure rates

- id: PLC-S9
  manufacturer: Sample Controls
  model: S9
  variant: redundant, 64 inputs and 32 outputs
  kind: logic_solver
  safety_function: Runs the application program, with its input and output cards
  output_signal: 24 V DC
  type: B
  # The maker gives figures for the whole configuration, and no dangerous rates.
  pfd_avg: 4.8e-5
  pfh: 1.4e-9 /h
  test_interval: 12 y
  lambda_su: 380 FIT
  diagnostic_coverage: 99 %
  systematic_capability: 3
  modes: [low, high, continuous]
  hardware_sil: 3
  hft: 1
  software_versions: ["7.4.*"]
  trip_principle: de-energise
  response_time: 0.3 s
  useful_lifetime: 20 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2555
    issuer: Example Assessors
    valid_until: 2031-01-31
    file: evidence/C-2555.txt
  safety_manual: SM-S9, edition 2
  data_source: SM-S9, edition 2, table of failure rates

- id: RLY-R3
  manufacturer: Sample Switchgear
  model: R3
  kind: relay
  safety_function: Opens its contacts when de-energised
  output_signal: Contact
  type: A
  lambda_sd: 0 FIT
  lambda_su: 96 FIT
  lambda_dd: 0 FIT
  lambda_du: 2 FIT
  systematic_capability: 3
  modes: [low, high]
  trip_principle: de-energise
  response_time: 0.05 s
  useful_lifetime: 20 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2012
    issuer: Example Assessors
    valid_until: 2029-09-30
  safety_manual: SM-R3, edition 2
  data_source: SM-R3, edition 2, table of failure rates
