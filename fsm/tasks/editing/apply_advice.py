"""The optimiser's advice as edits of the records."""

from typing import Any

from fsm.records.edits import Add, Edit, Set
from fsm.records.instrument import Instrument
from fsm.records.kinds import INSTRUMENTS, SIFS
from fsm.records.sif import SUBSYSTEMS
from fsm.storage.plain_values import record_data
from fsm.tasks.editing.copy_sif import twin_of
from fsm.tasks.editing.form_drafts import TypedRecords, pruned
from fsm.tasks.editing.subsystem_groups import next_tag, plain, with_parts
from fsm.text.notation import percent
from fsm.text.wording import for_programs
from fsm.verification.advice.trial import Standing


@for_programs()
def edits_for(records: TypedRecords, sif: str, advised: Standing) -> list[Edit]:
    """The edits that make a SIF as advised. An added channel gets the next free tags."""
    present, wanted = records.project, advised.case.project
    edits: list[Edit] = []
    new_tags: dict[str, str] = {}
    for tag, instrument in wanted.instruments.items():
        if tag not in present.instruments:
            original = tag.partition("\n")[0]  # the optimiser names a twin after its original
            new = next_tag(original, lambda one: one in present.instruments or one in new_tags.values())
            new_tags[tag], twin = new, twin_of(records.values(INSTRUMENTS, original), new)
            if instrument.tests != present.instruments[original].tests:
                twin["tests"] = _tests(records, original, instrument)
            edits.append(Add(INSTRUMENTS.plural, twin))
        elif instrument.tests != present.instruments[tag].tests:
            edits.append(Set(INSTRUMENTS.plural, tag, ("tests",), _tests(records, tag, instrument)))
    for key in SUBSYSTEMS:
        if getattr(wanted.sifs[sif], key) != getattr(present.sifs[sif], key):
            block = with_parts(record_data(wanted.sifs[sif])[key], lambda tag: new_tags.get(tag, tag))
            edits.append(Set(SIFS.plural, sif, (key,), plain(_in_per_cent(block))))
    return edits


def _tests(records: TypedRecords, tag: str, advised: Instrument) -> list[Any]:
    """An instrument's tests as advised. What the advice leaves alone stays as it was typed."""
    own = records.values(INSTRUMENTS, tag)
    typed = (records.inherited(INSTRUMENTS, own) | own).get("tests", [])
    old = {
        test.name: (test, one)
        for test, one in zip(records.project.instruments[tag].tests, typed, strict=True)
    }
    tests = []
    for test in advised.tests:
        added = {"name": test.name, "coverage": percent(test.coverage), "partial_stroke": "yes"}
        was, values = old.get(test.name, (None, added))
        times = (key for key in ("interval", "offset") if getattr(test, key) != getattr(was, key, None))
        tests.append(pruned(values | {key: str(getattr(test, key) or "") for key in times}))
    return tests


def _in_per_cent(block: Any) -> Any:
    if isinstance(block, list):
        return [_in_per_cent(one) for one in block]
    if not isinstance(block, dict):
        return block
    shares = {
        key: f"{block[key] * 100:.10g} %" for key in ("beta", "beta_d", "k") if block.get(key) is not None
    }
    return block | shares | {"channels": _in_per_cent(block["channels"])}
