"""Grey out a picture from the moment that a control moves until its new picture arrives."""

from collections.abc import Iterable

import ipywidgets as w
import traitlets

from .value_box import SLIDERS

# The short delay keeps a quick picture from flickering.
STYLE = """
.hawkeslab-live:has(> .hawkeslab-waiting:not(:empty)) > img {
  opacity: 0.3; filter: grayscale(1); transition: opacity 0s 0.2s, filter 0s 0.2s }
"""


class Waiting(w.Label):  # type: ignore[misc]
    """A hidden label that holds something for as long as the picture is out of date.

    The browser itself copies each new value of a control into it. So the picture turns grey even
    while the kernel is busy with another cell. The kernel empties the label when it has caught up.
    """

    value = traitlets.Any("").tag(sync=True)

    def __init__(self, controls: Iterable[w.Widget]) -> None:
        super().__init__(layout={"display": "none"})
        self.add_class("hawkeslab-waiting")
        self._is_out_of_date = False
        self._links = [w.jsdlink(source, (self, "value")) for source in _sources(controls)]
        self.observe(self._correct, "value")

    def set(self, *, is_out_of_date: bool) -> None:
        """Say what the kernel knows about the picture."""
        self._is_out_of_date = is_out_of_date
        self._correct()

    def _correct(self, change: object = None) -> None:
        self.value = "out of date" if self._is_out_of_date else ""


def _sources(controls: Iterable[w.Widget]) -> list[tuple[w.Widget, str]]:
    """Each slider or list among the controls or within them, and the name of what it sets."""
    sources = []
    for control in controls:
        if isinstance(control, SLIDERS):
            sources.append((control, "value"))
        elif isinstance(control, w.Dropdown):
            sources.append((control, "index"))
        else:
            sources += _sources(getattr(control, "children", ()))
    return sources
