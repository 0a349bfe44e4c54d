"""Write all that is made from the settings' declarations: two pages, and the API's type hints.

python -m scripts.references
"""

import argparse
import inspect
import re
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, get_origin

import core
from core.base.paths import ROOT
from core.base.text import join_words
from core.options import STUDY_FLAGS, Options, commands, tables
from core.options.values import File
from core.settings.data import Filter, Match, Window
from core.settings.declarations import Flag, bare_type, item_type
from core.settings.model import PeriodSettings

from .settings_page import bounds, reference

FLAGS_PAGE = ROOT / "docs" / "command-line.md"
# Between a pair of these marks, the page has the table of a command or of a shared heading.
FLAG_TABLE = re.compile(r"(<!-- flags: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
_HEADER = "| flag | meaning |\n| --- | --- |\n"
FUNCTIONS = {
    "analyse": commands.COMPARE,
    "risk_map": commands.RISK,
    "delayed_effects": commands.DELAYS,
}
"""The functions whose further keywords are a command's flags."""
HINTS = """# Made from core/settings/ by `python -m scripts.references`.
# fmt: off
# ruff: noqa: E501
from collections.abc import Iterable, Mapping
from datetime import date
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

from libpysal.graph import Graph
from libpysal.weights import W
from pandas import DataFrame, Series

from ..settings import Source

Table: TypeAlias = DataFrame | Series | Source | PathLike[str] | str
Weights: TypeAlias = Graph | W | Source | PathLike[str] | str
Time: TypeAlias = str | float | date | None
Window: TypeAlias = str | tuple[Time, Time] | list[Time]
Names: TypeAlias = str | Iterable[str]
Pairs: TypeAlias = Names | Mapping[str, object]
"""
_HINT_OF: dict[Any, str] = {
    File: "Table",
    Window: "Window",
    Filter: "Pairs",
    Match: "Pairs",
    PeriodSettings: "str | Iterable[Window]",
}


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |\n"


def _flag_row(flag: Flag, repeats: bool = True) -> str:
    sentences = [
        flag.help,
        "Repeatable." if flag.repeats and repeats else "",
        f"{bounds(flag.kind).capitalize()}." if bounds(flag.kind) else "",
        f"Default: {flag.default_text}." if flag.default_text else "",
    ]
    usage = f"{flag.name} {flag.placeholder}".strip()
    return _row(f"`{usage}`", " ".join(filter(None, sentences)))


def _table_flags(series_only: bool) -> Iterator[Flag]:
    """Those that every table has, or those that only a curve or an outcome has."""
    general = {
        flag.name.replace("covariates", "curves") for flag in tables.TABLE_FLAGS["covariates"]
    }
    for flag in tables.TABLE_FLAGS["curves"]:
        if (flag.name not in general) == series_only:
            name = "--TABLE-" + flag.name.removeprefix("--curves-")
            yield flag if flag.tables == ("curves",) else replace(flag, name=name)


def _command_rows(command: str) -> Iterator[str]:
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"core.cli.{command}").add_arguments(parser)
    options = parser.get_default("options") or Options([], required=())
    yield from map(_flag_row, options.own)
    declared = {"--json", *(flag.name for flag in options.flags)}
    for action in parser._actions:
        for name in set(action.option_strings) - declared:
            yield _row(f"`{name} {action.metavar or ''}".strip() + "`", action.help or "")


def flag_table(name: str) -> str:
    rows: Iterator[str]
    after = ""
    if name in ("any table", "a series"):
        flags = list(_table_flags(series_only=name == "a series"))
        rows = (_flag_row(flag, repeats=False) for flag in flags)
        shared = [f"`{flag.name.replace('TABLE-', '')}`" for flag in flags if flag.shared]
        after = f"\nTo set all these tables at once, use {join_words(shared, len(shared))}.\n"
    elif name in STUDY_FLAGS:
        rows = (_flag_row(flag) for flag in STUDY_FLAGS[name] if not flag.shared)
    else:
        rows = _command_rows(name)
        if name != "compare":
            listed, earlier = list(rows), set(_command_rows("compare"))
            rows = (row for row in listed if row not in earlier)
            if same := [f"`{row.split('`')[1].split()[0]}`" for row in listed if row in earlier]:
                after = f"\nIt also has {join_words(same)}, as `compare` does.\n"
    return _HEADER + "".join(rows) + after


def _hint(flag: Flag) -> str:
    item = item_type(flag.kind)
    if item in _HINT_OF:
        one = _HINT_OF[item]
    elif flag.choices:
        one = "Literal[" + ", ".join(f'"{word}"' for word in flag.choices) + "]"
    else:
        one = item.__name__
    if get_origin(bare_type(flag.kind)) is tuple and one != "Pairs":
        return f"{one} | Iterable[{one}]" + (" | str" if item is float else "")
    return one


def hints() -> str:
    lines = [HINTS]
    for function, options in FUNCTIONS.items():
        named = inspect.signature(getattr(core, function)).parameters
        name = function.title().replace("_", "")
        lines.append(f"class {name}Keywords(TypedDict, total=False):")
        lines += [
            f"    {f.keyword}: {_hint(f)} | None" for f in options.flags if f.keyword not in named
        ]
        lines.append("")
    return "\n".join(lines)


def made() -> dict[Path, str]:
    page = FLAGS_PAGE.read_text("utf-8")
    return {
        ROOT / "docs" / "settings.md": reference(),
        FLAGS_PAGE: FLAG_TABLE.sub(lambda at: f"{at[1]}{flag_table(at[2])}{at[3]}", page),
        ROOT / "core" / "api" / "hints.pyi": hints(),
    }


if __name__ == "__main__":
    for file, text in made().items():
        file.write_text(text, encoding="utf-8", newline="\n")
