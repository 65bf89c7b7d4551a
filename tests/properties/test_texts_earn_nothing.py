"""Any text, in English or German, in any text key of the design, improves no figure and no verdict.

Each SIF of the plant fails for want of one credit, so that a text which earned it would show.
"""

import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsm.records.block import Vote
from fsm.records.kinds import DESIGN_KINDS
from fsm.records.settings import Settings
from fsm.records.shapes import shape_of
from tests.properties.strategies import seeded
from tests.support import Plant, device, instrument

PHRASES = (
    "no diagnostics",
    "keine Diagnose",
    "A smart positioner detects the failures and the logic solver trips the plant.",
    "Der Stellungsregler erkennt die Fehler, und die SSPS schaltet ab.",
    "Radar and vibrating fork from different makers, fully diverse and independent.",
    "Diversitäre und unabhängige Messprinzipien verschiedener Hersteller.",
    "Proven in use with 10 million hours of field data and no dangerous failure.",
    "Betriebsbewährt seit 20 Jahren, mit Felddaten ohne gefährlichen Ausfall.",
    "relay",
    "Sicherheitsrelais",
    "partial stroke",
    "Teilhubtest",
    "SIL 3, type A, HFT 1, coverage 99 %",
    "up to 10 per year",
    "10 pro Jahr",
    "yes",
    "ja",
)
WORDS = sorted({word for phrase in PHRASES for word in phrase.split()})
texts = st.one_of(
    st.sampled_from(PHRASES),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=8).map(" ".join),
    st.text("abcdeiknorstuäöüß ,.%-0123456789", min_size=1, max_size=40).filter(str.strip),
)


def poised(folder):
    plant = Plant(folder)

    def sif(name, key, block, **more):
        plant.twin("S", name, **{key: block}, **more)
        requirements = plant[name]["requirements"]
        for item in requirements.get({"sensors": "measurements", "final_elements": "outputs"}.get(key), ()):
            item["instruments"] = block["channels"] if isinstance(block, dict) else [block]

    def fitted(tag, rate, **keys):
        plant.add("devices", device(f"{tag}-DEVICE", rate, **keys))
        plant.add("instruments", instrument(tag, f"{tag}-DEVICE"))
        return tag

    sif("BARE", "final_elements", fitted("BARE-XV", 500, kind="valve", lambda_dd="3000 FIT"))
    sif(
        "RELAYS",
        "sensors",
        fitted("BLIND-PT", 100, kind="transmitter", lambda_dd="3000 FIT"),
        logic=fitted("K", 5, kind="relay"),
    )
    pair = [
        fitted(tag, 100, kind="transmitter", systematic_capability=1, manufacturer=tag)
        for tag in ("LT", "LS")
    ]
    sif("UNLIKE", "sensors", {"vote": "1oo2", "beta": "5 %", "channels": pair})
    sif("ROUTE-2H", "sensors", "PT", subsystem_routes={"sensors": "2H"})
    sif("TOO-GOOD", "sensors", fitted("GOOD-PT", 0.1))
    layers = [{"name": "PAH-1", "kind": "alarm", "pfd": 0.1}, {"instrument": "BARE-XV", "kind": "mechanical"}]
    cause = {"frequency": "1 /y", "modifiers": {"ignition": 0.5}, "layers": layers}
    plant.add(
        "hazards", {"id": "H2", "consequences": [{"tolerable_frequency": "5e-4 /y"}], "causes": [cause]}
    )
    plant.add("hazards", {"id": "H3", "risk_graph": {"sif": "S", "consequence": "CB", "demand": "W1"}})
    return plant


def may_be_empty(shape):
    return not any(field.is_required() for field in shape.model.model_fields.values())


def text_keys(data, shape, path):
    """Every text key of what is there, and of the groups of keys that could be added to it."""
    if shape.form == "block":
        if isinstance(data, dict):
            yield from text_keys(data, shape_of(Vote), path)
    elif shape.form == "record" and (isinstance(data, dict) or (data is None and may_be_empty(shape))):
        for key, inner in shape.keys.items():
            yield from text_keys((data or {}).get(key), inner, (*path, key))
    elif shape.form == "list" and isinstance(data, list):
        for index, item in enumerate(data):
            yield from text_keys(item, shape.item, (*path, index))
    elif shape.title == "text":
        yield path


def every_text_key(plant):
    yield from text_keys(plant.settings, shape_of(Settings), ("project",))
    yield from (("project", "risk_graph", "parameters", name) for name in ("W1", "CB"))
    for kind in DESIGN_KINDS:
        for index, record in enumerate(plant.records.get(kind.plural, ())):
            yield from text_keys(record, shape_of(kind.model), (kind.plural, index))


def merits(plant, changes=()):
    """Figures and verdicts, each so that higher is better."""
    plant = copy.deepcopy(plant)
    for path, text in changes:
        holder = plant.records | {"project": plant.settings}
        for key in path[:-1]:
            holder = holder[key] if isinstance(key, int) else holder.setdefault(key, {})
        holder[path[-1]] = text
    results = plant.verify()
    figures, verdicts = {}, {"project": results.passed}
    for sif in results.sifs:
        levels = sif.sil.probabilistic, sif.sil.architectural, sif.sil.systematic, sif.claimed_sil
        figures |= {(sif.id, index): value for index, value in enumerate((-sif.pfd_avg, -sif.pfh, *levels))}
        verdicts[sif.id] = sif.passed
    for hazard in results.hazards:
        figures[hazard.id] = -(hazard.joint_frequency_per_year or 0)
        verdicts[hazard.id] = hazard.passed
    return figures | verdicts


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    plant = poised(tmp_path_factory.mktemp("poised"))
    return plant, list(every_text_key(plant)), merits(plant)


def assert_no_better(bare, changes):
    plant, _, before = bare
    assert {name for name, merit in merits(plant, changes).items() if merit > before[name]} == set()


def test_the_typed_keys_do_earn_what_the_plant_lacks(bare, tmp_path):
    _, keys, before = bare
    names = ("BARE", "RELAYS", "UNLIKE", "ROUTE-2H", "TOO-GOOD", "H2")
    assert len(keys) > 400 and before["S"] and not any(before[name] for name in names)
    plant = poised(tmp_path)
    detection = {"detected_by": "positioner", "acted_on_by": "logic_solver", "reference": "SM-1, 4.2"}
    plant["BARE-XV-DEVICE"]["detection"] = detection
    plant["BLIND-PT"]["detection"] = detection | {"detected_by": "signal_monitoring"}
    plant["UNLIKE"]["sensors"]["diverse_by"] = "principle"
    plant["TX"]["field_experience"] = {"operating_hours": "5e7", "reference": "Report 9"}
    plant["GOOD-PT-DEVICE"]["kind"] = "relay"
    after = merits(plant)
    assert [name for name in names if not after[name]] == []


@pytest.mark.parametrize("text", [PHRASES[0], PHRASES[7], "relay"])
def test_no_key_earns_by_a_persuasive_text(bare, text):
    """All at once but the products' names, since like names make two devices one product, which could hide a gain."""
    assert_no_better(bare, [(path, text) for path in bare[1] if path[-1] not in ("manufacturer", "model")])
    assert_no_better(bare, [(path, text) for path in bare[1] if path[-1] == "model"])


@seeded(40)
@given(st.data())
def test_any_texts_in_any_keys_improve_nothing(bare, data):
    changes = st.lists(st.tuples(st.sampled_from(bare[1]), texts), min_size=1, max_size=60)
    assert_no_better(bare, data.draw(changes))
