# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,jupyter,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation.jupytext_version
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 22 · Using outside knowledge
#
# **The puzzle.** An alarm system goes off in clusters. Perhaps one alarm sets off the next. Or
# perhaps gusts of wind set off several at once. [Lesson 18](18_news_or_contagion.ipynb) showed that the times alone often cannot
# tell. But suppose that somebody has kept a record of the wind. How much does that help? And would
# it help as much to collect many more days of alarms?
#
# **Aims.** By the end you can
#
# 1. give the model a covariate, and read its coefficient,
# 2. show that a badly measured covariate can mislead,
# 3. measure the response to scheduled news, and test whether any triggering is left,
# 4. explain why more records make a wrong model more sure, and not more right.
#
# None of this is in the paper. All the data in this lesson are simulated.

# %%
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, setup, slider

setup()

# %% [markdown]
# ## A record on which the data cannot tell
#
# We simulate about six hours. The wind is measured every 30 seconds, on a scale with mean 0 and
# standard deviation 1. More wind brings more alarms. Each alarm also triggers 0.3 others on
# average, within about 30 seconds.


# %%
def wandering(size, kept, rng):
    """A series with standard deviation 1. Each value keeps this share of the one before."""
    values = [rng.normal()]
    for _ in range(size - 1):
        values.append(kept * values[-1] + np.sqrt(1 - kept**2) * rng.normal())
    return np.array(values)


def in_steps(starts, values):
    """A function of time that holds each value from its start until the next."""
    return lambda t: values[np.searchsorted(starts, t, side="right") - 1]


T = 22200
starts = np.arange(0, T, 30)
wind = wandering(len(starts), kept=0.92, rng=np.random.default_rng(4))
true_background = in_steps(starts, 0.06 * np.exp(0.6 * wind))
alarms = hl.simulate(true_background, alpha=0.3, beta=1 / 30, window=(0, T), seed=4, unit="s")


# %% tags=["nbval-check-output"]
def report(result):
    low, high = result.branching_range
    print(f"The data allow a branching ratio from {low:.2f} to {high:.2f}.")


report(hl.analyse(alarms))

# %% [markdown]
# The range holds the true ratio of 0.3, but it is too wide to be of use.
#
# ## The same record, with the wind
#
# A **covariate** is a quantity $x(t)$ that we know, and that may move the background. It enters the
# model as a factor:
#
# $$\mu(t) = e^{\,b\,x(t)}\;\nu(t).$$
#
# 1. The **coefficient** $b$ is estimated. If $x$ rises by 1, the background is multiplied by $e^b$.
# 2. $\nu(t)$ is any of the backgrounds that you know. It takes whatever $x$ does not explain.
# 3. With several covariates, $b\,x$ becomes the sum $b_1 x_1 + b_2 x_2 + \dots$
#
# We give the covariates as a table. Its index is the time at which each row starts to hold.

# %%
weather = pd.DataFrame({"wind": wind}, index=starts)
weather.head(3).round(2)

# %% [markdown]
# **Predict.** We analyse the same alarms again, now with this table. Will the range become a little
# narrower, or much narrower?

# %% tags=["nbval-check-output"]
informed = hl.analyse(alarms, covariates=weather)
report(informed)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Much narrower. It is now less than half as wide, and it no longer includes 0. (With other
# random numbers it also narrows, but it may still reach 0.)
#
# Before, a rough background could explain each cluster, because it was free to rise wherever the
# alarms did. Now the wind explains the rises that it caused. The clusters that remain do not follow
# the wind, so they are evidence of triggering.
#
# </details>

# %% [markdown]
# `parameters()` gives each estimate with its standard error and its 95% interval. The true
# coefficient of the wind is 0.6.

# %%
informed.fit.parameters().round(3)

# %% [markdown]
# ## A covariate that is badly measured
#
# Real covariates have errors. Suppose that the wind is measured at an airport, some distance away.
# We add noise to the table, and leave the alarms as they are.


# %%
noise = np.random.default_rng(100).normal(size=len(wind))


@cache
def with_noise(size):
    """The analysis when the table holds the wind plus noise of this standard deviation."""
    with warnings.catch_warnings(action="ignore"):
        return hl.analyse(alarms, covariates=weather.assign(wind=wind + size * noise))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_noise(figure, size):
    result = with_noise(size)
    b = result.fit.parameters().loc["wind"]
    panels = [
        ("the wind's coefficient b", b["low"], b["high"], 0.6, "95% interval"),
        ("branching ratio", *result.branching_range, 0.3, "range"),
    ]
    for ax, (name, low, high, truth, label) in zip(figure.subplots(2), panels, strict=True):
        ax.axvspan(low, high, alpha=0.5, label=label, **plots.ESTIMATE)
        ax.axvline(truth, label="truth", **plots.TRUTH)
        ax.set(xlim=(-0.05, 1), xlabel=name, yticks=[])
        ax.legend(loc="center right")
    figure.axes[0].set_title("simulated")
    low, high = result.branching_range
    return f"b = {b['estimate']:.2f}. The range is from {low:.2f} to {high:.2f}."


# %% [markdown]
# **Predict.** Raise the noise from 0 to 2, which is twice the size of the wind's own changes. What
# will happen to the estimate of $b$? And to the range?

# %%
noisy = Live(draw_noise, size=slider("noise", 0.0, 2.0, 0.0, step=0.5))
noisy

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The estimate of $b$ falls towards 0, and its interval misses the truth. This is called
# **attenuation**. The interval is for the effect of the column that we gave, and that column is now
# mostly noise.
#
# The range does something worse than widen. At a noise of 1 it is still narrow, but it lies far
# above the truth. The wind that the table misses still makes clusters, and the kernel takes them.
# Only when the column is nearly useless does the range become wide again. **The model takes every
# covariate as exact, so a noisy one can make it sure and wrong.**
#
# </details>

# %% [markdown]
# ## The response to scheduled news
#
# Sometimes we know only *when* something happened, such as the time of an announcement. We do not
# know how large the response was, or how long it lasted. Covariates can measure both.
#
# Here is a day with an announcement every half hour, and **no triggering**. Each announcement makes
# the rate six times as high at first, and that effect fades within a few minutes.

# %%
news = np.arange(900, T, 1800)


def since_news(t):
    """The time since the latest announcement. It is infinite before the first."""
    earlier = np.append(-np.inf, news)
    return t - earlier[np.searchsorted(news, t, side="right")]


def true_response(age):
    return 1 + 5 * np.exp(-age / 90)


trades = hl.simulate(lambda t: 0.05 * true_response(since_news(t)), 0, 1, (0, T), seed=0, unit="s")

# %% [markdown]
# 1. Cut the time after an announcement into a few intervals.
# 2. Make one covariate for each interval. It is 1 during that interval, and 0 at all other times.
# 3. Fit. Then $e^b$ is the factor on the rate in that interval.

# %%
edges = [0, 30, 60, 120, 180, 300]
times = np.arange(0, T, 30)
age = since_news(times)
columns = {}
for start, end in zip(edges[:-1], edges[1:], strict=True):
    columns[f"{start} to {end} s"] = (start <= age) & (age < end)
schedule = pd.DataFrame(columns, index=times)

only_news = hl.fit(trades, hl.Constant(), M=0, covariates=schedule)
factors = np.exp(only_news.parameters().loc[schedule.columns, ["estimate", "low", "high"]])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.gca()
band = {"baseline": factors["low"], "fill": True, "alpha": 0.25, "linewidth": 0}
ax.stairs(factors["high"], edges, **band, **plots.ESTIMATE)
ax.stairs(
    factors["estimate"], edges, baseline=None, label="estimate, with 95% band", **plots.ESTIMATE
)
ax.plot(np.arange(300), true_response(np.arange(300)), label="truth", **plots.TRUTH)
ax.set(xlabel="time since the announcement (s)", ylabel="factor on the rate", title="simulated")
ax.set_ylim(0, 7)
ax.legend()
plt.show()

# %% [markdown]
# ## Is any triggering left?
#
# `M=0` is the model with no triggering. To test it against `M=1`, we measure how much better the
# larger model fits:
#
# $$D = 2\,(\log L_{M=1} - \log L_{M=0}).$$
#
# This is the **likelihood ratio statistic**. Textbooks compare it with a chi-square distribution,
# but that has no basis here. If $\alpha = 0$ then $\beta$ has no meaning, and the fit is free to
# pick whichever $\beta$ suits the noise. So we use a **parametric bootstrap**:
#
# 1. Simulate many records from the fit with `M=0`.
# 2. Fit both models to each record, and work out its $D$.
# 3. The p-value is the share of records whose $D$ is at least ours. We count our own record too.
#
# **Predict.** We run this test twice: first without the schedule, and then with it. There is no
# triggering in these data. What will each test say?

# %% tags=["nbval-check-output"]
tests = {}
for name, covariates in {"without the schedule": None, "with the schedule": schedule}.items():
    with warnings.catch_warnings(action="ignore"):  # the first pair of models is wrong on purpose
        none, some = (hl.fit(trades, hl.Constant(), M=M, covariates=covariates) for M in (0, 1))
    tests[name] = hl.likelihood_ratio_test(none, some, draws=99, seed=0)
    print(f"{name}: D = {tests[name].statistic:.0f}, p = {tests[name].pvalue:.2f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Without the schedule, the test rejects "no triggering" with the smallest p-value that 99 draws can
# give. With the schedule it finds nothing. The first test did not make an error in its sums. It
# rightly rejected a *constant* rate with no triggering. **A test rejects the whole null model, and
# does not say which part of it is wrong.**
#
# </details>

# %% [markdown]
# ## The trap in pooling
#
# Suppose that we have no covariate, but we do have many days. To **pool** them is to fit one kernel
# to all of them. Give `fit` a list of `Events`. No event then triggers any on another day.
#
# Each of these days has a rough background of its own, and **no triggering**.


# %%
def rough_day(seed):
    rng = np.random.default_rng(seed)
    starts = np.arange(0, 6000, 10)
    rates = 0.08 * np.exp(0.7 * wandering(len(starts), kept=0.9, rng=rng))
    return hl.simulate(
        in_steps(starts, rates), 0, 1, (0, 6000), seed=rng, bound=rates.max(), unit="s"
    )


days = [rough_day(seed) for seed in range(32)]

# %% [markdown]
# **Predict.** We fit the paper's spline to 2 days, then to 8, and then to 32. Will the 95% interval
# close in on the true ratio of 0?

# %% tags=["nbval-check-output"]
intervals = {}
for count in (2, 8, 32):
    with warnings.catch_warnings(action="ignore"):  # this background is wrong on purpose
        pooled = hl.fit(days[:count], M=1)
    intervals[count] = low, high = pooled.branching_interval()
    print(f"{count:>2} days: ratio {pooled.branching_ratio:.2f}, interval {low:.2f} to {high:.2f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. The interval does become narrower, but it closes in on a wrong value. The spline is too smooth
# for this background, so it leaves the same work to the kernel on every day. More days reduce the
# *random* error, as $1/\sqrt{n}$. They do nothing to the error of a wrong model.
#
# </details>

# %% [markdown]
# `analyse` also takes a list. It tries backgrounds that are rough, and it allows for the fact that
# a small fault in a model adds up over many records.

# %% tags=["nbval-check-output"]
all_days = hl.analyse(days)
report(all_days)

# %% [markdown]
# This range is wide, but it holds the truth. Thirty-two days of event times say less about the
# ratio than one day with a good covariate did.
#
# ## Summary
#
# - A covariate multiplies the background by $e^{bx}$. If it explains the clusters, it can settle
#   what the times alone cannot.
# - Noise in a covariate pulls its coefficient towards 0, and can make the ratio too high.
# - Columns of 0 and 1 measure the response to scheduled news, with no assumed shape.
# - Test for triggering with a bootstrap, and not with chi-square. The test is only as good as the
#   background in its null model.
# - More records give narrower intervals, whether the model is right or wrong.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    lambda b, error, rise: np.exp(rise * (b + 1.96 * error * np.array([-1, 1]))),
    cases=[(0.6, 0.05, 2.0), (-0.2, 0.1, 5.0)],
    hint="Make the interval for b first. Then multiply by the rise, and take the exponential.",
    mistakes={
        "That is the change in log μ. The factor is its exponential.": (
            lambda b, error, rise: rise * (b + 1.96 * error * np.array([-1, 1]))
        ),
        "The rise belongs inside the exponential.": (
            lambda b, error, rise: rise * np.exp(b + 1.96 * error * np.array([-1, 1]))
        ),
    },
)
key_2 = Key(
    lambda x, counts: np.log(counts[x == 1].mean() / counts[x == 0].mean()),
    cases=[
        (np.array([0, 0, 0, 1]), np.array([2, 3, 4, 9])),
        (np.array([1, 1, 0, 1, 0]), np.array([1, 0, 4, 2, 6])),
    ],
    hint="Find the mean count in the rows with x = 1, and in the rows with x = 0.",
    mistakes={
        "That is the factor. The coefficient is its logarithm.": (
            lambda x, counts: counts[x == 1].mean() / counts[x == 0].mean()
        ),
        "The two kinds of row are not equally many. Compare means, and not sums.": (
            lambda x, counts: np.log(counts[x == 1].sum() / counts[x == 0].sum())
        ),
    },
)
key_3 = Key(
    lambda ours, simulated: (1 + np.sum(simulated >= ours)) / (1 + len(simulated)),
    cases=[(3.0, np.array([0.0, 3.0, 1.2, 5.1])), (9.0, np.arange(9.0)), (0.0, np.zeros(3))],
    hint="Count the simulated values that are at least ours. Add 1 above and below the line.",
    mistakes={
        "Count our own record too, or the p-value could be 0.": (
            lambda ours, simulated: np.mean(simulated >= ours)
        ),
        "A tie counts. Many records have D = 0 exactly.": (
            lambda ours, simulated: (1 + np.sum(simulated > ours)) / (1 + len(simulated))
        ),
    },
)

# %% [markdown]
# **1.** A covariate has the coefficient `b`, with the standard error `error`. It rises by `rise`,
# which is above 0. Return the two ends of the 95% interval for the factor on the background.


# %% tags=["exercise"]
def factor_interval(b, error, rise):
    return ...


check(factor_interval, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def factor_interval(b, error, rise):
#     ends = np.array([b - 1.96 * error, b + 1.96 * error])
#     return np.exp(rise * ends)
#
#
# check(factor_interval, key_1)
# ```
#
# The interval is not symmetric around the factor, and it never includes a negative one.
#
# </details>

# %% [markdown]
# **2.** Take a constant background, no triggering, and one covariate `x` that is 0 or 1. All the
# rows last equally long, and `counts` holds the number of events in each. Return the estimate of
# $b$. You need no search.


# %% tags=["exercise"]
def coefficient(x, counts):
    return ...


check(coefficient, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def coefficient(x, counts):
#     return np.log(counts[x == 1].mean() / counts[x == 0].mean())
#
#
# check(coefficient, key_2)
# ```
#
# With triggering, the package does nearly the same. But each event then counts only by its chance
# of being background.
#
# </details>

# %% [markdown]
# **3.** Write the p-value of the bootstrap, from our statistic and an array of simulated ones.


# %% tags=["exercise"]
def p_value(ours, simulated):
    return ...


check(p_value, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def p_value(ours, simulated):
#     return (1 + np.sum(simulated >= ours)) / (1 + len(simulated))
#
#
# check(p_value, key_3)
# ```
#
# If the null model is true, our record is just one more draw from it. So with 99 draws the smallest
# possible p-value is 0.01.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Rambaldi, Pennesi and Lillo, "Modeling foreign exchange market activity around macroeconomic
#   news: Hawkes-process approach", *Physical Review E* 91, 012819 (2015). Scheduled news in a real
#   market.
# - Davies, "Hypothesis testing when a nuisance parameter is present only under the alternative",
#   *Biometrika* 74, 33 (1987). Why chi-square fails when a parameter has no meaning under the null.
