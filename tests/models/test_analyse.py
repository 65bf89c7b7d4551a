import json
import math
import subprocess
import sys

import pytest
import yaml

from tests.calc.random_loops import scram_pfd
from tests.models.test_in_sifs import GROUP, NET, NO_RESTART, XML
from tests.support import EXAMPLE, YEAR, program, run
from tests.verification.rule_cases.models import modelled_pair, tree_of

CONSTANT = {
    "gates": {"top": {"at_least": 2, "of": ["a", "b", "c"]}},
    "events": {name: {"probability": 0.1} for name in "abc"},
}


def file_of(folder, content, name="model.yaml"):
    (folder / name).write_text(content if isinstance(content, str) else yaml.safe_dump(content))
    return folder / name


def analysed(*arguments):
    result = run("analyse", *arguments, "--json")
    assert (result.exit_code, result.stderr) == (0, ""), result.output
    return json.loads(result.stdout)


def test_the_json_has_the_four_fixed_keys(tmp_path):
    file = file_of(tmp_path, {"fault_tree": CONSTANT})
    expected = {"probability": pytest.approx(0.028), "pfd_avg": None, "pfh": None, "cut_sets": 3}
    assert {key: analysed(file, "--cut-sets")[key] for key in expected} == expected
    assert analysed(file)["cut_sets"] is None
    assert "Minimal cut sets: 3" in run("analyse", file, "--cut-sets").stdout


def test_time_is_the_mission_time_of_a_file_that_has_none(tmp_path):
    found = analysed(file_of(tmp_path, XML, "tree.xml"), "--time", "1 y")
    exposure = 1e-7 * YEAR
    assert found["probability"] == pytest.approx(-math.expm1(-exposure))
    assert found["pfd_avg"] == pytest.approx(1 + math.expm1(-exposure) / exposure)


def test_time_leaves_a_stated_mission_time_alone(tmp_path):
    file = file_of(tmp_path, {"mission_time": "2 y", "fault_tree": tree_of("1 FIT")})
    found = analysed(file, "--time", "1 y")
    assert (found["probability"], found["pfd_avg"]) == pytest.approx((1e-9 * YEAR,) * 2, rel=1e-4)


def test_the_examples_transmitter_by_hand():
    """To first order, each fault counts with the weights on its ways to the top."""
    found = analysed(EXAMPLE / "models" / "gas-transmitter.yaml")
    working, supply, heating, fouling = 4e-7 * 0.81, 1e-7 * 0.45, 1e-6 * 0.09, 3e-6 * 0.09
    reference, circuit = 4e-7 * (1 - 0.55 * 0.75), 1.5e-7 * (1 - 0.9 * 0.55)
    processor = 5e-7 * (0.1 + 0.9 * 0.9)
    rate = working + supply + heating + fouling + reference + circuit + processor
    assert found["pfd_avg"] == pytest.approx(rate * YEAR / 2, rel=0.01)
    assert [one["mean"] for one in found["uncertainty"]] == pytest.approx([found["pfd_avg"]] * 3, rel=0.01)


def test_every_form_reports_alike(tmp_path):
    models = [{"id": "chain", "markov": {"group": GROUP}}, {"id": "net", "petri_net": NET}]
    file = file_of(tmp_path, [one | {"mission_time": "2 y"} for one in models])
    chain, net = analysed(file, "--model", "chain"), analysed(file, "--model", "NET")
    assert chain.keys() == net.keys() and chain["pfh"] == pytest.approx(5e-9, rel=0.03)
    assert net["pfd_avg_interval"][0] < net["pfd_avg"] < net["pfd_avg_interval"][1]
    assert "95 % confidence" in run("analyse", file, "--model", "net").stdout
    assert "Choose one" in run("analyse", file).stderr


def test_a_chain_that_ends_in_a_safe_state_says_so_first(tmp_path):
    chain = NO_RESTART | {"states": {"ok": "working", "du": "failed", "off": "safe", "forgotten": "failed"}}
    file = file_of(tmp_path, {"mission_time": "10 y", "markov": chain | {"initial": "ok"}})
    doubt, unused = analysed(file)["notes"]
    assert doubt.startswith('Do not rely on these figures: from state "off" on') and "to forgotten." in unused
    assert doubt in " ".join(run("analyse", file).stdout.split())


def test_a_chains_parameters_are_drawn(tmp_path):
    chain = {"parameters": {"du": "100 FIT"}, "group": GROUP | {"vote": "1oo1", "lambda_du": "du"}}
    uncertainty = {"parameters": {"du": "uniform 0 FIT to 200 FIT"}, "figure": "pfh"}
    file = file_of(tmp_path, {"mission_time": "2 y", "markov": chain, "uncertainty": uncertainty})
    (study,) = analysed(file)["uncertainty"]
    assert study["sil_probabilities"] == pytest.approx([0, 0, 0.5, 0.45, 0.05], abs=0.015)
    assert "Uncertainty of PFH" in run("analyse", file).stdout


@pytest.mark.parametrize(
    "content, options, message",
    [
        ("", (), "holds no model"),
        ({"id": "M"}, (), "needs exactly one of"),
        ({"fault_tree": CONSTANT, "markov": {"group": GROUP}}, (), "has both"),
        ({"fault_tree": tree_of("1 FIT")}, (), "time"),
        ({"fault_tree": CONSTANT}, ("--time", "8760"), "no unit"),
        ({"markov": {"group": GROUP}}, ("--cut-sets",), "fault trees only"),
        ({"fault_tree": CONSTANT}, ("--open-psa", "new.xml"), "no JSON"),
        ({"open_psa": "gone.xml"}, (), 'no file "gone.xml"'),
        ({"fault_tree": CONSTANT, "uncertainty": {"rates": "gamma 2"}}, (), "no rate to draw"),
        ({"fault_tree": CONSTANT, "uncertainty": {"parameters": {"a.prob": "gamma 2"}}}, (), '"a.prob"'),
    ],
)
def test_what_cannot_be_solved_is_named(tmp_path, content, options, message):
    result = run("analyse", file_of(tmp_path, content), *options, "--json")
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr


def test_a_tree_is_written_as_open_psa_and_overwrites_nothing(tmp_path):
    file, out = file_of(tmp_path, {"fault_tree": CONSTANT}), tmp_path / "out.xml"
    assert [run("analyse", file, "--open-psa", out).exit_code for _ in range(2)] == [0, 2]
    assert analysed(out)["probability"] == pytest.approx(0.028)
    assert "17520 h" in run("analyse", file, "--open-psa", tmp_path / "2.xml", "--mission-time", "2 y").stdout


def test_scram_confirms_an_exported_sif(plant, tmp_path):
    modelled_pair(plant)
    plant.write()
    refused = plant.run("open-psa", "S")
    assert refused.exit_code == 2 and 'model "M"' in refused.stderr
    del plant["S"]["sensors"]["model"]
    expected = plant.sif().exact.pfd_avg
    assert "87600 h" in plant.run("open-psa", "S", "--out", tmp_path / "s.xml").stdout
    assert scram_pfd(program("scram"), tmp_path / "s.xml", hours=10 * YEAR) == pytest.approx(
        expected, rel=0.005
    )


def test_analysing_a_tree_imports_no_rule_and_no_document(tmp_path):
    arguments = ["analyse", str(file_of(tmp_path, XML, "tree.xml")), "--time", "1 y", "--json"]
    script = (
        f"import sys; from fsm.cli import main; main({arguments}, standalone_mode=False); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    heavy = ("scipy", "yaml", "fsm.documents", "fsm.verification.rules", "fsm.storage.reading.loader")
    assert [name for name in loaded.splitlines()[-1].split() if name.startswith(heavy)] == []
