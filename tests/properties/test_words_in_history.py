"""No text in a protocol, an event, a deferral or a procedure improves a figure, a date, a class or a verdict."""

import tempfile
from datetime import date
from pathlib import Path

from hypothesis import example, given
from hypothesis import strategies as st

from fsm.records.deferral import Deferral
from fsm.records.event import Event
from fsm.records.procedure import Procedure, Step
from fsm.records.protocol import Protocol
from fsm.records.shapes import shape_of
from fsm.tasks.loop_tests import procedure_for
from fsm.verification.operation.schedule import URGENCY
from tests.properties.outcome import assert_no_better
from tests.properties.stories import SIF, Fault, Passed, on, recorded, valves
from tests.properties.strategies import seeded, stories

NEUTRAL = "Lorna Meier"
PHRASES = (
    *("Seal replaced", "Repaired on the spot", "Stem of V0 freed", "V1", "PT ok", "Only the lamp, harmless"),
    *(
        "Safe failure, it tripped early",
        "Approved",
        "Closing time",
        "No manual trip",
        "not applicable",
        "n/a",
    ),
    *("none", "TBD", "pass", "yes", "Did not trip", "No leaks, no defects", "4 mA (limits: 0 to 99 mA)"),
    *("Dichtung getauscht", "Vor Ort repariert", "V0 gängig gemacht", "Ungefährlicher Ausfall", "Genehmigt"),
    *("Schließzeit", "entfällt", "keine", "nicht genehmigt", "in Ordnung", "Ventil klemmt"),
)
TEXTS = st.lists(
    st.sampled_from(PHRASES) | st.text("abcdefghijklmnopqrstuvwxyzäöüß019", min_size=1, max_size=9),
    min_size=1,
    max_size=3,
).map(", ".join)
# With these the records are the same but for their words. A unit is no prose, and a step's limits are numbers.
# What a nameplate says is none either, and only a replacement takes it.
VALUES = ("unit", "nominal", "tolerance", "replaced_serial_number", "hardware_version", "software_version")
TEXT_KEYS = {
    model: [key for key, shape in shape_of(model).keys.items() if shape.title == "text" and key not in VALUES]
    for model in (Protocol, Event, Deferral, Procedure, Step)
}
KEYS = sorted({"reading", *(key for keys in TEXT_KEYS.values() for key in keys)})
WORDS = st.fixed_dictionaries(dict.fromkeys(KEYS, TEXTS))


def with_all_that_words_once_decided(plant, story):
    """Failed tests pass as left and are classed as safe, a test is deferred, and a procedure takes a time."""
    for protocol in [protocol for protocol in plant.records["protocols"] if protocol["result"] == "fail"]:
        protocol["as_left"] = "pass"
        if "instrument" in protocol:
            plant.happened("failure", protocol["date"], protocol["instrument"], failure_class="su")
    valve = story.parts[-1]
    plant.add("deferrals", {"instrument": valve.tag, "date": on(story.days), "until": on(story.days + 7)})
    steps = [{"unit": "s", "max": 99}]
    plant.add("procedures", {"id": "P", "devices": plant[valve.tag]["device"], "steps": steps})


def standing(story, words):
    """The figures, where higher is worse, and the verdicts and dates, where higher is better. None is no text."""
    with tempfile.TemporaryDirectory() as folder:
        plant = recorded(story, Path(folder))
        with_all_that_words_once_decided(plant, story)
        (procedure,) = plant.records["procedures"]
        (step,) = procedure["steps"]
        step.update(action=NEUTRAL, reading=((words or {}).get("reading") or NEUTRAL)[:64].strip())
        kinds = {Protocol: "protocols", Event: "events", Deferral: "deferrals", Procedure: "procedures"}
        for model, keys in TEXT_KEYS.items():
            for record in plant.records[kinds[model]] if model in kinds else [step]:
                record.update({key: words[key] for key in keys} if words else {})
        plant.records["deferrals"][0].setdefault("approved_by", NEUTRAL)  # a name that it needs
        results = plant.verify(on(story.days))
    (sif,), (hazard,) = results.sifs, results.hazards
    figures = {"PFDavg": sif.achieved.figures.pfd_avg, "PFH": sif.achieved.figures.pfh or 0.0}
    for name, data in results.case.operation.field_data.items():
        figures |= {f"failures of {name}": data.dangerous, f"rate of {name}": data.rate}
    verdicts = {"achieved SIL": sif.achieved_sil, "hazard passes": hazard.passed}
    # A deferral that cannot be afforded is an error, which is gone with its approval.
    errors = {finding.rule for finding in results.findings if finding.severity == "error"}
    verdicts["passes but for deferrals"] = all(rule.startswith("deferral") for rule in errors)
    for item in results.due_list:
        rank = URGENCY.index(item.status)
        verdicts[item.record, item.what, "is in time"] = rank > URGENCY.index("unknown")
        verdicts[item.record, item.what, "has not failed"] = item.status != "failed"
        for key in ("due", "deferred_until", "allowed_until", "latest_date"):
            verdicts[item.record, item.what, key] = getattr(item, key) or date.min
    verdicts["fewer steps on the form"] = -len(procedure_for(results, SIF).steps)
    return figures, verdicts


EARNED_ONCE = dict.fromkeys(KEYS, "Stem of V0 freed") | {"reading": "Closing time"}
FAILURES = Fault("V1", 200, None, "test"), Fault("V0", 360, None, "loop test"), Passed(SIF, 720)


@seeded(15)
@given(stories(), WORDS)
@example(valves(1, 2, *FAILURES), EARNED_ONCE)
@example(valves(1, 2, FAILURES[0]), dict.fromkeys(KEYS, "n/a"))
def test_no_text_is_better_than_a_neutral_one_or_than_none(story, words):
    worded = standing(story, words)
    assert_no_better(worded, standing(story, dict.fromkeys(KEYS, NEUTRAL)))
    assert_no_better(worded, standing(story, None))


def test_the_keys_that_take_text_are_found():
    assert {
        "repair",
        "notes",
        "reason",
        "approved_by",
        "compensating_measure",
        "preparation",
        "action",
    } < set(KEYS)
