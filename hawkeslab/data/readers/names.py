"""The headers by which a column's role is recognised."""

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
    "ask": "ask askprice askpx bestask bestaskprice offer",
    "volume": "tradevolume size qty quantity volume vol shares amount 数量 出来高 約定数量",
    "contract": "contract symbol sym ticker instrument securitycode contractmonth expiry 銘柄 限月",
    "product": "product indextype 商品代號",
    "venue": "venue exchange exch ex",
    "order": "order no seq sequence tradeid aggtradeid",
}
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
