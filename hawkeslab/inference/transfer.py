"""A fit's kernel and cycle, carried over to other events."""

from dataclasses import replace

from ..events import Events
from ..events.clock import seconds_in
from ..model.exposure import Exposure
from ..model.kernels.triggering import Triggering
from .cycles import phase_of
from .estimate import Estimate


def same_unit(a: Events, b: Events) -> bool:
    """An unnamed unit may be any, and "s" is "seconds"."""
    sizes = {seconds_in(unit) or unit for unit in (a.unit, b.unit) if unit}
    return len(sizes) < 2


def refuse_driven(fit: Estimate) -> None:
    """One series of events cannot say what other streams did meanwhile."""
    if any(len(other.alpha) for other in fit.triggering.others.values()):
        raise ValueError(
            "Other streams excite this one, and their events over that time are not known. Use "
            "hl.fit on this stream alone, or draw all the streams with hl.simulate_streams."
        )


def transferred(fit: Estimate, events: Events) -> tuple[Triggering, Exposure]:
    """The fitted kernel on these events, and the clock that their pauses and its cycle make."""
    refuse_driven(fit)
    if not same_unit(events, fit.events):
        raise ValueError(
            f"The events are in {events.unit} but the fit is in {fit.events.unit}. Use one unit."
        )
    found = fit.triggering._replace(events=events, others={}).lasting(events.duration)
    cycle = fit.objective.cycle
    if found.gamma is not None and events.marks is None:
        raise ValueError("This fit weighs events by their marks, and these have none. Give marks=.")
    if cycle and (events.epoch is None) != (fit.events.epoch is None):
        raise ValueError(
            "Only one of the series has dates, so the cycle cannot be lined up. Read both alike."
        )
    return found, Exposure(events, cycle and replace(cycle, phase=phase_of(events, cycle.period)))
