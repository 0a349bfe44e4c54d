"""Results as flat, titled tables, for pages, terminals, workbooks and reports alike."""

import re
from collections.abc import Iterable, Mapping
from html import escape

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import COMPONENT_SEARCH, FORM_COMPARISON, SENSITIVITY, VALIDATION
from ..base.text import format_number, percent
from ..models.evaluation.scores import MEASURES, with_baseline
from ..models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ..models.fitting import FORMS, Model
from ..models.forms.form import COMPONENTS, Fit
from ..models.uncertainty import Uncertainty
from .comparison.errors import cell_text
from .comparison.forms import forms_table, score_test_table
from .fits.periods import period_table
from .risk.risks import as_ratios

HEADINGS = {
    "method": "Method",
    "trim": "Trimmed",
    "curve": "Curve",
    "amount": "Higher by",
    "period": "Period",
    "term": "Term",
    "effect": "Effect",
    "estimate": "Estimate",
    "se": "Standard error",
    "low": "95% from",
    "high": "95% to",
    "converged": "Converged",
}
SCORE_COLUMNS = [name for window in MEASURES.values() for name in window.values()]
SPATIAL = {form.spatial.symbol: form.spatial for form in FORMS.values()}
# A number as it is written out: perhaps a percentage, and perhaps with its interval.
WRITTEN_NUMBER = re.compile(r"–|[-+−]?\d[\d,.]*(e[-+−]\d+)?%?( \(.* to .*\))?")
LABELS = ("Id", "Name", "Period", "Term")


def flat(table: pd.DataFrame) -> pd.DataFrame:
    named = [name for name in table.index.names if name]
    return table.reset_index(named).reset_index(drop=True).rename(columns=HEADINGS)


def estimates(analysis: Analysis) -> pd.DataFrame:
    uncertainties, rows = analysis.uncertainties(), []
    for name, model in analysis.fits().models.items():
        fit = model.fit
        first, *others = ((one.symbol, value) for one, value in fit.parameters.items())
        interval = fit.spatial_interval(uncertainties[name])
        rows.append(dict([("method", name), first, *interval.items(), *others]))
    table = pd.DataFrame(rows).assign(
        converged=[m.fit.converged for m in analysis.fits().models.values()]
    )
    return flat(table.astype(dict.fromkeys(table.filter([COMPONENTS.symbol]), "Int64")))


def coefficient_table(fit: Fit, uncertainty: Uncertainty) -> pd.DataFrame:
    return uncertainty.coefficients.table(fit.coefficient_names).reset_index(names="term")


def for_people(analysis: Analysis, parts: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Each method's estimates in one flat table, as rate ratios where the form gives those."""
    table = pd.concat(parts, names=["method"])
    if analysis.fits().form.gives_ratios:
        table = as_ratios(table).drop(columns="effect", errors="ignore")
    return flat(table)


def coefficients(analysis: Analysis) -> pd.DataFrame:
    uncertainties, models = analysis.uncertainties(), analysis.fits().models
    parts = {n: coefficient_table(m.fit, uncertainties[n]) for n, m in models.items()}
    return for_people(analysis, parts)


def effect_table(model: Model) -> pd.DataFrame:
    """Effects of one unit more of each curve throughout the window, and of each covariate."""
    fit, uncertainty = model.fit, model.uncertainty
    names = [f"{one.name}, one more throughout" for one in fit.data.curves] + [
        term.name for term in fit.data.terms
    ]
    parts = [fit.effects([side.integrals for side in uncertainty.sides], uncertainty)]
    parts.append(fit.effects([side.covariates for side in uncertainty.sides], uncertainty))
    tables = [
        pd.concat({k: one.table() for k, one in part.items()}).sort_index(
            level=1, sort_remaining=False
        )
        for part in parts
    ]
    table = pd.concat(tables).droplevel(1).reset_index(names="effect")
    return table.set_axis(pd.Index(names, name="term").repeat(len(parts[0]))).reset_index()


def effects(analysis: Analysis) -> pd.DataFrame:
    parts = analysis.fits().each(effect_table, analysis.progress, "Computing the effects under")
    return for_people(analysis, parts)


def held_out(analysis: Analysis) -> pd.DataFrame | None:
    """Cross-validated errors, beside the MSPE of the same method without weights."""
    validation, trims = analysis.run(VALIDATION), analysis.settings.compare.trims
    table, plain = (validation.table(variant, trims) for variant in (AS_FITTED, WITHOUT_WEIGHTS))
    if table is not None and plain is not None:
        table[f"MSPE with {analysis.fits().form.without_weights}"] = plain["MSPE"]
    return None if table is None else with_baseline(table, validation.baseline)


def result_tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The tables of the fits, and of each further step that was asked for."""
    trims = analysis.settings.compare.trims
    tables = {
        "Estimates": estimates(analysis),
        "Comparison": flat(analysis.comparison()),
        "Coefficients": coefficients(analysis),
        "Effects": effects(analysis),
        "Effects by period": for_people(
            analysis, {name: period_table(analysis, name) for name in analysis.fits().models}
        ),
    }
    if analysis.is_wanted(VALIDATION) and (table := held_out(analysis)) is not None:
        tables["Cross-validation"] = flat(table)
    if analysis.is_wanted(COMPONENT_SEARCH):
        errors = analysis.run(COMPONENT_SEARCH).errors_by_count(max(trims))
        table = flat(errors.rename_axis(COMPONENTS.symbol)).assign(Trimmed=max(trims))
        tables[f"Cross-validated MSPE by {COMPONENTS.symbol}"] = table
    spatial = {"spatial": analysis.fits().form.spatial.symbol}
    if analysis.is_wanted(SENSITIVITY):
        table = flat(analysis.run(SENSITIVITY).table(analysis.study(), trims))
        tables["Methods by weights"] = table.rename(columns={"refit": "Weights", **spatial})
    if analysis.is_wanted(FORM_COMPARISON):
        tables["Methods by form"] = flat(forms_table(analysis)).rename(
            columns={"refit": "Form", **spatial}
        )
        tables["Score tests"] = score_test_table(analysis.run(FORM_COMPARISON))
    return tables


def number_columns(table: pd.DataFrame) -> list[str]:
    """The columns to align to the right: numbers, whether or not they are written out already."""
    return [
        name
        for name, column in table.items()
        if column.dtype.kind in "iuf"
        or (name not in LABELS and all(WRITTEN_NUMBER.fullmatch(str(cell)) for cell in column))
    ]


def table_html(table: pd.DataFrame, caption: str = "") -> str:
    """A flat table written out for reading. Numbers and their headings are aligned to the right."""
    numbers = number_columns(table)
    looks = [' class="number"' if name in numbers else "" for name in table.columns]

    def row(tag: str, texts: Iterable[str]) -> str:
        pairs = zip(looks, texts, strict=True)
        return f"<tr>{''.join(f'<{tag}{look}>{escape(text)}</{tag}>' for look, text in pairs)}</tr>"

    head, body = row("th", table.columns), (row("td", one) for one in as_text(table).to_numpy())
    top = f"{caption and f'<caption>{escape(caption)}</caption>'}<thead>{head}</thead>"
    return f'<table class="listing">{top}<tbody>{"".join(body)}</tbody></table>'


def table_text(title: str, table: pd.DataFrame) -> str:
    return f"{title}\n{as_text(table).to_string(index=False)}"


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A flat table with every value written out for reading."""

    def written(column: str, value: object) -> str:
        if isinstance(value, bool):
            return "Yes" if value else "No"
        if not isinstance(value, float):
            return "–" if pd.isna(value) else f"{value:,}" if isinstance(value, int) else str(value)
        if column == "Trimmed":
            return percent(value)
        if column in SPATIAL:
            return SPATIAL[column].text(value)
        return cell_text(column, value) if column in SCORE_COLUMNS else format_number(value)

    return pd.DataFrame(
        {
            name: [written(name, value) for value in column.tolist()]
            for name, column in table.items()
        }
    )
