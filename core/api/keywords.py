"""The arguments of a function for data frames, as an `Analysis`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..base.errors import ChoiceNeeded, CurveMapError
from ..options import Options
from ..options.values import File, Name
from ..options.wording import Keywords
from ..reading.tables.frames import frame_source, is_unnamed_numbers
from ..settings import Source
from ..settings.declarations import item_type


@contextmanager
def analysing(
    options: Options, arguments: Mapping[str, Any]
) -> Iterator[tuple[Analysis, Keywords]]:
    """`arguments` are the function's `locals()`. Inside, a question names its keyword."""
    named = {**arguments, "keywords": None, **arguments["keywords"]}
    given = {key.replace("-", "_"): value for key, value in named.items() if value is not None}
    words = Keywords(options.flags)
    try:
        settings, typed = options.read(_with_sources(given, words), words)
        yield Analysis(settings, workers=typed.get("workers")), words
    except ChoiceNeeded as error:
        raise CurveMapError(words.error(error)) from error


def _is_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike | Source)


def _with_index_named_id(table: Any) -> Any:
    """An unnamed index can be chosen as "id", where no column has that name."""
    is_unnamed = isinstance(table, pd.DataFrame | pd.Series) and is_unnamed_numbers(table.index)
    return table.rename_axis("id") if is_unnamed and "id" not in pd.DataFrame(table) else table


def _with_sources(given: dict[str, Any], words: Keywords) -> dict[str, Any]:
    """The keywords with each data frame as a file, and with what its index and columns imply."""
    if isinstance(frame := given.get("covariates"), pd.DataFrame | pd.Series):
        given["covariates"] = frame = pd.DataFrame(frame).rename(columns=str)
        if "covariate" not in given and "category" not in given:
            given["covariate"] = list(frame.select_dtypes("number"))
            given["category"] = list(frame.select_dtypes(exclude="number"))
    if isinstance(curves := given.get("curves"), Mapping):
        given = {"curves_name": list(curves), **given, "curves": list(curves.values())}
    for role, flag in words.flags.items():
        if role not in given or not (role == "areas" or item_type(flag.kind) == File):
            continue
        value = given[role]
        tables = value if flag.repeats and isinstance(value, list | tuple) else [value]
        if isinstance(value, pd.Series) and role in ("population", "expected"):
            tables = [value.rename(role)]
            given.setdefault(f"{role}_value", role)
        if str(given.get(f"{role}_id")) == "id":
            tables = list(map(_with_index_named_id, tables))
        pairs = [(one, None) if _is_file(one) else frame_source(one, role) for one in tables]
        given[role] = [file for file, _ in pairs] if flag.repeats else pairs[0][0]
        if all(column for _, column in pairs) and role in ("areas", "curves", "outcome"):
            given.setdefault(f"{role}_id", [Name(column) for _, column in pairs])
    if not _is_file(given.get("weights", "")):
        from ..weights.graphs import graph_source

        given["weights"] = graph_source(given["weights"])
        given["weights_values"] = "weights"
    return given
