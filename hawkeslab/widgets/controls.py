"""The controls that a `Live` takes: sliders, lists and buttons."""

import io
from collections.abc import Iterable

import ipywidgets as w
import numpy as np
import traitlets

from .value_box import with_box

LABEL_STYLE = {"description_width": "15em"}
LOG_STEP = 0.01  # the step of a logarithmic slider, in decades


def slider(
    label: str,
    low: float,
    high: float,
    value: float,
    *,
    log: bool = False,
    step: float = 0,
    stops: Iterable[float] = (),
) -> w.Widget:
    """A slider: of whole numbers if `low` and `high` are ints, and on a log scale if asked.

    Parameters
    ----------
    label : str
        What the control is called.
    low, high, value : int or float
        Its ends, and where it starts.
    log : bool, optional
        Use a logarithmic scale.
    step : float, optional
        By default 1, or about a hundredth of the range.
    stops : list of numbers, optional
        The values that the lesson's text asks the reader to try. The site draws a picture for each.

    Returns
    -------
    widget
    """
    control = _slider_for(low, high, value, log, step)
    control.description = label
    control.style = LABEL_STYLE
    control.layout.width = "38em"
    control.stops = tuple(stops)
    return control


def _slider_for(low: float, high: float, value: float, log: bool, step: float) -> w.Widget:
    if log:
        return w.FloatLogSlider(
            value=value,
            min=np.log10(low),
            max=np.log10(high),
            step=step or _log_step(low, value),
            readout_format=",.3r",  # 2,000, and not 2.00e+3
        )
    if isinstance(low, int) and isinstance(high, int):
        return w.IntSlider(value=value, min=low, max=high, step=step or 1)
    return w.FloatSlider(value=value, min=low, max=high, step=step or (high - low) / 100)


def _log_step(low: float, value: float) -> float:
    """A step near `LOG_STEP` that lands on `value`. Otherwise the browser shows 600 as 599."""
    decades = float(np.log10(max(value, low) / low))
    steps = round(decades / LOG_STEP)
    if steps == 0:
        return LOG_STEP
    return decades / steps


def choice(label: str, options: Iterable[object]) -> w.Widget:
    """A drop-down list.

    Parameters
    ----------
    label : str
        What the control is called.
    options : iterable
        The first is chosen at the start.

    Returns
    -------
    widget
    """
    return w.Dropdown(
        description=label, options=list(options), style=LABEL_STYLE, layout={"width": "34em"}
    )


class _Counter(w.HBox):  # type: ignore[misc]
    """A row of widgets that stands for one whole number."""

    value = traitlets.Int()


def player(label: str, low: int, high: int, value: int, *, seconds: float = 0.5) -> w.Widget:
    """A slider of steps, with a play button that takes one every so many seconds.

    Parameters
    ----------
    label : str
        What the control is called.
    low, high, value : int
        Its ends, and where it starts.
    seconds : float, optional
        The time between steps.

    Returns
    -------
    widget
    """
    steps = slider(label, low, high, value)
    play = w.Play(value=value, min=low, max=high)
    play.interval = round(1000 * seconds)

    row = _Counter([with_box(steps), play])
    row.description = label
    row.min = low
    row.max = high
    row.links = (
        # This link lives in the browser, so that a slow picture cannot drag the slider back.
        w.jslink((play, "value"), (steps, "value")),
        w.link((steps, "value"), (row, "value")),
    )
    return row


def new_draw(label: str = "New draw", seed: int = 0) -> w.Widget:
    """A button whose value, a seed, goes up by one at each click.

    Parameters
    ----------
    label : str, optional
        What the control is called.
    seed : int, optional
        Its first value.

    Returns
    -------
    widget
    """
    button = w.Button(description=label, layout={"width": "14em", "margin": "2px 0 2px 15.6em"})
    row = _Counter([button], value=seed)

    def next_seed(button: w.Button) -> None:
        row.value += 1

    button.on_click(next_seed)
    return row


def uploaded(button: w.FileUpload) -> io.BytesIO | None:
    """The file given to an `ipywidgets.FileUpload`, ready for a reader, or else None.

    Parameters
    ----------
    button : ipywidgets.FileUpload
        The button.

    Returns
    -------
    io.BytesIO or None
    """
    if not button.value:
        return None
    if isinstance(button.value, dict):  # ipywidgets 7 keeps its files by name
        name, upload = next(iter(button.value.items()))
    else:
        upload = button.value[0]
        name = upload["name"]
    file = io.BytesIO(upload["content"])
    file.name = name
    return file
