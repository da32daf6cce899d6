"""Carry a fit's kernel and factors over to other events, if they suit each other."""

from collections.abc import Mapping
from dataclasses import replace

from ..events import Events
from ..events.records import same_unit
from ..model.covariates import Covariates
from ..model.exposure import Exposure, Factor
from ..model.kernels.triggering import Triggering
from .cycles import phase_of
from .estimate import Estimate

Others = Mapping[str, Events]  # The events of the other streams in the same window, by name.
NO_OTHERS: Others = {}


def transferred(
    fit: Estimate, events: Events, covariates: Covariates | None = None, others: Others = NO_OTHERS
) -> tuple[Triggering, Exposure]:
    """The fitted kernel on these events, and the clock that their pauses and its factors make."""
    check_transferable(fit, events, others)
    links = {name: fit.triggering.others[name]._replace(events=others[name]) for name in others}
    triggering = fit.triggering._replace(events=events, others=links)
    return triggering.lasting(events.longest_lag), Exposure(
        events, factors_on(fit, events, covariates)
    )


def factors_on(
    fit: Estimate, events: Events, covariates: Covariates | None, what: str = "the window"
) -> list[Factor]:
    """The fit's cycles and covariates in another window. `covariates` adds to the fit's table."""
    factors: list[Factor] = []
    for cycle in fit.objective.cycles:
        factors.append(replace(cycle, phase=phase_of(events, cycle.period)))
    effects = fit.objective.effects
    if covariates is not None:
        if not effects:
            raise ValueError("This fit has no covariates. Leave covariates= out, or fit with them.")
        effects = replace(effects, table=effects.table.followed_by(covariates))
    if effects:
        factors.append(effects.carried_to(events, what))
    return factors


def check_transferable(fit: Estimate, events: Events, others: Others = NO_OTHERS) -> None:
    """Refuse events to which this fit cannot be applied."""
    if not others:
        refuse_if_driven_by_others(fit)
    if not same_unit(events, fit.events):
        raise ValueError(
            f"The events are in {events.unit} but the fit is in {fit.events.unit}. Use one unit."
        )
    if fit.triggering.gamma is not None and events.marks is None:
        raise ValueError("This fit weighs events by their marks, and these have none. Give marks=.")
    only_one_has_dates = (events.epoch is None) != (fit.events.epoch is None)
    if fit.objective.cycles and only_one_has_dates:
        raise ValueError(
            "Only one of the series has dates, so the cycle cannot be lined up. Give both series "
            "with dates, or both as plain numbers."
        )


def refuse_forecast_of_records(fit: Estimate) -> None:
    """Several records have no one future."""
    if len(fit.events.boundaries):
        raise ValueError(
            "This fit is of several records, and a forecast continues one. Fit that record with "
            "the shared decays, as in hl.fit(record, beta=fit.beta), and forecast from that fit."
        )


def refuse_if_driven_by_others(fit: Estimate) -> None:
    """A stream that others excite cannot be followed in a window where their events are unknown."""
    if any(len(other.alpha) for other in fit.triggering.others.values()):
        raise ValueError(
            "Other streams excite this one, and their events over that time are not known. Use "
            "hl.fit on this stream alone, or draw all the streams with hl.simulate_streams. To "
            "score later events, use streams.log_likelihood_of."
        )
