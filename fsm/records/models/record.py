"""A model: a fault tree, a Markov chain or a Petri net, with its mission time and its uncertain inputs."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fsm.records.models.fault_tree import FaultTree
from fsm.records.models.markov import MarkovChain
from fsm.records.models.petri import PetriNet
from fsm.records.source import Citation
from fsm.records.values.distribution import LEAST_DRAWS, MAX_DRAWS, AnyDistribution, RateDistribution
from fsm.records.values.fields import (
    Identifier,
    Interval,
    Model,
    OneOrMore,
    ProjectFile,
    Prose,
    Text,
    optional,
    required,
    spelt,
)
from fsm.text.message import Message

FORMS = ("fault_tree", "markov", "petri_net", "open_psa")
Form = Literal["fault_tree", "markov", "petri_net"]
Figure = Literal["pfd_avg", "pfh", "probability"]


def _is_xml(name: str) -> str:
    if not name.casefold().endswith(".xml"):
        raise ValueError(Message('"{name}" is no Open-PSA file. Its name must end in .xml.', name=name))
    return name


class ModelUncertainty(Model):
    rates: RateDistribution | None = optional("For every rate that has none of its own.")
    parameters: dict[Text, AnyDistribution] = optional("The distribution of each parameter, by its name.", {})
    figure: Annotated[Figure, spelt()] | None = optional(
        "The result that is studied: PFDavg by default, or without a mission time the probability."
    )
    draws: Annotated[int, Field(ge=LEAST_DRAWS, le=MAX_DRAWS)] | None = optional(
        "By default 100,000 for a fault tree, 10,000 for a Markov chain and 1,000 for a Petri net."
    )
    seed: Annotated[int, Field(ge=0)] = optional("The same seed gives the same results; 0 by default.", 0)

    @model_validator(mode="after")
    def _draws_something(self) -> Self:
        if not self.rates and not self.parameters:
            raise ValueError(Message("This has no distribution. Add rates or parameters, or remove it."))
        if self.rates and self.rates.family == "uniform":
            raise ValueError(
                Message("The rates cannot be uniform, as one range would not fit them all. Use parameters.")
            )
        return self


class ModelRecord(Model):
    id: Identifier = required("The name that devices and votes use for it.")
    title: Text | None = optional("What it describes, in one line.")
    description: Prose | None = optional("What it describes, and what it assumes.")
    source: Citation | None = optional("Where its structure and its data come from.")
    mission_time: Interval | None = optional("The time, from new, that PFD and PFH are averaged over.")
    fault_tree: FaultTree | None = optional("A fault tree.")
    markov: MarkovChain | None = optional("A Markov chain.")
    petri_net: PetriNet | None = optional("A Petri net.")
    open_psa: Annotated[ProjectFile, AfterValidator(_is_xml)] | None = optional(
        "A fault tree in an Open-PSA file under models/."
    )
    test_intervals: OneOrMore[Interval] = optional(
        "The proof tests that it assumes, where they cannot be read from it, as in a Petri net.", ()
    )
    uncertainty: ModelUncertainty | None = optional("The distributions of its inputs.")
    notes: Prose | None = optional("Anything else.")

    @property
    def mission_hours(self) -> float | None:
        return self.mission_time.hours if self.mission_time else None

    @property
    def form(self) -> Form:
        """The kind of model. Whoever loads a record with `open_psa` puts that file's tree into `fault_tree`."""
        return "markov" if self.markov else "petri_net" if self.petri_net else "fault_tree"

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [key for key in FORMS if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(
                Message(
                    "The model has both {first} and {second}. It needs exactly one of {keys}.",
                    first=given[0],
                    second=given[1],
                    keys=", ".join(FORMS),
                )
            )
        if not given:
            raise ValueError(Message("The model needs exactly one of {keys}.", keys=", ".join(FORMS)))
        return self
