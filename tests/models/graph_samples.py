"""Markov chains and Petri nets for tests, read as the loader reads them: every value as text."""

import yaml

from fsm.records.models.markov import MarkovChain
from fsm.records.models.petri import PetriNet
from fsm.selftest.models import innal_models
from tests.support import ROOT, YEAR

MISSION = 10 * YEAR

# Innal et al. (2010), Table 4: DC and β in per cent, and PFH by the Markov model and by the Petri net.
TABLE_4 = [
    (0, 10, 2.93e-7, 2.97e-7),
    (0, 20, 5.33e-7, 5.37e-7),
    (60, 10, 1.93e-7, 1.91e-7),
    (60, 20, 3.65e-7, 3.66e-7),
    (90, 10, 1.42e-7, 1.46e-7),
    (90, 20, 2.79e-7, 2.81e-7),
]


def chain(text):
    return MarkovChain.model_validate(yaml.load(text, yaml.BaseLoader))


def net(text):
    return PetriNet.model_validate(yaml.load(text, yaml.BaseLoader))


def sample(name, **parameters):
    record = yaml.load((ROOT / "tests/data/models" / f"{name}.yaml").read_text("utf-8"), yaml.BaseLoader)
    record["markov"]["parameters"] |= parameters
    return MarkovChain.model_validate(record["markov"])


def innal_net(dc=60, beta=10):
    return innal_models(dc, beta)["Petri net"].petri_net.model_copy(update={"histories": 1_000_000})
