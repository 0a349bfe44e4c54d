"""The top of the Data page, and the question or error that stands between files and study."""

from contextlib import suppress

import streamlit as st

from core.errors import ChoiceNeeded, CurveMapError
from core.preparing.files import Files
from core.preparing.load import Loaded
from core.settings import Settings
from core.settings.data import DataSettings, TableSettings
from core.text import markdown_text

from .. import session
from ..feedback import working
from .questions import show_problem
from .reading import show_preview, tables_by_path
from .state import current_files, quietly, series_settings


def show_heading(data: DataSettings) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        badge = " :orange-badge[:material/science: Simulated data]" * data.simulated
        st.markdown(
            f"#### {markdown_text(data.title or 'Your study')}{badge}",
            anchors=False,
            width="stretch",
        )
        st.button(
            "Start again",
            icon=":material/restart_alt:",
            type="tertiary",
            on_click=session.start,
            args=(Settings(),),
            help="Remove every file and choice, and go back to the examples.",
        )


def load() -> Loaded | CurveMapError | None:
    """The study, or the first thing in its way; None while files are still to come."""
    data = session.settings().data
    has_areas = bool(data.areas.files or data.areas.built_in)
    with working("Reading the files") as analysis:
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
    tables = {"data.areas": TableSettings(), **tables_by_path(files)}
    if path in tables and (table := quietly(lambda: files.table(tables[path], path))):
        show_preview(table, 215)
