"""What the lines above an example's pages claim, against the results."""

import re

import numpy as np
import pytest
from scipy.stats import spearmanr

from core.analysis import Analysis
from core.analysis.clusters import clusters
from core.analysis.steps import FITS, RISK
from core.examples import EXAMPLES
from core.examples.tour import what_to_notice
from core.statistics import STATISTICS
from core.statistics.statistic import COLD
from core.views.fits.betas import beta_views
from core.views.fits.finding import finding_basis

LIFE, SIDS = EXAMPLES["life-expectancy"], EXAMPLES["nc-sids"]
PAGES = ("data", "weights", "explore", "fit", "compare", "share")


def finished(example, **changes):
    settings = example.settings()
    for path, value in changes.items():
        settings = settings.changed(path.replace("__", "."), value)
    analysis = Analysis(settings)
    analysis.study()
    analysis.run(FITS if settings.data.curves else RISK)
    return analysis


@pytest.fixture(
    scope="module",
    params=[
        {},
        {"weights": {"kind": "queen"}, "model__form": "error", "compare__trims": [0.0]},
        {"data__train": {"start": "1952", "end": "1982"}, "moran__correction": "bonferroni"},
    ],
    ids=["as opened", "other model", "other window"],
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


def test_the_explore_line(life):
    table = clusters(life).table()
    claims = re.findall(
        r"(\d+) areas? lies? in (?:a )?(hot|cold) spots? \((?:such as )?([^)]+)\)",
        what_to_notice(LIFE, "explore", life),
    )
    assert claims
    for count, kind, name in claims:
        level = "High" if kind == "hot" else "Low"
        members = table.loc[table["Cluster"].str.fullmatch(f"(?i){level}.{level}"), "Name"]
        assert len(members) == int(count) and name in members.tolist()


def test_the_fit_line(life):
    line, fit = what_to_notice(LIFE, "fit", life), life.fits().models["RFGP"].fit
    assert "RFGP (robust functional Gaussian process)" in line
    assert float(re.search(r"= (0\.\d+),", line)[1]) == pytest.approx(fit.values[0], abs=0.005)
    assert "more alike" in line and life.uncertainties()["RFGP"].parameters.low[0] > 0


def test_the_fit_line_claims_no_dependence_among_random_neighbours():
    ids = finished(LIFE).study().ids
    ring = np.random.default_rng(1).permutation(ids)
    rows = "".join(f"{a},{b}\n{b},{a}\n" for a, b in zip(ring, np.roll(ring, 1), strict=True))
    file = {"name": "links.csv", "content": f"from,to\n{rows}".encode()}
    analysis = finished(LIFE, weights={"kind": "file", "file": file})
    assert "do not show that neighbours matter" in what_to_notice(LIFE, "fit", analysis)


def test_the_compare_line(life):
    errors = life.comparison().loc[max(life.settings.compare.trims), "MSE"]
    line = what_to_notice(LIFE, "compare", life)
    best, rival = re.findall(r"([A-Z]{3,5}) \(", line)
    others = [name for name in life.fits().models if (name[0] == "R") != (best[0] == "R")]
    assert (best, rival) == (errors.idxmin(), errors[others].idxmin())
    lead = 1 - errors[best] / errors[rival]
    assert (f"{lead:.0%} below" if lead > 0.02 else "about the same") in line


@pytest.mark.parametrize(("threshold", "words"), [(1, "than expected"), (3, "than 3 times")])
def test_the_risk_line(threshold, words):
    analysis = finished(SIDS, risk__threshold=threshold)
    table, line = analysis.run(RISK).table(threshold), what_to_notice(SIDS, "explore", analysis)
    raised = (table["exceeds"] >= 0.95).sum()
    assert words in line and (f"in {raised} areas: Anson" if raised else "in no area") in line
    # Anson had 15 deaths in 1,570 births, and the state 667 in 329,962.
    assert f"reaches {15 / 1570 / (667 / 329_962):.1f};" in line
    assert line.endswith(f"{table['risk'].max():.1f}.")
    assert what_to_notice(SIDS, "fit", analysis) == what_to_notice(SIDS, "compare", analysis) == ""


def test_counts_are_said_to_follow_the_population_and_rates_are_not():
    counts, rates = finished(SIDS), finished(SIDS, data__outcome__per_100k=True)
    assert "where the population is large" in what_to_notice(SIDS, "data", counts)
    assert "population" not in what_to_notice(SIDS, "data", rates)


def test_no_line_loads_the_data_or_fits_a_model():
    analysis = Analysis(LIFE.settings())
    assert {what_to_notice(LIFE, page, analysis) for page in PAGES} == {""}
    analysis.study()
    assert {what_to_notice(LIFE, page, analysis) for page in PAGES[3:]} == {""}
    assert not analysis.has(FITS)


@pytest.mark.parametrize("statistic", list(STATISTICS))
def test_the_explore_line_follows_the_statistic(statistic):
    analysis = Analysis(LIFE.settings().changed("moran.statistic", statistic))
    result = clusters(analysis).result
    cold = sum(result.statistic.kinds.get(name) == COLD for name in result.local["cluster"])
    assert f" {cold} areas lie in cold spots" in what_to_notice(LIFE, "explore", analysis)


def test_the_finding_says_when_it_rests_on_periods_and_counts_in_years():
    analysis = Analysis(LIFE.settings())
    assert "rests on whole periods" in finding_basis(analysis)
    assert "0.693 (a doubling) for 10 years" in beta_views(analysis)[0].caption
    more = Analysis(analysis.settings.changed("periods.amounts", (2,)), analysis.cache)
    assert "higher by 2 (a factor of 7.39) for" in beta_views(more)[0].caption
