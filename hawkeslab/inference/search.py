"""The search for the best optimum: grow the kernel one component at a time, from several starts.

Real data have rival optima, which differ in their time scales and in their smoothness. The spline's
evidence also has spikes: false, narrow peaks on which a run fails to converge. So a run that fails
at a high value is not trusted, unless its lead is too large for a spike. Nothing here is random.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ..model.objective import Objective
from ..numerics import Point, promised_gain
from . import starts, tuning
from .local import Ends, Explored, LocalOptimiser, LocalOptimum, Run, Start, value_of


@dataclass
class Survey:
    """What the runs with one number of components have found."""

    optima: list[Point]  # where runs converged, best first
    ends: list[Point]  # the candidates for the answer if no optimum is good enough


class Search(LocalOptimiser):
    """Finds the optima of one objective.

    With `polish`, the best optimum for each number of components is found to its last digits.
    """

    def __init__(self, objective: Objective, *, polish: bool = True) -> None:
        super().__init__(objective)
        self.polish = polish

    def nested_fits(self, M: int) -> Iterator[Ends]:
        """The result of `explore` with 1, 2, ..., M components."""
        seen = Explored()
        found = self.explore(starts.with_one_component(self, seen.optima), seen=seen)
        yield found
        yield from self.larger_fits(found, M - 1)

    def larger_fits(self, found: Ends, count: int) -> Iterator[Ends]:
        """The result of `explore` with 1, 2, ..., `count` more components than `found` has."""
        for _ in range(count):
            found = self.explore(starts.with_one_more_component(self, found), parent=found[0])
            yield found

    def untriggered(self) -> Ends:
        """The result of `explore` with no component at all."""
        return self.explore(starts.without_triggering(self))

    def promising(self, parent: Point, least: float) -> Iterator[Start]:
        """Starts that add a small component to `parent`, and promise to gain over `least`."""
        return starts.promising(self, parent, least)

    def explore(
        self,
        from_starts: Iterable[Start],
        parent: LocalOptimum | None = None,
        seen: Explored | None = None,
    ) -> Ends:
        """Search with one number of components. `parent` is the answer with one fewer.

        Returns the answer, then the rival optima, and then any failed run that is far ahead.
        """
        survey = self._survey(from_starts, seen or Explored())
        self._polish_best(survey)
        self._look_beside_best(survey)

        gain = _gain_over(parent, survey)
        if parent is not None and gain < tuning.TIE:
            return self._fall_back_on(parent, survey)
        return self._weigh_failures(survey, parent, gain)

    def runs(self, from_starts: Iterable[Start], seen: Explored, tolerance: float) -> Iterator[Run]:
        """A run from each start. The caller may add to `seen` between the runs."""
        for start in from_starts:
            yield self.run(start, tolerance, seen)

    def _survey(self, from_starts: Iterable[Start], seen: Explored) -> Survey:
        """Make a rough run from each start, and then from around the highest failure."""
        tried: set[bytes] = set()
        failures: list[Point] = []

        def run_all(group: Iterable[Start]) -> None:
            for run in self.runs(self._untried(group, tried), seen, self.plan.roughly):
                point, converged = run.end
                if converged or run.joined:
                    seen.visited += run.path
                if run.joined or self.among(seen.optima, point):
                    continue
                if converged:
                    seen.optima.append(point)
                else:
                    failures.append(point)

        run_all(from_starts)
        run_all(starts.around_a_failure(self.objective, failures, seen.optima))
        return Survey(optima=sorted(seen.optima, key=value_of, reverse=True), ends=failures)

    def _untried(self, group: Iterable[Start], tried: set[bytes]) -> Iterator[Start]:
        """Skip repeated starts. A fixed V, for example, makes several starts equal."""
        for x, near in group:
            key = self.objective.clip(x).tobytes()
            if key not in tried:
                tried.add(key)
                yield x, near

    def _polish_best(self, survey: Survey) -> None:
        """Make the best optimum exact. If its exact run fails, it was a spike: take the next."""
        while survey.optima:
            rough = survey.optima.pop(0)
            exact, converged = self._polished(rough)
            survey.ends += [exact, rough]
            if converged:
                survey.optima.insert(0, exact)
                return

    def _polished(self, optimum: Point) -> LocalOptimum:
        if self.polish:
            return self.finish(optimum.x, optimum)
        return LocalOptimum(optimum, converged=True)

    def _look_beside_best(self, survey: Survey) -> None:
        """Look for a higher optimum right beside the best. Chance decides which one a run finds."""
        if not survey.optima:
            return
        best = survey.optima[0]
        theta, own = self.objective.split(best.x)
        for nudged in self.objective.background.nudges(own):
            start = np.concatenate([theta, nudged]), None
            rough = self.maximise(start, self.plan.roughly, known=[best])
            if rough.converged and self.is_clearly_higher(rough.point, best):
                exact = self._polished(rough.point)
                if exact.converged:
                    survey.optima.insert(0, exact.point)
                    return

    def _fall_back_on(self, parent: LocalOptimum, survey: Survey) -> Ends:
        """The new component gained nothing, so keep the parent, and give that component α = 0.

        A larger M then never does worse than a smaller, and rounding errors do not choose a β.
        """
        padded = self.objective.with_inactive(parent.point, tuning.EXACTLY)
        survey.ends.append(padded)
        if not parent.converged:
            return self._unconverged(self._least_inflated(survey.ends, parent), survey.optima)
        survey.optima.insert(0, padded)
        return self._weigh_failures(survey, parent, gain=0.0)

    def _weigh_failures(self, survey: Survey, parent: LocalOptimum | None, gain: float) -> Ends:
        """Decide between the best optimum and the runs that did not converge.

        `gain` is what that optimum has gained from its newest component.
        """
        if not survey.optima:
            return self._unconverged(self._least_inflated(survey.ends, parent), rivals=[])

        best, *rivals = survey.optima
        found = [LocalOptimum(best, converged=True), *self._distinct_from(best, rivals)]
        if not _leads_by_more_than_a_spike(max(survey.ends, key=value_of), best):
            return found

        failure = self._least_inflated(survey.ends, parent)
        if failure.value > best.value + _lead_to_win(gain):
            return self._unconverged(failure, survey.optima)
        if _leads_by_more_than_a_spike(failure, best):
            found.append(LocalOptimum(failure, converged=False))  # so that the user gets a warning
        return found

    def _unconverged(self, failure: Point, rivals: list[Point]) -> Ends:
        """A result whose answer is a run that did not converge."""
        return [LocalOptimum(failure, converged=False), *self._distinct_from(failure, rivals)]

    def _distinct_from(self, answer: Point, optima: list[Point]) -> Ends:
        distinct = [optimum for optimum in optima if not self.among([answer], optimum)]
        return [LocalOptimum(optimum, converged=True) for optimum in distinct]

    def _least_inflated(self, ends: list[Point], parent: LocalOptimum | None) -> Point:
        """Of the highest ends, the one that is most nearly level, and so furthest from a spike.

        A long record often has a spike right on top of its true optimum. No run converges there,
        so a level point beside the spike is the best answer available.
        """
        highest = sorted(ends, key=value_of, reverse=True)[: tuning.ENDS_TO_EXAMINE]
        exact = [self.objective.evaluate(point.x, point, tuning.EXACTLY) for point in highest]
        top = max(exact, key=value_of)
        floor = top.value - tuning.SPIKE
        if parent is not None:
            floor = max(floor, parent.point.value)

        def steepness(point: Point) -> float:
            return promised_gain(point, self.objective.bounds(point.x))

        high_enough = [point for point in exact if point.value > floor]
        return min(high_enough, key=steepness, default=top)


def _gain_over(parent: LocalOptimum | None, survey: Survey) -> float:
    """How far the best optimum is above the answer with one component fewer."""
    if parent is None:
        return np.inf
    if not survey.optima:
        return -np.inf
    return survey.optima[0].value - parent.point.value


def _leads_by_more_than_a_spike(failure: Point, optimum: Point) -> bool:
    return failure.value > optimum.value + tuning.SPIKE


def _lead_to_win(gain: float) -> float:
    """The lead that a failed run needs, to replace an optimum that has made this gain."""
    return min(tuning.FAILURE_LEAD_FACTOR * max(gain, tuning.SPIKE), tuning.DECISIVE_LEAD)
