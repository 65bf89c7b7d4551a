"""The register of the credited layers that are no SIF."""

from flask import Blueprint, render_template, request

from fsm.documents.views.layers import layer_row
from fsm.text.labels import heading, value_label
from fsm.verification.operation.layer_register import CONDITIONS, RegisteredLayer
from fsm.workbench.bench import current

routes = Blueprint("layers", __name__)
ROWS_AT_ONCE = 60


@routes.get("/layers")
def layers() -> str:
    results, query = current().results(), request.args
    words = query.get("q", "").casefold().split()

    def is_wanted(entry: RegisteredLayer) -> bool:
        names = " ".join(
            (entry.layer.label, *entry.layer.tags, *(use.hazard for use in entry.uses))
        ).casefold()
        return (
            query.get("kind", "") in ("", entry.kind or "other")
            and query.get("state", "") in ("", entry.condition)
            and all(word in names for word in words)
        )

    found, start = list(filter(is_wanted, results.layers)), max(query.get("from", 0, type=int), 0)
    kinds = dict.fromkeys(entry.kind or "other" for entry in results.layers)
    states = {entry.condition for entry in results.layers}
    return render_template(
        "layers.html",
        results=results,
        rows=list(map(layer_row, found[start : start + ROWS_AT_ONCE])),
        count=len(found),
        next_start=start + ROWS_AT_ONCE,
        kinds=[(kind, str(heading(value_label(kind)))) for kind in kinds],
        states=[
            (state, str(heading(value_label(state, "layer")))) for state in CONDITIONS if state in states
        ],
    )
