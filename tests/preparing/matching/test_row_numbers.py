"""The row numbers that pandas and libpysal leave behind are no ids."""

import io

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from libpysal.graph import Graph

import core
from core.reading.tables.table import read_table
from tests.table_files import file

CELLS = [shapely.box(n % 10, n // 10, n % 10 + 1, n // 10 + 1) for n in range(100)]
FIPS = [str(37001 + 2 * n) for n in range(100)]
COUNTS = {"outcome_value": "deaths", "population_value": "population"}
DOUBT = "numbers in its unnamed index"


def grid(**columns):
    return gpd.GeoDataFrame(columns, geometry=CELLS, crs=4326)


def deaths(**columns):
    """Each area's count is 100 more than its place in the grid. The rows are in another order."""
    table = pd.DataFrame(columns | {"deaths": 100 + np.arange(100), "population": 100_000})
    return table.sample(frac=1, random_state=1).reset_index(drop=True)


def assert_own_counts(risks, count):
    assert len(risks) == count
    west, south = risks.bounds.to_numpy()[:, :2].T
    np.testing.assert_array_equal(risks["observed"], 100 + west + 10 * south)


@pytest.mark.parametrize("ids", [FIPS, list(range(1, 101)), [f"Place {n}" for n in range(100)]])
@pytest.mark.parametrize("are_areas_filtered", [True, False])
def test_filtered_frames_are_matched_by_their_columns(ids, are_areas_filtered):
    areas, table = grid(code=ids), deaths(code=ids)
    areas = areas[areas["code"] != ids[49]] if are_areas_filtered else areas
    risks = core.risk_map(areas, table[table["code"] != ids[49]], **COUNTS)
    assert_own_counts(risks, 99)
    assert DOUBT not in " ".join(risks.attrs["notices"])
    if are_areas_filtered:
        assert set(risks.index) == set(areas.index)


def test_an_unnamed_index_of_codes_still_gives_the_ids():
    codes = list(map(int, FIPS))
    areas = grid(state=np.repeat(list("ABCDEFGHIJ"), 10)).set_axis(codes)
    table = deaths(code=codes, state=areas["state"].to_numpy()).set_index("code").rename_axis(None)
    risks = core.risk_map(areas, table, **COUNTS)
    assert_own_counts(risks, 100)
    assert set(risks.index) == set(codes)
    assert DOUBT not in " ".join(risks.attrs["notices"])


@pytest.mark.parametrize("columns", [{"fips": FIPS}, {"POLYID": range(1, 101)}])
def test_row_numbers_with_nothing_else_to_go_by_get_a_warning(columns):
    areas = grid(**columns) if "POLYID" in columns else grid(**columns).drop(index=49)
    risks = core.risk_map(areas, deaths().drop(index=49), **COUNTS)
    assert DOUBT in " ".join(risks.attrs["notices"])


@pytest.mark.parametrize("ids", [FIPS, range(1, 101), range(99, -1, -1)])
@pytest.mark.parametrize("how", ["whole", "filtered", "sorted", "indexed", "cut short"])
def test_a_graph_gives_the_neighbours_of_its_frame(ids, how):
    whole = grid(POLYID=ids)
    areas = {"filtered": whole.drop(index=49), "sorted": whole.sample(frac=1, random_state=2)}
    areas = (areas | {"cut short": whole[:99]}).get(how, whole)
    linked = {"indexed": whole.set_index("POLYID"), "cut short": whole}.get(how, areas)
    graph = Graph.build_contiguity(linked, rook=False)
    table = deaths(POLYID=ids)
    given, queen = (core.risk_map(areas, table, w, **COUNTS) for w in (graph, "queen"))
    np.testing.assert_allclose(given["risk"], queen["risk"], rtol=1e-6)


def test_a_graph_of_rows_in_another_order_is_refused():
    areas = grid(fips=FIPS)
    graph = Graph.build_contiguity(areas.sample(frac=1, random_state=2).reset_index(drop=True))
    with pytest.raises(core.CurveMapError, match="the map does not confirm"):
        core.risk_map(areas, deaths(fips=FIPS), graph, **COUNTS)


@pytest.mark.parametrize(
    ("index", "column"),
    [
        (pd.RangeIndex(1, 4, name="id"), "id"),
        (pd.RangeIndex(3, name="id"), "id"),
        (pd.RangeIndex(1001, 1007, 2), "__index_level_0__"),
        (pd.RangeIndex(3), None),
    ],
)
def test_an_index_in_the_metadata_of_a_parquet_file(index, column):
    stream = io.BytesIO()
    pd.DataFrame({"cases": [5, 6, 7]}, index).to_parquet(stream)
    table = read_table(file(stream.getvalue(), "cases.parquet"))
    assert table.columns == [*filter(None, [column]), "cases"]
    assert column is None or table.levels(column).texts == list(map(str, index))
