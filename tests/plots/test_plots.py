from functools import partial

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from samples import MODELS, WINDOW, day, fitted

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.plots.fits.predictions import fan
from hawkeslab.plots.market import paper_figure
from hawkeslab.plots.style import styled


@pytest.mark.parametrize("model", MODELS)
def test_overview_draws_the_fit_on_given_axes(model):
    fit = fitted(model)
    figure, axes = plt.subplots(3)
    before = dict(mpl.rcParams)
    assert fit.plot(ax=axes, truth=hl.UShape()) is figure
    estimate, truth = axes[1].lines
    assert_allclose(estimate.get_ydata(), fit.background(estimate.get_xdata()))
    assert_allclose(truth.get_ydata(), hl.UShape()(truth.get_xdata()))
    assert axes[0].lines[0].get_ydata()[-1] == len(fit.events)
    assert np.abs(axes[2].lines[0].get_ydata()).max() == pytest.approx(
        fit.ks_test().statistic, abs=0.002
    )
    assert dict(mpl.rcParams) == before


def test_markets_get_clock_time():
    ax = plots.background(hl.fit(hl.Events(day().times, WINDOW, origin="2016-01-04T09:00")))
    labels = dict(
        zip(ax.get_xticks(), (label.get_text() for label in ax.get_xticklabels()), strict=True)
    )
    assert (labels[0], labels[10800], ax.get_ylabel()) == ("09:00", "12:00", "events per s")


def test_labels_are_text_and_not_mathematics():
    figure = hl.fit(hl.Events(day().times, WINDOW, label=r"$\oops{$", unit="$_$")).plot()
    figure.canvas.draw()
    assert any(r"$\oops{$" in ax.get_title("left") for ax in figure.axes)


def test_labels_stay_text_on_the_users_own_axes():
    fit = hl.fit(hl.Events(day().times, WINDOW, label="$x^$", unit="$x^$"))
    for draw in (
        partial(plots.background, fit),
        fit.forecast(9).plot,
        hl.track(fit.events, fit).plot,
    ):
        draw(ax=plt.subplots()[1]).figure.canvas.draw()
    fit.plot(ax=plt.subplots(3)[1]).canvas.draw()
    ax = hl.analyse(fit.events).plot(ax=plt.subplots(3)[1]).axes[0]
    ax.figure.canvas.draw()
    assert "$x^$" in ax.get_ylabel()


def test_years_of_seconds_are_labelled_in_years():
    events = hl.Events(day().times * 7000, (0, 22200 * 7000), unit="s")
    ax = plots.background(hl.fit(events))
    ax.figure.canvas.draw()
    assert (ax.get_xlabel(), ax.xaxis.get_offset_text().get_text()) == ("time (years)", "")
    assert ax.get_xticklabels()[1].get_text() == "1"
    assert ax.get_xticks()[1] == pytest.approx(365.25 * 86400)


def test_fan_and_track():
    forecast, track = fitted().forecast(600, seed=0), hl.track(day(), fitted())
    assert forecast.plot().lines[1].get_ydata()[-1] == forecast.quantiles(0.5)
    assert np.array_equal(track.plot().lines[0].get_ydata(), track.mean)


def test_a_refused_figure_leaves_no_empty_one_open():
    with pytest.raises(ValueError, match="Figure 1 shows prices"):
        paper_figure(1, {"excerpt": None, "examples": []}, best_fits=None, backgrounds=None)
    assert plt.get_fignums() == []


def test_leaves_what_jupyter_sets_up_during_the_first_figure(monkeypatch):
    monkeypatch.setitem(mpl.rcParams, "interactive", False)
    styled(mpl.interactive)(True)
    assert mpl.is_interactive()


def test_a_forecast_with_exploding_paths_keeps_its_band():
    events = hl.Events(np.arange(1.0, 100), (0, 100))
    t = np.linspace(100, 110, 11)
    paths = np.tile(t - 100, (20, 1))
    paths[:4, 5:] = np.inf
    ax = fan(events, t, paths)
    band = ax.collections[0].get_paths()[0].vertices
    assert band[:, 0].max() == 110
    assert band[:, 1].max() > ax.get_ylim()[1] == 30
    assert "no upper end" in ax.collections[0].get_label()
