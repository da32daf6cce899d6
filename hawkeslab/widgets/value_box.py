"""A box beside a slider, which shows its value and takes a typed one.

The slider's own box reads "10k" and "10,000" as 10, and says nothing. This one reads both as ten
thousand, and says so when it cannot use what was typed.
"""

import math
import re
from html import escape

import ipywidgets as w

SLIDERS = (w.IntSlider, w.FloatSlider, w.FloatLogSlider)
MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # such as 10,000, but not 0,125


def as_text(value: float) -> str:
    """A slider's value with no exponent, such as 0.25 or 3,800."""
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return f"{round(value, 10):.3g}"


def as_number(text: str) -> float:
    """Read a number as people type it: 10000, 10,000, 10 000, 10k, 1e4, or 0,5 for a half."""
    text = "".join(text.split()).replace("−", "-")
    multiple = 1.0
    if text[-1:] in MULTIPLES:
        multiple = MULTIPLES[text[-1]]
        text = text[:-1]
    comma_stands_for = "" if THOUSANDS.fullmatch(text) else "."
    return multiple * float(text.replace(",", comma_stands_for))


class SliderWithBox(w.HBox):  # type: ignore[misc]
    """A row of a slider, its box, and a place for a complaint about what was typed."""

    def __init__(self, slider: w.Widget) -> None:
        self.slider = slider
        self.box = w.Text(continuous_update=False, layout={"width": "9em", "flex": "none"})
        self.box.tooltip = f"Type a value for {slider.description}"
        self.complaint = w.HTML(layout={"display": "none"})
        slider.readout = False
        super().__init__([slider, self.box, self.complaint], layout={"flex_flow": "row wrap"})
        self.add_class("hawkeslab-slider")

        self._show_value()
        slider.observe(self._show_value, "value")
        self.box.observe(self._read_box, "value")

    def _show_value(self, change: object = None) -> None:
        self.box.value = as_text(self.slider.value)
        self.complaint.layout.display = "none"

    def _read_box(self, change: object) -> None:
        typed = self.box.value
        if typed == as_text(self.slider.value):  # the slider wrote this, and not the reader
            return
        value = self._usable(typed)
        if value is not None:
            self.slider.value = value
        self._show_value()
        if value is None:
            self._complain(typed)

    def _usable(self, typed: str) -> float | None:
        """The typed number, if the slider can take it."""
        try:
            value = as_number(typed)
        except ValueError:
            return None
        low, high = self._ends()
        is_at_an_end = math.isclose(value, low) or math.isclose(value, high)
        if not (low <= value <= high or is_at_an_end):
            return None
        if isinstance(self.slider, w.IntSlider) and not value.is_integer():
            return None
        return value

    def _ends(self) -> tuple[float, float]:
        if isinstance(self.slider, w.FloatLogSlider):  # its min and max are exponents
            return self.slider.base**self.slider.min, self.slider.base**self.slider.max
        return self.slider.min, self.slider.max

    def _complain(self, typed: str) -> None:
        low, high = self._ends()
        kind = "a whole number" if isinstance(self.slider, w.IntSlider) else "a number"
        text = f'"{typed}" was not used. Type {kind} from {as_text(low)} to {as_text(high)}.'
        self.complaint.value = f'<span style="color:#D55E00">{escape(text)}</span>'
        self.complaint.layout.display = None


def with_box(control: w.Widget) -> w.Widget:
    """What to show for a control: a slider gets a box, and any other control stays as it is."""
    if isinstance(control, SLIDERS):
        return SliderWithBox(control)
    return control
