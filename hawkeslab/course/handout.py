"""Hand out the course: as notebooks, as the student edition, as web pages or as slides."""

from pathlib import Path
from typing import NamedTuple, TypeAlias

import jupytext
from nbformat import NotebookNode

from ..results.writing import write_files
from ..teaching.cells import tagged
from ..teaching.contents import LESSONS, Lesson, moves
from ..teaching.slides import deck
from . import editions, source_folder
from .colab import checked_address, prepare_for_colab
from .overwriting import may_write

Lessons: TypeAlias = dict[str, NotebookNode]  # in order, by their file names without `.ipynb`
Files: TypeAlias = dict[Path, bytes]


class Handout(NamedTuple):
    """The files that were written, and the user's files that were left as they were."""

    written: list[Path]
    kept: list[Path]


def copy_course(
    folder: str | Path,
    *,
    student: bool = False,
    html: bool = False,
    slides: bool = False,
    stills: bool = False,
    repository: str | None = None,
) -> Handout:
    """Write the lessons and the example data to a folder.

    `html` writes web pages instead, with no sliders if `stills` is set. `slides` writes decks.
    `student` leaves out the solutions, now and whenever this folder is written to again.
    `repository` is the address from which the lessons install hawkeslab on Colab.
    No file is overwritten, except for the web pages that this function made, and their pictures.
    """
    folder = Path(folder).expanduser()
    address = None if repository is None else checked_address(repository)
    student = student or editions.is_student_folder(folder)
    lessons = read_lessons(student=student)

    offered: Files = {}
    if html:
        offered |= _site(lessons, folder, sliders=not stills)
    if slides:
        offered |= _as_files({name: deck(one) for name, one in lessons.items()}, folder / "slides")
    if not html and not slides:
        if address:
            for lesson in lessons.values():
                prepare_for_colab(lesson, address)
        offered |= _as_files(lessons, folder / "notebooks")
        offered |= _data_files(folder / "data")

    new: Files = {}
    kept: list[Path] = []
    for path, content in offered.items():
        users_file = _users_file_at(path, folder)
        if users_file:
            kept.append(users_file)
        else:
            new[path] = content
    record = {folder / editions.RECORD: editions.RECORD_CONTENT} if student else {}
    write_files(new | record)
    return Handout(list(new), kept)


def read_lessons(*, student: bool = False) -> Lessons:
    """The built notebooks. The student edition has no solutions."""
    lessons = {}
    for entry in LESSONS:
        path = source_folder() / "notebooks" / f"{entry.name}.ipynb"
        lesson = jupytext.reads(path.read_text(encoding="utf-8"), fmt="ipynb")
        if student:
            lesson.cells = [cell for cell in lesson.cells if not tagged(cell, "solution")]
        lessons[entry.name] = lesson
    return lessons


def moved_lessons(folder: Path) -> dict[str, list[Lesson]]:
    """The names from an earlier release that this folder has, and the lessons that they became."""
    old_files = [*folder.glob("notebooks/*"), *folder.glob("slides/*")]
    names = {path.stem for path in old_files}
    return {name: lessons for name, lessons in moves().items() if name in names}


def _users_file_at(path: Path, folder: Path) -> Path | None:
    """The user's file that keeps us from writing this one, if there is any."""
    is_picture_of_site = path.is_relative_to(folder / "pictures")
    if is_picture_of_site:
        return None
    if not may_write(path):
        return path
    # Earlier releases wrote a script beside each notebook, and a student may have worked in that.
    script = path.with_suffix(".py")
    if path.suffix == ".ipynb" and script.exists():
        return script
    return None


def _as_files(notebooks: Lessons, folder: Path) -> Files:
    return {
        folder / f"{name}.ipynb": jupytext.writes(notebook, fmt="ipynb").encode()
        for name, notebook in notebooks.items()
    }


def _data_files(folder: Path) -> Files:
    sources = sorted((source_folder() / "data").glob("[!.]*.*"))
    return {folder / source.name: source.read_bytes() for source in sources}


def _site(lessons: Lessons, folder: Path, *, sliders: bool) -> Files:
    try:
        from ..teaching.site import site_files
    except ImportError as error:
        remedy = "Install them: pip install nbconvert ziamath"
        raise ValueError(f"Web pages need nbconvert and ziamath ({error}). {remedy}") from None

    files = site_files(lessons, sliders=sliders)
    return {folder / name: content for name, content in files.items()}
