"""What every group of settings shares, and the files that settings refer to."""

import hashlib
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, model_validator

from ..base.arrays import digest
from ..base.errors import CurveMapError
from .declarations import Control, Only, declared


class Choices(BaseModel):
    """An immutable, validated group of settings. Field names are part of the saved format.

    A field's docstring is its description in the docs, and the help of its `Flag` and `Control`.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    @property
    def digest(self) -> str:
        return digest(self.model_dump_json())

    def at(self, path: str) -> Any:
        """The value at a dotted path, such as `weights.kind`. Numbers index tuples."""
        value: Any = self
        for name in path.split("."):
            value = value[int(name)] if isinstance(value, tuple) else getattr(value, name)
        return value

    def applies(self, path: str) -> bool:
        """Whether the setting at a dotted path counts: its group is there, and its `Only` met."""
        name, _, rest = path.partition(".")
        marks = type(self).model_fields[name].metadata
        if any(self.at(one.field) not in one.values for one in marks if isinstance(one, Only)):
            return False
        child = self.at(name)
        return not rest or (child.applies(rest) if isinstance(child, Choices) else bool(child))

    def controls(self, group: str) -> dict[str, Control]:
        """By path, the widgets that apply now, of the group at a dotted path."""
        every = declared(Control, type(self.at(group)), group)
        return {one.path: one for one in every if self.applies(one.path)}

    def without(self, *names: str) -> tuple[tuple[str, Any], ...]:
        """The group as a cache key, less the fields that a result is known not to depend on."""
        return tuple((name, value) for name, value in self if name not in names)

    def changed(self, path: str, value: object) -> Self:
        """A validated copy with another value at a dotted path."""
        try:
            return _replaced(self, path.split("."), value)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ").rstrip(".")
            raise CurveMapError(f"The setting {path} cannot be {value}. {reason}.") from error


def _replaced(parent: Any, names: list[str], value: object) -> Any:
    name, *rest = names
    if isinstance(parent, tuple):
        index = int(name)
        child = _replaced(parent[index], rest, value) if rest else value
        return (*parent[:index], child, *parent[index + 1 :])
    child = _replaced(getattr(parent, name), rest, value) if rest else value
    return type(parent)(**{**dict(parent), name: child})


class Source(Choices):
    """A user's file, held in memory.

    It is dumped as its name and checksum alone. To validate such a dump, pass the contents by
    checksum: `context={"contents": {sha256: bytes}}`.
    """

    name: str
    content: bytes = Field(exclude=True, repr=False)
    sha256: str = ""

    @model_validator(mode="before")
    @classmethod
    def _complete(cls, fields: Any, info: ValidationInfo) -> Any:
        if not isinstance(fields, dict):
            return fields
        content = fields.get("content")
        if content is None:
            content = (info.context or {}).get("contents", {}).get(fields.get("sha256"))
        if not isinstance(content, bytes):
            raise ValueError(f"the content of {fields.get('name')} is missing")
        return {**fields, "content": content, "sha256": hashlib.sha256(content).hexdigest()}

    @classmethod
    def from_path(cls, path: str | Path) -> Self:
        file = Path(path)
        try:
            return cls(name=file.name, content=file.read_bytes())
        except OSError as error:
            raise CurveMapError(
                f"{path} cannot be read: {error.strerror}. Check the name and the folder."
            ) from error
