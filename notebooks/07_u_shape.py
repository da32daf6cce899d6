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
# **The puzzle.** Many markets are busy at the open, sleepy at lunch and busy again at the close.
# You fit one such day, and the curve looks plausible. But a wrong curve would look plausible too.
# How can you find out whether the method works, and whether its error bars mean what they say?
#
# You would test kitchen scales by weighing a known weight, many times. We will do the same: make up
# a truth, simulate a hundred days from it, and see what the method reports.
#
# **Aims.** By the end you can
#
# 1. test an estimator (a recipe that turns data into an estimate) on days with a known truth,
# 2. tell its bias from its standard deviation,
# 3. check whether a 95% interval covers the truth 95% of the time.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, setup, slider

setup()

# %% [markdown]
# ## One day
#
# This is the paper's first experiment (its Figure 3a). The paper does not give its parameters, so
# these are ours: $\alpha = 0.5$, $\beta = 1$ per second, and a background that falls from 0.12 to
# 0.02 events a second and rises again.

# %%
truth = hl.UShape(middle=0.02, edge=0.12)


def simulate_day(seed):
    return hl.simulate(truth, alpha=0.5, beta=1, window=(0, 22200), seed=seed, unit="s")


# %% [markdown]
# **Predict.** Which changes the fitted curve more: doubling m, or dividing V by 100? The data have
# one exponential. With V and m back where they began, will M = 3 raise the score or lower it?

# %%
explorer = hl.explore(simulate_day(0), truth=truth, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Dividing V, by far. Doubling m moves the curve by about 1% or less, because the prior and not the
# number of splines is what keeps it smooth. A hundredth of the V lets it chase accidents.
#
# M = 3 lowers the score. Two more exponentials are four more numbers, which cost 4, and they seldom
# earn that back. A spare exponential may turn slow and take over some of the U, as in [lesson 02](02_likelihood.ipynb)'s
# trap. That raises the ratio, and is what any warning under the picture is about.
#
# </details>

# %% [markdown]
# ## A hundred days
#
# That curve misses the truth here and there. Was that bad luck, or does the method always miss in
# the same places? One day cannot say. So fit a hundred, and read each curve every 100 s.

# %%
fits = [hl.fit(simulate_day(seed), M=1) for seed in range(100)]
t = np.linspace(0, 22200, 223)
curves = np.array([fit.background(t) for fit in fits])  # a row for each day


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_average(figure, days):
    (left, right), mean = figure.subplots(1, 2), curves[:days].mean(axis=0)
    each = np.c_[curves[:days], np.full(days, np.nan)].ravel()  # one broken line is quick to draw
    left.plot(np.tile(np.r_[t, np.nan], days), each, alpha=0.35, linewidth=0.6, **plots.ESTIMATE)
    left.plot(t, mean, label="mean of the estimates", **plots.OTHER)
    left.plot(t, truth(t), label="truth", **plots.TRUTH)
    left.set(xlabel="time (s)", ylabel="μ, events per s", ylim=(0, 0.18))
    left.set_title(f"Simulated days: {days}")
    left.legend(loc="upper center")
    right.plot(t, 100 * (mean / truth(t) - 1), **plots.OTHER)
    right.axhline(0, **plots.TRUTH)
    right.set(xlabel="time (s)", ylabel="% above the truth", ylim=(-35, 35))
    right.set_title("The error of the mean")
    return f"At lunch (11,100 s) the mean is out by {mean[111] / truth(11100) - 1:+.0%}."


# %% [markdown]
# **Predict.** The blue line is the mean of the estimates so far. As you add days, will its error
# shrink to zero everywhere? If not, where will it stay too high, and where too low?

# %%
average = Live(draw_average, days=slider("days", 1, 100, 100))
average

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The wiggles average away, but a shape remains. With a hundred days the mean is about 10% too high
# at lunch, and about 5% too low at the open and the close. That is the prior at work. It dislikes
# slopes, so it fills valleys and shaves peaks, and it does so every day.
#
# </details>

# %% [markdown]
# So there are two kinds of error. The **bias** is how far the *average* estimate is from the truth.
# The **standard deviation** is how far single estimates scatter around their own average. Scales
# that always read 10 g heavy have a bias. Scales that wobble have a large standard deviation.
#
# In symbols, call the truth $\theta$ and the estimate $\hat\theta$, and write $E$ for the average
# over many days. Split the error as $(\hat\theta - E\hat\theta) + (E\hat\theta - \theta)$, and
# square it. The cross term averages to zero, because the first bracket does. That leaves
#
# $$E\,(\hat\theta - \theta)^2
# = \underbrace{(E\hat\theta - \theta)^2}_{\text{bias}^2}
# + \underbrace{E\,(\hat\theta - E\hat\theta)^2}_{\text{variance}} .$$
#
# Averaging over days removes the standard deviation, but never the bias. Here are both, as shares
# of the truth.

# %% tags=["nbval-check-output"]
bias = curves.mean(axis=0) / truth(t) - 1
scatter = curves.std(axis=0) / truth(t)
for name, i in [("open", 0), ("morning", 55), ("lunch", 111), ("close", 222)]:
    print(f"{name:>7}: bias {bias[i]:+.0%}, standard deviation {scatter[i]:.0%}")

# %% [markdown]
# A looser prior would have less bias, but you saw what a small V does to one day's curve. The bias
# is the price of a small standard deviation.
#
# ## The kernel
#
# The branching ratio is the number that we care about most. What standard deviation should we
# expect in it? If we could see who triggered whom, we would count the children of $n$ parents, and
# divide by $n$. That count is Poisson with mean $\alpha n$, and a Poisson count's variance equals
# its mean. So $\hat\alpha$ would have a standard deviation of
# $\sqrt{\alpha n}/n = \sqrt{\alpha/n}$. We cannot see the parents, so we should do a little worse.

# %%
alphas = np.array([fit.alpha[0] for fit in fits])
betas = np.array([fit.beta[0] for fit in fits])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3))[1]
for ax, values, true, name in [(panels[0], alphas, 0.5, "α"), (panels[1], betas, 1, "β (per s)")]:
    ax.hist(values, bins=15, **plots.ESTIMATE)
    ax.axvline(true, label="truth", **plots.TRUTH)
    ax.set(xlabel=f"estimate of {name}")
panels[0].set_ylabel("simulated days")
panels[1].legend()
plt.show()

# %% tags=["nbval-check-output"]
n = np.mean([len(fit.events) for fit in fits])
claimed = np.mean([fit.standard_errors["alpha"][0] for fit in fits])
print(f"α: mean {alphas.mean():.3f}, standard deviation {alphas.std():.3f}")
print(f"β: mean {betas.mean():.3f}, standard deviation {betas.std():.3f}")
print(f"standard deviation of α if parents were known: {np.sqrt(0.5 / n):.3f}")
print(f"standard deviation of α that a single fit claims: {claimed:.3f}")


# %% [markdown]
# Neither has a bias to speak of. We lose little by not knowing the parents, because here a child
# comes within a second or two, and unrelated events are much further apart.
#
# The last line matters most. With real data you have one day, not a hundred. So each fit reports a
# **standard error**, its own guess at its standard deviation. It gets that from the curvature of
# the log evidence at its peak: as in [lesson 04](04_prior_and_mode.ipynb), a curvature $H$ means a width of $1/\sqrt H$. The
# guess needs no simulation, and it is about right.
#
# ## Do the intervals cover?
#
# A **95% interval** reaches about two standard errors each way from the estimate. It is a promise
# about repeated experiments: on 95 days in 100, it should contain the truth. The share of days on
# which it really does is its **coverage**. We can count that.


# %%
def covers(interval, value):
    low, high = interval
    return (low <= value) & (value <= high)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_intervals(figure, level):
    ax, days = figure.subplots(), np.arange(1, len(fits) + 1)
    low, high = np.transpose([fit.branching_interval(level=level / 100) for fit in fits])
    hit = covers((low, high), 0.5)
    ax.vlines(days[hit], low[hit], high[hit], label="covers", **plots.DATA)
    ax.vlines(days[~hit], low[~hit], high[~hit], linewidth=3, label="misses", **plots.ESTIMATE)
    ax.axhline(0.5, label="truth", **plots.TRUTH)
    ax.set(ylim=(0.4, 0.61), xlabel="simulated day", ylabel="branching ratio")
    ax.legend(ncols=3, loc="upper center")
    return f"{hit.sum()} of these {len(fits)} intervals, each at {level}%, cover the truth."


# %% [markdown]
# **Predict.** Each line is one day's 95% interval. Lower the level to 50%. Will the lines grow or
# shrink? If the method is working perfectly, how many will then miss the truth?

# %%
intervals = Live(draw_intervals, level=slider("level (%)", 50, 99, 95))
intervals

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# They shrink to about a third of their length, and about half of them miss. That is success: a 50%
# interval that never missed would be wider than it needed to be. At every level, the count stays
# near the promise.
#
# It will not match exactly. Counting hits is like tossing a coin, so over 100 days the count has a
# standard deviation of its own: $\sqrt{100 \cdot 0.95 \cdot 0.05} \approx 2$ at 95%, and 5 at 50%.
#
# </details>

# %% [markdown]
# The **band** around a fitted background is a 95% interval for $\mu$ at each time. Count it in the
# same way.

# %% tags=["nbval-check-output"]
inside = np.array([covers(fit.band(t), truth(t)) for fit in fits])  # days down, times across
print(f"over all days and times: {inside.mean():.1%}")
print(f"at lunch:                {inside[:, 111].mean():.0%}")

# %% [markdown]
# On the whole the band is a little cautious. It does less well at lunch, where the bias is largest.
#
# The band is **pointwise**: its promise is about one time at a time. It does not promise to hold
# the whole curve on 95% of days. And every promise here assumes that the model is right. The
# exercises try both of those limits.
#
# ## Summary
#
# - Simulation with a known truth is how an estimator earns trust.
# - Bias is the error that every day shares. Spread is the error that averages away.
# - For a slow background, $\alpha$ and $\beta$ come back almost without bias. The background itself
#   is smoothed a little at its peaks and valleys.
# - The bands and intervals cover about as often as they claim, when the model is right.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
def _rigid_ratio(M):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.HawkesWarning)
        days = map(simulate_day, range(10))
        return np.mean([hl.fit(day, hl.Constant(), M=M).branching_ratio for day in days])


key_1 = Key(
    inside.all(axis=1).mean(),
    hint="`inside` has a row for each day. You want the share of rows that are True all along.",
    mistakes={
        "That is the pointwise coverage. One miss should spoil a whole day.": inside.mean(),
        "That is the share of times that no day misses. Try the other axis.": inside.all(0).mean(),
    },
)
key_2 = Key(
    lambda: [_rigid_ratio(1), _rigid_ratio(2)],
    within=0.02,
    hint="Call rigid_fits for each M, and average the fits' branching_ratio.",
    mistakes={"Those look like the spline's ratios. Use rigid_fits.": [0.5, 0.5]},
)
key_3 = Key(
    (alphas.std() / 0.004) ** 2,
    relative=0.2,
    hint="The standard deviation goes as one over the square root of the number of events.",
    mistakes={
        "That is how many times smaller the standard deviation must be. It falls only as a square root.": (
            alphas.std() / 0.004
        )
    },
)

# %% [markdown]
# **1.** On what share of the days does the band hold the *whole* true curve? Guess first, then work
# it out from `inside`, as a number from 0 to 1.

# %% tags=["exercise"]
whole = ...
check(whole, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# whole = inside.all(axis=1).mean()
# check(whole, key_1)
# ```
#
# On only about half of them, because a day gives the band many chances to miss. So do not make much
# of one short excursion outside a pointwise band.
#
# </details>

# %% [markdown]
# **2.** Now use a wrong model: a constant background. Find its mean branching ratio over ten days,
# with M = 1 and with M = 2. Does the richer kernel help?
#
# Each of these fits would print a warning, and rightly. `rigid_fits` holds them back, but every fit
# keeps its own in `.warnings`. Read one when you are done.


# %% tags=["exercise"]
def rigid_fits(M):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.HawkesWarning)
        return [hl.fit(simulate_day(seed), hl.Constant(), M=M) for seed in range(10)]


with_one = ...
with_two = ...
check([with_one, with_two], key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# one, two = rigid_fits(1), rigid_fits(2)
# with_one = np.mean([fit.branching_ratio for fit in one])
# with_two = np.mean([fit.branching_ratio for fit in two])
# check([with_one, with_two], key_2)
# print(f"{with_one:.2f} and {with_two:.2f}.", two[0].warnings[0])
# ```
#
# About 0.54 with M = 1. That bias is already over twice the standard deviation, so most of the 95%
# intervals miss: a standard error knows nothing of a wrong model. It is no worse because one
# exponential cannot be both fast and slow. With M = 2 the second becomes a moving average of the U,
# and the ratio is about 0.9. The richer kernel does harm.
#
# </details>

# %% [markdown]
# **3.** You want to know $\alpha$ with a standard deviation of only 0.004. About how many times as
# long must the record be? Reason from this lesson's numbers, without simulating. Would so long a
# record rescue the constant background of exercise 2?

# %% tags=["exercise"]
times_as_long = ...
check(times_as_long, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# times_as_long = (alphas.std() / 0.004) ** 2
# check(times_as_long, key_3)
# ```
#
# About 15 times. The standard deviation must fall nearly fourfold, and it goes as $1/\sqrt{n}$. It
# would not rescue the constant background. More days of the same U leave that bias where it is, and
# only draw the interval more tightly around the wrong answer.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. P. Morris, I. R. White and M. J. Crowther, "Using simulation studies to evaluate statistical
#   methods", *Statistics in Medicine* 38, 2074 (2019). How to plan an experiment like this one, and
#   how many runs it needs.
# - D. Nychka, "Bayesian confidence intervals for smoothing splines", *Journal of the American
#   Statistical Association* 83, 1134 (1988). A harder read, on why such bands cover well on average
#   along a curve, though not equally at every point.
