"""Make data/studies.zip again: python tools/make_studies.py FOLDER [FOLDER ...]

The archive holds only results, because we may not pass on the exchange's trades, times or prices.
The input is TAIFEX's files from 5 November 2024 to 4 February 2025. If they have been split by
product, give the folder with MTX first, and then the one with the thin contracts.
"""

import json
import sys
import warnings
import zipfile
from itertools import product
from pathlib import Path
from typing import Any

import hawkeslab as hl
from hawkeslab.course import THIN_CONTRACTS

TARGET = Path(__file__).resolve().parents[1] / "data" / "studies.zip"
# The hours for each `trim`, which is the minutes left out at the open. Trims 1 and 2 close alike.
HOURS = {
    0: ("08:45", "13:45"),
    1: ("08:46", "13:44"),
    2: ("08:47", "13:44"),
    15: ("09:00", "13:30"),
}
# Pairs of a grid and a trim. A grid of one tick gives 40 times the events, so it has only one trim.
CHOICES = [(1, 1), *product((3, 5, 7, 10), HOURS)]
MAIN_CHOICE = (7, 1)  # only this study is stored in full
# The other studies keep only these columns of their fits.
MAIN_COLUMNS = [
    "model",
    "M",
    "score",
    "branching_ratio",
    "warnings",
    "ks_pvalue",
    "times_pvalue",
    "independence_pvalue",
]

Content = dict[str, Any]  # a study as it is saved


def main(mini_index_folder: str, thin_contracts_folder: str) -> None:
    warnings.simplefilter("ignore", hl.HawkesWarning)  # each study keeps a count of its own
    studies = {"stand-in": json.loads(hl.study(hl.stand_in()).to_json())}
    for grid, trim in CHOICES:
        days = hl.read_sessions(
            mini_index_folder, where={"product": "MTX"}, coarsen=grid, hours=HOURS[trim]
        )
        if (grid, trim) == MAIN_CHOICE:
            studies[f"taifex_{grid}_{trim}"] = without_trades(hl.study(days))
        else:
            studies[f"taifex_{grid}_{trim}"] = brief_study(days)
    for code in THIN_CONTRACTS:
        days = hl.read_sessions(thin_contracts_folder, where={"product": code})
        studies[f"taifex_{code}"] = brief_study(days)
    write_archive(studies)


def without_trades(study: hl.Study) -> Content:
    content = json.loads(study.to_json())
    content["excerpt"] = None
    for example in content["examples"]:
        example["price"] = None
        example["count"] = None
    for day in content["days"]:
        day["price_range"] = None
        day["calm"] = bool(study.days["calm"][day["date"]])
    return content


def brief_study(days: list[hl.Session]) -> Content:
    """A study without Table III, without curves, and with only the main columns of its fits."""
    content = without_trades(hl.study(days, other_k=()))
    content["examples"] = []
    for day in content["days"]:
        day["background"] = []
        day["fits"] = [{name: fit[name] for name in MAIN_COLUMNS} for fit in day["fits"]]
    return content


def write_archive(studies: dict[str, Content]) -> None:
    with zipfile.ZipFile(TARGET, "w") as archive:
        for name, content in studies.items():
            text = json.dumps(shortened(content), separators=(",", ":"))
            member = zipfile.ZipInfo(f"{name}.json")  # this has a fixed date
            archive.writestr(member, text, compress_type=zipfile.ZIP_DEFLATED, compresslevel=9)


def shortened(value: Any, key: str = "") -> Any:
    """Round every float. Four digits are more than any lesson shows, and they halve the file."""
    if isinstance(value, dict):
        return {name: shortened(entry, name) for name, entry in value.items()}
    if isinstance(value, list):
        return [shortened(entry, key) for entry in value]
    if not isinstance(value, float):
        return value
    if key in ("score", "log_likelihood", "t"):  # these are large, and small differences matter
        return round(value, 3)
    return float(f"{value:.4g}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[-1])
