"""What a setting's `Annotated` type can say of it: its flag, its widget, and when it applies."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Self, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


class Only:
    """The setting counts only while another field of its group has one of these values."""

    def __init__(self, field: str, *values: object) -> None:
        self.field, self.values = field, values


@dataclass(frozen=True, kw_only=True, eq=False)
class Declaration:
    """What is left empty here is taken from the field."""

    help: str = ""
    kind: Any = None
    """The type of the value, with its bounds."""
    path: str = ""
    default: object = None

    def on(self, path: str, field: FieldInfo) -> Self:
        return replace(
            self,
            help=self.help or " ".join((field.description or "").split()),
            kind=self.kind or Annotated[(field.annotation, *field.metadata)],
            path=path,
            default=self.default or field.default,
        )

    @property
    def choices(self) -> tuple[str, ...]:
        kind = item_type(self.kind)
        return get_args(kind) if get_origin(kind) is Literal else ()

    @property
    def is_switch(self) -> bool:
        return bare_type(self.kind) is bool


@dataclass(frozen=True, eq=False)
class Flag(Declaration):
    """A flag of the commands, and the keyword of the API that has _ for -."""

    name: str
    """In a table's settings, TABLE stands for `curves`, `population` and so on."""
    metavar: str = "N"
    repeats: bool = False
    """Whether the flag is given once for each item. Otherwise `separator` divides the items."""
    separator: str = ","
    tables: tuple[str, ...] = ()
    """The tables that have it, if not all do."""
    shared: bool = False
    """Whether the flag without "TABLE-" sets it for every table."""
    requests: str = ""
    """An optional step that is run when the flag is given."""
    store: Callable[[Any], object] = lambda value: value
    """Turns the flag's value into the setting's."""

    @property
    def keyword(self) -> str:
        return self.name.removeprefix("--").replace("-", "_")

    @property
    def is_conditional(self) -> bool:
        return any(isinstance(mark, Only) for mark in get_args(self.kind))

    @property
    def placeholder(self) -> str:
        return "" if self.is_switch else "|".join(self.choices) or self.metavar

    @property
    def default_text(self) -> str:
        """The value that holds without the flag, as the flag would take it, if there is one."""
        values = self.default if isinstance(self.default, tuple) else [self.default]
        plain = (one for one in values if type(one) in (str, int, float) and not self.requests)
        return ",".join(str(one).removesuffix(".0") for one in plain)


@dataclass(frozen=True, eq=False)
class Control(Declaration):
    """A widget: a switch, a list of words or a number. A tuple has one for each of its items."""

    label: str
    step: float = 1
    range: tuple[float, float | None] | None = None
    """The least and the greatest value offered, if not the field's `ge` and `le`."""
    slider: bool = False
    percent: bool = False
    names: tuple[str, ...] = ()
    """What a `Literal`'s words are shown as, in their order. Any further words are not offered."""

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        marks = get_args(self.kind)[1:]
        low, high = (
            next((getattr(one, end) for one in marks if hasattr(one, end)), None)
            for end in ("ge", "le")
        )
        return self.range or (low, high)


Declared = TypeVar("Declared", bound=Declaration)


def declared(kind: type[Declared], group: type[BaseModel], path: str) -> list[Declared]:
    """The flags or the controls of the group that stands at `path` in `Settings`."""
    completed = []
    for name, field in group.model_fields.items():
        marks = [mark for mark in field.metadata if isinstance(mark, kind)]
        for number, mark in enumerate(marks):
            steps = [path, name, str(number) if len(marks) > 1 else ""]
            completed.append(mark.on(".".join(filter(None, steps)), field))
    return completed


def bare_type(kind: Any) -> Any:
    """The type without its annotations, and without `| None`."""
    inner = [one for one in get_args(kind) if one is not NoneType]
    is_optional = get_origin(kind) in (Union, UnionType) and len(inner) == 1
    return bare_type(inner[0]) if is_optional or get_origin(kind) is Annotated else kind


def item_type(kind: Any) -> Any:
    """The bare type, or for a tuple that of its items."""
    kind = bare_type(kind)
    return item_type(get_args(kind)[0]) if get_origin(kind) is tuple else kind
