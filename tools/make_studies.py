"""Make data/studies.zip again: python tools/make_studies.py FOLDER [FOLDER ...]

It holds results alone. The exchange's trades, and the times and prices in them, are not ours to
pass on. The files are TAIFEX's of 5 November 2024 to 4 February 2025. If they have been cut down by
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
# By the minutes cut at the open. From 1 to 2, the start alone moves.
HOURS = {
    0: ("08:45", "13:45"),
    1: ("08:46", "13:44"),
    2: ("08:47", "13:44"),
    15: ("09:00", "13:30"),
}
# Pairs of a grid and minutes cut. The market's own tick gives 40 times the events, so it has one.
CHOICES, MAIN = [(1, 1), *product((3, 5, 7, 10), HOURS)], (7, 1)
ENOUGH = ["model", "M", "score", "branching_ratio", "warnings"]
ENOUGH += ["ks_pvalue", "times_pvalue", "independence_pvalue"]


def without_trades(study: hl.Study, *, in_full: bool) -> dict[str, Any]:
    content = json.loads(study.to_json())
    content["excerpt"] = None
    content["examples"] = [
        day | {"price": None, "count": None} for day in content["examples"] if in_full
    ]
    for day in content["days"]:
        day |= {"price_range": None, "calm": bool(study.days["calm"][day["date"]])}
        if not in_full:
            day |= {"background": [], "fits": [{x: fit[x] for x in ENOUGH} for fit in day["fits"]]}
    return content


def shortened(value: Any, key: str = "") -> Any:
    """Four digits are more than any lesson shows, and halve the file."""
    if isinstance(value, dict):
        return {name: shortened(entry, name) for name, entry in value.items()}
    if isinstance(value, list):
        return [shortened(entry, key) for entry in value]
    if isinstance(value, float):
        return round(value, 3) if key in ("score", "log_likelihood", "t") else float(f"{value:.4g}")
    return value


if __name__ == "__main__":
    warnings.simplefilter("ignore", hl.HawkesWarning)  # each study counts its own
    studies = {"stand-in": json.loads(hl.study(hl.stand_in()).to_json())}
    for grid, trim in CHOICES:
        days = hl.read_sessions(
            sys.argv[1], where={"product": "MTX"}, coarsen=grid, hours=HOURS[trim]
        )
        main = (grid, trim) == MAIN
        study = hl.study(days) if main else hl.study(days, other_k=())
        studies[f"taifex_{grid}_{trim}"] = without_trades(study, in_full=main)
    for product_code in THIN_CONTRACTS:
        days = hl.read_sessions(sys.argv[-1], where={"product": product_code})
        study = hl.study(days, other_k=())
        studies[f"taifex_{product_code}"] = without_trades(study, in_full=False)
    with zipfile.ZipFile(TARGET, "w") as archive:
        for name, content in studies.items():
            text = json.dumps(shortened(content), separators=(",", ":"))
            archive.writestr(zipfile.ZipInfo(f"{name}.json"), text, zipfile.ZIP_DEFLATED, 9)
