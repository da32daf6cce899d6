"""Find a time stamp within a line of text. `spellings` then reads it."""

import re
import unicodedata

MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
ZONE = r"UTC?|GMT|MSK|MES?Z|[CEW]ET|[BIJKP]ST|IDT|[A-Z]{0,2}[CEMPZ][SD]T|[HS][KG]T"
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? {1,2}"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DATES = [
    r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}",  # 2021-03-02, 2.3.21
    r"(?:19|20)\d{6}",  # 20210302
    rf"\d{{4}}[-/ ]{MONTH}[-/ ]{{1,2}}\d\d?",  # 2021-Mar-02
    rf"{_DAY}[-/ ]{MONTH}(?:,?[-/ ]\d{{4}}|[-/ ]\d\d(?= ))?",  # 2nd March 2021
    rf"{MONTH}\.? {{1,2}}{_DAY}(?:,? \d{{4}})?",  # March 2, 2021
]
_DATE = rf"(?:{_WEEKDAY})?(?:{'|'.join(_DATES)})"
_CLOCK = (
    r"\d\d?:\d\d(?::\d\d(?:\.\d+|:\d{3}|,\d{3,9}(?=[]\s|;]|$))?)?"  # 21:31, 21:31:01.5
    r"(?: *[AP](?:M\b|\. ?M\.))?"  # PM
    rf"(?-i:Z\b| ?(?:{ZONE})\b)?"  # UTC
    r"(?: ?[-+](?:0\d|1[0-4]):?(?:00|30|45)\b(?!\.\d)|[-+]\d\d\b)?"  # +09:00
)
_JOINT = r"(?:[T:_-]|,? {1,3}(?:at |- )?|\t)"
_LATE_YEAR = r" (?:19|20)\d\d\b(?![-./:])(?: [-+]\d{4}\b)?"  # as in Tue Mar 2 21:31:01 2021 +0100
_DATE_FIRST = rf"(?P<date>{_DATE}){_JOINT}{_CLOCK}(?P<year>{_LATE_YEAR})?"
_CLOCK_FIRST = rf"{_CLOCK},? {_DATE}(?![\d:])"
STAMP = re.compile(rf"(?<![^\W_])(?:{_DATE_FIRST}|{_CLOCK_FIRST})", re.IGNORECASE)

# A log without dates may start each line with a clock time or a number in brackets.
BRACKETED = re.compile(r"\[ *(\d+(?:\.\d+)?|\d\d?:\d\d:\d\d(?:[.,]\d+)?) *\]")
HAS_CLOCK = re.compile(r"\d:\d\d")
COLOUR = re.compile(r"\x1b\[[\d;]*m")  # the codes that colour a terminal's text
# Japanese, Chinese and Korean put AM or PM before the time.
HALF_DAY = re.compile(r"(?:(?P<am>午前|上午|오전)|午後|下午|오후) ?(?P<clock>\d\d?:[\d:.]+)")
REACH = 500  # how many characters into a line a stamp is looked for
LONGEST_DATE = 40  # characters

NAMED_FORMATS = re.compile("times|gaps|unix (s|ms|us|ns)")
SAY_FORMAT = 'If the stamps are spelt otherwise, say how, as in format="%y%m%d %H%M%S".'
# What each code of `strptime` matches.
CODES = {"Y": r"\d{4}", "y": r"\d\d", "f": r"\d{1,9}", "j": r"\d{1,3}", "%": "%"}
CODES |= dict.fromkeys("mdHIMS", r"\d\d?")
CODES |= dict.fromkeys("aAbBpZ", r"[^\W\d_]+")
CODES["z"] = r"(?:Z|[-+]\d\d:?\d\d)"
# A stamp is read whole, so no digit, fraction, AM or zone may be left over.
NOTHING_LEFT_OVER = r"(?!\d|[.:]\d|(?i: *[AP]M\b)| ?[-+]\d\d:?\d\d\b)"


def pattern_of(format: str | None) -> re.Pattern[str] | None:
    """What the user's `format=` matches. None unless it is a `strptime` format."""
    if not format or NAMED_FORMATS.fullmatch(format):
        return None
    if format == "%s":  # a Unix time within a line
        return re.compile(r"(?<![\d.])\d{9,19}(?:\.\d+)?")
    codes = set(re.findall("%(.?)", format))
    has_half_a_clock = ("I" in codes) != ("p" in codes)
    if not codes or not codes <= CODES.keys() or has_half_a_clock:
        raise ValueError(
            f'format is {format!r}. Give "unix s" (or ms, us, ns), "times", "gaps", "%s", or a '
            f'pattern such as "%y%m%d %H%M%S". A pattern may use the codes {" ".join(CODES)}. '
            "%I and %p go together."
        )
    pieces = [CODES.get(piece[1:], re.escape(piece)) for piece in re.findall(r"%.|.", format)]
    stamp = "".join(pieces).replace(r"\ ", r"\s+")
    return re.compile(rf"(?<!\d){stamp}{NOTHING_LEFT_OVER}")


def with_am_pm(text: str) -> str:
    """The text with plain spaces and digits, and with AM or PM as English writes them."""

    def in_english(found: re.Match[str]) -> str:
        return f"{found['clock']} {'AM' if found['am'] else 'PM'}"

    return HALF_DAY.sub(in_english, unicodedata.normalize("NFKC", text))


def find_stamp(line: str, stated: re.Pattern[str] | None = None) -> list[str]:
    """A line of a log as two cells: its first stamp, and what follows. [] if it has no stamp."""
    line = with_am_pm(COLOUR.sub("", line[: 2 * REACH])).rstrip()

    def cells(stamp: str, end: int) -> list[str]:
        return [stamp, line[end:].lstrip(" ]")]

    if stated:
        found = stated.search(line)
        return cells(found[0], found.end()) if found else []

    # Looking for a clock first is far quicker than trying STAMP at every character.
    clock = HAS_CLOCK.search(line, 0, REACH)
    found = STAMP.search(line, max(clock.start() - LONGEST_DATE, 0)) if clock else None
    if found:
        end = found.end()
        date_has_a_year = len(re.findall(r"\d+", found["date"] or "")) > 1
        if found["year"] and date_has_a_year:  # then the later number is no year
            end = found.start("year")
        return cells(line[found.start() : end].replace(" - ", " "), end)

    found = BRACKETED.match(line)
    return cells(found[1], found.end()) if found else []
