"""Saving the work as one file, and opening such a file."""

from functools import partial

import streamlit as st

from core.analysis import Analysis
from core.base.files import safe_name
from core.base.text import markdown_text
from core.saving.manifest import SUFFIX
from core.settings import Source
from pages.widgets.feedback import errors_shown, show_warnings, with_progress
from pages.widgets.files import offer_file

from . import session
from .upload_store import free_uploads, uploaded_files


def file_name(ending: str) -> str:
    """The study's title plus `ending`, so that the files of two studies do not get mixed up."""
    title = session.settings().data.title
    return (safe_name(title) if title else "study") + ending


def _study_bytes(work: session.Workspace) -> bytes:
    """The saved file, from the settings at the click, which may be newer than the button."""
    from core.saving.writing import study_bytes

    return study_bytes(Analysis(work.settings, work.cache))


def offer_saving() -> None:
    offer_file(
        "Save the study",
        partial(_study_bytes, session.workspace()),
        file_name(SUFFIX),
        "One file with your data and every choice. Whoever gets it also gets the data.",
        "application/octet-stream",
        icon=":material/save:",
        type="primary",
    )


def offer_opening() -> None:
    if st.button(
        "Open a saved study",
        key="open-saved",
        help=f"Carry on from a {SUFFIX} file, as saved on the Share page.",
        icon=":material/folder_open:",
        type="tertiary",
    ):
        _ask_for_file()


@st.dialog("Open a saved study")
def _ask_for_file() -> None:
    from core.saving.opening import read_study

    upload = st.file_uploader(
        f"A {SUFFIX} file. It takes the place of the current work.",
        key="saved-study",
        help="The file has the data in it, so the original files are not needed.",
    )
    if upload is None or not uploaded_files(upload):
        return
    with errors_shown():
        with with_progress("Opening the study") as current:
            saved = read_study(Source(name=upload.name, content=upload.getvalue()))
            cache = session.workspace().cache
            warning = saved.check(Analysis(saved.settings, cache, current.progress))
        session.start(saved.settings, (*saved.notices, *filter(None, [warning])))
        agrees = " Its numbers are as they were saved." if saved.results and not warning else ""
        st.session_state["opened"] = f"Opened {upload.name}.{agrees}"
    free_uploads([upload])
    if "opened" in st.session_state:
        st.rerun()


def show_outcome_of_opening() -> None:
    if opened := st.session_state.pop("opened", None):
        st.toast(markdown_text(opened), icon=":material/folder_open:")
    if warnings := session.workspace().warnings:
        show_warnings(warnings)
        st.button(
            "Dismiss",
            help="Stop showing this on every page.",
            on_click=session.start,
            args=(session.settings(),),
        )
