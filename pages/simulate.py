"""For talks and teaching: the four methods on data whose truth is known."""

import streamlit as st

from core.base.text import join_words
from core.models.evaluation import simulation
from core.views.charts.comparison import monte_carlo_figure
from core.views.charts.fits import beta_figure
from core.views.comparison import unconverged
from pages.shell import session
from pages.shell.frame import run_page
from pages.widgets.charts import show_chart
from pages.widgets.controls import request_button, setting_widget
from pages.widgets.feedback import show_warnings, with_progress

# For each setting: its label, its slider's range and step, and its help.
SLIDERS = {
    "areas": ("Areas n", 30, 1000, 10, "More areas give steadier estimates."),
    "rho": ("Spatial dependence ρ", -0.9, 0.95, 0.05, "How strongly neighbours' outcomes agree."),
    "noise": ("Noise σ", 0.1, 5.0, 0.1, "The standard deviation of a regular area's error."),
    "outliers": (
        "Share of outliers",
        0.0,
        0.4,
        0.01,
        "These areas get a shifted curve, and an outcome 10 too high.",
    ),
    "components": ("Components K", 1, 5, 1, "How many shapes sum up each curve."),
}


def body() -> None:
    for column, (name, slider) in zip(st.columns(len(SLIDERS)), SLIDERS.items(), strict=True):
        label, low, high, step, meaning = slider
        with column:
            setting_widget(
                st.slider,
                label,
                f"simulation.{name}",
                help=meaning,
                min_value=low,
                max_value=high,
                step=step,
            )
    _show_sample()
    _show_monte_carlo()


def _show_sample() -> None:
    design = session.settings().simulation
    with with_progress("Fitting the sample") as analysis:
        sample, fits = analysis.simulated_fits()
    left, right = st.columns([5, 2], vertical_alignment="center")
    with left:
        betas = {name: model.fit.betas()[0] for name, model in fits.models.items()}
        figure = beta_figure(sample.study.train.curves[0], betas, {}, simulation.TRUE_BETA)
        show_chart(figure, "simulated-betas")
    with right:
        table = simulation.summary_text(simulation.assess(sample, fits, [design.rho, 0.0]))
        st.dataframe(table.iloc[:, :4], hide_index=True)
        st.caption(f"Simulated sample {design.seed}. The error is β(t)'s integrated squared miss.")
        st.button(
            "Draw another sample",
            help="The same design with new random numbers.",
            on_click=session.change,
            args=("simulation.seed", design.seed + 1),
        )
    if doubtful := [*fits.failures, *unconverged(fits)]:
        show_warnings([f"{join_words(doubtful)} did not converge on this sample. Draw another."])


def _show_monte_carlo() -> None:
    st.subheader("Many samples", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        setting_widget(
            st.number_input,
            "Runs",
            "simulation.runs",
            help="How many samples to draw and fit.",
            min_value=1,
            max_value=10_000,
            step=20,
            width=160,
        )
        if not request_button(
            "monte_carlo", "Run the Monte Carlo study", help="Repeat the design."
        ):
            return
    with with_progress("Simulating") as analysis:
        runs = analysis.monte_carlo()
    design = analysis.settings.simulation
    plots = [("ise", "Error of β(t)", None), ("rho", "ρ", design.rho), ("sigma", "σ", design.noise)]
    for column, (name, title, truth) in zip(st.columns(len(plots)), plots, strict=True):
        with column:
            show_chart(monte_carlo_figure(runs, name, title, truth), f"monte-carlo-{name}")
    st.dataframe(simulation.summary_text(runs), hide_index=True)
    st.caption("Dotted lines mark the truth. Errors and estimates are medians over the runs.")


run_page("simulate", body)
