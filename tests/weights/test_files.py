import gzip
import warnings
from dataclasses import replace

import libpysal
import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.weights.exporting import gal_file, gwt_file
from tests.geography import build, neighbours, points, scattered, source

AREAS = points([0, 1, 2, 3], [0] * 4)
CHAIN = [{1}, {0, 2}, {1, 3}, {2}]
GAL = "0 4 towns id\n01003 2\n01002 01004\n01001 1\n01002\n01002 2\n01001 01003\n01004 1\n01003\n"
GWT = "0 4 towns id\n1001 1002 2\n1002 1001 2\n1002 1003 6\n1003 1002 6\n1003 1004 0\n1004 1003 0\n"
MATRIX = ",01004,01001,01002,01003\n01001,0,0,1,0\n01002,0,1,0,1\n01003,1,0,1,0\n01004,0,0,0,1\n"
PAIRS = "1001,1002\n1002,1003\n1003,1004\n"


def imported(content, areas=AREAS, **choices):
    return build(areas, kind="file", file=source("w", content), **choices)


@pytest.mark.parametrize(
    "content",
    [
        GAL,
        GAL.replace("0 4 towns id", "4").replace("\n", "\r\n"),
        GAL.replace("towns", '"my towns"').replace("0100", "100").encode("utf-16"),
        gzip.compress(GAL.encode()),
        GWT.replace(" 2\n", " 1\n").replace(" 6\n", " 1\n").replace(" 0\n", " 1\n"),
        MATRIX,
        MATRIX[1:],
        "id,X01004,X01001,X01002,X01003\n" + MATRIX.partition("\n")[2],
        MATRIX.replace(",0,", ",,").replace(",", ";"),
        PAIRS,
        PAIRS.replace(",", " "),
        "from,to\n" + PAIRS,
        "Neighbours in 2020\n\nfrom,to\n" + PAIRS,
        '"","from","to"\n"1",1001,1002\n"2",1002,1003\n"3",1003,1004\n',
        "weight;focal;neighbor\n" + "".join(f"0,5;{p.replace(',', ';')}\n" for p in PAIRS.split()),
    ],
)
def test_twins_of_a_chain(content):
    weights = imported(content)
    assert neighbours(weights) == CHAIN
    assert list(weights.toarray()[1]) == [0.5, 0, 0.5, 0]


def test_the_third_column_of_a_gwt_is_asked_about():
    with pytest.raises(ChoiceNeeded) as asked:
        imported(GWT)
    assert asked.value.setting == "weights.file_values"
    for meaning, first in {"weights": 0.25, "distances": 0.75, "links": 0.5}.items():
        row = imported(GWT, file_values=meaning).toarray()[1]
        assert row == pytest.approx([first, 0, 1 - first, 0])
    assert imported(GWT, file_values="distances").toarray()[2] == pytest.approx(
        [0, 1 / 7, 0, 6 / 7]
    )


def test_imported_distances_are_raised_to_the_power():
    row = imported(GWT, file_values="distances", power=2).toarray()[1]
    assert row == pytest.approx([0.9, 0, 0.1, 0])


def test_headers_say_which_way_links_run():
    weights = imported("to,from\n1002,1001\n1001,1002\n1001,1003\n1001,1004\n")
    assert neighbours(weights) == [{1}, {0}, {0}, {0}]


def test_a_full_matrix_could_be_distances():
    table = pd.DataFrame(abs(AREAS.lon[:, None] - AREAS.lon), AREAS.ids, AREAS.ids).to_csv()
    with pytest.raises(ChoiceNeeded):
        imported(table)
    weights = imported(table, file_values="distances")
    np.testing.assert_allclose(weights.toarray(), build(AREAS).toarray())


def test_ids_of_the_column_that_the_header_names():
    areas = replace(AREAS, attributes=pd.DataFrame({"POLY_ID": [4, 1, 2, 3]}, AREAS.ids))
    gal = "0 4 towns POLY_ID\n1 2\n4 2\n2 2\n1 3\n3 1\n2\n4 1\n1\n"
    assert neighbours(imported(gal, areas)) == CHAIN


def test_row_numbers_are_not_taken_for_ids():
    areas = points([0, 1, 2, 3], [0] * 4, ids=["01", "02", "04", "05"])
    with pytest.raises(CurveMapError, match="numbers its areas by row"):
        imported("4\n1 1\n2\n2 2\n1 3\n3 2\n2 4\n4 1\n3\n", areas)


def test_unmatched_ids_are_reported():
    weights = imported(GAL.replace("01004", "09999"))
    assert neighbours(weights) == [{1}, {0, 2}, {1}, set()]
    assert "study lacks: 09999" in weights.notices[0]
    assert "does not list 1 area: 01004" in weights.notices[1]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "is empty"),
        ("Dear colleague", "not a weights file"),
        (GAL[:-6], "cut short"),
        (GAL[:-14], "announces 4 areas and lists 3"),
        (GAL.replace("0100", "0700"), "Only 0 of the 4 areas"),
        (GWT[:-3], "cut short"),
        (GWT.replace(" 6\n", " -6\n"), "the value -6"),
        (GWT.replace(" 6\n", " inf\n"), "the value inf"),
        (GWT + "1001 1002 3\n", "from 01001 to 01002 two values"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", "square matrix with ids"),
    ],
)
def test_bad_files(content, said):
    with pytest.raises(CurveMapError, match=said):
        imported(content, file_values="weights")


CHOICES = [{}, {"kind": "knn", "neighbours": 3}, {"cutoff_km": 400}]


@pytest.mark.parametrize("choices", CHOICES)
def test_exports_come_back_the_same(choices):
    scatter = scattered(40)
    areas = points(scatter.lon, scatter.lat, ids=[f"St Mary {number:02}" for number in range(40)])
    weights = build(areas, **choices)
    assert neighbours(imported(gal_file(weights), areas)) == neighbours(weights)
    np.testing.assert_allclose(imported(gwt_file(weights), areas).toarray(), weights.toarray())


@pytest.mark.parametrize("choices", CHOICES)
@pytest.mark.parametrize("write", [gal_file, gwt_file])
def test_libpysal_reads_the_exports(tmp_path, choices, write):
    weights = build(scattered(40), **choices)
    file = tmp_path / f"w.{write.__name__[:3]}"
    file.write_bytes(write(weights))
    with warnings.catch_warnings(action="ignore"):
        reader = libpysal.io.open(str(file))
        matrix, ids = reader.read().full()
        reader.close()
    order = np.argsort([int(area_id) for area_id in ids])
    expected = weights.toarray() if write is gwt_file else weights.toarray() > 0
    np.testing.assert_allclose(matrix[np.ix_(order, order)], expected)
