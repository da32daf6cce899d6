"""The whole of Omi, Hirata and Aihara (2017) in plain NumPy and SciPy, written to be read.

The rest of the package computes the same things in O(n), and is tested against this file. Here
matrices are dense and nothing is checked, so keep to a few thousand events.

Throughout, `times` is a sorted array of n event times in the window [0, T], and `alpha` and `beta`
have an entry for each exponential of the kernel. Equation numbers are the paper's.

Examples
--------
>>> times = thinning(lambda t: 0.5, 0.5, [0.5], [4.0], 500, np.random.default_rng(1))
>>> found = fit(times, 500)
>>> bool(abs(found.alpha.sum() - 0.5) < 0.1)
True
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import interpolate, optimize, stats

Array = NDArray[Any]
W = 1e4  # how firmly the prior ties the average of log μ to log μ_c


def excitation(times: Array, alpha: Any, beta: Any, t: Any) -> Array:
    """What past events add to the conditional intensity: Eq. 1, with the kernel of Eq. 2.

        λ(t) = μ(t) + Σ_{t_i < t} g(t − t_i),    g(s) = Σ_j α_j β_j exp(−β_j s)

    Parameters
    ----------
    times, alpha, beta, t : array
        The events, the kernel, and the moments at which to evaluate it.

    Returns
    -------
    ndarray
        λ − μ at each of `t`, by a sum over all pairs.
    """
    age = np.subtract.outer(t, times)
    age = np.where(age > 0, age, np.inf)  # only the past counts
    terms = [a * b * np.exp(-b * age).sum(axis=1) for a, b in zip(alpha, beta, strict=True)]
    return np.asarray(sum(terms))


def excitation_at_events(times: Array, alpha: Any, beta: Any) -> Array:
    """The same at the events, in O(n): between two events, the whole past fades by one factor.

    Parameters
    ----------
    times, alpha, beta : array
        The events, and the kernel of Eq. 2.

    Returns
    -------
    ndarray
        K_i = λ(t_i) − μ(t_i), for i = 1..n.
    """
    K = np.zeros(len(times))
    for a, b in zip(alpha, beta, strict=True):
        past = 0.0  # Σ exp(−β age), over the events before this one
        for i, fading in enumerate(np.exp(-b * np.diff(times)), start=1):
            past = (past + 1) * fading
            K[i] += a * b * past
    return K


def triggered(times: Array, alpha: Any, beta: Any, t: Any) -> Array:
    """The integral of the excitation from 0 to t, which Eq. 3 needs.

    Parameters
    ----------
    times, alpha, beta, t
        As for `excitation`.

    Returns
    -------
    ndarray
        Σ_{t_i < t} Σ_j α_j (1 − exp(−β_j (t − t_i))) for each of `t`.
    """
    age = np.maximum(np.subtract.outer(t, times), 0)
    terms = [a * (1 - np.exp(-b * age)).sum(axis=1) for a, b in zip(alpha, beta, strict=True)]
    return np.asarray(sum(terms))


def thinning(
    mu: Callable[[float], Any], mu_max: float, alpha: Any, beta: Any, T: float, rng: Any
) -> Array:
    """Simulate Eq. 1 by Ogata's thinning: propose events too fast, and keep the right share.

    Parameters
    ----------
    mu : callable
        The background rate, as a function of time.
    mu_max : float
        A rate that `mu` never exceeds.
    alpha, beta : array
        The kernel.
    T : float
        The end of the window.
    rng : numpy.random.Generator
        The source of randomness.

    Returns
    -------
    ndarray
        The event times.
    """
    alpha, beta = np.asarray(alpha), np.asarray(beta)
    times: list[float] = []
    t, K = 0.0, np.zeros(len(alpha))  # K: the excitation from each exponential, now
    while True:
        bound = mu_max + K.sum()  # K only falls until the next event
        wait = rng.exponential(1 / bound)
        t, K = t + wait, K * np.exp(-beta * wait)
        if t > T:
            return np.array(times)
        if rng.uniform(0, bound) < mu(t) + K.sum():
            times.append(t)
            K = K + alpha * beta


def log_likelihood(times: Array, T: float, mu: ArrayLike, alpha: Any, beta: Any) -> float:
    """Eq. 3: log L = Σ log λ(t_i) − ∫ λ, for a background that is constant between events (Eq. C1).

    Parameters
    ----------
    times : array
        The events.
    T : float
        The end of the window.
    mu : float or array of n + 1
        The background rate. `mu[i]` holds from event i to the next, and `mu[0]` until the first.
    alpha, beta : array
        The kernel.

    Returns
    -------
    float
    """
    gaps = np.diff(times, prepend=0, append=T)
    mu = np.broadcast_to(mu, gaps.shape)
    intensity = mu[1:] + excitation_at_events(times, alpha, beta)
    return float(np.log(intensity).sum() - mu @ gaps - triggered(times, alpha, beta, [T])[0])


def basis(n: int, m: int, derivative: int = 0) -> Array:
    """Cubic B-splines (Appendix A) in natural time, where event i sits at i (Appendix B).

    Eq. 4 is then log μ = F a, for m weights a.

    Parameters
    ----------
    n, m : int
        The numbers of events and of splines.
    derivative : int
        1 gives the splines' slopes.

    Returns
    -------
    ndarray of shape (n + 1, m)
        F: a row for each of the natural times 0..n.
    """
    knots = (np.arange(m + 4) - 3) * (n + 1) / (m - 3)
    return np.asarray(interpolate.BSpline(knots, np.eye(m), 3)(np.arange(n + 1), nu=derivative))


def _spline_count(n: int) -> int:
    return max(3 + int(n / 50 + 0.5), 4)


def prior_precision(n: int, m: int, V: float) -> Array:
    """Eq. C2: V penalises the slope of log μ at each event, and W its average's distance from μ_c.

    Parameters
    ----------
    n, m : int
        The numbers of events and of splines.
    V : float
        The smoothness.

    Returns
    -------
    ndarray of shape (m, m)
        P. The prior of the weights is Gaussian, with mean log μ_c and covariance P⁻¹.
    """
    D = basis(n, m, derivative=1)[1:]
    return np.asarray(V * D.T @ D + W / m**2)


def posterior_mode(F: Array, P: Array, gaps: Array, K: Array, mu_c: float) -> tuple[Array, Array]:
    """The weights that maximise the posterior of Eq. C3, by Newton's method.

    Parameters
    ----------
    F, P : ndarray
        From `basis` and `prior_precision`.
    gaps : array of n + 1
        The times from 0 to the first event, between the events, and from the last to T.
    K : array of n
        From `excitation_at_events`.
    mu_c : float
        The prior's typical background rate.

    Returns
    -------
    a : ndarray
        The mode.
    H : ndarray
        Minus the Hessian of the log posterior there.
    """
    a = np.full(len(P), np.log(mu_c))
    for _ in range(200):
        mu = np.exp(F @ a)
        p = np.append(0, mu[1:] / (mu[1:] + K))  # the chance that each event is background
        gradient = F.T @ (p - mu * gaps) - P @ (a - np.log(mu_c))
        H = P + F.T * (mu * gaps - p * (1 - p)) @ F
        # Far from the mode H may not be positive definite. Without −p(1 − p) it always is.
        safe = H if np.linalg.eigvalsh(H)[0] > 0 else P + F.T * (mu * gaps) @ F
        step = np.linalg.solve(safe, gradient)
        if np.abs(step).max() < 1e-10:
            break
        a = a + step / max(1, np.abs(step).max())  # μ is an exponential of a, so a must not leap
    return a, H


def log_evidence(
    times: Array, T: float, alpha: Any, beta: Any, V: float, mu_c: float, m: int | None = None
) -> float:
    """Eq. C4, the likelihood averaged over the prior, by Laplace's approximation (Eq. C5).

        log evidence = log L(a) − ½ dᵀ P d + ½ log det P − ½ log det H,    d = a − log μ_c

    Parameters
    ----------
    times, T, alpha, beta
        As for `log_likelihood`.
    V, mu_c : float
        The prior's smoothness, and its typical background rate.
    m : int, optional
        The number of splines. By default the paper's: one for every 50 events, and three more.

    Returns
    -------
    float
    """
    n, m = len(times), m or _spline_count(len(times))
    F, P, gaps = basis(n, m), prior_precision(n, m, V), np.diff(times, prepend=0, append=T)
    a, H = posterior_mode(F, P, gaps, excitation_at_events(times, alpha, beta), mu_c)
    d = a - np.log(mu_c)
    occam = (np.linalg.slogdet(P)[1] - np.linalg.slogdet(H)[1]) / 2
    return float(log_likelihood(times, T, np.exp(F @ a), alpha, beta) - d @ P @ d / 2 + occam)


class Estimate(NamedTuple):
    """What `fit` returns. `mu` is the background on each of the n + 1 gaps."""

    alpha: Array
    beta: Array
    V: float
    mu_c: float
    mu: Array
    log_evidence: float


def fit(times: Array, T: float, M: int = 1) -> Estimate:
    """Choose α, β, V and μ_c to maximise the evidence (Appendix C), from one starting point.

    Real data has several local optima, which is why `hawkeslab.fit` tries many starts.

    Parameters
    ----------
    times, T
        As for `log_likelihood`.
    M : int
        The number of exponentials.

    Returns
    -------
    Estimate
    """

    def unpack(x: Array) -> tuple[Array, Array, float, float]:
        values = np.exp(x)  # searching over logs keeps them all positive
        return values[:M], values[M:-2], values[-2], values[-1]

    def loss(x: Array) -> float:
        return -log_evidence(times, T, *unpack(x))

    n, m, rate = len(times), _spline_count(len(times)), len(times) / T
    start = np.log([*np.full(M, 0.4 / M), *(10 * rate / 10 ** np.arange(M)), 300, 0.6 * rate])
    bounds = [(x - 8, x + 8) for x in start]
    best = optimize.minimize(loss, start, bounds=bounds)
    alpha, beta, V, mu_c = unpack(best.x)
    F, gaps = basis(n, m), np.diff(times, prepend=0, append=T)
    K = excitation_at_events(times, alpha, beta)
    a, _ = posterior_mode(F, prior_precision(n, m, V), gaps, K, mu_c)
    return Estimate(alpha, beta, V, mu_c, np.exp(F @ a), -float(best.fun))


def market_movements(prices: Any, tick: float) -> Array:
    """The trade filter (Section II), which removes the bounce between the bid and the ask.

    Parameters
    ----------
    prices : array
        The price of each trade, in order.
    tick : float
        The smallest step of the price.

    Returns
    -------
    ndarray of bool
        True where the price moves the same way as its last change, or by more than one tick.
    """
    kept, last = np.zeros(len(prices), bool), 0
    for i in range(1, len(prices)):
        if change := round((prices[i] - prices[i - 1]) / tick):
            kept[i] = change * last > 0 or abs(change) > 1
            last = change
    return kept


def ks_test(times: Array, mu: ArrayLike, alpha: Any, beta: Any) -> tuple[float, float]:
    """The test behind Figure 4. Under a true model, the compensator ∫ λ has exponential gaps.

    Parameters
    ----------
    times, mu, alpha, beta
        As for `log_likelihood`.

    Returns
    -------
    statistic, pvalue : float
        Of the Kolmogorov-Smirnov test that 1 − exp(−gap) is uniform.
    """
    from_background = np.broadcast_to(mu, len(times) + 1)[1:-1] * np.diff(times)
    gaps = from_background + np.diff(triggered(times, alpha, beta, times))
    test = stats.kstest(1 - np.exp(-gaps), "uniform")
    return float(test.statistic), float(test.pvalue)
