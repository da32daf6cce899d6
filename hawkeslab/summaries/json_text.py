"""A fit as JSON."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from . import provenance

ATTRIBUTES = [
    "M",
    "m",
    "alpha",
    "beta",
    "branching_ratio",
    "mu_c",
    "V",
    "log_evidence",
    "log_likelihood",
    "score",
    "converged",
    "standard_errors",
]


def as_json(fit: Any) -> str:
    """A `Fit`'s attributes, and the values of its methods that need no argument, by their names.

    "version", "options", "seed" and "events" record how the fit was made.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.

    Returns
    -------
    str
    """
    return to_json(json_values(fit) | provenance.of_fit(fit.estimate, fit.is_resumed))


def json_values(fit: Any) -> dict[str, Any]:
    """What `as_json` writes for a `Fit`. That class is in a higher layer, so we cannot name it."""
    values = {name: getattr(fit, name) for name in ATTRIBUTES}
    values["model"] = fit.model.name
    values["branching_interval"] = fit.branching_interval()
    values["ks_test"] = fit.ks_test()._asdict()
    values["diagnostics"] = fit.diagnostics().to_dict("index")
    values["rivals"] = [rival._asdict() for rival in fit.rivals]
    values["warnings"] = [str(warning) for warning in fit.warnings]

    if fit.kernel:
        values["kernel"] = asdict(fit.kernel)
    if fit.gamma is not None:
        values["gamma"] = fit.gamma
    if fit.cycle:
        values["cycle"] = {"period": fit.cycle.period, "shape": fit.cycle.shape}
    if len(fit.cycles) > 1:
        values["cycles"] = [{"period": one.period, "shape": one.shape} for one in fit.cycles]
    if fit.estimate.objective.effects:
        coefficients = fit.estimate.coefficients()
        values["covariates"] = {name: one._asdict() for name, one in coefficients.items()}
    if fit.jump_rate is not None:
        values["jump_rate"] = fit.jump_rate
        values["jumps"] = fit.jumps().to_dict("records")
    return values


def to_json(values: dict[str, Any]) -> str:
    """Indented JSON, with arrays as lists."""
    return json.dumps(values, indent=2, allow_nan=False, default=_without_numpy)


def _without_numpy(value: object) -> object:
    """An array as a list, or a NumPy scalar as a Python one."""
    return np.asarray(value).tolist()
