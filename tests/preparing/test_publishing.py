"""Tables with the habits of agencies are read rightly, or with a question or a warning."""

from collections import Counter

import pytest

from core.base.cache import Cache
from core.base.notices import warnings_among
from core.preparing.load import load_study
from tests.agency_tables import FORMS, HABITS, published, verdict
from tests.table_files import IDS

pytestmark = pytest.mark.slow

ONCE_MISREAD = {
    112: "right",  # A row for the country, with its weeks taken for its names.
    147: "wrong, with a warning",  # Unmatched names whose counts are all suppressed.
    796: "right, with a warning",  # Running totals beside a stratum that is mostly blank.
    1101: "right once answered",  # New counts beside such a stratum.
    1582: "wrong, with a warning",  # An area without cases has no row.
    100879: "wrong, with a warning",  # The column of one age band is suppressed throughout.
    101117: "wrong, with a warning",  # A blank that takes 1.7% of the time at risk.
    101849: "wrong, with a warning",  # A blank stratum that voids the year's other counts.
    102333: "right once answered",  # An area of blanks, where most sums have a blank part.
    301327: "wrong, with a warning",  # Respelt areas with 5% of the people and 1% of the events.
    302647: "wrong, with a warning",  # An area with few events that lacks a population.
    401428: "question",  # People aged 0-64 beside the same people as children and adults.
    402838: "wrong, with a warning",  # Areas without cases have no row, and others are suppressed.
    500586: "right once answered",  # An area's running totals of one stratum are all blank.
    503941: "right once answered",  # The same for new counts.
    703421: "right, with a warning",  # A subtotal of people whose parts lack some rows.
    801824: "right",  # All other causes are by chance nearly as many as the named ones.
}


def test_clean_tables_raise_no_question_and_no_warning():
    results = {seed: verdict(published(seed, FORMS)) for seed in [*range(20), 100510]}
    assert results == dict.fromkeys(results, ("right", ""))


@pytest.mark.parametrize("seed", list(ONCE_MISREAD))
def test_tables_that_were_once_misread(seed):
    assert verdict(published(seed))[0] == ONCE_MISREAD[seed]


def test_messy_tables_are_never_wrong_in_silence_and_often_need_no_warning():
    cases = {seed: published(seed) for seed in range(200, 280)}
    results = {seed: verdict(case) for seed, case in cases.items() if case.habits - FORMS}
    assert {seed: result for seed, result in results.items() if result[0] == "silent"} == {}
    assert set().union(*(case.habits for case in cases.values())) == HABITS
    tally = Counter(result for result, _ in results.values())
    assert tally["right"] + tally["right once answered"] >= 0.4 * len(results)


def test_a_running_total_that_is_respelt_at_its_last_time_is_not_lost_in_silence():
    result, words = verdict(published(3783, HABITS))
    assert result == "wrong, with a warning"
    assert "Côte Sux" in words and "Junipex" in words


def test_a_population_given_for_the_outcomes_own_weeks_is_not_of_other_years():
    warnings = verdict(published(703421))[1].splitlines()
    assert len(warnings) == 1
    assert warnings[0].startswith("In deaths.csv, 2 areas lack a row for some stratum")


@pytest.mark.parametrize("seed", [301327, 302647])
def test_the_warning_about_lost_areas_counts_and_names_them(seed):
    study = load_study(published(seed).data, Cache()).study
    lost = sorted(set(IDS) - set(study.areas.ids))
    (text,) = [text for text in warnings_among(study.notices) if "The results lack" in text]
    assert text.startswith(f"The results lack {len(lost)} area")
    assert [area for area in IDS if f"({area})" in text] == lost
