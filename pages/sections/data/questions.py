"""A file that can be read in two ways: the question, with a control to answer it."""

import streamlit as st

from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.text import markdown_text
from core.preparing.reshaping.repeat_questions import SEVERAL_ROWS
from core.settings.data import Filter
from pages.shell import session

from .state import COMBINING, forget_dependents, option_label

LABELS = {
    "sheet": "Sheet or file",
    "layer": "Layer or sheet",
    "crs": "Coordinate system",
    "value_column": "Column of values",
    "id_columns": "Id column",
    "area_columns": "Column of the areas file",
    "time_columns": "Time column",
    "time_format": "Times are written as",
    "decimal": "Decimal mark",
    "gaps": "What to do with gaps",
    "where": "Keep the rows with",
}


def show_problem(problem: CurveMapError) -> None:
    if not (isinstance(problem, ChoiceNeeded) and _can_answer(problem)):
        st.error(markdown_text(problem), icon=":material/error:")
        return
    path = problem.setting
    parent, _, field = path.rpartition(".")
    key = f"answer-{path}-{hash(problem.options)}"
    # Whichever way of combining rows is advised, the options are values to filter by.
    asked = "where" if field in COMBINING else field
    with st.container(key="question"):
        st.warning(markdown_text(problem), icon=":material/help:")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if problem.options or field == "crs":
                st.selectbox(
                    LABELS.get(asked, asked.replace("_", " ").capitalize()),
                    problem.options,
                    index=None,
                    format_func=option_label(asked),
                    key=key,
                    width=420,
                    accept_new_options=field == "crs",
                    placeholder="Type a code, such as EPSG:27700" if field == "crs" else "Choose",
                    on_change=lambda: _answer(f"{parent}.{asked}", st.session_state[key]),
                    help="Your answer is kept, and can be changed where the file is previewed.",
                )
            for way in _ways_to_combine(problem, parent, field):
                label, help = COMBINING[way]
                st.button(
                    label,
                    type="primary" if way == field else "secondary",
                    on_click=session.change,
                    args=(f"{parent}.{way}", True),
                    help=help,
                )
            if current := session.settings().at(path):
                st.button(
                    "Undo my choice",
                    on_click=session.change,
                    args=(path, _unset(current)),
                    help="Go back to what the app would choose by itself.",
                )


def _ways_to_combine(problem: ChoiceNeeded, parent: str, field: str) -> list[str]:
    """The advised way first."""
    ways = [field] if field in COMBINING else []
    if SEVERAL_ROWS in str(problem):
        ways += ["sum_rows", "mean_rows"]
    table = session.settings().at(parent)
    return [way for way in dict.fromkeys(ways) if getattr(table, way, None) is False]


def _can_answer(question: ChoiceNeeded) -> bool:
    try:
        current = session.settings().at(question.setting)
    except (AttributeError, IndexError, ValueError):
        return False  # The setting belongs to a table that the app chose, not the user.
    is_open = question.setting.endswith((".crs", ".where", *COMBINING))
    return (
        bool(question.options)
        or is_open
        or (bool(current) and not question.setting.endswith((".train", ".test", ".window")))
    )


def _unset(current: object) -> object:
    return () if isinstance(current, tuple) else False if current is True else None


def _answer(path: str, answer: str | None) -> None:
    if answer is None:
        return
    forget_dependents(path, answer)
    current = session.settings().at(path)
    if path.endswith(".where"):
        column, _, value = answer.partition("=")
        others = tuple(old for old in current if old.column.casefold() != column.casefold())
        session.change(path, (*others, Filter(column=column, values=(value,))))
    else:
        session.change(path, (answer,) if isinstance(current, tuple) else answer)
