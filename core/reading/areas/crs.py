"""From a file's coordinates to degrees of longitude and latitude."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from .features import DEGREES

if TYPE_CHECKING:
    from pyproj import CRS

Transform = Callable[[Floats], Floats]

PLAIN_DEGREES = re.compile(r"(urn:ogc:def:crs:)?(OGC:(1\.3:)?CRS84|EPSG::?4326)", re.IGNORECASE)
# PROJ opens the grids and other files that a definition names, so such definitions are not used.
NAMES_A_FILE = re.compile(
    r"PARAMETERFILE|_GRIDS\"|GEOIDMODEL|PROJ-based|\"PROJ [a-z]|\\u00[2-7]"
    r"|(file|model|grids)\s*=(?!@null([\s\"]|$))|init\s*=(?!epsg:\d)|=\s*\S*[/\\]"
    r"|\"value\"\s*:\s*\"",
    re.IGNORECASE,
)


def unchanged(xy: Floats) -> Floats:
    return xy


def could_be_degrees(xy: Floats) -> bool:
    """Longitudes may run to 360, and a little rounding past the poles is common."""
    return bool((np.abs(xy) <= [360.01, 90.01]).all())


def to_degrees(
    name: str, xy: Floats, declared: str | None, chosen: str | None
) -> tuple[Transform, tuple[str, ...]]:
    """How to turn this file's coordinates `xy` into degrees, and what was assumed."""
    spelled = chosen or declared
    if spelled and PLAIN_DEGREES.fullmatch(spelled.strip()):
        transform: Transform | None = unchanged
    else:
        transform = _transform(spelled) if spelled else None
    if transform is None and chosen:
        raise _ask(f"{chosen} is not a known coordinate system.")
    if transform is None:
        cause = f"names no {'usable ' if declared else ''}coordinate system"
        if not could_be_degrees(xy):
            raise _ask(f"{name} {cause}, and its coordinates ({_example(xy)}) are not degrees.")
        return unchanged, (f"{name} {cause}. Its coordinates were taken as degrees (WGS 84).",)
    extremes = xy[np.r_[xy.argmin(axis=0), xy.argmax(axis=0)]]
    if not could_be_degrees(transform(extremes)):
        system = chosen or ("degrees" if declared == DEGREES else "the system that it names")
        raise _ask(f"The coordinates in {name} ({_example(xy)}) cannot be in {system}.")
    return transform, ()


def _transform(spelled: str) -> Transform | None:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        system = _parsed(spelled.strip())
        if system is None or not (system.is_geographic or system.is_projected):
            return None
        if system.is_geographic and _is_close_to_wgs84(system):
            return unchanged
        transformer = Transformer.from_crs(system.to_2d(), DEGREES, always_xy=True)
    except (ProjError, ValueError):
        return None
    return lambda xy: np.column_stack(transformer.transform(xy[:, 0], xy[:, 1]))


def _is_close_to_wgs84(system: "CRS") -> bool:
    """NAD83, ETRS89 and their like share its ellipsoid and lie within metres of it."""
    ellipsoid, meridian = system.ellipsoid, system.prime_meridian
    return bool(
        ellipsoid
        and meridian
        and ellipsoid.semi_major_metre == 6_378_137
        and meridian.longitude == 0
        and system.axis_info[0].unit_name.lower() == "degree"
        and not system.is_derived
    )


def _parsed(spelled: str) -> "CRS | None":
    from pyproj import CRS

    code = re.fullmatch(
        r"(?:(?:\+init=)?epsg[:\s]*|https?://www\.opengis\.net/def/crs/EPSG/\d+/)?(\d+)",
        spelled,
        re.IGNORECASE,
    )
    if code:
        return CRS.from_epsg(code[1])
    if NAMES_A_FILE.search(spelled) or not re.search(r"[:\[=]", spelled):
        return None
    return CRS.from_user_input(spelled)


def _example(xy: Floats) -> str:
    x, y = xy[np.abs(xy / [360, 90]).max(axis=1).argmax()]
    return f"such as {x:.8g} and {y:.8g}"


def _ask(cause: str) -> ChoiceNeeded:
    return ChoiceNeeded(
        f"{cause} Give the coordinate system as a code, such as EPSG:27700 for the British "
        "National Grid; the file's publisher states it.",
        "data.areas.crs",
    )
