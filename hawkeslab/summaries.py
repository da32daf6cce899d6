"""A fit in words: as text, as HTML and as JSON."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from html import escape
from typing import Any

import numpy as np

from .events import Events
from .events.clock import clock_text
from .events.wording import MONTHS, WEEKDAYS, counted, length
from .inference.diagnostics import uniformity
from .inference.estimate import Estimate
from .inference.jumps import split_off_bursts
from .inference.warnings import CLOSE, TOO_WIDE
from .model.objective import Cycle


class Summary(str):
    """Plain text that Jupyter shows as a table."""

    html: str

    @classmethod
    def of(cls, text: str, html: str) -> "Summary":
        summary = cls(text)
        summary.html = html
        return summary

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self.html


class Summarised(ABC):
    """A result that prints as its summary, and shows as that summary's HTML in Jupyter."""

    @abstractmethod
    def summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return self.summary().html


def summarise(fit: Estimate, warnings: Sequence[Warning]) -> Summary:
    """The estimates with their standard errors, then close rivals and warnings."""
    background = f"{fit.objective.name} background (m = {fit.curve.m})"
    title = f"Hawkes process, {background}, {fit.kernel_name}"
    rows = [("events", repr(fit.events).removeprefix("Events(")[:-1]), *_rows(fit)]
    notes = [f"Warning: {doubt}" for doubt in warnings]

    text = "\n".join([title, *(f"  {k:<17}{v}" for k, v in rows), *notes])
    cell = '<td style="text-align:left">{}</td>'
    table = "".join(f"<tr>{cell.format(escape(k))}{cell.format(escape(v))}</tr>" for k, v in rows)
    below = "".join(f"<p>{escape(note)}</p>" for note in notes)
    html = f'<b>{escape(title)}</b><table style="margin-left:0">{table}</table>{below}'
    return Summary.of(text, html)


def paragraphs(topics: Mapping[str, str]) -> str:
    """HTML for some plain sentences on each topic."""
    return "".join(f"<p><b>{topic}.</b> {escape(text)}</p>" for topic, text in topics.items())


def rhythm(events: Events, cycle: Cycle) -> str:
    """When a cycle is highest and lowest, and by how much."""

    def at(part: np.intp) -> str:
        share = (part + 0.5) / len(cycle.shape)
        if cycle.name == "periodic" or events.epoch is None:
            return f"{length(events, share * cycle.period)} into it"
        if cycle.name == "yearly":
            return MONTHS[int(share * 12)]
        if len(cycle.shape) == 7:
            return WEEKDAYS[part]
        day, minute = divmod(int(share * 1440 * (7 if cycle.name == "weekly" else 1)), 1440)
        weekday = WEEKDAYS[day] if cycle.name == "weekly" else ""
        return f"{weekday} {clock_text(minute // 15 * 900)} {events.clock}".strip()

    observed = np.where(cycle.observed, cycle.shape, np.nan)
    high, low = np.nanargmax(observed), np.nanargmin(observed)
    return (
        f"period {length(events, cycle.period)}, from {cycle.shape[low]:.2f} times the average "
        f"(around {at(low)}) to {cycle.shape[high]:.2f} times (around {at(high)})"
    )


def _kernel_rows(fit: Estimate) -> Iterator[tuple[str, str]]:
    found = fit.triggering
    errors = fit.errors()
    unit = f" {fit.events.unit or 'time units'}"
    if found.law:
        pairs = zip("Kcp", found.law, strict=True)
        yield "power law", ", ".join(f"{k} {value:.4g} +/- {errors[k]:.2g}" for k, value in pairs)
        area = found.law.area() * found.weights().mean()
        whole = f"with all of it, {area:.3g}" if area < np.inf else "its whole area is infinite"
        window = length(fit.events, fit.events.duration)
        yield "its tail", f"the ratio counts one window ({window}) of it; {whole}"
    elif "alpha" in errors:  # a user's kernel may name no parameter
        form = ".3f" if found.gamma is None else ".3g"  # the smallest mark's α can be tiny
        for j, (alpha, beta) in enumerate(zip(found.alpha, found.beta, strict=True)):
            text = (
                f"alpha {alpha:{form}} +/- {errors['alpha'][j]:{form}}, beta {beta:.4g} +/- "
                f"{errors['beta'][j]:.2g}, time scale {1 / beta:.3g}{unit}"
            )
            yield f"component {j + 1}", text if alpha else "alpha 0: inactive"
    if "gamma" in errors:
        text = f"gamma {found.gamma:.4g} +/- {errors['gamma']:.2g}"
        yield "marks", f"{text}; the kernel above is that of the smallest, {found.least_mark:g}"
    for name, other in found.others.items():
        for alpha, beta in zip(other.alpha, other.beta, strict=True):
            yield f"from {name} ", f"alpha {alpha:.3f}, time scale {1 / beta:.3g}{unit}"


def _ratio_text(fit: Estimate) -> str:
    """The ratio with its interval, or else that the data cannot tell."""
    low, high = fit.quoted_range()
    if high - low > TOO_WIDE:
        top = f"{high:.2f}" if high <= 1 or low >= 1 else "over 1"
        return f"the data cannot tell: anything from {low:.2f} to {top}"
    low, high = fit.interval()
    return f"{fit.best.branching_ratio:.3f} (95%: {low:.3f} to {high:.3f})"


def _rows(fit: Estimate) -> list[tuple[str, str]]:
    best = fit.best
    rows = [("branching ratio", _ratio_text(fit))]
    rows += _kernel_rows(fit)
    median = f"{fit.usual_rates(0.5):.4g} {fit.events.per_unit}"
    rows.append(("typical rate", f"{median} (the background's median over time)"))
    if V := fit.curve.parameters.get("V"):
        flat = " (a flat background)" if len(fit.events) ** 2 < V else ""
        rows.append(("smoothness", f"V {V:.4g}{flat}"))
    if sigma := fit.curve.parameters.get("sigma"):
        span = fit.curve.parameters.get("length") or fit.curve.parameters["memory"]
        over = length(fit.events, span)
        rows.append(("smoothness", f"log mu varies by {sigma:.2g}, over about {over}"))
    if fit.log_evidence is not None:
        rows.append(("log evidence", f"{fit.log_evidence:.2f}"))
    if fit.objective.cycle:
        rows.append(("cycle", rhythm(fit.events, fit.objective.cycle)))
    if (chance := fit.curve.parameters.get("jump_rate")) is not None:
        jumps, bursts = split_off_bursts(fit)
        also = f" and {counted(len(bursts), 'brief burst')}" if bursts else ""
        rows.append(("jumps", f"{len(jumps)} likely{also}, at a rate of {chance:.2g} an event"))
    rows += [
        ("log-likelihood", f"{fit.log_likelihood():.2f}"),
        ("score", f"{best.score:.2f}"),
        ("KS p-value", f"{uniformity(fit.residuals()).pvalue:.3g}"),
        ("converged", "yes" if fit.converged else "NO"),
    ]
    # A kernel of another size that tells the same story is no rival worth a line.
    close = [rival for rival in fit.rivals if rival.score > best.score - CLOSE]
    if fit.rule != "given":
        close = [one for one in close if abs(one.branching_ratio - best.branching_ratio) > 0.05]
    for rival in close[:3]:
        scales = ", ".join(length(fit.events, 1 / beta) for beta in rival.beta[rival.alpha > 0])
        text = f"score {rival.score:.2f}, ratio {rival.branching_ratio:.3f}"
        if not fit.triggering.law:
            text += f", time scales {scales or 'none'}"
        if rival.score > best.score and fit.rule != "given":
            text += " (behind after its penalty)"
        rows.append(("close rival", text))
    return rows


def as_json(fit: Any) -> str:
    """A `Fit`'s attributes, and the values of its methods that need no argument, by their names.

    Parameters
    ----------
    fit : Fit
        The result of `fit`.

    Returns
    -------
    str
    """
    return to_json(json_values(fit))


def to_json(values: dict[str, Any]) -> str:
    """Indented JSON, with arrays as lists."""
    return json.dumps(values, indent=2, allow_nan=False, default=lambda v: np.asarray(v).tolist())


def json_values(fit: Any) -> dict[str, Any]:
    """What `as_json` writes."""
    names = "M m alpha beta branching_ratio mu_c V log_evidence log_likelihood score converged"
    values = {name: getattr(fit, name) for name in [*names.split(), "standard_errors"]}
    values |= {
        "model": fit.model.name,
        "branching_interval": fit.branching_interval(),
        "ks_test": fit.ks_test()._asdict(),
        "diagnostics": fit.diagnostics().to_dict("index"),
        "rivals": [rival._asdict() for rival in fit.rivals],
        "warnings": [str(doubt) for doubt in fit.warnings],
    }
    if fit.kernel:
        values["kernel"] = asdict(fit.kernel)
    if fit.gamma is not None:
        values["gamma"] = fit.gamma
    if fit.cycle:
        values["cycle"] = {"period": fit.cycle.period, "shape": fit.cycle.shape}
    if fit.jump_rate is not None:
        values |= {"jump_rate": fit.jump_rate, "jumps": fit.jumps().to_dict("records")}
    return values
