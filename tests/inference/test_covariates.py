"""Covariates and several cycles: the estimates, their errors, and the refusals of bad tables."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from samples import MODELS
from scipy.optimize import minimize
from scipy.signal import lfilter

import hawkeslab as hl
from hawkeslab import textbook
from hawkeslab.alerts import DataWarning
from hawkeslab.cli import main
from hawkeslab.data.covariates import read_covariates

T = 12_000
STARTS = np.arange(0, T, 60)
B = {"wind": 0.5, "open": 1.0}
ORIGIN = pd.Timestamp("2024-03-01")


def table(seed=0):
    rng = np.random.default_rng(seed)
    columns = {"wind": rng.normal(size=len(STARTS)), "open": rng.random(len(STARTS)) < 0.2}
    return pd.DataFrame(columns, index=STARTS)


def rate(t):
    rows = np.searchsorted(STARTS, t, side="right") - 1
    return 0.04 * np.exp(table().to_numpy(float) @ list(B.values()))[rows]


def events(ratio=0.4, beta=1, seed=1):
    return hl.simulate(rate, ratio, beta, (0, T), seed=seed, bound=rate(STARTS).max(), unit="s")


def coefficients(fit):
    return np.transpose(list(fit.estimate.coefficients().values()))


def test_agrees_with_a_direct_fit_of_all_the_parameters():
    data, x = events(beta=0.2), table().to_numpy(float)
    times = data.times

    def minus_log_likelihood(p):
        level, alpha, beta = np.exp(p[:3])
        mu = level * np.exp(x @ p[3:])
        K = textbook.excitation_at_events(times, np.array([alpha]), np.array([beta]))
        expected = 60 * mu.sum() + alpha * np.sum(1 - np.exp(-beta * (T - times)))
        return expected - np.log(mu[(times // 60).astype(int)] + K).sum()

    direct = minimize(minus_log_likelihood, [-3, -1, -1.5, 0.5, 1])
    steps = 1e-3 * np.eye(5)
    corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    hessian = [
        [
            sum(i * j * minus_log_likelihood(direct.x + i * a + j * b) for i, j in corners)
            for b in steps
        ]
        for a in steps
    ]
    errors = np.sqrt(np.diag(np.linalg.inv(np.array(hessian) / 4e-6)))

    fit = hl.fit(data, hl.Constant(), M=1, covariates=table())
    assert fit.log_likelihood == pytest.approx(-direct.fun, abs=0.01)
    assert fit.score == pytest.approx(fit.log_likelihood - 5)
    assert_allclose(coefficients(fit)[0], direct.x[3:], atol=0.005)
    assert_allclose(coefficients(fit)[1], errors[3:], rtol=0.03)
    assert fit.standard_errors["alpha"] == pytest.approx(fit.alpha * errors[1], rel=0.03)


@pytest.mark.parametrize("model", MODELS)
def test_every_background_takes_them(model):
    fit = hl.fit(events(), MODELS[model], M=1, covariates=table())
    b, errors = coefficients(fit)
    assert np.all(np.abs(b - list(B.values())) < 3 * errors)
    assert fit.branching_ratio == pytest.approx(0.4, abs=0.06)
    low, high = fit.band(STARTS + 30)
    assert np.mean((low < rate(STARTS)) & (rate(STARTS) < high)) > 0.8
    assert len(fit.simulate(seed=0)) == pytest.approx(len(fit.events), rel=0.2)


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
def test_a_slow_covariate_is_less_sure_under_a_background_that_can_do_its_work():
    trend = pd.DataFrame({"trend": STARTS / T}, index=STARTS)
    data = hl.simulate(lambda t: 0.05 * np.exp(t / T + np.sin(t / 900)), 0.3, 1, (0, T), seed=0)
    rigid, free = (hl.fit(data, model, M=1, covariates=trend) for model in (hl.Constant(), None))
    assert coefficients(free)[1] > 3 * coefficients(rigid)[1]


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_dates_units_and_the_order_of_rows_change_nothing(zone):
    expected = coefficients(hl.fit(events(), hl.Constant(), M=1, covariates=table()))
    origin = ORIGIN.tz_localize(zone)
    stamps = origin + pd.to_timedelta(events().times, "s")
    dated = hl.Events(stamps, (origin, origin + pd.Timedelta(seconds=T)))
    other = table().set_axis(origin + pd.to_timedelta(STARTS, "s"))[::-1]
    other["wind"] = 1000 * other["wind"] + 1e6
    found = coefficients(hl.fit(dated, hl.Constant(), M=1, covariates=other))
    assert_allclose(found * [1000, 1], expected, rtol=1e-3)


def test_the_table_may_skip_a_pause():
    times = events().times
    paused = hl.Events(times[(times < 3000) | (times > 6000)], (0, T), pauses=[(3000, 6000)])
    short = table().drop(range(3000, 6000, 60))
    whole, found = (hl.fit(paused, hl.Constant(), M=1, covariates=x) for x in (table(), short))
    assert_allclose(coefficients(found), coefficients(whole), rtol=1e-6)


def test_rows_of_zeros_between_announcements_are_no_gaps():
    news = [2000, 5000, 9000]
    starts = [0, *(time + lag for time in news for lag in range(0, 110, 10))]
    response = pd.Series([0, *([1] * 10 + [0]) * 3], index=starts, name="news")

    def mu(t):
        return 0.05 * np.exp(2 * response.to_numpy()[np.searchsorted(starts, t, "right") - 1])

    data = hl.simulate(mu, 0, 1, (0, T), seed=0, bound=0.4)
    b, error = coefficients(hl.fit(data, hl.Constant(), M="auto", covariates=response))
    assert abs(b - 2) < 3 * error


def test_a_covariate_under_which_nothing_happens_is_named():
    times = events().times
    closed = table().assign(closed=(STARTS >= 6000) & (STARTS < 6300))
    data = hl.Events(times[(times < 6000) | (times >= 6300)], (0, T))
    with pytest.warns(DataWarning, match="hardly determine the effect of 'closed'"):
        fit = hl.fit(data, hl.Constant(), M=1, covariates=closed)
    assert coefficients(fit)[0, :2] == pytest.approx(list(B.values()), abs=0.2)


@pytest.mark.parametrize(
    ("covariates", "message"),
    [
        (table().drop([600, 660]), "a gap from t = 600 s to t = 720 s"),
        (table().iloc[1:], "does not cover the window.*from t = 0 s"),
        (table().iloc[:100], "does not cover the window.* to t = 12,000 s"),
        (table().reset_index(drop=True), "does not cover the window.*events' unit"),
        (
            table().assign(wind=lambda x: x.wind.mask(x.index == 120)),
            "'wind' has a missing value at 120",
        ),
        (table().assign(gust=lambda x: 2 * x.wind + 1), "'wind', 'gust' are collinear"),
        (table().assign(shut=lambda x: ~x["open"]), "'open', 'shut' are collinear"),
        (table().assign(one=1), "'one' is constant"),
        (table().assign(sky="grey"), "'sky' has 'grey'.*get_dummies"),
        (table().assign(day=ORIGIN), "'day' holds dates.*set_index"),
        (pd.concat([table(), table().iloc[:1]]), "two rows at 0"),
        (table().set_axis(ORIGIN + pd.to_timedelta(STARTS, "s")), "events are plain numbers"),
        (table().set_axis([f"row {x}" for x in STARTS]), "index of covariates starts with 'row 0'"),
        (table().iloc[:0], "is empty"),
        (pd.DataFrame(np.eye(51)), "past the limits"),
        (np.ones(3), "Give a DataFrame"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_tables(covariates, message):
    with pytest.raises(ValueError, match=message):
        hl.fit(events(), covariates=covariates)


@pytest.mark.parametrize("model", ["constant", "walk"])
def test_later_events_need_later_values(model):
    times = events().times
    past, later = (
        hl.Events(times[times < 9000], (0, 9000)),
        hl.Events(times[times >= 9000], (9000, T)),
    )
    knows_all = hl.fit(past, MODELS[model], M=1, covariates=table())
    knows_past = hl.fit(past, MODELS[model], M=1, covariates=table().loc[:8999])
    with pytest.raises(ValueError, match="does not cover the window"):
        knows_past.log_likelihood_of(later)
    given = knows_past.log_likelihood_of(later, covariates=table().loc[9000:, ::-1])
    assert given == pytest.approx(knows_all.log_likelihood_of(later))
    assert given > hl.fit(past, MODELS[model], M=1).log_likelihood_of(later) + 10


def test_analyse_says_what_they_do_and_narrows_its_range():
    data = events(ratio=0.3, beta=1 / 20)
    without, result = (
        hl.analyse(data),
        hl.analyse(data, covariates=table().rename(columns={"wind": "<b>"})),
    )
    low, high = result.branching_range
    assert low < 0.3 < high
    assert high - low < np.ptp(without.branching_range) / 2
    wind, is_open = np.exp(coefficients(result.fit)[0])
    assert (
        f"For each rise of 1 in '<b>', the background is multiplied by {wind:.3g}" in result.verdict
    )
    assert f"While 'open' is 1, the background is multiplied by {is_open:.3g}" in result.verdict
    assert (wind, is_open) == pytest.approx(np.exp(list(B.values())), rel=0.2)
    assert "'<b>'" not in result.verdict.html + result.fit.summary().html
    assert "Covariates" not in without.verdict


def test_the_command_line_reads_them_from_a_file(tmp_path, capsys):
    data = events()
    stamps = ORIGIN + pd.to_timedelta(data.times, "s")
    pd.DataFrame({"time": stamps}).to_csv(tmp_path / "events.csv", index=False)
    dated = table().set_axis(ORIGIN + pd.to_timedelta(STARTS, "s")).rename_axis("when")
    dated.to_csv(tmp_path / "weather.csv", sep=";", decimal=",")
    files = [str(tmp_path / "events.csv"), "--covariates", str(tmp_path / "weather.csv")]
    assert main(["fit", *files, "--M", "1", "--background", "constant", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)["covariates"]
    assert {name: one["estimate"] for name, one in found.items()} == pytest.approx(B, abs=0.15)


def test_a_column_of_words_is_left_out_with_a_warning(tmp_path):
    path = tmp_path / "weather.csv"
    path.write_text("time,rain,note,open\n0,-1.5,checked,yes\n60,2,,no\n", encoding="utf-8")
    with pytest.warns(DataWarning, match="'note'.*holds words"):
        found = read_covariates(path)
    assert found.to_dict("list") == {"rain": [-1.5, 2], "open": [1, 0]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,rain\n0,heavy\n60,2\n", "'heavy' in column 'rain' is not a number"),
        ("time\n0\n60\n", "no named column of numbers"),
    ],
)
def test_a_file_without_usable_values_is_refused(tmp_path, text, message):
    path = tmp_path / "weather.csv"
    path.write_text(text, encoding="utf-8")
    with pytest.raises(ValueError, match=message):
        read_covariates(path)


def test_two_cycles_at_once():
    def mu(t):
        return (
            0.5 * (1 + 0.6 * np.sin(2 * np.pi * t / 7)) * (1 + 0.6 * np.cos(2 * np.pi * t / 365.25))
        )

    data = hl.simulate(mu, 0.3, 20, (0, 3650), seed=0, unit="days")
    fit = hl.fit(data, hl.Constant(), M=1, cycle=["week", "year"])
    t = np.linspace(0, 3650, 5000)
    assert [cycle.name for cycle in fit.cycles] == ["weekly", "yearly"]
    assert np.mean(np.abs(fit.background(t) / mu(t) - 1)) < 0.15
    assert fit.branching_ratio == pytest.approx(0.3, abs=0.04)
    assert hl.plots.cycle(fit, which=1).get_title(loc="left") == "simulated: the yearly cycle"
    with pytest.raises(ValueError, match="one period twice"):
        hl.fit(data, cycle=["week", 7])


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
def test_a_rival_background_is_judged_at_its_own_coefficients():
    # The covariate is mostly noise. A kernel gives it more weight than a rough background does.
    rng = np.random.default_rng(0)
    wind = lfilter([np.sqrt(1 - 0.85**2)], [1, -0.85], rng.normal(size=len(STARTS)))
    rates = 0.15 * np.exp(0.6 * wind)
    data = hl.simulate(lambda t: rates[np.minimum(t // 60, 199).astype(int)], 0, 1, (0, T), seed=0)
    noisy = pd.Series(wind + 2 * rng.normal(size=len(wind)), STARTS)
    fit = hl.fit(data, hl.MeanReverting(), M="auto", covariates=noisy)
    for rival in fit.estimate.rivals_at_own_b:
        alone = hl.fit(data, hl.MeanReverting(), M="auto", covariates=noisy, start=hl.Fit(rival))
        assert rival.log_evidence == pytest.approx(alone.log_evidence, abs=0.3)
    assert len({rival.objective.effects.b[0] for rival in fit.estimate.rivals_at_own_b}) > 1
