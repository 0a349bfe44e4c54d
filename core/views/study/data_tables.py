"""Every table of an analysis, flat and in full precision."""

import pandas as pd

from ...analysis.clusters import Clusters
from ...analysis.contents import Contents
from ...analysis.steps import MONTE_CARLO, RISK, VALIDATION
from ...analysis.variables import time_labels
from ...models.evaluation.outliers import outlier_table
from ...models.fitting import Model
from ...models.observed import Observed, observed_in
from ...models.risk import Risks
from ...statistics.corrections import CORRECTION_NAMES
from ...study import Period, Study
from ...weights.summary import weights_summary
from ..fits.betas import beta_frames
from ..fits.diagnosis import forecast_table
from ..risk.risks import as_ratios, risk_columns, risk_table
from ..tables import flat, result_tables


def area_table(contents: Contents) -> pd.DataFrame:
    """A row for each area of the study. Columns are joined by id."""
    analysis = contents.analysis
    study = analysis.study()
    columns = {
        "Name": study.areas.named,
        "Longitude": pd.Series(study.areas.lon, study.ids),
        "Latitude": pd.Series(study.areas.lat, study.ids),
        "Population": study.population,
        "Outcome": _known(study.train),
        "Expected": None if study.train.counts is None else study.train.counts["expected"],
        "Test outcome": study.test and _known(study.test),
        **{f"Covariate {name}": column for name, column in study.covariates.items()},
        "Neighbours": weights_summary(analysis.weights()).neighbours,
    }
    if contents.clusters:
        local = contents.clusters.table().drop(columns="Name")
        columns |= dict(local.rename(columns={"Value": "Value tested for clusters"}).items())
    if contents.has(RISK):
        risks = risk_columns(analysis.run(RISK), contents.settings.risk.threshold)
        columns |= dict(risks.add_prefix("Risk map: ").items())
    for name, model in contents.fits.models.items() if contents.fits else ():
        label = name if model.fit.converged else f"{name} (not converged)"
        columns |= {f"{label} {what}": one for what, one in _of_model(model, study).items()}
    if contents.has(VALIDATION):
        columns["Held-out region"] = analysis.run(VALIDATION).blocks
    present = {name: column for name, column in columns.items() if column is not None}
    return pd.DataFrame(present, study.ids).rename_axis("Id").reset_index()


def _known(period: Period) -> pd.Series:
    """Without the values that stand in for suppressed and unknown counts."""
    return period.outcome[Observed(period.outcome, period.counts).values.index]


def _risk_columns(risks: Risks) -> dict[str, pd.Series]:
    headings = {
        "risk": "relative risk",
        "low": "risk 95% from",
        "high": "risk 95% to",
        "unexplained": "unexplained risk",
    }
    return dict(risks.table()[list(headings)].rename(columns=headings).items())


def _of_model(model: Model, study: Study) -> dict[str, pd.Series | None]:
    outliers = outlier_table(model.fit)
    return {
        "fitted": model.fitted,
        "residual": model.residuals,
        "predicted": model.predicted,
        "test residual": study.test and observed_in(study)[-1].values - model.predicted,
        "standardised innovation": outliers["residual"],
        "weight": outliers["weight"] if model.fit.method.robust else None,
        "component weight": outliers.get("component_weight"),
        "kind": outliers["kind"],
        **(_risk_columns(model.fit.risks) if model.fit.risks else {}),
    }


def comparison_with_convergence(contents: Contents) -> pd.DataFrame:
    """Apart from the other tables, it has to say for itself which fits not to trust."""
    table = flat(contents.analysis.comparison())
    return table.assign(Converged=~table["Method"].isin(contents.analysis.fits().unconverged))


def statistic_table(found: Clusters) -> pd.DataFrame:
    result = found.result
    row = {
        "Variable": found.title,
        "When": found.variable.when,
        f"Global {result.statistic.overall.symbol}": result.overall,
        f"Expected {result.statistic.overall.symbol}": result.expected,
        "p": result.p,
        "Global permutations": result.global_permutations,
        "Local permutations": result.permutations,
        "Correction": CORRECTION_NAMES[result.correction],
        "Level": result.level,
    }
    return pd.DataFrame([row | result.local["cluster"].value_counts(sort=False).to_dict()])


def beta_table(contents: Contents) -> pd.DataFrame:
    parts = [
        frame.assign(method=name, Time=time_labels(frame.index))
        for name in contents.analysis.fits().models
        for frame in beta_frames(contents.analysis, name)
    ]
    heading = "β(t), log scale" if contents.analysis.fits().form.gives_ratios else "β(t)"
    table = pd.concat(parts, ignore_index=True).rename(columns={"estimate": heading})
    return flat(table[["method", "curve", "Time", "t", heading, "low", "high"]])


def left_out_table(contents: Contents) -> pd.DataFrame:
    """What did not match, and the islands that the weights dropped."""
    loaded = contents.analysis.loaded()
    names = loaded.study.areas.named.drop(contents.analysis.study().ids)
    islands = {"file": "Areas", "id": names.index, "name": names.array, "reason": "No neighbours"}
    table = pd.concat([loaded.report.left_out, pd.DataFrame(islands)], ignore_index=True)
    return table.rename(columns=str.capitalize)


def all_tables(contents: Contents) -> dict[str, pd.DataFrame]:
    analysis = contents.analysis
    found = {"Areas": area_table(contents)}
    if contents.fits:
        found |= result_tables(analysis)
        found |= {"Comparison": comparison_with_convergence(contents), "Beta": beta_table(contents)}
    if contents.forecast:
        found["Predictions"] = forecast_table(analysis).reset_index()
    if contents.has(RISK):
        risk = analysis.run(RISK)
        found["Risk map"] = risk_table(risk, contents.settings.risk.threshold).reset_index()
        found["Risk map's rate ratios"] = flat(as_ratios(risk.coefficients))
    if contents.clusters:
        found[contents.clusters.result.statistic.name.capitalize()] = statistic_table(
            contents.clusters
        )
    found["Left out"] = left_out_table(contents)
    found["Reporting faults"] = analysis.loaded().report.faults.rename(columns=str.capitalize)
    if contents.has(MONTE_CARLO):
        found["Monte Carlo (simulated)"] = analysis.run(MONTE_CARLO)
    return {title: table for title, table in found.items() if len(table)}
