"""Effects by period, as a chart and a table, with their controls."""

from functools import partial

import streamlit as st

from core.analysis import Analysis
from core.analysis.variables import time_labels
from core.base.text import markdown_text
from core.settings.data import Window
from core.views.fits import periods
from core.views.fits.advice import error_form_offers
from core.views.fits.period_chart import period_charts
from core.views.fits.sentences import beta_caveats
from pages.shell import session
from pages.widgets.charts import show_chart
from pages.widgets.controls import lazy_section, setting_widget
from pages.widgets.feedback import show_warnings
from pages.widgets.tables import show_table

from .checks import choose_model_shown
from .hints import show_hints

Amounts = tuple[float | None, ...]
DIVISIONS = {
    "automatic": "Automatic",
    "months": "Months",
    "quarters": "Quarters",
    "years": "Years",
    "own": "My own",
}


def show_periods(analysis: Analysis) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("When the curve matters", anchor=False)
        lazy_section(
            st.popover,
            "Periods and amount",
            "date_range",
            partial(_choose, analysis),
            help="Which periods to show, and by how much the curve is higher.",
        )
        method = choose_model_shown(analysis).method.name
    show_warnings(periods.period_notices(analysis))
    for number, (chart, caption) in enumerate(period_charts(analysis, method)):
        show_chart(chart, f"periods-{number}-{method}")
        st.caption(markdown_text(caption))
    show_hints(beta_caveats(analysis, [method]))
    for grid, caption in (grids := periods.period_grids(analysis, method)):
        show_table(grid)
        st.caption(markdown_text(caption if len(grids) > 1 else analysis.fits().form.effects_note))
    show_hints(error_form_offers(analysis))


def _choose(analysis: Analysis) -> None:
    studied, settings = analysis.study().train.curves, analysis.settings.periods
    by = setting_widget(
        st.segmented_control,
        "Periods",
        "periods.by",
        help="How the training window is divided.",
        options=[
            name
            for name in DIVISIONS
            if name not in periods.FREQUENCIES
            or periods.is_dated(studied[0])
            or name == settings.by
        ],
        format_func=DIVISIONS.get,
        required=True,
    )
    if by == "own":
        _choose_own(time_labels(studied[0].times), settings.own)
    amounts = (*settings.amounts, *[None] * len(studied))[: len(studied)]
    for number, curves in enumerate(studied):
        setting_widget(
            st.number_input,
            markdown_text(f"{curves.name} is higher by"),
            "periods.amounts",
            help="Left empty, a round amount by which areas often differ, or a doubling for a "
            "logarithm. It also scales β(t).",
            show=partial(_nth, number),
            store=partial(_with_nth, amounts, number),
            key=f"period-amount-{number}",
            value=None,
            min_value=0.0,
            format="%g",
            placeholder=f"{periods.amount_of(analysis, number):g}",
        )


def _choose_own(times: tuple[str, ...], periods: tuple[Window, ...]) -> None:
    start, end = st.select_slider(
        "From and to",
        times,
        (times[0], times[-1]),
        help="Drag the ends, then add the period to the table.",
    )
    with st.container(horizontal=True):
        more = ("periods.own", (*periods, Window(start=start, end=end)))
        st.button(
            "Add this period", help="As a row of the table.", on_click=session.change, args=more
        )
        st.button(
            "Clear",
            help="Remove your periods.",
            on_click=session.change,
            args=("periods.own", ()),
            disabled=not periods,
        )


def _nth(number: int, amounts: Amounts) -> float | None:
    return amounts[number] if number < len(amounts) else None


def _with_nth(amounts: Amounts, number: int, amount: float | None) -> Amounts:
    return (*amounts[:number], amount, *amounts[number + 1 :])
