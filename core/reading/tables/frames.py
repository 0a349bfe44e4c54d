"""Data frames as files in memory, so that they are read, checked and saved as files are."""

import io
from typing import Any

import pandas as pd
import pyarrow as pa

from ...base.errors import CurveMapError
from ...settings import Source
from ..values.ids import ROW_LABELS


def is_unnamed_numbers(index: pd.Index) -> bool:
    return index.name is None and pd.api.types.is_integer_dtype(index)


def holds_row_numbers(index: pd.Index) -> bool:
    """Whether an index is pandas's own numbering, which says nothing of which area a row is."""
    return is_unnamed_numbers(index) and index.sort_values().equals(pd.RangeIndex(len(index)))


def frame_source(frame: Any, role: str) -> tuple[Source, str | None]:
    """A Parquet file of a pandas object, and the column that its index of ids became, if any."""
    if isinstance(frame, pd.Series):
        if holds_row_numbers(frame.index):
            raise CurveMapError(
                f"The rows of `{role}` are only numbered, and CurveMap never matches areas by "
                "position. Index it by area id, with set_index."
            )
        frame = frame.to_frame(role if frame.name is None else frame.name)
    if not isinstance(frame, pd.DataFrame):
        raise CurveMapError(
            f"`{role}` is of the type {type(frame).__name__}, which has no area ids. "
            "Give a pandas object indexed by area id, or the path of a file."
        )
    frame, id_column, stream = frame.rename(columns=_header), None, io.BytesIO()
    if holds_row_numbers(frame.index) and (role != "areas" or frame.index.is_monotonic_increasing):
        frame = frame.reset_index(drop=True)
    elif is_unnamed_numbers(frame.index):
        frame = frame.rename_axis(ROW_LABELS).reset_index()
    else:
        names = [
            _header(name or f"id{level or ''}") for level, name in enumerate(frame.index.names)
        ]
        # A column of the same name may hold other values, so the index gives way.
        names = [f"{name}_index" if name in frame else name for name in names]
        frame = frame.copy().rename_axis(names).reset_index()
        id_column = names[0] if len(names) == 1 else None
    try:
        frame.to_parquet(stream, index=False)
    except MemoryError:
        raise
    except (ValueError, TypeError, pa.ArrowException) as error:
        raise CurveMapError(
            f"`{role}` cannot be read as a table: {str(error)[:200]}. Give each column a name of "
            "its own, and values of one kind."
        ) from error
    return Source(name=f"{role}.parquet", content=stream.getvalue()), id_column


def _header(label: object) -> str:
    if isinstance(label, pd.Period):
        label = label.start_time
    return str(label).removesuffix(" 00:00:00")
