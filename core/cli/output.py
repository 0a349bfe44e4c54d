"""Results go to standard output, notices to standard error."""

import argparse
import json
import sys
from collections.abc import Callable
from typing import Any

from ..base.notices import notes_among


def print_results(
    arguments: argparse.Namespace, summary: dict[str, Any], text: Callable[[], str]
) -> int:
    """Notes, then the JSON or the text, and last the warnings, where they are seen."""
    result = arguments.words.plain(summary)
    for note in notes_among(summary.get("notices", ())):
        print(f"Note: {note}", file=sys.stderr)
    print(json.dumps(result) if arguments.json else text(), flush=True)
    for warning in result.get("warnings", ()):
        print(f"Warning: {warning}", file=sys.stderr)
    return 0
