"""`curvemap simulate`: a Monte Carlo comparison of the methods."""

import argparse

from ..analysis import Analysis
from ..analysis.steps import MONTE_CARLO
from ..models.evaluation.simulation import summarise
from ..settings import Settings
from ..views.simulation import summary_text
from .flags import Flag, add_flags, add_workers, with_flags
from .method_flags import METHODS_FLAG
from .output import print_json

FLAGS = (
    METHODS_FLAG,
    Flag("--n", "N", "simulation.areas", "the number of areas (250)"),
    Flag("--rho", "R", "simulation.rho", "the true ρ (0.5)"),
    Flag("--noise", "SD", "simulation.noise", "the errors' standard deviation (1)"),
    Flag("--outliers", "SHARE", "simulation.outliers", "the share of outlying areas (0.1)"),
    Flag("--components", "K", "simulation.components", "the number of components (3)"),
    Flag("--runs", "N", "simulation.runs", "the number of samples (60)"),
    Flag("--seed", "N", "simulation.seed", "the seed (0)"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "design", FLAGS)
    add_workers(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def run(arguments: argparse.Namespace) -> int:
    settings = with_flags(Settings(), arguments, FLAGS)
    design, runs = (
        settings.simulation,
        Analysis(settings, workers=arguments.workers).run(MONTE_CARLO),
    )
    if arguments.json:
        print_json({"design": design.model_dump(), "models": summarise(runs).to_dict("index")})
    else:
        print(summary_text(runs).to_string(index=False))
    return 0
