"""Sliders and buttons that line up with each other. Each has a `value` that `Live` can follow."""

import io
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets

LABEL = {"description_width": "11em"}


def slider(
    label: str, low: float, high: float, value: float, *, log: bool = False, step: float = 0
) -> Any:
    """A slider: of whole numbers if `low` and `high` are ints, and on a log scale if asked."""
    look = {"description": label, "style": LABEL, "layout": {"width": "46em"}}
    if log:
        ends = {"min": np.log10(low), "max": np.log10(high)}
        look["readout_format"] = ".3r" if high <= 1e6 else ".3g"  # 2000, rather than 2.00e+3
        return w.FloatLogSlider(value=value, step=step or _log_step(low, value), **ends, **look)
    if isinstance(low, int) and isinstance(high, int):
        return w.IntSlider(value=value, min=low, max=high, step=step or 1, **look)
    return w.FloatSlider(value=value, min=low, max=high, step=step or (high - low) / 100, **look)


def _log_step(low: float, value: float) -> float:
    """About 0.01 decades, and landing on `value`: the browser would show 600 as 599 otherwise."""
    decades = float(np.log10(max(value, low) / low))
    steps = round(decades / 0.01)
    return decades / steps if steps else 0.01


def choice(label: str, options: Any) -> Any:
    """A drop-down list."""
    return w.Dropdown(
        description=label, options=list(options), style=LABEL, layout={"width": "30em"}
    )


class _Counter(w.HBox):  # type: ignore[misc]
    """A row of widgets that stands for one whole number."""

    value = traitlets.Int()


def player(label: str, low: int, high: int, value: int, *, seconds: float = 0.5) -> Any:
    """A slider of steps, with a play button that takes one every so many seconds."""
    steps = slider(label, low, high, value)
    play = w.Play(value=value, min=low, max=high)
    play.interval, steps.layout.width = round(1000 * seconds), "38em"
    row = _Counter([steps, play])
    row.min, row.max = low, high
    # Linked in the browser, so that a slow picture cannot drag the slider back.
    row.links = (
        w.jslink((play, "value"), (steps, "value")),
        w.link((steps, "value"), (row, "value")),
    )
    return row


def new_draw(label: str = "New draw", seed: int = 0) -> Any:
    """A button whose value, a seed, goes up by one at each click."""
    button = w.Button(description=label, layout={"width": "14em", "margin": "2px 0 2px 11.6em"})
    row = _Counter([button], value=seed)
    button.on_click(lambda _: setattr(row, "value", row.value + 1))
    return row


def uploaded(button: Any) -> io.BytesIO | None:
    """The file given to an `ipywidgets.FileUpload`, ready for a reader, or else None."""
    if not button.value:
        return None
    if isinstance(button.value, dict):  # ipywidgets 7
        name, item = next(iter(button.value.items()))
    else:
        name, item = button.value[0]["name"], button.value[0]
    file = io.BytesIO(item["content"])
    file.name = name
    return file
