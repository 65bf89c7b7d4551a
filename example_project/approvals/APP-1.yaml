- id: APP-1
  prepared_by: BS
  approved_by: CM
  date: 2026-06-10
  fingerprint: 2fb3cd247189178317b30c63c3288518
