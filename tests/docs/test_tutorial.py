"""The tutorial's numbers are those that its study gives."""

import pytest

import core
from core.examples import EXAMPLES
from tests.docs.pages import DOCS

pytestmark = pytest.mark.slow
TEXT = " ".join((DOCS / "tutorial.md").read_text("utf-8").replace("\n>", " ").split())
FINDING = "from 1997 to 2007 tend to have higher"


@pytest.fixture(scope="module")
def study():
    return EXAMPLES["life-expectancy"].settings()


def latest(model, effect):
    rows = model["period_effects"]
    return next(row for row in rows if (row["period"], row["effect"]) == ("1997 to 2007", effect))


def missing(*phrases):
    return [phrase for phrase in phrases if phrase not in TEXT]


def test_the_clusters(study):
    found = core.moran(study)
    kinds = {area["id"]: area["cluster"] for area in found["local"]}
    hot, cold = (list(kinds.values()).count(kind) for kind in ("High-High", "Low-Low"))
    assert kinds["JPN"] == "Not significant"
    assert not missing(
        f"on {found['n_areas']} countries",
        f"Moran's I is {found['global']['I']:.3f}",
        f"p ≤ {found['global']['p']:.3f}",
        f"{hot} countries in hot spots",
        f"{cold} in cold spots",
    )


def test_the_fit_and_its_checks(study):
    found = core.compare(study.changed("view.requested", ["forms", "sensitivity", "validation"]))
    models = found["models"]
    model, rhos = models["RFGP"], [one["rho"] for one in models.values()]
    direct = latest(model, "Direct")
    assert FINDING in found["finding"] and model["outliers"] == ["AFG", "REU", "SWZ"]
    assert "too close to call which of FPC, FPLS, FGP and RFGP" in found["verdict"]

    def rho(method, weights):
        rows = models[method]["by_weights"]
        return next(row["rho"] for row in rows if row["weights"].startswith(weights))

    assert not missing(
        "{estimate:.2f} years higher (95% interval {low:.2f} to {high:.2f})".format(**direct),
        "{estimate:.1f} more years".format(**direct),
        "95% interval {low:.1f} to {high:.1f})".format(**direct),
        f"The total, {latest(model, 'Total')['estimate']:.2f}",
        f"ρ is {model['rho']:.3f}",
        f"about {model['sigma']:.1f} years",
        f"ρ from {min(rhos):.2f} to {max(rhos):.2f}",
        f"MSE of {model['train'][0]['mse']:.2f}",
        f"{rho('RFGP', 'Queen'):.3f} with queen weights, but {rho('RFGP', 'Inverse'):.3f}",
        f"FPC's falls to {rho('FPC', 'Queen'):.3f}",
        f"RFGP's {model['held_out'][0]['mse']:.2f}",
        f"lowest error, {models['FGP']['held_out'][0]['mse']:.2f}",
        *(f"{row['aic']:.1f})" for row in found["forms"]["likelihoods"] if row["method"] == "FPC"),
    )


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        *(("model.form", form) for form in ("error", "durbin")),
        *(("weights.kind", kind) for kind in ("queen", "band", "inverse-distance")),
    ],
)
def test_the_finding_survives(study, setting, value):
    found = core.compare(study.changed("model.methods", ["RFGP"]).changed(setting, value))
    assert FINDING in found["finding"]
    if value == "error":
        assert not missing(f"is {latest(found['models']['RFGP'], 'Total')['estimate']:.2f} years")
