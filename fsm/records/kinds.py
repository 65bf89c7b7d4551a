"""The kinds of record, each with the traits that the rest of fsm asks for."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from fsm.records.action import Action
from fsm.records.approval import Approval
from fsm.records.assessment import Assessment
from fsm.records.deferral import Deferral
from fsm.records.device import Device
from fsm.records.event import Event
from fsm.records.hazard import Hazard
from fsm.records.instrument import Instrument
from fsm.records.models.record import ModelRecord
from fsm.records.modification import Modification
from fsm.records.person import Person
from fsm.records.procedure import Procedure
from fsm.records.program_requirement import ProgramRequirement
from fsm.records.protocol import Protocol
from fsm.records.sif import Sif
from fsm.records.values.fields import Model
from fsm.text.labels import key_label, kind_label
from fsm.text.message import NOTHING, Message

# What must be worked out again when a record changes. See verification/incremental.py.
Reach = Literal[
    "everything",
    "any_rule",  # no figure, but any rule may read it
    "project_rules",  # only the rules that are asked anew each time read it
    "its_users",  # the change is followed from record to record
]


@dataclass(frozen=True, slots=True)
class Kind:
    """Each trait's default is the safe one, so that a new kind is right before it is quick."""

    plural: str  # the name of its file or folder, and of its attribute in Project
    singular: str  # its name in references, findings and commands
    model: type[Model]
    _: KW_ONLY
    purpose: Message = field(default=NOTHING, compare=False)  # what a newcomer is told of it
    phase: str | None = None  # of the lifecycle, to which a change returns; only the design's kinds have one
    is_log: bool = False  # its records say what happened, and need no id
    bears_on: Reach = "everything"
    has_own_files: bool = False  # a new record gets a file of its own, which never clashes in Git or OneDrive
    findings_group: bool = False  # the same warning on several records is one finding

    @property
    def label(self) -> Message:
        """Of one record, as inside a sentence."""
        return kind_label(self.singular)

    @property
    def plural_label(self) -> Message:
        return key_label(self.plural)

    @property
    def is_design(self) -> bool:
        """Whether its records are under change control."""
        return self.phase is not None


DEVICES = Kind(
    "devices",
    "device",
    Device,
    purpose=Message(
        "A device is a product with its failure rates and its proof of suitability. Instruments refer to it."
    ),
    phase="design",
    bears_on="its_users",
)
INSTRUMENTS = Kind(
    "instruments",
    "instrument",
    Instrument,
    purpose=Message(
        "An instrument is an installed device with its tests. Typing a tag into a SIF's diagram adds one."
    ),
    phase="design",
    bears_on="its_users",
    findings_group=True,
)
SIFS = Kind(
    "sifs",
    "SIF",
    Sif,
    purpose=Message(
        "A SIF is a safety function: its sensors, logic solver and final elements, and what is required of it."
    ),
    phase="design",
    bears_on="its_users",
    findings_group=True,
)
HAZARDS = Kind(
    "hazards",
    "hazard",
    Hazard,
    purpose=Message(
        "A hazard has its causes and layers of protection, and gives its SIFs their required risk reduction."
    ),
    phase="hazard_analysis",
    bears_on="its_users",
)
PROCEDURES = Kind(
    "procedures",
    "procedure",
    Procedure,
    purpose=Message("A procedure lists a test's steps and limits. Tests are then entered against it."),
    phase="operation",
)
MODELS = Kind(
    "models",
    "model",
    ModelRecord,
    purpose=Message(
        "A model is a fault tree, a Markov chain or a Petri net, for equipment that fits no vote."
    ),
    phase="design",
    has_own_files=True,
)
# Not translated: its name in references.
PROGRAM_REQUIREMENTS = Kind(
    "program_requirements",
    "program requirement",
    ProgramRequirement,
    purpose=Message("A program requirement says what the logic solver must do. A verification checks it."),
    phase="application_program",
    bears_on="any_rule",
)
PROTOCOLS = Kind(
    "protocols",
    "protocol",
    Protocol,
    purpose=Message("A protocol records a proof test, a factory test, a commissioning or a validation."),
    is_log=True,
    bears_on="its_users",
    has_own_files=True,
    findings_group=True,
)
EVENTS = Kind(
    "events",
    "event",
    Event,
    purpose=Message("An event is a demand, a spurious trip, a failure, a repair, a replacement or a bypass."),
    is_log=True,
    bears_on="its_users",
    has_own_files=True,
)
DEFERRALS = Kind(
    "deferrals",
    "deferral",
    Deferral,
    purpose=Message("A deferral puts off a test, with a reason and an approval."),
    is_log=True,
    bears_on="its_users",
    has_own_files=True,
)
MODIFICATIONS = Kind(
    "modifications",
    "modification",
    Modification,
    purpose=Message("A modification covers changes since a baseline. The page Changes drafts one for you."),
    bears_on="any_rule",
    has_own_files=True,
)
PEOPLE = Kind(
    "people",
    "person",
    Person,
    purpose=Message("People prepare, test, approve and assess. Their competence is recorded here."),
    bears_on="any_rule",
)
ASSESSMENTS = Kind(
    "assessments",
    "assessment",
    Assessment,
    purpose=Message(
        "An assessment is a verification, an audit, or an assessment of functional safety or of security."
    ),
    bears_on="any_rule",
)
ACTIONS = Kind(
    "actions",
    "action",
    Action,
    purpose=Message("An action is something to be done, with an owner and a date."),
    bears_on="project_rules",
)
APPROVALS = Kind(
    "approvals",
    "approval",
    Approval,
    purpose=Message("An approval binds a name and a date to the design as it stands."),
    bears_on="project_rules",
    has_own_files=True,
)

KINDS = tuple(value for value in list(globals().values()) if isinstance(value, Kind))
DESIGN_KINDS = tuple(kind for kind in KINDS if kind.is_design)
LOG_KINDS = tuple(kind for kind in KINDS if kind.is_log)
# Each kind after those whose ids it names. The order above does for all but these.
LOADING_ORDER = tuple(dict.fromkeys((MODELS, DEVICES, PROCEDURES, *KINDS)))
