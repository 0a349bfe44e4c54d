"""`curvemap` with no command: the dashboard."""

import argparse
import os
import runpy
import sys

from ..base.paths import ROOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", metavar="N", type=int, help="Default: 8501, or the next free one."
    )
    parser.add_argument("--address", metavar="A", help="Where to listen. Default: localhost.")
    parser.add_argument("--no-browser", action="store_true", help="Do not open a browser.")


def run(arguments: argparse.Namespace) -> int:
    # Streamlit reads the .streamlit folder beside app.py, from whatever folder it starts in.
    words = ["run", str(ROOT / "app.py")]
    if arguments.port is not None:
        words += ["--server.port", str(arguments.port)]
    if arguments.address:
        words += ["--server.address", arguments.address]
    if arguments.no_browser:
        words += ["--server.headless", "true"]
    sys.argv[1:] = words
    # Idle BLAS threads spin for 2 to this power of cycles, on cores that the browser needs.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    runpy.run_path(str(ROOT / "pages" / "shell" / "launch.py"), run_name="__main__")
    return 0
