"""Decide whether a study may write to a folder. It must never replace a file of the user's."""

import os
from pathlib import Path

from ..results.writing import OutputError, partial_files, start_of, unwritable
from .doubts import MEANINGS


def _header_lines(*headers: str) -> tuple[str, ...]:
    """Each header as a whole line, with and without the column that labels the stand-in."""
    lines = []
    for header in headers:
        lines += [f"{header}\n", f"{header},data\n"]
    return tuple(lines)


PAGE = '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
VIEWPORT = '<meta name="viewport" content="width=device-width'
TITLE = "<title>hawkeslab study of "
DAYS = "date,contract,trades,events,price_range,true_ratio"
FITS = (
    "date,model,M,m,score,branching_ratio,log_likelihood,V,mu_c,converged,ks_pvalue,"
    "alpha,beta,warnings"
)

# The ways in which each of a study's files can start, in this release and in the earlier ones.
OPENINGS = {
    "study.json": ('{"format": "hawkeslab-study"',),
    "report.html": (
        f'{PAGE}\n{VIEWPORT}, initial-scale=1">\n{TITLE}',
        f'{PAGE}{VIEWPORT}">\n{TITLE}',  # version 0.2
        f"{PAGE}{TITLE}",  # version 0.1
    ),
    "days.csv": _header_lines(f"{DAYS},opening_burst,closing_burst,calm", f"{DAYS},calm"),
    "fits.csv": _header_lines(f"{FITS},times_pvalue,independence_pvalue", FITS),
    "table1_scores.csv": _header_lines("model,1,2,3,4"),
    "table2_branching_ratios.csv": _header_lines("model,1,2,3,4"),
    "table3_scores_by_k.csv": _header_lines("k,1,2,3,4"),
    "leads.csv": _header_lines("model,mean,standard_error,median,share_won,without_best_day"),
    "ks_tests.csv": _header_lines("model,M,days,median p,share rejected at 5%,second-level p"),
    "diagnostics.csv": _header_lines("model,gaps,times,independence"),
    "calm_days.csv": _header_lines(
        "model,M,days,score,median p,share rejected at 5%,second-level p"
    ),
    "warnings.csv": (
        *_header_lines("model,M", "model,M,"),
        *(f"model,M,{kind}" for kind in MEANINGS),
    ),
    "failures.csv": _header_lines("date,reason"),
}
SIGNED_FILES = ("study.json", "report.html")  # their openings name hawkeslab


def check_folder(folder: str | Path) -> Path:
    """Refuse a folder in which a study would replace the user's files, or meet a locked file.

    Returns the folder, with ~ expanded. Nothing is written.
    """
    folder = Path(folder).expanduser()
    if folder.exists() and not folder.is_dir():
        raise OutputError(f"{folder} is a file. Give a folder for the study's results.")

    present = [folder / name for name in OPENINGS if os.path.lexists(folder / name)]
    held_a_study = _held_a_study(folder)
    users_files = [path.name for path in present if not _may_replace(path, held_a_study)]
    if users_files:
        raise OutputError(
            f"{folder} holds {', '.join(users_files)}, which no study wrote, and which this one "
            "would replace. Choose another folder, or move your files out of this one."
        )

    for path in present:
        _check_not_locked(path)
    return folder


def _may_replace(path: Path, held_a_study: bool) -> bool:
    if _ends_within_opening(path):
        return True
    # The header of a user's table may match ours by chance, so a header alone is not enough.
    return held_a_study and _starts_as(path, path.name)


def _held_a_study(folder: Path) -> bool:
    """Whether a study has written to this folder, even if it was killed before it finished."""
    partials = partial_files(folder)
    for name in SIGNED_FILES:
        if _ends_within_opening(folder / name):
            return True
        if any(_starts_as(path, name) for path in [folder / name, *partials]):
            return True
    return False


def _starts_as(path: Path, name: str) -> bool:
    """Whether a file starts as a study's file of this name does."""
    return start_of(path).startswith(OPENINGS[name])


def _ends_within_opening(path: Path) -> bool:
    """Whether a file is empty, or is cut off within our opening. It then holds nothing to lose."""
    if not path.is_file():
        return False
    text = start_of(path).removesuffix("\n")
    return any(opening.startswith(text) for opening in OPENINGS[path.name])


def _check_not_locked(path: Path) -> None:
    try:
        path.open("r+b").close()  # Windows refuses this while Excel has the file open
    except OSError as error:
        raise unwritable(path, error) from error
