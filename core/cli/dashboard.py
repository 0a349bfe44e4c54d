"""`curvemap` with no command: the dashboard."""

import argparse
from importlib import import_module
from threading import Thread

from ..paths import ROOT


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="the dashboard's port (default: 8501 or the next)")
    parser.add_argument("--address", help="the address to listen on (default: localhost)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _import_ahead() -> None:
    """The first map's slowest imports, made while the browser is still loading."""
    for name in ("pandas", "scipy.sparse", "scipy.spatial", "shapely", "pyproj"):
        import_module(name)


def run(arguments: argparse.Namespace) -> int:
    from streamlit.web.cli import main as streamlit

    # Streamlit reads the .streamlit folder beside app.py, from whatever folder it starts in.
    words = ["run", str(ROOT / "app.py")]
    if arguments.port is not None:
        words += ["--server.port", str(arguments.port)]
    if arguments.address:
        words += ["--server.address", arguments.address]
    if arguments.no_browser:
        words += ["--server.headless", "true"]
    Thread(target=_import_ahead, daemon=True).start()
    streamlit(words, prog_name="streamlit")
    return 0
