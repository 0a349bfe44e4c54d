"""The options that name the tables, and say how each is read and prepared."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from typing import Any

from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.text import join_words
from ..reading.tables.table import find_sheet, sheet_names
from ..reading.tables.workbooks import is_workbook
from ..settings.base import Source
from ..settings.data import DataSettings, SeriesSettings, TableSettings
from ..settings.declarations import Flag, declared, item_type
from .values import File, source
from .wording import Keywords

SERIES = ("curves", "outcome")
_DATA = declared(Flag, DataSettings, "data")
_GROUPS = {
    flag.keyword: kind
    for flag in _DATA
    if isinstance(kind := item_type(flag.kind), type) and issubclass(kind, TableSettings)
}
DATA_FLAGS = [
    replace(flag, store=lambda items: tuple(dict.fromkeys(items))) if flag.repeats else flag
    for flag in _DATA
    if flag.keyword not in _GROUPS
]
"""Those that give one setting each."""
FILE_FLAGS = [
    replace(flag, kind=tuple[File, ...] if flag.repeats else File)
    for flag in _DATA
    if flag.keyword in _GROUPS
]
_names_flag = partial(Flag, repeats=True, kind=tuple[str, ...])
SHARED_FLAGS = [
    _names_flag("--covariate", "COLUMN", help="A column to adjust for, from any file."),
    _names_flag("--category", "COLUMN", help="The same, read as categories."),
    _names_flag("--sheet", "NAME", help="For every workbook with it. A second is the outcome's."),
    *(
        replace(flag, name=flag.name.replace("TABLE-", ""))
        for flag in declared(Flag, SeriesSettings, "")
        if flag.shared
    ),
]


def _flags_of(table: str) -> Iterator[Flag]:
    for flag in declared(Flag, _GROUPS[table], f"data.{table}"):
        if table not in (flag.tables or _GROUPS) or flag.path == "data.covariates.column":
            continue
        if table == "lookup" and flag.name not in ("--TABLE-id", "--TABLE-match"):
            continue
        flag = replace(flag, name=flag.name.replace("TABLE", table))
        if table in SERIES and not (flag.is_switch or flag.repeats):
            # Once, or once for each curve.
            flag = replace(flag, repeats=True, kind=tuple[flag.kind, ...])  # type: ignore[name-defined]
        yield flag


TABLE_FLAGS = {table: list(_flags_of(table)) for table in _GROUPS}
INDIRECT = {*FILE_FLAGS, *SHARED_FLAGS, *chain(*TABLE_FLAGS.values())}
"""Those that `with_tables` reads."""


def with_tables(
    data: DataSettings, given: Mapping[str, Any], areas: object, words: Keywords
) -> DataSettings:
    """`data` with the tables that the options describe. `areas` is that option as it was given."""
    if "outcome" not in given and "outcome_value" not in given:
        raise CurveMapError(
            f"No outcome is given. Use {words.usage('outcome')}, or "
            f"{words.usage('outcome_value')} for a column of another file."
        )
    columns = [(name, None) for name in given.get("covariate", ())]
    categories = [(name, "category") for name in given.get("category", ())]
    if "covariates" in given and not (columns or categories):
        raise CurveMapError(
            f"No column of the covariates file is named. Use {words.usage('covariate')}."
        )
    sheets, read = _Sheets(given.get("sheet", ())), cache(source)
    areas = areas if isinstance(areas, Source) else str(areas)
    first = data.areas.files[0] if data.areas.files else None
    if data.areas.layer is None and first and is_workbook(first.name, first.content):
        data = data.changed("areas.layer", sheets.of(first))

    def nth(keyword: str, number: int, count: int) -> Any:
        values = given[keyword]
        if count == 1 and isinstance(values[0], tuple):
            return sum(values, ())  # The columns that make up one id or time.
        if len(values) not in (1, count):
            each = f", or once for each of the {count} curves" if count > 1 else ""
            name = words.name(keyword)
            raise CurveMapError(f"{name} is given {len(values)} times. Give it once{each}.")
        return values[number % len(values)]

    def table(role: str, number: int = 0, count: int = 1) -> dict[str, Any]:
        fields = {
            flag.path: given[flag.keyword]
            for flag in SHARED_FLAGS
            if flag.keyword in given and flag.path in _GROUPS[role].model_fields
        }
        path = nth(role, number, count) if role == "curves" and role in given else given.get(role)
        file = read(path) if path and (path != areas or role == "lookup") else None
        if role not in SERIES:
            # People and expected counts add up, even where the outcome's rows are averaged.
            combines = fields.pop("sum_rows", False) | fields.pop("mean_rows", False)
            fields["sum_rows"] = bool(combines and file and role not in ("covariates", "lookup"))
        for flag in TABLE_FLAGS[role]:
            if flag.keyword in given:
                field = flag.path.rpartition(".")[2]
                is_each = flag.repeats and field != "where"
                fields[field] = nth(flag.keyword, number, count) if is_each else given[flag.keyword]
        if path == areas and "sheet" in fields:
            file = first
        return {"file": file, "sheet": sheets.of(file, last=role == "outcome")} | fields

    # One file with several columns of values gives several curves.
    count = max(len(given.get(keyword, ())) for keyword in ("curves", "curves_value"))
    tables: dict[str, Any] = {
        "curves": [table("curves", number, count) for number in range(count)],
        "covariates": [
            table("covariates") | {"column": name, "kind": kind}
            for name, kind in (*columns, *categories)
        ],
    }
    for role, flags in TABLE_FLAGS.items():
        has_options = role != "lookup" and any(flag.keyword in given for flag in flags)
        if role not in tables and (role in given or has_options):
            tables[role] = table(role)
    sheets.check_all_used()
    return DataSettings(**dict(data) | tables)


class _Sheets:
    """Hands each workbook the one of the named sheets that it has."""

    def __init__(self, wanted: tuple[str, ...]) -> None:
        self.wanted = wanted
        self.seen: dict[str, None] = {}

    def of(self, file: Source | None, last: bool = False) -> str | None:
        titles = sheet_names(file) if file and self.wanted else []
        self.seen |= dict.fromkeys(titles)
        named = [title for name in self.wanted if (title := find_sheet(titles, name))]
        return named[-1 if last else 0] if named else None

    def check_all_used(self) -> None:
        for name in self.wanted:
            if find_sheet(list(self.seen), name) is None:
                titles = join_words(self.seen, 12)
                there = f"The sheets are {titles}" if self.seen else "None has sheets"
                raise ChoiceNeeded(f"No file has a sheet {name}. {there}.", "data.outcome.sheet")
