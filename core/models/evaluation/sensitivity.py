"""How much the results owe to W: each method under other weights, and under none."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import pandas as pd

from ...base.errors import CurveMapError
from ...base.progress import Progress, silent, subprogress
from ...study import Study
from ...weights.build import build_weights, usual_alternatives
from ...weights.neighbours import has_few_neighbours
from ..fitting import Fits, fit_all
from .scores import window_scores


@dataclass(frozen=True, eq=False)
class Outcome:
    """The little that is kept of a fit, so that its W can be let go."""

    spatial: float
    """The form's spatial parameter."""
    converged: bool
    fitted: pd.Series
    predicted: pd.Series | None
    log_likelihood: float | None
    parameter_count: int


@dataclass(frozen=True, eq=False)
class Refits:
    """The methods fitted several times over, as under other weights."""

    outcomes: dict[str, dict[str, Outcome]]
    """By the refit's label, then by method."""
    notices: tuple[str, ...]

    def table(self, study: Study, trims: Iterable[float]) -> pd.DataFrame:
        """A row per refit, trim and method: the spatial parameter, convergence and errors."""
        tables, trims = {}, tuple(trims)
        for label, methods in self.outcomes.items():
            fitted = {name: outcome.fitted for name, outcome in methods.items()}
            predicted = {name: outcome.predicted for name, outcome in methods.items()}
            table = window_scores(study, fitted, predicted, trims)
            rows = [methods[name] for name in table.index.get_level_values("method")]
            table.insert(0, "spatial", [row.spatial for row in rows])
            tables[label] = table.assign(converged=[row.converged for row in rows])
        return pd.concat(tables, names=["refit"])


def outcomes_of(fits: Fits) -> dict[str, Outcome]:
    return {
        name: Outcome(
            model.fit.values[0],
            model.fit.converged,
            model.fitted,
            model.predicted,
            model.fit.log_likelihood,
            len(model.fit.values),
        )
        for name, model in fits.models.items()
    }


def vary_weights(study: Study, fits: Fits, progress: Progress = silent) -> Refits:
    chosen = fits.data.weights
    assert chosen is not None
    no_weights = f"None ({fits.form.without_weights})"
    outcomes, notices = {chosen.description: outcomes_of(fits)}, []
    alternatives = [
        choice
        for choice in usual_alternatives(study.areas)
        # A second dense W of this size would not fit in memory beside the first.
        if not (choice.kind == "inverse-distance" and chosen.is_dense and len(chosen) > 10_000)
        and (not study.kind.is_count or has_few_neighbours(choice))
    ]
    for done, choice in enumerate([*alternatives, None]):
        part = subprogress(progress, done, len(alternatives) + 1)
        try:
            weights = (
                build_weights(study.areas, choice, subprogress(part, 0, 2)) if choice else None
            )
            label = no_weights if weights is None else weights.description
            if label not in outcomes:
                other = fit_all(study, replace(fits.data, weights=weights), subprogress(part, 1, 2))
                outcomes[label] = outcomes_of(other)
                notices += [f"{label}, {name}: {why}" for name, why in other.failures.items()]
        except CurveMapError as error:
            notices.append(f"{choice.kind if choice else no_weights} is left out. {error}")
    return Refits(outcomes, tuple(notices))
