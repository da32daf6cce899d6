import subprocess
import sys
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, MODELS, day, fitted

import hawkeslab as hl
from hawkeslab.inference import long_records, tuning
from hawkeslab.model.objective import Objective
from hawkeslab.numerics import sum_of_logs
from hawkeslab.results.fit import quiet_fit


@pytest.mark.parametrize("model", MODELS)
def test_runs_side_by_side_find_the_same_optimum_on_any_number_of_threads(model, monkeypatch):
    expected, found = fitted(model, "news_shock"), []
    monkeypatch.setattr(tuning, "EVENTS_FOR_THREADS", 100)
    for count in 1, 2, 3:
        monkeypatch.setattr(long_records, "thread_count", lambda count=count: count)
        fit = quiet_fit(expected.events, MODELS[model], M=2)
        found.append((fit.score, *fit.alpha, *(rival.score for rival in fit.rivals)))
    assert found[0] == found[1] == found[2]
    assert found[0][0] == pytest.approx(expected.score, abs=1e-4)


def test_workers_start_no_threads(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert long_records.thread_count() == 1
    monkeypatch.delenv("OMP_NUM_THREADS")
    counts = []
    worker = threading.Thread(target=lambda: counts.append(long_records.thread_count()))
    worker.start()
    worker.join()
    assert counts == [1]


def test_an_interrupt_stops_the_other_run(monkeypatch):
    monkeypatch.setattr(long_records, "thread_count", lambda: 2)
    search = long_records.LongSearch(Objective(day(), hl.Constant()))

    def job(helper, interrupts):
        if interrupts:
            raise KeyboardInterrupt
        for _ in range(200_000):
            helper.evaluate(np.array([0.4, 0.0, 0.6]), None, 1.0)
        finished.append(True)

    finished = []
    with pytest.raises(KeyboardInterrupt):
        search.map(job, [True, False])
    assert not finished


@pytest.mark.parametrize("model", MODELS)
def test_trials_at_once_match_trials_one_by_one(model):
    events = day().with_pauses([day().times[[50, 51]]])
    fit = quiet_fit(events, MODELS[model], M=1).estimate
    objective, (theta, own) = fit.objective, fit.objective.split(fit.point.x)
    trials = objective.kernel.trials(theta)
    order = [0, 2, 1, *range(4, 4 + len(own))]  # α, log β and the new α, then the background's
    for trial, point in zip(trials, objective.with_trials(fit.point, trials), strict=True):
        alone = objective.evaluate(np.append(trial, own), fit.point, 1.0)
        assert_allclose(point.gradient, alone.gradient[order], rtol=1e-6, atol=1e-6)
        assert_allclose(point.hessian, alone.hessian[np.ix_(order, order)], rtol=1e-6, atol=1e-6)


def test_the_sum_of_logs_takes_any_size_and_no_zero():
    x = 10 ** np.random.default_rng(0).uniform(-300, 300, 1500)
    assert sum_of_logs(x) == pytest.approx(np.log(x).sum(), rel=1e-12)
    for bad in 0.0, -1.0, np.nan, np.inf:
        assert sum_of_logs(np.append(x, bad)) == -np.inf


def test_a_clear_rejection_of_many_events_keeps_its_p_value():
    from scipy.stats import kstest

    events = hl.simulate(hl.UShape(middle=0.2, edge=1.2), ALPHA, BETA, (0, 22200), seed=1)
    fit = quiet_fit(events, hl.Constant(), M=1)
    exact = kstest(fit.residuals(), "uniform").pvalue
    assert exact < 1e-4 and fit.ks_test().pvalue == pytest.approx(exact, rel=0.02)


PROGRESS_SCRIPT = """
import time
import hawkeslab as hl
from hawkeslab.numerics import progress

progress.DELAY = 1e6
hl.fit(hl.simulate(0.1, 0.5, 1, (0, 2000), seed=1), hl.Constant(), M=1)

progress.DELAY = 0
with progress.progress("waiting", 10) as step, progress.progress("nested"):
    step()
    time.sleep(0.5)
"""


def test_only_a_long_call_shows_progress():
    # A process of its own is free of whatever the test session does to hide progress.
    command = [sys.executable, "-c", PROGRESS_SCRIPT]
    shown = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "hawkeslab is waiting: " in shown
    assert " of 10 " in shown
    assert "fitting" not in shown
    assert "nested" not in shown
