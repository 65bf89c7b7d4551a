# Fictitious makers and figures. Do not use them for a real plant.
- id: PT-X200
  manufacturer: Example Instruments
  model: X200
  variant: high trip
  kind: transmitter
  safety_function: Measures gauge pressure within 2 % of span
  output_signal: 4–20 mA
  type: B
  lambda_sd: 0 FIT
  lambda_su: 84 FIT
  lambda_dd: 258 FIT
  lambda_du: 32 FIT
  systematic_capability: 3
  modes: [low, high]
  hardware_sil: 2
  hardware_versions: ["2.0", "2.1"]
  software_versions: ["1.10.*"]
  trip_direction: high
  response_time: 0.5 s
  useful_lifetime: 12 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2041
    issuer: Example Assessors
    valid_until: 2029-05-31
    file: evidence/C-2041.txt
  safety_manual: SM-X200, edition 2
  data_source: SM-X200, edition 2, table of failure rates
  restrictions: The logic solver must treat currents up to 3.6 mA and from 21 mA as faults.

- id: TT-T50
  manufacturer: Example Instruments
  model: T50
  variant: high trip
  kind: transmitter
  safety_function: Measures temperature with a four-wire Pt100
  output_signal: 4–20 mA
  type: B
  lambda_sd: 0 FIT
  lambda_su: 140 FIT
  lambda_dd: 1150 FIT
  lambda_du: 62 FIT
  systematic_capability: 3
  modes: [low, high]
  hardware_sil: 2
  software_versions: ["3.2", "3.3"]
  trip_direction: high
  response_time: 12 s
  useful_lifetime: 15 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2187
    issuer: Example Assessors
    valid_until: 2028-11-30
  safety_manual: SM-T50, edition 2
  data_source: SM-T50, edition 2, table of failure rates
  restrictions: The rates include the sensor, in a thermowell with low vibration.

- id: FT-M30
  manufacturer: Example Instruments
  model: M30
  variant: low trip
  kind: transmitter
  safety_function: Measures the flow of a conductive liquid
  output_signal: 4–20 mA
  type: B
  lambda_sd: 0 FIT
  lambda_su: 410 FIT
  lambda_dd: 890 FIT
  lambda_du: 168 FIT
  systematic_capability: 2
  modes: [low]
  trip_direction: low
  response_time: 3 s
  useful_lifetime: 12 y
  assessment: proven_in_use
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: proven_in_use_manufacturer
    reference: PIU-0312
    issuer: Example Instruments
  safety_manual: SM-M30, edition 2
  data_source: SM-M30, edition 2, table of failure rates
  restrictions: The pipe must run full.

- id: LT-R70
  manufacturer: Example Instruments
  model: R70
  variant: high trip
  kind: transmitter
  safety_function: Measures level by radar
  output_signal: 4–20 mA
  type: B
  lambda_sd: 15 FIT
  lambda_su: 310 FIT
  lambda_dd: 1020 FIT
  lambda_du: 96 FIT
  systematic_capability: 3
  modes: [low, high]
  hardware_sil: 2
  trip_direction: high
  response_time: 4 s
  useful_lifetime: 12 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2290
    issuer: Example Assessors
    valid_until: 2030-02-28
  safety_manual: SM-R70, edition 2
  data_source: SM-R70, edition 2, table of failure rates
  restrictions: Not for liquids that foam.

- id: LS-F10-MAX
  manufacturer: Sample Controls
  model: F10
  variant: maximum detection
  kind: switch
  safety_function: Detects that its fork is covered
  output_signal: 8/16 mA
  type: B
  lambda_sd: 5 FIT
  lambda_su: 150 FIT
  lambda_dd: 110 FIT
  lambda_du: 14 FIT
  systematic_capability: 3
  modes: [low, high]
  hardware_sil: 2
  trip_direction: high
  response_time: 1 s
  useful_lifetime: 12 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-1877
    issuer: Example Assessors
    valid_until: 2027-04-30
    file: evidence/C-1877.txt
  safety_manual: SM-F10, edition 2
  data_source: SM-F10, edition 2, table of failure rates

- id: LS-F10-MIN
  manufacturer: Sample Controls
  model: F10
  variant: minimum detection
  kind: switch
  safety_function: Detects that its fork is free
  output_signal: 8/16 mA
  type: B
  lambda_sd: 5 FIT
  lambda_su: 135 FIT
  lambda_dd: 140 FIT
  lambda_du: 29 FIT
  systematic_capability: 3
  modes: [low, high]
  hardware_sil: 2
  trip_direction: low
  response_time: 1 s
  useful_lifetime: 12 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-1878
    issuer: Example Assessors
    valid_until: 2029-04-30
  safety_manual: SM-F10, edition 2
  data_source: SM-F10, edition 2, table of failure rates
  restrictions: Not for liquids that leave a coating.

- id: GT-IR4
  manufacturer: Sample Controls
  model: IR4
  kind: detector
  safety_function: Measures hydrocarbon vapour in air, by infrared absorption
  output_signal: 4–20 mA
  type: B
  lambda_sd: 0 FIT
  lambda_su: 220 FIT
  lambda_dd: 1900 FIT
  lambda_du: 120 FIT
  systematic_capability: 2
  modes: [low]
  hardware_sil: 2
  trip_direction: high
  response_time: 10 s
  useful_lifetime: 10 y
  assessment: full
  assessed_by: Example Assessors
  manufacturer_fsm: yes
  manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
  suitability:
    basis: certificate
    reference: C-2403
    issuer: Example Assessors
    valid_until: 2030-08-31
  safety_manual: SM-IR4, edition 2
  data_source: SM-IR4, edition 2, table of failure rates
  restrictions: The figures say nothing of whether the vapour reaches the detector.
