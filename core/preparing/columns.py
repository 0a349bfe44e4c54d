"""One value for each area: populations and covariates."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.errors import ChoiceNeeded
from ..base.text import join_words
from ..reading.numbers import is_missing_mark
from ..reading.tables import Table
from ..reading.words import words_of
from ..settings.data import ColumnSettings, SeriesSettings, TableSettings, Window
from .cells import missing_notices, read_cells
from .files import Files, questions_under
from .filters import filtered_rows
from .layout import holds_numbers, varies_within
from .series import Series
from .windows import select

_POPULATION = {
    *("population", "pop", "popestimate", "totpop", "inhabitants", "residents", "einwohner"),
    *("bevolkerung", "ewz", "habitants", "poblacion", "habitantes", "populacao", "popolazione"),
    *("inwoners", "bevolking", "befolkning", "folkmangd", "ludnosc", "население", "人口"),
}
_BESIDE_POPULATION = {
    *("total", "tot", "est", "estimate", "estimated", "destatis", "resident", "residente"),
    *("data", "size", "count", "census"),
}
_MAX_CATEGORIES = 60


@dataclass(frozen=True, eq=False)
class Column:
    values: pd.Series
    """For every area of the areas file; NaN where it has none."""
    settled: ColumnSettings
    notices: tuple[str, ...] = ()
    over_time: Series | None = None
    """Where the value changes with time, and `values` is its mean over the window."""


def population_columns(table: Table) -> list[str]:
    def is_population(column: str) -> bool:
        words = words_of(column.rpartition(".")[2]) - _BESIDE_POPULATION
        return len(words) == 1 and words <= _POPULATION and holds_numbers(table, column)

    return list(filter(is_population, table.columns))


def guess_population(files: Files) -> ColumnSettings | None:
    """The one column named like a population: the outcome's own, the curves', or the areas'."""
    tables = [*reversed(files.main_tables().items()), ("", TableSettings())]
    for path, choices in tables:
        found = population_columns(files.table(choices, path))
        if len(found) == 1:
            shared = {name: getattr(choices, name) for name in TableSettings.model_fields}
            return ColumnSettings(**shared | {"sum_rows": False}, column=found[0])
    return None


def read_population(files: Files, choices: ColumnSettings, window: Window | None) -> Column:
    path = f"{files.root}.population"
    if choices.column is None:
        table = files.table(choices, path)
        ids = files.matched(choices, path).join.id_columns
        numeric = [c for c in table.columns[:200] if c not in ids and holds_numbers(table, c)]
        likely = population_columns(table) or numeric
        if len(likely) != 1:
            raise ChoiceNeeded(
                f"{table.name} has these columns of numbers: {join_words(numeric, 12) or 'none'}. "
                "Choose the one with the population.",
                f"{path}.column",
                tuple(numeric),
            )
        choices = choices.model_copy(update={"column": likely[0]})
    found = read_column(files, choices.model_copy(update={"kind": "number"}), path, window)
    return replace(found, values=found.values.where(found.values > 0).rename("Population"))


def read_column(files: Files, choices: ColumnSettings, path: str, window: Window | None) -> Column:
    # One extra table serves all covariates on the command line, though some are in other files.
    is_covariate = choices.file and choices.column and ".covariates." in path
    if is_covariate and not files.table(choices, path).find(choices.column or ""):
        elsewhere = ColumnSettings(column=choices.column, kind=choices.kind)
        with suppress(ChoiceNeeded):
            choices = files.borrowed(elsewhere, choices.column, path)
    choices = files.borrowed(choices, choices.column, f"{path}.column")
    key = (files.area_index().key, choices.digest, files.data.where)
    found = files.cache.get(
        f"{files.root} column",
        key,
        lambda: _read_column(files, choices, path),
        keep=len(files.data.covariates) + 2,
    )
    series = found.over_time
    if series is None:
        return found
    span, notices = slice(None), []
    if series.times is not None:
        span = select(series.times, window, series.source, f"{files.root}.train")[0]
        notices = [f"{found.values.name} changes over time, so its mean over the window is used."]
    means = pd.DataFrame(series.values[:, span], found.values.index[series.areas]).mean(axis=1)
    values = means.reindex(found.values.index).rename(found.values.name)
    return replace(found, values=values, notices=(*found.notices, *notices))


def _read_column(files: Files, choices: ColumnSettings, path: str) -> Column:
    matched = files.matched(choices, path)
    area_index, table, join, located = (
        matched.area_index,
        matched.table,
        matched.join,
        matched.areas,
    )
    with questions_under(path):
        if choices.column is None:
            options = tuple(c for c in table.columns[:200] if c not in join.id_columns)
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
    values = pd.Series(np.nan, area_index.areas.ids, name=column)
    settled = files.settled(choices, path, column=column, kind=kind)
    if choices.sum_rows or varies_within(located[rows], levels.codes[rows]):
        if kind == "category":
            raise ChoiceNeeded(
                f"In {table.name}, {column} differs between the rows of one area, and a category "
                "needs one value for each. Keep some of the rows, or choose another column.",
                f"{path}.column",
            )
        shared = {name: getattr(choices, name) for name in TableSettings.model_fields}
        series = files.series(SeriesSettings(**shared, value_column=column), path)
        return Column(values, settled, series.notices, series)
    if kind == "category":
        texts = np.array([None if _is_blank(text) else text for text in levels.texts], object)
        labelled = np.full(len(values), None, object)
        labelled[located[rows]] = texts[levels.codes[rows]]
        return Column(pd.Series(labelled, values.index, "category", column), settled, table.notices)
    with questions_under(path):
        try:
            numbers = read_cells(table, (column,), rows, choices.decimal)
        except ChoiceNeeded as question:
            question.setting = question.setting.replace("value_column", "column")
            raise
    values.iloc[located[rows]] = numbers.values
    notices = (
        *table.notices,
        *numbers.notices,
        *missing_notices(f"{column} in {table.name}", numbers),
    )
    return Column(values, settled.model_copy(update={"decimal": numbers.decimal}), notices)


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
