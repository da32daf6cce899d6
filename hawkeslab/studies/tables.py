"""A finished study: the paper's tables, and the versioned JSON that stores it and its days."""

import hashlib
import json
import warnings
import zipfile
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, Self

import pandas as pd
from matplotlib.figure import Figure

from ..alerts import HawkesWarning
from ..events import Events
from ..events.wording import counted
from ..inference.diagnostics import uniformity
from ..plots.market import paper_figure
from ..results.pages import write_text
from .days import MODELS, Record
from .doubts import kinds_of

FORMAT, VERSION = "hawkeslab-study", 3


def study_text(content: Record) -> str:
    """A study's content under its format's name and version."""
    return json.dumps({"format": FORMAT, "version": VERSION, **content}, allow_nan=False)


def load_study(path: Path | zipfile.Path) -> Record:
    """Read a file that holds a `study_text`."""
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
        name, version = content.pop("format"), int(content.pop("version"))
    except (ValueError, KeyError, AttributeError, TypeError):
        name, version = None, 0
    if name != FORMAT:
        raise ValueError(f"{path} is damaged, or is not a saved study. Run the study again.")
    if version > VERSION:
        raise ValueError(f"{path} has a newer format, version {version}. Upgrade hawkeslab.")
    if version < 2:
        content = _from_version_1(content)
    if version < 3:
        content = _from_version_2(content)
    return dict(content)


def _from_version_1(content: Record) -> Record:
    """It has neither a name for its source, nor the tests of times and of independence."""
    for day in content.get("days", []):
        for fit in day.get("fits", []):
            fit |= {"times_pvalue": None, "independence_pvalue": None}
    return content | {"source": "synthetic stand-in" if content.get("synthetic") else "your data"}


def _from_version_2(content: Record) -> Record:
    """It does not say whether a day's window opens or closes on a burst."""
    for day in content.get("days", []):
        day |= {"opening_burst": None, "closing_burst": None}
    return content


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()


@cache
def estimator_version() -> str:
    """A fingerprint of the source behind a day's record, so that no change leaves a stale one."""
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    return _digest([file.read_text(encoding="utf-8") for file in files])[:16]


class DayCache:
    """Finished days, keyed by their events, the settings and the estimator."""

    def __init__(self, folder: Path | None, settings: Record) -> None:
        self.folder, self.settings = folder, settings

    def _path(self, folder: Path, events: Events) -> Path:
        data = hashlib.sha256(events.elapsed.tobytes()).hexdigest()
        key = [data, events.duration, events.resolution, self.settings, estimator_version()]
        return folder / f"{_digest(key)[:32]}.json"

    def get(self, events: Events) -> Record | None:
        """The day's record, or None if it is absent or damaged."""
        if self.folder is None:
            return None
        path = self._path(self.folder, events)
        try:
            entry = json.loads(path.read_text(encoding="utf-8"))
            return entry["day"] if entry["checksum"] == _digest([path.name, entry["day"]]) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def put(self, events: Events, day: Record) -> None:
        """Keep a finished day. If that fails, the study goes on without a cache."""
        if self.folder is None:
            return
        path = self._path(self.folder, events)
        entry = {"version": VERSION, "checksum": _digest([path.name, day]), "day": day}
        try:
            write_text(path, json.dumps(entry))
        except OSError as error:
            self.folder = None
            message = f"This study cannot be resumed: {error}. Pass cache= a writable folder."
            warnings.warn(HawkesWarning(message), stacklevel=3)


CALM_QUANTILE = 0.75
TESTS = {"gaps": "ks_pvalue", "times": "times_pvalue", "independence": "independence_pvalue"}


class Study:
    """Every model fitted to every day.

    Attributes
    ----------
    fits
        A DataFrame with a row for each day, model and M.
    days
        A DataFrame with a row for each fitted day.
    failures
        For each day that could not be fitted, the reason. These are in no average.
    source
        What the data is, for labels.
    """

    def __init__(self, content: Record) -> None:
        self._content = content
        self.synthetic = bool(content["synthetic"])
        self.source = str(content["source"])
        self.failures = {day["date"]: day["error"] for day in content["days"] if "error" in day}
        self._fitted = [day for day in content["days"] if "fits" in day]
        self.days = (
            pd.DataFrame(self._fitted).drop(columns=["fits", "background"]).set_index("date")
        )
        if "calm" not in self.days:  # results without prices say which days were calm instead
            ranges = self.days["price_range"]
            self.days["calm"] = ranges <= ranges.quantile(CALM_QUANTILE)
        self.fits = pd.DataFrame({"date": d["date"]} | f for d in self._fitted for f in d["fits"])

    def _average(self, column: str, models: list[str]) -> pd.DataFrame:
        return self.fits.pivot_table(column, index="model", columns="M").loc[models]

    def scores(self) -> pd.DataFrame:
        """Table I: the average score a day, relative to the best. Models by M.

        Returns
        -------
        pandas.DataFrame
        """
        table = self._average("score", list(MODELS))
        return table - float(table.to_numpy().max())

    def branching_ratios(self) -> pd.DataFrame:
        """Table II: the average branching ratio. Models by M.

        Returns
        -------
        pandas.DataFrame
        """
        return self._average("branching_ratio", list(MODELS))

    def scores_by_k(self) -> pd.DataFrame:
        """Table III: the spline's average score, relative to the best. k by M.

        Returns
        -------
        pandas.DataFrame
        """
        other_k = self._content["settings"]["other_k"]
        table = self._average("score", ["BCB", *(f"BCB k={k}" for k in other_k)])
        table.index = pd.Index([50, *other_k], name="k")
        return table.sort_index() - float(table.to_numpy().max())

    def best_fits(self) -> pd.DataFrame:
        """The rows of `fits` in which each of the four models has its best M, as in Table I.

        Returns
        -------
        pandas.DataFrame
        """
        return self.fits.merge(self.scores().idxmax(axis=1).rename("M").reset_index())

    def leads(self) -> pd.DataFrame:
        """The spline's lead in score over each other model, both at their best M.

        Returns
        -------
        pandas.DataFrame
            A row for each other model. The columns are the "mean" lead a day, its "standard_error",
            the "median" lead, the share of days that the spline wins ("share_won"), and the mean
            after leaving out the day with the largest lead ("without_best_day").
        """
        scores = self.best_fits().pivot(index="date", columns="model", values="score")
        others = [model for model in MODELS if model != "BCB"]
        daily = scores[others].rsub(scores["BCB"], axis=0)
        columns = {
            "mean": daily.mean(),
            "standard_error": daily.sem(),
            "median": daily.median(),
            "share_won": (daily > 0).mean(),
            "without_best_day": daily.apply(without_best_day),
        }
        return pd.DataFrame(columns)

    def ks_tests(self) -> pd.DataFrame:
        """The two-level KS test: are the days' p-values uniform? Each model has its best M.

        Returns
        -------
        pandas.DataFrame
            A row for each model.
        """
        return _compare(self.best_fits()).drop(columns="score")

    def diagnostics(self) -> pd.DataFrame:
        """The share of days that each test of `Fit.diagnostics` rejects at the 5% level.

        Returns
        -------
        pandas.DataFrame
            Models, each at its best M, by tests. A study saved by version 0.1 has only "gaps".
        """
        fits = self.best_fits().set_index("model")
        p = fits[list(TESTS.values())].astype(float).set_axis(list(TESTS), axis=1)
        return (p < 0.05).where(p.notna()).astype(float).groupby("model").mean().loc[list(MODELS)]

    def calm_days(self) -> pd.DataFrame:
        """The same test, and the score, on days whose price range is within the 75% quantile.

        Returns
        -------
        pandas.DataFrame
            A row for each model.
        """
        fits = self.best_fits()
        return _compare(fits[fits["date"].map(self.days["calm"])])

    def doubts(self) -> pd.DataFrame:
        """On how many days each model and M gave each kind of warning.

        Returns
        -------
        pandas.DataFrame
            A row for each model and M, and a column for each kind.
        """
        return kinds_of(self.fits).groupby([self.fits["model"], self.fits["M"]], sort=False).sum()

    def backgrounds(self) -> pd.DataFrame:
        """The spline's background (M = 2), per second: minutes since the opening by day.

        Returns
        -------
        pandas.DataFrame
        """
        return pd.DataFrame({day["date"]: pd.Series(day["background"]) for day in self._fitted})

    def figure(self, number: int) -> Figure:
        """Our version of the paper's Figure 1, 4, 5, 6 or 7.

        Parameters
        ----------
        number : {1, 4, 5, 6, 7}
            The paper's number for it.

        Returns
        -------
        matplotlib.figure.Figure
        """
        return paper_figure(number, self._content, self.best_fits(), self.backgrounds())

    def to_json(self) -> str:
        """The text that `save` writes.

        Returns
        -------
        str
        """
        return study_text(self._content)

    def save(self, path: str | Path) -> None:
        """Write the whole study as one JSON file.

        Parameters
        ----------
        path : str or Path
            The file.
        """
        write_text(Path(path).expanduser(), self.to_json())

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a study that `save` wrote.

        Parameters
        ----------
        path : str or Path
            The file.

        Returns
        -------
        Study
        """
        content = load_study(Path(path).expanduser())
        try:
            return cls(content)
        except (KeyError, TypeError) as error:
            raise ValueError(f"{path} is damaged: it lacks {error}. Run the study again.") from None

    def _heading(self) -> str:
        left_out = f", {len(self.failures)} left out" if self.failures else ""
        study = f"Study of {counted(len(self.days), 'day')} ({self.source}{left_out})."
        return f"{study} Average score, relative to the best:"

    def __repr__(self) -> str:
        return f"{self._heading()}\n{self.scores().round(1)}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self._heading())}</p>{self.scores().round(1).to_html()}"


def without_best_day(lead: "pd.Series[float]") -> float:
    """The mean of a daily lead, after leaving out its largest value. NaN for one day."""
    return float(lead.drop(lead.idxmax()).mean())


def _compare(fits: pd.DataFrame) -> pd.DataFrame:
    rows = {
        model: {
            "M": days["M"].iloc[0],
            "days": len(days),
            "score": days["score"].mean(),
            "median p": days["ks_pvalue"].median(),
            "share rejected at 5%": (days["ks_pvalue"] < 0.05).mean(),
            "second-level p": uniformity(days["ks_pvalue"].to_numpy()).pvalue,
        }
        for model, days in fits.groupby("model")
    }
    table = pd.DataFrame.from_dict(rows, orient="index").loc[list(MODELS)].rename_axis("model")
    return table.assign(score=table["score"] - table["score"].max())
