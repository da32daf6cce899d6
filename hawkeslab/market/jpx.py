"""Write the stand-in's trades in the layout of the Japan Exchange Group (JPX)."""

from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from ..data.jitter import root_seed
from ..numerics import Seed
from .days import SimulatedDay, simulate_days

NIKKEI_MINI = 19  # JPX's index_type for the paper's product


def write_jpx(
    folder: str | Path,
    dates: Iterable[Any] | None = None,
    *,
    layout: Literal["old", "new"] = "new",
    seed: Seed = 0,
) -> list[Path]:
    """Write the stand-in's trades as monthly files in JPX's layout, before or since July 2022.

    Parameters
    ----------
    folder : str or Path
        Where to write.
    dates : date or list of dates, optional
        Which days. By default, all 122.
    layout : {"new", "old"}, optional
        Since July 2022, or before.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.

    Returns
    -------
    list of Path
        The files written.
    """
    if layout not in ("old", "new"):
        raise ValueError(f'layout is {layout!r}. Choose "old" or "new".')
    folder = Path(folder).expanduser()
    folder.mkdir(parents=True, exist_ok=True)
    days = simulate_days(dates, root_seed(seed))
    paths = []
    for month, days_of_month in groupby(days, key=lambda day: day.date.month):
        path = folder / f"stand-in_future_tick_{NIKKEI_MINI}_2016{month:02}.csv"
        _write_month(path, days_of_month, layout)
        paths.append(path)
    return paths


def _write_month(path: Path, days: Iterable[SimulatedDay], layout: str) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        for number, day in enumerate(days):
            rows = _new_layout(day)
            if layout == "old":
                rows = _to_old_layout(rows)
            rows.to_csv(file, header=number == 0, index=False, lineterminator="\n")


def _new_layout(day: SimulatedDay) -> pd.DataFrame:
    trades = day.trades
    date = int(f"{day.date:%Y%m%d}")
    hour = trades["second"] // 3600
    minute = trades["second"] // 60 % 60
    second = trades["second"] % 60
    hhmmss = hour * 10_000 + minute * 100 + second
    year_and_month = trades["contract"] % 1000  # 201603 becomes 603.
    return pd.DataFrame(
        {
            "trade_date": date,
            "execution_date": date,
            "index_type": NIKKEI_MINI,
            "security_code": 160_000_000 + year_and_month * 1000 + NIKKEI_MINI,
            "time": hhmmss * 1000,  # The last three digits are milliseconds.
            "trade_price": trades["price"],
            "price_type": "N",
            "trade_volume": trades["volume"],
            "no": trades.groupby("contract").cumcount() + 1,
            "contract_month": trades["contract"],
            "sco_category": 0,
        }
    )


def _to_old_layout(rows: pd.DataFrame) -> pd.DataFrame:
    """The old layout has capitals in its header, no milliseconds, and no date of execution."""
    rows = rows.assign(time=rows["time"] // 1000)
    return rows.drop(columns="execution_date").rename(columns=str.title)
