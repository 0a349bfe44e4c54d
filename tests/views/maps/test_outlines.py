from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from core.export.drawing import render
from core.reading.areas import read_areas
from core.settings import Source
from core.settings.areas import AreaSettings
from core.views.figure import ReportFigure
from core.views.maps.layers import category_layer, value_layer
from core.views.maps.outlines import make_outlines, simplified
from core.views.maps.static import draw_layer, legend_entries
from tests.views.maps.builders import grid, make_areas, scattered, squares


def drawn(outlines):
    polygons = [shapely.Polygon(outlines.rings(area)[0]) for area in range(len(outlines.points))]
    return np.array(polygons)


@pytest.mark.parametrize(
    ("corners", "side"),
    [
        (grid(10, 25, south=45), 1),
        ([(x, y) for x in range(-180, 180, 5) for y in range(-60, 80, 5)], 5),
    ],
)
def test_areas_keep_their_relative_sizes(corners, side):
    areas = squares(corners, side)
    ratios = shapely.area(drawn(make_outlines(areas))) / np.cos(np.radians(areas.lat))
    assert ratios == pytest.approx(ratios.mean(), rel=0.01)


@pytest.mark.parametrize("half_width", [5, 100])
def test_a_region_across_the_antimeridian_stays_in_one_piece(half_width):
    corners = [((x + 180) % 360 - 180, y) for x, y in grid(2 * half_width, 3, 180 - half_width, 0)]
    outlines = make_outlines(squares(corners))
    assert shapely.union_all(shapely.buffer(drawn(outlines), 1e-6)).geom_type == "Polygon"
    assert (np.diff(outlines.points[::3, 0]) > 0).all()


def test_alaska_hawaii_and_puerto_rico_become_insets(shared):
    file = Source.from_path(shared / "data" / "us-covid" / "cb_2018_us_county_20m.zip")
    areas = read_areas(AreaSettings(files=(file,))).to_areas("GEOID")[0]
    outlines = make_outlines(areas)
    frames = shapely.box(*outlines.frames.T)
    states = [set(areas.ids[shapely.contains_xy(f, *outlines.points.T)].str[:2]) for f in frames]
    assert states == [{"15"}, {"02"}, {"72"}]
    assert np.ptp(outlines.points[~areas.ids.str[:2].isin(["02", "15", "72"]), 0]) > 0.95


@pytest.mark.parametrize("as_points", [False, True])
def test_large_areas_beside_small_ones_are_no_inset(as_points):
    east = squares(grid(6, 6)).shapes
    shapes = np.append(east, [shapely.box(-4 * step - 4, 40, -4 * step, 46) for step in range(3)])
    areas = make_areas(
        *shapely.get_coordinates(shapely.centroid(shapes)).T, None if as_points else shapes
    )
    assert len(make_outlines(areas).frames) == 0


def test_a_nearby_island_stays_where_it_is():
    assert len(make_outlines(squares([*grid(10, 10), (11, 39)])).frames) == 0


@pytest.mark.parametrize("lon", [[3.0], [3.0, 3.0], [3.0, 4.0, 5.0], [0.0, 180.0]])
def test_a_few_points_still_have_a_view(lon):
    outlines = make_outlines(make_areas(lon, [0.0] * len(lon)))
    assert len(outlines.vertices) == 0
    assert ((outlines.points >= 0) & (outlines.points <= 1)).all()
    assert outlines.spacing > 0


@pytest.mark.parametrize("matched", [True, False])
def test_simplifying_opens_no_gap(matched):
    polygons = shapely.segmentize(squares(grid(6, 6)).shapes, 0.01)
    polygons = shapely.transform(polygons, lambda xy: xy + 0.04 * np.sin(9 * xy[:, ::-1]))
    if not matched:
        polygons[::2] = shapely.buffer(polygons[::2], 0.003)
    simple = simplified(polygons, budget=1500)
    whole = shapely.union_all(simple)
    assert shapely.get_num_coordinates(simple).sum() <= 1500
    assert (whole.geom_type, len(whole.interiors)) == ("Polygon", 0)
    assert shapely.area(simple) == pytest.approx(shapely.area(polygons), rel=0.05)


def test_a_static_map_has_each_colour_in_its_place():
    areas = squares(grid(3, 1))
    labels = pd.Series(["west", "east"], areas.ids[[0, 2]])
    figure = Figure(layout="constrained")
    canvas, axes = FigureCanvasAgg(figure), figure.subplots()
    layer = category_layer(labels, "", {"west": "#ff0000", "east": "#0000ff"})
    draw_layer(axes, areas, layer)
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())[::-1, :, :3]
    x, y = axes.transData.transform(make_outlines(areas).points).astype(int).T
    assert image[y, x][[0, 2]].tolist() == [[255, 0, 0], [0, 0, 255]]
    assert legend_entries(areas, layer)[1] == ["west", "east", "No data"]


@pytest.mark.parametrize("kinds", [["a", "b"], ["b", "a"]])
def test_an_area_that_lies_on_another_is_seen_whatever_its_class(kinds):
    areas = squares(grid(2, 1))
    areas = replace(
        areas, shapes=np.array([shapely.box(0.4, 0.4, 0.6, 0.6), shapely.box(0, 0, 1, 1)])
    )
    colours = {"a": "#ff0000", "b": "#0000ff"}
    figure = Figure()
    canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0, 0, 1, 1))
    draw_layer(axes, areas, category_layer(pd.Series(kinds, areas.ids), "", colours))
    canvas.draw()
    image = np.asarray(canvas.buffer_rgba())
    assert (
        "#" + image[len(image) // 2, image.shape[1] // 2, :3].tobytes().hex() == colours[kinds[0]]
    )


def test_a_static_map_of_points_takes_its_title_as_text():
    areas = scattered(20)
    layer = value_layer(pd.Series(areas.lat, areas.ids), r"$\bad$")
    svg = render(ReportFigure("a", "", [layer], areas), 4, {"svg": {}})["svg"].decode()
    assert r"$\bad$" in svg
