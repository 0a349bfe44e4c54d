"""Finding a table's header among title rows, group names and units."""

import re
from collections import Counter
from dataclasses import dataclass, field
from statistics import median_high

from ...base.errors import CurveMapError
from ..times.label_parts import read_time_label
from ..values.numbers import is_missing_mark, looks_like_number

SAMPLE_ROWS = 100
_SAMPLE_COLUMNS = 60
_UNIT = re.compile(r"[(\[].*[)\]]|#.*|%|-|units?|n", re.IGNORECASE)
_MEASURE = re.compile(r"(?!(19|20)\d\d)-?(\d+[.,]\d+|\d{3,})")

Rows = list[list[str]]


@dataclass(frozen=True)
class Header:
    names: list[str]
    row: int
    """Counted from 1; 0 where there is none."""
    body: int
    """How many rows stand above the data."""
    aliases: dict[str, str] = field(default_factory=dict)
    """In a header of several rows, the column that each other row's label stands over."""


def find_header(rows: Rows, name: str, chosen: int | None = None) -> Header:
    """The header among a table's first rows, whose cells are trimmed text."""
    if not any(any(row) for row in rows):
        raise CurveMapError(f"{name} is empty. Export or download it again.")
    if chosen is not None and chosen > len(rows):
        raise CurveMapError(f"{name} has no header in row {chosen}. Choose an earlier row.")
    narrow = [row[:_SAMPLE_COLUMNS] for row in rows]
    numeric = _numeric_columns(narrow)
    row = _header_row(narrow, numeric, rows) if chosen is None else chosen
    if row == 0:
        width = Counter(len(cells) for cells in rows if any(cells)).most_common(1)[0][0]
        return Header(unique_names([""] * width), 0, 0)
    body = row
    while body < min(row + 2, len(rows) - 1) and _is_labels(narrow[body], numeric):
        body += 1
    names = _with_groups(rows[row - 1], rows[row - 2] if row > 1 else [])
    below = [cells for cells in rows[body : body + 20] if any(cells)]
    if below and {len(cells) for cells in below} == {len(names) + 1} and below[0][-1]:
        names = ["", *names]  # R writes no header over its row names.
    names = unique_names(names)
    return Header(names, row, body, _aliases(names, rows[max(0, row - 3) : body]))


def _aliases(names: list[str], rows: Rows) -> dict[str, str]:
    """Only labels that stand over one column; a group's label is followed by blanks."""
    labels = [
        (label, name)
        for cells in rows
        if len(rows) > 1 and len(cells) == len(names) and len(_filled(cells)) > 1
        for label, name, following in zip(cells, names, [*cells[1:], "end"], strict=True)
        if label and following
    ]
    counts = Counter(label for label, _ in set(labels))
    return {label: name for label, name in labels if counts[label] == 1 and label != name}


def _filled(row: list[str]) -> list[str]:
    return [cell for cell in row if cell]


def _numeric_columns(rows: Rows) -> list[int]:
    full = [row for row in rows if len(_filled(row)) > 1]
    body = full[len(full) // 3 :][:30]
    numeric = []
    for column in range(max(map(len, body), default=0)):
        cells = [row[column] for row in body if column < len(row) and row[column]]
        numbers = sum(map(looks_like_number, cells))
        words = sum(not (looks_like_number(cell) or is_missing_mark(cell)) for cell in cells)
        if numbers and numbers >= words:
            numeric.append(column)
    return numeric


def _is_labels(row: list[str], numeric: list[int]) -> bool:
    """True where a row has words, and no numbers, over the columns of numbers."""
    cells = _filled([row[column] for column in numeric if column < len(row)])
    if any(map(looks_like_number, cells)):
        return False
    words = [cell for cell in cells if not is_missing_mark(cell) or cell in ("x", "X")]
    # One odd cell, such as "about 5", does not make a row of labels.
    return bool(words) and not (len(words) == 1 and re.search(r"\s\d|^\d|^[xX]$", words[0]))


def _header_row(rows: Rows, numeric: list[int], whole: Rows) -> int:
    """`rows` have only the first columns of the `whole` rows."""
    sizes = [len(_filled(row)) for row in rows]
    typical = median_high([size for size in sizes if size > 1] or [1])

    def is_full(index: int) -> bool:
        distinct = len(set(_filled(rows[index])))
        enough = sizes[index] >= max(min(2, typical), 0.6 * typical)
        # R and pandas leave the names of rows without a header.
        groups = len(set(_filled(rows[index - 1]))) if index else 0
        enough |= typical == 2 and not groups and [*map(bool, rows[index])] == [False, True]
        # A few names may repeat under each of many groups, as cases and rate under each year.
        are_grouped = distinct > 2 and groups > 1 and _is_labels(rows[index], numeric)
        is_varied = 4 * distinct * (groups if are_grouped else 1) >= sizes[index]
        return enough and is_varied and not rows[index][0].startswith("# ")

    full = [index for index in range(len(rows)) if is_full(index)]
    if not full:
        return next(index for index, size in enumerate(sizes) if size) + 1
    first = full[0]
    # Details of an export can be as wide as a narrow table; an empty row sets them apart.
    for index in full[1:30]:
        if not sizes[index - 1] and index + 1 in full and _is_labels(rows[index], numeric):
            if typical <= 4 and 2 * full.index(index) < len(full) + 6:
                first = index
            break
    block = [first]
    while block[-1] + 2 < len(rows) and _is_labels(rows[block[-1] + 1], numeric):
        block.append(block[-1] + 1)

    def merit(index: int) -> tuple[int, bool, int]:
        names = {cell for cell in _filled(rows[index]) if not _UNIT.fullmatch(cell)}
        return len(names), not rows[index][0].endswith(":"), index

    best = max(block, key=merit)
    cells = rows[best]
    is_data = all(looks_like_number(cell) or read_time_label(cell) for cell in cells)
    if len(cells) < 5 and numeric and max(numeric) < len(cells):
        # So few columns are no series, and a header there would be a word, a year or a count.
        is_data |= all(_MEASURE.fullmatch(cells[column]) for column in numeric)
    # R writes no header over its row names, so its header is one cell short, even of numbers.
    is_data &= {len(row) for row in whole[1:20] if any(row)} != {len(whole[0]) + 1}
    return 0 if is_data and best == 0 else best + 1


def _with_groups(names: list[str], above: list[str]) -> list[str]:
    """Names that repeat, or are missing, take the name of the group above them."""
    if len(_filled(above)) < 2:
        return names
    counts, group, joined = Counter(names), "", []
    for name, over in zip(names, above + [""] * len(names), strict=False):
        group = over or group
        joined.append(f"{group} {name}".strip() if name and counts[name] > 1 else name or over)
    return joined


def unique_names(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    unique = []
    for position, name in enumerate(names, 1):
        label = base = " ".join(name.split()) or f"Column {position}"
        while label in seen:
            seen[base] += 1
            label = f"{base} ({seen[base]})"
        seen[label] += 1
        unique.append(label)
    return unique
