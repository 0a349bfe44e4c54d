"""Every form of a boundary file gives the areas that were written to it."""

import gzip
import json

import numpy as np
import pytest
import shapely

from core.base.errors import ChoiceNeeded, CurveMapError
from tests.geography import load, source, zipped


def assert_twin(areas, frame):
    assert list(areas.ids) == list(frame["id"])
    assert list(areas.names) == list(frame["name"])
    assert list(areas.attributes["people"]) == list(frame["people"])
    assert shapely.area(shapely.symmetric_difference(areas.shapes, frame.geometry)).max() < 1e-7
    assert shapely.contains_xy(areas.shapes, areas.lon, areas.lat).all()


def topojson(frame):
    arcs, geometries = [], []

    def arc(ring):
        steps = np.diff(np.rint(shapely.get_coordinates(ring)[::-1] * 10), axis=0, prepend=0)
        half = len(steps) // 2
        second = [steps[: half + 1].sum(axis=0).tolist(), *steps[half + 1 :].tolist()]
        arcs.extend([steps[: half + 1].tolist(), second])
        return [~(len(arcs) - 1), ~(len(arcs) - 2)]

    for row in frame.itertuples():
        rings = [list(map(arc, shapely.get_rings(p))) for p in shapely.get_parts(row.geometry)]
        properties = {"name": row.name, "people": row.people}
        geometries.append(
            {"type": "MultiPolygon", "arcs": rings, "id": row.id, "properties": properties}
        )
    return json.dumps(
        {
            "type": "Topology",
            "transform": {"scale": [0.1, 0.1], "translate": [0, 0]},
            "objects": {"areas": {"type": "GeometryCollection", "geometries": geometries}},
            "arcs": arcs,
        }
    )


def geojson(frame):
    return frame.to_json(drop_id=True, ensure_ascii=False)


TEXT_FORMS = {
    "plain": lambda f: geojson(f),
    "byte-order mark": lambda f: geojson(f).encode("utf-8-sig"),
    "utf-16": lambda f: geojson(f).encode("utf-16"),
    "windows code page": lambda f: geojson(f).encode("cp1252"),
    "gzip": lambda f: gzip.compress(geojson(f).encode()),
    "zip": lambda f: zipped({"a/b.json": geojson(f), "a/meta.json": '{"by": "us"}'}).content,
    "reversed rows": lambda f: geojson(f[::-1]),
    "heights": lambda f: geojson(f.set_geometry(f.force_3d(5))),
    "a feature a line": lambda f: "\n".join(map(json.dumps, json.loads(geojson(f))["features"])),
    "topojson": topojson,
}


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_json_is_known_by_its_content(frame, form):
    assert_twin(load(source("download", TEXT_FORMS[form](frame)))[0], frame)


@pytest.mark.parametrize("crs", [4326, 2154, 3857, 3035, 4807])
@pytest.mark.parametrize("ending", ["geojson", "gpkg", "parquet", "shp.zip"])
def test_any_format_in_any_coordinate_system(frame, tmp_path, ending, crs):
    file, projected = tmp_path / f"areas.{ending}", frame.to_crs(crs)
    projected.to_parquet(file) if ending == "parquet" else projected.to_file(file)
    areas, notices = load(source("download", file.read_bytes()))
    assert_twin(areas, frame)
    assert notices == ""


def test_geoparquet_with_native_geometry(frame, tmp_path):
    frame.to_parquet(tmp_path / "a", geometry_encoding="geoarrow", write_covering_bbox=True)
    assert_twin(load(tmp_path / "a")[0], frame)


@pytest.mark.parametrize("prefix", ["", "folder/deeper/", "folder\\", "../../", "/tmp/"])
def test_shapefile_zipped_any_way(frame, parts, prefix):
    members = {f"{prefix}Areas{ending.upper()}": content for ending, content in parts().items()}
    members |= {"__MACOSX/._Areas.SHP": b"\0\5\26\7", ".DS_Store": b"", "README.txt": b"Hello"}
    assert_twin(load(zipped(members))[0], frame)


def test_shapefile_in_a_zip_in_a_zip(frame, parts):
    inner = zipped({f"a{ending}": content for ending, content in parts().items()})
    assert_twin(load(zipped({"inner.zip": inner.content}))[0], frame)


@pytest.mark.parametrize("missing", [None, ".shx", ".cpg", ".prj"])
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_loose_shapefile_parts(frame, parts, missing, encoding):
    files = parts(encoding=encoding)
    areas, notices = load(*(source(f"a{end}", files[end]) for end in files if end != missing))
    assert_twin(areas, frame)
    assert ("taken as degrees" in notices) == (missing == ".prj")


@pytest.mark.parametrize(("missing", "said"), [(".dbf", "without its .dbf"), (".shp", "missing")])
def test_essential_shapefile_parts(parts, missing, said):
    with pytest.raises(CurveMapError, match=said):
        load(*(source(f"a{end}", content) for end, content in parts().items() if end != missing))


def test_parts_of_different_shapefiles_are_refused(frame, parts):
    files = parts() | {".dbf": parts(frame[:3])[".dbf"]}
    with pytest.raises(CurveMapError, match="different number of rows"):
        load(*(source(f"a{end}", content) for end, content in files.items()))


def test_unknown_coordinate_system_is_asked_for(frame, parts):
    projected = frame.to_crs(2154)
    files = [source(f"a{end}", part) for end, part in parts(projected).items() if end != ".prj"]
    silent = json.loads(geojson(projected))
    del silent["crs"]
    for upload in (files, [source("a.json", json.dumps(silent))]):
        for crs in (None, "EPSG:4326", "nonsense"):
            with pytest.raises(ChoiceNeeded) as asked:
                load(*upload, crs=crs)
            assert asked.value.setting == "data.areas.crs"
        assert_twin(load(*upload, crs="2154")[0], frame)


def test_several_layers_are_a_choice(frame, parts, tmp_path):
    frame[:2].to_file(tmp_path / "two.gpkg", layer="regions")
    frame.to_file(tmp_path / "two.gpkg", layer="districts")
    layers = {"districts": parts(), "regions": parts(frame[:2])}
    archive = zipped({name + end: part for name in layers for end, part in layers[name].items()})
    for file in (tmp_path / "two.gpkg", archive):
        with pytest.raises(ChoiceNeeded) as asked:
            load(file)
        assert (asked.value.setting, len(asked.value.options)) == ("data.areas.layer", 2)
        assert_twin(load(file, layer="districts")[0], frame)


@pytest.mark.parametrize("ending", ["geojson", "gpkg", "parquet", "shp.zip"])
def test_damaged_files_get_a_message(frame, tmp_path, ending):
    file = tmp_path / f"areas.{ending}"
    frame.to_parquet(file) if ending == "parquet" else frame.to_file(file)
    content = file.read_bytes()
    for length in (0, 30, len(content) // 3, len(content) // 2):
        with pytest.raises(CurveMapError):
            load(source(file.name, content[:length]))


def test_a_shapefile_cut_short_gets_a_message(parts):
    for cut in (".shp", ".dbf"):
        files = parts()
        files[cut] = files[cut][:-120]
        with pytest.raises(CurveMapError, match="damaged or cut short"):
            load(*(source(f"a{end}", content) for end, content in files.items()))


def test_a_geopackage_with_a_garbled_schema_gets_a_message(frame, tmp_path):
    frame.to_file(tmp_path / "a.gpkg")
    garbled = (tmp_path / "a.gpkg").read_bytes().replace(b"CREATE TABLE", b"CREATE T\xffBLE")
    with pytest.raises(CurveMapError, match="damaged or cut short"):
        load(source("a.gpkg", garbled))
