"""The cards that open an example with one click."""

from collections.abc import Callable

import streamlit as st

from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.examples import EXAMPLES
from core.examples.download import DownloadFailed
from core.examples.files import zipped_files
from core.settings import Settings
from pages.shell import session
from pages.shell.shared_results import mark_as_example
from pages.widgets.feedback import with_progress
from pages.widgets.files import offer_file

ICONS = {
    "us-covid": ":material/coronavirus:",
    "simulated": ":material/science:",
    "life-expectancy": ":material/public:",
    "nc-sids": ":material/map:",
}
OFFLINE = "simulated"
JUST_OPENED = "example-just-opened"


def show_examples() -> None:
    chosen, variant = None, None
    for column, (name, example) in zip(st.columns(len(EXAMPLES)), EXAMPLES.items(), strict=True):
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            with st.container(gap="xsmall"):
                st.markdown(f"{ICONS[name]} **{example.question}**")
                st.caption(example.summary)
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                if st.button(
                    f"Open {example.title}",
                    key=f"example-{name}",
                    help="Load this example in place of the current work, and fill in every page.",
                    type="primary" if name == next(iter(EXAMPLES)) else "secondary",
                ):
                    chosen = name
                if example.as_counts and st.button(
                    "As counts",
                    key=f"example-{name}-counts",
                    help="The same files in the count model, with weekly case rates as the curves.",
                    type="tertiary",
                ):
                    chosen, variant = name, example.as_counts
    if st.session_state.get("example-instead"):
        chosen = OFFLINE
    if chosen:
        _open(chosen, variant)


def offer_templates() -> None:
    offer_file(
        "Sample files",
        lambda: zipped_files(*(EXAMPLES[name].settings() for name in ("life-expectancy", OFFLINE))),
        "sample_files.zip",
        "The files of two examples, for the tutorial and as templates for laying out your own.",
        "application/zip",
        key="example-templates",
        type="tertiary",
    )


def _open(name: str, variant: Callable[[Settings], Settings] | None) -> None:
    try:
        with with_progress("Opening the example") as analysis:
            settings = EXAMPLES[name].settings(analysis.progress)
            mark_as_example(settings)
            session.start(variant(settings) if variant else settings)
    except DownloadFailed as error:
        st.warning(markdown_text(error), icon=":material/cloud_off:")
        st.button(
            "Open the simulated epidemic instead",
            key="example-instead",
            type="primary",
            help="It has the same counties, and needs no network.",
        )
    except CurveMapError as error:
        st.error(markdown_text(error), icon=":material/error:")
    else:
        st.session_state[JUST_OPENED] = True
        st.rerun()


def scroll_to_opened_example() -> None:
    """An example may be opened from the foot of the page, and its answer is at the top."""
    if st.session_state.pop(JUST_OPENED, False):
        script = "<script>document.querySelector('[data-testid=stMain]').scrollTo(0, 0)</script>"
        st.html(script, unsafe_allow_javascript=True)
