"""Tables as CSV files that are safe to open in a spreadsheet."""

import re

import pandas as pd

# A spreadsheet runs text that starts with one of these, but a signed number is only a number.
FORMULA = re.compile(r"[\t\r]|\s*[=@]|\s*[+-](?!\d+(\.\d+)?$)")


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The table in full precision, with its index where that has a name.

    Text that would run as a formula gets an apostrophe in front. The byte-order mark makes
    Excel read the file as UTF-8.
    """
    if any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    escaped = table.astype(object).map(_escaped).rename(columns=_escaped)
    return escaped.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def _escaped(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA.match(cell) else cell
