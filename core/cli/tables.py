"""The results of `compare` as text for a terminal."""

import pandas as pd

from ..analysis import Analysis
from ..views.fits.text import comparison_text


def print_table(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.to_string(index=False)}")


def print_comparison(analysis: Analysis) -> None:
    print(comparison_text(analysis))
