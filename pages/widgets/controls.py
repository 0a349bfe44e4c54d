"""Widgets that keep their value in the settings, where it outlives a change of page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from core.analysis.steps import Step
from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.settings.declarations import Control, item_type
from pages.shell import session


def _same(value: Any) -> Any:
    return value


def setting_widget(
    widget: Callable[..., Any],
    label: str,
    path: str,
    *,
    help: str,
    show: Callable[[Any], Any] = _same,
    store: Callable[[Any], Any] = _same,
    key: str | None = None,
    **options: Any,
) -> Any:
    """Draw a widget for the setting at `path`, and return that setting.

    `show` turns the setting into the widget's value, and `store` turns it back.
    """
    name = key or path
    current = session.settings().at(path)
    if name not in st.session_state or st.session_state[name] != show(current):
        st.session_state[name] = show(current)

    def keep() -> None:
        try:
            session.change(path, store(st.session_state[name]))
        except CurveMapError as error:
            st.toast(markdown_text(error), icon=":material/error:")

    widget(label, key=name, on_change=keep, help=help, **options)
    return current


def control_widget(control: Control, **options: Any) -> None:
    """The widget that a setting declares."""
    widget: Callable[..., Any] = st.slider if control.slider else st.number_input
    if control.is_switch:
        widget = st.toggle
    elif control.choices:
        widget, options["options"] = st.selectbox, control.choices
    else:
        number = item_type(control.kind)
        ends = (None if one is None else number(one) for one in (*control.bounds, control.step))
        options |= dict(zip(("min_value", "max_value", "step"), ends, strict=True))
    if control.default is None:
        options |= {"index" if control.choices else "value": None, "placeholder": "Automatic"}
    if control.percent:
        options |= {"show": lambda x: round(100 * x, 6), "store": lambda x: x / 100, "format": "%g"}
    setting_widget(widget, control.label, control.path, help=control.help, **options)


def request_button(step: Step[Any], label: str, *, help: str, primary: bool = False) -> bool:
    """Whether a slow step is wanted. Until it is, a button that asks for it."""
    if session.analysis().is_wanted(step):
        session.request(step.name)
        return True
    st.button(
        label,
        key=f"request-{step.name}",
        help=help,
        type="primary" if primary else "secondary",
        on_click=session.request,
        args=(step.name,),
    )
    return False


def lazy_section(
    fold: Callable[..., Any], label: str, icon: str, show: Callable[[], None], **options: Any
) -> None:
    """An `st.expander` or `st.popover` whose contents are made only while it is open.

    That saves their cost, and a widget made out of sight misses the value it is given: on first
    appearing it would send back its own default.
    """
    box = fold(label, icon=f":material/{icon}:", key=f"fold-{icon}", on_change="rerun", **options)
    if box.open:
        with box:
            show()
