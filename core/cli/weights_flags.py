"""The flags that choose W."""

import argparse
from pathlib import Path
from typing import Any, get_args

from ..base.errors import CurveMapError
from ..settings import Source
from ..settings.weights import FileIds, FileValues, IslandRule, WeightsSettings

FORMS = "automatic, inverse-distance, knn:K, queen, rook, band:KM, gaussian:KM or a file"
# The setting that the number after the colon gives.
AFTER_COLON = {
    "inverse-distance": "power",
    "knn": "neighbours",
    "queen": "order",
    "rook": "order",
    "band": "band_km",
    "gaussian": "bandwidth_km",
}
# Each setting's flag, and the kinds of weights that use it.
FLAGS = {
    "cutoff_km": ("--cutoff", ("inverse-distance", "gaussian")),
    "include_lower_orders": ("--exact-order", ("queen", "rook")),
    "snap_metres": ("--snap", ("queen", "rook")),
    "file_values": ("--weights-values", ("file",)),
    "file_ids": ("--weights-ids", ("file",)),
    "islands": ("--islands", (*AFTER_COLON, "file")),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("weights")
    group.add_argument(
        "--weights",
        metavar="W",
        default="inverse-distance",
        help="inverse-distance[:POWER] (the default), automatic, knn:K, queen[:ORDER], "
        "rook[:ORDER], band[:KM], gaussian[:KM], or a GAL, GWT, INLA graph, matrix or edge-list "
        "file",
    )

    def add(field: str, summary: str, **options: Any) -> None:
        group.add_argument(FLAGS[field][0], dest=field, help=summary, **options)

    add(
        "cutoff_km", "no weight past this distance, for inverse-distance and gaussian", metavar="KM"
    )
    add(
        "include_lower_orders",
        "for queen:ORDER and rook:ORDER, leave out the lower orders",
        action="store_false",
        default=None,
    )
    add(
        "snap_metres",
        "the widest gap that counts as a border (default: scaled to the areas)",
        metavar="METRES",
    )
    add("file_values", "what the numbers in a weights file are", choices=get_args(FileValues))
    add(
        "file_ids",
        "whether 1 to n in a weights file are ids, or rows of the areas file",
        choices=get_args(FileIds),
    )
    add(
        "islands",
        "keep areas with no neighbour (the default), link them to the nearest, or drop them",
        choices=get_args(IslandRule),
    )


def weights_settings(arguments: argparse.Namespace) -> WeightsSettings:
    settings = _named(arguments.weights)
    for field, (flag, kinds) in FLAGS.items():
        value = getattr(arguments, field)
        if value is None:
            continue
        if settings.kind not in kinds:
            raise CurveMapError(
                f"{flag} has no meaning for --weights {arguments.weights}. Leave it out."
            )
        settings = _changed(settings, field, value, f"{flag} {value}")
    return settings


def flag_for(path: str) -> str | None:
    group, _, field = path.partition(".")
    if group != "weights":
        return None
    return FLAGS[field][0] if field in FLAGS else "--weights"


def _named(words: str | Source) -> WeightsSettings:
    if isinstance(words, Source):
        return WeightsSettings(kind="file", file=words)
    if words.lower() == "automatic":
        return WeightsSettings(kind="automatic")
    kind, colon, value = words.lower().partition(":")
    if kind in AFTER_COLON:
        settings = WeightsSettings().changed("kind", kind)
        if not colon:
            return settings
        return _changed(settings, AFTER_COLON[kind], value.removesuffix("km"), f"--weights {words}")
    if not Path(words).suffix and not Path(words).exists():
        raise CurveMapError(f"--weights {words} is no kind of weights and no file. Use {FORMS}.")
    return WeightsSettings(kind="file", file=Source.from_path(words))


def _changed(settings: WeightsSettings, field: str, value: object, typed: str) -> WeightsSettings:
    try:
        return settings.changed(field, value)
    except CurveMapError as error:
        raise CurveMapError(f"{typed} cannot be used. {error}") from error
