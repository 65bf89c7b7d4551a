- id: APP-1
  prepared_by: Ann
  approved_by: Bo
  date: 2026-11-16
  fingerprint: 501f6823d9d608f20216ef66f567f9ab
