"""An analysis in a few plain sentences."""

import numpy as np

from .. import alerts
from ..events import Events
from ..events.clock import clock_text, seconds_in
from ..events.wording import date_of, length, moment, rates, rounded
from ..inference.artefacts import regular_silences
from ..inference.comparison import Comparison
from ..inference.diagnostics import KSTest
from ..inference.estimate import Estimate, Jump, background_probabilities, find_jumps
from ..inference.selection import SURELY_TRIGGERED
from ..inference.warnings import DIFFERENT, NEGLIGIBLE, misfit_advice, misfit_cause, p_text
from ..model.timeline import gaps_of
from ..summaries import rhythm

# The range says what these would.
IN_THE_RANGE = alerts.SlowKernelWarning, alerts.RivalOptimumWarning
STEADY = (
    " With them no changing background is needed, so a steady one is preferred, even where a "
    "changing one scores higher."
)


def _listing(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def about_events(fit: Estimate) -> str:
    """What was analysed, and what was done about ties."""
    events = fit.events
    text = f"{len(events):,} events over {length(events, events.duration)}"
    if events.epoch is not None:
        text += f", from {moment(events, events.window[0])}"
    text += f" ({events.label})." if events.label not in text else "."
    if len(events.unobserved):
        text += f" Pauses take up {1 - events.observed / events.duration:.0%} of that."
    if events.spread:
        text += (
            f" {events.spread:,} {'was' if events.spread == 1 else 'were'} tied with the one "
            "before, so every event was spread at random within its clock step of "
            f"{length(events, events.resolution)}."
        )
    if events.dropped:
        text += f" {events.dropped:,} ties were dropped."
    return text


def about_triggering(fit: Estimate) -> str:
    """How much is triggered, and on what time scales."""
    ratio, alpha, beta = fit.best.branching_ratio, fit.triggering.ratios, fit.triggering.beta
    if not len(alpha):
        return "No triggering was selected: the background alone explains the events (ratio 0)."
    if ratio < NEGLIGIBLE:
        return f"Next to nothing is triggered: the branching ratio is {ratio:.1g}."
    scales = [length(fit.events, 1 / rate) for rate in beta]
    parts = [
        f"{a:.2f} within about {x}" for a, x in zip(alpha, scales, strict=True) if a >= NEGLIGIBLE
    ]
    when = f", within about {scales[np.argmax(alpha)]}"
    if len(parts) > 1:
        when = f": {_listing(parts)}"
    if fit.triggering.law:
        lags = np.geomspace(1 / beta.max(), fit.events.duration, 200)
        half = np.interp(ratio / 2, [fit.triggering.within(lag).sum() for lag in lags], lags)
        when = (
            f", half of them within {length(fit.events, half)}. The effect fades as a power law "
            f"with p = {fit.triggering.law.p:.2f}, of which one window's length is counted"
        )
    triggered = ratio
    if fit.triggering.law or fit.triggering.gamma:  # then the two can be far apart
        triggered = 1 - float(background_probabilities(fit).mean())
    text = f"Each event triggers {ratio:.2f} others on average (the branching ratio){when}."
    if ratio >= 1:
        return text
    return f"About {triggered:.0%} of the events were triggered by earlier ones. {text}"


def about_marks(comparisons: list[Comparison]) -> str:
    """What marks add, if there are any."""
    fit = comparisons[0].chosen
    if fit.events.marks is None or not fit.size:
        return ""
    if not (gamma := fit.triggering.gamma):
        return " The marks make no clear difference to how much an event triggers."
    return (
        f" Marks matter: an event whose mark is {rounded(np.log(2) / abs(gamma))} "
        f"{'larger' if gamma > 0 else 'smaller'} triggers twice as many (gamma = {gamma:.3g})."
        + (STEADY if comparisons[0].explained else "")
    )


def about_range(comparison: Comparison, low: float, high: float) -> str:
    """The range, and which of its ends is not mere sampling error."""
    fit = comparison.chosen
    least, most = fit.interval()
    text = f"The data allow a ratio from {low:.2f} to {high:.2f}."
    if low < least - 0.05:
        limit = length(fit.events, SURELY_TRIGGERED * fit.objective.timeline.usual_gap)
        text += f" What is slower than {limit} could also be a changing background."
    if high > most + 0.1:
        text += " At the top, slow triggering would take over part of the background."
    if (usual := comparison.usual).best.branching_ratio > fit.best.branching_ratio + DIFFERENT:
        etas = " (the ETAS model)" if usual.triggering.law and usual.triggering.gamma else ""
        text += (
            f" Assuming a constant background would give {usual.best.branching_ratio:.2f}{etas}."
        )
    return text


def _levels(fit: Estimate) -> list[float]:
    """A low, the usual and a high rate of the background."""
    levels = fit.curve.plain().rate(np.linspace(0, fit.objective.warped_events.duration, 2001))
    return list(np.quantile(levels, [0.01, 0.5, 0.99]).tolist())


def about_background(fit: Estimate) -> str:
    """How the background moved, and when it jumped."""
    events = fit.events
    low, usual, high = _levels(fit)
    jumps = find_jumps(fit)
    if high < 1.2 * low and not jumps:
        return f"The background is steady, at about {rates(events, usual)}."
    text = f"The background mostly runs from {rates(events, low, high)}"
    if not jumps:
        return f"{text}, with no clear jump."

    def told(jump: Jump) -> str:
        way = "up" if jump.factor > 1 else "down"
        size = max(jump.factor, 1 / jump.factor)
        doubt = f" ({jump.probability:.0%} sure)" if jump.probability < 0.95 else ""
        return f"{way} {rounded(size)}-fold at {moment(events, jump.time)}{doubt}"

    if len(jumps) <= 3:
        return f"{text}. It jumped {_listing([told(jump) for jump in jumps])}."
    # What matters of a jump is the extra events that it brought, up to the next one.
    extra = fit.curve.integrals() - usual * gaps_of(fit.objective.warped_events)
    starts = np.searchsorted(events.times, [jump.time for jump in jumps], side="right")
    brought = np.where([jump.factor > 1 for jump in jumps], np.add.reduceat(extra, starts), -np.inf)
    largest = [told(jumps[j]) for j in sorted(np.argsort(-brought)[:3])]
    return f"{text}. It jumped {len(jumps):,} times, most notably {_listing(largest)}."


def about_cycle(comparisons: list[Comparison]) -> str:
    """The rhythm, if the chosen model has one, and what ignoring it would do."""
    fit, *others = (comparison.chosen for comparison in comparisons)
    if not (cycle := fit.objective.cycle):
        return ""
    text = f" On top of that it has a {cycle.name} cycle: {rhythm(fit.events, cycle)}."
    for ratio in (other.best.branching_ratio for other in others if not other.objective.cycle):
        text += f" Without the cycle the ratio would be {ratio:.2f}."
    return text


def about_silences(events: Events) -> list[str]:
    """Advice on long regular silences, if there are any."""
    if not len(silences := regular_silences(events)):
        return []
    start, end = silences[0]
    example = f"[({start:.10g}, {end:.10g}), ...]"
    pace = np.median(np.diff(silences[:, 0])) * (seconds_in(events.unit) or 0) / 86400
    if events.epoch is not None and 0.9 < pace < 1.1:
        # The hours that are silent on every day, so that no event falls within them.
        example = _nightly(events) or example
    return [
        f"There are {len(silences):,} regular silences of about "
        f"{length(events, np.median(np.diff(silences)))}, the first from {moment(events, start)}. "
        f"If nothing could be observed then, as when a market is closed, pass pauses={example}."
    ]


def _nightly(events: Events) -> str:
    """The longest stretch of the day that holds no event, in whole minutes."""
    first = np.array(date_of(events, events.window[0]))
    start = (first - first.astype("datetime64[D]")) / np.timedelta64(1, "m")
    minutes = np.sort((start + events.elapsed * (seconds_in(events.unit) or 1) / 60) % 1440)
    gaps = np.diff(minutes, append=minutes[0] + 1440)
    close = np.ceil(minutes[gaps.argmax()])
    opening = np.floor(minutes[gaps.argmax()] + gaps.max())
    start_text, end_text = (clock_text(60 * minute % 86400) for minute in (close, opening))
    return f'[("{start_text}", "{end_text}")]' if opening - close > 30 else ""


def worst_test(tests: dict[str, KSTest]) -> tuple[str, float]:
    """The test with the least p, and that p corrected for trying several (Bonferroni)."""
    name = min(tests, key=lambda name: tests[name].pvalue)
    return name, len(tests) * tests[name].pvalue


def about_fit(fit: Estimate, tests: dict[str, KSTest], refits: int) -> str:
    """Whether the model describes the events."""
    model = f"The model ({fit.objective.name}, {fit.kernel_name})"
    values = {name: f"{name} {p_text(test.pvalue)}" for name, test in tests.items()}
    values["gaps"] += f" after {refits} bootstrap refits" if refits else ""
    listed, (worst, pvalue) = ", ".join(values.values()), worst_test(tests)
    if pvalue > 0.05:
        return f"{model} fits: it passes the three residual tests ({listed})."
    how = "does not fit" if pvalue < 0.01 else "fits doubtfully"
    return f"{model} {how} ({listed}): {misfit_cause(fit, worst)}."


def _opens_with_a_rush(fit: Estimate) -> bool:
    """As a window does that starts with a main shock."""
    return bool(fit.events.elapsed[0] == 0 and fit.curve.rate(np.zeros(1))[0] >= _levels(fit)[2])


def next_steps(
    fit: Estimate, width: float, tests: dict[str, KSTest], warnings: list[alerts.HawkesWarning]
) -> list[str]:
    """What to do about each doubt, or that there is none."""
    others = [doubt for doubt in warnings if not isinstance(doubt, alerts.MisfitWarning)]
    steps = [str(doubt).removesuffix(f" [{doubt.model}]") for doubt in others]
    steps += about_silences(fit.events)
    worst, pvalue = worst_test(tests)
    if pvalue < 0.01:
        steps.append(misfit_advice(fit, worst))
    elif pvalue <= 0.05:
        steps.append("Take the ratio as approximate.")
    if width > 2 * DIFFERENT:
        steps.append(
            "Quote the range, not the single ratio. "
            + ("More events would narrow it. " if len(fit.events) < 1000 else "")
            + "Event times alone cannot tell slow triggering from a changing background. If you "
            "know how long an effect can last, read the ratio for that time scale off the picture."
        )
    steps = steps or ["Quote the ratio with its range."]
    low, _, high = _levels(fit)
    rush = high > 10 * low and not fit.triggering.gamma and _opens_with_a_rush(fit)
    if rush or high > 30 * low:
        steps.append(
            "The background varies greatly. If one of the events set that off, as a main shock "
            "does, it is triggering, and "
            + (
                "the ratio is too low."
                if fit.events.marks is not None
                else "the range is too low. Their sizes, as marks=, would help to tell."
            )
        )
    if find_jumps(fit):
        steps.append("Check the jumps against what you know happened: a jump need not be news.")
    return steps
