"""What a study found: averages with 95% margins from how the days differ, and a few sentences."""

from collections import Counter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from ..events.wording import counted
from ..market import ALPHA
from .tables import Study


def margin(daily: ArrayLike) -> float:
    """Half of Student's 95% interval for the mean of independent days. NaN for one day."""
    values = np.asarray(daily, dtype=float)
    if len(values) < 2:
        return np.nan
    return float(stats.t.ppf(0.975, len(values) - 1) * stats.sem(values))


def mean_text(daily: ArrayLike, digits: int) -> str:
    """Such as "0.44 ± 0.02", in spaces that keep it on one line."""
    mean, error = np.asarray(daily, dtype=float).mean(), margin(daily)
    return f"{mean:z.{digits}f}" + ("" if np.isnan(error) else f"\xa0±\xa0{error:.{digits}f}")


def by_day(fits: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each day, and a column for each model and M."""
    return fits.pivot(index="date", columns=["model", "M"], values=column)


def ratio_cells(fits: pd.DataFrame) -> pd.DataFrame:
    """The mean branching ratios as text. Models by M."""
    return by_day(fits, "branching_ratio").apply(mean_text, digits=2).unstack()


def score_cells(fits: pd.DataFrame) -> pd.DataFrame:
    """The mean scores, relative to the best, as text. Models by M.

    Days differ by thousands of points, but alike for all models. So each day's score is first
    paired with the best model's on that day, and the margin is that of the differences.
    """
    scores = by_day(fits, "score")
    best = scores.mean().idxmax()
    cells = scores.sub(scores[best], axis=0).apply(mean_text, digits=1)
    return cells.mask(cells.index.isin([best]), "0\xa0(best)").unstack()


def share_text(count: int, days: int) -> str:
    """A share of the days, with its exact 95% interval."""
    low, high = stats.binomtest(count, days).proportion_ci()
    return f"{count / days:.0%} ({low:.0%} to {high:.0%})".replace(" ", "\xa0")


FEW_DAYS = 20  # with fewer, the second-level KS test rejects only gross faults


def findings(study: Study) -> dict[str, str]:
    """A paragraph for each topic. Each background is taken at its best M."""
    fits = study.best_fits()
    scores, ratios, M, warnings = (
        fits.pivot(index="date", columns="model", values=column)
        for column in ("score", "branching_ratio", "M", "warnings")
    )
    best, second = scores.mean().nlargest(2).index
    names = {model: f"{model} (M = {M[model].iloc[0]})" for model in (best, second)}
    return {
        "Best model": _lead(names[best], names[second], scores[best] - scores[second]),
        "Branching ratio": _ratio(ratios, best) + _truth(study, ratios[best]),
        "Fit": _fit(study.ks_tests(), len(study.days)) + _other_tests(study.diagnostics(), best),
        "Doubts": _doubts(names[best], warnings[best], len(study.failures)),
    }


def true_ratio(study: Study) -> float | None:
    """The mean of the days' true branching ratios, if every day has one."""
    truths = study.days["true_ratio"]
    return float(truths.mean()) if truths.notna().all() else None


def _lead(best: str, second: str, lead: "pd.Series[float]") -> str:
    said = f"{best} scores best. It leads the next background, {second}, by {mean_text(lead, 1)}"
    if len(lead) == 1:
        return f"{said}. One day gives no error bar, and another day may rank them otherwise."
    said += f" a day, and is ahead on {(lead > 0).sum()} of {len(lead)} days."
    return f"{said} That lead is within its error bar." if lead.mean() <= margin(lead) else said


def _ratio(ratios: pd.DataFrame, best: str) -> str:
    others = ratios.drop(columns=best).mean()
    return (
        f"That model gives {mean_text(ratios[best], 2)}. The other backgrounds give from "
        f"{others.min():.2f} ({others.idxmin()}) to {others.max():.2f} ({others.idxmax()})."
    )


def _truth(study: Study, ratios: "pd.Series[float]") -> str:
    if (truth := true_ratio(study)) is None:  # trades read back from a file have lost theirs
        return f" The stand-in is made with a ratio of {sum(ALPHA):.2f}." if study.synthetic else ""
    error = ratios - study.days["true_ratio"]
    if abs(error.mean()) <= margin(error):
        return f" The truth is {truth:.2f}, which is within the best model's error bar."
    side = "high" if error.mean() > 0 else "low"
    size = mean_text(error if side == "high" else -error, 3)
    return f" The truth is {truth:.2f}, so the best model is too {side} by {size}."


def _fit(tests: pd.DataFrame, days: int) -> str:
    failed, low = tests["second-level p"] <= 0.05, tests["median p"] < 0.5
    outcomes = {
        "is passed by {}": ~failed,
        "rejects {} for small p-values, which mean misfit": failed & low,
        "rejects {} for large p-values, which fitting alone can cause": failed & ~low,
    }
    said = [words.format(", ".join(tests.index[ok])) for words, ok in outcomes.items() if ok.any()]
    weak = days < FEW_DAYS and not failed.all()
    caution = f" With only {counted(days, 'day')}, a pass says little." if weak else ""
    return f"The two-level KS test {'. It '.join(said)}.{caution}"


def _other_tests(shares: pd.DataFrame, best: str) -> str:
    if shares.isna().any(axis=None):
        return ""
    times = shares["times"]
    worst = str(times.drop(best).idxmax())
    return (
        f" The test of rescaled times rejects {best} on {times[best]:.0%} of days, and {worst} on "
        f"{times[worst]:.0%}. The test of independence rejects {best} on "
        f"{shares['independence'][best]:.0%}."
    )


def _doubts(best: str, warnings: "pd.Series[str]", failures: int) -> str:
    said = f"{best} gave no warning."
    if counts := Counter(" ".join(warnings).split()):
        days = f"{(warnings != '').sum()} of {counted(len(warnings), 'day')}"
        usual = counts.most_common(1)[0][0].removesuffix("Warning")
        said = f"{best} gave a warning on {days}, most often {usual} (see the end)."
    # The table of warnings is folded away, so those that undermine the ratio are named here.
    for kinds, meaning in {
        "SlowKernel|RivalOptimum": "its ratio is not identified",
        "Explosive": "its ratio is 1 or more",
        "Convergence": "it did not converge",
        "Window": "the hours are wider than the trading, which inflates the ratio",
    }.items():
        if count := int(warnings.str.contains(kinds).sum()):
            said += f" On {counted(count, 'day')} {meaning}."
    if failures:
        said += f" No average includes the {counted(failures, 'day')} that failed."
    return said
