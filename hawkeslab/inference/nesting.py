"""Is one model a special case of another? A likelihood ratio test needs such a pair."""

from dataclasses import is_dataclass

import numpy as np

from . import tuning
from .choices import Choices
from .estimate import Estimate


def check_nested(null: Estimate, fit: Estimate) -> None:
    """Refuse two fits unless the second model has all that the first has, and something more."""
    lacking = _what_is_lacking(null, fit)
    added = _what_is_lacking(fit, null)
    if lacking and added:
        raise ValueError(
            f"null_fit is not a special case of fit, which lacks its {lacking[0]}. Fit both with "
            "the same arguments, apart from the one that you want to test. To compare models that "
            "are not nested, use their .score."
        )
    if lacking:
        raise ValueError(
            f"The fits are in the wrong order: null_fit is the richer model in its {lacking[0]}. "
            "Give the simpler fit first."
        )
    if not added:
        raise ValueError(
            "null_fit and fit are the same model, so there is nothing to test. Give a simpler "
            "model first, such as one with M=0 or with hl.Constant()."
        )


def _what_is_lacking(small: Estimate, large: Estimate) -> list[str]:
    """The parts of the model `small` that the model `large` does not contain."""
    a = Choices.of(small)
    b = Choices.of(large)
    is_contained = {
        "background": _background_is_within(small, large),
        "number of components M": _most_components(small) <= _most_components(large),
        "kernel": a.M == 0 or _kernel_is_within(a, b),
        "marks": a.M == 0 or a.marks <= b.marks,
        "cycle": set(a.cycle) <= set(b.cycle),
        "covariates": _covariate_names(a) <= _covariate_names(b),
    }
    return [part for part, contained in is_contained.items() if not contained]


def _background_is_within(small: Estimate, large: Estimate) -> bool:
    a = small.objective.background
    b = large.objective.background
    if not a.can_change:
        return True
    if a.is_rigid and b.is_rigid:
        slack = 1e-9 * small.events.duration
        distances = np.abs(_knots(small)[:, None] - _knots(large))
        return bool(b.can_change and distances.min(axis=1).max() <= slack)
    return _options_are_within(small.objective.model, large.objective.model)


def _knots(fit: Estimate) -> np.ndarray:
    """The knots of a linear background on the events' own clock, which no factor has changed."""
    plain = fit.objective.replace(cycles=(), effects=None)
    x = plain.background.guess(share=1, V=tuning.HINT_V)
    edges, _ = plain.curve(plain.evaluate(x, None, tuning.QUICKLY)).plain().ceilings()
    return edges


def _options_are_within(small: object, large: object) -> bool:
    """Are these of one class, where `large` fixes no option that `small` sets otherwise?"""
    if type(small) is not type(large) or not is_dataclass(large):
        return small is large
    return all(value in (None, getattr(small, name)) for name, value in vars(large).items())


def _most_components(fit: Estimate) -> int:
    M = Choices.of(fit).M
    if M is None:
        return tuning.DEFAULT_M
    if M == "auto":
        return min(tuning.MOST_AUTO_M, fit.objective.kernel.most)
    return M


def _kernel_is_within(a: Choices, b: Choices) -> bool:
    if a.kernel or b.kernel:
        return _options_are_within(a.kernel, b.kernel)
    if b.beta:
        return a.beta is not None and set(a.beta) <= set(b.beta)
    return _longest_time_scale(a) <= _longest_time_scale(b)


def _longest_time_scale(choices: Choices) -> float:
    if choices.beta:
        return 1 / min(choices.beta)
    return choices.max_timescale or np.inf


def _covariate_names(choices: Choices) -> set[str]:
    return set(choices.covariates.names) if choices.covariates else set()
