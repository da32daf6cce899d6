"""`hawkeslab analyse`, `fit` and `streams`: the commands that read files of event times.

Imports inside the functions keep the other commands, and --help, from waiting for pandas.
"""

import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

import hawkeslab as hl

from ..events.records import as_one_series
from ..model.backgrounds import Background
from ..results.fit import quiet_fit
from ..summaries import as_json
from .messages import in_flags, show_warning
from .shared import draw_off_screen, wanted_values


def analyse(args: Namespace) -> None:
    """Print a verdict on one file, and save a report if asked."""
    from ..results.analysis import Analysis

    if args.out and args.out.resolve() == args.file.resolve():
        raise ValueError(f"--out is {args.out}, the file of events. Name another for the report.")

    events, notes = _read(args, args.file)
    result = Analysis(
        _with_pauses(events, args),
        seed=args.seed,
        name=args.file.name,
        cycle=args.cycle,
        covariates=_covariates(args),
        notes=notes,
    )
    if args.json:
        _print_json(result.as_json(), result)
    else:
        print(in_flags(result))

    if args.out:
        draw_off_screen()
        stream = sys.stderr if args.json else sys.stdout  # standard output must stay valid JSON
        print(f"Report: {result.save(args.out)}", file=stream)


def fit(args: Namespace) -> None:
    """Fit one model to one file."""
    events, _ = _read(args, args.file)
    kernel = hl.PowerLaw() if args.kernel == "power-law" else None
    result = quiet_fit(
        _with_pauses(events, args),
        _background(args),
        M=args.M,
        max_timescale=args.max_timescale,
        cycle=args.cycle,
        covariates=_covariates(args),
        kernel=kernel,
        marks=args.marks is not None,
        beta=args.beta,
    )
    if args.json:
        _print_json(as_json(result), result)
    else:
        print(in_flags(result))
    if args.plot:
        _save_plot(result, args.plot)


def streams(args: Namespace) -> None:
    """Find which of several streams excite which."""
    from ..data.readers.streams import in_one_window

    has_one_file = len(args.files) == 1
    read = _streams_in_one_file if has_one_file else _streams_in_separate_files
    aligned = in_one_window(read(args))
    paused = {name: _with_pauses(events, args) for name, events in aligned.items()}

    # The result holds its warnings, and they are printed with it below.
    with warnings.catch_warnings(action="ignore", category=hl.HawkesWarning):
        result = hl.fit_streams(
            paused, _background(args), max_timescale=args.max_timescale, cycle=args.cycle
        )
    if args.json:
        _print_json(result.as_json(), result)
    else:
        print(in_flags(result))
    if args.plot:
        _save_plot(result, args.plot)


def _streams_in_separate_files(args: Namespace) -> dict[str, hl.Events]:
    if args.by is not None:
        raise ValueError("Give a file for each stream, or one file and --by COLUMN.")

    names = [path.stem for path in args.files]
    if len(set(names)) < len(names):  # the files differ only in their folders or suffixes
        names = [str(path) for path in args.files]
    found = {}
    for name, path in zip(names, args.files, strict=True):
        found[name], _ = _read(args, path)
        if len(found[name].boundaries):
            raise ValueError(
                f"{path} holds several sequences, and a stream is one. Pick it by its number from "
                "0, as in --where sequence 0."
            )
    return found


def _streams_in_one_file(args: Namespace) -> dict[str, hl.Events]:
    from ..data.readers.streams import stream_options

    (path,) = args.files
    options_by_stream = stream_options(path, args.by, wanted_values(args), args.encoding)
    found = {}
    try:
        for name, options in options_by_stream.items():
            found[name], _ = _read(args, path, **options)
    except ValueError as error:
        if args.by is not None:
            raise
        advice = "Each column was read as a stream. If one names the streams, give --by COLUMN."
        raise ValueError(f"{error} {advice}") from None
    return found


def _read(args: Namespace, path: Path, **overrides: Any) -> tuple[hl.Events, list[str]]:
    """Read a file as the flags say. The reader's notes are printed, and returned too."""
    from ..data.readers.event_files import read_with_notes

    options = {
        "column": args.column,
        "unit": args.unit,
        "window": args.window,
        "ties": args.ties,
        "seed": args.seed,
        "dayfirst": args.dayfirst,
        "missing": args.missing,
        "counts": args.counts,
        "marks": args.marks,
        "format": args.format,
        "encoding": args.encoding,
        "crop": args.crop,
        "where": wanted_values(args) or None,
    }
    options.update(overrides)
    events, notes = read_with_notes(path, **options)
    for note in notes:
        show_warning(note)
    return as_one_series(events), notes


def _with_pauses(events: hl.Events, args: Namespace) -> hl.Events:
    if args.pause:
        return events.with_pauses(args.pause)
    return events


def _background(args: Namespace) -> Background:
    models: dict[str, Background] = {
        "spline": hl.BayesianSpline(),
        "jumps": hl.JumpWalk(),
        "smooth": hl.GaussianProcess(),
        "mean-reverting": hl.MeanReverting(),
        "switching": hl.MeanReverting(switching=True),
        "linear": hl.PiecewiseLinear(args.spacing),
        "constant": hl.Constant(),
    }
    return models[args.background]


def _print_json(text: str, result: "hl.Analysis | hl.Fit | hl.Streams") -> None:
    """Print JSON to standard output, and the result's warnings to standard error."""
    print(text)
    for warning in result.warnings:
        show_warning(warning)


def _save_plot(result: "hl.Fit | hl.Streams", path: Path) -> None:
    draw_off_screen()
    path.parent.mkdir(parents=True, exist_ok=True)
    result.plot().savefig(path, dpi=130)


def _covariates(args: Namespace) -> object:
    from ..data.covariates import read_covariates

    return None if args.covariates is None else read_covariates(args.covariates, args.dayfirst)
