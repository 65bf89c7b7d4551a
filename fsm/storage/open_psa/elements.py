"""XML as elements that know their line."""

from dataclasses import dataclass, field
from typing import Literal

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from fsm.text.message import Message, sentences

MAX_BYTES = 20_000_000
MAX_DEPTH = 60

Wanted = Literal["formula", "expression", "probability", "constant", "factor"]


class RefusedError(Exception):
    """Something in an Open-PSA file that is not read, and its line."""

    def __init__(self, line: int | None, statement: Message) -> None:
        super().__init__(statement)
        self.line, self.statement = line, statement


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def content(self) -> list["Element"]:
        """The children that mean something."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    @property
    def label(self) -> str | None:
        return next((" ".join(one.text.split()) for one in self.children if one.tag == "label"), None) or None

    def get(self, attribute: str) -> str:
        value = self.attributes.get(attribute, "").strip()
        if not value:
            raise RefusedError(
                self.line,
                Message('<{tag}> needs the attribute "{attribute}".', tag=self.tag, attribute=attribute),
            )
        return value

    def only(self, wanted: Wanted) -> "Element":
        """Its one child that means something."""
        content = self.content
        if len(content) == 1:
            return content[0]
        name = f' "{self.attributes["name"]}"' if "name" in self.attributes else ""
        found = {"element": f"<{self.tag}>{name}", "count": len(content)}
        match wanted:
            case "formula":
                fault = Message("{element} needs one formula, and has {count}.", **found)
            case "expression":
                fault = Message("{element} needs one expression, and has {count}.", **found)
            case "probability":
                fault = Message(
                    "{element} needs one expression for its probability, and has {count}.", **found
                )
            case tag:
                fault = Message("{element} needs one <{tag}>, and has {count}.", tag=tag, **found)
        raise RefusedError(self.line, fault)

    def unsupported(self, advice: Message) -> RefusedError:
        return RefusedError(
            self.line, sentences(Message("<{tag}> is not supported here.", tag=self.tag), advice)
        )


def parse(content: bytes) -> Element:
    """The root element of a file. Raises RefusedError."""
    if len(content) > MAX_BYTES:
        raise RefusedError(
            None,
            Message(
                "The file is larger than the limit of {limit} MB for a fault tree.", limit=MAX_BYTES // 10**6
            ),
        )
    builder = _Builder()
    try:
        builder.reader.feed(content)
        builder.reader.close()
    except ParseError as error:
        # Not translated: the parser's own words.
        cause = str(error).partition(": line")[0]
        raise RefusedError(
            error.position[0], Message("The file is not well-formed XML: {cause}.", cause=cause)
        ) from None
    except DefusedXmlException:
        raise RefusedError(builder.line, Message("<!ENTITY> is not supported. Write the text out.")) from None
    except (LookupError, ValueError):
        raise RefusedError(
            1, Message("The file has an encoding that cannot be read. Save it as UTF-8.")
        ) from None
    return builder.open[0].children[0]


class _Builder:
    def __init__(self) -> None:
        self.open = [Element("", {}, 0)]
        self.reader = DefusedXMLParser(target=self)
        self._position = self.reader.parser

    @property
    def line(self) -> int:
        return int(self._position.CurrentLineNumber)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) > MAX_DEPTH:
            raise RefusedError(
                self.line,
                Message("The file nests elements deeper than the limit of {limit}.", limit=MAX_DEPTH),
            )
        element = Element(tag, attributes, self.line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, _tag: str) -> None:
        self.open.pop()

    def data(self, text: str) -> None:
        if self.open[-1].tag == "label":
            self.open[-1].text += text
        elif text.strip():
            raise RefusedError(
                self.line, Message("<{tag}> holds text, which has no meaning there.", tag=self.open[-1].tag)
            )

    def close(self) -> None:
        pass
