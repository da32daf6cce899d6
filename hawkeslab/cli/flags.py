"""The commands, their flags and their help texts."""

from argparse import ArgumentParser, BooleanOptionalAction
from pathlib import Path

from .. import __version__
from . import course_command, fit_commands, grade_command, study_command

BACKGROUNDS = ["spline", "jumps", "smooth", "mean-reverting", "switching", "linear", "constant"]


def parser() -> ArgumentParser:
    """The parser of the whole command line. Its result has the function to call, as `run`."""
    top = ArgumentParser(
        prog="hawkeslab", description="Hawkes processes whose background rate changes with time."
    )
    top.add_argument("--version", action="version", version=f"hawkeslab {__version__}")
    top.set_defaults(on_interrupt="")

    add = top.add_subparsers(required=True, metavar="COMMAND").add_parser
    _define_analyse(add("analyse", aliases=["analyze"], help="give a verdict on a file of events"))
    _define_fit(add("fit", help="fit one model to a file of events"))
    _define_streams(add("streams", help="find which streams of events excite which"))
    _define_study(add("study", help="run the paper's analysis on files of trades"))
    _define_course(add("course", help="copy the lessons to a folder, and keep your own work"))
    _define_assign(add("assign", help="write an assignment for each student, with their own data"))
    _define_grade(add("grade", help="mark a folder of students' notebooks, by running their code"))
    return top


def _define_analyse(command: ArgumentParser) -> None:
    command.set_defaults(run=fit_commands.analyse)
    _add_one_event_file(command, default_ties="jitter")
    add = command.add_argument
    add("--out", type=_path, metavar="REPORT.html", help="save the verdict with its pictures")


def _define_fit(command: ArgumentParser) -> None:
    command.set_defaults(run=fit_commands.fit)
    _add_one_event_file(command, default_ties="raise")
    _add_model_flags(command, default_background="spline")
    add = command.add_argument
    add(
        "--M",
        type=_integer_or_word,
        metavar="N",
        help="the number of exponentials in the kernel, 0 for none, or auto (default: up to 2)",
    )
    add("--beta", type=float, nargs="+", metavar="X", help="hold the decay rates at these values")
    add(
        "--kernel",
        choices=["exponentials", "power-law"],
        default="exponentials",
        help="the shape of the kernel (default: exponentials)",
    )


def _define_streams(command: ArgumentParser) -> None:
    command.set_defaults(run=fit_commands.streams, marks=None)
    add = command.add_argument
    add(
        "files",
        nargs="+",
        type=_path,
        metavar="FILE",
        help="a file for each stream, or one for all",
    )
    add("--by", metavar="NAME", help="with one file, the column that names each row's stream")
    _add_event_flags(command, default_ties="jitter")
    _add_model_flags(command, default_background="jumps")


def _define_study(command: ArgumentParser) -> None:
    command.set_defaults(run=study_command.study, on_interrupt=" A study resumes where it stopped.")
    add = command.add_argument
    add(
        "path",
        nargs="*",
        type=_path,
        metavar="PATH",
        help="files of trades, or folders of them (default: the synthetic stand-in)",
    )
    add("--out", type=_path, required=True, metavar="DIR", help="the folder for the results")
    add("--jobs", type=int, default=-1, metavar="N", help="processes (default: one for each core)")
    _add_max_timescale(command)
    _add_reading_flags(command)
    _add_trade_flags(command)
    _add_download_flags(command)


def _define_course(command: ArgumentParser) -> None:
    command.set_defaults(run=course_command.course)
    add = command.add_argument
    add("dir", type=_path, metavar="DIR", help="the folder for the course")
    add("--student", action="store_true", help="leave out the solutions")
    add("--html", action="store_true", help="write web pages in place of notebooks")
    add("--stills", action="store_true", help="with --html: no sliders, and a build of seconds")
    add("--slides", action="store_true", help="write decks in place of notebooks")
    add("--present", action="store_true", help="show DIR's decks in a browser")
    add("--repository", metavar="ADDRESS", help="let the lessons install from here, on Colab")


def _define_assign(command: ArgumentParser) -> None:
    command.set_defaults(run=grade_command.assign)
    add = command.add_argument
    add("number", type=int, choices=[1, 2], help="the assignment")
    add("class_list", type=_path, metavar="CLASS_LIST", help="a file with a student on each line")
    add("--out", type=_path, required=True, metavar="DIR", help="the folder for the notebooks")
    add("--column", nargs="+", metavar="NAME", help="the column or columns that name a student")
    _add_secret(command)


def _define_grade(command: ArgumentParser) -> None:
    command.set_defaults(run=grade_command.grade)
    add = command.add_argument
    add(
        "submissions",
        type=_path,
        metavar="SUBMISSIONS",
        help="a folder with a notebook or a subfolder for each student",
    )
    add("--out", type=_path, required=True, metavar="MARKS.csv", help="the table of marks")
    add(
        "--timeout",
        type=float,
        default=120,
        metavar="SECONDS",
        help="the limit for one cell (default: 120). A notebook has five times as long",
    )
    add("--jobs", type=int, default=-1, metavar="N", help="processes (default: one for each core)")
    add("--seed", type=int, help="repeat the inputs of an earlier run (default: new inputs)")
    _add_secret(command)


def _add_secret(command: ArgumentParser) -> None:
    command.add_argument(
        "--secret",
        type=_path,
        metavar="FILE",
        help="the teacher's secret (default: a file among your own settings)",
    )


def _add_reading_flags(command: ArgumentParser) -> None:
    """The flags for any file, whether it holds events or trades."""
    add = command.add_argument
    add("--dayfirst", action=BooleanOptionalAction, help="read 01/02/2016 as 1 February")
    add(
        "--where",
        nargs=2,
        action="append",
        metavar=("NAME", "VALUE"),
        help="keep only the rows that have this value in this column",
    )
    add("--encoding", help="the encoding of the text, such as cp950 (default: detected)")
    add("--seed", type=int, default=0, help="the seed of the jitter and the stand-in (default: 0)")


def _add_one_event_file(command: ArgumentParser, default_ties: str) -> None:
    add = command.add_argument
    add("file", type=_path, metavar="FILE", help="a file of event times")
    _add_event_flags(command, default_ties)
    add("--marks", metavar="NAME", help="a column with each event's size, such as a magnitude")
    add(
        "--covariates",
        type=_path,
        metavar="FILE",
        help="a table of times, and of known quantities that move the background",
    )
    add("--pauses", choices=["auto"], dest="pause", help="find the periods that were not observed")


def _add_event_flags(command: ArgumentParser, default_ties: str) -> None:
    _add_reading_flags(command)
    add = command.add_argument
    add(
        "--window",
        nargs=2,
        metavar=("S", "T"),
        help="the start and end of observation (default: the first and the last event)",
    )
    add("--crop", action="store_true", help="leave out the events outside the window")
    add("--column", nargs="+", metavar="NAME", help="the time column, or a date and a time column")
    add("--unit", help="the unit in which to count datetimes: s (default), minutes, hours or days")
    add(
        "--format",
        help='how times are written, such as "%%y%%m%%d %%H%%M%%S", "unix ms", times or gaps',
    )
    add(
        "--missing",
        choices=["raise", "drop"],
        default="raise",
        help="what to do with rows that have no time (default: raise)",
    )
    add(
        "--ties",
        choices=["raise", "jitter", "drop"],
        default=default_ties,
        help=f"what to do with equal times (default: {default_ties})",
    )
    add("--counts", metavar="NAME", help="a column of counts, to spread into single events")
    add(
        "--cycle",
        type=_number_or_word,
        action="append",
        metavar="PERIOD",
        help="let the background repeat with this period: day, week, year or a number. Repeat the "
        "flag for several cycles",
    )
    add(
        "--pause",
        nargs=2,
        action="append",
        metavar=("S", "T"),
        help="a period that was not observed. Times of day, such as 17:00 09:00, repeat daily",
    )
    add("--json", action="store_true", help="print JSON in place of the text")


def _add_model_flags(command: ArgumentParser, default_background: str) -> None:
    add = command.add_argument
    add(
        "--background",
        choices=BACKGROUNDS,
        default=default_background,
        help=f"the model of the background rate (default: {default_background})",
    )
    add(
        "--spacing",
        type=float,
        default=1800,
        metavar="X",
        help="the time between the knots of a linear background (default: 1800)",
    )
    _add_max_timescale(command)
    add("--plot", type=_path, metavar="OUT.png", help="save a figure of the fit")


def _add_max_timescale(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--max-timescale", type=float, metavar="X", help="the longest 1/beta allowed")


def _add_trade_flags(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--hours",
        nargs=2,
        metavar=("OPEN", "CLOSE"),
        help="the trading hours (default: the exchange's, or 09:00 15:10)",
    )
    add("--coarsen", type=int, metavar="K", help="filter prices on a grid of K ticks")
    add("--product", metavar="CODE", help="short for --where product CODE")
    add("--tick-size", type=float, metavar="X", help="the step of the prices (default: inferred)")
    add("--resolution", type=float, metavar="SECONDS", help="the clock's step (default: inferred)")
    add(
        "--columns",
        type=_columns,
        metavar="A,B,C",
        help="name the columns in order, as in time,price, or by role, as in price=Close",
    )
    add(
        "--off-tick",
        choices=["raise", "drop"],
        default="raise",
        help="what to do with prices between ticks (default: raise)",
    )
    add("--timezone", metavar="ZONE", help="the market's time zone, for Unix or zoned times")


def _add_download_flags(command: ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--fetch", type=str.lower, choices=["taifex", "sgx"], help="download this exchange's trades"
    )
    add("--start", metavar="DATE", help="the first day to fetch (TAIFEX's default: all on offer)")
    add("--end", metavar="DATE", help="the last day to fetch")
    add(
        "--cache",
        type=_path,
        metavar="DIR",
        help="keep downloads here (default: your cache folder)",
    )


def _path(text: str) -> Path:
    return Path(text).expanduser()  # not every shell expands ~


def _columns(text: str) -> str | dict[str, str | None]:
    """Parse roles, as in price=Close,contract=. Names in order, as in time,price, stay as text."""
    if "=" not in text:
        return text
    columns = {}
    for pair in text.split(","):
        role, _, column = pair.partition("=")
        columns[role.strip()] = column.strip() or None
    return columns


def _integer_or_word(text: str) -> int | str:
    """A word, such as "auto", is passed on for the fit to check."""
    try:
        return int(text)
    except ValueError:
        return text


def _number_or_word(text: str) -> float | str:
    """A word, such as "day", is passed on for the fit to check."""
    try:
        return float(text)
    except ValueError:
        return text
