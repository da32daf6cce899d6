"""Write the simulated example files in data/, and the README's pictures."""

import gzip
import sys
import tempfile
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import sync_playwright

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


def sliders() -> None:
    """The explorer in a real browser."""
    sys.path.insert(0, str(ROOT / "tests"))
    from browser import jupyterlab, open_page, run_all_cells, wait_until_idle

    code = """import hawkeslab as hl
hl.widgets.setup()
news = hl.NewsShock()
hl.explore(hl.simulate(news, 0.5, 1, (0, 22200), seed=1), truth=news, M=1)"""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        notebook = new_notebook(cells=[new_code_cell(code)], metadata=kernel)
        nbformat.write(notebook, Path(folder) / "explore.ipynb")
        with jupyterlab(Path(folder)) as address:
            page = open_page(driver, width=1100, height=1000)
            run_all_cells(page, address("explore.ipynb"))
            wait_until_idle(page, finished=True)
            page.locator(".jp-Cell-outputArea").first.screenshot(path=ROOT / "docs/sliders.png")


if __name__ == "__main__":
    error_log()
    trades()
    picture()
    sliders()
