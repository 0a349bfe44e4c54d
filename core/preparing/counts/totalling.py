"""Whether a series of counts holds new counts, running totals or year-to-date totals."""

import numpy as np

from ...base.arrays import Mask
from ...base.notices import Notice
from ...reading.values.words import words_of
from ...settings.data import Totalling
from ..guesses import Reading, guessed
from ..reshaping.series import Series
from ..transforming import running

WORDS: dict[Totalling, str] = {
    "sum": "new counts",
    "rise": "running totals",
    "year-to-date": "year-to-date totals",
}
_NEW = {"new", "incident", "nouveaux", "nuevos", "novos", "nuovi", "neue"}
_RUNNING = {"cum", "cumul", "cumulative", "running", "acumulados", "kumuliert", "ytd"}


def restarts_of(series: Series, totalling: Totalling) -> Mask:
    if series.times is None or len(series.times) < 2 or totalling != "year-to-date":
        return np.full(series.values.shape[1], totalling == "sum")
    seen = running.yearly_restarts(series.values, series.times)
    return seen if seen.any() else running.year_starts(series.times)


def find_totalling(series: Series, name: str, is_marked: bool) -> tuple[Totalling, list[Notice]]:
    """From the numbers, else from the name, else a guess. `is_marked` says that they are totals."""
    values, times = series.values, series.times
    assert times is not None
    restarts, words = running.yearly_restarts(values, times), words_of(name)
    totals: Totalling = "year-to-date" if restarts.any() or "ytd" in words else "rise"
    is_named = bool(words & _RUNNING)

    def ask(doubt: str, *both: Totalling) -> tuple[Totalling, list[Notice]]:
        taken, other = (
            Reading(
                WORDS[one],
                {"data.count_total": one},
                np.nansum(running.Rises.of(values, restarts_of(series, one)).events),
            )
            for one in both
        )
        return both[0], guessed(f"“{name}” {doubt}.", taken, other, "events in the file")

    if not is_marked:
        if not running.mostly_rises(values, restarts, 1 if is_named else 3):
            doubt = "is named like a running total, but often falls"
            return ask(doubt, "sum", totals) if is_named else ("sum", [])
        is_sure = running.cannot_be_new_counts(values, restarts)
        if not (is_sure or is_named or running.mostly_rises(values, restarts, 10)):
            return "sum", []
        if words & _NEW and not is_named:
            doubt = "is named like new counts, but hardly ever falls"
            return ask(doubt, totals, "sum") if is_sure else ("sum", [])
        if not (is_sure or is_named):
            # Chance falls that cancel in an area's sum still show in its strata.
            strata = [part.values for part in series.strata.values()]
            if strata and not running.mostly_rises(np.vstack(strata), restarts, 1):
                return "sum", []
            doubt = "hardly ever falls, which fits running totals and also new counts that grow"
            if running.starts_from_nothing(values) or not (times.are_years or len(times) == 2):
                return ask(doubt, totals, "sum")
            # Two years of which the second is a little worse are too common to ask about.
            return ("sum", []) if times.are_years and len(times) == 2 else ask(doubt, "sum", totals)
    starts = running.year_starts(times)
    if totals == "rise" and starts[0] and starts.sum() == 1 and running.starts_from_nothing(values):
        doubt = "starts with the year, and its first total may be of that time alone"
        return ask(doubt, "rise", "year-to-date")
    return totals, []
