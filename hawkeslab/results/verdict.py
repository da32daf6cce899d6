"""An analysis in a few plain sentences."""

from itertools import compress

import numpy as np

from .. import alerts
from ..events.wording import counted, length, moment, rates, rounded
from ..inference.artefacts import Reading
from ..inference.candidates import Candidate
from ..inference.comparison import Comparison
from ..inference.diagnostics import KSTest
from ..inference.estimate import Estimate
from ..inference.jumps import Burst, Jump, split_off_bursts
from ..inference.warnings import (
    DIFFERENT,
    NEGLIGIBLE,
    TOO_WIDE,
    misfit_advice,
    misfit_cause,
    p_text,
)
from ..model.backgrounds.linear import Constant
from ..model.backgrounds.mean_reverting import SHORTEST_MEMORY
from ..model.timeline import gaps_of
from ..summaries import rhythm

# The range says what these would.
IN_THE_RANGE = alerts.SlowKernelWarning, alerts.RivalOptimumWarning
Tests = dict[str, KSTest]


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
    matters = np.flatnonzero(alpha >= NEGLIGIBLE)
    parts = [f"{alpha[j]:.2f} within about {scales[j]}" for j in matters]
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
        triggered = 1 - float(fit.background_probabilities().mean())
    text = f"Each event triggers {ratio:.2f} others on average (the branching ratio){when}."
    if ratio >= 1:
        return text
    return f"About {triggered:.0%} of the events were triggered by earlier ones. {text}"


def about_marks(fit: Estimate) -> str:
    """What marks add, if there are any."""
    if fit.events.marks is None or not fit.size:
        return ""
    if not (gamma := fit.triggering.gamma):
        return " In this fit the marks make no clear difference."
    return (
        f" Marks matter: an event whose mark is {rounded(np.log(2) / abs(gamma))} "
        f"{'larger' if gamma > 0 else 'smaller'} triggers twice as many (the factor is "
        f"exp(gamma * mark), with gamma = {gamma:.3g})."
    )


def lead(fit: Estimate, low: float, high: float, readings: list[Reading]) -> str:
    """The answer, or that there is none. Then any other way to read the events."""
    if high - low <= TOO_WIDE:
        first = about_triggering(fit) + about_marks(fit)
    else:
        first = (
            f"These data cannot tell how much is triggered: anything from {low:.2f} to {high:.2f}. "
            "That is the branching ratio, the number of events that each event triggers."
        )
    return " ".join([first, *(reading.text for reading in readings)])


def assumption(fit: Estimate) -> str:
    """The shortest time scale that any of the backgrounds can follow."""
    shortest = length(fit.events, SHORTEST_MEMORY * fit.objective.timeline.mean_gap)
    return (
        f"This assumes that, apart from rare jumps and cycles, the background takes at least "
        f"{shortest} to change, so any clustering that is faster counts as triggering."
    )


def _told(other: Candidate) -> str:
    found = other.objective.triggering(other.point.x)
    text = f"{other.ratio:.2f} under a {other.objective.name} background"
    if found.law:
        return f"{text}, with a power law{' and marks' if found.gamma else ''}"
    if len(found.beta):
        text += f", with triggering that lasts {length(found.events, 1 / found.beta.min())}"
    return text


def about_range(comparison: Comparison, low: float, high: float) -> str:
    """The range, the fits that stand at its ends, and what the usual assumption would give."""
    text, ratio = f"The data allow a ratio from {low:.2f} to {high:.2f}.", comparison.best.ratio
    plausible = comparison.plausible
    lower = [one for one in plausible if one.ratio < ratio - DIFFERENT][:1]
    higher = [one for one in plausible if one.ratio > ratio + DIFFERENT][:1]
    if high - low > TOO_WIDE:
        text += f" They could be read as {_told(comparison.best)}.{about_marks(comparison.chosen)}"
    if lower or higher:
        text += f" They could also be read as {', or as '.join(map(_told, lower + higher))}."
    constants = (c for c in comparison.candidates if isinstance(c.objective.model, Constant))
    usual = next(constants, None)  # there is none if those fits failed
    if usual and usual.ratio > max(one.ratio for one in plausible) + DIFFERENT:
        marks = ", with marks" if usual.objective.triggering(usual.point.x).gamma else ""
        text += f" Assuming a constant background would give {usual.ratio:.2f}{marks}."
    return f"{text} {assumption(comparison.chosen)}"


def _sudden(jumps: list[Jump]) -> list[Jump]:
    """Without any fall that is one of several in a row: those are the steps of a smooth decay."""
    falls = np.array([False, *(jump.factor < 1 for jump in jumps), False])
    return list(compress(jumps, ~(falls[1:-1] & (falls[:-2] | falls[2:]))))


def about_background(fit: Estimate, is_one_of_many: bool) -> str:
    """How the background moved, and when it jumped."""
    events = fit.events
    low, usual, high = fit.usual_rates([0.01, 0.5, 0.99]).tolist()
    jumps, bursts = split_off_bursts(fit)
    jumps = _sudden(jumps)
    subject = (
        "In the fit with the highest score, the background" if is_one_of_many else "The background"
    )
    if high < 1.2 * low and not jumps and not bursts:
        return f"{subject} is steady, at about {rates(events, usual)}."
    level = f"mostly runs from {rates(events, low, high)}"
    if high < 1.2 * low:
        level = f"is mostly about {rates(events, usual)}"
    if reversion := fit.curve.dynamics.reversion:
        memory = length(events, reversion.memory)
        return f"{subject} {level}. It is rough, and a change fades in about {memory}."
    if not jumps and not bursts:
        return f"{subject} {level}, with no clear jump."
    return f"{subject} {level}.{_about_jumps(fit, jumps, usual)}{_about_bursts(fit, bursts)}"


def _about_jumps(fit: Estimate, jumps: list[Jump], usual: float) -> str:
    events = fit.events

    def told(jump: Jump) -> str:
        way = "up" if jump.factor > 1 else "down"
        size = max(jump.factor, 1 / jump.factor)
        doubt = f" ({jump.probability:.0%} sure)" if jump.probability < 0.95 else ""
        return f"{way} {rounded(size)}-fold at {moment(events, jump.time)}{doubt}"

    if not jumps:
        return ""
    if len(jumps) <= 3:
        return f" It jumped {_listing([told(jump) for jump in jumps])}."
    # What matters of a jump is the extra events that it brought, up to the next one.
    extra = fit.curve.integrals() - usual * gaps_of(fit.objective.warped_events)
    starts = np.searchsorted(events.times, [jump.time for jump in jumps], side="right")
    brought = np.where([jump.factor > 1 for jump in jumps], np.add.reduceat(extra, starts), -np.inf)
    largest = [told(jumps[j]) for j in sorted(np.argsort(-brought)[:3])]
    return f" It jumped {len(jumps):,} times, most notably {_listing(largest)}."


def _about_bursts(fit: Estimate, bursts: list[Burst]) -> str:
    if not bursts:
        return ""
    events = fit.events
    sizes = [np.sum((one.time <= events.times) & (events.times <= one.end)) for one in bursts]
    largest = bursts[np.argmax(sizes)]
    which = ":" if len(bursts) == 1 else ". The largest held"
    return (
        f" It had {counted(len(bursts), 'brief burst')}{which} {max(sizes):,} events in "
        f"{length(events, largest.end - largest.time)}, at {moment(events, largest.time)}."
    )


def about_cycle(comparison: Comparison) -> str:
    """The rhythm, if the chosen model has one, and what ignoring it would do."""
    if not (cycle := comparison.chosen.objective.cycle):
        return ""
    shape = rhythm(comparison.chosen.events, cycle)
    text = f" On top of that it has a {cycle.name} cycle: {shape}."
    without = [one.ratio for one in comparison.candidates if not one.objective.cycle]
    if without and without[0] > comparison.best.ratio + NEGLIGIBLE:
        text += f" Without the cycle the ratio would be {without[0]:.2f}."
    return text


def worst_test(tests: Tests) -> tuple[str, float]:
    """The test with the least p, and that p corrected for trying several (Bonferroni)."""
    name = min(tests, key=lambda name: tests[name].pvalue)
    return name, len(tests) * tests[name].pvalue


def model_in_words(fit: Estimate) -> str:
    """Such as "constant background, 2 exponentials"."""
    kernel = counted(fit.size, "exponential") if fit.size else "no triggering"
    if fit.triggering.law:
        kernel = "power law"
    if fit.triggering.gamma is not None and fit.size:
        kernel += " with marks"
    return f"{fit.objective.name}, {kernel}"


def about_fit(fit: Estimate, tests: Tests, refits: int) -> str:
    """Whether the model describes the events."""
    model = f"The model ({model_in_words(fit)})"
    values = {name: f"{name} {p_text(test.pvalue)}" for name, test in tests.items()}
    values["gaps"] += f" after {refits} bootstrap refits" if refits else ""
    listed, (worst, pvalue) = ", ".join(values.values()), worst_test(tests)
    tripled = ""
    if 0.01 <= pvalue <= 0.05 * len(tests):  # the correction may change what a reader concludes
        tripled = f" Since three tests were tried, the least p is tripled, to {pvalue:.2g}."
    if pvalue > 0.05:
        return f"{model} fits: it passes the three residual tests ({listed}).{tripled}"
    how = "does not fit" if pvalue < 0.01 else "fits doubtfully"
    return f"{model} {how} ({listed}): {misfit_cause(fit, worst)}.{tripled}"


def about_failures(comparison: Comparison) -> str:
    """The models that had to be left out, if any."""
    if not (failures := comparison.failures):
        return ""
    total = len(failures) + len(comparison.fits)
    names = _listing(list(dict.fromkeys(failures)))
    return f" The comparison leaves out {len(failures)} of {total} models, which failed: {names}."


def next_steps(
    fit: Estimate,
    width: float,
    tests: Tests,
    warnings: list[alerts.HawkesWarning],
    readings: list[Reading],
) -> list[str]:
    """What to do about each doubt, or that there is none."""
    others = [doubt for doubt in warnings if not isinstance(doubt, alerts.MisfitWarning)]
    steps = [reading.advice for reading in readings if reading.advice]
    if column := fit.events.size_column:
        steps.append(f'Large events may trigger more. To allow for that, pass marks="{column}".')
    steps += [str(doubt).removesuffix(f" [{doubt.model}]") for doubt in others]
    worst, pvalue = worst_test(tests)
    if pvalue < 0.01:
        steps.append(misfit_advice(fit, worst))
    elif pvalue <= 0.05:
        steps.append("Take the ratio as approximate.")
    if width > TOO_WIDE:
        steps.append("Quote the range, not a single ratio.")
    if width > TOO_WIDE and not readings:
        steps.append("If you know how long an effect can last, read its ratio off the picture.")
    jumps, bursts = split_off_bursts(fit)
    if bursts or _sudden(jumps):
        steps.append("Check the jumps against what you know happened: a jump need not be news.")
    return steps or ["Quote the ratio with its range."]
