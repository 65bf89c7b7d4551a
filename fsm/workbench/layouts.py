"""The order and grouping of keys and kinds. Whatever is not named here still gets its place."""

from dataclasses import dataclass

from fsm.records.kinds import DESIGN_KINDS, KINDS, Kind
from fsm.workbench.fields import Field

FIRST_KEYS = 12  # of a kind with no sections of its own
_SECTIONS = {
    "devices": {
        "Product": "id manufacturer model variant kind type",
        "Failure data": "lambda_du lambda_dd lambda_su lambda_sd systematic_capability useful_lifetime "
        "proof_test_coverage response_time",
        "Proof of suitability": "suitability modes safety_manual data_source",
        "Usual tests": "tests",
    },
    "instruments": {
        "Instrument": "id device service area serial_number installed",
        "Tests": "tests",
        "Times": "mission_time mttr mrt response_time",
    },
    "models": {"Model": "id title mission_time", "Structure": "fault_tree markov petri_net"},
    "protocols": {
        "": "instrument sif kind test date by",
        "Outcome": "result as_left witness response_time files notes",
        "Test equipment": "equipment",
    },
    "deferrals": {"": "instrument sif test until approved_by date reason"},
    "events": {"Event": "kind instrument sif date end duration failure_class result by notes"},
    "modifications": {
        "Request": "id title status requested_by return_to reason impact makers_consent",
        "Changes": "changes",
        "Completion": "implemented reverification",
    },
    "project": {
        "Plant": "name company site revision description logo",
        "Calculation": "method architecture_route defaults",
        "Site rules": "requirements consequence_classes populations risk_graph operation management waivers documents",
    },
}
_EVENTS = {
    "demand": "sif date result by notes files",
    "spurious_trip": "sif date by notes files",
    "failure": "instrument date failure_class by notes files",
    "repair": "instrument date duration by notes files",
    "replacement": "instrument date serial_number device replaced_device by notes files",
    "bypass": "instrument sif date end duration approved_by by compensating_measure notes",
    "bypass_end": "instrument sif date by notes",
}
# In place of the above, once the record's own `kind` is chosen.
_SECTIONS_OF_ONE_SORT = {
    **{("events", sort): {"": f"kind {keys}"} for sort, keys in _EVENTS.items()},
    ("assessments", "security"): {
        "": "id kind title sifs date review_due by result scope",
        "Threats": "threats",
        "Report": "report notes",
    },
    ("assessments", "verification"): {
        "": "id kind title phase sifs requirements due date by authors result report notes"
    },
    ("assessments", "assessment"): {
        "": "id kind title stage sifs modification due date by authors result report notes"
    },
    ("protocols", "commissioning"): _SECTIONS["protocols"]
    | {"Commissioning": "manuals_at_hand parameters_confirmed sil_lock_set"},
}
_NAVIGATION = {
    "Design": ("sifs", "hazards", "instruments", "devices", "models"),
    "Operate": ("protocols", "events", "deferrals", "procedures"),
}
COLUMNS = {
    "sifs": "id title area state required_sil",
    "instruments": "id device service area installed tests",
    "devices": "id manufacturer model kind type lambda_du lambda_dd systematic_capability",
    "hazards": "id title area",
    "protocols": "date instrument sif kind test result by",
    "events": "date kind instrument sif end duration notes",
    "deferrals": "until instrument sif test reason approved_by",
    "program_requirements": "id text sifs",
    "modifications": "id title status reason requested_by approved_by",
    "approvals": "id date prepared_by approved_by",
}


@dataclass(frozen=True)
class Section:
    title: str
    fields: list[Field]
    is_folded: bool = False


def sections_of(kind: Kind, form: Field) -> list[Section]:
    first = " ".join(one.key for one in form.children[:FIRST_KEYS])
    sort = "".join(one.value for one in form.only("kind"))
    layout = _SECTIONS_OF_ONE_SORT.get((kind.plural, sort)) or _SECTIONS.get(kind.plural, {"": first})
    named = {title: keys.split() for title, keys in layout.items()}
    sections = [Section(title, form.only(*keys)) for title, keys in named.items()]
    rest = form.without(*(key for keys in named.values() for key in keys))
    return sections + [Section("More", rest, is_folded=True)] * bool(rest)


def kinds_under(heading: str) -> list[Kind]:
    named = [kind for name in _NAVIGATION.get(heading, ()) for kind in KINDS if kind.plural == name]
    others = (kind for kind in KINDS if not any(kind.plural in names for names in _NAVIGATION.values()))
    usual = {
        kind: "Design" if kind in DESIGN_KINDS else "Operate" if kind.is_log else "Manage" for kind in others
    }
    return named + [kind for kind, its in usual.items() if its == heading]
