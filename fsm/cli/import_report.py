"""Shows what an import understood, and what it changed or would change."""

import contextlib
from collections.abc import Iterator
from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING, Any, cast

import click

from fsm.cli.terminal import heading, print_effects, print_json, print_table, printable, say
from fsm.records.device import Device
from fsm.records.key_names import capitalised, plain_name
from fsm.records.kinds import DEVICES, HAZARDS, PROTOCOLS, SIFS
from fsm.records.sif import SUBSYSTEMS
from fsm.tasks.importing.outcome import Draft, Imported, ImportRefusedError, Use
from fsm.text import notation
from fsm.verification.changes.wording import field_name

if TYPE_CHECKING:
    from fsm.tasks.importing.sifs import ImportedSifs, ListedSif

FOUR = ("lambda_sd", "lambda_su", "lambda_dd", "lambda_du")
LONGEST_TEXT = 90


def report(result: Imported, *, as_json: bool, dry_run: bool) -> None:
    if as_json:
        print_json(_as_json(result))
    else:
        _print(result, with_ledger=dry_run)
    if result.needs_update:
        click.echo(
            "This would change records that are there. Run it again with --update to accept that.", err=True
        )
        raise SystemExit(1)


@contextlib.contextmanager
def ledger_on_refusal(*, wanted: bool) -> Iterator[None]:
    try:
        yield
    except ImportRefusedError as error:
        if wanted:
            _print_ledger(error.ledger)
        raise


def _as_json(result: Imported) -> dict[str, Any]:
    from fsm.verification.results import without_noise

    pairs = zip(result.records, result.drafts, strict=True)
    records = [_device_json(*pair) if result.kind is DEVICES else pair[1].data for pair in pairs]
    return {
        **(_plant_json(result) if result.kind is SIFS else {result.kind.plural: records}),
        "skipped": list(map(str, result.skipped)),
        "warnings": list(map(str, result.warnings)),
        "doubts": [one.to_json() for one in result.doubts],
        "ledger": [one.to_json() for one in result.ledger],
        "changes": [asdict(change) for change in result.changes],
        "effects" if result.kind is SIFS else "sifs": without_noise(
            [effect.to_json() for effect in result.effects]
        ),
        "written": list(result.written),
    }


def _print(result: Imported, *, with_ledger: bool) -> None:
    _print_records(result)
    if with_ledger:
        _print_ledger(result.ledger)
    for title, problems in (("Skipped", result.skipped), ("Warnings", result.warnings)):
        if problems:
            heading(title)
            click.echo(printable("\n".join(map(str, problems))))
    if result.changes:
        heading("Changes")
        print_table(
            ("Record", "What", "Old", "New"),
            ((one.record, field_name(one.key), one.old or "–", one.new or "–") for one in result.changes),
        )
    if result.effects:
        heading("Effect on the SIFs")
        print_effects(result.effects)
    new, changed, unchanged = (
        len(result.new),
        len({one.record for one in result.changes}),
        len(result.unchanged),
    )
    counts = f"{new} new, {changed} changed, {unchanged} unchanged. " * result.has_project
    if result.kind is PROTOCOLS:
        counts = f"{new} new, {unchanged} there already. "
    say(f"\n{counts}" + (f"Wrote {', '.join(result.written)}." if result.written else "Nothing was written."))


def _print_records(result: Imported) -> None:
    if result.kind is DEVICES:
        titles: tuple[str, ...] = (
            "Device",
            ">λSD FIT",
            ">λSU FIT",
            ">λDD FIT",
            ">λDU FIT",
            "From",
            "Also read",
        )
        print_table(titles, map(_device_row, result.drafts))
    elif result.kind is SIFS:
        titles = ("SIF", "SIL", "Sensors", "Logic solver", "Final elements", "Tested every")
        print_table(titles, map(_sif_row, cast("ImportedSifs", result).listed))
    elif result.kind is HAZARDS:
        rows = (
            (
                one.id,
                str(len(one.causes)),
                str(one.tolerable_frequency or one.consequence_class or "open"),
                (one.title or "")[:LONGEST_TEXT],
            )
            for one in result.records
        )
        print_table(("Hazard", ">Causes", "Tolerable", "Title"), rows)
    else:
        keys = ("date", "instrument", "sif", "kind", "test", "result", "order", "notes")
        print_table(
            [capitalised(plain_name(key)) for key in keys],
            ([str(one.data.get(key, "")) for key in keys] for one in result.drafts),
        )


def _print_ledger(ledger: tuple[Use, ...]) -> None:
    for sheet, found in groupby(ledger, lambda use: use.sheet):
        uses = list(found)
        heading(f'How the sheet "{sheet}" is read' if sheet else "How the file is read")
        if len(reasons := {use.ignored for use in uses}) == 1 and None not in reasons:
            say(f"All of it is ignored: {uses[0].ignored}")
            continue
        rows = (
            (use.where, use.title[:LONGEST_TEXT], use.used_as or f"ignored: {use.ignored}") for use in uses
        )
        print_table(("Where", "Title", "Taken for"), rows)


def _sif_row(sif: "ListedSif") -> tuple[str, ...]:
    subsystems = (
        f"{one.vote or 'vote open'}: {', '.join(one.tags)}".removeprefix("1oo1: ") if one else "open"
        for one in map(sif.subsystems.get, SUBSYSTEMS)
    )
    intervals = ", ".join(dict.fromkeys(sif.intervals.values()))
    return (sif.id, str(sif.required_sil or "open"), *subsystems, intervals or "open")


def _plant_json(result: Imported) -> dict[str, Any]:
    plant = cast("ImportedSifs", result)
    return {
        "sifs": [
            one.to_json() | {"sheet": draft.origin.sheet, "cells": draft.cells}
            for one, draft in zip(plant.listed, plant.drafts, strict=True)
        ],
        "instruments": [
            one.data | {"sheet": one.origin.sheet, "cells": one.cells} for one in plant.instruments
        ],
    }


def _device_row(draft: Draft) -> tuple[str, ...]:
    data = draft.data
    besides = [
        f"{plain_name(key)} {value.get('reference', '') if isinstance(value, dict) else value}".removesuffix(
            " True"
        )
        for key, value in data.items()
        if key not in ("id", "model", "variant", "notes", *FOUR)
    ]
    rates = (str(data.get(key, notation.UNKNOWN)).removesuffix(" FIT") for key in FOUR)
    cell = draft.cells.get("lambda_du") or draft.origin.cell or ""
    return (
        data["id"],
        *rates,
        f"{draft.origin.sheet}!{cell}" if draft.origin.sheet else cell,
        "; ".join(besides),
    )


def _device_json(device: Device, draft: Draft) -> dict[str, Any]:
    rates = {key: rate.per_hour if (rate := getattr(device, key)) else None for key in (*FOUR, "pfh")}
    times = {
        f"{key}_hours": time.hours if (time := getattr(device, key)) else None
        for key in ("test_interval", "useful_lifetime")
    }
    plain = (
        "id",
        "manufacturer",
        "model",
        "variant",
        "type",
        "pfd_avg",
        "b10d",
        "systematic_capability",
        "hardware_sil",
        "proof_test_coverage",
        "includes_partial_stroke",
        "trip_principle",
        "trip_direction",
    )
    certificate = device.suitability and device.suitability.reference
    return (
        {key: getattr(device, key) for key in plain}
        | rates
        | times
        | {"certificate": certificate, "sheet": draft.origin.sheet, "cells": draft.cells}
    )
