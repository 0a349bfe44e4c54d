"""`curvemap risk`: smoothed relative risks, from the count model with no curve."""

import argparse
from collections.abc import Iterator

from ..analysis.steps import RISK
from ..models.risk import RiskMap
from ..options import commands
from ..views.risk.risks import as_ratios, risk_sentence, risk_summary, risk_table
from ..views.tables import flat, table_text
from .flags import add_flags, analysis_of
from .output import print_results
from .short_help import ShortHelp

LISTED_AREAS = 15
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
    add_flags(parser, commands.RISK)


def run(arguments: argparse.Namespace) -> int:
    analysis = analysis_of(arguments)
    risks, threshold = analysis.run(RISK), analysis.settings.risk.threshold
    summary = risk_summary(risks, threshold)
    return print_results(arguments, summary, lambda: "\n\n".join(_lines(risks, threshold)))


def _lines(risks: RiskMap, threshold: float) -> Iterator[str]:
    sigma, phi = risks.posterior.sigma.estimate, risks.posterior.phi.estimate
    fitted = f"σ = {sigma:.3f}, φ = {phi:.2f}. Neighbours: {risks.neighbours}."
    yield f"{risk_sentence(risks, threshold)}\n{fitted}"
    if len(risks.terms) > 1:
        yield table_text("Covariates", flat(as_ratios(risks.coefficients[1:])))
    highest = risk_table(risks, threshold)[:LISTED_AREAS].reset_index()
    yield table_text("The surest excesses; --json lists every area", highest)
