"""The comparison as a LaTeX table."""

import unicodedata

from ..base.text import percent
from ..sections.contents import Contents
from ..views.comparison.errors import best_cells, cell_text
from ..views.fits.sentences import cautions

SYMBOLS = {
    **{mark: rf"\{mark}" for mark in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": r"\`{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "−": "$-$",
    "±": r"$\pm$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "²": "$^2$",
    "ρ": r"$\rho$",
    "σ": r"$\sigma$",
    "β": r"$\beta$",
    "φ": r"$\phi$",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "œ": r"\oe{}",
    "Œ": r"\OE{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ı": r"\i{}",
}
ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
HEADINGS = {"R²": "$R^2$", "R²p": "$R^2_p$", "Corr²p": "Corr$^2_p$"}


def latex_text(text: str) -> str:
    """Text that any LaTeX engine sets as it is, with no package."""
    return "".join(map(_character, " ".join(unicodedata.normalize("NFC", text).split())))


def _character(character: str) -> str:
    if character in SYMBOLS:
        return SYMBOLS[character]
    if not character.isprintable():
        return ""
    if character.isascii():
        return character
    pieces = unicodedata.normalize("NFD", character)
    letter, accent = pieces[0], pieces[1:]
    if letter.isascii() and letter.isalpha() and accent in ACCENTS:
        return rf"\{ACCENTS[accent]}{{{letter}}}"
    # pdfLaTeX stops at a character that it has no font for; XeLaTeX and LuaLaTeX do not.
    return rf"\ifdefined\Umathcode {character}\else ?\fi{{}}"


def comparison_latex(contents: Contents) -> str:
    table, fits = contents.analysis.comparison(), contents.analysis.fits()
    doubtful = fits.unconverged
    best = best_cells(table, doubtful)
    headings = [HEADINGS.get(name) or latex_text(name) for name in table.columns]
    rows = [["Trimmed", "Method", *headings]]
    for trim, block in table.groupby("trim"):
        for number, (place, scores) in enumerate(block.iterrows()):
            share = "" if number else rf"\midrule {latex_text(percent(trim))}"
            method = place[1] + (" (not converged)" if place[1] in doubtful else "")
            cells = (_cell(name, value, best.loc[place, name]) for name, value in scores.items())
            rows.append([share, method, *cells])
    notes = " ".join([*cautions(fits), contents.settings.data.credit]).strip()
    lines = [
        r"% Needs \usepackage{booktabs}.",
        r"\begin{table}[htbp]",
        r"\centering\small\setlength{\tabcolsep}{5pt}",
        rf"\caption{{{_caption(contents)}}}",
        r"\label{tab:comparison}\smallskip",
        rf"\begin{{tabular}}{{ll{'r' * len(headings)}}}",
        r"\toprule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip{{\footnotesize\raggedright {latex_text(notes)}\par}}" if notes else "%",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _cell(measure: str, value: float, is_best: bool) -> str:
    text = latex_text(cell_text(measure, value))
    return rf"\textbf{{\boldmath {text}}}" if is_best else text


def _caption(contents: Contents) -> str:
    study, simulated = contents.analysis.study(), contents.settings.data.simulated
    tested = f"; test window {study.test.label}" if study.test else ""
    return latex_text(
        f"{contents.title}{' (simulated data)' if simulated else ''}: errors of the models for "
        f"{study.train.outcome.name} in {len(study.ids):,} areas. Training window "
        f"{study.train.label}{tested}. Weights: {contents.analysis.weights().description}. "
        "R² is 1 − MSE / variance, and Corr² the squared correlation of observed and modelled "
        "values. Trimming drops each method's own largest errors. The best values are bold."
    )
