"""An option's value, from the words of a command line or from what a Python caller gives."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ConfigDict, TypeAdapter

from ..reading import limits
from ..settings import Source
from ..settings.areas import AreaSettings, BuiltIn
from ..settings.data import Filter, Match, Window
from ..settings.declarations import Flag, bare_type
from ..settings.model import PeriodSettings
from ..settings.weights import WeightsSettings

File = Source | str
"""A table in memory, or its path."""
AFTER_COLON = {
    "inverse-distance": "power",
    "knn": "neighbours",
    "queen": "order",
    "rook": "order",
    "band": "band_km",
    "gaussian": "bandwidth_km",
}
"""For each kind of weights, the setting that the number in `knn:8` gives."""


class Name(str):
    """A column's name, which stays whole even if it has a + in it."""


def typed(flag: Flag, value: Any) -> Any:
    """The value as the flag's type, and within its bounds. It raises `ValueError` otherwise."""
    adapter = TypeAdapter(flag.kind | None, config=ConfigDict(allow_inf_nan=False))
    return adapter.validate_python(_read(flag, bare_type(flag.kind), value))


def _read(flag: Flag, kind: Any, value: Any) -> Any:
    if kind in _READERS:
        return _READERS[kind](value)
    if get_origin(kind) is tuple:
        inner = bare_type(get_args(kind)[0])
        is_split = get_origin(inner) is not tuple and (not flag.repeats or flag.separator != ",")
        items = _split(value, flag.separator) if is_split else listed(value)
        return [_read(flag, inner, item) for item in items]
    value, *more = listed(value) or [None]
    if more or value is None or (isinstance(value, bool) and kind is not bool):
        raise ValueError(f"Give one {'number' if kind in (int, float) else 'value'}")
    if kind in (int, float, bool) or isinstance(value, Source):
        return value
    return text(value)


def listed(value: Any) -> list[Any]:
    """The items of a list, an array or an index. Anything else is one item."""
    is_one = isinstance(value, str | bytes | BaseModel) or getattr(value, "ndim", 1) == 0
    return list(value) if isinstance(value, Iterable) and not is_one else [value]


def text(value: object) -> str:
    """A midnight is written as its date."""
    return str(value).removesuffix(" 00:00:00")


def source(file: File) -> Source:
    if isinstance(file, Source):
        return file
    if (path := Path(file)).is_file():
        limits.check_upload(path.name, path.stat().st_size)
    return Source.from_path(file)


def _split(value: Any, separator: str) -> list[Any]:
    return [
        part
        for one in listed(value)
        for part in (
            one.split(separator) if isinstance(one, str) and type(one) is not Name else [one]
        )
    ]


def _pairs(value: Any) -> list[tuple[str, str]]:
    if isinstance(value, Mapping):
        pairs = [(key, one) for key, values in value.items() for one in listed(values)]
    else:
        pairs = [tuple(text(one).split("=", 1)) for one in listed(value)]
    if not all(len(pair) == 2 and text(pair[0]).strip() for pair in pairs):
        raise ValueError("Write a name and its value, such as sex=all")
    return [(text(key).strip(), text(one).strip()) for key, one in pairs]


def _filters(value: Any) -> list[Filter]:
    """Several values of one column are alternatives."""
    kept: dict[str, tuple[str, ...]] = {}
    for column, one in _pairs(value):
        kept[column] = (*kept.get(column, ()), one)
    return [Filter(column=column, values=values) for column, values in kept.items()]


def _window(value: Any) -> Window:
    ends = ["" if end is None else text(end) for end in listed(value)]
    parts = ":".join(ends).split(":")
    if len(ends) == 1 and len(parts) % 2 == 0:
        middle = len(parts) // 2  # Timestamps have colons of their own.
        ends = [":".join(parts[:middle]), ":".join(parts[middle:])]
    if len(ends) != 2:
        raise ValueError("A window has two ends, FROM:TO, such as 2021-01-01:2021-12-31")
    return Window(start=ends[0], end=ends[1])


def _periods(value: Any) -> dict[str, object]:
    periods = _split(value, ",")
    if len(periods) == 1 and isinstance(periods[0], str) and ":" not in periods[0]:
        return {"by": periods[0]}
    return {"by": "own", "own": [_window(one) for one in periods]}


def _areas(value: Any) -> dict[str, object]:
    if isinstance(value, Source):
        return {"files": [value]}
    if text(value) in get_args(BuiltIn):
        return {"built_in": text(value)}
    files = [file := Path(value)]
    # A shapefile is named by its .shp, and its other parts lie beside it.
    if file.suffix.lower() == ".shp" and file.is_file():
        parts = [f"{file.stem.lower()}.{ending}" for ending in ("shx", "dbf", "prj", "cpg")]
        files += [other for other in sorted(file.parent.iterdir()) if other.name.lower() in parts]
    return {"files": [Source.from_path(one) for one in files]}


def _weights(value: Any) -> dict[str, object]:
    if isinstance(value, Source):
        return {"kind": "file", "file": value}
    kind, colon, number = text(value).lower().partition(":")
    if kind in AFTER_COLON or (kind == "automatic" and not colon):
        return {"kind": kind} | ({AFTER_COLON[kind]: number.removesuffix("km")} if colon else {})
    if not Path(value).suffix and not Path(value).exists():
        kinds = ", ".join(AFTER_COLON)
        raise ValueError(f"It is no kind of weights and no file. Use automatic, {kinds} or a file")
    return {"kind": "file", "file": Source.from_path(value)}


_READERS: dict[Any, Callable[[Any], object]] = {
    tuple[Filter, ...]: _filters,
    tuple[Match, ...]: lambda value: [Match(label=one, area=area) for one, area in _pairs(value)],
    Window: _window,
    PeriodSettings: _periods,
    AreaSettings: _areas,
    WeightsSettings: _weights,
}
