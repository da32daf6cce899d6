"""The paper's analysis: every model, fitted to every day."""

from .running import study
from .tables import Study

__all__ = ["Study", "study"]
