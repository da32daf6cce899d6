"""The web page that `Analysis.save` writes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..events import Events
from ..events.wording import length, moment
from ..inference.jumps import Burst, split_off_bursts
from ..summaries import Summary
from ..summaries.provenance import Record
from . import pages
from .fit_result import Fit

MOST_JUMPS_SHOWN = 30

ABOUT_THE_MODELS = """<p>Each row is the best fit under one background. The kernel says how the
effect of an event fades. M is the number of its components, and p is a power law's exponent. The
penalised score is the log evidence (for a constant background, the log-likelihood) less penalties,
counted from the best. Two fits within about 2 of each other are tied. A model was dropped early if
a first search left it far behind.</p>"""
ABOUT_THE_SYMBOLS = """<p>For each component, alpha is the number of events that one event triggers,
and beta is its decay rate. A power law is K (s + c)<sup>&minus;p</sup> at a time s after the event.
The background rate is mu, and m counts the functions or grid cells that describe it. A larger V
makes it stiffer. KS stands for the Kolmogorov-Smirnov test of the gaps. The score in this table is
the paper's, with no penalty for slow components.</p>"""
ABOUT_THE_METHOD = """<p>The spline background is that of Omi, Hirata and Aihara, Phys. Rev. E 96,
012303 (2017). The power law and marks are those of Ogata's ETAS model. The other moving
backgrounds, the penalties, the range and this verdict are hawkeslab's additions.</p>"""


def report_page(
    name: str, verdict: Summary, figure: Figure, table: pd.DataFrame, fit: Fit, made: Record
) -> str:
    """The whole page, as HTML. `made` records how the analysis was made."""
    sections = [
        verdict.html,
        pages.picture(figure, "The background, the ratio and the check"),
        _models_section(table),
        _jumps_section(fit),
        _fit_section(fit),
        pages.how_it_was_made(made),
    ]
    return pages.report(f"hawkeslab analysis of {name}", "\n".join(sections))


def _models_section(table: pd.DataFrame) -> str:
    """The best fit under each background. The full table is folded away below it."""
    every_fit = table.drop(columns="chosen")
    every_fit["dropped_early"] = np.where(every_fit["dropped_early"], "yes", "")
    every_fit = every_fit.rename(columns={"score": "penalised score"})
    every_fit = every_fit.rename(columns=lambda column: column.replace("_", " "))
    best_fits = every_fit.drop_duplicates("background")

    shown = _as_html(best_fits, "{:.2f}")
    folded = _as_html(every_fit, "{:.2f}")
    return (
        f"<h2>The models compared</h2>{ABOUT_THE_MODELS}{shown}"
        f"<details><summary>All {len(every_fit)} fits</summary>{folded}</details>"
    )


def _jumps_section(fit: Fit) -> str:
    """A table of the largest jumps, or nothing if there are none."""
    if fit.jump_rate is None:
        return ""
    jumps = fit.jumps()
    if jumps.empty:
        return ""
    jumps["kind"] = np.where(jumps["factor"] > 1, "rise", "fall")
    _, bursts = split_off_bursts(fit.estimate)
    for burst in bursts:
        jumps = _with_one_row_for(burst, jumps, fit.events)

    sizes = np.abs(np.log(jumps["factor"]))
    shown = jumps.loc[sizes.nlargest(MOST_JUMPS_SHOWN).index].sort_index()
    for column in ("time", "earliest", "latest"):
        shown[column] = [moment(fit.events, time) for time in shown[column]]
    title = "Jumps"
    if len(shown) < len(jumps):
        title = f"The {len(shown)} largest of {len(jumps):,} jumps"
    return f"<h2>{title}</h2>{_as_html(shown, '{:.3g}')}"


def _with_one_row_for(burst: Burst, jumps: pd.DataFrame, events: Events) -> pd.DataFrame:
    """Keep only the first jump of this burst, and let that row describe the whole burst."""
    is_later_in_the_burst = (jumps["time"] > burst.time) & (jumps["time"] <= burst.end)
    kept = jumps[~is_later_in_the_burst].copy()
    is_its_start = kept["time"] == burst.time
    kept.loc[is_its_start, "factor"] = burst.factor
    kept.loc[is_its_start, "kind"] = f"burst of {length(events, burst.end - burst.time)}"
    return kept


def _fit_section(fit: Fit) -> str:
    heading = "<h2>The fit with the highest penalised score</h2>"
    return heading + ABOUT_THE_SYMBOLS + fit.summary().html + ABOUT_THE_METHOD


def _as_html(table: pd.DataFrame, number_format: str) -> str:
    return table.to_html(border=0, index=False, float_format=number_format.format)
