"""The results of `compare` as text for a terminal."""

import pandas as pd

from ..analysis import Analysis
from ..base.text import count_noun
from ..views import tables
from ..views.comparison import findings


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.to_string(index=False)}")


def print_comparison(analysis: Analysis) -> None:
    print(f"{count_noun(len(analysis.study().ids), 'area')}. W: {analysis.weights().description}.")
    for title, table in tables.result_tables(analysis).items():
        print_table(title, tables.as_text(table))
    if analysis.settings.new_data.curves:
        predictions = analysis.forecast().predictions.rename_axis("Id").reset_index()
        print_table("Predictions", tables.as_text(predictions))
    print("", *findings(analysis.comparison(), analysis.fits()), sep="\n")
