"""Leave rows out step by step, and count how many each step removes."""

from dataclasses import dataclass, field

import numpy as np

from ..numerics import Mask, Whole


@dataclass
class KeptRows:
    """The positions of the rows that remain, and the number dropped for each reason."""

    rows: Whole
    dropped: dict[str, int] = field(default_factory=dict)

    def drop(self, is_dropped: Mask, reason: str) -> None:
        """Remove some rows. `is_dropped` has an entry for each row that remains."""
        count = int(np.count_nonzero(is_dropped))
        self.dropped[reason] = self.dropped.get(reason, 0) + count
        if count:
            self.rows = self.rows[~is_dropped]
