"""What only the browser's scripts do: keep what was typed, mark what is out of date, and grow a long table."""

import pytest

import fsm
from tests.support import instrument
from tests.workbench.serving import click, go, open_in

expect = pytest.importorskip("playwright.sync_api").expect
TAGS = "[...document.querySelectorAll('#the-rows th')].map((one) => one.textContent)"


def test_a_form_that_was_left_is_listed_and_overwrites_no_other(tab, small):
    for tag in ("PT", "XV"):
        tab.goto(f"/new/protocols?instrument={tag}")
        tab.get_by_label("Notes").fill(f"Of {tag}")
        expect(tab.locator("#the-unsaved")).to_be_visible()
    go(tab, "SIFs")
    left = tab.get_by_role("status").get_by_role("link", name="New protocol")
    expect(left).to_have_count(2)
    left.first.click()
    expect(tab.get_by_label("Notes")).to_have_value("Of PT")
    click(tab, "Save")
    tab.get_by_role("button", name="Discard what was typed").click()
    expect(left).to_have_count(0)
    assert tab.evaluate("localStorage.length") == 0


def test_a_result_that_has_stopped_following_is_marked_and_the_form_comes_back(tab, small):
    settings, marked = small / "project.yaml", tab.locator(".cut-off #the-result")
    sound = settings.read_bytes()
    tab.goto("/sifs/S")
    tab.route("**/sifs/S", lambda route: route.abort())
    tab.get_by_label("Title").fill("Typed meanwhile")
    expect(marked).to_be_visible()
    tab.unroute_all()
    expect(marked).to_have_count(0)

    settings.write_bytes(sound + b"\nno_such_key: 1\n")
    expect(tab.get_by_role("status")).to_contain_text("does not load")
    expect(marked).to_be_visible()
    click(tab, "Save")
    expect(tab.get_by_role("alert")).to_contain_text("must be fixed")
    settings.write_bytes(sound)
    expect(tab.get_by_label("Title")).to_have_value("Typed meanwhile")
    click(tab, "Save")
    assert fsm.load(small).sifs["S"].title == "Typed meanwhile"


def test_what_is_typed_before_the_script_has_loaded_is_calculated(tab, small):
    held = []
    tab.route("**/workbench.js", lambda route: held.append(route))
    tab.goto("/sifs/S", wait_until="commit")
    tab.get_by_label("Required SIL").select_option("4")
    held[0].continue_()
    expect(tab.get_by_label("Result", exact=True)).to_contain_text("FAIL")


def test_a_long_register_keeps_its_place_its_last_rows_and_its_ticked_ones(tab, plant):
    spares = [f"A-{number}" for number in range(1, 798)]
    plant.add("instruments", *(instrument(tag, "TX") for tag in spares))
    open_in(tab, plant.write())
    tab.goto("/instruments?q=A-&sort=id")
    tab.locator("[value=A-2]").check()
    for last, following in zip(spares[99::100], spares[100::100], strict=True):
        row = tab.locator(f"#the-rows [value={last}]")
        row.evaluate("(box) => box.scrollIntoView()")
        tab.locator(f"#the-rows [value={following}]").wait_for(state="attached")
        expect(row).to_be_in_viewport()
    assert tab.evaluate(TAGS) == ["A-2", *spares[-600:]]
    expect(tab.get_by_role("link", name="Back to the first")).to_be_visible()
    tab.locator("[type=search]").fill("A-79")
    expect(tab.locator("#the-count")).to_have_text("9 of 800")
    assert tab.evaluate(TAGS) == ["A-79", *spares[-8:]]
