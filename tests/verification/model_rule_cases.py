"""For each rule on models and uncertainty, a change to the clean plant that must bring it about."""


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
    plant["VALVE"]["field_data"] = "Ten years on three sites."
    if distribution:
        plant["VALVE"]["uncertainty"] = {"lambda_du": distribution}


def likely_to_miss(plant):
    on_route_2h(plant, "lognormal 5")
    plant["VALVE"].update({"lambda_du": "1500 FIT"})


MISSPELT = {"parameters": {"e9.rate": "lognormal 3"}}

CASES = {
    "model-not-solved": lambda p: modelled_device(p, uncertainty=MISSPELT),
    "model-gives-no-rate": lambda p: modelled_device(p, pair_as_tree()),
    "model-mission-too-short": lambda p: modelled_device(p, mission_time="1 y"),
    "model-does-not-fit": lambda p: modelled_pair(p, fault_tree=pair_as_tree(interval="6 months")),
    "model-stands-in": modelled_pair,
    "model-far-below-vote": lambda p: modelled_pair(p, fault_tree=pair_as_tree(beta="0 %")),
    "model-clock-is-no-test": lambda p: pair_as_net(p, "8 months"),
    "uncertainty-not-calculated": lambda p: modelled_device(p, uncertainty=MISSPELT),
    "confidence-too-low": likely_to_miss,
    "confidence-not-shown": lambda p: on_route_2h(p, None),
}
