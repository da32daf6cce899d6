"""One stream's row of the branching matrix: how strongly each stream excites it."""

from typing import NamedTuple, cast

import numpy as np

from ..model.kernels.multivariate import MultivariateTerm
from ..numerics import Array
from .estimate import Estimate, covariance, z_score
from .tuning import EXACTLY

# The time scales, in mean gaps, at which we look for a link that was left out. A slower link cannot
# be told from the background.
LINK_SCALES = (0.01, 0.1, 0.3, 1.0, 3.0, 10.0)


class Row(NamedTuple):
    """An entry for the stream itself, and then one for each other stream."""

    ratios: Array  # The events in this stream that one event of the source triggers.
    errors: Array  # Their standard errors.


def row_of(fit: Estimate) -> Row:
    """The row of the stream that this fit describes."""
    kernels = [fit.triggering, *fit.triggering.others.values()]
    ratios = np.array([kernel.alpha.sum() for kernel in kernels])
    errors = fit.errors()["row"]
    for source, kernel in enumerate(kernels):
        was_left_out = len(kernel.alpha) == 0
        if was_left_out:
            errors[source] = _error_of_absent_link(fit, source)
    return Row(ratios, errors)


def errors_of_components(fit: Estimate, source: int) -> dict[str, Array]:
    """The standard errors of each "alpha" and "beta" in the link from one source."""
    kernel = cast(MultivariateTerm, fit.objective.kernel)
    theta = fit.objective.theta(fit.point.x)
    sources = kernel.sources(theta)
    of_ratios = np.flatnonzero(sources == source)
    indices = np.append(of_ratios, of_ratios + len(sources))  # The log β follow all the ratios.
    block = fit.full_covariance[np.ix_(indices, indices)]
    errors = kernel.terms[source].errors(theta[indices], block)
    return {"alpha": errors["alpha"] * kernel.source_weight(source), "beta": errors["beta"]}


def _error_of_absent_link(fit: Estimate, source: int) -> float:
    """The error with which the 95% interval reaches as far as the profile likelihood allows.

    A link that the selection left out is not disproved, so its error must not be 0.
    """
    estimates, errors = np.transpose([_if_added(fit, source, scale) for scale in LINK_SCALES])
    z = z_score(0.95)

    # At each time scale, the objective is about a parabola in the link's ratio. Its peak is at the
    # estimate, and lies (estimate/error)²/2 above the fit. The highest peak is at best_z²/2.
    best_z = np.max(np.maximum(estimates, 0) / errors)
    # A ratio is allowed where any parabola is within z²/2 of that highest peak.
    squared_half_widths = estimates**2 + (z**2 - best_z**2) * errors**2
    is_high_enough = squared_half_widths > 0
    upper_ends = estimates[is_high_enough] + np.sqrt(squared_half_widths[is_high_enough])
    return float(upper_ends.max() / z)


def _if_added(fit: Estimate, source: int, time_scale: float) -> tuple[float, float]:
    """One Newton step's estimate of a link with this time scale, and its standard error."""
    objective = fit.objective
    kernel = cast(MultivariateTerm, objective.kernel)
    theta, own = objective.split(fit.point.x)
    new = len(kernel.sources(theta))  # The index of the new ratio in x.
    with_link = kernel.grown(theta, ratio=0.0, log_rate=-np.log(time_scale), source=source)
    point = objective.evaluate(np.append(with_link, own), fit.point, EXACTLY)

    # `covariance` narrows the error of a parameter that a slope holds at its bound. We hide the
    # slope from it, because here we want the width of the whole parabola.
    without_slope = point._replace(gradient=np.zeros(len(point.x)))
    variance = covariance(objective, without_slope, point.hessian)[new, new]
    weight = kernel.source_weight(source)
    return weight * variance * point.gradient[new], weight * np.sqrt(variance)
