"""The flags that name the data files, and say how they are read and prepared."""

import argparse
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.text import join_words
from ..reading import limits
from ..reading.tables.table import find_sheet, sheet_names
from ..reading.tables.workbooks import is_workbook
from ..settings.base import Source
from ..settings.data import (
    ColumnSettings,
    DataSettings,
    Filter,
    Match,
    SeriesSettings,
    TableSettings,
    Window,
)
from . import area_flags


def _columns(text: str) -> tuple[str, ...]:
    return tuple(text.split("+"))


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (equals and column.strip()):
        raise argparse.ArgumentTypeError(f"write {text} as COLUMN=VALUE, such as sex=all")
    return column.strip(), value.strip()


def _whole_number(low: int, high: int) -> Any:
    def parse(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
        return int(text)

    return parse


def _words(kind: Any) -> tuple[str, ...]:
    """The words that a setting of this type may hold, whether it is optional or a tuple."""
    parts = get_args(kind)
    return parts if get_origin(kind) is Literal else sum(map(_words, parts), ())


def _one_of(field: str) -> dict[str, Any]:
    fields = SeriesSettings.model_fields | DataSettings.model_fields
    return {"choices": _words(fields[field].annotation)}


# For each field of a series: the end of its flag, its help, and how argparse takes it.
_SWITCH: dict[str, Any] = {"action": "store_true", "default": None}
_SERIES_FLAGS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "value_column": ("value", "the column of values", {"metavar": "COLUMN"}),
    "name": ("name", "the variable's name in the results", {"metavar": "NAME"}),
    "sheet": ("sheet", "the sheet, or the file in a zip", {"metavar": "NAME"}),
    "id_columns": ("id", "the id column, or A+B", {"metavar": "COLUMN", "type": _columns}),
    "area_columns": ("match", "the areas' column for it", {"metavar": "COLUMN", "type": _columns}),
    "time_columns": ("time", "the time column, or A+B", {"metavar": "COLUMN", "type": _columns}),
    "layout": ("layout", "how the table is laid out", _one_of("layout")),
    "header_row": ("header-row", "0 for none", {"metavar": "N", "type": _whole_number(0, 100)}),
    "time_format": ("time-format", "how times are written", _one_of("time_format")),
    "decimal": ("decimal", "the decimal mark", _one_of("decimal")),
    "separator": ("separator", "what stands between cells", _one_of("separator")),
    "encoding": ("encoding", "such as cp1250", {"metavar": "NAME"}),
    "sum_rows": ("sum-rows", "add up the rows of one area and time", _SWITCH),
    "mean_rows": ("mean-rows", "average them, weighted by a population if any", _SWITCH),
    "count_rows": ("count-rows", "count them, as each is one case", _SWITCH),
    "suppressed_below": (
        "suppressed-below",
        "a suppressed count is under N",
        {"metavar": "N", "type": _whole_number(1, 1_000_000)},
    ),
    "new_counts": ("new-counts", "turn running totals into new counts", _SWITCH),
    "rolling": ("rolling", "mean of N points", {"metavar": "N", "type": _whole_number(1, 366)}),
    "per_100k": ("per-100k", "per 100,000 people", _SWITCH),
    "log": ("log", "take log(1 + x)", _SWITCH),
    "every": ("every", "one value for each week or month", _one_of("every")),
    "every_by": ("every-by", "default: sum counts, average the rest", _one_of("every_by")),
}
_ONLY_FOR_CURVES = ("every", "every_by")
# The tables that give one value for each area, and the fields that each has flags for.
_EXTRA_TABLES = ("population", "expected", "covariates")
_FOR_ALL_TABLES = ("time_format", "decimal", "separator", "encoding")
_FOR_EXTRA_TABLES = (
    *("id_columns", "area_columns", "time_columns", "header_row", "sum_rows", "mean_rows"),
    *_FOR_ALL_TABLES,
)
_COMBINING = ("sum_rows", "mean_rows", "count_rows")
_FOR_BOTH_SERIES = (*_FOR_ALL_TABLES, *_COMBINING, "suppressed_below", "per_100k")
_ALTERNATIVES = {
    "mean_rows": " (--{}-where COLUMN=VALUE keeps some rows instead)",
    "id_columns": " or --lookup FILE",
}
_PLAIN_FLAGS = {
    "train": "--train FROM:TO",
    "test": "--test FROM:TO",
    "where": "--where COLUMN=VALUE",
    "gaps": "--gaps interpolate|zero|drop",
    "population": "--population FILE or --population-value COLUMN",
    "expected": "--expected FILE or --expected-value COLUMN",
    "strata": "--strata COLUMN",
    "covariates": "--covariate COLUMN and --covariates FILE",
}


def add_arguments(parser: argparse.ArgumentParser, needs_curves: bool = True) -> None:
    area_flags.add_arguments(parser)
    add = parser.add_argument_group("data").add_argument
    add(
        "--curves",
        required=needs_curves,
        action="append",
        metavar="F",
        help="a table of each area's values over time; repeat for several",
    )
    add(
        "--outcome",
        metavar="F",
        help="a table of outcomes; leave out if --outcome-value is in another file given",
    )
    add("--train", metavar="FROM:TO", help="the training window, both ends included")
    add("--test", metavar="FROM:TO", help="the test window")
    add("--summary", **_one_of("summary"), default="mean", help="of the outcome over a window")
    condition: dict[str, Any] = {"action": "append", "metavar": "COLUMN=VALUE", "type": _condition}
    add("--where", **condition, help="keep these rows, in every file that has the column")
    add("--sheet", action="append", metavar="NAME", help="in every workbook that has it")
    add("--gaps", **_one_of("gaps"), help="default: interpolate a few, ask about many")
    add("--leave-out", action="append", **_one_of("leave_out"), help="drop the flagged areas")
    add("--population", metavar="F", help="a table of populations")
    add("--population-value", metavar="COLUMN", help="the column of populations, in any file")
    add("--lookup", metavar="F", help="a table with the data's ids beside the areas' ids")
    add("--lookup-id", metavar="COLUMN", type=_columns, help="its column with the areas' ids")
    add("--lookup-match", metavar="COLUMN", type=_columns, help="the areas' column for that")
    pairing: dict[str, Any] = condition | {"metavar": "NAME=ID"}
    add("--same-area", **pairing, help="the area of an unmatched name; repeatable")
    add("--expected", metavar="F", help="a table of expected counts")
    add("--expected-value", metavar="COLUMN", help="the column of expected counts, in any file")
    add("--strata", action="append", metavar="COLUMN", help="standardise counts by it; repeatable")
    add(
        "--count-total",
        **_one_of("count_total"),
        help="sum an outcome's new counts, or take its running total's rise (default: recognised)",
    )
    add(
        "--covariate",
        action="append",
        metavar="COLUMN",
        help="a column to adjust for, from any file; repeatable",
    )
    add("--category", action="append", metavar="COLUMN", help="a covariate read as categories")
    add("--covariates", metavar="F", help="an extra table for --covariate and --category")
    for field in _FOR_BOTH_SERIES:
        ending, summary, options = _SERIES_FLAGS[field]
        add(f"--{ending}", help=summary, **options)

    for role in ("curves", "outcome", *_EXTRA_TABLES):
        is_series = role not in _EXTRA_TABLES
        title = f"reading and preparing the {role}" if is_series else f"reading the {role} table"
        add = parser.add_argument_group(title).add_argument
        add(f"--{role}-where", **condition, help="keep these rows of this file")
        for field in _SERIES_FLAGS if is_series else _FOR_EXTRA_TABLES:
            if role == "outcome" and field in _ONLY_FOR_CURVES:
                continue
            ending, summary, options = _SERIES_FLAGS[field]
            options = {"action": "append" if is_series else "store"} | options
            add(f"--{role}-{ending}", dest=f"{role}_{field}", help=summary, **options)


def data_settings(arguments: argparse.Namespace) -> DataSettings:
    given = vars(arguments)
    areas = area_flags.area_settings(arguments)
    paths = given.get("curves") or []
    # One file with several --curves-value gives several curves.
    count = max(len(paths), len(given.get("curves_value_column") or []))
    files = {path: source(path) for path in {*paths, arguments.outcome} - {None, arguments.areas}}
    if arguments.outcome is None and not arguments.outcome_value_column:
        raise CurveMapError(
            "No outcome is given. Use --outcome FILE, or --outcome-value COLUMN for a column of "
            "another file."
        )
    sheets = _Sheets(arguments.sheet or [])
    first = areas.files[0] if areas.files else None
    if areas.layer is None and first and is_workbook(first.name, first.content):
        areas = areas.model_copy(update={"layer": sheets.of(first)})

    def series(role: str, path: str | None, number: int, count: int) -> SeriesSettings:
        fields = {field: given[field] for field in _FOR_BOTH_SERIES if given[field] is not None}
        for field, (ending, *_) in _SERIES_FLAGS.items():
            if (value := given.get(f"{role}_{field}")) is not None:
                if isinstance(value, list):
                    value = _nth(value, number, count, f"--{role}-{ending}")
                fields[field] = value
        file = files.get(path)
        if path == arguments.areas and "sheet" in fields and first:
            file = first
        fields.setdefault("sheet", sheets.of(file, last=role == "outcome"))
        return SeriesSettings(file=file, where=_filters(given[f"{role}_where"]), **fields)

    def column(role: str, name: str | None, kind: str | None = None) -> ColumnSettings | None:
        path = given.get(role)
        own = {field: given[f"{role}_{field}"] for field in _FOR_EXTRA_TABLES}
        own = {field: value for field, value in own.items() if value is not None}
        if where := _filters(given[f"{role}_where"]):
            own["where"] = where
        if not (path or name or own):
            return None
        file = source(path) if path and path != arguments.areas else None
        fields = {field: given[field] for field in _FOR_ALL_TABLES} | {"column": name, "kind": kind}
        if file and role != "covariates":
            fields["sum_rows"] = bool(arguments.sum_rows or arguments.mean_rows)
        return ColumnSettings(file=file, sheet=sheets.of(file), **fields | own)

    def lookup(file: Source) -> TableSettings:
        return TableSettings(
            file=file,
            sheet=sheets.of(file),
            id_columns=arguments.lookup_id or (),
            area_columns=arguments.lookup_match or (),
            **{field: given[field] for field in _FOR_ALL_TABLES},
        )

    named: list[tuple[str, str | None]] = [(name, None) for name in given.get("covariate") or []]
    named += [(name, "category") for name in given.get("category") or []]
    if given.get("covariates") and not named:
        raise CurveMapError("No column of the covariates file is named. Use --covariate COLUMN.")
    data = DataSettings(
        areas=areas,
        curves=tuple(
            series("curves", _nth(paths, n, count, "--curves"), n, count) for n in range(count)
        ),
        outcome=series("outcome", arguments.outcome, 0, 1),
        summary=arguments.summary,
        train=_window(arguments.train),
        test=_window(given.get("test")),
        where=_filters(arguments.where),
        lookup=lookup(source(arguments.lookup)) if arguments.lookup else None,
        matches=tuple(Match(label=label, area=area) for label, area in arguments.same_area or []),
        gaps=arguments.gaps,
        leave_out=tuple(dict.fromkeys(arguments.leave_out or [])),
        population=column("population", arguments.population_value),
        covariates=tuple(filter(None, (column("covariates", *each) for each in named))),
        count_total=arguments.count_total,
        expected=column("expected", arguments.expected_value),
        strata=tuple(dict.fromkeys(arguments.strata or [])),
    )
    sheets.check_all_used()
    return data


def flag_for(path: str) -> str | None:
    root, group, *rest = [*path.split("."), ""]
    if root != "data":
        return None
    field = rest[-2] if len(rest) > 1 else ""
    ending, _, options = _SERIES_FLAGS.get(field, ("", "", {}))
    value = options.get("metavar") or "|".join(options.get("choices", ()))
    if field == "where":
        start = "-" if group in ("curves", "outcome") else f"--{group}"
        return (
            f"--where COLUMN=VALUE or {start}-sum-rows ({start}-mean-rows for rates; "
            f"--{group}-where for this file alone)"
        )
    if field == "sheet":
        return f"--sheet NAME or --{group}-sheet NAME" if group == "outcome" else "--sheet NAME"
    if field in _FOR_ALL_TABLES:
        shared = f"--{ending} {value}"
        if group == "lookup":
            return shared
        return f"--{group}-{ending} for this file alone, or {shared} for all files"
    if (group in ("curves", "outcome") and ending) or field in _FOR_EXTRA_TABLES:
        flag = f"--{group}-{ending} {value}".strip()
        return flag + _ALTERNATIVES.get(field, "").format(group)
    return _PLAIN_FLAGS.get(group)


class _Sheets:
    """Hands each workbook the one of the named sheets that it has."""

    def __init__(self, wanted: list[str]) -> None:
        self.wanted = wanted
        self.seen: dict[str, None] = {}

    def of(self, file: Source | None, last: bool = False) -> str | None:
        titles = sheet_names(file) if file and self.wanted else []
        self.seen |= dict.fromkeys(titles)
        found = [title for name in self.wanted if (title := find_sheet(titles, name))]
        return found[-1 if last else 0] if found else None

    def check_all_used(self) -> None:
        for name in self.wanted:
            if find_sheet(list(self.seen), name) is None:
                titles = join_words(self.seen, 12)
                there = f"The sheets are {titles}" if self.seen else "None has sheets"
                raise ChoiceNeeded(f"No file has a sheet {name}. {there}.", "data.outcome.sheet")


def source(path: str | Source) -> Source:
    if isinstance(path, Source):
        return path
    file = Path(path)
    if file.is_file():
        limits.check_upload(file.name, file.stat().st_size)
    return Source.from_path(path)


def _nth(values: list[Any], number: int, count: int, flag: str) -> Any:
    if len(values) not in (1, count):
        each = f", or once for each of the {count} curves" if count > 1 else ""
        raise CurveMapError(f"{flag} is given {len(values)} times. Give it once{each}.")
    return values[number if len(values) > 1 else 0]


def _filters(conditions: list[tuple[str, str]] | None) -> tuple[Filter, ...]:
    """Several values of one column are alternatives."""
    values: dict[str, list[str]] = {}
    for column, value in conditions or []:
        values.setdefault(column, []).append(value)
    return tuple(Filter(column=column, values=tuple(kept)) for column, kept in values.items())


def _window(text: str | None) -> Window | None:
    if text is None:
        return None
    parts = text.split(":")
    if len(parts) % 2:
        raise CurveMapError(
            f"The window {text} does not have two ends. Write it as FROM:TO, such as "
            "2021-01-01:2021-12-31."
        )
    middle = len(parts) // 2  # Timestamps have colons of their own.
    return Window(start=":".join(parts[:middle]), end=":".join(parts[middle:]))
