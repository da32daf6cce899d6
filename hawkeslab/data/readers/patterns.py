"""The headers and the shapes of text by which columns and stamps are recognised."""

import re
import unicodedata

# In the form that `plain` gives. Of several volumes or orders, the first listed here is used.
ROLES = {
    "time": "time t times timestamp timestamps ts datetime unixtime unix epoch unixtimestamp ms "
    "eventtime eventtimes tradetime transacttime origintime timeutc createdat seconds hhmmss "
    "milliseconds timeofday zeit uhrzeit heure hora 時刻 時間 日時 約定時刻 logtime 成交時間",
    "date": "date tradedate eventdate datum fecha 日付 年月日 取引日 約定日 成交日期",
    "price": "price tradeprice lastprice last px preis kurs prix precio 価格 約定価格 約定値段 "
    "成交價格",
    "bid": "bid bidprice bidpx bestbid bestbidprice",
    "ask": "ask askprice askpx bestask bestaskprice offer ofr offerprice",
    "volume": "tradevolume size qty quantity volume vol shares amount 数量 出来高 約定数量",
    "contract": "contract symbol sym ticker instrument securitycode contractmonth expiry 銘柄 限月 "
    "symroot symsuffix symbolid instrumentid securityid isin cusip ric permno",
    "product": "product indextype 商品代號",
    "venue": "venue exchange exch ex",
    "order": "order no seq sequence tradeid aggtradeid",
    "executed": "executiondate makedate",
    "strategy": "scocategory",
    "suspicious": "suspicious",
    "corrected": "trcorr corr tradecorrectionindicator",
}
# The parts of a stamp. The second names count only beside the larger parts: "se" may be an error.
PARTS = {
    "year": ("year yr 年", "yyyy yy y jahr annee année año ano anno"),
    "month": ("month mo 月", "mon mm m monat mois mes mese"),
    "day": ("day dy 日", "da dd d tag jour dia día giorno"),
    "hour": ("hour hr 時", "hh ho h hours hrs stunde"),
    "minute": ("minute min 分", "mi mn mm m minutes mins"),
    "second": ("second sec 秒", "ss se s sc secs seconds sekunde"),
}
ROLES |= {part: names for part, (names, _) in PARTS.items()}
SHORT = {part: names.split() for part, (_, names) in PARTS.items()}
HHMM = {"hhmm", "hrmn", "hrmin", "hm", "hhmi"}
KNOWN = {name for names in ROLES.values() for name in names.split()}


def plain(name: object) -> str:
    """A header without case, spaces, punctuation or a bracketed unit: "Time (s)" is "time"."""
    text = unicodedata.normalize("NFKC", str(name)[:200]).casefold()  # long ones are slow
    return re.sub(r"(?<=.)[(\[].*?[)\]]|[\W_]", "", text)


MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? {1,2})?"
    rf"(?:\d{{1,4}}[-/.]\d\d?[-/.]\d{{1,4}}|(?:19|20)\d{{6}}|\d{{4}}[-/ ]{MONTH}[-/ ]{{1,2}}\d\d?"
    rf"|{_DAY}[-/ ]{MONTH}(?:,?[-/ ]\d{{4}}|[-/ ]\d\d(?= ))?"
    rf"|{MONTH}\.? {{1,2}}{_DAY}(?:,? \d{{4}})?)"
)
ZONE = r"UTC?|GMT|MSK|MES?Z|[CEW]ET|[BIJKP]ST|IDT|[A-Z]{0,2}[CEMPZ][SD]T|[HS][KG]T"
_CLOCK = (
    r"\d\d?:\d\d(?::\d\d(?:\.\d+|:\d{3}|,\d{3,9}(?=[]\s|;]|$))?)?(?: *[AP](?:M\b|\. ?M\.))?"
    rf"(?-i:Z\b| ?(?:{ZONE})\b)?(?: ?[-+](?:0\d|1[0-4]):?(?:00|30|45)\b(?!\.\d)|[-+]\d\d\b)?"
)
# A date with its time of day. This only finds a stamp: `spellings` must then account for all of it.
STAMP = re.compile(
    rf"(?<![^\W_])(?:(?P<date>{_DATE})(?:[T:_-]|,? {{1,3}}(?:at |- )?|\t){_CLOCK}"
    rf"(?P<year> (?:19|20)\d\d\b(?![-./:])(?: [-+]\d{{4}}\b)?)?|{_CLOCK},? {_DATE}(?![\d:]))",
    re.IGNORECASE,
)
# Failing that, a log may give a clock time or a number in brackets at the start of each line.
BRACKETED = re.compile(r"\[ *(\d+(?:\.\d+)?|\d\d?:\d\d:\d\d(?:[.,]\d+)?) *\]")
HAS_CLOCK = re.compile(r"\d:\d\d")
COLOUR = re.compile(r"\x1b\[[\d;]*m")  # a terminal's codes
# Japanese, Chinese and Korean put AM or PM before the time.
HALF_DAY = re.compile(r"(?:(午前|上午|오전)|午後|下午|오후) ?(\d\d?:[\d:.]+)")
REACH = 500  # how far into a line a stamp is looked for
RULE = re.compile(r"[-=_*+|:\s]{3,}|\s*(</?\w+>| +</\w+>)+\s*")  # a line across, or bare tags
SAY_FORMAT = 'If the stamps are spelt otherwise, say how, as in format="%y%m%d %H%M%S".'


def pattern_of(format: str) -> re.Pattern[str]:
    """What a `strptime` format matches. "%s" stands alone, for a Unix time within a line."""
    if format == "%s":
        return re.compile(r"(?<![\d.])\d{9,19}(?:\.\d+)?")
    shapes = {"Y": r"\d{4}", "y": r"\d\d", "f": r"\d{1,9}", "j": r"\d{1,3}", "%": "%"}
    shapes |= dict.fromkeys("mdHIMS", r"\d\d?") | dict.fromkeys("aAbBpZ", r"[^\W\d_]+")
    shapes["z"] = r"(?:Z|[-+]\d\d:?\d\d)"
    codes = re.findall("%(.?)", format)
    if not codes or not set(codes) <= shapes.keys() or ("I" in codes) != ("p" in codes):
        raise ValueError(
            f'format is {format!r}. Give "unix s" (or ms, us, ns), "times", "gaps", "%s", or a '
            f'pattern such as "%y%m%d %H%M%S", of {" ".join(shapes)}. %I and %p go together.'
        )
    parts = (shapes.get(x[1:], re.escape(x)) for x in re.findall(r"%.|.", format))
    # A stamp is read whole: no digit, fraction, AM or zone may be left over.
    rest = r"(?!\d|[.:]\d|(?i: *[AP]M\b)| ?[-+]\d\d:?\d\d\b)"
    return re.compile(r"(?<!\d)" + "".join(parts).replace(r"\ ", r"\s+") + rest)


def with_am_pm(text: str) -> str:
    """Text with plain spaces and digits, and with AM or PM as English writes them."""
    text = unicodedata.normalize("NFKC", text)
    return HALF_DAY.sub(lambda found: f"{found[2]} {'AM' if found[1] else 'PM'}", text)


def find_stamp(line: str, stated: re.Pattern[str] | None = None) -> list[str]:
    """A line of a log as its first stamp and what follows; [] if it has no stamp."""
    line = with_am_pm(COLOUR.sub("", line[: 2 * REACH])).rstrip()
    if stated:
        return [its[0], line[its.end() :].lstrip(" ]")] if (its := stated.search(line)) else []
    clock = HAS_CLOCK.search(line, 0, REACH)
    if found := clock and STAMP.search(line, max(clock.start() - 40, 0)):
        # A number after the stamp is its year only if the date has none.
        spare = found["year"] and len(re.findall(r"\d+", found["date"])) > 1
        end = found.start("year") if spare else found.end()
        return [line[found.start() : end].replace(" - ", " "), line[end:].lstrip(" ]")]
    found = BRACKETED.match(line)
    return [found[1], line[found.end() :].lstrip(" ]")] if found else []
