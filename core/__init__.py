"""CurveMap: spatial functional regression. `__all__` is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import (
        CurveMapError,
        Settings,
        Source,
        analyse,
        compare,
        delayed_effects,
        delays,
        moran,
        open_study,
        risk,
        risk_map,
        save_study,
    )

__all__ = [
    "CurveMapError",
    "Settings",
    "Source",
    "analyse",
    "compare",
    "delayed_effects",
    "delays",
    "moran",
    "open_study",
    "risk",
    "risk_map",
    "save_study",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line and the dashboard do not wait for it.
    if name in __all__:
        return getattr(import_module(".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
