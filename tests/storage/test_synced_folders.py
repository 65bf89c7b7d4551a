"""What Git, OneDrive, SharePoint and programs that lock files do to a project."""

import hashlib
import io
import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

import fsm
from fsm.storage.files.office_content import content_sha256
from fsm.verification.changes import control
from tests.support import TODAY, program, run

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PROPERTIES = (
    '<p:properties xmlns:p="http://schemas.microsoft.com/office/2006/metadata/properties">{}</p:properties>'
)
STORE = "A1B2C3D4-0000-4000-8000-00000000000A"


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def upload(path):
    """As SharePoint stamps a library's properties into a file."""
    parts = unzipped(path.read_bytes())
    for name, kind, target in (
        ("_rels/.rels", "custom-properties", "docProps/custom.xml"),
        ("xl/_rels/workbook.xml.rels", "customXml", "../customXml/item1.xml"),
    ):
        added = f'\r\n<Relationship Id="rId9" Type="{RELATIONS}/{kind}" Target="{target}"/></Relationships>'
        parts[name] = parts[name].replace(b"</Relationships>", added.encode())
    override = b'<Override PartName="/docProps/custom.xml" ContentType="application/xml"/></Types>'
    parts |= {
        "[Content_Types].xml": parts["[Content_Types].xml"].replace(b"</Types>", override),
        "customXml/item1.xml": PROPERTIES.format(""),
        "docProps/custom.xml": "<Properties>0x0101</Properties>",
        "docProps/core.xml": parts["docProps/core.xml"] + b"\r\n",
        "[trash]/0000.dat": b"\xff" * 99,
    }
    path.write_bytes(zipped(dict(reversed(parts.items()))))


def rates(path, dangerous=20):
    book = openpyxl.Workbook()
    book.active.append(["Model", "Type", "λSD [FIT]", "λSU [FIT]", "λDD [FIT]", "λDU [FIT]"])
    book.active.append(["N1", "B", 0, 50, 10, dangerous])
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


@pytest.fixture
def certificate(plant):
    plant["TX"]["suitability"]["file"] = "evidence/C-1.xlsx"
    return rates(plant.write() / "evidence" / "C-1.xlsx")


def approve(plant, *modification):
    result = plant.run("approve", *modification, "--by", "Cy Checker", "--date", TODAY)
    assert result.exit_code == 0, result.output


def test_an_upload_changes_neither_a_baseline_nor_an_approval_but_an_edit_does(plant, certificate):
    approve(plant)
    upload(certificate)
    assert plant.verify().to_json()["approved"]
    plant.freeze()
    upload(certificate)
    assert plant.rules() == set()
    rates(certificate, dangerous=2)
    assert plant.rules() == {"unapproved-change", "design-approval-stale"}


def test_an_approved_new_certificate_stays_approved_after_its_upload(plant, certificate):
    plant.freeze()
    rates(certificate, dangerous=2)
    changes = [{"record": "TX", "field": "file evidence/C-1.xlsx"}]
    said = {"reason": "Renewed.", "impact": "Same rates.", "return_to": "design", "requested_by": "Ann"}
    (plant.folder / "modifications.yaml").write_text(
        json.dumps([{"id": "M", "changes": changes, "makers_consent": "Letter 7"} | said])
    )
    approve(plant, "M")
    upload(certificate)
    assert plant.rules() == set()
    rates(certificate, dangerous=3)
    assert plant.rules() == {"unapproved-change", "approval-stale"}


def test_hashes_of_bytes_from_the_first_release_hold_and_a_new_baseline_protects_them(
    plant, certificate, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(control, "hashed_by", lambda form, project: project)
        patch.setattr("fsm.storage.baselines.likenesses_to_json", lambda likenesses: {})
        approve(plant)
        plant.freeze()
    assert plant.rules() == set()
    for name in "BC":
        plant.freeze(name)
        upload(certificate)
        assert plant.rules() == set() and plant.verify().to_json()["approved"]


def test_an_imported_workbook_is_known_after_its_upload(plant, tmp_path):
    plant.write()
    assert plant.run("import", "devices", rates(tmp_path / "rates.xlsx")).exit_code == 0
    plant["PT"]["device"] = "N1"
    (copy,) = (plant.folder / "evidence" / "imported").iterdir()
    upload(copy)
    assert "source-changed" not in plant.rules()
    rates(copy, dangerous=2)
    assert "source-changed" in plant.rules()


def test_the_dossier_of_an_uploaded_project_audits(plant, certificate, needs_pdf):
    plant.freeze()
    upload(certificate)
    plant.build()
    assert run("audit", plant.folder / "build").exit_code == 0


def test_an_uploaded_workbook_of_a_build_is_still_fsms_own(plant):
    out = plant.build(formats=["xlsx"]).files[0].parent
    upload(out / "sil-sheets.xlsx")
    assert run("audit", out).exit_code == 0 and plant.build(formats=["xlsx"]).notices == ()
    rates(out / "sil-sheets.xlsx")
    assert run("audit", out).exit_code == 1


@pytest.mark.parametrize(
    ("document", "relation"),
    [
        (f'<w:dataBinding w:storeItemID="{{{STORE}}}"/>', "customXml"),
        ("<w:altChunk/>", "aFChunk"),
    ],
)
def test_metadata_that_a_document_shows_is_content(document, relation):
    def digest(value):
        parts = {
            "[Content_Types].xml": "<Types/>",
            "word/document.xml": document,
            "word/_rels/document.xml.rels": f'<R><R Type="x/{relation}" Target="../customXml/item1.xml"/></R>',
            "customXml/item1.xml": PROPERTIES.format(f"<SIL>{value}</SIL>"),
            "customXml/itemProps1.xml": f'<item itemID="{{{STORE}}}"/>',
        }
        return content_sha256("C-1.docx", io.BytesIO(zipped(parts)))

    assert digest(2) and digest(2) != digest(3)


@pytest.mark.parametrize(("before", "after"), [(b"a\nb\n", b"a\r\nb\r\n"), (b"a\r\nb\n", b"a\nb\n")])
def test_each_finding_says_when_only_line_ends_differ(plant, before, after):
    path = plant.write() / "C-1.txt"
    path.write_bytes(before)
    plant["TX"]["suitability"]["file"] = path.name
    plant.freeze()
    path.write_bytes(after)
    (finding,) = plant.verify().findings
    assert finding.rule == "unapproved-change" and "Only the line ends of C-1.txt" in finding.message
    path.write_bytes(after + b"c")
    assert "line ends" not in plant.verify().findings[0].message


def test_an_import_and_an_approval_say_so_too(plant):
    path = plant.write() / "rates.csv"
    path.write_bytes(b"a\nb\n")
    plant["TX"]["data_source"] = {"file": path.name, "sha256": hashlib.sha256(b"a\nb\n").hexdigest()}
    plant.write()
    approve(plant)
    path.write_bytes(b"a\r\nb\r\n")
    said = {finding.rule: "Only the line ends" in finding.message for finding in plant.verify().findings}
    assert said == {"source-changed": True, "design-approval-stale": True}


def test_a_clone_that_converts_line_ends_leaves_the_example_as_it_was(tmp_path):
    def git(*arguments):
        settings = ("-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "core.autocrlf=true")
        subprocess.run(
            [program("git"), *settings, *arguments], cwd=tmp_path / "plant", check=True, capture_output=True
        )

    run("init", tmp_path / "plant", "--example")
    for command in ("init", "add .", "commit -m Start", "clone . ../clone"):
        git(*command.split())
    ours, theirs = fsm.load(tmp_path / "plant"), fsm.load(tmp_path / "clone")
    assert (ours.attachments, ours.sources) == (theirs.attachments, theirs.sources)


def test_init_adds_to_git_attributes_that_are_there(tmp_path):
    (tmp_path / ".gitattributes").write_bytes(b"* text=auto")
    run("init", tmp_path)
    first, *_, last = (tmp_path / ".gitattributes").read_text().splitlines()
    assert (first, last) == ("* text=auto", "evidence/** -text")


def demands(plant, name, *days):
    (plant.write() / "events").mkdir(exist_ok=True)
    lines = (f"- {{kind: demand, sif: S, date: 2026-03-0{day}}}\n" for day in days)
    (plant.folder / "events" / name).write_text("".join(lines))


@pytest.mark.parametrize(
    "tail",
    [
        "-DESKTOP-7F3K",
        "-PLANTPC12",
        "-Anna's MacBook-2",
        " (Bo's conflicted copy 2026-03-04)",
        " - Kopie",
        " (2)",
    ],
)
def test_what_a_log_and_its_conflict_copy_share_counts_once(plant, tail):
    demands(plant, "log.yaml", 1, 1, 2)
    demands(plant, f"log{tail}.yaml", 1, 1, 3)
    results = plant.verify()
    assert sorted(event.date.day for event in results.project.events.values()) == [1, 1, 2, 3]
    (finding,) = (one for one in results.findings if one.rule == "conflict-copy")
    assert finding.file == f"events/log{tail}.yaml" and "1 record more" in finding.message


def test_logs_with_like_names_are_no_copies(plant):
    demands(plant, "log.yaml", 1, 2, 3)
    demands(plant, "log-2026.yaml", 3, 4, 5)
    assert "conflict-copy" not in plant.rules() and len(fsm.load(plant.folder).events) == 6


@pytest.mark.parametrize("name", ["devices/all.yaml", "baselines/A.zip"])
def test_a_conflict_copy_that_stops_the_load_is_named_once(plant, name):
    plant.freeze()
    (plant.folder / "devices").mkdir()
    (plant.folder / "devices.yaml").rename(plant.folder / "devices" / "all.yaml")
    copy = name.replace(".", "-LAPTOP-9Q2B1.")
    shutil.copy(plant.folder / name, plant.folder / copy)
    (line,) = run("verify", plant.folder).stderr.splitlines()
    assert line.startswith(f"{copy}: This looks like a conflict copy of {name}")


def test_a_locked_evidence_file_is_named(plant, certificate, monkeypatch):
    opened = Path.open

    def held(path, *arguments, **options):
        if path.name == certificate.name:
            raise PermissionError(13, "Permission denied")
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", held)
    result = run("verify", plant.folder)
    assert result.exit_code == 2 and result.stderr.startswith("evidence/C-1.xlsx: It cannot be read")
