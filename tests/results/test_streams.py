import json
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import MODELS, WINDOW

import hawkeslab as hl
from hawkeslab import alerts, textbook
from hawkeslab.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")

NAMES, LINKED = ["buys", "sells"], [[0.4, 0.25], [0, 0.4]]


def pair(alpha=LINKED, mu=None, seed=1):
    return hl.simulate_streams(
        dict.fromkeys(NAMES, mu or 0.06), alpha, 1, WINDOW, seed=seed, unit="s"
    )


@cache
def fitted(model="walk"):
    return hl.fit_streams(pair(), MODELS[model])


def test_simulated_rates_solve_the_balance():
    alpha, mu = np.array([[0.2, 0.5, 0], [0, 0.3, 0], [0.9, 0, 0]]), [1, 2, 0]
    streams = hl.simulate_streams(dict(zip("abc", mu, strict=True)), alpha, 5, (10, 9010), seed=1)
    rates = [len(events) / 9000 for events in streams.values()]
    assert_allclose(rates, np.linalg.solve(np.eye(3) - alpha, mu), rtol=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_every_background_recovers_the_matrix(model):
    found = fitted(model)
    low, high = found.intervals(level=0.999)
    assert_allclose(found.matrix, LINKED, atol=0.05)
    assert (low <= np.array(LINKED)).all(axis=None)
    assert (high >= np.array(LINKED)).all(axis=None)
    assert (high - low < 0.15).all(axis=None)
    assert (high > 0).all(axis=None)
    assert found.spectral_radius == pytest.approx(np.diag(found.matrix).max())
    assert found.fits["buys"].ks_test().pvalue > 0.05 and not found.warnings


def test_the_likelihood_matches_all_pairs_with_equal_times_and_a_pause():
    buys, sells = (np.unique(events.times.round(1)) for events in pair().values())
    times = {
        "buys": buys[(buys <= 9000) | (buys >= 9500)],
        "sells": sells[(sells <= 9000) | (sells >= 9500)],
    }
    streams = {name: hl.Events(t, WINDOW, pauses=[(9000, 9500)]) for name, t in times.items()}
    fit = hl.fit_streams(streams, hl.Constant()).fits["buys"]
    assert len(np.intersect1d(*times.values())) > 10
    own = fit.estimate.triggering
    parts = [(part.events.times, part.alpha, part.beta) for part in (own, own.others["sells"])]
    rates = fit.mu_c + sum(textbook.excitation(*part, times["buys"]) for part in parts)
    spent = sum(textbook.triggered(*part, [9000, 9500, 22200]) @ [1, -1, 1] for part in parts)
    exact = np.log(rates).sum() - spent - fit.mu_c * 21700
    assert fit.log_likelihood == pytest.approx(exact, abs=1e-6)
    assert fit.score == pytest.approx(exact - 2 * fit.M - 1, abs=1e-6)


def test_shared_news_is_contagion_only_for_a_constant_background():
    days = [pair(0.4 * np.eye(2), hl.NewsShock(), seed) for seed in range(5)]
    crossed = [hl.fit_streams(day).matrix.to_numpy()[[0, 1], [1, 0]] for day in days]
    assert np.max(crossed) < 0.05
    rigid = hl.fit_streams(days[0], hl.Constant())
    assert rigid.matrix.to_numpy()[[0, 1], [1, 0]].max() > 0.2
    assert any(isinstance(w, alerts.SlowKernelWarning) and "link" in str(w) for w in rigid.warnings)


def test_a_sparse_leader_of_a_stream_that_does_not_excite_itself():
    alpha = [[0, 0, 0], [3.0, 0, 0], [0, 0.5, 0]]
    streams = hl.simulate_streams({"a": 0.01, "b": 0.05, "c": 0.02}, alpha, 2, WINDOW, seed=1)
    assert_allclose(hl.fit_streams(streams).matrix, alpha, rtol=0.1, atol=0.02)


def test_one_stream_is_an_ordinary_fit():
    buys = pair(0.4 * np.eye(2))["buys"]
    alone = hl.fit(buys, hl.JumpWalk(), M="auto")
    assert hl.fit_streams({"buys": buys}).spectral_radius == pytest.approx(
        alone.branching_ratio, abs=1e-4
    )


def test_a_stream_declusters_simulates_and_refuses_to_guess_the_others():
    found = fitted()
    buys, (n, other) = found.fits["buys"], map(len, pair().values())
    assert np.mean(buys.family_tree(seed=1) == -2) == pytest.approx(0.25 * other / n, abs=0.04)
    assert_allclose(list(map(len, found.simulate(seed=1).values())), [n, other], rtol=0.15)
    assert buys.ks_test(bootstrap=3, seed=1).pvalue >= 0.25
    for call in lambda: buys.forecast(9), lambda: buys.log_likelihood_of(buys.events):
        with pytest.raises(ValueError, match="Other streams excite"):
            call()


def test_a_shared_rhythm_is_no_link():
    mu = dict.fromkeys(NAMES, lambda t: 5 + 4.5 * np.sin(2 * np.pi * t))
    streams = hl.simulate_streams(mu, np.zeros((2, 2)), 1, (0, 300), seed=1)
    assert hl.fit_streams(streams, cycle=1).spectral_radius < 0.05
    assert hl.fit_streams(streams).spectral_radius > 0.05


def test_shared_times_are_reported():
    streams = {name: hl.Events(e.times.round(), WINDOW, ties="drop") for name, e in pair().items()}
    assert any("do not excite each other" in str(w) for w in hl.fit_streams(streams).warnings)


def test_a_streams_own_warnings_do_not_send_the_user_to_analyse():
    mu = {"a": hl.NewsShock(), "b": hl.NewsShock()}
    streams = hl.simulate_streams(mu, np.eye(2) * 0.3, 2, (0, 22200), seed=0)
    with pytest.warns(hl.alerts.SlowKernelWarning, match="Rely only on the fast links"):
        found = hl.fit_streams(streams, hl.Constant())
    said = " ".join(str(doubt) for fit in found.fits.values() for doubt in fit.warnings)
    assert "Rely only on the fast links" in said
    assert "analyse" not in said


def test_names_stay_text():
    names = ["<b>$x^$", "a & b"]
    found = hl.fit_streams(dict(zip(names, pair().values(), strict=True)), hl.Constant())
    assert "<b>$" not in found._repr_html_() and names[0] in str(found)
    found.plot().canvas.draw()


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        (lambda e: hl.Events(e.times, unit="s"), "same window="),
        (lambda e: hl.Events(e.times, WINDOW, unit="days"), "same unit"),
        (lambda e: hl.Events(e.times, WINDOW, origin="2020-01-01"), "same window="),
        (lambda e: e.with_pauses([e.times[:2]]), "different pauses"),
        (lambda e: hl.Events(e.times[:5], WINDOW), "'sells': Too few"),
        (lambda e: e.times, "'sells'.*Wrap the times"),
        (lambda e: pair()["buys"], "same times"),
    ],
)
def test_streams_must_match(change, remedy):
    streams = pair()
    with pytest.raises(ValueError, match=remedy):
        hl.fit_streams(streams | {"sells": change(streams["sells"])})


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: hl.fit_streams(list(pair().values())), "Give a dict"),
        (lambda: hl.fit_streams(dict.fromkeys(range(9))), "limit is 1 to 8"),
        (lambda: hl.fit_streams(pair(), {"buys": hl.Constant()}), "one for each"),
        (lambda: pair([0.4, 0.4]), "2 by 2"),
        (lambda: pair([[0.4, -1], [0, 0]]), "0 or more"),
        (lambda: pair([[0.9, 0.9], [0.9, 0.9]]), "explosive"),
    ],
)
def test_bad_input_gets_a_remedy(call, remedy):
    with pytest.raises(ValueError, match=remedy):
        call()


def test_the_command_reads_files_or_a_column(tmp_path, capsys):
    frames = [
        pd.DataFrame({"time": pd.to_datetime(e.times, unit="s", origin="2024-03-05"), "side": name})
        for name, e in pair().items()
    ]
    for name, frame in zip(
        [*NAMES, "all"], [*frames, pd.concat(frames).sort_values("time")], strict=True
    ):
        frame.to_csv(tmp_path / f"{name}.csv", index=False)
    paths, plot = [str(tmp_path / f"{name}.csv") for name in [*NAMES, "all"]], tmp_path / "a.png"
    for arguments in paths[:2], [paths[2], "--by", "side", "--plot", str(plot)]:
        assert main(["streams", *arguments, "--json"]) == 0
        matrix = pd.DataFrame.from_dict(json.loads(capsys.readouterr().out)["matrix"], "index")
        assert_allclose(matrix.loc[NAMES, NAMES], fitted().matrix, atol=0.002)
    assert plot.stat().st_size and main(["streams", paths[0]]) == 1
    assert "--by COLUMN" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(4))
def test_a_strong_fast_link_beside_a_weak_background_is_not_lost(seed):
    alpha, beta = [[0.5, 0.5], [0, 0.5]], [[0.2, 50], [1, 0.2]]
    streams = hl.simulate_streams({"buys": 0.02, "sells": 0.05}, alpha, beta, (0, 7200), seed=seed)
    assert_allclose(hl.fit_streams(streams, hl.Constant()).matrix, alpha, atol=0.12)


def test_the_command_names_a_misspelt_stream(tmp_path, capsys):
    path = tmp_path / "trades.csv"
    pd.DataFrame({"time": np.arange(41) ** 1.1, "side": [*NAMES * 20, "Buys"]}).to_csv(
        path, index=False
    )
    assert main(["streams", str(path), "--by", "side"]) == 0
    assert "'Buys' has only 1 row(s), too few to fit, and is left out" in capsys.readouterr().err
    chosen = ["--where", "side", "buys", "--where", "side", "sells"]
    assert main(["streams", str(path), "--by", "side", *chosen]) == 0


def test_a_link_that_was_left_out_keeps_an_honest_interval():
    held = []
    for seed in range(20):
        pair = hl.simulate_streams(
            dict.fromkeys("ab", 0.3), [[0.3, 0.2], [0, 0.3]], 0.25, (0, 400), seed=seed
        )
        found = hl.fit_streams(pair)
        if not found.matrix.loc["a", "b"]:
            held.append(found.intervals()[1].loc["a", "b"] > 0.2)
    assert len(held) > 10 and np.mean(held) >= 0.9
