"""Variants of a SIF side by side, the optimiser's remedies, and a SIF as a pattern."""

from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fsm import InputError, Results, SifResult
from fsm.records.values.quantities import parse_share
from fsm.tasks.editing import what_if
from fsm.tasks.editing.apply_advice import edits_for
from fsm.tasks.editing.copy_sif import copy_sif, suggested_tags
from fsm.tasks.editing.edit import Edit
from fsm.tasks.editing.try_out import Tried, try_out
from fsm.tasks.optimise import optimise
from fsm.workbench.bench import current
from fsm.workbench.curve_plot import curve_plot
from fsm.workbench.designer import votes_offered
from fsm.workbench.fields import MOST_CHOICES
from fsm.workbench.pages.registers import offer
from fsm.workbench.words import address, problem_text

routes = Blueprint("what_if", __name__)
VARIANTS = "ABCD"
MOST_SIFS_FOR_A_FIRST_CURVE = 200  # beyond that, a curve takes seconds, and waits to be asked for


@dataclass(frozen=True)
class Variant:
    name: str
    tried: Tried | None = None
    result: SifResult | None = None
    edits: tuple[Edit, ...] = ()
    problems: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()

    def accept_address(self) -> str:
        assert self.tried and self.result
        return offer(
            self.tried, self.edits, f"{self.name} of {self.result.id}", address("sifs", self.result.id)
        )


@routes.get("/what-if/<path:name>")
def variants(name: str) -> str:
    """The variants stand in the address, so that a reload or a bookmark keeps them."""
    bench, query = current(), request.args
    results = bench.results()
    present, records = _sif(results, name), bench.records(results)
    inputs = what_if.inputs_of(records, name)

    def variant(letter: str) -> Variant:
        typed = {one.key: text for one in inputs if (text := query.get(f"{letter}.{one.key}", "").strip())}

        def make() -> Variant:
            try:
                return _tried(
                    results, name, f"variant {letter}", what_if.variant(records, name, inputs, typed)
                )
            except InputError as error:
                return Variant(letter, problems=tuple(map(problem_text, error.problems)))

        return bench.derived(results, (name, letter, *typed.items()), make) if typed else Variant(letter)

    curve: dict[str, Any] = {}
    curved = [one for one in inputs if one.takes in what_if.CURVED]
    wanted = query.get("over") or (
        len(results.sifs) <= MOST_SIFS_FOR_A_FIRST_CURVE and what_if.weightiest(present, curved)
    )
    if over := next((one for one in curved if one.key == wanted), None):
        ends = query.get("low", "").strip(), query.get("high", "").strip()
        try:
            points = bench.derived(
                results,
                (name, over.key, ends),
                lambda: what_if.curve(bench.opened, results, records, name, over, ends),
            )
            curve = {"points": points, "plot": curve_plot(points, over)}
        except InputError as error:
            curve = {"curve_error": problem_text(error.problems[0])}
    devices = results.project.devices
    return render_template(
        "what_if.html",
        present=present,
        inputs=inputs,
        curved=curved,
        variants={letter: variant(letter) for letter in VARIANTS},
        devices=list(devices) if len(devices) <= MOST_CHOICES else None,
        votes_offered=votes_offered,
        over=over,
        **curve,
    )


@routes.get("/remedies/<path:name>")
def remedies(name: str) -> str:
    bench = current()
    results = bench.results()
    present, records = _sif(results, name), bench.records(results)
    try:
        margin = parse_share(request.args.get("margin") or "20 %")
        advice = bench.derived(results, (name, margin), lambda: optimise(results, name, margin=margin))
    except (ValueError, InputError) as error:
        message = problem_text(error.problems[0]) if isinstance(error, InputError) else str(error)
        return render_template("remedies.html", present=present, error=message)

    def tried(title: str, standing: Any, lines: list[str]) -> Variant:
        return _tried(results, name, title, edits_for(records, name, standing), tuple(lines))

    found = [
        tried(f"remedy {number}", one.standing, [change.description for change in one.changes])
        for number, one in enumerate(advice.remedies, start=1)
    ]
    proposal = advice.proposal
    lines = [
        f'Do the test "{job.test}" of {", ".join(job.tags)} every {interval}, not every {job.present}'
        for job, interval in (proposal.schedule.items() if proposal else ())
        if interval != job.present
    ]
    longest = tried("the longest test intervals", proposal.standing, lines) if proposal and lines else None
    return render_template("remedies.html", present=present, advice=advice, remedies=found, longest=longest)


@routes.route("/copy/<path:name>", methods=["GET", "POST"])
def copy(name: str) -> ResponseReturnValue:
    bench, form = current(), request.form
    results = bench.results()
    present, new = _sif(results, name), " ".join(form.get("id", "").split())
    suggested = suggested_tags(results.project, name, new)
    tags = {old: " ".join(form.get(f"tag.{old}", "").split()) or usual for old, usual in suggested.items()}
    problems: list[str] = []
    if request.method == "POST" and form.get("do") != "show":
        problems = ["Give the new SIF its ID."] * (not new)
        problems += [
            f"Give {old} its new tag, or repeat it to share it." for old, tag in tags.items() if not tag
        ]
        places = list(tags.values())
        problems += [
            f"{tag} stands in two places." for tag in dict.fromkeys(places) if tag and places.count(tag) > 1
        ]
        try:
            if not problems:
                edits = copy_sif(bench.records(results), name, new, tags, title=form.get("title", ""))
                bench.save(results.project, edits, f"SIF {new}, as a copy of {name}")
                return redirect(address("sifs", new), 303)
        except InputError as error:
            problems = [problem_text(one) for one in error.problems]
    page = render_template(
        "copy.html",
        present=present,
        suggested=suggested,
        tags=tags,
        project=results.project,
        problems=problems,
    )
    return page, 422 if problems else 200


def _sif(results: Results, name: str) -> SifResult:
    return next((one for one in results.sifs if one.id == name), None) or abort(
        404, f'There is no SIF "{name}".'
    )


def _tried(results: Results, sif: str, title: str, edits: list[Edit], lines: tuple[str, ...] = ()) -> Variant:
    tried = try_out(current().opened, results, edits)
    problems = tuple(dict.fromkeys(one.message for one in tried.problems))
    return Variant(
        title, tried, _sif(tried.after, sif) if tried.after else None, tuple(edits), problems, lines
    )
