"""The results of one `Settings`, each computed when first asked for and then cached."""

from .analysis import Analysis, Step
from .steps import without_stale_requests

__all__ = ["Analysis", "Step", "without_stale_requests"]
