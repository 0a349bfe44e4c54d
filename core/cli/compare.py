"""`curvemap compare`: fit the models and compare them."""

import argparse
from pathlib import Path

from ..options.commands import COMPARE
from ..views.fits.summary import comparison_summary
from ..views.fits.text import comparison_text
from .flags import add_flags, analysis_of
from .output import print_results
from .short_help import ShortHelp

SHORT_HELP = ShortHelp(
    flags=(
        *("--areas", "--curves", "--outcome", "--train", "--test", "--weights"),
        *("--methods", "--form", "--components", "--covariate", "--save", "--json"),
    ),
    examples={
        "Fit on one year, and test on the next": (
            "--areas areas.geojson --curves cases.csv --outcome deaths.csv "
            "--train 2021-01-01:2021-12-31 --test 2022-01-01:2022-12-31"
        ),
        "Take areas that share a border as neighbours, and save the study": (
            "--areas areas.geojson --curves cases.csv --outcome deaths.csv --weights queen "
            "--components 3 --save study.curvemap"
        ),
    },
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, COMPARE)
    parser.add_argument(
        "--save", metavar="FILE", type=Path, help="Also save the study, as a .curvemap file."
    )


def run(arguments: argparse.Namespace) -> int:
    analysis = analysis_of(arguments)
    summary = comparison_summary(analysis)  # First, so that a command that fails saves nothing.
    if arguments.save:
        from ..saving.writing import write_study

        write_study(analysis, arguments.save)
    return print_results(arguments, summary, lambda: comparison_text(analysis))
