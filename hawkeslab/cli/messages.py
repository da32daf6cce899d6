"""Reword the package's advice for the command line: ties="jitter" becomes --ties jitter."""

import re
import sys

# These phrases are replaced as they stand.
PHRASES = {
    "crop=True": "--crop",
    "dayfirst=True": "--dayfirst",
    "dayfirst=False": "--no-dayfirst",
    "hl.JumpWalk()": "--background jumps",
    "hl.BayesianSpline()": "--background spline",
    "hl.MeanReverting()": "--background mean-reverting",
    "hl.PowerLaw()": "--kernel power-law",
    "hl.analyse": "hawkeslab analyse",
}

# pauses=[("17:00", "09:00")] becomes --pause 17:00 09:00
PAUSES = re.compile(r'pauses=\[\("?(?P<start>[^,"]+)"?, "?(?P<end>[^)"]+)"?\)(?P<more>, \.\.\.)?\]')
# where={"site": "A"} becomes --where "site" "A"
WHERE = re.compile(r"""where=\{["'](?P<column>.+?)["']: (?P<value>.+?)\}""")
# columns={"price": "Close"} becomes --columns "price=Close"
ROLE = re.compile(r'columns=\{"(?P<role>\w+)": (?:None|"(?P<column>[^"]+)")\}')
# column=['date', 'time'] becomes --column 'date' 'time'
COLUMN_LIST = re.compile(r"column=\[(?P<names>.+?)\]")

# Each of these options has a flag of the same name.
OPTIONS = (
    "beta|cache|coarsen|column|columns|counts|cycle|encoding|format|kernel|M|marks|max_timescale"
    "|missing|off_tick|pauses|resolution|tick_size|ties|timezone|unit|window"
)
OPTION = re.compile(
    rf"""
    (?<![^\s(])                           # The name starts a word, so it is not inside a path.
    (?P<name>{OPTIONS})=
    (?:
        ["'](?P<word>[\w/]+)["']          # A shell needs no quotes around one word.
      | (?P<quoted>["'][^"']+["'])        # Other text keeps its quotes.
      | (?=\d+(?![\d.]*[/\\a-df-z_]))     # A number follows, and it does not start a path.
      | (?=[\s.,]|$)                      # No value follows.
    )
    """,
    re.VERBOSE,
)


def in_flags(message: object) -> str:
    """The message, with each of Python's arguments written as its flag."""
    text = str(message)
    for phrase, flag in PHRASES.items():
        text = text.replace(phrase, flag)
    text = PAUSES.sub(r"--pause \g<start> \g<end>\g<more>", text)
    text = WHERE.sub(r'--where "\g<column>" \g<value>', text)
    text = ROLE.sub(r'--columns "\g<role>=\g<column>"', text)
    text = COLUMN_LIST.sub(_column_flag, text)
    return OPTION.sub(_option_flag, text)


def _column_flag(match: re.Match[str]) -> str:
    names = match["names"].replace(", ", " ")
    return f"--column {names}"


def _option_flag(match: re.Match[str]) -> str:
    flag = match["name"].replace("_", "-")
    value = match["word"] or match["quoted"] or ""
    return f"--{flag} {value}"


def show_warning(message: object, *place: object, **more: object) -> None:
    """Print a warning on one line. This function can stand in for `warnings.showwarning`."""
    print(f"hawkeslab: warning: {in_flags(message)}", file=sys.stderr)
