"""The fields of a form, made from a record's model. A new key needs no new page."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from fsm import Project
from fsm.records.block import Vote
from fsm.records.safety_plan import MEASURES
from fsm.records.shapes import Shape
from fsm.records.values.fields import Prose
from fsm.tasks.editing.form_drafts import as_text
from fsm.workbench import typed as forms
from fsm.workbench.typed import Part, Text, is_filled, item_shape, joined
from fsm.workbench.words import KIND_BY_SINGULAR, choice_label, key_label

MOST_CHOICES = 150  # beyond that, a name is typed and completed
EXAMPLES = {
    "rate": "65 FIT",
    "time": "8 h, 3 months, 1 y",
    "share": "90 %",
    "date": "2029-05-31",
    "file": "evidence/C-2041.pdf",
}
_EXAMPLES_BY_ENDING = {
    "frequency": "0.1 /y",
    "tolerable_frequency": "1e-5 /y",
    "demand_rate": "0.1 /y",
    "trip_limit": "0.2 /y",
    "pfh": "1e-7 /h",
    "pfd": "0.1",
    "pfd_avg": "2e-4",
    "beta": "10 %",
    "beta_d": "5 %",
    "lifetime": "12 y",
    "mission_time": "12 y",
    "interval": "1 y",
    "response_time": "10 s",
    "safety_time": "30 s",
}
_LEVELS = {"0 to 4": "01234", "0 to 2": "012", "yes or no": ("yes", "no")}
_NAMED_IN_SETTINGS = {"consequence class": "consequence_classes", "population": "populations"}
_NAMES_IN_MAP = {"measures": tuple(MEASURES), "independence": tuple("1234")}
_PEOPLE = ("by", "witness", "owner", "responsible", "authors")


@dataclass(kw_only=True)
class Field:
    form: str  # "value", "text", "record", "list", "map", "block", "vote" or "part"
    name: str
    key: str
    label: str
    context: str = ""  # tells it from its namesakes, for those who do not see the page
    hint: str = ""
    value: str = ""
    takes: str = ""
    placeholder: str = ""
    inherited: str = ""
    choices: list[tuple[str, str]] = field(default_factory=list)
    completes: str = ""  # the plural of the kind whose ids are offered
    is_long: bool = False
    is_required: bool = False
    is_filled: bool = False
    holds_values: bool = False  # of a list
    error: str = ""
    children: list["Field"] = field(default_factory=list)
    sheet: str = ""  # of a part

    def get(self, key: str) -> "Field":
        return next(one for one in self.children if one.key == key)

    def only(self, *keys: str) -> list["Field"]:
        return [one for key in keys for one in self.children if one.key == key]

    def without(self, *keys: str) -> list["Field"]:
        return [one for one in self.children if one.key not in keys]

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def flattened(self) -> "Field":
        """A named record as one row: its name, and then its own keys."""
        if [(one.key, one.form) for one in self.children] != [("name", "value"), ("value", "record")]:
            return self
        name, record = self.children
        return replace(self, children=[name, *record.children], error=self.error or record.error)

    @property
    def has_error(self) -> bool:
        return any(one.error for one in self.walk())

    @property
    def summary(self) -> str:
        """For the line that stands for it while it is folded away."""
        shown = [dict(one.choices).get(one.value, one.value) for one in self.walk() if one.value]
        text = " ".join(shown[0].split()) if len(shown) == 1 else ""
        return f"{self.label}: {text}" if 0 < len(text) <= 40 else self.label

    @property
    def noun(self) -> str:
        """For one item of a list."""
        label = self.label if self.label[1:2].isupper() else self.label.lower()
        return (
            label[:-2]
            if label.endswith("sses")
            else label[:-3] + "y"
            if label.endswith("ies")
            else label.removesuffix("s")
        )


class Fields:
    def __init__(self, project: Project | None, errors: Mapping[str, str]) -> None:
        self._project, self._errors = project, errors

    def of(
        self, typed: Any, shape: Shape, name: str = "", *, inherited: Any = None, context: str = ""
    ) -> Field:
        return self._filled(
            Field(form="record", name=name, key="", label="", context=context), typed, shape, inherited
        )

    def _filled(self, one: Field, typed: Any, shape: Shape, inherited: Any) -> Field:
        one.form, one.is_filled, one.error = shape.form, is_filled(typed), self._errors.get(one.name, "")
        if isinstance(typed, Text):
            one.form, one.value = "text", str(typed)
        elif shape.form == "value":
            self._as_value(one, typed, shape, inherited)
        elif shape.form == "block":
            one.children = self._series(typed, one.name, one.label)
        elif shape.form == "record":
            infos = shape.model.model_fields if shape.model else {}
            given = inherited if isinstance(inherited, dict) else {}
            one.children = [
                self._filled(_blank(one, key, infos.get(key)), typed[key], inner, given.get(key))
                for key, inner in shape.keys.items()
            ]
        else:
            self._as_list(one, list(typed), item_shape(shape), inherited)
        return one

    def _as_list(self, one: Field, items: list[Any], shape: Shape, inherited: Any) -> None:
        one.holds_values = shape.form == "value"
        if inherited:
            one.inherited = "; ".join(
                ", ".join(as_text(value, in_one_line=True) for value in item.values())
                if isinstance(item, dict)
                else str(item)
                for item in inherited
            )
        if one.holds_values:  # there is always one more to fill in
            while items and not is_filled(items[-1]):
                items.pop()
            items.append("")
        for index, item in enumerate(items):
            context = ", ".join(filter(None, (one.context, f"{one.noun} {index + 1}")))
            child = Field(
                form="", name=joined(one.name, index), key=one.key, label=one.label, context=context
            )
            one.children.append(self._filled(child, item, shape, None))
            if one.form == "map" and one.choices:  # the names that it may have
                name = child.get("name")
                name.choices = one.choices + [(name.value,) * 2] * (
                    name.value not in ("", *dict(one.choices))
                )

    def _as_value(self, one: Field, value: str, shape: Shape, inherited: Any) -> None:
        one.value, one.takes, one.is_long = value, shape.title, one.is_long or "\n" in value
        one.inherited = as_text(inherited, in_one_line=True) or one.inherited
        endings = [ending for ending in _EXAMPLES_BY_ENDING if one.key.endswith(ending)]
        example = _EXAMPLES_BY_ENDING[max(endings, key=len)] if endings else EXAMPLES.get(shape.title)
        one.placeholder = f"e.g. {example}" if example else ""
        if options := shape.choices or _LEVELS.get(shape.title):
            one.choices = [(option, choice_label(option, one.key)) for option in options]
            one.inherited = one.inherited and choice_label(one.inherited, one.key)
        elif self._project and shape.refers_to in _NAMED_IN_SETTINGS:
            one.choices = [
                (n, n) for n in getattr(self._project.settings, _NAMED_IN_SETTINGS[shape.refers_to])
            ]
        elif self._project and (kind := KIND_BY_SINGULAR.get(shape.refers_to)):
            names = getattr(self._project, kind.plural)
            if kind.plural == "instruments" or len(names) > MOST_CHOICES:
                one.completes = kind.plural
            else:
                one.choices = [(name, name) for name in names]
        elif one.key in _PEOPLE or one.key.endswith(("_by", "_team")):
            one.completes = "people"
        elif shape.title == "file":
            one.completes = "evidence"
        if one.choices and value and value not in dict(one.choices):  # another spelling stays as it is
            one.choices = [*one.choices, (value, value)]

    def _series(self, series: list[Any], name: str, context: str) -> list[Field]:
        nodes = []
        for index, node in enumerate(series):
            one = Field(form="part", name=joined(name, index), key="", label="Tag", context=context)
            if isinstance(node, Part):
                place = f"{context}, part {index + 1}" if len(series) > 1 else context
                nodes.append(replace(one, value=node.tag, sheet=node.sheet, context=place))
                continue
            one.form, one.value = "vote", node["vote"]
            one.context = f"{context}, group {index + 1}" if len(series) > 1 else context
            channels = Field(form="list", name=f"{one.name}.channels", key="channels", label="Channels")
            for number, channel in enumerate(node["channels"], 1):
                where, within = f"{channels.name}.{number}", f"{one.context}, channel {number}"
                parts = self._series(channel, where, within)
                channels.children.append(
                    Field(form="list", name=where, key="", label="", context=within, children=parts)
                )
            beta = self._project and self._project.settings.defaults.beta
            for key, shape in forms.vote_options().items():
                option = node.get(key) or forms.from_values(None, shape)
                inherited = f"{beta * 100:g} %" if beta and key == "beta" else None
                one.children.append(
                    self._filled(_blank(one, key, Vote.model_fields[key]), option, shape, inherited)
                )
            one.children.append(channels)
            nodes.append(one)
        return nodes


def _blank(outer: Field, key: str, info: FieldInfo | None) -> Field:
    one = Field(form="", name=joined(outer.name, key), key=key, label=key_label(key), context=outer.context)
    if info:
        one.label, one.hint = info.title or one.label, (info.description or "").replace("`", "")
        one.is_required = info.is_required()
        if get_origin(info.annotation) is dict:
            names = _NAMES_IN_MAP.get(key) or _literals(get_args(info.annotation)[0])
            one.choices = [(name, choice_label(name)) for name in names]
        one.is_long = Prose in get_args(info.annotation) or get_args(Prose)[2] in info.metadata
        if isinstance(info.default, bool):
            one.inherited = "yes" if info.default else "no"
        elif isinstance(info.default, str | int | float):
            one.inherited = str(info.default)
    return one


def _literals(annotation: Any) -> tuple[str, ...]:
    if get_origin(annotation) is Annotated:
        return _literals(get_args(annotation)[0])
    return get_args(annotation) if get_origin(annotation) is Literal else ()
