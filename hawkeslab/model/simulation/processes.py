"""Draw a Hawkes process in two steps: the immigrants, and then all their descendants.

The immigrants are the events that the background causes. They are drawn by thinning. So are their
descendants, if the kernel is a plain sum of exponentials. With marks, a power law or several
streams, the descendants are drawn one generation at a time.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from ...events import MAX_EVENTS, Events, checked_window, kernel_parameters
from ...events.checks import check_stream_count, checked_marks
from ...events.times import are_datetimes
from ...numerics import Array, Seed
from ..kernels.given import given_triggering
from ..kernels.power_law import PowerLaw
from ..kernels.triggering import Triggering
from .branching import Link, draw_generations
from .rates import Rate
from .thinning import add_offspring, draw_immigrants


def simulate(
    mu: Rate,
    alpha: ArrayLike | None = None,
    beta: ArrayLike | None = None,
    window: tuple[float, float] | None = None,
    *,
    seed: Seed = None,
    bound: float | None = None,
    unit: str = "",
    kernel: PowerLaw | None = None,
    marks: ArrayLike | None = None,
    gamma: float | None = None,
) -> Events:
    """Draw a Hawkes process that starts with no history.

    Parameters
    ----------
    mu : float or callable
        The background rate: a number, or a function of time.
    alpha : float or array of M, optional
        Each exponential's area: the mean number of events that one event triggers through it.
    beta : float or array of M, optional
        Each exponential's decay rate.
    window : (float, float), optional
        The start and the end.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    bound : float, optional
        A number that `mu` never exceeds. By default it is read from 10,001 even samples, so give it
        if `mu` has narrower spikes. A bound found to be too low is an error.
    unit : str, optional
        The name of the time unit, for axes and summaries.
    kernel : PowerLaw, optional
        A `PowerLaw` with its values, in place of alpha and beta.
    marks, gamma : array, float, optional
        Each event draws one of these marks, and its kernel is multiplied by exp(gamma (its mark −
        the smallest)).

    Returns
    -------
    Events
        Possibly none.

    Examples
    --------
    >>> events = hl.simulate(mu=1, alpha=0.5, beta=2, window=(0, 5000), seed=1)
    >>> round(len(events) / 5000)  # μ / (1 − α)
    2
    """
    start, end = _numeric_window(window)
    # A kernel belongs to some events. These stand-ins carry only the window, unit and marks.
    if marks is None:
        template = Events.unchecked(np.zeros(0), (start, end), unit)
    else:
        pool = checked_marks(marks)
        template = Events.unchecked(np.zeros(len(pool)), (start, end), unit, pool)
    triggering = given_triggering(template, alpha, beta, kernel, gamma)

    rng = np.random.default_rng(seed)
    immigrants = draw_immigrants(mu, start, end, bound, rng)
    return with_descendants(immigrants, triggering, rng)


def simulate_streams(
    mu: Mapping[str, Rate],
    alpha: ArrayLike,
    beta: ArrayLike,
    window: tuple[float, float],
    *,
    seed: Seed = None,
    unit: str = "",
) -> dict[str, Events]:
    """Draw streams that excite each other.

    Parameters
    ----------
    mu : dict
        Each stream's name, and its background rate.
    alpha : array of shape (streams, streams)
        A matrix. Row i, column j is how many events in stream i each one in stream j triggers.
    beta : float or array like alpha
        The decay rate of every link, or a matrix of them.
    window : (float, float)
        The start and the end.
    seed : int or numpy.random.Generator, optional
        The source of randomness. The same seed gives the same result.
    unit : str, optional
        The name of the time unit, for axes and summaries.

    Returns
    -------
    dict of Events
        By the names in `mu`.
    """
    check_stream_count(mu, "mu", example='{"buys": 0.1, "sells": 0.1}')
    links = _links(alpha, beta, list(mu))
    start, end = _numeric_window(window)

    rng = np.random.default_rng(seed)
    immigrants = [draw_immigrants(rate, start, end, None, rng) for rate in mu.values()]
    streams = draw_generations(immigrants, links, end - start, rng)
    return {
        name: Events.unchecked(stream.times, (start, end), unit)
        for name, stream in zip(mu, streams, strict=True)
    }


def _links(alpha: ArrayLike, beta: ArrayLike, names: list[str]) -> list[Link]:
    """A link from each stream to each stream, from the user's matrices."""
    size = len(names)
    alphas = _matrix("alpha", alpha, names)
    betas = _matrix("beta", beta, names)
    if alphas.shape != (size, size) or betas.shape not in ((), (size, size)):
        raise ValueError(
            f"alpha has shape {alphas.shape} and beta {betas.shape}. For {size} streams, give "
            f"alpha as a {size} by {size} matrix. Give beta as such a matrix or as one number."
        )
    betas = np.broadcast_to(betas, alphas.shape)
    links = []
    for target, source in np.ndindex(size, size):
        kernel = kernel_parameters(alphas[target, source], betas[target, source])
        links.append(Link(source, target, *kernel))
    return links


def _matrix(name: str, value: Any, streams: list[str]) -> Array:
    """`value` as an array. A DataFrame that names the streams is put in their order."""
    is_frame = hasattr(value, "columns")
    if is_frame and set(value.columns) == set(value.index) == set(streams):
        value = value.loc[streams, streams]
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {value!r:.80}. Give numbers, in rows of one length.") from None


def _numeric_window(window: Any) -> tuple[float, float]:
    if window is not None:
        start, end = checked_window(window)
        if not are_datetimes(start):
            return float(start), float(end)
    raise ValueError("The window of a simulation must be two numbers, such as (0, 22200).")


def with_descendants(
    immigrants: Array, triggering: Triggering, rng: Generator, *, keep_first_mark: bool = False
) -> Events:
    """The immigrants (sorted times since the window's start) and all their descendants.

    The window, the unit and the marks to draw from are those of `triggering.events`. The events of
    other streams are taken as given. With `keep_first_mark`, the first immigrant gets the first of
    the marks, and draws none.
    """
    has_marks = triggering.events.marks is not None
    if triggering.law or triggering.others or has_marks:
        return _by_generations(immigrants, triggering, rng, keep_first_mark)
    return _by_thinning(immigrants, triggering, rng)


def _by_thinning(immigrants: Array, triggering: Triggering, rng: Generator) -> Events:
    template = triggering.events
    times = add_offspring(
        immigrants, triggering.alpha, triggering.beta, template.duration, MAX_EVENTS, rng
    )
    if len(times) > MAX_EVENTS:
        ratio = triggering.alpha.sum()
        cause = "is explosive" if ratio >= 1 else "is too long"
        raise ValueError(
            f"The simulation {cause}: it passed the limit of {MAX_EVENTS:,} events at time "
            f"{template.window[0] + times[-1]:.6g}, with a branching ratio of {ratio:.3g}. Lower "
            "alpha (its sum should be under 1) or mu, or shorten the window."
        )
    return Events.unchecked(times, template.window, template.unit)


def _by_generations(
    immigrants: Array, triggering: Triggering, rng: Generator, keep_first_mark: bool
) -> Events:
    template = triggering.events
    # Stream 0 is the one that we draw. The other streams only trigger events in it.
    given = [immigrants]
    links = [Link(0, 0, triggering.alpha, triggering.beta)]
    for source, other in enumerate(triggering.others.values(), start=1):
        given.append(other.events.elapsed)
        links.append(Link(source, 0, other.alpha, other.beta))

    if template.marks is None:
        drawn = draw_generations(given, links, template.duration, rng)[0]
        return Events.unchecked(drawn.times, template.window, template.unit)
    weights = triggering.weights()
    drawn = draw_generations(given, links, template.duration, rng, weights, keep_first_mark)[0]
    marks = template.marks[drawn.mark_indices]
    return Events.unchecked(drawn.times, template.window, template.unit, marks)
