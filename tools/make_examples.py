"""Write the simulated example files in data/, and the README's picture of an analysis."""

import gzip
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab.market import write_jpx

ROOT = Path(__file__).resolve().parents[1]


def error_log() -> None:
    """An imaginary server's day: busy at midday, with an outage at 15:30. Ratio 0.45, 1/β = 8 s."""
    outage = hl.NewsShock(time=7.5 * 3600, base=0, height=0.5, decay=400)
    busy = hl.UShape(window=(0, 36000), middle=0.035, edge=0.008)
    events = hl.simulate(
        lambda t: busy(t) + outage(t), alpha=0.45, beta=1 / 8, window=(0, 36000), seed=1
    )
    times = pd.Timestamp("2024-03-05 08:00") + pd.to_timedelta(np.floor(events.times), unit="s")
    rows = pd.DataFrame({"time": times, "message": "simulated error"})
    rows.to_csv(ROOT / "data" / "simulated_errors.csv", index=False, lineterminator="\n")


def trades() -> None:
    """The stand-in's quietest day, as a file in the JPX layout."""
    quietest = min(hl.stand_in(), key=lambda day: len(day.events))
    with tempfile.TemporaryDirectory() as folder:
        (path,) = write_jpx(folder, quietest.date)
        packed = gzip.compress(path.read_bytes(), mtime=0)
    (ROOT / "data" / "stand-in_trades.csv.gz").write_bytes(packed)


def picture() -> None:
    """The figure of an analysis."""
    events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1, unit="s")
    figure = hl.analyse(events).plot(truth=hl.UShape())
    figure.savefig(ROOT / "docs" / "analysis.png", dpi=90)


if __name__ == "__main__":
    error_log()
    trades()
    picture()
