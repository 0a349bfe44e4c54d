"""Making files: their names, zips of them, and writing them to disk."""

import io
import re
import secrets
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from .errors import CurveMapError

COMPRESSED = (".gz", ".zip", ".parquet", ".png", ".xlsx", ".curvemap")
MAX_NAME_LENGTH = 60


def safe_name(name: str) -> str:
    """The name as a short file name that is valid on every system and has no folder in it."""
    return re.sub(r"[^\w.-]+", "_", name)[-MAX_NAME_LENGTH:].strip("._-") or "file"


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
        raise CurveMapError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open in another "
            "program, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()
