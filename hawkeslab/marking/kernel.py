"""Run a student's cells in a kernel of their own, and bring back the answers.

This guards against accidents, such as an endless loop. It is not a sandbox.
"""

import asyncio
import json
import os
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode, v4

CELL_LIMITS_IN_A_NOTEBOOK = 5  # a whole notebook may take this many times the limit for one cell
START_SECONDS = 300  # for our own first cell, so that a busy computer costs no student any marks
MOST_MEMORY = 4 * 10**9  # bytes
LARGEST_ANSWER = 2 * 10**7  # bytes

# The kernel gets only these of the teacher's environment variables. Others may hold passwords.
INHERITED = {
    *("PATH", "HOME", "USER", "LANG", "LC_ALL", "LD_LIBRARY_PATH", "PYTHONPATH", "CONDA_PREFIX"),
    *("XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "MPLCONFIGDIR", "HAWKESLAB_CACHE"),
    *("SYSTEMROOT", "WINDIR", "COMSPEC", "PATHEXT", "USERPROFILE", "APPDATA", "LOCALAPPDATA"),
}
SETTINGS = {
    "MPLBACKEND": "agg",  # figures are then not painted
    # The other notebooks use the other cores.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "LOKY_MAX_CPU_COUNT": "1",
    # A forgotten `%pip install` must not change the teacher's packages.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
}
SCRATCH_VARIABLES = ("TMPDIR", "TEMP", "TMP", "IPYTHONDIR")


@dataclass
class Run:
    """What running a notebook gave. All of it comes from the student's process."""

    answers: dict[str, Any] = field(default_factory=dict)  # what `collecting` saved, by key
    errors: list[str] = field(default_factory=list)  # a sentence for each cell that failed
    ending: str = ""  # why the notebook stopped early, if it did


def run_cells(
    cells: dict[int, str], topic: str, *, seed: int, seconds: float, cancelled: threading.Event
) -> Run:
    """Run code cells, given by their numbers, in a scratch folder. Each has so many seconds."""
    with tempfile.TemporaryDirectory(prefix="hawkeslab-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        answers = scratch / "answers"
        answers.mkdir()
        first_cell = (
            f"__import__('importlib').import_module('{__package__}.collecting')"
            f".start({topic!r}, {seed}, {str(answers)!r})"
        )
        run = asyncio.run(_execute(first_cell, cells, Watch(scratch, cancelled), seconds))
        run.answers = {path.stem: _read_answer(path) for path in answers.glob("*.json")}
    return run


def _read_answer(path: Path) -> Any:
    """What was saved, or None if that is too large or is damaged."""
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and path.stat().st_size <= LARGEST_ANSWER:
            return json.loads(path.read_bytes())
    return None


class Watch(threading.Thread):
    """Ends a kernel that passes a limit. A thread can do so however busy the client is."""

    def __init__(self, scratch: Path, cancelled: threading.Event) -> None:
        super().__init__(daemon=True)
        self.scratch = scratch
        self.cancelled = cancelled
        self.finished = threading.Event()
        self.deadline = time.monotonic() + START_SECONDS
        self.cause = ""
        self.kernel: Any = None

    def follow(self, pid: int) -> None:
        """Start to watch this process."""
        self.kernel = psutil.Process(pid)
        self.start()

    def run(self) -> None:
        while not self.cause and not self.finished.wait(0.2):
            self.cause = self._broken_limit()
        for process in self._family() | self._strays():
            with suppress(psutil.Error):
                process.kill()

    def _broken_limit(self) -> str:
        if self.cancelled.is_set():
            return "marking was interrupted"
        if time.monotonic() > self.deadline:
            return "it ran out of time"
        with suppress(psutil.Error):
            if sum(process.memory_info().rss for process in self._family()) > MOST_MEMORY:
                return f"it used over {MOST_MEMORY / 10**9:g} GB of memory"
        return ""

    def _family(self) -> set[Any]:
        try:
            return {self.kernel, *self.kernel.children(recursive=True)}
        except psutil.Error:  # the kernel has ended
            return set()

    def _strays(self) -> set[Any]:
        """A process whose parent has ended is nobody's child, but it is still in our folder."""
        strays = set()
        for pid in psutil.pids():
            with suppress(psutil.Error):
                process = psutil.Process(pid)
                is_new = process.create_time() >= self.kernel.create_time()
                if is_new and Path(process.cwd()).is_relative_to(self.scratch):
                    strays.add(process)
        return strays


class QuietClient(NotebookClient):
    """Keeps no output, and notes the error of each cell."""

    error = ""

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> None:
        content = msg["content"]
        if msg["msg_type"] == "error":
            self.error = f"{content['ename']}: {content['evalue']}"[:300]
        elif msg["msg_type"] == "status":  # this tells the client that the cell has ended
            super().process_message(msg, cell, cell_index)

    async def error_of(self, source: str) -> str:
        """Run one cell. The result is empty if it raised nothing."""
        self.error = ""
        self.nb.cells = [v4.new_code_cell(source)]  # type: ignore[no-untyped-call]
        await self.async_execute_cell(self.nb.cells[0], 0, store_history=False)
        return self.error


async def _execute(first_cell: str, cells: dict[int, str], watch: Watch, seconds: float) -> Run:
    # With no folders to search, the kernel is this Python, whatever else is called python3.
    manager: Any = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    notebook = v4.new_notebook()  # type: ignore[no-untyped-call]
    client = QuietClient(notebook, manager, allow_errors=True, startup_timeout=START_SECONDS)
    client.log.disabled = True  # we report a dead kernel ourselves
    client.extra_arguments = ["--IPKernelApp.capture_fd_output=False"]
    await client.async_start_new_kernel(
        cwd=str(watch.scratch),
        env=_environment(watch.scratch),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    watch.follow(manager.provisioner.pid)
    try:
        await client.async_start_new_kernel_client()
        error = await client.error_of(first_cell)
        if error:
            raise RuntimeError(error)
        return await _execute_students_cells(client, cells, watch, seconds)
    finally:
        watch.finished.set()
        watch.join()
        if client.kc:
            client.kc.stop_channels()
        await manager.shutdown_kernel(now=True)


async def _execute_students_cells(
    client: QuietClient, cells: dict[int, str], watch: Watch, seconds: float
) -> Run:
    run = Run()
    last_deadline = time.monotonic() + CELL_LIMITS_IN_A_NOTEBOOK * seconds
    for number, source in cells.items():
        watch.deadline = min(time.monotonic() + seconds, last_deadline)
        try:
            error = await client.error_of(source)
        except DeadKernelError:
            cause = watch.cause or "its kernel died"
            run.ending = f"The notebook stopped in cell {number}, because {cause}."
            break
        if error:
            run.errors.append(f"Cell {number} raised {error}")
    return run


def _environment(scratch: Path) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name in INHERITED}
    return inherited | SETTINGS | dict.fromkeys(SCRATCH_VARIABLES, str(scratch))
