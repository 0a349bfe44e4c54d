"""The manifest of a `.curvemap` file, and the migrations that bring older ones up to date."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

SUFFIX = ".curvemap"
MANIFEST = "manifest.json"
FORMAT = "curvemap-study"


def _without_unknown_steps(manifest: dict[str, Any]) -> dict[str, Any]:
    """Version 1 took any word in `view.requested`, and ignored those that named no step."""
    known = ("fits", "bootstrap", "validation", "component_search", "sensitivity", "monte_carlo")
    view = manifest["settings"]["view"]
    view["requested"] = [step for step in view["requested"] if step in known]
    return manifest


MIGRATIONS: list[Callable[[dict[str, Any]], dict[str, Any]]] = [_without_unknown_steps]
"""The first turns a manifest of version 1 into version 2, and so on.

Add one when a setting is renamed or removed, when its meaning changes, or when a new setting's
default is not what earlier releases did. That also raises the version.
"""


def current_version() -> int:
    return len(MIGRATIONS) + 1


def migrated(manifest: dict[str, Any]) -> dict[str, Any]:
    for migrate in MIGRATIONS[manifest["version"] - 1 :]:
        manifest = migrate(manifest)
    return manifest


class BoundaryCopy(BaseModel):
    fingerprint: str
    file: str
    """Its checksum among the files."""


class Manifest(BaseModel):
    format: str
    version: int
    saved_by: str
    settings: dict[str, Any]
    """Defaults included, so that a later change of a default does not reach this study."""
    files: dict[str, str]
    """Where each file is in the zip, by its SHA-256."""
    boundaries: dict[str, BoundaryCopy]
    """By the name of the built-in boundaries."""
    results: dict[str, dict[str, float | None]]
    """The check values at the time of saving, by stage."""
