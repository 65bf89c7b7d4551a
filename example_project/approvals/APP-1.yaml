- id: APP-1
  prepared_by: BS
  approved_by: CM
  date: 2026-06-10
  fingerprint: ce522622f2fc5f1d88bdd28eb7dfa05b
