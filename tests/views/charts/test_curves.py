import numpy as np
import pandas as pd
import pytest

from core.study import Curves
from core.views.charts.curves import curves_figure


def curves_of(values):
    ids = pd.Index([f"{number:04}" for number in range(len(values))])
    times = pd.date_range("2021-01-01", periods=values.shape[1])
    return Curves("Cases", ids, np.arange(len(times)) + 1.0, times, values)


@pytest.fixture
def curves():
    values = np.random.default_rng(0).normal(10, 1, (3000, 20))
    values[7] += 9
    return curves_of(values)


def test_thousands_of_curves_are_a_median_with_bands_and_the_most_unusual(curves):
    figure = curves_figure(curves, pd.Series(curves.ids, curves.ids))
    traces = {trace.name: trace for trace in reversed(figure.data)}
    assert len(figure.data) < 20
    assert traces["Median"].y == pytest.approx(np.median(curves.values, axis=0))
    assert traces["Middle 90%"].y == pytest.approx(np.quantile(curves.values, 0.95, axis=0))
    assert traces["Most unusual"].y == pytest.approx(curves.values[7])


def test_a_selected_curve_is_drawn_under_its_name_as_text(curves):
    figure = curves_figure(curves, pd.Series({"0042": "<b>x</b>"}), ["0042", "unknown"])
    line, dot = figure.data[-2:]
    assert line.name == "&lt;b&gt;x&lt;/b&gt;"
    assert line.y == pytest.approx(curves.values[42])
    assert dot.customdata[0][0] == "0042"


def test_many_selected_curves_become_their_own_median(curves):
    figure = curves_figure(curves, pd.Series(), list(curves.ids[:500]))
    assert figure.data[-1].name == "Median of 500 selected areas"
    assert figure.data[-1].y == pytest.approx(np.median(curves.values[:500], axis=0))


def test_skewed_curves_get_an_axis_whose_ticks_stand_at_their_values():
    sizes = np.append(np.tile([0, -10, 10, 100, 100, 1000], 10), 1e5)
    figure = curves_figure(curves_of(np.outer(sizes, np.ones(5))), pd.Series(), ["0005"])
    ticks = dict(zip(figure.layout.yaxis.ticktext, figure.layout.yaxis.tickvals, strict=True))
    assert {"-10", "0", "100,000"} <= set(ticks)
    assert figure.data[-2].y[0] == pytest.approx(ticks["1,000"])
    assert figure.data[-2].customdata[0] == 1000
