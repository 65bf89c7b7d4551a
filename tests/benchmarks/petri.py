"""1,000,000 histories of Innal's 1oo2 in batches, against a plain Python event loop on the same net."""

import statistics
import time

from fsm.verification.models import petri
from tests.benchmarks.measuring import report
from tests.models import plain_petri
from tests.models.graph_samples import MISSION, innal_net

PLAIN_HISTORIES = 100_000  # its cost for each history is constant, so a tenth is run and scaled up


def processor_time(function):
    start = time.process_time()
    result = function()
    return time.process_time() - start, result


def run(scratch):
    record = innal_net()
    runs = [processor_time(lambda: petri.solve(record, mission_time=MISSION).outcome) for _ in range(3)]
    batched, outcome = min(runs, key=lambda one: one[0])
    net = plain_petri.innal_1oo2(du=1e-6, dd=1.5e-6, beta=0.1, beta_d=0.05)
    seconds, (_, frequencies) = processor_time(
        lambda: plain_petri.simulate(*net, mission=MISSION, histories=PLAIN_HISTORIES, seed=1)
    )
    plain = seconds * record.histories / PLAIN_HISTORIES
    error = 1.96 * statistics.stdev(frequencies) / PLAIN_HISTORIES**0.5
    low, high = outcome.pfh_interval
    print(f"  {record.histories:,} histories: {batched:.2f} s of CPU in batches, PFH {low:.3g} to {high:.3g}")
    print(
        f"  plain loop: {plain:.0f} s, scaled from {PLAIN_HISTORIES:,} histories, "
        f"PFH {statistics.fmean(frequencies):.3g} ± {error:.2g}"
    )
    report("times faster than the plain loop", plain / batched, at_least=20)
