import io
import zipfile

import numpy as np
import pytest

from core.analysis import Analysis
from core.analysis.steps import FITS, RISK, VALIDATION
from core.base.notices import warnings_among
from core.base.progress import silent
from core.examples import EXAMPLES, epidemic, example_of
from core.examples.files import zipped_files
from core.settings import Settings, Source
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, SeriesSettings
from core.views.fits.advice import fit_notices
from core.views.fits.finding import finding


@pytest.fixture(scope="module")
def simulated():
    return Analysis(EXAMPLES["simulated"].settings())


def test_the_epidemic_is_seeded_and_labelled(simulated):
    data = simulated.settings.data
    assert data.digest == EXAMPLES["simulated"].settings().data.digest
    assert data.outcome.file != epidemic.epidemic_settings(silent, seed=1).data.outcome.file
    study = simulated.study()
    assert data.simulated
    assert all("Simulated" in text for text in (data.title, data.credit, study.train.outcome.name))
    assert study.train.curves[0].values.shape == study.test.curves[0].values.shape == (3108, 52)
    assert study.population.max() > 100 * study.population.min()


def test_robust_models_see_through_the_epidemics_faults(simulated):
    models = simulated.fits().models
    errors = simulated.comparison().loc[0.1, "MSPE"]
    assert errors[["RFPC", "RFPLS"]].max() < errors[["FPC", "FPLS"]].min()
    for name in ("RFPC", "RFPLS"):
        assert models[name].fit.estimate.rho == pytest.approx(epidemic.RHO, abs=0.1)


def test_the_templates_load_as_uploads(simulated):
    with zipfile.ZipFile(io.BytesIO(zipped_files(simulated.settings))) as archive:
        cases, deaths, counties = (
            Source(name=name, content=archive.read(name)) for name in archive.namelist()
        )
    data = DataSettings(
        areas=AreaSettings(files=(counties,)),
        curves=(SeriesSettings(file=cases),),
        outcome=SeriesSettings(file=deaths),
        train=simulated.settings.data.train,
    )
    counts, rates = Analysis(Settings(data=data)).loaded().study, simulated.study()
    np.testing.assert_allclose(
        counts.train.curves[0].values,
        rates.train.curves[0].values * rates.population.to_numpy()[:, None] / 100_000,
    )


def test_life_expectancy_goes_with_recent_income():
    analysis = Analysis(EXAMPLES["life-expectancy"].settings())
    study = analysis.study()
    assert study.train.curves[0].values.shape == (142, 12)
    assert analysis.loaded().report.unmatched.empty
    published = {"JPN": 82.603, "KOR": 78.623, "PRK": 67.297, "COG": 55.322, "COD": 46.462}
    assert study.train.outcome[list(published)].to_dict() == pytest.approx(published)
    assert "from 1997 to 2007 tend to have higher “Life expectancy" in finding(analysis)
    assert len(analysis.fits().models) == 6
    assert not [*warnings_among(analysis.notices()), *fit_notices(analysis)]


@pytest.mark.parametrize(
    "weights", [{"kind": "knn", "neighbours": 5}, {"kind": "queen", "islands": "link"}]
)
def test_that_finding_does_not_hang_on_the_weights(weights):
    settings = EXAMPLES["life-expectancy"].settings().changed("weights", weights)
    assert "from 1997 to 2007 tend to have higher" in finding(Analysis(settings))


def test_sids_has_cressies_totals_and_asks_for_its_risk_map():
    analysis = Analysis(EXAMPLES["nc-sids"].settings())
    assert analysis.is_wanted(RISK) and not analysis.is_wanted(FITS)
    study, table = analysis.study(), analysis.run(RISK).table()
    assert (len(study.ids), table["observed"].sum(), study.population.sum()) == (100, 667, 329_962)
    assert study.areas.named[table["risk"].idxmax()] == "Anson"


def test_an_example_is_known_by_its_credit(simulated):
    assert example_of(simulated.settings.changed("data.title", "Mine")) is EXAMPLES["simulated"]
    assert example_of(Settings().changed("data.title", "Simulated epidemic")) is None


@pytest.mark.parametrize("islands", ["keep", "link"])
def test_islands_that_pull_rho_to_zero_are_warned_of(islands):
    weights = {"kind": "queen", "islands": islands}
    models = (
        Analysis(EXAMPLES["life-expectancy"].settings().changed("weights", weights)).fits().models
    )
    warned = {
        name for name, one in models.items() if "no neighbour" in " ".join(one.fit.cautions())
    }
    assert warned == ({"FPC", "FPLS", "RFPC", "RFPLS"} if islands == "keep" else set())
    assert (models["FPC"].fit.estimate.rho < 0.1) == (islands == "keep")


def test_the_held_out_baseline_has_no_correlation():
    validation = Analysis(EXAMPLES["life-expectancy"].settings()).run(VALIDATION)
    assert validation.baseline(0)["Corr²p"].isna().all()
