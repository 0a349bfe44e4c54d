"""What the sections of the Data page share: the files, and ways to change their settings."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from core.base.errors import CurveMapError
from core.base.progress import Progress, silent
from core.preparing.describe import OPTION_LABELS
from core.preparing.files import Files
from core.preparing.load import outcome_settings
from core.settings.data import SeriesSettings, TableSettings
from pages.shell import session
from pages.widgets.controls import setting_widget

Result = TypeVar("Result")
_ANY_SHEET = ("file", "new_counts", "rolling", "per_100k", "log", "every")
COMBINING = {
    "sum_rows": (
        "Add the rows up",
        "Right for counts split by sex or age, if no row is already their total.",
    ),
    "mean_rows": (
        "Average the rows",
        "Right for rates. They are weighted by the table's population, if it has one.",
    ),
    "count_rows": ("Count the rows", "Right for a list of cases, with one row for each."),
}


def current_files(progress: Progress = silent) -> Files:
    return Files(session.settings().data, session.cache(), progress)


def or_none(compute: Callable[[], Result]) -> Result | None:
    """The result, or None if it fails. The failure is shown once, where the study is loaded."""
    try:
        return compute()
    except CurveMapError:
        return None


def series_settings(files: Files) -> dict[str, SeriesSettings]:
    """The curves and the outcome by path, with the outcome pointed at the table it comes from."""
    tables = files.main_tables()
    if "data.outcome" in tables:
        tables["data.outcome"] = or_none(lambda: outcome_settings(files)) or tables["data.outcome"]
    return tables


def all_tables(files: Files) -> dict[str, TableSettings]:
    """The curves, the outcome, and the other tables that have a file of their own."""
    lookup = {"data.lookup": files.data.lookup} if files.data.lookup else {}
    return {**series_settings(files), **files.extra_tables(), **lookup}


def role_title(path: str) -> str:
    """data.curves.1 is "Curves 2"."""
    _, group, *rest = path.split(".")
    number = int(rest[0]) + 1 if rest and rest[0].isdigit() else 1
    if group == "covariates":
        return f"Covariate {number}"
    return group.capitalize() + (f" {number}" if number > 1 else "")


def option_label(field: str) -> Callable[[Any], str]:
    return lambda option: OPTION_LABELS.get(field, {}).get(option, str(option))


def forget_dependents(path: str, value: Result) -> Result:
    """Before a choice changes, drop those that were made for its old value. Gives `value` back."""
    parent, _, field = path.rpartition(".")
    old = session.settings().at(parent)
    if field == "sheet":
        kept = {name: getattr(old, name) for name in _ANY_SHEET if hasattr(old, name)}
        session.change(parent, type(old)(**kept))
    elif field == "value_column" and old.name == old.value_column:
        session.change(parent, old.model_copy(update={"name": "", "unit": ""}))
    elif field == "layout":
        for name in ("id_columns", "area_columns", "time_columns"):
            session.change(f"{parent}.{name}", ())
    return value


def correction(
    label: str, path: str, options: Sequence[Any], guess: Any, help: str, **more: Any
) -> None:
    """A choice that is empty, and shows the guess, until the user overrides it."""
    current, words = session.settings().at(path), option_label(path.rpartition(".")[2])
    is_several = isinstance(current, tuple)
    chosen = current if is_several else [current] * (current is not None)
    guessed = (
        " + ".join(guess) if isinstance(guess, tuple) else "" if guess is None else words(guess)
    )
    shared = {
        "help": help,
        "options": list(dict.fromkeys([*options, *chosen])),
        "format_func": words,
        "placeholder": guessed or "Automatic",
        **more,
    }
    if is_several:
        setting_widget(
            st.multiselect, label, path, show=list, store=tuple, max_selections=4, **shared
        )
    else:
        setting_widget(
            st.selectbox, label, path, index=None, store=partial(forget_dependents, path), **shared
        )
