"""The rows of `Fit.parameters`: each parameter with its standard error and its interval."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ..inference.choices import Choices
from ..inference.estimate import Estimate, z_score
from ..inference.links import errors_of_components, row_of
from ..model.kernels.triggering import Triggering
from ..numerics import Array

COLUMNS = ["estimate", "standard_error", "low", "high"]
LARGEST_LOG_FACTOR = 300  # This keeps the ends of an interval finite and above 0.


class Parameter(NamedTuple):
    """An estimate, and the values that its interval may hold."""

    estimate: float
    error: float  # 0 if the parameter is fixed, or has no effect
    least: float = -np.inf
    most: float = np.inf
    on_log_scale: bool = False

    def row(self, z: float) -> list[float]:
        """The entries of COLUMNS, with an interval of z standard errors each way."""
        if not self.error:
            return [self.estimate, np.nan, np.nan, np.nan]
        half_width = z * self.error
        if self.on_log_scale and self.estimate > 0:
            factor = np.exp(min(half_width / self.estimate, LARGEST_LOG_FACTOR))
            low = self.estimate / factor
            high = self.estimate * factor
        else:
            low = self.estimate - half_width
            high = self.estimate + half_width
        return [self.estimate, self.error, max(low, self.least), min(high, self.most)]


Named = Iterator[tuple[str, Parameter]]
# The value of such a parameter is arbitrary, as is the β of a component whose α is 0.
WITHOUT_EFFECT = Parameter(np.nan, 0.0)


def _ratio(estimate: float | Array, error: float | Array) -> Parameter:
    """A parameter that may be 0, but not less."""
    return Parameter(float(estimate), float(error), least=0.0)


def _positive(estimate: float | Array, error: float | Array) -> Parameter:
    return _ratio(estimate, error)._replace(on_log_scale=True)


def parameter_rows(fit: Estimate, level: float) -> dict[str, list[float]]:
    """The entries of COLUMNS, by the name of each parameter."""
    z = z_score(level)
    errors = fit.errors()
    parameters = dict(_of_streams(fit) if "row" in errors else _of_kernel(fit, errors))
    parameters.update(_of_background(fit, errors))
    names = covariate_names(fit, taken=parameters)
    for name, coefficient in zip(names, fit.coefficients().values(), strict=True):
        parameters[name] = Parameter(*coefficient)
    return {name: parameter.row(z) for name, parameter in parameters.items()}


def covariate_names(fit: Estimate, taken: Collection[str]) -> list[str]:
    """Each covariate's own name. One that is taken, such as "V", becomes "V (covariate)"."""
    columns = list(fit.coefficients())
    names: list[str] = []
    for column in columns:
        name = column
        if name in taken:
            while name in [*taken, *columns, *names]:
                name += " (covariate)"
        names.append(name)
    return names


def _of_kernel(fit: Estimate, errors: dict[str, Array]) -> Named:
    kernel = fit.triggering
    choices = Choices.of(fit)
    is_active = fit.best.branching_ratio > 0
    yield "branching_ratio", _ratio(fit.best.branching_ratio, errors["branching_ratio"])
    if kernel.law:
        yield "K", _positive(kernel.law.K, errors["K"])
        for name in ("c", "p"):
            is_given = getattr(choices.kernel, name) is not None
            parameter = _positive(getattr(kernel.law, name), errors[name])
            yield name, parameter if is_active or is_given else WITHOUT_EFFECT
    elif "alpha" in errors:
        yield from _of_exponentials(kernel, errors, decays_are_given=choices.beta is not None)
    if fit.uses_marks:
        gamma = Parameter(kernel.gamma or 0.0, float(errors["gamma"]))
        yield "gamma", gamma if is_active else WITHOUT_EFFECT


def _of_exponentials(
    kernel: Triggering, errors: dict[str, Array], decays_are_given: bool = False
) -> Named:
    for j, (alpha, beta) in enumerate(zip(kernel.alpha, kernel.beta, strict=True)):
        yield f"alpha_{j + 1}", _ratio(alpha, errors["alpha"][j])
        decay = _positive(beta, errors["beta"][j])
        yield f"beta_{j + 1}", decay if alpha > 0 or decays_are_given else WITHOUT_EFFECT


def _of_streams(fit: Estimate) -> Named:
    """The kernel of one of several streams: its own part, and then each other stream's."""
    row = row_of(fit)
    kernels = [fit.triggering, *fit.triggering.others.values()]
    endings = ["", *(f" from {name}" for name in fit.triggering.others)]
    for source, (kernel, ending) in enumerate(zip(kernels, endings, strict=True)):
        yield f"branching_ratio{ending}", _ratio(row.ratios[source], row.errors[source])
        for name, parameter in _of_exponentials(kernel, errors_of_components(fit, source)):
            yield f"{name}{ending}", parameter


def _of_background(fit: Estimate, errors: dict[str, Array]) -> Named:
    curve = fit.curve.plain()
    if "mu" in errors:  # a constant, or the heights at the knots
        knots, _ = curve.ceilings()
        heights = curve.rate(knots[: curve.m])
        for j, (height, error) in enumerate(zip(heights, errors["mu"], strict=True)):
            yield "mu" if curve.m == 1 else f"mu_{j + 1}", _positive(height, error)
    if "mu_c" in errors:
        yield "mu_c", _positive(curve.mu_c, errors["mu_c"])
    for name, value in curve.parameters.items():
        parameter = _positive(value, errors[name])
        is_a_chance = name == "jump_rate"
        yield name, parameter._replace(most=1.0) if is_a_chance else parameter
    for j, cycle in enumerate(fit.objective.cycles):
        yield f"period_{j + 1}", _positive(cycle.period, error=0.0)
