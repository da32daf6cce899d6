"""The keys to the exercises of "A real market"."""

import numpy as np

from ..numerics import Array
from ..widgets import Key


def price_lists(rng: np.random.Generator) -> list[tuple[Array, int, int]]:
    """Prices, a grid and a tick. The prices cover every position within a cell of the grid."""
    cases = []
    for tick in (1, 5):
        c = int(rng.integers(3, 11))
        in_ticks = rng.integers(3000, 4000) + rng.permutation(2 * c)
        cases.append((tick * in_ticks.astype(float), c, tick))
    return cases


def cell_numbers(prices: Array, c: int, tick: float) -> Array:
    """The number of the cell that holds each price."""
    return np.floor(prices / (c * tick))


grid = Key(
    cell_numbers,
    cases=price_lists,
    hint="A cell of the grid is c ticks wide. How many whole cells lie below each price?",
    mistakes={
        "A cell is c ticks wide, and a tick need not be 1.": (
            lambda prices, c, tick: np.floor(prices / c)
        ),
        "Round down, and not to the nearest whole number.": (
            lambda prices, c, tick: np.round(prices / (c * tick))
        ),
        "Round the result down to a whole number.": lambda prices, c, tick: prices / (c * tick),
        "That is the price at the bottom of the cell. Return the cell's number.": (
            lambda prices, c, tick: cell_numbers(prices, c, tick) * c * tick
        ),
    },
    relative=0,
)


def residual_lists(rng: np.random.Generator) -> list[tuple[Array]]:
    """Two lists of uniform residuals. Neighbours have a positive correlation, then a negative."""
    cases = []
    for weight in (0.6, -0.6):
        noise = rng.normal(size=rng.integers(400, 800))
        mixed = noise[1:] + weight * noise[:-1]
        ranks = mixed.argsort().argsort()
        cases.append(((ranks + 0.5) / len(ranks),))
    return cases


def correlation(u: Array) -> float:
    """The correlation of each residual with the next."""
    return float(np.corrcoef(u[:-1], u[1:])[0, 1])


independence = Key(
    lambda u: correlation(u) * np.sqrt(len(u)),
    cases=residual_lists,
    hint="np.corrcoef(a, b)[0, 1] is the correlation of a and b. The result is r over 1/√n.",
    mistakes={
        "That is r itself. Divide it by its standard error.": correlation,
        "The standard error is 1/√n, so dividing by it multiplies r by √n.": (
            lambda u: correlation(u) / np.sqrt(len(u))
        ),
        "Each residual is paired with itself. Pair it with the next.": lambda u: np.sqrt(len(u)),
        "Keep the sign of r.": lambda u: abs(correlation(u)) * np.sqrt(len(u)),
    },
)


def grid_sizes(rng: np.random.Generator) -> list[tuple[int]]:
    """A small grid, a medium one and a large one."""
    return [(int(c),) for c in rng.integers([1, 4, 9], [4, 9, 20])]


changes = Key(
    lambda c: c * (c + 1),
    cases=grid_sizes,
    hint="The simulation gives about 2, 6 and 12 for c = 1, 2 and 3.",
    mistakes={
        "That is the smallest possible number. A random walk often turns back.": lambda c: c,
        "The two ways to make a movement differ: one needs c + 1 ticks.": lambda c: c * c,
    },
)
