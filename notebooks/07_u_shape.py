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
# # 07 · The U-shape
#
# **The puzzle.** Many markets are busy at the open, quiet at midday and busy again at the close.
# You fit one such day, and the curve looks plausible. But a wrong curve could look plausible too.
# How can you find out whether the method works, and whether its intervals are correct?
#
# **Aims.** By the end you can
#
# 1. test an estimator on simulated days, whose truth is known,
# 2. distinguish its bias from its standard deviation,
# 3. check whether a 95% interval contains the truth 95% of the time.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import u_shape as keys
from hawkeslab.widgets import Live, check, setup, show, slider

setup()

# %% [markdown]
# ## One day
#
# We follow the paper's first experiment (its Figure 3a). The paper gives no parameters, so these
# are ours. The kernel has $\alpha = 0.5$ and $\beta = 1$ per second. The background falls from 0.12
# to 0.02 events a second, and rises again.

# %%
truth = hl.UShape(middle=0.02, edge=0.12)


def simulate_day(seed):
    return hl.simulate(truth, alpha=0.5, beta=1, window=(0, 22200), seed=seed, unit="s")


# %% [markdown]
# **Predict.** Which changes the fitted background more: moving the number of basis functions m to
# its largest value, or lowering the smoothness V to 10? The true kernel has one exponential. With V
# and m at their starting values, will M = 3 raise the score or lower it?

# %%
explorer = hl.explore(simulate_day(0), truth=truth, true_ratio=0.5, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The smoothness V matters far more than the number of basis functions m.** The largest m moves
# the curve by under 1% on average, because the prior keeps it smooth. At V = 10 the curve follows
# the noise, and moves by over 10%.
#
# M = 3 lowers the score. The score subtracts 1 for each of the four new parameters, and the log
# evidence hardly rises. An extra component can also become slow and imitate the background, as in
# [lesson 02](02_likelihood.ipynb). The package then warns.
#
# </details>

# %% [markdown]
# ## A hundred days
#
# The fitted curve misses the truth in places. Is that chance, or does the method always miss in the
# same places? To find out, we fit a hundred days, and evaluate each curve every 100 s.

# %%
fits = [hl.fit(simulate_day(seed), M=1) for seed in range(100)]
t = np.linspace(0, 22200, 223)
curves = np.array([fit.background(t) for fit in fits])  # a row for each day

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from matplotlib.collections import LineCollection


def draw_average(figure, days):
    """On the left, the estimated backgrounds of simulated days, their mean and the U-shaped truth,
    against time. On the right, the error of that mean, in percent of the truth."""
    mean = curves[:days].mean(axis=0)
    left, right = figure.subplots(1, 2)

    lines = [np.column_stack([t, curve]) for curve in curves[:days]]
    left.add_collection(LineCollection(lines, alpha=0.3, linewidth=0.6, **plots.ESTIMATE))
    left.plot(t, mean, label="mean of the estimates", **plots.OTHER)
    left.plot(t, truth(t), label="truth", **plots.TRUTH)
    left.set(xlabel="time (s)", ylabel="μ, events per s", ylim=(0, 0.18))
    left.set_title(f"simulated days: {days}")
    left.legend(loc="upper center")

    right.plot(t, 100 * (mean / truth(t) - 1), **plots.OTHER)
    right.axhline(0, **plots.TRUTH)
    right.set(xlabel="time (s)", ylabel="% above the truth", ylim=(-35, 35))
    right.set_title("the error of the mean")
    return f"At midday (11,100 s) the error of the mean is {mean[111] / truth(11100) - 1:+.0%}."


# %% [markdown]
# **Predict.** The blue line is the mean of the estimated backgrounds, so far of only one day. With
# 100 days, will its error be near zero everywhere? If not, where will it be too high, and where too
# low?

# %%
average = Live(draw_average, days=slider("number of days", 1, 100, 1))
average

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The mean of 100 estimates is about 10% too high at midday, and about 5% too low at the open and
# the close.** The prior favours small slopes. So on every day it raises the valley and lowers the
# peaks.
#
# </details>

# %% [markdown]
# There are two kinds of error. The **bias** is the difference between the *average* estimate and
# the truth. The **standard deviation** measures how far single estimates lie from their own
# average.
#
# Call the truth $\theta$ and the estimate $\hat\theta$, and write $E$ for the average over many
# days. Write the error as $(\hat\theta - E\hat\theta) + (E\hat\theta - \theta)$, and square it. The
# cross term averages to zero, because the first bracket does. So the mean squared error is
#
# $$E\,(\hat\theta - \theta)^2
# = \underbrace{(E\hat\theta - \theta)^2}_{\text{bias}^2}
# + \underbrace{E\,(\hat\theta - E\hat\theta)^2}_{\text{variance}} .$$
#
# The variance is the square of the standard deviation. Averaging over days reduces it, but leaves
# the bias. We print both errors as shares of the truth.

# %% tags=["nbval-check-output"]
bias = curves.mean(axis=0) / truth(t) - 1
deviation = curves.std(axis=0) / truth(t)
for name, i in [("open", 0), ("morning", 55), ("midday", 111), ("close", 222)]:
    print(f"{name:>7}: bias {bias[i]:+.0%}, standard deviation {deviation[i]:.0%}")

# %% [markdown]
# **The background's bias is as large as its standard deviation at midday, and much smaller at the
# other three times.** A smaller V would reduce the bias, but raise the standard deviation.
#
# ## The kernel
#
# What standard deviation should we expect for the branching ratio? Suppose that we knew the parent
# of each of the $n$ events. We would count the children, and divide by $n$. The count is roughly
# Poisson, so its mean and its variance are both $\alpha n$. The estimate would then have a standard
# deviation of $\sqrt{\alpha n}/n = \sqrt{\alpha/n}$. We do not know the parents, so we expect a
# larger one.

# %%
alphas = np.array([fit.alpha[0] for fit in fits])
betas = np.array([fit.beta[0] for fit in fits])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, (left, right) = plt.subplots(1, 2, sharey=True, figsize=(9, 3))
left.hist(alphas, bins=15, **plots.ESTIMATE)
left.axvline(0.5, **plots.TRUTH)
left.set(xlabel="estimate of the branching ratio α", ylabel="simulated days")
right.hist(betas, bins=15, **plots.ESTIMATE)
right.axvline(1, label="truth", **plots.TRUTH)
right.set(xlabel="estimate of the decay rate β (per s)")
right.legend()
show(
    "Histograms of the estimates of α and β on 100 simulated days. Those of α lie between 0.45 and "
    "0.53, around the true 0.5. Those of β lie between 0.88 and 1.1, around the true 1."
)

# %% [markdown]
# **The estimates of α and β are centred on the truth, so they have almost no bias.**
#
# With real data you cannot repeat the day. So each fit reports a **standard error**, which is an
# estimate of its own standard deviation. It comes from the curvature $H$ of the log evidence at its
# peak. As in Laplace's method ([lesson 05](05_evidence.ipynb)), that curvature means a width of
# $1/\sqrt H$.

# %% tags=["nbval-check-output"]
n = np.mean([len(fit.events) for fit in fits])
errors = [fit.standard_errors["alpha"][0] for fit in fits]
print(f"standard deviation of α over the days: {alphas.std():.3f}")
print(f"the same, if the parents were known:   {np.sqrt(0.5 / n):.3f}")
print(f"mean standard error of one fit:        {np.mean(errors):.3f}")

# %% [markdown]
# **The standard error of one fit is close to the standard deviation over 100 days.** Knowing the
# parents would help little. Children come within a second or two, and unrelated events are much
# further apart, so most parents are clear.
#
# ## Coverage
#
# A **95% interval** extends about two standard errors on each side of the estimate. It should
# contain, or *cover*, the truth on 95% of days. The share of days on which it does is its
# **coverage**.


# %%
def covers(interval, value):
    low, high = interval
    return (low <= value) & (value <= high)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_intervals(figure, level):
    """The interval for the branching ratio on each of 100 simulated days, as a vertical line. A
    dashed line marks the true 0.5. The intervals that miss it are thick and orange."""
    days = np.arange(1, len(fits) + 1)
    low, high = np.transpose([fit.branching_interval(level=level / 100) for fit in fits])
    hit = covers((low, high), 0.5)
    ax = figure.subplots()
    ax.vlines(days[hit], low[hit], high[hit], label="covers", **plots.DATA)
    ax.vlines(days[~hit], low[~hit], high[~hit], linewidth=3, label="misses", **plots.ESTIMATE)
    ax.axhline(0.5, label="truth", **plots.TRUTH)
    ax.set(ylim=(0.4, 0.61), xlabel="simulated day", ylabel="branching ratio")
    ax.legend(ncols=3, loc="upper center")
    return f"{hit.sum()} of these {len(fits)} intervals, each at {level}%, cover the truth."


# %% [markdown]
# **Predict.** Each line is one day's 95% interval for the branching ratio. If you lower the level
# to 50%, will the lines grow or shrink? If the method is correct, how many will then miss the
# truth?

# %%
intervals = Live(draw_intervals, level=slider("level of the intervals (%)", 50, 99, 95))
intervals

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **At 50%, the intervals shrink to about a third of their length, and about half of them miss.**
# That is correct: a 50% interval that never missed would be too wide.
#
# The count is random, with a binomial distribution. Its standard deviation is
# $\sqrt{100 \cdot 0.95 \cdot 0.05} \approx 2$ at 95%, and 5 at 50%.
#
# </details>

# %% [markdown]
# The **band** around a fitted background gives a 95% interval for $\mu$ at each time. We measure
# its coverage in the same way.

# %% tags=["nbval-check-output"]
inside = np.array([covers(fit.band(t), truth(t)) for fit in fits])  # a row for each day
print(f"coverage over all days and times: {inside.mean():.1%}")
print(f"coverage at midday:               {inside[:, 111].mean():.0%}")

# %% [markdown]
# **The band's coverage is a little over 95% on average, and lower at midday, where the bias is
# largest.** The band is *pointwise*: the 95% applies to each time separately, and not to the whole
# curve. It also assumes that the model is right. The exercises test both limits.
#
# ## Summary
#
# - We test an estimator by simulating many days from a known truth.
# - The bias is the error that remains after averaging over days.
# - With a slow background, $\alpha$ and $\beta$ have almost no bias. The estimated background is a
#   little too flat.
# - When the model is right, the coverage of bands and intervals is close to their level.

# %% [markdown]
# ## Exercises
#
# **1.** On what share of the days does the band contain the *whole* true curve? Guess first. Then
# compute it from `inside`, as a number from 0 to 1.

# %% tags=["exercise"]
whole = ...
check(whole, keys.whole_curve)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# whole = inside.all(axis=1).mean()
# check(whole, keys.whole_curve)
# ```
#
# The share is only about a half, because the band can miss at many different times. So a curve that
# leaves a pointwise band briefly may still be the truth.
#
# </details>

# %% [markdown]
# **2.** Now fit a wrong model: a constant background. Find its mean branching ratio over ten days,
# with M = 1 and with M = 2. Does the second component help?
#
# `constant_fits` hides the warnings. When you have finished, read one in a fit's `.warnings`.


# %% tags=["exercise"]
def constant_fits(M):
    with warnings.catch_warnings(action="ignore"):
        return [hl.fit(simulate_day(seed), hl.Constant(), M=M) for seed in range(10)]


with_one = ...
with_two = ...
check([with_one, with_two], keys.constant_ratios)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# one = constant_fits(1)
# two = constant_fits(2)
# with_one = np.mean([fit.branching_ratio for fit in one])
# with_two = np.mean([fit.branching_ratio for fit in two])
# check([with_one, with_two], keys.constant_ratios)
# print(f"{with_one:.2f} and {with_two:.2f}.", two[0].warnings[0])
# ```
#
# With M = 1 the ratio is about 0.54. That bias is over twice the standard deviation, so most 95%
# intervals miss. A standard error does not allow for a wrong model. With M = 2, the second
# component becomes slow and imitates the U-shape, and the ratio is about 0.9.
#
# </details>

# %% [markdown]
# **3.** You want to estimate $\alpha$ with a standard deviation of 0.004. About how many times as
# long must the record be? Use this lesson's numbers, and do not simulate. Would so long a record
# correct the constant background of exercise 2?

# %% tags=["exercise"]
times_as_long = ...
check(times_as_long, keys.longer_record)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# times_as_long = (alphas.std() / 0.004) ** 2
# check(times_as_long, keys.longer_record)
# ```
#
# The record must be about 15 times as long, because the standard deviation is proportional to
# $1/\sqrt{n}$. The constant background would keep its bias. Its interval would only become
# narrower, around the wrong value.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Morris, White and Crowther (2019), "Using simulation studies to evaluate statistical methods",
#   *Statistics in Medicine* 38, 2074. It explains how to plan an experiment like this one.
# - Nychka (1988), "Bayesian confidence intervals for smoothing splines", *Journal of the American
#   Statistical Association* 83, 1134. This harder paper explains why such bands cover well on
#   average, but not at every point.
