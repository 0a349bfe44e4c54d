"""The controls that choose W."""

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
from pages.widgets.controls import control_widget, setting_widget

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
        if current == "file":
            _choose_file()
        else:
            _choose_numbers(areas)
    return row


def _choose_numbers(areas: Areas) -> None:
    settings, cache = session.settings(), session.cache()
    for path, control in settings.controls("weights").items():
        if path in ("weights.band_km", "weights.bandwidth_km"):
            smallest = cache.get(
                "smallest band", areas.digest, lambda: Points(areas).smallest_band()
            )
            control_widget(path, width=140, placeholder=km_text(smallest))
        elif path == "weights.cutoff_km":
            control_widget(path, width=140, placeholder="None")
        elif not (control.choices or control.is_switch):
            control_widget(path, width=140)
    if settings.weights.kind in ("queen", "rook") and settings.weights.order > 1:
        control_widget("weights.include_lower_orders", st.checkbox)


def _choose_file() -> None:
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
        control_widget("weights.file_values")
    if settings.file:
        control_widget(
            "weights.file_ids", st.selectbox, placeholder="Settled from the map", width=220
        )
    if settings.file_values == "distances":
        control_widget("weights.power", width=140)
