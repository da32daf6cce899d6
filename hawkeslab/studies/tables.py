"""A finished study, and the paper's tables made from it."""

from html import escape
from pathlib import Path
from typing import Self

import pandas as pd
from matplotlib.figure import Figure

from ..events.wording import counted
from ..inference.goodness_of_fit import uniformity
from ..results.pages import write_text
from .days import MODELS, Record
from .figures import paper_figure
from .storage import load_study, study_text

CALM_QUANTILE = 0.75
TESTS = {"gaps": "ks_pvalue", "times": "times_pvalue", "independence": "independence_pvalue"}


class Study:
    """Every model fitted to every day.

    fits: a DataFrame with a row for each day, model and M.
    days: a DataFrame with a row for each fitted day.
    failures: for each day that could not be fitted, the reason. These are in no average.
    source: what the data is, for labels.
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
        self.fits = pd.DataFrame(
            [{"date": day["date"]} | fit for day in self._fitted for fit in day["fits"]]
        )

    def _average(self, column: str, models: list[str]) -> pd.DataFrame:
        return self.fits.pivot_table(column, index="model", columns="M").loc[models]

    def scores(self) -> pd.DataFrame:
        """Table I: the average score a day, relative to the best. Models by M."""
        table = self._average("score", list(MODELS))
        return table - float(table.to_numpy().max())

    def branching_ratios(self) -> pd.DataFrame:
        """Table II: the average branching ratio. Models by M."""
        return self._average("branching_ratio", list(MODELS))

    def scores_by_k(self) -> pd.DataFrame:
        """Table III: the spline's average score, relative to the best. k by M."""
        other_k = self._content["settings"]["other_k"]
        table = self._average("score", ["BCB", *(f"BCB k={k}" for k in other_k)])
        table.index = pd.Index([50, *other_k], name="k")
        return table.sort_index() - float(table.to_numpy().max())

    def best_fits(self) -> pd.DataFrame:
        """The rows of `fits` in which each of the four models has its best M, as in Table I."""
        return self.fits.merge(self.scores().idxmax(axis=1).rename("M").reset_index())

    def ks_tests(self) -> pd.DataFrame:
        """The two-level KS test: are the days' p-values uniform? Each model has its best M."""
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
        """The same test, and the score, on days whose price range is within the 75% quantile."""
        fits = self.best_fits()
        return _compare(fits[fits["date"].map(self.days["calm"])])

    def doubts(self) -> pd.DataFrame:
        """On how many days each model and M gave each kind of warning."""
        kinds = self.fits["warnings"].str.get_dummies(" ").drop(columns="", errors="ignore")
        counts = kinds.groupby([self.fits["model"], self.fits["M"]], sort=False).sum()
        return counts.rename(columns=lambda name: name.removesuffix("Warning"))

    def backgrounds(self) -> pd.DataFrame:
        """The spline's background (M = 2), per second: minutes since the opening by day."""
        return pd.DataFrame({day["date"]: pd.Series(day["background"]) for day in self._fitted})

    def figure(self, number: int) -> Figure:
        """Our version of the paper's Figure 1, 4, 5, 6 or 7."""
        return paper_figure(
            number, self._content, self.source, self.best_fits(), self.backgrounds()
        )

    def to_json(self) -> str:
        """The text that `save` writes."""
        return study_text(self._content)

    def save(self, path: str | Path) -> None:
        """Write the whole study as one JSON file."""
        write_text(Path(path).expanduser(), self.to_json())

    @classmethod
    def load(cls, path: str | Path) -> Self:
        """Read a study that `save` wrote."""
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
