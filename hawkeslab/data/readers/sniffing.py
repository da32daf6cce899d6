"""Look at the start of a file to find its encoding, its separator, its header and its data."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import charset_normalizer

from ...alerts import warn
from .files import File, check_size, too_long
from .patterns import HAS_CLOCK, KNOWN, MONTH, REACH, RULE, STAMP, find_stamp, plain

SAMPLE_BYTES = 2**17
LEGACY = ["cp932", "cp950", "gb18030", "cp949", "cp1251", "cp1252"]
ONE_COLUMN = "\x1f"  # a separator that no file has
LOG = "\x1e"  # nor this one, which stands for no table: each line has a stamp somewhere
# A cell that is data rather than a header, even if damaged: a number, a date or a gap's name.
GAP = r"(n/?a|nan|nat|null|-?inf|#(n/a|div/0!|value!|ref!|num!|name\?|#{3,}))$"
DATA = re.compile(rf"[-+−$€£¥'.\s]*\d|(\w+,? +)?(\d\d? )?{MONTH}\W+\d|{GAP}", re.I)
UNIT = re.compile(
    r"(?i)-?|[(\[].*|[mnuµ]?s|sec|min|utc|(second|minute|hour|day)s|[$€£¥%°].?|k?m|deg|(yy|dd|hh).*"
)
ONE_STAMP = re.compile(
    rf"[^:]*\d:\d\d[:.,\d]* ?([a-z.]+|[-+][\d:]+( \d+)?)?|[^:]*{MONTH}[^:]*", re.I
)
# What starts a line that is no data: a comment, "#Date:" or "#saved ...", a time that was
# commented out, a Markdown fence, or the end of a DOS file. "#general" and "#12" are labels.
REMARK = re.compile(r"(?!#{4,}$)#([#\s]|$|[A-Z][-\w]*:|[a-z]+ed |\d+[-./:]\d)|```|\x1a")
WORD = re.compile(r"[^\W\d_]{2}")
TOTAL = re.compile(r"#?(grand )?(totals?|sum|合計)[ :]*", re.I)
PROSE = re.compile(r"[^\W\d_]{2}\S* +\S|\w:$|^(end|eof)$", re.I)
ROW_COUNT = re.compile(r"\(?[\d,]+ (rows?|records?|events?|results?|earthquakes?)\b", re.I)


class Shape(NamedTuple):
    separator: str  # " " stands for any run of white space
    header: list[str]  # empty if the file has none
    skip: int  # the lines above the data
    sample: list[list[str]]  # the first rows of data
    width: int
    columns: tuple[int, ...] = ()  # those that hold numbers or times
    stamped: bool = False  # whether the rows have a date with a time of day
    quoted: bool = False  # whether the header or the first cell is in quotes, as R writes them


def sniff(file: File, encoding: str, stated: re.Pattern[str] | None) -> Shape:
    """The shape of a text file. `stated` matches a stamp in the user's format, if one was given."""
    start = file.start(SAMPLE_BYTES)
    text = start.decode(encoding, errors="replace")
    _require_text(text, file.name)
    lines = list(io.StringIO(text, newline=None))
    lines = lines[:-1] if len(start) == SAMPLE_BYTES else lines  # the last is cut short
    if text and not lines:
        raise too_long(f"{file.name}, line 1")
    lines = lines[:300]
    separator = _separator(lines, file.name)
    rows = [row for row in split_rows(lines, separator) if any(row[1])]
    check_size(file.name, len(rows), max((len(cells) for _, cells in rows), default=0))
    in_column = stated and rows and any(map(stated.fullmatch, rows[-1][1]))
    if stated and stated.search(text) and not (in_column and not any(map(DATA.match, rows[0][1]))):
        return _log_shape(lines, stated)
    found = [[] if REMARK.match(line) else find_stamp(line) for line in lines]
    stamps = {i: cells[0] for i, cells in enumerate(found) if cells}
    stamped = 5 * len(stamps) > sum(bool(re.search(r"\d", line)) for line in lines)
    if stamped and _is_log(lines, stamps, separator):
        if 5 * sum(lines[i].strip() == stamp for i, stamp in stamps.items()) < 4 * len(stamps):
            return _log_shape(lines, None)
        separator = ONE_COLUMN  # nothing but stamps, with spaces or commas in them
        rows = [row for row in split_rows(lines, separator) if any(row[1])]
    rows = [row for row in rows if not RULE.fullmatch(lines[row[0] - 1])]
    body = [cells for _, cells in rows if not REMARK.match(cells[0])]
    body = [cells for cells in body if any(map(DATA.match, cells))][-50:]
    if not body:
        raise ValueError(f"{file.name} holds no rows of times. Give a table, or a log's format=.")

    # The lower rows show which columns hold data. A header has words in those columns.
    tally = Counter(i for cells in body for i, cell in enumerate(cells) if DATA.match(cell))
    columns = [i for i, count in tally.items() if 2 * count >= max(tally.values())]
    cut = [[cells[i] for i in columns if i < len(cells) and cells[i]] for _, cells in rows]
    data = [sum(bool(DATA.match(cell)) for cell in cells) for cells in cut]
    data = [n * KNOWN.isdisjoint(map(plain, cells)) for n, cells in zip(data, cut, strict=True)]
    first = next((i for i, count in enumerate(data) if 2 * count > len(columns)), 0)
    known = [sum(plain(cell) in KNOWN for cell in cells) for _, cells in rows]
    # A title fills one cell. A header fills most, though pandas leaves the first one empty.
    filled = [len(cut[i]) + (known[i] > 0 or not rows[i][1][0]) for i in range(first)]
    headers = [i for i in range(first) if not data[i] and 2 * filled[i] > len(columns)]
    if headers:
        best = max(headers, key=lambda i: (known[i], i))
        header, first = rows[best][1], best + 1
    else:  # a damaged first row is not a title: it must be reported
        header, first = [], next((i for i in range(first) if data[i] * len(cut[i]) > 1), first)
    cells = rows[first][1]
    if header and any(map(UNIT.fullmatch, filter(None, cells))) and not any(map(DATA.match, cells)):
        first += first + 1 < len(rows)  # a row of units under the header
    if not any(known[:first]):
        for line, cells in rows[:first]:
            if re.search(r"\d\.\d|\d:\d|^\d", cells[0]) and not cells[0].startswith("#"):
                warn(f"{file.name}, line {line}: {cells[0]!r} is taken as a title, not as data.")
    width = Counter(map(len, body)).most_common(1)[0][0]
    if separator == " " and len(header) == width + 1 and header[0].startswith("#"):
        header = header[1:]  # "# time size", or a server's "#Fields: date time"
    elif len(header) == width - 1 > 0 and all(x.startswith('"') for x in lines if x.strip()):
        header = ["", *header]  # R gives no name to its column of row names
    width = len(header) or width
    sample = [cells for _, cells in rows[first:]]
    skip = rows[first][0] - 1
    quoted = any(line.startswith('"') for line in lines[max(skip - 1, 0) : skip + 1])
    shape = Shape(separator, header, skip, sample, width, tuple(sorted(columns)), stamped, quoted)
    while len(sample) > 1 and is_footer(lines[rows[first + len(sample) - 1][0] - 1], shape):
        sample.pop()
    return shape


def is_footer(line: str, shape: Shape) -> bool:
    """Whether a line at the end is a remark or a total, and not a row with a damaged cell."""
    cells = next(split_rows([line], shape.separator))[1]
    if not any(cells) or RULE.fullmatch(line) or REMARK.match(line):
        return True
    lead = line.strip() if shape.separator == " " else next(filter(None, cells))
    alone = lead != cells[0] or not any(cells[1:])
    if TOTAL.fullmatch(cells[0]) and not STAMP.search(line) or (ROW_COUNT.match(lead) and alone):
        return True
    data = sum(bool(DATA.match(cells[i])) for i in shape.columns if i < len(cells))
    few = not data or 0 in shape.columns and (len(cells) != shape.width or not all(cells))
    prose = (PROSE.search(lead[:200]) or line[0] == "#") and not DATA.match(lead)
    return bool(few and prose and not line.count('"') % 2)


def _require_text(text: str, name: str) -> None:
    controls = len(re.findall("[\x00-\x08\x0e-\x19]", text))
    if 50 * controls > len(text) or text.startswith("%PDF"):
        raise ValueError(
            f"{name} is a binary file: it holds zero bytes or other codes that text does not. "
            "Give a text table, JSON, an Excel workbook or Parquet."
        )
    # Some catalogues come as plain text within a page's <pre>, and some headers are <DATE>.
    tags = len(re.findall("</|/>", text))
    if text.lstrip().startswith("<") and tags > 1 and not re.search("<pre>", text, re.I):
        raise ValueError(f"{name} is markup (HTML or XML) rather than a table. Save it as CSV.")


def _is_log(lines: list[str], stamps: dict[int, str], separator: str) -> bool:
    """Whether splitting the lines into cells would break their stamps, or leave them in text."""
    places, widths = Counter[int](), []
    for i, stamp in stamps.items():
        cells = next(split_rows([lines[i]], separator))[1]
        parts = next(split_rows([stamp], separator))[1]
        # A stamp may fill a cell, or a date's cell and a time's, with AM or a zone after them.
        fair = any(map(HAS_CLOCK.search, parts[:2])) and bool(re.search(r"\d\D*\d", parts[0]))
        fair = fair and not (separator == "," and parts[-1].isdecimal())
        for j, cell in enumerate(cells):
            if cell.lstrip("'") == stamp or fair and cells[j : j + len(parts)] == parts:
                places[j] += 1
                break
        widths.append(len(cells))
    count = max(places.values(), default=0)
    if count >= len(stamps) - places.total() and (separator != " " or 5 * count >= 4 * len(stamps)):
        return False
    width = max(widths, key=widths.count)
    above = [x for _, x in split_rows(lines[: min(stamps)], separator) if len(x) == width > 1]
    # A header among them makes it a table after all.
    return not any(separator != " " or KNOWN.intersection(map(plain, cells)) for cells in above)


def _log_shape(lines: list[str], stamp: re.Pattern[str] | None) -> Shape:
    sample = [cells for line in lines if (cells := find_stamp(line, stamp))]
    # What stands above the first stamp is a title, unless it may be a damaged line.
    skip = next((i for i, line in enumerate(lines) if HAS_CLOCK.search(line)), 0) * (not stamp)
    return Shape(LOG, ["time", "text"], skip, sample, 2, (0,), True)


def split_rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line and its cells (none for a blank line). A quoted cell may span lines."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, usual = 0, csv.field_size_limit(2**31 - 1)
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            yield line + 1, [] if cells == [""] else cells
            line = reader.line_num
    finally:  # the whole program shares this limit
        csv.field_size_limit(usual)


def encoding_of(start: bytes) -> str:
    for wide in ("utf-32", "utf-16"):
        if start.startswith(("\ufeff".encode(f"{wide}-le"), "\ufeff".encode(f"{wide}-be"))):
            return wide
    even, odd = start[::2].count(0), start[1::2].count(0)
    if 4 * abs(even - odd) > len(start):  # UTF-16 puts a zero byte beside each digit
        return "utf-16-be" if even > odd else "utf-16-le"
    # Digits are the same in all of the rest, so a wrong choice can spoil only a name.
    if start.startswith("\ufeff".encode()) or "\ufffd" not in start.decode(errors="replace")[:-1]:
        return "utf-8-sig"
    lines = b"\n".join([line for line in start.splitlines()[:-1] or [start] if not line.isascii()])

    def known_headers(encoding: str) -> int:
        names = re.split("[,;|\t\n]", lines[:1000].decode(encoding, "replace"))
        return sum(plain(name) in KNOWN for name in names if not name.isascii())

    if known_headers(best := max(LEGACY, key=known_headers)):
        return best
    # In Western text an accent stands alone among plain letters. Other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff](?:[@-~]?[\x80-\xff])*", lines)
    guess = charset_normalizer.from_bytes(lines, threshold=1, cp_isolation=LEGACY[:-1]).best()
    likely = [guess.encoding] if guess and sum(map(len, runs)) > 2.5 * len(runs) else []
    # Of two readings the more regular wins: a wrong one may swallow a "|" that follows a letter.
    rows = {x: start.decode(x, "replace").split("\n")[:-1] for x in [*likely, "cp1252"]}
    return min(rows, key=lambda x: len({row.count("|") for row in rows[x]}))


def _separator(lines: list[str], name: str) -> str:
    # A long line's two ends show its separator as well, and are quick to search.
    lines = [x if len(x) <= 4 * REACH else x[: 2 * REACH] + x[-2 * REACH :] for x in lines]
    if lines and (declared := re.match(r'"?sep=(.)', lines[0])):  # Excel's own hint
        return declared[1]
    text = re.sub(r'(?m)(^|(?<=[,;\t|]))"([^"]|"")*+"(?=[,;\t|\n])', "0", "".join(lines))
    lines = [line for line in text.split("\n") if line.strip()]  # a quoted cell may span lines
    bare = [line for line in lines if line[0] not in "#`"]
    bare = bare if any(map(DATA.search, bare[1:])) else lines  # then those are no comments
    bare = [re.sub(r'"[^"]*"', "0", line).strip(" \n") for line in bare]
    body = [line for line in bare if re.search(r"\d", line)][-50:]
    header = [line for line in bare if not re.search(r"\d", line)][:3]

    def regularity(separator: str) -> tuple[bool, bool, bool]:
        """Whether the rows have one width, a header has it too, and some cell is whole data."""
        ((cuts, count),) = Counter(line.count(separator) for line in body).most_common(1)
        regular = count >= 0.9 * len(body)
        whole = any(re.fullmatch(r"[-+\d.,:/ TZ]+", cell) for cell in body[-1].split(separator))
        return regular and any(line.count(separator) == cuts for line in header), regular, whole

    common = [x for x in "\t;|," if 2 * sum(x in line.lstrip("\t") for line in body) > len(body)]
    if common:
        separator = max(common, key=regularity)
        # "12,5" is one number if the header above it names one column.
        whole = [bool(re.fullmatch(r"[-\d.]+(,\d+)?|[-\d./ T]+:[\d:]+,\d{3,}", x)) for x in bare]
        above = bare[whole.index(True) - 1] if all(whole[-len(body) // 2 :]) else ","
        if separator == "," and "," not in above:
            if plain(above) not in KNOWN:
                warn(f"{name}: read as one column, {above[:60]!r}, with decimal commas. Check it.")
            return ONE_COLUMN
        return separator
    spaced = sum(" " in line and not ONE_STAMP.fullmatch(line) for line in body)
    grouped = all(re.fullmatch(r"\d{1,3}( \d{3})*([.,]\d+)?", line) for line in body)
    # "1 300" is one number if other rows have no space, or if the header is one word.
    grouped = grouped and any(" " not in line for line in bare[-len(body) - 1 :])
    return " " if 2 * spaced > len(body) and not grouped else ONE_COLUMN
