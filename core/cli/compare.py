"""`curvemap compare`: fit the models and compare them."""

import argparse
from pathlib import Path

from ..analysis import Analysis
from ..models.fitting import FORMS
from ..settings import Settings
from ..views.fits.summary import comparison_summary
from . import data_flags, weights_flags
from .flags import METHODS_FLAG, Flag, add_flags, add_workers, comma_separated, with_flags
from .output import print_json, print_notices
from .short_help import ShortHelp
from .tables import print_comparison


def _periods(words: str) -> object:
    if ":" not in words:
        return {"by": words}
    ends = (pair.partition(":") for pair in words.split(","))
    return {"by": "own", "own": [{"start": start, "end": end} for start, _, end in ends]}


MODEL_FLAGS = (
    METHODS_FLAG,
    Flag("--form", "FORM", "model.form", f"{', '.join(FORMS)} (default: lag)"),
    Flag("--components", "K", "model.components", "the number of components (default: automatic)"),
    Flag("--explained", "SHARE", "model.explained", "variance the automatic K explains (0.95)"),
    Flag("--basis-size", "M", "model.basis_size", "B-splines per curve (default: automatic)"),
    Flag("--smoothing", "SHARE", "model.smoothing", "roughness penalty, from 0 (none) to 1"),
    Flag("--huber", "C1,C2,C3", "model.huber", "Huber constants (1.4,2.4,1.65)", comma_separated),
    Flag("--periods", "P", "periods", "effects by months, quarters, years or FROM:TO,…", _periods),
    Flag("--period-amount", "A,…", "periods.amounts", "the rise in each curve", comma_separated),
    Flag("--trims", "A,B,…", "compare.trims", "shares to trim (0,0.05,0.1)", comma_separated),
    Flag("--bootstrap", "N", "bootstrap.draws", "intervals from N draws", requests="bootstrap"),
    Flag("--folds", "N", "compare.folds", "cross-validate over N regions", requests="validation"),
    Flag("--seed", "N", "compare.seed", "the seed of the bootstrap and of the regions (0)"),
)
STEP_FLAGS = {
    "--compare-forms": ("forms", "also fit the other forms, with AIC and Rao's score tests"),
    "--search-components": ("component_search", "cross-validate each K from 1 to 8"),
    "--vary-weights": ("sensitivity", "also fit under the usual other weights, and with ρ = 0"),
}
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
    data_flags.add_arguments(parser)
    weights_flags.add_arguments(parser)
    add_flags(parser, "models", MODEL_FLAGS)
    for name, (step, summary) in STEP_FLAGS.items():
        parser.add_argument(name, dest="steps", action="append_const", const=step, help=summary)
    parser.add_argument(
        "--predict",
        metavar="FILE",
        action="append",
        help="new curves for the same areas to predict from; once for each --curves",
    )
    parser.add_argument(
        "--save", metavar="FILE", type=Path, help="also save the study, as a .curvemap file"
    )
    add_workers(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def settings_of(arguments: argparse.Namespace) -> Settings:
    settings = Settings(
        data=data_flags.data_settings(arguments), weights=weights_flags.weights_settings(arguments)
    )
    settings = settings.changed("view.requested", ("fits", *(arguments.steps or ())))
    settings = with_flags(settings, arguments, MODEL_FLAGS)
    settings = settings.changed("bootstrap.seed", settings.compare.seed)
    if arguments.predict:
        new_curves = [{"file": data_flags.source(path)} for path in arguments.predict]
        settings = settings.changed("new_data.curves", new_curves)
    return settings


def run(arguments: argparse.Namespace) -> int:
    analysis = Analysis(settings_of(arguments), workers=arguments.workers)
    summary = comparison_summary(analysis)  # First, so that a command that fails saves nothing.
    if arguments.save:
        from ..saving.writing import write_study

        write_study(analysis, arguments.save)
    print_notices(summary["notices"])
    if arguments.json:
        print_json(summary)
    else:
        print_comparison(analysis)
    return 0
