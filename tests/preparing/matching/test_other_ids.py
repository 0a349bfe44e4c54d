"""Ids that are written in another way, or in another system, than the map's."""

import numpy as np
import pandas as pd
import pytest

from core.analysis import Analysis
from core.base.cache import Cache
from core.base.errors import ChoiceNeeded, CurveMapError
from core.preparing.matching.near_matches import near_matches
from core.reading.values.ids import match_ids
from core.saving.opening import read_study
from core.saving.writing import study_bytes
from core.settings import Settings
from core.settings.data import ColumnSettings, Match, TableSettings
from tests.table_files import (
    IDS,
    NAMES,
    VALUES,
    by_date,
    curves_of,
    file,
    load,
    long,
    points,
    said,
    series,
    settings,
    wide,
)

SHORT = [str(101 + 2 * n) for n in range(14)]
LETTERS = [f"B{letter}" for letter in "ABCDEFGHIJKLMN"]
OLD = [f"Q{7 * n % 15}X{n}" for n in range(16)]


def assert_matched(loaded, ids=IDS, values=VALUES):
    np.testing.assert_allclose(curves_of(loaded).subset(pd.Index(ids)).values, values)


def test_short_codes_that_all_match_win_over_names_that_mostly_do():
    table = long(ids=SHORT).assign(name=["Capital", *NAMES[1:]] * 20)
    assert_matched(load(table, areas=points(SHORT, name=NAMES)), SHORT)


def test_names_that_all_match_win_over_codes_that_mostly_do():
    assert_matched(load(wide(ids=["77001", "77002", *IDS[2:]]).assign(name=NAMES)))


def test_a_namesake_from_beyond_the_map_does_not_fill_in():
    table = wide(np.vstack([VALUES, VALUES]), ids=[*(f"77{n:03}" for n in range(15)), *IDS[1:]])
    names = [NAMES[0], *(f"Far {letter}" for letter in LETTERS), *NAMES[1:]]
    assert list(load(table.assign(name=names)).study.ids) == IDS[1:]


@pytest.mark.parametrize("ids", [SHORT, IDS])
def test_codes_and_names_that_disagree_are_a_question(ids):
    with pytest.raises(ChoiceNeeded, match="name different ones"):
        load(wide(ids=ids).assign(name=NAMES[::-1]), areas=points(ids, name=NAMES))


def test_na_among_longer_ids_is_no_id():
    loaded = load(wide(ids=["NA", *IDS[1:]]), areas=points(["NA", *IDS[1:]]))
    assert list(loaded.study.ids) == IDS[1:]


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize("layout", [wide, by_date])
@pytest.mark.parametrize(
    ("bare", "form"),
    [
        (LETTERS, "XY-{}"),
        ([f"{3 + 4 * n:04}" for n in range(14)], "GM{}"),
        (IDS, "{}_1"),
        (IDS, "{}000"),
        (NAMES, "{} County"),
        (NAMES, "{} County, AL"),
        (NAMES, "Landkreis {}"),
    ],
)
def test_a_shared_prefix_or_suffix(bare, form, layout, swapped):
    ours, theirs = [bare, list(map(form.format, bare))][:: -1 if swapped else 1]
    loaded = load(layout(ids=theirs), areas=points(list(ours)))
    assert_matched(loaded, ours)
    assert "ignoring a prefix or suffix" in said(loaded)


def test_a_county_and_a_city_never_both_become_one_name():
    theirs = [f"{name} County" for name in NAMES]
    assert list(match_ids(NAMES, [*theirs, "Alder city"])) == [*range(14), -1]
    mixed = [f"{name} {('County', 'Parish')[n % 2]}" for n, name in enumerate(NAMES)]
    assert list(match_ids(NAMES, [*mixed, "Alder city"])) == [-1, *range(1, 14), -1]
    assert list(match_ids([*NAMES, "Alder city"], [*theirs, "Alder city"])) == list(range(15))


def test_counties_with_their_states():
    names, states = NAMES[:7] * 2, ["North"] * 7 + ["South"] * 7
    table = wide(ids=[f"{name} County" for name in names]).assign(st=states)
    assert_matched(load(table, areas=points(name=names, state=states)))


def test_a_footnote_mark_on_an_id():
    assert_matched(load(wide(ids=[f"{IDS[0]}(1)", *IDS[1:]])))


@pytest.mark.parametrize(("lat", "count"), [(60, 13), (40.001, 14)])
def test_only_near_rows_with_one_name_are_one_area(lat, count):
    areas = points().drop(columns="code")
    areas = pd.concat([areas, areas[:1].assign(lat=lat)])
    assert len(load(wide(ids=NAMES), areas=areas).study.ids) == count


def test_two_places_with_one_name_in_the_data_are_not_advised_to_be_added_up():
    table = wide(np.vstack([VALUES, VALUES[:1] + 1]), ids=[*NAMES, NAMES[0]])
    with pytest.raises(ChoiceNeeded, match="differ by national_code, so they may be different"):
        load(table.assign(national_code=range(50_001, 50_016)))


def lookup(old, new):
    return TableSettings(file=file(pd.DataFrame({"old": old, "new": new}), "lookup.csv"))


@pytest.mark.parametrize("layout", [wide, long, by_date])
def test_a_lookup_between_code_systems(layout):
    loaded = load(layout(ids=OLD[:14]), wide(), lookup=lookup(OLD[:14], IDS))
    assert_matched(loaded)
    np.testing.assert_allclose(loaded.study.train.outcome, VALUES.mean(axis=1))


@pytest.mark.parametrize("is_whole", [True, False])
def test_a_lookup_that_merges_old_areas(is_whole):
    old, new = [*IDS, "01091", "01093"], [*IDS, IDS[0], IDS[0]]
    counts = np.vstack([VALUES, VALUES[:2]]).round()
    merged = counts[:14].copy()
    merged[0] += counts[14:].sum(axis=0)
    table, given = (
        wide(counts, ids=old),
        lookup(old, new) if is_whole else lookup(old[14:], new[14:]),
    )
    with pytest.raises(ChoiceNeeded, match="makes one area of several"):
        load(table, lookup=given)
    people = ColumnSettings(file=file(pd.DataFrame({"id": old, "pop": 1000})), sum_rows=True)
    loaded = load(series(table, sum_rows=True), lookup=given, population=people)
    assert_matched(loaded, values=merged)
    assert loaded.study.population.tolist()[:2] == [3000, 1000]


def test_a_lookup_cannot_split_an_area():
    with pytest.raises(CurveMapError, match=f"more than one area for {OLD[0]}"):
        load(wide(VALUES[:13], ids=OLD[:13]), lookup=lookup([*OLD[:13], OLD[0]], IDS))


def test_a_lookup_that_is_not_needed_is_said_to_be_unused():
    assert "lookup.csv is not used" in said(load(wide(), lookup=lookup(OLD[:14], IDS)))


def test_near_matches_count_only_once_confirmed():
    table = wide(ids=["Allder", "Besier", "Atlantis", *NAMES[3:]])
    loaded = load(table)
    assert list(loaded.study.ids) == IDS[3:]
    matches = tuple(near.match for near in near_matches(loaded.report))
    assert [(m.label, m.area) for m in matches] == [("Allder", IDS[0]), ("Besier", IDS[1])]
    confirmed = load(table, matches=matches)
    assert_matched(confirmed, IDS[:2], VALUES[:2])
    assert confirmed.settled.matches == matches


def test_a_county_and_its_state_in_one_cell():
    names, states = NAMES[:7] * 2, ["AL"] * 7 + ["CO"] * 7
    labels = [f"{name} County, {state}" for name, state in zip(names, states, strict=True)]
    assert_matched(load(wide(ids=labels), areas=points(name=names, state=states)))


def test_the_lookup_and_confirmed_matches_are_saved_with_the_study():
    table = wide(ids=["Allder", *OLD[1:14]])
    matches = (Match(label="Allder", area=IDS[0]),)
    data = settings(table, lookup=lookup(OLD[1:14], IDS[1:]), matches=matches)
    saved = study_bytes(Analysis(Settings(data=data), Cache()))
    assert_matched(Analysis(read_study(file(saved, "a.curvemap")).settings, Cache()).loaded())


def test_a_prefixed_id_may_be_spelled_in_several_ways():
    prefixed = [f"XY-{code}" for code in LETTERS]
    assert list(match_ids(prefixed, [*LETTERS, "ba", "BA."])) == [*range(14), 0, 0]
    assert list(match_ids(LETTERS, [*prefixed, "xy-ba"])) == [*range(14), 0]
