"""Show the progress of any call that takes over a few seconds."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

DELAY = 3.0  # The seconds before anything appears.
REDRAW_INTERVAL = 0.5  # The seconds between two updates on a screen.
_showing = threading.Lock()  # The outermost call holds this, and only that call shows its progress.


@contextmanager
def progress(title: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Show the time that the block has taken, and how many of its `total` steps are done.

    The block gets a function to call after each step, or after a `count` of them.
    """
    display = _Display(title, total)
    is_outermost = _showing.acquire(blocking=False)
    if not is_outermost:
        yield display.step
        return
    thread = threading.Thread(target=display.show, daemon=True)
    try:
        thread.start()
        yield display.step
    finally:
        display.finished.set()
        _showing.release()
        thread.join()


class _Display:
    """The progress of one call. A thread of its own shows it."""

    def __init__(self, title: str, total: int | None) -> None:
        self.title = title
        self.total = total
        self.steps = 0
        self.started = time.monotonic()
        self.finished = threading.Event()

    def step(self, count: int = 1) -> None:
        self.steps += count

    def show(self) -> None:
        """Keep printing until the call has finished."""
        if self.finished.wait(DELAY):
            return
        if _is_in_a_notebook():
            self._redraw_in_notebook()
        elif sys.stderr.isatty():
            self._redraw_one_line()
        else:
            self._append_lines()

    def _redraw_in_notebook(self) -> None:
        """Use an output that can be emptied. Erased text would leave an empty pink strip."""
        from IPython.display import display

        output = display({}, raw=True, display_id=True)  # type: ignore[no-untyped-call]
        while True:
            output.update({"text/plain": self._line()}, raw=True)
            if self.finished.wait(REDRAW_INTERVAL):
                break
        output.update({}, raw=True)

    def _redraw_one_line(self) -> None:
        while True:
            line = self._line()
            _write(f"\r{line}")
            if self.finished.wait(REDRAW_INTERVAL):
                break
        blank = " " * len(line)
        _write(f"\r{blank}\r")

    def _append_lines(self) -> None:
        """A log file keeps every line, so the waits between the lines grow."""
        while True:
            _write(f"{self._line()}\n")
            if self.finished.wait(max(3 * self._elapsed(), 1)):
                break

    def _elapsed(self) -> float:
        return time.monotonic() - self.started

    def _line(self) -> str:
        count = f": {self.steps:,} of {self.total:,}" if self.total else ""
        return f"hawkeslab is {self.title}{count} [{tqdm.format_interval(self._elapsed())}]"


def _is_in_a_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _write(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)
