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


def test_other_data_keeps_only_a_V_that_the_reader_chose():
    explorer = hl.explore({"a": day(), "b": day("news_shock")})
    data, V = explorer.controls["data"], explorer.controls["V"]
    data.value = "b"
    assert V.value == pytest.approx(fitted(truth="news_shock").V)
    V.value = 1e4
    data.value = "a"
    assert V.value == pytest.approx(1e4) == explorer.fit.V
    explorer.button.click()
    data.value = "b"
    assert V.value == pytest.approx(fitted(truth="news_shock").V)


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize("m", [8, 45, 120])
def test_each_panel_shows_the_fit(m):
    events = day("news_shock")
    explorer = hl.explore(events, true_ratio=0.41, M=1)
    explorer.show_values(V=1000, m=m)
    fit = explorer.fit
    _, basis, ratio, evidence, kernel = explorer.figure.axes

    curve, best, now = (line.get_xydata() for line in evidence.lines)
    chosen = hl.fit(events, hl.BayesianSpline(m=m), M=1)
    assert_allclose(now[0], [3, fit.log_evidence])
    assert_allclose(best[0], [np.log10(chosen.V), chosen.log_evidence], atol=0.02)
    stiff = hl.fit(events, hl.BayesianSpline(m=m, V=1e6), M=1)
    assert np.interp(6, *curve.T) == pytest.approx(stiff.log_evidence, abs=0.5)

    lags, heights = kernel.lines[0].get_data()
    expected = fit.alpha[0] * fit.beta[0] * np.exp(-fit.beta[0] * lags)
    assert_allclose(heights[lags < 5], expected[lags < 5])
    assert (kernel.get_xscale(), kernel.get_yscale()) == ("log", "log")

    interval, dot, truth = (line.get_xdata() for line in ratio.lines)
    assert_allclose(interval, fit.branching_interval())
    assert (dot[0], truth[0]) == (fit.branching_ratio, 0.41)

    # The same number of events lies between the peaks of any two neighbouring basis functions.
    functions = [path.vertices for path in basis.collections[0].get_paths()]
    peaks = [points[points[:, 1].argmax(), 0] for points in functions[1:-1]]
    assert len(functions) == m
    assert_allclose(np.diff(np.searchsorted(events.times, peaks)), len(events) / (m - 3), atol=2)


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
@pytest.mark.parametrize("V", [1e3, 1e4, 3e4, 1e6])
def test_a_stiff_background_gets_the_slow_component_that_a_full_search_finds(V):
    events = hl.simulate(hl.NewsShock(), 0.5, 1, (0, 22200), seed=1)
    explorer = hl.explore(events)
    explorer.controls["V"].value = V
    assert explorer.fit.score > hl.fit(events, hl.BayesianSpline(V=V), M=2).score - 1


def test_the_explorer_draws_no_background_in_a_pause():
    times = day().times
    events = hl.Events(times[(times < 5000) | (times > 9000)], (0, 22200), pauses=[(5000, 9000)])
    explorer = hl.explore(events, M=1)
    t, mu = plotted(explorer)
    assert explorer.error is None
    assert np.isnan(mu[(t > 5000) & (t < 9000)]).all()
    assert np.isfinite(mu[t > 9001]).all()


def test_a_true_ratio_must_be_one_number():
    with pytest.raises(ValueError, match="the sum of α"):
        hl.explore(day(), true_ratio=[0.2, 0.3])


def small_live(**controls):
    return widgets.Live(lambda figure, **values: str(values), **controls)


@pytest.mark.parametrize("typed", ["10k", "10,000", "10 000", "1e4", " 10000 ", "0,01M"])
def test_a_typed_number_is_read_as_it_was_meant(typed):
    live = small_live(V=widgets.slider("V", 1, 1e9, 3800, log=True))
    row = live.children[0]
    assert row.box.value == "3,800"
    row.box.value = typed
    assert live.controls["V"].value == pytest.approx(1e4)
    assert (row.box.value, row.complaint.layout.display) == ("10,000", "none")


@pytest.mark.parametrize("typed", ["<b>ten", "", "nan", "2.5", "11", "1,2,3"])
def test_a_typed_value_that_cannot_be_used_says_so_and_moves_nothing(typed):
    live = small_live(M=widgets.slider("M", 1, 10, 3))
    row = live.children[0]
    row.box.value = typed
    assert (live.controls["M"].value, row.box.value) == (3, "3")
    assert row.complaint.layout.display is None
    assert "Type a whole number from 1 to 10" in row.complaint.value
    assert "<b>" not in row.complaint.value


def test_several_controls_can_move_with_one_drawing():
    drawn = []
    x, y = widgets.slider("x", 0, 5, 0), widgets.slider("y", 0, 5, 0)
    live = widgets.Live(lambda figure, x, y: drawn.append((x, y)), x=x, y=y)
    live.show_values(x=1, y=2)
    assert drawn == [(0, 0), (1, 2)]


def test_a_notebook_gets_a_figures_description_and_no_leftover_progress():
    cell = """import time
import matplotlib.pyplot as plt
from hawkeslab.numerics import progress
from hawkeslab.widgets import show
progress.DELAY = 0
with progress.progress("waiting"):
    time.sleep(0.3)
plt.plot([0, 1])
show('A line   rises to "1" <here>.')"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell)])
    emptied, figure = NotebookClient(notebook).execute().cells[0].outputs
    assert emptied.data == {}
    assert figure.metadata["alt"] == 'A line rises to "1" <here>.'
    assert 'alt="A line rises to &quot;1&quot; &lt;here&gt;."' in figure.data["text/html"]
    assert figure.data["image/png"].strip() in figure.data["text/html"]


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
    for ax in explorer.figure.axes:
        box = ax.get_tightbbox()
        assert explorer.figure.bbox.contains(*box.min) and explorer.figure.bbox.contains(*box.max)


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
