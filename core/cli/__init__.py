"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.version import __version__
from . import dashboard

COMMANDS = {
    "compare": "fit the models and compare them",
    "moran": "global and local Moran's I",
    "risk": "smoothed relative risks from counts",
    "run": "repeat a saved study, and write its report, workbook and GeoPackage",
    "simulate": "a Monte Carlo comparison of the methods",
}


def tune_process() -> None:
    """Set up memory management for speed. Call it before NumPy and Arrow are imported."""
    # Imports make many objects and no garbage; frequent collection costs a tenth of start-up.
    gc.set_threshold(50_000)
    # Both ask for huge pages, which on a virtual machine can take a quarter of a command's time.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")


def main(argv: Sequence[str] | None = None) -> int:
    tune_process()
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(
        prog="curvemap",
        description="Spatial functional regression. With no command, opens the dashboard.",
    )
    parser.add_argument("--version", action="version", version=__version__)
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, which keeps start-up short.
        if words[:1] == [name]:
            module = import_module(f".{name}", __name__)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    try:
        return arguments.run(arguments)
    except CurveMapError as error:
        print(f"curvemap: {with_flag(error)}", file=sys.stderr)
        return 2


def with_flag(error: CurveMapError) -> str:
    """The error's message. For a `ChoiceNeeded`, it also names the flag that makes the choice."""
    if not isinstance(error, ChoiceNeeded):
        return str(error)
    from . import area_flags, data_flags, weights_flags

    flags = (m.flag_for(error.setting) for m in (area_flags, weights_flags, data_flags))
    flag = next(filter(None, flags), None)
    return f"{error} Use {flag}." if flag else str(error)
