"""Rendering many figures. A second process draws the charts while this one draws the maps."""

from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import plotly.graph_objects as go

from ..base.memory import memory_limit
from ..base.progress import Progress
from ..views.figure import ReportFigure
from .drawing import Formats, render

Files = dict[str, bytes]


class Rendering(NamedTuple):
    """The arguments of `render`."""

    figure: ReportFigure
    inches: float
    formats: Formats


@contextmanager
def second_process(workers: int | None) -> Iterator[Executor | None]:
    """Open it early, since it takes a second to start. None where only one core is to be used."""
    from joblib import cpu_count
    from joblib.externals.loky import ProcessPoolExecutor

    if (workers or cpu_count()) == 1 or memory_limit():
        yield None
        return
    process = ProcessPoolExecutor(1, env={"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
    try:
        process.submit(_import_this_module)
        yield process
    finally:
        # Killing it while work is queued makes loky print a traceback.
        process.shutdown(wait=False)


def render_all(
    wanted: Sequence[Rendering], progress: Progress, process: Executor | None = None
) -> list[Files]:
    """The files of each, in order. Whatever `process` has not finished in time is drawn here."""
    # Maps stay here, because their outlines are large and are prepared once for all of them.
    maps = [number for number, one in enumerate(wanted) if one.figure.areas is not None]
    charts = [number for number in range(len(wanted)) if number not in maps]
    charts.sort(key=lambda number: -len(wanted[number].figure.panels))
    sent = {number: _send(process, wanted[number]) for number in charts} if process else {}
    files: dict[int, Files] = {}
    try:
        for number in [*maps, *reversed(charts)]:
            ready = {n for n, future in sent.items() if future.done() and not future.exception()}
            if number in ready:
                files[number] = sent[number].result()
                continue
            if number in sent:
                sent.pop(number).cancel()
            done = len(ready | set(files))
            progress(done / len(wanted), f"Drawing figure {done + 1} of {len(wanted)}")
            files[number] = render(*wanted[number])
    finally:
        for future in sent.values():
            future.cancel()
    return [files[number] for number in range(len(wanted))]


def _import_this_module() -> None:
    """Running it in a new process loads the libraries there."""


def _send(process: Executor, one: Rendering) -> Future[Files]:
    # A pickled Plotly figure would arrive with its arrays as base64 text.
    charts = [
        {
            "data": [trace.to_plotly_json() for trace in chart.data],
            "layout": chart.layout.to_plotly_json(),
        }
        for chart in one.figure.panels
        if isinstance(chart, go.Figure)
    ]
    try:
        return process.submit(_render_charts, charts, replace(one.figure, panels=()), *one[1:])
    except BrokenExecutor:
        return Future()  # It never finishes, so the chart is drawn here.


def _render_charts(
    charts: list[dict[str, Any]], figure: ReportFigure, inches: float, formats: Formats
) -> Files:
    return render(replace(figure, panels=list(map(go.Figure, charts))), inches, formats)
