"""Two steps that several commands take."""

from argparse import Namespace


def wanted_values(args: Namespace) -> dict[str, list[str]]:
    """The values that --where allows in each column. A column named twice may have either."""
    values: dict[str, list[str]] = {}
    for column, value in args.where or []:
        values.setdefault(column, []).append(value)
    return values


def draw_off_screen() -> None:
    """Make matplotlib draw to files only, so that a command needs no display."""
    import matplotlib

    matplotlib.use("Agg")
