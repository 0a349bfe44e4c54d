"""CSV, TSV and other text tables."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from ...base.errors import CurveMapError
from ...base.text import count_noun
from ...settings.data import DecimalMark, TableSettings
from .. import limits
from .encodings import to_utf8
from .grid import CellGrid, text_columns
from .header import SAMPLE_ROWS, Header, Rows, find_header, unique_names

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_USUAL_DECIMAL: dict[str, DecimalMark] = {"comma": "point", "space": "point", "semicolon": "comma"}
_HEAD_BYTES = 8 * limits.MEGABYTE
_BLOCK_BYTES = 16 * limits.MEGABYTE
_MAX_UNEVEN_ROWS = 5_000
_SWALLOWED = r"\n[^\n]*[,;\t|][\d.]+\r?(\n|$)"
_LINE = re.compile(rb"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+")


def read_delimited(content: bytes, name: str, choices: TableSettings) -> CellGrid:
    content, encoding, notices = to_utf8(content, name, choices.encoding)
    if re.match(
        rb"\s*(<[!?]|<(?i:html|head|table|div)\b|<\w+ xmlns|\{\s*\"|\[\s*[\[{])", content[:200]
    ):
        raise CurveMapError(
            f"{name} is a web page, XML or JSON, not a table. Download or save the data as CSV "
            "or Excel."
        )
    matches = islice(_LINE.finditer(content, 0, _HEAD_BYTES), SAMPLE_ROWS)
    lines = [match.group().decode(errors="ignore") for match in matches]
    separator = choices.separator or _separator(lines)
    mark = SEPARATORS[separator]
    try:
        rows, ends = _first_rows(lines, mark)
        header = find_header(rows, name, choices.header_row)
        width = len(header.names)
        start = len("".join(lines[: ends[header.body]]).encode())
        line_count = content.count(b"\n", start) or content.count(b"\r", start)
        limits.check_cells(name, line_count, width)
        # Arrow is fast, but knows neither runs of spaces nor a space before a quotation mark.
        spaced = mark == " " or any(f'{mark} "' in line for line in lines)
        columns, uneven = (None, []) if spaced else _even_rows(content, start, mark, width)
        if columns is None:
            uneven = _split(content[start:].decode(), mark)
        more, remarks = _fitted(uneven, width, name, mark)
    except csv.Error as error:
        raise CurveMapError(
            f"{name} has a quotation mark that is never closed, or a cell too long to be data. "
            "Open it in a spreadsheet and save it again as CSV."
        ) from error
    columns = [
        pa.chunked_array([*(columns[index].chunks if columns else []), extra])
        for index, extra in enumerate(text_columns(more, width))
    ]
    _check_quotes(name, columns, line_count)
    if mark == "\t":
        header, columns = _with_keys_apart(header, columns)
    settled = {"encoding": encoding, "separator": separator, "header_row": header.row}
    return CellGrid(header, columns, _USUAL_DECIMAL.get(separator), settled, notices + remarks)


def _split(text: str, mark: str) -> Rows:
    if mark == " ":
        text = re.sub(r"(?m)^ +| +(?=\r?$)", "", text)
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True))


def _first_rows(lines: list[str], mark: str) -> tuple[Rows, list[int]]:
    """The rows, and for each number of rows how many lines they take."""
    tidy = [line.strip() if mark == " " else line for line in lines]
    reader = csv.reader(tidy, delimiter=mark, skipinitialspace=True)
    rows, ends = [], [0]
    for row in reader:
        rows.append(list(map(str.strip, row)))
        ends.append(reader.line_num)
    return rows, ends


def _separator(lines: list[str]) -> str:
    """The mark that cuts most lines into the same number of cells."""
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0].rstrip("\r\n")) if lines else None
    unquoted = [
        re.sub(r'"[^"]*"', "", line) if '"' in line else line for line in lines if line.strip()
    ]
    agreement = {}
    for separator, mark in SEPARATORS.items():
        if declared and declared[1] == mark:
            return separator
        if mark == " ":
            counts = Counter(len(line.split()) - 1 for line in unquoted)
        else:
            counts = Counter(line.count(mark) for line in unquoted)
        agreement[separator] = max((n for marks, n in counts.items() if marks), default=0)
        if mark != " ":
            # Rows may be uneven; having the mark at all still counts.
            agreement[separator] = max(agreement[separator], (len(unquoted) - counts[0]) * 3 // 4)
    # Commas and spaces also occur within cells, so the rarer marks win when they come close.
    best = max(agreement.values())
    needed = {"tab": 0.7, "semicolon": 0.7, "bar": 0.9, "comma": 0.2, "space": 0}
    if not best:
        return "comma"
    return next(name for name, share in needed.items() if agreement[name] >= share * best)


def _even_rows(
    content: bytes, start: int, mark: str, width: int
) -> tuple[list[pa.ChunkedArray] | None, Rows]:
    """The rows as wide as the header, as columns, and the other rows. None where Arrow fails."""
    uneven: list[str] = []

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        uneven.append(row.text)
        return "skip" if len(uneven) < _MAX_UNEVEN_ROWS else "error"

    names = [str(index) for index in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(pa.py_buffer(content)[start:]),
            arrow_csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            arrow_csv.ParseOptions(
                delimiter=mark, newlines_in_values=True, invalid_row_handler=set_aside
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None, []
    return table.columns, [row for text in uneven for row in _split(text, mark)]


def _fitted(rows: Rows, width: int, name: str, mark: str) -> tuple[Rows, tuple[str, ...]]:
    """Rows of another width than the header: short ones are padded, long ones are a fault."""
    kept, short, notes = [], 0, 0
    for row in rows:
        cells = [cell.strip() for cell in row if cell.strip()]
        if not cells:
            continue
        if any(re.search(_SWALLOWED, cell) for cell in cells):
            raise csv.Error
        is_sentence = len(row[0].split()) > 3 and not re.fullmatch(r"[\d.,+-]+", cells[-1])
        is_prose = is_sentence or re.match(r"[#*©]|\D{3,15}: ", row[0])
        if len(row) != width and (len(row) == 1 or is_prose):
            notes += 1
        elif any(cell.strip() for cell in row[width:]):
            raise CurveMapError(
                f"{name} has a row of {len(row):,} cells under a header of {width:,}: "
                f"{mark.join(row)[:60]}. A separator inside a name or a number shifts the "
                "columns. Put such cells in quotation marks, or correct the header row."
            )
        else:
            short += len(row) < width
            kept.append(row)
    notices = []
    if notes:
        notices.append(f"{name}: passed over {count_noun(notes, 'line')} of notes.")
    if short:
        notices.append(
            f"{name} has {count_noun(short, 'row')} shorter than the header. The last cells there "
            "count as missing."
        )
    return kept, tuple(notices)


def _with_keys_apart(
    header: Header, columns: list[pa.ChunkedArray]
) -> tuple[Header, list[pa.ChunkedArray]]:
    """Statistical offices pack a table's keys into its first column, as in sex,geo\\time."""
    keys, slash, _ = header.names[0].partition("\\")
    names = keys.split(",")
    if not (slash and len(names) > 1):
        return header, columns
    parts = pc.split_pattern(columns[0], ",")
    if pc.any(pc.not_equal(pc.list_value_length(parts), len(names))).as_py():
        return header, columns
    apart = [pc.list_element(parts, index) for index in range(len(names))]
    return replace(header, names=unique_names(names + header.names[1:])), apart + columns[1:]


def _check_quotes(name: str, columns: list[pa.ChunkedArray], line_count: int) -> None:
    """A stray quotation mark swallows the rows after it into one cell."""
    if len(columns[0]) >= line_count:
        return
    for column in columns:
        swallowed = column.filter(pc.match_substring_regex(column, _SWALLOWED))
        if len(swallowed):
            raise CurveMapError(
                f"{name} has a quotation mark that is never closed, at "
                f"{swallowed[0].as_py()[:30].splitlines()[0]}. Remove it, or close it."
            )
