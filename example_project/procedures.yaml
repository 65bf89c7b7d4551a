- id: TP-01
  title: Loop test of a transmitter
  devices: [PT-X200, TT-T50, LT-R70, FT-M30]
  test: loop
  coverage: 90 %
  preparation: Permit from the shift supervisor; loop calibrator.
  steps:
    - action: Inspect the housing, the cable glands and the process connection.
    - {action: Apply the lower range value., reading: zero, unit: mA, nominal: 4, tolerance: 2 %}
    - {action: Apply the upper range value., reading: span, unit: mA, nominal: 20, tolerance: 2 %}
    - {action: Simulate a fault., reading: alarm, unit: mA, outside: [3.6, 21]}
    - action: Pass the trip point, and see the logic solver answer.
    - action: Restore the loop, and check that the SIL lock is set.

- id: TP-02
  title: Calibration of a transmitter
  devices: [PT-X200, TT-T50, LT-R70]
  test: calibration
  coverage: 99 %
  steps:
    - action: Remove the transmitter, and inspect its wetted parts.
    - {action: Compare five points with the reference., reading: largest error, unit: "%", min: -0.5, max: 0.5}
    - action: Fit it again, and do TP-01.

- id: TP-03
  title: Full stroke of a shut-off valve
  devices: XV-B90
  test: full stroke
  coverage: 85 %
  steps:
    - action: Inspect the actuator, the linkage and the air supply.
    - {action: Trip the valve from the logic solver., reading: closing time, unit: s, max: 6, times_the_trip: yes}
    - action: See both limit switches change.

- id: TP-04
  title: Partial stroke of a shut-off valve and its solenoid
  devices: [XV-B90, SV-32]
  test: partial stroke
  coverage: 60 %
  steps:
    - action: Start the partial stroke at the local panel.
    - action: See the valve leave its seat and return.

- id: TP-05
  title: Overhaul of a valve
  devices: [XV-B90, PSV-R2]
  coverage: 99 %
  steps:
    - action: Test the valve on the bench as found, before cleaning it.
    - action: Strip it, and renew the seals.
    - action: Test its function and tightness again.

- id: TP-06
  title: Test of a switch or detector with the real medium
  devices: [LS-F10-MAX, LS-F10-MIN, GT-IR4]
  coverage: 97 %
  steps:
    - action: Inspect the sensor for deposits and corrosion.
    - action: Bring about the trip condition, and see the logic solver answer.

- id: TP-07
  title: Function test of an isolator, relay, solenoid or contactor
  devices: [IS-A1, RLY-R3, SV-32, K-C40, K-C40-CYCLED]
  coverage: 99 %
  steps:
    - action: Inspect the terminals and, on a solenoid, the vent.
    - action: Trip the loop, and see the output of this part drop.

- id: TP-08
  title: Proof test of the logic solver
  devices: PLC-S9
  coverage: 100 %
  steps:
    - action: Follow the proof test in the maker's safety manual.
