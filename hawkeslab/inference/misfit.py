"""What a rejection by one of the residual tests means, and what the user can do about it.

The tests are named "gaps", "times" and "independence", as in `diagnostics.py`.
"""

import numpy as np

from ..events import Events
from ..events.wording import length
from . import tuning
from .diagnostics import independence, misfit_shape
from .estimate import Estimate


def p_text(pvalue: float) -> str:
    """A p-value for a sentence. The smallest ones underflow to 0."""
    if pvalue == 0:
        return "p < 1e-300"
    return f"p = {pvalue:.2g}"


def misfit_cause(fit: Estimate, test: str) -> str:
    """What a rejection by this test says about the events."""
    if test == "times":
        return "some stretches hold more events than it expects, and others fewer"
    if test == "gaps":
        return f"the events are too {misfit_shape(fit.residuals())} for it"
    if independence(fit.residuals()).statistic > 0:
        return "a short gap tends to follow a short one, more than it expects"
    return "a short gap tends to follow a long one, more than it expects"


def misfit_advice(fit: Estimate, test: str) -> str:
    """What to do about a fit that this test rejects."""
    is_too_regular = test == "gaps" and misfit_shape(fit.residuals()) == "regular"
    if fit.rule == "untriggered" and not is_too_regular:
        return 'M=0 allows no triggering. Try hl.JumpWalk() with M="auto".'
    if test == "times" and fit.objective.background.is_rigid:
        advice = suggest_model(fit, "Try hl.BayesianSpline().")
        return f"The background is too stiff, which inflates the ratio. {advice}"

    about_ties = _advice_on_nudged_ties(fit.events)
    if about_ties:
        return about_ties
    if is_too_regular:
        return (
            "Either the response to an event is delayed, and the ratio is about right; or events "
            "hold others back, and it may be far off. Only if no gap is ever shorter than some "
            "dead time, subtract that from every gap and fit again."
        )
    if fit.triggering.law and not fit.is_penalised:
        return "hl.analyse compares this kernel with others, under backgrounds that can change."

    is_the_richest_model = fit.rule == "auto" and fit.objective.background.can_jump
    if fit.is_from_analysis or is_the_richest_model:
        return "No model here does better, so take the ratio as a description, not a measurement."
    return 'Try hl.JumpWalk() with M="auto".'


def suggest_model(fit: Estimate, advice: str) -> str:
    """Advice to try another model, unless `analyse` has already tried them all."""
    if fit.is_from_analysis:
        return "No other model here does better."
    return advice


def _advice_on_nudged_ties(events: Events) -> str:
    """Advice if many gaps equal the smallest one, and otherwise an empty string."""
    gaps = np.diff(events.elapsed)
    count = np.count_nonzero(gaps < gaps.min() * tuning.SAME_GAP_FACTOR)
    share = count / len(gaps)
    is_suspicious_share = tuning.LEAST_NUDGED_SHARE < share < tuning.MOST_NUDGED_SHARE
    if not (is_suspicious_share and count > tuning.FEWEST_NUDGED_GAPS):
        return ""
    return (
        f"{share:.0%} of the gaps are exactly {length(events, gaps.min())}, so tied stamps seem to "
        "have been dropped, or nudged apart. Use the stamps as they were recorded, with "
        'ties="jitter".'
    )
