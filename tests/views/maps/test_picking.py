import pandas as pd

from core.views.maps.picking import picked_ids
from core.views.maps.search import search_areas
from tests.views.maps.builders import make_areas

SCATTER = pd.DataFrame({"x": [0.0, 1, 5], "y": [0.0, 1, 5]}, ["a", "b", "c"])


def test_a_click_picks_the_id_of_its_point():
    points = [{"customdata": ["01001", "x"]}, {"customdata": {"0": "2A"}}, {"customdata": 3.5}, {}]
    assert picked_ids({"points": points, "box": [], "lasso": []}, SCATTER) == ["01001", "2A"]


def test_a_lasso_or_a_box_also_picks_points_that_were_not_drawn():
    lasso = {"x": [-1, 4, -1], "y": [-1, -1, 4]}
    assert picked_ids({"points": [], "box": [], "lasso": [lasso]}, SCATTER) == ["a", "b"]
    box = {"x": [6, 4], "y": [6, 4]}
    assert picked_ids({"points": [], "box": [box], "lasso": []}, SCATTER) == ["c"]


def test_search_prefers_a_whole_name_and_ignores_case_and_accents():
    areas = make_areas([0, 1, 2], [0, 0, 0], names=["Rhône", "Bouches-du-Rhône", "Ain"])
    assert search_areas(areas, " RHONE") == ["00000"]
    assert search_areas(areas, "rhon") == ["00000", "00001"]
    assert search_areas(areas, "00002") == ["00002"]
    assert search_areas(areas, " ") == []
