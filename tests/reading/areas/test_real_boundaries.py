import pytest
import shapely

from core.base.errors import CurveMapError
from core.reading.areas import read_areas
from core.settings.areas import AreaSettings
from tests.geography import load

PUBLISHED = [
    ("us-covid/cb_2018_us_county_20m.zip", "GEOID", 3220, "06037", "Los Angeles", -118.2, 34.3),
    ("us-covid/county_points.csv", "fips", 3108, "01001", "Autauga County, AL", -86.6, 32.5),
    ("*/france_departements/*.geojson", "code", 96, "2A", "Corse-du-Sud", 9.0, 41.9),
    ("*/germany_rki_xlsx/*.geojson", "RS", 400, "11000", "Berlin", 13.4, 52.5),
    ("*/jhu_wide/2021*", "FIPS", 3224, "1001", "Autauga, Alabama", -86.6, 32.5),
]


@pytest.mark.parametrize(("file", "column", "count", "one", "name", "lon", "lat"), PUBLISHED)
def test_published_files(shared, file, column, count, one, name, lon, lat):
    areas, _ = load(next((shared / "data").glob(file)), id_column=column)
    row = areas.ids.get_loc(one)
    assert (len(areas), areas.names[row]) == (count, name)
    assert (areas.lon[row], areas.lat[row]) == pytest.approx((lon, lat), abs=0.1)


def built_in(which):
    return read_areas(AreaSettings(built_in=which)).to_areas("fips")[0]


def test_aleutians_west_stays_in_the_aleutians(shared):
    census, _ = load(shared / "data/us-covid/cb_2018_us_county_20m.zip", id_column="GEOID")
    for areas in (census, built_in("us-counties")):
        row = areas.ids.get_loc("02016")
        assert abs(areas.lon[row]) > 165
        assert shapely.contains_xy(areas.shapes[row], areas.lon[row], areas.lat[row])


def test_built_in_counties():
    areas = built_in("us-counties")
    assert (len(areas), len(built_in("us-contiguous"))) == (3231, 3108)
    assert areas.names.is_unique
    assert areas.names[areas.ids.get_loc("24510")] == "Baltimore City, Maryland"
    assert areas.attributes.notna().all(axis=None)
    assert shapely.is_valid(areas.shapes).all()
    assert shapely.contains_xy(areas.shapes, areas.lon, areas.lat).all()


def test_built_in_counties_are_those_of_the_census(shared):
    census, _ = load(shared / "data/us-covid/county_points.csv", id_column="fips")
    areas = built_in("us-contiguous")
    assert areas.ids.equals(census.ids)
    assert areas.attributes["state_code"].equals(census.attributes["state"])


def test_nothing_loaded():
    with pytest.raises(CurveMapError, match="No areas are loaded"):
        read_areas(AreaSettings())
