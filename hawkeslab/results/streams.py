"""`fit_streams`: who excites whom, once each stream has a background of its own."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from html import escape
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..alerts import DataWarning, ExplosiveWarning, HawkesWarning
from ..events import Events
from ..events.wording import length
from ..inference import cycles, fitting
from ..inference.estimate import z_score
from ..inference.factors import search_with_factors, with_factors
from ..inference.jitter import ratio_with_another_seed
from ..inference.links import row_of
from ..inference.multivariate import select
from ..inference.prediction import log_likelihood_of
from ..inference.replicates import stream_replicates
from ..inference.stream_checks import check_same_clock, check_streams
from ..inference.tuning import MANY_TIES
from ..model.backgrounds import Background
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.kernels.multivariate import Multivariate
from ..numerics import Array, Seed
from ..numerics.progress import progress
from ..summaries import Summarised, Summary, json_values, provenance, to_json
from .fit_result import Fit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FEW_SHARED_TIMES = 2  # Two streams may share this many times by chance, however short they are.


def fit_streams(
    streams: Mapping[str, Events],
    background: Background | Mapping[str, Background] | None = None,
    *,
    max_timescale: float | None = None,
    cycle: cycles.Periods | None = None,
) -> "Streams":
    """Fit up to 8 named streams that may excite themselves and each other.

    Every link is a sum of exponentials, selected by its penalised score. Events at the same time
    in two streams do not excite each other.

    Parameters
    ----------
    streams : dict of Events
        They share one window and one unit.
    background : background model, optional
        As for `fit`, or a dict with one for each stream. By default `JumpWalk()`, so that news that
        reaches several streams does not pass as contagion.
    max_timescale, cycle : float or str, optional
        As for `fit`.

    Returns
    -------
    Streams

    Examples
    --------
    >>> alpha = [[0.3, 0.0], [0.4, 0.3]]
    >>> streams = hl.simulate_streams({"a": 0.1, "b": 0.1}, alpha, 2, (0, 20_000), seed=1)
    >>> hl.fit_streams(streams).matrix.round(1).to_numpy().tolist()
    [[0.3, 0.0], [0.4, 0.3]]
    """
    check_streams(streams)
    backgrounds = _background_of_each(streams, background)
    fits = {}
    with progress("fitting the streams"):
        for name in streams:
            fits[name] = _fit_one(name, streams, backgrounds[name], max_timescale, cycle)

    result = Streams(fits)
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result


def _background_of_each(
    streams: Mapping[str, Events], background: Background | Mapping[str, Background] | None
) -> Mapping[str, Background | None]:
    if not isinstance(background, Mapping):
        return dict.fromkeys(streams, background)
    if set(background) != set(streams):
        raise ValueError(f"background names {[*background]}. Give one for each of {[*streams]}.")
    return background


def _fit_one(
    name: str,
    streams: Mapping[str, Events],
    background: Background | None,
    max_timescale: float | None,
    cycle: cycles.Periods | None,
) -> Fit:
    """Fit one stream, which its own events and those of all the other streams may excite."""
    if background is None:
        background = JumpWalk()
    others = {other: events for other, events in streams.items() if other != name}
    objective = fitting.objective_of(streams[name], background, max_timescale, Multivariate(others))
    estimate = search_with_factors(with_factors(objective, cycle), select)
    estimate.ratio_with_another_seed = ratio_with_another_seed(estimate, select)
    return Fit(estimate)


class Streams(Summarised):
    """Streams that may excite each other.

    Attributes
    ----------
    matrix : pandas.DataFrame
        `matrix.loc["buys", "sells"]` is the number of buys that each sell triggers.
    standard_errors : pandas.DataFrame
        The standard error of each entry of `matrix`, in the same shape.
    spectral_radius : float
        The largest eigenvalue of `matrix`. It is the branching ratio of all the streams together.
    fits : dict of Fit
        Each stream's `Fit`. Its alpha, beta and branching_ratio are those of self-excitation.
    """

    def __init__(self, fits: dict[str, Fit]) -> None:
        self.fits = fits
        rows = [row_of(fit.estimate) for fit in fits.values()]
        self.matrix = self._as_table([row.ratios for row in rows])
        self.standard_errors = self._as_table([row.errors for row in rows])
        eigenvalues = np.linalg.eigvals(self.matrix.to_numpy())
        self.spectral_radius = float(np.abs(eigenvalues).max())

    def _as_table(self, rows: list[Array]) -> pd.DataFrame:
        """A square table. Each of `rows` starts with the stream's own entry, as `row_of` does."""
        table = []
        for (name, fit), row in zip(self.fits.items(), rows, strict=True):
            sources = [name, *fit.estimate.triggering.others]
            by_source = dict(zip(sources, row, strict=True))
            table.append([by_source[source] for source in self.fits])
        names = pd.Index(list(self.fits), tupleize_cols=False)
        return pd.DataFrame(
            table, index=names.rename("triggered"), columns=names.rename("by each of")
        )

    def intervals(self, *, level: float = 0.95) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The lower and upper bounds for each entry of the matrix.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : pandas.DataFrame
            Each has the shape of `matrix`.
        """
        half_width = z_score(level) * self.standard_errors
        low = (self.matrix - half_width).clip(lower=0)
        high = self.matrix + half_width
        return low, high

    def parameters(self, *, level: float = 0.95) -> pd.DataFrame:
        """The tables of `Fit.parameters` for all the streams, one below the other.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        pandas.DataFrame
            Its index is (stream, parameter). The row ("buys", "branching_ratio from sells") is the
            number of buys that each sell triggers.
        """
        tables = {name: fit.parameters(level=level) for name, fit in self.fits.items()}
        rows = [(name, parameter) for name, table in tables.items() for parameter in table.index]
        index = pd.MultiIndex.from_tuples(rows, names=["stream", "parameter"])
        return pd.concat(tables.values()).set_axis(index)

    def log_likelihood_of(self, later: Mapping[str, Events]) -> float:
        """How well this fit predicts other events of the same streams. Higher is better.

        Each event is predicted from those before it, in all the streams. If the window starts where
        the fit's ends, the fit's own events are their past. Backgrounds behave as they do in
        `Fit.log_likelihood_of`.

        Parameters
        ----------
        later : dict of Events
            One for each of the fitted streams, under the same names. They share one window.

        Returns
        -------
        float
            Their predictive log-likelihood, summed over the streams.
        """
        self._check_same_streams(later)
        total = 0.0
        for name, fit in self.fits.items():
            others = {other: later[other] for other in self.fits if other != name}
            try:
                total += log_likelihood_of(fit, later[name], None, others)
            except ValueError as error:
                raise ValueError(f"While scoring stream {name!r}: {error}") from None
        return total

    def _check_same_streams(self, later: Mapping[str, Events]) -> None:
        remedy = f"Give a dict with Events for each of {[*self.fits]}."
        if not isinstance(later, Mapping):
            raise ValueError(f"later is a {type(later).__name__}. {remedy}")
        if set(later) != set(self.fits):
            raise ValueError(f"later names the streams {[*later]}. {remedy}")
        for name, events in later.items():
            if not isinstance(events, Events):
                raise ValueError(f"Stream {name!r} is a {type(events).__name__}. {remedy}")
        for one, other in combinations(later, 2):
            check_same_clock(one, later[one], other, later[other])

    @cached_property
    def warnings(self) -> list[HawkesWarning]:
        """Every reason found to doubt the matrix. Each names its stream."""
        return [
            *self._warnings_of_fits(),
            *self._warnings_of_explosion(),
            *self._warnings_of_shared_times(),
        ]

    def _warnings_of_fits(self) -> Iterator[HawkesWarning]:
        for name, fit in self.fits.items():
            for warning in fit.warnings:
                category = type(warning)
                yield category(f"{name}: {warning}")

    def _warnings_of_explosion(self) -> Iterator[HawkesWarning]:
        if self.spectral_radius >= 1:
            yield ExplosiveWarning(
                f"The spectral radius is {self.spectral_radius:.2f}. At 1 or more, the streams "
                "would grow without limit. More often, the fit has mistaken a background that they "
                "share for triggering. Fit with hl.JumpWalk(), and trust only the fast links."
            )

    def _warnings_of_shared_times(self) -> Iterator[HawkesWarning]:
        for one, other in combinations(self.fits, 2):
            a = self.fits[one].events
            b = self.fits[other].events
            shared = len(np.intersect1d(a.elapsed, b.elapsed))
            harmless = max(MANY_TIES * min(len(a), len(b)), FEW_SHARED_TIMES)
            if shared > harmless:
                yield DataWarning(
                    f"{one!r} and {other!r} share {shared:,} times. Events at equal times do not "
                    "excite each other, so a link faster than the clock is missed. If such a "
                    "pair is one event, keep it in one stream. Otherwise get finer time stamps."
                )

    def simulate(self, *, seed: Seed = None) -> dict[str, Events]:
        """Other streams that this fit could have made, in the same window.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            The source of randomness. The same seed gives the same result.

        Returns
        -------
        dict of Events
        """
        fits = {name: fit.estimate for name, fit in self.fits.items()}
        return stream_replicates(fits, np.random.default_rng(seed))

    def plot(self, *, ax: Any = None) -> "Figure":
        """Who excites whom, as arrows and as the matrix. `ax` is two axes, or one for arrows.

        Parameters
        ----------
        ax : one or two matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from ..plots.streams import streams_figure

        low, high = self.intervals()
        return streams_figure(self.matrix, low, high, self.spectral_radius, self._label, ax=ax)

    @property
    def _label(self) -> str:
        """The label of the first stream, which stands for them all."""
        first, *_ = self.fits.values()
        return first.events.label

    def summary(self) -> Summary:
        """Each link with its interval and time scales, then the warnings.

        Returns
        -------
        str
        """
        subject = f"Hawkes streams, {self._label}" if self._label else "Hawkes streams"
        lines = [f"{subject}: spectral radius {self.spectral_radius:.3f}"]
        for name in self.fits:
            lines += self._lines_about(name)
        lines += [f"Warning: {warning}" for warning in self.warnings]
        text = "\n".join(lines)
        return Summary.of(text, html=f'<pre style="white-space:pre-wrap">{escape(text)}</pre>')

    def _lines_about(self, name: str) -> Iterator[str]:
        """A heading for one stream, and a line for each stream that could excite it."""
        fit = self.fits[name]
        model = f"{len(fit.events):,} events, {fit.estimate.objective.name} background"
        yield f"{name} ({model}) triggered by each of"

        low, high = self.intervals()
        own = fit.estimate.triggering
        for source, kernel in {name: own, **own.others}.items():
            interval = f"95%: {low[source][name]:.3f} to {high[source][name]:.3f}"
            time_scales = [length(fit.events, 1 / beta) for beta in kernel.beta]
            if time_scales:
                when = f"within about {' and '.join(time_scales)}"
            else:
                when = "no link was selected, but a slow one could have been missed"
            yield f"  {source}: {self.matrix[source][name]:.3f} ({interval}), {when}"

    def as_json(self) -> str:
        """The attributes by their names. A matrix is a dict of rows.

        "version", "options", "seed" and "events" record how the result was made.

        Returns
        -------
        str
        """
        low, high = self.intervals()
        values = {
            "matrix": self.matrix.to_dict("index"),
            "standard_errors": self.standard_errors.to_dict("index"),
            "intervals": {"low": low.to_dict("index"), "high": high.to_dict("index")},
            "spectral_radius": self.spectral_radius,
            "warnings": [str(warning) for warning in self.warnings],
            "fits": {name: json_values(fit) for name, fit in self.fits.items()},
        }
        estimates = {name: fit.estimate for name, fit in self.fits.items()}
        return to_json(values | provenance.of_streams(estimates))
