"""Made-up daily files in the shapes that TAIFEX and SGX serve."""

import io
import zipfile

import numpy as np
import pandas as pd

TAIFEX_HEADER = "成交日期,商品代號,到期月份(週別),成交時間,成交價格,成交數量(B+S),"
TAIFEX_HEADER += "近月價格,遠月價格,開盤集合競價 "
SGX_HEADER = "Comm,Contract_Type,Mth_Code,Year,Strike,Trade_Date,Log_Time,Price,Msg_Code,Volume"


def walk(n, seed=0):
    """Prices in ticks."""
    return 4000 + np.cumsum(np.random.default_rng(seed).choice([-2, -1, 0, 1, 2], n))


def stamps(start, end, n):
    """n moments to the second, with one at each end."""
    start, seconds = pd.Timestamp(start), (pd.Timestamp(end) - pd.Timestamp(start)).total_seconds()
    inner = np.sort(np.random.default_rng(n).integers(0, seconds, n - 2))
    return start + pd.to_timedelta(np.r_[0, inner, seconds], "s")


def taifex_file(date, n=200, close="13:44:59", products=("MTX", "TX", "TMF")):
    """For each product: 20 rows of the night, n of the near month, 9 of the next, and 3 spreads."""
    eve, month = pd.Timestamp(date) - pd.offsets.BDay(), f"{pd.Timestamp(date):%Y%m}"
    far = f"{pd.Timestamp(date) + pd.DateOffset(months=1):%Y%m}"
    night = stamps(eve + pd.Timedelta("15h"), eve + pd.Timedelta("29h"), 20)
    rows = [TAIFEX_HEADER]
    for seed, product in enumerate(products):
        for expiry, times, prices in [
            (month, night, walk(20)),
            (month, stamps(f"{date} 08:45", f"{date} {close}", n), walk(n, seed)),
            (far, stamps(f"{date} 09:00", f"{date} 13:44", 9), walk(9) + 40),
            (f"{month}/{far}", stamps(f"{date} 09:00", f"{date} 13:00", 3), ["-.5", "0", ".11"]),
        ]:
            rows += [
                f"{t:%Y%m%d},{product:<7},{expiry:<11},{t:%H%M%S},{price},{2 + 2 * seed},"
                f"-,-,{'* '[i > 0]}"
                for i, (t, price) in enumerate(zip(times, prices, strict=True))
            ]
    return "".join(f"{row}\r\n" for row in rows).encode("cp950")


def sgx_file(date, n=200, old=False, header=True, products=("NK", "IN")):
    """For each product: 5 trades of the evening before, then n trades, 8 quotes and 4 options.

    The older layout also has a deleted trade.
    """
    eve, rows = pd.Timestamp(date) - pd.Timedelta("1D"), []
    for seed, product in enumerate(products):
        day = f"{date} 08:00", f"{date} 14:10"
        evening = stamps(eve + pd.Timedelta("15h"), eve + pd.Timedelta("23h"), 5)
        for kind, code, amend, times in [
            ("F", "T", "", evening),
            ("F", "T", "", stamps(*day, n)),
            ("F", "A", "", stamps(*day, 4)),
            ("F", "B", "", stamps(*day, 4)),
            ("P", "T", "", stamps(*day, 4)),
            ("F", "T", "D", stamps(*day, 2)[:old]),
        ]:
            for t, price in zip(times, 5 * walk(len(times), seed), strict=True):
                start = [product, kind, "H", "2016", "17000" if kind == "P" else "0"]
                end = ["", f"{price:010}", code, amend] if old else [str(price), code]
                rows.append([*start, f"{t:%Y%m%d}", f"{t:%H%M%S}", *end, str(1 + seed)])
    names = SGX_HEADER.split(",")
    if old:
        names = [*names[:7], "Price_Ind", "Price", "Msg_Code", "Amend_Code", "Volume"]
    lines = (("\t" if old else ",").join(row) for row in [names] * header + rows)
    return "".join(f"{line}\n" for line in lines).encode()


def zipped(content, name):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(name, content)
    return buffer.getvalue()
