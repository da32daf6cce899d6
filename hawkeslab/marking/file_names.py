"""Name a file after a student, whatever characters the student's name has."""

import re
from collections.abc import Iterable

LONGEST = 60  # characters


def file_stems(names: Iterable[str]) -> list[str]:
    """A different stem for each name, even where the system ignores the case of letters."""
    stems = []
    taken = set()
    for name in names:
        base = re.sub(r"\W+", "_", name).strip("_")[:LONGEST] or "student"
        stem = base
        count = 1
        while stem.casefold() in taken:
            count += 1
            stem = f"{base}_{count}"
        stems.append(stem)
        taken.add(stem.casefold())
    return stems
