"""A sign of life from any call that takes over a few seconds."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

DELAY = 3.0  # seconds before anything appears
_showing = threading.Lock()  # held by the outermost call, which alone shows its progress


@contextmanager
def progress(title: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Show the time that the block has taken, and how many of its `total` steps are done.

    The block gets a function to call after each step, or after a `count` of them.
    """
    finished, started, steps = threading.Event(), time.monotonic(), 0

    def step(count: int = 1) -> None:
        nonlocal steps
        steps += count

    def show() -> None:
        # A screen has one line redrawn. A log file keeps every line, so it gets ever fewer.
        screen = sys.stderr.isatty() or "ipykernel" in sys.modules
        wait, line = DELAY, ""
        while not finished.wait(wait):
            elapsed = time.monotonic() - started
            count = f": {steps:,} of {total:,}" if total else ""
            line = f"hawkeslab is {title}{count} [{tqdm.format_interval(elapsed)}]"
            print(f"\r{line}" if screen else f"{line}\n", end="", file=sys.stderr, flush=True)
            wait = 0.5 if screen else max(3 * elapsed, 1)
        if screen and line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)

    if not _showing.acquire(blocking=False):
        yield step
        return
    watcher = threading.Thread(target=show, daemon=True)
    try:
        watcher.start()
        yield step
    finally:
        finished.set()
        _showing.release()
        watcher.join()
