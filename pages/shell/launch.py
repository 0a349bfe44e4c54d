"""Runs Streamlit's command line, and meanwhile gets ready what the first map needs."""

import sys
from importlib import import_module
from pathlib import Path
from threading import Thread

from streamlit.web.cli import main

# The first is what app.py imports, so that a quick visitor waits for it and does not race it.
FIRST_NEEDED = (
    "pages.shell.frame",
    "pages.sections.data.cards",
    "pages.sections.data.overview",
    "pages.sections.data.results",
    "core.views.maps.outlines",
)


def _get_ready() -> None:
    """The server would otherwise stand idle while the browser loads."""
    for name in FIRST_NEEDED:
        import_module(name)
    import_module("core.examples").EXAMPLES["simulated"].settings()


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
    Thread(target=_get_ready, daemon=True).start()
    main(prog_name="streamlit")
