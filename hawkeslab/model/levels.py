"""A level for each of several records, which is one more factor of the `Exposure`.

It is not in the paper. Without it, a busy record beside a quiet one looks like triggering.
"""

from dataclasses import dataclass

import numpy as np

from ..numerics import Array


@dataclass(frozen=True, eq=False)
class Levels:
    """The factor on the background in each record. The factors are about 1 on average."""

    boundaries: Array  # See `Events.boundaries`.
    values: Array
    cost: float  # What their freedom takes from the log evidence.

    def changes(self, duration: float) -> Array:
        return self.boundaries

    def level(self, elapsed: Array) -> Array:
        return np.asarray(self.values[np.searchsorted(self.boundaries, elapsed, side="left")])
