"""The controls that choose W."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.base.text import markdown_text
from core.settings import Source
from core.settings.weights import Kind
from core.study import Areas
from core.weights.build import NEAREST
from core.weights.distance import km_text
from core.weights.sphere import Points
from pages.shell import session
from pages.widgets.controls import setting_widget

KINDS: dict[Kind, tuple[str, str]] = {
    "automatic": (
        "Automatic",
        f"Areas that touch are neighbours. For points, or where many areas touch no other, the "
        f"{NEAREST} nearest are.",
    ),
    "inverse-distance": ("Inverse distance", "Every area counts, and nearer ones count more."),
    "knn": ("Nearest neighbours", "The nearest areas are neighbours, of equal weight."),
    "queen": ("Queen", "Areas that share a border or a corner are neighbours, of equal weight."),
    "rook": ("Rook", "Areas that share a stretch of border are neighbours, of equal weight."),
    "band": ("Distance band", "All areas within a distance are neighbours, of equal weight."),
    "gaussian": ("Gaussian kernel", "Weight fades with distance along a bell curve."),
    "file": ("From a file", "Weights made in GeoDa, R or elsewhere, matched to your areas by id."),
}
FILE_VALUES = {"weights": "Weights", "distances": "Distances", "links": "Ignore them"}
FILE_IDS = {"rows": "Rows of the areas file", "ids": "The areas' ids"}
ISLAND_RULES = {"keep": "Keep", "link": "Link to nearest", "drop": "Drop"}


def choose_weights(areas: Areas) -> DeltaGenerator:
    """Draw the controls, and return their row, where the rule for islands may follow."""
    current = session.settings().weights.kind
    usable = [
        kind
        for kind in KINDS
        if areas.shapes is not None or kind not in ("queen", "rook") or kind == current
    ]
    row = st.container(horizontal=True, vertical_alignment="bottom")
    with row:
        setting_widget(
            st.segmented_control,
            "Kind of weights",
            "weights.kind",
            options=usable,
            format_func=lambda kind: KINDS[kind][0],
            required=True,
            help="Results can depend on W as much as on the method, so try more than one. Each "
            "area's weights are scaled to sum to 1. Distances are as the crow flies. Queen and "
            "rook need boundaries.",
        )
        DETAILS[current](areas)
    return row


def choose_island_rule() -> None:
    setting_widget(
        st.segmented_control,
        "Areas with no neighbour",
        "weights.islands",
        options=list(ISLAND_RULES),
        format_func=ISLAND_RULES.get,
        required=True,
        help="A kept island has no neighbour to follow, and belongs to no cluster. "
        "A linked one and its nearest area become neighbours. A dropped one leaves the analysis.",
    )


def _number(label: str, field: str, help: str, **options: Any) -> None:
    # With value=None, a box that starts filled can still be emptied.
    empty: dict[str, Any] = {"value": None} if "placeholder" in options else {}
    setting_widget(
        st.number_input, label, f"weights.{field}", help=help, width=140, **empty, **options
    )


def _kilometres(label: str, field: str, placeholder: str, help: str) -> None:
    _number(label, field, help, min_value=0.001, step=10.0, format="%g", placeholder=placeholder)


def _power() -> None:
    help = "Weight falls as 1 / distance to this power. At 2, near areas count far more than at 1."
    _number("Power", "power", help, step=0.5, format="%g")


def _cutoff() -> None:
    help = "Areas further apart than this get no weight. Leave it empty for no cut-off."
    _kilometres("Cut-off, km", "cutoff_km", "None", help)


def _smallest_band(areas: Areas) -> str:
    cache = session.workspace().cache
    return km_text(cache.get("smallest band", areas.digest, lambda: Points(areas).smallest_band()))


def _inverse_distance(areas: Areas) -> None:
    _power()
    _cutoff()


def _nearest(areas: Areas) -> None:
    help = "How many of the nearest areas count. Between 4 and 10 is usual."
    _number("Neighbours", "neighbours", help, min_value=1, step=1)


def _contiguity(areas: Areas) -> None:
    help = "1 is the areas that touch; 2 reaches their neighbours too, and so on."
    _number("Order", "order", help, min_value=1, max_value=20, step=1)
    _number(
        "Gap allowed, m",
        "snap_metres",
        "Borders drawn with a gap up to this wide still count. Left empty, it is 0.2% of the "
        "smaller area's width.",
        min_value=0.0,
        max_value=10_000.0,
        step=10.0,
        format="%g",
        placeholder="Automatic",
    )
    if session.settings().weights.order > 1:
        help = "Keep the nearer neighbours too. Without this, only the outermost ring counts."
        setting_widget(
            st.checkbox, "Include lower orders", "weights.include_lower_orders", help=help
        )


def _band(areas: Areas) -> None:
    smallest = _smallest_band(areas)
    help = f"Left empty, it is {smallest}: the smallest band that leaves no area on its own."
    _kilometres("Band, km", "band_km", smallest, help)


def _gaussian(areas: Areas) -> None:
    smallest = _smallest_band(areas)
    help = (
        "At this distance the weight is 61% of its peak, and at twice this distance 14%. "
        f"Left empty, it is {smallest}, the furthest that any area is from its nearest."
    )
    _kilometres("Bandwidth, km", "bandwidth_km", smallest, help)
    _cutoff()


def _file(areas: Areas) -> None:
    def keep() -> None:
        upload = st.session_state["weights-upload"]
        session.change(
            "weights.file", upload and Source(name=upload.name, content=upload.getvalue())
        )
        session.change("weights.file_values", None)
        session.change("weights.file_ids", None)

    settings = session.settings().weights
    loaded = f": {markdown_text(settings.file.name)} is loaded" if settings.file else ""
    st.file_uploader(
        f"Weights file{loaded}",
        key="weights-upload",
        on_change=keep,
        width=420,
        help="A GAL, GWT or INLA graph file, a square matrix with ids across and down, or a table "
        "with two columns of ids and perhaps one of weights.",
    )
    if settings.file and not settings.file.name.lower().endswith((".gal", ".graph", ".adj")):
        setting_widget(
            st.segmented_control,
            "The file's numbers are",
            "weights.file_values",
            options=list(FILE_VALUES),
            format_func=FILE_VALUES.get,
            help="Weights are used as they are, and distances are inverted. If the numbers are "
            "ignored, all listed neighbours count equally, as in GeoDa.",
        )
    if settings.file:
        setting_widget(
            st.selectbox,
            "Areas numbered 1 to n are",
            "weights.file_ids",
            options=list(FILE_IDS),
            format_func=FILE_IDS.get,
            index=None,
            placeholder="Settled from the map",
            width=220,
            help="R's spdep and INLA number areas by their rows in the areas file. Left empty, the "
            "reading is taken that puts neighbours near each other.",
        )
    if settings.file_values == "distances":
        _power()


DETAILS: dict[Kind, Callable[[Areas], None]] = {
    "automatic": lambda areas: None,
    "inverse-distance": _inverse_distance,
    "knn": _nearest,
    "queen": _contiguity,
    "rook": _contiguity,
    "band": _band,
    "gaussian": _gaussian,
    "file": _file,
}
