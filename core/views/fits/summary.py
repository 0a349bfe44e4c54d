"""The fits and their comparison as plain data: the JSON of `compare`."""

from typing import Any

import pandas as pd

from ...analysis import Analysis
from ...analysis.steps import COMPONENT_SEARCH, FORM_COMPARISON, ON_FITS, SENSITIVITY, VALIDATION
from ...models.evaluation.outliers import outlying_ids
from ...models.evaluation.scores import BASELINE, MEASURES
from ...models.evaluation.sensitivity import Refits
from ...models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ...models.fitting import Model
from ...models.forms.form import LIMIT_ENDINGS
from ...models.uncertainty import Uncertainty
from ...study import Study
from ..comparison.forms import forms_sentence
from ..comparison.verdict import contest, verdict
from ..risk.risks import area_records
from ..study.accounting import accounting_json
from ..tables import coefficient_table, effect_table
from .advice import error_form_offers, fit_notices, logarithm_offers
from .finding import finding
from .periods import period_notices, period_table
from .sentences import beta_caveats

# Every model has these, as null where they have no meaning.
RELEASED_KEYS = ("components", "rho", "rho_se", "rho_low", "rho_high")


def comparison_summary(analysis: Analysis) -> dict[str, Any]:
    study, fits, table = analysis.study(), analysis.fits(), analysis.comparison()
    uncertainties, trims = analysis.uncertainties(), analysis.settings.compare.trims
    notices = [*analysis.notices(), *fit_notices(analysis), *beta_caveats(analysis)]
    models = {
        name: _model(model, uncertainties[name], study) | _window_scores(table, name, study)
        for name, model in fits.models.items()
    }
    summary = {"n_areas": len(study.ids), "notices": notices, "models": models}
    summary["failures"] = fits.failures
    notices += [
        *period_notices(analysis),
        *error_form_offers(analysis),
        *logarithm_offers(analysis),
    ]
    baseline = _window_scores(table, BASELINE, study)
    summary |= {"form": fits.form.name, "finding": finding(analysis), "baseline": baseline}
    summary["verdict"], by_trim = verdict(analysis), contest(analysis).by_trim
    for name, model in models.items():
        model["margins"] = [
            {"trim": trim, **rows.loc[name]} for trim, rows in by_trim.items() if name in rows.index
        ]
        model["period_effects"] = period_table(analysis, name).to_dict("records")
        if risks := (fit := fits.models[name].fit).risks:
            model["areas"] = area_records(risks, analysis.settings.risk.threshold)
            model["explained_share"] = fit.explained_share

    for step in filter(analysis.is_wanted, ON_FITS):
        notices += analysis.run(step).notices
    if analysis.is_wanted(VALIDATION):
        for key, variant in (("held_out", AS_FITTED), ("held_out_rho_zero", WITHOUT_WEIGHTS)):
            held_out = analysis.run(VALIDATION).table(variant, trims)
            for name, model in models.items():
                model[key] = _scores(held_out, name, "test")
    if analysis.is_wanted(COMPONENT_SEARCH):
        errors = analysis.run(COMPONENT_SEARCH).errors_by_count(max(trims))
        for name in errors:
            models[name]["held_out_by_components"] = [
                {"components": count, "trim": max(trims), "mse": mse}
                for count, mse in errors[name].dropna().items()
            ]
    if analysis.is_wanted(SENSITIVITY):
        for name, model in models.items():
            model["by_weights"] = _refits(analysis, analysis.run(SENSITIVITY), name, "weights")
    if analysis.is_wanted(FORM_COMPARISON):
        forms = analysis.run(FORM_COMPARISON)
        likelihoods = forms.likelihoods().set_axis(["log_likelihood", "aic"], axis=1)
        summary["forms"] = {
            "likelihoods": likelihoods.reset_index(names=["form", "method"]).to_dict("records"),
            "score_tests": forms.score_tests.to_dict("index"),
            "finding": forms_sentence(forms),
        }
        for name, model in models.items():
            model["by_form"] = _refits(analysis, forms, name, "form")
    if analysis.settings.new_data.curves:
        forecast = analysis.forecast()
        notices += forecast.notices
        for name, model in models.items():
            for key, ending in zip(("", "_low", "_high"), LIMIT_ENDINGS, strict=True):
                if name + ending in forecast.predictions:
                    model[f"predictions{key}"] = forecast.predictions[name + ending].to_dict()
    return summary | accounting_json(study)


def _refits(analysis: Analysis, refits: Refits, method: str, key: str) -> list[dict[str, Any]]:
    study = analysis.study()
    table = refits.table(study, analysis.settings.compare.trims)
    return [
        {
            key: label,
            analysis.fits().form.spatial.key: outcomes[method].spatial,
            "converged": outcomes[method].converged,
            **_window_scores(table.xs(label), method, study),
        }
        for label, outcomes in refits.outcomes.items()
        if method in outcomes
    ]


def _window_scores(table: pd.DataFrame, method: str, study: Study) -> dict[str, Any]:
    tested = study.test and _scores(table, method, "test")
    return {"train": _scores(table, method, "train"), "test": tested}


def _scores(table: pd.DataFrame | None, method: str, window: str) -> list[dict[str, float]] | None:
    if table is None or method not in table.index.unique("method"):
        return None
    keys = {column: key for key, column in MEASURES[window].items()}
    rows = table.xs(method, level="method").filter(keys).rename(columns=keys)
    return rows.reset_index().to_dict("records")


def _model(model: Model, uncertainty: Uncertainty, study: Study) -> dict[str, Any]:
    fit = model.fit
    first, *more = curves = [{"t": one.t.tolist()} for one in study.train.curves]
    for key, side in zip(("beta", "neighbours_beta"), uncertainty.sides, strict=False):
        for record, beta in zip(curves, side.betas, strict=True):
            record |= {
                key: beta.value.tolist(),
                f"{key}_low": beta.low.tolist(),
                f"{key}_high": beta.high.tolist(),
            }
    names, interval = [one.name for one in study.train.curves], fit.spatial_interval(uncertainty)
    summary = {
        **dict.fromkeys(RELEASED_KEYS),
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
