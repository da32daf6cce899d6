"""`hawkeslab course`: write what was asked for, and say what to do with it."""

from importlib.util import find_spec
from pathlib import Path

from ..teaching.course import copy_course

NO_VOILA = "Presenting needs Voila. Install it: pip install voila"


def run(folder: Path, *, student: bool, html: bool, slides: bool, present: bool) -> None:
    """Do as the flags of the same names ask."""
    if present and student and not slides:
        raise ValueError(
            "--present shows the decks as they were written, so --student cannot change them. "
            "Write decks without solutions to a new folder, with --slides --student."
        )
    if html or slides or not present:
        written, kept = copy_course(folder, student=student, html=html, slides=slides)
        for path in kept:
            print(f"Kept your {path}")
        print(f"Wrote {len(written)} files to {folder}.")
        if html:
            print(f"Open {next((path for path in written if path.suffix == '.html'), folder)}")
        elif not slides:
            print(f'Open them with: jupyter lab "{folder}"')
    if present:
        _present(folder)
    elif slides:
        print(f'Present them with: hawkeslab course "{folder}" --present')
        if not find_spec("voila"):
            print(NO_VOILA)


def _present(folder: Path) -> None:
    if not any((folder / "slides").glob("*.ipynb")):
        remedy = f'Write them first: hawkeslab course "{folder}" --slides'
        raise ValueError(f"There are no decks in {folder / 'slides'}. {remedy}")
    if not find_spec("voila"):
        raise ValueError(NO_VOILA)
    from ..teaching.presenter import present

    present(folder / "slides")
