"""The Explore page's controls."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from core.analysis import Analysis
from core.analysis.clusters import chosen_variable
from core.analysis.variables import is_count
from core.base.text import count_noun, markdown_text
from core.settings.explore import MAX_COMPONENT, MAX_PERMUTATIONS, MIN_PERMUTATIONS
from core.statistics import STATISTICS
from core.statistics.corrections import CORRECTION_NAMES
from core.statistics.moran import MORAN
from core.study import Areas
from core.views.maps.explored import WINDOW_NAMES, second_map, second_map_options
from core.views.maps.search import search_areas, search_labels
from pages.shell import session
from pages.widgets.controls import lazy_section, setting_widget
from pages.widgets.map_view import select

VARIABLES = {
    "outcome": "Outcome",
    "curve-mean": "Curve mean",
    "curve-value": "Over time",
    "peak-time": "Peak time",
    "score": "Shape",
}
COMPONENTS = {number: f"Component {number}" for number in range(1, MAX_COMPONENT + 1)}
MEASURES = {"values": "Values", "rate": "Rates", "smoothed-rate": "Smoothed"}
SCHEMES = {
    "quantile": "Quantiles",
    "natural-breaks": "Natural breaks",
    "equal-interval": "Equal intervals",
    "box": "Box map",
}
PALETTES = {
    "blue-green": "Yellow to blue",
    "red": "Yellow to red",
    "purple": "Blue to purple",
    "viridis": "Viridis",
    "grey": "Greys",
    "diverging": "Blue to red, centred on zero",
}
SECOND_MAPS = {
    "window": "The other window, on the same scale",
    "variable": "The other variable",
    "nothing": "None",
}
WINDOWS = {window: name.split()[0] for window, name in WINDOW_NAMES.items()}
LOCAL_MAPS = {"clusters": "Clusters", "significance": "Significance"}
HELP = {
    "moran.variable": "What is mapped and tested for clusters: the outcome, the mean of each "
    "area's curve, its value at the time you choose with the slider, the time of its peak, or "
    "its shape, as a score on a principal component.",
    "moran.component": "The first component is the main way in which the curves differ, often "
    "their level. Later ones often show their timing.",
    "moran.ranks": "Test each area's rank in place of its value, so that a few extreme areas "
    "cannot hide clusters elsewhere.",
    "moran.sequential": "Stop shuffling for an area once it is plainly unremarkable. It is much "
    "quicker, and the p-values stay valid.",
    "moran.curve": "Which of the curves is mapped and drawn.",
    "moran.measure": "Rates are per 100,000 people. Smoothed rates (empirical Bayes) draw the "
    "unsteady rates of small populations towards the overall rate. "
    "This changes only this page, not the models.",
    "maps.scheme": "Quantiles put as many areas in each class, and suit skewed counts. Natural "
    "breaks follow gaps in the values. Equal intervals suit evenly spread values. A box map shows "
    "quartiles, and outliers beyond 1.5 times the interquartile range.",
    "maps.classes": "Tied values can leave fewer. A box map always has six.",
    "maps.palette": "All can be read with the common kinds of colour blindness. Centre on zero "
    "for changes and differences.",
    "maps.beside": "The training and the test window share one scale. The outcome and the curve "
    "have a scale each.",
    "moran.window": "The window whose values are tested and whose curves are drawn.",
    "moran.correction": "When every area is tested, some pass by chance. The false discovery rate "
    "limits their share of the marked areas. Bonferroni guards against even one, and can take a "
    "minute. With no correction, about 5% of areas are marked on pure noise.",
    "moran.level": "An area is marked when its corrected p-value is at most this.",
    "moran.permutations": "How many times the values are shuffled over the map to see what chance "
    "gives. More allow smaller p-values. Leave it empty for as many as the correction needs.",
    "moran.seed": "The same seed gives the same p-values. Another shows which areas are "
    "borderline.",
}
"""The tooltip of each setting's widget, by the setting's path."""
MAX_SUGGESTED = 5000
"""Past this many areas, the search box suggests no names, since all would go to the browser."""


def _widget(
    widget: Callable[..., Any], label: str, path: str, help: str = "", **options: Any
) -> None:
    """`setting_widget`, with the tooltip from `HELP` unless one is given."""
    setting_widget(widget, label, path, help=help or HELP[path], **options)


def _choice(
    widget: Callable[..., Any], label: str, path: str, names: Mapping[Any, str], **options: Any
) -> None:
    """A widget that offers the keys of `names`, each shown by its name."""
    if widget == st.segmented_control:
        options |= {"required": True}
    _widget(widget, label, path, options=list(names), format_func=names.get, **options)


def show_map_choices(analysis: Analysis) -> None:
    variable = chosen_variable(analysis)
    study, choices = variable.study, variable.choices
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if study.train.curves:
            _choice(st.segmented_control, "Variable", "moran.variable", VARIABLES)
        if choices.variable == "score":
            _choice(st.selectbox, "Score on", "moran.component", COMPONENTS, width=150)
        if len(study.train.curves) > 1:
            names = dict(enumerate(curves.name for curves in study.train.curves))
            _choice(
                st.selectbox, "Curve", "moran.curve", names, show=lambda _: choices.curve, width=150
            )
        if study.population is not None and is_count(study, analysis.settings.data, choices):
            _choice(
                st.segmented_control,
                "Shown as",
                "moran.measure",
                MEASURES,
                show=lambda _: choices.measure,
            )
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
        found = [wanted] if wanted in areas.ids else search_areas(areas, wanted)
        if not found:
            st.toast(f"No area's name or id has “{markdown_text(wanted)}” in it.")
        select([*session.settings().view.selected, *found])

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
    _choice(st.radio, "Classes", "maps.scheme", SCHEMES)
    _widget(
        st.slider, "Number of classes", "maps.classes", min_value=2, max_value=9, disabled=is_box
    )
    _choice(st.selectbox, "Colours", "maps.palette", PALETTES, disabled=is_box)
    offered = {option: SECOND_MAPS[option] for option in second_map_options(analysis)}
    _choice(st.selectbox, "Second map", "maps.beside", offered, show=lambda _: second_map(analysis))


def show_test_choices(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        note = STATISTICS.get(analysis.settings.moran.statistic, MORAN).kinds_note
        titles = {name: one.title for name, one in STATISTICS.items()}
        _choice(st.selectbox, "Statistic", "moran.statistic", titles, help=note, width=170)
        help = f"{note} The significance map shades them by their p-value."
        _choice(st.segmented_control, "Map", "maps.local", LOCAL_MAPS, help=help)
        if analysis.study().test is not None:
            _choice(st.segmented_control, "Window", "moran.window", WINDOWS)
        _widget(st.toggle, "Use ranks", "moran.ranks")
        details = "Correction, level, permutations and seed."
        lazy_section(st.popover, "Options", "settings", _show_test_details, help=details)


def _show_test_details() -> None:
    _choice(st.selectbox, "Correction", "moran.correction", CORRECTION_NAMES)
    _widget(
        st.number_input,
        "Significance level",
        "moran.level",
        min_value=0.0001,
        max_value=0.25,
        step=0.01,
        format="%g",
    )
    _widget(
        st.number_input,
        "Permutations",
        "moran.permutations",
        value=None,
        min_value=MIN_PERMUTATIONS,
        max_value=MAX_PERMUTATIONS,
        step=1000,
        placeholder="Automatic",
    )
    _widget(st.number_input, "Seed", "moran.seed", min_value=0)
    _widget(st.toggle, "Stop early", "moran.sequential")
