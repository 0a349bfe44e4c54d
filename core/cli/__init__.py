"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from ..base.errors import CurveMapError
from ..base.memory import memory_errors_explained
from ..base.version import __version__
from . import dashboard, streams
from .process import tune_process
from .short_help import add_help

COMMANDS = {
    "compare": "fit the models and compare them",
    "delays": "delayed effects of a curve on an outcome over time",
    "moran": "global and local Moran's I",
    "risk": "smoothed relative risks from counts",
    "run": "repeat a saved study, and write its report, workbook and GeoPackage",
    "simulate": "a Monte Carlo comparison of the methods",
}
# As a shell reports a program that these signals ended.
INTERRUPTED, CLOSED_PIPE = 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    tune_process()
    streams.spell_out_missing_characters()
    try:
        try:
            return _run(list(sys.argv[1:] if argv is None else argv))
        finally:
            # A closed pipe may show only when the last of the output is written.
            print(end="", flush=True)
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not streams.is_closed_pipe(error):
            raise
        streams.discard_output()
        return CLOSED_PIPE


def _run(words: list[str]) -> int:
    arguments = None
    try:
        with memory_errors_explained():
            arguments = _parser(words).parse_args(words)
            return arguments.run(arguments)
    except CurveMapError as error:
        flags = getattr(arguments, "words", None)
        print(f"curvemap: {flags.error(error) if flags else error}", file=sys.stderr)
        return 2


def _parser(words: list[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="curvemap",
        description="Spatial functional regression. With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, add_help=False)
        # Only the chosen command is imported, which keeps start-up short.
        if words[:1] == [name]:
            module = import_module(f".{name}", __name__)
            module.add_arguments(command)
            add_help(command, getattr(module, "SHORT_HELP", None))
            command.set_defaults(run=module.run)
    return parser
