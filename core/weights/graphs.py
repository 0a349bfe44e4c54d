"""W to and from libpysal."""

from typing import Any

import pandas as pd
from libpysal.graph import Graph
from libpysal.weights import W
from scipy import sparse

from ..base.errors import CurveMapError
from ..settings import Source
from .files import LIBPYSAL_TITLES
from .links import check_links
from .matrix import Weights


def graph_source(graph: Any) -> Source:
    """A `Graph` or `W` as a list of links, which is then matched to the areas by id."""
    if isinstance(graph, W):
        graph = Graph.from_W(graph)
    if not isinstance(graph, Graph):
        raise CurveMapError(
            f"`weights` is of the type {type(graph).__name__}, which has no area ids. "
            'Give a name such as "queen", a libpysal Graph or W, or the path of a file.'
        )
    links = graph.adjacency.rename("weight").rename_axis(LIBPYSAL_TITLES)
    return Source(name="weights.csv", content=links.to_csv().encode())


def to_graph(weights: Weights, ids: pd.Index) -> Graph:
    """The row-standardised W. `ids` are the areas' labels, in W's order."""
    if weights.is_dense:
        check_links(len(weights) ** 2, "A Graph of these weights", "Choose sparser weights.")
    links = sparse.diags_array(weights.row_scale) @ weights.raw_links()
    return Graph.from_sparse(links, list(ids)).transform("R")
