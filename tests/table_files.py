"""A small made-up study, and the means to write it as many kinds of file."""

import io
import zipfile

import numpy as np
import pandas as pd

from core.base.cache import Cache
from core.preparing.load import load_study
from core.settings import Source
from core.settings.areas import AreaSettings
from core.settings.data import DataSettings, SeriesSettings

IDS = [f"0{1001 + 2 * n}" for n in range(8)] + [f"{12001 + 2 * n}" for n in range(6)]
NAMES = [
    *("Alder", "Bézier", "Côte Sud", "Düren", "Elm Park", "São Félix", "Gorse", "Hazel"),
    *("Isère", "Juniper", "Kestrel", "Larch", "Münden", "Nettle"),
]
DAYS = pd.date_range("2021-01-25", periods=20)
VALUES = np.random.default_rng(7).integers(0, 400_000, (len(IDS), len(DAYS))) / 100


def file(content, name="table.csv"):
    if isinstance(content, Source):
        return content
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    return Source(name=name, content=content.encode() if isinstance(content, str) else content)


def points(ids=IDS, **columns):
    count = np.arange(len(ids))
    frame = pd.DataFrame({"code": ids, "lat": 40 + count % 50 / 9, "lon": count // 50 + count % 3})
    return frame.assign(**({"name": NAMES} if ids is IDS else {}) | columns)


def wide(values=VALUES, times=None, ids=IDS):
    labels = list(DAYS.strftime("%Y-%m-%d")) if times is None else list(times)
    frame = pd.DataFrame(values, columns=labels)
    return pd.concat([pd.DataFrame({"id": ids}), frame], axis=1)


def long(values=VALUES, times=None, ids=IDS):
    return wide(values, times, ids).melt("id", var_name="date", value_name="cases")


def by_date(values=VALUES, times=None, ids=IDS):
    return wide(values, times, ids).set_index("id").T.rename_axis("date").reset_index()


def workbook(**sheets):
    """Each sheet is a frame, or a list of rows."""
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="openpyxl") as writer:
        for title, rows in sheets.items():
            has_header = isinstance(rows, pd.DataFrame)
            frame = rows if has_header else pd.DataFrame([dict(enumerate(row)) for row in rows])
            frame.to_excel(writer, sheet_name=title, index=False, header=has_header)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def series(content, **choices):
    return SeriesSettings(file=file(content), **choices)


def settings(curves=None, outcome=None, areas=None, **choices):
    """With no outcome given, it comes from the curves' file."""
    curves = (
        curves
        if isinstance(curves, SeriesSettings)
        else series(wide() if curves is None else curves)
    )
    if not isinstance(outcome, SeriesSettings):
        outcome = curves if outcome is None else SeriesSettings(file=file(outcome, "outcome.csv"))
    source = file(points() if areas is None else areas, "areas.csv")
    return DataSettings(
        areas=AreaSettings(files=(source,)), curves=(curves,), outcome=outcome, **choices
    )


def load(*files, **choices):
    """Loads twice, to check that the written-out guesses give the same study."""
    loaded = load_study(settings(*files, **choices), Cache())
    assert load_study(loaded.settled, Cache()).study.digest == loaded.study.digest
    return loaded


def curves_of(loaded):
    return loaded.study.train.curves[0]


def said(loaded):
    return "\n".join(loaded.study.notices)
