"""The times of a table's rows, as the file gives them."""

from typing import Literal, NamedTuple

import numpy as np

from ....numerics import Mask, Whole


class Stamps(NamedTuple):
    """Datetimes are in nanoseconds since 1970, and clock times in nanoseconds since midnight."""

    kind: Literal["datetime", "clock", "number"]
    values: np.ndarray  # on the file's own clock
    offsets: Whole | int | None = None  # that clock's lead over UTC, if the file tells it
    unix_step: int = 0  # nanoseconds in the unit of a column of Unix times
    columns: tuple[int, ...] = ()  # those from which the values were read
    unit: str = ""  # of plain numbers, where it is known

    @property
    def utc(self) -> np.ndarray:
        """The values without their zones' offsets."""
        return self.values if self.offsets is None else self.values - self.offsets

    def only(self, kept: Mask | Whole) -> "Stamps":
        """The stamps of these rows."""
        offsets = self.offsets[kept] if isinstance(self.offsets, np.ndarray) else self.offsets
        return self._replace(values=self.values[kept], offsets=offsets)
