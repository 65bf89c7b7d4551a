import json
import math
import subprocess
import sys

import pytest

import fsm
from fsm.storage.reading.loader import load_sources
from tests.support import TODAY, YEAR, device, pdf_text, run
from tests.verification.rule_cases.models import (
    drawing,
    modelled_device,
    modelled_pair,
    pair_as_net,
    pair_as_tree,
    tree_of,
    uncertain_valve,
)

GROUP = {
    "vote": "1oo2",
    "lambda_du": "100 FIT",
    "beta": "5 %",
    "mrt": "8 h",
    "tests": [{"interval": "1 y", "coverage": "99 %"}],
}
NET = {
    "places": {"up": 1, "down": 0, "clock": 1},
    "transitions": {
        "fail": {"rate": "1000 FIT", "take": "up", "give": "down"},
        "tick": {"delay": "1 y", "take": "clock", "give": "clock", "set": {"testing": "true"}},
        "find": {"delay": "0 h", "when": "testing", "take": "down", "give": "up", "priority": 1},
        "end": {"delay": "0 h", "when": "testing", "set": {"testing": "false"}},
    },
    "variables": {"testing": "false"},
    "failed": "down > 0",
    "histories": 20_000,
}
WITH_CONSTANT = {
    "gates": {"top": {"or": ["a", "b"]}},
    "events": {"a": {"probability": 1e-4}, "b": {"rate": "10 FIT"}},
}
NO_RESTART = {
    "states": {"ok": "working", "du": "failed", "off": "safe"},
    "rates": {"ok": {"du": "100 FIT", "off": "1 /y"}},
}
XML = """<opsa-mef><define-fault-tree name="t">
<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>
<define-basic-event name="a"><exponential><float value="6e-8"/><system-mission-time/></exponential></define-basic-event>
<define-basic-event name="b"><exponential><float value="4e-8"/><system-mission-time/></exponential></define-basic-event>
</define-fault-tree></opsa-mef>"""


def from_open_psa(plant, text=XML):
    modelled_device(plant, fault_tree=None, open_psa="models/tree.xml")
    (plant.write() / "models").mkdir(exist_ok=True)
    (plant.folder / "models" / "tree.xml").write_text(text)


def messages(plant, rule):
    return " ".join(one.message for one in plant.verify().findings if one.rule == rule)


def test_events_in_series_give_the_sum_of_their_rates(plant):
    plant["S"]["sensors"] = {"vote": "1oo2", "beta": "5 %", "channels": ["PT", plant.twin("PT", "PT2")]}
    plant.commission("2026-06-01")
    plain = plant.sif()
    modelled_device(plant)
    sif = plant.sif()
    assert sif.passed and sif.sil == plain.sil
    assert (sif.pfd_avg, sif.pfh) == pytest.approx((plain.pfd_avg, plain.pfh), rel=1e-6, abs=0)
    assert sif.achieved.figures.pfd_avg == pytest.approx(plain.achieved.figures.pfd_avg, rel=1e-6)


def test_a_device_that_wears_counts_with_its_highest_rate(plant):
    modelled_device(plant, tree_of("2000 FIT", "2000 FIT", gate="and"))
    down = -math.expm1(-2e-6 * 10 * YEAR)
    rate = plant.verify().case.loops.element("PT").rates.du
    assert rate == pytest.approx(2 * 2e-6 * down / (1 + down), rel=0.02)


@pytest.mark.parametrize(
    "model, reason",
    [
        ({"fault_tree": pair_as_tree()}, "tests of its own"),
        ({"mission_time": None}, "no mission_time"),
        ({"fault_tree": None, "petri_net": NET}, "simulated"),
        ({"fault_tree": tree_of("0.1 /h")}, "all but certain"),
        ({"fault_tree": WITH_CONSTANT}, "when new"),
        ({"fault_tree": tree_of("0 FIT")}, "never fails"),
        ({"fault_tree": None, "markov": NO_RESTART}, 'from state "off" on'),
    ],
)
def test_a_model_that_no_rate_describes_is_refused(plant, model, reason):
    modelled_device(plant, **model)
    assert reason in messages(plant, "model-gives-no-rate")
    assert (plant.sif().pfd_avg, plant.sif().passed) == (None, False)


@pytest.mark.parametrize("model", [{}, {"markov": {"group": GROUP}}])
@pytest.mark.parametrize("plc_mission", ["10 y", "20 y"])
def test_a_model_of_the_vote_gives_what_the_vote_gives(plant, model, plc_mission):
    modelled_pair(plant, **model)
    plant["VALVE"]["lambda_du"], plant["CPU"]["lambda_du"] = "1 FIT", "1 FIT"
    plant["PLC"]["mission_time"] = plc_mission
    results = plant.verify()
    del plant["S"]["sensors"]["model"]
    plain = plant.verify()
    sif = results.sifs[0]
    assert sif.passed and sif.sil == plain.sifs[0].sil
    for key in ("pfd_avg", "pfh"):
        assert getattr(sif.exact, key) == pytest.approx(getattr(plain.sifs[0].exact, key), rel=0.003, abs=0)
    assert sif.pfd_avg == pytest.approx(sif.exact.pfd_avg, rel=0.003)
    joint = [one.hazards[0].joint_frequency_per_year for one in (results, plain)]
    assert joint[0] == pytest.approx(joint[1], rel=0.003)


def test_two_layers_keep_the_shape_of_a_models_curve(plant):
    """Two saw teeth that are tested together give 4/3 of their product (Innal 3.2)."""
    plant.settings["defaults"]["mrt"] = "0 h"
    plant["VALVE"]["lambda_du"] = plant["CPU"]["lambda_du"] = "0 FIT"
    plant["PT"]["tests"][0]["coverage"] = "100 %"
    plant.add("devices", device("RV", 400, kind="relief_valve"))
    plant.cause["layers"].append({"instrument": plant.twin("PT", "PSV")})
    plant["PSV"]["device"] = "RV"
    plant["S"]["sensors"] = {"vote": "1oo1", "channels": ["PT"], "model": "M"}
    tree = tree_of("400 FIT", tests=[{"interval": "1 y", "coverage": 1}], mrt="0 h")
    plant.add("models", {"id": "M", "mission_time": "10 y", "fault_tree": tree})
    hazard = plant.verify().hazards[0]
    assert hazard.joint_frequency_per_year == pytest.approx(0.1 * (4e-7 * YEAR) ** 2 / 3, rel=0.005)


def test_a_simulation_counts_with_the_upper_end_of_its_interval(plant):
    modelled_pair(plant, petri_net=NET, test_intervals="1 y")
    results = plant.verify()
    outcome = results.models[0].outcome
    counted = results.sifs[0].calculation.contributions[0].figures.pfd_avg
    assert outcome.pfd_avg < counted == pytest.approx(outcome.pfd_avg_interval[1], rel=1e-6)
    assert counted == pytest.approx(1e-6 * YEAR / 2, rel=0.15)


def as_group(plant, **changes):
    plant["M"].update(fault_tree=None, markov={"group": GROUP | changes})


def as_net(plant, **transitions):
    net = NET | {"transitions": NET["transitions"] | transitions}
    plant["M"].update(fault_tree=None, petri_net=net, test_intervals="1 y")


def deeper_test_on_one_channel(plant):
    tests = [{"interval": "1 y", "coverage": "99 %"}, {"interval": "2 y", "coverage": "100 %"}]
    as_group(plant, tests=tests)
    plant["PT"]["tests"] = [test | {"name": test["interval"]} for test in tests]


def nested(plant):
    outer = [plant["S"]["sensors"], plant.twin("PT", "PT3")]
    plant["S"]["sensors"] = {"vote": "1oo2", "beta": "5 %", "channels": outer}


@pytest.mark.parametrize(
    "change, reason",
    [
        (nested, "inside another vote"),
        (lambda p: p["S"].update(logic=["PLC", "PT"]), "also stands outside"),
        (lambda p: p.cause["layers"].append({"instrument": "PT2"}), "another layer of H"),
        (lambda p: p.cause["layers"].append({"sif": p.twin("S", "S2", sensors="PT")}), "another layer of H"),
        (lambda p: p["PT2"].update(mission_time="12 y"), "mission time"),
        (lambda p: p["PT2"]["tests"][0].update(interval="2 y"), "PT2 has none of the tests"),
        (lambda p: p["PT2"]["tests"][0].update(coverage="90 %"), "PT2 has none of the tests"),
        (lambda p: p["PT2"]["tests"][0].update(bypass="4 h"), "bypassed"),
        (lambda p: p["M"].update(fault_tree=pair_as_tree(offset="6 months")), "first after 6 months"),
        (lambda p: as_group(p, vote="1oo3"), "is of a 1oo3"),
        (lambda p: as_group(p, on_detected_fault="trip"), "only gives an alarm"),
        (lambda p: as_group(p, demands={"rate": "1 /y", "duration": "1 h"}), "process demands"),
        (lambda p: (p["M"].update(fault_tree=WITH_CONSTANT), p["S"].update(mode="high")), "when new"),
        (lambda p: p["M"].update(fault_tree=None, petri_net=NET), "no test_intervals"),
        (lambda p: as_net(p, trip={"rate": "1 /y", "take": "up"}), "could not be solved"),
        (
            lambda p: as_net(p, fail=NET["transitions"]["fail"] | {"rate": "1e-6 FIT"}),
            "spent any time failed",
        ),
        (lambda p: p["M"].update(fault_tree=None, markov=NO_RESTART, test_intervals="1 y"), '"off" on'),
        (deeper_test_on_one_channel, "that of PT2 has none"),
    ],
)
def test_a_model_that_does_not_fit_its_block_is_refused(plant, change, reason):
    modelled_pair(plant)
    change(plant)
    assert reason in messages(plant, "model-does-not-fit")
    assert (plant.sif().pfd_avg, plant.sif().passed) == (None, False)


@pytest.mark.parametrize(
    "clock, offset, is_stray",
    [("1 y", None, False), ("2 y", None, False), ("6 months", None, True), ("6 months", "6 months", False)],
)
def test_a_nets_clock_is_held_against_the_real_tests(plant, clock, offset, is_stray):
    pair_as_net(plant, clock)
    if offset:
        plant["PT2"]["tests"].append(plant["PT2"]["tests"][0] | {"name": "between", "offset": offset})
    assert plant.sif().pfd_avg and ("model-clock-is-no-test" in plant.rules()) == is_stray


def test_a_modelled_block_has_an_achieved_sil_and_no_deferral(plant):
    modelled_pair(plant)
    plant.commission("2026-06-01")
    results = plant.verify()
    latest = {
        item.record: str(item.latest_date) for item in results.due_list if item.due and item.latest_date
    }
    assert results.sifs[0].achieved_sil == 2 and latest["PT"] == "2027-06-01" < latest["XV"]


def test_the_other_commands_take_a_modelled_block(plant, without_pdf):
    modelled_pair(plant)
    plant["S"]["required_sil"] = 3
    plant.build()
    assert "The model M stands in" in plant.run("explain", "S").stdout
    assert "1oo3" not in plant.run("optimise", "S").stdout


def test_an_unknown_model_stops_the_load(plant):
    modelled_device(plant, id="MODEL-1")
    plant["TX"]["failure_model"] = "MODEL-2"
    with pytest.raises(fsm.InputError, match=r'no model "MODEL-2"\. Did you mean "MODEL-1"'):
        plant.verify()


def test_an_open_psa_file_is_a_record_file(plant, tmp_path):
    expected = plant.sif().pfd_avg
    from_open_psa(plant)
    results = plant.verify()
    assert results.findings == () and results.sifs[0].pfd_avg == pytest.approx(expected, rel=1e-6)
    assert load_sources(results.project.sources).models == results.project.models

    assert run("export", plant.folder, "--out", tmp_path / "copy").exit_code == 0
    assert fsm.load(tmp_path / "copy").models == results.project.models

    (plant.folder / "models" / "spare.xml").write_text(XML)
    assert plant.rules() == {"file-not-read"}
    (plant.folder / "models" / "tree.xml").unlink()
    with pytest.raises(fsm.InputError, match=r'no file "models/tree\.xml"'):
        plant.verify()


def test_distributions_and_a_votes_model_survive_excel(plant, tmp_path):
    modelled_pair(plant)
    plant["S"]["sensors"]["beta_uncertainty"] = "uniform 2 % to 10 %"
    plant["VALVE"]["uncertainty"] = {"lambda_du": "log-normal, EF 3"}
    plant["XV"]["tests"][0]["coverage_uncertainty"] = "uniform 0.9 to 1"
    assert run("export", plant.write(), "--out", tmp_path / "copy").exit_code == 0
    assert fsm.verify(tmp_path / "copy", as_of=TODAY).to_json()["sifs"] == plant.verify().to_json()["sifs"]


def changes(plant):
    found = json.loads(plant.run("diff", "A", "--json").stdout)["changes"]
    return [(one["record"], one["field"], one["sifs"], one["design"]) for one in found]


def test_a_change_in_an_open_psa_file_is_a_design_change(plant):
    from_open_psa(plant)
    plant.freeze()
    before = plant.verify().case.change_control.design_fingerprint
    (plant.folder / "models" / "tree.xml").write_text(XML.replace("6e-8", "7e-8"))
    assert changes(plant) == [("M", "fault_tree.events.a.rate", ["S"], True)]
    assert plant.verify().case.change_control.design_fingerprint != before


def test_the_order_of_states_is_a_design_change(plant):
    chain = {"states": {"a": "working", "b": "working", "c": "failed"}, "rates": {"b": {"c": "100 FIT"}}}
    modelled_pair(plant, markov=chain, test_intervals="1 y")
    plant.freeze()
    chain["states"] = {"b": "working", "a": "working", "c": "failed"}
    plant.write()
    assert changes(plant) == [("M", f"markov.initial.{state}", ["S"], True) for state in "ab"]


def test_the_order_of_transitions_is_a_design_change(plant):
    modelled_pair(plant, petri_net=NET, test_intervals="1 y")
    plant.freeze()
    plant["M"]["petri_net"] = NET | {"transitions": dict(reversed(NET["transitions"].items()))}
    plant.write()
    assert changes(plant) == [("M", "petri_net.order", ["S"], True)]


def test_the_dossier_prints_each_model_and_audits_from_itself(plant, tmp_path, needs_pdf):
    from_open_psa(plant)
    plant["M"]["uncertainty"] = {"rates": "lognormal 3", "draws": 1000}
    plant.add(
        "models", {"id": "CHAIN", "title": "<b>x</b>", "mission_time": "10 y", "markov": {"group": GROUP}}
    )
    plant.add("models", {"id": "NET", "mission_time": "2 y", "petri_net": NET})
    plant.build(tmp_path / "out")
    text = pdf_text(tmp_path / "out" / "verification.pdf")
    assert all(
        word in text for word in ("Model CHAIN", "<b>x</b>", "Model NET", "Minimal cut sets", "1,000 draws")
    )
    page = (tmp_path / "out" / "pages" / "model-CHAIN.html").read_text(encoding="utf-8")
    assert page.count("<svg") >= 2 and "<b>x" not in page
    alone = (tmp_path / "out" / "dossier.pdf").rename(tmp_path / "dossier.pdf")
    result = run("audit", alone)
    assert result.exit_code == 0, result.output


def test_a_project_without_models_imports_no_solver(plant):
    script = f"import sys, fsm; fsm.verify({str(plant.write())!r}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    heavy = ("scipy", "oxidd", "relibmss", "numpy.random", "fsm.calc.models.", "fsm.verification.models")
    assert [name for name in loaded.split() if name.startswith(heavy)] == []


UNSOLVABLE = {"states": {"ok": "working", "du": "failed"}, "rates": {"ok": {"du": "2 * missing"}}}


@pytest.mark.parametrize(
    "change, consequence, cause",
    [
        (lambda p: modelled_pair(p, markov=UNSOLVABLE), "model-does-not-fit", "model-not-solved"),
        (lambda p: drawing(p, "e2.rate"), "uncertainty-not-calculated", "model-not-solved"),
        (lambda p: uncertain_valve(p, "2500 FIT"), "confidence-too-low", "sil-not-met"),
    ],
)
def test_a_finding_is_folded_under_its_cause(plant, change, consequence, cause):
    change(plant)
    (finding,) = (finding for finding in plant.verify().findings if finding.rule == consequence)
    assert finding.follows_from.rule == cause
