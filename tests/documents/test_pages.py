"""The web pages, opened from the disk in Chromium."""

import re
from urllib.parse import unquote

import pytest

from tests.support import program

sync_api = pytest.importorskip("playwright.sync_api")  # not among the wheels that Windows users get
expect, sync_playwright = sync_api.expect, sync_api.sync_playwright

MARKUP = "<img src=x onerror=alert(1)> & {{ 1 + 1 }}"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program("chromium"))


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("request", lambda one: one.url.startswith(("file:", "data:")) or faults.append(one.url))
    page.on("console", lambda one: faults.append(one.text))
    page.on("pageerror", faults.append)
    yield page
    page.close()
    assert faults == []


def shown(page):
    return page.locator("#sifs tbody tr:visible td:first-child").all_inner_texts()


def test_search_filter_and_sort_work_by_keyboard(page, example_build):
    page.goto((example_build / "index.html").as_uri())
    page.keyboard.press("/")
    page.keyboard.type("xv-103")
    assert shown(page) == ["SIF-103", "SIF-104"]
    page.get_by_label("Required SIL").select_option("2")
    assert shown(page) == ["SIF-103"]
    page.reload()
    page.get_by_label("Search").fill("")
    page.get_by_label("Required SIL").select_option("")
    for _ in range(2):
        page.get_by_role("button", name="Required").press("Enter")
    assert shown(page)[0] == "SIF-201"


def test_sif_instrument_device_and_hazard_link_both_ways(page, example_build):
    page.goto((example_build / "index.html").as_uri())
    for name in ("SIF-101", "PT-101A", "PT-X200", "PT-101A", "SIF-101", "HAZ-01", "SIF-101"):
        page.get_by_role("link", name=name, exact=True).first.press("Enter")
        expect(page).to_have_title(re.compile(f"^{name}"))
    assert page.locator("svg").count() >= 3


def test_no_link_is_dead(example_build):
    pages = list(example_build.rglob("*.html"))
    assert len(pages) > 60
    for file in pages:
        for link in re.findall(r' href="([^"#]+)', file.read_text(encoding="utf-8")):
            assert link.startswith("data:") or (file.parent / unquote(link)).is_file(), (file.name, link)


def test_the_first_screen_says_what_fails_is_overdue_and_changed(page, plant, without_pdf):
    plant["S"]["title"] = MARKUP
    plant.commission("2025-06-01")
    plant.freeze()
    plant["VALVE"]["lambda_du"] = "5000 FIT"
    plant.build()
    page.goto((plant.folder / "build" / "index.html").as_uri())
    for heading, text in (("fails", "SIL"), ("is overdue", "2026-06-01"), ("changed", "λDU")):
        card = page.locator("section", has_text=f"What {heading}")
        expect(card).to_contain_text(text)
        expect(card).to_be_in_viewport(ratio=1)
    expect(page.locator("#sifs")).to_contain_text(MARKUP)
    page.emulate_media(media="print")
    expect(page.get_by_label("Search")).to_be_hidden()
    expect(page.get_by_text("1 of 1 shown")).to_be_visible()  # or a filtered table would print as the whole


def card(page, plant, heading):
    plant.build()
    page.goto((plant.folder / "build" / "index.html").as_uri())
    return page.locator("section", has_text=heading)


def test_an_overdue_action_or_audit_is_on_the_first_screen(page, plant, without_pdf):
    plant.settings["management"] = {"audit_interval": "1 y"}
    plant.add("assessments", {"id": "AUD", "kind": "audit", "date": "2025-03-01"})
    plant.add("assessments", {"id": "FSA", "kind": "assessment", "due": "2026-04-01"})
    plant.add("actions", {"id": "ACT", "owner": "Ann", "due": "2026-05-01"})
    overdue = card(page, plant, "What is overdue")
    expect(overdue).to_contain_text(re.compile("(?=.*2026-03-01)(?=.*2026-04-01)(?=.*2026-05-01)", re.DOTALL))
    overdue.get_by_role("link", name="ACT").click()
    expect(page.get_by_role("row", name="ACT Ann")).to_contain_text("overdue")


def test_a_test_with_no_history_is_not_said_to_be_in_time(page, plant, without_pdf):
    plant["PT"]["installed"] = "2026-06-01"
    expect(card(page, plant, "What is overdue").locator("li")).to_have_text(
        ["Not known for 2 tests with no history."]
    )


def test_one_record_does_not_crowd_out_the_others_and_odd_ids_link(page, plant, without_pdf):
    name = "Z 47/1#a%20ü"
    plant.twin("S", name, required_sil=4, requirements=None)
    plant["TX"]["suitability"] = None
    failing = card(page, plant, "What fails")
    expect(failing.locator("li a")).to_have_text(["TX", name])
    failing.get_by_role("link", name=name).click()
    page.get_by_role("row", name="Error").get_by_role("link", name="TX").click()
    page.get_by_role("link", name=name).click()
    expect(page).to_have_title(f"{name} · Plant")


def test_search_finds_a_hazard_and_a_device_and_survives_going_back(page, example_build):
    page.goto((example_build / "index.html").as_uri())
    page.get_by_label("Search").fill("HAZ-08 gt-ir9")
    page.get_by_role("link", name="SIF-205").click()
    page.go_back()
    expect(page.locator("#sifs tbody tr:visible td:first-child")).to_have_text(["SIF-205"])


@pytest.mark.parametrize("width", [400, 1000])
def test_no_text_runs_into_the_next_cell(page, example_build, width):
    page.set_viewport_size({"width": width, "height": 720})
    for name in ("index", "pages/due", "pages/sif-SIF-101", "pages/instrument-PT-101A", "pages/summary"):
        page.goto((example_build / f"{name}.html").as_uri())
        spilt = "all => all.filter(one => one.scrollWidth > one.clientWidth + 1).map(one => one.textContent)"
        assert page.locator("th, td:not(.track)").evaluate_all(spilt) == [], name
