"""Stata files, with their value labels and their several kinds of missing value."""

import io
import re

import pandas as pd
from pandas.io.stata import StataMissingValue

from ..values.numbers import is_missing_mark
from ..values.words import plain

_NO_VALUE = re.compile(
    r".*(missing|unknown|refus|don.?t know|no (answer|response|data|estimate)|not (stated|known"
    r"|asked|collected|available|applicable|reported|in universe)|invalid|unavailable).*|dk|niu"
)
_LIKE_A_CODE = re.compile(r"-\d+|9+[6-9]|8{2,}|7{2,}")


def read_stata(content: bytes) -> pd.DataFrame:
    """A labelled column is given twice, since either its codes or its labels may be the ids."""
    frame, labels = _read(content, keep_missing=False)
    marked = _read(content, keep_missing=True)[0] if frame.isna().any(axis=None) else frame
    for column in list(frame):
        values, meanings = frame[column], labels.get(column, {})
        reasons = _extended_missing(marked[column], values.isna())
        if meanings and pd.api.types.is_numeric_dtype(values):
            codes = _missing_codes(values, meanings)
            reasons = values.map(codes).combine_first(reasons)
            if meanings.keys() - codes.keys() and not _is_measure(values, meanings):
                frame[f"{column} label"] = (
                    values.map(meanings).fillna(_as_text(values)).astype("str")
                )
        if reasons.notna().any():
            frame[column] = reasons.fillna(_as_text(values)).astype("str")
    return frame


def _read(content: bytes, keep_missing: bool) -> tuple[pd.DataFrame, dict[str, dict[int, str]]]:
    """The table, and the value labels by column."""
    with pd.read_stata(
        io.BytesIO(content), convert_categoricals=False, convert_missing=keep_missing, iterator=True
    ) as reader:
        columns = list(reader.variable_labels())
        # pandas offers no public way to either list. It misses dates aligned left, as %-td is.
        reader._fmtlist = [form.replace("%-", "%") for form in reader._fmtlist]
        frame, sets = reader.read(), reader.value_labels()
        names = dict(zip(columns, reader._lbllist, strict=True))
    return frame, {column: sets[name] for column, name in names.items() if name in sets}


def _extended_missing(cells: pd.Series, is_missing: pd.Series) -> pd.Series:
    """The marks .a to .z, which say that a value is missing for some reason."""
    marks = cells[is_missing].map(lambda c: c.string if isinstance(c, StataMissingValue) else ".")
    return marks[marks != "."].astype(object).reindex(cells.index)


def _is_measure(values: pd.Series, labels: dict[int, str]) -> bool:
    """Categories have a label for each value; a measure has them for a few special ones."""
    return len(set(values.dropna().unique().tolist()) - labels.keys()) > len(labels)


def _missing_codes(values: pd.Series, labels: dict[int, str]) -> dict[int, str]:
    """The labelled numbers that stand for no value, each with the text to show in its place."""
    is_measure = _is_measure(values, labels)

    def is_code(number: int, label: str) -> bool:
        if re.search(r"\d", label):
            return is_measure and is_missing_mark(label)
        is_mark = len(label) > 4 and is_missing_mark(label)
        says_so = is_mark or bool(_NO_VALUE.fullmatch(plain(label)))
        return says_so or (is_measure and bool(_LIKE_A_CODE.fullmatch(str(number))))

    # A range such as <5 is read as it stands. With its code, any other label is a withheld value.
    return {
        number: label if re.search(r"\d", label) else f"{label} (code {number})"
        for number, label in labels.items()
        if is_code(number, label)
    }


def _as_text(values: pd.Series) -> pd.Series:
    """An exponent keeps 1.234 from being taken for thousands."""
    texts = values.astype("str").str.removesuffix(".0")
    return texts.str.replace(r"^(-?[1-9]\d{0,2}\.\d{3})$", r"\1e0", regex=True)
