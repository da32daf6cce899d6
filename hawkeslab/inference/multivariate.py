"""Several streams. The likelihood is a product over them, so each is an ordinary fit of its own."""

from collections.abc import Mapping
from itertools import combinations, islice
from typing import cast

import numpy as np

from ..events import Events
from ..events.checks import checked_names
from ..events.wording import moment
from ..model.kernels.multivariate import DrivenTerm
from ..model.objective import Objective
from ..model.timeline import Timeline
from ..numerics import Array
from .estimate import Estimate, covariance, z_score
from .fitting import coarse_search, polished
from .local import EXACTLY, LocalOptimum, Start
from .selection import penalised
from .tracking import same_unit

TRIED = 4  # of the new components that promise most, at each step
LINK_SCALES = 0.01, 0.1, 0.3, 1.0, 3.0, 10.0  # mean gaps. A slower link passes for background


def check_streams(streams: Mapping[str, Events]) -> None:
    """Refuse streams that are too few or many, too short, or not on one clock."""
    checked_names(streams, "streams", '{"buys": buys, "sells": sells}')
    for name, events in streams.items():
        try:
            Timeline(events)
        except ValueError as error:
            raise ValueError(f"Stream {name!r}: {error}") from None
    for (one, a), (other, b) in combinations(streams.items(), 2):
        if not same_unit(a, b):
            raise ValueError(f"{one!r} is in {a.unit}, {other!r} in {b.unit}. Use the same unit.")
        if a.window != b.window or a.epoch != b.epoch:
            spans = [" to ".join(moment(events, t) for t in events.window) for events in (a, b)]
            raise ValueError(
                f"The streams' windows differ: {one!r} runs from {spans[0]}, and {other!r} from "
                f"{spans[1]}. Pass the same window= for each: the time when all were observed."
            )
        if a.unobserved.shape != b.unobserved.shape or not np.allclose(
            a.unobserved, b.unobserved, rtol=0, atol=max(a.resolution, b.resolution)
        ):
            raise ValueError(f"{one!r} and {other!r} have different pauses. Give each the same.")
        if np.array_equal(a.elapsed, b.elapsed):
            raise ValueError(f"{one!r} and {other!r} hold the same times. Leave one of them out.")


def select(objective: Objective) -> Estimate:
    """Add or drop one component at a time, for as long as that gains after penalties.

    An early component may only stand in for a later one from another stream, so all stay on trial.
    """
    search = coarse_search(objective)
    kernel = cast(DrivenTerm, objective.kernel)

    def penalised_objective(end: LocalOptimum) -> tuple[bool, float]:
        return end.converged, penalised(objective, end.point)

    def is_active(end: LocalOptimum) -> bool:
        return objective.all_active(end.point.x)

    found = [*search.untriggered(), *next(search.nested_fits(1))]
    best = None
    while (leader := max(filter(is_active, found), key=penalised_objective)) is not best:
        best = leader
        theta, own = objective.split(best.point.x)
        starts: list[Start] = [(np.append(less, own), None) for less in kernel.reductions(theta)]
        if len(kernel.sources(theta)) < kernel.most:
            starts += islice(search.promising(best.point, search.plan.least), TRIED)
        for start in starts:
            end = search.maximise(start, search.plan.roughly)
            if not is_active(end):
                theta, own = objective.split(end.point.x)
                active = theta.reshape(3, -1)[:, kernel.components(theta).ratios > 0]
                end = search.maximise((np.append(active, own), None), search.plan.roughly)
            if not search.among([known.point for known in found], end.point):
                found.append(end)
    others = [end for end in found if end is not leader and end.converged]
    return Estimate(objective, [polished(search, leader), *others], "auto")


def row_of(fit: Estimate) -> tuple[Array, Array]:
    """What each event of the stream itself and of each other triggers in it, with standard errors.

    A link that was left out is not disproved. Its error is that which makes the 95% interval
    reach as far as the profile likelihood allows.
    """
    parts, errors = [fit.triggering, *fit.triggering.others.values()], fit.errors()["row"]
    for source in (k for k, part in enumerate(parts) if not len(part.alpha)):
        peak, error = np.transpose([_if_added(fit, source, scale) for scale in LINK_SCALES])
        # At each time scale the objective is about a parabola. Go as far down as z²/2 from the top.
        z, top = z_score(0.95), np.max(np.maximum(peak, 0) / error)
        room = peak**2 + (z**2 - top**2) * error**2
        errors[source] = np.max(peak[room > 0] + np.sqrt(room[room > 0])) / z
    return np.array([part.alpha.sum() for part in parts]), errors


def _if_added(fit: Estimate, source: int, scale: float) -> tuple[float, float]:
    """One Newton step's estimate of a link with this time scale, and its standard error."""
    objective, kernel = fit.objective, cast(DrivenTerm, fit.objective.kernel)
    theta, own = objective.split(fit.point.x)
    x = np.append(kernel.grown(theta, 0.0, -np.log(scale), source), own)
    point, new = objective.evaluate(x, fit.point, EXACTLY), len(theta) // 3
    # The slope at an inactive component must not narrow its error, as one at a bound does.
    variance = covariance(objective, point._replace(gradient=0 * x), point.hessian)[new, new]
    weight = kernel.terms[source].drive.usual_weight
    return weight * variance * point.gradient[new], weight * np.sqrt(variance)
