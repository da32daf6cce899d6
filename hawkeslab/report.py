"""A study written out: its tables as CSV, and one HTML page that needs no other file."""

import base64
from html import escape
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from . import paper
from .plots.style import png
from .studies import Study
from .studies.storage import write_text

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } img { max-width: 100% }
td, th { padding: .2em .8em; text-align: right; border-bottom: 1px solid #ddd }
.notice { background: #fff3cd; padding: .8em 1em }
"""
STAND_IN = (
    "These results come from a synthetic stand-in, not from market data. They show how the method "
    "behaves when the truth is known. They say nothing about the Nikkei, and replicate nothing."
)
CAPTIONS = {
    1: "Figure 1: trades, and the movements that the filter keeps",
    4: "Figure 4: the days' KS p-values",
    5: "Figure 5: example days",
    6: "Figure 6: more example days",
    7: "Figure 7: the background rate by time of day",
}


def write_report(study: Study, folder: Path) -> Path:
    """Write the tables, the saved study and report.html into `folder`. Returns the last."""
    failures = pd.Series(study.failures, dtype=str).rename_axis("date").to_frame("reason")
    # File name, heading, our table, the paper's, and digits to show.
    tables = [
        (
            "table1_scores",
            "Table I: average score a day, relative to the best",
            study.scores(),
            paper.SCORES,
            1,
        ),
        (
            "table2_branching_ratios",
            "Table II: average branching ratio",
            study.branching_ratios(),
            paper.BRANCHING_RATIOS,
            2,
        ),
        (
            "table3_scores_by_k",
            "Table III: the spline's score by events between knots",
            study.scores_by_k(),
            paper.SCORES_BY_K,
            1,
        ),
        (
            "ks_tests",
            "The two-level KS test (a model passes if the second-level p is over 0.05)",
            study.ks_tests(),
            None,
            3,
        ),
        ("calm_days", "Calm days: price range within its 75% quantile", study.calm_days(), None, 3),
        ("warnings", "Days on which each fit gave a warning", study.doubts(), None, 0),
        ("failures", "Days that could not be fitted, and are in no average", failures, None, 0),
    ]
    study.save(folder / "study.json")
    _write_csv(study.days, folder / "days.csv", study)
    _write_csv(study.fits.set_index("date"), folder / "fits.csv", study)

    title = f"hawkeslab study of {len(study.days)} days: {study.source}"
    days = study.days
    parts = [
        f"<h1>{escape(title)}</h1>",
        f'<p class="notice">{STAND_IN}</p>' if study.synthetic else "",
        f"<p>{escape(days.index[0])} to {escape(days.index[-1])}: "
        f"{days['events'].mean():,.0f} events "
        f"a day, from {days['events'].min():,} to {days['events'].max():,}. The filter kept "
        f"{days['events'].sum() / days['trades'].sum():.1%} of trades. "
        "The method, the numbering and "
        "the columns marked as the paper's are from Omi, Hirata and Aihara, Phys. Rev. E 96, "
        "012303 (2017). BCB's score is an ABIC and the others' an AIC, so small gaps between them "
        "mean little.</p>",
    ]
    for name, heading, ours, theirs, digits in tables:
        _write_csv(ours, folder / f"{name}.csv", study)
        shown = ours if theirs is None else paper.beside(ours, theirs, study.source)
        body = shown.round(digits).to_html(border=0, na_rep="") if shown.size else "<p>None.</p>"
        parts.append(f"<h2>{escape(heading)}</h2>{body}")
    for number, caption in CAPTIONS.items():
        if number != 6 or len(days) > 2:
            figure = study.figure(number)
            picture = base64.b64encode(png(figure)).decode()
            plt.close(figure)
            caption = escape(caption)
            parts.append(
                f'<h2>{caption}</h2><img alt="{caption}" src="data:image/png;base64,{picture}">'
            )
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{STYLE}</style>'
    page = (
        f'<!doctype html>\n<html lang="en"><head>{head}</head><body>{"".join(parts)}</body></html>'
    )
    write_text(folder / "report.html", page)
    return folder / "report.html"


def _write_csv(table: pd.DataFrame, path: Path, study: Study) -> None:
    def as_text(cell: object) -> object:  # a spreadsheet would run such a cell as a formula
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    table = table.map(as_text)
    if study.synthetic:  # the label must travel with the numbers
        table = table.assign(data=study.source)
    write_text(path, table.to_csv(lineterminator="\n"))
