"""`hawkeslab study`: the paper's analysis of trade files, of a download or of the stand-in."""

import sys
from argparse import Namespace
from typing import Any

import hawkeslab as hl

from .shared import draw_off_screen, wanted_values

SESSION_OPTIONS = ("hours", "coarsen")  # these apply to files and to downloads
FILE_OPTIONS = ("tick_size", "resolution", "columns", "timezone", "dayfirst", "encoding")


def study(args: Namespace) -> None:
    """Fit every model to every day, print the main results, and write them all to --out."""
    draw_off_screen()
    # These load pandas and matplotlib, which the other commands need not wait for.
    from ..studies.folder import check_folder
    from ..studies.output import write_report

    # The fits take minutes, so any trouble with the folder must show before them.
    check_folder(args.out)
    sessions = _sessions(args)
    args.out.mkdir(parents=True, exist_ok=True)

    result = hl.study(
        sessions, n_jobs=args.jobs, max_timescale=args.max_timescale, cache=args.out / "cache"
    )
    _print_summary(result)
    print(f"Report: {write_report(result, args.out)}")


def _print_summary(result: "hl.Study") -> None:
    from ..studies.findings import findings
    from ..studies.margins import NO_BREAK_SPACE

    print(f"{result}\n")
    print(f"Average branching ratio:\n{result.branching_ratios().round(2)}\n")
    paragraphs = findings(result)
    for topic in ("Best model", "What the lead rests on"):
        text = paragraphs[topic].replace(NO_BREAK_SPACE, " ")
        print(f"{topic}: {text}\n")


def _sessions(args: Namespace) -> list[hl.Session]:
    if args.fetch:
        return _download(args)
    if args.start or args.end or args.cache:
        raise ValueError("--start, --end and --cache go with --fetch taifex or --fetch sgx.")
    if args.path:
        return _read_files(args)
    return _stand_in(args)


def _download(args: Namespace) -> list[hl.Session]:
    where = _where(args)
    products = where.pop("product", [])
    has_flags_for_files = args.path or where or _given(args, FILE_OPTIONS)
    if has_flags_for_files or len(products) > 1:
        raise ValueError("With --fetch, give no PATH, and only --product, --hours, --coarsen.")
    if args.fetch == "sgx" and not args.start:
        raise ValueError("Give the days. The paper's are --start 2016-01-04 --end 2016-06-30.")

    options = _given(args, SESSION_OPTIONS)
    if products:
        options["product"] = products[0]
    fetch = hl.fetch_sgx if args.fetch == "sgx" else hl.fetch_taifex
    return fetch(args.start, args.end, seed=args.seed, cache=args.cache, **options)


def _read_files(args: Namespace) -> list[hl.Session]:
    options = _given(args, SESSION_OPTIONS + FILE_OPTIONS)
    where = _where(args) or None
    return hl.read_sessions(
        args.path, seed=args.seed, off_tick=args.off_tick, where=where, **options
    )


def _stand_in(args: Namespace) -> list[hl.Session]:
    options = _given(args, SESSION_OPTIONS + FILE_OPTIONS)
    options.pop("dayfirst", None)  # this flag does no harm, since the stand-in reads no dates
    if options or _where(args):
        raise ValueError(
            "The stand-in has fixed hours, ticks and clock. Give a PATH, or drop those options."
        )
    print("No PATH given: using the synthetic stand-in, which is not market data.", file=sys.stderr)
    return hl.stand_in(seed=args.seed)


def _given(args: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """Those of the named options that the user gave."""
    values = vars(args)
    return {name: values[name] for name in names if values[name] is not None}


def _where(args: Namespace) -> dict[str, list[str]]:
    where = wanted_values(args)
    if args.product:
        where["product"] = [args.product]
    return where
