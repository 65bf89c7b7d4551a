"""Results into HTML, through the templates."""

import base64
import re
import zlib
from typing import Any

from markupsafe import Markup, escape

from fsm.calc import bands, blocks, formulas
from fsm.documents import expressions, history, tables
from fsm.documents.figures.block_diagram import block_diagram
from fsm.documents.figures.density_plot import density_plot
from fsm.documents.figures.pfd_plot import pfd_plot
from fsm.documents.figures.timeline import due_bar, timeline
from fsm.documents.models import model_page
from fsm.documents.outline import outline
from fsm.documents.parts import FINDINGS_IN_SUMMARY, Document, Part, anchor
from fsm.documents.sandbox import Sandbox
from fsm.records.management import MEASURES, PHASES
from fsm.records.project import Project
from fsm.records.requirements import TOPICS
from fsm.records.sif import SUBSYSTEMS
from fsm.storage.layout import file_inside
from fsm.storage.problems import refusal
from fsm.storage.text import read_bytes
from fsm.verification import lopa, notation
from fsm.verification.evidence import evidence_of
from fsm.verification.loops import coverage_of
from fsm.verification.operation.readings import limits_of
from fsm.verification.people import person
from fsm.verification.results import Results
from fsm.version import __version__

_WEB_ONLY_LINK = re.compile(r' href="fsm:(instrument|device)-[\w-]*"')  # a PDF has no page for these
MAX_LOGO_BYTES = 5 * 2**20

LABELS = {
    "iec61508": "IEC 61508-6, edition 2",
    "iec61508-ed1": "IEC 61508-6, edition 1",
    "vdi2180": "VDI/VDE 2180",
    "exact": "Exact method",
    "1H": "Route 1H",
    "2H": "Route 2H",
    "iec61511": "IEC 61511",
    "low": "Low demand",
    "high": "High demand",
    "continuous": "Continuous",
    "certificate": "Certificate",
    "proven_in_use_manufacturer": "Proven in use, by the manufacturer",
    "proven_in_use_operator": "Proven in use, by the operator",
    "type_examination": "Type examination",
    "full": "Full assessment to IEC 61508",
    "proven_in_use": "Proven-in-use assessment",
    "prior_use": "Field data (prior use)",
    "fmeda": "FMEDA",
    "bpcs": "Control system",
    "de-energise": "De-energise to trip",
    "energise": "Energise to trip",
    "du": "Dangerous undetected",
    "dd": "Dangerous detected",
    "su": "Safe undetected",
    "sd": "Safe detected",
    "installation": "Installation and commissioning",
    **SUBSYSTEMS,
}
_SYMBOLS = re.compile(r"(λ)(SD|SU|DD|DU)|(β)(D)\b|(PFD)(avg)")


def label(key: str | None) -> str:
    return notation.UNKNOWN if key is None else LABELS.get(key) or key.replace("_", " ").capitalize()


def typeset(text: str) -> Markup:
    """The markup of a step, and the field's symbols in a message."""
    html = re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", str(escape(text)))
    return Markup(_unbroken(re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", html)))


def with_symbols(text: str) -> Markup:
    return Markup(
        _unbroken(_SYMBOLS.sub(lambda m: "{}<sub>{}</sub>".format(*filter(None, m.groups())), escape(text)))
    )


def _unbroken(html: str) -> str:
    return re.sub(r"\d\.\d+E[-+]\d\d( /[hy])?", r'<span class="whole">\g<0></span>', html)


def tag_list(names: Any) -> Markup:
    """A line may break between tags, and inside one only if it is too long for a line."""
    return Markup(", ").join(Markup('<span class="tag">{}</span>').format(name) for name in names)


def unbroken_words(text: str) -> Markup:
    return Markup(" ").join(Markup('<span class="tag">{}</span>').format(word) for word in text.split())


def block_label(block: blocks.Element | blocks.Vote) -> Markup:
    return unbroken_words(tables.block_title(block))


class Renderer:
    def __init__(self, results: Results, *, fingerprint: str, own_templates: bool = True) -> None:
        project, operation = results.project, results.case.operation
        self.sandbox = Sandbox(project.folder if own_templates else None)
        filters = (
            *(notation.scientific, notation.plain, notation.rrf, notation.required_rrf, notation.percent),
            *(
                notation.percent_down,
                notation.fit,
                notation.per_year,
                notation.span,
                notation.sil,
                notation.listing,
            ),
            *(notation.signed, notation.grouped),
            *(notation.counted, label, typeset, with_symbols, tag_list, expressions.with_numbers),
            *(
                expressions.number_text,
                block_label,
                outline,
                unbroken_words,
                tables.alike_limits,
                notation.rough_percent,
                tables.design_text,
                tables.need_text,
                tables.target_text,
            ),
            *(tables.allocated_text, tables.credit_text, history.of_event, history.remarks, blocks.votes),
        )
        self.sandbox.filters.update({function.__name__: function for function in filters})
        self.sandbox.filters["full_name"] = lambda name: getattr(person(name, project), "name", None) or name
        self.sandbox.globals.update(
            results=results,
            project=project,
            settings=project.settings,
            version=__version__,
            fingerprint=fingerprint,
            logo=_logo(project) if own_templates else None,
            approval=results.case.change_control.approval,
            history_of=lambda sif: history.of_sif(sif, operation),
            timeline=lambda tags: timeline(tags, operation),
            due_bar=lambda item: due_bar(item, results.as_of),
            evidence_of=lambda sif, phase: evidence_of(sif.calculation, phase, results.case),
            limits_of=lambda step: limits_of(step, None),
            PHASES=PHASES,
            MEASURES=MEASURES,
            anchor=anchor,
            block_diagram=lambda sif: block_diagram(sif, project),
            input_rows=lambda calculation: tables.input_rows(calculation, project),
            coverage_of=lambda instrument, test: coverage_of(instrument, test, project),
            slice_rows=tables.slice_rows,
            pfd_plot=pfd_plot,
            density_plot=density_plot,
            model_page=model_page,
            risk_graph_rows=lopa.risk_graph_rows(project),
            TOPICS=TOPICS,
            findings_in_summary=FINDINGS_IN_SUMMARY,
            PFD_LIMITS=bands.PFD_LIMITS,
            PFH_LIMITS=bands.PFH_LIMITS,
            VALID_EXPOSURE=formulas.VALID_EXPOSURE,
        )
        self._bodies: dict[str, bytes] = {}  # packed, as a large site has hundreds of megabytes

    def print_style(self) -> str:
        return "\n".join(self.sandbox.render(name) for name in ("style.css", "print.css", "custom.css"))

    def part_page(self, part: Part) -> str:
        return self.sandbox.render(
            "page.html", part=part, body=Markup(_WEB_ONLY_LINK.sub("", self.body(part)))
        )

    def front_matter(self, document: Document, first_pages: list[int], page_count: int) -> str:
        entries = list(zip(document.parts, first_pages, strict=True))
        return self.sandbox.render(
            "front.html", control=document.control, entries=entries, page_count=page_count
        )

    def body(self, part: Part) -> str:
        if part.key in self._bodies:
            return zlib.decompress(self._bodies[part.key]).decode()
        html = self.sandbox.render(f"{part.template}.html", part=part, **part.context)
        self._bodies[part.key] = zlib.compress(html.encode(), 1)
        return html


def _logo(project: Project) -> str | None:
    """As a data address, so that index.html needs no other file."""
    name = project.settings.logo
    path = file_inside(project.folder, name) if name in project.attachments and name else None
    if not name or not path:
        return None
    data = read_bytes(path, name, limit=MAX_LOGO_BYTES)
    for start, kind in ((b"\x89PNG", "png"), (b"\xff\xd8", "jpeg"), (b"GIF8", "gif"), (b"", "svg+xml")):
        if data.startswith(start) and (start or b"<svg" in data[:4096]):
            return f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    raise refusal(name, "is not a PNG, JPEG or SVG picture. Save the logo as one of these.")
