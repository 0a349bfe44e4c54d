"""A study's counts and expected counts, window by window."""

import math

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.notices import Notice, Remedy, Topic, about, warning
from ...base.text import count_noun, join_words
from ...settings.data import Window
from ..assembly import Assembly
from ..guesses import MATERIAL_SHARE, Reading, guessed
from ..matching.report import named_areas
from ..transforming.faults import MISSED_EVENTS
from ..transforming.gaps import zero_gaps
from .censoring import added_ranges, count_parts
from .expected import Rates, given_rates, overall_rates, people_in, standardised_rates
from .totals import CountVariable, Totals


def counted_windows(
    assembly: Assembly, outcome: CountVariable, windows: dict[str, Window | None], kept: Integers
) -> tuple[dict[str, tuple[pd.Series, pd.DataFrame]], Rates]:
    """Each window's outcome and `Period.counts`, and the rates of the first, the training one."""
    areas, train = assembly.area_index.areas, next(iter(windows))
    totals = {setting: outcome.totals(setting, kept, areas) for setting in windows}
    outcome.notices += outcome.fault_notices(kept, areas)
    if not np.nansum(totals[train].middle) or not totals[train].low.any():
        raise CurveMapError(
            f"Every count of {outcome.name} in the training window is zero, suppressed or unknown, "
            "so there is no risk to estimate. Choose a longer window, or another outcome."
        )
    rates, notices = _rates(assembly, outcome, train, windows[train], totals[train], kept)
    outcome.notices += about(Topic.EXPECTED, notices)
    if outcome.choices.sum_rows or len(outcome.times(train) or ()) > 1:
        outcome.notices += added_ranges(outcome.name, totals[train])
    periods = {}
    for setting, window in windows.items():
        stretch = outcome.duration(setting) / outcome.duration(train)
        expected = expected_counts(assembly, rates, window, stretch, kept) * totals[setting].at_risk
        people = np.full(len(kept), np.nan)
        if assembly.population is not None:
            people = people_in(assembly.population, window)[kept]
        low, high, middle = totals[setting].low, totals[setting].high, totals[setting].middle
        if setting == train:
            exposure = people if assembly.expected is None else expected / totals[setting].at_risk
            outcome.notices += _blanks_may_be_zeros(
                assembly, outcome, totals[setting], exposure, kept
            )
            outcome.notices += _never_reported(assembly, outcome, expected, kept)
        outcome.notices += _missing_times(assembly, outcome, setting, rates)
        if (excess := low > people).any():
            outcome.notices.append(
                warning(
                    f"{outcome.name} exceeds the population in "
                    f"{count_noun(int(excess.sum()), 'area')}: {named_areas(areas, kept[excess])}. "
                    "Check that the population is in people, and that the counts are not rates."
                )
            )
        if setting != train and not rates.is_per_time:
            scaled = "" if math.isclose(stretch, 1) else f", for {stretch:.3g} times its length"
            outcome.notices.append(
                f"The test window's expected counts use the training window's rates{scaled}."
            )
        values = np.where(np.isnan(middle), np.maximum(expected, low), middle)
        columns = {"low": low, "high": high, "expected": expected, "population": people}
        if setting == train:
            columns |= count_parts(totals[train], rates.parts)
        columns["frozen"] = outcome.frozen(setting, kept) * float(not outcome.frozen_unknown)
        ids = areas.ids[kept]
        periods[setting] = pd.Series(values, ids, name=outcome.name), pd.DataFrame(columns, ids)
    return periods, rates


def _blanks_may_be_zeros(
    assembly: Assembly, outcome: CountVariable, totals: Totals, exposure: Floats, kept: Integers
) -> list[Notice]:
    series = outcome.series
    if assembly.data.gaps:
        return []
    rows = np.searchsorted(series.areas, kept)
    blanks = zero_gaps(series)[rows]
    if not series.hides_zeros:  # A gap is then in doubt only where it voids other counts.
        blanks &= np.isinf(totals.high)[:, None] | (series.bound(None)[rows] > 0)
    has_blanks = blanks.any(axis=1)
    observed = np.where(np.isnan(totals.middle), 0, exposure * totals.at_risk)
    return guessed(
        f"{series.source} has gaps, which may mean no cases.",
        Reading("missing values", {"data.gaps": "interpolate"}, observed),
        Reading("zeros", {"data.gaps": "zero"}, np.where(has_blanks, exposure, observed)),
        "people at risk" if assembly.expected is None else "expected events",
    )


def _never_reported(
    assembly: Assembly, outcome: CountVariable, expected: Floats, kept: Integers
) -> list[Notice]:
    """Running totals that never leave zero. They are not marked as frozen: some may be true."""
    values = outcome.series.values[np.searchsorted(outcome.series.areas, kept)]
    is_odd = (values == 0).all(axis=1) & (expected >= 2 * MISSED_EVENTS)
    if outcome.restarts.all() or not is_odd.any():
        return []
    text = (
        f"The total of “{outcome.name}” stays at zero in {count_noun(int(is_odd.sum()), 'area')} "
        f"where {expected[is_odd].sum():,.0f} were expected: "
        f"{named_areas(assembly.area_index.areas, kept[is_odd])}. If their events are reported "
        "elsewhere, their risks are wrong."
    )
    changes = {"data.leave_out": (*assembly.data.leave_out, "all-zero")}
    return [warning(text, Remedy("Leave out the areas with only zeros", changes))]


def _missing_times(
    assembly: Assembly, outcome: CountVariable, setting: str, rates: Rates
) -> list[Notice]:
    share = outcome.duration(setting) / outcome.window_length(setting)
    if outcome.totalling != "sum" or share >= 1 - MATERIAL_SHARE:
        return []
    text = f"{outcome.series.source} has counts for {share:.0%} of the time in its window"
    if assembly.expected is not None and not rates.is_per_time:
        return [warning(f"{text}. If the expected counts are for all of it, risks are too low.")]
    return [Notice(f"{text}, and rates are for that time.", Topic.MISSING)]


def expected_counts(
    assembly: Assembly, rates: Rates, window: Window | None, stretch: float, kept: Integers
) -> Floats:
    column = assembly.expected or assembly.population
    assert column is not None
    expected = rates.expected(column, window, stretch)[kept]
    if (lacking := ~(expected > 0)).any():
        raise CurveMapError(
            f"No events are expected in {count_noun(int(lacking.sum()), 'area')}: "
            f"{named_areas(assembly.area_index.areas, kept[lacking])}. A risk needs an expected "
            f"count above zero in every window. Check {column.name} there, or use "
            "coarser strata."
        )
    return expected


def _rates(
    assembly: Assembly,
    outcome: CountVariable,
    setting: str,
    window: Window | None,
    counts: Totals,
    kept: Integers,
) -> tuple[Rates, list[str]]:
    files, population, strata = assembly.files, assembly.population, assembly.data.strata
    if assembly.expected is not None:
        return given_rates(assembly.expected, window, counts, kept)
    assert population is not None
    if not strata:
        return overall_rates(population, window, counts, kept)
    tables = {
        "cases": files.table(outcome.choices, outcome.path),
        "populations": files.table(population.settled, "data.population"),
    }
    for what, table in tables.items():
        if lacking := [column for column in strata if not table.find(column)]:
            raise ChoiceNeeded(
                f"Standardising needs the {what} by {join_words(lacking)}, and {table.name} has "
                f"only {join_words(table.columns, 12)}. Choose strata that the cases and the "
                "populations both have, under the same names.",
                "data.strata",
            )
    cases = outcome.stratum_counts(setting, kept)
    return standardised_rates(population, window, cases, kept, strata)
