"""Averages over days, as text, each with a 95% margin that comes from how the days differ."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

NO_BREAK_SPACE = "\xa0"


def margin(daily: ArrayLike) -> float:
    """Half of Student's 95% interval for the mean of independent days. NaN for one day."""
    values = np.asarray(daily, dtype=float)
    if len(values) < 2:
        return np.nan
    quantile = stats.t.ppf(0.975, df=len(values) - 1)
    return float(quantile * stats.sem(values))


def mean_text(daily: ArrayLike, digits: int) -> str:
    """The mean and its margin, such as "0.44 ± 0.02". One day gives the mean alone."""
    mean = np.asarray(daily, dtype=float).mean()
    error = margin(daily)
    text = f"{mean:z.{digits}f}"  # the z turns -0.0 into 0.0
    if not np.isnan(error):
        text += f" ± {error:.{digits}f}"
    return _on_one_line(text)


def share_text(count: int, days: int) -> str:
    """A share of the days, with its exact 95% interval."""
    low, high = stats.binomtest(count, days).proportion_ci()
    return _on_one_line(f"{count / days:.0%} ({low:.0%} to {high:.0%})")


def ratio_cells(fits: pd.DataFrame) -> pd.DataFrame:
    """The mean branching ratios as text, with a row for each model and a column for each M."""
    ratios = _by_day(fits, "branching_ratio")
    return ratios.apply(mean_text, digits=2).unstack()


def score_cells(fits: pd.DataFrame) -> pd.DataFrame:
    """The mean scores relative to the best, with a row for each model and a column for each M.

    Scores differ by thousands from day to day, but by about the same amount for every model. So
    the best model's score on each day is subtracted first, and the margin is for the differences.
    """
    scores = _by_day(fits, "score")
    best = scores.mean().idxmax()
    differences = scores.sub(scores[best], axis=0)
    cells = differences.apply(mean_text, digits=1)
    is_best = cells.index.isin([best])
    return cells.mask(is_best, _on_one_line("0 (best)")).unstack()


def _by_day(fits: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each day, and a column for each model and M."""
    return fits.pivot(index="date", columns=["model", "M"], values=column)


def _on_one_line(text: str) -> str:
    return text.replace(" ", NO_BREAK_SPACE)
