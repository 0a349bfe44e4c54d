"""The Explore page's controls."""

from typing import Any

import streamlit as st

from core.analysis import Analysis
from core.analysis.clusters import chosen_variable
from core.analysis.variables import is_count
from core.base.text import count_noun, markdown_text
from core.settings.explore import MAX_COMPONENT
from core.statistics import STATISTICS
from core.statistics.corrections import CORRECTION_NAMES
from core.statistics.moran import MORAN
from core.study import Areas
from core.views.maps.explored import second_map, second_map_options
from core.views.maps.search import search_areas, search_labels
from pages.shell import session
from pages.widgets.controls import control_widget, lazy_section
from pages.widgets.map_view import select

COMPONENTS = {number: f"Component {number}" for number in range(1, MAX_COMPONENT + 1)}
SECOND_MAPS = {
    "window": "The other window, on the same scale",
    "variable": "The other variable",
    "nothing": "None",
}
MAX_SUGGESTED = 5000
"""Past this many areas, the search box suggests no names, since all would go to the browser."""


def show_map_choices(analysis: Analysis) -> None:
    variable = chosen_variable(analysis)
    study, choices = variable.study, variable.choices
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if study.train.curves:
            control_widget("moran.variable")
        if choices.variable == "score":
            control_widget("moran.component", st.selectbox, names=COMPONENTS, width=150)
        if len(study.train.curves) > 1:
            names = dict(enumerate(curves.name for curves in study.train.curves))
            control_widget(
                "moran.curve", st.selectbox, names=names, show=lambda _: choices.curve, width=150
            )
        if study.population is not None and is_count(study, analysis.settings.data, choices):
            control_widget("moran.measure", show=lambda _: choices.measure)
        _show_search(study.areas)
        style = "Classes, colours, second map."
        lazy_section(st.popover, "Style", "palette", lambda: _show_style(analysis), help=style)


def _show_search(areas: Areas) -> None:
    help = (
        "Type a name or an id. You can also click an area, or hold Shift and drag a lasso, and "
        "the same areas stand out in every map, chart and table."
    )

    def add() -> None:
        wanted, st.session_state["search"] = st.session_state["search"], None
        if not wanted:
            return
        matches = [wanted] if wanted in areas.ids else search_areas(areas, wanted)
        if not matches:
            st.toast(f"No area's name or id has “{markdown_text(wanted)}” in it.")
        select([*session.settings().view.selected, *matches])

    selected = areas.ids.isin(session.settings().view.selected).sum()
    look: dict[str, Any] = {"key": "search", "on_change": add, "help": help}
    look["placeholder"] = f"{count_noun(selected, 'area')} selected" if selected else "Name or id"
    if len(areas) > MAX_SUGGESTED:
        st.text_input("Find an area", value=None, **look)
        return
    key = session.settings().data.digest, areas.digest
    labels = session.workspace().cache.get("search", key, lambda: search_labels(areas), keep=1)
    st.selectbox(
        "Find an area",
        labels,
        index=None,
        format_func=labels.__getitem__,
        filter_mode="contains",
        **look,
    )


def _show_style(analysis: Analysis) -> None:
    is_box = analysis.settings.maps.scheme == "box"
    control_widget("maps.scheme", st.radio)
    control_widget("maps.classes", disabled=is_box)
    control_widget("maps.palette", st.selectbox, disabled=is_box)
    offered = {option: SECOND_MAPS[option] for option in second_map_options(analysis)}
    control_widget("maps.beside", st.selectbox, names=offered, show=lambda _: second_map(analysis))


def show_test_choices(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        note = STATISTICS.get(analysis.settings.moran.statistic, MORAN).kinds_note
        titles = {name: one.title for name, one in STATISTICS.items()}
        control_widget("moran.statistic", st.selectbox, names=titles, help=note, width=170)
        help = f"{note} The significance map shades them by their p-value."
        control_widget("maps.local", help=help)
        if analysis.study().test is not None:
            control_widget("moran.window")
        control_widget("moran.ranks")
        details = "Correction, level, permutations and seed."
        lazy_section(st.popover, "Options", "settings", _show_test_details, help=details)


def _show_test_details() -> None:
    control_widget("moran.correction", st.selectbox, names=CORRECTION_NAMES)
    control_widget("moran.level")
    control_widget("moran.permutations")
    control_widget("moran.seed")
    control_widget("moran.sequential")
