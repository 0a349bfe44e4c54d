"""An upload is never followed to another file or an address."""

import json
import sqlite3
from contextlib import closing

import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.reading import limits
from core.reading.areas import crs, features, geojson
from tests.geography import load, source, zipped
from tests.loopback import file_server


@pytest.fixture
def other(frame, tmp_path):
    """A good boundary file that was not uploaded."""
    frame.to_file(tmp_path / "other.geojson")
    return tmp_path / "other.geojson"


@pytest.mark.parametrize("name", ["a.vrt", "a.geojson", "a.shp", "a.gpkg", "a.csv"])
def test_files_that_point_elsewhere_are_refused(other, parts, name):
    pointers = [
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>",
        json.dumps({"type": "gdal_streamed_alg", "command_line": f"gdal vector read {other}"}),
        str(other),
    ]
    for pointer in pointers:
        for upload in (source(name, pointer), zipped({name: pointer, "a.dbf": parts()[".dbf"]})):
            with pytest.raises(CurveMapError):
                load(upload)


@pytest.mark.parametrize("driver", ["KML", "GML", "FlatGeobuf"])
def test_other_geographic_formats_are_refused(frame, tmp_path, driver):
    frame.to_file(tmp_path / "a.data", driver=driver)
    written = next(
        path for path in tmp_path.rglob("*") if path.suffix in (".data", ".fgb") and path.is_file()
    )
    with pytest.raises(CurveMapError, match="Load GeoJSON"):
        load(written)


def test_a_linked_coordinate_system_is_not_fetched(other):
    with file_server({}) as server:
        document = json.loads(other.read_text())
        for kind, key in (("link", "href"), ("name", "name")):
            document["crs"] = {"type": kind, "properties": {key: f"{server.address}/crs"}}
            assert "taken as degrees" in load(source("a.json", json.dumps(document)))[1]
        assert server.requests == []


@pytest.mark.parametrize(
    "definition",
    [
        "+proj=longlat +ellps=clrk66 +nadgrids=grid.gsb",
        "+proj=longlat +ellps=clrk66 +nadgrids=@null,grid.gsb",
        "+init=definitions:1",
        '+proj=tmerc +geoidgrids="grid.tif"',
        'GEOGCS["a",DATUM["b",SPHEROID["c",6378206,295],EXTENSION["PROJ4_GRIDS","grid.gsb"]]]',
        'BOUNDCRS[ABRIDGEDTRANSFORMATION["a",PARAMETERFILE["b","grid.gsb"]]]',
        json.dumps({"type": "BoundCRS", "parameters": [{"value": "grid.gsb"}]}),
        '{"type": "BoundCRS", "parameters": [{"value" : "grid.gsb"}]}',
    ],
)
def test_definitions_that_name_a_file_never_reach_proj(definition, monkeypatch):
    monkeypatch.setattr("pyproj.CRS.from_user_input", lambda text: pytest.fail(text))
    assert crs._parsed(definition) is None


def test_views_in_a_geopackage_are_not_run(frame, tmp_path):
    frame.to_file(tmp_path / "a.gpkg", layer="stored")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute("CREATE VIEW derived AS SELECT * FROM stored")
        database.execute("UPDATE gpkg_geometry_columns SET table_name = 'derived'")
    with pytest.raises(CurveMapError, match="no layer of areas"):
        load(tmp_path / "a.gpkg")


def test_limits_are_stated(other, monkeypatch):
    monkeypatch.setattr(limits, "MAX_AREAS", 3)
    with pytest.raises(CurveMapError, match="has 4 areas, and the limit is 3"):
        load(other)
    monkeypatch.setattr(features, "MAX_FEATURES", 2)
    with pytest.raises(CurveMapError, match="has 4 shapes, and the limit is 2"):
        load(other)


def test_topojson_cannot_unfold_without_end(monkeypatch):
    monkeypatch.setattr(geojson, "MAX_VERTICES", 100)
    shape = {"type": "Polygon", "arcs": [[0] * 50], "id": "a"}
    document = {"type": "Topology", "arcs": [[[0, 0], [1, 0], [0, 1]]], "objects": {"a": shape}}
    with pytest.raises(CurveMapError, match="over 100 vertices") as refused:
        load(source("a.json", json.dumps(document)))
    assert not isinstance(refused.value, ChoiceNeeded)
