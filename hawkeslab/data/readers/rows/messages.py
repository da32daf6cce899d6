"""The dates of the mails in an mbox file, or of the commits that `git log` prints."""

import email.utils
import re

import pandas as pd

from ..records import Records
from ..text import Text

COMMIT = re.compile(r"(\x1b\[\d+m)?commit [0-9a-f]{7}")  # perhaps in colour
MAIL = re.compile(r"From .* \w{3} \w{3} +\d\d? \d\d:\d\d")


def is_mail_or_git_log(text: Text) -> bool:
    return bool(COMMIT.match(text.start) or MAIL.match(text.start))


def read_messages(text: Text) -> Records:
    """Only the headers are read, because a message's body may quote other dates."""
    headers = _headers_by_line(text, COMMIT if COMMIT.match(text.start) else MAIL)
    dates = [_date_in(header) for header in headers.values()]
    return Records(text.name, pd.DataFrame({"time": dates}, index=list(headers)))


def _headers_by_line(text: Text, opening: re.Pattern[str]) -> dict[int, str]:
    """The headers of each message, under the number of the line on which it starts."""
    headers: dict[int, str] = {}
    current = None
    with text.open() as lines:
        for number, line in enumerate(lines, 1):
            if opening.match(line):
                current = number
                headers[current] = ""
            elif not line.strip():  # a blank line ends the headers
                current = None
            elif current:
                headers[current] += line[:1000]
    return headers


def _date_in(header: str) -> str:
    fields = email.message_from_string(header)
    date = fields["Date"] or fields["AuthorDate"] or ""
    try:
        moment = email.utils.parsedate_to_datetime(date)
    except ValueError:
        return date  # git has other spellings. If this one is damaged, a later step says so
    return moment.isoformat() + ("" if moment.tzinfo else "Z")
