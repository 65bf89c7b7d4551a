"""The command that recomputes a dossier."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsm.cli.findings import print_verdict
from fsm.cli.options import FOLDER, json_option
from fsm.cli.terminal import print_json, say
from fsm.text.message import _, joined, ngettext

if TYPE_CHECKING:
    from fsm.tasks.audit import Audit


@click.command()
@click.argument("dossier", type=FOLDER)
@click.option(
    "--trust",
    type=FOLDER,
    multiple=True,
    metavar="CERT.pem",
    help="The certificate of a signer, or of the authority that issued it. Repeatable.",
)
@json_option
def audit(dossier: Path, trust: tuple[Path, ...], as_json: bool) -> None:
    """Recompute DOSSIER, a dossier.pdf, from the records inside it; or check an output folder.

    Exits 1 on any difference. What this version only judges otherwise than the one that wrote it is listed apart.
    It names each signer. With --trust it also exits 1 unless the dossier is signed, and only by those you trust.
    """
    from fsm.tasks.audit import audit as run_audit

    report = run_audit(dossier, trust)
    if as_json:
        print_json(report.to_json)
    else:
        _print(report, dossier)
    raise SystemExit(1 if report.differences or report.trusted is False else 0)


def _print(report: "Audit", dossier: Path) -> None:
    for what in report.checked:
        say(_("Checked {what}.", what=what))
    for difference in report.differences:
        say(difference)
    if report.otherwise:
        say(
            _(
                "Written by fsm {version}. This version would judge otherwise; build the dossier again:",
                version=report.version,
            )
        )
    for judgement in report.otherwise:
        say(f"  {judgement}")
    for signature in report.signatures:
        say(
            joined(": ", None if signature.file == dossier.name else signature.file, f"{signature.headline}.")
        )
        for line in (signature.state, *(signature.notes if signature.intact else ())):
            say(f"  {line}")
    if not report.signatures:
        say(_("It has no digital signature."))
    if report.results:
        click.echo(_("Its records give:") + " ", nl=False)
        print_verdict(report.results)
    if report.differences:
        say(ngettext("Found {count} difference.", "Found {count} differences.", len(report.differences)))
        return
    say(_("Found no difference."))
    if report.trusted is False:
        say(_("But not every signer is trusted.") if report.signatures else _("But nobody has signed it."))
