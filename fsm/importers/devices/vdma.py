"""A maker's library in the XML of VDMA 66413. Each use case of a device is a variant."""

import re
from collections import Counter
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from fsm.importers.devices.naming import Name, free_id, matches
from fsm.importers.devices.options import Options
from fsm.importers.devices.rates import decimal_text
from fsm.importers.devices.trips import trip_keys
from fsm.importers.imported_file import ImportedFile
from fsm.importers.ledger import DEVICE, Purpose, Understood, UsedAs, meant
from fsm.importers.stored_text import stored
from fsm.magnitudes import HOURS_PER_YEAR
from fsm.records.place import Place
from fsm.records.problems import Problem, refusal
from fsm.records.values.numbers import parse_number
from fsm.records.values.quantities import FIT
from fsm.storage.changing.drafts import Draft
from fsm.storage.tables.cells import MAX_TEXT_BYTES
from fsm.text.message import Message, Plural, joined, message_of
from fsm.text.wording import Option

_LANGUAGES = ("en", "de")
_NOT_APPLICABLE = "#NotApplicable"
# Not translated: the codes in the JSON.
_USES: dict[str, UsedAs] = {
    "PFH_d": meant("pfh"),
    "MTTF_d": Purpose(
        "lambda_du, as 1/MTTFd with no diagnostics", Message("λDU, as 1/MTTFd with no diagnostics")
    ),
    "B10d": meant("b10d"),
    "SILCL": Purpose(
        "hardware_sil and systematic_capability", Message("maker's SIL limit and systematic capability")
    ),
    "TM_T1": Purpose(
        "useful_lifetime, and the test_interval of a PFH",
        Message("useful lifetime, and the test interval of a PFH"),
    ),
    "PL": meant("notes"),
}


def is_vdma(file: ImportedFile) -> bool:
    return bool(re.search(rb"<(\w+:)?VDMA66413\b", file.content[:4096].replace(b"\0", b"")))


def read_vdma(file: ImportedFile, options: Options, understood: Understood) -> None:
    if len(file.content) > MAX_TEXT_BYTES:
        raise refusal(
            file.name,
            Message("is larger than the limit of {limit} MB for a library.", limit=MAX_TEXT_BYTES // 2**20),
        )
    try:
        root = fromstring(file.content)
    except (ParseError, DefusedXmlException, LookupError, ValueError) as error:
        raise refusal(
            file.name,
            Message("is a damaged VDMA 66413 library ({error}). Get it anew from its maker.", error=error),
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    ids: set[str] = set()
    for maker in root.iterfind("Manufacturer"):
        _Reader(maker, file.name, options, understood, ids).read()


class _Reader:
    def __init__(
        self, maker: Element, file: str, options: Options, understood: Understood, ids: set[str]
    ) -> None:
        self._maker, self._file, self._options, self._understood, self._ids = (
            maker,
            file,
            options,
            understood,
            ids,
        )
        self._texts = {
            (element.tag, element.get("Key")): _translated(element)
            for element in maker.iterfind("Language/*/*[@Key]")
        }
        self._seen: dict[tuple[str, ...], list[dict[str, Any]]] = {}

    def read(self) -> None:
        passed_over = 0
        for device in self._maker.iterfind("Devices/Device"):
            part = _text(device, "PartNumber") or _text(device, "Identifier")
            model = self._name(device.find("Name"), "Name") or part
            if not matches(self._options.match, model, part, _text(device, "Identifier")):
                passed_over += 1
                continue
            cases = device.findall("UseCases/UseCase")
            if not cases:
                self._understood.skip(
                    Problem(Place(self._file, cell=part), Message("{model} has no use case.", model=model))
                )
            variants = [self._variant(device, case, part) for case in cases]
            counts = Counter(map(tuple, variants))
            for number, (case, variant) in enumerate(zip(cases, variants, strict=True), start=1):
                if counts[tuple(variant)] > 1:
                    variant += filter(
                        None, [_category(case), *(element.tag for element in case.iterfind("Function/*"))]
                    )
                self._add(
                    device,
                    case,
                    Name(model, variant, []),
                    stored(Message("{part} use case {number}", part=part, number=number)),
                )
        if passed_over:
            others = Plural("{count} other device", "{count} other devices", passed_over)
            self._understood.ledger.item(
                others, ignored=Message("Only what fits {option} is read.", option=Option("match"))
            )

    def _variant(self, device: Element, case: Element, part: str) -> list[str]:
        constraints = (self._name(element, "Constraint") for element in case.iterfind("Constraints/*"))
        return [
            name
            for name in (part, _text(device, "Revision"), *constraints)
            if name and name != _NOT_APPLICABLE
        ]

    def _add(self, device: Element, case: Element, name: Name, where: str) -> None:
        place, understood = Place(self._file, cell=where), self._understood
        try:
            figures = self._figures(case)
        except ValueError as error:
            understood.refuse(place, joined(": ", name, message_of(error)))
            return
        namesakes = self._seen.setdefault(name.key, [])
        if figures in namesakes:
            understood.skip(Problem(place, Message("{name} repeats an earlier use case.", name=name)))
            understood.ledger.item(where, ignored=Message("It repeats an earlier use case."))
            return
        namesakes.append(figures)
        if len(namesakes) > 1:
            name.variant.append(stored(Message("no. {number}", number=len(namesakes))))
            understood.warn(
                place,
                Message("{name}: another use case has this name, and other figures. Check both.", name=name),
            )
        notes = [", ".join(filter(None, (_level(_text(case, "Parameter/*/PL")), _category(case))))]
        if not figures.keys() & {"pfh", "lambda_du", "b10d"}:
            notes.append(
                stored(
                    Message("The maker states no failure data for this use, as where faults are excluded.")
                )
            )
            understood.warn(place, Message("{name}: the library has no failure data for it.", name=name))
        if _text(device, "Archive").casefold() in ("true", "1"):
            notes.append(stored(Message("The maker has archived it.")))
            understood.warn(place, Message("{name}: the maker has archived it.", name=name))
        data = {
            "id": free_id(name, self._ids),
            "manufacturer": _text(self._maker, "Name") or self._options.manufacturer,
            "model": name.model,
            "variant": ", ".join(name.variant),
            "kind": self._options.kind,
            **figures,
            **trip_keys(tuple(name.variant)),
            "notes": "\n".join(filter(None, (self._name(device.find("Description"), "Description"), *notes))),
        }
        cells = dict.fromkeys(figures, where)
        understood.drafts.append(Draft({key: value for key, value in data.items() if value}, place, cells))
        understood.ledger.item(f"{name.model}, {where}", DEVICE)

    def _figures(self, case: Element) -> dict[str, Any]:
        """The keys of a device that a use case gives.

        Raises ValueError. MTTFd and B10d are of dangerous failures already, so their RDF is not applied.
        """
        kinds = case.findall("Parameter/*")
        if len(kinds) != 1 or not re.fullmatch("DeviceType[1-4]", kinds[0].tag):
            raise ValueError(Message("a use case needs the parameters of one of the four device types."))
        given = {element.tag: text for element in kinds[0] if (text := (element.text or "").strip())}
        used = dict(_USES)

        def number(key: str) -> float | None:
            try:
                return (
                    parse_number(given[key], decimal_mark="," if "," in given[key] else ".")
                    if key in given
                    else None
                )
            except ValueError as error:
                raise ValueError(joined(": ", key, message_of(error))) from None

        def dangerous(key: str, *of_all_failures: str) -> float | None:
            whole = next((name for name in of_all_failures if number(name)), None)
            if number(key) or not whole:
                return number(key)
            share = number("RDF") or 100.0
            if not 1 < share <= 100:
                raise ValueError(Message('RDF: "{text}" is no share in per cent.', text=given["RDF"]))
            used.update(
                dict.fromkeys(
                    (whole, "RDF"), Message("{figure}, as {total} over RDF", figure=key, total=whole)
                )
            )
            return (number(whole) or 0.0) * 100 / share

        data: dict[str, Any] = {}
        years = number("TM_T1")
        if pfh := number("PFH_d"):
            data = {"pfh": f"{decimal_text(pfh)} /h"} | ({"test_interval": f"{years:g} y"} if years else {})
        elif mean_time := dangerous("MTTF_d", "MTTF", "MTBF"):
            data = {"lambda_du": f"{decimal_text(1 / (mean_time * HOURS_PER_YEAR) / FIT)} FIT"}
        elif cycles := dangerous("B10d", "B10"):
            data = {"b10d": decimal_text(cycles)}
        if level := re.fullmatch(r"(?:SIL)?[_ ]?([1-4])", given.get("SILCL", "")):
            data |= dict.fromkeys(("hardware_sil", "systematic_capability"), int(level[1]))
        for key in given:
            self._understood.ledger.item(
                key,
                used.get(key),
                ignored=None if key in used else Message("It is not needed, or not known."),
            )
        return data | ({"useful_lifetime": f"{years:g} y"} if years else {})

    def _name(self, element: Element | None, table: str) -> str:
        """The text that an element stands for. Names are keys into a table of texts."""
        key = None if element is None else element.get("Key", element.text)
        return self._texts.get((table, key)) or " ".join((key or "").split())


def _translated(entry: Element) -> str:
    texts = {element.get("LanguageKey"): " ".join((element.text or "").split()) for element in entry}
    return next(filter(None, (*map(texts.get, _LANGUAGES), *texts.values())), "")


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _category(case: Element) -> str:
    return _level(_text(case, "InfoConfig")).replace("CAT", "category")


def _level(text: str) -> str:
    return "" if text.endswith("_na") else text.replace("_", " ")
