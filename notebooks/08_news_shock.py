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
# # 08 · The news shock
#
# **The puzzle.** You fit a day on which a central bank surprised the market at a known second. Your
# estimate of the background has already doubled more than a minute *before* that second. Did some
# traders know the news early?
#
# **Aims.** By the end you can
#
# 1. say how well a smooth background follows a jump,
# 2. explain the early rise, and estimate how early it starts,
# 3. calculate what a missed shock does to the branching ratio,
# 4. name two ways in which the spline fails.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import news_shock as keys
from hawkeslab.widgets import Live, check, choice, new_draw, setup, show, slider

setup()

# %% [markdown]
# ## One day
#
# We test the method on simulated days, on which nobody knows the news early. This is the paper's
# second experiment (its Figure 3b), with parameters of our own.
#
# The background is 0.03 events a second. At 11,100 s it jumps by 1. The extra rate then decays
# exponentially, with a **decay time** of 400 s. We call this jump and decay a **shock**. The kernel
# has $\alpha = 0.5$ and $\beta = 1$ per second.

# %%
news = hl.NewsShock(time=11100, base=0.03, height=1, decay=400)


def simulate_day(seed, mu=news):
    return hl.simulate(mu, alpha=0.5, beta=1, window=(0, 22200), seed=seed, unit="s")


# %% [markdown]
# **Predict.** The smoothness V starts at the value with the highest evidence. At V = 1,000,000 the
# background is almost flat, but the burst of events remains. What happens to the branching ratio?
# Leave M at 1.

# %%
explorer = hl.explore(simulate_day(0), truth=news, true_ratio=0.5, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A flat background raises the branching ratio from about 0.5 to about 0.66.** The model has only
# two sources of events. Those that the background does not explain count as triggered. The package
# warns that this flat fit fails a test.
#
# The best V is only about 200. One V holds for the whole day, so a single jump makes the curve
# flexible in the calm hours too.
#
# </details>

# %% [markdown]
# ## A hundred days
#
# One day may be unusual, so we fit a hundred.

# %%
fits = [hl.fit(simulate_day(seed), M=1) for seed in range(100)]
t = np.union1d(np.arange(0, 22200, 100), np.arange(10000, 12500, 10))  # finer near the news
curves = np.array([fit.background(t) for fit in fits])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, (whole, close) = plt.subplots(1, 2, figsize=(9, 3.8))
for ax in (whole, close):
    ax.plot(t, curves.T, alpha=0.15, linewidth=1, **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
whole.set(xlabel="time (s)", ylabel="μ, events per s", title="estimates on 100 simulated days")
whole.legend()
close.set(xlabel="time (s)", xlim=(10000, 12400), title="near the news, on a log scale")
plots.log_scale(close, 0.015, 1.5)
show(
    "The estimated backgrounds of 100 simulated days, against time. Over the whole day they follow "
    "the true shock. A closer view shows that they start to rise minutes before the true jump."
)

# %% [markdown]
# **The estimates follow the shock well, but they start to rise before the news.** To measure this,
# we find when each first passes 0.06, which is twice the calm rate.

# %% tags=["nbval-check-output"]
has_doubled = (curves > 0.06) & (t > 9000)
early = 11100 - t[has_doubled.argmax(axis=1)]  # argmax finds the first True of each day
print(f"mean branching ratio: {np.mean([fit.branching_ratio for fit in fits]):.2f} (truth 0.5)")
print(f"The estimate doubles before the news on {np.sum(early > 0)} days of 100.")
print(f"On the median day it doubles {np.median(early):.0f} s early.")

# %% [markdown]
# ## Why the estimate rises early
#
# The spline is a **smoother**: its estimate at any time uses the events both before and after that
# time. Its prior favours small slopes in natural time, so we draw the same curves in natural time.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
offsets = np.arange(-100, 151)
ramps = []
truths = []
for fit in fits:
    first = np.searchsorted(fit.events.times, 11100)  # the first event after the news
    nearby = fit.events.times[first + offsets]
    ramps.append(fit.background(nearby))
    truths.append(news(nearby))

ax = plt.gca()
ax.plot(offsets, np.transpose(ramps), alpha=0.15, linewidth=1, **plots.ESTIMATE)
ax.plot(offsets, np.median(truths, axis=0), label="truth", **plots.TRUTH)
ax.set(xlabel="events since the news", ylabel="μ, events per s (log scale)")
ax.set_title("estimates on 100 simulated days")
plots.log_scale(ax, 0.015, 1.5)
ax.legend()
show(
    "The same 100 estimates on a log scale, against the number of events since the news. The truth "
    "jumps at 0. The estimates rise gradually, from about 25 events before to about 75 after."
)

# %% [markdown]
# **In natural time, the estimate turns the jump into a gradual rise of about 100 events, of which
# about 25 come before the news.** We call this rise a *ramp*.
#
# To explain its length, take a straight ramp on which $\log\mu$ rises by $h$ over $r$ events. Our
# rate goes from 0.03 to 1.03, so $h = \log(1.03/0.03) \approx 3.5$. The ramp's **cost** is the
# amount by which it lowers the log posterior. One term of the cost comes from the prior, and one
# from the likelihood.
#
# ### The prior's cost
#
# The ramp's slope is $h/r$. At each of the $r$ events, the log prior of
# [lesson 04](04_prior_and_mode.ipynb) falls by $V/2$ times the squared slope. The total is
#
# $$\frac{V}{2}\,r\left(\frac{h}{r}\right)^2 = \frac{V h^2}{2r}.$$
#
# So **the prior favours a long ramp.**
#
# ### The likelihood's cost
#
# Suppose that we know which events are immigrants. Let $x$ be the error in $\log\mu$, so that the
# estimate is $\hat\mu = \mu e^x$.
#
# 1. Take a time $\Delta = 1/\mu$, which holds one immigrant on average. By
#    [lesson 02](02_likelihood.ipynb), its expected log-likelihood is
#    $\log\hat\mu - \hat\mu\Delta = \log\mu + x - e^x$.
# 2. Subtract this from its value at $x = 0$. The loss for each immigrant is
#
# $$\text{loss}(x) = e^x - 1 - x .$$
#
# 3. Let a share $f$ of the ramp come before the news. Before the news, the error grows from 0 to
#    $fh$. At the news it becomes $-(1-f)h$, and then it returns to 0. So the errors lie evenly
#    between these two extremes, for any $r$.
# 4. Average the loss over these errors. Multiply by $1 - \alpha$, the share of events that are
#    immigrants. The result is $c$, the cost of each event on the ramp.

# %% tags=["nbval-check-output"]
h = np.log(1.03 / 0.03)


def cost_per_event(f):
    x = np.linspace(-(1 - f) * h, f * h, 1000)  # the errors along the ramp
    loss = np.exp(x) - 1 - x
    return (1 - 0.5) * loss.mean()


for f in (0, 0.2, 0.35, 0.5, 0.8, 1):
    print(f"{f:4.0%} of the ramp before the news: c = {cost_per_event(f):.2f}")

# %% [markdown]
# **The cost is lowest when about a third of the ramp comes before the news, so the fit rises
# early.** A ramp that starts at the news costs twice as much. With the best $f$, the whole ramp
# costs $c\,r$, where $c \approx 0.24$. So the likelihood favours a short ramp.
#
# ### The best length

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
c = cost_per_event(0.35)
median_V = np.median([fit.V for fit in fits])


def ramp_costs(r):
    return median_V * h**2 / (2 * r), c * r


def draw_ramp(figure, r):
    """On the left, a straight ramp and the true jump in log μ, against the events since the news.
    On the right, bars show the prior's cost, the likelihood's cost and their total."""
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    i = np.linspace(-120, 220, 1000)
    ramp = h * np.clip(0.35 + i / r, 0, 1)
    jump = h * (i >= 0)
    left.fill_between(i, ramp, jump, alpha=0.25, linewidth=0, label="error", **plots.OTHER)
    left.plot(i, ramp, label="ramp", **plots.ESTIMATE)
    left.plot(i, jump, label="truth", **plots.TRUTH)
    left.set(xlabel="events since the news", ylabel="rise in log μ")
    left.legend(loc="lower right")

    prior, likelihood = ramp_costs(r)
    bars = right.bar(
        ["prior", "likelihood", "total"],
        [prior, likelihood, prior + likelihood],
        color=[plots.COLOURS[0], plots.COLOURS[1], "0.6"],
    )
    right.bar_label(bars, fmt="%.1f")
    right.set(ylim=(0, 135), ylabel="cost", title=f"at the fits' median V of {median_V:.0f}")


# %% [markdown]
# **Predict.** The fit chooses the ramp's length r with the lowest total cost. At that length, is
# the prior's cost much larger than the likelihood's, much smaller, or about the same?

# %%
lengths = Live(draw_ramp, r=slider("ramp's length r (events)", 10, 300, 15, stops=[50, 70, 100]))
lengths

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The total cost is lowest near r = 70, where the two costs are equal, at about 17 each.** Setting
# the total's derivative to zero gives the best length:
#
# $$\text{cost}(r) = \frac{V h^2}{2r} + c\,r, \qquad r_\text{best} = h\,\sqrt{\frac{V}{2c}} .$$
#
# At this length, each term equals $h\sqrt{Vc/2}$.
#
# </details>

# %% [markdown]
# The fitted ramps are somewhat longer than 70 events, for two reasons. A spline cannot turn sharply
# between knots that are 50 events apart. And a real fit does not know which events are immigrants,
# so its likelihood has less information.
#
# To convert to seconds, use the average rate $\mu/(1-\alpha)$ from
# [lesson 01](01_events_that_cause_events.ipynb). Before the news it is 0.06 a second, so 25 events
# take seven minutes. After the news it is about 2 a second, so the other 75 take under one minute.
# The ramp starts gently, so the estimate *doubles* only a minute or two early.
#
# The puzzle is solved: **a smoother rises before the news, even when nobody knew the news early.**
# [Lesson 17](17_real_time.ipynb) builds an estimate that uses only the past.

# %% [markdown]
# ## Simpler backgrounds
#
# The paper compares the spline with a constant background, and with a **piecewise linear** one.
# That consists of straight lines between knots at fixed times, here every 30 minutes. How fast a
# shock can each follow?
#
# A slower shock of the same height would also bring more events. To change only the speed, we fix
# the shock's **area**, which is its expected number of immigrants. The area is height × decay time,
# or 400.


# %%
def shock_of(decay, area=400):
    in_window = 1 - np.exp(-11100 / decay)  # the share of the shock that comes before the close
    return hl.NewsShock(time=11100, base=0.03, height=area / (decay * in_window), decay=decay)


models = {
    "constant": hl.Constant(),
    "piecewise linear": hl.PiecewiseLinear(spacing=1800),
    "spline": hl.BayesianSpline(),
}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def fit_models(decay, seed):
    day = simulate_day(seed, shock_of(decay))
    with warnings.catch_warnings(action="ignore"):  # they suggest a larger M, which we try next
        return {name: hl.fit(day, model, M=1) for name, model in models.items()}


def draw_ratios(figure, decay, seed):
    """On the left, a simulated shock with its spline and piecewise linear fits, on a log scale
    against time. On the right, bars compare three models' branching ratios with the true 0.5."""
    results = fit_models(decay, seed)
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])

    t = np.union1d(np.arange(0, 22200, 20), np.arange(11090, 11200))
    truth = shock_of(decay)(t)
    for name, style in [("piecewise linear", plots.OTHER), ("spline", plots.ESTIMATE)]:
        left.plot(t, results[name].background(t), label=name, **style)
    left.plot(t, truth, label="truth", **plots.TRUTH)
    left.set(xlabel="time (s)", ylabel="μ, events per s (log scale)")
    left.set_title(f"simulated: {len(results['spline'].events):,} events")
    plots.log_scale(left, 0.005, 4 * truth.max())
    left.legend(loc="upper left")

    names = [name.replace(" ", "\n") for name in models]
    ratios = [result.branching_ratio for result in results.values()]
    bars = right.barh(names, ratios, color=["0.6", plots.COLOURS[1], plots.COLOURS[0]])
    right.bar_label(bars, fmt="%.2f", padding=6)
    right.axvline(0.5, **plots.TRUTH)
    right.set(xlim=(0, 1), xlabel="branching ratio", title="M = 1; the truth is 0.5")


# %% [markdown]
# **Predict.** For the piecewise linear background, which gives the worse branching ratio: a shock
# with a decay time of 100 s, or of 3,000 s? Can a shock be too fast even for the spline? Try 2 s,
# and then a new draw.

# %%
decay_time = slider("decay time (s)", 2, 3000, 1000, log=True, stops=[30, 100])
shocks = Live(draw_ratios, decay=decay_time, seed=new_draw(seed=6))
shocks

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The piecewise linear background misses a shock of 100 s or less, and gives about 0.7, as a
# constant does.** At 3,000 s it follows the shock, and gives about 0.5.
#
# The spline stays near 0.5 down to about 30 s, because its knots are dense wherever the events are.
# At 2 s it is usually only a few hundredths too high. But on about one draw in twelve it is flat,
# and gives 0.7. We chose the seeds so that the second draw shows this.
#
# </details>

# %% [markdown]
# We can calculate that 0.7. The calm background brings $0.03 \times 22{,}200 = 666$ immigrants, and
# the shock brings 400. A cluster has $1/(1 - 0.5) = 2$ events on average, so the day has about
# 2,132. A model that misses the shock finds only 666 immigrants, and so reports
# $1 - 666/2132 = 0.69$.
#
# **News that the background misses is counted as triggering.**
#
# ## Where the spline fails
#
# The flat spline is the first failure. A shock of a few seconds is almost as short as the kernel,
# so it looks like one very large cluster. The fit may prefer that explanation to a high, costly
# ramp, and may give no warning.
#
# The second failure matters more. So far, we have told the fit that the kernel has one component.
# With real data we do not know the number, and the paper's best model has two. So we return to the
# shock of 400 s, and fit 20 days with M = 2.

# %%
with warnings.catch_warnings(action="ignore"):  # we read one day's warnings below
    with_two = [hl.fit(fit.events, M=2) for fit in fits[:20]]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_components(figure, M):
    """On the left, the branching ratios of 20 simulated days, with a line at the true 0.5. On the
    right, the first day's estimated and true backgrounds, on a log scale against time."""
    shown = fits[:20] if M == 1 else with_two
    left, right = figure.subplots(1, 2, width_ratios=[2, 3])

    ratios = [fit.branching_ratio for fit in shown]
    left.plot(np.arange(1, 21), ratios, "o", **plots.ESTIMATE)
    left.axhline(0.5, **plots.TRUTH)
    left.set(xlabel="simulated day", xticks=[1, 5, 10, 15, 20], title=f"M = {M}")
    left.set(ylabel="branching ratio", ylim=(0, 1.1))

    t = np.arange(0, 22200, 20)
    right.plot(t, shown[0].background(t), label="estimate", **plots.ESTIMATE)
    right.plot(t, news(t), label="truth", **plots.TRUTH)
    right.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="the first day")
    plots.log_scale(right, 0.001, 2)
    right.legend(loc="upper left")
    return f"The median branching ratio is {np.median(ratios):.2f}."


# %% [markdown]
# **Predict.** The true kernel has one component, and M = 1 gives a branching ratio near 0.5. With M
# = 2, will the extra component have an α near 0, and leave the ratio unchanged?

# %%
components = Live(draw_components, M=choice("exponentials M", [1, 2]))
components

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With M = 2, the branching ratio is too high on all 20 days, and its median is about 0.9.** The
# extra component becomes very slow, and replaces much of the background. The estimated background
# falls far below the truth.
#
# </details>

# %% [markdown]
# As in [lesson 02](02_likelihood.ipynb), a slow component acts as a moving average of recent
# events, so it can imitate a background. Why does the evidence favour this? The jump needs a small
# V, and a flexible curve lowers the evidence in the calm hours. A slow component gives a steady
# rate in those hours without that loss. We look at the first day's components.

# %% tags=["nbval-check-output"]
first_day = hl.fit(fits[0].events, M=2)
for alpha, beta in zip(first_day.alpha, first_day.beta, strict=True):
    rounded = float(f"{1 / beta:.2g}")
    print(f"α = {alpha:.2f}, with a time scale of {rounded:,g} s")

# %% [markdown]
# **The fast component is still right and the slow one is false, so read the time scales before you
# trust a ratio.** The warnings recommend `hl.analyse`, which [lesson 14](14_your_own_data.ipynb)
# explains.
#
# The early rise and the false component have one cause: the prior makes a jump very improbable.
# [Lesson 18](18_news_or_contagion.ipynb) builds two remedies, which are ours and not the paper's.
# One is a background that can jump. The other is a **penalty**: a slow component is kept only if it
# raises the log evidence by more than a set amount. `hl.fit` applies the penalty when you leave out
# `M`.

# %% tags=["nbval-check-output"]
with warnings.catch_warnings(action="ignore"):
    penalised = [hl.fit(fit.events) for fit in fits[:20]]
for name, group in [("M = 2, as in the paper", with_two), ("with our penalty", penalised)]:
    print(f"{name}: median ratio {np.median([fit.branching_ratio for fit in group]):.2f}")

# %% [markdown]
# **With our penalty, the median branching ratio on these days is close to the true 0.5.**
#
# ## Summary
#
# - With the right kernel, the spline follows a shock well, and the ratio stays near the truth.
# - The spline turns a jump into a ramp, which starts minutes before the news.
# - News that the background misses is counted as triggering. Fixed knots miss a shock that is much
#   shorter than their spacing.
# - The spline sometimes misses a shock that is almost as short as the kernel. More often, an extra
#   slow component imitates the background.

# %% [markdown]
# ## Exercises
#
# **1.** In a busier market, the calm background is 0.2 events a second, and $\alpha = 0.6$. The
# ramp again starts 25 events before the news. How many seconds early is that?

# %% tags=["exercise"]
seconds_early = ...
check(seconds_early, keys.seconds_early)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds_early = 25 / (0.2 / (1 - 0.6))
# check(seconds_early, keys.seconds_early)
# ```
#
# Events come at 0.5 a second, so the answer is 50 s. The quieter the market is before the news, the
# earlier the estimate rises.
#
# </details>

# %% [markdown]
# **2.** Give this lesson's day a larger shock, with 1,000 immigrants and a decay time of 30 s.
# *Without fitting*, calculate the branching ratio that a constant background will report.

# %% tags=["exercise"]
expected_ratio = ...
check(expected_ratio, keys.missed_shock)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# expected_ratio = 1 - 666 / (2 * (666 + 1000))
# check(expected_ratio, keys.missed_shock)
# day = simulate_day(0, shock_of(30, area=1000))
# print(f"A fit gives {hl.fit(day, hl.Constant(), M=1).branching_ratio:.2f}.")
# ```
#
# The day has about 3,332 events, and the model finds 666 immigrants, so it reports about 0.8. The
# larger the missed shock, the closer the ratio is to 1.
#
# </details>

# %% [markdown]
# **3.** Suppose that you *know* when the news came. Choose at most ten knots, so that a piecewise
# linear background has a mean branching ratio within 0.025 of the truth. The check fits your knots
# to twenty days.

# %% tags=["exercise"]
knots = ...  # a rising list of times, which starts with 0 and ends with 22200
check(knots, keys.good_knots)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# knots = [0, 11099, 11100, 11300, 11600, 12100, 13000, 22200]
# check(knots, keys.good_knots)
# ```
#
# Two knots a second apart make the jump, and a few more follow the decay. So straight lines are
# enough if the knots are well placed. Natural time places its knots without knowing when the news
# came.
#
# </details>

# %% [markdown]
# **4.** A 95% band should contain the truth 95% of the time. Over our 100 days, what share of the
# time does it do so in the two minutes before the news?

# %% tags=["exercise"]
before = np.linspace(10980, 11099, 50)
bands = np.array([fit.band(before) for fit in fits])
low = bands[:, 0]  # a row for each day
high = bands[:, 1]
covered = ...  # a share from 0 to 1. Compare news(before) with low and high
check(covered, keys.coverage_before_news)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# before = np.linspace(10980, 11099, 50)
# bands = np.array([fit.band(before) for fit in fits])
# low = bands[:, 0]
# high = bands[:, 1]
# covered = np.mean((low <= news(before)) & (news(before) <= high))
# check(covered, keys.coverage_before_news)
# ```
#
# The band seldom contains the truth there, so the early rise even looks significant. A band allows
# for noise, but not for a shape that the prior makes very improbable.
#
# </details>

# %% [markdown]
# ## Build it: your own fit of a news shock
#
# In lessons [01](01_events_that_cause_events.ipynb) to [05](05_evidence.ipynb) you wrote seven
# functions. Now you combine them into an estimator.
#
# 1. The next cell has a placeholder for each function, which calls the textbook's code. Replace
#    them with your own. If you replace one at a time, a fault is easy to find.
# 2. In `my_log_evidence`, call `my_basis`, `my_prior_precision`, `my_posterior_mode` and
#    `my_log_likelihood`, in place of the textbook's functions. Your `my_log_likelihood` takes
#    `alpha` and `beta` as numbers, and not as lists.

# %%
from scipy import optimize

from hawkeslab import textbook


def my_thinning(mu, mu_max, alpha, beta, T, rng):
    return textbook.thinning(mu, mu_max, [alpha], [beta], T, rng)


def my_log_likelihood(times, T, mu, alpha, beta):
    return textbook.log_likelihood(times, T, mu, [alpha], [beta])


def my_rescale(times, mu, alpha, beta):
    background = np.cumsum(mu[:-1] * np.diff(times, prepend=0))
    return background + textbook.triggered(times, [alpha], [beta], times)


def my_basis(n, m):
    return textbook.basis(n, m)


def my_prior_precision(n, m, V):
    return textbook.prior_precision(n, m, V)


def my_posterior_mode(F, P, gaps, K, mu_c):
    return textbook.posterior_mode(F, P, gaps, K, mu_c)


def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
    return textbook.log_evidence(times, T, [alpha], [beta], V, mu_c, m)


# %% jupyter={"source_hidden": true} tags=["folded"]
# The code of show_my_day. Click to open.
from scipy import stats


def show_my_day(my_fit):
    """Simulate a day, fit it and test the fit, all with your functions."""
    T = 22200
    times = my_thinning(news, 1.03, 0.5, 1.0, T, np.random.default_rng(1))
    n = len(times)
    m = 3 + round(n / 50)
    alpha, beta, V, mu_c = my_fit(times, T, m)

    F = my_basis(n, m)
    P = my_prior_precision(n, m, V)
    gaps = np.diff(times, prepend=0, append=T)
    K = textbook.excitation_at_events(times, [alpha], [beta])
    a, H = my_posterior_mode(F, P, gaps, K, mu_c)
    mu = np.exp(F @ a)

    rescaled_gaps = np.diff(my_rescale(times, mu, alpha, beta))
    p = stats.kstest(rescaled_gaps, "expon").pvalue
    package = hl.fit(hl.Events(times, (0, T)), M=1)
    print(f"yours:   α = {alpha:.3f}, β = {beta:.3f}, V = {V:.0f}")
    print(f"package: α = {package.alpha[0]:.3f}, β = {package.beta[0]:.3f}, V = {package.V:.0f}")
    print(f"For your fit, the KS test of the gaps gives p = {p:.2f}.")

    t = np.linspace(0, T, 2000)
    figure, ax = plt.subplots(figsize=(9, 3.2))
    ax.stairs(mu, [0, *times, T], baseline=None, label="your estimate", **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
    ax.set(yscale="log", xlabel="time (s)", ylabel="μ, events per s", title="simulated by you")
    ax.legend()
    show("Your estimate of the background and the true shock, on a log scale against time.")


# %% [markdown]
# **Build 8.** Find the $\alpha$, $\beta$, $V$ and $\mu_c$ that maximise your log evidence, and
# return them in that order. When the check says "Right", add the line `show_my_day(my_fit)`. It can
# take a minute.
#
# <details><summary>Hints</summary>
#
# 1. `x` holds the logarithms of the four numbers, which keeps the numbers positive.
# 2. `my_log_evidence(times, T, *values, m)` passes four values as four arguments.
# 3. SciPy minimises, and its best point is `found.x`.
#
# </details>


# %% tags=["exercise"]
def my_fit(times, T, m):
    def loss(x):
        return -1 * ...

    rate = len(times) / T
    start = np.log([0.4, 10 * rate, 300, 0.6 * rate])
    found = optimize.minimize(loss, start, bounds=[(x - 3, x + 3) for x in start])
    return ...


check(my_fit, keys.best_fit)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_fit(times, T, m):
#     def loss(x):
#         return -1 * my_log_evidence(times, T, *np.exp(x), m)
#
#     rate = len(times) / T
#     start = np.log([0.4, 10 * rate, 300, 0.6 * rate])
#     found = optimize.minimize(loss, start, bounds=[(x - 3, x + 3) for x in start])
#     return np.exp(found.x)
#
#
# check(my_fit, keys.best_fit)
# show_my_day(my_fit)
# ```
#
# Your code has simulated a day, fitted it and tested the fit. It agrees with the package, which
# uses the same method but adds speed, several starting points and warnings. In
# [lesson 09](09_trades_to_events.ipynb) you write the last function, which turns trades into
# events.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section III B. The authors
#   describe this experiment, and note the early rise.
# - Rambaldi, Pennesi and Lillo (2015), "Modeling foreign exchange market activity around
#   macroeconomic news: Hawkes-process approach", *Physical Review E* 91, 012819. As in exercise 3,
#   their model uses the known time of the news.
