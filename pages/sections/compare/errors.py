"""The table of trimmed errors, and its plot."""

import streamlit as st

from core.analysis import Analysis
from core.base.text import markdown_text
from core.export.csv import csv_bytes
from core.models.evaluation.scores import MEASURES
from core.views.charts.comparison import trimming_figure
from core.views.comparison.errors import TABLE_NOTE, remarks
from core.views.comparison.grids import comparison_html
from core.views.comparison.verdict import margin_grid, verdict
from core.views.fits.diagnosis import observed_and_modelled
from core.views.fits.finding import answer_html
from core.views.fits.sentences import method_key
from core.views.tables import flat
from pages.widgets.charts import show_chart
from pages.widgets.controls import setting_widget
from pages.widgets.files import offer_file
from pages.widgets.tables import show_table

TRIM_PERCENTS = (0, 1, 2, 2.5, 3, 4, 5, 7.5, 10, 15, 20, 25, 30, 40, 50)


def show_verdict(analysis: Analysis) -> None:
    st.html(answer_html(verdict(analysis), method_key(analysis.fits().models)))


def show_errors(analysis: Analysis) -> None:
    table, trims = analysis.comparison(), analysis.settings.compare.trims
    grid, caption = margin_grid(analysis)
    show_table(grid)
    st.caption(caption)
    st.subheader("Every score", anchor=False)
    st.html(comparison_html(analysis))
    st.caption(f"{TABLE_NOTE} {analysis.study().kind.scale_note} Point at a heading to learn more.")
    for remark in remarks(table, analysis.fits()):
        st.markdown(markdown_text(remark))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        setting_widget(
            st.multiselect,
            "Trimming",
            "compare.trims",
            help="The shares of worst-fitted areas to leave out of the errors. A few huge misses "
            "can otherwise decide the whole comparison.",
            show=lambda shares: [round(100 * share, 8) for share in shares],
            store=lambda percents: sorted(round(p / 100, 10) for p in percents) or [0.0],
            options=sorted({*map(float, TRIM_PERCENTS), *(round(100 * t, 8) for t in trims)}),
            format_func="{:g}%".format,
            width=420,
        )
        help = "Every value at full precision, for a spreadsheet."
        offer_file("Download the table (CSV)", csv_bytes(flat(table)), "comparison.csv", help)

    st.subheader("How much do the worst-fitted areas matter?", anchor=False)
    windows = list(MEASURES)[: len(analysis.study().periods)]
    for column, window in zip(st.columns(len(windows)), windows, strict=True):
        observed, modelled = observed_and_modelled(analysis, window)
        with column:
            figure = trimming_figure(observed, modelled, MEASURES[window]["mse"], max(trims))
            show_chart(figure, f"trimming-{window}")
