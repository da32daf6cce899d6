"""The course as a web site."""

from collections.abc import Mapping

from nbformat import NotebookNode

from .pages import pages

MARK = '<meta name="generator" content="hawkeslab course">'


def site_files(lessons: Mapping[str, NotebookNode], *, sliders: bool = True) -> dict[str, bytes]:
    """The site's files, by their relative paths."""
    files = {}
    for name, page in pages(lessons).items():
        page = page.replace("<head>", f"<head>{MARK}").replace('.ipynb"', '.html"')
        files[f"{name}.html"] = page.encode()
    return files
