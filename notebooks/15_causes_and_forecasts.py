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
# **The puzzle.** Ten events arrive within a few seconds. Was that one outside cause with nine
# echoes, or ten outside causes that happened to coincide? The times carry no labels. And now
# that they have happened, how many more should you expect in the next minute?
#
# **Aims.** By the end you can
#
# 1. give each event its probability of having come from outside,
# 2. draw plausible family trees, and check such probabilities against a known truth,
# 3. make a forecast that carries its own uncertainty.
#
# These tools are our additions to the paper, and all the data here are simulated.

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %% [markdown]
# To check our answers we need data with known parents. So we simulate as [lesson 01](01_events_that_cause_events.ipynb) described:
# **immigrants** (events that come from outside) first, and then children, generation by
# generation. The branching ratio is 0.5, and news arrives at 11,100 s.


# %%
def simulate_clusters(seed):
    rng = np.random.default_rng(seed)
    immigrants = hl.simulate(hl.NewsShock(), alpha=0, beta=1, window=(0, 22200), seed=rng).times
    births = list(immigrants)
    for time in births:  # the list grows as we walk along it
        children = time + rng.exponential(1.0, size=rng.poisson(0.5))
        births.extend(children[children < 22200])
    events = hl.Events(births, window=(0, 22200), unit="s", label="simulated")
    return events, np.isin(events.times, immigrants)


events, from_outside = simulate_clusters(seed=1)
fit = hl.fit(events, M=1)

# %% [markdown]
# ## Shares of the intensity
#
# Suppose that, just as an event arrives, the background is 0.03 a second and the kernel from one
# earlier event stands at 0.27. The kernel was nine times as likely to produce an event. So the odds
# are nine to one that this event is its child.
#
# In general, several sources compete to produce an event at $t_i$. The background does so with
# probability $\mu(t_i)\,dt$, and each earlier event $k$ with probability $g(t_i - t_k)\,dt$.
# Given that one of them did, Bayes' rule divides by the total:
#
# $$P(i \text{ came from outside}) = \frac{\mu(t_i)}{\lambda(t_i)}, \qquad
# P(k \text{ triggered } i) = \frac{g(t_i - t_k)}{\lambda(t_i)} .$$
#
# Sorting events in this way is called **declustering**.

# %% tags=["nbval-check-output"]
times, (alpha,), (beta,) = events.times, fit.alpha, fit.beta
age = times[:, None] - times[None, :]
g = alpha * beta * np.exp(-beta * np.abs(age)) * (age > 0)  # g[i, k]: from event k, at event i
chance = fit.background(times) / (fit.background(times) + g.sum(axis=1))

print("agrees with the package:", np.allclose(chance, fit.background_probabilities()))
print(f"from outside: {chance.sum():.0f} expected, {from_outside.sum()} in truth")

# %% [markdown]
# The package gets the same numbers in one pass, without the $n \times n$ table.
#
# Are they honest probabilities? Of the events that get about 30%, about 30% should truly be
# immigrants. This property is called **calibration**.

# %% tags=["nbval-check-output"]
for low in (0, 0.2, 0.4, 0.6, 0.8):
    chosen = (chance > low) & (chance <= low + 0.2)
    said, true = chance[chosen].mean(), from_outside[chosen].mean()
    print(f"{chosen.sum():>4} events were given about {said:.0%}, and {true:.0%} were immigrants")

# %% [markdown]
# ## Family trees
#
# Pick a parent for every event with these probabilities, and you have one plausible history.
# Below, an arc joins each child to its parent. A dot marks an immigrant.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
after_a_lull = 1 + np.flatnonzero(np.diff(times[:400]) > 10)
first = min(after_a_lull, key=lambda i: times[i + 9] - times[i])  # the tightest ten events
shown = np.arange(first, first + 10)


def draw_tree(figure, seed):
    parents, ax = fit.family_tree(seed=seed), figure.subplots()
    angle, start = np.linspace(0, np.pi, 50), times[first]
    for child in shown[parents[shown] >= 0]:
        a, b = times[parents[child]] - start, times[child] - start
        ax.plot(
            a + (b - a) * (1 - np.cos(angle)) / 2, np.sin(angle) * (b - a) ** 0.5, **plots.OTHER
        )
    roots = shown[parents[shown] < 0]
    plots.rug(times[shown] - start, ax=ax, label="events")
    ax.plot(
        times[roots] - start, 0 * roots, "o", markersize=11, label="immigrant", **plots.ESTIMATE
    )
    ax.set(xlabel=f"seconds after {start:.0f} s", yticks=[], title="simulated")
    ax.margins(y=0.25)
    ax.legend(loc="upper right", ncols=2)
    return f"Tree number {seed}, for the same ten events."


# %% [markdown]
# **Predict.** From one draw to the next, which will change more: which events are immigrants, or
# who is whose parent within a cluster?

# %%
trees = Live(draw_tree, seed=new_draw("Draw another tree", seed=1))
trees

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Who is whose parent. The first event follows a lull, so it is nearly always an immigrant, and the
# others seldom are. But each of those has several recent events to choose from, so the arcs keep
# changing. Never present one tree as *the* history. Compute what you care about on many trees.
#
# </details>

# %% [markdown]
# These are the ten events of the puzzle, so let us answer it that way. In what share of the trees
# is there just one outside cause? And how many more events should follow within a minute?

# %% tags=["nbval-check-output"]
causes = np.array([np.sum(fit.family_tree(seed=seed)[shown] < 0) for seed in range(300)])
left = fit.alpha[0] * np.exp(-fit.beta[0] * (times[shown[-1]] - times[shown])).sum()
expected = (60 * fit.background(times[shown[-1]]) + left) / (1 - fit.alpha[0])
print(f"one outside cause in {np.mean(causes == 1):.0%} of the trees, and at most {causes.max()}")
print(f"about {expected:.0f} more events in the next minute")

# %% [markdown]
# Most likely it was one cause and nine echoes, and it was certainly not ten causes. The second
# number counts the children still to come and a minute's immigrants, each with its whole cluster.
# We come back to such forecasts below.

# %% [markdown]
# ## The endogenous share over time
#
# **Endogenous** means "from within". Averaging $1 - \mu/\lambda$ over the events near a time gives
# the share of them that was triggered. We use a window of ten minutes.


# %%
def near(times, values, t, width=600):
    return np.array([values[np.abs(times - now) <= width / 2].mean() for now in t])


t = np.arange(0, 22200, 20)
share, true_share = near(times, 1 - chance, t), near(times, ~from_outside, t)
print("agrees with the package:", np.allclose(share, fit.endogenous_share(t, width=600)))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def plot_shares():
    ax = plt.gca()
    ax.plot(t, share, label="estimate", **plots.ESTIMATE)
    ax.plot(t, true_share, label="truth", **plots.TRUTH | {"linewidth": 1})
    ax.set(xlabel="time (s)", ylabel="share triggered, over 10 min", ylim=(0, 1), title="simulated")
    ax.legend(ncols=2, loc="upper right")


# %% [markdown]
# **Predict.** The branching ratio is 0.5 all day long. Will the share stay between 0.4 and 0.6?

# %%
plot_shares()
plt.show()

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Far from it. On this day it runs from 0 to 0.8, and the truth swings almost as far. Ten calm
# minutes hold only about 18 clusters, and one large cluster, or the lack of one, moves the share a
# long way. So a swing in this curve does **not** show that the branching ratio has changed.
#
# The true share is steadiest in the burst after 11,100 s, which holds hundreds of clusters. News
# brings more immigrants, but each has a cluster of the usual size. The estimate's one clear error
# is the spike where the window first reaches the news: the spline is still climbing there, so the
# kernel gets too much credit.
#
# </details>

# %% [markdown]
# ## Forecasts
#
# Just after a cluster, the intensity is high. Each kernel fades, but meanwhile it makes children,
# who add kernels of their own. How long until things are back to normal?
#
# Write $\bar\lambda$ for the expected intensity a time $s$ from now. Its excitation
# $\bar\lambda - \mu$ fades at the rate $\beta$. New events arrive at the rate $\bar\lambda$, and
# each adds $\alpha\beta$. For a steady background, then,
#
# $$\frac{d\bar\lambda}{ds} = -\beta(\bar\lambda - \mu) + \alpha\beta\bar\lambda
# = -\beta(1 - \alpha)\left(\bar\lambda - \frac{\mu}{1-\alpha}\right).$$
#
# So the intensity relaxes to its long-run average, at the rate $\beta(1-\alpha)$. That is slower
# than the kernel, because children have children. Integrating gives the expected count. We try it
# at the end of the cluster above, with a fit that has seen nothing later. (The fit is told that
# triggering lasts under a minute, so that it cannot take news for a slow kernel.)


# %% tags=["nbval-check-output"]
def fit_until(now, times=times):
    past = hl.Events(times[times <= now], window=(0, now), unit="s", label="simulated")
    return hl.fit(past, M=1, max_timescale=60)


now = times[shown[-1]] + 0.01
early = fit_until(now)
(a,), (b,) = early.alpha, early.beta
usual, relax = early.background(now) / (1 - a), b * (1 - a)
expected = 10 * usual + (early.intensity(now) - usual) * (1 - np.exp(-10 * relax)) / relax

print(f"events in an ordinary 10 s: {10 * usual:.1f}")
simulated = early.forecast(10, draws=20_000, seed=0).counts.mean()
print(f"in the next 10 s: formula {expected:.1f}, package {simulated:.1f}")


# %% [markdown]
# A mean is not enough, so `forecast` simulates many futures. Each has its own draw of the
# parameters, and its own background. **It assumes that the background carries on from its present
# level**, wandering as the prior says: a random step in $\log\mu$ at each event. It carries on a
# trend only if that is clear and steady, and it knows nothing of news. The futures spread out in a
# **fan**, and the **horizon** is how far ahead we look.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_forecast(figure, now, horizon):
    forecast, ax = fit_until(now).forecast(horizon, draws=400, seed=0), figure.subplots()
    happened = np.searchsorted(times, forecast.times) - np.searchsorted(times, now)
    forecast.plot(ax=ax).plot(forecast.times, happened, label="what happened", **plots.TRUTH)
    ax.legend(loc="upper left")
    low, high = forecast.interval(level=0.9)
    wait = f"median wait for the next event {np.median(forecast.waiting_times):.1f} s"
    return f"90% interval {low:.0f} to {high:.0f} events, and {happened[-1]} happened; {wait}"


# %% [markdown]
# **Predict.** Keep the horizon at 600 s. Set "now" to 11,000 s, just before the news, and then to
# 11,400 s, five minutes after it. Each time, will the real count end above or below the median
# forecast? Will it be inside the fan?

# %%
forecasts = Live(
    draw_forecast,
    now=slider("now (s)", 4000, 20000, 8000, step=100),
    horizon=slider("horizon (s)", 30, 2000, 600, log=True),
)
forecasts

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# At 11,000 s the real count ends far above the whole fan. No model of past times can foresee an
# outside shock. At 11,400 s it ends below the median, because the model does not know that shocks
# fade. But the fan is now very wide, since the model has just seen how far the background can move,
# and so the count is usually inside it. Exercise 3 tests the calm times.
#
# </details>

# %% [markdown]
# ## Summary
#
# - An event's chance of each cause is that cause's share of the intensity.
# - These chances are well calibrated, but any single family tree is only a guess.
# - After a burst, the rate relaxes over a time of $1/(\beta(1-\alpha))$.
# - A forecast is only as good as its assumption about the future background.

# %% [markdown]
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    0.1 / (0.1 + np.exp(-0.5 * 2) + np.exp(-1 * 2)),
    hint="Add up the background and both kernels to get λ. Then take the background's share.",
    mistakes={
        "A kernel starts at αβ, not at α.": 0.1 / (0.1 + 0.5 * (np.exp(-1) + np.exp(-2))),
        "That is the chance that it was triggered.": 1 - 0.1 / (0.1 + np.exp(-1) + np.exp(-2)),
        "The total must include the background too.": 0.1 / (np.exp(-1) + np.exp(-2)),
    },
)
key_2 = Key(
    [0.8 / (1 - 0.8), 1 / (0.5 * (1 - 0.8))],
    hint="One event lifts the intensity by αβ. At what rate does that extra intensity relax?",
    mistakes={
        "Children have children. Count them, and the time that they take.": [0.8, 2],
        "The time is right. Count the descendants only, without the event itself.": [5, 10],
        "The count is right. But a cluster outlives one kernel.": [4, 2],
    },
)


@cache
def _coverage_and_width():
    moments = np.arange(4000, 10000, 150)
    low, high = np.transpose([fit_until(t).forecast(150, seed=0).interval() for t in moments])
    counts = np.diff(np.searchsorted(times, np.append(moments, 10000)))
    return [np.mean((low <= counts) & (counts <= high)), np.mean(high - low)]


key_3 = Key(
    _coverage_and_width,
    relative=0.06,
    hint="Count only the events after the moment, and up to 150 s later. Give means, not sums.",
    mistakes={
        "Almost no hits? Compare the interval with the next 150 s only.": (
            lambda: [0, _coverage_and_width()[1]]
        )
    },
)

# %% [markdown]
# **1.** Let $\mu = 0.1$, $\alpha = 0.5$ and $\beta = 2$. There are events at 0, 0.5 and 1 s, and
# none before. What is the chance that the third came from outside?

# %% tags=["exercise"]
outside = ...
check(outside, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# kernels = 0.5 * 2 * np.exp(-2 * np.array([1, 0.5]))
# outside = 0.1 / (0.1 + kernels.sum())
# check(outside, key_1)
# ```
#
# About one in six. The second event is the likeliest parent, at 61%, but it is far from certain.
#
# </details>

# %% [markdown]
# **2.** A system has $\alpha = 0.8$ and $\beta = 0.5$ per second. You reach in and add one event.
# How many *more* events will follow because of it, on average? And after how many seconds has its
# effect on the expected intensity fallen by a factor of $e$? Reason from the equation above.

# %% tags=["exercise"]
extra, seconds = ..., ...
check([extra, seconds], key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = 1 / (0.5 * (1 - 0.8))
# extra = 0.8 * 0.5 * seconds
# check([extra, seconds], key_2)
# ```
#
# The extra intensity starts at $\alpha\beta$ and relaxes over 10 s, five times the life of a
# kernel. Its area is $\alpha/(1-\alpha) = 4$: a whole cluster, less its founder.
#
# </details>

# %% [markdown]
# **3.** Test the forecasts. At 40 moments in the calm morning, how often does the 90% interval for
# the next 150 s hold the real count? And how wide is it, on average?

# %% tags=["exercise"]
moments = np.arange(4000, 10000, 150)
coverage = ...  # a share. fit_until(moment).forecast(150).interval(level=0.9) gives one interval
width = ...  # in events
check([coverage, width], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# moments, hits, widths = np.arange(4000, 10000, 150), [], []
# for moment in moments:
#     low, high = fit_until(moment).forecast(150, seed=0).interval(level=0.9)
#     hits.append(low <= np.sum((times > moment) & (times <= moment + 150)) <= high)
#     widths.append(high - low)
# coverage, width = np.mean(hits), np.mean(widths)
# check([coverage, width], key_3)
# ```
#
# About nine times in ten. This is calibration again, now for forecasts. With only 40 trials, the
# share could easily be 0.05 higher or lower. Coverage alone is easy to get, by saying "anything may
# happen". So always give the width too.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Zhuang, Ogata and Vere-Jones, "Stochastic declustering of space-time earthquake occurrences",
#   *Journal of the American Statistical Association* 97, 369 (2002). These shares and random trees,
#   put to work on earthquakes.
# - Gneiting, Balabdaoui and Raftery, "Probabilistic forecasts, calibration and sharpness", *Journal
#   of the Royal Statistical Society B* 69, 243 (2007). How to judge a forecast that is a fan.
