"""The results of one `Settings`, each computed when first asked for and then cached."""

from .analysis import Analysis, without_stale_requests

__all__ = ["Analysis", "without_stale_requests"]
