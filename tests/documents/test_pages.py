"""The web pages, opened from the disk in Chromium."""

import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import program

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
    for heading, text in (("fails", "SIL"), ("is overdue", "2026-06-01"), ("changed", "lambda_du")):
        card = page.locator("section", has_text=f"What {heading}")
        expect(card).to_contain_text(text)
        expect(card).to_be_in_viewport(ratio=1)
    expect(page.locator("#sifs")).to_contain_text(MARKUP)
    page.emulate_media(media="print")
    expect(page.get_by_label("Search")).to_be_hidden()
