"""Fault trees for tests and benchmarks, and two other ways to solve one: a truth table and scram."""

import itertools
import math
import subprocess
from xml.etree import ElementTree

from fsm.records.models.fault_tree import FaultTree

WEIGHTS = {"low": 0.1, "medium": 0.5, "high": 0.9}  # Brissaud et al. 2009, Table 4
RATES = (4e-7, 1e-7, 4e-7, 1e-6, 3e-6, 5e-7, 1.5e-7, 5e-7, 5e-7)  # their Table 5


def tree(gates, events, **more):
    """An event may be a bare probability."""
    events = {name: one if isinstance(one, dict) else {"probability": one} for name, one in events.items()}
    return FaultTree.model_validate({"gates": gates, "events": events, **more})


def single(event):
    return tree({"top": {"or": ["A"]}}, {"A": event})


def hidden(rate, interval="1 y", coverage=1, mrt="0 h", **test):
    return {"rate": f"{rate} /h", "tests": [{"interval": interval, "coverage": coverage, **test}], "mrt": mrt}


def transmitter():
    """Brissaud's rates and weights in three steps, as the paper describes. The structure is our own."""
    weights = {
        "measure": {"obtain": "high", "process": "high"},
        "obtain": {"working": "high", "reference": "medium", "optics": "high", "temperature": "low"},
        "process": {"processor": "high", "adjust": "medium"},
        "adjust": {"temperature": "high", "processor": "medium", "reference": "low"},
        "working": {"D1": "high", "D2": "medium"},
        "reference": {"D3": "high", "D2": "medium"},
        "optics": {"D4": "medium", "D5": "low"},
        "temperature": {"sensors": "high", "D7": "high"},
    }
    gates = {name: {"continuous": inputs} for name, inputs in weights.items()}
    gates |= {"sensors": {"and": ["D6", "D8"]}, "processor": {"or": ["D9"]}}
    events = {f"D{number}": {"rate": f"{rate} /h"} for number, rate in enumerate(RATES, 1)}
    return tree(gates, events, weights=WEIGHTS)


def random_tree(rng, kinds):
    """Up to eight constant events, which gates share freely."""
    events = {f"e{n}": round(rng.uniform(0.05, 0.7), 3) for n in range(rng.randint(3, 8))}
    gates, unused = {}, list(events)
    while unused != list(gates)[-1:]:
        kind, names = rng.choice(kinds), [*events, *gates]
        count = {"not": 1, "xor": 2}.get(kind) or rng.randint(2, min(4, len(names)))
        inputs = rng.sample(unused, min(len(unused), rng.randint(1, count)))
        inputs += rng.sample([name for name in names if name not in inputs], count - len(inputs))
        gate = {kind: inputs[0] if kind == "not" else inputs}
        if kind == "at_least":
            gate = {kind: rng.randint(1, count), "of": inputs}
        name = f"g{len(gates)}"
        gates[name] = gate
        unused = [*(one for one in unused if one not in inputs), name]
    return tree(gates, events)


def failing_states(record):
    """Every set of events with which the top event occurs."""
    for states in itertools.product((False, True), repeat=len(record.events)):
        known = dict(zip(record.events, states, strict=True))
        for name, gate in record.gates.items():
            count = sum(known[one] for one in gate.inputs)
            needed = {"and": len(gate.inputs), "or": 1, "at_least": gate.at_least}.get(gate.kind)
            known[name] = count >= needed if needed else count == (gate.kind == "xor")
        if known[record.top_gate]:
            yield frozenset(name for name in record.events if known[name])


def chance(states, probabilities):
    return sum(
        math.prod(p if name in state else 1 - p for name, p in probabilities.items()) for state in states
    )


def scram_report(scram, path, *options):
    command = [scram, "--bdd", "--probability", "true", *map(str, options), path]
    done = subprocess.run(command, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()
    return ElementTree.fromstring(done.stdout)
