"""A SIF tested as a loop: its procedure as a form, with what each instrument earns beside it."""

from datetime import date

from flask import Blueprint, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from fsm import InputError
from fsm.records.values.dates import parse_date
from fsm.tasks.loop_tests import RecordedLoopTest, loop_tests_of, procedure_for, record_loop_test
from fsm.text.message import Message, _
from fsm.workbench.bench import current
from fsm.workbench.notices import forget_draft, tell

routes = Blueprint("loop_test", __name__)
COLUMNS = ("found", "left", "remark")
EQUIPMENT_ROWS = 3


@routes.route("/loop-test/<path:name>", methods=["GET", "POST"])
def loop_test(name: str) -> ResponseReturnValue:
    bench, form = current(), request.form
    results, errors = bench.results(), dict[str, str]()
    sif = results.project.sifs.get(name) or abort(404, _('There is no SIF "{name}".', name=name))
    scopes = loop_tests_of(results, name)
    if not scopes:
        return render_template("loop_test.html", sif=sif)
    procedure = procedure_for(results, name, request.args.get("test"))

    def day_in(field: str) -> date | None:
        try:
            return parse_date(text) if (text := form.get(field, "").strip()) else None
        except ValueError as error:
            errors[field] = str(error)
            return None

    def record(*, dry_run: bool) -> RecordedLoopTest:
        by, witness, order, notes = (
            form.get(key, "").strip() or None for key in ("by", "witness", "order", "notes")
        )
        return record_loop_test(
            results.project,
            procedure,
            {
                step.key: [form.get(f"{column}:{step.key}", "") for column in COLUMNS]
                for step in procedure.steps
            },
            day=day_in("date") or results.as_of,
            by=by,
            witness=witness,
            order=order,
            notes=notes,
            equipment=[
                (form.get(f"equipment.{n}", ""), day_in(f"calibrated.{n}")) for n in range(EQUIPMENT_ROWS)
            ],
            fingerprint=None if dry_run else form.get("fingerprint", "none"),
            as_of=results.as_of,
            dry_run=dry_run,
            load=bench.opened.load,
        )

    outcome, fingerprint = record(dry_run=True).outcome, form.get("fingerprint", procedure.fingerprint)
    problems: tuple[object, ...] = tuple(errors.values())
    is_saving = request.method == "POST" and form.get("do") != "show"
    if is_saving and not errors:
        try:
            with bench.writing:
                if applied := record(dry_run=False).applied:
                    bench.note(applied, Message("the loop test of {sif}", sif=name))
                    for warning in outcome.warnings[:4]:
                        tell(warning, "problem")
                    forget_draft()
                    return redirect("/due", 303)
            problems = (_("No instrument has earned a result yet, or the same test is recorded already."),)
        except InputError as error:
            problems, fingerprint = (
                error.problems,
                procedure.fingerprint,
            )  # the user is now told of any change
    page = render_template(
        "loop_test.html",
        sif=sif,
        scopes=scopes,
        procedure=procedure,
        outcome=outcome,
        fingerprint=fingerprint,
        errors=errors | {f"{column}:{step.key}": message for step, column, message in outcome.bad_entries},
        problems=problems if is_saving else (),
        equipment_rows=EQUIPMENT_ROWS,
    )
    return page, 422 if is_saving else 200
