"""`curvemap delays`: how long after a curve rises the outcome changes, by how much, and where."""

import argparse
from pathlib import Path

from ..analysis.delays import DELAYS
from ..options import commands
from ..views.delays.tables import delays_summary, delays_text
from .flags import add_flags, analysis_of
from .output import print_results
from .short_help import ShortHelp

SHORT_HELP = ShortHelp(
    flags=(
        *("--areas", "--curves", "--curves-value", "--outcome", "--outcome-value", "--train"),
        *("--max-delay", "--shape", "--control", "--log-rates", "--save", "--json"),
    ),
    examples={
        "How long after cases do deaths come?": (
            "--areas areas.geojson --curves cases.csv --outcome deaths.csv --time-step week "
            "--log-rates"
        ),
        "Let the effect bend, look two weeks back, and save the study": (
            "--areas areas.geojson --curves cases.csv --outcome deaths.csv --shape spline "
            "--max-delay 14 --save study.curvemap"
        ),
    },
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, commands.DELAYS)
    parser.add_argument(
        "--save", metavar="FILE", type=Path, help="Also save the study, as a .curvemap file."
    )


def run(arguments: argparse.Namespace) -> int:
    analysis = analysis_of(arguments)
    effects = analysis.run(DELAYS)
    if arguments.save:
        from ..saving.writing import write_study

        # Delays fill in nothing under this rule, and the report's other parts then need not ask.
        gaps = analysis.settings.data.gaps or "interpolate"
        write_study(analysis.changed("data.gaps", gaps), arguments.save)
    return print_results(arguments, delays_summary(effects), lambda: delays_text(effects))
