"""Make a Session of each day that has been read, and report the days that give none."""

import datetime
from collections.abc import Callable
from dataclasses import replace

from ....alerts import warn
from ....events.clock import clock_text
from ....numerics import Array
from ...coarsening import suggest_coarsening
from ...hours import DAY_SECONDS
from ...sessions import Session, TooFewMovements, make_session
from ..files import is_stand_in
from .days import Piece
from .exchanges import early_closes
from .options import Options
from .store import DayStore

# Such a function is given the pieces of a day that cannot be used, and the error.
OnBadDay = Callable[[list[Piece], ValueError], None]


def make_sessions(
    store: DayStore, options: Options, on_bad_day: OnBadDay | None = None
) -> list[Session]:
    """A Session for each day with enough movements, in order of date.

    A day with unusable prices raises ValueError, unless `on_bad_day` is there to deal with it.
    """
    pieces = store.all_pieces()
    if options.where and pieces:
        options.where.report(_describe_files(pieces))
    default_product = max((piece.default_product for piece in pieces), default="")

    sessions = []
    skipped = []
    for date in store.dates():
        if default_product and _has_only_other_products(store.pieces(date)):
            skipped.append(f"{date} has no row of product {default_product}")
            continue
        try:
            sessions.append(_session_of(store, date, options))
        except TooFewMovements as error:
            skipped.append(str(error))
        except ValueError as error:
            if on_bad_day is None:
                raise
            on_bad_day(store.pieces(date), error)
            skipped.append(str(error))

    _report_skipped_days(skipped, len(sessions))
    _report_product(pieces, default_product, sessions)
    if options.coarsen != 1 and not pieces[0].has_quotes:
        suggest_coarsening(sessions)
    return sessions


def _session_of(store: DayStore, date: datetime.date, options: Options) -> Session:
    pieces = store.pieces(date)
    first = pieces[0]
    day = store.join(date)
    try:
        session = make_session(
            date,
            day.rows["time"],
            day.rows["price"],
            volumes=day.rows["volume"],
            contracts=day.rows["contract"],
            hidden=day.rows["hidden"],
            hours=options.hours_as_given if options.hours else _widest_hours(pieces),
            tick_size=options.tick_size,
            resolution=options.resolution,
            seed=options.seed,
            off_tick=options.off_tick,
            coarsen=options.coarsen or 1,
            closes=early_closes(first.vendor, date, day.contracts, first.clock_shift),
            quotes=first.has_quotes,
            dropped=day.dropped,
            synthetic=any(is_stand_in(piece.file) for piece in pieces),
        )
    except TooFewMovements as error:
        raise TooFewMovements(f"{error} ({_describe_times(day.rows['time'])})") from None
    except ValueError as error:
        raise ValueError(f"{first.file}, {error}") from None

    # The rows gave their contracts as positions, so the session has a position for a name.
    contract = day.contracts[int(session.contract)]
    exchange = first.vendor.name if first.vendor.is_exchange else ""
    return replace(session, contract=contract, exchange=exchange)


def _has_only_other_products(pieces: list[Piece]) -> bool:
    """Whether a day's files hold products, but not the vendor's default one."""
    return all(piece.product_count > 0 and not piece.default_product for piece in pieces)


def _widest_hours(pieces: list[Piece]) -> tuple[str, str]:
    """Hours that cover those of all of a day's files, as text."""
    opening = min(piece.hours.opening for piece in pieces)
    closing = max(piece.hours.closing for piece in pieces)
    if closing > DAY_SECONDS:
        closing -= DAY_SECONDS
    return clock_text(opening), clock_text(closing)


def _describe_files(pieces: list[Piece]) -> str:
    files = {piece.file for piece in pieces}
    if len(files) == 1:
        return pieces[0].file
    return f"The set of {len(files)} files"


def _describe_times(seconds: Array) -> str:
    if not len(seconds):
        return "none of its rows is a trade"
    first = datetime.timedelta(seconds=int(seconds.min()))
    last = datetime.timedelta(seconds=int(seconds.max()))
    return f"its {len(seconds):,} rows run from {first} to {last}"


def _report_skipped_days(reasons: list[str], session_count: int) -> None:
    if session_count == 0:
        examples = "; ".join(reasons[:3]) or "no file was given"
        raise ValueError(f"No day makes a session: {examples}. Check the files, and hours=.")
    if reasons:
        warn(
            f"{len(reasons)} of {len(reasons) + session_count} days are left out: "
            f"{'; '.join(reasons)}. Check hours=, which is on the file's own clock."
        )


def _report_product(pieces: list[Piece], default_product: str, sessions: list[Session]) -> None:
    """Say which product was used, if the user left a choice of several."""
    product_count = max(piece.product_count for piece in pieces)
    if product_count <= 1:
        return
    if default_product:
        used = [default_product]
    else:
        used = sorted({session.contract for session in sessions})
    example = used[0].partition(" ")[0]  # A contract's name starts with its product.
    warn(
        f"There are {product_count:,} products, of which {', '.join(used[:5])} was used. "
        f"To choose, pass where={{'product': {example!r}}}."
    )
