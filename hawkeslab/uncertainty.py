"""The covariance of the estimates, from the curvature of the objective at its optimum."""

import numpy as np

from .arguments import Array
from .optimise import Point
from .search import Search


def covariance(search: Search, point: Point) -> Array:
    """The covariance of x. Entries that were held fixed, or that have no effect, get zero."""
    alpha = search.split(point.x)[0]
    M = len(alpha)
    box = search.box(M)
    free = box.lower < box.upper
    free[: 2 * M] &= np.tile(alpha > 0, 2)
    free[0] |= not alpha.any()  # "no triggering" is an estimate too, and has an error

    # At a bound the objective falls away with a slope g, which allows a move of about 1/g.
    at_bound = (point.x <= box.lower) | (point.x >= box.upper)
    precision = search.objective.hessian(point) + np.diag(at_bound * point.gradient**2)
    scale = np.outer(box.stride, box.stride)
    curvatures, axes = np.linalg.eigh((precision * scale)[np.ix_(free, free)])
    # Along a flat ridge, report an error of ten strides: huge, but finite.
    result = np.zeros_like(precision)
    result[np.ix_(free, free)] = (axes / np.maximum(curvatures, 0.01)) @ axes.T
    return result * scale
