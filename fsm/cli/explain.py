from datetime import date
from pathlib import Path

import click

import fsm
from fsm.cli.options import as_of_option, known, project_option
from fsm.cli.terminal import heading, print_findings, print_table, say
from fsm.documents import tables
from fsm.documents.expressions import number_text, plain_markup, with_numbers
from fsm.documents.labels import label
from fsm.records.project import Project
from fsm.records.sif import SUBSYSTEMS
from fsm.text import notation
from fsm.text.notation import percent, scientific
from fsm.verification.results import SifResult


@click.command()
@click.argument("sif")
@project_option
@as_of_option
def explain(sif: str, project: Path, as_of: date | None) -> None:
    """Show how the result of SIF comes about, what limits it, and the margin."""
    results = fsm.verify(project, as_of=as_of)
    name = known(sif, results.project.sifs, "SIF")
    result = next(one for one in results.sifs if one.id == name)
    say(f"{name}  {result.calculation.sif.title or ''}")
    say(
        f"{result.verdict}. Target: {tables.target_text(result)}. Claimed: {notation.sil(result.claimed_sil)}."
    )
    if result.calculation.subsystems:
        _figures(result)
        _limits(result)
        _shares(result)
        _inputs(result, results.project)
        _working(result)
    if stated := result.calculation.sif.stated_pfd:
        ours = result.pfd_avg
        ratio = f" Ours is {notation.plain(ours / stated, figures=2)} times that." if ours else ""
        heading("Another calculation")
        say(f"It states a PFDavg of {scientific(stated)}.{ratio}")
    for need in result.allocation.needs:
        heading(f"{need.hazard} needs {tables.need_text(need)}")
    if result.findings:
        heading("Findings")
        print_findings(result.findings)


def _figures(result: SifResult) -> None:
    calculation, limit = result.calculation, result.target.limit
    name = "PFDavg" if calculation.low_demand else "PFH"
    formula, exact = (
        scientific(calculation.measure(one), limit) for one in (calculation.by_formula, calculation.exact)
    )
    rrf = f" The RRF is {notation.rrf(result.rrf)}." if calculation.low_demand else ""
    ratio = notation.plain(calculation.measure(calculation.ratios), figures=3)
    say(f"{name} is {formula} by formula ({label(calculation.formula)}),")
    say(f"and {exact} by the exact method ({ratio} times as much).{rrf}")
    if result.margin is not None:
        say(f"The margin to the limit of {scientific(limit)} is {notation.percent_down(result.margin)}.")


def _limits(result: SifResult) -> None:
    calculation = result.calculation
    heading(f"Limited by: {notation.listing(calculation.limited_by) or 'what is missing'}")
    rows = [
        (
            SUBSYSTEMS[one.key],
            "",
            notation.sil(one.architectural),
            notation.sil(one.systematic),
            f"{one.hft}",
            one.route,
        )
        for one in calculation.subsystems
    ]
    whole = map(notation.sil, (result.sil.probabilistic, result.sil.architectural, result.sil.systematic))
    print_table(
        ("", "By probability", "By architecture", "By systematic capability", ">Fault tolerance", "Route"),
        [*rows, ("SIF", *whole, "", "")],
    )


def _shares(result: SifResult) -> None:
    calculation = result.calculation
    heading("Each part's share")
    print_table(
        (">PFDavg" if calculation.low_demand else ">PFH /h", ">Share", "", "Block"),
        (
            (
                scientific(calculation.measure(part.figures)),
                notation.rough_percent(share),
                "#" * round(20 * (share or 0)),
                tables.block_title(part.block),
            )
            for part, share in zip(calculation.contributions, calculation.shares, strict=True)
        ),
    )


def _inputs(result: SifResult, project: Project) -> None:
    heading("Inputs")
    rows = []
    for row in tables.input_rows(result.calculation, project):
        element = row.element
        rates = (
            ["stated"] * 2
            if element.stated
            else [notation.fit(element.rates.du), notation.fit(element.rates.dd)]
        )
        tests = "; ".join(
            f"{one.name} {notation.span(one.interval)}, {percent(one.coverage)}" for one in element.tests
        )
        rows.append((row.tags, *rates, notation.span(element.mission_time), tests or "none"))
    print_table(("Instruments", ">λDU FIT", ">λDD FIT", ">Mission time", "Tests"), rows)


def _working(result: SifResult) -> None:
    calculation = result.calculation
    for derivation in calculation.workings.derivations:
        part = derivation.contribution
        heading(tables.block_title(part.block))
        if part.obstacle:
            say(f"  By the exact method, because {part.obstacle}.")
        for step in derivation.steps:
            if step.measure in ("both", "pfd_avg" if calculation.low_demand else "pfh"):
                symbol = plain_markup(step.symbol)
                say(f"  {symbol} = {plain_markup(step.formula)}")
                numbers = plain_markup(with_numbers(step.term))
                say(f"  {' ' * len(symbol)} = {numbers} = {number_text(step.term)} {step.term.unit}".rstrip())
