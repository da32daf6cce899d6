"""A study written out: its tables as CSV, and one HTML page that needs no other file."""

import os
import re
from html import escape
from pathlib import Path

import pandas as pd

from .. import paper
from ..events.wording import counted
from ..results.pages import OutputError, picture, report, start_of, unwritable, write_files
from ..summaries import paragraphs
from .days import MODELS
from .doubts import MEANINGS
from .findings import findings, ratio_cells, score_cells, share_text, true_ratio
from .tables import Study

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
    "± gives a 95% interval for a mean over days, which are taken as independent. For a score it "
    "is that of the day-by-day difference from the best. It does not cover a model's bias."
)
CAPTIONS = {
    1: "Figure 1: trades, and the movements that the filter keeps",
    4: "Figure 4: the days' KS p-values",
    5: "Figure 5: example days",
    6: "Figure 6: more example days",
    7: "Figure 7: the background rate by time of day",
}
# How each of our files starts, in every release. A file that starts otherwise is the user's.
HEADERS = {
    "days": "date,contract,trades,events,price_range,true_ratio,"
    "(opening_burst,closing_burst,)?calm",
    "fits": "date,model,M,m,score,branching_ratio,log_likelihood,V,mu_c,converged,ks_pvalue,"
    "alpha,beta,warnings(,times_pvalue,independence_pvalue)?",
    "table1_scores": "model,1,2,3,4",
    "table2_branching_ratios": "model,1,2,3,4",
    "table3_scores_by_k": "k,1,2,3,4",
    "leads": "model,mean,standard_error,median,share_won,without_best_day",
    "ks_tests": "model,M,days,median p,share rejected at 5%,second-level p",
    "diagnostics": "model,gaps,times,independence",
    "calm_days": "model,M,days,score,median p,share rejected at 5%,second-level p",
    "warnings": r"model,M,?(,[A-Z]\w*)*",
    "failures": "date,reason",
}
STARTS = {
    "study.json": r'\{\s*"format": "hawkeslab-study"',
    "report.html": r"(?s)<!doctype html>\s*<html.*<title>hawkeslab study of \d+ day",
} | {f"{name}.csv": f"{header}(,data)?\n" for name, header in HEADERS.items()}


def check_folder(folder: str | Path) -> Path:
    """Refuse a folder in which a report would replace the user's files, or meet a locked one.

    Returns the folder, with ~ expanded. Nothing is written.
    """
    folder = Path(folder).expanduser()
    if folder.exists() and not folder.is_dir():
        raise OutputError(f"{folder} is a file. Give a folder for the study's results.")
    present = [name for name in STARTS if os.path.lexists(folder / name)]
    ours = [name for name in present if re.match(STARTS[name], start_of(folder / name))]
    if {"study.json", "report.html"}.isdisjoint(ours):  # a header alone may agree by chance
        ours = []
    if theirs := [name for name in present if name not in ours]:
        raise OutputError(
            f"{folder} holds {', '.join(theirs)}, which no study wrote, and which this one would "
            "replace. Choose another folder, or move what is yours out of this one."
        )
    for name in ours:
        try:
            (folder / name).open("r+b").close()  # Windows refuses this while Excel has the file
        except OSError as error:
            raise unwritable(folder / name, error) from error
    return folder


def write_report(study: Study, folder: str | Path) -> Path:
    """Write the tables, the saved study and report.html: all, or none. Returns the last."""
    folder = check_folder(folder)
    tables = {
        "days": study.days,
        "fits": study.fits.set_index("date"),
        "table1_scores": study.scores(),
        "table2_branching_ratios": study.branching_ratios(),
        "table3_scores_by_k": study.scores_by_k(),
        "leads": study.leads(),
        "ks_tests": study.ks_tests(),
        "diagnostics": study.diagnostics(),
        "calm_days": study.calm_days(),
        "warnings": study.doubts(),
        "failures": pd.Series(study.failures, dtype=str).rename_axis("date").to_frame("reason"),
    }
    title = f"hawkeslab study of {counted(len(study.days), 'day')}: {study.source}"
    body = _opening(study) + _paper_tables(study) + _figures(study) + _doubts(tables)
    files = {f"{name}.csv": _as_csv(table, study) for name, table in tables.items()}
    files |= {"study.json": study.to_json(), "report.html": report(title, body)}
    write_files({folder / name: text.encode() for name, text in files.items()})
    return folder / "report.html"


def _opening(study: Study) -> str:
    days, events = study.days, study.days["events"]
    when = f"{days.index[0]}: {events.max():,} events"
    if len(days) > 1:
        when = (
            f"{days.index[0]} to {days.index[-1]}: {events.mean():,.0f} events a day, from "
            f"{events.min():,} to {events.max():,}"
        )
    return f"""{f'<p class="notice">{STAND_IN}</p>' if study.synthetic else ""}
<p>{TERMS}</p>
{paragraphs(findings(study))}
<h2>Data and method</h2>
<p>{escape(when)}. The filter kept {events.sum() / days["trades"].sum():.1%} of trades.
The method, the numbering and the columns marked as the paper's are from
Omi, Hirata and Aihara, Phys. Rev. E 96, 012303 (2017).</p>
<p>{MARGINS if len(days) > 1 else "One day gives no error bars on scores and ratios."}</p>
"""


def _paper_tables(study: Study) -> str:
    fits, models, best = study.fits, list(MODELS), study.best_fits()
    scores = score_cells(fits[fits["model"].isin(models)]).loc[models]
    ratios = ratio_cells(fits).loc[models]
    if (truth := true_ratio(study)) is not None:
        ratios.loc["the truth"] = f"{truth:.2f}"
    splines = {"BCB" if k == 50 else f"BCB k={k}": k for k in study.scores_by_k().index}
    by_k = score_cells(fits[fits["model"].isin(splines)]).rename(splines).rename_axis("k")
    shares = study.diagnostics().dropna(axis=1)
    calm = best[best["date"].map(study.days["calm"])]
    return f"""<h2>Table I: average score a day, relative to the best</h2>
<p>The columns are M. BCB's score comes from Akaike's Bayesian information criterion (ABIC), and
the others' from Akaike's information criterion (AIC). They correct for overfitting in different
ways, so a gap of a few points means little.</p>
{_html(paper.beside(scores, paper.SCORES, study.source), ".1f")}
<h2>The spline's lead over each other model</h2>
<p>This table is our addition. Each model has its best M. The last column is the mean after leaving
out the day with the largest lead.</p>
{_html(study.leads().rename(columns=lambda name: name.replace("_", " ")), ".2f")}
<h2>Table II: average branching ratio</h2>
{_html(paper.beside(ratios, paper.BRANCHING_RATIOS, study.source), ".2f")}
<h2>Table III: the spline's score, by events between knots</h2>
{_html(paper.beside(by_k, paper.SCORES_BY_K, study.source).sort_index(), ".1f")}
<h2>The two-level KS test</h2>
<p>A model passes if the second-level p is over 0.05. A median p near 0 means misfit. One well
above 0.5 fails too, but for another reason: fitting makes each day's test lenient. Brackets hold
95% intervals.</p>
{_html(_with_margins(study.ks_tests(), best), ".3g")}
<h2>Three tests of the residuals: days rejected at 5%</h2>
<p>The test of gaps is the paper's, and the other two are our addition. The rescaled times show a
background that is too stiff. One that can move is fitted to those times, so that test flatters it.
Independence is of each gap from the next.</p>
{_html(shares.map(lambda share: share_text(round(share * len(study.days)), len(study.days))), "g")}
<h2>Calm days: price range within its 75% quantile</h2>
{_html(_with_margins(study.calm_days(), calm), ".3g")}
"""


def _with_margins(tests: pd.DataFrame, fits: pd.DataFrame) -> pd.DataFrame:
    rejected = (fits["ks_pvalue"] < 0.05).groupby(fits["model"]).sum()
    days = fits["date"].nunique()
    tests["share rejected at 5%"] = rejected.map(lambda count: share_text(count, days))
    if "score" in tests:
        tests["score"] = score_cells(fits.assign(M=0))[0]  # each model has one M here
    return tests


def _figures(study: Study) -> str:
    numbers = [number for number in CAPTIONS if number != 6 or len(study.days) > 2]
    return "".join(picture(study.figure(number), CAPTIONS[number]) for number in numbers)


def _doubts(tables: dict[str, pd.DataFrame]) -> str:
    meanings = " ".join(f"{kind}: {MEANINGS[kind]}." for kind in tables["warnings"].columns)
    return f"""
<h2>Warnings and failures</h2>
<details><summary>Days on which each fit gave a warning</summary>
<p>{meanings}</p>
{_html(tables["warnings"], "g")}</details>
<details><summary>Days that could not be fitted: {len(tables["failures"])}</summary>
{_html(tables["failures"], "g")}</details>
"""


def _html(table: pd.DataFrame, form: str) -> str:
    html = table.to_html(border=0, na_rep="", float_format=lambda value: format(value, form))
    return f'<div style="overflow-x: auto">{html}</div>' if table.size else "<p>None.</p>"


def _as_csv(table: pd.DataFrame, study: Study) -> str:
    def as_text(cell: object) -> object:  # a spreadsheet would run such a cell as a formula
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    table = table.map(as_text)
    if study.synthetic:  # the label must travel with the numbers
        table = table.assign(data=study.source)
    return table.to_csv(lineterminator="\n")
