- id: APP-1
  prepared_by: BS
  approved_by: CM
  date: 2026-06-10
  fingerprint: 0a2c4696334469f0d7614b33ee2c8b76
