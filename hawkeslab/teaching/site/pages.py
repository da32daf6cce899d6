"""The site's pages: the index, the lessons, and the redirects from old addresses."""

from collections.abc import Mapping
from html import escape
from pathlib import Path

from nbformat import NotebookNode

from ...results.pages import page
from ..cells import tagged, title_of
from ..contents import PARTS, Lesson, moves
from ..duration import counts_of
from .grids import Grids
from .markdown import as_html
from .outputs import code_cell
from .pictures import Pictures

# Each page holds its own copy of these two, and so needs no file but its pictures.
STYLE = Path(__file__).with_name("site.css").read_text(encoding="utf-8")
SCRIPT = Path(__file__).with_name("site.js").read_text(encoding="utf-8")
MARK = '<meta name="generator" content="hawkeslab course">'  # a page with this may be replaced
STAR = '<span class="star">★ short path</span>'
NO_LINK = "<span></span>"  # this keeps the other links of the bar in their places

WELCOME = """# Hawkes processes

Some events come from outside, and some are triggered by earlier ones. These lessons show how to
tell them apart from their times alone. They assume basic probability and NumPy.

Read the lessons in order. A star (★) marks the short path, which covers only the paper that the
course follows. The minutes are estimated from each lesson's length, without its exercises."""
WITH_SLIDERS = "The sliders work on these pages, and you need to install nothing."
WITH_STILLS = "These pages show a still picture in place of each set of sliders."
NOTEBOOKS = """<h2 id="notebooks">The notebooks</h2>

Each lesson is also a Jupyter notebook. There you can change the code, give a slider any value, use
your own data, and have your answers checked. Ask your teacher for the notebooks, or install
hawkeslab and write them to a folder with `hawkeslab course DIR`."""
ABOUT_EXERCISES = """<p class="note">A web page cannot run code. To write your answers and have them
checked, use <a href="index.html#notebooks">this lesson's notebook</a>.</p>"""


def index_page(entries: list[Lesson], lessons: Mapping[str, NotebookNode], *, sliders: bool) -> str:
    """The list of lessons, part by part."""
    pieces = [as_html(WELCOME), as_html(WITH_SLIDERS if sliders else WITH_STILLS)]
    for part in PARTS:
        items = [_index_item(one, lessons[one.name]) for one in entries if one.part == part]
        if items:
            pieces.append(f"<h2>{_part_title(part)}</h2><ul>{''.join(items)}</ul>")
    pieces.append(as_html(NOTEBOOKS))
    return _page("Hawkes processes", f'<main class="index">{"".join(pieces)}</main>')


def lesson_page(
    entry: Lesson, entries: list[Lesson], lesson: NotebookNode, grids: Grids, pictures: Pictures
) -> str:
    """One lesson, among the site's `entries`. This adds the page's pictures to `pictures`."""
    pieces = [f'<p class="facts">{_part_title(entry.part)} · {_facts(entry, lesson)}</p>']
    exercises = [cell for cell in lesson.cells if tagged(cell, "exercise")]
    for number, cell in enumerate(lesson.cells):
        if cell.cell_type == "code":
            pieces.append(code_cell(cell, grids.get(number, []), pictures))
        else:
            pieces.append(as_html(cell.source))
        if exercises and cell is exercises[0]:
            pieces.append(ABOUT_EXERCISES)
    pieces.append(_short_path_link(entry, entries))

    navigation = _navigation(entry, entries)
    main = "\n".join(pieces)
    script = f'<script type="module">{SCRIPT}</script>' if grids else ""
    return _page(title_of(lesson), f"{navigation}<main>{main}</main>{navigation}{script}")


def redirect_pages(entries: list[Lesson]) -> dict[str, str]:
    """A page for each old name. If its lesson was split, it leads to the first half."""
    pages = {}
    for old_name, successors in moves().items():
        present = [entry for entry in successors if entry in entries]
        if not present:
            continue
        links = " and ".join(_link(entry) for entry in present)
        body = f"<main><h1>This lesson has moved</h1><p>It is now {links}.</p></main>"
        refresh = f'<meta http-equiv="refresh" content="0; url={present[0].name}.html">'
        pages[old_name] = _page("This lesson has moved", body, head=refresh)
    return pages


def _page(title: str, body: str, head: str = "") -> str:
    return page(title, body, STYLE).replace("<title>", f"{MARK}{head}<title>", 1)


def _part_title(part: str) -> str:
    return escape(f"Part {PARTS.index(part) + 1}. {part}")


def _facts(entry: Lesson, lesson: NotebookNode) -> str:
    minutes = f"about {counts_of(lesson).minutes} minutes"
    if entry.on_short_path:
        return f"{minutes} · {STAR}"
    return minutes


def _index_item(entry: Lesson, lesson: NotebookNode) -> str:
    facts = f'<span class="facts">{_facts(entry, lesson)}</span>'
    return f"<li>{_link(entry)} {facts}<p>{escape(entry.question)}</p></li>"


def _navigation(entry: Lesson, entries: list[Lesson]) -> str:
    """A bar with links to the previous lesson, the index and the next lesson."""
    position = entries.index(entry)
    back = NO_LINK
    if position > 0:
        back = _link(entries[position - 1], "prev")
    forward = NO_LINK
    if position < len(entries) - 1:
        forward = _link(entries[position + 1], "next")
    return f'<nav>{back}<a href="index.html">Contents</a>{forward}</nav>'


def _short_path_link(entry: Lesson, entries: list[Lesson]) -> str:
    """Where the short path goes on, if that is not at the next lesson."""
    later = entries[entries.index(entry) + 1 :]
    later_on_path = [one for one in later if one.on_short_path]
    if not entry.on_short_path or not later_on_path or later_on_path[0] is later[0]:
        return ""
    return f'<p class="note">★ The short path continues with {_link(later_on_path[0])}.</p>'


def _link(entry: Lesson, relation: str = "") -> str:
    attribute = f' rel="{relation}"' if relation else ""
    return f'<a href="{entry.name}.html"{attribute}>{entry.number} · {escape(entry.title)}</a>'
