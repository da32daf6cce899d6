"""The downloaders, against a server on this machine that stands in for all four services."""

import datetime
import email.utils
import hashlib
import io
import re
import shutil
import socket
import ssl
import subprocess
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, quote, urlsplit

import numpy as np
import pandas as pd
import pytest
from exchange_files import sgx_file, taifex_file, zipped

from hawkeslab import fetch_binance, fetch_earthquakes, fetch_sgx, fetch_taifex
from hawkeslab.alerts import DataWarning
from hawkeslab.cli import main
from hawkeslab.data import downloads
from hawkeslab.data.downloads import cache, dates, http, usgs

pytestmark = pytest.mark.filterwarnings("ignore:.*no checksum")

HEADER = b"time,latitude,longitude,depth,mag,updated,place\n"
CATALOGUE = HEADER + (
    b'2016-04-14T12:00:00.000Z,32.7,130.7,9,6.2,2020-01-01T00:00:00.000Z,"Here, Japan"\n'
    b'2016-04-15T18:00:00.000Z,32.8,130.8,10,7,2020-01-02T00:00:00.000Z,"There, Japan"\n'
)
PERIOD = ("2016-04-14", "2016-04-17")


def binance_day(date, midnight, per_second, symbol="BTCUSDT"):
    rows = [
        f"{i},{price},0.5,{i},{i},{(midnight + 10 * i) * per_second + i * i},True,True\n"
        for i, price in enumerate([100.01, 100.02, 100.03, 100.02, 100.05])
    ]
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr(f"{symbol}-aggTrades-{date}.csv", "".join(rows))
    return buffer.getvalue()


class Handler(BaseHTTPRequestHandler):
    """An answer is (status, body) and any headers, or a list of answers to give in turn."""

    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.answers.get(urlsplit(self.path).path, self.server.otherwise)
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        status, body, *headers = answer
        self.send_response_only(status)
        for header in [("Content-Length", str(len(body) + self.server.shortfall)), *headers]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        """Keep the test output quiet."""


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Used by every test, so that none can reach the real services or the user's cache."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.slept, server.shortfall, server.otherwise = [], [], 0, (404, b"")
        server.answers = {"/query": (200, CATALOGUE), "/count": (200, b"2")}
        address = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for service in (usgs, downloads.binance, downloads.taifex, downloads.sgx):
            monkeypatch.setattr(service, "ADDRESS", address)
        monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda name: tmp_path / name)
        monkeypatch.setattr(http, "sleep", server.slept.append)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def kept(tmp_path):
    return sorted(path.name for path in tmp_path.glob("hawkeslab/*"))


def test_earthquakes_are_asked_for_once(server):
    for _ in range(2):
        events = fetch_earthquakes(*PERIOD, min_magnitude=5, region=(24, 46, 122, 150))
        assert (events.times.tolist(), events.window, events.unit) == ([0.5, 1.75], (0, 3), "days")
    _, asked = server.asked
    assert dict(parse_qsl(urlsplit(asked).query)) == {
        "format": "csv",
        "eventtype": "earthquake",
        "orderby": "time-asc",
        "starttime": "2016-04-14T00:00:00",
        "endtime": "2016-04-17T00:00:00",
        "minmagnitude": "5.0",
        "minlatitude": "24.0",
        "maxlatitude": "46.0",
        "minlongitude": "122.0",
        "maxlongitude": "150.0",
    }
    fetch_earthquakes(*PERIOD)
    assert len(server.asked) == 4  # another query is another file


def test_binance_days_in_milliseconds_and_microseconds(server, tmp_path):
    for day in [("2024-12-31", 1735603200, 1000), ("2025-01-01", 1735689600, 10**6)]:
        server.answers[f"/BTCUSDT/BTCUSDT-aggTrades-{day[0]}.zip"] = 200, binance_day(*day)
    sessions = fetch_binance("btcusdt", "2024-12-31", "2025-01-01", cache=tmp_path / "mine")
    assert [str(session.date) for session in sessions] == ["2024-12-31", "2025-01-01"]
    for session in sessions:
        assert session.events.times == pytest.approx([20, 40], abs=0.1)
        assert (session.contract, session.tick_size) == ("BTCUSDT", 0.01)
        assert session.events.window == (0, 86400)
    (tmp_path / "mine/BTCUSDT-aggTrades-2025-01-01.zip").write_bytes(b"PK")
    with pytest.warns(DataWarning, match="downloaded again"):
        (again,) = fetch_binance("BTCUSDT", "2025-01-01", cache=tmp_path / "mine")
    assert again.events.times.tolist() == sessions[1].events.times.tolist()


@pytest.mark.parametrize(
    ("answer", "shortfall", "message"),
    [
        ((400, b"Error 400: Bad Request\n\nBad starttime"), 0, "HTTP 400.*Bad starttime$"),
        ((503, b""), 0, "HTTP 503. Try again"),
        ((403, b""), 0, "HTTP 403.*will not help"),
        ((451, b""), 0, "HTTP 451.*will not help"),
        ((429, b"", ("Retry-After", "3600")), 0, "HTTP 429. Try again in 60 minute"),
        ((200, b"<html>Sign in</html>"), 0, "sign-in page"),
        ((200, b"".join(CATALOGUE.splitlines(True)[:2])), 0, "1 of 2 earthquakes"),
        ((200, CATALOGUE[:-9]), 0, "damaged"),
        ((200, CATALOGUE.replace(b"6.2", b"big")), 0, "damaged"),
        ((407, b""), 0, "HTTP 407.*proxy wants a name"),
        ((200, CATALOGUE[:-60]), 0, "damaged"),
        ((200, CATALOGUE), 50, "transfer broke off"),
    ],
)
def test_a_bad_answer_is_explained_and_not_kept(server, tmp_path, answer, shortfall, message):
    server.answers["/query"], server.shortfall = answer, shortfall
    with pytest.raises(ValueError, match=message):
        fetch_earthquakes(*PERIOD)
    assert kept(tmp_path) == []


@pytest.mark.parametrize(
    ("count", "answer", "message"),
    [
        (b"0", (204, b""), "Fewer than 2"),
        (b"0", (200, HEADER), "Fewer than 2"),
        (b"20001", (400, b""), "20,000 at most"),
    ],
)
def test_too_few_or_too_many_earthquakes(server, tmp_path, count, answer, message):
    server.answers = {"/count": (200, count), "/query": answer}
    with pytest.raises(ValueError, match=message):
        fetch_earthquakes(*PERIOD)
    assert kept(tmp_path) == []


def test_a_catalogue_that_was_never_counted_is_checked_when_it_can_be(server):
    third = b'2016-04-16T00:00:00.000Z,32,130,9,5,2020-01-01T00:00:00.000Z,"Elsewhere"\n'
    del server.answers["/count"]
    with pytest.warns(DataWarning, match="may be cut short"):
        assert len(fetch_earthquakes(*PERIOD)) == 2
    server.answers = {"/count": (200, b"3"), "/query": (200, CATALOGUE + third)}
    assert fetch_earthquakes(*PERIOD, marks=True).marks.tolist() == [6.2, 7, 5]


def test_a_passing_refusal_is_retried_when_the_service_asks(server):
    server.answers["/query"] = [(429, b"", ("Retry-After", "7")), (503, b""), (200, CATALOGUE)]
    assert len(fetch_earthquakes(*PERIOD)) == 2
    assert server.slept == [http.PACE, http.PACE, 7, 2]


def test_a_block_is_not_retried(server):
    server.otherwise = 451, b""
    with pytest.raises(ConnectionError):
        fetch_binance("BTCUSDT", "2024-12-31")
    assert len(server.asked) == 1


def test_a_start_with_a_fraction_of_a_second(server):
    early = b'2016-04-14T00:00:00.200Z,32,130,9,5,2020-01-01T00:00:00.000Z,"Too early"\n'
    server.answers = {"/count": (200, b"3"), "/query": (200, CATALOGUE + early)}
    events = fetch_earthquakes("2016-04-14T00:00:00.5", PERIOD[1], unit="s")
    assert events.times.tolist() == [43199.5, 151199.5]
    assert events.origin == np.datetime64("2016-04-14T00:00:00.5")


def test_a_start_before_1678(server):
    server.answers["/query"] = 200, CATALOGUE.replace(b"2016-04-14", b"1638-06-11")
    events = fetch_earthquakes("1600", "2017-1-1")
    days = (datetime.date(1638, 6, 11) - datetime.date(1600, 1, 1)).days
    assert events.times[0] == pytest.approx(days + 0.5)
    assert events.since_start(np.datetime64("1638-06-11")) == days


@pytest.mark.parametrize("damage", ["a flipped bit", "cut short", "another checksum"])
def test_a_damaged_archive_is_not_kept(server, tmp_path, damage):
    path = "/BTCUSDT/BTCUSDT-aggTrades-2024-12-31.zip"
    good = binance_day("2024-12-31", 1735603200, 1000)
    sent = {"a flipped bit": good.replace(b"100.03", b"100.07"), "cut short": good[:-30]}
    server.answers[path] = 200, sent.get(damage, good)
    if damage == "another checksum":
        server.answers[f"{path}.CHECKSUM"] = 200, b"0" * 64 + b"  name.zip\n"
    with pytest.raises(ConnectionError, match="damaged"):
        fetch_binance("BTCUSDT", "2024-12-31")
    assert kept(tmp_path) == []
    server.answers[path] = 200, good
    server.answers[f"{path}.CHECKSUM"] = 200, f"{hashlib.sha256(good).hexdigest()}  x".encode()
    assert len(fetch_binance("BTCUSDT", "2024-12-31")) == 1
    (file,) = (tmp_path / "hawkeslab").iterdir()
    file.write_bytes(sent["a flipped bit"])
    with pytest.warns(DataWarning, match="downloaded again"):
        fetch_binance("BTCUSDT", "2024-12-31")


def test_a_symbol_in_other_letters(server):
    path = quote("/币安人生USDT/币安人生USDT-aggTrades-2024-12-31.zip")
    server.answers[path] = 200, binance_day("2024-12-31", 1735603200, 1000, "币安人生USDT")
    assert fetch_binance("币安人生usdt", "2024-12-31")[0].contract == "币安人生USDT"


def test_unknown_pair():
    with pytest.raises(ValueError, match="no file.*Check the symbol"):
        fetch_binance("NOPE", "2024-01-01")


FETCHES = {
    "usgs": lambda: fetch_earthquakes(*PERIOD),
    "binance": lambda: fetch_binance("BTCUSDT", "2024-12-30", "2024-12-31"),
    "taifex": lambda: fetch_taifex("2024-11-04", "2024-11-05"),
    "sgx": lambda: fetch_sgx("2016-01-04", "2016-01-05"),
}


@pytest.fixture(params=FETCHES)
def fetch_from(request, monkeypatch):
    """Call one of the four downloaders, with its service at the given address."""

    def fetch_from(address):
        monkeypatch.setattr(getattr(downloads, request.param), "ADDRESS", address)
        return FETCHES[request.param]()

    return fetch_from


@pytest.fixture
def own_socket():
    """A port of our own, on which nothing listens yet."""
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        yield own


def address_of(own_socket, scheme="http"):
    return f"{scheme}://127.0.0.1:{own_socket.getsockname()[1]}"


def test_a_refused_connection(fetch_from, own_socket, monkeypatch):
    monkeypatch.setattr(http, "TIMEOUT", 3)  # macOS lets such a connection time out
    with pytest.raises(ConnectionError, match="refused.*Check that you are online|timed out"):
        fetch_from(address_of(own_socket))


def test_a_time_out_is_named(fetch_from, own_socket, monkeypatch):
    own_socket.listen(16)  # It never answers.
    monkeypatch.setattr(http, "TIMEOUT", 0.05)
    with pytest.raises(ConnectionError, match="timed out after 0.05 seconds"):
        fetch_from(address_of(own_socket))


def test_a_failed_name_look_up_is_named(fetch_from, server, monkeypatch):
    def fail(*arguments, **options):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", fail)
    with pytest.raises(ConnectionError, match="name of its server could not be looked up"):
        fetch_from(address_of(server.socket))


def test_a_failed_proxy_is_named(fetch_from, server, monkeypatch):
    # Our server stands in for the proxy, and refuses to open a tunnel.
    monkeypatch.setenv("no_proxy", "")
    monkeypatch.setenv("NO_PROXY", "")
    monkeypatch.setenv("https_proxy", address_of(server.socket))
    with pytest.raises(ConnectionError, match="the proxy failed.*501.*HTTPS_PROXY"):
        fetch_from(address_of(server.socket, "https"))


@pytest.fixture(scope="module")
def self_signed_server(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    folder = tmp_path_factory.mktemp("certificate")
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key -out cert"
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "cert", folder / "key")
    with HTTPServer(("127.0.0.1", 0), Handler) as secure:
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.serve_forever, args=(0.01,), daemon=True).start()
        yield secure
        secure.shutdown()


def test_a_failed_certificate_is_named_and_not_retried(fetch_from, self_signed_server, server):
    with pytest.raises(ConnectionError, match="certificate was not accepted.*REQUESTS_CA_BUNDLE"):
        fetch_from(address_of(self_signed_server.socket, "https"))
    assert set(server.slept) == {http.PACE}


def retry_after(seconds, form):
    """The headers with which a service asks for a wait. Its clock may be wrong."""
    if form == "seconds":
        return [("Retry-After", str(seconds))]
    now = 10**9
    return [
        ("Date", email.utils.formatdate(now, usegmt=True)),
        ("Retry-After", email.utils.formatdate(now + seconds, usegmt=True)),
    ]


@pytest.mark.parametrize("form", ["seconds", "date"])
@pytest.mark.parametrize("status", [429, 503, 403])
def test_no_request_follows_a_long_retry_after(fetch_from, server, status, form):
    server.answers.clear()
    server.otherwise = status, b"", *retry_after(3600, form)
    with pytest.raises(ConnectionError, match="Try again in 60 minute"):
        fetch_from(address_of(server.socket))
    assert len(server.asked) == 1


@pytest.mark.parametrize("form", ["seconds", "date"])
def test_the_query_waits_as_long_as_the_count_was_told_to(server, form):
    server.answers["/count"] = 503, b"", *retry_after(30, form)
    with pytest.warns(DataWarning, match="gave no count.*HTTP 503"):
        assert len(fetch_earthquakes(*PERIOD)) == 2
    assert server.slept == [http.PACE, 30, 30, 30, 30]


def test_a_retry_after_date_without_the_services_clock(server):
    soon = datetime.datetime.now(datetime.UTC) + datetime.timedelta(seconds=100)
    refusal = 429, b"", ("Retry-After", email.utils.format_datetime(soon, usegmt=True))
    server.answers["/count"] = [refusal, (200, b"2")]
    fetch_earthquakes(*PERIOD)
    assert server.slept[1] == pytest.approx(100, abs=10)


def test_a_redirect_may_ask_for_a_wait(server):
    server.answers["/count"] = 302, b"", ("Location", "/moved"), ("Retry-After", "9")
    server.answers["/moved"] = 200, b"2"
    fetch_earthquakes(*PERIOD)
    assert server.slept == [http.PACE, 9, http.PACE]


def test_a_long_retry_after_on_a_checksum_stops_the_next_day(server):
    path = "/BTCUSDT/BTCUSDT-aggTrades-2024-12-30.zip"
    server.answers[path] = 200, binance_day("2024-12-30", 1735516800, 1000)
    server.answers[f"{path}.CHECKSUM"] = 429, b"", ("Retry-After", "600")
    with pytest.raises(ConnectionError, match="Try again in 10 minute"):
        fetch_binance("BTCUSDT", "2024-12-30", "2024-12-31")
    assert server.asked == [path, f"{path}.CHECKSUM"]


def test_a_service_that_is_down_is_not_asked_for_every_day(server):
    server.otherwise = 500, b""
    with pytest.raises(ConnectionError, match="5 files in a row.*HTTP 500"):
        fetch_binance("BTCUSDT", "2024-12-01", "2024-12-31")
    assert len(set(server.asked)) == 5


def test_unusable_cache(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(ValueError, match="could not be saved.*cache="):
        fetch_earthquakes(*PERIOD, cache=tmp_path / "file" / "folder")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fetch_earthquakes("01/02/2016", "2017-01-01"), "start is '01/02/2016'"),
        (lambda: fetch_earthquakes(*PERIOD[::-1]), "start < end"),
        (lambda: fetch_earthquakes("2016-01-01", "2200-01-01"), "in the past"),
        (lambda: fetch_earthquakes(*PERIOD, region=(122, 150, 24, 46)), "south, north"),
        (lambda: fetch_earthquakes(*PERIOD, min_magnitude="big"), "min_magnitude is 'big'"),
        (lambda: fetch_earthquakes(*PERIOD, region=(0, 9, -200, 200)), "360 wide"),
        (lambda: fetch_taifex(coarsen=0), "coarsen is 0"),
        (lambda: fetch_taifex("2200-01-01"), "is over"),
        (lambda: fetch_sgx("2012-01-04"), "only from 2013-04-05"),
        (lambda: fetch_sgx("2014-01-04", "2016-01-04"), "1 to 400 days"),
        (lambda: fetch_binance("BTC/USDT", "2024-01-01"), "letters and digits"),
        (lambda: fetch_binance("BTCUSDT", "2024-01-01", "2024-02-01"), "1 to 31 days"),
        (lambda: fetch_binance("BTCUSDT", "2024-01-01", hours=("9", "5")), "hours is"),
    ],
)
def test_bad_requests_are_refused_before_any_download(server, call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert server.asked == []


def test_a_missing_day_or_checksum_is_reported(server):
    day = binance_day("2024-12-31", 1735603200, 1000)
    server.answers["/BTCUSDT/BTCUSDT-aggTrades-2024-12-31.zip"] = 200, day
    with pytest.warns(DataWarning) as caught:
        assert len(fetch_binance("BTCUSDT", "2024-12-30", "2024-12-31")) == 1
    said = " ".join(str(warning.message) for warning in caught)
    assert "no checksum" in said
    assert "no file for 1 of 2 days (2024-12-30)" in said


@pytest.fixture
def taifex(server, monkeypatch):
    """It is noon on Friday 8 November in Taipei. The 6th was a holiday."""
    noon = datetime.datetime(2024, 11, 8, 4)
    monkeypatch.setattr(dates, "utc_now", lambda: noon)
    server.otherwise = 302, b"", ("Location", "/404.htm")
    server.answers["/404.htm"] = 200, b"<html>No such file</html>"
    for day in ("2024_11_04", "2024_11_05", "2024_11_07", "2024_11_08"):
        content = zipped(taifex_file(day.replace("_", "-")), f"Daily_{day}.csv")
        server.answers[f"/Daily_{day}.zip"] = 200, content
    return server


def test_taifex_gives_the_days_on_offer_that_are_over(taifex, tmp_path):
    with pytest.warns(DataWarning, match=r"1 of 4 days \(2024-11-06\)"):
        sessions = fetch_taifex(product="tx", coarsen=2)
    assert [(s.date.day, s.contract, s.coarsen) for s in sessions] == [
        (day, "TX 202411", 2) for day in (4, 5, 7)
    ]
    assert len(kept(tmp_path)) == 3
    taifex.asked.clear()
    assert len(fetch_taifex("2024-11-04", "2024-11-05")) == 2
    assert taifex.asked == []


def test_taifex_days_that_are_gone(taifex):
    with pytest.raises(ValueError, match="only the last 30 trading days"):
        fetch_taifex("2023-01-02", "2023-01-06")


def sgx_archive(day):
    return zipped(sgx_file(day, n=30), f"WEBPXTICK_DT-{day:%Y%m%d}.csv")


@pytest.fixture
def sgx(server):
    """IDs with dead ones, Saturdays, a repeat and a swap, from late 2015 to the newest file."""
    days = [day.date() for day in pd.bdate_range("2015-10-01", "2017-06-30")]
    for day, extra in {
        "2015-12-01": [None],
        "2016-02-01": [datetime.date(2016, 1, 30)],
        "2016-06-06": [None, None, datetime.date(2016, 6, 4)],
        "2016-06-09": [datetime.date(2016, 6, 8)],
        "2017-01-03": [None] * 4,
    }.items():
        at = days.index(datetime.date.fromisoformat(day))
        days[at:at] = extra
    at = days.index(datetime.date(2016, 6, 13))
    days[at - 1], days[at] = days[at], days[at - 1]
    first = 3479 - days.index(datetime.date(2016, 1, 4))
    server.otherwise = 200, b"<html>No record found</html>"
    for number, day in enumerate(days, first):
        if day:
            name = f"WEBPXTICK_DT-{day:%Y%m%d}"
            header = "Content-Disposition", f"attachment; filename={name}.zip"
            server.answers[f"/{number}/WEBPXTICK_DT.zip"] = 200, sgx_archive(day), header
    return server


@pytest.mark.parametrize(
    "period",
    [
        ("2016-01-04", "2016-01-04"),
        ("2016-06-01", "2016-06-10"),
        ("2016-06-13", "2016-06-14"),
        ("2015-11-27", "2015-12-02"),
        ("2017-01-02", "2017-01-04"),
        ("2017-06-29", "2017-06-30"),
    ],
)
def test_sgx_finds_each_weekday_from_its_anchor(sgx, tmp_path, period):
    wanted = [day.date() for day in pd.bdate_range(*period)]
    assert [session.date for session in fetch_sgx(*period)] == wanted
    assert len(kept(tmp_path)) == len(wanted)
    assert len(sgx.asked) == len(set(sgx.asked)) <= len(wanted) + 20
    sgx.asked.clear()
    assert len(fetch_sgx(*period)) == len(wanted)
    assert sgx.asked == []


def test_sgx_days_that_it_does_not_have(sgx):
    with pytest.warns(DataWarning, match="2 of 3 days"):
        assert len(fetch_sgx("2017-06-30", "2017-07-04")) == 1
    with pytest.raises(ValueError, match="withdrawn"):
        fetch_sgx("2014-03-03")


def spoil(answer, fault):
    """A service's answer with a day's archive, after something has gone wrong with it."""
    status, content, *headers = answer
    if fault == "server error":
        return 500, b""
    if fault == "cut short":
        return status, content[:-30], *headers
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        (name,) = archive.namelist()
        text = archive.read(name)
    has_header = not text[:1].isdigit()
    header = text.splitlines(keepends=True)[0] if has_header else b"id,price,qty,a,b,time\n"
    price = rb"(?m)^((?:[^,]*,){%d})[0-9.]+," % {b"Da": 4, b"WE": 7, b"BT": 1}[name[:2].encode()]
    spoilt = {
        "only a header": header,
        "empty member": b"",
        "blank lines": b"\r\n\r\n",
        "web page": b"<html><body>Sorry</body></html>",
        "words for prices": re.sub(price, rb"\1oops,", text),
        "prices on no grid": re.sub(price, rb"\g<1>31415.926535897932,", text),
    }
    return status, zipped(spoilt[fault], name), *headers


@pytest.mark.filterwarnings("ignore:SGX has no file")
@pytest.mark.parametrize("service", ["binance", "taifex", "sgx"])
@pytest.mark.parametrize(
    "fault",
    [
        "only a header",
        "empty member",
        "blank lines",
        "web page",
        "words for prices",
        "prices on no grid",
        "cut short",
        "server error",
    ],
)
def test_a_bad_day_is_skipped_and_asked_for_again(server, request, tmp_path, service, fault):
    if service == "binance":
        for date, midnight in [("2024-12-30", 1735516800), ("2024-12-31", 1735603200)]:
            day = binance_day(date, midnight, 1000)
            server.answers[f"/BTCUSDT/BTCUSDT-aggTrades-{date}.zip"] = 200, day
    else:
        request.getfixturevalue(service)
    path, bad_day, good_day = {
        "binance": ("/BTCUSDT/BTCUSDT-aggTrades-2024-12-30.zip", "2024-12-30", "2024-12-31"),
        "taifex": ("/Daily_2024_11_04.zip", "2024-11-04", "2024-11-05"),
        "sgx": ("/3479/WEBPXTICK_DT.zip", "2016-01-04", "2016-01-05"),
    }[service]
    good_answer = server.answers[path]
    server.answers[path] = spoil(good_answer, fault)
    with pytest.warns(DataWarning, match=f"{bad_day}.*left out|left out.*{bad_day}"):
        assert [str(session.date) for session in FETCHES[service]()] == [good_day]
    assert len(kept(tmp_path)) == 1

    server.answers[path] = good_answer
    assert [str(session.date) for session in FETCHES[service]()] == [bad_day, good_day]


def test_a_wrong_tick_size_costs_no_download(server, tmp_path):
    day = binance_day("2024-12-31", 1735603200, 1000)
    server.answers["/BTCUSDT/BTCUSDT-aggTrades-2024-12-31.zip"] = 200, day
    with pytest.raises(ValueError, match="not multiples of the tick size 5"):
        fetch_binance("BTCUSDT", "2024-12-31", tick_size=5)
    assert len(kept(tmp_path)) == 1


@pytest.mark.parametrize("exchange", ["taifex", "sgx"])
def test_one_command_goes_from_an_exchange_to_the_report(exchange, request, tmp_path):
    request.getfixturevalue(exchange)
    start, product = {"taifex": ("2024-11-04", "MTX"), "sgx": ("2016-01-04", "NK")}[exchange]
    flags = ["--fetch", exchange, "--start", start, "--product", product, "--jobs", "1"]
    assert main(["study", *flags, "--out", str(tmp_path / "out")]) == 0
    report = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert f"{exchange.upper()} {product}" in report
