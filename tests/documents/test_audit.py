import hashlib
import json
import shutil

import pikepdf
import pytest

import fsm
from fsm.documents.audit import printed
from fsm.text import notation
from tests.documents.test_building import contents, template
from tests.support import TODAY, Plant, pdf_text, run


@pytest.fixture(scope="module")
def built(tmp_path_factory, needs_pdf):
    """A plant whose SIF fails, as a forger would have it."""
    plant = Plant(tmp_path_factory.mktemp("audit") / "plant")
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    plant.commission("2026-06-01")
    plant.freeze()
    plant.build()
    return plant.folder / "build"


@pytest.fixture
def out(built, tmp_path):
    return shutil.copytree(built, tmp_path / "out")


def forged(out, name, old, new, *, with_its_hash):
    with pikepdf.open(out / "dossier.pdf") as pdf:
        before = pdf.attachments[name].get_file().read_bytes()
        assert old in before
        after = before.replace(old, new)
        pdf.attachments[name].get_file().obj.write(after)
        if with_its_hash:
            manifest = pdf.attachments["manifest.json"].get_file()
            digests = (hashlib.sha256(one).hexdigest().encode() for one in (before, after))
            manifest.obj.write(manifest.read_bytes().replace(*digests))
        pdf.save(out / "forged.pdf")
    return run("audit", out / "forged.pdf")


def test_the_dossier_alone_and_its_folder_pass(built, example_build, tmp_path):
    alone = shutil.copy(built / "dossier.pdf", tmp_path / "alone.pdf")
    assert [run("audit", path).exit_code for path in (alone, built, example_build)] == [0, 0, 0]
    assert list(tmp_path.iterdir()) == [alone]


def test_the_cover_says_what_is_wrong(built):
    cover = pdf_text(built / "dossier.pdf", "-l", "1")
    assert "FAIL" in cover and "Not approved" in cover


def test_the_same_records_give_the_same_bytes_from_any_folder(built, tmp_path):
    moved = shutil.copytree(built.parent, tmp_path / "Anlage Süd", ignore=shutil.ignore_patterns("build"))
    fsm.build(moved, as_of=TODAY, processes=2)
    assert contents(moved / "build") == contents(built)


def test_the_joined_dossier_has_what_pdf_a_3_asks_for(built):
    with pikepdf.open(built / "dossier.pdf") as pdf:
        assert (pdf.open_metadata().pdfa_status, pdf.check_pdf_syntax()) == ("3B", [])
        (intent,) = pdf.Root.OutputIntents
        assert intent.S == "/GTS_PDFA1" and intent.DestOutputProfile.read_bytes()[36:40] == b"acsp"
        assert len(pdf.trailer.ID) == 2 and len(pdf.Root.AF) == len(pdf.attachments)
        assert all("/AFRelationship" in one and "/Subtype" in one.EF.F for one in pdf.Root.AF)
        fonts = [one for one in pdf.objects if isinstance(one, pikepdf.Dictionary) and "/FontName" in one]
        assert fonts and all("/FontFile2" in one or "/FontFile3" in one for one in fonts)
        links = [link for page in pdf.pages for link in page.get("/Annots", ())]
        assert links and all(int(link.F) & 4 for link in links)  # the flag "print"


@pytest.mark.parametrize("with_its_hash", [False, True])
@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("project/devices.yaml", b"5000 FIT", b"500 FIT"),
        ("results.json", b'"passed": false', b'"passed": true'),
    ],
)
def test_a_changed_record_or_result_is_named(out, name, old, new, with_its_hash):
    result = forged(out, name, old, new, with_its_hash=with_its_hash)
    assert result.exit_code == 1 and ("results.json" if with_its_hash else name) in result.output


def test_a_page_taken_out_is_named(out):
    with pikepdf.open(out / "dossier.pdf") as pdf:
        del pdf.pages[-1]
        pdf.save(out / "forged.pdf")
    assert run("audit", out / "forged.pdf").exit_code == 1


def test_other_figures_on_the_pages_than_in_the_records_are_named(plant, monkeypatch, needs_pdf):
    honest = notation.scientific

    def scientific(*arguments):
        return honest(*arguments).replace("E-03", "E-04")

    with monkeypatch.context() as patch:
        patch.setattr(notation, "scientific", scientific)
        plant.build()
    result = run("audit", plant.folder / "build" / "dossier.pdf")
    assert result.exit_code == 1 and "it prints" in result.output


def test_a_template_that_prints_a_false_verdict_is_found(plant, needs_pdf):
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    template(
        plant,
        '{% filter replace("FAIL", "PASS") %}{% include "fsm/summary.html" %}{% endfilter %}',
        "summary.html",
    )
    plant.build()
    result = run("audit", plant.folder / "build" / "dossier.pdf")
    assert result.exit_code == 1 and "it prints" in result.output


@pytest.mark.parametrize("change", ["edit", "delete", "add"])
def test_a_folder_is_held_against_its_manifest(out, change):
    file = out / ("extra.pdf" if change == "add" else "sil-sheets.xlsx")
    file.unlink() if change == "delete" else file.write_bytes(b"other")
    result = run("audit", out, "--json")
    assert result.exit_code == 1 and file.name in json.loads(result.stdout)["differences"][0]


def test_a_strangers_file_is_refused_or_read_within_limits(out, tmp_path):
    (tmp_path / "text.pdf").write_text("no PDF")
    assert [run("audit", file).exit_code for file in (tmp_path / "text.pdf", out / "srs.pdf")] == [2, 2]
    with pikepdf.open(out / "dossier.pdf") as pdf:
        pdf.attachments["project/../../escaped.yaml"] = b"- id: X"
        pdf.save(out / "escape.pdf")
        pdf.attachments["project/large.yaml"] = bytes(90 * 2**20)
        pdf.save(out / "large.pdf")
    assert run("audit", out / "escape.pdf").exit_code in (1, 2) and not list(tmp_path.rglob("escaped.yaml"))
    assert "limit" in run("audit", out / "large.pdf").stderr


def test_an_honest_dossier_passes_whatever_its_names_and_text(plant, engine):
    """Two change reports share their header, as a SIF does with a part. Verdicts stand in a row of two pages."""
    plant.twin("S", "Methods")
    plant.twin("S", "מגן-1")
    plant.requirements["safe_state"] = "The vent is to FAIL OPEN, and the BYPASS is locked shut. " * 120
    for name in "AB":
        plant.freeze(name)
        plant["S"]["title"] = f"Changed after {name}"
    plant.build(engine=engine)
    dossier = plant.folder / "build" / "dossier.pdf"
    assert "Changes from A to B" in pdf_text(dossier) and "Changes since B" in pdf_text(dossier)
    result = run("audit", dossier)
    assert result.exit_code == 0, result.output


def test_a_long_row_does_not_hide_swapped_verdicts_in_other_rows():
    body = '<tr class="long"><td>FAIL OPEN</td><td>PASS</td></tr><tr><td>PASS</td></tr><tr><td>FAIL</td></tr>'
    assert printed._verdicts_agree(["FAIL", "PASS", "OPEN", "PASS", "FAIL"], body)
    assert not printed._verdicts_agree(["FAIL", "OPEN", "PASS", "FAIL", "PASS"], body)
    assert not printed._verdicts_agree(["FAIL", "OPEN", "PASS", "PASS", "FAIL", "PASS"], body)
