"""The reasons to doubt a fit. Each warning gives its cause, and a next step that helps."""

from collections.abc import Iterator

import numpy as np

from .. import alerts
from ..events.wording import length, rounded
from ..model.kernels.power_law import MOST_P
from ..model.kernels.triggering import Law
from .blind_spots import is_one_episode, ratio_hidden_by_the_clock
from .diagnostics import clearly_rejected, diagnostics, independence, misfit_shape
from .estimate import Estimate, Optimum
from .selection import SURELY_TRIGGERED

CLOSE = 5.0  # a rival within this much score is not ruled out
DIFFERENT = 0.15  # branching ratios this far apart tell different stories
TOO_WIDE = 0.5  # a range or an interval wider than this is no answer
NEGLIGIBLE = 0.01  # an α below this changes no conclusion
TOLERABLE = 0.1  # where a penalty chose the kernel, how much of the ratio may be in silent doubt
MANY_TIES = 0.02  # of the events. Dropping this share lowers the ratio by about as much

TESTS = {
    "gaps": "KS test of the gaps",
    "times": "KS test of the rescaled times",
    "independence": "test of independence",
}

Warnings = Iterator[alerts.HawkesWarning]


def fit_warnings(fit: Estimate) -> Warnings:
    """Every warning that applies to this fit. Each ends by naming the model."""
    model = f"{fit.objective.name}, {fit.kernel_name}"
    checks = _search, _kernel, _marks, _missed_events, _links, _rivals, _kernel_size, _residuals
    for check in (*checks, _events, _seed, _coarse_clock, _outbreak):
        for doubt in check(fit):
            doubt.model, doubt.args = model, (f"{doubt} [{model}]",)
            yield doubt


def _what_to_quote(fit: Estimate) -> str:
    if fit.triggering.others:  # `analyse` knows nothing of other streams
        return "Rely only on the fast links."
    if fit.rule == "compared":
        return "Quote the range, and not this ratio alone."
    return "Quote the range that hl.analyse gives, and not this ratio alone."


def _other_model(fit: Estimate, advice: str) -> str:
    """`analyse` has tried the other models already, and takes no choice of one."""
    return "No other model here does better." if fit.rule == "compared" else advice


def _search(fit: Estimate) -> Warnings:
    if not fit.converged:
        spiky = fit.objective.background.is_evidence and fit.objective.background.is_multimodal
        advice = "Try a smaller M, or no start=."
        if spiky:
            advice = (
                "The spline's evidence has narrow spikes on bursty data. Fit hl.JumpWalk(), whose "
                "evidence is exact."
            )
        yield alerts.ConvergenceWarning(
            "The search did not converge, so the score may be inflated and the errors wrong. "
            + _other_model(fit, advice)
        )
    if (ratio := fit.best.branching_ratio) >= 1:
        yield alerts.ExplosiveWarning(
            f"The branching ratio is {ratio:.2f}. At 1 or more the process explodes; more often, "
            f"a changing background has been taken for triggering. {_what_to_quote(fit)}"
        )


def _kernel(fit: Estimate) -> Warnings:
    return _power_law(fit, fit.triggering.law) if fit.triggering.law else _time_scales(fit)


def _time_scales(fit: Estimate) -> Warnings:
    events, ratio, cap = fit.events, fit.best.branching_ratio, fit.objective.max_timescale
    alpha, timescales = fit.triggering.ratios, 1 / fit.triggering.beta
    matters = alpha >= NEGLIGIBLE
    slow = matters & (timescales > fit.curve.knot_time / 3)
    # A swing of the background can outweigh the penalty, so a large part need not be that slow.
    slowish = timescales > SURELY_TRIGGERED * fit.objective.timeline.usual_gap
    if fit.rule != "given" and alpha[slowish].sum() > TOLERABLE:
        slow |= slowish
    if slow.any():
        yield alerts.SlowKernelWarning(
            f"A kernel component is slow enough (1/beta = {length(events, timescales[slow].max())})"
            f" to be confounded with the background, so the branching ratio of {ratio:.2f} is not "
            f"identified. Without the slow part it is {alpha[~slow].sum():.2f}. "
            + _what_to_quote(fit)
        )
    if cap and (capped := matters & (timescales > cap * 0.999)).any():
        yield alerts.CappedTimescaleWarning(
            f"A time scale sits on the limit max_timescale={cap:.6g}, so the limit sets it and "
            f"its alpha of {alpha[capped].sum():.2f}, not the data. Leave the limit out: "
            "hl.analyse shows how the ratio depends on it."
        )
    if (fast := matters & (timescales < events.resolution)).any():
        yield alerts.ResolutionWarning(
            f"The time scale 1/beta = {length(events, timescales[fast].min())} is under the "
            f"clock's resolution of {length(events, events.resolution)}, so it is not measured. "
            "Rely on its alpha but not its beta, or get finer time stamps."
        )


def _power_law(fit: Estimate, law: Law) -> Warnings:
    events, ratio, c, p = fit.events, fit.best.branching_ratio, law.c, law.p
    if ratio < NEGLIGIBLE:
        return
    late = fit.curve.knot_time / 3
    early = float(fit.triggering.within(late).sum())
    if ratio - early > TOLERABLE or p <= 1:
        endless = (
            "With p at 1 or less the law's area is infinite, so the ratio counts only what falls "
            "within one window's length. "
        )
        yield alerts.SlowKernelWarning(
            f"{endless if p <= 1 else ''}Of the ratio of {ratio:.2f}, {ratio - early:.2f} comes "
            f"more than {length(events, late)} after the cause, where a long tail can be "
            f"confounded with the background. {_what_to_quote(fit)}"
        )
    if p >= MOST_P and fit.errors()["p"] > 0:  # a given p has no error
        yield alerts.KernelSizeWarning(
            f"p sits on its limit of {p:g}: the triggering dies away faster than a power law, so "
            f"K, c and p mean little. {_other_model(fit, 'Leave kernel= out, for exponentials.')}"
        )
    if c < events.resolution:
        yield alerts.ResolutionWarning(
            f"c = {length(events, c)} is under the clock's resolution of "
            f"{length(events, events.resolution)}, so it is not measured. Rely on the ratio but "
            "not on c, or get finer time stamps."
        )


def _marks(fit: Estimate) -> Warnings:
    if fit.triggering.gamma is None or fit.best.branching_ratio < NEGLIGIBLE:
        return
    weights = fit.triggering.weights()
    if (share := weights.max() / weights.sum()) > 0.5:
        yield alerts.DataWarning(
            f"One event, at {fit.events.times[weights.argmax()]:.10g}, holds {share:.0%} of all "
            "the marks' weight, so gamma and the ratio mostly describe that event, and so do "
            "forecasts that draw its mark. If the marks are raw sizes, use their logarithms."
        )


def _missed_events(fit: Estimate) -> Warnings:
    """The model draws each mark afresh, so the intensity should say nothing of the next one."""
    marks = fit.events.marks
    if marks is None or not np.ptp(marks):
        return
    # The fourth power of the rank stresses the busiest moments, and no wild mark can sway it.
    busy = np.argsort(np.argsort(fit.intensity(fit.events.elapsed))).astype(float) ** 4
    ranks = np.searchsorted(np.sort(marks), marks)
    if np.corrcoef(busy, ranks)[0, 1] * np.sqrt(len(marks)) > 3.1:  # p < 0.001
        yield alerts.DataWarning(
            "Small events are missing at the busiest times, as when a large shock hides those that "
            "follow it. That lowers gamma and the ratio. Keep only the events that are large "
            "enough to be seen at any time."
        )


def _links(fit: Estimate) -> Warnings:
    usual = fit.objective.timeline.usual_gap
    for name, (source, alpha, beta, *_) in fit.triggering.others.items():
        shares = alpha * len(source) / len(fit.events)
        if shares[slow := 1 / beta > SURELY_TRIGGERED * usual].sum() > TOLERABLE / 2:
            yield alerts.SlowKernelWarning(
                f"The link from {name!r} is slow ({length(source, 1 / beta.min())}), so it could "
                "also be an outside cause that moves both streams. Rely only on its fast part, "
                f"which is {alpha[~slow].sum():.2f} of {alpha.sum():.2f}."
            )
        step = max(source.resolution, fit.events.resolution)
        if shares[1 / beta < step].sum() >= NEGLIGIBLE:
            yield alerts.ResolutionWarning(
                f"The link from {name!r} is faster than the clock's resolution of "
                f"{length(source, step)}. The streams move together, but the stamps cannot show "
                "which leads. Get finer time stamps before reading it as a direction."
            )


def _rivals(fit: Estimate) -> Warnings:
    score, ratio = fit.best.score, fit.best.branching_ratio
    # A penalty is a presumption and no disproof, so a rival may trail by a little more after one.
    close, different = (CLOSE, DIFFERENT) if fit.rule == "given" else (CLOSE + 2, TOLERABLE)
    for point, converged in sorted(fit.contenders, key=lambda other: -other.point.value):
        rival = Optimum.at(fit.objective, point)
        behind = score - rival.score if fit.rule == "given" else fit.behind(point)
        if not converged and behind < 0:
            yield alerts.RivalOptimumWarning(
                f"Near a branching ratio of {rival.branching_ratio:.2f} (this fit has {ratio:.2f}) "
                f"the score is about {rival.score - score:.0f} higher, but the search found no "
                "optimum there, as happens when the spline's posterior has several modes. Fit "
                "hl.JumpWalk(), whose evidence is exact."
            )
            return
        if converged and behind < close and abs(rival.branching_ratio - ratio) > different:
            net = "" if fit.rule == "given" else " after penalties"
            yield alerts.RivalOptimumWarning(
                f"A rival optimum, within {abs(behind):.1f} of the score{net}, has a branching "
                f"ratio of {rival.branching_ratio:.2f} against this fit's {ratio:.2f}. This model "
                f"cannot choose: see fit.rivals. {_what_to_quote(fit)}"
            )
            return


def _seed(fit: Estimate) -> Warnings:
    if (other := fit.ratio_with_another_seed) is not None:
        yield alerts.RivalOptimumWarning(
            "The result depends on the seed with which tied events were spread. This seed gives a "
            f"branching ratio of {fit.best.branching_ratio:.2f}, and another gives {other:.2f}, "
            f"which is outside this fit's interval. {_what_to_quote(fit)}"
        )


def coarse_clock_text(fit: Estimate, hidden: float) -> str:
    """Why triggering with a ratio of up to `hidden` cannot be ruled out."""
    events = fit.events
    count = rounded(events.resolution / fit.objective.timeline.mean_gap)
    return (
        f"The clock is too coarse to rule triggering out: a step of "
        f"{length(events, events.resolution)} holds about {count} events. Triggering within one "
        f"step shows only in the scatter of the counts, which allows a ratio of up to {hidden:.2f}."
    )


def _coarse_clock(fit: Estimate) -> Warnings:
    hidden = ratio_hidden_by_the_clock(fit)
    if fit.rule != "compared" and hidden and hidden > fit.interval()[1] + TOLERABLE:
        advice = f"Get finer time stamps if you can. {_what_to_quote(fit)}"
        yield alerts.ResolutionWarning(f"{coarse_clock_text(fit, hidden)} {advice}")


def _outbreak(fit: Estimate) -> Warnings:
    if fit.objective.background.can_change and fit.best.branching_ratio < 1 and is_one_episode(fit):
        yield alerts.RivalOptimumWarning(
            "Most of the events belong to one rise or fall of the background. An outbreak, with a "
            "branching ratio of 1 or more, looks just the same, and so does the aftermath of one "
            f"main shock. {_what_to_quote(fit)}"
        )


def _kernel_size(fit: Estimate) -> Warnings:
    better = [Optimum.at(fit.objective, point) for point in fit.larger if fit.behind(point) < 0]
    ratio = fit.best.branching_ratio
    larger = max(better, key=lambda other: abs(other.branching_ratio - ratio), default=None)
    if not larger:
        return
    if abs(larger.branching_ratio - ratio) > max(4 * float(fit.errors()["branching_ratio"]), 0.05):
        # Under a background that cannot jump, more components may only do the background's work.
        jumps = "jump_rate" in fit.curve.parameters
        rigid = "" if jumps else ", with hl.JumpWalk() in case it is the background"
        yield alerts.KernelSizeWarning(
            f"One more exponential raises the score by {larger.score - fit.best.score:.0f}, and "
            f"moves the branching ratio from {ratio:.2f} to {larger.branching_ratio:.2f}, far "
            f'outside its interval. Pass M="auto" to select the number of exponentials{rigid}.'
        )


def _residuals(fit: Estimate) -> Warnings:
    if clearly_rejected(fit):
        tests = diagnostics(fit)
        worst = min(tests, key=lambda name: tests[name].pvalue)
        yield alerts.MisfitWarning(
            f"The {TESTS[worst]} rejects this fit ({p_text(tests[worst].pvalue)}): "
            f"{misfit_cause(fit, worst)}. {misfit_advice(fit, worst)}"
        )


def p_text(pvalue: float) -> str:
    """A p-value in a sentence. The smallest are lost in rounding."""
    return f"p = {pvalue:.2g}" if pvalue else "p < 1e-300"


def misfit_cause(fit: Estimate, test: str) -> str:
    """What a rejection by one of the three tests says of the events."""
    if test == "times":
        return "some stretches hold more events than it expects, and others fewer"
    if test == "gaps":
        return f"the events are too {misfit_shape(fit.residuals())} for it"
    alike = independence(fit.residuals()).statistic > 0
    return f"a short gap tends to follow a {'short' if alike else 'long'} one, more than it expects"


def misfit_advice(fit: Estimate, test: str) -> str:
    """What to do about a fit that this test rejects."""
    if test == "times" and not fit.objective.background.is_evidence:
        advice = _other_model(fit, "Try hl.BayesianSpline().")
        return f"The background is too stiff, which inflates the ratio. {advice}"
    gaps = np.diff(fit.events.elapsed)
    repeated = np.mean(gaps < gaps.min() * 1.001)
    if 0.05 < repeated < 0.95 and len(gaps) * repeated > 5:
        return (
            f"{repeated:.0%} of the gaps are exactly {length(fit.events, gaps.min())}, so tied "
            "stamps seem to have been dropped, or nudged apart. Use the stamps as they were "
            'recorded, with ties="jitter".'
        )
    if test == "gaps" and misfit_shape(fit.residuals()) == "regular":
        return (
            "Either the response to an event is delayed, and the ratio is about right; or events "
            "hold others back, and it may be far off. Only if no gap is ever shorter than some "
            "dead time, subtract that from every gap and fit again."
        )
    if fit.triggering.law and fit.rule == "given":
        return "hl.analyse compares this kernel with others, under backgrounds that can change."
    if fit.rule != "compared" and (fit.rule != "auto" or "jump_rate" not in fit.curve.parameters):
        return 'Try hl.JumpWalk() with M="auto".'
    return "No model here does better, so take the ratio as a description, not a measurement."


def _events(fit: Estimate) -> Warnings:
    events = fit.events
    if (share := events.dropped / (events.dropped + len(events))) > MANY_TIES:
        yield alerts.DataWarning(
            f"{events.dropped:,} tied events ({share:.0%}) were dropped. Ties are mostly triggered "
            "events, so the branching ratio is too low. Unless they are duplicates, use "
            'ties="jitter".'
        )
    # Empty ends in which 30 events were due are no mere lull.
    seen = fit.objective.warped_events
    covered = (seen.elapsed[-1] - seen.elapsed[0]) / seen.duration
    gaps = np.diff(seen.elapsed)
    if len(events) >= 30 and (longest := gaps.max() / seen.duration) > 0.5:
        start, end = events.times[gaps.argmax() :][:2].tolist()
        yield alerts.WindowWarning(
            f"One gap, from {start:.10g} to {end:.10g}, takes up {longest:.0%} of the window, "
            "which can inflate the branching ratio. If a time is wild, remove it. If nothing could "
            f"be observed, pass pauses=[({start}, {end})]."
        )
    if covered < 0.5 or (covered < 0.85 and (1 - covered) * len(events) > 30):
        yield alerts.WindowWarning(
            f"The events span only {covered:.0%} of the window, from {events.times[0]:.10g} to "
            f"{events.times[-1]:.10g}. Empty time counts as evidence of a low background and "
            "inflates the branching ratio. Set the window to the time that was really observed."
        )
