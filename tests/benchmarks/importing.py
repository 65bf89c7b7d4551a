"""Importing 10,000 devices against reading the same cells with openpyxl, each as a new process."""

import random
import shutil
import subprocess
import sys

import openpyxl

from tests.benchmarks.measuring import FSM, cost, report

READ = """
import sys, openpyxl
book = openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True)
cells = [list(sheet.iter_rows(values_only=True)) for sheet in book]
"""


def run(scratch):
    rng, book = random.Random(4), openpyxl.Workbook()
    book.active.append(["Failure rates in FIT"])
    book.active.append(
        ["Model", "Variant", "Type", "λSD", "λSU", "λDD", "λDU", "SFF", "SC", "Useful lifetime"]
    )
    for number in range(10_000):
        rates = [rng.randint(1, 900) for _ in range(4)]
        book.active.append(
            [
                f"M-{number}",
                rng.choice(["MIN", "MAX"]),
                rng.choice("AB"),
                *rates,
                round(1 - rates[3] / sum(rates), 3),
                3,
                "12 y",
            ]
        )
    book.save(scratch / "maker.xlsx")
    reading, importing = cost([sys.executable, "-c", READ, scratch / "maker.xlsx"], 5), []
    for _ in range(5):
        shutil.rmtree(scratch / "project", ignore_errors=True)
        subprocess.run([*FSM, "init", scratch / "project"], check=True, capture_output=True)
        importing.append(
            cost(
                [*FSM, "import", "devices", scratch / "maker.xlsx", "--project", scratch / "project"], 1, (0,)
            )
        )
    print(f"  reading {reading}; importing {min(importing)}")
    report("importing over reading", min(importing).seconds / reading.seconds, at_most=3)
