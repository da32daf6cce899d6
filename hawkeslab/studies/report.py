"""The report of a study: one HTML page with its findings, tables and figures."""

from html import escape

import pandas as pd

from .. import paper
from ..events.wording import counted
from ..results.pages import how_it_was_made, picture, report
from ..summaries import paragraphs
from .doubts import MEANINGS
from .findings import findings, true_ratio
from .margins import ratio_cells, score_cells, share_text
from .records import MODELS, spline_name
from .tables import LEVEL, Study

STAND_IN = (
    "These results come from a synthetic stand-in, not from market data. They show how the method "
    "behaves when the truth is known. They say nothing about the Nikkei, and replicate nothing."
)
TERMS = (
    "This study fits Hawkes processes to each trading day, with four models of the background "
    "rate. CONST is a constant. PL 2h and PL 30min are piecewise linear, with a knot every 2 hours "
    "or every 30 minutes. BCB is the Bayesian cubic B-spline. M is the number of exponentials in "
    "the kernel, which says how the effect of an event fades. The branching ratio is the number of "
    "events that one event triggers. The score is the log-likelihood, corrected for overfitting, "
    "and higher is better. KS stands for the Kolmogorov-Smirnov test of a fit."
)
MARGINS = (
    "± gives a 95% interval for a mean over days, which are taken as independent. For a score, "
    "the interval is for the daily difference from the best model. No interval covers the bias of "
    "a model."
)
CAPTIONS = {
    1: "Figure 1: trades, and the movements that the filter keeps",
    4: "Figure 4: the days' KS p-values",
    5: "Figure 5: example days",
    6: "Figure 6: more example days",
    7: "Figure 7: the background rate by time of day",
}


def report_page(study: Study) -> str:
    """The text of report.html."""
    title = f"hawkeslab study of {counted(len(study.days), 'day')}: {study.source}"
    sections = [
        _opening(study),
        _data_and_method(study),
        _scores(study),
        _leads(study),
        _branching_ratios(study),
        _scores_by_k(study),
        _ks_tests(study),
        _residual_tests(study),
        _calm_days(study),
        _figures(study),
        _warnings_and_failures(study),
        how_it_was_made(study.made),
    ]
    return report(title, "\n".join(sections))


def failure_table(study: Study) -> pd.DataFrame:
    """A row for each day that could not be fitted, with the reason."""
    reasons = pd.Series(study.failures, dtype=str)
    return reasons.rename_axis("date").to_frame("reason")


def _opening(study: Study) -> str:
    notice = f'<p class="notice">{STAND_IN}</p>' if study.synthetic else ""
    return f"{notice}\n<p>{TERMS}</p>\n{paragraphs(findings(study))}"


def _data_and_method(study: Study) -> str:
    dates = study.days.index
    events = study.days["events"]
    share_kept = events.sum() / study.days["trades"].sum()
    if len(dates) == 1:
        extent = f"{dates[0]}: {events.max():,} events"
        margins = "One day gives no error bars on scores and ratios."
    else:
        extent = (
            f"{dates[0]} to {dates[-1]}: {events.mean():,.0f} events a day, from "
            f"{events.min():,} to {events.max():,}"
        )
        margins = MARGINS
    return f"""<h2>Data and method</h2>
<p>{escape(extent)}. The filter kept {share_kept:.1%} of trades.
The method, the numbering and the columns marked as the paper's are from
Omi, Hirata and Aihara, Phys. Rev. E 96, 012303 (2017).</p>
<p>{margins}</p>"""


def _scores(study: Study) -> str:
    models = list(MODELS)
    fits = study.fits[study.fits["model"].isin(models)]
    table = paper.beside(score_cells(fits).loc[models], paper.SCORES, study.source)
    return f"""<h2>Table I: average score a day, relative to the best</h2>
<p>The columns are M. BCB's score comes from Akaike's Bayesian information criterion (ABIC), and
the others' from Akaike's information criterion (AIC). They correct for overfitting in different
ways, so a gap of a few points means little.</p>
{_html(table, ".1f")}"""


def _leads(study: Study) -> str:
    table = study.leads().rename(columns=lambda name: name.replace("_", " "))
    return f"""<h2>The spline's lead over each other model</h2>
<p>This table is our addition. Each model has its best M. The last column is the mean after leaving
out the day with the largest lead.</p>
{_html(table, ".2f")}"""


def _branching_ratios(study: Study) -> str:
    ratios = ratio_cells(study.fits).loc[list(MODELS)]
    truth = true_ratio(study)
    if truth is not None:
        ratios.loc["the truth"] = f"{truth:.2f}"
    table = paper.beside(ratios, paper.BRANCHING_RATIOS, study.source)
    return f"""<h2>Table II: average branching ratio</h2>
{_html(table, ".2f")}"""


def _scores_by_k(study: Study) -> str:
    k_by_name = {spline_name(k): k for k in study.scores_by_k().index}
    fits = study.fits[study.fits["model"].isin(k_by_name)]
    scores = score_cells(fits).rename(k_by_name).rename_axis("k")
    table = paper.beside(scores, paper.SCORES_BY_K, study.source).sort_index()
    return f"""<h2>Table III: the spline's score, by events between knots</h2>
{_html(table, ".1f")}"""


def _ks_tests(study: Study) -> str:
    table = study.ks_tests()
    table["share rejected at 5%"] = _shares_rejected(study.best_fits())
    return f"""<h2>The two-level KS test</h2>
<p>A model passes if the second-level p is over 0.05. A median p near 0 means misfit. A median p
well above 0.5 also fails, because fitting a model to a day makes that day's test lenient. Brackets
hold 95% intervals.</p>
{_html(table, ".3g")}"""


def _residual_tests(study: Study) -> str:
    days = len(study.days)
    shares = study.diagnostics().dropna(axis=1)
    table = shares.map(lambda share: share_text(round(share * days), days))
    return f"""<h2>Three tests of the residuals: days rejected at 5%</h2>
<p>The test of gaps is the paper's, and the other two are our addition. The test of rescaled times
detects a background that is too stiff. It is lenient to a flexible background, which was fitted to
those same times. The test of independence compares each gap with the next.</p>
{_html(table, "g")}"""


def _calm_days(study: Study) -> str:
    best_fits = study.best_fits()
    fits = best_fits[best_fits["date"].map(study.days["calm"])]
    table = study.calm_days()
    table["share rejected at 5%"] = _shares_rejected(fits)
    # Each model has its own best M here. Giving them all one label puts them in one column.
    table["score"] = score_cells(fits.assign(M="best"))["best"]
    return f"""<h2>Calm days: price range within its 75% quantile</h2>
{_html(table, ".3g")}"""


def _shares_rejected(fits: pd.DataFrame) -> "pd.Series[str]":
    """For each model, the share of days that the KS test rejects, with its interval."""
    days = fits["date"].nunique()
    is_rejected = fits["ks_pvalue"] < LEVEL
    counts = is_rejected.groupby(fits["model"]).sum()
    return counts.map(lambda count: share_text(count, days))


def _figures(study: Study) -> str:
    captions = dict(CAPTIONS)
    if len(study.days) <= 2:  # Figure 6 shows the third and fourth example days
        del captions[6]
    return "".join(picture(study.figure(number), text) for number, text in captions.items())


def _warnings_and_failures(study: Study) -> str:
    counts = study.doubts()
    meanings = " ".join(f"{kind}: {MEANINGS[kind]}." for kind in counts.columns)
    return f"""<h2>Warnings and failures</h2>
<details><summary>Days on which each fit gave a warning</summary>
<p>{meanings}</p>
{_html(counts, "g")}</details>
<details><summary>Days that could not be fitted: {len(study.failures)}</summary>
{_html(failure_table(study), "g")}</details>
"""


def _html(table: pd.DataFrame, number_format: str) -> str:
    if table.empty:
        return "<p>None.</p>"
    html = table.to_html(border=0, na_rep="", float_format=lambda x: format(x, number_format))
    return f'<div style="overflow-x: auto">{html}</div>'
