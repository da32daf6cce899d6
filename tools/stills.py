"""Pictures of a `Live` across the range of its controls, for readers who cannot move them."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image

from hawkeslab.widgets import Live


def stills(live: Live) -> list[dict[str, str]]:
    """A few pictures, each with the controls' `values`, the widget's `text`, and a `webp`."""
    start = {name: control.value for name, control in live.controls.items()}
    # A seed has no range. It is worth varying only if nothing else can be.
    named = {name: control for name, control in live.controls.items() if _label(control)}
    if len(named) == 1:
        changes = [{name: x} for name, control in named.items() for x in _across(control, 4)]
    elif named:
        ends = [(name, x) for name, control in named.items() for x in _across(control, 2)]
        changes = [{}, *({name: x} for name, x in ends if x != start[name])]
    else:
        changes = [{name: seed + i for name, seed in start.items()} for i in range(3)]

    pictures = []
    for i, change in enumerate(changes, 1):
        _move(live, change)
        values = ", ".join(f"{_label(c)} = {_written(c.value)}" for c in named.values())
        if live.error:
            raise ValueError(f"The picture at {values} cannot be drawn: {live.error}")
        pictures.append({"values": values or f"Draw {i}", "text": live.text, "webp": _small(live)})
        _move(live, start)
    return pictures


def _move(live: Live, values: dict[str, Any]) -> None:
    for name, value in values.items():
        live.controls[name].value = value


def _label(control: Any) -> str:
    if hasattr(control, "children"):  # a player, or else a button for a new draw
        return _label(control.children[0]) if hasattr(control, "max") else ""
    return str(control.description) if hasattr(control, "max") or _options(control) else ""


def _options(control: Any) -> list[Any]:
    return [x[1] if isinstance(x, tuple) else x for x in getattr(control, "options", [])]


def _across(control: Any, count: int) -> list[Any]:
    """Up to `count` values that the control can take, from one end to the other."""
    if options := _options(control):
        places = np.unique(np.linspace(0, len(options) - 1, count).round())
        return [options[int(place)] for place in places]
    values = np.linspace(control.min, control.max, count)
    if hasattr(control, "base"):
        return [float(f"{control.base**exponent:.2g}") for exponent in values]
    step = getattr(control, "step", 1)
    values = control.min + step * np.unique(((values - control.min) / step).round())
    return [type(control.value)(round(value, 10)) for value in values]


def _written(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return str(value)


def _small(live: Live) -> str:
    """A plot has few colours, so a palette shrinks it several times, with no visible change."""
    picture, buffer = Image.open(io.BytesIO(live.image.value)), io.BytesIO()
    few = picture.quantize(48, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few.save(buffer, "webp", lossless=True)
    return base64.b64encode(buffer.getvalue()).decode()
