"""Each file's first rows beside what was guessed about it, with controls to correct the guess."""

from collections.abc import Iterable
from typing import Any, get_args

import streamlit as st

from core.preparing.describe import LAYOUT_LABELS, TIME_FORMAT_LABELS
from core.preparing.files import Files
from core.preparing.reshaping.filters import group_values
from core.reading.tables.encodings import CODE_PAGES
from core.reading.tables.table import Table, sheet_names
from core.settings.data import DecimalMark, Filter, Separator, SeriesSettings, TableSettings
from pages.shell import session
from pages.widgets.controls import setting_widget

from .state import COMBINING, all_tables, correction, or_none, role_title

PREVIEW_ROWS, PREVIEW_COLUMNS = 50, 30
MAX_OPTIONS = 300
TEXT_FIELDS: dict[str, tuple[str, Iterable[Any], str]] = {
    "decimal": ("Decimal mark", get_args(DecimalMark), "Is 1.234 one or a thousand?"),
    "separator": ("Separator", get_args(Separator), "What stands between the cells."),
    "encoding": ("Encoding", CODE_PAGES, "Change this if accented names look wrong."),
}


def show_reading(files: Files) -> None:
    tables = all_tables(files)
    has_areas = files.data.areas.files or files.data.areas.built_in
    paths = [*(["data.areas"] if has_areas else []), *tables]
    path = st.segmented_control(
        "File",
        paths,
        default=next(iter(tables), paths[0]),
        required=True,
        format_func=role_title,
        key="previewed-file",
        help="Grey entries are the app's guesses. Choose another entry to correct one.",
    )
    if path in tables:
        show_table_reading(files, tables[path], path)
    else:
        show_areas_reading(files)


def show_preview(table: Table, height: int = 390) -> None:
    st.dataframe(table.head(PREVIEW_ROWS, PREVIEW_COLUMNS), hide_index=True, height=height)
    st.caption(
        f"The first of {len(table):,} rows and {len(table.columns):,} columns, as in the file."
    )


def show_areas_reading(files: Files) -> None:
    file, area_index = or_none(files.area_file), or_none(files.area_index)
    columns = file[1].columns[:MAX_OPTIONS] if file else []
    path, areas = f"{files.root}.areas", files.data.areas
    controls, preview = st.columns([2, 3], gap="medium")
    left, right = controls.columns(2)
    with left:
        guess = area_index and area_index.id_column
        correction(
            "Id column", f"{path}.id_column", columns, guess, "Rows with one id become one area."
        )
        guess = file and file[0].name_column
        correction(
            "Name column", f"{path}.name_column", columns, guess, "Shown on maps and in tables."
        )
    if not areas.built_in:
        with right:
            _area_file_corrections(path, columns)
        with left:
            correction(
                "Layer or sheet",
                f"{path}.layer",
                [],
                None,
                "Type its name, where the file has several. Clear this to be shown the list.",
                accept_new_options=True,
            )
        has_shapes = file and file[0].shapes is not None
        for place, field in enumerate(["encoding"] if has_shapes else TEXT_FIELDS):
            label, options, summary = TEXT_FIELDS[field]
            with (left, right)[place % 2]:
                correction(label, f"{path}.{field}", list(options), None, summary)
    if file:
        with preview:
            show_preview(file[1], 250)


def _area_file_corrections(path: str, columns: list[str]) -> None:
    for label, field in (("Latitude", "latitude_column"), ("Longitude", "longitude_column")):
        correction(label, f"{path}.{field}", columns, None, "Distances are measured from here.")
    correction(
        "Coordinate system",
        f"{path}.crs",
        ["EPSG:4326"],
        None,
        "Type a code such as EPSG:27700 if the map is in the wrong place. EPSG:4326 is degrees.",
        accept_new_options=True,
    )


def show_table_reading(files: Files, choices: TableSettings, path: str) -> None:
    table = or_none(lambda: files.table(choices, path))
    guesses: dict[str, Any] = dict(table.settled) if table else {}
    is_lookup = path == "data.lookup"
    tied = table and or_none(files.lookup if is_lookup else lambda: files.matched(choices, path))
    if join := tied and tied.join:
        guesses |= {"id_columns": join.id_columns, "area_columns": join.area_columns}
    columns = table.columns[:MAX_OPTIONS] if table else []
    variables = columns
    if isinstance(choices, SeriesSettings) and join:
        series = or_none(lambda: files.series(choices, path))
        guesses |= series.settled if series else {}
        variables = list(series.plan.variables) if series else columns

    controls, preview = st.columns([3, 3], gap="medium")
    fields = _corrections(files, choices, table, columns, variables)
    grid = controls.columns(2)
    for place, (field, (label, options, summary)) in enumerate(fields.items()):
        with grid[2 * place >= len(fields)]:
            correction(label, f"{path}.{field}", list(options), guesses.get(field), summary)
    if table is None:
        return
    with preview:
        show_preview(table, 300)
        if not files.is_areas_file(choices) and path != "data.lookup":
            filter_control(
                "Keep only the rows with",
                f"{path}.where",
                [table],
                "Use this where an area has several rows at one time, such as by sex or cause.",
            )
            _combining_control(choices, path)


def _combining_control(choices: TableSettings, path: str) -> None:
    ways = [way for way in COMBINING if hasattr(choices, way)]
    setting_widget(
        st.selectbox,
        "Several rows for one area and time",
        path,
        key=f"{path}.combining",
        options=ways,
        index=None,
        format_func=lambda way: COMBINING[way][0],
        placeholder="Ask",
        show=lambda table: next((way for way in reversed(ways) if getattr(table, way)), None),
        store=lambda chosen: (
            session.settings().at(path).model_copy(update={way: way == chosen for way in ways})
        ),
        help=" ".join(f"{COMBINING[way][0]}: {COMBINING[way][1]}" for way in ways),
    )


def _corrections(
    files: Files,
    choices: TableSettings,
    table: Table | None,
    columns: list[str],
    variables: list[str],
) -> dict[str, tuple[str, Iterable[Any], str]]:
    """For each setting that applies to this file: its label, options and help."""
    areas = or_none(files.area_file)
    fields: dict[str, tuple[str, Iterable[Any], str]] = {}
    file = choices.file
    sheets = table.sheets if table else file and or_none(lambda: sheet_names(file))
    if sheets and len(sheets) > 1:
        fields["sheet"] = ("Sheet or file", sheets, "The part of the workbook or zip to read.")
    if isinstance(choices, SeriesSettings):
        fields |= {
            "layout": ("Layout", LAYOUT_LABELS, "How areas and times are arranged in the table."),
            "value_column": ("Values", variables, "The variable to use, where there are several."),
            "time_columns": ("Time column", columns, "One column, or a year with a week or month."),
            "time_format": ("Times are written as", TIME_FORMAT_LABELS, "Is 01/02 in February?"),
        }
    if not files.is_areas_file(choices):
        fields |= {
            "id_columns": (
                "Id column",
                columns,
                "The area's code or name; or a name and its state.",
            ),
            "area_columns": (
                "Matched with the areas'",
                areas[1].columns[:MAX_OPTIONS] if areas else [],
                "The column of the areas file that has the same codes or names.",
            ),
        }
    fields["decimal"] = TEXT_FIELDS["decimal"]
    if table is None or "header_row" in table.settled:
        fields["header_row"] = ("Header row", range(51), "The row of column names; 0 for none.")
    if table is None or "separator" in table.settled:
        fields |= TEXT_FIELDS
    return fields


def filter_control(label: str, path: str, tables: list[Table], help: str) -> None:
    """Values of one column are alternatives; different columns must all hold."""

    def pairs(filters: tuple[Filter, ...]) -> list[tuple[str, str]]:
        return [(wanted.column, value) for wanted in filters for value in wanted.values]

    def filters(chosen: list[tuple[str, str]]) -> tuple[Filter, ...]:
        return tuple(
            Filter(
                column=column,
                values=tuple(value for name, value in chosen if name == column),
            )
            for column in dict(chosen)
        )

    offered = [pair for table in tables for pair in group_values(table)]
    setting_widget(
        st.multiselect,
        label,
        path,
        options=list(dict.fromkeys([*offered, *pairs(session.settings().at(path))])),
        format_func=lambda pair: f"{pair[0]} = {pair[1]}",
        placeholder="All",
        show=pairs,
        store=filters,
        help=help,
    )
