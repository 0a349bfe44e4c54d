"""A small table of results."""

from contextlib import suppress

import pandas as pd
import streamlit as st
from streamlit.errors import StreamlitDuplicateElementKey

from core.base.arrays import digest
from core.export.csv import csv_bytes
from core.views.tables import table_html

from .files import offer_file


def show_table(table: pd.DataFrame) -> None:
    # st.dataframe would align every heading to the left, far from its numbers.
    show_with_download(f'<div class="scrolling">{table_html(table)}</div>', table)


def show_with_download(html: str, table: pd.DataFrame) -> None:
    """A table that is written out already, beside a small button that gives it as CSV."""
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        st.html(html, width="stretch")
        help, key = "Download this table as CSV.", f"table-{digest(html)}"
        with suppress(StreamlitDuplicateElementKey):  # An equal table has the button already.
            offer_file("", lambda: csv_bytes(table), "table.csv", help, key=key, type="tertiary")
