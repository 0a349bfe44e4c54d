"""What the reader of each format gives: a header over columns of text."""

from dataclasses import dataclass, field

import pyarrow as pa

from ...settings.data import DecimalMark
from .header import Header


@dataclass(frozen=True, eq=False)
class CellGrid:
    header: Header
    columns: list[pa.ChunkedArray]
    usual_decimal: DecimalMark | None = "point"
    settled: dict[str, object] = field(default_factory=dict)
    """The reader's guesses, under the names of their settings."""
    notices: tuple[str, ...] = ()


def text_columns(rows: list[list[str]], width: int) -> list[pa.Array]:
    """Rows of any length, as columns."""
    padded = [row[:width] + [""] * (width - len(row)) for row in rows]
    columns = zip(*padded, strict=True) if rows else [()] * width
    return [pa.array(column, pa.large_string()) for column in columns]
