"""Loading the study, and the question or error that stands in its way."""

from contextlib import suppress

import streamlit as st

from core.base.errors import ChoiceNeeded, CurveMapError
from core.preparing.files import Files
from core.preparing.load import Loaded
from core.settings.data import TableSettings
from pages.shell import session
from pages.widgets.feedback import errors_shown, with_progress

from .examples import show_examples
from .questions import show_problem
from .reading import show_preview
from .state import all_tables, current_files, or_none, series_settings


def show_fresh_start() -> None:
    show_examples()
    _offer_removal()


def _offer_removal() -> None:
    st.button(
        "Remove every file and choice",
        icon=":material/restart_alt:",
        on_click=session.clear,
        help="Start from an empty page. Save the study first if you want to keep it.",
    )


def load() -> Loaded | CurveMapError | None:
    """The study, or the first thing in its way; None while files are still to come."""
    with errors_shown():
        return _load()
    # Only a lack of memory gets here. The rest of the page would read the same files again.
    _offer_removal()
    return st.stop()


def _load() -> Loaded | CurveMapError | None:
    data = session.settings().data
    has_areas = bool(data.areas.files or data.areas.built_in)
    with with_progress("Reading the files") as analysis:
        files = current_files(analysis.progress)
        try:
            if has_areas and data.outcome:
                return analysis.loaded()
            if has_areas:
                files.area_file()
            for path, choices in files.main_tables().items():
                if has_areas:
                    files.series(choices, path)
                elif choices.file:
                    files.table(choices, path)
        except CurveMapError as error:
            # The other files are read now, under the progress bar, for their cards.
            for path, choices in series_settings(files).items():
                with suppress(CurveMapError):
                    files.series(choices, path)
            return error
    return None


def show_obstacle(problem: CurveMapError, files: Files) -> None:
    """A question about a table is asked over that table's first rows."""
    show_problem(problem)
    if not isinstance(problem, ChoiceNeeded):
        return
    path = problem.setting.rpartition(".")[0]
    tables = {"data.areas": TableSettings(), **all_tables(files)}
    if path in tables and (table := or_none(lambda: files.table(tables[path], path))):
        show_preview(table, 215)
