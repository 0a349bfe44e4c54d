"""Charts of the fits and of W stay readable on awkward data."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from core.analysis import Analysis
from core.export.charts import draw_chart
from core.settings.weights import WeightsSettings
from core.views.charts import fits
from core.views.charts.weights import neighbour_histogram
from core.weights.build import build_weights
from core.weights.summary import neighbours_of, weights_summary
from tests.models.studies import small_analysis
from tests.views.maps.builders import scattered


def observed_plot(observed=(), predicted=()):
    """200 areas that lie between 10 and 20, of which the first get these values."""
    y, guess = np.linspace(10, 20, 200), np.linspace(10, 20, 200)
    y[: len(observed)], guess[: len(predicted)] = observed, predicted
    ids = pd.Index([f"a{number}" for number in range(200)])
    scatter = fits.observed_scatter(*(pd.Series(one, ids) for one in (y, guess, ids)), "Predicted")
    return scatter, fits.observed_figure("FPC", scatter)


def drawn(figure, inches=3.5):
    axes = Figure((inches, 2.5), layout="constrained").add_subplot()
    draw_chart(axes, figure, inches)
    axes.figure.draw_without_rendering()
    return axes


@pytest.mark.parametrize(
    ("observed", "predicted"), [(10, 1e6), (10, -500), (200, 10), (1e5, 1e5), (200, -1e9)]
)
def test_one_extreme_area_is_marked_and_leaves_the_others_room(observed, predicted):
    scatter, figure = observed_plot([observed], [predicted])
    axes, others = drawn(figure), scatter.places().iloc[1:]
    assert np.ptp(others["x"]) > 0.7 * np.ptp(axes.get_xlim())
    assert np.ptp(others["y"]) > 0.7 * np.ptp(axes.get_ylim())
    (marked,) = figure.select_traces({"name": "Off the scale"})
    assert marked.customdata.tolist() == [["a0", "a0", predicted, observed]]
    assert [len(line.get_xdata()) for line in axes.lines if line.get_marker() == "D"] == [1]
    assert [text.get_text() for text in axes.texts] == ["◆ 1 off the scale"]
    assert "off the scale" in fits.axis_notes([scatter])[-1]


def test_without_an_extreme_area_every_point_is_in_its_place():
    scatter, figure = observed_plot([25], [7])
    assert scatter.places().iloc[0].tolist() == [7, 25]
    assert not figure.layout.annotations and not fits.axis_notes([scatter])


@pytest.mark.parametrize("count", [2, 9, 14])
def test_the_scree_plots_labels_do_not_overlap(count):
    model = {"components": count, "basis_size": 20, "methods": ["FPC"]}
    analysis = Analysis(small_analysis().settings.changed("model", model))
    axes = drawn(fits.scree_figure(analysis.fits().models["FPC"].fit))
    boxes = [text.get_window_extent() for text in (*axes.texts, *axes.get_xticklabels())]
    assert len(axes.patches) >= count and len(boxes) > 2
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_nearest_neighbours_are_charted_by_distance():
    areas = scattered(100)
    weights = build_weights(areas, WeightsSettings(kind="knn", neighbours=4))
    figure = neighbour_histogram(areas, weights, weights_summary(weights))
    (bars,) = figure.data
    assert len(bars.x) > 10 and bars.y.sum() == 400 and "km" in figure.layout.xaxis.title.text
    km = np.concatenate([neighbours_of(weights, areas, one)["km"] for one in areas.ids])
    assert np.average(bars.x, weights=bars.y) == pytest.approx(km.mean(), rel=0.02)
