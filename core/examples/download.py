"""Fetching a public file once, and keeping it only if it arrived whole."""

import contextlib
import os
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from ..base.arrays import digest
from ..base.errors import CurveMapError
from ..base.files import write_file
from ..base.progress import Progress
from ..reading.limits import MEGABYTE

if TYPE_CHECKING:
    import requests

SILENCE_SECONDS = 15.0
TOTAL_SECONDS = 300.0
MAX_BYTES = 100 * MEGABYTE
NOT_WHOLE = "what it sent is not the whole data file"
PROXY_REMEDY = "Check this computer's proxy settings and the HTTPS_PROXY variable"


class DownloadFailed(CurveMapError):
    """The file could not be downloaded. Examples that need no network still work."""


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("CURVEMAP_CACHE") or user_cache_path("curvemap", appauthor=False))


def fetch(url: str, is_whole: Callable[[bytes], bool], progress: Progress) -> bytes:
    cached = cache_folder() / f"{digest(url)[:8]}-{url.rpartition('/')[2]}"
    with contextlib.suppress(OSError):
        if is_whole(content := cached.read_bytes()):
            return content
    content, end_is_certain = _download(url, progress)
    if not is_whole(content):
        raise _failed(url, NOT_WHOLE)
    if end_is_certain:
        # A cache that cannot be written costs only another download.
        with contextlib.suppress(CurveMapError):
            write_file(cached, content)
    # Such a reply ends as a broken one does. Two that agree are used, but still not kept.
    elif _download(url, lambda _, doing: progress(1.0, f"checking, {doing}"))[0] != content:
        raise _failed(url, NOT_WHOLE)
    return content


def _download(url: str, progress: Progress) -> tuple[bytes, bool]:
    """The content, and whether the reply showed where it ends: by a length, chunks or gzip."""
    import requests
    import urllib3

    progress(0.0, "Connecting")
    try:
        with _session() as session, session.get(url, stream=True, timeout=SILENCE_SECONDS) as reply:
            if reply.status_code == requests.codes.proxy_authentication_required:
                raise _failed(url, "the proxy asks for a log-in", PROXY_REMEDY)
            if reply.status_code != requests.codes.ok:
                raise _failed(url, f"it answered with error {reply.status_code}")
            has_end = reply.raw.length_remaining is not None or reply.raw.chunked
            content = _body(url, reply, progress)
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise _failed(url, *_explained(error)) from error
    if "gzip" in reply.headers.get("Content-Encoding", "").lower():
        return _unpacked(url, content), True
    return content, has_end


def _session() -> "requests.Session":
    """A session that also trusts the system's certificates, where a workplace puts its own."""
    import ssl

    import requests
    import truststore

    class Adapter(requests.adapters.HTTPAdapter):
        def build_connection_pool_key_attributes(self, *given: Any, **named: Any) -> Any:
            host, options = super().build_connection_pool_key_attributes(*given, **named)
            return host, {**options, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}

    session = requests.Session()
    session.mount("https://", Adapter())
    session.headers["Accept-Encoding"] = "gzip"
    return session


def _body(url: str, reply: "requests.Response", progress: Progress) -> bytes:
    deadline = time.monotonic() + TOTAL_SECONDS
    content, stated_size = bytearray(), reply.raw.length_remaining
    # read1 returns whatever has arrived, so that a slow download still meets the deadline.
    while chunk := reply.raw.read1(MEGABYTE // 4, decode_content=False):
        content += chunk
        if time.monotonic() > deadline:
            raise _failed(url, "the connection is too slow")
        if len(content) > MAX_BYTES:
            raise _failed(url, "what it sent is far too large")
        received = len(content) / MEGABYTE
        share = len(content) / stated_size if stated_size else received / (received + 10)
        progress(share, f"{received:.1f} MB")
    return bytes(content)


def _unpacked(url: str, packed: bytes) -> bytes:
    """urllib3 would unpack a gzip stream that is cut short, and say nothing."""
    content = b""
    while packed:
        stream = zlib.decompressobj(16 + zlib.MAX_WBITS)
        try:
            content += stream.decompress(packed, MAX_BYTES + 1)
        except zlib.error as error:
            raise _failed(url, NOT_WHOLE) from error
        if len(content) > MAX_BYTES:
            raise _failed(url, "what it sent is far too large")
        if not stream.eof:
            raise _failed(url, NOT_WHOLE)
        packed = stream.unused_data
    return content


def _explained(error: Exception) -> tuple[str, ...]:
    """The cause of a failed request, and its remedy unless that is to try again."""
    import urllib3
    from requests import exceptions

    if isinstance(error, exceptions.ProxyError):
        if "failed: 407" in str(error):
            return "the proxy asks for a log-in", PROXY_REMEDY
        if "Tunnel connection failed" in str(error):
            return "the proxy did not let it through", "Ask your IT staff to allow that address"
        return "the proxy cannot be reached", PROXY_REMEDY
    if isinstance(error, exceptions.InvalidProxyURL):
        return "the proxy's address is not valid", PROXY_REMEDY
    if isinstance(error, exceptions.SSLError):
        if "SSLCertVerificationError" not in str(error):
            return "no secure connection could be made", PROXY_REMEDY
        return (
            "its certificate is not trusted on this computer",
            "Check the computer's date, ask your IT staff to install your network's certificate",
        )
    if isinstance(error, exceptions.Timeout | urllib3.exceptions.TimeoutError):
        return ("it did not answer in time",)
    if isinstance(error, urllib3.exceptions.HTTPError):
        return ("the connection broke off",)
    return ("it cannot be reached, so this computer may be offline",)


def _failed(url: str, cause: str, remedy: str = "Try again later") -> DownloadFailed:
    return DownloadFailed(
        f"The download from {urlsplit(url).hostname or url} failed: {cause}. {remedy}, or open "
        "the simulated epidemic, which needs no network."
    )
