"""Studies saved by Open PHA, with causes or consequences first, and with PFDs or credits. Frequencies are per year."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fsm.importers.hazards.scenarios import Harm, Layer, Scenario, Stated, add_factor, layer_kind
from fsm.importers.imported_file import ImportedFile
from fsm.importers.ledger import SCENARIO, Understood
from fsm.importers.stored_text import stored
from fsm.records.place import Place
from fsm.records.problems import refusal
from fsm.records.values.numbers import parse_number
from fsm.storage.files.decoding import decode
from fsm.text.message import Message, joined, message_of, sentences
from fsm.text.notation import listing

Item = dict[str, Any]

CATEGORIES = ("Safety", "Environment", "Asset", "Community", "Reputation")
_MODES = {"Analysis_Mode": ("CauseConsequence", "ConsequenceCause"), "Lopa_Mode": ("Explicit", "Implicit")}
_OTHER_WORKSHEETS = ("Check_Lists_Children", "Scais_Children")
_OBJECTIONS = ("Safeguard_Independent", "Safeguard_Effective", "Safeguard_Auditable")


def read_open_pha(file: ImportedFile, understood: Understood) -> list[Scenario]:
    try:
        study = json.loads(decode(file.content, file.name))
        settings = study.get("Settings", {})
        if _is_set(settings.get("Encrypt")) or not isinstance(study["Nodes"], list):
            raise refusal(file.name, Message("is encrypted. Save it from Open PHA without encryption."))
        for key, known in _MODES.items():
            if settings.get(key, known[0]) not in known:
                raise refusal(
                    file.name,
                    Message(
                        'has the {key} "{value}". Only {known} are read.',
                        key=key,
                        value=settings[key],
                        known=listing(known),
                    ),
                )
        return list(_Reader(study, file.name, understood).scenarios())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise refusal(
            file.name,
            Message("is encrypted, damaged or no Open PHA study. Save it again without encryption."),
        ) from None


class _Reader:
    def __init__(self, study: Item, file: str, understood: Understood) -> None:
        self._study, self._place, self._understood = study, Place(file), understood
        settings, criteria = study.get("Settings", {}), study.get("Risk_Criteria") or {}
        self._by_credits = settings.get("Lopa_Mode") == "Implicit"
        self._causes_first = settings.get("Analysis_Mode") != "ConsequenceCause"
        self._hidden = {
            name for name, is_shown in _columns(settings.get("Column_Visibility") or {}) if not is_shown
        }
        self._safeguards, self._severities, self._likelihoods, self._recommendations = (
            {item["ID"]: item for item in self._items(holder, key)}
            for holder, key in (
                (study, "Safeguards"),
                (criteria, "Severities"),
                (criteria, "Likelihoods"),
                (study, "Lopa_Recommendations"),
            )
        )
        self._where = ""

    def scenarios(self) -> Iterator[Scenario]:
        outer, inner = ("Causes", "Consequences") if self._causes_first else ("Consequences", "Causes")
        for node in self._items(self._study, "Nodes"):
            for deviation in self._items(node, "Deviations"):
                if self._items(deviation, inner):
                    raise refusal(
                        self._place.file,
                        Message(
                            "has {inner} where its Analysis_Mode has {outer}. Save it again.",
                            inner=inner,
                            outer=outer,
                        ),
                    )
                named = (
                    _text(deviation, "Deviation")
                    or f"{_text(deviation, 'Guide_Word')} {_text(deviation, 'Parameter')}".strip()
                )
                for first in self._items(deviation, outer):
                    for index, second in enumerate(self._items(first, inner) or [{}]):
                        cause, consequence = (first, second) if self._causes_first else (second, first)
                        if _text(cause, "Cause") or _text(consequence, "Consequence"):
                            scenario = self._scenario(
                                _text(node, "Node_Description"), named, cause, consequence
                            )
                            if (
                                index and not self._causes_first
                            ):  # the results are those of all causes together
                                scenario.stated = []
                            yield scenario

    def _scenario(self, node: str, deviation: str, cause: Item, consequence: Item) -> Scenario:
        self._where = f'{node}, {deviation}, "{_text(cause, "Cause")[:60]}"'
        self._understood.ledger.item(f"{self._where}: {_text(consequence, 'Consequence')[:60]}", SCENARIO)
        rated = self._likelihoods.get(_text(cause, "Likelihood_ID"), {}) if self._by_credits else {}
        scenario = Scenario(
            place=self._place,
            node=node,
            deviation=deviation,
            consequence=_text(consequence, "Consequence"),
            cause=_text(cause, "Cause"),
            cause_kind="bpcs" if layer_kind(_text(cause, "Cause_Type")) == {"kind": "bpcs"} else None,
            frequency=self._number(rated or cause, "Frequency"),
            enabling_conditions=self._factors(cause, "Enabling_Events", "EE"),
        )
        self._add_harms(scenario, consequence)
        links = (consequence if self._causes_first else cause).get("Safeguard_IDs") or ()
        for name in dict.fromkeys(link.get("ID") for link in links):
            if safeguard := self._safeguards.get(name):
                self._add_safeguard(scenario, safeguard)
        for link in consequence.get("Lopa_Recommendation_IDs") or ():
            if text := _text(self._recommendations.get(link.get("ID"), {}), "Lopa_Recommendation"):
                scenario.notes.append(stored(Message("Recommendation: {text}", text=text)))
                self._understood.ledger.item(
                    text[:80], ignored=Message("It is only recommended, and earns no credit.")
                )
        return scenario

    def _add_harms(self, scenario: Scenario, consequence: Item) -> None:
        """Adds the limits, modifiers and stated results of a consequence.

        With consequences first, each category has its own limit, modifiers and results.
        """
        harms: list[tuple[Harm, str]] = []
        severities = []
        for category in ("", *(() if self._causes_first else CATEGORIES)):
            key, suffix = f"{category or 'Consequence'}_Severity_ID", f"_{category}" if category else ""
            ratings = [
                self._severities.get(_text(consequence, field), {})
                for field in (f"{key}_Before_Safeguards", key)
            ]
            own = None if self._by_credits else self._number(consequence, f"Tmel{suffix}")
            limits = [own] if own else [self._number(rating, "RM_Tmel") for rating in ratings]
            limit = min(filter(None, limits), default=None) or self._number(consequence, f"Tmel{suffix}")
            modifiers = self._factors(consequence, f"Conditional_Modifiers{suffix}", f"CM{suffix[:2]}")
            if limit or any(ratings) or (modifiers and not category):
                harms.append(
                    (
                        Harm(
                            category=category or stored(Message("Harm")), tolerable=limit, modifiers=modifiers
                        ),
                        suffix,
                    )
                )
                severities.append(_text(ratings[0] or ratings[1], "RM_Description"))
        scenario.severity = ", ".join(dict.fromkeys(filter(None, severities)))
        if len(harms) == 1:
            scenario.tolerable, scenario.modifiers = harms[0][0].tolerable, harms[0][0].modifiers
        else:
            scenario.harms = [harm for harm, _ in harms]
        stated: list[tuple[Harm | None, str]] = [*harms] or [(None, "")]
        for harm, suffix in stated if not self._by_credits else ():  # with credits they are left over
            for key, meaning in ((f"Mel{suffix}", "mitigated_frequency"), (f"Rrf{suffix}", "required_rrf")):
                if re.match(r"[\d.]", _text(consequence, key)) and (value := self._number(consequence, key)):
                    place, own_harm = (
                        Place(self._place.file, cell=self._where),
                        harm if len(harms) > 1 else None,
                    )
                    scenario.stated.append(
                        Stated(meaning=meaning, value=value, title=key, place=place, harm=own_harm)
                    )

    def _add_safeguard(self, scenario: Scenario, safeguard: Item) -> None:
        name, tag, kind = (_text(safeguard, key) for key in ("Safeguard", "Ipl_Tag", "Safeguard_Type"))
        key = "Ipl_Credit" if self._by_credits else "Pfd"
        is_ipl = _is_set(safeguard.get("Is_Ipl"))
        objection = next(
            (field for field in _OBJECTIONS if _text(safeguard, field).casefold() == "false"), None
        )
        if is_ipl and objection:
            self._understood.warn(
                self._place,
                Message(
                    '"{name}" is marked as an IPL, but {objection} is false. It is left out.',
                    name=name or tag,
                    objection=objection,
                ),
            )
        if not is_ipl or objection or not self._counts(name or tag, "Safeguard_IDs", key):
            scenario.notes += [stored(Message("Safeguard with no credit: {name}", name=name))] if name else []
        elif tag and (re.search(r"\bSI[FS]\b", kind, re.IGNORECASE) or tag.upper().startswith("SIF")):
            scenario.add_layer(Layer(name=tag, sif=tag))
        else:
            # Two records are two layers, even under one name.
            layer = Layer(
                name=name or tag or stored(Message("Safeguard")),
                words=kind or name,
                pfd=self._probability(safeguard, key),
            )
            scenario.layers.append(layer)

    def _factors(self, holder: Item, key: str, prefix: str) -> dict[str, float]:
        factors: dict[str, float] = {}
        column = f"{prefix}_{'Credit' if self._by_credits else 'Probability'}"
        for item in self._items(holder, key):
            name = _text(item, f"{prefix}_Description")
            if _text(item, column) and self._counts(name, key, column):
                add_factor(factors, name, self._probability(item, column) or 1.0)
        return factors

    def _counts(self, name: str, *columns: str) -> bool:
        """Whether a factor counts. Open PHA leaves a factor out of its results while its column is hidden."""
        if hidden := self._hidden.intersection(columns):
            why = Message(
                "The study hides the column {column}, and so does not count it.", column=min(hidden)
            )
            self._understood.ledger.item(name, ignored=why)
            self._understood.warn(
                self._place, sentences(Message('"{name}" earns no credit.', name=name), why)
            )
        return not hidden

    def _probability(self, item: Item, key: str) -> float | None:
        number = self._number(item, key)
        probability = 10**-number if self._by_credits and number is not None else number
        if probability is not None and not 0 < probability <= 1:
            self._understood.refuse(
                self._place,
                joined(
                    ": ",
                    self._where,
                    key,
                    Message("{number} is no probability above 0.", number=f"{number:g}"),
                ),
            )
        return probability

    def _number(self, item: Item, key: str) -> float | None:
        try:
            return parse_number(text) if (text := _text(item, key)) else None
        except ValueError as error:
            self._understood.refuse(self._place, joined(": ", self._where, key, message_of(error)))
            return None

    def _items(self, holder: Item, key: str) -> list[Item]:
        items = [item for item in holder.get(key) or () if item.get("ID") != "empty"]
        for item in (item for item in items if _is_set(item.get("Disabled"))):
            name = _text(item, key.removesuffix("s")) or _text(item, "Node_Description") or _text(item, "ID")
            self._understood.ledger.item(
                f"{key}: {name[:80]}", ignored=Message("It is disabled in the study.")
            )
        return [item for item in items if not _is_set(item.get("Disabled"))]


def _columns(tree: Item) -> Iterator[tuple[str, bool]]:
    """Each column of the LOPA worksheet, and whether it is shown. Of two mentions the later counts."""
    shown: dict[str, bool] = {}
    for name, value in tree.items():
        if not isinstance(value, dict):
            shown[name] = value is not False
        elif name not in _OTHER_WORKSHEETS:
            shown |= _columns(value)
    yield from shown.items()


def _text(item: Item, key: str) -> str:
    return "" if item.get(key) in (None, "null") else str(item[key]).strip()


def _is_set(flag: object) -> bool:
    return str(flag).casefold() in ("true", "yes", "1")
