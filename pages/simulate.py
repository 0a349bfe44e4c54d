"""For talks and teaching: the methods on data whose truth is known."""

import streamlit as st

from core.analysis.steps import MONTE_CARLO
from core.base.text import join_words
from core.models.evaluation import simulation
from core.views.fits.betas import BetaView
from core.views.fits.finding import answer_html, leading_method
from core.views.fits.sentences import method_key
from core.views.simulation import monte_carlo_figures, sample_sentence, summary_text
from pages.shell import session
from pages.shell.frame import run_page
from pages.widgets.charts import show_chart
from pages.widgets.controls import control_widget, lazy_section, request_button, setting_widget
from pages.widgets.feedback import show_warnings, with_progress
from pages.widgets.methods import choose_methods, method_cells
from pages.widgets.tables import show_table

MAIN_CONTROL = "simulation.outliers"


def body() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        control_widget(MAIN_CONTROL, width=280)
        st.button(
            "Draw another sample",
            help="The same design with new random numbers.",
            on_click=session.change,
            args=("simulation.seed", session.settings().simulation.seed + 1),
        )
        choose_methods()
        help = "The number of areas, the noise, and whether the outcome is a count."
        lazy_section(st.popover, "More settings", "instant_mix", _choose_design, help=help)
    _show_sample()
    _show_monte_carlo()


def _choose_design() -> None:
    counts = setting_widget(
        st.toggle,
        "Counts",
        "simulation.counts",
        help="Events in areas of 1,000 to a million people, fitted as counts.",
        show=lambda counts: counts is not None,
        store=lambda is_on: {} if is_on else None,
    )
    for group in ("simulation", "simulation.counts") if counts else ("simulation",):
        for path in session.settings().controls(group):
            if path not in (MAIN_CONTROL, "simulation.runs"):
                control_widget(path, width=300)


def _show_sample() -> None:
    design = session.settings().simulation
    with with_progress("Fitting the sample") as analysis:
        sample, fits = analysis.simulated_fits()
    bands = {name: model.uncertainty.betas[0] for name, model in fits.models.items()}
    curves, trusted = sample.study.train.curves[0], list(filter(None, [leading_method(fits)]))
    view = BetaView(curves, curves.name, "β(t)", "", bands, trusted, True, sample.beta)
    scores = simulation.assess(sample, fits, [simulation.true_parameters(design)[0]])
    st.html(answer_html(sample_sentence(scores, design), method_key(fits.models)))
    left, right = st.columns([5, 2], vertical_alignment="center")
    with left:
        for column, name in method_cells(bands):
            with column:
                show_chart(view.panel(name), f"simulated-beta-{name}")
    with right:
        show_table(summary_text(scores).iloc[:, :4])
        st.caption(
            f"Simulated sample {design.seed}. The grey line is the true β(t), and the shading a "
            "95% band. The error is the squared distance between the lines."
        )
    if doubtful := [*fits.failures, *fits.unconverged]:
        show_warnings([f"{join_words(doubtful)} did not converge on this sample. Draw another."])


def _show_monte_carlo() -> None:
    st.subheader("Many samples", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        control_widget("simulation.runs", width=160)
        if not request_button(MONTE_CARLO, "Run the Monte Carlo study", help="Repeat the design."):
            return
    with with_progress("Simulating") as analysis:
        runs = analysis.run(MONTE_CARLO)
    figures = monte_carlo_figures(runs, analysis.settings.simulation)
    for number, column in enumerate(st.columns(len(figures))):
        with column:
            show_chart(figures[number], f"monte-carlo-{number}")
    show_table(summary_text(runs))
    st.caption("Dotted lines mark the truth. Errors and estimates are medians over the runs.")


run_page("simulate", body)
