"""`hawkeslab course`: write the lessons, the web pages or the decks, and present the decks."""

import warnings
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from ..alerts import HawkesWarning

NO_VOILA = "Presenting needs Voila. Install it: pip install voila"
MOST_NAMED = 3  # of the files that hold solutions


def course(args: Namespace) -> None:
    """Hand out the course in the form that the flags ask for."""
    _check_flags(args)
    only_presents = args.present and not args.html and not args.slides
    if not only_presents:
        _write(args)

    if args.present:
        _present(args.dir)
    elif args.slides:
        print(f'Present them with: hawkeslab course "{args.dir}" --present')
        if not find_spec("voila"):
            print(NO_VOILA)


def _check_flags(args: Namespace) -> None:
    if args.present and args.student and not args.slides:
        raise ValueError(
            "--present shows the decks as they were written, so --student cannot change them. "
            "Write decks without solutions to a new folder, with --slides --student."
        )
    if args.stills and not args.html:
        raise ValueError("--stills is an option for web pages. Add --html, or leave it out.")
    if args.repository is not None and (args.html or args.slides or args.present):
        raise ValueError(
            "--repository is an option for notebooks. Write those in a run of its own."
        )


def _write(args: Namespace) -> None:
    from ..course.editions import is_student_folder
    from ..course.handout import copy_course  # the notebook libraries are slow to load

    if not args.student and is_student_folder(args.dir):
        print(
            f"{args.dir} holds the student edition, so no solutions are added to it. "
            "For a copy with solutions, choose another folder."
        )
    written, kept = copy_course(
        args.dir,
        student=args.student,
        html=args.html,
        slides=args.slides,
        stills=args.stills,
        repository=args.repository,
    )
    for path in kept:
        print(f"Kept your {path}")
    _report_moves(args.dir)
    print(f"Wrote {len(written)} files to {args.dir}.")
    if is_student_folder(args.dir):
        _warn_of_solutions(args.dir)

    if args.html:
        pages = [path for path in written if path.suffix == ".html"]
        print(f"Open {pages[0] if pages else args.dir}")
    elif not args.slides:
        print(f'Open them with: jupyter lab "{args.dir}"')
        if not find_spec("jupyterlab"):
            print("That needs JupyterLab. Install it: pip install jupyterlab")


def _report_moves(folder: Path) -> None:
    from ..course.handout import moved_lessons

    moved = moved_lessons(folder)
    if moved:
        print("These lessons have new numbers. Your copies are unchanged, and they still run.")
    for old_name, lessons in moved.items():
        new_names = " and ".join(lesson.name for lesson in lessons)
        print(f"  {old_name} is now {new_names}")


def _warn_of_solutions(folder: Path) -> None:
    """Files from before are never deleted, because they may hold somebody's work."""
    from ..course.editions import files_with_solutions

    paths = files_with_solutions(folder)
    if paths:
        examples = ", ".join(str(path.relative_to(folder)) for path in paths[:MOST_NAMED])
        message = (
            f"Do not hand out {folder}: {len(paths)} of its files still hold solutions, such as "
            f"{examples}. Write the student edition to a new folder, or delete those files and "
            "run this command again."
        )
        warnings.warn(HawkesWarning(message), stacklevel=1)


def _present(folder: Path) -> None:
    decks = folder / "slides"
    if not any(decks.glob("*.ipynb")):
        remedy = f'Write them first: hawkeslab course "{folder}" --slides'
        raise ValueError(f"There are no decks in {decks}. {remedy}")
    if not find_spec("voila"):
        raise ValueError(NO_VOILA)

    from ..teaching.presenter import present  # this module imports Voilà, which is optional

    present(decks)
