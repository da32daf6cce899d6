import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import ALPHA, BETA, MODELS, WINDOW, day, fitted

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.cli import main
from hawkeslab.course import ridgecrest, source_folder

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def part(events, start, end, **options):
    """The events after `start` and up to `end`. A part that starts at 0 keeps an event at 0."""
    kept = events.times <= end
    if start > 0:
        kept &= events.times > start
    marks = None if events.marks is None else events.marks[kept]
    return hl.Events(events.times[kept], (start, end), marks=marks, unit=events.unit, **options)


def test_given_values_match_all_pairs_across_a_jump():
    events = day("news_shock")
    mu = hl.NewsShock(time=11100.77)
    t = np.array([[0, 5.5], [11101, 22200]])
    rates = mu(events.times) + textbook.excitation(events.times, ALPHA, BETA, events.times)
    area = 0.03 * 22200 + 400 + textbook.triggered(events.times, ALPHA, BETA, [22200])[0]
    assert hl.log_likelihood(events, mu, ALPHA, BETA) == pytest.approx(
        np.log(rates).sum() - area, abs=1e-5
    )
    assert_allclose(hl.intensity(events, mu, ALPHA, BETA), rates)
    expected = mu(t) + textbook.excitation(events.times, ALPHA, BETA, t.ravel()).reshape(2, 2)
    assert_allclose(hl.intensity(events, mu, ALPHA, BETA, t), expected)
    assert hl.intensity(events, 0.5, ALPHA, BETA, 0) == 0.5
    assert hl.log_likelihood(events, 0, ALPHA, BETA) == -np.inf


def test_given_values_take_few_events_or_none():
    assert hl.log_likelihood(hl.Events([1, 2], (0, 4)), 0.5, 0, 1) == pytest.approx(
        2 * np.log(0.5) - 2
    )
    assert hl.log_likelihood(hl.simulate(0, 0.5, 1, (0, 4)), 2, 0.5, 1) == -8


@pytest.mark.parametrize("model", ["constant", "linear"])
def test_a_rigid_background_keeps_its_rates(model):
    fit, other = fitted(model), day(seed=2)
    assert fit.log_likelihood_of(fit.events) == pytest.approx(fit.log_likelihood)
    exact = hl.log_likelihood(other, fit.background, fit.alpha, fit.beta)
    assert fit.log_likelihood_of(other) == pytest.approx(exact)
    longer = hl.Events(other.times, (0, 30000))
    exact = hl.log_likelihood(
        longer, lambda t: fit.background(np.minimum(t, 22200)), fit.alpha, fit.beta
    )
    assert fit.log_likelihood_of(longer) == pytest.approx(exact)


def test_a_walk_gives_its_own_events_its_evidence_and_predicts_news_best():
    assert fitted("walk").log_likelihood_of(day()) == pytest.approx(
        fitted("walk").log_evidence, abs=1e-4
    )
    other = hl.simulate(hl.NewsShock(time=4000), ALPHA, BETA, WINDOW, seed=5)
    log_L = {
        model: fitted(model, "news_shock", "auto").log_likelihood_of(other) for model in MODELS
    }
    assert max(log_L, key=log_L.get) == "walk"
    assert log_L["linear"] < log_L["constant"]


@pytest.mark.parametrize("model", ["constant", "spline", "walk"])
def test_held_back_days_have_the_fitted_ones_as_their_past(model):
    week = ridgecrest(marks=True)
    first, rest = part(week, 0, 2), part(week, 2, 7)
    fit = hl.fit(first, MODELS[model], kernel=hl.PowerLaw(), marks=True)
    expected = fit.log_likelihood_of(week) - fit.log_likelihood_of(first)
    assert fit.log_likelihood_of(rest) == pytest.approx(expected)
    if model == "constant":
        exact = hl.log_likelihood(week, fit.mu_c, kernel=fit.kernel, gamma=fit.gamma)
        assert fit.log_likelihood_of(week) == pytest.approx(exact)
    with pytest.raises(ValueError, match="these have none"):
        fit.log_likelihood_of(ridgecrest())


@pytest.mark.parametrize("model", ["constant", "walk"])
def test_a_cycle_is_lined_up_with_the_other_window(model):
    def mu(t):
        return 5 + 4.5 * np.sin(2 * np.pi * t)

    fit = hl.fit(hl.simulate(mu, 0, 1, (0, 200), seed=1), MODELS[model], M="auto", cycle=1)
    other = hl.simulate(mu, 0, 1, (300.5, 400), seed=2)
    assert fit.log_likelihood_of(other) == pytest.approx(hl.log_likelihood(other, mu, 0, 1), abs=12)


def test_the_tracker_takes_marks():
    events = ridgecrest(marks=True)
    fit = hl.fit(events, hl.JumpWalk(), M=1, marks=True)
    tracker = hl.Tracker(fit)
    means = [tracker.update(t, mark=m) for t, m in zip(events.times, events.marks, strict=True)]
    assert_allclose(means, hl.track(events, fit).mean)
    with pytest.raises(ValueError, match="mark="):
        tracker.update(8)


def test_other_events_must_match():
    fit = hl.fit(hl.Events(day().times, WINDOW, unit="s"), hl.Constant())
    with pytest.raises(ValueError, match="one unit"):
        fit.log_likelihood_of(hl.Events([1, 2], unit="days"))
    with pytest.raises(ValueError, match="Wrap the times"):
        fit.log_likelihood_of([1, 2])


def test_the_command_line_fits_etas(capsys):
    reading = [
        str(source_folder() / "data" / "ridgecrest_2019.csv"),
        "--marks",
        "magnitude",
        "--json",
    ]
    assert main(["fit", *reading, "--kernel", "power-law", "--background", "constant"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert_allclose([found["kernel"]["p"], found["gamma"]], [1.01, 1.03], atol=0.03)
    assert 0 < found["standard_errors"]["gamma"] < 0.2
    assert main(["analyse", *reading]) == 0
    verdict = json.loads(capsys.readouterr().out)["verdict"]
    assert "would give 0.93, with marks" in verdict
