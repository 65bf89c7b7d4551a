"""A block in one line, for a cell: RLY-1 + 1oo2(SV-A + XV-A, SV-B + XV-B; beta=10 %)."""

import json
import re
from typing import Any, NoReturn

MAX_DEPTH = 16

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_VOTE = re.compile(r"(\d ?[oO0]{2} ?\d ?[dD]?) *\(")
_TAG = re.compile(rf'{_QUOTED}|[^+,;()\[\]"]+')
_OPTION = re.compile(rf'([^\s=;()]+) *[=:] *({_QUOTED}|[^;()"]+)')
_SYMBOLS = {"β": "beta", "βd": "beta_d", "β_d": "beta_d", "betad": "beta_d"}


def parse_block(text: str) -> Any:
    """Gives what the same block would be in YAML.

    >>> parse_block("R + 1oo2(A + B, C; beta=10 %)")
    ['R', {'vote': '1oo2', 'channels': [['A', 'B'], 'C'], 'beta': '10 %'}]
    """
    parser = _Parser(text)
    terms = parser.terms(0)
    if parser.position < len(text):
        parser.fail('"+" or the end')
    return terms[0] if len(terms) == 1 else terms


def block_line(block: Any, *, nested: bool = False) -> str:
    """The inverse of `parse_block`."""
    if isinstance(block, str):
        return _quoted(block)
    if isinstance(block, dict):
        options = "".join(
            f"; {key}={_quoted(str(value))}"
            for key, value in block.items()
            if key not in ("vote", "channels")
        )
        return f"{block['vote']}({', '.join(block_line(channel) for channel in block['channels'])}{options})"
    inner = " + ".join(block_line(part, nested=True) for part in block)
    return f"[{inner}]" if nested or len(block) == 1 else inner


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if re.search(r'[+,;()\[\]"\n]', text) else text


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.position = text, 0

    def terms(self, depth: int, signs: str = "+") -> list[Any]:
        if depth > MAX_DEPTH:
            raise ValueError(f'"{self.text[:40]}" is nested deeper than the limit of {MAX_DEPTH} levels.')
        terms = [self._term(depth + 1)]
        while self._takes(signs):
            terms.append(self._term(depth + 1))
        return terms

    def fail(self, expected: str) -> NoReturn:
        before = self.text[max(0, self.position - 25) : self.position].strip()
        raise ValueError(
            f'"{self.text[:60]}" is no block: {expected} should come {f"after {before!r}" if before else "first"}. '
            "Write it like RLY-1 + 1oo2(SV-A + XV-A, SV-B + XV-B; beta=10 %)."
        )

    def _term(self, depth: int) -> Any:
        if self._takes("["):
            listed = self.terms(depth, "+,")
            return listed if self._takes("]") else self.fail('"]"')
        if not (start := self._match(_VOTE)):
            return self._unquoted((self._match(_TAG) or self.fail("a tag"))[0])
        vote: dict[str, Any] = {"vote": start[1], "channels": []}
        while not vote["channels"] or self._takes(","):
            terms = self.terms(depth)
            vote["channels"].append(terms[0] if len(terms) == 1 else terms)
        while self._takes(";"):
            option = self._match(_OPTION) or self.fail("an option such as beta=10 %")
            key = _SYMBOLS.get(option[1].casefold(), option[1].casefold())
            if key in vote:
                self.fail(f"no second {key}")
            vote[key] = self._unquoted(option[2])
        return vote if self._takes(")") else self.fail('")"')

    def _unquoted(self, text: str) -> str:
        try:
            return str(json.loads(text, strict=False)) if text.startswith('"') else text.strip()
        except ValueError:
            self.fail("text without a stray backslash")

    def _skip_space(self) -> None:
        while self.text[self.position : self.position + 1].isspace():
            self.position += 1

    def _takes(self, signs: str) -> bool:
        self._skip_space()
        found = self.position < len(self.text) and self.text[self.position] in signs
        self.position += found
        return found

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        self._skip_space()
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match
