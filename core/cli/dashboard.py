"""`curvemap` with no command: the dashboard."""

import argparse
import os
import subprocess
import sys

from ..paths import ROOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501 or the next)")
    parser.add_argument("--address", help="the address to listen on (default: localhost)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    # Streamlit reads the .streamlit folder beside app.py, from whatever folder it starts in.
    command = [sys.executable, "-m", "streamlit", "run", str(ROOT / "app.py")]
    if arguments.port is not None:
        command += ["--server.port", str(arguments.port)]
    if arguments.address:
        command += ["--server.address", arguments.address]
    if arguments.no_browser:
        command += ["--server.headless", "true"]
    if os.name == "posix":
        os.execv(sys.executable, command)
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 0
