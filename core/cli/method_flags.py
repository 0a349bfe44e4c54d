"""The flag that chooses methods, which `compare` and `simulate` share."""

from ..models.methods import METHODS
from .flags import Flag


def _methods(words: str) -> list[str]:
    return list(METHODS) if words.lower() == "all" else words.upper().replace(" ", "").split(",")


METHODS_FLAG = Flag(
    "--methods",
    "A,B,…",
    "model.methods",
    f"of {', '.join(METHODS)}, or all (default: the paper's four)",
    _methods,
)
