import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.reading.values.ids import match_ids
from core.settings.data import Filter
from tests.table_files import (
    IDS,
    NAMES,
    VALUES,
    by_date,
    curves_of,
    load,
    long,
    points,
    said,
    series,
    wide,
)


@pytest.mark.parametrize(
    ("areas", "others", "expected"),
    [
        (["01001"], ["1001", "1001.0", "01001", "10010", "1001.5"], [0, 0, 0, -1, -1]),
        (["12", "12000"], ["12.000", "12,000", "12000.000", "12.0"], [1, 1, 1, 0]),
        (["2A", "02", "2B"], ["2a", "2", "2B", "20"], [0, 1, 2, -1]),
        (["1", "01"], ["01", "1", "001"], [1, 0, -1]),
        (["", "NA"], ["", " ", None, "NA"], [-1, -1, -1, 1]),
        (["1-11", "11-1"], ["11.1", "111"], [1, -1]),
        (["100000", "1E5"], ["1e+05", "1e5"], [0, 1]),
        (["Côte-d'Or", "Gießen"], ["COTE D’OR", "giessen"], [0, 1]),
        (["Adams", "Adams"], ["Adams"], [-1]),
    ],
)
def test_match_ids(areas, others, expected):
    assert list(match_ids(areas, others)) == expected


def test_an_id_that_reads_na_is_an_id():
    ids = sorted(["NA", "NULL", "nan", "None", *"ABCDEFGHIJ"])
    curves = curves_of(load(long(ids=ids), areas=points(ids)))
    assert list(curves.ids) == ids
    np.testing.assert_array_equal(curves.values, VALUES)


def test_id_columns_are_found_by_their_values():
    areas = points().rename(columns={"code": "k"}).assign(id=range(1, 15))
    table = wide().rename(columns={"id": "zone"}).iloc[::-1].assign(id=range(1, 15))
    loaded = load(table, areas=areas)
    assert loaded.settled.curves[0].id_columns == ("zone",)
    np.testing.assert_array_equal(curves_of(loaded).values, VALUES)


def test_small_counts_are_not_taken_for_small_ids():
    ids = [f"{n:02}" for n in range(1, 15)]
    counts = np.random.default_rng(1).integers(1, 15, VALUES.shape)
    loaded = load(
        long(counts, ids=ids).rename(columns={"id": "x"}).iloc[:, ::-1], areas=points(ids)
    )
    np.testing.assert_array_equal(curves_of(loaded).values, counts)


@pytest.mark.parametrize("layout", [wide, long, by_date])
def test_numbered_areas_and_numbered_times(layout):
    ids = [str(n) for n in range(1, 15)]
    curves = curves_of(load(layout(times=range(1, 21), ids=ids), areas=points(ids)))
    np.testing.assert_array_equal(curves.subset(pd.Index(ids)).values, VALUES)


def test_two_columns_that_both_fit_are_a_question():
    table = wide().rename(columns={"id": "home"}).assign(work=IDS[::-1])
    with pytest.raises(ChoiceNeeded) as caught:
        load(table)
    assert caught.value.setting == "data.curves.0.id_columns"
    assert set(caught.value.options) == {"home", "work"}
    chosen = load(series(table, id_columns=("work",)))
    np.testing.assert_array_equal(curves_of(chosen).values, VALUES[::-1])


def test_no_matching_ids_shows_both_sides():
    areas = points().assign(OBJECTID=range(1, 15))
    table = wide(ids=[f"Z{n}" for n in range(14)]).assign(rank=range(1, 15))
    with pytest.raises(CurveMapError, match=r"No ids .* id \(Z0, Z1.* code \(01001"):
        load(table, areas=areas)


@pytest.mark.parametrize("has_codes", [True, False])
def test_a_shared_name_is_told_apart_by_its_state(has_codes):
    names, states = NAMES[:7] * 2, ["North"] * 7 + ["South"] * 7
    areas = points(name=names, state=states)
    loaded = load(
        wide(ids=names).assign(st=states), areas=areas if has_codes else areas.drop(columns="code")
    )
    ids = IDS if has_codes else [f"{n}, {s}" for n, s in zip(names, states, strict=True)]
    np.testing.assert_array_equal(curves_of(loaded).subset(pd.Index(ids)).values, VALUES)


def test_a_name_that_fits_two_areas_is_reported_and_not_guessed():
    loaded = load(wide(VALUES[1:], ids=NAMES[1:]), areas=points(name=[NAMES[1], *NAMES[1:]]))
    assert list(loaded.study.ids) == IDS[2:]
    assert loaded.report.unmatched[["id", "reason"]].values.tolist() == [
        [NAMES[1], "Fits several areas"]
    ]


def test_both_sides_are_reported_and_blank_ids_stay_apart():
    table = wide(ids=["", "", "99999", *IDS[3:]]).assign(name=["=1+1", *NAMES[1:]])
    report = load(table).report
    assert report.left_out.drop(columns="file").values.tolist() == [
        *([code, name, "No data in table.csv"] for code, name in zip(IDS[:3], NAMES, strict=False)),
        ["", "=1+1", "No id"],
        ["", NAMES[1], "No id"],
        ["99999", NAMES[2], "Not among the areas"],
    ]


def test_a_change_of_boundaries_is_recognised():
    table = wide(ids=["9001", "9003", *IDS[2:]])
    loaded = load(table, areas=points(["09110", "09120", *IDS[2:]]))
    (change,) = loaded.report.boundary_changes
    assert all(word in change for word in ("09001", "09110", "change of boundaries"))
    assert change in loaded.study.notices


@pytest.mark.parametrize("state", ["TX", "texas"])
def test_a_subset_by_a_column_of_either_file(state):
    areas = points(state=["TX"] * 11 + ["OK"] * 3)
    table = long().assign(state=(["Texas"] * 11 + ["Oklahoma"] * 3) * 20)
    loaded = load(table, areas=areas, where=(Filter(column="state", values=(state,)),))
    assert list(loaded.study.ids) == IDS[:11]
    assert "Kept the 11 areas" in said(loaded)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [("sex", "X", "has F and M"), ("age", "1", "No file has a column age"), ("name", "Q", "Alder")],
)
def test_a_filter_that_fits_nothing(column, value, message):
    table = pd.concat([long().assign(sex="F"), long().assign(sex="M")])
    with pytest.raises(ChoiceNeeded, match=message) as caught:
        load(table, where=(Filter(column=column, values=(value,)),))
    assert caught.value.setting == "data.where"


def test_too_few_areas():
    with pytest.raises(CurveMapError, match=r"Too few areas: 4 of 14.*No data in table.csv"):
        load(wide().iloc[:4])
