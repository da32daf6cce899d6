"""`Study`: the results of a finished study, and the paper's tables that are made from them."""

from html import escape
from pathlib import Path
from typing import Self

import pandas as pd
from matplotlib.figure import Figure

from ..events.wording import counted
from ..inference.diagnostics import uniformity
from ..plots.market import paper_figure
from ..results.writing import write_files
from .doubts import kinds_of
from .records import DEFAULT_K, MODELS, Record, spline_name
from .saved import load_study, study_text

CALM_QUANTILE = 0.75  # a day is calm if its price range is within this quantile of all days
LEVEL = 0.05  # a test rejects a fit if its p-value is below this
# Each residual test, by the column of `Study.fits` that holds its p-value.
TESTS = {"ks_pvalue": "gaps", "times_pvalue": "times", "independence_pvalue": "independence"}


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
    made
        The "version" of hawkeslab, the "options" and the "seed". What is not known is None.
    """

    def __init__(self, content: Record) -> None:
        self._content = content
        self.synthetic = bool(content["synthetic"])
        self.source = str(content["source"])
        self.made: Record = dict(content["made"])
        self.failures = {day["date"]: day["error"] for day in content["days"] if "error" in day}
        self._fitted = [day for day in content["days"] if "fits" in day]
        self.days = _table_of_days(self._fitted)
        self.fits = _table_of_fits(self._fitted)

    def _average(self, column: str, models: list[str]) -> pd.DataFrame:
        return self.fits.pivot_table(column, index="model", columns="M").loc[models]

    def scores(self) -> pd.DataFrame:
        """Table I: the average score a day, relative to the best.

        Returns
        -------
        pandas.DataFrame
            A row for each model, and a column for each M.
        """
        return _relative_to_best(self._average("score", list(MODELS)))

    def branching_ratios(self) -> pd.DataFrame:
        """Table II: the average branching ratio.

        Returns
        -------
        pandas.DataFrame
            A row for each model, and a column for each M.
        """
        return self._average("branching_ratio", list(MODELS))

    def scores_by_k(self) -> pd.DataFrame:
        """Table III: the spline's average score, relative to the best.

        Returns
        -------
        pandas.DataFrame
            A row for each k, and a column for each M.
        """
        all_k = sorted([DEFAULT_K, *self._content["settings"]["other_k"]])
        table = self._average("score", [spline_name(k) for k in all_k])
        table.index = pd.Index(all_k, name="k")
        return _relative_to_best(table)

    def best_fits(self) -> pd.DataFrame:
        """The rows of `fits` in which each of the four models has its best M, as in Table I.

        Returns
        -------
        pandas.DataFrame
        """
        best_M = self.scores().idxmax(axis=1).rename("M")
        return self.fits.merge(best_M.reset_index(), on=["model", "M"])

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
        daily = scores[others].rsub(scores["BCB"], axis=0)  # BCB minus each other model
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
            A row for each model at its best M, and a column for each test. A study saved by
            version 0.1 has only "gaps".
        """
        fits = self.best_fits().set_index("model")
        pvalues = fits[list(TESTS)].astype(float).rename(columns=TESTS)
        rejected = (pvalues < LEVEL).where(pvalues.notna())  # a missing test stays missing
        shares = rejected.astype(float).groupby("model").mean()
        return shares.loc[list(MODELS)]

    def calm_days(self) -> pd.DataFrame:
        """The two-level KS test and the score, on days within the 75% quantile of price range.

        Returns
        -------
        pandas.DataFrame
            A row for each model.
        """
        fits = self.best_fits()
        is_calm = fits["date"].map(self.days["calm"])
        return _compare(fits[is_calm])

    def doubts(self) -> pd.DataFrame:
        """On how many days each model and M gave each kind of warning.

        Returns
        -------
        pandas.DataFrame
            A row for each model and M, and a column for each kind.
        """
        model_and_M = [self.fits["model"], self.fits["M"]]
        return kinds_of(self.fits).groupby(model_and_M, sort=False).sum()

    def backgrounds(self) -> pd.DataFrame:
        """The spline's background (M = 2), in events per second.

        Returns
        -------
        pandas.DataFrame
            A row for each minute since the opening, and a column for each day.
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
        write_files({Path(path).expanduser(): self.to_json().encode()})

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


def _table_of_days(days: list[Record]) -> pd.DataFrame:
    table = pd.DataFrame(days).drop(columns=["fits", "background"]).set_index("date")
    # The studies that come with the course hold no prices, so they store this column instead.
    if "calm" not in table:
        ranges = table["price_range"]
        table["calm"] = ranges <= ranges.quantile(CALM_QUANTILE)
    return table


def _table_of_fits(days: list[Record]) -> pd.DataFrame:
    rows = []
    for day in days:
        for fit in day["fits"]:
            rows.append({"date": day["date"]} | fit)
    return pd.DataFrame(rows)


def _relative_to_best(scores: pd.DataFrame) -> pd.DataFrame:
    return scores - float(scores.to_numpy().max())


def without_best_day(lead: "pd.Series[float]") -> float:
    """The mean of a daily lead, after leaving out its largest value. NaN for one day."""
    return float(lead.drop(lead.idxmax()).mean())


def _compare(fits: pd.DataFrame) -> pd.DataFrame:
    """The mean score and the two-level KS test of each model. `fits` has one M for each model."""
    rows = {}
    for model, days in fits.groupby("model"):
        pvalues = days["ks_pvalue"]
        rows[model] = {
            "M": days["M"].iloc[0],
            "days": len(days),
            "score": days["score"].mean(),
            "median p": pvalues.median(),
            "share rejected at 5%": (pvalues < LEVEL).mean(),
            "second-level p": uniformity(pvalues.to_numpy()).pvalue,
        }
    table = pd.DataFrame.from_dict(rows, orient="index")
    table["score"] -= table["score"].max()
    return table.loc[list(MODELS)].rename_axis("model")
