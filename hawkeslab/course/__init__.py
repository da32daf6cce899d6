"""The data sets and the saved studies that come with the course."""

import zipfile
from pathlib import Path

import numpy as np

from ..data.readers import read_events
from ..events import Events
from ..studies.saved import load_study
from ..studies.tables import Study

THIN_CONTRACTS = ("PSF", "GCF", "NYF", "QXF")


def source_folder() -> Path:
    """Where notebooks/ and data/ are: inside an installed wheel, or beside a checkout's package.

    Returns
    -------
    Path
    """
    package = Path(__file__).parents[1]
    in_a_wheel = package / "_course"
    if in_a_wheel.is_dir():
        return in_a_wheel
    return package.parent


def ridgecrest(*, marks: bool = False) -> Events:
    """The 2019 Ridgecrest earthquake and a week of its aftershocks, in days. See data/README.md.

    Parameters
    ----------
    marks : bool, optional
        Give each shock its magnitude.

    Returns
    -------
    Events
    """
    path = source_folder() / "data" / "ridgecrest_2019.csv"
    shocks = read_events(path, unit="days", marks="magnitude" if marks else None)
    assert isinstance(shocks, Events)  # The file holds one record.
    label = "Ridgecrest 2019 (USGS)"
    return Events(shocks.times, (0, 7), unit="days", label=label, marks=shocks.marks)


def coal_disasters() -> Events:
    """191 British coal-mine explosions from 1851 to 1962, in years.

    Two explosions share a date, and are moved apart within that day.

    Returns
    -------
    Events
    """
    path = source_folder() / "data" / "coal_disasters.csv"
    years = np.loadtxt(path, skiprows=1, encoding="utf-8")
    label = "Coal-mine disasters (Jarrett 1979)"
    return Events(years, ties="jitter", resolution=1 / 365.25, unit="years", label=label)


def saved_study(market: str = "taifex", *, coarsen: int = 7, trim: int = 1) -> Study:
    """A study that comes with the course, so that a lesson need not wait for it.

    Parameters
    ----------
    market : {"taifex", "PSF", "GCF", "NYF", "QXF", "stand-in"}
        "taifex" gives our results for 58 days of the Taiwan Futures Exchange's mini index future,
        which hold no prices. The four codes are thinly traded contracts on the same days, with no
        grid and no trim. "stand-in" is the synthetic market. See data/README.md.
    coarsen : {1, 3, 5, 7, 10}
        For "taifex", the grid of prices, in ticks.
    trim : {0, 1, 2, 15}
        For "taifex", the minutes left out at the open. As many are left out at the close, except
        that 2 gives 08:47 to 13:44. With coarsen=1, only trim=1 is stored.

    Returns
    -------
    Study
        Only those with the default `coarsen` and `trim` have Table III and Figures 5 to 7.
    """
    if market == "taifex":
        name = f"taifex_{coarsen}_{trim}"
    elif market in THIN_CONTRACTS:
        name = f"taifex_{market}"
    else:
        name = market

    with zipfile.ZipFile(source_folder() / "data" / "studies.zip") as archive:
        if f"{name}.json" not in archive.namelist():
            raise ValueError(f"There is no saved study {name!r}. See help(saved_study).")
        return Study(load_study(zipfile.Path(archive, f"{name}.json")))
