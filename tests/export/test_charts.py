"""A static chart shows the numbers and colours of the Plotly chart that it is drawn from."""

import io

import numpy as np
import plotly.graph_objects as go
import pytest
from matplotlib import dates
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from PIL import Image

from core.analysis.clusters import clusters
from core.analysis.steps import MONTE_CARLO
from core.export import drawing
from core.export.charts import draw_chart
from core.models.methods import METHODS
from core.views.charts.skewed_axis import Axis
from core.views.charts.style import chart
from core.views.figure import DOUBLE_COLUMN, SINGLE_COLUMN
from core.views.fits.betas import beta_views
from core.views.fits.periods import amount_of

pytestmark = pytest.mark.slow


def drawn(figure):
    axes = Figure().add_subplot()
    draw_chart(axes, figure, 7)
    return axes


@pytest.fixture(scope="module")
def charts(contents):
    return {figure.name: figure.panels for figure in contents.figures()}


def test_no_trace_of_any_chart_is_lost(charts):
    for figure in (p for panels in charts.values() for p in panels if isinstance(p, go.Figure)):
        axes = drawn(figure)
        low, high = axes.get_ylim()
        heights = [np.asarray(t.y, float) for t in figure.data if t.y is not None and len(t.y)]
        assert len([*axes.lines, *axes.patches, *axes.collections]) >= len(heights)
        assert all(low <= np.nanmin(y) and np.nanmax(y) <= high for y in heights)


def test_curves_stand_at_their_dates(charts, contents):
    curves = contents.analysis.study().train.curves[0]
    median = next(line for line in drawn(charts["curves"][0]).lines if line.get_linewidth())
    assert median.get_xdata() == pytest.approx(dates.date2num(curves.times), abs=1e-6)
    assert median.get_ydata() == pytest.approx(np.median(curves.values, axis=0))


def test_beta_with_its_bands_dates_and_colours(charts, contents):
    (view,) = beta_views(contents.analysis)
    scale = amount_of(contents.analysis, 0) * 30.4375
    assert [text.get_text() for text in drawn(view.overlay()).get_legend().get_texts()] == list(
        view.bands
    )
    for (name, model), panel in zip(
        contents.analysis.fits().models.items(), charts["beta"], strict=True
    ):
        axes = drawn(panel)
        line, (band,) = axes.lines[-1], axes.collections
        assert (axes.get_title("left"), axes.get_ylim()) == (name, pytest.approx(view.limits))
        assert line.get_ydata() == pytest.approx(scale * model.fit.betas()[0])
        assert to_hex(line.get_color()) == to_hex(band.get_facecolor()[0])
        assert to_hex(line.get_color()) == METHODS[name].colour.lower()
        assert dates.num2date(line.get_xdata()[0]).date().isoformat() == "2021-01-04"
        beta = contents.analysis.uncertainties()[name].betas[0]
        outline = np.unique(band.get_paths()[0].vertices[:, 1])
        assert outline == pytest.approx(np.unique(scale * np.append(beta.low, beta.high)))


def test_the_moran_plot_has_every_area_and_the_slope(charts, contents):
    axes, result = drawn(charts["moran-scatter"][0]), clusters(contents.analysis).result
    dots = np.concatenate([line.get_xdata() for line in axes.lines if line.get_marker() == "o"])
    assert sorted(dots) == pytest.approx(sorted(result.z), abs=1e-6)
    across, up = np.diff(axes.lines[-1].get_xydata(), axis=0)[0]
    assert up / across == pytest.approx(result.overall)
    assert axes.get_xlim()[0] < result.z.min() and axes.get_legend() is None


def test_bars_and_boxes(charts, contents):
    scree = charts["scree"][0]
    assert [bar.get_height() for bar in drawn(scree).patches] == list(scree.data[0].y)
    axes = drawn(charts["monte-carlo"][1])
    assert [label.get_text() for label in axes.get_xticklabels()] == list(
        contents.analysis.fits().models
    )
    medians = contents.analysis.run(MONTE_CARLO).groupby("method")["rho"].median()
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


@pytest.mark.parametrize("inches", [SINGLE_COLUMN, DOUBLE_COLUMN])
def test_nothing_is_cut_off_at_the_edges(contents, inches):
    figures = {figure.name: figure for figure in contents.figures()}
    for name in (
        ("clusters", "curves") if inches < 4 else ("beta", "maps", "residuals-test", "trimming")
    ):
        content = drawing.render(figures[name], inches, {"png": {"dpi": 150}})["png"]
        pixels = np.asarray(Image.open(io.BytesIO(content)).convert("L"))
        assert pixels.min() < 60
        assert min(pixels[[0, -1]].min(), pixels[:, [0, -1]].min()) == 255, name


def test_an_unknown_kind_of_trace_is_not_passed_over():
    with pytest.raises(NotImplementedError):
        drawn(chart().add_trace(go.Pie(values=[1])))
