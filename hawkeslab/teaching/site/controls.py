"""The HTML of a widget: its controls, its first picture, and the data that `site.js` needs."""

import json
from dataclasses import asdict
from html import escape

from .axes import Axis
from .figures import figure, image
from .grids import Grid, Places, start_of
from .pictures import Pictures

MOST_STILLS = 4  # beside the first picture, for a browser that runs no script


def live_figure(grid: Grid, pictures: Pictures) -> str:
    """A widget. Its controls stay hidden until the script has connected them."""
    stem = pictures.next_figure()
    for places, frame in grid.frames.items():
        if frame.picture is not None:
            pictures.files[_path(stem, places)] = frame.picture

    first_picture = image(_path(stem, grid.start), grid.description, pictures)
    setting = f"<noscript><b>{escape(grid.caption(grid.start))}</b></noscript>"
    text = f'<span role="status">{escape(grid.frames[grid.start].text)}</span>'
    return (
        f'<figure class="live">{_data(grid, stem)}{_controls(grid)}{first_picture}'
        f"<figcaption>{setting}{text}</figcaption></figure>"
        f"<noscript>{_stills(grid, stem, pictures)}</noscript>"
    )


def _key(places: Places) -> str:
    return "-".join(map(str, places))


def _path(stem: str, places: Places) -> str:
    return f"{stem}_{_key(places)}.webp"


def _data(grid: Grid, stem: str) -> str:
    data = {
        "stem": stem,
        "start": grid.start,
        "axes": {_key(choice): list(map(asdict, axes)) for choice, axes in grid.axes.items()},
        "texts": {_key(places): frame.text for places, frame in grid.frames.items()},
        "failed": [_key(places) for places, frame in grid.frames.items() if frame.picture is None],
        "newDrawResetsLists": grid.new_draw_resets_lists,
    }
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), default=float)
    safe_text = text.replace("<", r"\u003c")  # so that no text can end the element
    return f'<script type="application/json">{safe_text}</script>'


def _controls(grid: Grid) -> str:
    axes = grid.axes_at(grid.start)
    rows = [f'<div class="control {axis.kind}">{_control(axis)}</div>' for axis in axes]
    if any(axis.kind == "slider" for axis in axes):
        button = '<button type="button">Back to the start</button>'
        rows.append(f'<div class="back">{button}<small>{escape(grid.note)}</small></div>')
    return f'<div class="controls" hidden>{"".join(rows)}</div>'


def _control(axis: Axis) -> str:
    label = escape(axis.label)
    if axis.kind == "list":
        options = "".join(f"<option>{escape(text)}</option>" for text in axis.texts)
        select = f'<select aria-label="{label}" autocomplete="off">{options}</select>'
        return f"<label><span>{label}</span>{select}</label>"
    if axis.kind == "seed":
        return f'<button type="button">{label}</button><span class="value"></span>'

    track = f'<input type="range" aria-label="{label}" autocomplete="off">'
    value = '<span class="value" aria-hidden="true"></span>'  # the input speaks its own value
    slider = f"<label><span>{label}</span>{track}{value}</label>"
    if axis.kind == "player":
        return f'{slider}<button type="button">Play</button>'
    return slider


def _stills(grid: Grid, stem: str, pictures: Pictures) -> str:
    figures = []
    for places in _still_settings(grid):
        path = _path(stem, places)
        title = grid.caption(places)
        text = grid.frames[places].text
        figures.append(figure(path, grid.description, pictures, title=title, text=text))
    return "".join(figures)


def _still_settings(grid: Grid) -> list[Places]:
    """Settings that move one control from the start: to its top, its bottom, or its middle."""
    axes = grid.axes_at(grid.start)
    settings = []
    for share in (1, 0, 0.5):
        for number, axis in enumerate(axes):
            place = round(share * (len(axis.numbers) - 1))
            places = (*grid.start[:number], place, *grid.start[number + 1 :])
            if axis.kind == "list":
                places = start_of(grid.axes_at(places))
            is_new = places != grid.start and places not in settings
            if is_new and grid.frames[places].picture is not None:
                settings.append(places)
    return sorted(settings[:MOST_STILLS])
