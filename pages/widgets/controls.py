"""Widgets that keep their value in the settings, where it outlives a change of page."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from core.analysis.steps import Step
from core.base.errors import CurveMapError
from core.base.text import markdown_text
from core.settings.declarations import item_type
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


def control_widget(path: str, widget: Callable[..., Any] | None = None, **options: Any) -> Any:
    """The widget that a setting declares. `names` offers other values, each under its label."""
    control = session.settings().controls(re.sub(r"\.\w+(\.\d)?$", "", path))[path]
    names = options.pop(
        "names", dict(zip(control.choices, control.names or control.choices, strict=False))
    )
    usual: dict[str, Any] = {"help": control.help}
    if control.is_switch:
        widget = widget or st.toggle
    elif names:
        widget = widget or st.segmented_control
        usual |= {"options": list(names), "format_func": names.get}
        usual |= {"required": control.default is not None} if widget == st.segmented_control else {}
    else:
        widget, number = st.slider if control.slider else st.number_input, item_type(control.kind)
        ends = (None if one is None else number(one) for one in (*control.bounds, control.step))
        usual |= dict(zip(("min_value", "max_value", "step"), ends, strict=True))
        usual |= {"format": "%g"} if number is float and not control.slider else {}
    if control.default is None and widget != st.segmented_control:
        # A box that starts filled can then still be emptied.
        usual |= {"index" if names else "value": None, "placeholder": "Automatic"}
    if control.percent:
        usual |= {"show": lambda share: round(100 * share, 6), "store": lambda p: p / 100}
    return setting_widget(widget, control.label, path, **usual | options)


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
