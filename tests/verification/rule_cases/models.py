"""The cases of the rules on models and uncertainty, and the modelled plants that other tests share."""

from tests.verification.rule_cases import Pair


def tree_of(*rates, gate="or", **law):
    events = {f"e{number}": {"rate": rate, **law} for number, rate in enumerate(rates)}
    return {"gates": {"top": {gate: list(events)}}, "events": events}


def modelled_device(plant, tree=None, **more):
    """TX takes its λDU from the model M."""
    del plant["TX"]["lambda_du"]
    plant["TX"]["failure_model"] = "M"
    tree = tree or tree_of("60 FIT", "40 FIT")
    plant.add("models", {"id": "M", "mission_time": "10 y", "fault_tree": tree} | more)


def pair_as_tree(*, beta="5 %", **test):
    tests = [{"interval": "1 y", "coverage": "99 %"} | test]
    tree = tree_of("100 FIT", "100 FIT", gate="and", tests=tests, mrt="8 h")
    return tree | {"common_causes": {"both": {"members": ["e0", "e1"], "beta": beta}}}


def modelled_pair(plant, **model):
    """The sensors are a 1oo2 whose figures come from the model M; by default a tree that says the same."""
    channels = ["PT", plant.twin("PT", "PT2")]
    plant["S"]["sensors"] = {"vote": "1oo2", "beta": "5 %", "channels": channels, "model": "M"}
    is_given = model.keys() & {"fault_tree", "markov", "petri_net", "open_psa"}
    plant.add(
        "models",
        {"id": "M", "mission_time": "10 y"} | ({} if is_given else {"fault_tree": pair_as_tree()}) | model,
    )


def pair_as_net(plant, clock):
    transitions = {
        "both fail": {"rate": "200 FIT", "set": {"lost": "true"}},
        "test": {"delay": clock, "set": {"lost": "false"}},
    }
    net = {"places": {}, "variables": {"lost": "false"}, "failed": "lost", "histories": 5000}
    modelled_pair(plant, petri_net=net | {"transitions": transitions}, test_intervals="1 y")


def on_route_2h(plant, distribution):
    plant["S"]["subsystem_routes"] = {"final_elements": "2H"}
    plant["VALVE"]["field_experience"] = {"operating_hours": 30_000_000, "reference": "Field report FR-7"}
    if distribution:
        plant["VALVE"]["uncertainty"] = {"lambda_du": distribution}


def uncertain_valve(plant, rate):
    on_route_2h(plant, "lognormal 5")
    plant["VALVE"]["lambda_du"] = rate


def drawing(plant, parameter):
    modelled_device(plant, uncertainty={"parameters": {parameter: "lognormal 3"}, "draws": 1000})


def pair_without_its_model(plant):
    modelled_pair(plant)
    del plant["S"]["sensors"]["model"]


CASES = {
    "model-not-solved": Pair(
        near_miss=lambda p: drawing(p, "e2.rate"), sound=lambda p: drawing(p, "e1.rate")
    ),
    "model-gives-no-rate": Pair(
        near_miss=lambda p: modelled_device(p, test_intervals="10 y"), sound=modelled_device
    ),
    "model-mission-too-short": Pair(
        near_miss=lambda p: modelled_device(p, mission_time="87599 h"),
        sound=lambda p: modelled_device(p, mission_time="87600 h"),
    ),
    "model-does-not-fit": Pair(
        near_miss=lambda p: modelled_pair(p, fault_tree=pair_as_tree(coverage="99.1 %")),
        sound=lambda p: modelled_pair(p, fault_tree=pair_as_tree(coverage="99 %")),
    ),
    "model-stands-in": Pair(near_miss=modelled_pair, sound=pair_without_its_model),
    # The common cause is nearly all of the vote's PFD, so half of its β of 5 % is about the limit.
    "model-far-below-vote": Pair(
        near_miss=lambda p: modelled_pair(p, fault_tree=pair_as_tree(beta="2.3 %")),
        sound=lambda p: modelled_pair(p, fault_tree=pair_as_tree(beta="2.7 %")),
    ),
    "model-clock-is-no-test": Pair(
        near_miss=lambda p: pair_as_net(p, "11 months"), sound=lambda p: pair_as_net(p, "12 months")
    ),
    "uncertainty-not-calculated": Pair(
        near_miss=lambda p: drawing(p, "e2.rate"), sound=lambda p: drawing(p, "e1.rate")
    ),
    "confidence-too-low": Pair(
        near_miss=lambda p: uncertain_valve(p, "920 FIT"), sound=lambda p: uncertain_valve(p, "880 FIT")
    ),
    "confidence-not-shown": Pair(
        near_miss=lambda p: on_route_2h(p, None), sound=lambda p: on_route_2h(p, "lognormal 1.1")
    ),
}
