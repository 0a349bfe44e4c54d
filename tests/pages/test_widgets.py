"""Notices and tables, as every page shows them."""

from xml.etree import ElementTree

import pandas as pd
from streamlit.testing.v1 import AppTest

from benchmarks.studies import covid_settings
from core.analysis import Analysis
from core.base.notices import Notice, Topic, warning
from core.views.notices import by_topic
from pages.widgets.feedback import show_notices
from pages.widgets.tables import show_table


def shown(call, *arguments):
    def script(call, arguments):
        call(*arguments)

    app = AppTest.from_function(script, args=(call, arguments), default_timeout=60).run()
    assert not app.exception
    return app


def test_notices_are_summed_up_and_cautions_stay_in_view():
    left_out = [Notice(f"Left out {count} areas", Topic.LEFT_OUT) for count in (2, 3, 4)]
    app = shown(
        show_notices,
        [*left_out, warning("Beware"), Notice("cases flagged", Topic.FAULTS)],
        "Assumed",
    )
    assert [one.value for one in app.warning] == ["Beware"]
    (folded,) = app.expander
    assert folded.label == "Assumed: 4 notes, on signs of faulty reporting and what was left out"
    details = "".join(text.value for text in folded.markdown)
    assert all(notice in details for notice in left_out) and "Beware" not in details


def test_the_counties_notices_find_their_topics(shared):
    topics = by_topic(Analysis(covid_settings()).notices())
    assert {"Signs of faulty reporting", "What was left out"} <= set(topics)
    assert Topic.OTHER not in topics


def test_numbers_are_aligned_to_the_right_even_when_written_out():
    labels = {"Id": ["01001", "01003"], "Period": ["2020", "2021"], "Kind": ["<b>&", "2"]}
    numbers = {
        "Plain": [1.5, 2.0],
        "Change": ["+497 (391 to 603)", "−5.03 (−13.0 to 2.97)"],
        "Share": ["95.0%", "–"],
        "Tiny": ["1.20e-07", "1,200"],
    }
    html = shown(show_table, pd.DataFrame(labels | numbers)).get("html")[0].proto.body
    head, *rows = ElementTree.XML(html).iter("tr")
    assert [cell.text for cell in head if cell.get("class") == "number"] == [*numbers]
    assert all([cell.attrib for cell in row] == [cell.attrib for cell in head] for row in rows)
    assert [row[2].text for row in rows] == labels["Kind"]
