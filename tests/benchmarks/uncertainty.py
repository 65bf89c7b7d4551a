"""A million draws on the example's gas transmitter, against drawing the random numbers alone."""

import math
import time

import numpy as np

from fsm.storage.reading.model_files import read_models
from fsm.verification.models.studies import ALL, sample_of, study, uncertain_inputs
from tests.benchmarks.measuring import FSM, cost, report
from tests.support import EXAMPLE

DRAWS = 1_000_000


def processor_time(function):
    times = []
    for _ in range(3):
        start = time.process_time()
        function()
        times.append(time.process_time() - start)
    return min(times)


def run(scratch):
    file = scratch / "transmitter.yaml"
    text = (EXAMPLE / "models" / "gas-transmitter.yaml").read_text(encoding="utf-8")
    file.write_text(f"{text}  draws: {DRAWS}\n", encoding="utf-8")
    # First, while this one is small.
    whole = cost([*FSM, "analyse", file, "--json"], repeats=1, statuses=(0,))
    (record,) = read_models(file)
    inputs = uncertain_inputs(record)

    def numbers_alone():
        generator = np.random.default_rng(0)
        for one, law in inputs.items():
            if law.family == "uniform":
                generator.uniform(law.first, law.second, DRAWS)
            else:
                generator.lognormal(math.log(one.nominal), math.log(law.first) / 1.645, DRAWS)

    alone = processor_time(numbers_alone)
    ours = processor_time(lambda: study(ALL, "pfd_avg", sample_of(record, "pfd_avg")))
    print(f"  {len(inputs)} inputs: drawing {alone:.2f} s; drawing, solving and summing up {ours:.2f} s")
    print(f"  fsm analyse, with rates alone, weights alone and both: {whole}")
    report("times the cost of the random numbers", ours / alone, at_most=5)
    report("peak memory, MB", whole.megabytes, at_most=500)
