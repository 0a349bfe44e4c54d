import numpy as np

from core.preparing.guesses import Reading, guessed


def ask(taken, other):
    return guessed(
        "Either.",
        Reading("running totals", {"data.count_total": "rise"}, taken),
        Reading("new counts", {"data.count_total": "sum"}, other),
    )


def test_a_guess_that_moves_little_is_not_raised():
    assert ask(1000, 1020) == ask(1000, 980) == ask(0, 0) == []


def test_a_guess_gives_both_totals_and_both_answers():
    (notice,) = ask(1000, 1021)
    assert notice.level == "warning"
    assert notice.endswith("as here, that gives 1,000 events; as new counts, 1,021.")
    assert notice.remedy.label == "New counts: 1,021 events"
    assert notice.remedy.changes == {"data.count_total": "sum"}
    assert notice.remedy.confirmation.changes == {"data.count_total": "rise"}


def test_a_shift_between_areas_counts_though_the_total_stays():
    (notice,) = ask(np.array([500, 500, np.nan]), np.array([450, 550, np.nan]))
    assert notice.endswith("1,000, with 50 of them in other areas.")
