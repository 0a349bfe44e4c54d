"""Explore and the downloads start from rates of counts, and the downloads stay there."""

import pandas as pd
import pytest

from core.analysis import Analysis
from core.analysis.clusters import chosen_variable
from core.sections.clusters import ClustersSection
from core.settings import Source, new_study
from tests.models.studies import SMALL, small_settings

COUNTS = Source.from_path(SMALL / "counts.csv")


@pytest.fixture(scope="module")
def measured():
    settings = new_study(small_settings()).changed("weights.kind", "queen")
    return settings.changed("data.population", {"file": COUNTS, "column": "population"})


@pytest.fixture(scope="module")
def counted(measured):
    return measured.changed("data.outcome", {"file": COUNTS, "value_column": "deaths"})


@pytest.fixture(scope="module")
def rates():
    table = pd.read_csv(SMALL / "counts.csv")
    return list(100_000 * table["deaths"] / table["population"])


def test_counts_start_as_rates(counted, rates):
    assert list(chosen_variable(Analysis(counted)).values()) == pytest.approx(rates)


def test_nothing_else_is_divided_by_the_population(measured, counted):
    for settings in (measured, counted.changed("moran.variable", "curve-mean")):
        assert chosen_variable(Analysis(settings)).choices.measure == "values"


def test_the_downloads_follow_explore_only_when_asked(counted, rates):
    explored = counted.changed("moran", {"variable": "peak-time", "statistic": "geary"})
    result = ClustersSection(Analysis(explored)).clusters.result
    assert list(result.values) == pytest.approx(rates) and result.statistic.name == "moran"
    asked = ClustersSection(Analysis(explored.changed("view.export_explored", True))).clusters
    assert asked.variable.choices.variable == "peak-time"
    assert asked.result.statistic.name == "geary"
