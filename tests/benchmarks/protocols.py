"""`fsm due` with 20,000 and with 200,000 protocols in CSV, on one site of 200 SIFs."""

import csv
import random
from datetime import timedelta

import fsm
from tests.benchmarks.measuring import FSM, cost, report
from tests.benchmarks.site import write_site
from tests.support import TODAY


def run(scratch):
    rng, costs = random.Random(2), []
    site = write_site(scratch / "site", 200, with_protocols=False)
    instruments = list(fsm.load(site).instruments.values())
    for count in (20_000, 200_000):
        with (site / "protocols.csv").open("w", newline="") as stream:
            writer = csv.writer(stream)
            writer.writerow(["instrument", "test", "date", "result", "by", "witness"])
            for one in rng.choices(instruments, k=count):
                day = one.installed + timedelta(days=rng.randrange((TODAY - one.installed).days))
                writer.writerow([one.id, "proof", day, "pass", "Ann", "Bo"])
        costs.append([cost([*FSM, name, site, "--json", "--as-of", TODAY], 1) for name in ("due", "verify")])
    for name, small, large in zip(("due", "verify"), *costs, strict=True):
        print(f"  {name}: 20,000 protocols {small}; 200,000 protocols {large}")
        report("ten times the protocols, time", large.seconds / small.seconds, at_most=11)
        report("ten times the protocols, memory", large.megabytes / small.megabytes, at_most=11)
