"""The numbers that Omi, Hirata and Aihara (2017) report for 122 days of Nikkei 225 mini trades.

They are the paper's, for showing beside ours. Nothing is computed from them.
"""

import datetime

import pandas as pd


def _table(name: str, rows: dict[str, list[float]] | dict[int, list[float]]) -> pd.DataFrame:
    """A table with these rows, and a column for each number of exponentials M."""
    index = pd.Index(list(rows), name=name)
    columns = pd.Index([1, 2, 3, 4], name="M")
    return pd.DataFrame(list(rows.values()), index=index, columns=columns)


SCORES = _table(  # Table I
    "model",
    {
        "CONST": [-110.8, -28.3, -17.9, -18.3],
        "PL 2h": [-77.2, -18.5, -13.7, -14.6],
        "PL 30min": [-47.4, -7.7, -7.8, -9.5],
        "BCB": [-19.7, 0.0, -0.3, -1.9],
    },
)
BRANCHING_RATIOS = _table(  # Table II
    "model",
    {
        "CONST": [0.57, 0.74, 0.81, 0.83],
        "PL 2h": [0.43, 0.59, 0.66, 0.68],
        "PL 30min": [0.32, 0.45, 0.47, 0.49],
        "BCB": [0.25, 0.41, 0.47, 0.49],
    },
)
SCORES_BY_K = _table(  # Table III
    "k",
    {
        50: [-19.7, 0.0, -0.3, -1.9],
        75: [-26.4, -2.6, -2.1, -3.2],
        100: [-31.7, -5.1, -4.2, -5.6],
        150: [-38.7, -7.9, -6.3, -7.3],
        200: [-43.9, -10.2, -7.9, -9.0],
    },
)
# From the captions of Figures 5 and 6. The lead is BCB's score minus that of PL 30min, at M = 2.
FOUR_DAYS = pd.DataFrame(
    {
        "BCB's lead": [0.0, 299.5, 342.2, 77.1],
        "PL 30min ratio": [0.49, 0.87, 0.89, 0.84],
        "BCB ratio": [0.46, 0.48, 0.54, 0.47],
    },
    index=[
        datetime.date(2016, 2, 1),
        datetime.date(2016, 4, 28),
        datetime.date(2016, 1, 29),
        datetime.date(2016, 6, 24),
    ],
)


def beside(ours: pd.DataFrame, theirs: pd.DataFrame, source: str) -> pd.DataFrame:
    """Our table and the paper's, side by side, each under its own heading.

    Parameters
    ----------
    ours, theirs : pandas.DataFrame
        The two tables.
    source : str
        What our data is, for the heading.

    Returns
    -------
    pandas.DataFrame
    """
    tables = {f"ours: {source}": ours, "the paper's: Nikkei 225 mini": theirs}
    return pd.concat(tables, axis=1)
