import io
import subprocess
import sys

import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.paths import ROOT
from tests.geography import load, source

CLEAN = "id,name,lat,lon\n01,Leeds,53.8,-1.55\n02,York,53.96,-1.08\nNA,Hull,53.75,-0.34\n"


def written(method):
    stream = io.BytesIO()
    table = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str}, keep_default_na=False)
    getattr(table, method)(stream, index=False)
    return stream.getvalue()


TWINS = {
    "clean": CLEAN,
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "other headers": CLEAN.replace("lat,lon", "Latitude (deg),Long_"),
    "x and y": CLEAN.replace("lat,lon", "Y,X"),
    "a title": "Towns of Yorkshire\n\n" + CLEAN,
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "compass points": CLEAN.replace("53.8,-1.55", "53°48′N,1°33′0″W").replace("-1.08", "1.08 W"),
    "accountants' minus": CLEAN.replace("-1.55", "(1.55)").replace("-1.08", "1.08-"),
    "full-width digits": CLEAN.replace("53.8", "５３.８"),
    "longitudes to 360": CLEAN.replace("-1.55", "358.45"),
    "repeated rows": CLEAN + "02,York,53.96,-1.08\n",
    "unknown places": CLEAN + "98,Unassigned,0,0\n99,Abroad,,\n",
    "excel": written("to_excel"),
    "parquet": written("to_parquet"),
}


@pytest.mark.parametrize("form", TWINS)
def test_twins_of_a_table_of_points(form):
    areas, _ = load(source("towns", TWINS[form]))
    assert (list(areas.ids), list(areas.names)) == (["01", "02", "NA"], ["Leeds", "York", "Hull"])
    assert areas.lat == pytest.approx([53.8, 53.96, 53.75])
    assert areas.lon == pytest.approx([-1.55, -1.08, -0.34])
    assert areas.shapes is None


def test_eastings_and_northings_need_their_system():
    file = source("a.csv", "id,Easting,Northing\na,430000,433500\nb,460300,452000\n")
    with pytest.raises(ChoiceNeeded, match="are not degrees"):
        load(file)
    areas, _ = load(file, crs="EPSG:27700")
    assert (areas.lon[0], areas.lat[0]) == pytest.approx((-1.546, 53.797), abs=0.002)


@pytest.mark.parametrize(
    "text",
    [
        "id,lon,lat\na,40,-100\nb,41,-101\n",
        "id,p,q\na,40,-100\nb,41,-101\n",
        "id,town_lat,clinic_lat,lon\na,40,3,-100\nb,41,4,-101\n",
    ],
)
def test_doubtful_columns_are_asked_about(text):
    with pytest.raises(ChoiceNeeded) as asked:
        load(source("a.csv", text))
    assert asked.value.setting == "data.areas.latitude_column"
    titles = text.partition("\n")[0].split(",")
    areas, _ = load(source("a.csv", text), latitude_column=titles[1], longitude_column=titles[-1])
    assert (list(areas.lat), list(areas.lon)) == ([40, 41], [-100, -101])


def test_a_stray_value_is_named():
    with pytest.raises(CurveMapError, match="latitude 538"):
        load(source("a.csv", CLEAN.replace("53.8", "538")))


def test_the_origin_of_a_made_up_grid_is_a_place():
    assert len(load(source("a.csv", "id,lat,lon\na,0,0\nb,0,1\nc,1,0\n"))[0]) == 3


def test_points_of_one_id_are_averaged_across_the_antimeridian():
    areas, notices = load(source("a.csv", "id,lat,lon\na,10,179\na,12,-177\nb,5,5\n"))
    assert (areas.lon[0], areas.lat[0]) == (-179, 11)
    assert "middle of their points" in notices


def test_a_table_of_points_loads_no_geometry_library():
    script = (
        "import sys\n"
        "from core.reading.areas import read_areas\n"
        "from core.settings import Source\n"
        "from core.settings.areas import AreaSettings\n"
        f"file = Source(name='a.csv', content={CLEAN.encode()!r})\n"
        "read_areas(AreaSettings(files=[file])).to_areas('id')\n"
        "print({'geopandas', 'shapely', 'pyproj', 'pyogrio'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"
