"""The links listed in a GAL, GWT, INLA, matrix or edge-list file, not yet matched to areas."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers
from ..base.errors import ChoiceNeeded, CurveMapError
from ..reading import limits
from ..reading.tables import archives, workbooks
from ..reading.tables.encodings import to_utf8
from ..reading.tables.table import read_table
from ..reading.tables.typed_files import typed_format
from ..reading.values.ids import ROW_LABELS, id_key
from ..reading.values.numbers import parse_numbers
from ..settings import Source
from ..settings.data import TableSettings
from ..settings.weights import FileValues
from .links import check_links

Known = Callable[[Sequence[str]], float]
"""Gives the share of some ids that name an area."""

FORMS = (
    "Load a GAL, GWT or INLA graph file, a square matrix with ids in its first row and column, "
    "or a table with two columns of ids and perhaps one of weights."
)
# A count of areas, alone or as GeoDa writes it: 0, the count, a file and its id column.
HEADER = re.compile(r'\s*(?:(\d+)|0\s+(\d+)\s+(?:"[^"]*"|\S.*?)\s+("[^"]*"|\S+))\s*')
TARGET = r"(to|j)([\W_]|id|$)|neighbo|target|dest"
LIBPYSAL_TITLES = ["focal", "neighbor"]


@dataclass(frozen=True, eq=False)
class Listing:
    ids: list[str]
    """Every id in the file. `rows` and `columns` are positions in it."""
    rows: Integers
    columns: Integers
    values: Floats
    meaning: FileValues | None
    """What the values are, where the file shows it."""
    id_column: str | None = None
    is_edge_list: bool = False
    area_count: int | None = None
    """As the header states it. A list of links has no line for an island."""
    notices: tuple[str, ...] = ()


def read_listing(source: Source, known: Known) -> Listing:
    name = source.name
    limits.check_upload(name, len(source.content))
    content = archives.gunzip(name, source.content)
    if not content.strip():
        raise CurveMapError(f"{name} is empty. {FORMS}")
    typed = typed_format(content) is not None
    if not (typed or archives.is_zip(content) or workbooks.is_workbook(name, content)):
        utf8 = to_utf8(content, name, None)[0].lstrip()
        start = utf8[:5000].decode(errors="replace").lstrip()
        first, second, *_ = [*re.split(r"[\r\n]+", start), ""]
        header = HEADER.fullmatch(first)
        fields = len(second.split())
        _check_size(_links_in(utf8, header, fields))
        text = utf8.decode(errors="replace").lstrip()
        may_be_inla = header and header[1] and fields != 2 and re.fullmatch(r"[\d\s]+", text)
        if may_be_inla and (graph := _read_inla(name, text.split(), fields)):
            return graph
        if header and fields in (2, 3) and not (header[3] and header[3].isdigit()):
            read = _read_gal if fields == 2 else _read_gwt
            id_column = header[3].strip('"') if header[3] else None
            return read(name, text[len(first) :].split(), int(header[1] or header[2]), id_column)
    try:
        table = read_table(source, choices=TableSettings(header_row=None if typed else 0))
    except ChoiceNeeded as error:
        raise CurveMapError(f"{name} holds several tables, or an unclear one. {FORMS}") from error
    _check_size(len(table.frame) - 1)
    cells = table.frame.to_numpy(object)
    return _read_cells(name, np.vstack([table.columns, cells]) if typed else cells, known)


def _links_in(text: bytes, header: re.Match[str] | None, fields: int) -> int:
    """The links of a text file, counted without splitting it, which takes twenty times its size."""
    if header is None or (header[3] or "").isdigit():
        return _count_pieces(text, b"\r\n") - 1
    words = _count_pieces(text, b" \t\r\n") - len(header[0].split())
    # A GWT file has three words for each link. GAL and INLA have one, and two for each area.
    return words // 3 if fields == 3 else words - 2 * int(header[1] or header[2])


def _count_pieces(text: bytes, separators: bytes) -> int:
    """How many pieces that are not empty lie between the separators."""
    marks = bytes(byte in separators for byte in range(256))
    step = limits.MEGABYTE
    # Each slice has one byte of the next, for a piece that begins on the boundary.
    slices = (text[at : at + step + 1].translate(marks) for at in range(0, len(text), step))
    return text[:1].translate(marks).count(0) + sum(part.count(b"\1\0") for part in slices)


def _check_size(links: int) -> None:
    check_links(links, "This file", "Load weights with fewer neighbours.")


def _read_inla(name: str, words: list[str], fields: int) -> Listing | None:
    """An INLA graph has a GAL file's numbers, with each area's on one line. None for a GWT file."""
    try:
        return _read_gal(name, words[1:], int(words[0]), None)
    except CurveMapError as error:
        if fields == 3:
            return None
        raise CurveMapError(f"{name} looks like an INLA graph file. {error}") from error


def _read_gal(name: str, words: list[str], count: int, id_column: str | None) -> Listing:
    owners, counts, neighbours, at = [], [], [], 0
    while at < len(words):
        stated = words[at + 1] if at + 1 < len(words) else ""
        if not stated.isdecimal() or at + 2 + int(stated) > len(words):
            raise _broken(name, f"the neighbours near area {words[at]} do not match their count")
        owners.append(words[at])
        counts.append(int(stated))
        neighbours += words[at + 2 : at + 2 + int(stated)]
        at += 2 + int(stated)
    if len(owners) != count or len(set(owners)) != count:
        raise _broken(name, f"it announces {count:,} areas and lists {len(set(owners)):,}")
    ids, codes, columns = _coded(owners, neighbours)
    return Listing(
        ids, np.repeat(codes, counts), columns, np.ones(len(columns)), "links", id_column
    )


def _read_gwt(name: str, words: list[str], count: int, id_column: str | None) -> Listing:
    if len(words) % 3:
        raise _broken(name, "not every line has two ids and a number")
    ids, rows, columns = _coded(words[0::3], words[1::3])
    return Listing(
        ids, rows, columns, _numbers(name, words[2::3]), None, id_column, area_count=count
    )


def _read_cells(name: str, cells: np.ndarray, known: Known) -> Listing:
    filled = cells != ""
    cells = cells[np.argmax(filled.sum(axis=1) > 1) :]
    cells = cells[:, (cells != "").any(axis=0)]
    if min(cells.shape) < 2:
        raise CurveMapError(f"{name} is not a weights file. {FORMS}")
    # R leaves out the corner cell, and the table reader may put such a short row last.
    layouts = ((cells[0, 1:], cells[1:]), (cells[0, :-1], cells[1:]), (cells[-1, :-1], cells[:-1]))
    for across, rows in layouts:
        if (column_ids := _same_ids(across, rows[:, 0])) is not None:
            return _read_matrix(name, rows, column_ids)
    if unlabelled := _read_unlabelled(name, cells, layouts):
        return unlabelled
    if cells.shape[1] > 8:
        raise CurveMapError(f"{name} does not have the same ids across as down. {FORMS}")
    return _read_edges(name, cells, known)


def _read_unlabelled(
    name: str, cells: np.ndarray, layouts: Sequence[tuple[np.ndarray, np.ndarray]]
) -> Listing | None:
    """A square matrix whose headers only count its columns, as R's V1, V2 and so on do."""
    numbers = np.arange(1, len(cells)).astype(str).astype(object)
    no_ids = (cells[0], np.column_stack([numbers, cells[1:]]))
    for across, rows in (*layouts, no_ids):
        counted = [re.sub(r"^(?:[VvXx]|\[,|\.\.\.)(\d+)\]?$", r"\1", label) for label in across]
        runs = ([str(first + n) for n in range(len(rows))] for first in (0, 1))
        if len(rows) >= 3 and counted in runs:
            rows = rows.copy()
            rows[:, 0] = [re.sub(r"^\[(\d+),\]$", r"\1", label) for label in rows[:, 0]]
            notice = (
                f"The columns of {name} are headed {across[0]}, {across[1]} and so on. They are "
                "taken to be in the order of its rows."
            )
            return replace(_read_matrix(name, rows, np.arange(len(rows))), notices=(notice,))
    return None


def _same_ids(across: np.ndarray, down: np.ndarray) -> Integers | None:
    """The row of each column's id, where a matrix has the same ids both ways."""
    if len(across) != len(down) or len(down) < 3:
        return None
    keys = pd.Index([id_key(label) for label in down])
    # R puts an X before a name that starts with a digit.
    for labels in (across, [re.sub(r"^X(?=\d)", "", label) for label in across]):
        others = [id_key(label) for label in labels]
        if keys.is_unique and sorted(others) == sorted(keys):
            return keys.get_indexer(others)
    return None


def _read_matrix(name: str, cells: np.ndarray, column_ids: Integers) -> Listing:
    body = cells[:, 1:]
    size = len(body)
    body[column_ids, np.arange(size)] = "0"
    matrix = _numbers(name, np.where(body == "", "0", body).ravel()).reshape(size, size)
    rows, columns = matrix.nonzero()
    # A table of distances has a number for every pair, or nearly so where points coincide.
    meaning: FileValues | None = None if len(rows) > 0.9 * size * (size - 1) else "weights"
    return Listing(list(cells[:, 0]), rows, column_ids[columns], matrix[rows, columns], meaning)


def _read_edges(name: str, cells: np.ndarray, known: Known) -> Listing:
    if cells[0, 0] == "" and cells.shape[1] > 2:
        cells = cells[:, 1:]  # The row numbers that R and pandas add.
    has_header = not any(re.fullmatch(r"[\d.,eE+-]+", cell) or known([cell]) for cell in cells[0])
    titles = [title.lower() if has_header else "" for title in cells[0]]
    body = cells[int(has_header) :]
    sample = body[:: max(1, len(body) // 500)]
    valued = [at for at, title in enumerate(titles) if re.search(r"weight|dist|^w(ij)?$", title)]
    candidates = [at for at in range(len(titles)) if at not in valued]
    if len(candidates) < 2:
        raise CurveMapError(f"{name} does not have two columns of ids. {FORMS}")
    # Whole-number weights can pass for ids, so the first two columns get the benefit of the doubt.
    unfit = {at: known(list(sample[:, at])) == 0 for at in candidates}
    pair = sorted(candidates, key=unfit.__getitem__)[:2] if len(titles) > 3 else candidates[:2]
    if re.match(TARGET, titles[pair[0]]) and not re.match(TARGET, titles[pair[1]]):
        pair.reverse()
    valued = valued or [at for at in candidates if at not in pair]
    if len(valued) > 1:
        raise CurveMapError(f"{name} is no square matrix, and has too many columns. {FORMS}")
    if (body[:, pair[0]] == "").any():
        raise _broken(name, "a row has no id")
    # An area with no neighbour may be listed beside a blank.
    body = body[body[:, pair[1]] != ""]
    ids, rows, columns = _coded(body[:, pair[0]], body[:, pair[1]])
    # libpysal labels the areas as their data frame did its rows.
    id_column = ROW_LABELS if [titles[at] for at in pair] == LIBPYSAL_TITLES else None
    if not valued:
        return Listing(ids, rows, columns, np.ones(len(rows)), "links", id_column, True)
    title = titles[valued[0]]
    meaning: FileValues | None = "weights" if re.search(r"weight|^w(ij)?$", title) else None
    values = _numbers(name, body[:, valued[0]])
    return Listing(ids, rows, columns, values, meaning, id_column, is_edge_list=True)


def _coded(first: Sequence[str], second: Sequence[str]) -> tuple[list[str], Integers, Integers]:
    _check_size(len(second))
    codes, ids = pd.factorize(np.array([*first, *second], dtype=object))
    return list(ids), codes[: len(first)], codes[len(first) :]


def _numbers(name: str, cells: Sequence[str] | np.ndarray) -> Floats:
    texts = pd.Series(cells, dtype=str)
    # Weights have decimals far more often than thousands marks.
    comma = texts.str.contains(",").any() and not texts.str.contains(r"\.\d*$").any()
    values = parse_numbers(texts, "comma" if comma else "point").values
    wrong = ~(values >= 0)
    if wrong.any():
        raise CurveMapError(
            f"{name} has the value {texts[wrong].iloc[0] or '(blank)'}, and weights and distances "
            "are numbers from zero up. Correct it, with 0 for no link."
        )
    return values


def _broken(name: str, fault: str) -> CurveMapError:
    return CurveMapError(f"{name} is damaged or cut short: {fault}. Export it again.")
