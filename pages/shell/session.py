"""One visitor's work: the settings and the results computed from them."""

from dataclasses import dataclass, field

import streamlit as st

from core.analysis import Analysis, without_stale_requests
from core.base.cache import Cache
from core.base.notices import Remedy
from core.base.progress import Progress, silent
from core.settings import Settings, new_study

from .session_store import SessionStore, new_token
from .shared_results import cache_for

SESSION_STORE = SessionStore()


@dataclass
class Workspace:
    settings: Settings = field(default_factory=new_study)
    cache: Cache = field(default_factory=Cache)
    warnings: tuple[str, ...] = ()
    """From the opening of a saved study."""
    token: str = field(default_factory=new_token)
    """This session's secret key in `SESSION_STORE`."""
    restore_attempted: bool = False
    """Whether the browser tab has sent the token of its session before a reload."""


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace()
    return st.session_state["workspace"]


def settings() -> Settings:
    return workspace().settings


def cache() -> Cache:
    """For results of the current settings alone. Another file needs `workspace().cache`."""
    return cache_for(settings(), workspace().cache)


def analysis(progress: Progress = silent) -> Analysis:
    return Analysis(settings(), cache(), progress)


def set_settings(new: Settings) -> bool:
    """Replace the settings, and store them for a reload. False if they are the defaults."""
    work = workspace()
    work.settings = new
    return SESSION_STORE.save(work.token, new, work.cache)


def start(new: Settings, warnings: tuple[str, ...] = ()) -> None:
    """Replace all the work, as on opening an example."""
    set_settings(new)
    workspace().warnings = warnings


def clear() -> None:
    """Remove every file and choice, and free all that was read or computed from them."""
    # A new cache, since a duplicated tab may share the old one.
    workspace().cache = Cache()
    start(new_study())


def change(path: str, value: object) -> None:
    """Change one setting, by its dotted path."""
    set_settings(without_stale_requests(settings(), settings().changed(path, value)))


def apply(remedy: Remedy) -> None:
    """Make a remedy's changes. What was asked for is then computed again, unasked."""
    changed = settings()
    for path, value in remedy.changes.items():
        changed = changed.changed(path, value)
    set_settings(changed)


def request(step: str) -> None:
    """Ask for an optional step, such as the bootstrap, to be run."""
    if step not in settings().view.requested:
        change("view.requested", (*settings().view.requested, step))


def withdraw(step: str) -> None:
    change("view.requested", tuple(other for other in settings().view.requested if other != step))
