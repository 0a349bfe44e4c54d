"""From the options of a command or a function to `Settings`. Their fields declare the options."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from pydantic import ValidationError

from ..base.errors import CurveMapError
from ..settings import Settings
from ..settings.declarations import Flag, bare_type, declared
from ..settings.weights import WeightsSettings
from . import tables
from .values import listed, typed
from .wording import Keywords

Given = Mapping[str, Any]
"""The options that were given, by keyword, each as its flag's type."""


def flags_of(*paths: str) -> list[Flag]:
    """The flags that the groups at these paths in `Settings` declare."""
    flags = []
    for path in paths:
        group: Any = Settings
        for name in path.split("."):
            group = bare_type(group.model_fields[name].annotation)
        flags += declared(Flag, group, path)
    return flags


_AREAS, *_DATA = tables.DATA_FLAGS
_WEIGHTS = Flag(
    "--weights",
    "W",
    help="`automatic`, `inverse-distance[:POWER]`, `knn[:K]`, `queen[:ORDER]`, `rook[:ORDER]`, "
    "`band[:KM]`, `gaussian[:KM]`, or a GAL, GWT, INLA graph, matrix or edge-list file.",
    kind=WeightsSettings,
    path="weights",
    default="inverse-distance",
)
STUDY_FLAGS = {
    "areas": [_AREAS, *flags_of("data.areas")],
    "tables": [*tables.FILE_FLAGS, *_DATA, *tables.SHARED_FLAGS],
    **{f"the {table} alone": flags for table, flags in tables.TABLE_FLAGS.items()},
    "weights": [_WEIGHTS, *flags_of("weights")],
}
"""Those of every command that reads a study, by heading."""


@dataclass(frozen=True)
class Options:
    """What one command, and the function of the API that matches it, can be given."""

    own: Sequence[Flag]
    """Those that it has besides `STUDY_FLAGS`."""
    required: tuple[str, ...] = ("areas",)
    """It takes `STUDY_FLAGS` if it requires areas."""
    start: Settings = Settings()  # noqa: RUF009
    finish: Callable[[Settings, Given, Keywords], Settings] = lambda settings, *_: settings
    """For options that depend on each other."""

    @property
    def groups(self) -> dict[str, Sequence[Flag]]:
        return {**(STUDY_FLAGS if "areas" in self.required else {}), "analysis": self.own}

    @property
    def flags(self) -> list[Flag]:
        return [flag for flags in self.groups.values() for flag in flags]

    def read(self, values: Mapping[str, Any], words: Keywords) -> tuple[Settings, Given]:
        """`values` are text or Python's own types, by keyword. None means not given."""
        given, settings = _typed(values, words), self.start
        if lacking := [words.name(one) for one in self.required if one not in given]:
            raise CurveMapError(f"{lacking[0]} is required.")
        direct = [f for f in self.flags if f.keyword in given and f not in tables.INDIRECT]
        # Whether a setting applies is known once those without a condition are in place.
        for flag in sorted(direct, key=lambda flag: flag.is_conditional):
            if flag.path and not settings.applies(flag.path):
                choice = words.name("weights" if flag.path.startswith("weights") else "form")
                name = words.name(flag.keyword)
                raise CurveMapError(f"{name} has no meaning for the {choice} chosen. Leave it out.")
            if flag.path:
                settings = settings.changed(flag.path, flag.store(given[flag.keyword]))
            if flag.requests:
                requested = (*settings.view.requested, flag.requests)
                settings = settings.changed("view.requested", requested)
        if "areas" in self.required:
            data = tables.with_tables(settings.data, given, values["areas"], words)
            settings = settings.changed("data", data)
        return self.finish(settings, given, words), given


def _typed(values: Mapping[str, Any], words: Keywords) -> dict[str, Any]:
    given = {}
    for keyword, value in values.items():
        if value is None:
            continue
        if (flag := words.flags.get(keyword)) is None:
            near = get_close_matches(keyword, words.flags, 1)
            guess = f" Did you mean {near[0]}?" if near else ""
            raise CurveMapError(f"There is no keyword {keyword}.{guess}")
        try:
            # A switch that is off, like an empty list, is as if not given.
            if (listed(value) or not flag.repeats) and (one := typed(flag, value)) is not False:
                given[keyword] = one
        except ValueError as error:
            reason = error.errors()[0]["msg"] if isinstance(error, ValidationError) else error
            said = words.given(keyword, value)
            raise CurveMapError(f"{said} cannot be used. {reason}.") from error
    return given
