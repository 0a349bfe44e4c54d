"""The model's settings, out of a newcomer's way."""

from itertools import cycle

import streamlit as st

from core.models.fitting import chosen_form
from core.models.methods import chosen_methods
from core.settings.controls import CONTROLS
from core.settings.model import ModelSettings
from pages.shell import session
from pages.widgets.controls import number_widget


def choose_model() -> None:
    model = session.settings().model
    used = {name for one in chosen_methods(model) for name in chosen_form(model).settings_of(one)}
    paths = [path for path in CONTROLS if path.startswith("model.") and path.split(".")[1] in used]
    for column, path in zip(cycle(st.columns(4)), paths):
        with column:
            number_widget(path)
    defaults = ModelSettings(methods=model.methods, form=model.form)
    st.button(
        "Back to the defaults",
        help="Undo every change to the model's settings.",
        on_click=session.change,
        args=("model", defaults),
        disabled=model == defaults,
    )
