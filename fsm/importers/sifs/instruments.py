"""The listed instruments as records: linked to the project's devices, and with their test intervals."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from fsm.importers.ledger import Understood
from fsm.importers.sheets.words import folded
from fsm.importers.sifs.settling import ListedInstrument, address
from fsm.importers.stored_text import stored
from fsm.records.device import Device
from fsm.records.instrument import PeriodicTest
from fsm.records.project import Project
from fsm.records.values.quantities import parse_duration
from fsm.storage.changing.drafts import Draft
from fsm.storage.plain_values import record_data
from fsm.text.message import Message
from fsm.text.notation import alternatives, listing

_LEGAL_FORM = re.compile(r"\b(gmbh|ag|kg|se|co|inc|ltd|llc|corp|bv|sa|and|und)\b")


class Catalogue:
    """The project's devices by maker and model. A near miss links nothing, since its rates may differ."""

    def __init__(self, project: Project | None) -> None:
        self._by_name: dict[str, dict[str, Device]] = defaultdict(dict)
        for device in project.devices.values() if project else ():
            model = device.model or device.id
            for maker in ("", device.manufacturer or ""):
                for name in (device.id, model, f"{model} {device.variant or ''}"):
                    self._by_name[_maker(maker) + _plain(name)][device.id] = device

    def matching(self, maker: str, model: str) -> list[Device]:
        found = self._by_name.get(_plain(model), {}).values()
        return [
            device for device in found if not maker or _maker(device.manufacturer or maker) == _maker(maker)
        ]


def _plain(text: str) -> str:
    return re.sub(r"[\s_/,-]", "", folded(text)).replace("+", "").replace("&", "")


def _maker(text: str) -> str:
    return _plain(_LEGAL_FORM.sub("", folded(text).replace(".", "")))


def instrument_drafts(
    listed: Iterable[ListedInstrument], project: Project | None, understood: Understood
) -> list[Draft]:
    catalogue, drafts = Catalogue(project), []
    unlinked: dict[tuple[str, tuple[str, ...]], list[ListedInstrument]] = defaultdict(list)
    for instrument in listed:
        data: dict[str, Any] = {"id": instrument.tag}
        cells, details = {"id": instrument.cell}, instrument.details
        if "model" in details:
            maker, model = (
                details["manufacturer"].value if "manufacturer" in details else "",
                details["model"].value,
            )
            found = catalogue.matching(maker, model)
            old = project and project.instruments.get(instrument.tag)
            found = [device for device in found if old and device.id == old.device] or found
            name = " ".join(f"{maker} {model}".split())
            if len(found) == 1:
                data["device"], cells["device"] = found[0].id, details["model"].cell
            else:
                data["notes"] = stored(Message("Listed as {name}.", name=name))
                unlinked[name, tuple(device.id for device in found)].append(instrument)
        if "service" in details:
            data["service"], cells["service"] = (
                " ".join(details["service"].value.split()),
                details["service"].cell,
            )
        if "interval" in details:
            data["tests"], cells["tests"] = (
                [{"interval": details["interval"].value}],
                details["interval"].cell,
            )
        drafts.append(
            Draft(
                data,
                instrument.cell.place,
                {key: address(cell, instrument.cell) for key, cell in cells.items()},
            )
        )
    for (name, devices), users in unlinked.items() if project else ():
        tags = listing((user.tag for user in users), most=8)
        if devices:
            message = Message(
                '"{name}" fits {devices}, so no device is linked to {tags}.',
                name=name,
                devices=listing(devices),
                tags=tags,
            )
        else:
            message = Message(
                '"{name}" is not among the devices, so no device is linked to {tags}.', name=name, tags=tags
            )
        understood.warn(users[0].details["model"].cell.place, message)
    return drafts


def tests_with_interval(tests: Sequence[PeriodicTest], interval: str) -> list[dict[str, Any]] | None:
    """The tests with the listed interval for the proof test, and all else as it is. None if it has that already.

    Raises ValueError where several tests may be meant, and picking one could shorten the wrong one.
    """
    hours, data = parse_duration(interval).hours, [record_data(test) for test in tests]
    full = [test for test in tests if not test.is_partial_stroke]
    if not full:
        return [*data, {"interval": interval}]
    meant = [test for test in full if test.name.casefold().startswith("proof")] or full
    if any(test.interval.hours == hours for test in meant):
        return None
    longest = max(meant, key=lambda test: test.interval.hours)
    if len(meant) > 1 and hours < longest.interval.hours:
        raise ValueError(
            Message(
                "The list does not say whether {interval} is for {tests}.",
                interval=interval,
                tests=alternatives(test.name for test in meant),
            )
        )
    data[tests.index(longest)]["interval"] = interval
    return data
