"""A static chart shows the numbers and colours of the Plotly chart that it is drawn from."""

import numpy as np
import plotly.graph_objects as go
import pytest
from matplotlib import dates
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from core.export.charts import draw_chart
from core.export.plates import plates
from core.figures.skewed_axis import Axis
from core.figures.style import METHOD_COLOURS, chart


def drawn(figure):
    axes = Figure().add_subplot()
    draw_chart(axes, figure, 7)
    return axes


@pytest.fixture(scope="module")
def charts(contents):
    return {plate.name: plate.panels for own in plates(contents).values() for plate in own}


def test_beta_with_its_bands_dates_and_colours(charts, contents):
    axes, models = drawn(charts["beta"][0]), contents.fits.models
    assert [text.get_text() for text in axes.get_legend().get_texts()] == list(models)
    for (name, model), line, band in zip(models.items(), axes.lines[1:], axes.patches, strict=True):
        np.testing.assert_array_equal(line.get_ydata(), model.fit.betas()[0])
        assert to_hex(line.get_color()) == to_hex(band.get_facecolor())
        assert to_hex(line.get_color()) == METHOD_COLOURS[name].lower()
        assert dates.num2date(line.get_xdata()[0]).date().isoformat() == "2021-01-04"
        high = contents.analysis.uncertainties()[name].bands[0].high
        np.testing.assert_array_equal(band.get_xy()[: len(high), 1], high)


def test_the_moran_plot_has_every_area_and_the_slope(charts, contents):
    axes, result = drawn(charts["moran-scatter"][0]), contents.clusters.moran
    dots = np.concatenate([line.get_xdata() for line in axes.lines if line.get_marker() == "o"])
    assert sorted(dots) == pytest.approx(sorted(result.z), abs=1e-6)
    across, up = np.diff(axes.lines[-1].get_xydata(), axis=0)[0]
    assert up / across == pytest.approx(result.statistic)
    assert axes.get_xlim()[0] < result.z.min() and axes.get_legend() is None


def test_bars_and_boxes(charts, contents):
    assert sum(bar.get_height() for bar in drawn(charts["neighbours"][0]).patches) == 48
    axes = drawn(charts["monte-carlo"][1])
    assert [label.get_text() for label in axes.get_xticklabels()] == list(METHOD_COLOURS)
    medians = contents.analysis.monte_carlo().groupby("method")["rho"].median()
    levels = {y for line in axes.lines for y in line.get_ydata()}
    assert levels >= {*medians, contents.settings.simulation.rho}


def test_a_compressed_axis_is_labelled_with_the_real_values():
    axis, values = Axis(10.0), np.array([-500, 0, 20, 3e6])
    figure = chart().add_scatter(x=np.arange(4), y=axis.place(values), mode="markers")
    axes = drawn(figure.update_layout(yaxis=axis.ticks(-500, 3e6)))
    texts = [label.get_text() for label in axes.get_yticklabels()]
    labels = np.array([float(text.replace(",", "").replace("−", "-")) for text in texts])
    assert len(labels) > 4
    assert axes.get_yticks() == pytest.approx(axis.place(labels))


def test_an_unknown_kind_of_trace_is_not_passed_over():
    with pytest.raises(NotImplementedError):
        drawn(chart().add_trace(go.Pie(values=[1])))
