"""Runs Streamlit's command line, and meanwhile loads what the first map needs."""

import sys
from importlib import import_module
from pathlib import Path
from threading import Thread

from streamlit.web.cli import main

# The first is what app.py imports, so that an early visitor waits for this import to end.
PRELOADED_MODULES = (
    "pages.shell.frame",
    "pages.sections.data.cards",
    "pages.sections.data.overview",
    "pages.sections.data.results",
    "core.views.maps.outlines",
)


def _preload() -> None:
    """Import the first modules and load the simulated example, while the browser is starting."""
    for name in PRELOADED_MODULES:
        import_module(name)
    import_module("pages.shell.shared_results").load_in_advance("simulated")
    import_module("scipy.stats")  # For the first test of clusters.


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    Thread(target=_preload, daemon=True).start()
    main(prog_name="streamlit")
