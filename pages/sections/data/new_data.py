"""The inputs for predicting from new curves, on the study's areas or on others."""

from functools import partial
from typing import get_args

import streamlit as st

from core.base.errors import CurveMapError
from core.base.text import join_words, markdown_text
from core.preparing.files import Files
from core.preparing.new_curves import NewCurves, load_new_curves, new_files
from core.settings import Source
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, Gaps, SeriesSettings, TableSettings
from pages.shell import session
from pages.widgets.feedback import with_progress

from .cards import loaded_file
from .questions import show_problem
from .reading import show_areas_reading, show_table_reading
from .state import correction, or_none
from .uploads import AREAS_HELP, TABLE_HELP, merged_areas, uploader
from .windows import window_control


def new_data_inputs() -> NewCurves | None:
    """Draw the inputs, and any question about them. Gives the new curves once they are ready."""
    settled = session.analysis().loaded().settled
    curves_column, areas_column = st.columns(2, gap="medium")
    with curves_column:
        _curves(settled)
    with areas_column:
        _areas(settled)
    settings = session.settings()
    new = settings.new_data
    if not new.curves:
        return None
    forecast, problem = None, None
    with with_progress("Reading the new curves") as analysis:
        try:
            forecast = load_new_curves(settings.data, new, analysis.cache, analysis.progress)
        except CurveMapError as error:
            problem = error
    files = or_none(lambda: new_files(settled, new, analysis.cache)) or Files(
        DataSettings(areas=settled.areas, curves=new.curves), analysis.cache, root="new_data"
    )
    _choices(files)
    if problem:
        show_problem(problem)
    return forecast


def _curves(settled: DataSettings) -> None:
    loaded = session.settings().new_data.curves

    def take(number: int, given: tuple[Source, ...]) -> None:
        new = SeriesSettings(file=given[0])
        session.change("new_data.curves", (*loaded[:number], new, *loaded[number + 1 :]))

    for number in range(max(len(loaded), min(len(loaded) + 1, len(settled.curves)))):
        if number < len(settled.curves):
            uploader(
                f"New curves of {markdown_text(settled.curves[number].name)}",
                f"upload-new-curves{f'-{number + 1}' if number else ''}-file",
                partial(take, number),
                help=f"They will be prepared as the study's own curves are. {TABLE_HELP}",
            )
        if number < len(loaded) and (file := loaded[number].file):
            removal = ("new_data.curves", loaded[:number])
            loaded_file(file.name, "Loaded", f"new-curves-{number}", removal)


def _areas(settled: DataSettings) -> None:
    new = session.settings().new_data
    uploader(
        "Other areas (optional)",
        "upload-new-areas",
        lambda given: session.change("new_data.areas", merged_areas(new.areas, given)),
        several=True,
        help=f"Leave this empty if the study's areas file has them. {AREAS_HELP}",
    )
    if new.areas.files:
        names = join_words(file.name for file in new.areas.files)
        loaded_file(names, "Loaded", "new-areas", ("new_data.areas", AreaSettings()))
    if settled.covariates or any(curves.per_100k for curves in settled.curves):
        uploader(
            "Their population and covariates (optional)",
            "upload-new-extra",
            lambda given: session.change("new_data.extra", TableSettings(file=given[0])),
            help="Needed only where the files loaded so far lack these areas. The columns must "
            "have the same names as in the study.",
        )
    if new.extra and new.extra.file:
        loaded_file(new.extra.file.name, "Loaded", "new-extra", ("new_data.extra", None))


def _choices(files: Files) -> None:
    tables = files.main_tables()
    path, first = next(iter(tables.items()))
    series = or_none(lambda: files.series(first, path))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if series and series.times is not None:
            summary = "It must be as long as the training window."
            window_control("New curves", "new_data.window", series.times, summary)
        summary = "What a missing value in the new curves means."
        correction("Gaps", "new_data.gaps", get_args(Gaps), "As in the study", summary, width=220)
        is_previewed = st.toggle("Preview and correct", help="See how the new files were read.")
    if is_previewed:
        for path, choices in tables.items():
            show_table_reading(files, choices, path)
        if session.settings().new_data.areas.files:
            show_areas_reading(files)
