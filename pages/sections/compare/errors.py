"""The table of trimmed errors, and its plot."""

import streamlit as st

from core.analysis import Analysis
from core.base.text import markdown_text
from core.export.csv import csv_bytes
from core.models.evaluation.scores import MEASURES
from core.views.charts.comparison import trimming_figure
from core.views.comparison.errors import error_key, findings, verdict
from core.views.comparison.grids import comparison_html
from core.views.fits.diagnosis import observed_and_modelled
from core.views.fits.finding import answer_html
from core.views.fits.sentences import measure_meanings, method_key
from core.views.tables import flat
from pages.widgets.charts import show_chart
from pages.widgets.controls import setting_widget
from pages.widgets.files import offer_file

TRIM_PERCENTS = (0, 1, 2, 2.5, 3, 4, 5, 7.5, 10, 15, 20, 25, 30, 40, 50)


def show_verdict(analysis: Analysis) -> None:
    table = analysis.comparison()
    note = f"{method_key(analysis.fits().models)} {error_key(table)}"
    st.html(answer_html(verdict(table, analysis.fits()), note))


def show_errors(analysis: Analysis) -> None:
    table, trims = analysis.comparison(), analysis.settings.compare.trims
    st.html(comparison_html(analysis))
    st.caption(measure_meanings(analysis.fits()))
    st.markdown("\n".join(f"- {markdown_text(line)}" for line in findings(table, analysis.fits())))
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
