# What fsm 0.2.0 offered, as it listed it itself.
functions:
  audit: [dossier, trust]
  build: [project, out, as_of, sifs, formats, engine, processes, progress]
  compare: [project, baseline, to, as_of]
  due: [project, as_of, within, sifs, area]
  load: [folder]
  verify: [project, as_of]
names: [Audit, Build, Comparison, DueItem, DueList, Finding, HazardResult, InputError, Project, Results, SifResult,
  __version__, audit, build, compare, due, load, verify]
attributes:
  Project: {folder: other, settings: other, devices: other, instruments: other, sifs: other, hazards: other}
  Results: {passed: other, ready: other, as_of: other, sifs: other, hazards: other, findings: other, to_json: other}
  SifResult: {id: text, passed: other, verdict: text, method: text, pfd_avg: other, pfh: other, rrf: other, exact.pfd_avg: other,
    exact.pfh: other, required_sil: other, claimed_sil: other, achieved_sil: other, findings: other}
  HazardResult: {id: text, passed: other, frequency_per_year: other, joint_frequency_per_year: other, tolerable_frequency_per_year: other,
    findings: other}
  Finding: {rule: text, severity: text, record: text, records: texts, file: text, line: other, message: text, remedy: text,
    sifs: texts}
  Build: {results: other, files: other, notices: other, engine: other}
  DueList: {as_of: other, items: other, is_late: other, to_json: other}
  DueItem: {record: text, what: text, status: text, last: other, due: other, allowed_until: other, latest_date: other,
    sifs: texts, is_late: other}
  Comparison: {baseline: text, to: other, to_json: other, changes: other}
  Change: {record: text, field: text, old: text, new: text, sifs: other, modification: other}
  Audit: {consistent: other, differences: other, checked: texts, version: text, signatures: other, trusted: other,
    to_json: other}
  Signature: {signer: text, issuer: text, certificate_sha256: text, role: text, time: other, intact: other, trusted: other,
    changed_after_signing: other, notes: other, is_timestamp: other, file: text}
flags:
  ? ''
  : [--version]
  analyse: [--cut-sets, --json, --mission-time, --model, --open-psa, --time]
  approve: [--by, --date, --prepared-by, --project]
  audit: [--json, --trust]
  baseline: [--as-of, --note, --project]
  build: [--area, --as-of, --engine, --format, --jobs, --out, --sif, --strict, --watch]
  diff: [--as-of, --draft, --json, --project, --report, --to]
  due: [--area, --as-of, --horizon, --ics, --json, --sif, --within, --xlsx]
  edit: []
  edit add: [--project]
  edit remove: [--project]
  edit rename: [--project]
  edit set: [--project]
  explain: [--as-of, --project]
  export: [--out]
  forms: [--area, --as-of, --by-instrument, --commissioning, --horizon, --out, --sif, --test, --within]
  import: []
  import devices: [--as-of, --decimal, --dry-run, --fail-high, --fail-low, --json, --kind, --label, --manufacturer,
    --mapping, --match, --model, --project, --save-mapping, --sheet, --unit, --update]
  import hazards: [--as-of, --dry-run, --json, --label, --mapping, --project, --save-mapping, --sheet, --unit, --update]
  import protocols: [--closed-means-pass, --date-order, --dry-run, --json, --label, --mapping, --match, --project,
    --result, --save-mapping, --sheet, --status, --test, --text]
  import sifs: [--as-of, --dry-run, --json, --label, --mapping, --mark, --project, --role, --save-mapping, --sheet,
    --unit, --update]
  init: [--example, --excel]
  open-psa: [--out, --project]
  optimise: [--as-of, --json, --longest, --margin, --project, --stroke-coverage]
  record: [--approved-by, --by, --compensating-measure, --date, --device, --duration, --end, --notes, --project,
    --reading, --replaces, --result, --set, --test, --witness]
  schemas: []
  selftest: [--json]
  serve: [--as-of, --no-browser, --port]
  sign: [--key, --out, --role]
  verify: [--as-of, --json, --ready]
rules:
  error: [approval-stale, assessor-not-independent, attachment-missing, beta-missing, beta-zero, bypass-breaks-target,
    bypassed-in-high-demand, certificate-expired, confidence-too-low, control-credit-too-high, control-credited-too-often,
    control-failure-rate-too-low, counted-twice, coverage-above-procedure, deferral-too-long, deferrals-break-target,
    demand-rate-above-mode, demands-above-mode, design-incomplete, design-rate-in-doubt, detected-rate-needed, diagnostic-coverage-too-low,
    event-attachment-missing, evidence-missing, exact-misses-target, failure-data-missing, fewer-cycles-than-demands,
    field-data-missing, figure-not-stated, frozen-record-changed, hazard-incomplete, hazard-intolerable, hft-too-low,
    input-missing, layer-cannot-act, layer-not-in-service, layer-not-independent, layer-too-slow, management-evidence-missing,
    measured-response-too-slow, mode-not-covered, model-does-not-fit, model-gives-no-rate, model-mission-too-short,
    model-not-solved, modification-incomplete, no-sif, opposite-trip-principles, out-of-service-too-long, own-work-approved,
    partial-stroke-credited-twice, partial-stroke-for-full-test, person-credit-too-high, pfh-not-met, phase-closed-without-evidence,
    rate-absurd, response-too-slow, risk-criterion-exceeded, risk-graph-not-met, rrf-not-met, safe-state-missing,
    sif-not-verified, sil-not-met, source-changed, specified-below-allocation, stage-3-failed, stated-pfd-interval-exceeded,
    suitability-missing, systematic-capability-too-low, target-missing, target-not-achieved, test-failed, time-absurd,
    too-large, trip-direction-mismatch, trip-point-beyond-limit, trip-point-outside-range, type-examination-above-sil-2,
    unapproved-change, uncertainty-not-calculated, useful-life-exceeded, version-not-covered, vote-missing]
  warning: [action-overdue, alarm-incomplete, approval-not-counted, assessment-not-passed, audit-overdue, b10d-in-low-demand,
    beta-implausible, bypass-end-without-bypass, bypass-in-force, bypass-not-approved, bypass-renewed, bypass-self-approved,
    bypass-time-breaks-target, bypass-time-differs-from-text, bypass-too-long, capability-not-assessed, cause-kind-unclear,
    commissioning-incomplete, competence-lapsed, confidence-not-shown, conflict-copy, coverage-above-makers, dates-out-of-order,
    deferral-after-due-date, deferral-beyond-limit, deferral-by-tester, deferral-not-counted, demand-duration-not-covered,
    demand-rate-understated, demand-within-down-time, demands-above-hazard-analysis, design-approval-stale, detected-fault-does-not-trip,
    device-data-missing, diagnostic-coverage-low, diagnostics-not-seen, direction-differs-from-title, diversity-not-shown,
    diversity-within-one-maker, energise-to-trip, entry-in-far-future, equipment-not-calibrated, factor-misplaced,
    factory-test-not-passed, failed-on-demand, failed-test-classed-harmless, failure-class-doubtful, failure-not-traced,
    file-not-read, formula-optimistic, formula-out-of-range, frequency-source-missing, full-coverage-claimed, hft-not-shown,
    high-reduction-not-reviewed, history-missing, implemented-before-approval, independence-not-shown, inspection-coverage-high,
    layer-kind-unclear, layer-out-for-now, layer-source-missing, layers-share-common-cause, layers-share-instrument,
    lengths-contradict, list-changed, logo-missing, loop-test-resets-shared, measure-open, mission-time-exceeded,
    model-clock-is-no-test, model-far-below-vote, modification-not-tested, modifiers-without-source, more-demands-than-assumed,
    more-failures-than-assumed, no-proof-test, not-commissioned, one-person-in-both-roles, output-incomplete, output-too-slow,
    partial-stroke-coverage-high, partial-stroke-not-planned, pass-with-part-left-out, pass-with-repair, person-unknown,
    plan-incomplete, prior-use-not-shown, program-requirement-not-verified, protocol-not-counted, ranges-differ,
    rate-above-ceiling, rate-is-zero, rate-may-be-misread, rate-unusual, reading-not-judged, reading-out-of-limits,
    repair-not-tested, repair-time-above-assumed, repair-too-long, repair-without-failure, replacement-not-recorded,
    replacement-not-tested, requirement-missing, requirement-names-other-tag, response-faster-than-device, response-margin-small,
    response-time-unknown, reverification-open, risk-graph-not-calibrated, risk-graph-rows-doubtful, risk-graph-without-rationale,
    security-assessment-incomplete, security-not-assessed, serial-number-repeated, shared-tag-in-text, sif-without-hazard,
    sil-4-not-reviewed, spurious-trip-limit, stage-3-missing, stage-4-overdue, stage-5-missing, state-behind-records,
    subsystem-incomplete, tag-repeated, target-missed-at-site-rate, test-done-late, test-interval-implausible, test-overdue,
    tester-not-named, time-unusual, tolerable-frequency-high, trip-delay-not-counted, trip-point-margin-small, trip-point-not-compared,
    type-doubtful, useful-lifetime-too-short, validation-incomplete, valve-coverage-high, version-not-stated, vote-differs-from-text,
    waiver-not-applied, worse-than-stated]
  note: [certificate-expiring, demand-rate-below-mode, detected-rate-not-stated, equipment-not-named, exact-stands-in,
    model-stands-in, new-model-not-validated, stated-pfd-at-other-test, thresholds-set, trip-delay-not-stated, waiver-author-not-checked]
waivable: [beta-zero, control-credited-too-often, control-failure-rate-too-low]
