"""The results of `compare` as text for a terminal."""

import pandas as pd

from ..analysis import Analysis
from ..analysis.steps import FORM_COMPARISON
from ..base.text import count_noun
from ..views import tables
from ..views.comparison.errors import findings
from ..views.comparison.forms import forms_sentence
from ..views.fits.finding import finding, finding_basis
from ..views.fits.summary import goes_beyond_the_paper


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.to_string(index=False)}")


def print_comparison(analysis: Analysis) -> None:
    print(f"{count_noun(len(analysis.study().ids), 'area')}. W: {analysis.weights().description}.")
    is_extended = goes_beyond_the_paper(analysis.settings)
    if is_extended:
        print(f"\n{finding(analysis)}\n{finding_basis(analysis)}")
    for title, table in tables.result_tables(analysis).items():
        if is_extended or title != "Effects by period":
            print_table(title, tables.as_text(table))
    if analysis.settings.new_data.curves:
        predictions = analysis.forecast().predictions.rename_axis("Id").reset_index()
        print_table("Predictions", tables.as_text(predictions))
    print("", *findings(analysis.comparison(), analysis.fits()), sep="\n")
    if analysis.is_wanted(FORM_COMPARISON):
        print(forms_sentence(analysis.run(FORM_COMPARISON)))
