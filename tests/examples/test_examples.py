import io
import zipfile

import numpy as np
import pytest

from core.analysis import Analysis
from core.base.progress import silent
from core.examples import EXAMPLES, epidemic
from core.examples.files import zipped_files
from core.settings import Settings, Source
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, SeriesSettings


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


def test_state_incomes():
    analysis = Analysis(EXAMPLES["us-income"].settings())
    study = analysis.study()
    assert study.train.curves[0].values.shape == (48, 30)
    # The test outcome is 2009, when Connecticut was the richest state and Mississippi the poorest.
    assert (study.test.outcome.idxmax(), study.test.outcome.idxmin()) == (
        "Connecticut",
        "Mississippi",
    )
    assert len(analysis.fits().models) == 6
