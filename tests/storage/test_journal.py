import hashlib
import itertools
import json
import os
import shutil
import sys

import pytest

import fsm
from fsm.records.problems import InputError
from fsm.tasks.editing.edit import Add, Rename, apply
from tests.storage.test_editing import contents
from tests.support import link

EDITS = [Rename("devices", "TX", "T2"), Rename("sifs", "S", "S2"), Add("people", {"id": "Ann"})]
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="kills a copy of this process")


def killed_at(write, work):
    """Whether the process died at that write to the disk, with no chance to clean up."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    count = itertools.count()

    def watch(event, arguments):
        opens = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        if (opens or event in ("os.rename", "os.remove", "os.mkdir", "os.rmdir")) and next(count) == write:
            os._exit(9)

    os.fsync = lambda _: None  # only a power cut needs it, and it is slow
    sys.addaudithook(watch)
    try:
        work()
    finally:
        os._exit(0)


def half_done(plant):
    """Killed once the first of its files is swapped in."""
    project = fsm.load(plant.write())
    before = contents(plant.folder)
    next(
        n
        for n in itertools.count()
        if killed_at(n, lambda: apply(project, EDITS)) and _differs(plant, before)
    )
    return before


def _differs(plant, before):
    if contents(plant.folder) == before:
        shutil.rmtree(plant.folder / ".fsm", ignore_errors=True)
    return contents(plant.folder) != before


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_a_kill_at_any_write_leaves_all_or_nothing(plant, tmp_path):
    before = contents(plant.write())
    apply(fsm.load(done := shutil.copytree(plant.folder, tmp_path / "done")), EDITS)
    seen, mixed = [], 0
    for write in itertools.count():
        project = fsm.load(shutil.copytree(plant.folder, tmp_path / str(write)))
        if not killed_at(write, lambda: apply(project, EDITS)):  # noqa: B023
            break
        mixed += contents(project.folder) not in (before, contents(done))
        killed_at(write % 6, lambda: fsm.load(project.folder))  # noqa: B023  (the recovery is killed too)
        fsm.load(project.folder)
        seen.append([before, contents(done)].index(contents(project.folder)))
    assert mixed >= 4 and seen == sorted(seen) and set(seen) == {0, 1}


@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork.*")
def test_a_change_is_taken_back_where_a_user_has_edited_one_of_its_files_since(plant):
    before = half_done(plant)
    (plant.folder / "hazards.yaml").write_bytes(mine := before["hazards.yaml"] + b"# mine\n")
    fsm.load(plant.folder)
    assert contents(plant.folder) == before | {"hazards.yaml": mine}


def test_a_refused_swap_is_taken_back_at_once(plant, monkeypatch):
    before, swap = contents(plant.write()), type(plant.folder).replace

    def refusing(source, target):
        if target.name == "hazards.yaml":
            raise PermissionError(13, "Permission denied")
        return swap(source, target)

    monkeypatch.setattr(type(plant.folder), "replace", refusing)
    with pytest.raises(InputError, match=r"hazards\.yaml: It cannot be written"):
        apply(fsm.load(plant.folder), EDITS)
    assert contents(plant.folder) == before


@pytest.mark.parametrize(
    "name", ["../out.yaml", "sifs/../../out.yaml", ".git/hooks/x", "evidence/out.yaml", 7]
)
def test_a_strangers_journal_reaches_nothing_but_records(plant, tmp_path, name):
    (journal := plant.write() / ".fsm" / "journal").mkdir(parents=True)
    link(plant.folder / "evidence", tmp_path)
    (journal / "0.new").write_bytes(b"x")
    step = {"name": name, "before": None, "after": hashlib.sha256(b"x").hexdigest()}
    (journal / "forward.json").write_text(json.dumps([step]))
    with pytest.raises(InputError, match="cut short"):
        fsm.load(plant.folder)
    assert (journal / "0.new").exists() and not (tmp_path / "out.yaml").exists()
