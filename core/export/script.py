"""A short Python script that repeats the analysis through the public API, with its data."""

import json
from collections.abc import Mapping

from ..base.files import safe_name
from ..base.version import __version__
from ..sections.contents import Contents
from ..settings import Settings, Source
from ..settings.base import Choices
from ..settings.parts import parts

LINE_LENGTH = 100
OPENING = '''"""Repeats an analysis made with CurveMap {version}.{simulated}

Run it where CurveMap is installed, or from the folder of a checkout of CurveMap.
Settings that are not named here have their defaults.
"""

import sys
from pathlib import Path

try:
    from curvemap import core
except ImportError:
    sys.path.append(".")
    import core

# Redirected output on Windows has no Greek letters.
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(errors="namereplace")

DATA = Path(__file__).parent / "data"
printed = set()


def print_notices(result):
    for notice in result["notices"]:
        if notice not in printed:
            printed.add(notice)
            print("Note:", notice)


'''


def script_files(contents: Contents) -> dict[str, bytes]:
    """`analysis.py`, and in `data/` the files that it reads."""
    settings = _what_counts(contents)
    places = _places(settings)
    simulated = " The data are simulated." if settings.data.simulated else ""
    text = OPENING.format(version=__version__, simulated=simulated)
    text += "settings = core.Settings(\n"
    for name, value in _chosen(settings).items():
        text += f"    {name}={_code(value, places, 1, len(name) + 1)},\n"
    text += ")\n"
    text += "".join(section.script() for section in contents.sections)
    data = {f"data/{place}": file.content for file, place in places.items()}
    return {"analysis.py": text.encode(), **data}


def _what_counts(contents: Contents) -> Settings:
    """The settings, less those of looks and of steps that the script does not take."""
    groups = {k: v for section in contents.sections for k, v in section.script_settings().items()}
    further_steps = [kind.step.name for kind in contents.kinds if kind.step and kind.needs]
    return Settings(**groups, view={"requested": further_steps})


def _places(settings: Settings) -> dict[Source, str]:
    """Where each file goes. Two of one name are kept apart by numbered folders."""
    places: dict[Source, str] = {}
    for _, file in parts(settings, Source):
        name = safe_name(file.name)
        is_taken = name.lower() in map(str.lower, places.values())
        places.setdefault(file, f"{len(places)}/{name}" if is_taken else name)
    return places


def _chosen(choices: Choices) -> dict[str, object]:
    fields = type(choices).model_fields
    return {name: value for name, value in choices if value != fields[name].default}


def _code(value: object, places: Mapping[Source, str], depth: int, taken: int = 0) -> str:
    """An expression: on one line if it fits beside `taken` characters, else an item a line."""
    if isinstance(value, Source):
        path = f"DATA / {_quoted(places[value])}"
        if places[value].rpartition("/")[2] == value.name:
            return f"core.Source.from_path({path})"
        # A variable may take its name from its file's, so that must not change.
        return f"core.Source(name={_quoted(value.name)}, content=({path}).read_bytes())"
    if isinstance(value, Choices):
        pairs, (left, right) = [(f'"{k}": ', v) for k, v in _chosen(value).items()], "{}"
    elif isinstance(value, tuple):
        pairs, (left, right) = [("", item) for item in value], "[]"
    else:
        return _quoted(value) if isinstance(value, str) else repr(value)
    items = [key + _code(item, places, depth + 1, len(key)) for key, item in pairs]
    indent, line = "    " * depth, left + ", ".join(items) + right
    if "\n" not in line and len(indent) + taken + len(line) < LINE_LENGTH:
        return line
    return "\n".join([left, *(f"{indent}    {item}," for item in items), indent + right])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False) if text.isprintable() else repr(text)
