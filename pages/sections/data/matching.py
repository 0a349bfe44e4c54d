"""Tying leftover ids to areas: near matches to confirm, and a lookup table."""

from functools import partial

import streamlit as st

from core.base.text import count_noun, markdown_text
from core.preparing.files import Files
from core.preparing.matching.near_matches import NearMatch, near_matches
from core.preparing.matching.report import MatchReport
from core.settings.data import Match, TableSettings
from pages.shell import session
from pages.widgets.controls import lazy_section, setting_widget

from .cards import loaded_file
from .uploads import TABLE_HELP, uploader

MAX_SHOWN = 30


def show_matching(files: Files, report: MatchReport | None) -> None:
    """Without a report, as when no id matches, a lookup table can still be loaded."""
    near: list[NearMatch] = []
    if report is not None:
        near = files.cache.get("near matches", files.data.digest, partial(near_matches, report))
    waiting = f": {count_noun(len(near), 'near match', 'near matches')} to confirm" if near else ""
    lazy_section(
        st.expander, f"Match other names or codes{waiting}", "link", lambda: _show(files, near)
    )


def _show(files: Files, near: list[NearMatch]) -> None:
    names, codes = st.columns([3, 2], gap="medium")
    with names:
        if not near:
            st.caption("No leftover name in the data looks like that of an area without data.")
        for pair in near[:MAX_SHOWN]:
            _offer(pair, files.data.matches)
        if len(near) > MAX_SHOWN:
            st.caption(f"{len(near) - MAX_SHOWN:,} more follow once these are confirmed.")
        if files.data.matches:
            setting_widget(
                st.multiselect,
                "Confirmed matches",
                "data.matches",
                options=[(match.label, match.area) for match in files.data.matches],
                format_func=" = ".join,
                show=lambda matches: [(match.label, match.area) for match in matches],
                store=lambda pairs: tuple(Match(label=label, area=area) for label, area in pairs),
                help="These are saved with the study. Remove one to undo it.",
            )
    with codes:
        if (lookup := files.data.lookup) and lookup.file:
            loaded_file(lookup.file.name, "Lookup table", "lookup", ("data.lookup", None))
        else:
            uploader(
                "A lookup table, where data and map use different codes",
                "upload-lookup",
                lambda given: session.change("data.lookup", TableSettings(file=given[0])),
                help="One column has the data's ids, and another the map's. Several old areas may "
                f"go to one new one. {TABLE_HELP}",
            )


def _offer(pair: NearMatch, confirmed: tuple[Match, ...]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Same area",
            key=f"match-{pair.match.digest}",
            on_click=session.change,
            args=("data.matches", (*confirmed, pair.match)),
            help="Use these rows for this area. Check first: names that look alike may differ.",
        )
        written, area = markdown_text(pair.data_name), markdown_text(pair.area_name)
        st.markdown(f"**{written}** in the data, and **{area}** on the map")
