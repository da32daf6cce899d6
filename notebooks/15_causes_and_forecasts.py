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
# # 15 · Causes and forecasts
#
# **The puzzle.** Ten events arrive within four seconds. Did one of them come from outside and lead
# to the other nine, or did all ten come from outside? The times do not record any causes. And how
# many more events should you expect in the next ten seconds?
#
# **Aims.** By the end you can
#
# 1. give each event its probability of having come from outside,
# 2. check such probabilities against a known truth, and draw family trees from them,
# 3. make a forecast that shows its own uncertainty.
#
# These tools are our additions to the paper. All the data are simulated.

# %%
import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import causes_and_forecasts as keys
from hawkeslab.widgets import Live, check, new_draw, setup, show, slider

setup()

# %% [markdown]
# To check our answers, we need data with known causes. So we simulate as in
# [lesson 01](01_events_that_cause_events.ipynb): first the **immigrants**, which come from outside,
# and then their children. The branching ratio is 0.5, and news arrives at 11,100 s.


# %%
def simulate_clusters(seed):
    rng = np.random.default_rng(seed)
    immigrants = hl.simulate(hl.NewsShock(), alpha=0, beta=1, window=(0, 22200), seed=rng).times
    births = list(immigrants)
    for time in births:  # the list grows during the loop, so children have children too
        children = time + rng.exponential(1.0, size=rng.poisson(0.5))
        births.extend(children[children < 22200])
    events = hl.Events(births, window=(0, 22200), unit="s", label="simulated")
    return events, np.isin(events.times, immigrants)


events, is_immigrant = simulate_clusters(seed=1)
times = events.times
fit = hl.fit(events, M=1)

# %% [markdown]
# ## The probability of each cause
#
# Suppose that, when an event arrives, the background is 0.03 per second and one earlier event's
# kernel is 0.27 per second. The kernel was nine times as likely to produce an event. So the new event
# is a child with probability 0.9.
#
# In general, take an event at the time $t_i$. In a short time $dt$, the background $\mu$ produces an event with
# probability $\mu(t_i)\,dt$. Each earlier event $j$ produces one with probability
# $g(t_i - t_j)\,dt$, where $g$ is the kernel. These add up to $\lambda(t_i)\,dt$, where $\lambda$ is
# the intensity. We know that an event did happen, so Bayes' rule divides by this total.
#
# **The probability of each cause is its share of the intensity.** Write $p_{i0}$ for the
# probability that event $i$ is an immigrant, and $p_{ij}$ for the probability that $j$ is its parent:
#
# $$p_{i0} = \frac{\mu(t_i)}{\lambda(t_i)}, \qquad p_{ij} = \frac{g(t_i - t_j)}{\lambda(t_i)} .$$
#
# Finding these probabilities is called **declustering**.

# %% tags=["nbval-check-output"]
alpha = fit.alpha[0]
beta = fit.beta[0]
age = times[:, None] - times[None, :]  # age[i, j] is t_i − t_j
g = alpha * beta * np.exp(-beta * np.abs(age)) * (age > 0)
intensity = fit.background(times) + g.sum(axis=1)
p_outside = fit.background(times) / intensity

print("Agrees with the package:", np.allclose(p_outside, fit.background_probabilities()))
print(f"We expect {p_outside.sum():,.0f} immigrants, and there are {is_immigrant.sum():,}.")

# %% [markdown]
# Can we trust these probabilities? Among the events that get about 30%, about 30% should be
# immigrants. This property is called **calibration**.

# %% tags=["nbval-check-output"]
for low in (0, 0.2, 0.4, 0.6, 0.8):
    in_group = (p_outside > low) & (p_outside <= low + 0.2)
    stated = p_outside[in_group].mean()
    true = is_immigrant[in_group].mean()
    print(f"{in_group.sum()} events got {stated:.0%} on average, and {true:.0%} were immigrants.")

# %% [markdown]
# **In each group, the stated probability is within about 5 percentage points of the truth.** Small
# errors remain, because the groups are finite and the model is estimated.
#
# ## Family trees
#
# Choose a cause for every event at random, with these probabilities. The result is a **family
# tree**: one possible history of the events. We draw it for the ten events of the puzzle.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The choice of the ten events, and drawing code. Click to open.
after_a_quiet_time = 1 + np.flatnonzero(np.diff(times[:400]) > 10)
spans = times[after_a_quiet_time + 9] - times[after_a_quiet_time]
first = after_a_quiet_time[np.argmin(spans)]
ten = np.arange(first, first + 10)  # the indices of the ten events that are closest together


def draw_tree(figure, seed):
    """Ten events are marked on a time axis of under four seconds. An arc joins each child to its
    parent in one random family tree, and a dot marks each immigrant."""
    parents = fit.family_tree(seed=seed)
    elapsed = times - times[first]
    angle = np.linspace(0, np.pi, 50)
    ax = figure.subplots()
    for child in ten[parents[ten] >= 0]:
        delay = elapsed[child] - elapsed[parents[child]]
        across = elapsed[parents[child]] + delay * (1 - np.cos(angle)) / 2
        ax.plot(across, np.sqrt(delay) * np.sin(angle), **plots.OTHER)
    immigrants = elapsed[ten[parents[ten] < 0]]
    plots.rug(elapsed[ten], ax=ax, label="events")
    ax.plot(immigrants, 0 * immigrants, "o", markersize=11, label="immigrant", **plots.ESTIMATE)
    ax.set(xlabel=f"seconds after {times[first]:,.0f} s", yticks=[], title="simulated")
    ax.margins(y=0.25)
    ax.legend(loc="upper right", ncols=2)
    return f"This is tree number {seed} for the same ten events."


# %% [markdown]
# **Predict.** In this family tree, a dot marks an immigrant, and an arc joins a child to its parent.
# Which will change more from one random tree to the next: the dots or the arcs?

# %%
trees = Live(draw_tree, seed=new_draw("Draw another tree", seed=1))
trees

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The arcs change more than the dots.** The first event follows a quiet time, so it is nearly
# always an immigrant. Each later event is probably a child, but most have several possible parents.
# So never report one tree as the true history. Compute your quantity on many trees.
#
# </details>

# %% tags=["nbval-check-output"]
parents = np.array([fit.family_tree(seed=seed)[ten] for seed in range(300)])
outside_counts = np.sum(parents < 0, axis=1)  # an immigrant's parent is given as −1
print(f"Of 300 trees, {np.mean(outside_counts == 1):.0%} have one immigrant among the ten events.")
print(f"No tree has more than {outside_counts.max()}. The truth is {is_immigrant[ten].sum()}.")

# %% [markdown]
# **Most trees give the ten events one outside cause, and no tree gives them ten.** The truth is two,
# so the most probable answer is not always the right one.
#
# ## The endogenous share over time
#
# **Endogenous** means "caused from within". The **endogenous share** at a time is the share of the
# nearby events that were triggered. We estimate it by the mean of $1 - p_{i0}$ over ten minutes.


# %%
def local_mean(times, values, t):
    return np.array([values[np.abs(times - now) <= 300].mean() for now in t])


t = np.arange(0, 22200, 20)
share = local_mean(times, 1 - p_outside, t)  # the same as fit.endogenous_share(t, width=600)
true_share = local_mean(times, ~is_immigrant, t)

# %% [markdown]
# **Predict.** The branching ratio is 0.5 all day. Will the endogenous share stay between 0.4 and 0.6?

# %% jupyter={"source_hidden": true} tags=["folded", "result"]
# Drawing code. Click to open.
ax = plt.gca()
ax.plot(t, share, label="estimate", **plots.ESTIMATE)
ax.plot(t, true_share, label="truth", **plots.TRUTH | {"linewidth": 1})
ax.set(xlabel="time (s)", ylabel="endogenous share, over 10 min", ylim=(0, 1), title="simulated")
ax.legend(ncols=2, loc="upper right")
show(
    "The estimated and the true endogenous share are drawn against time, for one simulated day. "
    "The two curves move together, between 0 and 0.7. The estimate has one peak of 0.8, shortly "
    "before the news."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The endogenous share varies from 0 to about 0.7, although the branching ratio is constant.** Ten
# calm minutes hold only about 18 clusters, so one large cluster changes the share greatly. After
# the news there are hundreds of clusters, and the true share stays near 0.5.
#
# The estimate has a false peak of 0.8, where its ten minutes first include the news. The spline
# rises too slowly there, so the fit counts some immigrants as children.
#
# </details>

# %% [markdown]
# ## Forecasts
#
# Our goal is the expected number of events after a cluster. Take a constant $\mu$, and the kernel
# $g(s) = \alpha\beta e^{-\beta s}$. Write $\bar\lambda$ for the expected intensity at a time $s$
# from now. It changes in two ways.
#
# 1. The excitation $\bar\lambda - \mu$ decays at the rate $\beta$.
# 2. New events arrive at the rate $\bar\lambda$, and each adds $\alpha\beta$.
#
# $$\frac{d\bar\lambda}{ds} = -\beta(\bar\lambda - \mu) + \alpha\beta\bar\lambda
# = -\beta(1 - \alpha)\left(\bar\lambda - \frac{\mu}{1-\alpha}\right).$$
#
# **The expected intensity returns to its average, $\mu/(1-\alpha)$, at the rate $\beta(1-\alpha)$.**
# This is slower than the kernel's decay, because children have children. The expected count is the
# integral of $\bar\lambda$.
#
# We forecast from the last of the ten events, with a fit to the past only. We limit its time scale
# to 60 s, so that a slow kernel cannot imitate the news.


# %% tags=["nbval-check-output"]
def fit_until(now, times=times):
    past = hl.Events(times[times <= now], window=(0, now), unit="s", label="simulated")
    return hl.fit(past, M=1, max_timescale=60)


now = times[ten[-1]] + 0.01
early = fit_until(now)
average = early.background(now) / (1 - early.alpha[0])
return_rate = early.beta[0] * (1 - early.alpha[0])
excess = early.intensity(now) - average
expected = 10 * average + excess * (1 - np.exp(-10 * return_rate)) / return_rate
simulated = early.forecast(10, draws=20_000, seed=0).counts.mean()
print(f"Ten ordinary seconds hold {10 * average:.1f} events on average.")
print(f"For the next ten, the formula gives {expected:.1f} and simulation gives {simulated:.1f}.")

# %% [markdown]
# **After the ten events we expect about three more in ten seconds, four times the usual number.**
#
# A mean does not show the uncertainty, so `forecast` simulates many futures, up to a time ahead
# called the **horizon**. Each future has its own random parameters. Its background starts at the
# present level, and $\log\mu$ takes a random step at each event. The background follows a trend
# only if the past shows a clear one.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from dataclasses import replace


def draw_forecast(figure, now, horizon):
    """The running count of events is drawn against time, and is 0 at the time of the forecast.
    After that time come the median forecast, its 50% and 90% bands, and the real count, which is
    dashed."""
    forecast = fit_until(now).forecast(horizon, draws=400, seed=0)
    happened = np.searchsorted(times, forecast.times) - np.searchsorted(times, now)
    # A few futures can be enormous, or infinite. We cut them off, so that the rest can be seen.
    top = 5 * max(happened[-1], 10)
    ax = replace(forecast, paths=np.minimum(forecast.paths, top)).plot(ax=figure.subplots())
    ax.set_ylim(top=min(top, max(ax.get_ylim()[1], 1.05 * happened[-1])))
    ax.plot(forecast.times, happened, label="real count", **plots.TRUTH)
    ax.set_ylabel("events since the forecast")
    ax.legend(loc="upper left")
    low, high = forecast.interval(level=0.9)
    upper_end = f"to {high:,.0f} events" if np.isfinite(high) else "events, with no upper end"
    return (
        f"The median forecast is {np.median(forecast.counts):,.0f}. The 90% interval runs from "
        f"{low:,.0f} {upper_end}. The real count is {happened[-1]:,}."
    )


# %% [markdown]
# **Predict.** News arrives at 11,100 s. Keep the horizon at 600 s, and make a forecast at 11,000 s
# and at 11,400 s. Will each real count end above or below the median forecast? Will it be inside
# the 90% band?

# %%
forecasts = Live(
    draw_forecast,
    now=slider("time of the forecast (s)", 4000, 20000, 8000, step=100, stops=[11000, 11400]),
    horizon=slider("horizon (s)", 30, 2000, 600, log=True),
)
forecasts

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The forecast is far too low just before the news, and too high after it.** At 11,000 s the band
# ends near 60 events, and 593 happen. Past times cannot predict news.
#
# At 11,400 s the real count is under half of the median, because the model does not know that the
# effect of news decays. The count is inside the band, but the band has no upper end. The fit has
# learnt that the background can change quickly, and over 5% of its futures grow without limit.
#
# </details>

# %% [markdown]
# ## Summary
#
# - The probability of each cause of an event is that cause's share of the intensity.
# - These probabilities can be well calibrated, while any one family tree is uncertain.
# - After a cluster, the expected intensity returns to its average on the time scale
#   $1/(\beta(1-\alpha))$.
# - A forecast depends on its assumption about the future background.

# %% [markdown]
# ## Exercises
#
# **1.** Let $\mu = 0.1$, $\alpha = 0.5$ and $\beta = 2$. There are events at 0, 0.5 and 1 s, and
# none before. What is the probability that the third is an immigrant?

# %% tags=["exercise"]
probability = ...  # between 0 and 1
check(probability, keys.third_is_immigrant)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# ages = np.array([1, 0.5])
# kernels = 0.5 * 2 * np.exp(-2 * ages)
# probability = 0.1 / (0.1 + kernels.sum())
# check(probability, keys.third_is_immigrant)
# ```
#
# The probability is about 0.17. The most probable cause is the second event, with 0.61.
#
# </details>

# %% [markdown]
# **2.** A process has $\alpha = 0.8$ and $\beta = 0.5$ per second. You add one event. How many more
# events follow because of it, on average? After how many seconds has its effect on the expected
# intensity fallen by a factor of $e$?

# %% tags=["exercise"]
extra_events = ...
seconds = ...
check([extra_events, seconds], keys.effect_of_one_event)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = 1 / (0.5 * (1 - 0.8))
# extra_events = 0.8 * 0.5 * seconds
# check([extra_events, seconds], keys.effect_of_one_event)
# ```
#
# The extra intensity starts at $\alpha\beta$. It decays on a time scale of 10 s, five times that of
# the kernel. Its area is $\alpha/(1-\alpha) = 4$, the size of a cluster without its first event.
#
# </details>

# %% [markdown]
# **3.** Test the forecasts at 40 times before the news. The **coverage** is the share of the 90%
# intervals that hold the real count of the next 150 s. Find it, and the intervals' mean width.

# %% tags=["exercise"]
# One interval is fit_until(moment).forecast(150, seed=0).interval(level=0.9). Include its ends.
moments = np.arange(4000, 10000, 150)
coverage = ...  # between 0 and 1
width = ...  # in events
check([coverage, width], keys.coverage_and_width)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# hits = []
# widths = []
# for moment in np.arange(4000, 10000, 150):
#     low, high = fit_until(moment).forecast(150, seed=0).interval(level=0.9)
#     count = np.sum((times > moment) & (times <= moment + 150))
#     hits.append(low <= count <= high)
#     widths.append(high - low)
# coverage = np.mean(hits)
# width = np.mean(widths)
# check([coverage, width], keys.coverage_and_width)
# ```
#
# The coverage is about 0.9, so these forecasts are calibrated. With 40 trials, its standard error is
# 0.05. A very wide interval always has a high coverage, so report the width too.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Zhuang, Ogata and Vere-Jones, "Stochastic declustering of space-time earthquake occurrences",
#   *Journal of the American Statistical Association* 97, 369 (2002). Declustering for earthquakes.
# - Gneiting, Balabdaoui and Raftery, "Probabilistic forecasts, calibration and sharpness", *Journal
#   of the Royal Statistical Society B* 69, 243 (2007). How to judge an uncertain forecast.
