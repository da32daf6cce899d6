"""The reasons to doubt a fit. Each warning gives its cause, and a next step that helps."""

from collections.abc import Iterator

import numpy as np

from .. import alerts
from ..events.wording import length
from ..model.kernels.power_law import MOST_P
from ..numerics import Point
from . import tuning
from .blind_spots import coarse_clock_text, is_one_episode, ratio_hidden_by_the_clock
from .diagnostics import clearly_rejected, diagnostics
from .estimate import Estimate, Optimum
from .levels import hidden_by_levels_text, ratio_hidden_by_levels
from .misfit import misfit_advice, misfit_cause, p_text, suggest_model
from .windows import share_on_edges

TEST_NAMES = {
    "gaps": "KS test of the gaps",
    "times": "KS test of the rescaled times",
    "independence": "test of independence",
}

Warnings = Iterator[alerts.HawkesWarning]


def fit_warnings(fit: Estimate) -> Warnings:
    """Every warning that applies to this fit. Each ends by naming the model."""
    checks = [
        _not_converged,
        _explosive,
        _doubtful_kernel,
        _dominant_mark,
        _missed_events,
        _undetermined_effects,
        _doubtful_links,
        _close_rival,
        _missing_component,
        _misfit,
        _dropped_ties,
        _one_long_gap,
        _wide_window,
        _narrow_windows,
        _levels_of_short_records,
        _seed_of_the_jitter,
        _coarse_clock,
        _outbreak,
    ]
    model = f"{fit.objective.name}, {fit.kernel_name}"
    for check in checks:
        for warning in check(fit):
            warning.model = model
            warning.args = (f"{warning} [{model}]",)
            yield warning


def _what_to_quote(fit: Estimate) -> str:
    """The advice for a ratio that is in doubt."""
    if fit.triggering.others:  # `analyse` cannot help, since it takes only one stream
        return "Rely only on the fast links."
    if fit.is_from_analysis:
        return "Quote the range, and not this ratio alone."
    return "Quote the range that hl.analyse gives, and not this ratio alone."


# The search


def _not_converged(fit: Estimate) -> Warnings:
    if fit.converged:
        return
    advice = "Try a smaller M, or no start=."
    if fit.objective.background.has_spikes:
        advice = (
            "The spline's evidence has narrow spikes on bursty data. Fit hl.JumpWalk(), whose "
            "evidence is exact."
        )
    yield alerts.ConvergenceWarning(
        "The search did not converge, so the score may be inflated and the errors wrong. "
        + suggest_model(fit, advice)
    )


def _close_rival(fit: Estimate) -> Warnings:
    """Warn of the highest rival that casts doubt on the ratio."""
    for point, converged in sorted(fit.contenders, key=lambda end: -end.point.value):
        if converged:
            message = _about_a_rival_optimum(fit, point)
        else:
            message = _about_a_failed_run(fit, point)
        if message:
            yield alerts.RivalOptimumWarning(message)
            return


def _lead_over(fit: Estimate, rival: Point) -> float:
    """The fit's lead in penalised score if a penalty chose it, and otherwise in score."""
    if fit.is_penalised:
        return fit.penalised_lead_over(rival)
    return fit.best.score - Optimum.at(fit.objective, rival).score


def _about_a_rival_optimum(fit: Estimate, point: Point) -> str | None:
    if fit.is_penalised:
        measure = "penalised score"
        close = tuning.CLOSE_PENALISED_RIVAL
        different = tuning.TOLERABLE_DOUBT
    else:
        measure = "score"
        close = tuning.CLOSE_RIVAL
        different = tuning.DIFFERENT_RATIO
    lead = _lead_over(fit, point)
    ratio = fit.best.branching_ratio
    rival_ratio = Optimum.at(fit.objective, point).branching_ratio
    if lead < close and abs(rival_ratio - ratio) > different:
        return (
            f"A rival optimum, within {abs(lead):.1f} of the {measure}, has a branching ratio of "
            f"{rival_ratio:.2f} against this fit's {ratio:.2f}. This model cannot choose between "
            f"them: see fit.rivals. {_what_to_quote(fit)}"
        )
    return None


def _about_a_failed_run(fit: Estimate, point: Point) -> str | None:
    if _lead_over(fit, point) < 0:
        rival = Optimum.at(fit.objective, point)
        return (
            f"Near a branching ratio of {rival.branching_ratio:.2f} (this fit has "
            f"{fit.best.branching_ratio:.2f}) the score is about "
            f"{rival.score - fit.best.score:.0f} higher, but the search found no optimum there, "
            "as happens when the spline's posterior has several modes. Fit hl.JumpWalk(), whose "
            "evidence is exact."
        )
    return None


def _seed_of_the_jitter(fit: Estimate) -> Warnings:
    other = fit.ratio_with_another_seed
    if other is not None:
        yield alerts.RivalOptimumWarning(
            "The result depends on the seed with which tied events were spread. This seed gives a "
            f"branching ratio of {fit.best.branching_ratio:.2f}, and another gives {other:.2f}, "
            f"which is outside this fit's interval. {_what_to_quote(fit)}"
        )


# The kernel


def _explosive(fit: Estimate) -> Warnings:
    ratio = fit.best.branching_ratio
    if ratio >= 1:
        yield alerts.ExplosiveWarning(
            f"The branching ratio is {ratio:.2f}. At 1 or more the process explodes; more often, "
            f"a changing background has been taken for triggering. {_what_to_quote(fit)}"
        )


def _doubtful_kernel(fit: Estimate) -> Warnings:
    law = fit.triggering.law
    if law is None:
        yield from _slow_component(fit)
        yield from _time_scale_out_of_reach(fit)
    elif fit.best.branching_ratio >= tuning.NEGLIGIBLE_RATIO:
        yield from _long_tail(fit, law.p)
        yield from _power_law_out_of_reach(fit, law.c, law.p)


def _confounded_from(fit: Estimate) -> float:
    """The time scale from which triggering can be confounded with the background."""
    return fit.curve.knot_time / tuning.TIME_SCALES_PER_KNOT


def _slow_component(fit: Estimate) -> Warnings:
    ratios = fit.triggering.ratios
    time_scales = 1 / fit.triggering.beta
    is_slow = (ratios >= tuning.NEGLIGIBLE_RATIO) & (time_scales > _confounded_from(fit))
    # A swing of the background can outweigh the penalty. So where a penalty chose the kernel, a
    # large part of the ratio is in doubt even if it is only fairly slow.
    is_fairly_slow = time_scales > tuning.SURELY_TRIGGERED * fit.objective.timeline.usual_gap
    if fit.is_penalised and ratios[is_fairly_slow].sum() > tuning.TOLERABLE_DOUBT:
        is_slow |= is_fairly_slow
    if is_slow.any():
        slowest = length(fit.events, time_scales[is_slow].max())
        yield alerts.SlowKernelWarning(
            f"A kernel component is slow enough (1/beta = {slowest}) to be confounded with the "
            f"background, so the branching ratio of {fit.best.branching_ratio:.2f} is not "
            f"identified. Without the slow part it is {ratios[~is_slow].sum():.2f}. "
            + _what_to_quote(fit)
        )


def _time_scale_out_of_reach(fit: Estimate) -> Warnings:
    """A time scale is not measured if it is on the user's limit, or under the clock's step."""
    events = fit.events
    matters = fit.triggering.ratios >= tuning.NEGLIGIBLE_RATIO
    ratios = fit.triggering.ratios[matters]
    time_scales = 1 / fit.triggering.beta[matters]

    cap = fit.objective.max_timescale or np.inf
    is_capped = time_scales > cap * tuning.ON_THE_LIMIT
    if is_capped.any():
        yield alerts.CappedTimescaleWarning(
            f"A time scale sits on the limit max_timescale={float(cap):.6g}. So the limit, and not "
            f"the data, sets that time scale and its alpha of {ratios[is_capped].sum():.2f}. "
            "Leave the limit out: hl.analyse shows how the ratio depends on it."
        )
    if np.any(time_scales < events.resolution):
        yield alerts.ResolutionWarning(
            f"The time scale 1/beta = {length(events, time_scales.min())} is under the clock's "
            f"resolution of {length(events, events.resolution)}, so it is not measured. Rely on "
            "its alpha but not its beta, or get finer time stamps."
        )


def _long_tail(fit: Estimate, p: float) -> Warnings:
    ratio = fit.best.branching_ratio
    lag = _confounded_from(fit)
    late_part = ratio - float(fit.triggering.within(lag).sum())
    message = (
        f"Of the ratio of {ratio:.2f}, {late_part:.2f} comes more than {length(fit.events, lag)} "
        "after the cause, where a long tail can be confounded with the background. "
        + _what_to_quote(fit)
    )
    if p <= 1:
        yield alerts.SlowKernelWarning(
            "With p at 1 or less the law's area is infinite, so the ratio counts only what falls "
            f"within one window's length. {message}"
        )
    elif late_part > tuning.TOLERABLE_DOUBT:
        yield alerts.SlowKernelWarning(message)


def _power_law_out_of_reach(fit: Estimate, c: float, p: float) -> Warnings:
    """p is not measured if it is on its limit, nor is c if it is under the clock's step."""
    events = fit.events
    if p >= MOST_P and fit.errors()["p"] > 0:  # a p that the user gave has no error
        advice = suggest_model(fit, "Leave kernel= out, for exponentials.")
        yield alerts.KernelSizeWarning(
            f"p sits on its limit of {p:g}: the triggering dies away faster than a power law, so "
            f"K, c and p mean little. {advice}"
        )
    if c < events.resolution:
        yield alerts.ResolutionWarning(
            f"c = {length(events, c)} is under the clock's resolution of "
            f"{length(events, events.resolution)}, so it is not measured. Rely on the ratio but "
            "not on c, or get finer time stamps."
        )


def _missing_component(fit: Estimate) -> Warnings:
    """One more exponential would outweigh its penalty, and would change the ratio."""
    ratio = fit.best.branching_ratio
    better_points = [point for point in fit.larger if fit.penalised_lead_over(point) < 0]
    if not better_points:
        return
    better = [Optimum.at(fit.objective, point) for point in better_points]
    furthest = max(better, key=lambda other: abs(other.branching_ratio - ratio))
    error = float(fit.errors()["branching_ratio"])
    large_change = max(tuning.MISSING_COMPONENT_Z * error, tuning.MISSING_COMPONENT_RATIO)
    if abs(furthest.branching_ratio - ratio) > large_change:
        advice = 'Pass M="auto" to select the number of exponentials'
        if not fit.objective.background.can_jump:  # the new component may only imitate a jump
            advice += ", with hl.JumpWalk() in case it is the background"
        remark = "which M=0 forbids" if fit.rule == "untriggered" else "far outside its interval"
        yield alerts.KernelSizeWarning(
            f"One more exponential raises the score by {furthest.score - fit.best.score:.0f}, and "
            f"moves the branching ratio from {ratio:.2f} to {furthest.branching_ratio:.2f}, "
            f"{remark}. {advice}."
        )


def _doubtful_links(fit: Estimate) -> Warnings:
    """A link from another stream may be too slow, or too fast, to show a cause."""
    slow_from = tuning.SURELY_TRIGGERED * fit.objective.timeline.usual_gap
    for name, link in fit.triggering.others.items():
        source = link.events
        time_scales = 1 / link.beta
        shares = link.alpha * len(source) / len(fit.events)  # of this stream's events

        is_slow = time_scales > slow_from
        if shares[is_slow].sum() > tuning.TOLERABLE_DOUBT_OF_A_LINK:
            yield alerts.SlowKernelWarning(
                f"The link from {name!r} is slow ({length(source, time_scales.max())}), so it "
                "could also be an outside cause that moves both streams. Rely only on its fast "
                f"part, which is {link.alpha[~is_slow].sum():.2f} of {link.alpha.sum():.2f}."
            )
        resolution = max(source.resolution, fit.events.resolution)
        if shares[time_scales < resolution].sum() >= tuning.NEGLIGIBLE_RATIO:
            yield alerts.ResolutionWarning(
                f"The link from {name!r} is faster than the clock's resolution of "
                f"{length(source, resolution)}. The streams move together, but the stamps cannot "
                "show which leads. Get finer time stamps before reading it as a direction."
            )


# The marks


def _dominant_mark(fit: Estimate) -> Warnings:
    if fit.triggering.gamma is None or fit.best.branching_ratio < tuning.NEGLIGIBLE_RATIO:
        return
    weights = fit.triggering.weights()
    share = weights.max() / weights.sum()
    if share > tuning.DOMINANT_MARK_SHARE:
        yield alerts.DataWarning(
            f"One event, at {fit.events.times[weights.argmax()]:.10g}, holds {share:.0%} of all "
            "the marks' weight, so gamma and the ratio mostly describe that event, and so do "
            "forecasts that draw its mark. If the marks are raw sizes, use their logarithms."
        )


def _missed_events(fit: Estimate) -> Warnings:
    """In the model, marks do not depend on the intensity. They do if small events get missed."""
    marks = fit.events.marks
    if marks is None or np.ptp(marks) == 0:
        return
    # The test uses ranks, so that one wild mark cannot decide it.
    intensity_ranks = np.argsort(np.argsort(fit.intensity(fit.events.elapsed)))
    busyness = intensity_ranks.astype(float) ** tuning.BUSY_RANK_POWER
    mark_ranks = np.searchsorted(np.sort(marks), marks)
    z = np.corrcoef(busyness, mark_ranks)[0, 1] * np.sqrt(len(marks))
    if z > tuning.MISSED_EVENTS_Z:
        yield alerts.DataWarning(
            "Small events are missing at the busiest times, as when a large shock hides those that "
            "follow it. That lowers gamma and the ratio. Keep only the events that are large "
            "enough to be seen at any time."
        )


# The events


def _misfit(fit: Estimate) -> Warnings:
    if not clearly_rejected(fit):
        return
    tests = diagnostics(fit)
    worst = min(tests, key=lambda name: tests[name].pvalue)
    yield alerts.MisfitWarning(
        f"The {TEST_NAMES[worst]} rejects this fit ({p_text(tests[worst].pvalue)}): "
        f"{misfit_cause(fit, worst)}. {misfit_advice(fit, worst)}"
    )


def _dropped_ties(fit: Estimate) -> Warnings:
    dropped = fit.events.dropped
    share = dropped / (dropped + len(fit.events))
    if share > tuning.MANY_TIES:
        yield alerts.DataWarning(
            f"{dropped:,} tied events ({share:.0%}) were dropped. Ties are mostly triggered "
            "events, so the branching ratio is too low. Unless they are duplicates, use "
            'ties="jitter".'
        )


def _one_long_gap(fit: Estimate) -> Warnings:
    observed = fit.objective.warped_events  # pauses take no time on this clock
    gaps = np.diff(observed.elapsed)
    longest = gaps.argmax()
    share = gaps[longest] / observed.duration
    if len(observed) >= tuning.EVENTS_TO_JUDGE_A_GAP and share > tuning.LONG_GAP_SHARE:
        start, end = fit.events.times[longest : longest + 2].tolist()
        yield alerts.WindowWarning(
            f"One gap, from {start:.10g} to {end:.10g}, takes up {share:.0%} of the window, "
            "which can inflate the branching ratio. If a time is wild, remove it. If nothing could "
            f"be observed, pass pauses=[({start}, {end})]."
        )


def _wide_window(fit: Estimate) -> Warnings:
    events = fit.events
    observed = fit.objective.warped_events  # pauses take no time on this clock
    coverage = (observed.elapsed[-1] - observed.elapsed[0]) / observed.duration
    many_were_due = (1 - coverage) * len(events) > tuning.EVENTS_DUE_IN_EMPTY_ENDS
    has_empty_ends = coverage < tuning.FULL_COVERAGE and many_were_due
    if coverage < tuning.LEAST_COVERAGE or has_empty_ends:
        yield alerts.WindowWarning(
            f"The events span only {coverage:.0%} of the window, from {events.times[0]:.10g} to "
            f"{events.times[-1]:.10g}. Empty time counts as evidence of a low background and "
            "inflates the branching ratio. Set the window to the time that was really observed."
        )


def _narrow_windows(fit: Estimate) -> Warnings:
    share = share_on_edges(fit.events)
    if share > tuning.EVENTS_ON_EDGES:
        yield alerts.WindowWarning(
            f"The records are short, and {share:.0%} of their events lie on an end of a window. A "
            "window from the first event to the last omits the quiet time around them, which "
            "biases the background and the branching ratio. Pass the time that each record was "
            "really observed as window=."
        )


def _levels_of_short_records(fit: Estimate) -> Warnings:
    hidden = ratio_hidden_by_levels(fit)
    if hidden > tuning.TOLERABLE_BIAS and not fit.is_from_analysis:  # its range covers this
        yield alerts.DataWarning(f"{hidden_by_levels_text(hidden)} {_what_to_quote(fit)}")


def _coarse_clock(fit: Estimate) -> Warnings:
    if fit.is_from_analysis:  # its range already covers this
        return
    hidden = ratio_hidden_by_the_clock(fit)
    if hidden == 0:  # the usual case, which needs no interval
        return
    _, high = fit.interval()
    if hidden > high + tuning.TOLERABLE_DOUBT:
        advice = f"Get finer time stamps if you can. {_what_to_quote(fit)}"
        yield alerts.ResolutionWarning(f"{coarse_clock_text(fit, hidden)} {advice}")


def _outbreak(fit: Estimate) -> Warnings:
    could_hide_one = fit.objective.background.can_change and fit.best.branching_ratio < 1
    if could_hide_one and is_one_episode(fit):
        advice = _what_to_quote(fit)
        if fit.best.branching_ratio == 0:  # with no kernel, the fit has no ratio to speak of
            advice = (
                "So triggering is not ruled out, although this fit has none. hl.analyse gives a "
                "range for the branching ratio."
            )
        yield alerts.RivalOptimumWarning(
            "Most of the events belong to one rise or fall of the background. An outbreak, with a "
            "branching ratio of 1 or more, looks just the same, and so does the aftermath of one "
            f"main shock. {advice}"
        )


def _undetermined_effects(fit: Estimate) -> Warnings:
    effects = fit.objective.effects
    if not effects:
        return
    errors = [coefficient.standard_error for coefficient in fit.coefficients().values()]
    is_undetermined = errors * effects.ranges > tuning.UNDETERMINED_EFFECT
    if is_undetermined.any():
        names = [repr(effects.table.names[i]) for i in np.flatnonzero(is_undetermined)]
        yield alerts.DataWarning(
            f"The data hardly determine the effect of {', '.join(names)}. Either almost no "
            "background event falls at one end of its values, or the other columns and the "
            "background can do its work. Drop the column, or merge it with another."
        )
