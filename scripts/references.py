"""Write all that is made from the settings' declarations: two pages, and the API's type hints.

python -m scripts.references
"""

import argparse
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, get_origin

import core
from core.base.paths import ROOT
from core.options import STUDY_FLAGS, Options, commands, tables
from core.options.values import File
from core.settings.data import Filter, Match, Window
from core.settings.declarations import Flag, bare_type, item_type
from core.settings.model import PeriodSettings

from .settings_page import reference

FLAGS_PAGE = ROOT / "docs" / "command-line.md"
# Between a pair of these marks, the page has the table of a command or of a shared heading.
FLAG_TABLE = re.compile(r"(<!-- flags: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)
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


def _flag_row(flag: Flag, *more: str) -> str:
    usage = f"{flag.name} {flag.placeholder}".strip()
    repeats = " Repeatable." if flag.repeats and not more else ""
    default = f" Default: {flag.default_text}." if flag.default_text else ""
    return _row(f"`{usage}`", *more, flag.help + repeats + default)


def _rows_of_one_table() -> Iterator[str]:
    alike: dict[tuple[str, str], dict[str, Flag]] = {}
    for table, flags in tables.TABLE_FLAGS.items():
        for flag in flags:
            alike.setdefault((flag.name.replace(table, "TABLE", 1), flag.help), {})[table] = flag
    for flags_by_table in alike.values():
        table, flag = next(iter(flags_by_table.items()))
        lacking = [one for one in tables.TABLE_FLAGS if one not in flags_by_table]
        which = "all but lookup" if lacking == ["lookup"] else ", ".join(flags_by_table)
        which = ("any" if not lacking else which) + (", or none" if flag.shared else "")
        yield _flag_row(flag, which).replace(f"--{table}-", "--TABLE-", 1)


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
    columns = ["flag", "TABLE", "meaning"] if name == "one table" else ["flag", "meaning"]
    if name == "one table":
        rows = _rows_of_one_table()
    elif name in STUDY_FLAGS:
        rows = (_flag_row(flag) for flag in STUDY_FLAGS[name] if not flag.shared)
    else:
        rows = _command_rows(name)
    return _row(*columns) + _row(*["---"] * len(columns)) + "".join(rows)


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
