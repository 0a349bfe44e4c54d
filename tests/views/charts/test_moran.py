import numpy as np
import pandas as pd
import pytest

from core.settings.explore import MoranSettings
from core.statistics.moran import moran
from core.views.charts.moran import MAX_POINTS, moran_figure
from tests.views.maps.builders import noise, scattered, weights_of


def test_a_dense_scatter_is_thinned_but_keeps_its_outliers_and_the_selected_area():
    areas = scattered(8000)
    y = noise(areas) + areas.lat / 5
    y["00017"] = 30
    result = moran(y, weights_of(areas, "knn"), MoranSettings(permutations=99))
    figure = moran_figure(result, pd.Series(areas.names, areas.ids), ["04000"])
    *scatter, selected = figure.data
    drawn = np.concatenate([trace.customdata[:, 0] for trace in scatter])
    assert 300 < len(drawn) <= MAX_POINTS
    assert "00017" in drawn
    assert (selected.x[0], selected.y[0]) == pytest.approx((result.z[4000], result.lag[4000]))

    line = figure.layout.shapes[-1]
    slope, intercept = np.polyfit(result.z, result.lag, 1)
    assert [line.y0, line.y1] == pytest.approx(intercept + slope * np.array([line.x0, line.x1]))
