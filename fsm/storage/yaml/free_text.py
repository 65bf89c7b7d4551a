"""The answers that people type into a drafted modification, where YAML would stumble over ": " or "#14"."""

import json
import re

_KEYS = "title|reason|impact|requested_by|approved_by|makers_consent|reverification|notes"
_FIRST_KEY = re.compile(r"^( *(?:- +)?)\w+:", re.MULTILINE)
_STUMBLES = re.compile(r":( |$)|(^|\s)#\d")


def with_answers_quoted(text: str) -> str:
    """Touches only lines that could not be read otherwise. A comment still starts with "# ".

    >>> with_answers_quoted("- id: M\\n  reason: Audit: see #14  # mine")
    '- id: M\\n  reason: "Audit: see #14"  # mine'
    """
    if not (first := _FIRST_KEY.search(text)):
        return text
    line = rf"^([ -]{{{len(first[1])}}}(?:{_KEYS}): +)((?:[^\s\"'\[{{|>&*!#]|#\d).*?)( +#(?!\d).*| *)$"

    def quoted(found: re.Match[str]) -> str:
        answer = json.dumps(found[2], ensure_ascii=False) if _STUMBLES.search(found[2]) else found[2]
        return found[1] + answer + found[3]

    return re.sub(line, quoted, text, flags=re.MULTILINE)


def as_readable(text: str, file: str) -> str:
    return with_answers_quoted(text) if re.match("modifications[./]", file, re.IGNORECASE) else text
