"""Laying the years of a population, or of expected counts, over those of the outcome."""

import re

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from ...base.notices import warning
from ...reading.times.times import Times
from ...settings.data import TableSettings, Window
from ..files import Files
from ..guesses import MATERIAL_SHARE
from ..reshaping.filters import filtered_rows
from ..reshaping.series import Series
from ..reshaping.time_columns import year_columns
from ..transforming.windows import select, span_label, whole_window

_MAX_YEARS_APART = 3
"""One year's population shows no trend, so only its age can be judged."""


def stated_year(files: Files, choices: TableSettings, path: str, column: str) -> Times | None:
    """The year of values that have no times: in their column's name, or on all of their rows."""
    table = files.table(choices, path)
    texts = [column]
    if not re.search(r"\d{4}", column) and (named := year_columns(table, table.columns[:60])):
        rows = filtered_rows(table, choices.where + files.row_filters(choices, path))
        texts = table.levels(named[0]).at(rows).texts
    years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", " ".join(texts))
    return Times(np.array(years, float), "number") if len(years) == 1 else None


def outcome_times(files: Files, window: Window | None) -> Times | None:
    if (outcome := files.data.outcome) is None:
        return None
    path = f"{files.root}.outcome"
    series = files.series(outcome, path)
    if series.times is None:
        return stated_year(files, outcome, path, series.plan.variable or "")
    return series.times.at(span_within(series.times, window) or slice(None))


def span_within(times: Times, window: Window | None) -> slice | None:
    try:
        return select(times, window, "", "")[0]
    except ChoiceNeeded:
        return None


def _years(times: Times | None) -> Floats | None:
    if times is not None and times.are_dates:
        # A week belongs to the year of its middle.
        days = pd.to_datetime(times.values + 3 * (times.unit == "week"), unit="D")
        return days.year.to_numpy(float)
    return times.values if times is not None and times.are_years else None


def nearest_window(times: Times, wanted: Times | None) -> Window | None:
    """The times that lie among the wanted ones, or else the one nearest to them."""
    if wanted is None:
        return None
    if span := span_within(times, whole_window(wanted)):
        return whole_window(times.at(span))
    given, years = _years(times), _years(wanted)
    if given is None or years is None:
        return None
    return whole_window(times.at([np.abs(given - years.mean()).argmin()]))


def other_years(
    used: Times | None, wanted: Times | None, series: Series | None = None
) -> list[str]:
    """A warning where a population's years are not the outcome's, and the difference matters."""
    given, years = _years(used), _years(wanted)
    if used is None or given is None:
        return []
    apart = (given[-1] if years is None else np.unique(years).mean()) - np.unique(given).mean()
    matters = abs(apart) > _MAX_YEARS_APART
    if series is not None and (every := _years(series.times)) is not None and np.ptp(every):
        # Each area's trend tells how its people, and its share of all people, would differ.
        people = pd.DataFrame(series.values).where(series.values > 0).bfill(axis=1).ffill(axis=1)
        first, last = people.dropna().to_numpy()[:, [0, -1]].T
        moved = last * (last / first) ** (apart / np.ptp(every))
        changes = np.abs([moved - last, moved * last.sum() / moved.sum() - last]).sum(axis=1)
        matters = changes.max() > MATERIAL_SHARE * last.sum()
    if not matters:
        return []
    theirs = "does not say its years" if wanted is None else f"is for {span_label(wanted)}"
    return [
        warning(
            f"The population is taken for {span_label(used)}, and the outcome {theirs}. "
            "Areas that grew or shrank get wrong rates. Use the population of the outcome's years."
        )
    ]


def lacking_years(name: str, times: Times, wanted: Times | None) -> list[str]:
    """Expected counts are added up, so every year of the outcome needs its own."""
    given, years = _years(times), _years(wanted)
    if wanted is None or given is None or years is None:
        return []
    if {*years} == {*given[(years[0] <= given) & (given <= years[-1])]}:
        return []
    return [
        warning(
            f"The expected counts {name} and the outcome are not for the same years within "
            f"{span_label(wanted)}, so all risks are too high or too low. Give both the same years."
        )
    ]
