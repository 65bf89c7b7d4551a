"""The drawing of a fault tree."""

from collections import Counter
from xml.etree import ElementTree

from fsm.documents.figures import svg
from fsm.documents.figures.fault_tree import fault_tree_pictures, why_not_drawn
from tests.models.trees import transmitter, tree


def words(pictures):
    return Counter(text.text for one in pictures for text in ElementTree.fromstring(one).findall("{*}text"))


def wide(count):
    events = {f"<e{n}>": 0.1 for n in range(count)}
    return tree({"top": {"or": list(events)}}, events)


def test_every_gate_is_opened_once_and_every_weight_is_shown():
    record = transmitter()
    found = words(fault_tree_pictures(record))
    assert (found["C"], found["AND"], found["OR"]) == (8, 1, 1)
    assert (found["0.1"], found["0.5"], found["0.9"]) == (3, 6, 10)
    assert {*record.gates, *record.events} <= set(found)


def test_the_widest_gate_fits_the_page_at_full_size():
    (picture,) = fault_tree_pictures(wide(35))
    root = ElementTree.fromstring(picture)
    assert float(root.get("width")) == float(root.get("viewBox").split()[2]) <= svg.PAGE_WIDTH
    assert "<e34>" in words([picture])


def test_a_tree_past_the_limit_says_so():
    assert fault_tree_pictures(wide(36)) == []
    assert "top has 36 inputs, and the limit is 35" in why_not_drawn(wide(36))
