"""The text of docs/settings.md, from the fields of `Settings` and their docstrings."""

import json
import re
from collections.abc import Iterator
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from core.base.text import join_words
from core.settings import Settings, Source
from core.settings.base import Choices

OPENING = """<!-- Made from core/settings/ by `python -m scripts.references`. -->
# Settings

These are the names that [`core.Settings`](python-api.md#settings-and-json) takes and that a
[saved study](sharing.md#the-file-format) holds. Each group is a dict, and whatever it leaves out
has its default. *Left empty* means `None`, or an empty list or text. A file is a `core.Source`.
"""
PLAIN = {bool: "true or false", int: "whole number", float: "number", str: "text", Source: "file"}
BOUNDS = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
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
    return "Groups" if group is Settings else " ".join(words).capitalize()


def _link(group: Group) -> str:
    return f"[{_title(group).lower()}](#{_title(group).lower().replace(' ', '-')})"


def _takes(kind: Any, constraints: list[Any]) -> str:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _takes(inner[0], inner[1].metadata)
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in inner)
    if origin is tuple:
        length = "" if inner[-1] is ... else f" of {len(inner)}"
        return f"list{length}: {_takes(inner[0], [])}"
    if inner:
        return " or ".join(_takes(one, constraints) for one in inner if one is not NoneType)
    if _is_group(kind):
        return _link(kind)
    bounds = [
        f"{sign} {getattr(constraint, name):,}"
        for name, sign in BOUNDS.items()
        for constraint in constraints
        if hasattr(constraint, name)
    ]
    return f"{PLAIN[kind]} {join_words(bounds) if bounds else ''}".strip()


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default in (None, "", ()) or isinstance(field.default, Choices):
        return ""
    return f"`{field.default if isinstance(field.default, bool) else json.dumps(field.default)}`"


def _one_line(text: str | None) -> str:
    return " ".join((text or "").split())


def _section(group: Group) -> str:
    bases = [f"It also has all the {_link(b)}." for b in group.__bases__ if _is_group(b)]
    about = " ".join([_one_line(group.__doc__), *bases]).strip()
    rows = [
        f"| `{name}` | {_takes(field.annotation, field.metadata)} | {_default(field)} "
        f"| {_one_line(field.description)} |"
        for name, field in own_fields(group).items()
    ]
    table = "\n".join(
        ["| setting | takes | default | meaning |", "| --- | --- | --- | --- |", *rows]
    )
    return "\n\n".join(filter(None, [f"## {_title(group)}", about, table]))


def reference() -> str:
    return "\n".join([OPENING, *(f"{_section(group)}\n" for group in groups())])
