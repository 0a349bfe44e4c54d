"""The model's settings, out of a newcomer's way."""

import streamlit as st

from core.settings.model import ModelSettings
from pages.shell import session
from pages.widgets.controls import setting_widget

HUBER = (
    ("Huber constant: curves", "An area's pull on β(t) is capped at this many σ."),
    ("Huber constant: σ", "An area's pull on σ is capped at this many σ."),
    ("Huber constant: ρ", "An area's pull on ρ is capped at this many σ."),
)


def choose_model() -> None:
    left, middle, right = st.columns(3)
    with left:
        setting_widget(
            st.number_input,
            "Components K",
            "model.components",
            help="How many shapes sum up each curve. Few give a smooth, stable β(t); many follow "
            "detail and noise. Left empty, K is the fewest that explain the share below.",
            min_value=1,
            value=None,
            placeholder="Automatic",
        )
        setting_widget(
            st.number_input,
            "Variance to explain (%)",
            "model.explained",
            help="The automatic K keeps this much of the differences between the areas' curves.",
            show=lambda share: round(100 * share, 6),
            store=lambda percent: percent / 100,
            min_value=1.0,
            max_value=99.99,
            step=1.0,
            format="%g",
            disabled=session.settings().model.components is not None,
        )
    with middle:
        setting_widget(
            st.number_input,
            "Basis size",
            "model.basis_size",
            help="The number of B-splines that smooth each curve. Fewer smooth more. Left empty, "
            "it follows the numbers of areas and time points, up to 40.",
            min_value=4,
            max_value=200,
            value=None,
            placeholder="Automatic",
        )
        setting_widget(
            st.slider,
            "Roughness penalty",
            "model.smoothing",
            help="Keeps β(t) smooth by damping wiggles shorter than this share of the window. "
            "At 0 there is no penalty.",
            min_value=0.0,
            max_value=1.0,
            step=0.05,
        )
    with right:
        for number, (label, meaning) in enumerate(HUBER):
            setting_widget(
                st.number_input,
                label,
                f"model.huber.{number}",
                help=f"For RFPC and RFPLS. {meaning} Smaller resists outliers more; very large "
                "gives the classical estimate.",
                min_value=0.1,
                step=0.1,
            )
    st.button(
        "Back to the defaults",
        help="Undo every change to the model's settings.",
        on_click=session.change,
        args=("model", ModelSettings()),
        disabled=session.settings().model == ModelSettings(),
    )
