from pathlib import Path

import click

from fsm.cli.options import FOLDER, json_option
from fsm.cli.terminal import print_json, print_verdict, say
from fsm.text.notation import counted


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
        print_json(report.to_json())
    else:
        say("\n".join([*(f"Checked {what}." for what in report.checked), *map(str, report.differences)]))
        if report.otherwise:
            say(
                f"Written by fsm {report.version}. This version would judge otherwise; build the dossier again:"
            )
            say("\n".join(f"  {one}" for one in report.otherwise))
        for one in report.signatures:
            say(f"{one.file}: " * (one.file != dossier.name) + f"{one.headline}.")
            say("\n".join(f"  {line}" for line in (one.state, *(one.notes if one.intact else ()))))
        if not report.signatures:
            say("It has no digital signature.")
        if report.results:
            click.echo("Its records give: ", nl=False)
            print_verdict(report.results)
        say(
            f"Found {counted(len(report.differences), 'difference')}."
            if report.differences
            else "Found no difference."
        )
        if report.trusted is False and not report.differences:
            say("But not every signer is trusted." if report.signatures else "But nobody has signed it.")
    raise SystemExit(1 if report.differences or report.trusted is False else 0)
