"""Results as flat, titled tables, for pages, terminals, workbooks and reports alike."""

import pandas as pd

from ..analysis import Analysis
from ..base.text import format_number
from ..models.cautions import rho_text
from ..models.evaluation.validation import AS_FITTED, BASELINE
from ..models.uncertainty import coefficient_table, effect_table
from .comparison import MEASURES, cell_text, percent

HEADINGS = {
    "method": "Method",
    "trim": "Trimmed",
    "weights": "Weights",
    "term": "Term",
    "effect": "Effect",
    "estimate": "Estimate",
    "se": "Standard error",
    "low": "95% from",
    "high": "95% to",
    "converged": "Converged",
}
SCORE_COLUMNS = [name for window in MEASURES.values() for name in window.values()]


def flat(table: pd.DataFrame) -> pd.DataFrame:
    named = [name for name in table.index.names if name]
    return table.reset_index(named).reset_index(drop=True).rename(columns=HEADINGS)


def estimates(analysis: Analysis) -> pd.DataFrame:
    uncertainties, rows = analysis.uncertainties(), []
    for name, model in analysis.fits().models.items():
        rho = coefficient_table(model.fit, uncertainties[name]).iloc[0]
        rows.append(
            {
                "method": name,
                "ρ": rho["estimate"],
                **rho[["se", "low", "high"]],
                "σ": model.fit.estimate.sigma,
                "K": model.fit.components.count,
                "converged": model.fit.converged,
            }
        )
    return flat(pd.DataFrame(rows))


def coefficients(analysis: Analysis) -> pd.DataFrame:
    uncertainties, models = analysis.uncertainties(), analysis.fits().models
    parts = {n: coefficient_table(m.fit, uncertainties[n]).iloc[1:] for n, m in models.items()}
    return flat(pd.concat(parts, names=["method"]))


def effects(analysis: Analysis) -> pd.DataFrame:
    names = [curves.name for curves in analysis.study().train.curves]
    parts = analysis.fits().each(
        lambda model: effect_table(model.fit, model.covariance, names),
        analysis.progress,
        "Computing the effects under",
    )
    return flat(pd.concat(parts, names=["method"]))


def held_out(analysis: Analysis) -> pd.DataFrame | None:
    """Cross-validated errors, beside the MSPE of the same method with ρ = 0."""
    validation, trims = analysis.validation(), analysis.settings.compare.trims
    table, baseline = (validation.table(variant, trims) for variant in (AS_FITTED, BASELINE))
    if table is not None and baseline is not None:
        table["MSPE with ρ = 0"] = baseline["MSPE"]
    return table


def result_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The tables of the fits, and of each further step that was asked for."""
    trims = analysis.settings.compare.trims
    found = {
        "Estimates": estimates(analysis),
        "Comparison": flat(analysis.comparison()),
        "Coefficients": coefficients(analysis),
        "Effects": effects(analysis),
    }
    if analysis.is_wanted("validation") and (table := held_out(analysis)) is not None:
        found["Cross-validation"] = flat(table)
    if analysis.is_wanted("component_search"):
        errors = analysis.component_search().errors_by_count(max(trims)).rename_axis("K")
        found["Cross-validated MSPE by K"] = flat(errors).assign(Trimmed=max(trims))
    if analysis.is_wanted("sensitivity"):
        found["Methods by weights"] = flat(analysis.sensitivity().table(analysis.study(), trims))
    return found


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A flat table with every value written out for reading."""

    def written(column: str, value: object) -> str:
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if not isinstance(value, float):
            return str(value)
        if column == "Trimmed":
            return percent(value)
        if column == "ρ":
            return rho_text(value)
        return cell_text(column, value) if column in SCORE_COLUMNS else format_number(value)

    return pd.DataFrame(
        {
            name: [written(name, value) for value in column.tolist()]
            for name, column in table.items()
        }
    )
