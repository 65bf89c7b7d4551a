"""With every sentence garbled, the documents hold the same data, and the audit loses none of its power."""

import io
import re
import shutil

import openpyxl
import pikepdf
import pytest

import fsm
from fsm.documents import rendering
from fsm.documents.signatures.checking import check
from fsm.documents.signatures.findings import Question
from fsm.documents.views import verdicts
from fsm.text.language import ENGLISH, translated_by
from fsm.text.wording import Wording, worded_by
from tests.documents.test_building import contents
from tests.support import EXAMPLE, TODAY, Plant, pdf_text, run
from tests.text.catalogues import garbled, scrambled

_TARGETS = re.compile(r'\b(?:href|id|data-(?:verdict|sil|value|filter))="([^"]*)"')


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """Without the PDFs, whose layout takes the time."""
    out = tmp_path_factory.mktemp("scrambled")
    with translated_by(scrambled()):
        fsm.build(EXAMPLE, out, as_of=TODAY, formats=["html", "xlsx", "ics"])
    return out


@pytest.fixture(scope="module")
def plant(tmp_path_factory, needs_pdf):
    """One SIF, which fails and is in service, with a dossier in garbled words."""
    plant = Plant(tmp_path_factory.mktemp("scrambled") / "plant")
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    plant.commission("2026-06-01")
    with translated_by(scrambled()):
        plant.build()
    return plant


def test_the_results_and_the_names_of_the_files_are_the_same(example, example_build):
    own, english = contents(example), contents(example_build)
    assert own["results.json"] == english["results.json"]
    assert own.keys() == {name for name in english if not name.endswith(".pdf")}
    assert garbled("What fails") in own["index.html"].decode() and b"What fails" in english["index.html"]


def test_the_pages_have_the_same_links_and_anchors(example, example_build):
    pages = [path.relative_to(example) for path in example.rglob("*.html")]
    for page in pages:
        own, english = (
            [
                target
                for target in _TARGETS.findall((out / page).read_text("utf-8"))
                if not target.endswith(".pdf")
            ]
            for out in (example, example_build)
        )
        assert own == english, page
    assert len(pages) > 50


@pytest.mark.parametrize("name", ["sil-sheets.xlsx", "due.xlsx"])
def test_the_workbooks_have_the_same_figures(example, example_build, name):
    def figures(out):
        book = openpyxl.load_workbook(io.BytesIO((out / name).read_bytes()), read_only=True, data_only=True)
        return [
            [
                (cell.coordinate, cell.value)
                for row in sheet
                for cell in row
                if not isinstance(cell.value, str | None)
            ]
            for sheet in book
        ]

    own = figures(example)
    assert own == figures(example_build) and all(own[:1])


def test_the_calendar_has_the_same_entries(example, example_build):
    own, english = (
        re.findall(rb"^(?:UID|DTSTART).*", (out / "due.ics").read_bytes(), re.M)
        for out in (example, example_build)
    )
    assert own == english and own


def test_the_dossier_is_garbled_to_its_margins_and_audits_clean_in_either_language(plant):
    out = plant.folder / "build"
    text = pdf_text(out / "dossier.pdf")
    assert garbled("Summary, page 1 of 1") in text and garbled("Page 1 of") in text
    assert not re.search(
        r"\b(the|of|and|is|[Pp]age)\b", pdf_text(out / "dossier.pdf", "-l", "2").replace("FAIL", "")
    )
    with translated_by(scrambled()):
        assert fsm.audit(out).differences == []
    assert fsm.audit(out / "dossier.pdf").differences == []


def test_the_signature_block_is_found(plant):
    slot = check((plant.folder / "build" / "dossier.pdf").read_bytes(), Question(next_role="checked")).slot
    assert slot.is_in_block and slot.columns


def test_a_page_that_shows_another_pages_content_is_found(plant, tmp_path):
    with pikepdf.open(plant.folder / "build" / "dossier.pdf") as pdf:
        pdf.pages[-1].Contents, pdf.pages[-2].Contents = pdf.pages[-2].Contents, pdf.pages[-1].Contents
        pdf.save(tmp_path / "forged.pdf")
    assert not fsm.audit(tmp_path / "forged.pdf").consistent


def test_a_forged_cover_and_claim_are_each_named(plant, tmp_path, monkeypatch):
    """No digit is lost, so only what is read at the marks can show these."""
    honest, counts = rendering.mark, verdicts._counts

    def forged_mark(name, words):
        return honest(name, {"unapproved": "Approved", "claimed": f"{words} SIL 3"}.get(name, words))

    folder = shutil.copytree(plant.folder, tmp_path / "plant")  # with its cache of laid-out parts
    with monkeypatch.context() as patch, translated_by(scrambled()):
        patch.setattr(rendering, "mark", forged_mark)
        patch.setattr(verdicts, "_counts", lambda *given: counts(*given).replace('errors">', 'errors">0 '))
        patch.setattr(verdicts, "_headline", lambda results: f"1 / 1, 0, {results.as_of}")
        fsm.build(folder, as_of=TODAY)
    assert fsm.audit(folder / "build" / "dossier.pdf").differences == [
        "The cover does not show the verdict (FAIL) and the fingerprint of these records.",
        "The cover does not show the approval as the records have it.",
        "The cover does not show the number of errors and warnings that the results hold.",
        "SIL verification report, S: it does not print the SILs that the results hold.",
        "Operation report, S: it does not print the SILs that the results hold.",
    ]


def test_the_documents_are_the_same_whichever_front_end_builds_them(tmp_path):
    class Shouting(Wording):
        def key(self, name):
            return name.upper()

        named = key

    plant = Plant(tmp_path / "plant")
    del plant["VALVE"]["lambda_du"]
    plant.build(formats=["html", "xlsx"], out=tmp_path / "script")
    with worded_by(Shouting()):
        plant.build(formats=["html", "xlsx"], out=tmp_path / "front")
    assert contents(tmp_path / "front") == contents(tmp_path / "script")


@pytest.mark.parametrize("by_instrument", [False, True])
def test_a_form_is_read_back_in_either_language(plant, tmp_path, without_pdf, by_instrument):
    options = ["--by-instrument"] if by_instrument else []
    with translated_by(scrambled()):
        assert (
            run(
                "forms", plant.folder, "--as-of", TODAY, "--within", "2 y", "--out", tmp_path, *options
            ).exit_code
            == 0
        )
    book = openpyxl.load_workbook(tmp_path / "forms.xlsx")
    rows = {row[0].value: row for row in book.worksheets[0].iter_rows()}
    assert garbled("Fill in the yellow cells") in book.worksheets[0]["A2"].value
    rows["Date"][1].value, rows["Tested by"][1].value = TODAY, "Tess"
    if by_instrument:
        rows["Result as found"][1].value = "pass"
    else:
        rows[1][3].value = "done"
    book.save(tmp_path / "forms.xlsx")
    for catalogue in (ENGLISH, scrambled()):
        with translated_by(catalogue):
            result = run(
                "import", "protocols", tmp_path / "forms.xlsx", "--project", plant.folder, "--dry-run"
            )
        assert result.exit_code == 0, result.output
