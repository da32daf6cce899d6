"""How a result was made: the version, the options and the seed. JSON and reports record them."""

import hashlib
from collections.abc import Mapping, Sequence, Set
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from .. import __version__
from ..events import Events
from ..inference.choices import Choices
from ..inference.estimate import Estimate
from ..model.covariates import Covariates
from ..numerics import Seed

Record = dict[str, Any]

STREAM_OPTIONS = ("max_timescale", "cycle")  # These are the same for every stream.


def of_fit(fit: Estimate, is_resumed: bool) -> Record:
    """For `fit`. It draws nothing at random, so the seed is that of the events."""
    options: Record = Choices.of(fit)._asdict()
    options["cycle"] = options["cycle"] or None
    if is_resumed:
        options["start"] = "an earlier fit"
    if fit.is_from_analysis:
        options["chosen_by"] = "analyse"
    return record(options, fit.events.seed) | {"events": _of_events(fit.events)}


def of_analysis(events: Events, chosen: Estimate, cycle: object, seed: Seed) -> Record:
    """For `analyse`, which was given these events, this `cycle` and this `seed`."""
    options = {"cycle": cycle, "covariates": Choices.of(chosen).covariates}
    return record(options, seed) | {"events": _of_events(events)}


def of_streams(fits: Mapping[str, Estimate]) -> Record:
    """For `fit_streams`. Each stream has its own background and its own seed."""
    first, *_ = fits.values()
    options = {name: getattr(Choices.of(first), name) for name in STREAM_OPTIONS}
    options["cycle"] = options["cycle"] or None
    options["background"] = {name: fit.objective.model for name, fit in fits.items()}
    seeds = {name: fit.events.seed for name, fit in fits.items()}
    events = {name: _of_events(fit.events) for name, fit in fits.items()}
    return record(options, seeds) | {"events": events}


def record(options: Record, seed: object) -> Record:
    """The three entries that every result has."""
    return {"version": __version__, "options": plain(options), "seed": plain(seed)}


def _of_events(events: Events) -> Record:
    values = {
        "count": len(events),
        "records": len(events.boundaries) + 1,
        "window": events.window,
        "unit": events.unit,
        "origin": events.origin,
        "pauses": events.pauses,
        "resolution": events.resolution or None,  # as `Events` takes it
        "ties": events.ties,
        "seed": events.seed,
        "reading": events.reading,
        "sha256": _checksum(events.elapsed),
    }
    return {name: plain(value) for name, value in values.items()}


def _checksum(*arrays: np.ndarray) -> str:
    """The data are not in the record. This shows whether other data are the same."""
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()


def plain(value: Any) -> Any:
    """An option in the types that JSON has. A date becomes text."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return str(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if np.isfinite(value) else str(value)
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.random.Generator | np.random.BitGenerator | np.random.SeedSequence):
        return None  # Only a seed that is a number can be given again.
    if isinstance(value, Covariates):
        return {"columns": value.names, "sha256": _checksum(value.times, value.values)}
    if is_dataclass(value):  # a background or a kernel
        return {"class": type(value).__name__, "options": plain(vars(value))}
    if isinstance(value, Mapping):
        return {str(key): plain(entry) for key, entry in value.items()}
    if isinstance(value, Set):
        return [plain(entry) for entry in sorted(value, key=str)]
    if isinstance(value, Sequence) or np.ndim(value) > 0:
        return [plain(entry) for entry in value]
    return str(value)
