"""What stands at the top of a document agrees with what follows: the indicators' headline, and the cover's revision."""

import re

import pytest

from fsm.documents import parts
from fsm.documents.views.indicators import indicators
from fsm.documents.views.overview import revision_note
from tests.support import TODAY, run
from tests.verification.rule_cases import proof


def labels(plot):
    """The text above each bar, by its year."""
    _, *texts = re.findall(r"<text[^>]*>([^<]*)</text>", plot)
    return dict(zip(texts[1::2], texts[::2], strict=True))


def test_an_overdue_test_and_a_short_bypass_count_in_the_headline_and_in_the_bars(plant):
    plant.commission("2025-06-01")
    plant.tested("2026-05-01", "PT")
    plant.happened("bypass", "2025-08-01", "PT", duration="20 min")
    plant.happened("bypass", "2026-08-01", "PT", duration="20 min")
    shown = indicators(plant.verify())
    assert shown.headline == (
        "Since 2025: 33.3 % of the tests were on time, with 2 tests overdue today. "
        "2 intervals were longer than planned. A test within its grace or deferral counts as on time. "
        "Bypasses lasted 2 h in all."
    )
    assert labels(shown.plots[0]) == {"2025": "–", "2026": "33"}
    assert labels(shown.plots[2]) == {"2025": "1", "2026": "1"}


@pytest.mark.parametrize(
    ("day", "end"), [("2026-08-01", "2026-08-01"), (str(TODAY), str(TODAY)), (str(TODAY), None)]
)
def test_a_bypass_of_one_day_counts_as_that_day(plant, day, end):
    plant.commission("2026-06-01")
    plant.happened("bypass", day, "PT", end=end)
    assert indicators(plant.verify()).headline.endswith("Bypasses lasted 24 h in all.")


def test_a_revision_that_lags_behind_the_design_is_named(plant):
    def note(document="dossier"):
        results = plant.verify()
        return revision_note(results, parts.control(results.project.settings, document))

    def freeze(name):
        return run("baseline", name, "--project", plant.write(), "--as-of", TODAY).stdout

    plant.settings["revision"] = "A"
    freeze("First")
    plant["S"]["title"] = "No change of the design"
    assert "lags behind" not in freeze("Again") and note() == ""
    proof(plant)["interval"] = "6 months"
    assert note().endswith("as baseline First. The design has changed since, and has no new revision yet.")
    assert "It lags behind the latest baseline, Second." in freeze("Second")
    assert note().endswith("It lags behind the latest baseline, Second.")
    plant.settings |= {"revision": "B", "documents": {"srs": {"revision": "A"}}}
    assert "lags behind" not in freeze("Third") and note() == ""  # though the change is still not approved
    assert "The latest baseline is Third" in note("srs")
