"""The package's errors and warnings, reworded for the command line."""

import re
import sys
from typing import Any


def in_flags(message: object) -> str:
    """Remedies name Python's arguments. Here, ties="jitter" should read --ties jitter."""
    text = (
        str(message)
        .replace("dayfirst=True", "--dayfirst")
        .replace("dayfirst=False", "--no-dayfirst")
        .replace("hl.JumpWalk()", "--background jumps")
        .replace("hl.BayesianSpline()", "--background spline")
        .replace("hl.PowerLaw()", "--kernel power-law")
        .replace("hl.analyse", "hawkeslab analyse")
    )
    text = re.sub(r'pauses=\[\("?([^,"]+)"?, "?([^)"]+)"?\)(, \.\.\.)?\]', r"--pause \1 \2\3", text)
    text = re.sub(r"""where=\{["'](.+?)["']: (.+?)\}""", r'--where "\1" \2', text)
    text = re.sub(r'columns=\{"(\w+)": (?:None|"([^"]+)")\}', r'--columns "\1=\2"', text)
    options = "ties|columns?|timezone|tick_size|resolution|max_timescale|M|missing|counts|cycle"
    options += "|off_tick|marks|kernel|coarsen|cache"
    pattern = rf'\b({options})=(?:["\']([\w/]+)["\']|(?=\d)|(?=[\s.,]|$))'
    return re.sub(pattern, lambda m: f"--{m[1].replace('_', '-')} {m[2] or ''}", text)


def show_warning(message: Any, *_: Any, **__: Any) -> None:
    print(f"hawkeslab: warning: {in_flags(message)}", file=sys.stderr)
