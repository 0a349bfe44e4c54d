"""Making files: their names, zips of them, and writing them to disk."""

import errno
import io
import os
import re
import secrets
import sys
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .errors import CurveMapError

COMPRESSED = (".gz", ".zip", ".parquet", ".png", ".xlsx", ".curvemap")
MAX_NAME_LENGTH = 60
# The longest path at which Windows makes a folder, unless long paths are switched on.
MAX_WINDOWS_PATH = 247
# Windows takes these for devices, with any ending.
DEVICE_NAME = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³])(?=\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """The name as a short file name that is valid on every system and has no folder in it."""
    short = re.sub(r"[^\w.-]+", "_", name)[-MAX_NAME_LENGTH:].strip("._-") or "file"
    return f"_{short}" if DEVICE_NAME.match(short) else short


def zipped(members: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            compression = zipfile.ZIP_STORED if name.endswith(COMPRESSED) else zipfile.ZIP_DEFLATED
            archive.writestr(name, content, compression, compresslevel=4)
    return stream.getvalue()


def write_file(path: Path, content: bytes) -> None:
    """Write atomically: a failure leaves an earlier file of that name as it was."""
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:
        raise CurveMapError(f"{path} cannot be written: {_obstacle(error, path, draft)}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _obstacle(error: OSError, *paths: Path) -> str:
    """Why a file could not be written, and what to do about it."""
    # Windows says of a path that is too long that it was not found.
    is_long = max(len(os.path.abspath(path)) for path in paths) > MAX_WINDOWS_PATH
    is_hidden = sys.platform == "win32" and is_long and isinstance(error, FileNotFoundError)
    if is_hidden or error.errno == errno.ENAMETOOLONG:
        return (
            "its path is too long. Choose a shorter name, or a folder nearer the top of the disk."
        )
    return f"{error.strerror}. Close it if it is open in another program, or choose another place."
