"""A sign of life from any call that takes over a few seconds.

How long a search will take is not known until it ends, so the bar counts steps and time.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

DELAY = 3.0  # seconds before the bar appears
_showing = threading.Lock()  # held by the outermost call, which alone has a bar
_steps = 0


def step() -> None:
    """Count one more step of whatever is under way."""
    global _steps
    _steps += 1


@contextmanager
def progress(title: str, total: int | None = None) -> Iterator[None]:
    """Show a bar if the block takes long. `total` is its number of steps, if that is known."""
    if not _showing.acquire(blocking=False):
        yield
        return
    done, started, before = threading.Event(), time.time(), _steps

    def show() -> None:
        if done.wait(DELAY):
            return
        shape = None  # tqdm's usual bar
        if not total:
            shape = "{desc}: {n:,} steps [{elapsed}]" if _steps > before else "{desc} [{elapsed}]"
        with tqdm(
            desc=f"hawkeslab is {title}",
            total=total,
            initial=_steps - before,
            bar_format=shape,
            leave=False,
        ) as bar:
            bar.start_t = started
            while True:
                bar.n = _steps - before
                bar.refresh()
                if done.wait(0.5):
                    return

    watcher = threading.Thread(target=show, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        done.set()
        _showing.release()
        watcher.join()
