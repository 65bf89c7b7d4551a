import json
import shutil

import pytest

import fsm
from tests.importers.test_devices import imported, refusal
from tests.support import EXAMPLE, run


def vdma_device(name, part, *parameters):
    cases = "".join(
        f'<UseCase><Constraints><Hierarchy1 Key="{key}"/><Hierarchy2 Key="#NotApplicable"/></Constraints>'
        f"<InfoConfig>CAT_3</InfoConfig><Parameter><DeviceType{kind}>{figures}<TM_T1>20</TM_T1></DeviceType{kind}></Parameter></UseCase>"
        for key, kind, figures in parameters
    )
    return f'<Device><Identifier>{part}</Identifier><Name Key="{name}"/><PartNumber>{part}</PartNumber><UseCases>{cases}</UseCases></Device>'


VDMA = (
    '<?xml version="1.0" encoding="UTF-8"?><VDMA66413><Manufacturer><Name>Orbis</Name><Devices>'
    + vdma_device("n1", "1001", ("two", 1, "<SILCL>SIL_3</SILCL><PFH_d>2,310E-09</PFH_d>"), ("one", 1, "<SILCL>SIL_na</SILCL><PFH_d>1,5E-7</PFH_d>"))
    + vdma_device("Sensor", "1002", ("one", 2, "<MTTF_d>1000</MTTF_d><RDF>10</RDF>"))
    + vdma_device("Button", "1003", ("one", 3, "<B10d>2,00E+6</B10d><RDF>20</RDF>"), ("two", 3, "<B10>1E6</B10><RDF>20</RDF>"))
    + vdma_device("Lock", "1004", ("one", 4, "<SILCL>SIL_2</SILCL>"))
    + '</Devices><Language><Names><Name Key="n1"><Text LanguageKey="de">Relais R</Text><Text LanguageKey="en">Relay R</Text></Name></Names>'
    '<Constraints><Constraint Key="two"><Text LanguageKey="en">Dual-channel</Text></Constraint></Constraints></Language></Manufacturer></VDMA66413>'
)  # fmt: skip


@pytest.fixture
def vdma(tmp_path):
    (tmp_path / "maker.xml").write_text(VDMA, encoding="utf-8")
    return tmp_path / "maker.xml"


def test_each_use_case_of_a_vdma_library_is_a_variant(vdma):
    report = imported(vdma)
    keys = ("model", "variant", "pfh", "lambda_du", "b10d", "hardware_sil")
    assert [tuple(one[key] for key in keys) for one in report["devices"]] == [
        ("Relay R", "1001, Dual-channel", 2.31e-9, None, None, 3),
        ("Relay R", "1001, one", 1.5e-7, None, None, None),
        ("Sensor", "1002, one", None, pytest.approx(1 / 8_760_000), None, None),
        ("Button", "1003, one", None, None, 2e6, None),
        ("Button", "1003, Dual-channel", None, None, 5e6, None),
        ("Lock", "1004, one", None, None, None, 2),
    ]
    assert (
        "no failure data" in report["warnings"][0]
        and report["devices"][0]["useful_lifetime_hours"] == 175_200
    )


def test_match_picks_by_name_or_part_number(vdma, tmp_path):
    assert [len(imported(vdma, "--match", text)["devices"]) for text in ("relay r", "1002")] == [2, 1]
    assert '"valve"' in refusal(vdma, "--match", "valve")
    (tmp_path / "a.csv").write_text("Model;λDU [FIT]\nA1;5\nB1;oops\nC1;7", encoding="utf-8")
    assert [one["id"] for one in imported(tmp_path / "a.csv", "--match", "a1")["devices"]] == ["A1"]


def test_a_revised_vdma_library_needs_update(plant, vdma):
    assert run("import", "devices", vdma, "--project", plant.write()).exit_code == 0
    vdma.write_text(VDMA.replace("1,5E-7", "2,5E-7"), encoding="utf-8")
    result = run("import", "devices", vdma, "--project", plant.folder, "--json")
    assert result.exit_code == 1 and [one["new"] for one in json.loads(result.stdout)["changes"]] == [
        "2.5e-07 /h"
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"), [("</VDMA66413>", "", "damaged"), ("1,5E-7", "low", "1001 use case 2")]
)
def test_a_faulty_vdma_library_is_refused(vdma, old, new, words):
    vdma.write_text(VDMA.replace(old, new), encoding="utf-8")
    assert words in refusal(vdma)


def test_devices_come_from_another_project_with_their_evidence_and_models(plant):
    assert run("import", "devices", EXAMPLE, "--project", plant.write()).exit_code == 0
    ours, theirs = fsm.load(plant.folder), fsm.load(EXAMPLE)
    citing = {"suitability", "safety_manual", "data_source"}
    for name, device in theirs.devices.items():
        assert ours.devices[name].model_dump(exclude=citing) == device.model_dump(exclude=citing)
        assert [ours.attachments[one] for one in ours.devices[name].attachments] == [
            theirs.attachments[one] for one in device.attachments
        ]
    assert (
        ours.models
        and "0 new, 0 changed" in run("import", "devices", EXAMPLE, "--project", plant.folder).stdout
    )


def test_what_a_library_withdraws_goes_here_too_and_own_notes_stay(plant, tmp_path):
    library = tmp_path / "library"
    (library / "evidence").mkdir(parents=True)
    (library / "project.yaml").write_text("format: 1\nname: Library")
    (library / "evidence" / "c.txt").write_text("certificate")
    text = "- {id: L1, lambda_du: 5 FIT, systematic_capability: 3, suitability: {basis: certificate, file: evidence/c.txt}}\n- {id: M1}"
    (library / "devices.yaml").write_text(text)
    command = ("import", "devices", library, "--project", plant.write(), "--match", "l1")
    run(*command)
    own = plant.folder / "devices" / "library.yaml"
    own.write_text(own.read_text() + "  notes: ours\n")
    (library / "devices.yaml").write_text(text.replace("systematic_capability: 3, ", ""))
    assert [run(*command, *more).exit_code for more in ((), ("--update",))] == [1, 0]
    devices = fsm.load(plant.folder).devices
    assert (devices["L1"].systematic_capability, devices["L1"].notes, "M1" in devices) == (
        None,
        "ours",
        False,
    )
    shutil.rmtree(library / "evidence")
    assert "is missing there" in run(*command, "--dry-run").stdout


def test_a_library_brings_the_files_of_every_ground(plant, tmp_path):
    library = tmp_path / "library"
    (library / "evidence").mkdir(parents=True)
    (library / "project.yaml").write_text("format: 1\nname: Library")
    for name in "hdf":
        (library / "evidence" / f"{name}.txt").write_text(name)
    (library / "devices.yaml").write_text(
        "- {id: L1, lambda_du: 5 FIT, hft_source: {file: evidence/h.txt}, detection: {reference: {file: evidence/d.txt}},"
        " field_experience: {reference: {file: evidence/f.txt}}}"
    )
    assert run("import", "devices", library, "--project", plant.write()).exit_code == 0
    cited = fsm.load(plant.folder).devices["L1"].attachments
    assert [(plant.folder / name).read_text() for name in cited] == ["h", "d", "f"]


def test_a_revised_sheet_keeps_the_grounds_that_were_added_by_hand(plant, tmp_path):
    rates = tmp_path / "maker.csv"
    rates.write_text("Model;λDU [FIT];Diagnostics\nV1;500;positioner", encoding="utf-8")
    run("import", "devices", rates, "--project", plant.write())
    assert fsm.load(plant.folder).devices["V1"].detection is None
    own = plant.folder / "devices" / "maker.yaml"
    own.write_text(own.read_text("utf-8") + "  detection: {detected_by: comparison}\n", encoding="utf-8")
    rates.write_text("Model;λDU [FIT]\nV1;600", encoding="utf-8")
    run("import", "devices", rates, "--project", plant.folder, "--update")
    device = fsm.load(plant.folder).devices["V1"]
    assert (str(device.lambda_du), device.detection.detected_by) == ("600 FIT", "comparison")
