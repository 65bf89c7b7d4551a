"""What the entries of the logs share: protocols, events and deferrals are each about an instrument or a SIF."""

from typing import Self

from pydantic import model_validator

from fsm.records.values.errors import MissingValueError
from fsm.records.values.fields import Identifier, InstrumentId, Model, SifId, optional
from fsm.text.message import Message


class Entry(Model):
    instrument: InstrumentId | None = optional("The instrument that it is about.")
    sif: SifId | None = optional("The SIF, where it is about the whole loop.")
    id: Identifier | None = optional("A number of your own.")

    @property
    def subject(self) -> str:
        return self.instrument or self.sif or ""

    @property
    def name(self) -> str:
        """Its id, or else what it is about. Waivers and baselines hold it, so it is never translated."""
        values = self.__dict__
        what = values.get("test") or values.get("kind", "deferral").replace("_", " ")
        return self.id or f"{self.subject} {what} {values.get('until') or values['date']}"

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        if not self.subject:
            raise MissingValueError(Message("The entry needs an instrument or a sif. Add one."))
        return self
