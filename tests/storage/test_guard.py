"""Folders from other people: no link makes fsm read, change or delete a file outside."""

import hashlib
import json
import os
import shutil

import pytest

import fsm
from tests.support import TODAY, link, run

SECRET = "- id: SECRET\n"
BUILD = ("--format", "html", "--format", "xlsx", "--jobs", 1, "--as-of", TODAY)


def files_in(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture
def outside(tmp_path):
    """It holds the names that fsm deletes and overwrites in its own folders. The test fails if it changes."""
    folder = tmp_path / "outside"
    for name in ("secret.yaml", "style.css", "lock", "stage/new/a", "s0/a", f"cache/{'a' * 64}"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(SECRET)
    before = files_in(folder)
    yield folder
    assert files_in(folder) == before


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("models/tree.xml", "secret.yaml"),
        ("people.yaml", "secret.yaml"),
        ("baselines/A.zip", "secret.yaml"),
        ("protocols", "."),
        ("events/2026", "."),
        ("Baselines", "."),
    ],
)
def test_a_link_among_the_records_that_leads_out_stops_the_load(plant, outside, name, target):
    link(plant.write() / name, outside / target)
    with pytest.raises(fsm.InputError, match=f"^{name}: This is a link that leads out"):
        fsm.load(plant.folder)


def test_a_chain_of_links_is_followed_to_its_end(plant, outside):
    link(plant.write() / "notes" / "step", "../../outside/secret.yaml")
    link(plant.folder / "people.yaml", "notes/step")
    link(plant.folder / "actions.yaml", "actions.yaml")
    with pytest.raises(fsm.InputError) as refusal:
        fsm.load(plant.folder)
    assert [problem.place.file for problem in refusal.value.problems] == ["actions.yaml", "people.yaml"]


def test_a_link_that_stays_inside_is_read_and_the_project_may_be_one(plant, tmp_path):
    (plant.write() / "data").mkdir()
    for name, target in (
        ("sifs.yaml", "data/sifs.yaml"),
        ("hazards.yaml", plant.folder / "data/hazards.yaml"),
    ):
        (plant.folder / name).rename(plant.folder / "data" / name)
        link(plant.folder / name, target)
    link(tmp_path / "shortcut", plant.folder)
    assert fsm.verify(tmp_path / "shortcut", as_of=TODAY).findings == ()


@pytest.mark.skipif(os.name == "nt", reason="needs a named pipe")
def test_a_pipe_is_refused_without_waiting(plant):
    os.mkfifo(plant.write() / "people.yaml")
    assert "people.yaml: This is no plain file" in run("verify", plant.folder).stderr


def test_evidence_behind_a_link_is_missing_and_stays_out_of_an_export(plant, outside):
    plant["TX"]["suitability"]["file"] = "evidence/C-1.txt"
    link(plant.write() / "evidence" / "C-1.txt", outside / "secret.yaml")
    link(plant.folder / "evidence" / "more", outside)
    assert plant.rules() == {"evidence-missing"}
    assert "evidence/more is left out" in run("export", plant.folder).stderr
    assert SECRET.encode() not in files_in(plant.folder / "export").values()


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("build-subset", "."),
        ("build-subset/.fsm", "."),
        ("build-subset/.fsm/cache", "cache"),
        ("build-subset/.fsm/lock", "lock"),
        ("build-subset/pages", "."),
        ("build-subset/index.html", "secret.yaml"),
    ],
)
def test_a_build_writes_through_no_link(plant, outside, name, target):
    link(plant.write() / name, outside / target)
    result = run("build", plant.folder, *BUILD)
    assert result.exit_code == 2 and f"{name.rpartition('/')[2]}: This is a link" in result.stderr


def test_links_at_temporary_names_are_taken_away(plant, outside):
    out = plant.write() / "build-subset"
    link(out / ".fsm" / "stage", outside)
    link(out / ".fsm" / "s0", outside)
    link(out / ".fsm" / "pending.json", outside / "secret.yaml")
    (out / "index.html").write_bytes(b"mine")
    kept = out / f"index.kept-{hashlib.sha256(b'mine').hexdigest()[:8]}.html"
    link(kept, outside / "secret.yaml")
    link(plant.folder / "baselines" / ".A.zip.tmp", outside / "secret.yaml")
    assert run("build", plant.folder, *BUILD).exit_code == 0 and kept.read_bytes() == b"mine"
    assert plant.run("baseline", "A").exit_code == 0 and len(fsm.load(plant.folder).baselines) == 1


def test_a_manifest_from_elsewhere_deletes_nothing_behind_a_link(plant, outside):
    out = plant.write() / "build-subset"
    link(out / "old", outside)
    digest = hashlib.sha256((outside / "secret.yaml").read_bytes()).hexdigest()
    (out / "manifest.json").write_text(json.dumps({"outputs": {"old/secret.yaml": digest}}))
    assert run("build", plant.folder, *BUILD).exit_code == 0


@pytest.mark.parametrize(
    ("name", "command"),
    [("schemas", ["schemas"]), ("export", ["export"]), (".fsm", ["baseline", "A", "--project"])],
)
def test_other_commands_write_through_no_link(plant, outside, name, command):
    link(plant.write() / name, outside)
    result = run(*command, plant.folder)
    assert result.exit_code == 2 and "is a link" in result.stderr


def test_the_folder_named_with_out_may_be_a_link(plant, tmp_path):
    (tmp_path / "share").mkdir()
    link(plant.write() / "build", tmp_path / "share")
    assert run("build", plant.folder, "--out", plant.folder / "build", *BUILD).exit_code == 0
    assert run("audit", plant.folder / "build").exit_code == 0 and (tmp_path / "share/index.html").exists()


def test_change_control_holds_in_any_letter_case(plant):
    plant.freeze()
    aside = (plant.folder / "baselines").rename(plant.folder / "aside")
    (aside / "A.zip").rename(aside / "First.ZIP")
    aside.rename(plant.folder / "Baselines")
    plant["TX"]["lambda_du"] = "90 FIT"
    assert "unapproved-change" in plant.rules()
    plant.freeze("B")
    assert sorted(path.name for path in (plant.folder / "Baselines").iterdir()) == ["B.zip", "First.ZIP"]
    assert "among the project's" in run("build", plant.folder, "--out", plant.folder / "Baselines").stderr


def test_a_misnamed_folder_of_baselines_gets_a_finding(plant):
    plant.freeze()
    (plant.folder / "baselines").rename(plant.folder / "baseline")
    assert plant.rules() == {"file-not-read"}


def test_an_export_carries_folders_in_any_letter_case(plant):
    plant["TX"]["suitability"]["file"] = "evidence/c-1.txt"
    for name in ("Evidence/C-1.txt", "Templates/custom.css"):
        (plant.write() / name).parent.mkdir()
        (plant.folder / name).write_text("x")
    (plant.folder / "project.yaml").rename(plant.folder / "Project.YAML")
    assert run("export", plant.folder / "Project.YAML").exit_code == 0
    carried = [name for name in files_in(plant.folder / "export") if "/" in name]
    assert sorted(carried) == ["Evidence/C-1.txt", "Templates/custom.css"]


def test_a_page_follows_an_id_that_changes_only_in_letter_case(plant):
    out = plant.write() / "build-subset"
    run("build", plant.folder, *BUILD)
    plant["PT"]["id"] = plant["S"]["sensors"] = plant.requirements["measurements"][0]["instruments"][0] = "Pt"
    result = run("build", plant.write(), *BUILD)
    assert (result.exit_code, result.stderr) == (0, "")
    assert [name for name in files_in(out) if "-pt." in name.lower()] == ["pages/instrument-Pt.html"]
    assert run("audit", out).exit_code == 0


@pytest.mark.skipif(os.name != "nt", reason="only Windows keeps an open file from being replaced")
def test_each_build_names_the_workbook_that_excel_holds(plant):
    out = plant.write() / "build-subset"
    run("build", plant.folder, *BUILD)
    plant["S"]["title"] = "Changed"
    with (out / "sil-sheets.xlsx").open("rb"):
        for _ in range(2):
            assert "sil-sheets.xlsx: It cannot be written" in run("build", plant.write(), *BUILD).stderr
    assert run("audit", out).exit_code == 0 and run("build", plant.folder, *BUILD).exit_code == 0


def test_a_build_passes_a_stage_that_cannot_be_cleared(plant, monkeypatch):
    (plant.write() / "build-subset/.fsm/s0/new").mkdir(parents=True)

    def held(path):
        raise PermissionError(13, "The file is being used by another process")

    monkeypatch.setattr(shutil, "rmtree", held)
    assert run("build", plant.folder, *BUILD).exit_code == 0
