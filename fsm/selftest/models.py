"""Innal's 1oo2 as a fault tree, a Markov chain and a Petri net."""

from collections.abc import Iterator, Mapping
from importlib.resources import files
from string import Template

from fsm.records.models.record import ModelRecord
from fsm.selftest.comparison import Comparison
from fsm.selftest.loops import INNAL_TABLE_4, innal_case
from fsm.storage.reading.loader import load_sources
from fsm.text.message import Message
from fsm.verification.models.solving import solve

SETTINGS = b"{format: 1, name: Self-test}"


def innal_models(coverage: int, beta: int) -> Mapping[str, ModelRecord]:
    """The three models, for a diagnostic coverage and a β in per cent."""
    template = Template(files(__package__).joinpath("innal_1oo2.yaml").read_text("utf-8"))
    text = template.substitute(du=25 * (100 - coverage), dd=25 * coverage, beta=beta, beta_d=beta / 2)
    return load_sources({"project.yaml": SETTINGS, "models.yaml": text.encode()}).models


def innal_table_4() -> Iterator[Comparison]:
    for coverage, beta, _, published in INNAL_TABLE_4:
        for record in innal_models(coverage, beta).values():
            outcome = solve(record).outcome
            low, high = outcome.pfh_interval or (0.0, 0.0)
            yield Comparison(
                Message("Innal et al. 2010, Table 4, by models; a simulation within its 95 % interval"),
                innal_case(record.id, coverage, beta),
                published,
                outcome.pfh,
                share=(high - low) / 2 / float(published) or 0.01,
            )
