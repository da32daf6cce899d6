"""Fit every model to one day. The result is a record of plain lists and numbers, ready for JSON."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from ..events import Events
from ..inference.diagnostics import diagnostics
from ..inference.fitting import nested_fits, objective_of
from ..model.backgrounds import Background
from ..model.backgrounds.linear import Constant, PiecewiseLinear
from ..model.backgrounds.spline import BayesianSpline
from ..results.fit_result import Fit

Record: TypeAlias = dict[str, Any]

# The paper's four backgrounds, under the paper's names. BCB is the Bayesian cubic B-spline.
MODELS: dict[str, Background] = {
    "CONST": Constant(),
    "PL 2h": PiecewiseLinear(spacing=7200),
    "PL 30min": PiecewiseLinear(spacing=1800),
    "BCB": BayesianSpline(),
}
DEFAULT_K = 50  # the number of events between the knots of BCB
LARGEST_M = 4
EXAMPLE_M = {"PL 2h": 3, "PL 30min": 2, "BCB": 2}  # the M at which the paper draws each model
CURVE_POINTS = 1111  # the number of points on each curve of an example day


def fit_day(events: Events, other_k: Sequence[int], max_timescale: float | None) -> Record:
    """Fit every model with every M.

    The record holds a row for each fit ("fits"), the spline's background by minute ("background"),
    and the curves for Figures 5 and 6 ("drawn"). If a fit fails, it holds only an "error".
    """
    models = MODELS | {spline_name(k): BayesianSpline(k=k) for k in other_k}
    record: Record = {"fits": [], "background": [], "drawn": {}}
    try:
        for name, model in models.items():
            objective = objective_of(events, model, max_timescale)
            for estimate in nested_fits(objective, LARGEST_M):
                _add_fit(record, name, Fit(estimate))
    except (ValueError, ArithmeticError) as error:
        return {"error": str(error)}
    return record


def spline_name(k: int) -> str:
    """What a study calls the spline with k events between its knots."""
    return "BCB" if k == DEFAULT_K else f"BCB k={k}"


def _add_fit(record: Record, name: str, fit: Fit) -> None:
    record["fits"].append(_row(name, fit))
    if EXAMPLE_M.get(name) == fit.M:
        record["drawn"][name] = row_with_curve(name, fit)
    if name == "BCB" and fit.M == 2:
        record["background"] = _rounded(_background_by_minute(fit))


def _row(name: str, fit: Fit) -> Record:
    """One row of `Study.fits`."""
    tests = diagnostics(fit.estimate)
    kinds_of_warning = {type(warning).__name__ for warning in fit.warnings}
    return {
        "model": name,
        "M": fit.M,
        "m": fit.m,
        "score": _rounded(fit.score, digits=11),
        "branching_ratio": _rounded(fit.branching_ratio),
        "log_likelihood": _rounded(fit.log_likelihood, digits=9),
        "V": _rounded(fit.V),
        "mu_c": _rounded(fit.mu_c),
        "converged": fit.converged,
        "ks_pvalue": _rounded(tests["gaps"].pvalue),
        "alpha": _rounded(fit.alpha.tolist()),
        "beta": _rounded(fit.beta.tolist()),
        "warnings": " ".join(sorted(kinds_of_warning)),
        "times_pvalue": _rounded(tests["times"].pvalue),
        "independence_pvalue": _rounded(tests["independence"].pvalue),
    }


def row_with_curve(name: str, fit: Fit) -> Record:
    """The row of a fit, together with its background rate across the day."""
    t = np.linspace(*fit.events.window, CURVE_POINTS)
    return _row(name, fit) | {"background": fit.background(t).tolist()}


def _background_by_minute(fit: Fit) -> list[float]:
    """The mean background rate in each whole minute, from a sample every five seconds."""
    minutes = int(fit.events.duration // 60)
    opening = fit.events.window[0]
    rates = fit.background(opening + np.arange(2.5, 60 * minutes, 5))
    means = rates.reshape(minutes, 12).mean(axis=1)
    return list(means.tolist())


def _rounded(value: Any, digits: int = 6) -> Any:
    """Round a float, or a list of them, to so many significant digits.

    The last digits of a compiled sum differ between processes. Summing in a fixed order would
    prevent that, but makes the fits over 20% slower.
    """
    if isinstance(value, list):
        return [_rounded(entry, digits) for entry in value]
    if isinstance(value, float):
        return float(f"{value:.{digits}g}")
    return value
