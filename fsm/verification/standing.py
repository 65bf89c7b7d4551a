"""A result as every front end and document shows it: the design, the plant's condition, the verdict and its reason."""

from dataclasses import dataclass

from fsm.text.message import NOTHING, InContext, Message, sentences
from fsm.text.notation import UNKNOWN
from fsm.verification.operation.condition import Condition

CONDITION_LABELS: dict[Condition, Message] = {
    "protecting": InContext("condition", "protecting"),
    "degraded": InContext("condition", "degraded"),
    "overdue": InContext("condition", "overdue"),
    "bypassed": InContext("condition", "bypassed"),
    "failed": InContext("condition", "failed"),
    "not_in_service": InContext("condition", "not in service"),
}
# In words, so that the one code in a row is its verdict, which the audit reads.
DESIGN_LABELS = {
    "PASS": InContext("design", "passes"),
    "FAIL": InContext("design", "fails"),
    "OPEN": InContext("design", "open"),
    "RETIRED": InContext("design", "retired"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    verdict: str  # the result's, but OPEN in place of FAIL where a calculation is still to be made
    design: str  # the same codes, for the design alone
    condition: Condition | None
    figure: Message = NOTHING  # that misses its limit, or why it is open
    plant: Message = NOTHING  # what brings the condition about
    error: Message = NOTHING  # the first, where it fails

    @property
    def design_label(self) -> Message:
        return DESIGN_LABELS[self.design]

    @property
    def condition_label(self) -> Message | str:
        return CONDITION_LABELS[self.condition] if self.condition else UNKNOWN

    @property
    def is_impaired(self) -> bool:
        """Whether the verdict must not be shown without the condition."""
        return self.condition not in (None, "protecting") and self.verdict != "RETIRED"

    @property
    def reason(self) -> Message:
        """What a list says beside anything but a plain PASS."""
        return sentences(self.figure or self.error, self.plant)

    @property
    def both_answers(self) -> Message:
        """The design and the condition in a line. Nothing with no history, where the verdict is the design's."""
        if not self.condition and self.design == self.verdict:
            return NOTHING
        design = Message("Design: {verdict}.", verdict=self.design_label)
        condition = Message("Condition: {condition}.", condition=self.condition_label)
        return sentences(design, condition if self.condition else None)
