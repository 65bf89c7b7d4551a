"""What the reports print of the plan, modifications and requirements."""

import re

import pytest

from fsm.verification.changes.wording import outline
from tests.support import device, pdf_text


def printed(plant, page):
    plant.build()
    html = (plant.folder / "build" / "pages" / f"{page}.html").read_text(encoding="utf-8")
    return " ".join(re.sub(r"<[^>]*>", " ", re.sub(r"</?sub>", "", html)).split())


@pytest.mark.parametrize(
    ("summary", "lines"),
    [
        ("title: One; two: three; required_sil: 1", [("Title", "One; two: three"), ("Required SIL", "1")]),
        ("sensors: 1oo2(A, B; beta=0.1)", [("Sensors", "1oo2(A, B; beta=0.1)")]),
        ("causes.2.description: Leak; causes.2.frequency: 1 /y", [("Cause 2", "Leak · frequency 1 /y")]),
        ("tests.my_test.interval: 1 y", [('Test "my_test"', "interval 1 y")]),
        ("file evidence/a.1.pdf: SHA-256 ab", [("File evidence/a.1.pdf", "SHA-256 ab")]),
        ("type: B; assessment: …", [("Type", "B"), ("", "The baseline holds the rest.")]),
        ("As the user: wrote it.", [("", "As the user: wrote it.")]),
        ("tests..: x", [("Tests", "x")]),
        ("", []),
    ],
)
def test_a_record_is_outlined_in_words(summary, lines):
    assert outline(summary) == lines


def test_an_added_record_is_printed_in_words(plant, without_pdf):
    plant.freeze()
    plant.add("devices", device("NEW", 123))
    plant["PT"]["device"] = "NEW"
    plant.write()
    plant.run("diff", "A", "--draft", "M")
    for page in ("change_report", "modifications"):
        text = printed(plant, page)
        assert "λDU: 123 FIT" in text and "lambda_" not in text


def test_the_log_says_that_an_approval_is_stale(plant, without_pdf):
    plant.freeze()
    plant["TX"]["lambda_du"] = "110 FIT"
    changes = {"record": "TX", "field": "lambda_du"}
    plant.add("modifications", {"id": "M", "status": "approved", "approved_by": "Bo", "changes": changes})
    assert "The approval is stale" in printed(plant, "modifications")


def test_nothing_is_printed_as_done_before_its_day(plant, without_pdf):
    plant.settings["management"] = {"phases": {"design": {"responsible": "Ann", "closed": "2027-01-01"}}}
    plant.add("assessments", {"id": "A", "kind": "audit", "by": "Bo", "date": "2027-01-01", "result": "pass"})
    plant.add("actions", {"id": "B", "due": "2026-12-01", "closed": "2027-01-01"})
    assert "2027-01-01 planned" in printed(plant, "assessments")
    assert "2026-12-01 overdue" in printed(plant, "actions")
    assert "Design Ann open" in printed(plant, "plan")


def test_a_row_longer_than_a_page_keeps_its_text_and_its_header(plant, needs_pdf):
    plant.add("actions", {"id": "A", "origin": " ".join(["word"] * 300)})
    plant.build()
    pages = [
        page for page in pdf_text(plant.folder / "build" / "management.pdf").split("\f") if "word" in page
    ]
    assert sum(page.count("word") for page in pages) == 300
    assert len(pages) > 1 and all("Owner" in page for page in pages)


def test_a_sifs_own_bypass_time_is_printed_under_general_rules_for_bypasses(plant, without_pdf):
    plant.settings["requirements"] = {"bypasses": plant.requirements.pop("bypasses")}
    plant.requirements["bypass_time"] = "3 h"
    assert "Longest bypass 3 h" in printed(plant, "sif-S")
