"""Find the notebooks in a folder, and recognise each one by its content."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from ..results.writing import start_of
from .tasks import TASKS, Task

LARGEST_NOTEBOOK = 10**8  # bytes
START_OF_A_NOTEBOOK = re.compile(r'\s*\{.*"(cells|nbformat)"\s*:', re.DOTALL)
IMPORT_OF_KEYS = re.compile(r"^from hawkeslab\.[\w.]+ import (\w+) as keys\b", re.MULTILINE)
USE_OF_A_KEY = re.compile(r"\bkeys\.\w+\s*,?\s*\)")
OWN_KEY = re.compile(r"^key_\w+ = Key\(", re.MULTILINE)  # as earlier releases wrote them


class Unmarkable(Exception):
    """A submission cannot be marked. The message gives the cause."""


@dataclass
class Submission:
    """One notebook that a student handed in, or the lack of one."""

    student: str
    file: str  # relative to the folder of submissions
    task: Task | None = None
    problem: str = ""  # why it cannot be marked
    code: dict[int, str] = field(default_factory=dict)  # by the cell's place in the notebook
    texts: list[str] = field(default_factory=list)  # the Markdown cells

    def cells_to_run(self) -> dict[int, str]:
        """The code up to the last check. Later cells cannot change a mark."""
        last = max((number for number, code in self.code.items() if "check" in code), default=0)
        return {number: code for number, code in self.code.items() if number <= last}


def find_submissions(folder: Path, ignored: Collection[Path]) -> list[Submission]:
    """Each file in the folder is one student's, and so is each subfolder."""
    if not folder.is_dir():
        raise ValueError(
            f"{folder} is not a folder. Put the notebooks in one, unpacked from a zip."
        )
    submissions = []
    for entry in sorted(folder.iterdir()):
        if not _is_hidden(entry.name) and entry.resolve() not in ignored:
            submissions += _submissions_in(entry)
    if not submissions:
        raise ValueError(f"{folder} is empty. Put the students' notebooks in it.")
    return submissions


def _submissions_in(entry: Path) -> list[Submission]:
    student = entry.name if entry.is_dir() else entry.stem.removesuffix(".ipynb")
    paths = sorted(entry.rglob("*")) if entry.is_dir() else [entry]
    submissions = []
    for path in paths:
        relative = path.relative_to(entry.parent)
        if not any(map(_is_hidden, relative.parts)) and _is_notebook(path):
            submissions.append(_read(path, Submission(student, relative.as_posix())))
    no_notebook = "No notebook was found. Only .ipynb files are marked, and a zip must be unpacked."
    return submissions or [Submission(student, entry.name, problem=no_notebook)]


def _is_hidden(name: str) -> bool:
    """Jupyter keeps old copies in .ipynb_checkpoints, and macOS adds __MACOSX to a zip."""
    return name.startswith(".") or name == "__MACOSX"


def _is_notebook(path: Path) -> bool:
    if not path.is_file():
        return False
    if path.suffix.lower() == ".ipynb":
        return True
    try:
        return bool(START_OF_A_NOTEBOOK.match(start_of(path)))  # browsers often add .txt or .json
    except OSError:
        return False


def _read(path: Path, submission: Submission) -> Submission:
    try:
        for number, (kind, source) in enumerate(_cells_of(path), start=1):
            if kind == "code":
                submission.code[number] = source
            elif kind == "markdown":
                submission.texts.append(source)
        submission.task = _recognise("\n".join(submission.code.values()), submission.texts)
    except Unmarkable as cause:
        submission.problem = str(cause)
    return submission


def _cells_of(path: Path) -> list[tuple[str, str]]:
    """The type and the source of each cell. Outputs and metadata are never read."""
    size = path.stat().st_size
    if size == 0:
        raise Unmarkable("The file is empty.")
    if size > LARGEST_NOTEBOOK:
        raise Unmarkable(f"The file has over {LARGEST_NOTEBOOK // 10**6} MB. Clear its outputs.")
    try:
        cells = json.loads(path.read_bytes())["cells"]
        return [(cell["cell_type"], "".join(cell["source"])) for cell in cells]
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        cause = f"{type(error).__name__}: {error}"
        raise Unmarkable(f"The file cannot be read as a notebook ({cause}).") from None


def _recognise(code: str, texts: list[str]) -> Task:
    """By the keys that the notebook imports, or else by its title."""
    if not code.strip():
        raise Unmarkable("The notebook is empty: it has no code.")
    for topic in IMPORT_OF_KEYS.findall(code):
        if topic in TASKS:
            return TASKS[topic]
    if OWN_KEY.search(code) and not USE_OF_A_KEY.search(code):
        raise Unmarkable(
            "This is a lesson from an earlier release. Its keys are inside it, where a student can "
            "edit them, and its exercises differ from today's. Copy the answers to a new copy."
        )
    headings = {text.strip().partition("\n")[0].lstrip("# ") for text in texts}
    for task in TASKS.values():
        if task.title in headings:
            return task
    raise Unmarkable("The notebook is not one of the course's lessons or assignments.")
