"""Points from the coordinate columns of a table."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import join_words
from ...settings.areas import AreaSettings, DecimalMark
from . import columns
from .crs import could_be_degrees, to_degrees
from .table import AreaTable

_PART = r"\d+(?:\.\d+)?"
SEXAGESIMAL = re.compile(
    rf"([NSEW+-]?)\s*({_PART})\s*°?\s*(?:({_PART})\s*['′’]\s*)?"
    rf"(?:({_PART})\s*(?:[\"”]|'')\s*)?([NSEW]?)"
)


def read_points(
    name: str, frame: pd.DataFrame, settings: AreaSettings, notices: tuple[str, ...]
) -> AreaTable:
    named = coordinate_columns(name, frame, settings)
    pair = named or _pair(name, frame, settings, columns.EASTING, columns.NORTHING)
    if pair is None:
        setting = "longitude_column" if settings.latitude_column else "latitude_column"
        raise ChoiceNeeded(
            f"{name} has no columns named latitude and longitude, only {join_words(frame, 8)}. "
            "Choose the columns of coordinates, or load a boundary file.",
            f"data.areas.{setting}",
            tuple(frame),
        )
    points = coordinates(frame, pair, settings.decimal)
    known = ~np.isnan(points[:, 0])
    if not known.any():
        raise CurveMapError(
            f"The columns {pair[1]} and {pair[0]} of {name} hold no coordinates. "
            "Write them as decimal degrees, such as 48.86 and 2.35."
        )
    in_degrees = named and not settings.crs
    if in_degrees:
        _check_degrees(name, points[known], pair)
    if not (in_degrees and could_be_degrees(points[known])):
        transform, assumed = to_degrees(name, points[known], None, settings.crs)
        points[known] = transform(points[known])
        notices += assumed
    points[:, 1] = points[:, 1].clip(-90, 90)
    return AreaTable(name, frame, points, notices=notices)


def coordinate_columns(
    name: str, frame: pd.DataFrame, settings: AreaSettings
) -> tuple[str, str] | None:
    """The columns of longitude and latitude, where the file has both."""
    return _pair(name, frame, settings, columns.LONGITUDE, columns.LATITUDE)


def _pair(
    name: str,
    frame: pd.DataFrame,
    settings: AreaSettings,
    across: tuple[str, ...],
    up: tuple[str, ...],
) -> tuple[str, str] | None:
    pair = {}
    for setting, patterns in (("latitude_column", up), ("longitude_column", across)):
        chosen = getattr(settings, setting)
        pair[setting] = (
            [columns.require(frame, chosen, name, setting)]
            if chosen
            else columns.matching(frame, patterns)
        )
    if not all(pair.values()):
        return None
    for setting, labels in pair.items():
        if len(labels) > 1:
            raise ChoiceNeeded(
                f"{name} has several columns that could be the {setting.removesuffix('_column')}: "
                f"{join_words(labels)}. Choose one.",
                f"data.areas.{setting}",
                tuple(labels),
            )
    return pair["longitude_column"][0], pair["latitude_column"][0]


def coordinates(
    frame: pd.DataFrame, pair: tuple[str, str], decimal: DecimalMark | None = None
) -> Floats:
    """Two columns as points. Both are NaN where the place is unknown."""
    points = np.column_stack([_numbers(frame[label], decimal) for label in pair])
    points[~np.isfinite(points).all(axis=1)] = np.nan
    # (0, 0) is open sea and stands for "unknown", unless it is a node of a made-up grid.
    reach = np.abs(points).max(axis=1)
    if not ((reach > 0) & (reach < 4)).any():
        points[reach == 0] = np.nan
    return points


def _numbers(column: pd.Series, decimal: DecimalMark | None) -> Floats:
    if pd.api.types.is_numeric_dtype(column):
        return column.to_numpy(float, na_value=np.nan)
    codes, spellings = pd.factorize(columns.as_text(column))
    if decimal:
        spellings = spellings.str.replace("," if decimal == "point" else ".", "")
    return np.array([_coordinate(text) for text in spellings])[codes]


def _coordinate(text: str) -> float:
    """A lone comma is a decimal comma: degrees never reach a thousand, and 1,234 m is rare."""
    # NFKC would make a letter of the º that often stands for °, and two marks of ″.
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("″", '"'))
    text = re.sub(r"^\((.+)\)$|^(.+)-$", r"-\1\2", text.replace("−", "-"))
    if "," in text and (text.count(",") > 1 or text.rfind(".") > text.rfind(",")):
        text = text.replace(",", "")
    elif "," in text:
        text = text.replace(".", "").replace(",", ".")
    if re.fullmatch(r"-?\d{1,3}( \d{3})+(\.\d+)?", text):
        text = text.replace(" ", "")
    try:
        return float(text)
    except ValueError:
        parts = SEXAGESIMAL.fullmatch(text.upper())
    if parts is None:
        return np.nan
    before, degrees, minutes, seconds, after = parts.groups()
    size = float(degrees) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if {before, after} & {"S", "W", "-"} else size


def _check_degrees(name: str, points: Floats, pair: tuple[str, str]) -> None:
    """Tell swapped columns and stray values apart from another coordinate system."""
    if could_be_degrees(points):
        return
    wrong = (np.abs(points) > [360, 90]).any(axis=1)
    if could_be_degrees(points[:, ::-1]) and wrong.sum() > 1:
        raise ChoiceNeeded(
            f"The column {pair[1]} of {name} has values past 90, which no latitude has. "
            "If latitude and longitude are swapped, choose the right column for each.",
            "data.areas.latitude_column",
            pair,
        )
    if wrong.mean() < 0.5:
        lon, lat = points[wrong][0]
        raise CurveMapError(
            f"{name} has a point at latitude {lat:.10g} and longitude {lon:.10g}, which is not on "
            "the globe. Correct such rows, or leave their coordinates blank."
        )
