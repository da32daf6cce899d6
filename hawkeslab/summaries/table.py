"""The table that a fit prints: its estimates with their errors, then its rivals and warnings."""

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from ..events import Events
from ..events.clock import clock_text
from ..events.wording import MONTHS, WEEKDAYS, counted, length
from ..inference.diagnostics import uniformity
from ..inference.estimate import Estimate, Optimum
from ..inference.jumps import split_off_bursts
from ..inference.tuning import CLOSE_RIVAL, TOO_WIDE
from ..model.exposure import Cycle
from ..model.kernels.omori import Law
from ..numerics import Array
from .display import Summary

Row = tuple[str, str]  # A heading and its text.

MOST_RIVALS = 3  # The table lists this many rivals at most.
SAME_RATIO = 0.05  # If the fit chose its own size, a rival whose ratio is this close is not listed.
MINUTES_PER_DAY = 1440


def summarise(fit: Estimate, warnings: Sequence[Warning]) -> Summary:
    """The estimates with their standard errors, then close rivals and warnings."""
    background = f"{fit.objective.name} background (m = {fit.curve.m})"
    title = f"Hawkes process, {background}, {fit.kernel_name}"
    rows = [
        ("events", repr(fit.events).removeprefix("Events(").removesuffix(")")),
        ("branching ratio", _ratio_text(fit)),
        *_kernel_rows(fit),
        *_background_rows(fit),
        *_quality_rows(fit),
        *_rival_rows(fit),
    ]
    notes = [f"Warning: {warning}" for warning in warnings]
    return Summary.of(_as_text(title, rows, notes), _as_html(title, rows, notes))


def _as_text(title: str, rows: list[Row], notes: list[str]) -> str:
    lines = [f"  {heading:<17}{text}" for heading, text in rows]
    return "\n".join([title, *lines, *notes])


def _as_html(title: str, rows: list[Row], notes: list[str]) -> str:
    table = ""
    for row in rows:
        cells = "".join(f'<td style="text-align:left">{escape(text)}</td>' for text in row)
        table += f"<tr>{cells}</tr>"
    below = "".join(f"<p>{escape(note)}</p>" for note in notes)
    return f'<b>{escape(title)}</b><table style="margin-left:0">{table}</table>{below}'


def _ratio_text(fit: Estimate) -> str:
    """The ratio with its interval, or else that the data cannot tell."""
    if fit.rule == "untriggered":
        return "0 (fixed by M = 0)"
    low, high = fit.quoted_range()
    if high - low > TOO_WIDE:
        top = "over 1" if low < 1 < high else f"{high:.2f}"
        return f"the data cannot tell: anything from {low:.2f} to {top}"
    low, high = fit.interval()
    return f"{fit.best.branching_ratio:.3f} (95%: {low:.3f} to {high:.3f})"


def _kernel_rows(fit: Estimate) -> Iterator[Row]:
    kernel = fit.triggering
    errors = fit.errors()
    if kernel.law:
        yield from _power_law_rows(fit, kernel.law, errors)
    elif "alpha" in errors:  # A kernel need not give errors for its exponentials.
        yield from _exponential_rows(fit, errors)

    if "gamma" in errors:
        gamma = f"gamma {kernel.gamma:.4g} +/- {errors['gamma']:.2g}"
        yield "marks", f"{gamma}; the kernel above is that of the smallest, {kernel.least_mark:g}"
    for name, other in kernel.others.items():
        for alpha, beta in zip(other.alpha, other.beta, strict=True):
            yield f"from {name} ", f"alpha {alpha:.3f}, {_time_scale_text(fit.events, beta)}"


def _power_law_rows(fit: Estimate, law: Law, errors: dict[str, Array]) -> Iterator[Row]:
    values = [f"{name} {value:.4g} +/- {errors[name]:.2g}" for name, value in law._asdict().items()]
    yield "power law", ", ".join(values)

    window = length(fit.events, fit.events.duration)
    area = law.area() * fit.triggering.weights().mean()
    area_text = f"{area:.3g}" if area < np.inf else "infinite"
    yield "its tail", f"the ratio counts lags up to one window ({window}); all lags: {area_text}"


def _exponential_rows(fit: Estimate, errors: dict[str, Array]) -> Iterator[Row]:
    kernel = fit.triggering
    digits = ".3f" if kernel.gamma is None else ".3g"  # The smallest mark's α can be tiny.
    for j, (alpha, beta) in enumerate(zip(kernel.alpha, kernel.beta, strict=True)):
        heading = f"component {j + 1}"
        if alpha == 0:
            yield heading, "alpha 0: inactive"
            continue
        alpha_text = f"alpha {alpha:{digits}} +/- {errors['alpha'][j]:{digits}}"
        beta_text = f"beta {beta:.4g} +/- {errors['beta'][j]:.2g}"
        yield heading, f"{alpha_text}, {beta_text}, {_time_scale_text(fit.events, beta)}"


def _time_scale_text(events: Events, beta: float) -> str:
    return f"time scale {1 / beta:.3g} {events.unit or 'time units'}"


def _background_rows(fit: Estimate) -> Iterator[Row]:
    median = f"{fit.usual_rates(0.5):.4g} {fit.events.per_unit}"
    yield "typical rate", f"{median} (the background's median over time)"

    parameters = fit.curve.parameters
    if "V" in parameters:
        V = parameters["V"]
        is_flat = len(fit.events) ** 2 < V  # Over n events, log μ then moves by under 1/√n.
        note = " (a flat background)" if is_flat else ""
        yield "smoothness", f"V {V:.4g}{note}"
    if "sigma" in parameters:
        span = length(fit.events, parameters.get("length") or parameters["memory"])
        yield "smoothness", f"log mu varies by {parameters['sigma']:.2g}, over about {span}"
    if fit.log_evidence is not None:
        yield "log evidence", f"{fit.log_evidence:.2f}"
    for cycle in fit.objective.cycles:
        yield "cycle", rhythm(fit.events, cycle)
    for name, (b, error) in fit.coefficients().items():
        yield "covariate", f"{name}: {b:.3g} +/- {error:.2g} in log mu for each unit"
    if "jump_rate" in parameters:
        yield "jumps", _jumps_text(fit, parameters["jump_rate"])


def _jumps_text(fit: Estimate, jump_rate: float) -> str:
    jumps, bursts = split_off_bursts(fit)
    found = f"{len(jumps)} likely"
    if bursts:
        found += f" and {counted(len(bursts), 'brief burst')}"
    return f"{found}, at a rate of {jump_rate:.2g} per event"


def _quality_rows(fit: Estimate) -> list[Row]:
    return [
        ("log-likelihood", f"{fit.log_likelihood():.2f}"),
        ("score", f"{fit.best.score:.2f}"),
        ("KS p-value", f"{uniformity(fit.residuals()).pvalue:.3g}"),
        ("converged", "yes" if fit.converged else "NO"),
    ]


def _rival_rows(fit: Estimate) -> list[Row]:
    best = fit.best
    close = [rival for rival in fit.rivals if rival.score > best.score - CLOSE_RIVAL]
    if fit.is_penalised:
        close = [
            rival
            for rival in close
            if abs(rival.branching_ratio - best.branching_ratio) > SAME_RATIO
        ]
    return [("close rival", _rival_text(fit, rival)) for rival in close[:MOST_RIVALS]]


def _rival_text(fit: Estimate, rival: Optimum) -> str:
    text = f"score {rival.score:.2f}, ratio {rival.branching_ratio:.3f}"
    if not fit.triggering.law:
        active_betas = rival.beta[rival.alpha > 0]
        time_scales = ", ".join(length(fit.events, 1 / beta) for beta in active_betas)
        text += f", time scales {time_scales or 'none'}"
    lost_by_penalty = rival.score > fit.best.score and fit.is_penalised
    if lost_by_penalty:
        text += " (behind after its penalty)"
    return text


def rhythm(events: Events, cycle: Cycle) -> str:
    """When a cycle is highest and lowest, and by how much."""
    shape = np.where(cycle.observed, cycle.shape, np.nan)
    lowest = int(np.nanargmin(shape))
    highest = int(np.nanargmax(shape))
    return (
        f"period {length(events, cycle.period)}, from {shape[lowest]:.2f} times the average "
        f"(around {_time_in_cycle(events, cycle, lowest)}) to {shape[highest]:.2f} times "
        f"(around {_time_in_cycle(events, cycle, highest)})"
    )


def _time_in_cycle(events: Events, cycle: Cycle, part: int) -> str:
    """The middle of one part of a cycle, such as "Mar", "Tue 09:15" or "3 s into it"."""
    share = (part + 0.5) / len(cycle.shape)
    if cycle.name == "periodic" or events.epoch is None:
        return f"{length(events, share * cycle.period)} into it"
    if cycle.name == "yearly":
        return MONTHS[int(share * 12)]
    if len(cycle.shape) == len(WEEKDAYS):
        return WEEKDAYS[part]

    is_weekly = cycle.name == "weekly"
    days = 7 if is_weekly else 1
    day, minute = divmod(int(share * MINUTES_PER_DAY * days), MINUTES_PER_DAY)
    quarter_hour = minute - minute % 15
    time = f"{clock_text(60 * quarter_hour)} {events.clock}".strip()
    return f"{WEEKDAYS[day]} {time}" if is_weekly else time
