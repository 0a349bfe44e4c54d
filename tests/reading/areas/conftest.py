import geopandas
import pytest
import shapely


@pytest.fixture(scope="session")
def frame():
    """Four areas: one with a hole, one that fills it, one in two parts and a plain one."""
    hole = shapely.box(4.2, 45.2, 4.4, 45.4)
    shapes = [
        shapely.box(4, 45, 5, 46).difference(hole),
        hole,
        shapely.MultiPolygon([shapely.box(5, 45, 6, 46), shapely.box(6.5, 45, 6.6, 45.1)]),
        shapely.box(4, 46, 6, 47),
    ]
    columns = {
        "id": ["01", "02", "2A", "NA"],
        "name": ["Rhône", "Isère", "Côte-d'Or", "Ain"],
        "people": [10, 20, 30, 40],
    }
    return geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)


@pytest.fixture
def parts(frame, tmp_path):
    """The contents of a shapefile's parts, by ending."""

    def write(table=frame, **options):
        table.to_file(tmp_path / "areas.shp", **options)
        return {file.suffix: file.read_bytes() for file in tmp_path.glob("areas.*")}

    return write
