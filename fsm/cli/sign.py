"""The command that signs a dossier."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

import click

from fsm.cli.options import FOLDER
from fsm.cli.terminal import print_problems, say
from fsm.documents.signatures.findings import ROLES, written_time
from fsm.text.message import _

PASSWORD = "FSM_KEY_PASSWORD"


@click.command()
@click.argument("dossier", type=FOLDER)
@click.option(
    "--key", type=FOLDER, required=True, metavar="FILE.p12", help="Your certificate with its private key."
)
@click.option(
    "--role", type=click.Choice(ROLES, case_sensitive=False), required=True, help="Your row on the cover."
)
@click.option("--out", type=FOLDER, metavar="FILE", help="Write a signed copy. Default: sign DOSSIER itself.")
def sign(dossier: Path, key: Path, role: str, out: Path | None) -> None:
    """Add your digital signature to DOSSIER, a dossier.pdf, and show it on the cover.

    It asks for the key's password, unless FSM_KEY_PASSWORD holds it. Exits 1, and signs nothing, if the dossier
    fails its audit.
    """
    from fsm.tasks.sign import AuditFailedError
    from fsm.tasks.sign import sign as run_sign

    try:
        with _password(key) as password:
            signed = run_sign(dossier, key, role, password=password, out=out)
    except AuditFailedError as error:
        print_problems(error)
        raise SystemExit(1) from None
    say(
        _(
            "Signed {file}: {role} by {signer} on {time}.",
            file=signed.file,
            role=role,
            signer=signed.signer,
            time=written_time(signed.time),
        )
    )
    for notice in signed.notices:
        say(notice)
    if signed.open_roles:
        say(_("Still to sign: {roles}.", roles=", ".join(signed.open_roles)))
    else:
        say(_("All three roles have signed."))


@contextlib.contextmanager
def _password(key: Path) -> Iterator[str]:
    """Meanwhile it is out of the environment, which the process that reads the PDF would inherit."""
    if (stated := os.environ.pop(PASSWORD, None)) is not None:
        try:
            yield stated
        finally:
            os.environ[PASSWORD] = stated
        return
    try:
        typed = key.is_file() and click.prompt(
            _("Password of {file}", file=key.name), hide_input=True, default="", show_default=False, err=True
        )
    except click.Abort:
        raise click.UsageError(
            _("No password was given. Type it when asked, or set {variable}.", variable=PASSWORD)
        ) from None
    yield typed or ""
