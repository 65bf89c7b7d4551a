import json
import subprocess

import openpyxl
import pytest

import fsm
from tests.support import EXAMPLE, TODAY, device, instrument, program
from tests.verification.rule_cases import pair, proof, stated

pytestmark = pytest.mark.usefixtures("without_pdf")


def recalculated(workbook, folder):
    """openpyxl saves formulas without their values, so LibreOffice has to work out every one."""
    workbook.save(folder / "bare.xlsx")
    # One profile serves all tests of a process, since making it takes longer than the conversion.
    profile = f"-env:UserInstallation={(folder.parent / 'sheets-profile').as_uri()}"
    command = [
        program("soffice"),
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "new",
        folder / "bare.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True)
    return openpyxl.load_workbook(folder / "new" / "bare.xlsx", data_only=True)


def same(found, expected):
    return found == (expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-9, abs=1e-30))


def result(sheet, name):
    return next(row[1].value for row in sheet.iter_rows(max_col=2) if row[0].value == name)


def cell_of_test(sheet, tag, name, column):
    rows = list(sheet.iter_rows(max_col=4))
    first = next(n for n, row in enumerate(rows) if row[0].value == "Tests")
    start = next(n for n in range(first, len(rows)) if tag in str(rows[n][0].value).split(", "))
    return next(row[column] for row in rows[start:] if row[1].value == name)


def with_every_structure(plant):
    plant.add("devices", device("SMART", 70, lambda_sd="200 FIT", lambda_dd="400 FIT"))
    plant.add(
        "instruments", *(instrument(f"E{n}", "SMART") for n in range(8)), instrument("ODD", "TX", "2 y")
    )
    plant.add(
        "instruments",
        instrument("BYPASSED", "TX", tests=[{"interval": "1 y", "coverage": 0.9, "bypass": "4 h"}]),
    )
    stated(plant, pfd_avg="1e-5", pfh="1e-9 /h", test_interval="1 y")
    plant.settings["beta_factors"] = {"1oo2": 1, "2oo3": 1.5, "3oo8": 0.4, "2oo4": 0.6}

    def voted(name, *channels):
        return {"vote": name, "beta": 0.05, "beta_d": 0.02, "channels": list(channels)}

    designs = [
        voted("1oo2D", "E0", "E1"),
        voted("3oo8", *(f"E{n}" for n in range(8))),
        voted("2oo4", ["E0", "E1"], "E2", "ODD", "PT"),
        voted("1oo2", voted("2oo3", "E0", "E1", "E2"), "PT"),
        [voted("2oo2", "E0", "E1"), "BYPASSED", "XV"],
    ]
    for method in ("iec61508", "iec61508-ed1", "vdi2180", "exact"):
        for number, design in enumerate(designs):
            plant.twin(
                "S", f"{method} {number}", method=method, sensors=design, mode=("low", "high")[number % 2]
            )
    plant.twin("S", "undrawn", sensors=None, logic=None, final_elements=None)
    return plant.write()


@pytest.mark.parametrize("project", [lambda plant: EXAMPLE, with_every_structure])
def test_libreoffice_recalculates_the_stored_values_and_the_results(project, plant, tmp_path):
    fsm.build(project(plant), tmp_path / "out", as_of=TODAY)
    path = tmp_path / "out" / "sil-sheets.xlsx"
    formulas, stored = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    fresh = recalculated(formulas, tmp_path)
    cells = [
        (sheet.title, cell.coordinate)
        for sheet in formulas
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert len(cells) > 500
    for sheet, at in cells:
        assert same(fresh[sheet][at].value, stored[sheet][at].value), (sheet, at)
    for sif in json.loads((tmp_path / "out" / "results.json").read_text())["sifs"]:
        expected = [
            sif["pfd_avg"],
            sif["pfh"],
            sif["rrf"],
            sif["claimed_sil"],
            "PASS" if sif["passed"] else "FAIL" if sif["complete"] else "OPEN",
        ]
        found = [
            result(fresh[sif["id"]], name) for name in ("PFDavg", "PFH (/h)", "RRF", "Claimed SIL", "Verdict")
        ]
        assert all(map(same, found, ("–" if value is None else value for value in expected))), (
            found,
            expected,
        )


def test_pfd_and_sil_follow_a_changed_interval_and_fixed_values_step_aside(plant, tmp_path):
    plant["XV"]["tests"].insert(0, {"name": "stroke", "interval": "3 months", "coverage": "60 %"})
    plant.twin("S", "Nested", sensors=pair(plant, channels=["PT", pair(plant, "PLC", "logic")]), logic="none")
    plant["S"].update({"sensors": "PT", "logic": "PLC"})
    plant.twin("S", "Rate")
    workbook = openpyxl.load_workbook(plant.build().files[0].with_name("sil-sheets.xlsx"))
    assert any(
        "Fixed value from the exact method. A vote stands inside a vote." in str(cell.value)
        for cell in workbook["Nested"]["B"]
    )
    cell_of_test(workbook["S"], "XV", "stroke", 2).value = 96  # now rarer than the deeper test
    cell_of_test(workbook["S"], "XV", "proof", 2).value = 60
    cell_of_test(workbook["Nested"], "PT", "proof", 2).value = 24
    next(row for row in workbook["Rate"].iter_rows() if row[1].value == "VALVE")[
        5
    ].value = 9e-7  # the SFF falls below 60 %
    fresh = recalculated(workbook, tmp_path)

    proof(plant)["interval"], plant["XV"]["tests"][1]["interval"] = "8 y", "5 y"
    assert result(fresh["S"], "PFDavg") == pytest.approx(plant.sif().pfd_avg, rel=1e-9)
    assert [result(fresh["S"], name) for name in ("Claimed SIL", "Verdict", "PFDavg, exact")] == [
        1,
        "what-if: FAIL",
        "rebuild",
    ]
    assert [result(fresh["Nested"], name) for name in ("PFDavg", "Claimed SIL", "Verdict")] == ["rebuild"] * 3
    assert result(fresh["Rate"], "Claimed SIL") == "rebuild"
    assert "what-if: FAIL" in [cell.value for cell in fresh["Summary"]["J"]]


def test_text_stays_text_and_any_id_makes_a_sheet(plant):
    plant["S"]["title"] = '=HYPERLINK("x")'
    names = ["Summary", "history", "a/b:c*?[d]'", "x" * 40 + "1", "x" * 40 + "2", "{=1+1}", "<r><t>x</t></r>"]
    for name in names:
        plant.twin("S", name)
    workbook = openpyxl.load_workbook(plant.build().files[0].with_name("sil-sheets.xlsx"))
    listed = {
        row[0].value: (row[0].data_type, row[1].data_type, row[1].value)
        for row in workbook["Summary"].iter_rows()
    }
    assert all(listed[name] == ("s", "s", plant["S"]["title"]) for name in names)
    assert (
        len({name.casefold() for name in workbook.sheetnames}) == len(workbook.sheetnames) >= len(names) + 2
    )


def test_no_edit_turns_a_failure_that_the_formulas_do_not_see_into_a_pass(plant, tmp_path):
    plant.add("devices", device("SMART", 10, lambda_dd="5000 FIT"), device("OLD", 100, suitability=None))
    plant.twin("S", "Alarm", mode="high", sensors=plant.twin("PT", "PT2", device="SMART"))
    plant.twin("S", "Unproven", sensors=plant.twin("PT", "PT3", device="OLD"))
    plant.twin("S", "Stated")
    stated(plant, pfd_avg="1e-5", pfh="1e-9 /h", test_interval="1 y")
    plant.records["hazards"] = []
    workbook = openpyxl.load_workbook(plant.build().files[0].with_name("sil-sheets.xlsx"))
    edits = {"S": "XV", "Alarm": "XV", "Unproven": "XV", "Stated": "PLC"}
    for sheet, tag in edits.items():
        cell_of_test(workbook[sheet], tag, "proof", 2).value = 13
    fresh = recalculated(workbook, tmp_path)
    assert [result(fresh[sheet], "Verdict") for sheet in edits] == [
        "what-if: target met",
        *["what-if: FAIL"] * 3,
    ]
