"""Runs Streamlit's command line, while importing what the first map needs."""

from importlib import import_module
from threading import Thread

from streamlit.web.cli import main


def _import_ahead() -> None:
    """The server would otherwise stand idle while the browser loads."""
    for name in ("pandas", "scipy.sparse", "scipy.spatial", "shapely", "pyproj"):
        import_module(name)


if __name__ == "__main__":
    Thread(target=_import_ahead, daemon=True).start()
    main(prog_name="streamlit")
