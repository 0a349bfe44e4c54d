"""One value for each area: populations, expected counts and covariates."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ..base.errors import ChoiceNeeded
from ..base.notices import warning
from ..base.text import join_words
from ..reading.tables.table import Table
from ..reading.values.numbers import is_missing_mark
from ..reading.values.words import plain
from ..settings.data import ColumnSettings, SeriesSettings, TableSettings, Window
from .counts.years import (
    lacking_years,
    nearest_window,
    other_years,
    outcome_times,
    span_within,
    stated_year,
)
from .files import Files, pointed_at, questions_under
from .reshaping.cells import missing_notices, read_cells
from .reshaping.column_names import expected_columns, people_per_unit, population_columns
from .reshaping.filters import filtered_rows
from .reshaping.layout import holds_numbers, time_headers, varies_within
from .reshaping.series import Series
from .transforming.windows import select, span_label

_MAX_CATEGORIES = 60


@dataclass(frozen=True, eq=False)
class Column:
    values: pd.Series
    """For every area of the areas file; NaN where it has none."""
    settled: ColumnSettings
    notices: tuple[str, ...] = ()
    over_time: Series | None = None
    """Where the value changes with time, and `values` is its mean over the window."""
    whole: Window | None = None
    """What stands for a window where none was chosen: the times that the outcome has."""

    @property
    def name(self) -> str:
        return self.settled.column or "given by year"

    def noting(self, notices: list[str]) -> "Column":
        return replace(self, notices=(*self.notices, *notices))

    def span(self, window: Window | None) -> slice:
        """The window's times, or the latest time where the series does not reach the window."""
        series = self.over_time
        if series is None or series.times is None:
            return slice(None)
        latest = slice(len(series.times) - 1, len(series.times))
        return span_within(series.times, window or self.whole) or latest


def guess_column(
    files: Files, named: Callable[[Table], list[str]], choices: ColumnSettings | None = None
) -> ColumnSettings | None:
    """The one column with a fitting name: the outcome's own, the curves', or the areas'."""
    tables = [*reversed(files.main_tables().items()), ("", TableSettings())]
    for path, lender in tables:
        labels = named(files.table(lender, path))
        if len(labels) == 1:
            guess = (choices or ColumnSettings()).model_copy(update={"column": labels[0]})
            return pointed_at(guess, lender, adds_up=True)
    return None


def guess_population(files: Files) -> ColumnSettings | None:
    return guess_column(files, population_columns)


def read_population(files: Files, choices: ColumnSettings, window: Window | None) -> Column:
    path = f"{files.root}.population"
    choices = _with_column(files, choices, path, population_columns, "the population")
    people = read_column(files, choices, path, window)
    if (size := people_per_unit(column := people.settled.column or "")) > 1:
        notice = f"{column} is multiplied by {size:,}, as its name says, to give people."
        over_time = people.over_time and people.over_time.scaled(size)
        people = replace(people, values=size * people.values, over_time=over_time).noting([notice])
    elif (people.values % 1 > 0).any() and people.values.median() < 100:
        caution = warning(
            f"The population {column} has fractions, and half of it is under 100. If it is in "
            "thousands or millions, say so in the column's name, as in Population (thousands)."
        )
        people = people.noting([caution])
    series = people.over_time
    used = series and series.times and series.times.at(people.span(window))
    used = used or stated_year(files, choices, path, column)
    wanted = outcome_times(files, window)
    if wanted or window is None:
        people = people.noting(other_years(used, wanted, series))
    return replace(people, values=people.values.where(people.values > 0).rename("Population"))


def read_expected(files: Files, choices: ColumnSettings) -> Column:
    """Where the counts are given over time, they are left for each window to add up."""
    path = f"{files.root}.expected"
    choices = _with_column(files, choices, path, expected_columns, "the expected counts")
    column = _cached_column(files, choices, path)
    if (series := column.over_time) is None or series.times is None:
        return column
    column = replace(column, whole=nearest_window(series.times, outcome_times(files, None)))
    wanted = outcome_times(files, files.data.train)
    return column.noting(lacking_years(column.name, series.times, wanted))


def _with_column(
    files: Files, choices: ColumnSettings, path: str, named: Callable[[Table], list[str]], what: str
) -> ColumnSettings:
    if choices.column is None and choices.file is None:
        choices = guess_column(files, named, choices) or choices
    if choices.column is None:
        table = files.table(choices, path)
        taken = {*files.matched(choices, path).join.id_columns, *files.strata(choices, path)}
        numeric = [c for c in table.columns[:200] if c not in taken and holds_numbers(table, c)]
        likely = named(table) or numeric
        across = [words for words, group in time_headers(likely).items() if len(group) > 1]
        if len(across) == 1 and (files.data.train or outcome_times(files, None)):
            return choices.model_copy(update={"column": across[0] or None, "kind": "number"})
        if len(likely) != 1:
            raise ChoiceNeeded(
                f"{table.name} has these columns of numbers: {join_words(numeric, 12) or 'none'}. "
                f"Choose the one with {what}.",
                f"{path}.column",
                tuple(numeric),
            )
        choices = choices.model_copy(update={"column": likely[0]})
    return choices.model_copy(update={"kind": "number"})


def _cached_column(files: Files, choices: ColumnSettings, path: str) -> Column:
    choices = files.borrowed(choices, choices.column, f"{path}.column")
    role = path.split(".")[1]
    shared = files.data.model_dump_json(include={"where", "strata", "lookup", "matches"})
    key = (files.area_index().key, role, choices.digest, shared)
    read = partial(_read_column, files, choices, path)
    return files.cache.get(f"{files.root} column", key, read, keep=len(files.data.covariates) + 3)


def read_column(files: Files, choices: ColumnSettings, path: str, window: Window | None) -> Column:
    # One extra table serves all covariates on the command line, though some are in other files.
    is_covariate = choices.file and choices.column and ".covariates." in path
    if is_covariate and not files.table(choices, path).find(choices.column or ""):
        elsewhere = ColumnSettings(column=choices.column, kind=choices.kind)
        with suppress(ChoiceNeeded):
            choices = files.borrowed(elsewhere, choices.column, path)
    column = _cached_column(files, choices, path)
    series = column.over_time
    if series is None:
        return column
    span, notices = slice(None), []
    if series.times is not None:
        if path.endswith(".population"):
            column = replace(column, whole=nearest_window(series.times, outcome_times(files, None)))
        # The population of a time still to come is not known, so the latest serves.
        if path != "new_data.population" and series.changes_over_time:
            select(series.times, window, series.source, f"{files.root}.train")
        span = column.span(window)
        if series.changes_over_time:
            taken = "value for" if span.stop - span.start == 1 else "mean over"
            when = span_label(series.times.at(span))
            name = column.settled.column or "The population"
            notices = [f"{name} changes over time, so its {taken} {when} is used."]
    means = pd.DataFrame(series.values[:, span], column.values.index[series.areas]).mean(axis=1)
    values = means.reindex(column.values.index).rename(column.values.name)
    return replace(column, values=values).noting(notices)


def _read_column(files: Files, choices: ColumnSettings, path: str) -> Column:
    matched = files.matched(choices, path)
    table, located = matched.table, matched.areas
    if ".covariates." not in path and not table.find(choices.column or ""):
        words = plain(choices.column or "")
        if words in map(plain, time_headers(table.columns)):
            return _series_column(files, choices, path, files.settled(choices, path))
    with questions_under(path):
        if choices.column is None:
            options = tuple(c for c in table.columns[:200] if c not in matched.join.id_columns)
            raise ChoiceNeeded(f"Choose a column of {table.name}.", "column", options)
        (column,) = table.require((choices.column,), "column")
        rows = filtered_rows(table, choices.where + files.row_filters(choices, path))
    rows &= located >= 0
    if not rows.any():
        raise ChoiceNeeded(
            f"No chosen row of {table.name} matches an area. Change its filter.", f"{path}.where"
        )
    levels = table.levels(column)
    has_zeros = any(text[:1] == "0" and text[1:2].isdigit() for text in levels.texts[:1000])
    kind = choices.kind or (
        "number" if holds_numbers(table, column) and not has_zeros else "category"
    )
    values = pd.Series(np.nan, matched.area_index.areas.ids, name=column)
    settled = files.settled(choices, path, column=column, kind=kind)
    # Rows that agree may still have to be added up: over strata, or expected counts over time.
    adds_up = choices.sum_rows or files.strata(choices, path) or path.endswith(".expected")
    adds_up = adds_up or (matched.merges and kind == "number")
    is_repeated = np.bincount(located[rows]).max() > 1 or files.strata(choices, path)
    if (adds_up and is_repeated) or varies_within(located[rows], levels.codes[rows]):
        if kind == "category":
            raise ChoiceNeeded(
                f"In {table.name}, {column} differs between the rows of one area, and a category "
                "needs one value for each. Keep some of the rows, or choose another column.",
                f"{path}.column",
            )
        return _series_column(files, choices, path, settled)
    if kind == "category":
        texts = np.array([None if _is_blank(text) else text for text in levels.texts], object)
        labelled = np.full(len(values), None, object)
        labelled[located[rows]] = texts[levels.codes[rows]]
        return Column(pd.Series(labelled, values.index, "category", column), settled, table.notices)
    with questions_under(path):
        try:
            are_people = path.endswith(".population")
            numbers = read_cells(table, (column,), rows, choices.decimal, are_counted=are_people)
        except ChoiceNeeded as question:
            question.setting = question.setting.replace("value_column", "column")
            raise
    values.iloc[located[rows]] = numbers.values
    missing = missing_notices(f"{column} in {table.name}", numbers)
    notices = (*table.notices, *numbers.notices, *missing)
    return Column(values, settled.model_copy(update={"decimal": numbers.decimal}), notices)


def _series_column(
    files: Files, choices: ColumnSettings, path: str, settled: ColumnSettings
) -> Column:
    shared = {name: getattr(choices, name) for name in TableSettings.model_fields}
    series = files.series(SeriesSettings(**shared, value_column=settled.column), path)
    values = pd.Series(np.nan, files.area_index().areas.ids, name=settled.column)
    return Column(values, settled, series.notices, series)


def _is_blank(text: str) -> bool:
    """Categories such as C, None, <5 or 18-24 are values, though they would not be numbers."""
    return is_missing_mark(text) and text.upper() in ("", ".", "NA", "N/A", "NAN", "NULL", "#N/A")


def covariate_frame(columns: list[Column], ids: pd.Index, root: str) -> pd.DataFrame:
    frame = pd.DataFrame(index=ids)
    for number, column in enumerate(columns):
        values = column.values.loc[ids]
        if isinstance(values.dtype, pd.CategoricalDtype):
            values = values.cat.remove_unused_categories()
            if (count := len(values.cat.categories)) > _MAX_CATEGORIES:
                raise ChoiceNeeded(
                    f"The covariate {values.name} has {count:,} categories, and the limit is "
                    f"{_MAX_CATEGORIES}. Choose a coarser one, or read it as a number.",
                    f"{root}.covariates.{number}.column",
                )
        name = str(values.name)
        frame[f"{name} ({number + 1})" if name in frame else name] = values
    return frame
