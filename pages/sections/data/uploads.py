"""Uploaders that hand their files to the settings, where they outlive a change of page."""

from collections.abc import Callable

import streamlit as st

from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.text import markdown_text
from core.examples import example_of
from core.preparing.files import Files
from core.reading.areas.formats import SHAPEFILE_PARTS
from core.settings import Source, new_study
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, SeriesSettings
from pages.shell import session
from pages.shell.upload_store import free_uploads, uploaded_files
from pages.widgets.feedback import with_progress

from .state import all_tables, current_files

TABLE_HELP = "CSV, text, Excel, Parquet, Stata or SAS, also zipped, just as it was published."
AREAS_HELP = (
    "GeoJSON, TopoJSON, GeoPackage, GeoParquet, a shapefile (zipped, or all its parts), or a "
    "table of latitudes and longitudes."
)


def uploader(
    label: str,
    key: str,
    take: Callable[[tuple[Source, ...]], None],
    *,
    help: str,
    several: bool = False,
) -> None:
    """`take` stores the files. The widget is then emptied, so it never shows a stale one."""
    turn = st.session_state.get(f"{key}-turn", 0)
    with st.container(key=key):
        given = st.file_uploader(
            label,
            key=f"{key}-{turn}",
            accept_multiple_files=several,
            help=help,
        )
    if refusal := st.session_state.pop(f"{key}-refusal", None):
        st.error(markdown_text(refusal), icon=":material/error:")
    files = uploaded_files(given)
    if not files:
        return
    try:
        take(tuple(Source(name=file.name, content=file.getvalue()) for file in files))
    except CurveMapError as error:
        st.session_state[f"{key}-refusal"] = f"{error} What was loaded before is kept."
    free_uploads(files)
    st.session_state[f"{key}-turn"] = turn + 1
    st.rerun()


def merged_areas(old: AreaSettings, files: tuple[Source, ...]) -> AreaSettings:
    """The parts of one shapefile may come one after another."""

    def stem(file: Source) -> str | None:
        is_part = file.name.lower().endswith(SHAPEFILE_PARTS)
        return file.name.lower().rpartition(".")[0] if is_part else None

    names, stems = {file.name for file in files}, set(map(stem, files)) - {None}
    kept = [file for file in old.files if stem(file) in stems and file.name not in names]
    return AreaSettings(files=(*kept, *files))


def take_areas(files: tuple[Source, ...]) -> None:
    old = session.settings().data.areas
    areas = merged_areas(old, files)
    is_whole = not all(file.name.lower().endswith(SHAPEFILE_PARTS) for file in files)
    if is_whole and (old.files or old.built_in):
        _check_readable(DataSettings(areas=areas), lambda trial: trial.area_file())
    set_areas(areas)


def set_areas(areas: AreaSettings) -> None:
    _close_example()
    session.change("data.areas", areas)
    session.change("view.selected", ())
    session.change("data.matches", ())
    # Which of the old areas' columns a table was matched with says nothing about the new ones.
    for path in all_tables(current_files()):
        session.change(f"{path}.area_columns", ())


def take_series(path: str, files: tuple[Source, ...]) -> None:
    data, new = session.settings().data, SeriesSettings(file=files[0])
    if data.outcome if path == "data.outcome" else data.curves:
        # With the study's own files beside it, so that these stay in the cache.
        trial = data.changed("curves", (*data.curves, new))
        _check_readable(trial, lambda files: files.table(new, path))
    _close_example()
    if path == "data.outcome":
        session.change(path, new)
    else:
        session.change("data.curves", (new, *session.settings().data.curves[1:]))


def _check_readable(data: DataSettings, read: Callable[[Files], object]) -> None:
    """A file that cannot be read at all must not replace one that can."""
    with with_progress("Reading the file") as analysis:
        try:
            read(Files(data, session.workspace().cache, analysis.progress))
        except ChoiceNeeded:
            return


def _close_example() -> None:
    """An example's windows, label and choices would be wrong for the user's own files."""
    data = session.settings().data
    if data.simulated or example_of(session.settings()):
        areas = AreaSettings(built_in=data.areas.built_in)
        session.start(new_study().changed("data.areas", areas))
