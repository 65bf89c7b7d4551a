import hashlib
import json

import pytest

import fsm
from tests.support import page_text, run


def files(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and ".fsm" not in path.parts
    }


@pytest.fixture
def importing(plant, tmp_path):
    def import_rates(rows, *options, folder=None):
        (tmp_path / "maker.csv").write_text(
            f"Model;λSU [FIT];λDD [FIT];λDU [FIT];Type;SC\n{rows}", encoding="utf-8"
        )
        return run("import", "devices", tmp_path / "maker.csv", "--project", folder or plant.folder, *options)

    plant.write()
    assert import_rates("V1;1000;0;500;A;3\nV2;10;0;5;A;3").exit_code == 0
    plant["XV"]["device"] = "V1"
    path = plant.write() / "devices" / "maker.yaml"
    by_hand = "- id: V1  # ours\n  software_versions: [1.10]\n  suitability: {basis: certificate, reference: 0101}\n"
    path.write_text(path.read_text(encoding="utf-8").replace("- id: V1\n", by_hand), encoding="utf-8")
    return import_rates


@pytest.mark.usefixtures("without_pdf", "importing")
def test_a_device_records_its_source_and_the_dossier_prints_it(plant, tmp_path):
    source = fsm.load(plant.folder).devices["V1"].data_source
    assert source.sha256 == hashlib.sha256((tmp_path / "maker.csv").read_bytes()).hexdigest()
    assert (plant.folder / source.file).read_bytes() == (tmp_path / "maker.csv").read_bytes()
    html = page_text(plant.build().files[0].parent)
    assert source.sha256 in html and "λ<sub>DU</sub> D2" in html


def test_the_same_file_again_changes_nothing(plant, importing):
    before = files(plant.folder)
    assert importing("V1;1000;0;500;A;3\nV2;10;0;5;A;3").exit_code == 0
    assert files(plant.folder) == before


@pytest.mark.parametrize("rows", ["V3;1;1;1;A;3\nV4;1;1;oops;A;3", "V3;1;1;1;A;3\nV1;1000;0;501;A;3"])
def test_all_or_nothing(plant, importing, rows):
    before = files(plant.folder)
    assert importing(rows).exit_code != 0
    assert files(plant.folder) == before


def test_a_revision_shows_its_effect_and_keeps_what_was_added_by_hand(plant, importing):
    revision = "V1;9000;0;2500;A;\nV2;10;0;5;A;3"
    refused = importing(revision.replace("A;\n", "A;3\n"))
    assert refused.exit_code == 1 and "--update" in refused.stderr
    assert all(
        words in refused.stdout
        for words in ("500 FIT", "2500 FIT", "SIL 2, PASS", "SIL 1, FAIL", "verdict changes")
    )
    report = json.loads(importing(revision, "--update", "--json").stdout)
    assert {"record": "V1", "key": "systematic_capability", "old": "3", "new": None} in report["changes"]
    device = fsm.load(plant.folder).devices["V1"]
    assert (str(device.lambda_du), device.software_versions, device.suitability.reference) == (
        "2500 FIT",
        ("1.10",),
        "0101",
    )
    assert "# ours\n" in (plant.folder / "devices" / "maker.yaml").read_text(encoding="utf-8")


def test_a_revision_reaches_devices_that_are_kept_in_a_table(plant, importing, tmp_path):
    run("export", plant.folder, "--out", tmp_path / "excel")
    (plant.folder / "devices" / "maker.yaml").unlink()
    (plant.folder / "devices" / "own.csv").write_text(
        "id;lambda_du [FIT];notes\nV1;500;mine\nV9;1,5;\n", encoding="utf-8"
    )
    for folder in (tmp_path / "excel", plant.folder):
        assert importing("V1;1000;0;600;A;3", "--update", folder=folder).exit_code == 0
        device = fsm.load(folder).devices["V1"]
        assert device.lambda_du.per_hour == 6e-7 and (device.notes or device.suitability)


@pytest.fixture
def of_makers(plant, tmp_path):
    def import_rates(rows, *options):
        (tmp_path / "makers.csv").write_text(f"Manufacturer;Model;λDU [FIT]\n{rows}", encoding="utf-8")
        result = run("import", "devices", tmp_path / "makers.csv", "--project", plant.folder, *options)
        devices = fsm.load(plant.folder).devices.values()
        return result, {one.id: str(one.lambda_du) for one in devices if one.model == "P1"}

    plant.write()
    return import_rates


def test_one_name_from_two_makers_is_two_devices(of_makers):
    assert of_makers("Acme;P1;32\nBolt;P1;45")[1] == {"Acme-P1": "32 FIT", "Bolt-P1": "45 FIT"}
    assert of_makers("ACME GmbH;P1;33", "--update")[1] == {"Acme-P1": "33 FIT", "Bolt-P1": "45 FIT"}
    refused, _ = of_makers(";P1;34", "--update")
    assert refused.exit_code == 2 and "--manufacturer" in refused.stderr


def test_another_makers_file_revises_nothing(of_makers):
    of_makers("Acme;P1;32")
    result, devices = of_makers("Bolt;P1;45", "--update")
    assert devices == {"P1": "32 FIT", "Bolt-P1": "45 FIT"} and "is made by Acme" in result.stdout
    assert "0 new, 0 changed, 2 unchanged" in of_makers("Acme;P1;32\nBolt;P1;45")[0].stdout


def test_a_revision_finds_a_device_whose_id_was_changed(plant, of_makers):
    of_makers("Acme;P1;32")
    path = plant.folder / "devices" / "makers.yaml"
    path.write_text(path.read_text(encoding="utf-8").replace("id: P1", "id: ours"), encoding="utf-8")
    assert of_makers("Acme;P1;33", "--update")[1] == {"ours": "33 FIT"}
