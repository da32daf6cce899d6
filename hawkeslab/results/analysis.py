"""`analyse`: one call from a file of events to a verdict. It is not in the paper."""

import datetime
import warnings
from collections.abc import Sequence
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..alerts import DataWarning, RivalOptimumWarning, SlowKernelWarning
from ..data.readers.event_files import read_with_notes
from ..events import Events
from ..events.records import OneOrSeveral, as_one_series, is_list_of_records
from ..inference import tuning
from ..inference.artefacts import find_caveats, widened_range
from ..inference.bootstrap import sequential_bootstrap
from ..inference.comparison import compare_models
from ..inference.cycles import Periods
from ..inference.profiles import Profiles, ratio_profiles
from ..inference.rounding import undo_rounding
from ..inference.windows import widen_windows
from ..model.simulation import Rate
from ..numerics import Seed
from ..plots.fits import analysis_figure
from ..summaries import Summary, json_values, provenance, to_json
from . import pages
from .analysis_report import report_page
from .comparison_table import comparison_table
from .covariates import checked_covariates
from .fit_result import Fit
from .verdict import Findings, GapTest, write_verdict

# An analysis leaves these warnings out, because its range already expresses the same doubt.
COVERED_BY_THE_RANGE = (SlowKernelWarning, RivalOptimumWarning)


def analyse(
    source: Any,
    *,
    cycle: Periods | None = None,
    pauses: Any = None,
    covariates: Any = None,
    **options: Any,
) -> "Analysis":
    """How much of these events is triggered, how surely, and when the background jumped.

    Parameters
    ----------
    source : Events, list of Events, array or path
        `Events`, an array of times, or anything that `read_events` reads, such as a path. The
        records in a list, or in a file of sequences, share one kernel.
    cycle : {"day", "week", "year"}, float, or a list of these, optional
        As for `fit`. By default all three are tried, if the unit of time is known.
    pauses : list of (start, end), or "auto", optional
        As for `Events`.
    covariates : DataFrame or path, optional
        As for `fit`. Every model gets them, and the verdict says what each one does.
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
    events, notes = _events_from(source, options)
    if pauses is not None:
        events = events.with_pauses(pauses)

    # The analysis itself is the four steps of `Analysis.__init__`, just below.
    seed = options.get("seed", 0)
    result = Analysis(
        events, seed=seed, name=_file_name(source), cycle=cycle, notes=notes, covariates=covariates
    )

    for note in notes:
        warnings.warn(DataWarning(note), stacklevel=2)
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result


analyze = analyse


class Analysis:
    """What `analyse` found.

    Attributes
    ----------
    fit
        The fit with the highest penalised score.
    branching_ratio
        That fit's ratio. If the range is wide, quote the range instead.
    branching_range
        (low, high), over every model that the data cannot rule out.
    warnings
        The doubts that the range does not already express.
    """

    def __init__(
        self,
        events: OneOrSeveral,
        *,
        seed: Seed = 0,
        name: str = "",
        cycle: Periods | None = None,
        notes: Sequence[str] = (),
        covariates: Any = None,
    ) -> None:
        # 1. Spread out any stamps that were rounded, because rounding looks like triggering.
        #    Short records need their whole windows too, unless covariates would not cover those.
        given = as_one_series(events)
        events = given
        window_note = ""
        if covariates is None:
            events, window_note = widen_windows(events, seed)
        events, rounding_note = undo_rounding(events, seed)

        # 2. Fit every model, and choose the one with the highest penalised score.
        self._comparison = compare_models(events, cycle, checked_covariates(covariates))
        self.fit = Fit(self._comparison.chosen)
        self.branching_ratio = self.fit.branching_ratio

        # 3. Widen the range of the models for each artefact that none of them can rule out.
        self._caveats = find_caveats(self._comparison, cycle)
        self.branching_range = widened_range(self._comparison, self._caveats)
        self.fit.estimate.branching_range = self.branching_range  # for its summary and its plots

        # 4. Collect the other doubts. The verdict and the pictures are made on their first use.
        self.warnings = [w for w in self.fit.warnings if not isinstance(w, COVERED_BY_THE_RANGE)]
        self._notes = [*notes, window_note, rounding_note]
        self._seed = seed
        self._made = provenance.of_analysis(given, self.fit.estimate, cycle, seed)
        self._name = name or events.label or "events"

    @cached_property
    def verdict(self) -> Summary:
        """The findings in plain sentences, as text that also shows as HTML."""
        findings = Findings(
            comparison=self._comparison,
            branching_range=self.branching_range,
            caveats=self._caveats,
            warnings=self.warnings,
            notes=self._notes,
            gap_test=self._gap_test,
        )
        return write_verdict(findings)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The best fit of each model. Its `score` is the penalised score, less the chosen fit's."""
        return comparison_table(self._comparison)

    @cached_property
    def _gap_test(self) -> GapTest:
        """The KS test of the gaps. Its bootstrap can take longer than all the rest."""
        is_affordable = len(self.fit.events) <= tuning.MOST_EVENTS_TO_BOOTSTRAP
        can_be_simulated = self.branching_ratio < 1
        if is_affordable and can_be_simulated:
            test, refits = sequential_bootstrap(self.fit.estimate, self._seed)
            return GapTest(test, refits)
        return GapTest(self.fit.ks_test(), refits=0)

    @cached_property
    def _profiles(self) -> Profiles:
        return ratio_profiles(self._comparison)

    def plot(self, *, truth: Rate | None = None, ax: Sequence[Axes] | None = None) -> Figure:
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
        caps, ratios = self._profiles
        return analysis_figure(self.fit, self.branching_range, caps, ratios, truth=truth, ax=ax)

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
        page = report_page(self._name, self.verdict, self.plot(), self.table, self.fit, self._made)
        pages.save(target, page)
        return target

    def as_json(self) -> str:
        """The attributes by their names, with `ks_test` as the verdict reports it.

        Returns
        -------
        str
        """
        test, refits = self._gap_test
        values = {
            "branching_ratio": self.branching_ratio,
            "branching_range": self.branching_range,
            "verdict": str(self.verdict),
            "ks_test": test._asdict() | {"bootstrap": refits},
            "warnings": [str(warning) for warning in self.warnings],
            "table": self.table.to_dict("records"),
            "fit": json_values(self.fit),
        }
        return to_json(values | self._made)

    def __repr__(self) -> str:
        return str(self.verdict)

    def _repr_html_(self) -> str:
        return self.verdict.html


def _events_from(source: Any, options: dict[str, Any]) -> tuple[Events, list[str]]:
    """The events, and the reader's notes on anything that it had to guess."""
    if isinstance(source, Events) or is_list_of_records(source):
        unused = sorted(set(options) - {"seed"})
        if unused:
            raise ValueError(f"{unused[0]}= is for reading a file. Pass it when making the Events.")
        return as_one_series(source), []
    with_defaults: dict[str, Any] = {"ties": "jitter", **options}
    if _holds_times(source):
        return Events(source, **with_defaults), []
    events, notes = read_with_notes(source, **with_defaults)
    return as_one_series(events), notes


def _holds_times(source: object) -> bool:
    """Is this an array or a list of times, and not something to read?"""
    if isinstance(source, np.ndarray | pd.Index | range):
        return True
    if isinstance(source, list | tuple) and len(source) > 0:
        return isinstance(source[0], Real | datetime.date | np.datetime64)
    return False


def _file_name(source: object) -> str:
    if isinstance(source, str | Path):
        return Path(source).name
    return ""
