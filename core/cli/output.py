"""Results go to standard output, notices to standard error."""

import json
import math
import sys
from collections.abc import Iterable
from typing import Any


def print_notices(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"Note: {notice}", file=sys.stderr)


def print_json(result: dict[str, Any]) -> None:
    """Strict JSON: a number that is not defined is null."""
    print(json.dumps(_with_nulls(result), allow_nan=False))


def _with_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_nulls(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_nulls(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
