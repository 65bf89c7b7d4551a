"""Where the plant stands, and the findings as things to do."""

from collections import Counter

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fsm import Finding, InputError
from fsm.records.settings import Waiver
from fsm.records.shapes import shape_of
from fsm.tasks.editing import edit
from fsm.tasks.editing.try_out import needing_a_modification, try_out
from fsm.workbench import typed
from fsm.workbench.bench import current
from fsm.workbench.fields import Fields
from fsm.workbench.pages.operate import USUAL_DAYS, items_within
from fsm.workbench.pages.start import start as start_page

routes = Blueprint("overview", __name__)
FINDINGS_ON_A_PAGE = 200
_URGENCY = {"FAIL": 0, "OPEN": 1, "PASS": 2}


@routes.get("/")
def overview() -> ResponseReturnValue:
    bench = current()
    if not bench.is_open:
        return start_page()
    results = bench.results()
    items = items_within(results, USUAL_DAYS)
    return render_template(
        "overview.html",
        results=results,
        sifs=sorted(results.sifs, key=lambda one: _URGENCY.get(one.verdict, 3)),
        late=[one for one in items if one.is_late and one.group != "bypasses"],
        soon=[one for one in items if one.status == "due_soon"],
        next_due=[one for one in items if one.group != "bypasses" and (one.due or one.is_late)][:6],
        bypasses=[one for one in items if one.group == "bypasses"],
        to_do=[one for one in results.findings if _standing(one) != "waived"],
        uncovered=needing_a_modification(results),
    )


@routes.get("/findings")
def findings() -> str:
    results, query = current().results(), request.args
    words = query.get("q", "").casefold().split()
    found = [
        one
        for one in results.findings
        if query.get("severity", "") in ("", _standing(one))
        and query.get("rule", "") in ("", one.rule)
        and all(
            word in " ".join((*one.records, *one.sifs, one.rule, one.message)).casefold() for word in words
        )
    ]
    start = max(query.get("from", 0, type=int), 0)
    return render_template(
        "findings.html",
        findings=found[start : start + FINDINGS_ON_A_PAGE],
        count=len(found),
        next_start=start + FINDINGS_ON_A_PAGE,
        severities=Counter(map(_standing, results.findings)),
        rules=Counter(one.rule for one in results.findings),
    )


@routes.route("/waive", methods=["GET", "POST"])
def waive() -> ResponseReturnValue:
    bench, shape, errors = current(), shape_of(Waiver), dict[str, str]()
    results = bench.results()
    start = {key: request.args.get(key, "") for key in ("rule", "record")} | {"date": str(results.as_of)}
    form = (
        typed.from_form(typed.Posted(request.form), "", shape)
        if request.form
        else typed.from_values(start, shape)
    )
    if request.method == "POST":
        path = ("waivers", len(results.project.settings.waivers))
        values = typed.to_values(form, shape, "", errors) or {"rule": "?"}
        edits = [edit.Set(edit.PROJECT, edit.PROJECT, path, values)]
        tried = try_out(bench.opened, results, edits)
        try:
            if not tried.after:
                raise InputError(tried.problems)
            if reason := next(iter(tried.new_findings("waiver-not-applied")), None):
                errors[""] = reason.message
            else:
                bench.save(results.project, edits, f"the waiver of {values['rule']} on {values['record']}")
                return redirect("/findings", 303)
        except InputError as error:
            for one in error.problems:
                key = "".join(map(str, getattr(one, "path", ())[2:3]))
                errors[key] = one.message.removeprefix(f"{key}: ")
    named = [
        one
        for one in results.findings
        if one.rule == form["rule"] and form["record"] in (one.record, *one.records)
    ]
    fields = Fields(results.project, errors).of(form, shape)
    return render_template("waive.html", form=fields, findings=named), 422 if errors else 200


def _standing(finding: Finding) -> str:
    return "waived" if finding.waiver else finding.severity
