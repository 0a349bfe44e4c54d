"""The training and test windows, chosen from the times that the data have."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.preparing.files import Files
from core.preparing.transforming.transforms import SUMMARY_LABELS
from core.preparing.transforming.windows import following, select, whole_window
from core.reading.times.times import Times
from core.settings.data import Window
from pages.shell import session
from pages.widgets.controls import setting_widget

from .state import or_none, series_settings


def show_windows(files: Files) -> None:
    times = {}
    for path, choices in series_settings(files).items():
        series = or_none(partial(files.series, choices, path))
        if series and series.times is not None:
            times[path] = series.times
    if not times:
        return
    first, data = next(iter(times.values())), files.data
    can_test = "data.outcome" in times or data.test is not None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        window_control("Training", "data.train", first, "The models are fitted to this period.")
        if can_test:
            setting_widget(
                st.toggle,
                "Test window",
                "data.test",
                key="has-test-window",
                show=lambda window: window is not None,
                store=lambda wanted: _first_test_window(first) if wanted else None,
                help="A second period of the same length, to see how well the models predict.",
            )
        if data.test is not None:
            window_control("Test", "data.test", first, "The fitted models predict this period.")
        if "data.outcome" in times:
            setting_widget(
                st.selectbox,
                "Outcome is the",
                "data.summary",
                options=list(SUMMARY_LABELS),
                format_func=SUMMARY_LABELS.get,
                width=140,
                help="How the outcome's series becomes one number for each window. For running "
                "totals, Change is the number of new events; for new counts, Sum is.",
            )


def window_control(title: str, path: str, times: Times, help: str) -> None:
    labels = times.labels()

    def ends(window: Window | None) -> Window:
        span = _span(times, window)
        return Window() if span is None else whole_window(times.at(span))

    def storing(end: str) -> Callable[[str], Window]:
        return lambda label: ends(session.settings().at(path)).model_copy(update={end: label})

    def showing(end: str) -> Callable[[Window | None], str]:
        # A window outside the data is shown as it was given, beside the error about it.
        return lambda window: getattr(ends(window), end) or getattr(window, end) or labels[0]

    for end, word in (("start", "from"), ("end", "to")):
        shown = showing(end)(session.settings().at(path))
        setting_widget(
            st.selectbox,
            f"{title} {word}",
            path,
            key=f"{path.replace('.', '-')}-{end}",
            options=labels if shown in labels else [*labels, shown],
            show=showing(end),
            store=storing(end),
            width=140,
            help=f"{help} Both ends are included. Type to search.",
        )


def _span(times: Times, window: Window | None) -> slice | None:
    return or_none(lambda: select(times, window, "", "")[0])


def _first_test_window(times: Times) -> Window:
    """The period after the training window; with no room for that, the second half of the data."""
    span = _span(times, session.settings().data.train) or slice(0, len(times))
    if (after := following(times, span)) is None:
        half = max(1, len(times) // 2)
        start = max(0, len(times) - 2 * half)
        if session.settings().data.train is None:
            session.change("data.train", whole_window(times.at(slice(start, start + half))))
        after = slice(len(times) - half, len(times))
    return whole_window(times.at(after))
