"""The fits and their comparison as plain data: the JSON of `compare`."""

from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import BOOTSTRAP, COMPONENT_SEARCH, SENSITIVITY, VALIDATION
from ..models.evaluation.outliers import outlying_ids
from ..models.evaluation.scores import MEASURES
from ..models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ..models.fitting import Model
from ..models.forms.form import COMPONENTS
from ..models.uncertainty import Uncertainty
from ..study import Study
from .fit_sentences import beta_caveats, cautions
from .tables import coefficient_table, effect_table


def comparison_summary(analysis: Analysis) -> dict[str, Any]:
    study, fits, table = analysis.study(), analysis.fits(), analysis.comparison()
    uncertainties, trims = analysis.uncertainties(), analysis.settings.compare.trims
    notices = [*analysis.notices(), *cautions(fits), *beta_caveats(analysis)]
    models = {
        name: {
            **_model(model, uncertainties[name], study),
            "train": _scores(table, name, "train"),
            "test": study.test and _scores(table, name, "test"),
        }
        for name, model in fits.models.items()
    }
    summary = {"n_areas": len(study.ids), "notices": notices, "models": models}
    summary["failures"] = fits.failures

    if analysis.is_wanted(BOOTSTRAP):
        notices += analysis.run(BOOTSTRAP).notices
    if analysis.is_wanted(VALIDATION):
        validation = analysis.run(VALIDATION)
        notices += validation.notices
        for key, variant in (("held_out", AS_FITTED), ("held_out_rho_zero", WITHOUT_WEIGHTS)):
            held_out = validation.table(variant, trims)
            for name, model in models.items():
                model[key] = _scores(held_out, name, "test")
    if analysis.is_wanted(COMPONENT_SEARCH):
        search = analysis.run(COMPONENT_SEARCH)
        notices += search.notices
        errors = search.errors_by_count(max(trims))
        for name in errors:
            models[name]["held_out_by_components"] = [
                {"components": count, "trim": max(trims), "mse": mse}
                for count, mse in errors[name].dropna().items()
            ]
    if analysis.is_wanted(SENSITIVITY):
        sensitivity = analysis.run(SENSITIVITY)
        notices += sensitivity.notices
        by_weights = sensitivity.table(study, trims)
        for name, model in models.items():
            model["by_weights"] = [
                {
                    "weights": label,
                    fits.form.spatial.key: outcomes[name].spatial,
                    "converged": outcomes[name].converged,
                    "train": _scores(by_weights.xs(label), name, "train"),
                    "test": study.test and _scores(by_weights.xs(label), name, "test"),
                }
                for label, outcomes in sensitivity.outcomes.items()
                if name in outcomes
            ]
    if analysis.settings.new_data.curves:
        forecast = analysis.forecast()
        notices += forecast.notices
        for name, values in forecast.predictions.items():
            models[name]["predictions"] = values.to_dict()
    return summary


def _scores(table: pd.DataFrame | None, method: str, window: str) -> list[dict[str, float]] | None:
    if table is None or method not in table.index.unique("method"):
        return None
    rows = table.xs(method, level="method")
    return [
        {"trim": trim, **{key: float(row[column]) for key, column in MEASURES[window].items()}}
        for trim, row in rows.iterrows()
    ]


def _model(model: Model, uncertainty: Uncertainty, study: Study) -> dict[str, Any]:
    fit = model.fit
    first, *more = (
        {
            "t": one.t.tolist(),
            "beta": beta.value.tolist(),
            "beta_low": beta.low.tolist(),
            "beta_high": beta.high.tolist(),
        }
        for one, beta in zip(study.train.curves, uncertainty.betas, strict=True)
    )
    names, interval = [one.name for one in study.train.curves], fit.spatial_interval(uncertainty)
    summary = {
        COMPONENTS.key: None,
        **{parameter.key: value for parameter, value in fit.parameters.items()},
        **{f"{fit.form.spatial.key}_{key}": value for key, value in interval.items()},
        "converged": fit.converged,
        "intervals": uncertainty.source.key,
        **first,
        "more_curves": [{"name": n, **c} for n, c in zip(names[1:], more, strict=True)],
        "coefficients": coefficient_table(fit, uncertainty).to_dict("records"),
        "effects": effect_table(model).to_dict("records"),
    }
    if fit.method.robust:
        summary["outliers"] = outlying_ids(fit)
    return summary
