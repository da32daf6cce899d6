"""Hand out the course: as notebooks, as the student edition, as web pages or as slides."""

import os
import re
from pathlib import Path
from typing import NamedTuple, TypeAlias

import jupytext
from nbformat import NotebookNode

from ..results.writing import start_of, write_files
from ..teaching.cells import STILLS, tagged
from ..teaching.slides import deck
from . import source_folder

Lessons: TypeAlias = dict[str, NotebookNode]  # in order, by their file names without `.ipynb`
Files: TypeAlias = dict[Path, bytes]

TOUR = "00_quick_tour"
MARK = '<meta name="generator" content="hawkeslab course">'  # every page that we write has this
LESSON_LINK = re.compile(r'(href="\d\d_\w+)\.ipynb')
LARGEST_PAGE = 2**25  # characters


class Handout(NamedTuple):
    """The files that were written, and the user's files that were left as they were."""

    written: list[Path]
    kept: list[Path]


def copy_course(
    folder: str | Path, *, student: bool = False, html: bool = False, slides: bool = False
) -> Handout:
    """Write the lessons and the example data to a folder.

    `html` writes web pages instead, and `slides` writes decks. `student` leaves out the solutions.
    No file is overwritten, except for the web pages that this function made.
    """
    folder = Path(folder).expanduser()
    lessons = read_lessons(student=student)

    groups: list[Files] = []  # the files of one group are written together, or not at all
    if html:
        groups += _web_pages(lessons, folder)
    if slides:
        groups += _decks(lessons, folder / "slides")
    if not html and not slides:
        groups += _notebooks(lessons, folder / "notebooks")
        groups += _data_files(folder / "data")

    new: Files = {}
    kept: list[Path] = []
    for files in groups:
        if all(_may_write(path) for path in files):
            new.update(files)
        else:
            kept += [path for path in files if path.exists()]
    write_files(new)
    return Handout(list(new), kept)


def read_lessons(*, student: bool = False) -> Lessons:
    """The built notebooks. The student edition has no solutions."""
    lessons = {}
    for path in sorted((source_folder() / "notebooks").glob("[0-9]*.ipynb")):
        lesson = jupytext.reads(path.read_text(encoding="utf-8"), fmt="ipynb")
        if student:
            lesson.cells = [cell for cell in lesson.cells if not tagged(cell, "solution")]
        lessons[path.stem] = lesson
    return lessons


def _notebooks(lessons: Lessons, folder: Path) -> list[Files]:
    """Each lesson as a notebook and as a script.

    The two form one group. JupyterLab may pair a notebook from an older release with its script,
    and a new script would then hide the student's work.
    """
    groups = []
    for name, lesson in lessons.items():
        _remove_stills(lesson)
        script = jupytext.writes(lesson, fmt="py:percent").rstrip("\n") + "\n"
        notebook = jupytext.writes(lesson, fmt="ipynb")
        groups.append(
            {folder / f"{name}.ipynb": notebook.encode(), folder / f"{name}.py": script.encode()}
        )
    return groups


def _remove_stills(lesson: NotebookNode) -> None:
    """Remove the pictures that only the web pages show."""
    for cell in lesson.cells:
        for output in cell.get("outputs", []):
            output.get("metadata", {}).pop(STILLS, None)


def _data_files(folder: Path) -> list[Files]:
    sources = sorted((source_folder() / "data").glob("[!.]*.*"))
    return [{folder / source.name: source.read_bytes()} for source in sources]


def _decks(lessons: Lessons, folder: Path) -> list[Files]:
    groups = []
    for name, lesson in lessons.items():
        text = jupytext.writes(deck(lesson), fmt="ipynb")
        groups.append({folder / f"{name}.ipynb": text.encode()})
    return groups


def _web_pages(lessons: Lessons, folder: Path) -> list[Files]:
    try:
        from ..teaching.site import pages
    except ImportError as error:
        remedy = "Install them: pip install nbconvert ziamath"
        raise ValueError(f"Web pages need nbconvert and ziamath ({error}). {remedy}") from None

    groups = []
    for name, page in pages(lessons).items():
        linked = LESSON_LINK.sub(r"\1.html", page)
        marked = linked.replace("<head>", f"<head>{MARK}", 1)
        groups.append({folder / f"{name}.html": marked.encode()})
    return groups


def _may_write(path: Path) -> bool:
    if not os.path.lexists(path):
        return True
    if path.suffix != ".html":
        return False
    page = start_of(path, LARGEST_PAGE)
    return MARK in page or _is_from_first_release(path, page)


def _is_from_first_release(path: Path, page: str) -> bool:
    """Whether version 0.1 wrote this page.

    That version exported the notebooks and left no mark, so its pages look like a student's own
    export. The difference is that its links lead to web pages, and not to notebooks.
    """
    title = TOUR if path.stem == "index" else path.stem
    is_an_export = f"<title>{title}</title>" in page and "jp-Notebook" in page
    if not is_an_export or LESSON_LINK.search(page):
        return False

    # Some lessons have no links, so the tour in the same folder decides.
    for name in (TOUR, "index"):
        tour = start_of(path.with_stem(name), LARGEST_PAGE)
        if MARK not in tour and re.search(r'href="01_\w+\.html', tour):
            return True
    return False
