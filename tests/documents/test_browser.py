"""The browser as an engine: when it is chosen, what it may do, and how it ends."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import pytest
from filelock import FileLock

from fsm.documents.pdf.browser import engine, installed, tab
from fsm.documents.pdf.browser.installed import Installed
from fsm.tasks import build as task
from tests.documents.test_building import contents, template
from tests.support import TODAY, pdf_text, run


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """Where the browser's profile goes. The test fails if anything is left there."""
    folder = tmp_path / "temporary"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert list(folder.iterdir()) == []


def processes_naming(folder):
    found = []
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            found += [path] * (str(folder).encode() in path.read_bytes())
        except OSError:
            continue
    return found


def soon(condition):
    deadline = time.monotonic() + 20
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)
    return condition()


def test_without_pango_the_browser_writes_every_pdf(plant, without_pango, needs_browser, temporary):
    plant.commission("2026-01-01")
    plant.freeze()
    built = plant.build()
    manifest = json.loads((plant.folder / "build" / "manifest.json").read_text())
    assert (built.engine, manifest["engine"], built.notices) == ("browser", "browser", ())
    assert run("forms", plant.folder, "--as-of", TODAY).stderr == ""
    assert "As found" in pdf_text(plant.folder / "forms" / "forms.pdf")
    assert plant.run("diff", "A", "--report", plant.folder / "changes.pdf").exit_code == 0
    assert "no change of meaning" in pdf_text(plant.folder / "changes.pdf")
    assert soon(lambda: not processes_naming(temporary))


def test_an_engine_that_is_named_is_not_replaced(plant, without_pango):
    built = plant.build(engine="weasyprint")
    assert built.engine is None and "Pango" in built.notices[0] and 'engine="browser"' in built.notices[0]


def test_a_page_runs_no_script_and_does_not_leave(plant, needs_browser):
    template(
        plant,
        '<meta http-equiv="refresh" content="0; url=other.html"><h1 id="h">Own text</h1>'
        '<script>h.append("SCRIPT")</script><img src="data:," onerror="h.append(\'HANDLER\')">'
        "<iframe srcdoc=\"<script>document.write('FRA' + 'ME')</script>\"></iframe>",
    )
    template(plant, "ELSEWHERE", "other.html")
    plant.build(engine="browser")
    text = pdf_text(plant.folder / "build" / "verification.pdf")
    assert "Own text" in text and not any(
        word in text for word in ("SCRIPT", "HANDLER", "FRAME", "ELSEWHERE")
    )


def test_a_rebuild_gives_the_bytes_of_a_cold_build_with_other_tabs(
    plant, needs_browser, tmp_path, monkeypatch
):
    """Two parts draw on one file, and each must know that."""
    for name in ("methods.html", "srs_general.html"):
        template(plant, f'<link rel="stylesheet" href="own.css">{{% include "fsm/{name}" %}}', name)
    template(plant, 'h1::after { content: " BEFORE" }', "own.css")
    plant.build(engine="browser")
    template(plant, 'h1::after { content: " AFTER" }', "own.css")
    plant["PT"]["tests"][0]["interval"] = "6 months"
    plant.build(engine="browser")
    assert pdf_text(plant.folder / "build" / "dossier.pdf").count("AFTER") == 2
    monkeypatch.setattr(engine, "PARTS_IN_A_TAB", 4)
    plant.build(tmp_path / "fresh", engine="browser", processes=2)
    assert contents(plant.folder / "build") == contents(tmp_path / "fresh")


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("policy", "A policy forbids the browser Edge"),
        ("mute", "did not answer within the limit"),
        ("old", "version 131 or later"),
        ("crash", 'ended unasked. It said: "Out of memory"'),
        ("hang", "did not lay out a part within the limit"),
    ],
)
def test_a_browser_that_fails_is_named_and_ended_and_the_rest_is_written(
    plant, tmp_path, temporary, monkeypatch, fault, said
):
    command = (sys.executable, str(Path(__file__).with_name("stand_in_browser.py")), fault, str(tmp_path))
    monkeypatch.setattr(engine, "installed_browsers", lambda: [Installed("Edge", command)])
    if fault in ("mute", "hang"):
        monkeypatch.setattr(*((engine, "START_SECONDS") if fault == "mute" else (tab, "PART_SECONDS")), 1)
    result = run("build", plant.write(), "--engine", "browser", "--jobs", 1)
    (line,) = result.stderr.splitlines()
    assert result.exit_code == 0 and line.startswith("No PDF was written.") and said in line
    files = contents(plant.folder / "build")
    assert "index.html" in files and "dossier.pdf" not in files
    assert json.loads(files["manifest.json"])["engine"] is None
    for name in ("browser", "helper"):
        with FileLock(tmp_path / name, timeout=10) as lock:
            assert lock.is_locked


def set_policy(monkeypatch, request, folder, name, value):
    """For a make of the test's own, whose program is found and must never be started."""
    make = replace(installed.MAKES[0], policy_key="fsm-test", policy_folder=str(folder))
    monkeypatch.setattr(installed, "MAKES", (make,))
    monkeypatch.setattr(installed, "_places", lambda make: [Path(__file__)])
    monkeypatch.delenv(installed.CHOICE, raising=False)
    (folder / "policy.json").write_text(json.dumps({name: value, "HomepageLocation": "x"}))
    if os.name == "nt":
        import winreg

        place = winreg.HKEY_CURRENT_USER, r"SOFTWARE\Policies\fsm-test"
        with winreg.CreateKey(*place) as key:
            request.addfinalizer(lambda: winreg.DeleteKey(*place))
            winreg.SetValueEx(
                key, name, 0, winreg.REG_SZ if isinstance(value, str) else winreg.REG_DWORD, value
            )


@pytest.mark.parametrize(
    ("name", "value"),
    [("HeadlessModeEnabled", False), ("DeveloperToolsAvailability", 2), ("UserDataDir", "H:")],
)
def test_a_policy_is_named_before_the_browser_starts(plant, tmp_path, monkeypatch, request, name, value):
    set_policy(monkeypatch, request, tmp_path, name, value)
    (notice,) = plant.build(engine="browser").notices
    assert f"A policy ({name}) forbids the browser Microsoft Edge" in notice


def test_no_browser_is_taken_from_the_present_folder(tmp_path, monkeypatch):
    (program := tmp_path / ("msedge.exe" if os.name == "nt" else "msedge")).touch(0o755)
    monkeypatch.delenv(installed.CHOICE, raising=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(installed, "MAKES", (replace(installed.MAKES[0], on_windows="none", title="none"),))
    monkeypatch.setenv("PATH", f".{os.pathsep}")
    assert list(installed.installed_browsers()) == []
    monkeypatch.setenv("PATH", str(tmp_path))
    assert [one.command for one in installed.installed_browsers()] == [(str(program),)]


@pytest.mark.parametrize("stage", ["Laying out", "Joining"])
def test_a_cancelled_build_leaves_the_earlier_documents_and_no_process(
    plant, needs_browser, temporary, stage
):
    out = plant.build(formats=["html"]).files[0].parent
    before, steps = contents(out), []

    def cancel(step):
        steps.append(step)
        if step.stage == stage and step.done:
            raise task.CancelledError

    with pytest.raises(task.CancelledError):
        task.build(plant.folder, out, as_of=TODAY, engine="browser", progress=cancel)
    assert steps[0].stage == "Verifying" and steps[-1].done < steps[-1].total
    assert contents(out) == before and soon(lambda: not processes_naming(temporary))


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_the_browser_ends_when_fsm_is_killed(plant, needs_browser, tmp_path):
    command = [sys.executable, "-m", "fsm", "build", plant.write(), "--engine", "browser"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as build:
        assert soon(lambda: (plant.folder / "build" / ".fsm" / "cache").exists())
        assert processes_naming(tmp_path / "fsm-")
        build.kill()
    assert soon(lambda: not processes_naming(tmp_path / "fsm-"))
