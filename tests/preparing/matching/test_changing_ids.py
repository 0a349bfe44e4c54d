"""Ids that change midway, take two columns, or name coarser areas than the map's."""

import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.notices import warnings_among
from core.settings.data import TableSettings
from tests.preparing.matching.test_other_ids import assert_matched
from tests.table_files import IDS, NAMES, VALUES, file, load, long, points, said, series, wide

UNITS, PROVINCES = NAMES[:7] * 2, ["North"] * 7 + ["South"] * 7


def respelt(form, names=NAMES, days=8):
    """The long table, with some names written another way on its first days."""
    table = long(ids=NAMES)
    is_early = (table.index < 14 * days) & table["id"].isin(names)
    return table.assign(id=table["id"].mask(is_early, table["id"].map(form.format)))


@pytest.mark.parametrize("days", [1, 19])
@pytest.mark.parametrize(
    ("form", "names"),
    [("{} Province", NAMES), ("XY-{}", NAMES), ("{} (total)", NAMES), ("Kreis {}", NAMES[:1])],
)
def test_both_spellings_are_used(form, names, days):
    loaded = load(respelt(form, names, days))
    assert_matched(loaded)
    assert f"{form.format('Alder')} for Alder" in said(loaded)
    assert loaded.report.unmatched.empty


def test_the_map_has_the_longer_spelling():
    areas = points(name=[f"{name} Province" for name in NAMES])
    assert_matched(load(respelt("{} Province"), areas=areas))


def test_a_city_beside_its_county_is_another_place():
    city = long(VALUES[:1], ids=["Alder city"])
    loaded = load(pd.concat([long(ids=NAMES), city]))
    assert_matched(loaded)
    assert loaded.report.unmatched["id"].tolist() == ["Alder city"]


def test_rare_rows_that_keep_apart_by_chance_are_not_united():
    table = respelt("{} city", NAMES[:1], 1).drop(index=range(14 * 5, 14 * 20, 14))
    assert load(table, gaps="zero").report.unmatched["id"].tolist() == ["Alder city"]


def test_a_wholly_new_name_is_offered_and_not_taken():
    table = respelt("Oglala", NAMES[:1])
    loaded = load(table, gaps="zero")
    assert loaded.report.unmatched["id"].tolist() == ["Oglala"]
    (offer,) = [one for one in warnings_among(loaded.study.notices) if "Oglala for Alder" in one]
    assert_matched(load(table, matches=offer.remedy.changes["data.matches"]))


def by_unit(**columns):
    rows = pd.DataFrame({"province": PROVINCES, "unit": UNITS} | columns)
    return TableSettings(file=file(rows[::-1], "lookup.csv"))


@pytest.mark.parametrize("layout", [wide, long])
@pytest.mark.parametrize("columns", [(), ("id", "region"), ("region", "id")])
def test_a_lookup_on_two_columns(layout, columns):
    table = layout(ids=UNITS)
    table["region"] = np.resize(PROVINCES, len(table))
    areas = points().drop(columns="name")
    assert_matched(load(series(table, id_columns=columns), areas=areas, lookup=by_unit(code=IDS)))


def test_a_lookup_to_a_map_that_needs_two_columns():
    areas = points(name=UNITS, state=PROVINCES).drop(columns="code")
    loaded = load(wide(), areas=areas, lookup=by_unit(code=IDS))
    assert_matched(loaded, [f"{a}, {b}" for a, b in zip(UNITS, PROVINCES, strict=True)])


def test_a_second_column_that_does_not_tell_the_units_apart():
    table, areas = wide(VALUES[:7], ids=NAMES[:7]).assign(source="A"), points().drop(columns="name")
    with pytest.raises(CurveMapError, match="more than one area for Alder"):
        load(table, areas=areas, lookup=by_unit(code=IDS))


def test_ids_in_two_columns_are_shown_as_written():
    table = series(wide(ids=UNITS).assign(region=PROVINCES), id_columns=("region", "id"))
    with pytest.raises(ChoiceNeeded, match=r"region and id \(North, Alder; North, Bézier;"):
        load(table, areas=points().drop(columns="name"))


def districts():
    return points([f"D{n}" for n in range(70)], adm1=np.repeat(NAMES, 5))


def test_provinces_on_a_map_of_districts_with_the_date_first():
    values = np.hstack([VALUES, VALUES])
    dates = pd.date_range("2021-01-01", periods=40).astype(str)
    table = long(values, dates, NAMES).rename(columns={"id": "place"})[["date", "place", "cases"]]
    assert_matched(load(table, areas=districts()), NAMES, values)


def test_no_match_shows_neither_dates_nor_decimals():
    areas = districts().assign(shape_area=np.arange(70) / 7 + 0.01)[["shape_area", "lat", "lon"]]
    table = long(ids=NAMES)[["date", "id", "cases"]].rename(columns={"id": "place"})
    with pytest.raises(ChoiceNeeded, match=r"has place \(Alder.* has zone \(Z0"):
        load(table, areas=areas.assign(zone=[f"Z{n}" for n in range(70)]))


def test_the_question_about_gaps_points_to_unmatched_entries():
    with pytest.raises(ChoiceNeeded, match=r"lacks 1 value.* 1 entry not among the areas: match"):
        load(respelt("Adler", NAMES[:1], 1))
