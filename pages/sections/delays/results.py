"""The answer, the charts and the map, with the checks folded away."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from core.analysis.delays import other_totals
from core.base.notices import notes_among, warnings_among
from core.base.text import markdown_text
from core.examples import true_delays
from core.models.delays.effects import DelayedEffects
from core.views.delays import charts, sentences, tables
from core.views.fits.finding import answer_html
from pages.shell import session
from pages.widgets.accounting import show_accounting
from pages.widgets.charts import show_chart
from pages.widgets.controls import lazy_section
from pages.widgets.feedback import show_notices, show_warnings, with_progress
from pages.widgets.map_view import show_maps
from pages.widgets.tables import show_table


def show_results(effects: DelayedEffects, answer: DeltaGenerator, rest: DeltaGenerator) -> None:
    notices = sentences.delay_notices(effects)
    with answer:
        st.html(answer_html(sentences.finding(effects), sentences.basis(effects)))
        show_warnings(warnings_among(notices))
        show_chart(charts.delay_figure(effects, true_delays(session.settings())), "delays")
        st.caption(markdown_text(f"{tables.caption(effects.plan)} {sentences.agreement(effects)}"))
    with rest:
        st.subheader("How much", anchor=False)
        left, right = st.columns(2, gap="medium")
        with left:
            show_chart(charts.response_figure(effects), "delay-response")
        with right:
            show_chart(charts.heat_figure(effects), "delay-heat")
        st.caption(markdown_text(charts.response_caption(effects)))
        if effects.robust.others:
            show_table(tables.others_table(effects))
        _show_areas(effects)
        title = "Checks: the future, suspect values, attributable events, other controls"
        lazy_section(st.expander, title, "fact_check", lambda: _show_checks(effects))
        lazy_section(st.expander, "The numbers", "table", lambda: _show_numbers(effects))
        show_notices(notes_among(notices), "What was assumed or altered")


def _show_areas(effects: DelayedEffects) -> None:
    st.subheader("Where", anchor=False)
    st.markdown(markdown_text(sentences.areas_sentence(effects)))
    areas, selected = effects.plan.panel.areas, session.settings().view.selected
    area = next((one for one in reversed(selected) if one in areas.ids), None)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        show_maps(areas, [charts.area_layer(effects)], key="delay-map", height=400)
    with right:
        if area is None:
            st.caption("Click an area to see its curve, its outcome and the fit over time.")
            return
        st.markdown(f"**{markdown_text(areas.named[area])}**")
        for number, figure in enumerate(charts.area_figures(effects, area)):
            show_chart(figure, f"delay-area-{number}")


def _show_checks(effects: DelayedEffects) -> None:
    st.markdown(f"**The future.** {markdown_text(sentences.future_sentence(effects))}")
    if attributable := sentences.attributable_sentence(effects):
        st.markdown(f"**Attributable events.** {markdown_text(attributable)}")
    suspect = tables.suspect_table(effects.plan)
    st.markdown(
        "**Suspect values.** The robust method takes a curve's value as unknown if it is far "
        f"from both the neighbours' and the times around. There are {len(suspect):,} such values."
    )
    if len(suspect):
        st.dataframe(suspect, hide_index=True, height=min(35 * len(suspect) + 38, 220))
    st.markdown("**Other choices.** A total that changes much between these rows is not firm.")
    with with_progress("Trying other choices") as analysis:
        totals = other_totals(analysis)
    show_table(tables.choices_table(effects.plan, totals))


def _show_numbers(effects: DelayedEffects) -> None:
    st.caption(markdown_text(tables.caption(effects.plan)))
    show_table(tables.delay_table(effects))
    if accounting := effects.accounting:
        show_accounting(accounting, "delays")
