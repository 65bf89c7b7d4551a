"""Seeded changes of the SIL sheets' yellow cells, held against `verify` of the same changes in the records.

Each variant is a SIF and a hazard with instruments of their own, so that one run of LibreOffice works out all of them.
`python -m tests.documents.what_ifs COUNT SEED` runs a long trial.
"""

import math
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

import openpyxl

from fsm.documents.workbook import sil_sheets
from tests.documents.test_workbook import cell_of_test, recalculated, result
from tests.support import Plant, device, instrument

RATES = {"lambda_sd": 2, "lambda_su": 3, "lambda_dd": 4, "lambda_du": 5}
TIMES = {"mttr": (6, "h", (4, 72, 300)), "mrt": (7, "h", (4, 72, 300)), "mission_time": (8, "y", (6, 15, 20))}
DETECTION = {"detected_by": "positioner", "acted_on_by": "logic_solver", "reference": "D-12"}


class Variant:
    """A random loop, and some changes that are made both on its sheet and in its records."""

    def __init__(self, plant, name, chance):
        self.plant, self.name, self.chance, self.changes = plant, name, chance, []
        self.groups, self.votes = [], []
        high = chance.random() < 0.25
        blocks = {
            "sensors": self._subsystem("PT", "transmitter", ("1oo1", "1oo1", "1oo2", "2oo3", "2oo2")),
            "logic": self._subsystem("PLC", chance.choice(("logic_solver", "relay")), ("1oo1",)),
            "final_elements": self._subsystem("XV", "valve", ("1oo1", "1oo2")),
        }
        plant.twin(
            "S",
            name,
            **blocks,
            mode="high" if high else "low",
            required_sil=chance.choice((1, 2, 2)),
            method=chance.choice(("iec61508",) * 5 + ("iec61508-ed1", "vdi2180", "exact")),
            architecture_route=chance.choice(("1H", "iec61511")),
            on_detected_fault=chance.choice(("alarm", "trip")),
        )
        needs = plant[name]["requirements"]
        needs["demand_rate"] = "5 /y" if high else "0.1 /y"
        for key, prefix in (("measurements", "PT"), ("outputs", "XV")):
            needs[key][0]["instruments"] = [
                tag for tags in self.groups for tag in tags if tag.startswith(prefix)
            ]
        cause = {"frequency": needs["demand_rate"], "layers": [{"sif": name}]}
        tolerable = chance.choice((2e-2, 8e-3) if high else (2e-3, 7e-4, 3e-4))
        plant.add("hazards", {"id": f"H {name}", "tolerable_frequency": f"{tolerable} /y", "causes": [cause]})

    def _subsystem(self, prefix, kind, votes):
        chance, vote = self.chance, self.chance.choice(votes)
        tags = [f"{prefix}{number}-{self.name}" for number in range(int(vote[-1]))]
        # A 2oo2 is two elements in series, and unlike channels have a row each.
        groups = [[tag] for tag in tags] if vote == "2oo2" or chance.random() < 0.25 else [tags]
        for number, group in enumerate(groups):
            du = chance.choice({"PT": (40, 120), "PLC": (5, 20), "XV": (200, 500)}[prefix]) + number
            self.plant.add(
                "devices", device(f"D {group[0]}", du, kind=kind, lambda_dd=f"{chance.choice((0, du))} FIT")
            )
            more = {"detection": DETECTION} if kind == "valve" and chance.random() < 0.3 else {}
            coverage = chance.choice(("90 %", "99 %"))
            self.plant.add(
                "instruments", *(instrument(tag, f"D {group[0]}", "1 y", coverage, **more) for tag in group)
            )
        self.groups += groups
        if vote == "1oo1":
            return tags[0]
        block = {"vote": vote, "beta": 0.05, "beta_d": 0.02, "channels": tags}
        self.votes += [] if vote == "2oo2" else [(self.name, prefix)]
        return block

    def change(self, sheet):
        for _ in range(self.chance.choice((1, 1, 2, 3))):
            tags = self.chance.choice(self.groups)
            kinds = (
                [self._rate] * 4 + [self._time, self._test, self._test] + ([self._beta] if self.votes else [])
            )
            self.changes.append(self.chance.choice(kinds)(sheet, tags))

    def _row(self, sheet, tags):
        return [row for row in sheet.iter_rows(max_col=9) if row[1].value == f"D {tags[0]}"][-1]

    def _rate(self, sheet, tags):
        key = self.chance.choice((*RATES, "lambda_dd", "lambda_dd", "lambda_du"))
        fit = round(10 ** self.chance.uniform(1, 3.4))
        self._row(sheet, tags)[RATES[key]].value = fit * 1e-9
        self.plant[f"D {tags[0]}"][key] = f"{fit} FIT"
        return tags[0], key, fit

    def _time(self, sheet, tags):
        key = self.chance.choice(list(TIMES))
        column, unit, values = TIMES[key]
        self._row(sheet, tags)[column].value = value = self.chance.choice(values)
        for tag in tags:
            self.plant[tag][key] = f"{value} {unit}"
        return tags[0], key, value

    def _test(self, sheet, tags):
        key, column, values = self.chance.choice(
            (("interval", 2, (3, 6, 18, 24, 48)), ("coverage", 3, (0.6, 0.8, 0.95)))
        )
        cell_of_test(sheet, tags[0], "proof", column).value = value = self.chance.choice(values)
        for tag in tags:
            self.plant[tag]["tests"][0][key] = f"{value} months" if key == "interval" else value
        return tags[0], key, value

    def _beta(self, sheet, tags):
        index, (key, column) = (
            self.chance.randrange(len(self.votes)),
            self.chance.choice((("beta", 2), ("beta_d", 3))),
        )
        first = next(row[0].row for row in sheet.iter_rows(max_col=1) if row[0].value == "Votes")
        sheet.cell(first + 2 + index, column + 1).value = value = self.chance.choice((0.01, 0.02, 0.1, 0.2))
        self.plant[self.name]["sensors" if self.votes[index][1] == "PT" else "final_elements"][key] = value
        return self.votes[index][1], key, value


def trial(folder, count, seed):
    """For each variant: whether the sheet "agrees", says "rebuild", or is "too kind" or "too strict"; and the facts."""
    folder.mkdir(exist_ok=True)
    plant, chance = Plant(folder / "plant"), random.Random(seed)
    variants = [Variant(plant, f"V{number}", chance) for number in range(count)]
    (folder / "sheets.xlsx").write_bytes(sil_sheets(plant.verify()))
    book = openpyxl.load_workbook(folder / "sheets.xlsx")
    for variant in variants:
        variant.change(book[variant.name])
    fresh, after = recalculated(book, folder), plant.verify()
    sifs, hazards = {sif.id: sif for sif in after.sifs}, {hazard.id: hazard for hazard in after.hazards}
    rows = list(fresh["Hazards"].iter_rows(max_col=9, values_only=True))
    outcomes = []
    for variant in variants:
        sheet, sif, hazard = fresh[variant.name], sifs[variant.name], hazards[f"H {variant.name}"]
        top = next(number for number, row in enumerate(rows) if row[0] == hazard.id)
        sums = next(row for row in rows[top:] if row[0] == "All causes")
        pairs = {
            "PFDavg": (result(sheet, "PFDavg"), sif.pfd_avg),
            "PFH": (result(sheet, "PFH (/h)"), sif.pfh),
            "SIL": (result(sheet, "Claimed SIL"), sif.claimed_sil),
            "verdict": (result(sheet, "Verdict"), sif.passed),
            "frequency": (sums[6], hazard.analysis.outcomes[0].frequency * 8760),
            "hazard": (rows[top][8], hazard.passed),
        }
        grades = {key: _grade(key, *pair) for key, pair in pairs.items()}
        grade = next(
            grade for grade in ("too kind", "too strict", "rebuild", "agrees") if grade in grades.values()
        )
        odd = {key: pairs[key] for key in pairs if grades[key] == grade != "agrees"}
        errors = [
            finding.rule for finding in (*sif.findings, *hazard.findings) if finding.severity == "error"
        ]
        outcomes.append((grade, (variant.name, sif.calculation.method, variant.changes, odd, errors)))
    return outcomes


def _grade(key, shown, right):
    if shown == "rebuild":
        return "rebuild"
    if isinstance(right, bool):
        shown = {"PASS": True, "what-if: target met": True, "what-if: tolerable": True}.get(shown, False)
    if math.isclose(shown, right, rel_tol=1e-9):
        return "agrees"
    return "too kind" if (shown > right) == (key in ("SIL", "verdict", "hazard")) else "too strict"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = trial(Path(scratch) / "trial", int(sys.argv[1]), int(sys.argv[2]))
    for grade, facts in found:
        if grade.startswith("too"):
            print(grade, *facts)
    print(dict(Counter(grade for grade, _ in found)))
