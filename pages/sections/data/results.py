"""The loaded study: a map, the curves, and what matched and what did not."""

from functools import partial

import streamlit as st

from core.base.notices import warnings_among
from core.base.text import count_noun, markdown_text
from core.export.csv import csv_bytes
from core.preparing.load import Loaded
from core.preparing.matching.report import IN_STUDY, NO_DATA, NOT_CHOSEN, MatchReport
from core.preparing.transforming.faults import FAULT_LABELS, LARGE_FALL
from core.settings.data import Fault
from core.views.charts.curves import curves_figure
from core.views.maps.explored import mapped_areas
from core.views.maps.layers import category_layer, value_layer
from pages.shell import session
from pages.widgets.controls import setting_widget
from pages.widgets.feedback import show_warnings
from pages.widgets.files import offer_file
from pages.widgets.map_view import show_linked_chart, show_maps

HEIGHT = 360
IN_STUDY_COLOUR = "#B9D7E0"
REASON_COLOURS = ("#D55E00", "#7B3294", "#E69F00", "#CC79A7", "#0072B2", "#009E73", "#8C510A")
FAULT_HELP: dict[Fault, str] = {
    "falling": f"A total that drops in one step by over {LARGE_FALL:.0%} of its highest value.",
    "frozen": "No change for two months or more, while the other areas went on changing.",
    "all-zero": "Nothing but zeros in the windows. That may be true of a small area.",
}


def match_sentence(report: MatchReport, noun: str) -> str:
    kept = int((report.status == IN_STUDY).sum())
    lost = int((~report.status.isin([IN_STUDY, NOT_CHOSEN])).sum())
    strays = len(report.unmatched.drop_duplicates(["id", "name"]))
    parts = [f"**{count_noun(kept, noun)} in the study.**"]
    if lost:
        is_absent = not strays and report.status.str.startswith(NO_DATA).sum() == lost
        why = " for lack of data" if is_absent else ""
        parts.append(f"{count_noun(lost, noun)} left out{why}.")
    if strays:
        parts.append(f"{count_noun(strays, 'entry', 'entries')} in the data with no area.")
    return " ".join(parts if lost or strays else [*parts, "Everything matched."])


def show_study(loaded: Loaded) -> None:
    study, report = loaded.study, loaded.report
    st.markdown(f":green[:material/check_circle:] {match_sentence(report, study.area_noun)}")
    show_warnings(warnings_among(study.notices))
    outcome = study.train.outcome
    about = ["Simulated" if loaded.settled.simulated else "", study.train.outcome_label]
    left, right = st.columns(2) if study.train.curves else (st.container(), st.container())
    with left:
        layer = value_layer(outcome, str(outcome.name), subtitle=", ".join(filter(None, about)))
        show_maps(mapped_areas(session.analysis()), [layer], key="data-map", height=HEIGHT)
    with right:
        if not study.train.curves:
            st.caption("Without curves you can map the outcome and its risk, but fit no models.")
            return
        all_curves = study.train.curves
        names = study.areas.named
        titles = [markdown_text(curves.name) for curves in all_curves]
        places = st.tabs(titles) if len(all_curves) > 1 else [st.container()]
        for number, (place, curves) in enumerate(zip(places, all_curves, strict=True)):
            figure = curves_figure(curves, names, session.settings().view.selected)
            with place:
                show_linked_chart(figure.update_layout(height=HEIGHT + 60), f"data-curves-{number}")


def show_left_out(report: MatchReport, key: str) -> None:
    chosen = report.status != NOT_CHOSEN
    counts = report.status[chosen & (report.status != IN_STUDY)].value_counts()
    colours = {IN_STUDY: IN_STUDY_COLOUR}
    colours |= {why: REASON_COLOURS[n % len(REASON_COLOURS)] for n, why in enumerate(counts.index)}
    left, right = st.columns(2)
    with left:
        layer = category_layer(report.status[chosen], "Areas left out", colours)
        areas = report.areas.subset(report.areas.ids[chosen])
        show_maps(areas, [layer], key=f"{key}-map", height=HEIGHT, selectable=False)
    with right:
        st.dataframe(
            report.left_out.rename(columns=str.capitalize), hide_index=True, height=HEIGHT - 30
        )
        help = "Every area and id that was left out, with the reason, as CSV."
        content = partial(csv_bytes, report.left_out)
        offer_file("Download the list", content, "left_out.csv", help, key=f"{key}-download")
    for change in report.boundary_changes:
        st.caption(markdown_text(change))


def show_faults(report: MatchReport | None) -> None:
    """Without a report, as when too few areas are left, the choices can still be undone."""
    left, right = st.columns([2, 3])
    with left:
        st.caption("Flagged areas stay in the study unless you leave them out.")
        for fault, label in FAULT_LABELS.items():
            count = None if report is None else len(report.flagged(fault))
            if count or fault in session.settings().data.leave_out:
                _leave_out(
                    fault, label if count is None else f"{label} ({count_noun(count, 'area')})"
                )
        setting_widget(
            st.checkbox,
            "Treat frozen counts as unknown",
            "data.frozen_unknown",
            help="On risk maps and in the counts form, such an area then stays, and takes its risk "
            "from its neighbours.",
        )
    if report is not None:
        shown = report.faults.assign(fault=report.faults["fault"].map(FAULT_LABELS))
        right.dataframe(shown.rename(columns=str.capitalize), hide_index=True, height=240)


def _leave_out(fault: Fault, label: str) -> None:
    def toggled(ticked: bool) -> tuple[Fault, ...]:
        others = tuple(old for old in session.settings().data.leave_out if old != fault)
        return (*others, fault) if ticked else others

    setting_widget(
        st.checkbox,
        f"Leave out: {label[0].lower()}{label[1:]}",
        "data.leave_out",
        key=f"leave-out-{fault}",
        show=lambda faults: fault in faults,
        store=toggled,
        help=FAULT_HELP[fault],
    )
