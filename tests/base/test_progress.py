from itertools import pairwise

import pytest

from benchmarks.studies import tracts
from core.base.parallel import repeat
from core.base.progress import iterating, silent, tick
from core.models.data import build_model_data
from core.models.designs.coordinates import build_coordinates
from core.models.fitting import fit_all
from core.settings import Settings
from core.weights.build import build_weights

KINDS = ("inverse-distance", "knn")


class Cancelled(BaseException):
    pass


def problem_of(kind):
    study, settings = tracts(700), Settings().changed("weights.kind", kind)
    coordinates = build_coordinates(study.train.curves, settings.model)
    weights = build_weights(study.areas, settings.weights)
    return study, build_model_data(study, coordinates, weights, settings.model)


def test_passes_count_only_within_their_own_step():
    reports = []
    with iterating(lambda share, doing: reports.append(share), "Working", 2):
        tick(2)
        tick(20)
    tick()
    assert reports == pytest.approx([0, 0.76, 1], abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_the_bar_moves_within_the_slow_steps_and_never_back(kind):
    reports = []
    fit_all(*problem_of(kind), lambda *report: reports.append(report))
    assert all(0 <= before <= after <= 1 for (before, _), (after, _) in pairwise(reports))
    for step in ("Analysing the weights", "Fitting RFPC", "Fitting RFPLS"):
        assert len({share for share, doing in reports if doing == step}) > 1


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_fits_cancelled_again_and_again_at_later_points_end_as_undisturbed_ones(kind):
    undisturbed = fit_all(*problem_of(kind))
    study, problem = problem_of(kind)
    allowed, cancellations, fits = 1, 0, None
    while fits is None:
        left = iter(range(allowed))

        def progress(share, doing, left=left):
            if next(left, None) is None:
                raise Cancelled

        try:
            fits = fit_all(study, problem, progress)
        except Cancelled:
            allowed, cancellations = allowed + 3, cancellations + 1
    assert cancellations > 10
    for name, model in undisturbed.models.items():
        assert fits.models[name].fitted.tolist() == pytest.approx(model.fitted.tolist(), abs=1e-9)


def test_repeated_work_can_be_cancelled_within_an_item():
    begun = []

    def work(item):
        begun.append(item)
        tick()
        return item

    def cancel_in_the_second(share, doing):
        if share > 1 / 3:
            raise Cancelled

    assert repeat(work, range(3), silent, "", workers=1) == [0, 1, 2]
    with pytest.raises(Cancelled):
        repeat(work, range(3), cancel_in_the_second, "", workers=1)
    assert begun == [0, 1, 2, 0, 1]
