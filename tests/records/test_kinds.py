"""A new kind of record is declared once, and what it must still be given is found here."""

from dataclasses import fields

from fsm.records.kinds import KINDS, LOADING_ORDER
from fsm.records.project import Project
from fsm.records.references import can_name


def test_each_kind_has_its_place_in_a_project_and_its_words():
    assert {kind.plural for kind in KINDS} <= {field.name for field in fields(Project)}
    assert all(kind.label and kind.plural_label and kind.purpose for kind in KINDS)


def test_each_kind_is_loaded_after_those_that_it_names():
    early = {
        (kind.plural, later.plural)
        for index, kind in enumerate(LOADING_ORDER)
        for later in LOADING_ORDER[index + 1 :]
        if can_name(kind.model, later.singular, loose=False)
    }
    assert early == {("devices", "procedures")}  # by its tests, where a procedure is refused
