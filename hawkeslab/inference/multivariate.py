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
from .estimate import Estimate, covariance
from .fitting import coarse_search, polished
from .local import EXACTLY, LocalOptimum, Start
from .selection import penalised
from .tracking import same_unit

TRIED = 4  # of the new components that promise most, at each step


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
            raise ValueError(
                f"{one!r} is in {a.unit} and {other!r} in {b.unit}. Give all the same unit."
            )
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

    found = [*search.untriggered(), *next(search.nested_fits(1))]
    best = None
    while True:
        leader = max(
            (end for end in found if objective.all_active(end.point.x)), key=penalised_objective
        )
        if leader is best:
            break
        best = leader
        theta, own = objective.split(best.point.x)
        starts: list[Start] = [(np.append(less, own), None) for less in kernel.reductions(theta)]
        if len(kernel.sources(theta)) < kernel.most:
            starts += islice(search.promising(best.point, search.plan.least), TRIED)
        for start in starts:
            end = search.maximise(start, search.plan.roughly)
            if not objective.all_active(end.point.x):
                end = search.maximise(
                    (_without_inactive(objective, end), None), search.plan.roughly
                )
            if not search.among([known.point for known in found], end.point):
                found.append(end)
    others = [end for end in found if end is not leader and end.converged]
    return Estimate.of(objective, [polished(search, leader), *others], "auto")


def _without_inactive(objective: Objective, end: LocalOptimum) -> Array:
    theta, own = objective.split(end.point.x)
    return np.append(theta.reshape(3, -1)[:, objective.components(end.point.x).ratios > 0], own)


def row_of(fit: Estimate) -> tuple[Array, Array]:
    """What each event of the stream itself and of each other triggers in it, with standard errors.

    A link that was left out has the error of an inactive exponential on the scale of one mean gap.
    """
    objective, parts = fit.objective, [fit.triggering, *fit.triggering.others.values()]
    theta, own = objective.split(fit.point.x)
    errors = fit.errors()["row"]
    for source in (k for k, part in enumerate(parts) if not len(part.alpha)):
        x = np.append(cast(DrivenTerm, objective.kernel).grown(theta, 0.0, 0.0, source), own)
        point = objective.evaluate(x, fit.point, EXACTLY)
        # The slope at an inactive component must not narrow its error, as one at a bound does.
        flat = point._replace(gradient=0 * point.gradient)
        spread = covariance(objective, flat, point.hessian)[: len(theta) + 3, : len(theta) + 3]
        errors[source] = objective.kernel.errors(objective.split(x)[0], spread)["row"][source]
    return np.array([part.alpha.sum() for part in parts]), errors
