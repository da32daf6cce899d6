"""What a study found, in a few sentences. The report opens with them."""

from typing import TypeAlias

import pandas as pd

from ..events.wording import counted
from ..market import ALPHA
from .days import BURST_RATE
from .doubts import about_common_kinds, common_kinds, kinds_of
from .margins import margin, mean_text
from .tables import LEVEL, Study, without_best_day

Daily: TypeAlias = "pd.Series[float]"  # one value for each day, indexed by date

FEW_DAYS = 20  # with fewer days, the second-level KS test rejects only gross faults
SMALLEST_BURST = 10  # a burst of fewer events is ordinary clustering
ONE_DAY_SHARE = 1 / 3  # a lead rests on one day if it loses this share without that day
# The table of warnings is folded away, so the findings name the kinds that undermine the ratio.
SERIOUS_WARNINGS = {
    ("SlowKernel", "RivalOptimum"): "its ratio is not identified",
    ("Explosive",): "its ratio is 1 or more",
    ("Convergence",): "it did not converge",
    ("Window",): "the hours are wider than the trading, which inflates the ratio",
}


def findings(study: Study) -> dict[str, str]:
    """A paragraph for each topic. Each background is taken at its best M."""
    fits = study.best_fits()
    scores = fits.pivot(index="date", columns="model", values="score")
    ratios = fits.pivot(index="date", columns="model", values="branching_ratio")
    best, second = scores.mean().nlargest(2).index
    lead = scores[best] - scores[second]
    best_name = _name_with_M(fits, best)
    return {
        "Best model": _about_lead(best_name, _name_with_M(fits, second), lead),
        "What the lead rests on": _about_fragility(lead, study.days),
        "Branching ratio": _joined(_about_ratios(ratios, best), _about_truth(study, ratios[best])),
        "Fit": _joined(_about_ks_test(study), _about_other_tests(study, best)),
        "Doubts": _about_doubts(study, best_name, fits[fits["model"] == best]),
    }


def true_ratio(study: Study) -> float | None:
    """The mean of the days' true branching ratios, if every day has one."""
    truths = study.days["true_ratio"]
    if truths.isna().any():
        return None
    return float(truths.mean())


def _joined(*sentences: str) -> str:
    """One paragraph from the sentences that are not empty."""
    return " ".join(sentence for sentence in sentences if sentence)


def _name_with_M(best_fits: pd.DataFrame, model: str) -> str:
    rows = best_fits[best_fits["model"] == model]
    return f"{model} (M = {rows['M'].iloc[0]})"


def _is_within_error(daily: Daily) -> bool:
    return bool(abs(daily.mean()) <= margin(daily))


def _about_lead(best: str, second: str, lead: Daily) -> str:
    size = mean_text(lead, digits=1)
    text = f"{best} scores best. It leads the next background, {second}, by {size}"
    if len(lead) == 1:
        return f"{text}. One day gives no error bar, and another day may rank them otherwise."
    days_won = (lead > 0).sum()
    text += f" a day, and is ahead on {days_won} of {len(lead)} days."
    if _is_within_error(lead):
        text += " That lead is within its error bar."
    return text


def _about_fragility(lead: Daily, days: pd.DataFrame) -> str:
    """Say whether the best model's daily lead is fragile, and why."""
    if len(lead) == 1:
        return "It rests on one day, since the study has no other."

    bursts = days[["opening_burst", "closing_burst"]].astype(float)
    reasons = _reasons_for_doubt(lead, has_burst=bursts >= SMALLEST_BURST)
    if reasons:
        return _joined("The lead is fragile.", *reasons)

    text = "The lead is larger than its error bar, and no single day decides it."
    bursts_are_known = bursts.notna().all(axis=None)  # an older saved study does not count them
    if bursts_are_known:
        text += " Nor do bursts at the edges of the window."
    return text


def _reasons_for_doubt(lead: Daily, has_burst: pd.DataFrame) -> list[str]:
    reasons = []
    if _is_within_error(lead):
        reasons.append("It is within its error bar, so other days could reverse it.")
    if lead.median() < 0:
        reasons.append(f"The model loses on most days: its median lead is {lead.median():.1f}.")
    remaining_lead = without_best_day(lead)
    if remaining_lead < (1 - ONE_DAY_SHARE) * lead.mean():
        reasons.append(
            f"It rests on one day: without {lead.idxmax()}, the mean lead falls from "
            f"{lead.mean():.1f} to {remaining_lead:z.1f}."
        )
    if _rests_on_bursts(lead, has_burst):
        reasons.append(_about_bursts(lead, has_burst))
    return reasons


def _rests_on_bursts(lead: Daily, has_burst: pd.DataFrame) -> bool:
    """Whether the lead is at least halved without the days that have a burst at an edge."""
    is_burst_day = has_burst.any(axis=1)
    if not is_burst_day.any():
        return False
    if is_burst_day.all():
        return True
    return bool(lead[~is_burst_day].mean() <= lead.mean() / 2)


def _about_bursts(lead: Daily, has_burst: pd.DataFrame) -> str:
    edges = []
    if has_burst["opening_burst"].any():
        edges.append("start")
    if has_burst["closing_burst"].any():
        edges.append("end")
    edge = " or the ".join(edges)

    is_burst_day = has_burst.any(axis=1)
    if is_burst_day.all():
        comparison = "Every day has one, so no day shows the lead without it."
    else:
        comparison = (
            f"The mean lead is {lead[is_burst_day].mean():z.1f} on those days, and "
            f"{mean_text(lead[~is_burst_day], digits=1)} on the others."
        )
    return (
        f"It rests on bursts at the edge of the window. On {is_burst_day.sum()} of {len(lead)} "
        f"days, {SMALLEST_BURST} or more events come at the very {edge} of the chosen hours, at "
        f"over {BURST_RATE} times the day's mean rate. {comparison} The hours are the analyst's "
        "choice: move them by a minute, and run the study again."
    )


def _about_ratios(ratios: pd.DataFrame, best: str) -> str:
    others = ratios.drop(columns=best).mean()
    return (
        f"That model gives {mean_text(ratios[best], digits=2)}. The other backgrounds give from "
        f"{others.min():.2f} ({others.idxmin()}) to {others.max():.2f} ({others.idxmax()})."
    )


def _about_truth(study: Study, ratios: Daily) -> str:
    """Compare the best model's ratios with the true ones, if those are known."""
    truth = true_ratio(study)
    if truth is None:
        if study.synthetic:  # stand-in trades that were read from a file have no truth attached
            return f"The stand-in is made with a ratio of {sum(ALPHA):.2f}."
        return ""

    error = ratios - study.days["true_ratio"]
    if _is_within_error(error):
        return f"The truth is {truth:.2f}, which is within the best model's error bar."
    if error.mean() > 0:
        bias = f"too high by {mean_text(error, digits=3)}"
    else:
        bias = f"too low by {mean_text(-error, digits=3)}"
    return f"The truth is {truth:.2f}, so the best model is {bias}."


def _about_ks_test(study: Study) -> str:
    tests = study.ks_tests()
    failed = tests["second-level p"] <= LEVEL
    has_small_p = tests["median p"] < 0.5
    passed = ", ".join(tests.index[~failed])
    too_small = ", ".join(tests.index[failed & has_small_p])
    too_large = ", ".join(tests.index[failed & ~has_small_p])

    outcomes = []
    if passed:
        outcomes.append(f"is passed by {passed}")
    if too_small:
        outcomes.append(f"rejects {too_small} for small p-values, which mean misfit")
    if too_large:
        outcomes.append(f"rejects {too_large} for large p-values, which fitting alone can cause")
    text = f"The two-level KS test {'. It '.join(outcomes)}."

    if passed and len(study.days) < FEW_DAYS:
        text += f" With only {counted(len(study.days), 'day')}, a pass says little."
    return text


def _about_other_tests(study: Study, best: str) -> str:
    shares = study.diagnostics()
    if shares.isna().any(axis=None):  # a study saved by version 0.1 does not have these tests
        return ""
    times = shares["times"]
    worst = str(times.drop(best).idxmax())
    return (
        f"The test of rescaled times rejects {best} on {times[best]:.0%} of days, and {worst} on "
        f"{times[worst]:.0%}. The test of independence rejects {best} on "
        f"{shares['independence'][best]:.0%}."
    )


def _about_doubts(study: Study, best_name: str, best_fits: pd.DataFrame) -> str:
    """Describe the warnings of the best model, and the days that failed."""
    common = common_kinds(study.fits)
    rarer = kinds_of(best_fits).drop(columns=common, errors="ignore")
    sentences = [
        about_common_kinds(study.fits),
        _about_days_with_warnings(best_name, rarer, follows_common_kinds=bool(common)),
    ]
    for kinds, meaning in SERIOUS_WARNINGS.items():
        days = int(rarer.filter(items=kinds).any(axis=1).sum())
        if days:
            sentences.append(f"On {counted(days, 'day')} {meaning}.")
    if study.failures:
        failed_days = counted(len(study.failures), "day")
        sentences.append(f"No average includes the {failed_days} that failed.")
    return _joined(*sentences)


def _about_days_with_warnings(name: str, kinds: pd.DataFrame, *, follows_common_kinds: bool) -> str:
    if kinds.empty:
        no_warning = "no other warning" if follows_common_kinds else "no warning"
        return f"{name} gave {no_warning}."
    a_warning = "another warning" if follows_common_kinds else "a warning"
    days = f"{kinds.any(axis=1).sum()} of {counted(len(kinds), 'day')}"
    return f"{name} gave {a_warning} on {days}. The table at the end counts them by kind."
