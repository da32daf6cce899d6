"""Read files of trades or quotes as one session a day."""

from collections.abc import Iterator, Mapping
from typing import Any

from ....numerics import Seed
from ....numerics.progress import progress
from ...hours import HOURS
from ...sessions import Session
from ...tick_filter import OffTick
from ..files import File, find_files
from ..limits import MAX_ROWS
from ..options import Stated
from ..table import open_table
from .day_sessions import make_sessions
from .days import Piece, Rows, split_days
from .options import Options, check_options
from .store import temporary_store


def read_sessions(
    source: Any,
    *,
    hours: Any = HOURS,
    tick_size: float | None = None,
    seed: Seed = 0,
    resolution: float | None = None,
    columns: Any = None,
    timezone: str | None = None,
    dayfirst: bool | None = None,
    off_tick: OffTick = "raise",
    where: Mapping[Any, Any] | None = None,
    coarsen: int | None = None,
    encoding: str | None = None,
) -> list[Session]:
    r"""Read trades or quotes, and return a Session for each day, in order of date.

    Parameters
    ----------
    source : path, open file, bytes or DataFrame
        A file, folder, archive, open file, bytes or DataFrame, or a list of these.
    hours : (str, str), optional
        The opening and the close, both included, on the file's clock (UTC for Unix times). They may
        span midnight. If none are given, files from TAIFEX, SGX and LOBSTER use their own.
    tick_size, resolution : float, optional
        The steps of the price and of the clock (in seconds). By default they are inferred for each
        day.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    columns : list or dict, optional
        The names of the columns in order, as in ["time", "price", "volume"], or some roles with
        their columns, as in {"price": "Close"}. By default they are recognised.
    timezone : str, optional
        The market's zone, such as "Asia/Tokyo", to convert Unix, zoned and vendors' times to.
    dayfirst : bool, optional
        Whether 01/02/2016 is in February. Needed only if no date in a file settles it.
    off_tick : {"raise", "drop"}, optional
        "drop" leaves out and counts the trades that are no multiple of tick_size.
    where : dict, optional
        The rows to read, by a role or a column, as in {"product": "TX"}.
    coarsen : int, optional
        Put prices on a grid of this many ticks before the paper's filter.
    encoding : str, optional
        The text's encoding, such as "cp950". By default it is recognised.

    Returns
    -------
    list of Session

    Examples
    --------
    >>> trades = "time,price\n" + "".join(f"2024-01-04 09:0{i}:00,{100 + i}\n" for i in range(6))
    >>> (session,) = hl.read_sessions(trades.encode())
    >>> session.kept.tolist()
    [False, False, True, True, True, True]
    """
    options = check_options(
        hours=hours,
        tick_size=tick_size,
        seed=seed,
        resolution=resolution,
        columns=columns,
        timezone=timezone,
        dayfirst=dayfirst,
        off_tick=off_tick,
        where=where,
        coarsen=coarsen,
        encoding=encoding,
    )
    with progress("reading"), temporary_store() as store:
        store.add(read_pieces(source, options))
        return make_sessions(store, options)


def read_pieces(source: object, options: Options) -> Iterator[tuple[Piece, Rows]]:
    """Read each file of `source` in turn, and yield what it holds of each day."""
    # Trades come in columns. Stating them keeps a line from being read as a list of times.
    stated = Stated(options.dayfirst, options.encoding, column=options.columns or ())
    for file in find_files(source):
        # Binance puts a checksum beside each file, and a wildcard finds that too.
        is_checksum = isinstance(file, File) and file.name.upper().endswith(".CHECKSUM")
        if not is_checksum:
            yield from split_days(open_table(file, stated, MAX_ROWS), options)
