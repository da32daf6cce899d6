"""The command line. `flags` defines the commands, and the `*_command` modules carry them out."""

import io
import sys
import warnings
from collections.abc import Sequence

from ..alerts import HawkesWarning
from .flags import parser
from .messages import in_flags, show_warning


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
