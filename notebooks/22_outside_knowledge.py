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
# **The puzzle.** The alarms of a building come in clusters. Perhaps one alarm triggers the next, or
# perhaps strong wind causes several. [Lesson 18](18_news_or_contagion.ipynb) showed that the times
# alone often cannot tell. How much would a record of the wind help? And would many more records of
# alarms help as much?
#
# **Aims.** By the end you can
#
# 1. give the model a covariate, and read its coefficient,
# 2. show that a badly measured covariate can mislead,
# 3. measure the response to scheduled news, and test whether any triggering is left,
# 4. explain why more records do not correct a wrong model.
#
# None of this is in the paper. All the data are simulated.

# %%
import warnings
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import outside_knowledge as keys
from hawkeslab.widgets import Live, check, setup, show, slider

setup()

# %% [markdown]
# ## The alarms alone
#
# We simulate about six hours. The wind is measured every 30 s, on a scale with mean 0 and standard
# deviation 1. More wind raises the background. The branching ratio is 0.3, and the kernel's time
# scale is 30 s.


# %% tags=["nbval-check-output"]
def random_series(size, correlation, rng):
    """A series with standard deviation 1, and this correlation between neighbouring values."""
    values = [rng.normal()]
    for _ in range(size - 1):
        values.append(correlation * values[-1] + np.sqrt(1 - correlation**2) * rng.normal())
    return np.array(values)


def in_steps(starts, values):
    """A function of time that holds each value from its start until the next."""
    return lambda t: values[np.searchsorted(starts, t, side="right") - 1]


def report(result):
    low, high = result.branching_range
    print(f"The data allow a branching ratio from {low:.2f} to {high:.2f}.")


T = 22200
starts = np.arange(0, T, 30)
wind = random_series(len(starts), correlation=0.92, rng=np.random.default_rng(4))
true_background = in_steps(starts, 0.06 * np.exp(0.6 * wind))
alarms = hl.simulate(true_background, alpha=0.3, beta=1 / 30, window=(0, T), seed=4, unit="s")
report(hl.analyse(alarms))

# %% [markdown]
# **From the alarms alone, the range holds the true ratio of 0.3, but is too wide to be useful.**
#
# ## The alarms with the wind
#
# A **covariate** is a known quantity $x(t)$ that may change the background $\mu(t)$. It enters the
# model as a factor:
#
# $$\mu(t) = e^{\,b\,x(t)}\;\nu(t).$$
#
# 1. The **coefficient** $b$ is estimated. If $x$ rises by 1, the background is multiplied by $e^b$.
# 2. $\nu(t)$ is any background, such as a constant or a spline. It describes the changes that $x$
#    does not explain.
# 3. With several covariates, $b\,x$ becomes the sum $b_1 x_1 + b_2 x_2 + \dots$
#
# We give the covariates as a table. Each row holds from the time in its index until the next row.

# %% [markdown]
# **Predict.** We analyse the same alarms with the wind as a covariate. Will the range of the
# branching ratio become a little narrower, or much narrower?

# %% tags=["nbval-check-output", "result"]
weather = pd.DataFrame({"wind": wind}, index=starts)
informed = hl.analyse(alarms, covariates=weather)
report(informed)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With the wind, the range is under a third as wide, and it excludes 0.** Before, a flexible
# background could explain every cluster. Now the wind explains the slow changes. The remaining
# clusters do not follow the wind, so they indicate triggering. Other records may give a wider range.
#
# </details>

# %%
informed.fit.parameters().loc[["branching_ratio", "wind"]].round(2)

# %% [markdown]
# **The wind's coefficient is estimated as 0.58, and the truth is 0.6.** The columns `low` and `high`
# give each 95% interval.
#
# ## A covariate that is badly measured
#
# Real covariates have errors. Suppose that the wind is measured at a distant airport. We add
# Gaussian noise to the table, and keep the same alarms.

# %%
noise = np.random.default_rng(100).normal(size=len(wind))


def with_noise(size):
    return hl.analyse(alarms, covariates=weather.assign(wind=wind + size * noise))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from functools import cache

with_noise = cache(with_noise)  # each analysis takes a few seconds, so we keep its result


def draw_estimate(ax, low, high, truth, name, label):
    ax.axvspan(low, high, alpha=0.5, label=label, **plots.ESTIMATE)
    ax.axvline(truth, label="truth", **plots.TRUTH)
    ax.set(xlim=(-0.05, 1), xlabel=name, yticks=[])
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def draw_noise(figure, size):
    """Two horizontal scales run from 0 to 1. The upper one shows the 95% interval of the wind's
    coefficient, and the lower one shows the range of the branching ratio. Dashed lines mark the
    true values, 0.6 and 0.3."""
    with warnings.catch_warnings(action="ignore"):  # the covariate is wrong on purpose
        result = with_noise(size)
    b = result.fit.parameters().loc["wind"]
    low, high = result.branching_range
    top, bottom = figure.subplots(2)
    draw_estimate(top, b["low"], b["high"], 0.6, "the wind's coefficient b", "95% interval")
    draw_estimate(bottom, low, high, 0.3, "branching ratio", "range")
    top.set_title("simulated")
    return f"The estimate of b is {b['estimate']:.2f}. The range is from {low:.2f} to {high:.2f}."


# %% [markdown]
# **Predict.** The wind has a standard deviation of 1. Raise the standard deviation of the noise from
# 0 to 1, and then to 2. What will happen to the coefficient $b$, and to the range of the branching
# ratio?

# %%
size = slider("noise's standard deviation", 0.0, 2.0, 0.0, step=0.5, stops=[1.0])
noisy = Live(draw_noise, size=size)
noisy

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A noisy covariate can give a range that is narrow and wrong.** At a noise of 1, the range lies
# far above the truth. The model takes the table as exact. The wind that the table misses still
# causes clusters, and the fit counts them as triggering. At a noise of 2, the range is wide again.
#
# The estimate of $b$ falls towards 0, because the column is less and less related to the alarms.
# This effect is called **attenuation**.
#
# </details>

# %% [markdown]
# ## The response to scheduled news
#
# Sometimes we know only the times of announcements. Our goal is to measure how large the response
# is, and how long it lasts.
#
# We simulate trades with **no triggering**, and an announcement every half hour. Each announcement
# multiplies the background by 6 at first, and this effect decays within a few minutes.

# %%
news = np.arange(900, T, 1800)


def since_news(t):
    """The time since the latest announcement. It is infinite before the first."""
    earlier = np.append(-np.inf, news)
    return t - earlier[np.searchsorted(news, t, side="right")]


def true_response(age):
    return 1 + 5 * np.exp(-age / 90)


def news_background(t):
    return 0.05 * true_response(since_news(t))


trades = hl.simulate(news_background, alpha=0, beta=1, window=(0, T), seed=0, unit="s")

# %% [markdown]
# 1. Divide the time after an announcement into a few **bins**.
# 2. Make one covariate for each bin. It is 1 during that bin, and 0 at all other times.
# 3. Fit with `M=0`, the model with no triggering. Then $e^b$ is the factor on the background in each
#    bin.

# %%
edges = [0, 30, 60, 120, 180, 300]
age = since_news(starts)
schedule = pd.DataFrame(index=starts)
for start, end in pairwise(edges):
    schedule[f"{start} to {end} s"] = (start <= age) & (age < end)

only_news = hl.fit(trades, hl.Constant(), M=0, covariates=schedule)
factors = np.exp(only_news.parameters().loc[schedule.columns, ["estimate", "low", "high"]])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.gca()
band = {"baseline": factors["low"], "fill": True, "alpha": 0.25, "linewidth": 0}
line = {"baseline": None, "linewidth": 2, "label": "estimate, with 95% band"}
ax.stairs(factors["high"], edges, **band, **plots.ESTIMATE)
ax.stairs(factors["estimate"], edges, **line, **plots.ESTIMATE)
ax.plot(np.arange(300), true_response(np.arange(300)), label="truth", **plots.TRUTH)
ax.set(xlabel="time since the announcement (s)", ylabel="factor on the background")
ax.set(ylim=(0, 7), title="simulated")
ax.legend()
show(
    "The factor on the background is drawn against the time since an announcement, up to 300 s. "
    "The estimate falls in five steps, from about 5 to about 1. The true curve passes through the "
    "band of every step."
)

# %% [markdown]
# **The five estimated factors follow the true response, although we assumed no formula for it.**
#
# ## Is any triggering left?
#
# We test `M=0`, the **null model**, against `M=1`, which has the kernel $\alpha\beta e^{-\beta s}$.
# The **likelihood ratio statistic** compares their maximised likelihoods $L$:
#
# $$D = 2\,(\log L_{M=1} - \log L_{M=0}).$$
#
# The usual chi-square distribution for $D$ does not apply, for two reasons. The value $\alpha = 0$
# is the lowest that is allowed, and $\beta$ has no effect there. So we use a **parametric
# bootstrap**:
#
# 1. Simulate many records from the fitted null model.
# 2. Fit both models to each record, and compute its $D$.
# 3. The p-value is the share of records whose $D$ is at least ours. Our own record counts as one of
#    them.

# %% [markdown]
# **Predict.** The trades have scheduled news and no triggering. We test for triggering twice: without
# the schedule as a covariate, and with it. What will each test say?

# %% tags=["nbval-check-output", "result"]
tests = {}
for name, covariates in {"Without the schedule": None, "With the schedule": schedule}.items():
    with warnings.catch_warnings(action="ignore"):  # the first pair of models is wrong on purpose
        null = hl.fit(trades, hl.Constant(), M=0, covariates=covariates)
        larger = hl.fit(trades, hl.Constant(), M=1, covariates=covariates)
    tests[name] = hl.likelihood_ratio_test(null, larger, draws=99, seed=0)
    print(f"{name}, D = {tests[name].statistic:.1f} and the p-value is {tests[name].pvalue:.2f}.")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The test rejects the null model only when the schedule is left out.** That rejection is correct,
# because the background is not constant. But it does not show triggering. A test rejects the whole
# null model, and does not say which assumption is wrong.
#
# </details>

# %% [markdown]
# ## Many records, and no covariate
#
# To **pool** records is to fit one kernel to all of them. Give `hl.fit` a list of `Events`. An event
# then triggers events only in its own record.
#
# We simulate 32 records of 100 minutes, with **no triggering**. Each has its own random background,
# which changes within a few minutes.


# %%
def rough_record(seed):
    rng = np.random.default_rng(seed)
    starts = np.arange(0, 6000, 10)
    rates = 0.08 * np.exp(0.7 * random_series(len(starts), correlation=0.9, rng=rng))
    background = in_steps(starts, rates)
    return hl.simulate(background, 0, 1, (0, 6000), seed=rng, bound=rates.max(), unit="s")


records = [rough_record(seed) for seed in range(32)]

# %% [markdown]
# **Predict.** We fit the paper's spline to 2 records, then to 8, and then to 32. Will the 95%
# interval of the branching ratio approach the true value of 0?

# %% tags=["nbval-check-output", "result"]
intervals = {}
for count in (2, 8, 32):
    with warnings.catch_warnings(action="ignore"):  # this background is wrong on purpose
        intervals[count] = hl.fit(records[:count], M=1).branching_interval()
    low, high = intervals[count]
    print(f"With {count} records, the interval is from {low:.2f} to {high:.2f}.")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With more records, the interval narrows around a wrong value.** The spline is too smooth for this
# background, so the fit finds false triggering in every record. Four times as many records halve
# the random error. They do not reduce the bias of a wrong model.
#
# </details>

# %% [markdown]
# `hl.analyse` also takes a list. It tries backgrounds that change faster, and it allows for small
# errors of a model, which add up over many records.

# %% tags=["nbval-check-output"]
all_records = hl.analyse(records)
report(all_records)

# %% [markdown]
# **The range from 32 records includes the true ratio of 0, but it is still wide.**
#
# ## Summary
#
# - A covariate multiplies the background by $e^{bx}$. A good one can narrow the range greatly.
# - Noise in a covariate moves its coefficient towards 0, and can make the ratio too high.
# - Columns of 0 and 1 measure the response to scheduled news.
# - Test for triggering with a bootstrap. The null model must have a realistic background.
# - More records give narrower intervals, whether the model is right or wrong.
#
# ## Exercises

# %% [markdown]
# **1.** The 95% interval of a coefficient is `b` ± 1.96 × `error`. The covariate rises by `rise`,
# which is above 0. Return the two ends of the 95% interval for the factor on the background.


# %% tags=["exercise"]
def factor_interval(b, error, rise):
    low = ...
    high = ...
    return low, high


check(factor_interval, keys.factor_interval)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def factor_interval(b, error, rise):
#     low = np.exp(rise * (b - 1.96 * error))
#     high = np.exp(rise * (b + 1.96 * error))
#     return low, high
#
#
# check(factor_interval, keys.factor_interval)
# ```
#
# The interval is not symmetric around the estimated factor, and both ends are positive.
#
# </details>

# %% [markdown]
# **2.** Take a constant $\nu$, no triggering, and one covariate `x` that is 0 or 1. All the rows of
# the table last equally long, and `counts` holds the number of events in each. Return the estimate
# of $b$. You need no numerical search.


# %% tags=["exercise"]
def coefficient(x, counts):
    return ...


check(coefficient, keys.coefficient)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def coefficient(x, counts):
#     factor = counts[x == 1].mean() / counts[x == 0].mean()
#     return np.log(factor)
#
#
# check(coefficient, keys.coefficient)
# ```
#
# With triggering, each event counts only by its probability of being an immigrant.
#
# </details>

# %% [markdown]
# **3.** Write the p-value of the bootstrap, from our $D$ and an array of simulated ones.


# %% tags=["exercise"]
def p_value(ours, simulated):
    return ...


check(p_value, keys.p_value)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def p_value(ours, simulated):
#     at_least_ours = np.sum(simulated >= ours)
#     return (1 + at_least_ours) / (1 + len(simulated))
#
#
# check(p_value, keys.p_value)
# ```
#
# If the null model is true, our record is one more draw from it. So with 99 draws, the smallest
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
#   *Biometrika* 74, 33 (1987). Why the chi-square distribution fails here.
