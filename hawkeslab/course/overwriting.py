"""Which files the course may replace: only the web pages that it wrote."""

import os
import re
from pathlib import Path

from ..results.writing import start_of

TOUR = "00_quick_tour"
MARK = '<meta name="generator" content="hawkeslab course">'  # every page that we write has this
LINK_TO_A_NOTEBOOK = re.compile(r'href="\d\d_\w+\.ipynb')
LARGEST_PAGE = 2**25  # characters


def may_write(path: Path) -> bool:
    """Whether writing this file would lose nothing of the user's."""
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
    if not is_an_export or LINK_TO_A_NOTEBOOK.search(page):
        return False

    # Some lessons have no links, so the tour in the same folder decides.
    for name in (TOUR, "index"):
        tour = start_of(path.with_stem(name), LARGEST_PAGE)
        if MARK not in tour and re.search(r'href="01_\w+\.html', tour):
            return True
    return False
