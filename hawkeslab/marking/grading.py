"""Mark a folder of notebooks, several at a time."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from pathlib import Path

import joblib
from tqdm import tqdm

from ..model.simulation import simulate
from ..results.fit import quiet_fit
from .issued import read_issued
from .kernel import run_cells
from .marks import Marked, add_doubts, give_marks
from .reports import check_table, feedback_folder, write_reports
from .secret import Secret
from .submissions import Submission, Unmarkable, find_submissions
from .tasks import Task


def grade(
    folder: Path, table: Path, *, secret: Secret | None, seed: int, seconds: float, jobs: int
) -> list[Marked]:
    """Mark every notebook, and write the table and the pages.

    `seed` draws the inputs for the students' functions, and `seconds` is the limit for one cell.
    """
    check_table(table)
    own_files = {table.resolve(), feedback_folder(table).resolve()}
    everyone = [_admit(one, secret) for one in find_submissions(folder, ignored=own_files)]
    markable = [marked for marked in everyone if not marked.submission.problem]
    if markable:
        _compile_fast_loops()
        _run_and_judge(markable, seed, seconds, jobs)
    add_doubts(everyone)
    write_reports(everyone, table, seed)
    return everyone


def _admit(submission: Submission, secret: Secret | None) -> Marked:
    """An assignment is run only if its data are as they were issued."""
    marked = Marked(submission)
    if submission.task and submission.task.assignment:
        try:
            marked.issued = read_issued(
                submission.code.values(), submission.task.assignment, secret
            )
        except Unmarkable as cause:
            submission.problem = str(cause)
    return marked


def _compile_fast_loops() -> None:
    """Make a small fit, so that numba compiles here and not within a student's time limit."""
    events = simulate(mu=1, alpha=0.5, beta=1, window=(0, 20), seed=0)
    quiet_fit(events, None, M=1)


def _run_and_judge(markable: list[Marked], seed: int, seconds: float, jobs: int) -> None:
    """Each thread only waits for a kernel. The main thread does all the judging."""
    cancelled = threading.Event()
    fresh_keys = cache(Task.fresh_keys)  # so each key works out its answer once for the class

    def run(marked: Marked) -> Marked:
        submission = marked.submission
        assert submission.task is not None
        try:
            marked.run = run_cells(
                submission.cells_to_run(),
                submission.task.topic,
                seed=seed,
                seconds=seconds,
                cancelled=cancelled,
            )
        except Exception as error:  # one notebook must not stop the others
            submission.problem = f"The notebook could not be run ({error!r:.200}). Mark it again."
        return marked

    pool = ThreadPoolExecutor(joblib.effective_n_jobs(jobs))
    try:
        futures = [pool.submit(run, marked) for marked in markable]
        for future in tqdm(as_completed(futures), total=len(futures), unit="notebook"):
            marked = future.result()
            if not marked.submission.problem:
                give_marks(marked, fresh_keys(marked.submission.task, seed))
            marked.run.answers.clear()  # they can be large
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)
