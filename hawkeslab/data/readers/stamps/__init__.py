"""Read the time of each row from the columns that hold it. Events and trades share this."""

from .dates import read_days
from .reading import read_stamps
from .values import Stamps

__all__ = ["Stamps", "read_days", "read_stamps"]
