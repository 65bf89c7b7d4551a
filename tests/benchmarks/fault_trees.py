"""Fault trees against published results and scram: python -m tests.benchmarks.fault_trees [FOLDER].

FOLDER holds Open-PSA files and a results.csv with tree, top_probability and mcs_count, as for the Aralia
trees. Without it, only the draws are measured. Times are processor times.
"""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import numpy as np

from fsm.verification.models.fault_tree import evaluate_draws, parameters
from tests.benchmarks.measuring import FSM, report
from tests.models.trees import transmitter

DRAWS, YEAR = 1_000_000, 8760.0
SIGMA = math.log(5) / 1.645  # an error factor of 5
RANGES = {0.1: (0.0, 0.2), 0.5: (0.2, 0.8), 0.9: (0.8, 1.0)}  # Brissaud et al. 2009, Table 4


def process(command):
    """Its output, its processor time in seconds and its peak memory in MB."""
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(list(map(str, command)), stdout=output)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        assert child.returncode == 0, command
        output.seek(0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return output.read(), usage.ru_utime + usage.ru_stime, megabytes


def trees(folder):
    with (folder / "results.csv").open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    ours = theirs = wrong = 0
    for row in rows:
        path = folder / f"{row['tree']}.xml"
        output, seconds, _ = process([*FSM, "analyse", path, "--cut-sets", "--json"])
        _, scram, _ = process(["scram", "--bdd", "--probability", "true", path, "-o", os.devnull])
        result = json.loads(output)
        found = f"{result['probability']:.5E}", str(result["cut_sets"])
        agrees = found == (row["top_probability"], row["mcs_count"])
        verdict = "as published" if agrees else f"PUBLISHED {row['top_probability']} {row['mcs_count']}"
        print(f"  {row['tree']:9} {found[0]} {found[1]:>8} {verdict}; {seconds:.2f} s, scram {scram:.2f} s")
        ours, theirs, wrong = ours + seconds, theirs + scram, wrong + (not agrees)
    report("trees that differ from the published results", wrong, at_most=0)
    report(f"time against scram's ({ours:.1f} s, {theirs:.1f} s)", ours / theirs, at_most=3)


def time_draws():
    """Prints the quickest of five times, for drawing the numbers and for evaluating them."""
    record, rng, times = transmitter(), np.random.default_rng(1), []
    for _ in range(5):
        start = time.process_time()
        values = {
            one.name: rng.lognormal(math.log(one.nominal) - SIGMA**2 / 2, SIGMA, DRAWS)
            if one.kind == "rate"
            else rng.uniform(*RANGES[one.nominal], DRAWS)
            for one in parameters(record)
        }
        drawn = time.process_time()
        evaluate_draws(record, values, mission_time=YEAR)
        times.append((drawn - start, time.process_time() - drawn))
        del values
    print(*np.min(times, axis=0))


def run(_scratch=None):
    script = "from tests.benchmarks.fault_trees import time_draws; time_draws()"
    output, _, megabytes = process([sys.executable, "-c", script])
    drawing, evaluating = map(float, output.split())
    what = f"{DRAWS:,} draws, drawing and evaluating against drawing alone ({drawing:.2f} s)"
    report(what, (drawing + evaluating) / drawing, at_most=5)
    report("peak memory, MB", megabytes, at_most=500)


@click.command()
@click.argument("folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder):
    run()
    if folder:
        trees(folder)


if __name__ == "__main__":
    main()
