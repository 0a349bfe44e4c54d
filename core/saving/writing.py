"""Saving the work, finished or not, as a `.curvemap` file."""

import zipfile
from contextlib import suppress
from pathlib import Path

from ..analysis import Analysis
from ..analysis.delays import DELAYS
from ..analysis.steps import FITS
from ..base.errors import CurveMapError
from ..base.files import safe_name, write_file, zipped
from ..base.version import __version__
from ..reading import limits
from ..settings.areas import AreaSettings
from ..settings.parts import parts, sources
from .boundaries import boundary_file, fingerprint
from .check_values import check_values
from .manifest import FORMAT, MANIFEST, SUFFIX, BoundaryCopy, Manifest, current_version
from .prepared import prepared_files


def study_bytes(analysis: Analysis) -> bytes:
    settings, prepared = analysis.settings, {}
    with suppress(CurveMapError):  # Half-finished work is saved as it stands.
        loaded = analysis.loaded()
        # The rule for gaps is saved only if the user chose it, so another window still asks.
        settings = settings.changed("data", loaded.settled).changed("data.gaps", settings.data.gaps)
        prepared = prepared_files(loaded.study)
    stages = ["data", "weights", *(one.name for one in (FITS, DELAYS) if analysis.is_wanted(one))]

    files, boundaries = sources(settings), {}
    for which in {areas.built_in for _, areas in parts(settings, AreaSettings) if areas.built_in}:
        copy = boundary_file(which)
        files[copy.sha256] = copy
        boundaries[str(which)] = BoundaryCopy(fingerprint=fingerprint(which), file=copy.sha256)
    manifest = Manifest(
        format=FORMAT,
        version=current_version(),
        saved_by=__version__,
        settings=settings.model_dump(mode="json"),
        files={key: f"files/{key}/{safe_name(file.name)}" for key, file in files.items()},
        boundaries=boundaries,
        results=check_values(analysis, stages),
    )
    members = {MANIFEST: manifest.model_dump_json(indent=2).encode()}
    members |= {manifest.files[key]: file.content for key, file in files.items()}
    # Reopening does not need the prepared copy, so it is left out if it is too large to upload.
    if _size(members) + _size(prepared) < limits.MAX_UPLOAD_BYTES - limits.MEGABYTE:
        members |= prepared
    if _size(members) > limits.MAX_UNPACKED_BYTES:
        raise CurveMapError(
            f"The study's files come to over {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB, "
            "too much to open again. Load them compressed with gzip or zip, then save."
        )
    return zipped(members)


def _size(members: dict[str, bytes]) -> int:
    return sum(map(len, members.values()))


def write_study(analysis: Analysis, path: Path) -> None:
    if path.suffix != SUFFIX and _holds_something_else(path):
        raise CurveMapError(
            f"{path} exists and is not a saved study, so it was left alone. "
            f"Choose a name that ends in {SUFFIX}."
        )
    write_file(path, study_bytes(analysis))


def _holds_something_else(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST not in archive.namelist()
    except zipfile.BadZipFile:
        return not path.is_file() or path.stat().st_size > 0
    except OSError:
        return False  # There is no such file, or writing will say what is wrong.
