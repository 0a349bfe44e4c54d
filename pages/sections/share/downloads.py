"""The Share page's download buttons. No file is made until it is asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from core.export import downloads
from core.sections.contents import Contents
from pages.shell import session
from pages.shell.saved_study import file_name
from pages.widgets.feedback import errors_shown, with_progress
from pages.widgets.files import offer_file


@dataclass(frozen=True)
class Offer:
    """The button for one download. A slow file has to be prepared before it is offered."""

    download: downloads.Download
    label: str
    help: str
    is_slow: bool = False


REPORT = Offer(
    downloads.REPORT,
    "the report",
    "An HTML file for any browser. Print it from there to get a PDF.",
    is_slow=True,
)
FIGURES = Offer(
    downloads.FIGURES,
    "the figures",
    "A zip of PDF and 300 dpi PNG files, 89 and 183 mm wide, with their captions.",
    is_slow=True,
)
EVERYTHING = Offer(
    downloads.EVERYTHING,
    "everything",
    "One zip with all that is on this page, the saved study and its data included.",
    is_slow=True,
)
WORKBOOK = Offer(
    downloads.WORKBOOK, "Excel", "Every table, with a row for each area, at full precision."
)
COMPARISON = (
    Offer(downloads.CSV, "CSV", "The comparison table, at full precision."),
    Offer(downloads.LATEX, "LaTeX", "The comparison table, ready to put in a paper."),
)
AREAS = Offer(downloads.GEOPACKAGE, "GeoPackage", "Drag it into QGIS, and colour by any column.")
SCRIPT = Offer(downloads.SCRIPT, "Python script", "A zip of the script and the data it reads.")
Cards = dict[str, tuple[str, tuple[Offer, ...]]]
MAIN: Cards = {
    ":material/description: Report": (
        "The findings, maps, tables and methods in one file that opens offline.",
        (REPORT,),
    ),
    ":material/image: Figures": ("Every map and chart at a journal's column widths.", (FIGURES,)),
    ":material/table: Tables": ("A workbook of all the tables.", (WORKBOOK,)),
}
OTHERS: Cards = {
    ":material/leaderboard: Comparison": ("The table of the methods' errors alone.", COMPARISON),
    ":material/public: Areas for QGIS": (
        "Each area's shape with its fitted values, residuals and cluster.",
        (AREAS,),
    ),
    ":material/code: Script": (
        "A short program that repeats this analysis, for a colleague or a reviewer.",
        (SCRIPT,),
    ),
    ":material/folder_zip: All of it": (
        "All these files and the saved study, in one download.",
        (EVERYTHING,),
    ),
}


def show_downloads(contents: Contents) -> None:
    # A deferred download runs outside the page, where no progress can be shown.
    quiet = contents.reporting_to()
    _show_cards(MAIN, quiet)
    with st.expander("More files: CSV, LaTeX, QGIS, Python, or all at once", icon=":material/add:"):
        _show_cards(OTHERS, quiet)


def _show_cards(cards: Cards, contents: Contents) -> None:
    columns = st.columns(len(cards))
    for column, (title, (summary, offers)) in zip(columns, cards.items(), strict=True):
        with column.container(border=True, height="stretch", vertical_alignment="distribute"):
            st.markdown(f"**{title}**  \n:small[{summary}]")
            with st.container(horizontal=True), errors_shown():
                for offer in offers:
                    if offer.is_slow:
                        _prepare_then_offer(offer, contents)
                    else:
                        _offer(offer, partial(offer.download.make, contents), contents)


def _offer(offer: Offer, make: Callable[[], bytes], contents: Contents) -> None:
    name = offer.download.name
    lacks_fits = not offer.download.is_possible(contents)
    offer_file(
        f"Download {offer.label}" if offer.is_slow else offer.label,
        make,
        file_name(f"_{name}"),
        f"{offer.help} It needs the fitted models." if lacks_fits else offer.help,
        "application/octet-stream",
        key=f"download-{name}",
        type="primary" if offer.is_slow else "secondary",
        disabled=lacks_fits,
    )


def _prepare_then_offer(offer: Offer, contents: Contents) -> None:
    """A button that makes a slow file, and then one that downloads it.

    The file is cached under the settings' digest, so a stale one is never offered.
    """
    cache, name, key = session.workspace().cache, offer.download.name, contents.settings.digest
    slot = st.empty()
    if not cache.has(name, key) and not slot.button(
        f"Prepare {offer.label}", key=f"prepare-{name}", help=offer.help, icon=":material/draw:"
    ):
        return

    def prepare() -> bytes:
        with slot.container(), with_progress(f"Preparing {offer.label}") as busy:
            return offer.download.make(contents.reporting_to(busy.progress))

    content = cache.get(name, key, prepare, keep=1)
    with slot:
        _offer(offer, lambda: content, contents)
