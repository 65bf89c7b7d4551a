import re
import shutil
from dataclasses import replace

import pytest

import fsm
from fsm.documents import parts
from fsm.documents.rendering import Renderer
from fsm.documents.template_names import MOVED
from fsm.documents.web import Site
from tests.support import EXAMPLE, ROOT, TODAY

RELEASED = ROOT / "tests" / "data" / "release-0.1.0" / "templates"


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return fsm.verify(shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("own") / "plant"), as_of=TODAY)


def rendered(results, own):
    folder = results.project.folder / "templates"
    shutil.rmtree(folder, ignore_errors=True)
    for name, text in own.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    renderer = Renderer(results, fingerprint="")
    site = Site(renderer, results, parts.plan(results))
    return b"".join(page for files in (*site.pages(), site.index([])) for page in files.values()).decode()


@pytest.mark.parametrize(
    "names",
    [
        ("macros.html", "verification_sif.html", "web/base.html"),
        ("summary.html", "hazard.html", "verification_inputs.html", "device.html", "index.html"),
    ],
)
def test_copies_of_the_first_release_render_among_the_present_templates(example, names):
    own = {name: (RELEASED / name).read_text(encoding="utf-8") for name in names}
    marked = {
        name: text.replace("</h", f"[{name}]</h").replace("</thead>", f"[{name}]</thead>")
        for name, text in own.items()
    }
    html = rendered(example, marked)
    assert [name for name in names if f"[{name}]" not in html] == []


def test_every_former_name_leads_to_a_template():
    assert [name for name in MOVED.values() if not (ROOT / "templates" / name).is_file()] == []


@pytest.mark.parametrize("name", ["methods.html", "verification/methods.html"])
@pytest.mark.parametrize("included", ["methods.html", "verification/methods.html"])
def test_either_name_wraps_the_built_in_template(plant, name, included):
    html = rendered(plant.verify(), {name: f'<p>Site note</p>{{% include "fsm/{included}" %}}'})
    assert "<p>Site note</p><h1>Methods and assumptions</h1>" in html


def test_own_macros_need_hold_only_what_they_change(plant):
    html = rendered(
        plant.verify(), {"macros.html": "{% macro heading(a, b) %}<h1>Our {{ a }}</h1>{% endmacro %}"}
    )
    assert "<h1>Our S</h1>" in html and "1 of 1 SIF passed" in html


def test_a_fault_in_own_macros_keeps_its_line(plant):
    with pytest.raises(fsm.InputError, match=r"templates/macros\.html:3:"):
        rendered(plant.verify(), {"macros.html": "\n\n{% if %}"})


def test_a_message_is_plain_text_in_an_own_template(plant):
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    own = (
        "{% set text = results.findings[0].statement %}"
        "[{{ text == results.findings[0].message }} {{ text.startswith(text[:3]) }} {{ 'a' in text | lower }}"
        " {{ TOPICS.safe_state ~ '!' }} {{ TOPICS.values() | select('string') | list | length == TOPICS | length }}"
        " {{ 2 | counted('valve') }} {{ 'mttr' | plain_name | upper }} {{ _('%(what)s', what='<b>') }}]"
    )
    html = rendered(plant.verify(), {"methods.html": own})
    assert "[True True True Safe state! True 2 valves TIME TO RESTORE &lt;b&gt;]" in html


@pytest.mark.parametrize(
    "call", ["_('%(a)200000s', a=1)", "gettext('%(a)s' * 50, a=1)", "ngettext('one', '%(num).200000f', 2)"]
)
def test_a_message_cannot_be_blown_up(plant, call):
    with pytest.raises(fsm.InputError, match="a message may hold only"):
        rendered(plant.verify(), {"methods.html": f"{{{{ {call} }}}}"})


def test_what_follows_from_a_finding_stands_indented_under_it(plant):
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    results = plant.verify()
    first, second = (
        results.findings[0],
        replace(results.findings[0], record="other", is_newer_than_baseline=True),
    )
    listed = [replace(second, follows_from=first), first]
    macros = Renderer(results, fingerprint="").sandbox.get_template("shared/macros.html").module
    cause, follower = macros.findings_table(listed).split("<tr")[2:]
    assert "1 finding follows from this one" in cause and 'class="follows"' not in cause
    assert ">other<" in follower and 'class="follows"' in follower and "This check is new in fsm" in follower


def test_a_copy_from_the_second_release_still_finishes_its_sentences(example):
    own = (
        "{% set verdict = view.sif_verdict(result) %}[{{ verdict.headline }} PFD {{ verdict.figure }}]"
        "{% if result.achieved %}[It {{ view.operation_verdict(result).figure }}]{% endif %}"
        "[An extract {{ view.project_verdict(results).extract }}]"
    )
    html = rendered(example.extract({"SIF-101"}), {"verification/sif.html": own})
    assert re.search(r"\[Required: SIL \d.*Claimed: SIL \d\. PFD is \d\.\d+E-0\d, an RRF of \d", html)
    assert re.search(r"\[It has been \d\.\d+E-0\d\. The design gives", html)
    assert "[An extract of 1 of the project&#39;s 9 SIFs. The whole project passed.]" in html
