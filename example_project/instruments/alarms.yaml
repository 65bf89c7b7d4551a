# Alarms and a control loop that the hazards credit with a fixed PFD. They need tests, and no device.
- id: PAH-111
  service: High-pressure alarm on flash drum V-101
  area: Distillation
  installed: 2023-04-03
  tests:
    - {name: function test, interval: 1 y}

- id: LAH-112
  service: High-level alarm on flash drum V-101
  area: Distillation
  installed: 2023-04-03
  tests:
    - {name: function test, interval: 1 y}

- id: TAH-113
  service: High-temperature alarm on column C-101
  area: Distillation
  installed: 2023-04-03
  tests:
    - {name: function test, interval: 1 y}

- id: PAL-114
  service: Low-pressure alarm of the cooling-water pumps
  area: Distillation
  installed: 2023-04-03
  tests:
    - {name: function test, interval: 1 y}

- id: LAH-211
  service: Control-system stop of the unloading pump at high level in T-201
  area: Storage
  installed: 2023-04-03
  tests:
    - {name: function test, interval: 1 y}
