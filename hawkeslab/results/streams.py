"""`fit_streams`: who excites whom, once each stream has a background of its own."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from html import escape
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..alerts import DataWarning, ExplosiveWarning, HawkesWarning
from ..events import Events
from ..events.wording import length
from ..inference import cycles, fitting
from ..inference.estimate import z_score
from ..inference.forecasting import stream_replicates
from ..inference.jitter import ratio_with_another_seed
from ..inference.multivariate import check_streams, row_of, select
from ..inference.warnings import MANY_TIES
from ..model.backgrounds import Background
from ..model.backgrounds.jump_walk import JumpWalk
from ..model.kernels.multivariate import Driven
from ..numerics import Seed
from ..numerics.progress import progress
from ..summaries import Summarised, Summary, json_values, to_json
from .fit import Fit


class Streams(Summarised):
    """Streams that may excite each other.

    Attributes
    ----------
    matrix
        `matrix.loc["buys", "sells"]` is the number of buys that each sell triggers.
    standard_errors
        Of each entry.
    spectral_radius
        The branching ratio of the whole.
    fits
        Each stream's `Fit`. Its alpha, beta and branching_ratio are those of self-excitation.
    """

    def __init__(self, fits: dict[str, Fit]) -> None:
        self.fits, values, errors = fits, {}, {}
        for name, fit in fits.items():
            sources = [name, *fit.estimate.triggering.others]
            values[name], errors[name] = (pd.Series(row, sources) for row in row_of(fit.estimate))
        self.matrix = self._square(values)
        self.standard_errors = self._square(errors)
        self.spectral_radius = float(np.abs(np.linalg.eigvals(self.matrix.to_numpy())).max())

    def _square(self, rows: Mapping[str, "pd.Series[float]"]) -> pd.DataFrame:
        names = pd.Index(list(self.fits), tupleize_cols=False)
        table = [[row[source] for source in names] for row in rows.values()]
        return pd.DataFrame(table, names.rename("triggered"), names.rename("by each of"))

    def intervals(self, *, level: float = 0.95) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The low and the high ends for each entry of the matrix.

        Parameters
        ----------
        level : float, optional
            The probability that the interval should hold.

        Returns
        -------
        low, high : pandas.DataFrame
            Each like `matrix`.
        """
        half = z_score(level) * self.standard_errors
        return (self.matrix - half).clip(lower=0), self.matrix + half

    @cached_property
    def warnings(self) -> list[HawkesWarning]:
        """Every reason found to doubt the matrix. Each names its stream."""
        return list(self._doubts())

    def _doubts(self) -> Iterator[HawkesWarning]:
        for name, fit in self.fits.items():
            yield from (type(doubt)(f"{name}: {doubt}") for doubt in fit.warnings)
        if self.spectral_radius >= 1:
            yield ExplosiveWarning(
                f"The spectral radius is {self.spectral_radius:.2f}. At 1 or more the streams "
                "explode; more often, a background that they share has been taken for "
                "triggering. Trust only the fast links, under hl.JumpWalk()."
            )
        for (one, a), (other, b) in combinations(self.fits.items(), 2):
            tied = len(np.intersect1d(a.events.elapsed, b.events.elapsed))
            if tied > max(MANY_TIES * min(len(a.events), len(b.events)), 2):
                yield DataWarning(
                    f"{one!r} and {other!r} share {tied:,} times. Events at equal times do not "
                    "excite each other, so a link faster than the clock is missed. If such a "
                    "pair is one event, keep it in one stream; otherwise get finer time stamps."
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

    def plot(self, *, ax: Any = None) -> Any:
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

        label = next(iter(self.fits.values())).events.label
        return streams_figure(self.matrix, *self.intervals(), self.spectral_radius, label, ax=ax)

    def summary(self) -> Summary:
        """Each link with its interval and time scales, then the warnings.

        Returns
        -------
        str
        """
        low, high = self.intervals()
        lines = []
        for name, fit in self.fits.items():
            own = fit.estimate.triggering
            model = f"{len(fit.events):,} events, {fit.estimate.objective.name} background"
            lines.append(f"{name} ({model}) triggered by each of")
            for source, part in {name: own, **own.others}.items():
                scales = " and ".join(length(fit.events, 1 / beta) for beta in part.beta)
                value, least, most = (table[source][name] for table in (self.matrix, low, high))
                when = "no link was selected, but a slow one could hide"
                if scales:
                    when = f"within about {scales}"
                lines.append(f"  {source}: {value:.3f} (95%: {least:.3f} to {most:.3f}), {when}")
        label = f", {fit.events.label}" if fit.events.label else ""
        title = f"Hawkes streams{label}: spectral radius {self.spectral_radius:.3f}"
        text = "\n".join([title, *lines, *(f"Warning: {doubt}" for doubt in self.warnings)])
        return Summary.of(text, f'<pre style="white-space:pre-wrap">{escape(text)}</pre>')

    def as_json(self) -> str:
        """The attributes by their names. A matrix is a dict of rows.

        Returns
        -------
        str
        """
        low, high = (table.to_dict("index") for table in self.intervals())
        values = {
            "matrix": self.matrix.to_dict("index"),
            "standard_errors": self.standard_errors.to_dict("index"),
            "intervals": {"low": low, "high": high},
            "spectral_radius": self.spectral_radius,
            "warnings": [str(doubt) for doubt in self.warnings],
            "fits": {name: json_values(fit) for name, fit in self.fits.items()},
        }
        return to_json(values)


def fit_streams(
    streams: Mapping[str, Events],
    background: Background | Mapping[str, Background] | None = None,
    *,
    max_timescale: float | None = None,
    cycle: cycles.Period | None = None,
) -> Streams:
    """Fit up to 8 named streams that may excite themselves and each other.

    Every link is a sum of exponentials, selected by a penalised score. Events at the same time in
    two streams do not excite each other.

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
    if isinstance(background, Mapping) and set(background) != set(streams):
        raise ValueError(f"background names {[*background]}. Give one for each of {[*streams]}.")
    fits = {}
    with progress("fitting the streams"):
        for name, events in streams.items():
            model = background[name] if isinstance(background, Mapping) else background
            model = JumpWalk() if model is None else model
            others = {other: source for other, source in streams.items() if other != name}
            objective = fitting.objective_of(events, model, max_timescale, Driven(others))
            estimate = cycles.with_cycle(objective, cycle, select)
            estimate.ratio_with_another_seed = ratio_with_another_seed(estimate, select)
            fits[name] = Fit(estimate)
    result = Streams(fits)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result
