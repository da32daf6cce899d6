"""Choose the values of each control at which the site draws a widget."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import ipywidgets as w
import numpy as np

from ...widgets.value_box import SLIDERS, as_text

BUDGET = 64  # pictures of one widget. Only the values that must be drawn can exceed it
FEWEST_VALUES = 5  # of a slider that has so many
MOST_VALUES = 21  # of a slider, unless it has more stops
MOST_FRAMES = 64  # of a player
SEEDS_WITH_SLIDERS = 3
SEEDS_ALONE = 8
WIDE_RATIO = 25  # if a slider's top is this many times its bottom, its values follow a log scale
# The round values within one decade of a logarithmic slider, from coarse to fine.
DECADES = ((1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 5, 7), (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8))

Kind = Literal["slider", "player", "list", "seed"]


@dataclass(frozen=True)
class Axis:
    """The values of one control that are drawn. A place is an index into them."""

    kind: Kind
    label: str
    numbers: list[float]  # a list has the indices of its options here
    texts: list[str]  # the values as the reader sees them
    start: int  # the place of the control's present value
    seconds: float = 0  # between two frames of a player


def axes_of(controls: Mapping[str, w.Widget]) -> list[Axis]:
    """An axis for each control, from its present range and value."""
    kinds = [kind_of(control) for control in controls.values()]
    has_sliders = "slider" in kinds or "player" in kinds
    seeds = SEEDS_WITH_SLIDERS if has_sliders else SEEDS_ALONE

    axes = {}
    for name, control in controls.items():
        if kind_of(control) == "list":
            axes[name] = _list_axis(control)
        elif kind_of(control) == "seed":
            axes[name] = _seed_axis(control, seeds)
        elif kind_of(control) == "player":
            axes[name] = _player_axis(control)

    # The sliders share equally what the other controls have left of the budget.
    sliders = [name for name in controls if name not in axes]
    left = BUDGET / math.prod(len(axis.numbers) for axis in axes.values())
    for name in sliders:
        share = left ** (1 / len(sliders))
        most = int(np.clip(share, FEWEST_VALUES, MOST_VALUES))
        axes[name] = _slider_axis(controls[name], most)
    return [axes[name] for name in controls]


def kind_of(control: w.Widget) -> Kind:
    """Which of the course's controls this is."""
    if isinstance(control, SLIDERS):
        return "slider"
    if isinstance(control, w.Dropdown):
        return "list"
    last_child = getattr(control, "children", [None])[-1]
    if isinstance(last_child, w.Play):
        return "player"
    if isinstance(last_child, w.Button):
        return "seed"
    raise ValueError(
        f"A web page cannot show a {type(control).__name__}. "
        "Use slider, choice, player or new_draw from hawkeslab.widgets."
    )


def options_of(control: w.Dropdown) -> list[tuple[str, Any]]:
    """The label and the value of each option of a list."""
    options = list(control.options)
    are_pairs = all(isinstance(option, tuple | list) and len(option) == 2 for option in options)
    if are_pairs:
        return [(str(label), value) for label, value in options]
    return [(str(option), option) for option in options]


def _list_axis(control: w.Dropdown) -> Axis:
    labels = [label for label, _ in options_of(control)]
    return Axis("list", control.description, list(range(len(labels))), labels, control.index)


def _seed_axis(control: w.Widget, count: int) -> Axis:
    seeds = [control.value + number for number in range(count)]
    texts = [f"{number + 1} of {count}" for number in range(count)]
    return Axis("seed", control.children[-1].description, seeds, texts, start=0)


def _player_axis(control: w.Widget) -> Axis:
    stride = math.ceil((control.max - control.min + 1) / MOST_FRAMES)
    frames = sorted({*range(control.min, control.max, stride), control.max, control.value})
    texts = [as_text(frame) for frame in frames]
    seconds = control.children[-1].interval / 1000
    return Axis("player", control.description, frames, texts, frames.index(control.value), seconds)


def _slider_axis(control: w.Widget, most: int) -> Axis:
    values = _slider_values(control, most)
    texts = [as_text(value) for value in values]
    return Axis("slider", control.description, values, texts, values.index(control.value))


def _slider_values(control: w.Widget, most: int) -> list[float]:
    """The start, the ends and the stops, with the finest round values that `most` allows."""
    low, high = _ends(control)
    stops = [stop for stop in getattr(control, "stops", ()) if low <= stop <= high]
    required = _joined([control.value], [low, high, *stops])

    values = required
    for round_values in _round_values(control):
        inside = [value for value in round_values if low < value < high]
        more = _joined(required, inside)
        if len(more) > most:
            return _filled_up(values, more, control)
        values = max(values, more, key=len)
    return values


def _ends(control: w.Widget) -> tuple[float, float]:
    if isinstance(control, w.FloatLogSlider):  # its min and max are exponents
        return _tidy(control.base**control.min), _tidy(control.base**control.max)
    return control.min, control.max


def _round_values(control: w.Widget) -> Iterator[list[float]]:
    """Evenly spread values that the slider can take, from the coarsest set to the finest."""
    low, high = _ends(control)
    if isinstance(control, w.FloatLogSlider):
        yield from _decades(low, high)
        return

    count = int(_tidy((high - low) / control.step)) + 1
    steps = [round(low + number * control.step, 10) for number in range(count)]
    if _spans_decades(control):
        for round_values in _decades(low, high):
            yield [value for value in steps if value in round_values]
    else:
        for spacing in _spacings(control.step, high - low):
            yield [value for value in steps if _tidy(value / spacing).is_integer()]
    yield steps


def _spans_decades(control: w.Widget) -> bool:
    """Then ratios matter: m = 4 and m = 10 differ more than m = 150 and m = 200 do."""
    low, high = _ends(control)
    return isinstance(control, w.FloatLogSlider) or 0 < WIDE_RATIO * low <= high


def _decades(low: float, high: float) -> Iterator[list[float]]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    for decade in DECADES:
        yield [_tidy(digits * 10.0**power) for power in powers for digits in decade]


def _spacings(step: float, length: float) -> list[float]:
    """Such as 50, 20, 10, 5, 2 and 1: from over the slider's length down to its step."""
    largest_power = math.ceil(math.log10(max(length, step)))
    smallest_power = math.floor(math.log10(step))
    powers = range(largest_power, smallest_power - 1, -1)
    return [digit * 10.0**power for power in powers for digit in (5, 2, 1)]


def _filled_up(values: list[float], candidates: list[float], control: w.Widget) -> list[float]:
    """Put candidates into the widest gaps, until there are `FEWEST_VALUES` values."""
    position = math.log if _spans_decades(control) else float

    def gap(candidate: float) -> float:
        return min(abs(position(candidate) - position(value)) for value in values)

    while len(values) < FEWEST_VALUES:
        values = sorted([*values, max(candidates, key=gap)])
    return values


def _joined(values: list[float], others: list[float]) -> list[float]:
    """The values in order, with each of the others that a reader could tell apart from them."""
    by_text = {as_text(value): value for value in [*others, *values]}
    return sorted(by_text.values())


def _tidy(value: float) -> float:
    """The value without the error of floating point: 0.3, and not 0.30000000000000004."""
    return float(f"{value:.12g}")
