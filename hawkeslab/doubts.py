"""The reasons to doubt a fit. Each warning gives its cause and a next step."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from . import alerts

if TYPE_CHECKING:
    from .results import Fit

CLOSE = 5.0  # a rival within this much score is not ruled out
DIFFERENT = 0.15  # branching ratios this far apart tell different stories
NEGLIGIBLE = 0.01  # an α below this changes no conclusion


def doubts(fit: Fit) -> Iterator[alerts.HawkesWarning]:
    """Every warning that applies to this fit."""
    events, ratio = fit.events, fit.branching_ratio
    unit = f" {events.unit}".rstrip()
    timescales, matters = 1 / fit.beta, fit.alpha >= NEGLIGIBLE

    if not fit.converged:
        yield alerts.ConvergenceWarning(
            "The search did not converge, so the score may be inflated and the errors wrong. "
            "Try a smaller M, no start=, or a stiffer background (a larger V or k, fewer knots)."
        )

    knot_time = fit._curve.knot_time
    slow = matters & (timescales > knot_time / 3)
    if slow.any():
        yield alerts.SlowKernelWarning(
            f"A kernel component is slow enough (1/beta = {timescales[slow].max():.5g}{unit}) to "
            f"be confounded with the background, so the branching ratio of {ratio:.2f} is not "
            f"identified. Without the slow part it is {fit.alpha[~slow].sum():.2f}. Refit with "
            f"max_timescale={knot_time / 10:.3g} and report both."
        )

    for rival in fit.rivals:
        if rival.score > fit.score - CLOSE and abs(rival.branching_ratio - ratio) > DIFFERENT:
            yield alerts.RivalOptimumWarning(
                f"A rival optimum, only {fit.score - rival.score:.1f} lower in score, has a "
                f"branching ratio of {rival.branching_ratio:.2f} against this fit's {ratio:.2f}. "
                "The data cannot choose: see fit.rivals, and report both or set max_timescale."
            )
            break

    for other in fit._unsettled:
        yield alerts.RivalOptimumWarning(
            f"Near a branching ratio of {other.branching_ratio:.2f} (this fit has {ratio:.2f}) the "
            f"score is about {other.score - fit.score:.0f} higher, but the search found no optimum "
            "there, as happens when the posterior has several modes. Treat the ratio as uncertain "
            "over that range, and try max_timescale or a larger k."
        )

    if ratio >= 1:
        yield alerts.ExplosiveWarning(
            f"The branching ratio is {ratio:.2f}. At 1 or more the process explodes; more often, "
            "a rising background has been taken for triggering. Try a more flexible background, "
            "or set max_timescale."
        )

    fast = matters & (timescales < events.resolution)
    if fast.any():
        yield alerts.ResolutionWarning(
            f"The time scale 1/beta = {timescales[fast].min():.3g}{unit} is under the clock's "
            f"resolution of {events.resolution:.3g}{unit}, so it is not measured. Rely on its "
            "alpha but not its beta, or get finer time stamps."
        )

    # Empty ends in which 30 events were due are no mere lull.
    covered = (events.elapsed[-1] - events.elapsed[0]) / events.duration
    if covered < 0.5 or (covered < 0.85 and (1 - covered) * len(events) > 30):
        yield alerts.WindowWarning(
            f"The events span only {covered:.0%} of the window, from {events.times[0]:.10g} to "
            f"{events.times[-1]:.10g}. Empty time counts as evidence of a low background and "
            "inflates the branching ratio. Set the window to the time that was really observed."
        )
