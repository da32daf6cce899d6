"""The warnings that hawkeslab gives. Each message names a cause and a next step."""

import warnings


class HawkesWarning(UserWarning):
    """A result was returned, but there is a reason to doubt it."""

    model = ""  # The background and M, if the warning is about a fit.


class DataWarning(HawkesWarning):
    """Part of the input was left out, or had to be guessed."""


class SlowKernelWarning(HawkesWarning):
    """A kernel component is so slow that it may really describe changes of the background."""


class RivalOptimumWarning(HawkesWarning):
    """Another optimum is almost as good, and has a quite different branching ratio."""


class ExplosiveWarning(HawkesWarning):
    """The branching ratio is 1 or more, or some paths of a forecast grew without limit."""


class ResolutionWarning(HawkesWarning):
    """A kernel time scale is shorter than one step of the clock."""


class WindowWarning(HawkesWarning):
    """The window is far wider than the events."""


class ConvergenceWarning(HawkesWarning):
    """The search did not end at an optimum."""


class MisfitWarning(HawkesWarning):
    """One of the three tests of `Fit.diagnostics` clearly rejects the fit."""


class KernelSizeWarning(HawkesWarning):
    """One more exponential would be selected, and move the ratio far outside its interval."""


class CappedTimescaleWarning(HawkesWarning):
    """A kernel time scale has reached the limit that `max_timescale` sets."""


def warn(message: str) -> None:
    """Give a `DataWarning`, which says what was guessed about the data or left out of them."""
    warnings.warn(message, DataWarning, stacklevel=3)
