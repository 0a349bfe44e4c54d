"""The text of docs/settings.md, from the fields of `Settings` and their docstrings."""

import re
from collections.abc import Iterator
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from core.base.text import join_words
from core.settings import Settings, Source
from core.settings.base import Choices
from core.settings.declarations import Flag, bare_type, item_type

OPENING = """<!-- Made from core/settings/ by `python -m scripts.references`. -->
# Settings

These are the names that [`core.Settings`](python-api.md#settings-and-json) takes and that a
[saved study](sharing.md#the-file-format) holds. The headings in lower case are its groups. Each is
a dict, and whatever it leaves out has its default. *Left empty* means `None`, or an empty list or
text. A file is a `core.Source`. A switch is true or false, and is off unless a default is given.

A setting with a flag is described under [command line](command-line.md). The flag has the same
name, with `-` for `_` and perhaps `areas` or TABLE in front, unless it is given here in brackets.
Where the flag takes several values, the setting is a list.
"""
PLAIN = {bool: "switch", int: "integer", float: "number", str: "text", Source: "file"}
BOUNDS = {"ge": "at least", "gt": "over", "le": "at most", "lt": "under"}
KEYS = {bare_type(field.annotation): name for name, field in Settings.model_fields.items()}
Group = type[Choices]


def _is_group(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, Choices) and kind not in (Source, Choices)


def _groups_in(kind: Any) -> Iterator[Group]:
    if _is_group(kind):
        yield kind
    for inner in get_args(kind):
        yield from _groups_in(inner)


def groups(group: Group = Settings) -> list[Group]:
    """Each group, followed by those that it extends or holds."""
    kinds = [*group.__bases__, *(field.annotation for field in group.model_fields.values())]
    inner = [one for kind in kinds for held in _groups_in(kind) for one in groups(held)]
    return list(dict.fromkeys([group, *inner]))


def own_fields(group: Group) -> dict[str, FieldInfo]:
    return {name: one for name, one in group.model_fields.items() if name in group.__annotations__}


def _title(group: Group) -> str:
    words = re.findall("[A-Z][a-z]*", group.__name__)
    return KEYS.get(group) or " ".join(words).capitalize()


def _link(group: Group) -> str:
    return f"[{_title(group).lower()}](#{_title(group).lower().replace(' ', '-')})"


def bounds(kind: Any) -> str:
    """Those of a number, or of each number in a list, unless they only say that it is positive."""
    inner = get_args(kind)
    if get_origin(kind) is not Annotated:
        return next(filter(None, map(bounds, inner)), "")
    marks = [one for mark in inner[1:] for one in getattr(mark, "metadata", [mark])]
    ends = {end: f"{getattr(one, end):,}" for end in BOUNDS for one in marks if hasattr(one, end)}
    if list(ends) == ["ge", "le"]:
        return f"from {ends['ge']} to {ends['le']}"
    if ends in ({"ge": "0"}, {"ge": "1"}, {"gt": "0"}):
        return ""
    return " and ".join(f"{BOUNDS[end]} {at}" for end, at in ends.items()) or bounds(inner[0])


def _takes(kind: Any) -> str:
    kind = bare_type(kind)
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in inner)
    if origin is tuple:
        return f"list of {_takes(inner[0])}"
    return _link(kind) if _is_group(kind) else PLAIN[kind]


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return " Required."
    if field.default is False or field.default in (None, "", ()) or _is_group(type(field.default)):
        return ""
    return f" Default: `{field.default}`."


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _flag(field: FieldInfo) -> Flag | None:
    """The flag that has the setting's description and values."""
    flags = (mark for mark in field.metadata if isinstance(mark, Flag))
    return next((flag for flag in flags if not (flag.help or flag.kind)), None)


def _is_left_to_its_flag(field: FieldInfo) -> bool:
    """A flag shows neither a group's fields, nor the default of a step that it asks for."""
    flag = _flag(field)
    return flag is not None and not flag.requests and not _is_group(item_type(field.annotation))


def _name_with_flag(name: str, field: FieldInfo) -> str:
    flag = _flag(field)
    if flag is None or re.fullmatch(f"(TABLE_|areas_)?{name}", flag.keyword):
        return f"`{name}`"
    return f"`{name}` (`{flag.name}`)"


def _item(name: str, field: FieldInfo) -> str:
    takes = filter(None, [_takes(field.annotation), bounds(Annotated[field.annotation, field])])
    flag = _flag(field)
    meaning = f"See `{flag.name}`." if flag else _one_line(field.description)
    return f"- **`{name}`** ({', '.join(takes)}): {meaning}{_default(field)}"


def _section(group: Group) -> str:
    fields = own_fields(group)
    flagged = [_name_with_flag(*one) for one in fields.items() if _is_left_to_its_flag(one[1])]
    items = [_item(*one) for one in fields.items() if not _is_left_to_its_flag(one[1])]
    about = [_one_line(group.__doc__)]
    about += [f"It also has all the {_link(b)}." for b in group.__bases__ if _is_group(b)]
    parts = [
        f"## {_title(group)}",
        " ".join(about).strip(),
        f"With flags: {join_words(flagged, len(flagged))}." if flagged else "",
        "\n".join(items),
    ]
    return "\n\n".join(filter(None, parts))


def reference() -> str:
    return "\n".join([OPENING, *(f"{_section(group)}\n" for group in groups()[1:])])
