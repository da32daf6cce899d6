"""The headers and the shapes of text by which columns and stamps are recognised."""

import re
import unicodedata

# In the form that `plain` gives. Of several volumes or orders, the first listed here is used.
ROLES = {
    "time": "time t times timestamp timestamps ts datetime unixtime unix epoch unixtimestamp "
    "eventtime eventtimes tradetime transacttime origintime timeutc createdat seconds "
    "milliseconds ms zeit uhrzeit heure hora 時刻 時間 日時 約定時刻 logtime 成交時間",
    "date": "date tradedate eventdate datum fecha 日付 年月日 取引日 約定日 成交日期",
    "year": "year yr 年",
    "month": "month mo 月",
    "day": "day dy 日",
    "hour": "hour hr 時",
    "minute": "minute min 分",
    "second": "second sec 秒",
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
HHMM = {"hhmm", "hrmn", "hrmin", "hm", "hhmi"}
KNOWN = {name for names in ROLES.values() for name in names.split()}
# These name a part of a stamp only in the company of the larger parts: "se" may be an error bar.
SHORT = {
    "year": "yyyy yy y jahr annee année año ano anno",
    "month": "mon mm m monat mois mes mese",
    "day": "da dd d tag jour dia día giorno",
    "hour": "hh ho h hours hrs stunde",
    "minute": "mi mn mm m minutes mins",
    "second": "ss se s sc secs seconds sekunde",
}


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
_CLOCK = (
    r"\d\d?:\d\d(?::\d\d(?:\.\d+|:\d{3}|,\d{3,9}(?=[]\s|;]|$))?)?(?: ?[AP](?:M\b|\. ?M\.))?"
    r"(?-i:Z\b| ?(?:UTC?|GMT|MSK|[CEW]ET|[BIJKP]ST|[A-Z]{0,2}[CEMPZ][SD]T|[HS][KG]T)\b)?"
    r"(?: ?[-+](?:0\d|1[0-4]):?(?:00|30|45)\b(?!\.\d)|[-+]\d\d\b)?"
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
ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f]")  # such as the narrow one before PM
REACH = 500  # how far into a line a stamp is looked for
RULE = re.compile(r"[-=_*+|:\s]{3,}|\s*(</?\w+>| +</\w+>)+\s*")  # a line across, or bare tags


def pattern_of(format: str) -> re.Pattern[str]:
    """What a `strptime` format matches."""
    shapes = {"Y": r"\d{4}", "y": r"\d\d", "f": r"\d{1,9}", "j": r"\d{1,3}", "%": "%"}
    shapes |= dict.fromkeys("mdHIMS", r"\d\d?") | dict.fromkeys("aAbBpZ", r"[^\W\d_]+")
    shapes["z"] = r"(?:Z|[-+]\d\d:?\d\d)"
    codes = re.findall("%(.?)", format)
    if not codes or not set(codes) <= shapes.keys():
        raise ValueError(
            f'format is {format!r}. Give "unix s" (or ms, us, ns), "times", "gaps", or a pattern '
            f'such as "%y%m%d %H%M%S", with codes from {" ".join(shapes)}.'
        )
    parts = (shapes.get(x[1:], re.escape(x)) for x in re.findall(r"%.|.", format))
    # A stamp is read whole: no digit, fraction, AM or zone may be left over.
    rest = r"(?!\d|[.:]\d| ?[AP]M\b| ?[-+]\d\d:?\d\d\b)"
    return re.compile(r"(?<!\d)" + "".join(parts).replace(r"\ ", r"\s+") + rest)


def find_stamp(line: str, stated: re.Pattern[str] | None = None) -> tuple[str, str]:
    """The first stamp in a line and the text after it, or two empty strings."""
    line = ODD_SPACE.sub(" ", COLOUR.sub("", line[: 2 * REACH]))
    if stated:
        return (match[0], line[match.end() :]) if (match := stated.search(line)) else ("", "")
    clock = HAS_CLOCK.search(line, 0, REACH)
    if found := clock and STAMP.search(line, max(clock.start() - 40, 0)):
        # A number after the stamp is its year only if the date has none.
        spare = found["year"] and len(re.findall(r"\d+", found["date"])) > 1
        end = found.start("year") if spare else found.end()
        return line[found.start() : end].replace(" - ", " "), line[end:]
    found = BRACKETED.match(line)
    return (found[1], line[found.end() :]) if found else ("", "")
