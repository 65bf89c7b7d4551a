"""The answers to an import's doubts, kept in the project as mappings that the command line reads too."""

import itertools
import re
from pathlib import Path
from typing import Any

from fsm.importers import mapping
from fsm.records.problems import refusal
from fsm.storage.files.guard import file_inside, path_to_write
from fsm.storage.plain_values import as_typed, record_data
from fsm.tasks.importing.choices import IMPORTS
from fsm.tasks.project_files import files_in
from fsm.text.message import Message

FOLDER, SUFFIX = "mappings", ".yaml"
MOST_LETTERS = 60
_NAME = re.compile(rf"(?!(con|prn|aux|nul|com\d|lpt\d)$)\w[\w ()+-]{{0,{MOST_LETTERS}}}", re.IGNORECASE)


def saved_names(project: Path, kind: str) -> list[str]:
    files = files_in(project, f"{FOLDER}/{kind}", deep=False)
    return [Path(file.name).stem for file in files if file.name.endswith(SUFFIX)]


def free_name(project: Path, kind: str, file: Path) -> str:
    """A name for new answers, after the imported file, that replaces no saved ones."""
    stem = " ".join(re.findall(r"\w[\w+-]*", file.stem))[: MOST_LETTERS - 8].strip() or kind
    taken = {name.casefold() for name in saved_names(project, kind)}
    names = itertools.chain([stem], (f"{stem} ({number})" for number in itertools.count(2)))
    return next(name for name in names if name.casefold() not in taken)


def read_answers(project: Path, kind: str, name: str) -> dict[str, Any]:
    """The saved answers as text, the way that they would be typed."""
    file = f"{FOLDER}/{kind}/{name}{SUFFIX}"
    if not (path := file_inside(project, file)):
        raise refusal(file, Message("is no longer there. Choose other answers."))
    answers: dict[str, Any] = as_typed(record_data(mapping.choose(IMPORTS[kind].options, path, {})))
    return answers


def file_for(project: Path, kind: str, name: str) -> Path:
    if not _NAME.fullmatch(name):
        raise refusal(
            FOLDER,
            Message(
                '"{name}" cannot name a file. Use up to {limit} letters, digits and spaces.',
                name=name,
                limit=MOST_LETTERS,
            ),
        )
    return path_to_write(project, f"{FOLDER}/{kind}/{name}{SUFFIX}")
