"""`hawkeslab analyse`, `fit`, `streams`, `study` and `course`. Each imports only what it needs."""

import argparse
import re
import sys
import warnings
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import hawkeslab as hl

from ..model.backgrounds import Background
from ..results.fit import quiet_fit
from ..summaries import as_json


def _read(args: argparse.Namespace, file: Path, **more: Any) -> tuple[hl.Events, list[str]]:
    from ..data.readers.event_files import read_with_notes

    names = ["column", "unit", "window", "ties", "seed", "dayfirst", "missing", "counts", "marks"]
    names += ["format", "encoding", "crop"]
    options = {name: getattr(args, name, None) for name in names} | {"where": _where(args) or None}
    events, notes = read_with_notes(file, **options | more)
    for note in notes:
        show_warning(note)
    return events, notes


def _where(args: argparse.Namespace) -> dict[str, list[str]]:
    """A column that is named twice may have either value."""
    values: dict[str, list[str]] = {}
    for column, value in args.where or []:
        values.setdefault(column, []).append(value)
    return values


def _paused(events: hl.Events, args: argparse.Namespace) -> hl.Events:
    return events.with_pauses(args.pause) if args.pause else events


def _background(args: argparse.Namespace) -> Background:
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


def _show(result: Any, json: str | None, plot: Path | None = None) -> None:
    print(json or in_flags(result))
    for doubt in result.warnings if json else []:  # the text holds them already
        show_warning(doubt)
    if plot:
        _draw_off_screen()
        plot.parent.mkdir(parents=True, exist_ok=True)
        result.plot().savefig(plot, dpi=130)


def analyse(args: argparse.Namespace) -> None:
    from ..results.analysis import Analysis

    if args.out and args.out.resolve() == args.file.resolve():
        raise ValueError(f"--out is {args.out}, the file of events. Name another for the report.")
    events, notes = _read(args, args.file)
    name, events = args.file.name, _paused(events, args)
    result = Analysis(events, seed=args.seed, name=name, cycle=args.cycle, notes=notes)
    _show(result, result.as_json() if args.json else None)
    if args.out:
        _draw_off_screen()
        print(f"Report: {result.save(args.out)}", file=sys.stderr if args.json else sys.stdout)


def fit(args: argparse.Namespace) -> None:
    result = quiet_fit(
        _paused(_read(args, args.file)[0], args),
        _background(args),
        M=args.M,
        max_timescale=args.max_timescale,
        cycle=args.cycle,
        kernel=hl.PowerLaw() if args.kernel == "power-law" else None,
        marks=args.marks is not None,
        beta=args.beta,
    )
    _show(result, as_json(result) if args.json else None, args.plot)


def streams(args: argparse.Namespace) -> None:
    from ..data.readers.streams import in_one_window, stream_options

    if len(args.files) > 1:
        if args.by is not None:
            raise ValueError("Give a file for each stream, or one file and --by COLUMN.")
        stems = [path.stem for path in args.files]
        names = stems if len(set(stems)) == len(stems) else list(map(str, args.files))
        found = {name: _read(args, path)[0] for name, path in zip(names, args.files, strict=True)}
    else:
        ways = stream_options(args.files[0], args.by, _where(args), args.encoding)
        try:
            found = {name: _read(args, args.files[0], **way)[0] for name, way in ways.items()}
        except ValueError as error:
            if args.by is not None:
                raise
            advice = "Each column was read as a stream. If one names the streams, give --by COLUMN."
            raise ValueError(f"{error} {advice}") from None
    found = {name: _paused(events, args) for name, events in in_one_window(found).items()}
    with warnings.catch_warnings(action="ignore", category=hl.HawkesWarning):  # shown below
        result = hl.fit_streams(
            found, _background(args), max_timescale=args.max_timescale, cycle=args.cycle
        )
    _show(result, result.as_json() if args.json else None, args.plot)


def _sessions(args: argparse.Namespace) -> list[hl.Session]:
    """From files, from an exchange, or else from the stand-in."""
    reading = ["tick_size", "resolution", "columns", "timezone", "dayfirst", "encoding"]
    given = {name: getattr(args, name) for name in ["hours", "coarsen", *reading]}
    given["where"] = _where(args) | ({"product": [args.product]} if args.product else {}) or None
    given = {name: value for name, value in given.items() if value is not None}
    if not args.fetch and (args.start or args.end or args.cache):
        raise ValueError("--start, --end and --cache go with --fetch taifex or --fetch sgx.")
    if args.fetch:
        where = given.pop("where", {})
        products = where.pop("product", [])
        if args.path or where or len(products) > 1 or given.keys() & reading:
            raise ValueError("With --fetch, give no PATH, and only --product, --hours, --coarsen.")
        if args.fetch == "sgx" and not args.start:
            raise ValueError("Give the days. The paper's are --start 2016-01-04 --end 2016-06-30.")
        fetch = hl.fetch_sgx if args.fetch == "sgx" else hl.fetch_taifex
        given |= {"product": products[0]} if products else {}
        return fetch(args.start, args.end, seed=args.seed, cache=args.cache, **given)
    if args.path:
        return hl.read_sessions(args.path, seed=args.seed, off_tick=args.off_tick, **given)
    if given.keys() - {"dayfirst"}:
        raise ValueError(
            "The stand-in has fixed hours, ticks and clock. Give a PATH, or drop those options."
        )
    print("No PATH given: using the synthetic stand-in, which is not market data.", file=sys.stderr)
    return hl.stand_in(seed=args.seed)


def study(args: argparse.Namespace) -> None:
    _draw_off_screen()
    from ..studies.findings import findings
    from ..studies.report import check_folder, write_report

    check_folder(args.out)  # refuse now, not after the fits
    sessions = _sessions(args)
    args.out.mkdir(parents=True, exist_ok=True)  # fail now, not after the fits
    result = hl.study(
        sessions, n_jobs=args.jobs, max_timescale=args.max_timescale, cache=args.out / "cache"
    )
    print(f"{result}\n\nAverage branching ratio:\n{result.branching_ratios().round(2)}\n")
    for topic in ("Best model", "What the lead rests on"):
        sentences = findings(result)[topic].replace("\xa0", " ")
        print(f"{topic}: {sentences}\n")
    print(f"Report: {write_report(result, args.out)}")


def _draw_off_screen() -> None:
    import matplotlib

    matplotlib.use("Agg")


NO_VOILA = "Presenting needs Voila. Install it: pip install voila"


def course(args: argparse.Namespace) -> None:
    from ..course import copy_course

    folder, student, html, slides = args.dir, args.student, args.html, args.slides
    if args.present and student and not slides:
        raise ValueError(
            "--present shows the decks as they were written, so --student cannot change them. "
            "Write decks without solutions to a new folder, with --slides --student."
        )
    if html or slides or not args.present:
        written, kept = copy_course(folder, student=student, html=html, slides=slides)
        for path in kept:
            print(f"Kept your {path}")
        print(f"Wrote {len(written)} files to {folder}.")
        if html:
            print(f"Open {next((path for path in written if path.suffix == '.html'), folder)}")
        elif not slides:
            print(f'Open them with: jupyter lab "{folder}"')
    if args.present:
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


FLAGS = {"crop=True": "--crop", "dayfirst=True": "--dayfirst", "dayfirst=False": "--no-dayfirst"}
FLAGS |= {"hl.JumpWalk()": "--background jumps", "hl.BayesianSpline()": "--background spline"}
FLAGS |= {"hl.MeanReverting()": "--background mean-reverting"}
FLAGS |= {"hl.PowerLaw()": "--kernel power-law", "hl.analyse": "hawkeslab analyse"}


def in_flags(message: object) -> str:
    """Remedies name Python's arguments. Here, ties="jitter" should read --ties jitter."""
    text = str(message)
    for argument, flag in FLAGS.items():
        text = text.replace(argument, flag)
    text = re.sub(r'pauses=\[\("?([^,"]+)"?, "?([^)"]+)"?\)(, \.\.\.)?\]', r"--pause \1 \2\3", text)
    text = re.sub(r"""where=\{["'](.+?)["']: (.+?)\}""", r'--where "\1" \2', text)
    text = re.sub(r'columns=\{"(\w+)": (?:None|"([^"]+)")\}', r'--columns "\1=\2"', text)
    text = re.sub(r"column=\[(.+?)\]", lambda m: f"--column {m[1].replace(', ', ' ')}", text)
    options = "ties|columns?|timezone|tick_size|resolution|max_timescale|M|missing|counts|cycle"
    options += "|off_tick|marks|kernel|coarsen|cache|pauses|beta|format|encoding|window|unit"
    # An option follows a space. The same letters within a path must stay as they were typed.
    value = r"""["']([\w/]+)["']|(["'][^"']+["'])|(?=\d+(?![\d.]*[/\\a-df-z_]))|(?=[\s.,]|$)"""
    pattern = rf"(?<![^\s(])({options})=(?:{value})"
    return re.sub(pattern, lambda m: f"--{m[1].replace('_', '-')} {m[2] or m[3] or ''}", text)


def show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"hawkeslab: warning: {in_flags(message)}", file=sys.stderr)
