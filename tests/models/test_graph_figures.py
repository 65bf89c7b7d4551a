from itertools import combinations
from xml.etree import ElementTree

import pytest

from fsm.documents.figures.markov import markov_diagram
from fsm.documents.figures.petri import petri_diagram
from tests.models.graph_samples import chain, innal_net, net, sample

GROUP = (
    "lambda_du: 1 FIT, lambda_dd: 1 FIT, beta: 5 %, mttr: 8 h, mrt: 8 h, tests: {interval: 1 y, coverage: 1}"
)


def shapes(picture, tag):
    return list(ElementTree.fromstring(picture).iter(f"{{http://www.w3.org/2000/svg}}{tag}"))


def words(picture):
    return [text.text for text in shapes(picture, "text")]


def test_a_chain_shows_every_state_rate_and_link():
    picture = markov_diagram(sample("innal-1oo2-markov"))
    assert {"2 OK", "DD and DU", "start", "2 / mttr", "beta * du"} <= set(words(picture))
    assert words(picture).count("failed") == 3
    assert (
        sorted("stroke-dasharray" in path.attrib for path in shapes(picture, "path"))
        == [False] * 11 + [True] * 3
    )


def test_phases_shares_and_markup_in_names():
    record = chain("""
        states: {"<b>&": working, du: failed}
        rates: {"<b>&": {du: 1 FIT}}
        phases:
          - {name: run, duration: 1 y}
          - {name: stop, duration: 8 h, rates: {"<b>&": {du: 9 FIT}}, link: {du: {"<b>&": 90 %, du: 10 %}}}
    """)
    expected = {"<b>&", "1 FIT in phase run", "9 FIT in phase stop", "after phase stop: 90 %"}
    assert expected <= set(words(markov_diagram(record)))


@pytest.mark.parametrize("vote", ["1oo1", "1oo2", "2oo3"])
def test_no_two_states_overlap(vote):
    boxes = [
        [float(box.get(key)) for key in ("x", "y", "width", "height")]
        for box in shapes(markov_diagram(chain(f"group: {{vote: {vote}, {GROUP}}}")), "rect")
    ]
    assert len(boxes) == {"1oo1": 3, "1oo2": 6, "2oo3": 10}[vote]
    for (x, y, width, height), (u, v, across, down) in combinations(boxes, 2):
        assert x + width < u or u + across < x or y + height < v or v + down < y


def test_a_net_shows_its_laws_predicates_and_arcs():
    picture = petri_diagram(
        net("""
            places: {ok: 2, du: 0, spare: 12}
            variables: {n: 0}
            failed: ok < 1
            transitions:
              fails: {take: ok, give: du, rate: 1 FIT, unless: {du: 3}}
              swap: {take: {du: 2}, give: ok, delay: 8 h, when: n < 5, set: {n: n + 1}}
        """)
    )
    assert {"rate 1 FIT", "after 8 h", "when n < 5", "n := n + 1", "2", "3", "12"} <= set(words(picture))
    assert "Failed while: ok < 1" in words(picture)
    assert [len(shapes(picture, tag)) for tag in ("ellipse", "rect", "path", "circle")] == [3, 2, 5, 3]
    assert petri_diagram(innal_net())


def test_what_cannot_be_read_on_a_page_is_not_drawn():
    assert markov_diagram(chain(f"group: {{vote: 2oo6, {GROUP}}}")) is None
    places = ", ".join(f"p{number}: 1" for number in range(26))
    line = ", ".join(f"t{n}: {{take: p{n}, give: p{n + 1}, rate: 1 FIT}}" for n in range(25))
    assert petri_diagram(net(f"{{places: {{{places}}}, transitions: {{{line}}}, failed: p0 < 1}}")) is None
