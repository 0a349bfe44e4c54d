"""Small areas for tests of reading and of weights."""

import io
import zipfile

import numpy as np
import pandas as pd
import shapely

from core.reading.areas import read_areas
from core.settings import Source
from core.settings.areas import AreaSettings
from core.settings.weights import WeightsSettings
from core.study import Areas
from core.weights.build import build_weights


def points(lon, lat, shapes=None, ids=None):
    ids = pd.Index(ids or [f"{number:05}" for number in range(1001, 1001 + len(lon))])
    return Areas(ids, ids, lon, lat, shapes)


def scattered(size, seed=0):
    random = np.random.default_rng(seed)
    return points(random.uniform(-120, -70, size), random.uniform(25, 49, size))


def polygons(shapes):
    shapes = np.array(shapes)
    return points(*shapely.get_coordinates(shapely.centroid(shapes)).T, shapes)


def squares(side, margin=0.0):
    """A grid of one-degree squares, row by row, each grown by the margin."""
    y, x = np.divmod(np.arange(side * side), side)
    return shapely.box(x - margin, y - margin, x + 1 + margin, y + 1 + margin)


def build(areas, **choices):
    return build_weights(areas, WeightsSettings(**choices))


def neighbours(weights):
    return [set(np.flatnonzero(row)) for row in weights.toarray()]


def source(name, content):
    return Source(name=name, content=content.encode() if isinstance(content, str) else content)


def zipped(members, name="areas.zip"):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return source(name, stream.getvalue())


def load(*files, id_column="id", **choices):
    """The areas in some files or paths, and all the notices as one text."""
    sources = [file if isinstance(file, Source) else Source.from_path(file) for file in files]
    table = read_areas(AreaSettings(files=sources, **choices))
    areas, notices = table.to_areas(id_column)
    return areas, " ".join([*table.notices, *notices])
