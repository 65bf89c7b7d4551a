- id: APP-1
  prepared_by: BS
  approved_by: CM
  date: 2026-06-10
  fingerprint: 76a07e1e2cb07bc7fb963c47af1f9ec8
