"""Interactive maps and charts, linked by one selection of areas."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from core.base.cache import Cache
from core.base.paths import ASSETS
from core.study import Areas, Curves
from core.views.maps.animation import Animation
from core.views.maps.layers import Layer
from core.views.maps.payloads import (
    Payload,
    curves_payload,
    layer_description,
    layer_payload,
    outlines_payload,
    packed,
)
from core.views.maps.picking import picked_ids
from pages.shell import session

from .chart_delay import start_chart_delay, wait_for_maps
from .charts import CHART_CONFIG

SCRIPTS = ("payloads", "dom", "raster", "legend", "panel", "gestures", "timeline", "maps", "curves")
BROWSER_CACHE_SIZES = {"outlines": 4, "animation": 4, "layer": 32, "curves": 2}
"""How many payloads of each kind the browser keeps."""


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
    layers: Sequence[Layer | Animation],
    *,
    key: str,
    height: int = 420,
    columns: int = 2,
    selectable: bool = True,
    frame: int = 0,
    on_frame: Callable[[int], None] | None = None,
) -> None:
    """Maps side by side with one zoom, each at most `height` pixels tall.

    Clicks and lassos write `view.selected`. Animations get a slider, which starts at `frame` and
    calls `on_frame` with the frame at which it stops.
    """
    outlines = outlines_payload(areas, session.cache())
    payloads = [layer_payload(areas, layer) for layer in layers]
    selected = areas.ids.get_indexer(list(session.settings().view.selected) if selectable else [])

    def save_selection() -> None:
        picked = st.session_state[key].get("pick")
        # The row numbers hold only for the areas that were on the screen.
        if picked and picked["outlines"] == outlines.key:
            select(areas.ids[np.array(picked["rows"], dtype=int)])

    def save_frame() -> None:
        stopped = st.session_state[key].get("frame")
        if on_frame and stopped and stopped["animation"] in [payload.key for payload in payloads]:
            on_frame(int(stopped["frame"]))

    with st.spinner("Preparing the map"):
        unsent = _unsent([outlines, *payloads])
    _component()(
        key=key,
        data={
            "name": key,
            "payloads": unsent,
            "cacheSizes": BROWSER_CACHE_SIZES,
            "outlines": outlines.key,
            "layers": list(map(layer_description, layers, payloads)),
            "selected": packed(selected[selected >= 0], "int32"),
            "selectable": selectable,
            "height": height,
            "columns": columns,
            "frame": frame,
        },
        on_pick_change=save_selection,
        on_frame_change=save_frame,
        on_lost_change=_forget_sent,
    )
    start_chart_delay(key, tuple(payload.key for payload in payloads), outlines.key in unsent)


def send_curves(curves: Curves, names: pd.Series, chart_key: str) -> None:
    """Let the browser add a clicked area's curve to that chart, without waiting for the server."""
    payload = curves_payload(curves, names)
    message = {"chart": chart_key, "curves": payload and payload.key}
    _component()(
        key=f"curves-of-{chart_key}",
        data=message
        | {"payloads": _unsent(filter(None, [payload])), "cacheSizes": BROWSER_CACHE_SIZES},
        on_lost_change=_forget_sent,
    )


def _forget_sent() -> None:
    st.session_state["payloads_sent"] = Cache()


def _unsent(payloads: Iterable[Payload]) -> dict[str, Any]:
    """Pack the payloads that the browser lacks. `sent` has the same keys as the browser's cache."""
    unsent, sent = {}, st.session_state.setdefault("payloads_sent", Cache())
    for key, pack in payloads:
        kind = key.partition(":")[0]
        if not sent.has(kind, key):
            unsent[key] = pack()
        sent.get(kind, key, lambda: None, keep=BROWSER_CACHE_SIZES[kind])
    return unsent


def show_linked_chart(
    figure: go.Figure, key: str, scatter: pd.DataFrame | None = None, lasso_in_view: bool = True
) -> None:
    """A chart whose points carry an area's id as `customdata[0]`, and select it.

    Where the chart draws only some of its points, `scatter` has them all as columns x and y,
    indexed by id, so that a lasso also catches the hidden ones.
    """

    def save_selection() -> None:
        select(picked_ids(st.session_state[key]["selection"], scatter))

    wait_for_maps()
    st.plotly_chart(
        figure,
        key=key,
        on_select=save_selection,
        config={
            **CHART_CONFIG,
            # The lasso is in the bar, which would otherwise be hard to find.
            "displayModeBar": True if lasso_in_view and scatter is not None else "hover",
            "modeBarButtonsToRemove": ["zoomIn2d", "zoomOut2d", "autoScale2d", "select2d"],
        },
    )
