import pytest
from streamlit.testing.v1 import AppTest

from core.base.paths import ROOT
from core.settings import Settings
from pages.shell.session import Workspace
from tests.views.maps.builders import town_settings, towns

pytestmark = pytest.mark.slow


def explore(settings):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.session_state["workspace"] = Workspace(settings)
    app.run().switch_page("pages/explore.py").run()
    assert not app.exception
    assert app.title[0].value == "Explore"
    return app


def drawn_maps(app):
    return sum('"layers"' in one.proto.json for one in app.get("bidi_component"))


def test_opened_too_early_it_says_what_is_missing():
    assert "needs the data first" in explore(Settings()).info[0].value


def test_an_outcome_alone_is_mapped_and_tested():
    app = explore(
        town_settings().changed("data.curves", ()).changed("moran.variable", "curve-mean")
    )
    assert drawn_maps(app) == 2
    assert len(app.dataframe[0].value) == 100


def test_a_day_with_no_cases_gives_a_message_and_keeps_the_maps():
    places, cases = towns()
    cases["2021-01-10"] = 0
    app = explore(town_settings(places, cases).changed("moran.variable", "curve-value"))
    assert "is the same in every area" in app.error[0].value
    assert drawn_maps(app) == 1


@pytest.mark.parametrize(("islands", "rows"), [("keep", 100), ("link", 100), ("drop", 99)])
def test_each_rule_for_islands(islands, rows):
    places, cases = towns()
    places.loc["099", "lon"] = 15
    weights = {"kind": "band", "band_km": 120, "islands": islands}
    table = explore(town_settings(places, cases).changed("weights", weights)).dataframe[0].value
    assert len(table) == rows
    assert (table["Cluster"] == "No neighbours").sum() == (islands == "keep")


@pytest.mark.parametrize("beside", ["window", "variable", "nothing"])
def test_the_table_lists_the_selected_areas_whatever_the_maps_show(beside):
    settings = (
        town_settings().changed("view.selected", ("003", "gone")).changed("maps.beside", beside)
    )
    settings = settings.changed("moran.variable", "curve-value").changed("moran.measure", "rate")
    assert list(explore(settings).dataframe[0].value["Id"]) == ["003"]


def test_an_impossible_rate_is_warned_of_and_ranks_are_one_click_away():
    places, cases = towns()
    cases.iloc[5] = -(10**6) - cases.iloc[5]
    app = explore(town_settings(places, cases).changed("maps.beside", "nothing"))
    assert "is negative" in app.warning[0].value
    next(one for one in app.button if one.label == "Test the ranks").click().run()
    assert "Rank" in app.dataframe[0].value


@pytest.mark.parametrize("variable", ["peak-time", "score"])
@pytest.mark.parametrize("statistic", ["getis-ord", "geary"])
def test_a_summary_of_the_curves_is_mapped_and_tested(variable, statistic):
    app = explore(town_settings().changed("moran", {"variable": variable, "statistic": statistic}))
    assert not app.error and drawn_maps(app) == 2


def test_share_names_the_view_that_it_can_take_from_explore():
    app = explore(town_settings().changed("moran.variable", "curve-mean"))
    toggle = app.switch_page("pages/share.py").run().toggle(key="view.export_explored")
    assert toggle.value and "Mean of Cases" in toggle.help
    assert (
        not toggle.set_value(False).run().session_state["workspace"].settings.view.export_explored
    )
