"""What a study found: averages with 95% margins from how the days differ, and a few sentences."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from ..events.wording import counted
from ..market import ALPHA
from .days import BURST_RATE
from .doubts import about_common_kinds, common_kinds, kinds_of
from .tables import Study, without_best_day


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
BURST = 10  # events. A burst with fewer is ordinary clustering
ONE_DAY = 1 / 3  # a lead rests on one day if it loses this share without it


def findings(study: Study) -> dict[str, str]:
    """A paragraph for each topic. Each background is taken at its best M."""
    fits = study.best_fits()
    scores, ratios, M = (
        fits.pivot(index="date", columns="model", values=column)
        for column in ("score", "branching_ratio", "M")
    )
    best, second = scores.mean().nlargest(2).index
    names = {model: f"{model} (M = {M[model].iloc[0]})" for model in (best, second)}
    lead = scores[best] - scores[second]
    return {
        "Best model": _lead(names[best], names[second], lead),
        "What the lead rests on": _support(lead, study.days),
        "Branching ratio": _ratio(ratios, best) + _truth(study, ratios[best]),
        "Fit": _fit(study.ks_tests(), len(study.days)) + _other_tests(study.diagnostics(), best),
        "Doubts": _doubts(study, names[best], fits[fits["model"] == best]),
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


def _support(lead: "pd.Series[float]", days: pd.DataFrame) -> str:
    """Whether the best model's daily lead is fragile, and why."""
    if len(lead) == 1:
        return "It rests on one day, since the study has no other."
    reasons = []
    if lead.mean() <= margin(lead):
        reasons.append("It is within its error bar, so other days could reverse it.")
    if lead.median() < 0:
        reasons.append(f"The model loses on most days: its median lead is {lead.median():.1f}.")
    if (rest := without_best_day(lead)) < (1 - ONE_DAY) * lead.mean():
        reasons.append(
            f"It rests on one day: without {lead.idxmax()}, the mean lead falls from "
            f"{lead.mean():.1f} to {rest:z.1f}."
        )
    bursts = days[["opening_burst", "closing_burst"]].astype(float)
    if edge := _about_edges(lead, bursts >= BURST):
        reasons.append(edge)
    if reasons:
        return " ".join(["The lead is fragile.", *reasons])
    said = "The lead is larger than its error bar, and no single day decides it."
    is_known = bursts.notna().all(axis=None)  # an older saved study does not say
    return f"{said} Nor do bursts at the edges of the window." if is_known else said


def _about_edges(lead: "pd.Series[float]", has_burst: pd.DataFrame) -> str:
    """Say so if most of the lead comes from days with a burst at an edge of the window."""
    at_edge = has_burst.any(axis=1)
    others = lead[~at_edge]
    if not at_edge.any() or (len(others) and others.mean() > lead.mean() / 2):
        return ""
    opens, closes = has_burst.any()
    edge = "start or the end" if opens and closes else "start" if opens else "end"
    comparison = "Every day has one, so no day shows the lead without it."
    if len(others):
        comparison = (
            f"The mean lead is {lead[at_edge].mean():z.1f} on those days, and "
            f"{mean_text(others, 1)} on the others."
        )
    return (
        f"It rests on bursts at the edge of the window. On {at_edge.sum()} of {len(lead)} days, "
        f"{BURST} or more events come at the very {edge} of the chosen hours, at over {BURST_RATE} "
        f"times the day's mean rate. {comparison} The hours are the analyst's choice: move them by "
        "a minute, and run the study again."
    )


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


def _doubts(study: Study, name: str, fits: pd.DataFrame) -> str:
    """The warnings of the best model, whose fits these are."""
    common = common_kinds(study.fits)
    kinds = kinds_of(fits)
    others = kinds.drop(columns=common, errors="ignore")
    said = f"{name} gave no {'other ' if common else ''}warning."
    if others.size:
        days = f"{others.any(axis=1).sum()} of {counted(len(fits), 'day')}"
        a_warning = "another warning" if common else "a warning"
        said = f"{name} gave {a_warning} on {days}. The table at the end counts them by kind."
    # That table is folded away, so the kinds that undermine the ratio are named here.
    for pattern, meaning in {
        "SlowKernel|RivalOptimum": "its ratio is not identified",
        "Explosive": "its ratio is 1 or more",
        "Convergence": "it did not converge",
        "Window": "the hours are wider than the trading, which inflates the ratio",
    }.items():
        if count := int(others.filter(regex=pattern).any(axis=1).sum()):
            said += f" On {counted(count, 'day')} {meaning}."
    if study.failures:
        said += f" No average includes the {counted(len(study.failures), 'day')} that failed."
    return f"{about_common_kinds(study.fits)} {said}".strip()
