"""An accounting as a table whose lines open to their rows."""

import streamlit as st

from core.base.text import markdown_text
from core.study.accounting import Accounting, Line
from core.views.study.accounting import accounting_table

from .feedback import offer_remedy


def show_accounting(accounting: Accounting, key: str) -> None:
    rows = accounting_table(accounting).to_numpy()
    with st.container(gap=None):
        st.markdown(f"##### {markdown_text(accounting.name)}")
        for number, line in enumerate([None, *accounting.lines, None]):
            step, amount = rows[number]
            mark, name = "" if line else "**", f"{key}-{number}"
            left, right = st.columns([4, 1], vertical_alignment="center", gap=None)
            figure = f"{amount:,}".replace("-", "−")
            right.markdown(f"{mark}{figure}{mark}", text_alignment="right")
            if line is None:
                left.markdown(f"**{markdown_text(step)}**")
                continue
            with left.popover(markdown_text(step), type="tertiary", key=name):
                _show_line(line, name)
    st.caption(markdown_text(accounting.note))


def _show_line(line: Line, key: str) -> None:
    st.markdown(markdown_text(line.advice))
    entries = line.entries.round().rename_axis("Rows").reset_index(name="Number")
    number = st.column_config.NumberColumn(format="localized")
    height = min(300, 38 + 35 * len(entries))
    st.dataframe(
        entries, hide_index=True, height=height, width=520, column_config={"Number": number}
    )
    if line.remedy:
        offer_remedy(line.remedy, f"remedy-{key}")
