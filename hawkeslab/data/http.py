"""The one path of all downloads: a polite pace, retries, and a cache of whole files only."""

import email.utils
import os
import re
import uuid
from collections.abc import Callable
from pathlib import Path
from time import sleep, time
from typing import TypeVar

import platformdirs
import requests

from ..alerts import warn

Answer = TypeVar("Answer")
Folder = str | os.PathLike[str] | None

TIMEOUT = 120  # seconds of silence; a large USGS query is slow to start
PACE = 0.25  # seconds from one answer to the next request
WAITS = (1.0, 2.0, 4.0)  # seconds before each retry, unless the service names its own
LONGEST_WAIT = 120
PASSING = (429, 500, 502, 503, 504)  # statuses that may be gone on the next try
BLOCKED = "The service refuses this network or region, so trying again will not help."


class DownloadError(ConnectionError, ValueError):
    """A service could not be reached, or did not send what was asked for."""


class Damaged(DownloadError):
    """An answer that is not whole. It is worth asking again."""


def ask(url: str, read: Callable[[requests.Response], Answer]) -> Answer | None:
    """What `read` makes of the service's answer, or None if there is no such file."""
    pause = PACE
    for wait in (*WAITS, 0.0):
        sleep(pause)
        pause = wait
        try:
            with requests.get(url, stream=True, timeout=TIMEOUT) as reply:
                if reply.ok or reply.status_code == 404:
                    return read(reply) if reply.ok else None
                reason = " ".join(re.sub("<[^>]*>", " ", reply.text[:5000]).split())[:300]
                problem = f"was refused with HTTP {reply.status_code}. {reason}".strip()
                if reply.status_code not in PASSING:
                    advice = BLOCKED if reply.status_code in (403, 451) else ""
                    raise DownloadError(f"{url} {problem} {advice}".strip())
                pause = max(wait, _retry_after(reply.headers.get("Retry-After", "")))
                problem += f" Try again in {max(round(pause / 60), 1):,} minute(s)."
        except Damaged as error:
            problem = f"{error} Try again. If your network has a sign-in page, use it."
        except requests.RequestException:
            problem = "could not be downloaded. Check that you are online, and try again."
        if pause > LONGEST_WAIT:
            break
    raise DownloadError(f"{url} {problem}")


def _retry_after(header: str) -> float:
    """The seconds that a service asks us to wait. It may give them as a number or as a date."""
    if header.strip().isdecimal():
        return float(header)
    parts = email.utils.parsedate_tz(header)
    return email.utils.mktime_tz(parts) - time() if parts else 0.0


class Cache:
    """A folder of downloads. `is_whole` tells a good file from a damaged one."""

    def __init__(self, folder: Folder, is_whole: Callable[[Path], bool]) -> None:
        self.folder = Path(folder or platformdirs.user_cache_dir("hawkeslab")).expanduser()
        self.is_whole = is_whole

    def find(self, name: str) -> Path | None:
        """The file of this name, if it has been downloaded and is still whole."""
        path = self.folder / name
        if path.is_file() and not self.is_whole(path):
            warn(f"{path} is damaged, and is downloaded again.")
            path.unlink()
        return path if path.is_file() else None

    def keep(self, name: str, content: bytes) -> Path:
        """Save a file. It gets its name only once it has passed the check."""
        arriving = self.folder / f".{uuid.uuid4().hex}.partial"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            arriving.write_bytes(content)
            if whole := self.is_whole(arriving):
                arriving.replace(self.folder / name)
        except OSError as error:
            raise DownloadError(
                f"{name} could not be saved ({error}). Give a folder you can write to as cache=."
            ) from error
        finally:
            if arriving.is_file():
                arriving.unlink()
        if not whole:
            raise Damaged("did not send data, or sent it damaged.")
        return self.folder / name
