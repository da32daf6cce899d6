"""Run the lessons in parallel, each in a new process and in a temporary folder."""

import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

import joblib
from nbformat import NotebookNode

from ...alerts import HawkesWarning
from ...numerics.progress import progress
from . import worker
from .grids import Grids

MOST_PROCESSES = 8  # each one needs its own memory, and the longest lesson sets the time anyway
# The site is published, so it must not show somebody's real trades.
PRIVATE_VARIABLES = ("HAWKESLAB_TICKS", "HAWKESLAB_HOURS")


def grids_of_lessons(lessons: Mapping[str, NotebookNode]) -> dict[str, Grids]:
    """The grids of each lesson that has widgets."""
    names = [name for name, lesson in lessons.items() if worker.widget_cells(lesson)]
    threads = ThreadPoolExecutor(
        min(joblib.cpu_count(), MOST_PROCESSES)
    )  # each waits for a process
    grids = {}
    try:
        with progress("drawing the sliders' pictures, lesson by lesson", len(names)) as step:
            tasks = {threads.submit(_run, name, lessons[name]): name for name in names}
            for task in as_completed(tasks):
                grids[tasks[task]] = task.result()
                step()
    finally:
        threads.shutdown(cancel_futures=True)

    for name in names:
        _warn_of_failures(name, grids[name])
    return grids


def _run(name: str, lesson: NotebookNode) -> Grids:
    code = f"from {worker.__name__} import main; main({os.getpid()})"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        Path(scratch, worker.LESSON_FILE).write_bytes(pickle.dumps(lesson))
        process = subprocess.run(
            [sys.executable, "-c", code],
            cwd=scratch,
            env=_environment(scratch),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        if process.returncode == 0:
            result = _read_result(Path(scratch, worker.RESULT_FILE))
        else:
            last_line = process.stderr.strip().rpartition("\n")[-1]
            result = f"Its process ended with the code {process.returncode}. {last_line}"

    if isinstance(result, str):
        raise ValueError(
            f"The sliders of lesson {name} cannot be drawn. {result}\n"
            "Correct the lesson and build it again, or add --stills for a site without sliders."
        )
    return result


def _read_result(path: Path) -> Grids | str:
    result: Grids | str = pickle.loads(path.read_bytes())
    return result


def _environment(scratch: str) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name not in PRIVATE_VARIABLES}
    return inherited | {
        "HAWKESLAB_CACHE": scratch,
        "IPYTHONDIR": scratch,
        "MPLBACKEND": "agg",
        "OPENBLAS_NUM_THREADS": "1",  # the other cores have lessons of their own
        "PYTHONIOENCODING": "utf-8",
    }


def _warn_of_failures(name: str, grids: Grids) -> None:
    """One setting that fails should not cost the whole site. Its page shows the error instead."""
    for number, grids_of_cell in grids.items():
        for grid in grids_of_cell:
            failed = [places for places, frame in grid.frames.items() if frame.picture is None]
            if not failed:
                continue
            message = (
                f"In cell {number} of lesson {name}, {len(failed)} of {len(grid.frames)} pictures "
                f"cannot be drawn, and the page shows an error for them. The first is at "
                f"{grid.caption(failed[0])}. {grid.frames[failed[0]].text} "
                "Correct the drawing code, or narrow the controls."
            )
            warnings.warn(message, HawkesWarning, stacklevel=1)
