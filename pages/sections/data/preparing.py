"""Choices that alter the data: the subset, gaps, transformations, population and covariates."""

from functools import partial
from typing import get_args

import streamlit as st

from core.base.text import markdown_text
from core.preparing.columns import guess_population
from core.preparing.files import Files
from core.preparing.reshaping.layout import holds_numbers, time_headers
from core.reading.tables.table import Table
from core.settings import Source
from core.settings.data import ColumnSettings, Gaps, Pooling, SeriesSettings, Step, TableSettings
from pages.shell import session
from pages.widgets.controls import setting_widget

from .cards import loaded_file
from .reading import MAX_OPTIONS, filter_control
from .state import all_tables, correction, or_none, role_title
from .uploads import TABLE_HELP, uploader

SWITCHES = {
    "new_counts": ("New counts", "Turn running totals into the number new at each time."),
    "per_100k": ("Per 100,000", "Divide by the population, so that large areas do not dominate."),
    "log": ("Logarithm", "Take log(1 + x), last of all. It tames very skewed counts."),
}


def _loaded_tables(files: Files) -> list[Table]:
    """The areas' columns, and then every other table that could be read."""
    wanted = {"": TableSettings(), **all_tables(files)}
    wanted.pop("data.lookup", None)
    tables = (or_none(partial(files.table, choices, path)) for path, choices in wanted.items())
    return list(dict.fromkeys(table for table in tables if table is not None))


def _columns(files: Files) -> dict[str, bool]:
    """Every loaded column that is not a time, and whether it holds numbers."""
    offered: dict[str, bool] = {}
    for table in _loaded_tables(files):
        names = table.columns[:MAX_OPTIONS]
        times = time_headers(names).get("", {})
        offered |= {
            c: holds_numbers(table, c) for c in names if c not in times and c not in offered
        }
    return offered


def show_preparing(files: Files) -> None:
    for path in files.main_tables():
        with st.container(
            horizontal=True,
            vertical_alignment="bottom",
            gap="medium",
            key=f"prepare-{path.replace('.', '-')}",
        ):
            setting_widget(
                st.number_input,
                f"{role_title(path)}: rolling mean of",
                f"{path}.rolling",
                min_value=1,
                max_value=366,
                width=220,
                help="The number of latest time points to average: 7 evens out weekdays, and 1 "
                "leaves the values alone.",
            )
            for field, (label, summary) in SWITCHES.items():
                setting_widget(st.checkbox, label, f"{path}.{field}", help=summary)
            if path != "data.outcome":
                _time_step(path)
    subset, gaps, population = st.columns(3)
    with subset:
        filter_control(
            "Keep only",
            "data.where",
            _loaded_tables(files),
            "Study a part of the region, such as some states. Type to search.",
        )
    with gaps:
        correction(
            "Gaps in a series",
            "data.gaps",
            get_args(Gaps),
            "Interpolate a few, ask about many",
            "Choose zero where a file has no row until an area's first case, or writes zero as "
            "a dash. Suppressed values are never counted as zero.",
        )
    with population:
        column_or_table(
            files,
            "population",
            "Population",
            or_none(lambda: guess_population(files)),
            "It is used for rates per 100,000, smoothed rates and expected counts.",
        )


def _time_step(path: str) -> None:
    correction(
        f"{role_title(path)}: time step",
        f"{path}.every",
        get_args(Step),
        "As in the file",
        "One value for each week or month. Part of a week or month at either end is left out.",
        width=220,
    )
    if session.settings().at(f"{path}.every"):
        correction(
            "Combined by",
            f"{path}.every_by",
            get_args(Pooling),
            None,
            "Left on automatic, counts are summed and other values are averaged.",
            width=150,
        )


def column_or_table(
    files: Files, field: str, label: str, guess: ColumnSettings | None, help: str
) -> None:
    """A choice among the loaded columns of numbers, or an uploader for a table of its own."""
    path = f"data.{field}"
    chosen = session.settings().at(path)
    if chosen and chosen.file:
        name = f"{chosen.column} in {chosen.file.name}" if chosen.column else chosen.file.name
        loaded_file(name, label, field, (path, None))
        return
    numeric = [column for column, is_numeric in _columns(files).items() if is_numeric]
    setting_widget(
        st.selectbox,
        label,
        path,
        options=list(dict.fromkeys(filter(None, [*numeric, chosen and chosen.column]))),
        index=None,
        placeholder=guess.column if guess else "Choose a column",
        show=lambda choices: choices and choices.column,
        store=lambda column: column and ColumnSettings(column=column),
        help=f"A column of any loaded file. {help}",
    )
    uploader(
        "or a table of its own",
        f"upload-{field}",
        lambda given: session.change(path, ColumnSettings(file=given[0])),
        help=TABLE_HELP,
    )


def show_more_variables(files: Files) -> None:
    covariates, curves = st.columns(2, gap="medium")
    with covariates:
        _covariates(files)
    with curves:
        _more_curves(files)


def _covariates(files: Files) -> None:
    chosen, columns = files.data.covariates, _columns(files)
    by_name = {choices.column: choices for choices in chosen if choices.column}

    def covariates(names: list[str]) -> tuple[ColumnSettings, ...]:
        """A column of an extra table takes that table along, so that it outlives its lender."""
        extra = {
            column: choices.model_copy(update={"column": column, "kind": None})
            for number, choices in enumerate(chosen)
            if choices.file
            and (table := or_none(partial(files.table, choices, f"data.covariates.{number}")))
            for column in table.columns
        }
        return tuple(
            by_name.get(name) or extra.get(name) or ColumnSettings(column=name) for name in names
        )

    setting_widget(
        st.multiselect,
        "Covariates",
        "data.covariates",
        options=list(dict.fromkeys([*columns, *by_name])),
        placeholder="None",
        show=lambda current: [choices.column for choices in current if choices.column],
        store=covariates,
        help="Confounders to adjust for, one value for each area, from any loaded file. "
        "Columns of text are read as categories.",
    )
    for number, choices in enumerate(chosen):
        if choices.column is None and choices.file:
            rest = (*chosen[:number], *chosen[number + 1 :])
            loaded_file(choices.file.name, None, f"covariate-{number}", ("data.covariates", rest))
        elif columns.get(choices.column or ""):
            setting_widget(
                st.checkbox,
                f"{markdown_text(choices.column)} is a set of categories",
                f"data.covariates.{number}.kind",
                show=lambda kind: kind == "category",
                store=lambda ticked: "category" if ticked else None,
                help="Tick this for numbers that are codes, such as an urban–rural class.",
            )
    uploader(
        "Add a table of covariates",
        "upload-covariates",
        lambda given: session.change("data.covariates", (*chosen, ColumnSettings(file=given[0]))),
        help=TABLE_HELP,
    )


def _more_curves(files: Files) -> None:
    curves = files.data.curves

    def add(given: tuple[Source, ...]) -> None:
        session.change("data.curves", (*curves, SeriesSettings(file=given[0])))

    series = or_none(lambda: files.series(curves[0], "data.curves.0")) if curves else None
    if series and series.plan.variable:
        used = {series.plan.variable, *(choices.value_column for choices in curves)}

        def with_variable(column: str | None) -> tuple[SeriesSettings, ...]:
            added = curves[0].model_copy(update={"value_column": column, "name": ""})
            return (*curves, added) if column else curves

        setting_widget(
            st.selectbox,
            "Add curves from the same file",
            "data.curves",
            key="more-curves-column",
            options=[column for column in series.plan.variables if column not in used],
            index=None,
            placeholder="Choose a column",
            show=lambda _: None,
            store=with_variable,
            help="Each set of curves gets a β(t) of its own.",
        )
    uploader(
        "Add curves from another file",
        "upload-more-curves",
        add,
        help=f"Each set of curves gets a β(t) of its own. {TABLE_HELP}",
    )
