"""Running a permutation test, which every statistic shares."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..base.job import Steps
from ..settings.explore import MoranSettings
from .permutation_test import PermutationTest
from .permutations import draw_neighbours, shuffle_all
from .plan import PermutationPlan, equal_neighbours, permutation_plan
from .statistic import Autocorrelation
from .values import Tested


def run_test(
    test: PermutationTest, tested: Tested, settings: MoranSettings
) -> Steps[Callable[..., Autocorrelation]]:
    """Fill the test's tallies, and return `Autocorrelation` with the shared fields filled in."""
    weights, z = test.weights, tested.z
    plan = permutation_plan(weights, settings, test.differences)
    rng = np.random.default_rng(settings.seed)
    if (counts := equal_neighbours(weights)) is None:
        stages = [shuffle_all(test, plan, rng)]
    else:
        stages = [
            draw_neighbours(test, plan, rng, counts),
            shuffle_all(test, PermutationPlan(plan.overall, plan.overall), rng, local=False),
        ]
    doing = f"Shuffling the map {'up to ' if plan.sequential else ''}{plan.local:,} times"
    for number, stage in enumerate(stages):
        for share in stage:
            yield (number + share) / len(stages), doing
    return partial(
        Autocorrelation,
        values=tested.values,
        y=tested.y,
        z=z,
        lag=tested.lag,
        p=float(test.overall.p[0]),
        global_permutations=plan.overall,
        local_p=np.where(weights.islands, np.nan, test.local.p),
        permutations=plan.local,
        on_ranks=settings.ranks,
        sequential=plan.sequential,
        lone_value=bool((np.abs(z - np.median(z)) > tested.tolerance).sum() == 1),
        correction=settings.correction,
        level=settings.level,
    )
