"""Changes of the SIL sheets' yellow cells, held against `verify`."""

import io
from collections import Counter

import openpyxl
import pytest

import fsm
from fsm.documents.workbook import sil_sheets
from tests.documents.test_workbook import recalculated
from tests.documents.what_ifs import trial
from tests.support import ROOT, TODAY


def test_a_detected_rate_that_is_typed_for_a_valve_counts_as_undetected(tmp_path):
    results = fsm.verify(ROOT / "tests/data/what-ifs/excel-valve-lambda-dd", as_of=TODAY)
    book = openpyxl.load_workbook(io.BytesIO(sil_sheets(results)))
    book["SIF-1"]["E27"] = 5e-7
    sheet = recalculated(book, tmp_path)["SIF-1"]
    assert (sheet["B6"].value, sheet["B7"].value) == ("what-if: FAIL", pytest.approx(7.50e-3, abs=5e-6))


def test_seeded_changes_give_what_verify_gives_or_no_figure(tmp_path):
    outcomes = trial(tmp_path, 14, seed=1)
    assert [facts for grade, facts in outcomes if grade.startswith("too")] == []
    assert Counter(grade for grade, _ in outcomes)["agrees"] >= 7
