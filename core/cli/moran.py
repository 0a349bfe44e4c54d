"""`curvemap moran`: global and local Moran's I, and the other tests for clusters."""

import argparse
from collections.abc import Iterator
from typing import Any

from ..analysis import Analysis
from ..analysis.clusters import clusters
from ..analysis.variables import require_possible
from ..base.errors import CurveMapError
from ..base.text import count_noun, format_number
from ..options.commands import MORAN
from ..statistics.corrections import CORRECTION_NAMES
from ..views.clusters.sentences import meaning, permutations_text
from ..views.clusters.summary import moran_summary
from .flags import add_flags, analysis_of
from .output import print_results
from .short_help import ShortHelp

LISTED_AREAS = 15
SHORT_HELP = ShortHelp(
    flags=(
        *("--areas", "--outcome", "--outcome-value", "--curves", "--train", "--weights"),
        *("--variable", "--measure", "--statistic", "--ranks", "--over-time", "--json"),
    ),
    examples={
        "Find clusters of an outcome": (
            "--areas areas.geojson --outcome deaths.csv --weights queen"
        ),
        "Follow the clustering of the curves over time": (
            "--areas areas.geojson --curves cases.csv --outcome deaths.csv "
            "--variable curve-mean --over-time"
        ),
    },
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, MORAN)
    parser.add_argument(
        "--over-time", action="store_true", help="Also give global I of the curve at each time."
    )


def run(arguments: argparse.Namespace) -> int:
    analysis = analysis_of(arguments)
    if arguments.over_time and not analysis.settings.data.curves:
        raise CurveMapError("--over-time needs curves. Give --curves.")
    require_possible(analysis.study(), analysis.settings.data, analysis.settings.moran)
    summary = moran_summary(analysis, arguments.over_time)
    return print_results(arguments, summary, lambda: "\n".join(_lines(analysis, summary)))


def _lines(analysis: Analysis, summary: dict[str, Any]) -> Iterator[str]:
    tested = clusters(analysis)
    result, table = tested.result, tested.table()
    yield ", ".join(filter(None, [tested.title, tested.variable.when]))
    yield (
        f"{count_noun(len(table), 'area')}. W: {analysis.weights().description}. "
        f"{permutations_text(result).capitalize()}. "
        f"Correction: {CORRECTION_NAMES[result.correction]}, at {result.level:g}."
    )
    yield f"\n{meaning(result)}\n"
    for name, count in table["Cluster"].value_counts(sort=False).items():
        yield f"{name:<16}{count:>8,}"
    if len(strongest := tested.strongest()[:LISTED_AREAS].reset_index()):
        yield "\nThe most pronounced among them; --json lists every area"
        yield strongest.to_string(index=False, float_format=format_number)
    if "over_time" in summary:
        yield "\nGlobal I over time"
        yield from (f"{row['time']}  {format_number(row['I'])}" for row in summary["over_time"])
