"""The due board, the forms for the tests that are due, and the indicators of operation."""

from collections import Counter

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fsm import DueItem, Results
from fsm.documents.views import indicators as indicator_views
from fsm.records.values.quantities import parse_duration
from fsm.tasks.due import standing_items, with_allowed_until
from fsm.tasks.forms import write_forms
from fsm.text.labels import value_label
from fsm.text.message import Message
from fsm.workbench.bench import current

routes = Blueprint("operate", __name__)
ROWS_AT_ONCE = 60
USUAL_DAYS = 90
MOST_INSTRUMENTS_FOR_ALL = 1000  # on a larger site the board starts with what is near
HORIZONS = {"30": Message("30 days"), "90": Message("90 days"), "365": Message("a year")}


def items_within(results: Results, days: int | None) -> list[DueItem]:
    return current().derived(results, ("due", days), lambda: standing_items(results.case, days))


@routes.get("/due")
def due() -> str:
    results, query = current().results(), request.args
    usual = str(USUAL_DAYS) if len(results.project.instruments) > MOST_INSTRUMENTS_FOR_ALL else "all"
    words, within = query.get("q", "").casefold().split(), query.get("within", usual)
    items = items_within(results, int(within) if within in HORIZONS else None)

    def is_wanted(one: DueItem) -> bool:
        return (
            one.group != "bypasses"
            and query.get("status", "") in ("", one.status)
            and (not query.get("area") or query["area"] in one.areas)
            and all(word in " ".join((one.record, one.title, *one.sifs)).casefold() for word in words)
        )

    found, start = list(filter(is_wanted, items)), max(query.get("from", 0, type=int), 0)
    statuses = Counter(item.status for item in items if item.group != "bypasses")
    return render_template(
        "due.html",
        results=results,
        items=[with_allowed_until(results.case, item) for item in found[start : start + ROWS_AT_ONCE]],
        count=len(found),
        next_start=start + ROWS_AT_ONCE,
        bypasses=[item for item in items if item.group == "bypasses"],
        statuses=[(status, f"{value_label(status)} ({count})") for status, count in statuses.items()],
        areas=sorted({area for item in items for area in item.areas}),
        horizons=HORIZONS,
        forms_days=int(within if within in HORIZONS else USUAL_DAYS),
        within=within,
    )


@routes.get("/indicators")
def indicators() -> str:
    """The page of the operation report, for the plant or for one area."""
    bench, area = current(), request.args.get("area")
    whole = bench.results()
    areas = {name: sif.area for name, sif in whole.project.sifs.items() if sif.area}
    names = {name for name, its in areas.items() if its == area}
    results = whole.extract(names) if names else whole
    in_service = [sif for sif in results.sifs if sif.achieved]
    start = max(request.args.get("from", 0, type=int), 0)
    view = {
        "indicators": lambda of: bench.derived(
            whole, ("indicators", area), lambda: indicator_views.indicators(of)
        ),
        "indicator_row": indicator_views.indicator_row,
    }
    return render_template(
        "indicators.html",
        view=view,
        results=results,
        rows=in_service[start : start + ROWS_AT_ONCE],
        count=len(in_service),
        next_start=start + ROWS_AT_ONCE,
        areas=sorted(set(areas.values())),
    )


@routes.post("/forms")
def forms() -> ResponseReturnValue:
    bench = current()
    results, days = bench.results(), request.form.get("within", "")
    within = parse_duration(f"{days if days in HORIZONS else USUAL_DAYS} d")
    bench.start_job("forms", lambda report: write_forms(results, within=within, progress=report))
    return redirect("/build#the-forms", 303)
