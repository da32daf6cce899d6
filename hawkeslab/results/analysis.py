"""`analyse`: one call from a file of events to a verdict. It is ours, and not the paper's."""

import datetime
import warnings
from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..alerts import DataWarning
from ..data.readers.event_files import read_with_notes
from ..events import Events
from ..events.wording import length, moment
from ..inference import artefacts, diagnostics
from ..inference.candidates import Candidate, best_score
from ..inference.comparison import Comparison, ratio_profile
from ..inference.cycles import Period
from ..inference.jumps import split_off_bursts
from ..inference.warnings import TOO_WIDE
from ..numerics import Array, Seed
from ..numerics.progress import progress
from ..plots.fits import analysis_figure
from ..summaries import Summary, json_values, paragraphs, to_json
from . import pages, verdict
from .fit import Fit

MOST_TO_BOOTSTRAP = 100_000  # events. Beyond this, the refits would take many minutes
COLUMNS = """<p>Each row is the best fit under one background. The kernel says how the effect of an
event fades. M is the number of its components, and p is a power law's exponent. The score is the
log evidence (for a constant background, the log-likelihood) less penalties, counted from the best.
Scores within about 2 are a tie. A model was dropped early if a first search left it far behind.</p>
"""
SYMBOLS = """<p>For each component, alpha is the number of events that one event triggers, and beta
is its decay rate. A power law is K (s + c)<sup>&minus;p</sup> at a time s after the event. The
background rate is mu, and m counts the functions or grid cells that describe it. A larger V makes
it stiffer. KS stands for the Kolmogorov-Smirnov test of the gaps. The score in this table is the
paper's, with no penalty for slow components.</p>"""
METHOD = """<p>The spline background is that of Omi, Hirata and Aihara, Phys. Rev. E 96, 012303
(2017). The power law and marks are those of Ogata's ETAS model. The other moving backgrounds, the
penalties, the range and this verdict are hawkeslab's additions.</p>"""


class Analysis:
    """What `analyse` found.

    Attributes
    ----------
    branching_ratio
        Of `fit`, the best model after penalties. If the range is wide, this is no answer.
    branching_range
        (low, high), over every model that the data cannot rule out.
    warnings
        The doubts that the range does not already express.
    """

    def __init__(
        self,
        events: Events,
        *,
        seed: Seed = 0,
        name: str = "",
        cycle: Period | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        events, rounding = artefacts.undo_rounding(events, seed)
        self._notes, self._seed, self._name = [*notes, rounding], seed, name
        self._comparison = Comparison(events, cycle)
        self._readings = list(artefacts.other_readings(self._comparison, cycle))
        self.fit = Fit(self._comparison.chosen)
        self.branching_ratio = self.fit.branching_ratio
        ends = [*self._comparison.allowed, *(x for one in self._readings for x in one.ratios)]
        self.branching_range = float(min(ends)), float(max(ends))
        self.fit.estimate.allowed = self.branching_range
        self.warnings = [w for w in self.fit.warnings if not isinstance(w, verdict.IN_THE_RANGE)]

    @cached_property
    def _test(self) -> tuple[diagnostics.KSTest, int]:
        """Left until it is asked for, since a bootstrap can take longer than all the rest."""
        if len(self.fit.events) <= MOST_TO_BOOTSTRAP and self.branching_ratio < 1:
            return diagnostics.sequential_bootstrap(self.fit.estimate, self._seed)
        return self.fit.ks_test(), 0

    @cached_property
    def verdict(self) -> Summary:
        """The findings in plain sentences, as text that also shows as HTML."""
        fit = self.fit.estimate
        low, high = self.branching_range
        test, refits = self._test
        tests = diagnostics.diagnostics(fit) | {"gaps": test}
        steps = verdict.next_steps(fit, high - low, tests, self.warnings, self._readings)
        background = verdict.about_background(fit, high - low > TOO_WIDE)
        failures = verdict.about_failures(self._comparison)
        rows = {
            "Triggering": verdict.lead(fit, low, high, self._readings),
            "Range": verdict.about_range(self._comparison, low, high),
            "Background": background + verdict.about_cycle(self._comparison),
            "Events": " ".join([verdict.about_events(fit), *self._notes]).strip(),
            "Fit": verdict.about_fit(fit, tests, refits) + failures,
            "Next": " ".join(steps),
        }
        text = "\n".join(f"{name}: {sentences}" for name, sentences in rows.items())
        return Summary.of(text, paragraphs(rows))

    @cached_property
    def table(self) -> pd.DataFrame:
        """The best fit of each background and kernel. `score` is after penalties, 0 if chosen."""
        table = pd.DataFrame(map(self._row, self._comparison.candidates))
        return table.drop_duplicates(["background", "kernel", "M"]).reset_index(drop=True)

    def _row(self, candidate: Candidate) -> dict[str, Any]:
        objective, point = candidate.objective, candidate.point
        found = objective.triggering(point.x)
        kernel = "power law" if found.law else "exponentials"
        scales = ", ".join(length(found.events, 1 / rate) for rate in found.beta)
        return {
            "background": objective.name,
            "kernel": kernel if found.gamma is None else f"{kernel} with marks",
            "M": len(objective.components(point.x).ratios),
            "branching_ratio": float(found.ratios.sum()),
            "time_scales": f"p = {found.law.p:.2f}" if found.law else scales,
            "score": candidate.score() - self._comparison.best.score(),
            "chosen": candidate is self._comparison.best,
            "dropped_early": objective in self._comparison.dropped_early,
        }

    @cached_property
    def _profiles(self) -> tuple[Array, dict[str, Array]]:
        events, gap = self.fit.events, self.fit.estimate.objective.timeline.usual_gap
        # From under the fastest part that matters, up to where any background could do the work.
        matters = self.fit.beta[self.fit.estimate.triggering.ratios >= 0.02]
        shortest = min(gap / 10, 0.3 / matters.max(initial=1 / gap))
        longest = min(max(300 * gap, 3 / matters.min(initial=1 / gap)), events.duration)
        caps = np.geomspace(shortest, longest, 12 if len(events) <= MOST_TO_BOOTSTRAP else 5)
        # The two best backgrounds, each with its best sum of exponentials.
        ranked = sorted((f for f in self._comparison.fits if not f.triggering.law), key=best_score)
        fits = sorted({fit.objective.model: fit for fit in ranked}.values(), key=best_score)[::-1]
        fits = fits[: 2 if len(events) <= MOST_TO_BOOTSTRAP else 1]
        with progress("drawing"):
            return caps, {fit.objective.name: ratio_profile(fit, caps) for fit in fits}

    def plot(self, *, truth: Any = None, ax: Any = None) -> Figure:
        """The background, the ratio against the longest time scale allowed, and the KS plot.

        A cycle adds a panel, unless `ax` gives the three axes.

        Parameters
        ----------
        truth : float or callable, optional
            The true background, to draw beside the estimate.
        ax : three matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return analysis_figure(self.fit, self.branching_range, *self._profiles, truth=truth, ax=ax)

    def save(self, path: str | Path) -> Path:
        """Write the verdict, the pictures and the tables as one page that needs no other file.

        Parameters
        ----------
        path : str or Path
            A name that ends in .html.

        Returns
        -------
        Path
            The file written.
        """
        target = Path(path).expanduser()
        if target.suffix.lower() not in (".html", ".htm"):
            raise ValueError(f"The report is a web page, so {target} should end in .html.")
        body = [
            self.verdict.html,
            pages.picture(self.plot(), "The background, the ratio and the check"),
            self._models_as_html(),
            self._jumps_as_html(),
            f"<h2>The fit with the highest score</h2>{SYMBOLS}{self.fit.summary().html}{METHOD}",
        ]
        title = f"hawkeslab analysis of {self._name or self.fit.events.label or 'events'}"
        pages.write_text(target, pages.report(title, "\n".join(body)))
        return target

    def _models_as_html(self) -> str:
        """The best fit under each background. All the others are folded away."""
        table = self.table.drop(columns="chosen").rename(columns=lambda x: x.replace("_", " "))
        table["dropped early"] = np.where(table["dropped early"], "yes", "")
        best, every = (
            rows.to_html(border=0, index=False, float_format="{:.2f}".format)
            for rows in (table.drop_duplicates("background"), table)
        )
        folded = f"<details><summary>All {len(table)} fits</summary>{every}</details>"
        return f"<h2>The models compared</h2>{COLUMNS}{best}{folded}"

    def _jumps_as_html(self) -> str:
        if self.fit.jump_rate is None or (jumps := self.fit.jumps()).empty:
            return ""
        jumps["kind"] = np.where(jumps["factor"] > 1, "rise", "fall")
        for burst in split_off_bursts(self.fit.estimate)[1]:
            jumps = jumps[(jumps["time"] <= burst.time) | (jumps["time"] > burst.end)].copy()
            lasted = length(self.fit.events, burst.end - burst.time)
            is_start = jumps["time"] == burst.time
            jumps.loc[is_start, ["factor", "kind"]] = burst.factor, f"burst of {lasted}"
        shown = jumps.loc[np.abs(np.log(jumps["factor"])).nlargest(30).index].sort_index()
        for column in ("time", "earliest", "latest"):
            shown[column] = [moment(self.fit.events, t) for t in shown[column]]
        title = "Jumps" if len(shown) == len(jumps) else f"The 30 largest of {len(jumps):,} jumps"
        html = shown.to_html(border=0, index=False, float_format="{:.3g}".format)
        return f"<h2>{title}</h2>{html}"

    def as_json(self) -> str:
        """The attributes by their names, with `ks_test` as the verdict reports it.

        Returns
        -------
        str
        """
        values = {
            "branching_ratio": self.branching_ratio,
            "branching_range": self.branching_range,
            "verdict": str(self.verdict),
            "ks_test": self._test[0]._asdict() | {"bootstrap": self._test[1]},
            "warnings": [str(doubt) for doubt in self.warnings],
            "table": self.table.to_dict("records"),
            "fit": json_values(self.fit),
        }
        return to_json(values)

    def __repr__(self) -> str:
        return str(self.verdict)

    def _repr_html_(self) -> str:
        return self.verdict.html


def analyse(
    source: Any, *, cycle: Period | None = None, pauses: Any = None, **options: Any
) -> Analysis:
    """How much of these events is triggered, how surely, and when the background jumped.

    Parameters
    ----------
    source : Events, array or path
        `Events`, an array of times, or anything that `read_events` reads, such as a path.
    cycle : {"day", "week", "year"} or float, optional
        As for `fit`. By default all three are tried, if the unit of time is known.
    pauses : list of (start, end), or "auto", optional
        As for `Events`.
    **options : dict
        Those of `read_events` (or for an array, of `Events`). Ties are spread by default, and
        `seed` also seeds the bootstrap.

    Returns
    -------
    Analysis
        It prints as its verdict.

    Examples
    --------
    >>> events = hl.simulate(0.1, alpha=0.5, beta=2, window=(0, 10_000), seed=1)
    >>> low, high = hl.analyse(events).branching_range
    >>> low < 0.5 < high
    True
    """
    seed, name, notes = options.get("seed", 0), "", list[str]()
    spread: dict[str, Any] = {"ties": "jitter"} | options
    if isinstance(source, Events):
        if unused := sorted(set(options) - {"seed"}):
            raise ValueError(f"{unused[0]}= is for reading a file. Pass it when making the Events.")
        events = source
    elif isinstance(source, np.ndarray | pd.Index | range) or _is_list_of_times(source):
        events = Events(source, **spread)
    else:
        events, notes = read_with_notes(source, **spread)
        name = Path(source).name if isinstance(source, str | Path) else ""
    events = events if pauses is None else events.with_pauses(pauses)
    result = Analysis(events, seed=seed, name=name, cycle=cycle, notes=notes)
    for note in notes:
        warnings.warn(DataWarning(note), stacklevel=2)
    for doubt in result.warnings:
        warnings.warn(doubt, stacklevel=2)
    return result


def _is_list_of_times(source: Any) -> bool:
    first = source[0] if isinstance(source, list | tuple) and source else None
    return isinstance(first, Real | datetime.date | np.datetime64)


analyze = analyse
