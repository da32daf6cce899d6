"""Send requests at a polite pace, and repeat those that fail."""

import datetime
import email.utils
import math
import re
from collections.abc import Callable
from time import sleep
from typing import TypeVar

import requests
from requests import Response

from .failures import BadCertificate, BadFile, Damaged, DownloadError, connection_failure, refusal

Answer = TypeVar("Answer")

TIMEOUT = 120  # Seconds of silence before giving up. A large USGS query is slow to start.
PACE = 0.25  # Seconds from one answer to the next request.
RETRY_WAITS = (1.0, 2.0, 4.0)  # Seconds before each retry, unless the service asks for more.
LONGEST_WAIT = 120  # If the service asks for more seconds than this, we stop and tell the user.
MAX_FAILED_FILES = 5  # If this many files in a row get no answer, the service itself is down.

NO_SUCH_FILE = (404, 410)
TEMPORARY = (429, 500, 502, 503, 504)  # These statuses may be gone on the next try.


class _TryAgain(Exception):
    """One attempt failed, and the next may succeed. `error` is raised if it was the last."""

    def __init__(self, error: DownloadError) -> None:
        self.error = error


class Client:
    """Sends all requests of one download, so that a wait asked of one delays the next as well."""

    def __init__(self) -> None:
        self._next_wait = PACE
        self._failed_files = 0

    def ask(self, url: str, read: Callable[[Response], Answer]) -> Answer | None:
        """Return what `read` makes of the service's answer, or None if there is no such file.

        `read` may raise `Damaged`, and the request is then repeated. `BadFile` is raised if only
        this file fails, and any other `DownloadError` if further requests would fail too.
        """
        try:
            return self._ask_with_retries(url, read)
        except BadFile as error:
            self._failed_files += 1
            if self._failed_files >= MAX_FAILED_FILES:
                raise DownloadError(
                    f"The service failed on {MAX_FAILED_FILES} files in a row. {error}"
                ) from None
            raise

    def _ask_with_retries(self, url: str, read: Callable[[Response], Answer]) -> Answer | None:
        for retry_wait in RETRY_WAITS:
            try:
                return self._ask_once(url, read)
            except _TryAgain as failure:
                if self._next_wait > LONGEST_WAIT:
                    raise failure.error from None
                self._next_wait = max(self._next_wait, retry_wait)
        try:
            return self._ask_once(url, read)
        except _TryAgain as failure:
            raise failure.error from None

    def _ask_once(self, url: str, read: Callable[[Response], Answer]) -> Answer | None:
        self._wait(url)
        hooks = {"response": self._note_retry_after}
        try:
            with requests.get(url, stream=True, timeout=TIMEOUT, hooks=hooks) as reply:
                return self._read_reply(url, reply, read)
        except Damaged as damage:
            advice = "Try again. If your network has a sign-in page, use it."
            raise _TryAgain(BadFile(f"{url} {damage} {advice}")) from None
        except DownloadError:
            raise
        except OSError as cause:  # All errors of `requests` are of this kind.
            error = connection_failure(url, cause, TIMEOUT)
            if isinstance(error, BadCertificate):
                raise error from None
            raise _TryAgain(error) from None

    def _read_reply(
        self, url: str, reply: Response, read: Callable[[Response], Answer]
    ) -> Answer | None:
        if reply.ok or reply.status_code in NO_SUCH_FILE:
            self._failed_files = 0
            return read(reply) if reply.ok else None
        if reply.status_code in TEMPORARY or "Retry-After" in reply.headers:
            advice = f"Try again in {_minutes(self._next_wait)}."
            raise _TryAgain(refusal(url, reply, advice))
        raise refusal(url, reply)

    def _note_retry_after(self, reply: Response, **_: object) -> None:
        """`requests` calls this for every answer, also for a redirect before it follows that."""
        wait = retry_after(reply)
        self._next_wait = max(self._next_wait, wait)
        if reply.is_redirect and wait > 0:
            self._wait(reply.url)

    def _wait(self, url: str) -> None:
        if self._next_wait > LONGEST_WAIT:
            raise DownloadError(
                f"{url} was not downloaded, because the service asked for a pause (Retry-After). "
                f"Try again in {_minutes(self._next_wait)}."
            )
        sleep(self._next_wait)
        self._next_wait = PACE


def retry_after(reply: Response) -> float:
    """The seconds that a service asks us to wait. It may give them as a number or as a date."""
    header = reply.headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,30}(\.[0-9]*)?", header):
        return float(header)
    until = _http_date(header)
    if until is None:
        return 0.0
    # The service's own clock is used if possible, since ours may be wrong.
    now = _http_date(reply.headers.get("Date", "")) or datetime.datetime.now(datetime.UTC)
    return (until - now).total_seconds()


def _http_date(text: str) -> datetime.datetime | None:
    try:
        moment = email.utils.parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or datetime.UTC)


def _minutes(seconds: float) -> str:
    return f"{math.ceil(seconds / 60):,} minute(s)"
