"""Comparison tables as HTML, laid out as in a paper, with the best values marked."""

from collections.abc import Mapping
from html import escape
from itertools import groupby

import pandas as pd

from ...analysis import Analysis
from ...analysis.steps import FORM_COMPARISON, SENSITIVITY, VALIDATION
from ...base.text import percent
from ...models.evaluation.scores import MEASURES, with_baseline
from ...models.evaluation.sensitivity import Refits
from ...models.evaluation.validation import AS_FITTED, WITHOUT_WEIGHTS
from ...models.methods import METHODS
from .errors import best_cells, cell_text, measure_help

UNCONVERGED = " (not converged)"


def _label(text: str) -> str:
    method = METHODS.get(text.partition(" ")[0])
    dot = f'<span class="dot" style="background:{method.colour}"></span>' if method else ""
    return dot + escape(text)


def _heading(name: str) -> str:
    text, help = escape(name), escape(measure_help(name))
    return f'<th><abbr title="{help}">{text}</abbr></th>' if help else f"<th>{text}</th>"


def _block(title: str, cells: pd.DataFrame, best: pd.DataFrame) -> str:
    """`cells` holds text, under two levels of columns."""
    spans = [(name, len(list(run))) for name, run in groupby(cells.columns.get_level_values(0))]
    groups = "".join(f'<th colspan="{width}" class="group">{_label(n)}</th>' for n, width in spans)
    measures = "".join(_heading(name) for _, name in cells.columns)
    rows = [
        f'<tr><th rowspan="2" class="title">{escape(title)}</th>{groups}</tr>',
        f'<tr class="measures">{measures}</tr>',
    ]
    for name, row in cells.iterrows():
        values = "".join(
            f'<td class="best">{escape(text)}</td>' if top else f"<td>{escape(text)}</td>"
            for text, top in zip(row, best.loc[name], strict=True)
        )
        rows.append(f'<tr><th scope="row">{_label(name)}</th>{values}</tr>')
    return f"<tbody>{''.join(rows)}</tbody>"


def _table(blocks: list[str]) -> str:
    return f'<div class="scores"><table>{"".join(blocks)}</table></div>'


def _by_trim(title: str, table: pd.DataFrame, best: pd.DataFrame) -> str:
    methods = table.index.unique("method")
    cells, marks = {}, {}
    for trim in table.index.unique("trim"):
        values, is_best = (one.xs(trim, level="trim").loc[methods] for one in (table, best))
        for name in table.columns:
            cells[trim_heading(trim), name] = [cell_text(name, value) for value in values[name]]
            marks[trim_heading(trim), name] = is_best[name].tolist()
    return _block(title, pd.DataFrame(cells, methods), pd.DataFrame(marks, methods))


def trim_heading(trim: float) -> str:
    return f"{percent(trim)} trimmed" if trim else "All areas"


def comparison_html(analysis: Analysis) -> str:
    table, doubtful = analysis.comparison(), analysis.fits().unconverged
    labels: Mapping[str, str] = {name: name + UNCONVERGED for name in doubtful}
    best = best_cells(table, doubtful).rename(labels, level="method")
    table = table.rename(labels, level="method")
    titles = {"test": "Test window", "train": "Training window"}
    return _table(
        [
            _by_trim(title, table.filter(MEASURES[window].values()), best)
            for window, title in titles.items()
            if MEASURES[window]["mse"] in table
        ]
    )


def validation_html(analysis: Analysis) -> str:
    validation, trims = analysis.run(VALIDATION), analysis.settings.compare.trims
    spatial, plain = (validation.table(variant, trims) for variant in (AS_FITTED, WITHOUT_WEIGHTS))
    if plain is not None:
        plain = plain.rename(
            f"{{}} with {analysis.fits().form.without_weights}".format, level="method"
        )
    if spatial is None and plain is None:
        return ""
    table = pd.concat([part for part in (spatial, plain) if part is not None])
    table = with_baseline(table, validation.baseline)
    return _table([_by_trim("Held-out regions", table, best_cells(table))])


def single_trim(analysis: Analysis) -> float:
    """The trimming for views that have room for one only."""
    trims, wanted = analysis.settings.compare.trims, analysis.settings.view.trim
    return wanted if wanted is not None and wanted in trims else max(trims)


def _refits_block(analysis: Analysis, refits: Refits, title: str) -> str:
    """A row for each refit: each method's spatial parameter and error."""
    trim, study, spatial = single_trim(analysis), analysis.study(), analysis.fits().form.spatial
    table = refits.table(study, [trim]).droplevel("trim")
    error = "MSE" if study.test is None else "MSPE"
    least = cell_text(error, table.loc[table["converged"], error].min())
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for (label, method), row in table.iterrows():
        cells.setdefault((method, spatial.symbol), {})[label] = spatial.text(row["spatial"])
        text = cell_text(error, row[error]) if row["converged"] else "not converged"
        cells.setdefault((method, error), {})[label] = text
    texts = pd.DataFrame(cells, table.index.unique("refit")).fillna("–")
    best = (texts == least) & (texts.columns.get_level_values(1) == error)
    return _block(f"{title} ({trim_heading(trim).lower()})", texts, best)


def sensitivity_html(analysis: Analysis) -> str:
    return _table([_refits_block(analysis, analysis.run(SENSITIVITY), "Weights")])


def forms_html(analysis: Analysis) -> str:
    """The likelihoods of the fits that have one, then every method's errors."""
    forms = analysis.run(FORM_COMPARISON)
    by_method = forms.likelihoods().groupby("method", sort=False)
    numbers = pd.concat({name: rows.droplevel("method") for name, rows in by_method}, axis=1)
    best = (numbers == numbers.min()) & (numbers.columns.get_level_values(1) == "AIC")
    texts = numbers.map(lambda value: "–" if pd.isna(value) else f"{value:,.1f}".replace("-", "−"))
    return (
        _table([_block("Form", texts, best)])
        + "<br>"
        + _table([_refits_block(analysis, forms, "Form")])
    )
