"""Which edition a folder holds, so that solutions never reach a student's folder in silence."""

import json
import re
from pathlib import Path

from ..results.writing import start_of

RECORD = ".hawkeslab-course.json"  # a student's folder has this file
RECORD_CONTENT = json.dumps({"version": 1, "edition": "student"}).encode()
LESSON_FILES = ("[0-9][0-9]_*.html", "notebooks/[0-9][0-9]_*.*", "slides/[0-9][0-9]_*.ipynb")
LARGEST_FILE = 2**25  # characters

# How a notebook, a script, a page and a deck introduce a solution.
SOLUTION = re.compile(r"<summary>Solution|## [^\n]*: solution")
EXERCISES = "Exercises"  # every lesson has this heading


def is_student_folder(folder: Path) -> bool:
    """Whether the student edition was written here.

    Earlier releases left no record. Their student folders have lessons, and no solutions.
    """
    if (folder / RECORD).exists():
        return True
    has_lessons = any(EXERCISES in start_of(path, LARGEST_FILE) for path in _lesson_files(folder))
    return has_lessons and not files_with_solutions(folder)


def files_with_solutions(folder: Path) -> list[Path]:
    """The lessons, pages and decks in a folder that hold solutions."""
    return [path for path in _lesson_files(folder) if SOLUTION.search(start_of(path, LARGEST_FILE))]


def _lesson_files(folder: Path) -> list[Path]:
    return [path for pattern in LESSON_FILES for path in sorted(folder.glob(pattern))]
