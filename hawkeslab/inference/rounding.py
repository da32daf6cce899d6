"""Find time stamps that were rounded, and spread them out again. It is not in the paper.

People round times to five minutes or to the hour. Events then pile up on round values, and the
piles look like triggering. We model the stamps as a mixture: each was rounded to one of a few
steps, and the EM algorithm estimates the share of each step.
"""

import copy
from typing import NamedTuple

import numpy as np

from ..events import Events
from ..events.clock import seconds_in, since_midnight
from ..events.records import JoinedEvents
from ..events.wording import date_of, length
from ..numerics import Array, Seed, Whole
from . import tuning
from .jitter import redrawn

EM_STEPS = 200


class Mixture(NamedTuple):
    """A fitted mixture. Stamps that are multiples of the same steps form one group."""

    steps: Whole  # in ticks of the clock. The first is 1, which means no rounding
    shares: Array  # of the stamps that were rounded to each step
    groups: Whole  # the group of each stamp
    posterior: Array  # for each group, a row with the chance of each step
    log_likelihood_ratio: float  # against no rounding at all


def undo_rounding(events: Events, seed: Seed) -> tuple[Events, str]:
    """If stamps pile up on round values, spread each over the step that it was likely rounded to.

    Returns the events, and a note for the user, which is empty if nothing was done.
    """
    if not events.spread:
        return events, ""
    records = events.given if isinstance(events, JoinedEvents) else [events]
    ticks = np.concatenate([_ticks(one, events.resolution) for one in records if len(one)])
    mixture = _fit_mixture(ticks, _possible_steps(events))
    if not _shows_rounding(mixture, ticks):
        return events, ""
    return _spread(events, mixture, seed), _note(events, mixture)


def _ticks(events: Events, resolution: float) -> Whole:
    """Each stamp as a whole number of the clock's ticks, since midnight if there are dates."""
    start = events.window[0]
    date = date_of(events, start)
    if date is not None:
        start = since_midnight(date) / (seconds_in(events.unit) or 1)
    # Stamps may all lie in the middle of a tick, so only the distances between them are rounded.
    stamps = events.stamps if events.spread else events.elapsed
    positions = (start + stamps) / resolution
    first = int(np.floor(positions[0] + 0.01))
    distances = np.rint(positions - positions[0])
    return np.asarray(first + distances, dtype=np.int64)


def _possible_steps(events: Events) -> Whole:
    """The steps that fit into the window often enough, and always the step of 1."""
    limit = events.longest_lag / events.resolution / tuning.FEWEST_ROUND_STEPS
    return np.array([step for step in tuning.ROUND_STEPS if step == 1 or step < limit])


def _fit_mixture(ticks: Whole, steps: Whole) -> Mixture:
    # Stamps with the same greatest common divisor are multiples of the same steps.
    divisors = np.gcd(ticks, np.lcm.reduce(steps))
    distinct, groups, counts = np.unique(divisors, return_inverse=True, return_counts=True)
    # Rounding to a step of k makes each multiple of k just k times as likely.
    likelihoods = np.where(distinct[:, None] % steps == 0, steps, 0)

    shares = np.full(len(steps), 1 / len(steps))
    for _ in range(EM_STEPS):
        mixed = likelihoods @ shares
        posterior = likelihoods * shares / mixed[:, None]
        shares = counts @ posterior / len(ticks)
    return Mixture(steps, shares, groups, posterior, float(counts @ np.log(mixed)))


def _shows_rounding(mixture: Mixture, ticks: Whole) -> bool:
    if mixture.shares[0] > tuning.MOSTLY_EXACT:
        return False
    # Events that share a stamp are not independent evidence that the stamp is round.
    _, repeats = np.unique(ticks, return_counts=True)
    events_per_stamp = (repeats @ repeats) / len(ticks)
    return bool(mixture.log_likelihood_ratio >= tuning.EVIDENCE_OF_ROUNDING * events_per_stamp)


def _spread(events: Events, mixture: Mixture, seed: Seed) -> Events:
    """Draw a step for each stamp from its posterior, and jitter the stamp within that step."""
    rng = np.random.default_rng(seed)
    widths = np.empty(len(events))
    for group, chances in enumerate(mixture.posterior):
        members = np.flatnonzero(mixture.groups == group)
        widths[members] = events.resolution * rng.choice(mixture.steps, len(members), p=chances)
    widened = copy.copy(events)
    widened.widths = widths
    return redrawn(widened, rng)


def _note(events: Events, mixture: Mixture) -> str:
    steps = mixture.steps[1:] * events.resolution
    shares = mixture.shares[1:]
    common_steps = steps[shares > shares.max() / tuning.RARE_STEP_FACTOR]
    listed = ", ".join(length(events, step) for step in common_steps)
    return (
        f"About {1 - mixture.shares[0]:.0%} of the stamps seem rounded, to steps of {listed}. "
        "Rounding looks like triggering, so those events were spread over their steps."
    )
