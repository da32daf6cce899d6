"""Write the list of lessons wherever it is shown: python tools/write_contents.py

Each table stands between a line such as `<!-- map -->` and the next `<!-- end -->`. If the map in
the first lesson changes, build that lesson again.
"""

import re
from collections.abc import Callable
from itertools import zip_longest
from pathlib import Path

import jupytext

from hawkeslab.teaching.contents import BY_TOPIC, LESSONS, PARTS, Lesson, moves
from hawkeslab.teaching.duration import counts_of

ROOT = Path(__file__).resolve().parents[1]
STAR = "★"
MEETING = 90  # minutes

# Each plan takes its lessons in the order of the course.
PLANS = {
    "A first look": [BY_TOPIC[topic] for topic in ("quick_tour", "events_that_cause_events")],
    "The method": [lesson for lesson in LESSONS if lesson.part == PARTS[0]],
    "The paper alone": [lesson for lesson in LESSONS if lesson.on_short_path],
    "Without markets": [
        *(lesson for lesson in LESSONS if lesson.part == PARTS[0]),
        BY_TOPIC["news_shock"],
        *(lesson for lesson in LESSONS if lesson.part == PARTS[2]),
    ],
    "The whole course": list(LESSONS),
}


def minutes(lesson: Lesson) -> int:
    return counts_of(jupytext.read(ROOT / "notebooks" / f"{lesson.name}.py")).minutes


def meetings(lessons: list[Lesson]) -> list[list[Lesson]]:
    """Fill each meeting with as many whole lessons as it has time for."""
    filled: list[list[Lesson]] = [[]]
    for lesson in lessons:
        if sum(map(minutes, [*filled[-1], lesson])) > MEETING:
            filled.append([])
        filled[-1].append(lesson)
    return filled


def table(header: list[str], rows: list[list[str]]) -> list[str]:
    rule = "|" + "---|" * len(header)
    head, *body = (f"| {' | '.join(cells)} |" for cells in [header, *rows])
    return [head, rule, *body]


def link(lesson: Lesson, folder: str = "") -> str:
    star = f" {STAR}" if lesson.on_short_path else ""
    return f"[{lesson.number} {lesson.title}]({folder}{lesson.name}.ipynb){star}"


def numbers(lessons: list[Lesson]) -> str:
    return ", ".join(lesson.number for lesson in lessons)


def readme() -> list[str]:
    columns = [[link(one, "notebooks/") for one in LESSONS if one.part == part] for part in PARTS]
    rows = [list(row) for row in zip_longest(*columns, fillvalue="")]
    return table([f"{number}. {part}" for number, part in enumerate(PARTS, start=1)], rows)


def course_map() -> list[str]:
    lines = [f"A star ({STAR}) marks the short path, which covers the paper alone."]
    for number, part in enumerate(PARTS, start=1):
        rows = [[link(one), one.question] for one in LESSONS if one.part == part]
        lines += ["", *table([f"Part {number}. {part}", "Question"], rows)]
    return lines


def needs() -> list[str]:
    rows = []
    for lesson in LESSONS:
        needed = numbers([BY_TOPIC[topic] for topic in lesson.needs])
        rows.append([link(lesson, "../notebooks/"), needed, str(minutes(lesson)), lesson.builds])
    return table(["Lesson", "Needs", "Minutes", "Students build"], rows)


def plans() -> list[str]:
    rows = []
    for name, lessons in PLANS.items():
        groups = meetings(lessons)
        rows.append([name, str(len(groups)), "; ".join(numbers(group) for group in groups)])
    return table(["Plan", "Meetings", "Lessons, with a semicolon after each meeting"], rows)


def new_numbers() -> list[str]:
    rows = [
        [f"`{old_name}`", " and ".join(f"`{lesson.name}`" for lesson in lessons)]
        for old_name, lessons in moves().items()
    ]
    return table(["Before", "Now"], rows)


TABLES: dict[str, dict[str, Callable[[], list[str]]]] = {
    f"notebooks/{LESSONS[0].name}.py": {"map": course_map},  # first, since it affects the minutes
    "README.md": {"lessons": readme},
    "docs/teaching.md": {"needs": needs, "plans": plans},
    "CHANGELOG.md": {"moves": new_numbers},
}


def with_tables(name: str) -> str:
    """The text of a file, with its tables up to date."""
    text = (ROOT / name).read_text(encoding="utf-8")
    prefix = "# " if name.endswith(".py") else ""  # a lesson's source holds Markdown in comments
    for marker, make_lines in TABLES[name].items():
        (old,) = re.findall(rf"{prefix}<!-- {marker} -->.*?<!-- end -->", text, re.DOTALL)
        lines = [f"<!-- {marker} -->", "", *make_lines(), "", "<!-- end -->"]
        text = text.replace(old, "\n".join(f"{prefix}{line}".rstrip() for line in lines))
    return text


if __name__ == "__main__":
    for name in TABLES:
        (ROOT / name).write_text(with_tables(name), encoding="utf-8", newline="\n")
