import io
import itertools
import warnings

import matplotlib as mpl
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from numpy.testing import assert_allclose
from PIL import Image
from samples import day, fitted

import hawkeslab as hl
from hawkeslab import widgets
from hawkeslab.plots.style import styled


def plotted(explorer):
    return explorer.figure.axes[0].lines[0].get_data()


@pytest.mark.parametrize("events", [day("news_shock"), hl.Events(day().times[::100])])
def test_every_corner_draws_that_fit(events):
    explorer = hl.explore(events)
    V, m, M = explorer.controls.values()
    for corner in itertools.product((10**V.min, 10**V.max), (m.min, m.max), (M.min, M.max)):
        V.value, m.value, M.value = corner
        fit, (t, mu) = explorer.fit, plotted(explorer)
        assert explorer.error is None
        assert (fit.V, fit.m, fit.M) == pytest.approx(corner)
        assert_allclose(mu, fit.background(t))
        assert f"score {fit.score:.1f}" in explorer.status.value


def test_the_button_finds_the_evidences_own_V():
    explorer = hl.explore(day())
    explorer.controls["V"].value = 3
    assert explorer.fit.score < fitted().score - 20
    explorer.button.click()
    assert explorer.controls["V"].value == pytest.approx(fitted().V)
    assert explorer.fit.score == pytest.approx(fitted().score)


def test_the_picture_depends_on_the_sliders_alone():
    first, second = hl.explore(day()), hl.explore(day("news_shock"))
    before, other = first.image.value, second.image.value
    V = first.controls["V"].value
    first.controls["V"].value = 1
    assert first.image.value != before
    assert second.image.value == other
    first.controls["V"].value = V
    assert first.image.value == before
    styled(first.canvas.draw)()  # the quick repaint must look like a full one
    quick = np.asarray(Image.open(io.BytesIO(before)), dtype=int)
    assert np.mean(np.abs(quick - np.asarray(first.canvas.buffer_rgba())[..., :3]) > 40) < 0.002


def test_a_choice_of_data():
    explorer = hl.explore({"a": day(), "b": day("news_shock")}, truth={"b": hl.NewsShock()})
    explorer.controls["data"].value = "b"
    assert explorer.fit.score == pytest.approx(fitted(truth="news_shock").score)
    assert [line.get_label() for line in explorer.figure.axes[0].lines][1] == "truth"


def test_errors_and_warnings_reach_the_reader_as_text():
    def draw(figure, x):
        if x == 2:
            raise ValueError("<b>two</b>")
        warnings.warn(hl.HawkesWarning("careful"), stacklevel=1)
        return f"x is {x}"

    live = widgets.Live(draw, x=widgets.slider("x", 0, 2, 0))
    live.controls["x"].value = 2
    assert "Error: &lt;b&gt;two" in live.status.value
    live.controls["x"].value = 1
    assert (live.error, live.text) == (None, "x is 1\nWarning: careful")


def test_the_searchs_rivals_are_not_lost():
    assert "A rival optimum" in hl.explore(day(), M=3).text


def test_setup_can_be_repeated(capsys):
    with warnings.catch_warnings(), mpl.rc_context(), np.printoptions():
        widgets.setup()
        shown = warnings.showwarning
        widgets.setup()
        assert warnings.showwarning is shown
        capsys.readouterr()
        shown("careful", hl.HawkesWarning, "file.py", 1)
        shown("other", RuntimeWarning, "file.py", 1)
    assert capsys.readouterr().err == "HawkesWarning: careful\nfile.py:1: RuntimeWarning: other\n"


def test_setup_leaves_mathtext_on():
    with warnings.catch_warnings(), mpl.rc_context(), np.printoptions():
        widgets.setup()
        assert mpl.rcParams["text.parse_math"]


def test_a_cell_shows_each_warning_once_with_its_model_in_whole_words():
    cell = """import hawkeslab as hl
for seed in range(5):
    times = hl.simulate(1, 0, 1, (0, 99), seed=seed).times
    hl.fit(hl.Events(times, (0, 999)), hl.Constant(), M=1)"""
    sources = ["from hawkeslab.widgets import setup; setup(); setup()", cell]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(x) for x in sources])
    said = "".join(output.text for output in NotebookClient(notebook).execute().cells[1].outputs)
    assert said.count("WindowWarning:") == said.count("WindowWarning came 5 times") == 1
    assert "[constant, M = 1]" in " ".join(said.split())
    assert max(map(len, said.splitlines())) <= 100


def test_the_explorers_labels_are_not_clipped():
    explorer = hl.explore(day("news_shock"))
    V, m, M = explorer.controls.values()
    V.value, m.value, M.value = 1, 4, 4
    styled(explorer.canvas.draw)()
    assert explorer.figure.axes[0].yaxis.label.get_window_extent().x0 >= 0


def test_the_explorers_interval_is_that_of_the_full_fit():
    explorer = hl.explore(hl.simulate(hl.NewsShock(), 0.5, 1, (0, 22200), seed=1), M=1)
    exact = hl.fit(explorer.fit.events, explorer.fit.model, M=1).branching_interval()
    assert explorer.fit.branching_interval() == pytest.approx(exact, abs=0.002)


@pytest.mark.parametrize(("low", "high", "start"), [(30, 2000, 600), (0.3, 10, 1), (2, 50, 2)])
def test_a_log_slider_has_a_step_at_its_starting_value(low, high, start):
    control = widgets.slider("x", low, high, start, log=True)
    steps = (np.log10(start) - control.min) / control.step
    assert steps == pytest.approx(round(steps), abs=1e-9)
    assert control.step == pytest.approx(0.01, rel=0.05)
