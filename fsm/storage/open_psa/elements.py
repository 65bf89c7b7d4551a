"""XML as elements that know their line."""

from dataclasses import dataclass, field

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

MAX_BYTES = 20_000_000
MAX_DEPTH = 60


class RefusedError(Exception):
    def __init__(self, line: int | None, message: str) -> None:
        super().__init__(message)
        self.line = line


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
            raise RefusedError(self.line, f'<{self.tag}> needs the attribute "{attribute}".')
        return value

    def only(self, what: str) -> "Element":
        content = self.content
        if len(content) != 1:
            name = f' "{self.attributes["name"]}"' if "name" in self.attributes else ""
            raise RefusedError(self.line, f"<{self.tag}>{name} needs one {what}, and has {len(content)}.")
        return content[0]

    def unsupported(self, advice: str = "") -> RefusedError:
        return RefusedError(self.line, f"<{self.tag}> is not supported here. {advice}".strip())


def parse(content: bytes) -> Element:
    if len(content) > MAX_BYTES:
        raise RefusedError(None, f"is larger than the limit of {MAX_BYTES // 10**6} MB for a fault tree.")
    builder = _Builder()
    try:
        builder.reader.feed(content)
        builder.reader.close()
    except ParseError as error:
        cause = str(error).partition(": line")[0]
        raise RefusedError(error.position[0], f"is not well-formed XML: {cause}.") from None
    except DefusedXmlException:
        raise RefusedError(builder.line, "<!ENTITY> is not supported. Write the text out.") from None
    except (LookupError, ValueError):
        raise RefusedError(1, "has an encoding that cannot be read. Save it as UTF-8.") from None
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
            raise RefusedError(self.line, f"nests elements deeper than the limit of {MAX_DEPTH}.")
        element = Element(tag, attributes, self.line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, _tag: str) -> None:
        self.open.pop()

    def data(self, text: str) -> None:
        if self.open[-1].tag == "label":
            self.open[-1].text += text
        elif text.strip():
            raise RefusedError(self.line, f"<{self.open[-1].tag}> holds text, which has no meaning there.")

    def close(self) -> None:
        pass
