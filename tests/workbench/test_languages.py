"""Under a catalogue that garbles every sentence, the pages differ in their words alone."""

import contextlib
import re
from html.parser import HTMLParser
from unittest.mock import patch

import pytest

import fsm
from fsm.records.kinds import KINDS
from fsm.text.language import ENGLISH, translated_by
from fsm.text.message import _
from fsm.workbench.application import create_application
from fsm.workbench.bench import Bench
from fsm.workbench.jobs import Job
from tests.support import EXAMPLE, ROOT, TODAY
from tests.text.catalogues import garbled, scrambled
from tests.workbench.forms import fields_of

RANDOM = re.compile(r"(?<=/static/)\w{8}|(?<=/accept/)\w{16}|(?<=/import/)\w{16}")
PAGES = (
    "/", "/start", "/findings", "/findings?severity=warning", "/due", "/layers", "/indicators", "/change",
    "/import", "/build",
    "/files", "/files/project.yaml", "/project", "/sifs?state=operating", "/protocols?sort=kind", "/paste/devices",
    "/new/sifs", "/new/events?kind=replacement", "/new/protocols?kind=validation&sif=SIF-101",
    "/new/protocols?instrument=PT-101A&test=loop", "/what-if/SIF-102?over=none&A.sensors.1.vote=1oo2",
    "/remedies/SIF-203", "/loop-test/SIF-102", "/copy/SIF-101", "/delete/devices?name=SV-32",
    "/waive?rule=certificate-expiring&record=SV-32", "/sifs/none", "/nowhere",
)  # fmt: skip


class Workings(HTMLParser):
    """All of a page that a browser or a script acts on."""

    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name in ("href", "action", "formaction", "name", "id", "for", "value", "selected", "open"):
                self.found.append((tag, name, RANDOM.sub("", value or "")))


@contextlib.contextmanager
def client_in(translations):
    """The catalogue is in force only while the application is made, as it is for the server's threads."""
    bench = Bench(as_of=TODAY, processes=1, stop=print)
    with translated_by(translations), patch("fsm.tasks.recent.remember"):
        application = create_application(bench, token="t", port=80)
        bench.open(EXAMPLE)
    application.testing = True
    client = application.test_client()
    client.get("/?token=t")
    yield client
    bench.close()


@pytest.fixture(scope="module")
def clients():
    with client_in(ENGLISH) as english, client_in(scrambled()) as other:
        yield english, other


def assert_alike(english, other):
    assert english.status_code == other.status_code
    assert Workings(english.text).found == Workings(other.text).found, english.request.url
    assert ">Overview<" in english.text
    assert f">{garbled('Overview')}<" in other.text


def test_each_kind_of_page_has_the_same_links_fields_and_ids(clients):
    project = fsm.load(EXAMPLE)
    records = [f"/{kind.plural}/{name}" for kind in KINDS for name in list(getattr(project, kind.plural))[:1]]
    for path in (*PAGES, *records):
        assert_alike(*(client.get(path) for client in clients))


def test_so_have_the_answers_to_forms(clients):
    typed = fields_of(clients[0].get("/new/devices").text)
    for path, form in (
        ("/new/devices", typed | {"lambda_du": "694", "do": "show"}),
        ("/instruments", {"name": "PT-101A", "key": "mttr", "value": "9 h"}),
        ("/import", {"kind": "devices", "rows": "Model\tλDU\tHidden faults\nA\t65\t3\n"}),
    ):
        assert_alike(*(client.post(path, data=form, follow_redirects=True) for client in clients))


def test_a_hint_and_a_label_are_looked_up_where_they_are_shown(clients):
    page = clients[1].get("/sifs/SIF-101").text
    assert garbled("How the SIF is reset after a trip.") in page
    assert f">{garbled('Safe state')}<" in page


def test_a_job_speaks_the_language_of_its_request():
    with translated_by(scrambled()):
        job = Job(lambda report: _("Nothing was saved."))
    job.cancel(wait=10)
    assert job.result == "Abguvat jnf fnirq."


def test_the_scripts_hold_no_sentence_and_the_page_has_each_that_they_ask_for(clients):
    scripts = "".join(path.read_text("utf-8") for path in (ROOT / "templates/workbench/static").glob("*.js"))
    asked = {
        re.sub("[A-Z]", lambda upper: "-" + upper[0].lower(), name)
        for name in re.findall(r'words\("(\w+)"', scripts)
    }
    held = re.search(r'<template id="the-words"(.*?)></template>', clients[0].get("/start").text, re.DOTALL)[
        1
    ]
    assert asked == set(re.findall(r"data-([\w-]+)=", held))
    assert re.findall(r'["`][A-Z][a-z]+ [a-z]+.*', scripts) == []
