"""Reading a `.curvemap` file. Nothing in it is run, and nothing is written to disk."""

import hashlib
import io
import json
import zipfile
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from ..analysis import Analysis
from ..base.errors import CurveMapError
from ..base.version import __version__
from ..reading import limits
from ..reading.tables import archives
from ..settings import Settings, Source
from ..settings.areas import AreaSettings
from ..settings.parts import parts
from .boundaries import fingerprint
from .check_values import Numbers, check_values, differences
from .manifest import FORMAT, MANIFEST, SUFFIX, Manifest, current_version, migrated

MAX_MANIFEST_BYTES = 20 * limits.MEGABYTE
COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# zipfile raises RuntimeError for a password or an unknown feature, and json for deep nesting.
DAMAGED_FILE_ERRORS = (*archives.DAMAGE, KeyError, TypeError, RuntimeError)


@dataclass(frozen=True)
class SavedStudy:
    settings: Settings
    saved_by: str
    results: dict[str, Numbers]
    notices: tuple[str, ...]

    def check(self, analysis: Analysis) -> str | None:
        """Recompute the check values, and give a warning if they are not the saved ones."""
        if changes := differences(self.results, check_values(analysis, self.results)):
            return (
                f"Some numbers differ from those saved with CurveMap {self.saved_by}: {changes}. "
                f"All results shown are computed afresh by CurveMap {__version__}."
            )
        return None


def read_study(file: Source) -> SavedStudy:
    if not archives.is_zip(file.content):
        raise _not_a_study(file.name)
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            manifest = Manifest.model_validate(migrated(_manifest(file.name, archive)))
            if archive.testzip():
                raise zipfile.BadZipFile
            stored = map(archive.read, set(manifest.files.values()))
            contents = {hashlib.sha256(content).hexdigest(): content for content in stored}
        settings = _settings(file.name, manifest, contents)
        settings, notices = _with_saved_boundaries(settings, manifest, contents)
    except DAMAGED_FILE_ERRORS as error:
        raise CurveMapError(
            f"{file.name} is damaged or cut short, so it was not opened. "
            "Copy or download it again, or open an earlier save."
        ) from error
    return SavedStudy(settings, manifest.saved_by, manifest.results, notices)


def _not_a_study(name: str) -> CurveMapError:
    return CurveMapError(
        f"{name} is not a study saved by CurveMap. Choose a {SUFFIX} file; tables and "
        "boundaries are loaded as data instead."
    )


def _saved_by_newer(name: str, saved_by: object) -> CurveMapError:
    return CurveMapError(
        f"{name} was saved by a newer CurveMap ({str(saved_by)[:20]}) than this one "
        f"({__version__}). Update CurveMap to open it."
    )


def _manifest(name: str, archive: zipfile.ZipFile) -> dict[str, Any]:
    members = archive.infolist()
    limits.check_members(name, len(members))
    limits.check_unpacked(name, sum(member.file_size for member in members))
    if MANIFEST not in archive.namelist():
        if inner := next((m.filename for m in members if m.filename.endswith(SUFFIX)), None):
            raise CurveMapError(f"{name} has a saved study in it. Unzip it, and open {inner}.")
        raise _not_a_study(name)
    if any(member.compress_type not in COMPRESSIONS for member in members):
        raise ValueError("unknown compression")
    if archive.getinfo(MANIFEST).file_size > MAX_MANIFEST_BYTES:
        raise ValueError("the manifest is too large")
    manifest = json.loads(archive.read(MANIFEST))
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise _not_a_study(name)
    if type(manifest["version"]) is not int or manifest["version"] < 1:
        raise ValueError("no such version")
    if manifest["version"] > current_version():
        raise _saved_by_newer(name, manifest.get("saved_by", "of unknown version"))
    return manifest


def _settings(name: str, manifest: Manifest, contents: dict[str, bytes]) -> Settings:
    try:
        return Settings.model_validate(manifest.settings, context={"contents": contents})
    except ValidationError as error:
        # A later release may add a setting, or an option, without changing the format.
        unknown = {problem["type"] for problem in error.errors()}
        if manifest.saved_by != __version__ and unknown <= {"extra_forbidden", "literal_error"}:
            raise _saved_by_newer(name, manifest.saved_by) from error
        raise


def _with_saved_boundaries(
    settings: Settings, manifest: Manifest, contents: dict[str, bytes]
) -> tuple[Settings, tuple[str, ...]]:
    notices: tuple[str, ...] = ()
    for path, areas in parts(settings, AreaSettings):
        if areas.built_in is None:
            continue
        copy = manifest.boundaries[areas.built_in]
        if copy.fingerprint != fingerprint(areas.built_in):
            file = Source(name=f"{areas.built_in}.parquet", content=contents[copy.file])
            saved_areas = AreaSettings(
                files=(file,), id_column=areas.id_column, name_column=areas.name_column
            )
            settings = settings.changed(path, saved_areas)
            notices = (
                "The built-in boundaries have changed since this study was saved, so it uses "
                "its own copy of the earlier ones.",
            )
    return settings, notices
