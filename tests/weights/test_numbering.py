"""Weights files that number their areas by row, as R writes them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded, CurveMapError
from core.weights.exporting import gal_file, inla_file
from tests.geography import build, neighbours, points, polygons, source, squares

ORDER = np.random.default_rng(0).permutation(36)
GRID = polygons(squares(6))
QUEEN = build(GRID, kind="queen")
LINKS = (QUEEN.toarray() > 0)[np.ix_(ORDER, ORDER)].astype(int)
LISTS = [
    (n, len(row), " ".join(map(str, row + 1)))
    for n, row in enumerate(map(np.flatnonzero, LINKS), 1)
]
HEADERS = [f"V{n}" for n in range(1, 37)]
BY_ROW = {
    "gal": "36\n" + "".join("{} {}\n{}\n".format(*line) for line in LISTS),
    "inla": "36\n" + "".join("{} {} {}\n".format(*line) for line in LISTS),
    "gwt": "0 36 unknown unknown\n"
    + "".join(f"{i + 1} {j + 1} 1\n" for i, j in np.argwhere(LINKS)),
    "matrix": pd.DataFrame(LINKS, range(1, 37), HEADERS).to_csv(),
    "matrix from write.table": pd.DataFrame(LINKS, range(1, 37), HEADERS).to_csv(
        sep=" ", index_label=False
    ),
    "matrix with no ids": pd.DataFrame(LINKS, columns=HEADERS).to_csv(index=False),
    "edges from 0": pd.DataFrame(np.argwhere(LINKS), columns=["from", "to"]).to_csv(index=False),
}


def grid(form="{}"):
    """The areas file has its rows in another order than its ids."""
    areas = points(GRID.lon, GRID.lat, ids=[form.format(n) for n in range(1, 37)])
    return replace(areas, file_order=areas.ids[ORDER])


def imported(content, areas, **choices):
    return build(areas, kind="file", file=source("w", content), **choices)


@pytest.mark.parametrize("form", ["{}", "R{:02}", "1{:04}"])
@pytest.mark.parametrize("kind", BY_ROW)
def test_rows_are_settled_from_the_map(kind, form):
    weights = imported(BY_ROW[kind], grid(form))
    assert neighbours(weights) == neighbours(QUEEN)
    assert "read as rows of the areas file" in weights.notices[0]


def test_so_are_ids():
    areas = grid()
    gal = gal_file(build(replace(areas, shapes=GRID.shapes), kind="queen"))
    assert imported(gal, areas).notices == ()
    weights = imported(gal.replace(b"0 36 areas id", b"36"), areas)
    assert neighbours(weights) == neighbours(QUEEN)
    assert "read as ids" in weights.notices[0]


def test_rows_under_a_header_that_names_the_id_column():
    gwt = BY_ROW["gwt"].replace("unknown unknown", "areas id")
    assert neighbours(imported(gwt, grid())) == neighbours(QUEEN)


def test_rows_that_the_study_leaves_out():
    areas = grid("R{:02}")
    weights = imported(BY_ROW["inla"], areas.subset(areas.ids[:30]))
    assert neighbours(weights) == [own & set(range(30)) for own in neighbours(QUEEN)[:30]]


@pytest.mark.parametrize("form", ["{}", "R{:02}"])
def test_what_the_map_cannot_settle_is_asked_and_then_warned_of(form):
    areas = grid(form)
    shuffled = replace(areas, file_order=areas.file_order[ORDER])
    with pytest.raises(ChoiceNeeded) as asked:
        imported(BY_ROW["gal"], shuffled)
    assert asked.value.setting == "weights.file_ids"
    assert "than chance" in imported(BY_ROW["gal"], shuffled, file_ids="rows").notices[-1]


def test_a_damaged_graph_is_named_as_one():
    with pytest.raises(CurveMapError, match="looks like an INLA graph file"):
        imported(BY_ROW["inla"][:-9], grid())


def test_the_inla_export_has_mutual_links_in_the_files_order():
    areas = grid("R{:02}")
    assert inla_file(replace(QUEEN, ids=areas.ids), areas).decode() == BY_ROW["inla"]
    nearest = build(areas, kind="knn", neighbours=3)
    back = imported(inla_file(nearest, areas), areas).toarray()
    np.testing.assert_array_equal(back > 0, nearest.toarray() + nearest.toarray().T > 0)
