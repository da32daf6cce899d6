"""What a study found, in a few sentences of plain text."""

from collections import Counter

import pandas as pd

from ..data.stand_in import ALPHA
from ..events.wording import counted
from .margins import margin, mean_text
from .tables import Study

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
