"""Where the templates of release 0.1.0, which lay in one folder, are now. Both names stay valid."""

# Not translated: file names
_KEPT_NAMES = {
    "shared": "macros.html page.html front.html cover.html style.css print.css screen.css custom.css",
    "hazards": "hazard.html hazard_summary.html allocation.html traceability.html",
    "srs": "cause_and_effect.html",
    "verification": "summary.html findings.html model.html devices.html device.html instruments.html methods.html",
    "operation": "achieved.html due.html events.html deferrals.html field_data.html protocols.html procedures.html",
    "management": "plan.html assessments.html actions.html evidence.html",
    "changes": "revisions.html modifications.html change_report.html",
    "forms": "form.html",
    "web": "index.html",
}
# Not translated: file names
_PREFIXED_NAMES = {
    "srs": "general sif topics",
    "verification": "sif figures uncertainty constraints response inputs working",
    "operation": "sif",
}

MOVED = {
    **{name: f"{folder}/{name}" for folder, names in _KEPT_NAMES.items() for name in names.split()},
    **{
        f"{folder}_{name}.html": f"{folder}/{name}.html"
        for folder, names in _PREFIXED_NAMES.items()
        for name in names.split()
    },
    "uncertainty.html": "verification/studies.html",
}
_FORMERLY = {new: old for old, new in MOVED.items()}


def present_name(name: str) -> str:
    return MOVED.get(name, name)


def names_of(name: str) -> list[str]:
    """Every name under which a project may hold this template, the one that was asked for first.

    >>> names_of("srs/sif.html"), names_of("web/base.html")
    (['srs/sif.html', 'srs_sif.html'], ['web/base.html'])
    """
    return list(dict.fromkeys((name, present_name(name), _FORMERLY.get(name, name))))
