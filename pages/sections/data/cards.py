"""The three cards that take the areas, the curves and the outcome."""

from functools import partial
from typing import Any, get_args

import streamlit as st

from core.base.text import count_noun, join_words, markdown_text
from core.preparing.describe import describe_series
from core.preparing.files import Files
from core.preparing.reshaping.layout import holds_numbers
from core.settings.areas import AreaSettings
from core.settings.data import AreaNoun, SeriesSettings
from pages.shell import session
from pages.widgets.controls import setting_widget

from .state import or_none, series_settings
from .uploads import AREAS_HELP, TABLE_HELP, set_areas, take_areas, take_series, uploader

Change = tuple[str, object]
"""A setting's path, and its new value."""

BUILT_IN = {
    "us-contiguous": "US counties, contiguous states",
    "us-counties": "US counties, all",
    "world": "Countries of the world",
}

# A narrow uploader would otherwise take two lines.
COMPACT = """<style>
[class*="st-key-upload-"] [data-testid="stFileUploaderDropzone"] {
    flex-flow: row nowrap; align-items: center; padding: 0.4rem;
}
</style>"""


def show_cards(files: Files) -> None:
    st.html(COMPACT)
    cards = [
        column.container(border=True, height="stretch", gap="xsmall") for column in st.columns(3)
    ]
    for card, show in zip(cards, (_areas, _curves, _outcome), strict=True):
        with card:
            show(files)


def _areas(files: Files) -> None:
    areas = files.data.areas
    label = "**1. Areas**: boundaries or points"
    uploader(label, "upload-areas", take_areas, help=AREAS_HELP, several=True)
    if areas.files or areas.built_in:
        file = or_none(files.area_file)
        name = (
            BUILT_IN[areas.built_in]
            if areas.built_in
            else join_words((f.name for f in areas.files), 2)
        )
        kind = "point" if file and file[0].shapes is None else "shape"
        about = count_noun(len(file[1]), kind) if file else None
        loaded_file(name, about, "areas", ("data.areas", AreaSettings()))
        if not areas.built_in:
            help, nouns = "What sentences call one of these areas.", get_args(AreaNoun)
            look: dict[str, Any] = {"options": nouns, "index": None, "placeholder": "area"}
            setting_widget(st.selectbox, "Each is called", "data.area_noun", help=help, **look)
        return
    st.selectbox(
        "Built-in areas",
        list(BUILT_IN),
        index=None,
        format_func=BUILT_IN.__getitem__,
        placeholder="or choose US counties or countries",
        label_visibility="collapsed",
        key="built-in-areas",
        on_change=lambda: set_areas(AreaSettings(built_in=st.session_state["built-in-areas"])),
        help="US counties (Census Bureau) are matched by FIPS code or name, and countries "
        "(Natural Earth) by ISO code or name.",
    )


def _curves(files: Files) -> None:
    uploader(
        "**2. Curves**: values over time",
        "upload-curves",
        partial(take_series, "data.curves.0"),
        help=f"What explains the outcome, such as daily cases in each area. {TABLE_HELP}",
    )
    curves = files.data.curves
    for number, choices in enumerate(curves):
        rest = (*curves[:number], *curves[number + 1 :])
        _loaded_series(files, choices, f"data.curves.{number}", ("data.curves", rest))
    if not curves:
        st.caption("A row for each area, or for each area and date.")


def _outcome(files: Files) -> None:
    path = "data.outcome"
    uploader(
        "**3. Outcome**: what to explain",
        "upload-outcome",
        partial(take_series, path),
        help=f"One value for each area, or values over time, such as deaths. {TABLE_HELP}",
    )
    if files.data.outcome is not None:
        _loaded_series(files, series_settings(files)[path], path, (path, None))
    elif columns := _outcome_columns(files):
        setting_widget(
            st.selectbox,
            "Outcome from a loaded file",
            path,
            key="outcome-column",
            options=columns,
            index=None,
            placeholder="or choose a column already loaded",
            label_visibility="collapsed",
            store=lambda column: column and SeriesSettings(value_column=column),
            help="A column of the areas file or of the curves' file.",
        )
    else:
        st.caption("One value for each area, or a series.")


def _outcome_columns(files: Files) -> list[str]:
    columns: list[str] = []
    for path, choices in files.main_tables().items():
        if series := or_none(partial(files.series, choices, path)):
            table = files.table(choices, path)
            columns += [column for column in series.plan.variables if table.find(column)]
    if file := or_none(files.area_file):
        columns += [column for column in file[1].columns[:200] if holds_numbers(file[1], column)]
    return list(dict.fromkeys(columns))


def _loaded_series(files: Files, choices: SeriesSettings, path: str, removal: Change) -> None:
    series = or_none(lambda: files.series(choices, path))
    name = choices.file.name if choices.file else "the areas file"
    variable = series.plan.variable if series else choices.value_column
    about = describe_series(series) if series else None
    loaded_file(f"{variable} in {name}" if variable else name, about, path, removal)
    text_field = partial(setting_widget, st.text_input, max_chars=60)
    with st.container(horizontal=True, wrap=False):
        help = "What sentences, maps and tables call this variable."
        text_field("Name", f"{path}.name", help=help, placeholder="From the file")
        text_field("Unit", f"{path}.unit", help="Such as °C or mm.", width=90)


def loaded_file(name: str, about: str | None, key: str, removal: Change) -> None:
    """`about` is None until the file has been understood. Its button makes the `removal`."""
    icon = ":green[:material/check_circle:]" if about else ":gray[:material/pending:]"
    short = name if len(name) <= 60 else f"{name[:35]}…{name[-20:]}"
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        with st.container(gap=None):
            st.markdown(f"{icon} {markdown_text(short)}")
            st.caption(markdown_text(about or "Waiting for the other files, or for an answer"))
        st.button(
            ":material/close:",
            key=f"remove-{key}",
            type="tertiary",
            on_click=partial(session.change, *removal),
            help="Remove this.",
        )
