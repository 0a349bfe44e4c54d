"""Comparing nested results whose floats may differ in their last digits."""

import pytest


def about(value, rel=1e-9, abs=1e-12):
    """`pytest.approx` for every float in nested dicts and lists."""
    if isinstance(value, dict):
        return {key: about(item, rel, abs) for key, item in value.items()}
    if isinstance(value, list):
        return [about(item, rel, abs) for item in value]
    return pytest.approx(value, rel, abs, nan_ok=True) if isinstance(value, float) else value
