"""A list of SIFs on its way into a project, and its revisions."""

import json

import openpyxl
import pytest

import fsm
from fsm.importers.sifs.tags import read_tags
from fsm.importers.sifs.values import read_interval
from fsm.records.block import tags
from fsm.storage.reading.loader import load
from fsm.tasks.editing import edit
from fsm.tasks.importing.outcome import ImportRefusedError
from fsm.tasks.importing.sifs import import_sifs
from tests.importers.test_layouts import saved
from tests.importers.test_sif_layouts import REGISTERS
from tests.support import TODAY, device, run

HEADER = "SIF|SIL|Sensors|Voting|Sensor model|Logic solver|Final elements|Interval|PFDavg achieved"
ROW = "SIF-1|2|PT-1A/B|1oo2|TX|PLC|XV-1|1 y|2e-3"


@pytest.fixture
def bring(plant, tmp_path):
    def bring(*rows, header=HEADER, **options):
        folder = plant.folder if plant.folder.joinpath("project.yaml").exists() else plant.write()
        path = saved(tmp_path / "list.xlsx", "\n".join((header, *rows)))
        return import_sifs(path, project=folder, as_of=TODAY, **options)

    return bring


def by_hand(plant, *edits):
    edit.apply(load(plant.folder), edits)


def test_records_cite_their_cells_and_a_second_import_changes_nothing(plant, bring):
    assert bring(ROW).new == ("PT-1A", "PT-1B", "XV-1", "SIF-1")
    project = load(plant.folder)
    sif, sensor = project.sifs["SIF-1"], project.instruments["PT-1B"]
    assert (sif.required_sil, str(sif.sensors.vote), sif.stated_pfd, sif.mode) == (2, "1oo2", 2e-3, None)
    assert (sif.source.cells["sensors.vote"], sensor.source.cells["tests"]) == ("D2", "H2")
    assert sensor.device == "TX" and sif.source.file in project.attachments
    again = bring(ROW)
    assert (again.changes, again.written) == ((), ())


def test_a_revision_needs_update_and_keeps_what_was_added_by_hand(plant, bring):
    bring(ROW)
    drawn = "1oo2(PT-1A + IS-A, PT-1B + IS-B; beta=5 %) + BOX"
    by_hand(
        plant,
        *(edit.Add("instruments", {"id": tag}) for tag in ("IS-A", "IS-B", "BOX")),
        edit.Set("sifs", "SIF-1", ("sensors",), drawn),
        edit.Set("sifs", "SIF-1", ("notes",), "Mine."),
        edit.Set("instruments", "PT-1A", ("tests", 0, "coverage"), "80 %"),
    )
    assert bring(ROW).changes == ()
    revised = "SIF-1|3|PT-1A/B/C|2oo3|TX|PLC|XV-1|2 y|"
    shown = bring(revised)
    assert shown.needs_update and load(plant.folder).sifs["SIF-1"].required_sil == 2
    assert ("SIF-1", "required_sil", "2", "3") in [(c.record, c.key, c.old, c.new) for c in shown.changes]
    bring(revised, update=True)
    project = load(plant.folder)
    sif, (test,) = project.sifs["SIF-1"], project.instruments["PT-1A"].tests
    assert tags(sif.sensors) == ["PT-1A", "IS-A", "PT-1B", "IS-B", "PT-1C", "BOX"]
    assert (str(sif.sensors[0].vote), sif.sensors[0].beta, sif.notes, sif.stated_pfd) == (
        "2oo3",
        0.05,
        "Mine.",
        None,
    )
    assert (test.interval.hours, test.coverage) == (17520, 0.8)


def test_an_open_vote_that_was_settled_by_hand_stays_settled(plant, bring):
    row = ROW.replace("1oo2", "")
    bring(row)
    assert load(plant.folder).sifs["SIF-1"].open_votes == {"sensors": ("PT-1A", "PT-1B")}
    by_hand(plant, edit.Set("sifs", "SIF-1", ("sensors",), "PT-1A/B (2oo2)"))
    assert bring(row).changes == () and load(plant.folder).sifs["SIF-1"].open_votes == {}
    bring(row.replace("A/B", "A/B/C"), update=True)
    sif = load(plant.folder).sifs["SIF-1"]
    assert sif.sensors is None and len(sif.open_votes["sensors"]) == 3


def test_an_open_vote_is_not_calculated_and_gives_one_finding(plant, tmp_path):
    del plant["S"]["sensors"]
    plant["S"]["unvoted"] = {"sensors": ["PT", plant.twin("PT", "PT2")]}
    sif = plant.sif()
    assert (sif.pfd_avg, sif.claimed_sil, sif.passed) == (None, None, False)
    assert [one.rule for one in sif.findings if one.severity == "error"] == ["vote-missing"]
    assert run("build", plant.folder, "--format", "html", "--out", tmp_path / "out").exit_code == 0


def test_a_stated_pfd_is_only_compared(plant):
    ours = plant.sif().pfd_avg
    plant["S"]["stated_pfd"] = f"{ours / 1.4:.3g}"
    assert plant.rules() == set() and plant.sif().pfd_avg == ours
    assert "Ours is 1.4 times that" in plant.run("explain", "S").stdout


def test_a_shared_instrument_gets_its_longest_interval(plant, bring):
    result = bring(ROW, "SIF-2|1|LT-2|||PLC|XV-1|3 y|", update=True)
    assert load(plant.folder).instruments["PLC"].tests[0].interval.hours == 26280
    assert result.listed[0].intervals["PLC"] == "1 y" and [one.id for one in result.effects]


def test_no_device_is_picked_among_variants_or_from_another_maker(plant, bring):
    plant.add("devices", device("A-min", 10, model="A"), device("A-max", 90, model="A"))
    header = "SIF|Role|Tag|Make|Model"
    result = bring(
        "Z-1|Sensor|T-1|Maker|A", "Z-1|Logic|T-2|Other|CPU", "Z-1|Valve|T-3|MAKER GmbH|valve", header=header
    )
    assert [one.data.get("device") for one in result.instruments] == [None, None, "VALVE"]
    assert "fits A-max and A-min" in result.warnings[0].message


def test_a_model_that_the_project_lacks_ends_the_link(plant, bring):
    bring(ROW)
    bring(ROW.replace("TX", "TX-2"), update=True)
    assert load(plant.folder).instruments["PT-1A"].device is None


def test_a_sif_that_is_dropped_is_named_and_kept(plant, bring):
    bring(ROW, "SIF-2|1|LT-2|||PLC|XV-1|1 y|")
    assert "no longer has SIF-2" in bring(ROW).warnings[-1].message and "SIF-2" in load(plant.folder).sifs


def test_it_supplies_sifs_that_hazards_name(plant, bring):
    plant.add("sifs", {"id": "SIF-2"})
    plant.cause["layers"] += [{"sif": "SIF-1"}, {"sif": "SIF-2"}]
    assert not bring(ROW, "SIF 2|1|LT-2|||PLC|XV-1|1 y|").needs_update
    assert {one.id: one.required_sil for one in load(plant.folder).sifs.values()} == {
        "S": 2,
        "SIF-1": 2,
        "SIF-2": 1,
    }


def test_an_excel_project_gets_no_yaml(tmp_path):
    run("init", tmp_path / "p", "--excel")
    rows = (HEADER, ROW, "SIF-2|1|PZ+ 2, PZ+ 3|||PLC|XV-1|1 y|")
    for path in (REGISTERS / "deutsch.csv", saved(tmp_path / "list.xlsx", "\n".join(rows))):
        assert run("import", "sifs", path, "--project", tmp_path / "p").exit_code == 0
    assert [one.name for one in (tmp_path / "p").rglob("*.yaml")] == ["project.yaml"]
    results = fsm.verify(tmp_path / "p", as_of=TODAY)
    assert len(results.sifs) == 6 and results.project.sifs["SIF-2"].open_votes == {
        "sensors": ("PZ+ 2", "PZ+ 3")
    }


def test_doubts_are_settled_by_plain_values(bring):
    chart = {"header": "SIF|SIL|Tag|Test interval|XV-1|XV-2", "dry_run": True}
    with pytest.raises(ImportRefusedError) as refused:
        bring("SIF-1|1|PT-1|12|X|Q", **chart)
    assert [(one.option, one.subject) for one in refused.value.doubts] == [("marks", "Q")]
    unitless = bring("SIF-1|1|PT-1|12|X|Q", marks={"Q": "ignore"}, **chart)
    assert [one.option for one in unitless.doubts] == ["unit"] and unitless.listed[0].intervals == {}
    (sif,) = bring("SIF-1|1|PT-1|12|X|Q", marks={"Q": "trip"}, unit="months", **chart).listed
    assert sif.intervals == dict.fromkeys(("PT-1", "XV-1", "XV-2"), "12 months")


def test_a_sil_after_a_pfd_is_no_target_until_the_user_says_so(tmp_path):
    path = saved(tmp_path / "list.xlsx", "SIF|Sensors|Final elements|PFDavg|SIL\nSIF-1|PT-1|XV-1|2e-3|2")
    for options, level in (((), None), (("--label", "SIL=required_sil"), 2)):
        report = json.loads(run("import", "sifs", path, "--dry-run", "--json", *options).stdout)
        assert (report["sifs"][0]["required_sil"], len(report["doubts"])) == (level, 0 if level else 1)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("PT-101A to PT-101C", "PT-101A PT-101B PT-101C"),
        ("PT-101 (A/B/C)", "PT-101A PT-101B PT-101C"),
        ("PT-101-A/B", "PT-101-A PT-101-B"),
        ("LT-09/10", "LT-09 LT-10"),
        ("XV-1+XV-2", "XV-1 XV-2"),
        ("Y4110/1, Y4110/2", "Y4110/1 Y4110/2"),
        ("10-XV-1, 10-XV-2", "10-XV-1 10-XV-2"),
        ("LT-5 on V-100", "LT-5"),
        ("=A1+B2-K3", "=A1+B2-K3"),
    ],
)
def test_shorthand(text, meant):
    assert read_tags(text).tags == tuple(meant.split())


@pytest.mark.parametrize("text", ["biannual", "1-2 years", "12 / 24", "each turnaround", "0", "8.76 h"])
def test_an_interval_that_is_not_plain_is_not_read(text):
    with pytest.raises(ValueError, match="not"):
        read_interval(text, "months")


@pytest.mark.parametrize("vote", ["", "2oo3", "?!"])
def test_a_vote_that_a_revision_takes_back_is_open_again(plant, bring, vote):
    bring(ROW)
    bring(ROW.replace("1oo2", vote).replace("XV-1", "~XV-1"), update=True)
    sif = load(plant.folder).sifs["SIF-1"]
    assert (sif.sensors, sif.final_elements, sif.open_votes) == (None, None, {"sensors": ("PT-1A", "PT-1B")})


def test_a_column_that_may_hold_a_higher_sil_stops_the_import(bring):
    with pytest.raises(ImportRefusedError, match='"reputation" is not understood'):
        bring("SIF-1|1|3|PT-1", header="SIF|Target SIL|SIL (reputation)|Sensors")


def test_two_sheets_that_disagree_are_refused(tmp_path):
    book = openpyxl.load_workbook(path := saved(tmp_path / "list.xlsx", f"{HEADER}\n{ROW}"))
    book.copy_worksheet(book.active)["G2"] = "XV-9"
    book.save(path)
    assert "SIF-1 has other final elements in Sheet!G2" in run("import", "sifs", path, "--dry-run").stderr
    assert run("import", "sifs", path, "--dry-run", "--sheet", "Sheet").exit_code == 0


def test_a_row_of_units_does_not_cut_rows_off_from_their_sif(bring):
    rows = ("||||-", "SIF-1|Sensor|PT-1|1oo2|1", "||PT-2||1")
    (sif,) = bring(*rows, header="SIF|Subsystem|Tag|Vote|Interval (y)", dry_run=True).listed
    assert sif.subsystems["sensors"].tags == ("PT-1", "PT-2")


def test_of_two_full_tests_none_is_shortened_by_a_guess(plant, bring):
    plant["PLC"]["tests"] = [
        {"name": "loop", "interval": "6 months"},
        {"name": "overhaul", "interval": "4 y"},
    ]
    result = bring(ROW)
    assert result.changes == () and "loop or overhaul" in result.warnings[-1].message


def test_a_new_instrument_keeps_the_coverage_of_its_devices_test(plant, bring):
    plant["TX"]["tests"] = [{"interval": "3 y", "coverage": "70 %"}]
    bring(ROW)
    (test,) = load(plant.folder).instruments["PT-1A"].tests
    assert (test.interval.hours, test.coverage) == (8760, 0.7)


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ("12|currently 2oo2", "another vote"),
        ("12|raised to SIL 3 by the LOPA", "a higher SIL"),
        ("12|Prüfintervall auf 4 Jahre verlängert", "a longer test interval"),
        ("12|high demand in winter", "another mode"),
        ("12*|", "a footnote"),
        ("12|1oo2 since SIL 2; partial test every 3 months", None),
    ],
)
def test_a_remark_that_says_worse_than_its_row_is_shown(tmp_path, cells, warning):
    header = "SIF|SIL|Mode|Sensors|Voting|Final elements|Interval (months)|Remarks"
    path = saved(tmp_path / "list.xlsx", f"{header}\nSIF-1|2|low|PT-1A/B|1oo2|XV-1|{cells}")
    warnings = json.loads(run("import", "sifs", path, "--dry-run", "--json").stdout)["warnings"]
    assert [warning in one for one in warnings] == [True] * bool(warning)


def test_diversity_does_not_carry_over_to_other_channels(plant, bring):
    bring(ROW)
    by_hand(plant, edit.Set("sifs", "SIF-1", ("sensors", "diverse_by"), "principle"))
    assert not bring(ROW).changes and load(plant.folder).sifs["SIF-1"].sensors.diverse_by == "principle"
    bring(ROW.replace("PT-1A/B", "PT-2A/B"), update=True)
    assert load(plant.folder).sifs["SIF-1"].sensors.diverse_by is None
