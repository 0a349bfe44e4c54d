"""`curvemap risk`: smoothed relative risks, from the count model with no curve."""

import argparse

from ..analysis import Analysis
from ..analysis.steps import RISK
from ..settings import Settings
from ..views.risk.risks import as_ratios, risk_sentence, risk_summary, risk_table
from ..views.tables import as_text, flat
from . import data_flags, weights_flags
from .flags import Flag, add_flags, with_flags
from .output import print_json, print_notices
from .short_help import ShortHelp
from .tables import print_table

LISTED_AREAS = 15
FLAGS = (Flag("--threshold", "R", "risk.threshold", "give P(risk > R) for each area (1)"),)
SHORT_HELP = ShortHelp(
    flags=(
        *("--areas", "--outcome", "--outcome-value", "--population", "--population-value"),
        *("--expected-value", "--strata", "--covariate", "--train", "--weights", "--threshold"),
        "--json",
    ),
    examples={
        "Smooth the risks, from counts and populations": (
            "--areas areas.geojson --outcome counts.csv --outcome-value deaths "
            "--population-value population --weights queen"
        ),
        "From expected counts, with the probability that each risk is over 1.5": (
            "--areas areas.geojson --outcome counts.csv --outcome-value deaths "
            "--expected-value expected --weights queen --threshold 1.5"
        ),
    },
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    data_flags.add_arguments(parser, needs_curves=False)
    weights_flags.add_arguments(parser)
    add_flags(parser, "risk", FLAGS)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def settings_of(arguments: argparse.Namespace) -> Settings:
    data, weights = data_flags.data_settings(arguments), weights_flags.weights_settings(arguments)
    return with_flags(Settings(data=data, weights=weights), arguments, FLAGS)


def run(arguments: argparse.Namespace) -> int:
    settings = settings_of(arguments)
    found, threshold = Analysis(settings).run(RISK), settings.risk.threshold
    print_notices(found.notices)
    if arguments.json:
        print_json(risk_summary(found, threshold))
        return 0
    sigma, phi = found.posterior.sigma.estimate, found.posterior.phi.estimate
    print(
        f"{risk_sentence(found, threshold)}\nσ = {sigma:.3f}, φ = {phi:.2f}. Neighbours: "
        f"{found.neighbours}."
    )
    if len(found.terms) > 1:
        print_table("Covariates", as_text(flat(as_ratios(found.coefficients[1:]))))
    highest = risk_table(found, threshold)[:LISTED_AREAS].reset_index()
    print_table("The surest excesses; --json lists every area", as_text(highest))
    return 0
