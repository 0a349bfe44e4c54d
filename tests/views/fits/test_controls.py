"""The finding names nothing that is not there, and finds what is."""

import numpy as np
import pandas as pd
import pytest

from benchmarks import controls
from core.analysis import Analysis, fit_checks
from core.base.cache import Cache
from core.base.errors import CurveMapError
from core.settings import Source
from core.views.fits.advice import error_form_offers, fit_notices
from core.views.fits.finding import finding, finding_basis
from tests.released import printed

AREAS = controls.scattered_areas(200)
ROOT = controls.field_root(AREAS, 1.5)
POINTS = pd.DataFrame({"lon": AREAS.lon, "lat": AREAS.lat}, AREAS.ids.rename("code"))
MONTHS = [f"2021-{month:02d}" for month in range(1, 13)]
SPRING = slice(2, 5)
CACHE = Cache()


def made_up(seed, planted=0.0, weights="inverse-distance"):
    """Weather and disease that are both alike among neighbours, and owe nothing to each other."""
    *weather, disease = (ROOT @ np.random.default_rng(seed).normal(size=(len(AREAS), 13))).T
    spring = np.mean(weather[SPRING], axis=0)
    outcome = pd.Series(disease + planted * disease.std() * spring / spring.std(), AREAS.ids)
    areas = Source(name="areas.csv", content=POINTS.to_csv().encode())
    curves = pd.DataFrame(np.transpose(weather), AREAS.ids, MONTHS)
    return Analysis(controls.study_of(areas, curves, outcome, weights), CACHE)


def test_the_check_under_near_neighbours_stops_false_findings():
    runs = [controls.stretches_of(made_up(seed)) for seed in range(12)]
    checked, unchecked = (sum(map(bool, one)) for one in zip(*runs, strict=True))
    assert checked <= 2 and unchecked >= 7


@pytest.mark.parametrize("seed", range(3))
def test_a_planted_spring_effect_is_still_found(seed):
    analysis = made_up(seed, controls.PLANTED)
    (stretch,) = controls.stretches_of(analysis)[0]
    assert stretch.is_positive and set(range(12)[SPRING]) <= set(stretch.span) <= set(range(6))
    assert "near neighbours (6 nearest neighbours)" in finding_basis(analysis)


def test_residuals_that_are_still_alike_get_a_warning_whose_remedy_works():
    analysis = made_up(0)
    (alike,) = [one for one in fit_notices(analysis) if "intervals are too short" in one]
    assert alike.level == "warning"
    ((path, value),) = alike.remedy.changes.items()
    near = analysis.changed(path, value)
    assert fit_notices(near) == [] and "near neighbours" not in finding_basis(near)


def test_a_check_that_cannot_be_made_names_nothing(monkeypatch):
    def fail(*_):
        raise CurveMapError("Singular.")

    monkeypatch.setattr(fit_checks, "fit_method", fail)
    assert finding(made_up(50, controls.PLANTED)).startswith("Nothing can be said")


def test_a_new_k_repeats_no_check(monkeypatch):
    analysis = made_up(0).changed("model.methods", ["FPC", "RFGP"])
    before = finding(analysis), error_form_offers(analysis)
    monkeypatch.delattr(fit_checks, "fit_method")
    other = analysis.changed("model.components", 2)
    assert (finding(other), error_form_offers(other)) == before


@pytest.fixture
def fault(shared, monkeypatch):
    def run(folder):
        monkeypatch.chdir(shared / "faults" / folder)
        return printed((shared / "faults" / folder / "cmd.txt").read_text().split())

    return run


def test_independent_smooth_maps_give_no_finding(fault):
    result = fault("default-weights-false-finding")
    assert result["finding"].startswith("No period shows a clear link")
    assert "intervals are too short" in " ".join(result["notices"])


def test_julys_effect_is_shown_under_july(fault):
    result = fault("month-effect-split-with-previous-month")
    rows = [row for row in result["models"]["RFGP"]["period_effects"] if row["effect"] == "Total"]
    assert [rows[k]["period"] for k in (6, 11)] == ["July 2021", "December 2021"]
    assert [row["estimate"] for row in rows] == pytest.approx(np.eye(12)[6], abs=0.1)
    assert "around July tend to have higher" in result["finding"]


def test_the_durbin_finding_names_the_neighbours_curves(fault):
    sentence = fault("durbin-finding-ignores-neighbours")["finding"]
    assert (
        sentence.startswith("Areas whose neighbours have higher") and "have lower" not in sentence
    )
