"""The names of the Word styles that several modules use. A company's reference file restyles them by these."""

# Not translated: Word and the reference file know a style by its name
from typing import Final

AFTER_TABLE: Final = "After Table"
BODY_TEXT: Final = "Body Text"
BADGE_FAILED: Final = "Badge Failed"
BADGE_OPEN: Final = "Badge Open"
COPY_NOTICE: Final = "Copy Notice"
COVER_OWNER: Final = "Cover Owner"
DOSSIER_TABLE: Final = "Dossier Table"
LIST_BULLET: Final = "List Bullet"
LIST_NUMBER: Final = "List Number"
RUNNING_LINE: Final = "Running Line"
TABLE_HEADING: Final = "Table Heading"
TABLE_TEXT: Final = "Table Text"
VERDICT_FAILED: Final = "Verdict Failed"
VERDICT_OPEN: Final = "Verdict Open"
HEADINGS: Final = {level: f"heading {level}" for level in range(1, 7)}
