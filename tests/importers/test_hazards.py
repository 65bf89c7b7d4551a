import json

import pytest

import fsm
from tests.importers.test_devices import workbook
from tests.support import TODAY, run

LOPA = """LOPA of unit 1
Scenario no.;Hazard;Consequence;Severity;TMEL (/yr);Initiating cause;Frequency (/yr);Occupancy;BPCS;IPL 1;IPL 1 PFD;SIF;Mitigated frequency
1;Overpressure;Rupture;4;1E-4;Control fails;0,1;0,5;;Alarm PAH-1;0,1;SIF-9;1e-5
;;;;;Outlet blocked;0,02;1;0,1;Relief valve;0,01;SIF-9;1e-6
2;Overfill;Spill;2;;Gauge sticks;;;;Bund;;;
"""


def results_of(plant, path, *options):
    assert run("import", "hazards", path, "--project", plant.write(), *options).exit_code == 0
    return fsm.verify(plant.folder, as_of=TODAY)


def test_a_lopa_worksheet_allocates_and_leaves_open_what_it_lacks(plant, tmp_path):
    (tmp_path / "lopa.csv").write_text(LOPA)
    results = results_of(plant, tmp_path / "lopa.csv")
    added = next(sif for sif in results.sifs if sif.id == "SIF-9")
    assert added.lopa_rrf == pytest.approx((0.1 * 0.5 * 0.1 + 0.02 * 0.1 * 0.01) / 1e-4) and not added.passed
    (message,) = (
        one.message for one in results.findings if (one.rule, one.record) == ("hazard-incomplete", "HAZ-2")
    )
    assert all(
        words in message
        for words in ("no tolerable frequency", "Cause 1 has no frequency", '"Bund" is not known')
    )
    assert (
        "0 new, 0 changed, 2 unchanged"
        in run("import", "hazards", tmp_path / "lopa.csv", "--project", plant.folder).stdout
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Frequency (/yr)", "Frequency", "--unit"),
        ("PAH-1;0,1", "PAH-1;10", "(K3)"),
        ("Occupancy", "Occupancy [%]", "could be 0.5 %"),
    ],
)
def test_doubt_is_refused(tmp_path, old, new, words):
    (tmp_path / "lopa.csv").write_text(LOPA.replace(old, new))
    result = run("import", "hazards", tmp_path / "lopa.csv", "--dry-run")
    assert result.exit_code == 2 and words in result.stderr


def test_a_hazop_with_two_header_rows_and_repeated_names(tmp_path):
    rows = [
        ["Study", "Dosing unit"],
        [None, "Deviation", None, None, "Cause", None, "Consequence", "Safeguard"],
        ["Case", "Node", "Guideword", "Description", "Node", "Description", "Description", "Description"],
        [None, "Vessel", "More", "Too much pressure", "Inlet", "Vent shut", "Burst", "Relief valve"],
        [None, "Vessel", "More", "Too much pressure", "Inlet", "Too much flow", "Burst", None],
    ]
    result = run("import", "hazards", workbook(tmp_path / "a.xlsx", [["Notes"]], rows), "--dry-run", "--json")
    (hazard,) = json.loads(result.stdout)["hazards"]
    assert (hazard["title"], hazard["reference"]) == ("Too much pressure: Burst", "Vessel")
    assert hazard["causes"] == [
        {"description": "Vent shut", "layers": [{"name": "Relief valve", "kind": "relief"}]},
        {"description": "Too much flow"},
    ]


def test_an_open_pha_study(plant, tmp_path):
    consequence = {
        "ID": "q", "Consequence": "Fire", "Consequence_Severity_ID": "high", "Tmel": "",
        "Conditional_Modifiers": [{"ID": "m", "CM_Description": "Ignition", "CM_Probability": "0.5"}, {"ID": "empty"}],
        "Safeguard_IDs": [{"ID": name} for name in ("ipl", "plain", "off", "empty")],
    }  # fmt: skip
    cause = {"ID": "c", "Cause": "Seal fails", "Frequency": "0.2", "Consequences": [consequence]}
    node = {
        "ID": "n",
        "Node_Description": "Pump",
        "Deviations": [{"ID": "d", "Deviation": "Leak", "Causes": [cause]}],
    }
    study = {
        "Settings": {"Encrypt": False},
        "Nodes": [node, node | {"ID": "n2", "Disabled": "true"}, {"ID": "empty"}],
        "Safeguards": [
            {"ID": "ipl", "Safeguard": "Deluge", "Is_Ipl": "true", "Pfd": "1E-2"},
            {"ID": "plain", "Safeguard": "Rounds", "Is_Ipl": "null", "Pfd": "0.1"},
            {"ID": "off", "Safeguard": "Old", "Is_Ipl": "true", "Pfd": "0.1", "Disabled": "true"},
        ],
        "Risk_Criteria": {"Severities": [{"ID": "high", "RM_Description": "High", "RM_Tmel": "1E-4"}]},
    }
    (tmp_path / "a.opha").write_text(json.dumps(study))
    _, hazard = results_of(plant, tmp_path / "a.opha").hazards
    assert (hazard.frequency_per_year, hazard.tolerable_frequency_per_year, hazard.passed) == (
        pytest.approx(1e-3),
        pytest.approx(1e-4),
        False,
    )
    (tmp_path / "a.opha").write_text(json.dumps(study | {"Settings": {"Encrypt": True}}))
    assert "encrypted" in run("import", "hazards", tmp_path / "a.opha", "--dry-run").stderr


@pytest.mark.parametrize(
    ("titles", "cells"), [("Safeguard;Is IPL?;PFD", "Alarm;{};0.1"), ("IPL;PFD;IPL valid?", "Alarm;0.1;{}")]
)
@pytest.mark.parametrize(("answer", "pfds"), [("Yes", [0.1]), ("No", [])])
def test_a_safeguard_that_is_no_ipl_earns_nothing(plant, tmp_path, titles, cells, answer, pfds):
    sheet = f"Scenario no.;Consequence;Cause;Frequency [/y];{titles}\n1;Fire;Valve fails;0.3;{cells.format(answer)}"
    (tmp_path / "lopa.csv").write_text(sheet)
    (cause,) = results_of(plant, tmp_path / "lopa.csv").project.hazards["HAZ-1"].causes
    assert (str(cause.frequency), [layer.pfd for layer in cause.layers]) == ("0.3 /y", pfds)


HEAD = ["Scenario no.", "Consequence", "Cause", "Frequency [/y]"]
CAUSE = [1, "Fire", "Valve fails", 0.3]


@pytest.fixture
def study(tmp_path):
    def importing(titles, cells, *options):
        (tmp_path / "lopa.csv").write_text(f"{';'.join(HEAD)};{titles}\n1;Fire;Valve fails;0.3;{cells}")
        return run("import", "hazards", tmp_path / "lopa.csv", "--dry-run", "--json", *options)

    return importing


def credits(result):
    (hazard,) = json.loads(result.stdout)["hazards"]
    return [
        [one.get("sif") or round(float(one.get("pfd", "nan")), 4) for one in cause.get("layers", ())]
        for cause in hazard["causes"]
    ]


@pytest.mark.parametrize(
    ("titles", "cells", "layers"),
    [
        ("IPL;IPL credits", "Alarm;1", [0.1]),
        ("IPL;Credit", "Relief;2", [0.01]),
        ("IPL;Number of credits", "Bund;0.5", [0.3162]),
        ("BPCS credits;Alarm credits;Relief credits;Total credits", "0;1;2;3", [0.1, 0.01]),
        ("IPL;IPL credit", "Relief;0.01", [0.01]),
        ("IPL;IPL credit (RRF)", "Relief;100", [0.01]),
        ("IPL;PFD;RRF", "Alarm;0.1;10", [0.1]),
        ("Alarm PFD;Alarm RRF;PSV PFD", "0.1;5;0.01", [0.2, 0.01]),
        ("IPL;PFD;IPL;PFD", "Alarm;0.1;;1", [0.1]),
        ("IPL description;IPL type;IPL tag;PFD", "High level;Alarm;;0.1", [0.1]),
        ("SIF;SIF PFD;SIF RRF", "SIF-1;0.001;1000", ["SIF-1"]),
        ("Alarm PFD;SIF PFD", "0.1;0.001", [0.1]),
        ("Alarm PFD;Overall PFD;Target PFD;RRF needed", "0.1;0.1;0.001;1000", [0.1]),
        ("Alarm PFD;Mitigated frequency;TMEL [/y];RRF", "0.1;0.03;1e-5;3000", [0.1]),
        ("Safeguard;Is IPL?;PFD", "Alarm;;0.1", []),
        ("Safeguard;Independent?;Valid?;PFD", "Alarm;Yes;No;0.1", []),
        ("Independent?;Valid?;Safeguard;PFD", "No;Yes;Alarm;0.1", []),
        ("IPL 1;PFD;Valid?;IPL 2;PFD;Valid?", "Alarm;0.1;Yes;;;", [0.1]),
        ("Is IPL?;Safeguard;PFD", "No;Alarm;0.1", []),
        ("Safeguard;IPL (Y/N);PFD", "Alarm;N;0.1", []),
        ("Safeguard;IPL;PFD", "Alarm;No;0.1", []),
        ("Safeguard;IPL;PFD", "Alarm;Yes;0.1", [0.1]),
        ("BPCS;BPCS PFD;Alarm;Alarm PFD", "No;0.1;Yes;0.2", [0.2]),
    ],
)
def test_a_layer_earns_its_credit_once_and_a_result_earns_none(study, titles, cells, layers):
    assert credits(study(titles, cells)) == [layers]


@pytest.mark.parametrize(
    ("title", "cell", "scale", "pfd"),
    [
        ("IPL credit", "1", "credits", 0.1),
        ("IPL credits", "0.1", "pfd", 0.1),
        ("IPL credits", "10", "rrf", 0.1),
        ("IPL credits (RRF)", "2", "credits", 0.01),
    ],
)
def test_credits_that_could_be_something_else_need_a_label(study, title, cell, scale, pfd):
    refused = study(f"IPL;{title}", f"Alarm;{cell}")
    assert refused.exit_code == 2 and "(F2)" in refused.stderr and "=credits" in refused.stderr
    assert credits(study(f"IPL;{title}", f"Alarm;{cell}", "--label", f"{title}={scale}")) == [[pfd]]


def test_a_cause_that_is_merged_down_over_its_layers_counts_once(tmp_path):
    rows = [[*HEAD, "IPL", "PFD"], [*CAUSE, "Alarm", 0.1], [*CAUSE, "Relief", 0.01]]
    merged = workbook(tmp_path / "a.xlsx", rows, merges=[f"{one}2:{one}3" for one in "ABCD"])
    assert credits(run("import", "hazards", merged, "--dry-run", "--json")) == [[0.1, 0.01]]
    typed = run("import", "hazards", workbook(tmp_path / "b.xlsx", rows), "--dry-run", "--json")
    assert credits(typed) == [[0.1], [0.01]] and "counts twice" in typed.stdout


def test_layers_under_numbered_headings_keep_their_names_and_kinds(tmp_path):
    rows = [
        [None, None, None, None, "IPL 1", None, "IPL 2"],
        [*HEAD, "Description", "PFD", "Description", "PFD"],
        [*CAUSE, "Alarm", 0.1, "PSV", 0.01],
    ]
    result = run("import", "hazards", workbook(tmp_path / "a.xlsx", rows), "--dry-run", "--json")
    assert json.loads(result.stdout)["hazards"][0]["causes"][0]["layers"] == [
        {"name": "Alarm", "kind": "alarm", "pfd": "0.1"},
        {"name": "PSV", "kind": "relief", "pfd": "0.01"},
    ]
