"""Pictures of a `Live` across the range of its controls, for readers who cannot move them."""

import base64
import io
from typing import Any

import ipywidgets as w
import numpy as np
from PIL import Image

from hawkeslab.widgets import Live

Values = dict[str, Any]  # a value for some of the controls, by their names


def stills(live: Live) -> list[dict[str, str]]:
    """A few pictures, each with the controls' `values`, the widget's `text`, and a `webp`."""
    start = {name: control.value for name, control in live.controls.items()}
    ranged = {name: control for name, control in live.controls.items() if _has_range(control)}

    pictures = []
    for number, change in enumerate(_changes(ranged, start), start=1):
        _move(live, change)
        values = ", ".join(_caption(control) for control in ranged.values())
        if live.error:
            raise ValueError(f"The picture at {values} cannot be drawn: {live.error}")
        caption = values or f"Draw {number}"
        pictures.append({"values": caption, "text": live.text, "webp": _as_webp(live)})
        _move(live, start)
    return pictures


def _changes(ranged: dict[str, w.Widget], start: Values) -> list[Values]:
    """For each picture, the controls that differ from their starting values."""
    if not ranged:  # only seeds are left to vary
        return [{name: seed + i for name, seed in start.items()} for i in range(3)]

    if len(ranged) == 1:
        ((name, control),) = ranged.items()
        return [{name: value} for value in _across(control, count=4)]

    changes: list[Values] = [{}]
    for name, control in ranged.items():
        changes += [{name: end} for end in _across(control, count=2) if end != start[name]]
    return changes


def _move(live: Live, values: Values) -> None:
    for name, value in values.items():
        live.controls[name].value = value


def _has_range(control: w.Widget) -> bool:
    """True for a slider, a player or a list, and False for a button that gives a new seed."""
    return hasattr(control, "max") or bool(_options(control))


def _options(control: w.Widget) -> list[Any]:
    """The values of a list. An option may be a pair of a label and a value."""
    options = getattr(control, "options", [])
    return [option[1] if isinstance(option, tuple) else option for option in options]


def _across(control: w.Widget, count: int) -> list[Any]:
    """Up to `count` values that the control can take, from one end to the other."""
    options = _options(control)
    if options:
        places = np.unique(np.linspace(0, len(options) - 1, count).round())
        return [options[int(place)] for place in places]

    positions = np.linspace(control.min, control.max, count)
    if isinstance(control, w.FloatLogSlider):  # its positions are exponents
        return [float(f"{control.base**exponent:.2g}") for exponent in positions]

    step = getattr(control, "step", 1)
    whole_steps = np.unique(((positions - control.min) / step).round())
    number_type = type(control.value)
    return [number_type(round(value, 10)) for value in control.min + step * whole_steps]


def _caption(control: w.Widget) -> str:
    is_player = hasattr(control, "children")  # its label is on the slider inside it
    labelled = control.children[0] if is_player else control
    return f"{labelled.description} = {_as_text(control.value)}"


def _as_text(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{value:.3g}"


def _as_webp(live: Live) -> str:
    """A plot has few colours, so a palette shrinks it several times, with no visible change."""
    picture = Image.open(io.BytesIO(live.image.value))
    reduced = picture.quantize(48, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    buffer = io.BytesIO()
    reduced.save(buffer, "webp", lossless=True)
    return base64.b64encode(buffer.getvalue()).decode()
