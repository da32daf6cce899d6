"""The keys to the lesson "The evidence"."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

import hawkeslab as hl

from .. import textbook
from ..numerics import Array
from ..widgets import Key


class _Mode(NamedTuple):
    a: Array
    mu: Array
    P: Array
    H: Array


def _mode(
    times: Array, T: float, alpha: float, beta: float, V: float, mu_c: float, m: int
) -> _Mode:
    n = len(times)
    F = textbook.basis(n, m)
    P = textbook.prior_precision(n, m, V)
    gaps = np.diff(times, prepend=0, append=T)
    K = textbook.excitation_at_events(times, [alpha], [beta])
    a, H = textbook.posterior_mode(F, P, gaps, K, mu_c)
    return _Mode(a, np.exp(F @ a), P, H)


# Exercise 1.

wider_priors = Key(
    -3 * np.log(10),
    within=0.1,
    hint="Only the ratio of the widths changes. Find the change for one weight, then for three.",
    mistakes={
        "You gave the change for one weight. There are three.": -np.log(10),
        "You used the precision without its square root. The width grew 10 times.": -6 * np.log(10),
        "The sign is wrong. A wider prior has less density near the mode.": 3 * np.log(10),
        "Use the natural logarithm, and not the logarithm to base 10.": -3,
    },
)

# Exercise 2. The spline has 6 hyperparameters, and the other model has 3 parameters.

lead = Key(
    (-500 - 6) - (-510 - 3),
    hint="Count the fitted parameters of each model. Each exponential has two.",
    mistakes={
        "You subtracted nothing. The score subtracts 1 for each fitted parameter.": 10,
        "Do not subtract the 40 weights. The Occam factor already allows for them.": 7 - 40,
        "The sign is wrong. Subtract the other model's score from the spline's.": -7,
        "You missed two of the spline's hyperparameters. It has V, μ_c, two α and two β.": 9,
    },
)

# Exercise 3.

WEIGHTS = 40


@cache
def _mode_of_the_lesson() -> _Mode:
    events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)
    return _mode(events.times, 22200, alpha=0.5, beta=1, V=1000, mu_c=0.065, m=WEIGHTS)


def _share_of_the_prior() -> float:
    mode = _mode_of_the_lesson()
    return float(np.trace(np.linalg.solve(mode.H, mode.P)))


def _entry_by_entry() -> float:
    mode = _mode_of_the_lesson()
    return WEIGHTS - float(np.trace(mode.P / mode.H))


effective_parameters = Key(
    lambda: WEIGHTS - _share_of_the_prior(),
    hint="`mode(P)` returns a and H. The matrix H⁻¹P is `np.linalg.solve(H, P)`.",
    mistakes={
        "You gave the trace, which is the prior's share. Subtract it from m.": _share_of_the_prior,
        "`P / H` divides entry by entry. Use `np.linalg.solve(H, P)`.": _entry_by_entry,
    },
)

# Build 7: the evidence.

Setting = tuple[Array, float, float, float, float, float, int]


def _settings(rng: np.random.Generator) -> list[Setting]:
    """Short records. In the last one, the determinants are too large for `np.linalg.det`."""
    settings: list[Setting] = []
    for T, typical_V, m in [(1500, 30, 5), (4000, 200, 9), (4000, 1e5, 120)]:
        alpha = rng.uniform(0.3, 0.6)
        beta = rng.uniform(0.2, 0.8)
        V = typical_V * rng.uniform(1, 2)
        background = hl.UShape(window=(0, T))
        events = hl.simulate(background, alpha, beta, (0, T), seed=int(rng.integers(2**31)))
        settings.append((events.times, T, alpha, beta, V, 0.05, m))
    return settings


def _laplace(
    prior: float = -0.5, log_det_P: float = 0.5, log_det_H: float = -0.5, is_centred: bool = True
) -> Callable[..., float]:
    """Laplace's approximation with these factors on its terms. The defaults are the right ones."""

    def value(
        times: Array, T: float, alpha: float, beta: float, V: float, mu_c: float, m: int
    ) -> float:
        mode = _mode(times, T, alpha, beta, V, mu_c, m)
        d = mode.a
        if is_centred:
            d = mode.a - np.log(mu_c)
        total = textbook.log_likelihood(times, T, mode.mu, [alpha], [beta])
        total += prior * float(d @ mode.P @ d)
        total += log_det_P * np.linalg.slogdet(mode.P).logabsdet
        total += log_det_H * np.linalg.slogdet(mode.H).logabsdet
        return float(total)

    return value


log_evidence = Key(
    _laplace(),
    cases=_settings,
    relative=1e-6,
    names=["the log evidence"],
    hint=(
        "Compare each of the four terms with the formula. "
        "If your result is nan or inf, a determinant was too large: use `np.linalg.slogdet`."
    ),
    mistakes={
        "The prior's term, −½ dᵀPd, is missing.": _laplace(prior=0),
        "The prior's term has the wrong sign. Subtract ½ dᵀPd.": _laplace(prior=0.5),
        "The prior's term needs a factor of ½.": _laplace(prior=-1),
        "The prior's term uses d = a − log μ_c, and not a.": _laplace(is_centred=False),
        "The term ½ log det P is missing. It gives the prior an area of 1.": _laplace(log_det_P=0),
        "The term −½ log det H is missing. It measures the posterior's width.": (
            _laplace(log_det_H=0)
        ),
        "Both determinants are missing. `slogdet` gives a sign first, and then the logarithm.": (
            _laplace(log_det_P=0, log_det_H=0)
        ),
        "Each log determinant needs a factor of ½.": _laplace(log_det_P=1, log_det_H=-1),
        "The determinants are swapped. Add the term with P, and subtract the term with H.": (
            _laplace(log_det_P=-0.5, log_det_H=0.5)
        ),
        "The term with H has the wrong sign. Subtract ½ log det H.": _laplace(log_det_H=0.5),
    },
)
