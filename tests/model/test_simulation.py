import math

import numpy as np
import pytest
from samples import ALPHA, BETA, day
from scipy import stats

import hawkeslab as hl
from hawkeslab import textbook


@pytest.mark.parametrize(
    ("mu", "alpha", "beta", "expected"),
    [
        (lambda t: 0.01 + t / 10, 0, 1, 501),
        (lambda t: 0.1 if t < 60 else 8.0, 0, 1, 326),  # takes one number at a time
        (lambda t: 2 + math.sin(t), 0, 1, 201 - math.cos(100)),
        (hl.NewsShock(time=50, base=1, height=100, decay=0.5), 0, 1, 150),
        # μT/(1 − α), less what is lost by starting with no history.
        (2, 0.5, 0.1, 400 - 2 * 0.5 * (1 - math.exp(-5)) / (0.1 * 0.25)),
        (2, [0.2, 0.2, 0.1], [0.1, 0.1, 0.1], 400 - 2 * 0.5 * (1 - math.exp(-5)) / (0.1 * 0.25)),
    ],
)
def test_counts_match_the_analytic_mean(mu, alpha, beta, expected):
    counts = [len(hl.simulate(mu, alpha, beta, (0, 100), seed=seed)) for seed in range(500)]
    assert abs(np.mean(counts) - expected) < 3.5 * stats.sem(counts)


def test_true_residuals_are_uniform():
    t = hl.simulate(lambda t: 0.02 + (t - 1000) / 1e5, ALPHA, BETA, (1000, 13000), seed=2).times
    total = 0.02 * t + (t - 1000) ** 2 / 2e5 + textbook.triggered(t, ALPHA, BETA, t)
    assert stats.kstest(np.diff(total), "expon").pvalue > 0.05


def test_seeded():
    assert np.array_equal(day(seed=5).times, day(seed=np.random.default_rng(5)).times)
    assert len(day(seed=5)) != len(day(seed=6))


def test_no_events_is_a_result():
    events = hl.simulate(0, 0.5, 1, (0, 10), seed=0)
    assert len(events) == 0
    with pytest.raises(ValueError, match="Too few events: 0"):
        hl.fit(events)


def test_a_spike_between_the_samples_needs_its_bound():
    def mu(t):
        return np.where((t % 0.01 > 0.004) & (t % 0.01 < 0.006), 50.0, 1.0)

    with pytest.raises(ValueError, match="reaches 50.*bound"):
        hl.simulate(mu, 0, 1, (0, 100), seed=0)
    assert abs(len(hl.simulate(mu, 0, 1, (0, 100), seed=0, bound=50)) - 1080) < 100


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"alpha": 1.5}, "explosive"),
        ({"mu": 1e9}, "limit"),
        ({"mu": 1e4}, "limit"),
        ({"mu": hl.NewsShock(time=500), "bound": 0.5}, "above the bound"),
        ({"mu": -1}, "mu is -1"),
        ({"mu": lambda t: 500 - t}, "0 or more"),
        ({"mu": lambda t: t * np.nan}, "finite"),
        ({"alpha": -0.1}, "alpha"),
        ({"beta": 0}, "beta"),
        ({"beta": [1, 2]}, "same length"),
        ({"window": (1, 1)}, "start < end"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        hl.simulate(**{"mu": 1, "alpha": 0.5, "beta": 1, "window": (0, 1000), "seed": 0} | change)
