"""The public functions, as a script uses them."""

import re
import shutil
from datetime import date, datetime

import pytest

import fsm
from tests.support import EXAMPLE, ROOT, TODAY, run


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != "lock"}


@pytest.fixture
def script(tmp_path, monkeypatch, capsys):
    """Runs one of the manual's scripts, and gives the lines that it prints."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(EXAMPLE, "plant", ignore=shutil.ignore_patterns("build"))

    def printed(number):
        exec(blocks("api.md", "python")[number], {})
        return capsys.readouterr().out.splitlines()

    return printed


def test_the_script_that_tries_rates_writes_nothing(script, tmp_path):
    before = contents(tmp_path)
    rows = [re.fullmatch(r"(.*) (\S+) (PASS|FAIL) (\[.*)", line).groups() for line in script(0)]
    figures = [float(row[1]) for row in rows]
    assert figures == sorted(set(figures)) and (rows[0][2:], rows[-1][2]) == (("PASS", "[]"), "FAIL")
    assert figures[0] == pytest.approx(fsm.verify("plant", as_of=TODAY).sif("SIF-201").pfd_avg, rel=5e-3)
    assert contents(tmp_path) == before


def test_the_script_that_makes_a_change_leaves_nothing_unapproved(script):
    assert script(1) == ["baselines/Rev-C.zip True 0"]
    (change,) = fsm.compare("plant", "Rev-B", to="Rev-C", as_of=TODAY).to_json()["changes"][:1]
    assert (change["record"], change["new"], change["modification"]) == ("XV-103", "4 h", "MOD-2")


def test_the_script_that_imports_a_plant_ends_with_a_due_date(script, tmp_path):
    run("init", "site")
    for name, text in zip(("rates.csv", "list.csv"), blocks("recipes.md", "csv"), strict=False):
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert script(2) == ["PASS", "2027-11-03"]


def test_a_trial_gives_what_the_edit_then_gives(plant):
    loaded = fsm.load(plant.write())
    edits = fsm.Set("instruments", "XV", "tests.1.interval", "5 y"), fsm.Rename("sifs", "S", "S-1")
    trial = fsm.try_out(loaded, *edits, as_of=TODAY)
    assert trial.before.passed and "sil-not-met" in {finding.rule for finding in trial.new_findings}
    assert set(fsm.edit(loaded, *edits).files) == {"instruments.yaml", "sifs.yaml", "hazards.yaml"}
    assert fsm.verify(plant.folder, as_of=TODAY).to_json() == trial.after.to_json()
    assert fsm.edit(loaded, edits[0]).files == ()  # from the folder, and not from the snapshot


def test_the_design_is_approved_until_it_is_edited(plant):
    fsm.approve(plant.write(), by="Bo", prepared_by="Ann", date="20.12.2026")
    assert fsm.verify(plant.folder, as_of=TODAY).to_json()["approved"]
    fsm.edit(plant.folder, fsm.Set("devices", "TX", "lambda_du", "101 FIT"))
    assert not fsm.verify(plant.folder, as_of=TODAY).to_json()["approved"]


def test_an_import_that_would_change_a_record_does_not_pass_in_silence(plant, tmp_path):
    rates = tmp_path / "rates.csv"
    rates.write_text("Manufacturer,Model,λDU\nAcme,PT10,32\n", encoding="utf-8")
    assert fsm.import_devices(plant.write(), rates, unit="FIT").new == ("PT10",)
    rates.write_text("Manufacturer,Model,λDU\nAcme,PT10,64\n", encoding="utf-8")
    with pytest.raises(fsm.InputError, match="would change PT10"):
        fsm.import_devices(plant.folder, rates, unit="FIT")
    fsm.import_devices(plant.folder, rates, unit="FIT", update=True)
    assert fsm.load(plant.folder).devices["PT10"].lambda_du.per_hour == 64e-9


@pytest.mark.parametrize("day", ["2026-12-20", "20.12.2026", TODAY, datetime(2026, 12, 20, 23, 59)])
def test_a_day_may_be_text(plant, day):
    assert fsm.verify(plant.write(), as_of=day).as_of == date(2026, 12, 20)


def test_one_format_and_one_sif_may_be_strings(plant):
    plant.twin("S", "SIF-2")
    built = plant.build(formats="xlsx", sifs="SIF-2")
    assert [sif.id for sif in built.results.sifs] == ["SIF-2"]
    assert "sil-sheets.xlsx" in {file.name for file in built.files}


MISTAKES = {
    "not a date": lambda folder: fsm.verify(folder, as_of="soon"),
    "project: It needs": lambda folder: fsm.verify(None),
    "project.yaml": lambda folder: fsm.load(folder / "nowhere"),
    'no SIF "T"': lambda folder: fsm.verify(folder).sif("T"),
    'no hazard "H1". Did you mean "H"': lambda folder: fsm.verify(folder).hazard("H1"),
    "within: ": lambda folder: fsm.due(folder, within="3"),
    'no SIF "X"': lambda folder: fsm.due(folder, sifs="X"),
    "no area": lambda folder: fsm.due(folder, area="X"),
    "formats: ": lambda folder: fsm.build(folder, formats="pfd"),
    "sifs: ": lambda folder: fsm.build(folder, sifs=[7]),
    "engine: ": lambda folder: fsm.build(folder, engine="word"),
    "no baseline": lambda folder: fsm.compare(folder, "A"),
    "no edit": lambda folder: fsm.edit(folder, "XV"),
    "has no unit": lambda folder: fsm.edit(folder, fsm.Set("devices", "TX", "lambda_du", 5)),
    'no instrument "XW"': lambda folder: fsm.try_out(folder, fsm.Remove("instruments", "XW")),
    'result="pass"': lambda folder: fsm.record(folder, "proof_test", "XV"),
    "colour": lambda folder: fsm.record(folder, "failure", "XV", colour="red"),
    "names no one": lambda folder: fsm.approve(folder, by="TBD"),
    "prepared_by: ": lambda folder: fsm.approve(folder, "M", by="Bo", prepared_by="Al"),
    "fsm.baseline()": lambda folder: fsm.draft(folder, "M"),
    "name: ": lambda folder: fsm.baseline(folder, 1),
    "missing.csv": lambda folder: fsm.import_sifs(folder, "missing.csv"),
    "unti: ": lambda folder: fsm.import_hazards(folder, folder / "sifs.yaml", unti="/y"),
    "dossier.pdf": lambda folder: fsm.audit(folder / "dossier.pdf"),
}


@pytest.mark.parametrize("cause", MISTAKES)
def test_a_mistake_raises_input_error_in_the_terms_of_a_script(plant, cause):
    before = contents(plant.write())
    with pytest.raises(fsm.InputError) as raised:
        MISTAKES[cause](plant.folder)
    assert cause in str(raised.value) and not re.search(r"(?<![\w-])--[a-z]|fsm [a-z]", str(raised.value))
    assert contents(plant.folder) == before


@pytest.mark.parametrize("cause", ["within: ", "formats: ", "engine: "])
def test_what_raised_value_error_still_does(plant, cause):
    with pytest.raises(ValueError, match=cause):
        MISTAKES[cause](plant.write())
