"""Write a study to a folder: the saved study, its tables as CSV, and the report."""

from pathlib import Path

import pandas as pd

from ..results.writing import write_files
from .folder import check_folder
from .report import failure_table, report_page
from .tables import Study

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")  # a spreadsheet runs a cell that starts so


def write_report(study: Study, folder: str | Path) -> Path:
    """Write all of a study's files, or none of them. Returns the path of report.html."""
    folder = check_folder(folder)
    # study.json goes first. If the process is killed, that file tells the next run that the tables
    # beside it are a study's.
    texts = {"study.json": study.to_json()}
    for name, table in _tables(study).items():
        texts[name] = _as_csv(table, study)
    texts["report.html"] = report_page(study)
    write_files({folder / name: text.encode() for name, text in texts.items()})
    return folder / "report.html"


def _tables(study: Study) -> dict[str, pd.DataFrame]:
    return {
        "days.csv": study.days,
        "fits.csv": study.fits.set_index("date"),
        "table1_scores.csv": study.scores(),
        "table2_branching_ratios.csv": study.branching_ratios(),
        "table3_scores_by_k.csv": study.scores_by_k(),
        "leads.csv": study.leads(),
        "ks_tests.csv": study.ks_tests(),
        "diagnostics.csv": study.diagnostics(),
        "calm_days.csv": study.calm_days(),
        "warnings.csv": study.doubts(),
        "failures.csv": failure_table(study),
    }


def _as_csv(table: pd.DataFrame, study: Study) -> str:
    table = table.map(never_a_formula)
    if study.synthetic:  # nobody must take these numbers for those of a real market
        table = table.assign(data=study.source)
    return table.to_csv(lineterminator="\n")


def never_a_formula(cell: object) -> object:
    if isinstance(cell, str) and cell.startswith(FORMULA_STARTS):
        return f"'{cell}"
    return cell
