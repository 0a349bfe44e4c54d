"""Parquet, Stata and SAS files, whose columns have names and types of their own."""

import io
import warnings

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...base.errors import CurveMapError
from .. import limits
from ..values.ids import ROW_LABELS
from .grid import CellGrid
from .header import Header, unique_names
from .stata import read_stata

_SAS_DATA = b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"


def typed_format(content: bytes) -> str | None:
    if content.startswith(b"PAR1"):
        return "Parquet"
    is_old_stata = content[1:4] in (b"\x01\x01\x00", b"\x02\x01\x00") and 102 <= content[0] <= 115
    if content.startswith(b"<stata_dta>") or is_old_stata:
        return "Stata"
    if content[12:20] == _SAS_DATA:
        return "SAS"
    return "SAS transport" if content.startswith(b"HEADER RECORD*******LIB") else None


def read_typed(content: bytes, name: str, kind: str) -> CellGrid:
    try:
        table = read_parquet(content, name) if kind == "Parquet" else _statistical(content, kind)
    except (CurveMapError, MemoryError):
        raise
    except Exception as error:  # These readers fail on a damaged file in many ways.
        raise CurveMapError(
            f"{name} looks like a {kind} file, but cannot be read. Export it again, or as CSV."
        ) from error
    limits.check_cells(name, table.num_rows, table.num_columns)
    return typed_grid(table)


def typed_grid(table: pa.Table) -> CellGrid:
    texts = [_as_text(column) for column in table.columns]
    names = [name for name, text in zip(table.column_names, texts, strict=True) if text is not None]
    columns = [text for text in texts if text is not None]
    return CellGrid(Header(unique_names(names), 1, 1), columns)


def read_parquet(content: bytes, name: str) -> pa.Table:
    from pyarrow import parquet

    # Arrow knows pandas' type for periods only once pandas has made one in this process.
    period_type = type(pa.array(pd.PeriodIndex([], freq="D")).type)
    file = parquet.ParquetFile(pa.BufferReader(content))
    about = file.metadata
    limits.check_cells(name, about.num_rows, about.num_columns)
    groups = (about.row_group(index) for index in range(about.num_row_groups))
    limits.check_unpacked(name, sum(group.total_byte_size for group in groups))
    table = file.read()
    # pandas keeps an index of evenly spaced numbers in the metadata alone.
    for index in (table.schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, dict) and (index["name"] or index["start"] or index["step"] != 1):
            labels = range(index["start"], index["stop"], index["step"])
            title = str(index["name"] or ROW_LABELS)
            if len(labels) == len(table) and title not in table.column_names:
                table = table.add_column(0, title, pa.array(labels, pa.int64()))
    for place, field in enumerate(table.schema):
        if isinstance(field.type, period_type):
            table = table.set_column(place, field.name, _periods(table.column(place)))
    return table


def _periods(column: pa.ChunkedArray) -> pa.Array:
    """Periods are stored as counts since 1970. They become 2021-01, 2021Q1 or a first day."""
    periods = pd.PeriodIndex(column.to_pandas())
    is_named = periods.freqstr in ("M", "Q-DEC", "Y-DEC")
    return pa.array((periods if is_named else periods.start_time).astype("str"))


def _statistical(content: bytes, kind: str) -> pa.Table:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Remarks on encodings and speed, meant for programmers.
        frame = read_stata(content) if kind == "Stata" else _sas(content, kind)
    return pa.Table.from_pandas(frame, preserve_index=False)


def _sas(content: bytes, kind: str) -> pd.DataFrame:
    def decoded(cell: object) -> object:
        if not isinstance(cell, bytes):
            return cell
        try:
            return cell.decode()
        except UnicodeDecodeError:
            return cell.decode("cp1252", errors="replace")

    is_transport = kind == "SAS transport"
    file_format = "xport" if is_transport else "sas7bdat"
    with pd.read_sas(io.BytesIO(content), format=file_format, iterator=True) as reader:
        frame = reader.read()
        fields = reader.fields if is_transport else []
    for column in frame.select_dtypes(object, exclude="str"):
        frame[column] = frame[column].map(decoded)
    for column, field in zip(frame.columns, fields, strict=False):
        if field["ntype"] == "numeric":
            # pandas reads a transport file's zero as the smallest number of its format.
            frame[column] = frame[column].mask(frame[column].abs() < 1e-78, 0.0)
            if field["nform"].upper().startswith((b"DATETIME", b"E8601DT")):
                frame[column] = pd.to_datetime(frame[column], unit="s", origin="1960-01-01")
            elif field["nform"].upper().startswith((b"DATE", b"YYMM", b"MMDD", b"DDMM", b"E8601")):
                frame[column] = pd.to_datetime(frame[column], unit="D", origin="1960-01-01")
    return frame


def _as_text(column: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """None for what has no text, such as shapes and lists."""
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_timestamp(column.type) and column.type.tz:
        # Through pandas, since on Windows Arrow may have no table of time zones.
        column = pa.chunked_array([pa.array(column.to_pandas().dt.tz_localize(None))])
    try:
        text = column.cast(pa.large_string())
    except MemoryError:
        raise
    except pa.ArrowException:
        return None
    if pa.types.is_floating(column.type):
        # Long ids stay in digits, and an exponent keeps 1.234 from being taken for thousands.
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 1e18))
        digits = pc.if_else(whole, column, 0).cast(pa.int64(), safe=False).cast(pa.large_string())
        text = pc.if_else(pc.is_nan(column), "", pc.if_else(whole, digits, text))
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        text = pc.replace_substring_regex(text, r"^(-?[1-9]\d{0,2}\.\d{2})(\d)$", r"\1\2e0")
    return text.fill_null("")
