"""The fits and their comparison as plain data: the JSON of `compare`."""

from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..models.cautions import cautions
from ..models.evaluation.validation import AS_FITTED, BASELINE
from ..models.outliers import outlying_ids
from ..models.results import Model
from ..models.uncertainty import Uncertainty, coefficient_table, effect_table
from ..study import Study
from .comparison import MEASURES
from .fit_sentences import beta_caveats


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

    if "bootstrap" in analysis.settings.view.requested:
        notices += analysis.bootstrap().notices
    if analysis.is_wanted("validation"):
        validation = analysis.validation()
        notices += validation.notices
        for key, variant in (("held_out", AS_FITTED), ("held_out_rho_zero", BASELINE)):
            held_out = validation.table(variant, trims)
            for name, model in models.items():
                model[key] = _scores(held_out, name, "test")
    if analysis.is_wanted("component_search"):
        search = analysis.component_search()
        notices += search.notices
        errors = search.errors_by_count(max(trims))
        for name in errors:
            models[name]["held_out_by_components"] = [
                {"components": count, "trim": max(trims), "mse": mse}
                for count, mse in errors[name].dropna().items()
            ]
    if analysis.is_wanted("sensitivity"):
        sensitivity = analysis.sensitivity()
        notices += sensitivity.notices
        by_weights = sensitivity.table(study, trims)
        for name, model in models.items():
            model["by_weights"] = [
                {
                    "weights": label,
                    "rho": outcomes[name].rho,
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
    curves = [
        {
            "t": curve.t.tolist(),
            "beta": beta.tolist(),
            "beta_low": band.low.tolist(),
            "beta_high": band.high.tolist(),
        }
        for curve, beta, band in zip(
            study.train.curves, fit.betas(), uncertainty.bands, strict=True
        )
    ]
    names = [curve.name for curve in study.train.curves]
    rho, *coefficients = coefficient_table(fit, uncertainty).to_dict("records")
    summary = {
        "components": fit.components.count,
        "rho": fit.estimate.rho,
        "rho_se": rho["se"],
        "rho_low": rho["low"],
        "rho_high": rho["high"],
        "sigma": fit.estimate.sigma,
        "converged": fit.converged,
        "intervals": uncertainty.source,
        **curves[0],
        "more_curves": [{"name": n, **c} for n, c in zip(names[1:], curves[1:], strict=True)],
        "coefficients": coefficients,
        "effects": effect_table(fit, model.covariance, names).to_dict("records"),
    }
    if fit.method.robust:
        summary["outliers"] = outlying_ids(fit)
    return summary
