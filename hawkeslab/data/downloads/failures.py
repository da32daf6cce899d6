"""The errors of a download, with messages that name the cause and the remedy."""

import re
import socket
import ssl
from http import HTTPStatus

from requests import Response, exceptions

BLOCKED = (HTTPStatus.FORBIDDEN, HTTPStatus.UNAVAILABLE_FOR_LEGAL_REASONS)
MAX_REASON = 300  # how many characters of a service's own explanation are shown

CHECK_PROXY = "Check the proxy in your system's settings, or in the variable HTTPS_PROXY."
# The errors of a transfer that began and did not finish.
BROKEN_TRANSFER = (
    exceptions.ChunkedEncodingError,
    exceptions.ContentDecodingError,
    ConnectionResetError,
    ConnectionAbortedError,
)


class DownloadError(ConnectionError, ValueError):
    """A service could not be reached, or did not send what was asked for."""


class BadFile(DownloadError):
    """The service was reached, but did not deliver this one file. Other files may be fine."""


class BadCertificate(DownloadError):
    """The service's certificate was not accepted. Asking again cannot help."""


class Damaged(Exception):
    """The content of an answer is not whole. The message continues a sentence about its address."""


def refusal(url: str, reply: Response, advice: str = "") -> DownloadError:
    """The error for an answer whose HTTP status is a failure."""
    status = reply.status_code
    without_tags = re.sub("<[^>]*>", " ", reply.text[:5000])
    reason = " ".join(without_tags.split())[:MAX_REASON]
    message = f"{url} was refused with HTTP {status}. {reason}".strip()

    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return DownloadError(f"{message} Your proxy wants a name and a password. {CHECK_PROXY}")
    if status in BLOCKED and not advice:
        return DownloadError(
            f"{message} The service refuses this network or region, so trying again will not help."
        )
    message = f"{message} {advice}".strip()
    if status == HTTPStatus.TOO_MANY_REQUESTS:  # This is about us, and not about one file.
        return DownloadError(message)
    return BadFile(message)


def connection_failure(url: str, error: OSError, timeout: float) -> DownloadError:
    """The error for a request that got no complete answer."""
    start = f"{url} could not be downloaded, because"
    certificate = _find_cause(error, ssl.SSLCertVerificationError)
    if certificate:
        return BadCertificate(
            f"{start} its certificate was not accepted ({certificate}). Check your computer's "
            "date. If your network inspects secure connections, set the variable "
            "REQUESTS_CA_BUNDLE to the file of its certificate."
        )
    if isinstance(error, exceptions.ProxyError):
        return DownloadError(f"{start} the proxy failed ({_first_cause(error)}). {CHECK_PROXY}")
    if isinstance(error, exceptions.InvalidURL | exceptions.InvalidSchema):
        # The error's own text is not shown, since a proxy's address may hold a password.
        return DownloadError(f"{start} its address or the proxy's cannot be used. {CHECK_PROXY}")
    if _find_cause(error, socket.gaierror):
        return DownloadError(
            f"{start} the name of its server could not be looked up (DNS). "
            "Check that you are online, and try again."
        )
    if isinstance(error, exceptions.Timeout) or _find_cause(error, TimeoutError):
        return DownloadError(
            f"{start} the request timed out after {timeout:g} seconds of silence. The service or "
            "your network is slow, so try again later."
        )
    if isinstance(error, exceptions.SSLError):
        return DownloadError(
            f"{start} the secure connection (TLS) failed ({_first_cause(error)}). "
            "If your network has a sign-in page, use it."
        )
    if isinstance(error, exceptions.TooManyRedirects):
        return BadFile(
            f"{start} it redirects in a loop. If your network has a sign-in page, use it."
        )
    if _find_cause(error, BROKEN_TRANSFER):
        return BadFile(f"{start} the transfer broke off before its end. Try again.")
    return DownloadError(
        f"{start} the connection failed ({_first_cause(error)}). "
        "Check that you are online, and try again."
    )


def _causes(error: BaseException) -> list[BaseException]:
    """An error and the errors that led to it. `requests` wraps the real cause in several layers."""
    chain = [error]
    cause = error.__context__
    # An error of our own belongs to an earlier request.
    while cause is not None and not isinstance(cause, DownloadError):
        chain.append(cause)
        cause = cause.__context__
    return chain


def _find_cause(error: OSError, kind: type | tuple[type, ...]) -> BaseException | None:
    for cause in _causes(error):
        if isinstance(cause, kind):
            return cause
    return None


def _first_cause(error: OSError) -> OSError:
    """The operating system's own error, which says most plainly what happened."""
    return [cause for cause in _causes(error) if isinstance(cause, OSError)][-1]
