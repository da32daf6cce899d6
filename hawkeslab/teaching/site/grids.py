"""Draw a `Live` at every combination of its controls' values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

from ...widgets import Live
from ..explorer.widget import Explorer
from .axes import Axis, axes_of, options_of
from .pictures import as_webp

Places: TypeAlias = tuple[int, ...]  # a place on each of several axes


class Frame(NamedTuple):
    """What a widget shows at one setting of its controls."""

    picture: bytes | None  # in the WebP format, or None if the widget failed
    text: str


@dataclass
class Grid:
    """All that a widget can show on the site.

    A list can change the range and the start of a slider, as the explorer's list of days does. So
    `axes` holds the axes of all controls once for each choice from the lists.
    """

    description: str
    start: Places
    axes: dict[Places, list[Axis]] = field(default_factory=dict)
    frames: dict[Places, Frame] = field(default_factory=dict)
    new_draw_resets_lists: bool = False
    note: str = ""

    def axes_at(self, places: Places) -> list[Axis]:
        """The axes that hold at a setting of all controls."""
        any_axes = next(iter(self.axes.values()))
        return self.axes[tuple(places[number] for number in _numbers_of("list", any_axes))]

    def caption(self, places: Places) -> str:
        """A setting in words, such as "smoothness V: 100; exponentials M: 2"."""
        pairs = zip(self.axes_at(places), places, strict=True)
        return "; ".join(f"{axis.label}: {axis.texts[place]}" for axis, place in pairs)


Grids: TypeAlias = dict[int, list[Grid]]  # a lesson's grids, by the numbers of their cells


def draw_grid(live: Live) -> Grid:
    """Draw all of a widget's pictures, and leave its controls as they were."""
    first_axes = axes_of(live.controls)
    grid = Grid(live.description, start_of(first_axes), note=_note(live))
    lists = _numbers_of("list", first_axes)

    for choice in product(*(range(len(first_axes[number].numbers)) for number in lists)):
        _show(live, first_axes, dict(zip(lists, choice, strict=True)))
        axes = axes_of(live.controls)
        grid.axes[choice] = axes
        grid.frames[start_of(axes)] = _frame(live)
        for places in product(*map(_places_to_draw, axes)):
            if places not in grid.frames:
                _show(live, axes, dict(enumerate(places)))
                grid.frames[places] = _frame(live)
        # The next choice must find the sliders where a reader who has not moved them would.
        _show(live, axes, dict(enumerate(start_of(axes))))

    if lists and _numbers_of("seed", first_axes):
        grid.new_draw_resets_lists = _new_draw_resets_lists(live)
    _show(live, first_axes, {number: grid.start[number] for number in lists})
    _show(live, first_axes, dict(enumerate(grid.start)))
    return grid


def start_of(axes: Iterable[Axis]) -> Places:
    """The places at which these axes start."""
    return tuple(axis.start for axis in axes)


def _numbers_of(kind: str, axes: Iterable[Axis]) -> list[int]:
    return [number for number, axis in enumerate(axes) if axis.kind == kind]


def _places_to_draw(axis: Axis) -> Sequence[int]:
    """A list keeps the option for which the other axes were made."""
    if axis.kind == "list":
        return [axis.start]
    return range(len(axis.numbers))


def _show(live: Live, axes: list[Axis], places: dict[int, int]) -> None:
    """Move the controls with these numbers to these places. Draw once, if any has moved."""
    names = list(live.controls)
    values = {}
    list_values = {}
    for number, place in places.items():
        name = names[number]
        if axes[number].kind == "list":
            _, list_values[name] = options_of(live.controls[name])[place]
        else:
            values[name] = axes[number].numbers[place]

    values |= list_values  # the lists go last, because a new draw may reset them
    if any(live.controls[name].value != value for name, value in values.items()):
        live.show_values(**values)


def _frame(live: Live) -> Frame:
    if live.error:
        return Frame(None, live.text)
    return Frame(as_webp(bytes(live.image.value)), live.text)


def _new_draw_resets_lists(live: Live) -> bool:
    """Try the button. A guessing game forgets the guess, so that a new draw hides its answer."""
    before = axes_of(live.controls)
    _show(live, before, dict.fromkeys(_numbers_of("seed", before), 1))
    after = axes_of(live.controls)
    return any(after[number].start != before[number].start for number in _numbers_of("list", after))


def _note(live: Live) -> str:
    if not isinstance(live, Explorer):
        return ""
    button = live.button.description
    return f"The start has the best V. Use this in place of “{button}”."
