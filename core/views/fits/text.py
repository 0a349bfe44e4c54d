"""The fits and their comparison as text for a terminal."""

from ...analysis import Analysis
from ...analysis.steps import FORM_COMPARISON
from ...base.text import count_noun
from ..comparison.errors import remarks
from ..comparison.forms import forms_sentence
from ..comparison.verdict import margin_grid, verdict
from ..tables import result_tables, table_text
from .finding import finding, finding_basis


def comparison_text(analysis: Analysis) -> str:
    tables = result_tables(analysis)
    if analysis.settings.new_data.curves:
        tables["Predictions"] = analysis.forecast().predictions.rename_axis("Id").reset_index()
    tables["Margins"], caption = margin_grid(analysis)
    ending = [caption, verdict(analysis), *remarks(analysis.comparison(), analysis.fits())]
    if analysis.is_wanted(FORM_COMPARISON):
        ending.append(forms_sentence(analysis.run(FORM_COMPARISON)))
    paragraphs = [
        f"{count_noun(len(analysis.study().ids), 'area')}. W: {analysis.weights().description}.",
        f"{finding(analysis)}\n{finding_basis(analysis)}",
        *(table_text(title, table) for title, table in tables.items()),
        "\n".join(ending),
    ]
    return "\n\n".join(paragraphs)
