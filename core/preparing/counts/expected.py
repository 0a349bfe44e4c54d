"""Expected counts: given in a column, or made from populations and the training window's rates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers
from ...base.errors import ChoiceNeeded
from ...base.notices import Notice, warning
from ...base.text import count_noun, format_number, join_words
from ...settings.data import Window
from ..columns import Column
from ..reshaping.series import Series
from ..transforming.windows import select
from .strata import Stratum, stratum_key

EVERYONE: Stratum = ()
_MAX_UNPLACED = 0.25
"""Cases of unknown age or sex are few. More than this share means that the labels differ."""


@dataclass(frozen=True, eq=False)
class Rates:
    """What turns a population, or a column of expected counts, into a window's expected counts."""

    by_stratum: dict[Stratum, float]
    """Events per person over the training window. Empty where expected counts are given."""
    is_per_time: bool = False
    """Given expected counts are for each time point, and are added up over a window."""

    def expected(self, column: Column, window: Window | None, stretch: float) -> Floats:
        """For every area. `stretch` is the window's length over the training window's."""
        if not self.by_stratum:
            series = column.over_time
            if self.is_per_time and series is not None and series.times is not None:
                return _summed(column, series, window)
            return over_window(column, column.over_time, window) * stretch
        if EVERYONE in self.by_stratum:
            return self.by_stratum[EVERYONE] * stretch * people_in(column, window)
        people = _people_by_stratum(column, window)
        if not people.keys() & self.by_stratum.keys():
            raise ChoiceNeeded(
                f"The population {column.settled.column} is not given by the study's strata. "
                "Load a table of populations by those strata.",
                "new_data.extra",
            )
        parts = [self.by_stratum.get(key, 0) * own for key, own in people.items()]
        return stretch * np.sum(parts, axis=0)


def _span(series: Series, window: Window | None) -> slice:
    """The window's times, or the latest time where the series does not reach the window."""
    if series.times is None:
        return slice(None)
    try:
        return select(series.times, window, series.source, "")[0]
    except ChoiceNeeded:
        return slice(len(series.times) - 1, len(series.times))


def over_window(column: Column, series: Series | None, window: Window | None) -> Floats:
    """Every area's mean over the window, of a column or of one of its strata."""
    if series is None:
        return column.values.to_numpy(float)
    means = pd.DataFrame(series.values[:, _span(series, window)], series.areas).mean(axis=1)
    return means.reindex(range(len(column.values))).to_numpy()


def people_in(column: Column, window: Window | None) -> Floats:
    """Where the window has no figure for an area, the training window's is used."""
    people = over_window(column, column.over_time, window)
    return np.where(people > 0, people, column.values.to_numpy(float))


def _summed(column: Column, series: Series, window: Window | None) -> Floats:
    assert series.times is not None
    span = select(series.times, window, series.source, "data.expected")[0]
    return over_window(column, series, window) * (span.stop - span.start)


def _people_by_stratum(column: Column, window: Window | None) -> dict[Stratum, Floats]:
    """A stratum with no row in an area has no people there."""
    people: dict[Stratum, Floats] = {}
    for label, part in (column.over_time.strata if column.over_time else {}).items():
        key = stratum_key(label)
        people[key] = people.get(key, 0) + np.nan_to_num(over_window(column, part, window))
    return people


def given_rates(
    column: Column, window: Window | None, counts: Floats, kept: Integers
) -> tuple[Rates, list[str]]:
    """`counts` are those of the kept areas, and NaN where unknown."""
    series, name, known = column.over_time, column.settled.column, ~np.isnan(counts)

    def ratio(rates: Rates) -> float:
        return counts[known].sum() / rates.expected(column, window, 1)[kept][known].sum()

    options = [Rates({})]
    if series is not None and series.times is not None:
        # One figure on all of an area's rows may be for each time, or for all times together.
        options = [Rates({}, True), *([] if series.changes_over_time else options)]
    rates = min(options, key=lambda option: abs(np.log(ratio(option))))
    summed = ", added up over the window" if rates.is_per_time else ""
    notices = [f"Expected counts are taken from {name}{summed}."]
    if not 2 / 3 < ratio(rates) < 3 / 2:
        notices.append(
            warning(
                f"The counts add up to {format_number(ratio(rates), 3)} times the expected "
                f"counts, and so will the risks. Check that {name} is for the same events and "
                "the same window."
            )
        )
    return rates, notices


def overall_rates(
    population: Column, window: Window | None, counts: Floats, kept: Integers
) -> tuple[Rates, list[str]]:
    known = ~np.isnan(counts)
    rate = float(counts[known].sum() / people_in(population, window)[kept][known].sum())
    notice = (
        "Expected counts are each area's population times the study's overall rate, "
        f"{format_number(100_000 * rate)} per 100,000 over the training window."
    )
    return Rates({EVERYONE: rate}), [notice]


def standardised_rates(
    population: Column,
    window: Window | None,
    counts: dict[Stratum, Floats],
    kept: Integers,
    columns: tuple[str, ...],
) -> tuple[Rates, list[str]]:
    """Indirect standardisation: each stratum's rate in the whole study."""
    people = {key: own[kept] for key, own in _people_by_stratum(population, window).items()}
    cases: dict[Stratum, Floats] = {}
    for label, own in counts.items():
        cases[stratum_key(label)] = cases.get(stratum_key(label), 0) + own
    rates = {}
    for key in (key for key in cases if key in people):
        if np.isnan(cases[key]).all():
            raise ChoiceNeeded(
                f"No area has a known count for the stratum {', '.join(key)}. If counts were "
                "suppressed, state the limit; otherwise use coarser strata.",
                "data.outcome.suppressed_below",
            )
        if at_risk := people[key][~np.isnan(cases[key])].sum():
            rates[key] = float(np.nansum(cases[key]) / at_risk)
    notices = [
        f"Expected counts come from indirect standardisation by {join_words(columns)}: the "
        f"study's own rates in {count_noun(len(rates), 'stratum', 'strata')} over the training "
        "window, applied to each area's population.",
        *_doubtful_strata(population, people, kept),
    ]
    strays = {label: np.nansum(own) for label, own in counts.items()}
    strays = {label: n for label, n in strays.items() if n and stratum_key(label) not in rates}
    if strays:
        share = sum(strays.values()) / np.nansum(list(counts.values()))
        named = join_words(" ".join(label).strip() or "a blank" for label in strays)
        if share > _MAX_UNPLACED:
            theirs = population.over_time.strata if population.over_time else {}
            raise ChoiceNeeded(
                f"The cases have strata with no population: {named}. The population has "
                f"{join_words(map(' '.join, theirs))}. Give both the same groups and labels, or "
                "standardise by other columns.",
                "data.strata",
            )
        rates = {key: rate / (1 - share) for key, rate in rates.items()}
        notices.append(
            f"{share:.1%} of the cases are in strata with no population ({named}). They stay in "
            "their areas' counts, and every stratum's rate is raised in proportion."
        )
    return Rates(rates), notices


def _doubtful_strata(
    population: Column, people: dict[Stratum, Floats], kept: Integers
) -> list[Notice]:
    series, doubts = population.over_time, []
    if series is None:
        return []
    rows = np.searchsorted(series.areas, kept)
    parts = [part.absent[rows].all(axis=1) for part in series.strata.values()]
    if lacking := int(np.any(parts, axis=0).sum()):
        doubts.append(
            warning(
                f"In {series.source}, {count_noun(lacking, 'area lacks', 'areas lack')} a row for "
                "some stratum, which then counts as having no people. If rows without cases were "
                "left out, load the populations as a table of their own."
            )
        )
    if len(people) > 1 and not np.ptp(list(people.values()), axis=0).any():
        doubts.append(
            warning(
                f"In {series.source}, all strata of an area have the same population, so "
                "standardising changes nothing. It needs each stratum's own population."
            )
        )
    return doubts
