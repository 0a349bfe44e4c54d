"""The fits' values by area and by time, flat and in full precision."""

import pandas as pd

from ...analysis import Analysis
from ...analysis.variables import time_labels
from ...models.evaluation.outliers import outlier_table
from ...models.fitting import Model
from ...models.risk import Risks
from ...study import Study
from ..tables import flat
from .betas import beta_frames


def model_columns(analysis: Analysis) -> dict[str, pd.Series | None]:
    return {
        f"{name}{'' if model.fit.converged else ' (not converged)'} {heading}": column
        for name, model in analysis.fits().models.items()
        for heading, column in _of_model(model, analysis.study()).items()
    }


def _of_model(model: Model, study: Study) -> dict[str, pd.Series | None]:
    outliers = outlier_table(model.fit)
    return {
        "fitted": model.fitted,
        "residual": model.residuals,
        "predicted": model.predicted,
        "test residual": study.test and study.periods[-1].observed.values - model.predicted,
        "standardised innovation": outliers["residual"],
        "weight": outliers["weight"] if model.fit.method.robust else None,
        "component weight": outliers.get("component_weight"),
        "kind": outliers["kind"],
        **(_risk_columns(model.fit.risks) if model.fit.risks else {}),
    }


def _risk_columns(risks: Risks) -> dict[str, pd.Series]:
    headings = {
        "risk": "relative risk",
        "low": "risk 95% from",
        "high": "risk 95% to",
        "unexplained": "unexplained risk",
    }
    return dict(risks.table()[list(headings)].rename(columns=headings).items())


def comparison_with_convergence(analysis: Analysis) -> pd.DataFrame:
    """Apart from the other tables, it has to say for itself which fits not to trust."""
    table = flat(analysis.comparison())
    return table.assign(Converged=~table["Method"].isin(analysis.fits().unconverged))


def beta_table(analysis: Analysis) -> pd.DataFrame:
    parts = [
        frame.assign(method=name, Time=time_labels(frame.index))
        for name in analysis.fits().models
        for frame in beta_frames(analysis, name)
    ]
    heading = "β(t), log scale" if analysis.fits().form.gives_ratios else "β(t)"
    table = pd.concat(parts, ignore_index=True).rename(columns={"estimate": heading})
    return flat(table[["method", "curve", "Time", "t", heading, "low", "high"]])
