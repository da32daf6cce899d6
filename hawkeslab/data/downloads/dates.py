"""Read the period that the user asks for."""

import datetime
import re

from ...alerts import warn

Day = datetime.date

MAX_EXCHANGE_DAYS = 400  # in one call
EXCHANGE_UTC_OFFSET = datetime.timedelta(hours=8)  # in Taipei and in Singapore
EXCHANGE_DAY_END = datetime.timedelta(hours=19)  # By this time, a day's file is complete.


def utc_now() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)


def read_moment(name: str, value: object) -> datetime.datetime:
    """A date or datetime in UTC. Text must start with the year, which leaves nothing to guess."""
    text = str(value).strip().replace("/", "-")
    text = re.sub(r"-(\d)(?!\d)", r"-0\1", text)  # 2016-4-1 becomes 2016-04-01.
    if re.fullmatch(r"\d{4}", text):
        text += "-01"
    if re.fullmatch(r"\d{4}-\d\d", text):
        text += "-01"
    try:
        moment = datetime.datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f'{name} is {value!r}. Give a date such as "2016-04-14".') from None
    if moment.tzinfo is None:
        return moment
    return moment.astimezone(datetime.UTC).replace(tzinfo=None)


def calendar_days(start: object, end: object, most: int) -> list[Day]:
    """Every day from `start` to `end`, both included. Without `end`, the one day."""
    first = read_moment("start", start).date()
    last = read_moment("end", end or start).date()
    count = (last - first).days + 1
    if not 1 <= count <= most:
        raise ValueError(f"The days are {first} to {last}. Give 1 to {most} days, in order.")
    return [first + datetime.timedelta(days=offset) for offset in range(count)]


def last_finished_day() -> Day:
    """The last day that is over at the exchanges. A later day's file would be incomplete."""
    return (utc_now() + EXCHANGE_UTC_OFFSET - EXCHANGE_DAY_END).date()


def finished_weekdays(start: object, end: object) -> list[Day]:
    """The days from Monday to Friday in a period, without those that are not over yet."""
    latest = last_finished_day()
    weekdays = [day for day in calendar_days(start, end, MAX_EXCHANGE_DAYS) if day.weekday() < 5]
    finished = [day for day in weekdays if day <= latest]
    if not finished:
        raise ValueError(f"No trading day from start to end is over. Give weekdays up to {latest}.")
    if len(finished) < len(weekdays):
        warn(f"The days after {latest} are not over, and are left out.")
    return finished
