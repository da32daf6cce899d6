"""The command line: its commands and their flags. `commands` carries them out."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .. import __version__
from ..alerts import HawkesWarning
from . import commands
from .commands import in_flags, show_warning


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. Results go to standard output; warnings and errors to standard error."""
    args = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows code page cannot spell every name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", HawkesWarning)
            warnings.showwarning = show_warning
            args.run(args)
    except (ValueError, OSError) as error:
        print(f"hawkeslab: error: {in_flags(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"hawkeslab: interrupted.{args.on_interrupt}", file=sys.stderr)
        return 130
    return 0


def _path(text: str) -> Path:
    return Path(text).expanduser()  # not every shell does


def _columns(text: str) -> Any:
    """Names in order, as in time,price; or some roles, as in price=Close,contract=."""
    if "=" not in text:
        return text
    pairs = (part.partition("=") for part in text.split(","))
    return {role.strip(): column.strip() or None for role, _, column in pairs}


def _size(text: str) -> int | str:
    return int(text) if text.lstrip("-").isdecimal() else text  # the fit checks either


def _period(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text  # such as "day", which the fit checks


def _add_event_file(command: argparse.ArgumentParser, ties: str) -> None:
    add = command.add_argument
    add("--window", nargs=2, metavar=("S", "T"), help="default: the first event to the last")
    add("--column", nargs="+", metavar="NAME", help="the time column, or a date and a time column")
    add("--unit", help="to count datetimes in: s (default), minutes, hours, days")
    add("--missing", choices=["raise", "drop"], default="raise", help="for rows without a time")
    add("--format", help='such as "%%y%%m%%d %%H%%M%%S", "unix ms", times or gaps')
    add("--crop", action="store_true", help="leave out the events outside the window")
    add("--counts", metavar="NAME", help="a column of counts, to spread into events")
    add("--cycle", type=_period, metavar="PERIOD", help="a rhythm: day, week, year, or a number")
    add(
        "--pause",
        nargs=2,
        action="append",
        metavar=("S", "T"),
        help="unobserved; 17:00 09:00 is daily",
    )
    choices = ["raise", "jitter", "drop"]
    add("--ties", choices=choices, default=ties, help=f"for equal times (default {ties})")
    add("--json", action="store_true", help="print JSON in place of the text")


def _add_one_file(command: argparse.ArgumentParser, ties: str) -> None:
    command.add_argument("file", type=_path, metavar="FILE")
    _add_event_file(command, ties)
    command.add_argument("--marks", metavar="NAME", help="a column such as magnitude")
    command.add_argument("--pauses", choices=["auto"], dest="pause", help="find the closed periods")


def _add_model(command: argparse.ArgumentParser, default: str) -> None:
    add = command.add_argument
    choices = ["spline", "jumps", "smooth", "mean-reverting", "switching", "linear", "constant"]
    add("--background", choices=choices, default=default, help=f"default: {default}")
    add("--spacing", type=float, default=1800, metavar="X", help="of linear knots (default 1800)")
    add("--plot", type=_path, metavar="OUT.png", help="save a figure of the fit")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="hawkeslab", description="Hawkes processes whose background rate changes with time."
    )
    top.add_argument("--version", action="version", version=f"hawkeslab {__version__}")
    top.set_defaults(on_interrupt="")
    add_command = top.add_subparsers(required=True, metavar="COMMAND").add_parser

    common = argparse.ArgumentParser(add_help=False)
    add = common.add_argument
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02/2016 is in February")
    add("--where", nargs=2, action="append", metavar=("NAME", "VALUE"), help="keep only such rows")
    add("--encoding", help="of the text, such as cp950 (default: recognised)")
    add("--seed", type=int, default=0, help="for the jitter and the stand-in (default 0)")

    capped = argparse.ArgumentParser(add_help=False, parents=[common])
    add = capped.add_argument
    add("--max-timescale", type=float, metavar="X", help="the longest 1/beta allowed")

    analyse = add_command(
        "analyse",
        aliases=["analyze"],
        parents=[common],
        help="a verdict on one file of event times",
    )
    analyse.set_defaults(run=commands.analyse)
    _add_one_file(analyse, ties="jitter")
    add = analyse.add_argument
    add("--out", type=_path, metavar="REPORT.html", help="save the verdict with its pictures")

    fit = add_command("fit", parents=[capped], help="fit one model to a file of event times")
    fit.set_defaults(run=commands.fit)
    _add_one_file(fit, ties="raise")
    add = fit.add_argument
    add("--M", type=_size, metavar="N", help="exponentials, or auto (default: up to 2)")
    add("--beta", type=float, nargs="+", metavar="X", help="decays to hold fixed")
    add("--kernel", choices=["exponentials", "power-law"], default="exponentials")
    _add_model(fit, default="spline")

    streams = add_command("streams", parents=[capped], help="who excites whom")
    streams.set_defaults(run=commands.streams)
    streams.add_argument("files", nargs="+", type=_path, metavar="FILE", help="one for each stream")
    streams.add_argument("--by", metavar="NAME", help="or one file's column that names the stream")
    _add_event_file(streams, ties="jitter")
    _add_model(streams, default="jumps")

    study = add_command("study", parents=[capped], help="the paper's analysis of trade files")
    study.set_defaults(run=commands.study, on_interrupt=" A study resumes where it stopped.")
    add = study.add_argument
    add(
        "path",
        nargs="*",
        type=_path,
        metavar="PATH",
        help="files or folders (default: the synthetic stand-in)",
    )
    add("--out", type=_path, required=True, metavar="DIR", help="for the tables and the report")
    add(
        "--hours",
        nargs=2,
        metavar=("OPEN", "CLOSE"),
        help="default: the exchange's, or 09:00 15:10",
    )
    add("--coarsen", type=int, metavar="K", help="filter prices on a grid of K ticks")
    add("--fetch", type=str.lower, choices=["taifex", "sgx"], help="download the trades from there")
    add("--start", metavar="DATE", help="the first day to fetch (TAIFEX's default: all on offer)")
    add("--end", metavar="DATE", help="the last day to fetch")
    add("--product", metavar="CODE", help="short for --where product CODE")
    add("--cache", type=_path, metavar="DIR", help="for downloads (default: your cache folder)")
    add("--tick-size", type=float, metavar="X", help="default: inferred")
    add("--resolution", type=float, metavar="SECONDS", help="the clock's step (default: inferred)")
    add(
        "--columns",
        type=_columns,
        metavar="A,B,C",
        help="in order, as time,price; or by role, as price=Close",
    )
    add("--off-tick", choices=["raise", "drop"], default="raise", help="for prices between ticks")
    add("--timezone", metavar="ZONE", help="the market's, for Unix or zoned times")
    add("--jobs", type=int, default=-1, metavar="N", help="processes (default: one for each core)")

    course = add_command("course", help="copy the lessons out; never overwrites your work")
    course.set_defaults(run=commands.course)
    course.add_argument("dir", type=_path, metavar="DIR")
    course.add_argument("--student", action="store_true", help="leave out the solutions")
    course.add_argument("--html", action="store_true", help="write web pages in place of notebooks")
    course.add_argument("--slides", action="store_true", help="write decks in place of notebooks")
    course.add_argument("--present", action="store_true", help="show DIR's decks in a browser")
    return top
