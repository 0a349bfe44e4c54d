"""Freeing uploads. Streamlit keeps each until its session ends, even once its widget is gone."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import streamlit as st
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core.settings.parts import sources

from . import session
from .memory import release_soon

UPLOADS_KEY, FILES_KEY = "upload-ids", "file-ids"


def uploaded_files(value: object) -> list[UploadedFile]:
    """The files in a widget's value, without those that have been freed."""
    items = value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, UploadedFile)]


def free_uploads(files: Iterable[UploadedFile]) -> None:
    """Drop Streamlit's copies of files that have been taken or refused."""
    _remove(file.file_id for file in files)


@contextmanager
def unused_files_freed() -> Iterator[None]:
    """Around the run of a page: let go of the files that were replaced or removed."""
    _free_abandoned_uploads()
    widgets = _widget_records()
    before = dict(widgets)
    yield
    files = {id(file.content) for file in sources(session.settings()).values()}
    if st.session_state.get(FILES_KEY, set()) - files:
        # Widgets that this run did not draw have callbacks that hold the earlier files.
        for key in [key for key, record in before.items() if widgets.get(key) is record]:
            del widgets[key]
        release_soon()
    st.session_state[FILES_KEY] = files


def _widget_records() -> dict[str, Any]:
    """Streamlit's record of each widget ever drawn. It has no public way to drop one."""
    context = get_script_run_ctx()
    return context.session_state._state._new_widget_state.widget_metadata if context else {}


def _free_abandoned_uploads() -> None:
    """Drop the files of uploaders that are no longer shown."""
    values = st.session_state.to_dict().values()
    shown = {file.file_id for value in values for file in uploaded_files(value)}
    # A file that no uploader has had yet may be one of several that are still arriving.
    _remove(st.session_state.get(UPLOADS_KEY, set()) - shown)
    st.session_state[UPLOADS_KEY] = shown


def _remove(file_ids: Iterable[str]) -> None:
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        for file_id in file_ids:
            context.uploaded_file_mgr.remove_file(context.session_id, file_id)
