"""A cold `fsm verify` against merely parsing the same YAML, and against a site ten times as large."""

import sys
from statistics import median_low

from tests.benchmarks.measuring import FSM, cost, report
from tests.benchmarks.site import write_site
from tests.support import TODAY

PARSE = """
import pathlib, sys, yaml
kept = [yaml.load(path.read_bytes(), yaml.CSafeLoader) for path in pathlib.Path(sys.argv[1]).rglob("*.yaml")]
"""


def run(scratch):
    site, large = write_site(scratch / "site", 1000), write_site(scratch / "large", 10_000)
    parse = [sys.executable, "-c", PARSE, site]
    verify, verify_large = ([*FSM, "verify", folder, "--json", "--as-of", TODAY] for folder in (site, large))
    # In turns, since a machine's speed drifts. A long run cannot be lucky as a short one can, so medians count.
    turns = [(cost(parse, 1), cost(verify, 1)) for _ in range(3)]
    large_runs = []
    for _ in range(3):
        large_runs.append(cost(verify_large, 1))
        turns += [(cost(parse, 1), cost(verify, 1)) for _ in range(4)]
    parsing, verifying, tenfold = map(median_low, (*zip(*turns, strict=True), large_runs))
    print(f"  parsing {parsing}; verifying 1,000 SIFs {verifying}; 10,000 SIFs {tenfold}")
    report("verifying over parsing", verifying.seconds / parsing.seconds, at_most=2.5)
    report("memory, MB", verifying.megabytes, at_most=1000)
    report("ten times the site, time", tenfold.seconds / verifying.seconds, at_most=11)
    report("ten times the site, memory", tenfold.megabytes / verifying.megabytes, at_most=11)
