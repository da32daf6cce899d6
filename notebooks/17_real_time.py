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
# **The puzzle.** Three events have just arrived close together. Has news raised the background, or
# is this one more small cluster? Tomorrow, a fit to the whole day may tell you. But you must decide
# now. How soon can you detect news from the past alone?
#
# **Aims.** By the end you can
#
# 1. explain how a filter differs from a smoother,
# 2. build a filter for the background from Bayes' rule and a grid,
# 3. judge a filter by its delay and by its predictions.

# %%
import warnings

import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import real_time as keys
from hawkeslab.widgets import Live, check, setup, slider

setup()

# %% [markdown]
# A **filter** estimates the background at each time from the past alone. A **smoother** uses the
# whole record for every estimate, as `hl.fit` does. The paper has no filter, so this one is ours.
#
# We simulate two days with the news shock of [lesson 08](08_news_shock.ipynb). We learn the kernel
# and the smoothness $V$ from yesterday, and then follow today's events one by one.

# %%
yesterday = hl.simulate(hl.NewsShock(time=6000), 0.5, 1, window=(0, 22200), seed=1, unit="s")
fit = hl.fit(yesterday, M=1)

news = hl.NewsShock(time=11100)
today = hl.simulate(news, 0.5, 1, window=(0, 22200), seed=2, unit="s")
times = today.times

# %% [markdown]
# ## A prior that runs forwards in time
#
# Write $x_i$ for the logarithm of the background $\mu$ after event $i$. In
# [lesson 04](04_prior_and_mode.ipynb), the spline's prior behaved like a **random walk** over long
# stretches. We now use the random walk itself, because it makes each value from the one before:
#
# $$x_{i+1} = x_i + \text{Gaussian noise of variance } 1/V .$$
#
# We never see $x$, but only the events. Such a model is a **hidden Markov model**. The **filtering
# distribution** $b(x)$ gives the probability of each present value of $x$, given the events so far.
# The code calls it `belief`.
#
# Suppose that the next event comes after a gap $\Delta$. Let $K$ be the excitation at that event:
# the sum of the earlier events' kernels. By [lesson 02](02_likelihood.ipynb), the likelihood of the
# gap and its event is $e^{-\mu\Delta - \int K}\,(\mu + K)$, with the integral taken over the gap.
# The factor $e^{-\int K}$ does not depend on $\mu$, so Bayes' rule does not need it.
#
# 1. **Weight.** Multiply $b(x)$ by $e^{-\mu\Delta}\,(\mu + K)$, where $\mu = e^x$. Then divide by
#    the sum, so that $b$ adds up to 1.
# 2. **Move.** Let $x$ take its random step. This spreads $b$ by a Gaussian of variance $1/V$.
#
# Other books call these steps "update" and "predict". We keep $b$ on a grid. It starts as a Gaussian
# of variance 1 around the logarithm of yesterday's typical rate, `mu_c`.

# %%
offsets = np.linspace(-6, 6, 401)
x = np.log(fit.mu_c) + offsets
mu = np.exp(x)
first_belief = np.exp(-(offsets**2) / 2)
first_belief /= first_belief.sum()


def weight(belief, gap, K):
    belief = belief * np.exp(-mu * gap) * (mu + K)
    return belief / belief.sum()


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_weight(figure, K):
    """Two bell-shaped distributions of the background are drawn on a logarithmic axis. The grey one
    holds before an event, and the orange one after the weight step for that event."""
    after = weight(first_belief, 0.5, K)
    ax = figure.subplots()
    ax.fill_between(mu, first_belief, alpha=0.4, label="before the event", **plots.DATA)
    ax.plot(mu, after, label="after the weight step", **plots.ESTIMATE)
    ax.set(xscale="log", xlim=(0.001, 3), ylim=(0, 0.015), yticks=[], ylabel="probability")
    ax.set_xlabel("background μ, events per s (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    factor = (after @ mu) / (first_belief @ mu)
    return f"The event multiplies the mean of μ by {factor:.2f}."


# %% [markdown]
# **Predict.** An event arrives after only half a second. With no excitation, it shifts the
# distribution of $\mu$ to the right. Now raise the excitation $K$ to 1, as inside a cluster. Will
# the shift be larger or smaller?

# %%
one_step = Live(draw_weight, K=slider("excitation K (events per s)", 0.0, 1.0, 0.0))
one_step

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **An event says little about the background when the excitation is high.** At $K = 1$ the shift is
# almost zero, because $\mu + K$ then hardly depends on $\mu$. So clusters barely disturb the filter.
# For the same reason, the filter needs many events to detect news.
#
# </details>

# %% [markdown]
# The filter repeats the two steps at each event. Column $j$ of the matrix `blur` holds the
# probabilities of the steps from grid point $j$.

# %% tags=["nbval-check-output"]
blur = np.exp(-fit.V * (x[:, None] - x[None, :]) ** 2 / 2)
blur /= blur.sum(axis=0)

belief = first_belief
K = 0.0
estimates = []
for gap in np.diff(times, prepend=0):
    K *= np.exp(-fit.beta[0] * gap)
    belief = weight(belief, gap, K)
    estimates.append(belief @ mu)  # the mean of μ
    belief = blur @ belief  # the move step
    K += fit.alpha[0] * fit.beta[0]  # this event's own kernel

track = hl.track(today, fit)
print("Agrees with hl.track to 1%:", np.allclose(estimates, track.mean, rtol=0.01))

# %% [markdown]
# ## Filter and smoother
#
# We compare the filter with a smoother: the spline, fitted to the whole of today.

# %%
smoother = hl.fit(today, M=1)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_now(figure, now):
    """The background is drawn against time, on a logarithmic axis, up to the present time. The
    three curves are the truth, the smoother, and the filter with its 95% band. The future is
    shaded."""
    seen = hl.Events(times[times <= now], window=(0, now), unit="s")
    so_far = hl.track(seen, fit)
    # Each estimate holds from its event until the next, and the last one holds until now.
    edges = np.append(seen.times, now)
    low, high = so_far.band()
    t = np.arange(10000, now + 1)
    ax = figure.subplots()
    ax.plot(t, smoother.background(t), label="smoother: the whole day", **plots.OTHER)
    line = {"baseline": None, "linewidth": 2, "label": "filter: the past only"}
    ax.stairs(so_far.mean, edges, **line, **plots.ESTIMATE)
    ax.stairs(high, edges, baseline=low, fill=True, alpha=0.25, linewidth=0, **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
    ax.axvspan(now, 11800, alpha=0.15, linewidth=0, label="the future", **plots.DATA)
    ax.set(xlim=(10000, 11800), xlabel="time (s)", title="simulated")
    ax.set_ylabel("μ, events per s (log scale)")
    plots.log_scale(ax, 0.01, 2.5)
    ax.legend(loc="upper left")
    return (
        f"At {now:,} s, the filter gives {so_far.mean[-1]:.3f}, the smoother gives "
        f"{smoother.background(now):.3f}, and the truth is {news(now):.3f}."
    )


# %% [markdown]
# **Predict.** News will arrive at 11,100 s. Move the present time to 11,090 s, and then to 11,200 s.
# Which estimate rises first: the filter or the smoother? Does the filter ever change its earlier
# estimates?

# %%
present = slider("present time (s)", 10400, 11700, 10400, step=10, stops=[11090, 11130, 11200])
watch = Live(draw_now, now=present)
watch

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The smoother rises before the news, and the filter rises only after it.** The smoother uses later
# events, and a smooth curve must start to rise early. At 11,090 s it is over twice the truth, while
# the filter is still close. The filter never changes its earlier estimates.
#
# </details>

# %% [markdown]
# Suppose that we raise an alarm when an estimate passes 0.15, five times the calm background. We
# ignore the first 1,000 s, in which the filter still depends on its start.


# %% tags=["nbval-check-output"]
def first_alarm(estimates):
    is_alarm = (estimates > 0.15) & (times > 1000)
    return times[is_alarm][0]


for name, values in {"filter": track.mean, "smoother": smoother.background(times)}.items():
    alarm = first_alarm(values)
    count = np.sum((times > 11100) & (times <= alarm))
    print(f"The {name}'s alarm comes {alarm - 11100:.0f} s and {count} events after the news.")

# %% [markdown]
# **The smoother's alarm is half a minute earlier, but only because it uses the future.** So always
# test an alarm or a trading rule with a filter.
#
# For events that arrive live, use a `Tracker`. Each update does the two steps for one event.

# %% tags=["nbval-check-output"]
tracker = hl.Tracker(fit, start=0)
for time in times:
    estimate = tracker.update(time)
    if estimate > 0.15 and time > 1000:
        break
low, high = tracker.band()
print(f"At the alarm, at {time:,.0f} s, the 95% band of μ runs from {low:.2f} to {high:.2f}.")

# %% [markdown]
# **At the filter's alarm, its band still includes the calm background of 0.03.** An early alarm is
# uncertain, and a more certain alarm comes later.

# %% [markdown]
# ## Judging by prediction
#
# The sum in the weight step, times $e^{-\int K}$, is the density that the filter predicted for that
# gap. Add up the logarithms over the day, and you have the **predictive log-likelihood**. We
# subtract nothing for the parameters, because none was fitted to today.
#
# We compare the filter with constant backgrounds, also fitted to yesterday. Their kernels have $M$
# exponentials. The **gain** is the filter's predictive log-likelihood minus theirs.

# %% tags=["nbval-check-output"]
for M in (1, 2):
    with warnings.catch_warnings(action="ignore"):  # this background is wrong on purpose
        constant = hl.fit(yesterday, hl.Constant(), M=M)
    predictive = hl.log_likelihood(today, constant.mu_c, constant.alpha, constant.beta)
    gain = track.log_likelihood - predictive
    print(
        f"With M = {M}, the ratio is {constant.branching_ratio:.2f}. The filter gains {gain:.0f}."
    )

# %% [markdown]
# **A wrong model can predict almost as well as the filter.** A second exponential reduces the
# gain from 123 to 14. It is slow, so it raises the intensity after a busy period, as the
# filter does. But that model's branching ratio is 0.84, and the truth is 0.5.

# %% [markdown]
# ## Summary
#
# - A filter uses only the past. A smoother also uses the future, so it rises too early.
# - With a random walk as the prior, a filter repeats two steps: weight, and then move.
# - Our filter takes one small step at each event, so it detects news late.
#   [Lesson 18](18_news_or_contagion.ipynb) lets the background jump.
# - The predictive log-likelihood compares models on new data. Good predictions do not prove that
#   the branching ratio is right.

# %% [markdown]
# ## Exercises
#
# **1.** Do one weight step by hand. The values $\mu = 0.1$ and $\mu = 0.5$ are equally probable. An
# event arrives after 10 s, with $K = 0$. What is now the probability of $\mu = 0.1$?

# %% tags=["exercise"]
probability = ...  # to at least two decimals
check(probability, keys.weight_by_hand)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# rates = np.array([0.1, 0.5])
# weights = 0.5 * np.exp(-rates * 10) * rates
# probability = weights[0] / weights.sum()
# check(probability, keys.weight_by_hand)
# ```
#
# The probability is 0.92. The event is 5 times as likely under the high rate, but the empty gap is
# 55 times as likely under the low rate.
#
# </details>

# %% [markdown]
# **2.** Run `hl.track(today, fit, V=...)` with V = 10, 100 and 10,000, and look at the times of the
# alarms. How much higher is the predictive log-likelihood for V = 100 than for each of the others?

# %% tags=["exercise"]
gains = [..., ...]  # over V = 10, and over V = 10,000
check(gains, keys.gains_of_middle_smoothness)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# tracks = {V: hl.track(today, fit, V=V) for V in (10, 100, 10_000)}
# for V, other in tracks.items():
#     print(f"With V = {V:,}, the alarm comes at {first_alarm(other.mean):,.0f} s.")
# gains = [tracks[100].log_likelihood - tracks[V].log_likelihood for V in (10, 10_000)]
# check(gains, keys.gains_of_middle_smoothness)
# ```
#
# V = 10 is too flexible, and gives a false alarm hours before the news. V = 10,000 is too stiff, and
# its alarm is minutes late. V = 100 predicts better than both.
#
# </details>

# %% [markdown]
# **3.** Choose a filter or a smoother for each task.
#
# - (a) Call an engineer as soon as an outside fault starts.
# - (b) Report, a week later, how high the background was.
# - (c) Test on last year's complete records whether an alarm would have been useful.

# %% tags=["exercise"]
tools = [..., ..., ...]  # each "filter" or "smoother"
check(tools, keys.filter_or_smoother)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# tools = ["filter", "smoother", "filter"]
# check(tools, keys.filter_or_smoother)
# ```
#
# In (c) you have the whole year, but the alarm would have had only the past. With a smoother, the
# alarm would seem faster than it can be.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Kitagawa, "Non-Gaussian state-space modeling of nonstationary time series", *Journal of the
#   American Statistical Association* 82, 1032 (1987). Filters and smoothers on a grid.
# - Adams and MacKay, "Bayesian online changepoint detection", arXiv:0710.3742 (2007). A filter
#   that detects sudden changes.
