"""The verdict: an analysis in six short paragraphs."""

from typing import NamedTuple

import numpy as np

from ..alerts import HawkesWarning, MisfitWarning
from ..events.wording import counted, length, moment, rates, rounded
from ..inference import tuning
from ..inference.artefacts import Caveat
from ..inference.candidates import Candidate
from ..inference.comparison import Comparison
from ..inference.diagnostics import KSTest, diagnostics
from ..inference.estimate import Estimate, z_score
from ..inference.jumps import Burst, Jump, split_off_bursts
from ..inference.misfit import misfit_advice, misfit_cause, p_text
from ..model.backgrounds import SHORTEST_MEMORY
from ..model.timeline import gaps_of
from ..summaries import Summary, paragraphs, rhythm

MOST_JUMPS_NAMED = 3

Tests = dict[str, KSTest]


class GapTest(NamedTuple):
    """The KS test of the gaps, and the number of bootstrap refits behind its p-value."""

    test: KSTest
    refits: int


class Findings(NamedTuple):
    """All that the verdict reports."""

    comparison: Comparison
    branching_range: tuple[float, float]
    caveats: list[Caveat]
    warnings: list[HawkesWarning]
    notes: list[str]  # on what was guessed about the events, or done to them
    gap_test: GapTest

    @property
    def cannot_tell(self) -> bool:
        """Is the range too wide to be an answer?"""
        low, high = self.branching_range
        return high - low > tuning.TOO_WIDE


def write_verdict(findings: Findings) -> Summary:
    """The verdict, as text that also shows as HTML."""
    comparison = findings.comparison
    fit = comparison.chosen
    tests = diagnostics(fit) | {"gaps": findings.gap_test.test}
    sentences = {
        "Triggering": [_answer(findings), *(caveat.text for caveat in findings.caveats)],
        "Range": [*_about_range(findings), _assumption(fit)],
        "Background": [
            *_about_background(fit, findings.cannot_tell),
            *_about_cycle(comparison),
            _about_levels(fit),
        ],
        "Covariates": _about_covariates(fit),
        "Events": [*_about_events(fit), *findings.notes],
        "Fit": [about_fit(fit, tests, findings.gap_test.refits), _about_failures(comparison)],
        "Next": _next_steps(findings, tests),
    }
    rows = {heading: _joined(parts) for heading, parts in sentences.items() if parts}
    text = "\n".join(f"{heading}: {paragraph}" for heading, paragraph in rows.items())
    return Summary.of(text, paragraphs(rows))


def _joined(sentences: list[str]) -> str:
    """One paragraph. An empty string stands for a sentence that does not apply."""
    return " ".join(sentence for sentence in sentences if sentence)


def _listing(items: list[str]) -> str:
    """Such as "a, b and c"."""
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} and {items[-1]}"


# Triggering


def _answer(findings: Findings) -> str:
    """How much is triggered, or that the data cannot tell."""
    if findings.cannot_tell:
        low, high = findings.branching_range
        return (
            f"These data cannot tell how much is triggered: anything from {low:.2f} to {high:.2f}. "
            "That is the branching ratio, the number of events that each event triggers."
        )
    fit = findings.comparison.chosen
    return _joined([_about_triggering(fit), _about_marks(fit)])


def _about_triggering(fit: Estimate) -> str:
    ratio = fit.best.branching_ratio
    if len(fit.triggering.ratios) == 0:
        return "No triggering was selected: the background alone explains the events (ratio 0)."
    if ratio < tuning.NEGLIGIBLE_RATIO:
        return f"Next to nothing is triggered: the branching ratio is {ratio:.1g}."
    text = f"Each event triggers {ratio:.2f} others on average (the branching ratio){_when(fit)}."
    if ratio >= 1:
        return text
    return f"About {_share_triggered(fit):.0%} of the events were triggered by earlier ones. {text}"


def _when(fit: Estimate) -> str:
    """The end of a sentence, which gives the kernel's time scales."""
    kernel = fit.triggering
    if kernel.law:
        return (
            f", half of them within {length(fit.events, _median_lag(fit))}. The effect fades as a "
            f"power law with p = {kernel.law.p:.2f}, of which one window's length is counted"
        )
    time_scales = [length(fit.events, 1 / decay) for decay in kernel.beta]
    that_matter = np.flatnonzero(kernel.ratios >= tuning.NEGLIGIBLE_RATIO)
    if len(that_matter) > 1:
        parts = [f"{kernel.ratios[j]:.2f} within about {time_scales[j]}" for j in that_matter]
        return f": {_listing(parts)}"
    return f", within about {time_scales[np.argmax(kernel.ratios)]}"


def _median_lag(fit: Estimate) -> float:
    """The time within which half of the triggering happens."""
    lags = np.geomspace(1 / fit.triggering.beta.max(), fit.events.longest_lag, 200)
    areas = [fit.triggering.within(lag).sum() for lag in lags]
    return float(np.interp(fit.best.branching_ratio / 2, areas, lags))


def _share_triggered(fit: Estimate) -> float:
    """This share is the ratio, except that a power law or marks can put the two far apart."""
    if fit.triggering.law or fit.triggering.gamma:
        return 1 - float(fit.background_probabilities().mean())
    return fit.best.branching_ratio


def _about_marks(fit: Estimate) -> str:
    if fit.events.marks is None or fit.size == 0:
        return ""
    gamma = fit.triggering.gamma
    if not gamma:
        return "In this fit the marks make no clear difference."
    doubling_step = rounded(np.log(2) / abs(gamma))
    direction = "larger" if gamma > 0 else "smaller"
    return (
        f"Marks matter: an event whose mark is {doubling_step} {direction} triggers twice as many "
        f"(the factor is exp(gamma * mark), with gamma = {gamma:.3g})."
    )


# Range


def _about_range(findings: Findings) -> list[str]:
    """The range, the fits towards its ends, and what a constant background would give."""
    comparison = findings.comparison
    low, high = findings.branching_range
    sentences = [f"The data allow a ratio from {low:.2f} to {high:.2f}."]
    if findings.cannot_tell:
        sentences.append(f"They could be read as {_candidate_in_words(comparison.best)}.")
        sentences.append(_about_marks(comparison.chosen))
    alternatives = [_candidate_in_words(other) for other in _alternatives(comparison)]
    if alternatives:
        sentences.append(f"They could also be read as {', or as '.join(alternatives)}.")
    sentences.append(_under_a_constant_background(comparison))
    return sentences


def _alternatives(comparison: Comparison) -> list[Candidate]:
    """The best plausible fit with a clearly lower ratio, and the best with a clearly higher one."""
    ratio = comparison.best.ratio
    lower = [one for one in comparison.plausible if one.ratio < ratio - tuning.DIFFERENT_RATIO]
    higher = [one for one in comparison.plausible if one.ratio > ratio + tuning.DIFFERENT_RATIO]
    return lower[:1] + higher[:1]


def _candidate_in_words(candidate: Candidate) -> str:
    kernel = candidate.objective.triggering(candidate.point.x)
    text = f"{candidate.ratio:.2f} under a {candidate.objective.name} background"
    if kernel.law and kernel.gamma:
        return f"{text}, with a power law and marks"
    if kernel.law:
        return f"{text}, with a power law"
    if len(kernel.beta) > 0:
        return f"{text}, with triggering that lasts {length(kernel.events, 1 / kernel.beta.min())}"
    return text


def _under_a_constant_background(comparison: Comparison) -> str:
    """The ratio that the usual assumption gives, if it is well above every plausible one."""
    constants = [one for one in comparison.candidates if not one.objective.background.can_change]
    constants = [one for one in constants if not one.objective.levels]
    if not constants:  # those fits failed
        return ""
    best = constants[0]
    highest_plausible = max(one.ratio for one in comparison.plausible)
    if best.ratio <= highest_plausible + tuning.DIFFERENT_RATIO:
        return ""
    text = f"Assuming a constant background would give {best.ratio:.2f}"
    if best.objective.triggering(best.point.x).gamma:
        text += ", with marks"
    return f"{text}."


def _assumption(fit: Estimate) -> str:
    """The shortest time scale that any of the backgrounds can follow."""
    shortest = length(fit.events, SHORTEST_MEMORY * fit.objective.timeline.mean_gap)
    return (
        f"This assumes that, apart from rare jumps and cycles, the background takes at least "
        f"{shortest} to change, so any clustering that is faster counts as triggering."
    )


# Background


def _about_background(fit: Estimate, is_one_of_many: bool) -> list[str]:
    """How the background moved, and when it jumped."""
    events = fit.events
    low, median, high = fit.usual_rates([0.01, 0.5, 0.99]).tolist()
    is_level = high < tuning.STEADY_FACTOR * low
    jumps, bursts = _sudden_changes(fit)
    has_sudden_changes = bool(jumps or bursts)

    subject = "The background"
    if is_one_of_many:
        subject = "In the fit with the highest penalised score, the background"
    if is_level and not has_sudden_changes:
        return [f"{subject} is steady, at about {rates(events, median)}."]

    opening = f"{subject} mostly runs from {rates(events, low, high)}"
    if is_level:
        opening = f"{subject} is mostly about {rates(events, median)}"
    if fit.curve.memory is not None:
        memory = length(events, fit.curve.memory)
        return [f"{opening}.", f"It is rough, and a change fades in about {memory}."]
    if not has_sudden_changes:
        return [f"{opening}, with no clear jump."]
    return [f"{opening}.", _about_jumps(fit, jumps, median), _about_bursts(fit, bursts)]


def _sudden_changes(fit: Estimate) -> tuple[list[Jump], list[Burst]]:
    """The jumps and bursts worth naming. Several falls in a row are only a smooth decay."""
    jumps, bursts = split_off_bursts(fit)
    falls = {i for i, jump in enumerate(jumps) if jump.factor < 1}
    in_a_decay = {i for i in falls if i - 1 in falls or i + 1 in falls}
    return [jump for i, jump in enumerate(jumps) if i not in in_a_decay], bursts


def _about_jumps(fit: Estimate, jumps: list[Jump], usual_rate: float) -> str:
    if not jumps:
        return ""
    if len(jumps) <= MOST_JUMPS_NAMED:
        return f"It jumped {_listing([_jump_in_words(fit, jump) for jump in jumps])}."
    notable = [_jump_in_words(fit, jump) for jump in _most_notable(fit, jumps, usual_rate)]
    return f"It jumped {len(jumps):,} times, most notably {_listing(notable)}."


def _most_notable(fit: Estimate, jumps: list[Jump], usual_rate: float) -> list[Jump]:
    """The rises that brought the most extra events before the next jump, in order of time."""
    extra_by_gap = fit.curve.integrals() - usual_rate * gaps_of(fit.objective.warped_events)
    first_gaps = np.searchsorted(fit.events.times, [jump.time for jump in jumps], side="right")
    extra_by_jump = np.add.reduceat(extra_by_gap, first_gaps)
    is_a_rise = [jump.factor > 1 for jump in jumps]
    importance = np.where(is_a_rise, extra_by_jump, -np.inf)
    most_important = np.argsort(-importance)[:MOST_JUMPS_NAMED]
    return [jumps[i] for i in sorted(most_important)]


def _jump_in_words(fit: Estimate, jump: Jump) -> str:
    direction = "up" if jump.factor > 1 else "down"
    size = rounded(max(jump.factor, 1 / jump.factor))
    text = f"{direction} {size}-fold at {moment(fit.events, jump.time)}"
    if jump.probability < tuning.SURE_JUMP:
        text += f" ({jump.probability:.0%} sure)"
    return text


def _about_bursts(fit: Estimate, bursts: list[Burst]) -> str:
    if not bursts:
        return ""
    events = fit.events

    def size(burst: Burst) -> int:
        return int(np.count_nonzero((burst.time <= events.times) & (events.times <= burst.end)))

    largest = max(bursts, key=size)
    duration = length(events, largest.end - largest.time)
    details = f"{size(largest):,} events in {duration}, at {moment(events, largest.time)}"
    opening = f"It had {counted(len(bursts), 'brief burst')}"
    if len(bursts) == 1:
        return f"{opening}: {details}."
    return f"{opening}. The largest held {details}."


def _about_cycle(comparison: Comparison) -> list[str]:
    """The rhythms, if the chosen model has any, and what ignoring them would do."""
    fit = comparison.chosen
    sentences = []
    for cycle in fit.objective.cycles:
        sentences.append(
            f"On top of that it has a {cycle.name} cycle: {rhythm(fit.events, cycle)}."
        )
    without = [one for one in comparison.candidates if not one.objective.cycles]
    if sentences and without and without[0].ratio > comparison.best.ratio + tuning.NEGLIGIBLE_RATIO:
        sentences.append(f"Without the cycle the ratio would be {without[0].ratio:.2f}.")
    return sentences


def _about_levels(fit: Estimate) -> str:
    levels = fit.objective.levels
    if not levels:
        return ""
    low, high = map(rounded, np.quantile(levels.values, [0.05, 0.95]))
    return f"Each record multiplies that by a level of its own, mostly from {low} to {high}."


def _about_covariates(fit: Estimate) -> list[str]:
    """A sentence on what each covariate does to the background."""
    effects = fit.objective.effects
    if not effects:
        return []
    sentences = []
    for values, (name, (b, error)) in zip(
        effects.steps.values.T, fit.coefficients().items(), strict=True
    ):
        if np.isin(values, (0, 1)).all():
            step = 1.0
            when = f"While {name!r} is 1"
        else:  # a round number near one standard deviation suits any unit
            step = 10 ** np.round(np.log10(values.std()))
            when = f"For each rise of {step:g} in {name!r}"
        reach = z_score(0.95) * error
        low, factor, high = np.exp(np.clip(step * np.array([b - reach, b, b + reach]), -99, 99))
        doubt = ", so it has no clear effect" if low < 1 < high else ""
        sentences.append(
            f"{when}, the background is multiplied by {factor:.3g} (95%: {low:.3g} to {high:.3g})"
            f"{doubt}."
        )
    return sentences


# Events


def _about_events(fit: Estimate) -> list[str]:
    """What was analysed, and what was done about ties."""
    events = fit.events
    opening = f"{len(events):,} events over {length(events, events.duration)}"
    if len(events.boundaries):
        opening = (
            f"{len(events):,} events in {len(events.boundaries) + 1:,} records, which were "
            f"observed for {length(events, events.observed)} in all"
        )
    if events.epoch is not None:
        opening += f", from {moment(events, events.window[0])}"
    if events.label not in opening:
        opening += f" ({events.label})"

    sentences = [f"{opening}."]
    if len(events.boundaries):
        sentences.append("The records share one kernel, and none triggers events in another.")
    elif len(events.unobserved) > 0:
        sentences.append(f"Pauses take up {1 - events.observed / events.duration:.0%} of that.")
    if events.is_end_to_end:
        sentences.append("The times given here count through the records, laid end to end.")
    if events.spread:
        verb = "was" if events.spread == 1 else "were"
        sentences.append(
            f"{events.spread:,} {verb} tied with the one before, so every event was spread at "
            f"random within its clock step of {length(events, events.resolution)}."
        )
    if events.dropped:
        sentences.append(f"{events.dropped:,} ties were dropped.")
    return sentences


# Fit


def about_fit(fit: Estimate, tests: Tests, refits: int) -> str:
    """Whether the model describes the events."""
    model = f"The model ({_model_in_words(fit)})"
    listed = _tests_in_words(tests, refits)
    worst, pvalue = _worst_test(tests)
    if pvalue > tuning.DOUBTFUL_P:
        text = f"{model} fits: it passes the three residual tests ({listed})."
    elif pvalue < tuning.REJECTED_P:
        text = f"{model} does not fit ({listed}): {misfit_cause(fit, worst)}."
    else:
        text = f"{model} fits doubtfully ({listed}): {misfit_cause(fit, worst)}."

    correction_matters = tuning.REJECTED_P <= pvalue <= tuning.DOUBTFUL_P * len(tests)
    if correction_matters:
        text += f" Since three tests were tried, the least p is tripled, to {pvalue:.2g}."
    return text


def _worst_test(tests: Tests) -> tuple[str, float]:
    """The test with the least p, and that p corrected for trying several (Bonferroni)."""
    worst = min(tests, key=lambda name: tests[name].pvalue)
    return worst, len(tests) * tests[worst].pvalue


def _tests_in_words(tests: Tests, refits: int) -> str:
    texts = {name: f"{name} {p_text(test.pvalue)}" for name, test in tests.items()}
    if refits:
        texts["gaps"] += f" after {refits} bootstrap refits"
    return ", ".join(texts.values())


def _model_in_words(fit: Estimate) -> str:
    """Such as "constant, 2 exponentials"."""
    if fit.triggering.law:
        kernel = "power law"
    elif fit.size > 0:
        kernel = counted(fit.size, "exponential")
    else:
        kernel = "no triggering"
    if fit.uses_marks:
        kernel += " with marks"
    return f"{fit.objective.name}, {kernel}"


def _about_failures(comparison: Comparison) -> str:
    """The models that had to be left out, if any."""
    failures = comparison.failures
    if not failures:
        return ""
    total = len(failures) + len(comparison.fits)
    names = _listing(list(dict.fromkeys(failures)))  # each name once, in order
    return f"The comparison leaves out {len(failures)} of {total} models, which failed: {names}."


# Next


def _next_steps(findings: Findings, tests: Tests) -> list[str]:
    """What to do about each doubt, or that there is none."""
    fit = findings.comparison.chosen
    steps = [caveat.advice for caveat in findings.caveats if caveat.advice]
    column = fit.events.size_column
    if column:
        steps.append(f'Large events may trigger more. To allow for that, pass marks="{column}".')
    for warning in findings.warnings:
        if not isinstance(warning, MisfitWarning):  # the bootstrapped tests below replace that one
            steps.append(str(warning).removesuffix(f" [{warning.model}]"))

    worst, pvalue = _worst_test(tests)
    if pvalue < tuning.REJECTED_P:
        steps.append(misfit_advice(fit, worst))
    elif pvalue <= tuning.DOUBTFUL_P:
        steps.append("Take the ratio as approximate.")

    if findings.cannot_tell:
        steps.append("Quote the range, not a single ratio.")
    if findings.cannot_tell and not findings.caveats:
        steps.append("If you know how long an effect can last, read its ratio off the picture.")
    jumps, bursts = _sudden_changes(fit)
    if jumps or bursts:
        steps.append("Check the jumps against what you know happened: a jump need not be news.")
    return steps or ["Quote the ratio with its range."]
