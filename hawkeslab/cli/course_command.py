"""`hawkeslab course`: write the lessons, the web pages or the decks, and present the decks."""

from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

NO_VOILA = "Presenting needs Voila. Install it: pip install voila"


def course(args: Namespace) -> None:
    """Hand out the course in the form that the flags ask for."""
    if args.present and args.student and not args.slides:
        raise ValueError(
            "--present shows the decks as they were written, so --student cannot change them. "
            "Write decks without solutions to a new folder, with --slides --student."
        )

    only_presents = args.present and not args.html and not args.slides
    if not only_presents:
        _write(args)

    if args.present:
        _present(args.dir)
    elif args.slides:
        print(f'Present them with: hawkeslab course "{args.dir}" --present')
        if not find_spec("voila"):
            print(NO_VOILA)


def _write(args: Namespace) -> None:
    from ..course.handout import copy_course  # the notebook libraries are slow to load

    written, kept = copy_course(args.dir, student=args.student, html=args.html, slides=args.slides)
    for path in kept:
        print(f"Kept your {path}")
    print(f"Wrote {len(written)} files to {args.dir}.")

    if args.html:
        pages = [path for path in written if path.suffix == ".html"]
        print(f"Open {pages[0] if pages else args.dir}")
    elif not args.slides:
        print(f'Open them with: jupyter lab "{args.dir}"')


def _present(folder: Path) -> None:
    decks = folder / "slides"
    if not any(decks.glob("*.ipynb")):
        remedy = f'Write them first: hawkeslab course "{folder}" --slides'
        raise ValueError(f"There are no decks in {decks}. {remedy}")
    if not find_spec("voila"):
        raise ValueError(NO_VOILA)

    from ..teaching.presenter import present  # this module imports Voilà, which is optional

    present(decks)
