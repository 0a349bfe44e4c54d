"""`curvemap simulate`: a Monte Carlo comparison of the methods."""

import argparse

from ..analysis.steps import MONTE_CARLO
from ..models.evaluation.simulation import summarise
from ..options.commands import SIMULATE
from ..views.simulation import summary_text
from .flags import add_flags, analysis_of
from .output import print_results


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, SIMULATE)


def run(arguments: argparse.Namespace) -> int:
    analysis = analysis_of(arguments)
    runs, design = analysis.run(MONTE_CARLO), analysis.settings.simulation
    summary = {
        "design": design.model_dump(exclude={"rho", "noise"} if design.counts else {"counts"}),
        "models": summarise(runs).to_dict("index"),
    }
    return print_results(arguments, summary, lambda: summary_text(runs).to_string(index=False))
