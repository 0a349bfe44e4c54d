"""Interactive maps and charts, linked by one selection of areas."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from core.areas import Areas
from core.maps.film import Film
from core.maps.layers import Layer
from core.maps.packing import Parcel, film_parcel, layer_parcel, legend, outlines_parcel, packed
from core.maps.picking import picked_ids
from core.paths import ASSETS

from . import session
from .charts import CHART_CONFIG
from .head_start import let_maps_paint, note_map

SCRIPTS = ("parcels", "dom", "raster", "legend", "panel", "gestures", "timeline", "maps")
PARCELS_KEPT = {"outlines": 4, "film": 4, "layer": 32}
"""How many parcels of each kind the browser keeps."""


@cache
def _component() -> Callable[..., Any]:
    folder = ASSETS / "map"
    return st.components.v2.component(
        "curvemap_maps",
        js="\n".join((folder / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
        css=(folder / "maps.css").read_text("utf-8"),
    )


def select(ids: Iterable[str]) -> None:
    session.change("view.selected", tuple(dict.fromkeys(ids)))


def show_maps(
    areas: Areas,
    layers: Sequence[Layer | Film],
    *,
    key: str,
    height: int = 420,
    columns: int = 2,
    selectable: bool = True,
    frame: int = 0,
    on_frame: Callable[[int], None] | None = None,
) -> None:
    """Maps side by side with one zoom, each at most `height` pixels tall.

    Clicks and lassos write `view.selected`. Films get a slider, which starts at `frame` and
    calls `on_frame` where it comes to rest.
    """
    outlines = outlines_parcel(areas, session.workspace().cache)
    parcels = [
        film_parcel(areas, layer) if isinstance(layer, Film) else layer_parcel(areas, layer)
        for layer in layers
    ]
    selected = areas.ids.get_indexer(list(session.settings().view.selected) if selectable else [])

    def keep_selection() -> None:
        picked = st.session_state[key].get("pick")
        # Rows mean nothing for other areas than those that were on the screen.
        if picked and picked["outlines"] == outlines.key:
            select(areas.ids[np.array(picked["rows"], dtype=int)])

    def keep_frame() -> None:
        rested = st.session_state[key].get("frame")
        if on_frame and rested and rested["film"] in [parcel.key for parcel in parcels]:
            on_frame(int(rested["frame"]))

    with st.spinner("Preparing the map"):
        unsent = _unsent([outlines, *parcels])
    _component()(
        key=key,
        data={
            "name": key,
            "parcels": unsent,
            "kept": PARCELS_KEPT,
            "outlines": outlines.key,
            "layers": [
                {"parcel": parcel.key, **legend(one.still(0) if isinstance(one, Film) else one)}
                for parcel, one in zip(parcels, layers, strict=True)
            ],
            "selected": packed(selected[selected >= 0], "int32"),
            "selectable": selectable,
            "height": height,
            "columns": columns,
            "frame": frame,
        },
        on_pick_change=keep_selection,
        on_frame_change=keep_frame,
        on_lost_change=_sent().clear,
    )
    note_map(key, tuple(parcel.key for parcel in parcels), outlines.key in unsent)


def _sent() -> dict[str, dict[str, None]]:
    """Keys of the parcels this browser should hold, oldest first. It says so if it lost one."""
    return st.session_state.setdefault("parcels_sent", {})


def _unsent(parcels: Sequence[Parcel]) -> dict[str, Any]:
    unsent = {}
    for key, pack in parcels:
        kind = key.partition(":")[0]
        shelf = _sent().setdefault(kind, {})
        if key not in shelf:
            unsent[key] = pack()
        shelf.pop(key, None)
        shelf[key] = None
        for oldest in list(shelf)[: -PARCELS_KEPT[kind]]:
            del shelf[oldest]
    return unsent


def show_linked_chart(
    figure: go.Figure, key: str, cloud: pd.DataFrame | None = None, lasso_in_view: bool = True
) -> None:
    """A chart whose points carry an area's id as `customdata[0]`, and select it.

    Where the chart draws only some of its points, `cloud` has them all as columns x and y,
    indexed by id, so that a lasso also catches the hidden ones.
    """

    def keep_selection() -> None:
        select(picked_ids(st.session_state[key]["selection"], cloud))

    let_maps_paint()
    st.plotly_chart(
        figure,
        key=key,
        on_select=keep_selection,
        config={
            **CHART_CONFIG,
            # The lasso is in the bar, which would otherwise be hard to find.
            "displayModeBar": True if lasso_in_view and cloud is not None else "hover",
            "modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d", "select2d"],
        },
    )
