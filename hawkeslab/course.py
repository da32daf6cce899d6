"""Hand out the course: as notebooks, as the student edition, as web pages or as slides."""

import os
import re
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from .data.readers import read_events
from .events import Events
from .results.pages import start_of, write_files
from .studies.tables import Study, load_study
from .teaching import STILLS, tagged

MARK = '<meta name="generator" content="hawkeslab course">'
THIN_CONTRACTS = "PSF", "GCF", "NYF", "QXF"
TOUR = "00_quick_tour"
LESSON_LINK = re.compile(r'(href="\d\d_\w+)\.ipynb')


def source_folder() -> Path:
    """Where notebooks/ and data/ are: inside an installed wheel, or beside a checkout's package.

    Returns
    -------
    Path
    """
    package = Path(__file__).parent
    return package / "_course" if (package / "_course").is_dir() else package.parent


def ridgecrest(*, marks: bool = False) -> Events:
    """The 2019 Ridgecrest earthquake and a week of its aftershocks, in days. See data/README.md.

    Parameters
    ----------
    marks : bool, optional
        Give each shock its magnitude.

    Returns
    -------
    Events
    """
    path = source_folder() / "data" / "ridgecrest_2019.csv"
    shocks = read_events(path, unit="days", marks="magnitude" if marks else None)
    label = "Ridgecrest 2019 (USGS)"
    return Events(shocks.times, (0, 7), unit="days", label=label, marks=shocks.marks)


def coal_disasters() -> Events:
    """191 British coal-mine explosions, 1851 to 1962, in years. Two on one day are spread apart.

    Returns
    -------
    Events
    """
    path = source_folder() / "data" / "coal_disasters.csv"
    years = np.loadtxt(path, skiprows=1, encoding="utf-8")
    options: dict[str, Any] = {"ties": "jitter", "resolution": 1 / 365.25, "unit": "years"}
    return Events(years, label="Coal-mine disasters (Jarrett 1979)", **options)


def saved_study(market: str = "taifex", *, coarsen: int = 7, trim: int = 1) -> Study:
    """A study that comes with the course, so that a lesson need not wait for it.

    Parameters
    ----------
    market : {"taifex", "PSF", "GCF", "NYF", "QXF", "stand-in"}
        "taifex" gives our results for 58 days of the Taiwan Futures Exchange's mini index future,
        which hold no prices. The four codes are thinly traded contracts on the same days, with no
        grid and no cut. The last is the synthetic stand-in. See data/README.md.
    coarsen : {1, 3, 5, 7, 10}
        For "taifex", the grid of prices, in ticks.
    trim : {0, 1, 2, 15}
        For "taifex", the minutes left out at the open. As many are left out at the close, except
        that 2 gives 08:47 to 13:44. A grid of 1 has only 1.

    Returns
    -------
    Study
        Only those with the default `coarsen` and `trim` have Table III and Figures 5 to 7.
    """
    name = f"taifex_{coarsen}_{trim}" if market == "taifex" else market
    if market in THIN_CONTRACTS:
        name = f"taifex_{market}"
    with zipfile.ZipFile(source_folder() / "data" / "studies.zip") as archive:
        if f"{name}.json" not in archive.namelist():
            raise ValueError(f"There is no saved study {name!r}. See help(saved_study).")
        return Study(load_study(zipfile.Path(archive, f"{name}.json")))


def copy_course(
    folder: str | Path, *, student: bool = False, html: bool = False, slides: bool = False
) -> tuple[list[Path], list[Path]]:
    """Write the lessons and example data. Returns the files written, and those left as they were.

    html, slides: write web pages, or decks, or both, in their place.
    Nothing is overwritten, except for the web pages that this function made.
    """
    import jupytext  # slow to load, and the lessons import this module for its data alone

    from .teaching.slides import deck

    folder = Path(folder).expanduser()
    lessons = read_lessons(student=student)
    new: dict[Path, bytes] = {}
    kept: list[Path] = []

    def offer(files: dict[Path, bytes]) -> None:
        # Both files of a lesson go, or neither: an older copy may still pair them in JupyterLab.
        if any(os.path.lexists(path) and not _is_our_page(path) for path in files):
            kept.extend(path for path in files if path.exists())
        else:
            new.update(files)

    if html:
        for name, page in _pages(lessons).items():
            page = LESSON_LINK.sub(r"\1.html", page).replace("<head>", f"<head>{MARK}", 1)
            offer({folder / f"{name}.html": page.encode()})
    if slides:
        for name, lesson in lessons.items():
            text = jupytext.writes(deck(lesson), fmt="ipynb")
            offer({folder / "slides" / f"{name}.ipynb": text.encode()})
    if not html and not slides:
        for name, lesson in lessons.items():
            offer(_pair(lesson, folder / "notebooks" / f"{name}.ipynb"))
        for source in sorted((source_folder() / "data").glob("[!.]*.*")):
            offer({folder / "data" / source.name: source.read_bytes()})
    write_files(new)
    return list(new), kept


def read_lessons(*, student: bool = False) -> dict[str, Any]:
    """The built notebooks in order, by their names without `.ipynb`."""
    import jupytext

    lessons = {}
    for source in sorted((source_folder() / "notebooks").glob("[0-9]*.ipynb")):
        lesson = jupytext.reads(source.read_text(encoding="utf-8"), fmt="ipynb")
        lesson.cells = [cell for cell in lesson.cells if not (student and tagged(cell, "solution"))]
        lessons[source.stem] = lesson
    return lessons


def _pair(lesson: Any, path: Path) -> dict[Path, bytes]:
    import jupytext

    for cell in lesson.cells:
        for output in cell.get("outputs", []):
            output.get("metadata", {}).pop(STILLS, None)  # only the site shows them
    script = jupytext.writes(lesson, fmt="py:percent").rstrip("\n") + "\n"
    notebook = jupytext.writes(lesson, fmt="ipynb")
    return {path: notebook.encode(), path.with_suffix(".py"): script.encode()}


def _pages(lessons: dict[str, Any]) -> dict[str, str]:
    try:
        from .teaching.site import pages
    except ImportError as error:
        remedy = "Install them: pip install nbconvert ziamath"
        raise ValueError(f"Web pages need nbconvert and ziamath ({error}). {remedy}") from None
    return pages(lessons)


def _is_our_page(path: Path) -> bool:
    page = start_of(path, 2**25) if path.suffix == ".html" else ""
    if not page or MARK in page:
        return bool(page)
    # The first release left no mark, and a student's own export of a lesson looks much the same.
    # But only that release made a tour without a mark whose links lead to web pages.
    title = TOUR if path.stem == "index" else path.stem
    tours = [start_of(path.with_stem(name), 2**25) for name in (TOUR, "index")]
    released = any(MARK not in tour and re.search(r'href="01_\w+\.html', tour) for tour in tours)
    exported = f"<title>{title}</title>" in page and "jp-Notebook" in page
    return released and exported and not LESSON_LINK.search(page)
