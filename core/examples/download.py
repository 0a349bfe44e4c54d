"""Fetching a public file once, and keeping it only if it arrived whole."""

import contextlib
import os
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlsplit

from ..base.arrays import digest
from ..base.errors import CurveMapError
from ..base.files import write_file
from ..base.progress import Progress
from ..reading.limits import MEGABYTE

SILENCE_SECONDS = 15.0
TOTAL_SECONDS = 300.0
MAX_BYTES = 100 * MEGABYTE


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
    content = _download(url, progress)
    if not is_whole(content):
        raise _failed(url, "what it sent is not the whole data file")
    # A cache that cannot be written costs only another download.
    with contextlib.suppress(CurveMapError):
        write_file(cached, content)
    return content


def _download(url: str, progress: Progress) -> bytes:
    import requests
    import urllib3

    deadline = time.monotonic() + TOTAL_SECONDS
    content = bytearray()
    progress(0.0, "Connecting")
    try:
        with requests.get(url, stream=True, timeout=SILENCE_SECONDS) as response:
            if response.status_code != requests.codes.ok:
                raise _failed(url, f"it answered with error {response.status_code}")
            stated_size = response.raw.length_remaining
            # read1 returns whatever has arrived, so that a slow download still meets the deadline.
            while chunk := response.raw.read1(MEGABYTE // 4, decode_content=True):
                content += chunk
                if time.monotonic() > deadline:
                    raise _failed(url, "the connection is too slow")
                if len(content) > MAX_BYTES:
                    raise _failed(url, "what it sent is far too large")
                received = len(content) / MEGABYTE
                share = (
                    response.raw.tell() / stated_size if stated_size else received / (received + 10)
                )
                progress(share, f"{received:.1f} MB")
    except (requests.Timeout, urllib3.exceptions.TimeoutError) as error:
        raise _failed(url, "it did not answer in time") from error
    except urllib3.exceptions.HTTPError as error:
        raise _failed(url, "the connection broke off") from error
    except requests.RequestException as error:
        raise _failed(url, "it cannot be reached, so this computer may be offline") from error
    return bytes(content)


def _failed(url: str, cause: str) -> DownloadFailed:
    return DownloadFailed(
        f"The download from {urlsplit(url).hostname or url} failed: {cause}. Try again later, or "
        "open the simulated epidemic, which needs no network."
    )
