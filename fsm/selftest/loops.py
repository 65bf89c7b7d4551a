"""Published SIFs and hazards.

In the tables beside this file, rates are per hour, times are hours, MRT equals MTTR and T2 is the mission time.
On Dolan's slides 14 and 21, β already holds the 2oo3 factor of 1.5; his MRT and T2 are inferred.
"""

import csv
from collections.abc import Iterator, Mapping
from datetime import date
from importlib.resources import files
from typing import Any

from fsm.selftest.comparison import Comparison
from fsm.storage.reading.loader import load_sources
from fsm.storage.yaml.writer import yaml_text
from fsm.text.message import Message
from fsm.verification.results import Results, SifResult
from fsm.verification.verdicts import verify

ANY_DAY = date(2026, 1, 1)
# DC and β, with the PFH by the formula of edition 1 and by the authors' Markov model.
INNAL_TABLE_4 = (
    (0, 10, "2.9E-07", "2.93E-07"),
    (0, 20, "5.4E-07", "5.33E-07"),
    (60, 10, "1.9E-07", "1.93E-07"),
    (60, 20, "3.7E-07", "3.65E-07"),
    (90, 10, "1.4E-07", "1.42E-07"),
    (90, 20, "2.8E-07", "2.79E-07"),
)


class _Records:
    """A project in the making."""

    def __init__(self, method: str) -> None:
        self._kinds: dict[str, list[dict[str, Any]]] = {
            "project": [{"format": 1, "name": "Self-test", "method": method}],
            **{kind: [] for kind in ("devices", "instruments", "sifs", "hazards")},
        }

    def instrument(
        self,
        interval: str = "1 y",
        coverage: str = "100 %",
        repair: str = "0 h",
        mission: str = "10 y",
        **device: object,
    ) -> str:
        tag = f"T{len(self._kinds['devices'])}"
        self._kinds["devices"].append({"id": tag, "systematic_capability": 3, **device})
        test = {"interval": interval, "coverage": coverage}
        times = {"mission_time": mission, "mttr": repair, "mrt": repair}
        self._kinds["instruments"].append({"id": tag, "device": tag, "tests": [test], **times})
        return tag

    def vote(self, name: str, betas: tuple[object, object], *parts: Mapping[str, Any]) -> object:
        """A vote of like channels, each a chain of the parts."""
        channels = [[self.instrument(**part) for part in parts] for _ in range(int(name[3]))]
        vote = {"vote": name, "beta": betas[0], "beta_d": betas[1], "channels": channels}
        return channels[0] if name == "1oo1" else vote

    def verify(self, hazard: dict[str, Any] | None = None, **subsystems: object) -> Results:
        sifs = [{"id": "S", "mode": "low", "required_sil": 1, **subsystems}]
        kinds = self._kinds | {"sifs": sifs, "hazards": [{"id": "H", **hazard}] if hazard else []}
        sources = {f"{kind}.yaml": yaml_text(records).encode() for kind, records in kinds.items()}
        return verify(load_sources(sources), as_of=ANY_DAY)

    def sif(self, **subsystems: object) -> SifResult:
        return self.verify(None, **subsystems).sifs[0]


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader(files(__package__).joinpath(name).read_text("utf-8").splitlines()))


def _published_sif(rows: list[dict[str, str]]) -> SifResult:
    records = _Records("iec61508")
    blocks = [
        records.vote(
            row["architecture"],
            (float(row["beta"] or 0), float(row["beta_D"] or 0)),
            {
                "interval": f"{row['T1']} h",
                "repair": f"{row['MTTR']} h",
                "mission": f"{row['T2'] or 87600} h",
                "coverage": f"{100 * float(row['PTC']):g} %",
                "lambda_du": f"{float(row['lambda_DU']):e} /h",
                "lambda_dd": f"{float(row['lambda_DD']):e} /h",
            },
        )
        for row in rows
    ]
    return records.sif(sensors=blocks)


def annex_b() -> Iterator[Comparison]:
    for row in _rows("annex_b.csv"):
        rate, coverage = float(row["lambda_D"]), float(row["DC"])
        sif = _published_sif(
            [row | {"lambda_DU": str(rate * (1 - coverage)), "lambda_DD": str(rate * coverage)}]
        )
        details = [f"λD {rate:.1E}", f"DC {coverage:g}", f"T1 {row['T1']} h"]
        details += [f"β {row['beta']}"] if row["beta"] else []
        details += [f"PTC {row['PTC']}"] if row["T2"] else []
        yield Comparison(
            Message(
                "IEC 61508-6:2010 table {table}, as transcribed in Myrkh/PRISM_SIL_ENGINE", table=row["table"]
            ),
            Message(
                "{figure} of {vote}, {inputs}",
                figure=row["quantity"],
                vote=row["architecture"],
                inputs=", ".join(details),
            ),
            row["value"],
            sif.pfh if row["quantity"] == "PFH" else sif.pfd_avg,
        )


def five_part_sif() -> Iterator[Comparison]:
    table = _rows("five_part_sif.csv")
    for slide in dict.fromkeys(row["slide"] for row in table):
        *parts, total = (row for row in table if row["slide"] == slide)
        for row, block in (*((one, [one]) for one in parts), (total, parts)):
            yield Comparison(
                Message("Dolan, 61508 Association, 2024, as transcribed in derrynknife/RePyability"),
                Message("PFDavg on slide {slide}, {element}", slide=slide, element=row["element"]),
                row["PFDavg"].upper(),
                _published_sif(block).pfd_avg,
                share=0.005,
            )


def endress_hauser() -> Iterator[Comparison]:
    def part(fit: float, years: int, sil: int) -> dict[str, object]:
        return {"lambda_du": f"{fit} FIT", "interval": f"{years} y", "hardware_sil": sil}

    source = Message("Endress+Hauser, Functional Safety in practice, by vdi2180")
    for section, sensors, actuators, published, share, sil in (
        ("4.3.1", "1oo1", "1oo1", "1.5E-03", None, "2"),
        ("4.3.2.1", "1oo2", "1oo1", "8.3E-04", 0.02, "2"),
        ("4.3.2.2", "2oo3", "1oo2", "1.9E-04", None, "3"),
    ):
        records, field, logic = _Records("vdi2180"), (0.05, 0.05), (0.02, 0.02)
        sif = records.sif(
            sensors=records.vote(sensors, field, part(65, 1, 2), part(63, 1, 2)),
            logic=[
                records.vote(sensors, logic, part(3.2, 10, 3)),
                records.vote("1oo1", logic, part(3.0, 10, 3)),
                records.vote(actuators, logic, part(2.8, 10, 3)),
            ],
            final_elements=records.vote(actuators, field, part(66, 1, 2), part(60, 1, 2)),
        )
        yield Comparison(
            source, Message("PFDavg in {section}", section=section), published, sif.pfd_avg, share
        )
        yield Comparison(source, Message("SIL in {section}", section=section), sil, sif.claimed_sil)


def innal_case(method: str, coverage: int, beta: int) -> Message:
    """The label of a row of Innal's Table 4, with DC and β in per cent."""
    return Message(
        "PFH of 1oo2 by {method}, DC {coverage} %, β {beta} %", method=method, coverage=coverage, beta=beta
    )


def innal_table_4() -> Iterator[Comparison]:
    for method, column in (("iec61508-ed1", 0), ("exact", 1)):
        for coverage, beta, *published in INNAL_TABLE_4:
            records = _Records(method)
            rates = {
                "repair": "8 h",
                "lambda_du": f"{25 * (100 - coverage)} FIT",
                "lambda_dd": f"{25 * coverage} FIT",
            }
            sif = records.sif(sensors=records.vote("1oo2", (beta / 100, beta / 200), rates))
            case = innal_case(method, coverage, beta)
            yield Comparison(
                Message("Innal et al. 2010, Table 4"),
                case,
                published[column],
                sif.exact.pfh if method == "exact" else sif.pfh,
            )


def layers_of_protection() -> Iterator[Comparison]:
    records = _Records("exact")
    layers: list[object] = [
        {"instrument": records.instrument(f"{n} y", lambda_du=f"{n} FIT")} for n in (1, 2)
    ]
    hazard = records.verify({"causes": [{"frequency": "1 /y", "layers": layers}]}).hazards[0]
    joint, product = hazard.joint_frequency_per_year, hazard.frequency_per_year
    ratio = joint / product if joint and product else None
    yield Comparison(
        Message("Innal et al. 2010, 3.2"),
        Message("Two layers together, over their product: 7/6"),
        "1.167",
        ratio,
    )

    layers = [{"name": "Pump", "pfd": "2 %", "failure_rate_in_demand": "0.01 /h"}]
    cause = {"frequency": "1 /20 y", "demand_duration": "3 h", "layers": layers}
    frequency = _Records("exact").verify({"causes": [cause]}).hazards[0].frequency_per_year
    yield Comparison(
        Message("Rausand 2014, 2.9.1, with its misprint corrected"),
        Message("Fire pump, per year"),
        "2.5E-03",
        frequency,
    )
