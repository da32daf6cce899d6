"""After the warm-up, nothing is left to compile. Each check needs a process of its own."""

import ast
import inspect
import pkgutil
import subprocess
import sys
from importlib import import_module

import numpy as np
from numba.core.dispatcher import Dispatcher

import hawkeslab as hl
from hawkeslab.basis import expand, natural_basis
from hawkeslab.course import ridgecrest
from hawkeslab.teaching import warm_up


def called_from_python():
    """The compiled functions that are named outside any compiled function."""
    found = set()
    for entry in pkgutil.walk_packages(hl.__path__, "hawkeslab."):
        if entry.name.split(".")[1] not in ("numerics", "model", "inference", "results", "data"):
            continue
        module = import_module(entry.name)
        loops = {name: f for name, f in vars(module).items() if isinstance(f, Dispatcher)}
        for part in ast.parse(inspect.getsource(module) if loops else "").body:
            if getattr(part, "name", None) not in loops:
                names = {node.id for node in ast.walk(part) if isinstance(node, ast.Name)}
                found |= {loops[name] for name in names & loops.keys()}
    return found


def work_as_lessons_do():
    """Whole numbers for floats, and arrays that are strided or read-only: numba tells all apart."""
    alpha, beta = np.array([[0.2, 2], [0.2, 1]]).T
    alpha.flags.writeable = False
    events = hl.simulate(hl.UShape(window=(0, 2000)), alpha, beta, (0, 2000), seed=1)
    hl.simulate(1, 0, 1, (0, 10), seed=1)
    hl.simulate(1, window=(0, 10), kernel=hl.PowerLaw(1, 2, 3), seed=1)
    hl.log_likelihood(events, 1, alpha, beta)
    hl.intensity(events, 1, 0, 1, np.arange(20)[::2])
    hl.log_evidence(events, alpha=alpha, beta=beta, V=100, mu_c=1)
    expand(natural_basis(9, 4), np.ones(4), np.empty(10))
    for switching in (False, True):
        fit = hl.fit(events, hl.MeanReverting(switching=switching), M=1)
        fit.band(events.times[::2])
        fit.forecast(10, draws=5, seed=1)
        fit.log_likelihood_of(fit.simulate(seed=1))
        hl.track(events, fit)
        tracker = hl.Tracker(fit)
        tracker.update(1)
        tracker.band()
    for background in [hl.BayesianSpline(V=100), hl.JumpWalk(100, 0), hl.PiecewiseLinear(500)]:
        fit = hl.fit(events, background, M=2, cycle=500)
        fit.band(events.times[::2])
        fit.family_tree(seed=1)
        fit.forecast(10, draws=5, seed=1)
        fit.log_likelihood_of(fit.simulate(seed=1))
        hl.track(events, fit, V=100)
    tracker = hl.Tracker(hl.fit(events, hl.JumpWalk(), M=1), start=0, V=100)
    tracker.update(1)
    tracker.band()
    hl.fit(events, hl.JumpWalk(), M="auto").jumps()
    quakes = hl.fit(ridgecrest(marks=True), hl.Constant(), kernel=hl.PowerLaw(p=1), marks=True)
    quakes.forecast(1, draws=5, seed=1)
    pair = hl.simulate_streams({"a": 1, "b": 1}, [[0, 1], [0, 0]], 9, (0, 99), seed=1)
    hl.fit_streams(pair, hl.Constant()).simulate(seed=1)
    str(hl.analyse(events.times[::2]))


def gaps(*left_out):
    """The loops that the warm-up never reached, and those that later needed another signature."""
    command = [sys.executable, "-W", "ignore", __file__, *left_out]
    return ast.literal_eval(subprocess.check_output(command, text=True, timeout=600))


def test_nothing_is_left_to_compile():
    assert gaps() == ([], [])


def test_a_missing_step_would_be_noticed():
    missed, later = gaps("forecasts")
    assert missed == later == ["hawkeslab.inference.futures.run_futures"]


if __name__ == "__main__":
    for step in sys.argv[1:]:
        del warm_up.STEPS[step]
    warm_up.warm_up()
    ready = {loop: len(loop.signatures) for loop in called_from_python()}
    work_as_lessons_do()
    missed = [loop for loop in ready if not ready[loop]]
    later = [loop for loop in ready if len(loop.signatures) > ready[loop]]
    print(tuple(sorted(f"{f.__module__}.{f.__name__}" for f in loops) for loops in (missed, later)))
