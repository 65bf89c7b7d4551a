"""The file that is imported, and the copy of it that the project keeps as evidence."""

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from fsm.importers.ledger import Understood
from fsm.records.problems import refusal
from fsm.storage.changing.drafts import slug
from fsm.storage.files.decoding import read_bytes
from fsm.storage.files.layout import EVIDENCE_FOLDER
from fsm.storage.files.office_content import content_sha256
from fsm.storage.tables import MAX_TABLE_BYTES, read_sheets
from fsm.storage.tables.cells import Sheet
from fsm.text.message import Message, sentences
from fsm.text.suggestions import suggestion
from fsm.text.wording import Option

COPIES = f"{EVIDENCE_FOLDER}/imported"
HIDDEN = Message("The sheet is hidden. Name it with {option} to read it.", option=Option("sheet"))
_NOT_ASKED_FOR = Message("Another sheet was asked for.")


@dataclass(frozen=True, slots=True)
class ImportedFile:
    """A file's name and bytes, with the hashes by which records cite it."""

    name: str
    content: bytes
    sha256: str
    content_sha256: str | None = None

    @classmethod
    def read(cls, path: Path) -> "ImportedFile":
        content = read_bytes(path, str(path), limit=MAX_TABLE_BYTES)
        return cls(
            path.name,
            content,
            hashlib.sha256(content).hexdigest(),
            content_sha256(path.name, io.BytesIO(content)),
        )

    @property
    def stem(self) -> str:
        return PurePath(self.name).stem

    @property
    def name_of_copy(self) -> str:
        """Where the project keeps its copy.

        With the hash in its name, a revision never replaces the file that older records cite.
        """
        return f"{COPIES}/{slug(self.stem) or 'file'}-{self.sha256[:8]}.{slug(PurePath(self.name).suffix) or 'txt'}"

    def citation(self, sheet: str | None) -> dict[str, Any]:
        cited = {
            "file": self.name_of_copy,
            "sha256": self.sha256,
            "content_sha256": self.content_sha256,
            "sheet": sheet,
        }
        return {key: value for key, value in cited.items() if value}

    def sheets(self, wanted: str | None, understood: Understood) -> list[Sheet]:
        """The sheets to read: the wanted one, or else those that are not hidden. All are opened in the ledger."""
        sheets = read_sheets(self.content, self.name)
        names = [sheet.name or "" for sheet in sheets]
        if wanted and wanted not in names:
            raise refusal(
                self.name,
                sentences(Message('has no sheet "{name}".', name=wanted), suggestion(wanted, names)),
            )
        understood.ledger.open(sheets)
        chosen = []
        for sheet in sheets:
            if sheet.name == wanted or not (wanted or sheet.hidden):
                chosen.append(sheet)
            else:
                understood.ledger.ignore_sheet(sheet, _NOT_ASKED_FOR if wanted else HIDDEN)
        return chosen
