"""The arguments of `analyse` and `risk_map` as `Settings`, by way of a command's flags."""

import argparse
import os
from collections.abc import Mapping
from types import ModuleType
from typing import Any, NoReturn

import pandas as pd

from ..base.errors import CurveMapError
from ..reading.tables.frames import frame_source
from ..settings import Settings, Source

NOT_KEYWORDS = ("help", "json", "save")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CurveMapError(f"A keyword cannot be used, as its flag shows: {message}.")


def settings_from(keywords: Mapping[str, Any], command: ModuleType) -> tuple[Settings, int | None]:
    """The settings, and the number of workers."""
    parser = _Parser(allow_abbrev=False)
    command.add_arguments(parser)
    actions = {flag: action for action in parser._actions for flag in action.option_strings}
    words, files = [], {}
    for key, value in _with_sources(keywords).items():
        flag = "--" + key.replace("_", "-")
        if flag not in actions or key in NOT_KEYWORDS:
            raise CurveMapError(
                f"There is no keyword {key}. Keywords follow the flags of the command, with _ for "
                "-."
            )
        if isinstance(value, Mapping):
            value = [f"{column}={one}" for column, kept in value.items() for one in _listed(kept)]
        items, action = _listed(value), actions[flag]
        repeats = isinstance(action, argparse._AppendAction)
        if action.nargs == 0:
            words += [flag] if value else []
        elif any(isinstance(item, Source) for item in items):
            files[action.dest] = items if repeats else value
            words.append(f"{flag}=in memory")
        else:
            texts = [str(item).removesuffix(" 00:00:00") for item in items]
            joined = (":" if key in ("train", "test") else ",").join(texts)
            words += [f"{flag}={text}" for text in (texts if repeats else [joined])]
    arguments = parser.parse_args(words)
    vars(arguments).update(files)
    return command.settings_of(arguments), getattr(arguments, "workers", None)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike | Source)


def _with_sources(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords with each data frame as a file, and with what its index and columns imply."""
    given = {key: value for key, value in keywords.items() if value is not None}
    if isinstance(frame := given.get("covariates"), pd.DataFrame | pd.Series):
        frame = pd.DataFrame(frame).rename(columns=str)
        given["covariates"] = frame
        if "covariate" not in given and "category" not in given:
            given["covariate"] = list(frame.select_dtypes("number"))
            given["category"] = list(frame.select_dtypes(exclude="number"))
    for role in (
        "areas",
        "curves",
        "outcome",
        "population",
        "expected",
        "covariates",
        "lookup",
        "predict",
    ):
        value = given.get(role, "")
        if role == "curves" and isinstance(value, Mapping):
            given.setdefault("curves_name", list(value))
            value = list(value.values())
        tables = _listed(value) if role in ("curves", "predict") else [value]
        if all(map(_is_path, tables)):
            given |= {role: value} if role in given else {}
            continue
        if isinstance(value, pd.Series) and role in ("population", "expected"):
            tables = [value.rename(role)]
            given.setdefault(f"{role}_value", role)
        files, ids = zip(
            *((t, None) if _is_path(t) else frame_source(t, role) for t in tables), strict=True
        )
        given[role] = list(files) if role in ("curves", "predict") else files[0]
        if all(ids) and role in ("areas", "curves", "outcome"):
            given.setdefault(f"{role}_id", list(ids))
    if not _is_path(given.get("weights", "")):
        from ..weights.graphs import graph_source

        given["weights"] = graph_source(given["weights"])
        given |= {"weights_values": "weights", "weights_ids": "ids"}
    return given
