import tracemalloc

import pytest

from benchmarks.studies import tract_files
from core.analysis import Analysis
from core.export import downloads
from core.sections.contents import gather
from core.settings import Settings, Source
from core.views.fits.diagnosis import innovation_moran
from core.views.fits.summary import comparison_summary
from core.weights.exporting import gal_file, gwt_file
from core.weights.summary import neighbours_of, weights_summary

SIZE = 20_000


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    files = tract_files(SIZE, tmp_path_factory.mktemp("tracts")).values()
    areas, curves, outcome = map(Source.from_path, files)
    data = {"areas": {"files": [areas]}, "curves": [{"file": curves}], "outcome": {"file": outcome}}
    return Settings.model_validate(
        {
            "data": data,
            "moran": {"permutations": 99},
            "compare": {"folds": 2},
            "view": {"requested": ["fits", "validation"]},
        }
    )


@pytest.mark.parametrize("kind", ["knn", "queen"])
@pytest.mark.slow
def test_a_whole_study_with_a_sparse_w_takes_under_a_byte_for_each_pair_of_areas(settings, kind):
    analysis = Analysis(settings.changed("weights.kind", kind), workers=1)
    areas = analysis.loaded().study.areas
    tracemalloc.start()
    try:
        summary = comparison_summary(analysis)
        weights = analysis.weights()
        weights_summary(analysis.weights())
        neighbours_of(weights, areas, areas.ids[0])
        innovation_moran(analysis, analysis.fits().models["RFPC"].fit)
        gal_file(weights), gwt_file(weights)
        downloads.GEOPACKAGE.make(gather(analysis))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [model["converged"] for model in summary["models"].values()] == [True] * 4
    assert peak < SIZE**2
