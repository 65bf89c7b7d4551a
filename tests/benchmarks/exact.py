"""The exact method against RePyability and scram, on the same loops of six components."""

import random
import shutil

import surpyval
from repyability import RepairableRBD

from fsm.calc import exact
from fsm.calc.blocks import elements
from tests.benchmarks.measuring import best_time, report
from tests.calc.random_loops import open_psa, scram_pfd
from tests.support import YEAR, chain, element, vote

LOOPS, YEARS = 20, 12


def six_components(rng):
    def new(tag):
        return element(tag, rng.uniform(1e-7, 2e-6), (rng.choice([0.5, 1, 2, 3, 4]), 1), mission=YEARS)

    return chain(vote(2, *map(new, ("a", "b", "c"))), new("logic"), vote(1, *map(new, ("x", "y"))))


def as_diagram(block):
    edges = [("in", tag) for tag in "abc"] + [(tag, "logic") for tag in "abc"]
    edges += [("logic", tag) for tag in "xy"] + [(tag, "out") for tag in "xy"]
    components = {
        one.tag: {
            "reliability": surpyval.Exponential.from_params([one.rates.du]),
            "repairability": "instant",
            "inspection": {"interval": one.tests[0].interval},
        }
        for one in elements(block)
    }
    return edges, components


def run(scratch):
    rng = random.Random(3)
    loops = [six_components(rng) for _ in range(LOOPS)]
    diagrams = list(map(as_diagram, loops))
    for number, block in enumerate(loops):
        (scratch / f"{number}.xml").write_text(open_psa(block))
    methods = {
        "fsm": lambda: [exact.figures(block, detected_faults_trip=True).pfd_avg for block in loops],
        "RePyability": lambda: [
            RepairableRBD(*diagram, k={"logic": 2}).mean_unavailability() for diagram in diagrams
        ],
        "scram": lambda: [
            scram_pfd(shutil.which("scram"), scratch / f"{n}.xml", hours=YEARS * YEAR) for n in range(LOOPS)
        ],
    }
    values = {name: method() for name, method in methods.items()}
    seconds = {
        name: best_time(method, 2 if name == "scram" else 9) / LOOPS for name, method in methods.items()
    }
    print("  per SIF: " + ", ".join(f"{name} {1000 * time:.2f} ms" for name, time in seconds.items()))
    for peer, factor in (("RePyability", 3), ("scram", 100)):
        report(f"times faster than {peer}", seconds[peer] / seconds["fsm"], at_least=factor)
        differences = (
            abs(ours / theirs - 1) for ours, theirs in zip(values["fsm"], values[peer], strict=True)
        )
        report(f"largest difference from {peer}, %", 100 * max(differences), at_most=0.5)
