"""Step 6: save the study, and download its results."""

from importlib import import_module

import streamlit as st

from core.analysis import Analysis
from core.analysis.clusters import chosen_variable
from core.analysis.steps import FITS
from core.base.text import markdown_text
from core.sections.contents import gather
from pages.sections.share.downloads import show_downloads
from pages.shell.frame import require_study, run_page
from pages.shell.saved_study import offer_saving
from pages.widgets.controls import control_widget, request_button, setting_widget
from pages.widgets.feedback import with_progress


def body() -> None:
    _show_study()
    analysis = require_study()
    if analysis is None:
        return
    with with_progress("Gathering the results") as busy:
        contents = gather(busy)
    for reason in contents.missing:
        st.info(markdown_text(reason), icon=":material/info:")
    if analysis.study().train.curves:
        request_button(FITS, "Fit the models", help="Add the models to all the files below.")
    _show_contents_choices(analysis)
    show_downloads(contents)
    with st.expander("The methods, in words for a paper", icon=":material/article:"):
        written = contents.reporting_to().methods()
        for paragraph in written.paragraphs:
            st.markdown(markdown_text(paragraph))
        for reference in written.references:
            st.caption(markdown_text(reference))
    # Loading the drawing libraries takes a second, which passes while the user reads the page.
    import_module("core.export.report")


def _show_contents_choices(analysis: Analysis) -> None:
    with st.container(horizontal=True, gap="medium"):
        control_widget("view.appendix")
        help = (
            f"Map and test {markdown_text(chosen_variable(analysis).title)} as Explore now does. "
            "Otherwise the files show the outcome, as rates if it is a count."
        )
        control_widget("view.export_explored", help=help)


def _show_study() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _ask_for_label("Title", "data.title", "The study's name, in the report and in file names.")
        _ask_for_label(
            "Source of the data", "data.credit", "Whom to credit. It goes with every download."
        )
        offer_saving()


def _ask_for_label(label: str, path: str, help: str) -> None:
    # Sent while typing: text sent on leaving the field would arrive after a click on a download.
    setting_widget(st.text_input, label, path, help=help, placeholder="Optional", live=True)


run_page("share", body)
