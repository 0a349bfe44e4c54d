"""Gzip and zip files, known by their content and unpacked in memory within the limits."""

import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO

from ...base.errors import CurveMapError
from ...settings.base import Source
from .. import limits

_CHUNK = 16 * limits.MEGABYTE
_ENCRYPTED = 0x1
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    NotImplementedError,
)


def is_gzip(content: bytes) -> bool:
    return content.startswith(b"\x1f\x8b")


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def gunzip(name: str, content: bytes) -> bytes:
    """The content without its gzip wrapping, if it has any."""
    # A browser or a server sometimes compresses a file that was compressed already.
    for _ in range(2):
        if is_gzip(content):
            with _damage_reported(name), gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
                content = _read_within_limit(name, stream)
    return content


def member_names(name: str, content: bytes) -> list[str]:
    """The files in a zip, without folders and what desktops add to them."""
    with _opened(name, content) as archive:
        return [member.filename for member in _files(archive)]


def read_member(name: str, content: bytes, member: str) -> bytes:
    with _opened(name, content) as archive, archive.open(member) as stream:
        return _read_within_limit(name, stream)


def member_chunks(name: str, content: bytes, member: str, size: int) -> Iterator[bytes]:
    """A member in pieces of `size` bytes, so that it is never in memory whole."""
    with _opened(name, content) as archive, archive.open(member) as stream:
        while chunk := stream.read(size):
            yield chunk


def with_member(name: str, content: bytes, member: str, replacement: bytes) -> bytes:
    """The zip with other content for one member."""
    packed = io.BytesIO()
    with _opened(name, content) as old, zipfile.ZipFile(packed, "w") as new:
        for other in dict.fromkeys(old.namelist()):
            new.writestr(other, replacement if other == member else old.read(other))
    return packed.getvalue()


def unpack(source: Source) -> list[Source]:
    """The files in a zip or gzip, or else the file itself.

    Nothing is written to disk. A member's name may have folders, but none that leads outside.
    """
    limits.check_upload(source.name, len(source.content))
    content = gunzip(source.name, source.content)
    if is_zip(content):
        with _opened(source.name, content) as archive:
            return [
                Source(name=_inside(member.filename), content=archive.read(member))
                for member in _files(archive)
            ]
    if content is source.content:
        return [source]
    name = source.name[:-3] if source.name.lower().endswith(".gz") else source.name
    return [Source(name=name, content=content)]


def _inside(path: str) -> str:
    parts = path.replace("\\", "/").replace(":", "_").split("/")
    return "/".join(part for part in parts if part not in ("", ".", ".."))


def _files(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    def wanted(member: zipfile.ZipInfo) -> bool:
        path = PurePosixPath(_inside(member.filename))
        clutter = path.name.startswith((".", "~$")) or path.name in ("Thumbs.db", "desktop.ini", "")
        return not (member.is_dir() or clutter or "__MACOSX" in path.parts)

    return [member for member in archive.infolist() if wanted(member)]


@contextmanager
def _opened(name: str, content: bytes) -> Iterator[zipfile.ZipFile]:
    with _damage_reported(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        limits.check_members(name, len(members))
        # zipfile never gives more of a member than its stated size.
        limits.check_unpacked(name, sum(member.file_size for member in members))
        if any(member.flag_bits & _ENCRYPTED for member in members):
            raise CurveMapError(f"{name} has a password. Unzip it, and load the files in it.")
        yield archive


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except DAMAGE as error:
        raise CurveMapError(
            f"{name} cannot be unpacked: it is damaged, cut short or packed in an unusual way. "
            "Download it again, or unpack it and load the files in it."
        ) from error


def _read_within_limit(name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    unpacked = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        limits.check_unpacked(name, unpacked.tell() + len(chunk))
        unpacked.write(chunk)
    return unpacked.getvalue()
