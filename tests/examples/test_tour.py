"""What the lines above an example's pages claim, against the results."""

import re

import pytest
from scipy.stats import spearmanr

from core.analysis import Analysis
from core.examples import EXAMPLES
from core.examples.tour import what_to_notice
from core.views.fits.betas import beta_views

LIFE, SIDS = EXAMPLES["life-expectancy"], EXAMPLES["nc-sids"]
PAGES = ("data", "weights", "explore", "fit", "compare", "share")


def finished(example, **changes):
    settings = example.settings()
    for path, value in changes.items():
        settings = settings.changed(path.replace("__", "."), value)
    analysis = Analysis(settings)
    analysis.study()
    return analysis


@pytest.fixture(
    scope="module",
    params=[
        {},
        {"weights": {"kind": "queen"}},
        {"data__train": {"start": "1952", "end": "1982"}},
    ],
    ids=["as opened", "other weights", "other window"],
)
def life(request):
    return finished(LIFE, **request.param)


def test_the_data_line(life):
    train = life.study().train
    correlation = spearmanr(train.outcome, train.curves[0].values.mean(axis=1)).statistic
    line = what_to_notice(LIFE, "data", life)
    assert "from 39.6 in Eswatini to 82.6 in Japan" in line
    assert float(re.search(r"curve is (0\.\d+)", line)[1]) == pytest.approx(correlation, abs=0.005)


def test_the_weights_line(life):
    neighbours = life.study().areas.named[life.weights().row("KEN").index]
    line = what_to_notice(LIFE, "weights", life)
    named, more = re.search(r"Kenya is compared with (.+) and (\d+) more", line).groups()
    assert {*named.split(", ")} < {*neighbours} and 3 + int(more) == len(neighbours)


def test_counts_are_said_to_follow_the_population_and_rates_are_not():
    counts, rates = finished(SIDS), finished(SIDS, data__outcome__per_100k=True)
    assert "where the population is large" in what_to_notice(SIDS, "data", counts)
    assert "population" not in what_to_notice(SIDS, "data", rates)


def test_no_line_loads_the_data():
    analysis = Analysis(LIFE.settings())
    assert {what_to_notice(LIFE, page, analysis) for page in PAGES} == {""}
    assert not analysis.has_study()


def test_the_caption_counts_in_years_and_in_doublings():
    analysis = Analysis(LIFE.settings())
    assert "0.693 (a doubling) for 10 years" in beta_views(analysis)[0].caption
    more = Analysis(analysis.settings.changed("periods.amounts", (2,)), analysis.cache)
    assert "higher by 2 (a factor of 7.39) for" in beta_views(more)[0].caption
