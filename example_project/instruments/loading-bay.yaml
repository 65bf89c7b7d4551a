- id: GT-205A
  device: GT-IR9
  service: Solvent vapour at the tanker bay
  mission_time: 1 y   # exchanged every year, which is as far as the model reaches
  installed: 2026-06-08
  tests:
    - {name: test gas, interval: 6 months, coverage: 80 %, coverage_uncertainty: uniform 70 % to 90 %}

- id: GT-205B
  device: GT-IR9
  service: Solvent vapour at the tanker bay
  mission_time: 1 y
  installed: 2026-06-08
  tests:
    - {name: test gas, interval: 6 months, coverage: 80 %, coverage_uncertainty: uniform 70 % to 90 %}

- id: K-205
  device: K-C40
  service: Contactor of loading pump P-205
  installed: 2026-06-08
  tests:
    - {name: trip test, interval: 1 y, coverage: 95 %}
