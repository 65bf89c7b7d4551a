"""The kinds of record, each with the traits that the rest of fsm asks for."""

from dataclasses import dataclass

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


@dataclass(frozen=True, slots=True)
class Kind:
    plural: str  # the name of its file or folder, and of its attribute in Project
    singular: str
    model: type[Model]
    is_log: bool = False  # its records say what happened, and need no id


DEVICES = Kind("devices", "device", Device)
INSTRUMENTS = Kind("instruments", "instrument", Instrument)
SIFS = Kind("sifs", "SIF", Sif)
HAZARDS = Kind("hazards", "hazard", Hazard)
PROCEDURES = Kind("procedures", "procedure", Procedure)
MODELS = Kind("models", "model", ModelRecord)
PROGRAM_REQUIREMENTS = Kind("program_requirements", "program requirement", ProgramRequirement)
PROTOCOLS = Kind("protocols", "protocol", Protocol, is_log=True)
EVENTS = Kind("events", "event", Event, is_log=True)
DEFERRALS = Kind("deferrals", "deferral", Deferral, is_log=True)
MODIFICATIONS = Kind("modifications", "modification", Modification)
PEOPLE = Kind("people", "person", Person)
ASSESSMENTS = Kind("assessments", "assessment", Assessment)
ACTIONS = Kind("actions", "action", Action)
APPROVALS = Kind("approvals", "approval", Approval)
DESIGN_KINDS = (DEVICES, INSTRUMENTS, SIFS, HAZARDS, PROCEDURES, MODELS, PROGRAM_REQUIREMENTS)
KINDS = (*DESIGN_KINDS, PROTOCOLS, EVENTS, DEFERRALS, MODIFICATIONS, PEOPLE, ASSESSMENTS, ACTIONS, APPROVALS)
# Each kind after those whose ids it names.
LOADING_ORDER = tuple(dict.fromkeys((MODELS, DEVICES, PROCEDURES, *KINDS)))
