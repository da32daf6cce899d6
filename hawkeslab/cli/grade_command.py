"""`hawkeslab assign` writes an assignment for each student, and `hawkeslab grade` marks a class."""

import secrets
import sys
import warnings
from argparse import Namespace

from ..alerts import HawkesWarning


def assign(args: Namespace) -> None:
    """Write a notebook for each student on a class list."""
    from ..marking.assignments import ASSIGNMENTS  # the notebook libraries are slow to load
    from ..marking.class_list import read_class_list
    from ..marking.handout import hand_out
    from ..marking.secret import create_secret, default_path, read_secret

    students = read_class_list(args.class_list, args.column or ())
    path = args.secret or default_path()
    if args.secret and path.resolve().is_relative_to(args.out.resolve()):
        raise ValueError(f"Students get the files in {args.out}. Keep the secret somewhere else.")
    if not path.exists():
        create_secret(path)
        print(f"Made a new secret in {path}. Keep a copy of it, and never hand it out.")

    assignment = ASSIGNMENTS[args.number - 1]
    hand_out(assignment, students, read_secret(path), args.out)
    print(f"Wrote {assignment.title} to {args.out}, with a notebook for each of these:")
    for number, student in enumerate(students, start=1):
        print(f"{number:5}  {student}")
    print(f"Give each student only their own notebook. Marking needs the secret in {path}.")


def grade(args: Namespace) -> None:
    """Mark a folder of notebooks."""
    from ..marking import grading
    from ..marking.reports import feedback_folder
    from ..marking.secret import default_path, read_secret

    _check_flags(args)
    path = args.secret or default_path()
    secret = read_secret(path) if args.secret or path.exists() else None  # lessons need none
    seed = secrets.randbits(32) if args.seed is None else args.seed

    print("Marking runs the students' code on this computer, with your rights.", file=sys.stderr)
    everyone = grading.grade(
        args.submissions, args.out, secret=secret, seed=seed, seconds=args.timeout, jobs=args.jobs
    )
    marked = sum(bool(one.marks) for one in everyone)
    print(f"Marked {marked} of {len(everyone)} submissions, with the seed {seed}.")
    print(f"The marks are in {args.out}, and the feedback is in {feedback_folder(args.out)}.")
    for one in everyone:
        notes = [one.submission.problem, one.run.ending, *one.doubts]
        if any(notes):
            message = f"{one.submission.file!r}: {' '.join(filter(None, notes))}"
            warnings.warn(HawkesWarning(message), stacklevel=1)


def _check_flags(args: Namespace) -> None:
    if not args.timeout > 0:
        raise ValueError(f"--timeout is {args.timeout:g}. Give a positive number of seconds.")
    if args.jobs == 0:
        raise ValueError("--jobs is 0. Give the number of notebooks to run at a time.")
    if args.seed is not None and args.seed < 0:
        raise ValueError(f"--seed is {args.seed}. Give a whole number that is not negative.")
