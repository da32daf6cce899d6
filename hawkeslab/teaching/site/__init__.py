"""The course as a web site, whose sliders work with no Python and no server.

`running` runs each lesson in a process of its own, where `worker` finds its widgets. `axes` chooses
the values of their controls, and `grids` draws a picture for each combination. `pages`, `outputs`
and `controls` write the HTML, and `site.js` switches between the pictures.
"""

from collections.abc import Mapping

from nbformat import NotebookNode

from ..contents import LESSONS
from .pages import index_page, lesson_page, redirect_pages
from .pictures import Pictures
from .running import grids_of_lessons


def site_files(lessons: Mapping[str, NotebookNode], *, sliders: bool = True) -> dict[str, bytes]:
    """Make every file of the site.

    Parameters
    ----------
    lessons : dict of notebooks
        Any of the built lessons, under names such as "02_likelihood".
    sliders : bool, optional
        Run the lessons, and draw each widget on a grid of its controls' values. If this is False,
        nothing runs, and each widget shows its stored picture.

    Returns
    -------
    dict of bytes
        The content of each file, under its relative POSIX path. The first is index.html.
    """
    entries = [entry for entry in LESSONS if entry.name in lessons]
    unknown = set(lessons) - {entry.name for entry in entries}
    if unknown:
        raise ValueError(
            f"The course has no lesson {min(unknown)!r}. Add it to hawkeslab/teaching/contents.py."
        )

    grids = grids_of_lessons(lessons) if sliders else {}
    pages = {"index": index_page(entries, lessons, sliders=sliders)}
    picture_files: dict[str, bytes] = {}
    for entry in entries:
        pictures = Pictures(entry.name)
        its_grids = grids.get(entry.name, {})
        pages[entry.name] = lesson_page(entry, entries, lessons[entry.name], its_grids, pictures)
        picture_files |= pictures.files
    pages |= redirect_pages(entries)

    page_files = {f"{name}.html": page.encode() for name, page in pages.items()}
    return page_files | picture_files
