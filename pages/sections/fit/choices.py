"""The form, the methods, and the model's settings out of a newcomer's way."""

from itertools import cycle

import streamlit as st

from core.analysis import Analysis
from core.base.notices import Notice, Remedy
from core.models.fitting import FORMS, chosen_form
from core.models.forms.counts import COUNTS
from core.models.methods import chosen_methods
from core.preparing.transforming.suggestions import looks_like_counts
from core.settings.model import ModelSettings
from pages.shell import session
from pages.widgets.controls import control_widget, lazy_section, setting_widget
from pages.widgets.methods import choose_methods

from .hints import show_hints


def choose_model() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        setting_widget(
            st.segmented_control,
            "Form",
            "model.form",
            help="\n\n".join(f"**{form.label}.** {form.meaning}" for form in FORMS.values()),
            options=list(FORMS),
            format_func=lambda name: FORMS[name].label,
            required=True,
        )
        choose_methods()
        lazy_section(
            st.popover,
            "Model settings",
            "instant_mix",
            _choose_settings,
            help="The numbers that the ticked methods depend on.",
        )


def _choose_settings() -> None:
    model = session.settings().model
    used = {name for one in chosen_methods(model) for name in chosen_form(model).settings_of(one)}
    paths = [path for path in session.settings().controls("model") if path.split(".")[1] in used]
    if not paths:
        st.caption("The ticked methods have no settings.")
    for column, path in zip(cycle(st.columns(2)), paths):
        with column:
            control_widget(path)
    defaults = ModelSettings(methods=model.methods, form=model.form)
    st.button(
        "Back to the defaults",
        help="Undo every change to the model's settings.",
        on_click=session.change,
        args=("model", defaults),
        disabled=model == defaults,
    )


def offer_counts(analysis: Analysis) -> None:
    if not analysis.study().kind.is_count and looks_like_counts(analysis.study()):
        text = (
            "The outcome looks like counts that follow the population, so this form mostly "
            "explains each area's size."
        )
        changes = {"model.form": COUNTS.name, "view.requested": ("fits",)}
        show_hints([Notice(text, remedy=Remedy("Fit them as counts", changes))])
