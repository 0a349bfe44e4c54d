"""Seeded property tests: no layout, order or spelling of ids changes the study."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from core.reading.values.ids import match_ids
from tests.table_files import by_date, curves_of, load, long, points, wide

seeded = settings(max_examples=40, derandomize=True, deadline=None, database=None)
codes = st.lists(st.integers(1, 99_999), min_size=10, max_size=30, unique=True)
ID_SPELLINGS = ["{:05}", "{}", "{}.0", " {:05} ", "{:07}"]


@pytest.mark.slow
@seeded
@given(
    codes=codes,
    layout=st.sampled_from([wide, long, by_date]),
    spelling=st.sampled_from(ID_SPELLINGS),
    dates=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %B %Y"]),
    marks=st.sampled_from([",.", ";,", ";.", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    start=st.dates(pd.Timestamp("1990").date(), pd.Timestamp("2030").date()),
    length=st.integers(14, 40),
    seed=st.integers(0, 2**32 - 1),
)
def test_any_layout_gives_the_same_study(
    codes, layout, spelling, dates, marks, encoding, start, length, seed
):
    random = np.random.default_rng(seed)
    codes, days = sorted(codes), pd.date_range(start, periods=length)
    values = random.integers(-500, 10 ** random.integers(2, 7), (len(codes), length)) / 100
    frame = layout(values, days.strftime(dates), [spelling.format(code) for code in codes])
    frame = frame.iloc[random.permutation(len(frame)), random.permutation(frame.shape[1])]
    content = frame.to_csv(index=False, sep=marks[0], decimal=marks[1]).encode(encoding)
    ids = [f"{code:05}" for code in codes]
    curves = curves_of(load(content, areas=points(ids).sample(frac=1, random_state=seed)))
    assert list(curves.ids) == ids
    assert list(curves.times) == list(days)
    np.testing.assert_array_equal(curves.values, values)


@seeded
@given(codes=codes, ours=st.sampled_from(ID_SPELLINGS), theirs=st.sampled_from(ID_SPELLINGS))
def test_a_code_matches_itself_and_no_other(codes, ours, theirs):
    found = match_ids(map(ours.format, codes[1:]), map(theirs.format, codes))
    assert list(found) == list(range(-1, len(codes) - 1))


@seeded
@given(st.lists(st.text("abcdefgnou ", min_size=1), unique_by=lambda name: name.replace(" ", "")))
def test_names_match_whatever_their_case_accents_and_spaces(names):
    assume("nan" not in map(str.strip, names))  # It is how programs write a missing id.
    dressed = [f" {n.translate(str.maketrans('aeoun ', 'áèôüñ-')).upper()}" for n in names]
    expected = [position if name.strip() else -1 for position, name in enumerate(names)]
    assert list(match_ids(names, dressed)) == expected


@pytest.mark.slow
@seeded
@given(st.lists(st.text(), unique_by=str.strip))
def test_any_id_never_matches_a_different_area(ids):
    assert all(found in (position, -1) for position, found in enumerate(match_ids(ids, ids)))
