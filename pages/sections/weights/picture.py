"""What the chosen W is like: its map, histogram, figures and files."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.base.text import count_noun, join_words, markdown_text
from core.study import Areas
from core.views.charts.weights import neighbour_histogram, neighbours_layer, overview_layer
from core.views.maps.explored import mapped_areas
from core.views.study.weights import weights_facts
from core.weights.exporting import export_problem, gal_file, gwt_file, inla_file
from core.weights.matrix import Weights
from core.weights.summary import WeightsSummary, neighbours_of
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.files import offer_file
from pages.widgets.map_view import select, show_maps

MAX_LISTED = 200
MANY_LINKS = 1_000_000


def show_picture(areas: Areas, weights: Weights, summary: WeightsSummary) -> None:
    selected = session.settings().view.selected
    chosen = next((area for area in reversed(selected) if area in weights.ids), None)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        if chosen:
            layer = neighbours_layer(weights, chosen, areas.names[areas.ids.get_loc(chosen)])
        else:
            layer = overview_layer(areas, weights, summary)
        show_maps(mapped_areas(session.analysis()), [layer], key="weights-map", height=360)
    with right:
        if chosen:
            _show_neighbours(areas, weights, chosen)
        else:
            show_chart(neighbour_histogram(areas, weights, summary, 300), "neighbour-histogram")
            if len(summary.islands):
                names = areas.names[areas.ids.isin(summary.islands)]
                st.caption(markdown_text(f"With no neighbour: {join_words(names, 3)}."))
            st.caption("Click an area to see its neighbours and weights.")


def _show_neighbours(areas: Areas, weights: Weights, chosen: str) -> None:
    table = neighbours_of(weights, areas, chosen)
    if table.empty:
        st.info("This area has no neighbour.")
    else:
        st.dataframe(
            table.head(MAX_LISTED),
            hide_index=True,
            height=min(300, 38 + 33 * len(table)),
            column_config={
                "name": "Neighbour",
                "km": st.column_config.NumberColumn("km", format="%.1f"),
                "weight": st.column_config.NumberColumn("Weight", format="percent"),
            },
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        cut = f"; the {MAX_LISTED} heaviest are listed" if len(table) > MAX_LISTED else ""
        st.caption(f"{count_noun(len(table), 'neighbour')}{cut}.")
        st.button("Clear", on_click=select, args=((),), help="Go back to the map of all areas.")


def show_details(weights: Weights, summary: WeightsSummary) -> None:
    with st.expander("Details, and files for GeoDa and R", icon=":material/download:"):
        facts = weights_facts(summary).items()
        st.markdown("\n".join(f"- **{name}:** {markdown_text(text)}" for name, text in facts))
        _offer_files(weights, summary)


def _offer_files(weights: Weights, summary: WeightsSummary) -> None:
    if problem := export_problem(weights):
        st.caption(markdown_text(problem))
        return
    areas = session.analysis().loaded().study.areas
    formats: dict[str, tuple[Callable[[Weights], bytes], str]] = {
        "gal": (gal_file, "Who neighbours whom, without the weights, for GeoDa, libpysal or R."),
        "gwt": (gwt_file, "Every link with its row-standardised weight, for GeoDa, libpysal or R."),
        "graph": (
            partial(inla_file, areas=areas),
            "Mutual neighbours for R-INLA. The study's areas are numbered in the order of the "
            "areas file, without those left out.",
        ),
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        for ending, (write, help) in formats.items():
            label = "Download INLA graph" if ending == "graph" else f"Download {ending.upper()}"
            offer_file(label, partial(write, weights), f"weights.{ending}", help, "text/plain")
        if summary.links > MANY_LINKS:
            st.caption(f"With {summary.links:,} links, the files are large and take a while.")
