"""No name or text in a model earns anything, and no result rests on the words of a message."""

import pickle

import pytest

from fsm.calc.models.outcome import ModelError
from fsm.records.models.record import ModelRecord
from fsm.selftest.models import innal_models
from fsm.text.language import translated_by
from fsm.text.message import message_of
from fsm.verification.models import fault_tree
from fsm.verification.models.solving import solve
from fsm.verification.models.studies import studies_of
from tests.models.trees import hidden, tree
from tests.support import YEAR
from tests.text.catalogues import scrambled
from tests.verification.rule_cases.models import pair_as_tree

UNCERTAIN = {"coverage": "90 %", "coverage_uncertainty": "uniform 80 % to 100 %"}
MISSED_VARIANCE = 0.2**2 / 12  # of that distribution


def model(**keys):
    return ModelRecord.model_validate({"id": "M", "mission_time": "10 y"} | keys)


@pytest.mark.parametrize("text", ["no common cause, fully tested, SIL 3", "ausfallsicher, 100 % geprüft"])
def test_the_texts_of_a_model_change_no_result(text):
    plain = pair_as_tree()
    labelled = {
        key: {name: item | {"label": text} for name, item in items.items()} for key, items in plain.items()
    }
    texts = dict.fromkeys(("title", "description", "source", "notes"), text)
    assert solve(model(fault_tree=labelled, **texts)).to_json() == solve(model(fault_tree=plain)).to_json()


@pytest.mark.parametrize("name", ["safe", "working", "no failure"])
def test_a_state_counts_by_its_role_and_not_by_its_name(name):
    chain = {"states": {"failed": "working", name: "failed"}, "rates": {"failed": {name: "10 FIT"}}}
    assert solve(model(markov=chain)).outcome.pfd_avg == pytest.approx(1e-8 * 10 * YEAR / 2, rel=1e-3)


def test_an_event_that_is_named_like_a_weight_is_still_noted_as_constant():
    record = tree({"top": {"or": ["A", "dead.weight"]}}, {"A": hidden(1e-6), "dead.weight": 0.01})
    (note,) = fault_tree.solve(record, mission_time=YEAR).notes
    assert "dead.weight stands there with a constant probability" in str(note)


@pytest.mark.parametrize("other_name", ["full", "annual"])
def test_twins_in_a_tree_share_the_draw_of_a_coverage_whatever_their_tests_are_called(other_name):
    def event(name):
        tests = [{"name": name, "interval": "1 y", "coverage": "90 %"}, {"interval": "5 y", "coverage": 0}]
        return {"rate": "10 FIT", "tests": tests, "mrt": "0 h"}

    record = model(
        fault_tree={
            "gates": {"top": {"or": ["a", "b"]}},
            "events": {"a": event("full"), "b": event(other_name)},
            "common_causes": {"like": {"members": ["a", "b"], "beta": 0}},
        },
        uncertainty={"parameters": {"a.full.coverage": "uniform 80 % to 100 %"}, "draws": 10_000},
    )
    (study,) = studies_of(record)
    assert study.spread.variance == pytest.approx((2 * 1e-8 * 9 * YEAR / 2) ** 2 * MISSED_VARIANCE, rel=0.05)


@pytest.mark.parametrize("other_name", ["full", "annual"])
def test_like_instruments_share_the_draw_of_a_coverage_whatever_their_tests_are_called(plant, other_name):
    plant["XV"]["tests"] = [{"name": "full", "interval": "1 y"} | UNCERTAIN]
    second = plant.twin("XV", "XV2", tests=[{"name": other_name, "interval": "1 y"} | UNCERTAIN])
    plant["S"]["final_elements"] = ["XV", second]
    variance = plant.sif().uncertainty.study.spread.variance
    assert variance == pytest.approx((2 * 5e-7 * 9 * YEAR / 2) ** 2 * MISSED_VARIANCE, rel=0.05)


def test_the_results_of_models_are_the_same_in_another_language():
    def results():
        records = list(innal_models(60, 10).values())
        net = next(record for record in records if record.petri_net)
        few = net.model_copy(update={"petri_net": net.petri_net.model_copy(update={"histories": 200})})
        return [solve(few if record is net else record).to_json() for record in records]

    english = results()
    assert any(result["notes"] for result in english)
    with translated_by(scrambled()):
        assert results() == english


def test_a_refusal_is_put_into_words_only_where_it_is_shown():
    chain = {"states": {"ok": "working", "du": "failed"}, "rates": {"ok": {"du": "2 * missing"}}}
    with pytest.raises(ModelError) as raised:
        solve(model(markov=chain))
    refusal = message_of(pickle.loads(pickle.dumps(raised.value)))
    assert str(refusal).startswith('rates, from "ok" to "du": "missing" in "2 * missing" is not known.')
    with translated_by(scrambled()):
        assert str(refusal).startswith('rates, sebz "ok" gb "du": "missing" va "2 * missing" vf abg xabja.')
