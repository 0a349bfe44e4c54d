"""The built-in countries: their shapes, their weights, and the ways that publishers name them."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from core.analysis import Analysis
from core.base.errors import ChoiceNeeded
from core.cli import main
from core.examples.files import package_folder
from core.preparing.matching.near_matches import near_matches
from core.reading.areas import read_areas
from core.reading.values.ids import id_key
from core.saving.boundaries import boundary_file
from core.settings import Settings, Source
from core.settings.areas import AreaSettings
from core.settings.weights import WeightsSettings
from core.views.maps.outlines import make_outlines
from core.weights.build import build_weights

WORLD = AreaSettings(built_in="world")
GAPMINDER = package_folder("plotly") / "package_data/datasets/gapminder.csv.gz"
# The code, then the names used by WHO, the World Bank and Our World in Data.
SPELLINGS = """\
COD|Democratic Republic of the Congo|Congo, Dem. Rep.|Democratic Republic of Congo
COG|Congo|Congo, Rep.|Congo
PRK|Democratic People's Republic of Korea|Korea, Dem. People's Rep.|North Korea
KOR|Republic of Korea|Korea, Rep.|South Korea
NER|Niger|Niger|Niger
NGA|Nigeria|Nigeria|Nigeria
GIN|Guinea|Guinea|Guinea
GNB|Guinea-Bissau|Guinea-Bissau|Guinea-Bissau
GNQ|Equatorial Guinea|Equatorial Guinea|Equatorial Guinea
PNG|Papua New Guinea|Papua New Guinea|Papua New Guinea
CIV|Côte d’Ivoire|Cote d'Ivoire|Cote d'Ivoire
TUR|Türkiye|Turkiye|Turkey
FSM|Micronesia (Federated States of)|Micronesia, Fed. Sts.|Micronesia (country)
LAO|Lao People's Democratic Republic|Lao PDR|Laos
VEN|Venezuela (Bolivarian Republic of)|Venezuela, RB|Venezuela
VCT|Saint Vincent and the Grenadines|St. Vincent and the Grenadines|Saint Vincent and the Grenadines
PSE|occupied Palestinian territory, including east Jerusalem|West Bank and Gaza|Palestine
NLD|Netherlands (Kingdom of the)|Netherlands|Netherlands
TLS|Timor-Leste|Timor-Leste|East Timor
USA|United States of America|United States|United States"""
ROWS = [line.split("|") for line in SPELLINGS.splitlines()]
GROUPS = ["World", "Africa", "Sub-Saharan Africa", "High income", "Micronesia", "Korea", "USSR"]


@pytest.fixture(scope="module")
def world():
    return read_areas(WORLD).to_areas("iso3")[0]


def load(table, areas=WORLD, **choices):
    file = Source(name="data.csv", content=pd.DataFrame(table).to_csv(index=False).encode())
    data = {"areas": areas, "outcome": {"file": file, **choices}}
    return Analysis(Settings(data=data)).loaded()


def numbered(ids):
    return {one: number + 0.5 for number, one in enumerate(ids)}


def test_small_countries_and_distant_parts_are_areas(world):
    assert len(world) == 246 and shapely.is_valid(world.shapes).all()
    places = {
        "SGP": (103.8, 1.35),
        "MUS": (57.6, -20.3),
        "BHR": (50.55, 26.05),
        "REU": (55.5, -21.1),
        "GUF": (-53.0, 4.0),
        "SOM": (44.06, 9.56),
        "UKR": (34.1, 44.95),
        "RUS": (-175.0, 66.5),
    }
    for code, point in places.items():
        assert list(world.ids[shapely.contains_xy(world.shapes, *point)]) == [code]
    assert shapely.contains_xy(world.shapes, world.lon, world.lat).all()


def test_no_spelling_fits_two_countries(world):
    rows = world.attributes
    for column in ("name", "iso3", "iso2"):
        spellings = (rows[column] + "|" + rows[f"{column}_aliases"]).str.split("|").explode()
        assert spellings[spellings != ""].map(id_key).is_unique


@pytest.mark.parametrize("publisher", [1, 2, 3])
def test_names_find_their_countries_and_groups_find_none(publisher):
    names = [row[publisher] for row in ROWS] + GROUPS
    loaded = load({"country": names, "value": numbered(names).values()})
    assert loaded.study.train.outcome.to_dict() == numbered(row[0] for row in ROWS)
    assert sorted(loaded.report.unmatched["id"]) == sorted(GROUPS)
    assert not [notice for notice in loaded.study.notices if "ignoring" in notice]


@pytest.mark.parametrize(
    "codes",
    [
        "NAM NER NGA COD COG GRC GBR",
        "NA NE NG CD CG GR GB",
        "NA NE NG CD CG EL UK",
        "516 562 566 180 178 300 826",
    ],
)
def test_codes_of_each_kind(codes):
    outcome = load({"iso": codes.split(), "value": np.arange(7) + 0.5}).study.train.outcome
    assert outcome.to_dict() == numbered(["NAM", "NER", "NGA", "COD", "COG", "GRC", "GBR"])


def test_a_file_from_our_world_in_data():
    rows = [(row[3], row[0]) for row in ROWS]
    rows += [("Kosovo", "OWID_KOS"), ("World", "OWID_WRL"), ("Africa", "")]
    table = pd.DataFrame(rows, columns=["Entity", "Code"]).assign(rate=np.arange(len(rows)) + 0.5)
    for choices in ({}, {"id_columns": ["Code"]}, {"id_columns": ["Entity"]}):
        loaded = load(table, **choices)
        assert loaded.study.train.outcome.to_dict() == numbered([*(r[0] for r in ROWS), "XKX"])
        assert len(loaded.report.unmatched) == 2


def test_the_saved_copy_of_the_boundaries_knows_the_spellings():
    table = {"country": [row[2] for row in ROWS], "value": np.arange(len(ROWS)) + 0.5}
    copy = AreaSettings(files=(boundary_file("world"),))
    assert load(table, copy).study.train.outcome.equals(load(table).study.train.outcome)


def test_gapminder_is_matched_by_name_as_its_codes_merge_the_koreas():
    table = pd.read_csv(GAPMINDER).query("year == 2007")
    outcome = load(table, value_column="lifeExp").study.train.outcome
    codes = table["iso_alpha"].mask(table["country"] == "Korea, Dem. Rep.", "PRK")
    assert outcome.to_dict() == pytest.approx(dict(zip(codes, table["lifeExp"], strict=True)))
    with pytest.raises(ChoiceNeeded, match="several rows for"):
        load(table, value_column="lifeExp", id_columns=["iso_alpha"])


def test_a_code_that_contradicts_the_name_is_pointed_out():
    table = pd.read_csv(GAPMINDER).query("year == 2007 and country != 'Korea, Rep.'")
    notices = load(table, value_column="lifeExp").study.notices
    assert any("Korea, Dem. Rep. has the id of South Korea" in notice for notice in notices)
    assert "KOR" not in load(table, value_column="lifeExp", id_columns=["country"]).study.ids


def test_two_spellings_of_one_country_are_not_merged_unasked():
    names = [*(row[2] for row in ROWS), "Congo"]
    with pytest.raises(ChoiceNeeded, match="makes one area of several"):
        load({"country": names, "value": numbered(names).values()})


def test_only_a_name_that_resembles_one_country_is_offered():
    names = ["France", "Spain", "Italy", "Peru", "Chad", "Korea", "Africa", "Phillipines"]
    report = load({"country": names, "value": numbered(names).values()}).report
    assert [(one.match.label, one.match.area) for one in near_matches(report)] == [
        ("Phillipines", "PHL")
    ]


def test_neighbours_by_border(world):
    weights = build_weights(world, WeightsSettings(kind="queen"))
    expected = {
        "DEU": "AUT BEL CHE CZE DNK FRA LUX NLD POL",
        "BRA": "ARG BOL COL GUF GUY PER PRY SUR URY VEN",
        "ESP": "AND FRA GIB PRT",
        "KEN": "ETH SOM SSD TZA UGA",
        "LSO": "ZAF",
        "VAT": "ITA",
        "USA": "CAN MEX",
        "MUS": "",
    }
    assert {code: " ".join(sorted(weights.row(code).index)) for code in expected} == expected


@pytest.mark.parametrize(
    "choice", [{"kind": "knn", "neighbours": 4}, {"kind": "band", "band_km": 1200}]
)
def test_distances_cross_the_antimeridian(world, choice):
    assert {"TON", "WLF"} <= {*build_weights(world, WeightsSettings(**choice)).row("FJI").index}


def test_the_map_is_one_piece_with_nothing_smeared_across_it(world):
    outlines = make_outlines(world)
    assert not len(outlines.frames) and 2 < outlines.size[0] / outlines.size[1] < 2.5
    rings = {code: outlines.rings(row) for row, code in enumerate(world.ids)}
    assert max(np.abs(np.diff(ring[:, 0])).max() for own in rings.values() for ring in own) < 0.1
    # Singapore would be smaller than a pixel, so it is a dot.
    assert not rings["SGP"] and rings["JAM"] and outlines.spacing > 0


def test_the_command_takes_the_world(capsys):
    flags = "--outcome-value lifeExp --summary last --weights knn:8 --permutations 99 --json"
    assert not main(["moran", "--areas", "world", "--outcome", str(GAPMINDER), *flags.split()])
    assert json.loads(capsys.readouterr().out)["n_areas"] == 142
