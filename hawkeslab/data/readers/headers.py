"""The headers by which columns are recognised."""

import re
import unicodedata

# The headers of each role, in the form that `plain` gives. If a table has several columns of
# volumes or of orders, the one that comes first in this list is used.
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
# The parts of a stamp. The names in each second string count only beside the larger parts, because
# they have other meanings too: "se" may be a standard error.
PARTS = {
    "year": ("year yr 年", "yyyy yy y jahr annee année año ano anno"),
    "month": ("month mo 月", "mon mm m monat mois mes mese"),
    "day": ("day dy 日", "da dd d tag jour dia día giorno"),
    "hour": ("hour hr 時", "hh ho h hours hrs stunde"),
    "minute": ("minute min 分", "mi mn mm m minutes mins"),
    "second": ("second sec 秒", "ss se s sc secs seconds sekunde"),
}
ROLES |= {part: names for part, (names, _) in PARTS.items()}
SHORT_NAMES = {part: names.split() for part, (_, names) in PARTS.items()}
HHMM = {"hhmm", "hrmn", "hrmin", "hm", "hhmi"}  # an hour and a minute in one number
KNOWN = {name for names in ROLES.values() for name in names.split()}
SIZES = re.compile(  # of events, such as an earthquake's magnitude
    r"(.*[\W_])?mag(nitud.*|[\W_].*)?|(m[lwbsd]?|size|severity)( *\(.*)?", re.IGNORECASE
)
# A header that only one vendor writes, and the encoding of that vendor's files.
VENDOR_ENCODINGS = {"成交日期": "cp950"}  # TAIFEX


def plain(name: object) -> str:
    """A header without case, spaces, punctuation or a bracketed unit: "Time (s)" is "time"."""
    start = str(name)[:200]  # the pattern below is slow on long text
    text = unicodedata.normalize("NFKC", start).casefold()
    return re.sub(r"(?<=.)[(\[].*?[)\]]|[\W_]", "", text)
