"""`curvemap moran`: global and local Moran's I, and the other tests for clusters."""

import argparse
from typing import Any

from ..analysis import Analysis
from ..analysis.clusters import Clusters, clusters
from ..analysis.variables import require_possible
from ..base.errors import CurveMapError
from ..base.text import count_noun, format_number
from ..settings import Settings
from ..statistics.corrections import CORRECTION_NAMES
from ..views.clusters.sentences import meaning, permutations_text
from ..views.clusters.summary import moran_summary
from . import data_flags, weights_flags
from .flags import Flag, add_flags, with_flags
from .output import print_json, print_notices
from .short_help import ShortHelp

LISTED_AREAS = 15


def _zero_based(words: str) -> object:
    if not words.isdecimal() or int(words) < 1:
        raise CurveMapError("Give a whole number, 1 or more.")
    return int(words) - 1


FLAGS = (
    Flag("--statistic", "S", "moran.statistic", "moran (the default), getis-ord or geary"),
    Flag("--ranks", "", "moran.ranks", "test the ranks, so that extremes cannot hide clusters"),
    Flag(
        "--variable",
        "V",
        "moran.variable",
        "outcome (the default), curve-mean, curve-value, peak-time or score",
    ),
    Flag("--component", "N", "moran.component", "which principal component's score (1)"),
    Flag("--curve-number", "N", "moran.curve", "which of several --curves (1)", _zero_based),
    Flag("--at", "TIME", "moran.time", "the curve's value at this ISO date or number"),
    Flag("--window", "W", "moran.window", "train (the default) or test"),
    Flag("--measure", "M", "moran.measure", "values (the default), rate or smoothed-rate"),
    Flag("--permutations", "N", "moran.permutations", "default: enough for the correction"),
    Flag(
        "--sequential", "", "moran.sequential", "quicker: stop shuffling once the answer is plain"
    ),
    Flag("--correction", "C", "moran.correction", "fdr (the default), bonferroni or none"),
    Flag("--level", "P", "moran.level", "the significance level (0.05)"),
    Flag("--seed", "N", "moran.seed", "the seed of the permutations (0)"),
)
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
    data_flags.add_arguments(parser, needs_curves=False)
    weights_flags.add_arguments(parser)
    add_flags(parser, "The test for clusters", FLAGS)
    parser.add_argument(
        "--over-time", action="store_true", help="also global I of the curve at each time"
    )
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def run(arguments: argparse.Namespace) -> int:
    settings = Settings(
        data=data_flags.data_settings(arguments), weights=weights_flags.weights_settings(arguments)
    )
    if getattr(arguments, "moran.time") is not None:
        settings = settings.changed("moran.variable", "curve-value")
    elif getattr(arguments, "moran.component") is not None:
        settings = settings.changed("moran.variable", "score")
    settings = with_flags(settings, arguments, FLAGS)
    if settings.moran.time is not None and settings.moran.variable != "curve-value":
        raise CurveMapError("--at goes with --variable curve-value only. Leave one of them out.")
    if getattr(arguments, "moran.component") is not None and settings.moran.variable != "score":
        raise CurveMapError("--component goes with --variable score only. Leave one of them out.")
    if arguments.over_time and not settings.data.curves:
        raise CurveMapError("--over-time needs curves. Give --curves.")
    analysis = Analysis(settings)
    require_possible(analysis.study(), settings.data, settings.moran)
    found = clusters(analysis)
    summary = moran_summary(analysis, arguments.over_time)
    print_notices(summary["notices"])
    if arguments.json:
        print_json(summary)
    else:
        _print_text(analysis, found, summary.get("over_time", []))
    return 0


def _print_text(analysis: Analysis, found: Clusters, over_time: list[dict[str, Any]]) -> None:
    result, table = found.result, found.table()
    print(", ".join(filter(None, [found.title, found.variable.when])))
    print(
        f"{count_noun(len(table), 'area')}. W: {analysis.weights().description}. "
        f"{permutations_text(result).capitalize()}. "
        f"Correction: {CORRECTION_NAMES[result.correction]}, at {result.level:g}."
    )
    print(f"\n{meaning(result)}\n")
    for name, count in table["Cluster"].value_counts(sort=False).items():
        print(f"{name:<16}{count:>8,}")
    if len(strongest := found.strongest()[:LISTED_AREAS].reset_index()):
        print("\nThe most pronounced among them; --json lists every area")
        print(strongest.to_string(index=False, float_format=format_number))
    if over_time:
        print("\nGlobal I over time")
        print(*(f"{row['time']}  {format_number(row['I'])}" for row in over_time), sep="\n")
