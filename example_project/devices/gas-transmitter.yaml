# A fictitious product. Its dangerous undetected failures come from models/gas-transmitter.yaml.
id: GT-IR9
manufacturer: Sample Controls
model: IR9
kind: detector
safety_function: Measures hydrocarbon vapour in air, by infrared absorption with digital correction
output_signal: 4–20 mA
type: B
lambda_sd: 0 FIT
lambda_su: 900 FIT
lambda_dd: 6400 FIT
failure_model: IR-TRANSMITTER
systematic_capability: 2
modes: [low]
trip_direction: high
response_time: 10 s
useful_lifetime: 10 y
assessment: proven_in_use
assessed_by: Example Assessors
manufacturer_fsm: yes
manufacturer_qms: ISO 9001, with field returns analysed and safety notices sent to users
field_data: The maker has analysed the returns of 1,200 transmitters over six years.
suitability:
  basis: proven_in_use_manufacturer
  reference: PIU-IR9-2
  issuer: Sample Controls
safety_manual: SM-IR9, edition 1
data_source: SM-IR9, edition 1, for the safe and the detected failures
restrictions: Exchange the transmitter for an overhauled one every year.
