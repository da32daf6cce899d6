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
# # 17 · The background in real time
#
# **The puzzle.** Three events have just arrived in quick succession. Is this the start of news,
# or one more little cascade? Tomorrow the spline will tell you, using everything that came after.
# But you need to know *now*. How soon can the past alone tell?
#
# **Aims.** By the end you can
#
# 1. tell a filter from a smoother,
# 2. build a filter for the background from Bayes' rule and a grid,
# 3. judge it fairly, by its delay and by its predictions.

# %%
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, setup, slider

setup()

# %% [markdown]
# We learn the kernel and V from one simulated day, and then watch another as it unfolds. The
# paper names this problem and leaves it open, so the tracking in this lesson is ours.
#
# Two words first. A **filter** estimates the background at each moment from the past alone. A
# **smoother** uses the whole day for every estimate, as all our fits so far have done.

# %%
yesterday = hl.simulate(hl.NewsShock(time=6000), 0.5, 1, window=(0, 22200), seed=1, unit="s")
fit = hl.fit(yesterday, M=1)

news = hl.NewsShock(time=11100)
today = hl.simulate(news, 0.5, 1, window=(0, 22200), seed=2, unit="s")
times = today.times

# %% [markdown]
# ## The prior, told forwards
#
# [Lesson 04](04_prior_and_mode.ipynb)'s prior has the penalty $\frac{V}{2}\sum_i (\text{slope at event } i)^2$. With
# $x_i = \log\mu_i$, the slope in natural time is about $x_{i+1} - x_i$. So the prior is a product
# of Gaussians, one for each step:
#
# $$x_{i+1} = x_i + \text{noise of variance } 1/V .$$
#
# Such a path is called a **random walk**. It is a close cousin of the spline's prior, and not the
# same: both wander alike over many knots, but the spline is smooth between them, so its single
# steps are several times smaller ([lesson 04](04_prior_and_mode.ipynb)). What we gain is that the walk runs from past to
# future. A hidden state that moves so, and is seen only through the data, makes a **hidden Markov
# model**.
#
# The **filtering distribution** $b(x)$ is the probability of each value that $x$ might have now,
# given the events so far. Think of it as our belief, which is its name in the code. When the next
# event comes, after a gap $\Delta$, we do two things.
#
# 1. **Weight.** By [lesson 02](02_likelihood.ipynb), the likelihood of a quiet gap that ends in an event is
#    $e^{-\mu\Delta - \int K}\,(\mu + K)$, where $K$ is the excitation: the sum of the earlier
#    events' kernels. The factor $e^{-\int K}$ is the same for every $\mu$, so Bayes' rule gives
#    $b(x) \leftarrow b(x)\,e^{-\mu\Delta}\,(\mu + K)$, rescaled to sum to 1.
# 2. **Move.** $x$ takes its random step, so blur $b$ with a Gaussian of variance $1/V$.
#
# In words: favour the rates that would have predicted what just happened, and then become a little
# less sure. Since $x$ is a single number, we can simply keep $b$ on a grid. Our first distribution
# is yesterday's typical rate, give or take a factor of $e$.

# %%
x = np.log(fit.mu_c) + np.linspace(-6, 6, 401)
mu = np.exp(x)
first_belief = np.exp(-((x - np.log(fit.mu_c)) ** 2) / 2)
first_belief /= first_belief.sum()


def weight(belief, gap, K):
    belief = belief * np.exp(-mu * gap) * (mu + K)
    return belief / belief.sum()


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_weight(figure, K):
    ax, after = figure.subplots(), weight(first_belief, 0.5, K)
    ax.fill_between(mu, first_belief, alpha=0.4, label="before the event", **plots.DATA)
    ax.plot(mu, after, label="after it", **plots.ESTIMATE)
    ax.set(xscale="log", xlim=(0.001, 3), ylim=(0, 0.015), yticks=[], ylabel="probability")
    ax.set_xlabel("μ, events per s (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    return f"The event multiplies our estimate of μ by {after @ mu / (first_belief @ mu):.2f}."


# %% [markdown]
# **Predict.** An event arrives after only half a second. With no excitation, that pushes the
# distribution well to the right. Now raise $K$, as if we were inside a cascade. Is the push larger,
# or smaller?

# %%
one_step = Live(draw_weight, K=slider("excitation K", 0.0, 1.0, 0.05))
one_step

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Smaller, and by $K = 1$ it has all but gone. When $K$ is much larger than $\mu$, the factor
# $\mu + K$ hardly depends on $\mu$. An event that the kernel already explains says almost nothing
# about the background. That is how the filter ignores cascades, and also why it needs a good many
# events to believe in news.
#
# </details>

# %% [markdown]
# The whole filter is those two steps in a loop. Column $j$ of `blur` says where $x$ may step to
# from cell $j$.

# %%
blur = np.exp(-fit.V * (x[:, None] - x[None, :]) ** 2 / 2)
blur /= blur.sum(axis=0)

(alpha,), (beta,) = fit.alpha, fit.beta
belief, K, estimates = first_belief, 0.0, []
for gap in np.diff(times, prepend=0):
    K *= np.exp(-beta * gap)
    belief = weight(belief, gap, K)
    estimates.append(belief @ mu)
    belief, K = blur @ belief, K + alpha * beta  # move, and add this event's kernel

# %% tags=["nbval-check-output"]
track = hl.track(today, fit)
print("agrees with the package to 1%:", np.allclose(estimates, track.mean, rtol=0.01))

# %% [markdown]
# `hl.track` runs the filter of the **jump walk**, the background that `hl.analyse` tried in lesson
# [14](14_your_own_data.ipynb). A spline has no jumps, so given a spline's fit, it takes just the two steps above.
#
# ## Filter and smoother
#
# Let us race the filter against the spline, fitted to the whole of today.

# %%
smoother = hl.fit(today, M=1)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_now(figure, now):
    seen = hl.Events(times[times <= now], window=(0, now), unit="s")
    live, t, ax = hl.track(seen, fit), np.arange(10000, now + 1), figure.subplots()
    steps = np.append(seen.times, now)
    mean, low, high = (np.append(row, row[-1]) for row in (live.mean, *live.band()))
    ax.plot(t, smoother.background(t), label="smoother: the whole day", **plots.OTHER)
    ax.step(steps, mean, where="post", label="filter: the past only", **plots.ESTIMATE)
    ax.fill_between(steps, low, high, step="post", alpha=0.25, linewidth=0, **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
    ax.axvspan(now, 11800, alpha=0.15, linewidth=0, label="not yet shown", **plots.DATA)
    ax.set(xlim=(10000, 11800), xlabel="time (s)", title="simulated")
    ax.set_ylabel("μ, events per s (log scale)")
    plots.log_scale(ax, 0.01, 2.5)
    ax.legend(loc="upper left")
    rates = mean[-1], smoother.background(now), news(now)
    return "filter {:.3f}, smoother {:.3f}, truth {:.3f}".format(*rates)


# %% [markdown]
# **Predict.** Move "now" through the news at 11,100 s. Which curve rises first? Which is nearer the
# truth at 11,090 s? And as you move on, does the filter ever change its mind about the past?

# %%
watch = Live(draw_now, now=slider("now (s)", 10400, 11700, 11500, step=10))
watch

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The smoother rises first, *before the news has happened*. It has read ahead, and must start early
# to climb smoothly. At 11,090 s it is already well above the truth, and the filter is nearer. The
# filter rises only after the news, and never redraws its past.
#
# </details>

# %% [markdown]
# Say that we raise an alarm when the estimate passes five times the base rate of 0.03. We ignore
# the first 1,000 s, while the filter is still finding its level.


# %% tags=["nbval-check-output"]
def first_alarm(estimate):
    return times[np.argmax((estimate > 0.15) & (times > 1000))] - 11100


print(f"filter:   {first_alarm(track.mean):+.0f} s from the news")
print(f"smoother: {first_alarm(smoother.background(times)):+.0f} s from the news")

# %% [markdown]
# The filter is late, by well under a minute. The smoother looks better, but only because it has
# read ahead. A trading rule or an alarm that is tested on smoothed estimates will look far better
# than it can ever be.

# %% [markdown]
# ## Judging by prediction
#
# The sum that we rescale by in `weight` says how likely the filter thought that gap and its event
# were, *beforehand*. Adding up its logarithms (with the $\int K$ that we dropped) gives the
# **predictive log-likelihood**. It needs no penalty for parameters, because none was fitted to
# today. Compare it with yesterday's constant-background models, using [lesson 02](02_likelihood.ipynb)'s formula.


# %% tags=["nbval-check-output"]
def log_likelihood_today(rigid):
    a, b = rigid.alpha[:, None], rigid.beta[:, None]
    rates = [rigid.mu_c + np.sum(a * b * np.exp(-b * (t - times[times < t]))) for t in times]
    return np.log(rates).sum() - rigid.mu_c * 22200 - np.sum(a * (1 - np.exp(-b * (22200 - times))))


rigid = {M: hl.fit(yesterday, hl.Constant(), M=M) for M in (1, 2)}
lead = {M: track.log_likelihood - log_likelihood_today(rigid[M]) for M in (1, 2)}
for M in (1, 2):
    print(f"M = {M}, ratio {rigid[M].branching_ratio:.2f}: the filter leads by {lead[M]:.0f}")

# %% [markdown]
# The filter easily beats a constant background with one exponential. But take the warning's advice
# and add a second, and the contest is close. That slow exponential raises the rate after a busy
# spell, much as our filter does. So it predicts well while telling the wrong story: the true ratio
# is 0.5. [Lesson 18](18_news_or_contagion.ipynb) is about this disguise.

# %% [markdown]
# ## One event at a time
#
# For a live feed, use a `Tracker`. Each update takes the same few microseconds, however long it
# has run.

# %% tags=["nbval-check-output"]
tracker = hl.Tracker(fit, start=0)
for time in times:
    if tracker.update(time) > 0.15 and time > 1000:
        low, high = tracker.band()
        print(f"alarm at {time:.0f} s: μ is probably between {low:.2f} and {high:.2f}")
        break

# %% [markdown]
# ## Summary
#
# - A filter uses only the past. A smoother uses the future too, and so rises early.
# - The smoothness prior is a random walk, so filtering is two steps: weight, then move.
# - Honesty about time costs a delay of some tens of events.
# - The predictive log-likelihood compares models with no need for a penalty.
#
# Our filter can only creep towards a new level, one small step at each event.
# [Lesson 18](18_news_or_contagion.ipynb) adds one term that lets it jump.

# %% [markdown]
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    0.1 * np.exp(-1) / (0.1 * np.exp(-1) + 0.5 * np.exp(-5)),
    within=0.003,
    relative=0,
    hint="Multiply each probability by its weight. Then rescale, so that the two add up to 1.",
    mistakes={
        "The gap ended in an event. Where is the factor μ + K?": 1 / (1 + np.exp(-4)),
        "The ten quiet seconds are evidence too.": 0.1 / 0.6,
    },
)


def _leads(today=today, fit=fit):
    low, middle, high = (hl.track(today, fit, V=V).log_likelihood for V in (10, 100, 10_000))
    return [middle - low, middle - high]


key_2 = Key(
    _leads,
    hint="Take differences of hl.track(today, fit, V=V).log_likelihood.",
    mistakes={
        "A higher log-likelihood is better, so subtract the other way.": lambda: np.negative(
            _leads()
        )
    },
)
key_3 = Key(
    ["filter", "smoother", "filter"],
    hint='Give three words, each "filter" or "smoother". What could be known at the time?',
    mistakes={
        "A test on old data must use only what was known then.": ["filter", "smoother", "smoother"],
        "The inquiry may use hindsight, and is better for it.": ["filter"] * 3,
    },
)

# %% [markdown]
# **1.** Do one step by hand, on a grid of two cells. You believe equally in $\mu = 0.1$ and
# $\mu = 0.5$. An event arrives after 10 s, with $K = 0$. What is now your probability of
# $\mu = 0.1$?

# %% tags=["exercise"]
belief_in_low = ...
check(belief_in_low, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# two = np.array([0.1, 0.5])
# weights = 0.5 * np.exp(-two * 10) * two
# belief_in_low = weights[0] / weights.sum()
# check(belief_in_low, key_1)
# ```
#
# About 0.92. The event favours the high rate by five to one, but the silence before it favours the
# low rate by 55 to one.
#
# </details>

# %% [markdown]
# **2.** Run the filter with `V=10`, `V=100` and `V=10_000`, using `hl.track(today, fit, V=...)`.
# Look at their alarm times. By how much does V = 100 lead each of the others in log-likelihood?

# %% tags=["exercise"]
leads = [..., ...]  # over V = 10, and over V = 10,000
check(leads, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# tracks = {V: hl.track(today, fit, V=V) for V in (10, 100, 10_000)}
# for V, other in tracks.items():
#     print(V, round(first_alarm(other.mean)), round(other.log_likelihood))
# leads = [tracks[100].log_likelihood - tracks[V].log_likelihood for V in (10, 10_000)]
# check(leads, key_2)
# ```
#
# V = 10 is so jumpy that it raises a false alarm hours before the news. V = 10,000 is steady, but
# minutes late. The prediction is best in between.
#
# </details>

# %% [markdown]
# **3.** Filter or smoother? Choose for each job. (a) Waking an engineer when outside trouble
# starts. (b) An inquiry, next week, into how high the background was at its worst. (c) Testing, on
# last year's complete records, whether an alarm would have been useful.

# %% tags=["exercise"]
tools = [..., ..., ...]  # each "filter" or "smoother"
check(tools, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# tools = ["filter", "smoother", "filter"]
# check(tools, key_3)
# ```
#
# The third is the trap. You have the whole year, but the alarm would not have had it. Tested with a
# smoother, it would seem to ring sooner than it ever could.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Kitagawa, "Non-Gaussian state-space modeling of nonstationary time series", *Journal of the
#   American Statistical Association* 82, 1032 (1987). Filters and smoothers on a grid, as here.
# - Adams and MacKay, "Bayesian online changepoint detection", arXiv:0710.3742 (2007). A filter
#   that is built to notice sudden changes, and good preparation for [lesson 18](18_news_or_contagion.ipynb).
