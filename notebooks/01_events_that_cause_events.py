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
# # 01 · Events that cause events
#
# **The puzzle.** On 6 July 2019 an earthquake of magnitude 7.1 struck near Ridgecrest, California.
# Within a week, 829 more of magnitude 2.5 and up had followed it. Earthquakes set off earthquakes,
# which set off more. So why does it ever stop? And if you had only the times, what could you
# measure to show that they are not just scattered by chance?
#
# **Aims.** By the end you can
#
# 1. describe a stream of events by its intensity,
# 2. derive the average rate and the cluster size from the branching ratio,
# 3. simulate a Hawkes process in two ways: cluster by cluster, and by thinning.

# %%
import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest, source_folder
from hawkeslab.widgets import Key, Live, check, new_draw, player, setup, slider

setup()
quakes = ridgecrest()
quakes

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
catalogue = source_folder() / "data" / "ridgecrest_2019.csv"
magnitudes = np.loadtxt(catalogue, delimiter=",", skiprows=1, usecols=1, encoding="utf-8")
top, bottom = plt.subplots(2, sharex=True, figsize=(9, 4.2))[1]
top.scatter(quakes.times, magnitudes, s=3 * 2.5 ** (magnitudes - 2.5), linewidths=0, **plots.DATA)
top.set(ylim=(2.2, 7.8), ylabel="magnitude", title="Ridgecrest 2019: real data (USGS)")
bottom.hist(quakes.times, bins=56, range=(0, 7), **plots.DATA)
bottom.set(xlim=(-0.1, 7), xlabel="days since the main shock", ylabel="shocks in 3 hours")
plt.show()

# %% [markdown]
# Each dot is a real earthquake, from the U.S. Geological Survey's ComCat catalogue. The shocks
# come thick and fast at first and then thin out, with fresh flurries along the way. (Small shocks
# are missing from the first day, so the true start was busier still.)
#
# Before we can say "too bunched for chance", we need to know what chance looks like.
#
# ## Pure chance
#
# A **point process** is a random list of times. We describe it by its **conditional intensity**
# $\lambda(t)$, or intensity for short: given everything so far, the chance of an event in the next
# instant $dt$ is $\lambda(t)\,dt$. At an intensity of 2 a second, the next hundredth of a second
# has a 2% chance of holding an event. So the intensity is just the rate of events *right now*.
#
# The simplest case is a constant, $\lambda = \mu$. This is the **Poisson process**, and it has no
# memory. How long do we wait for an event? Cut a wait $s$ into $s/dt$ instants. Each is empty
# with probability $1 - \mu\,dt$, so
#
# $$P(\text{wait} > s) = (1 - \mu\,dt)^{s/dt} \;\to\; e^{-\mu s}.$$
#
# Waits are exponential, with mean $1/\mu$. Counts in separate stretches of time are independent,
# and follow the Poisson distribution, whose variance equals its mean. That gives us a measurement:
# cut time into equal bins, count the events in each, and divide the variance by the mean. This is
# the **Fano factor**, and pure chance gives about 1.


# %%
def variance_over_mean(events, bins):
    counts, _ = np.histogram(events.times, bins, range=events.window)
    return counts.var() / counts.mean()


# %% [markdown]
# Try it first on two simulated rows, each with one event a second on average. In one, events
# ignore each other. In the other, events cause events.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The two rows, and their drawing code. Opening this gives the game away.
row_a = hl.simulate(1.0, alpha=0.0, beta=4, window=(0, 10_000), seed=1)
row_b = hl.simulate(0.3, alpha=0.7, beta=4, window=(0, 10_000), seed=5)

ax = plots.rug(row_a.times, level=1, ax=plt.subplots(figsize=(9, 1.9))[1])
plots.rug(row_b.times, level=0, ax=ax)
ax.set(xlim=(0, 100), ylim=(-0.7, 1.7), xlabel="time (s)", yticks=[1, 0], yticklabels=["A", "B"])
plt.show()

# %% [markdown]
# **Predict.** Both rows have clumps. Which will measure about 1? Will the other be above 1, or
# below?

# %% tags=["nbval-check-output"]
print(f"A, in bins of 20 s:             {variance_over_mean(row_a, 500):.1f}")
print(f"B, in bins of 20 s:             {variance_over_mean(row_b, 500):.1f}")
print(f"Ridgecrest, in bins of 3 hours: {variance_over_mean(quakes, 56):.1f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Row A is Poisson, and measures about 1. It has clumps too, because pure chance does. Row B is
# far above 1: its counts vary about ten times more than chance allows, since a bin tends to catch
# either a whole cluster or none of it.
#
# </details>

# %% [markdown]
# The earthquakes are far above 1 too, so they are not chance at a steady rate. That alone does not
# prove that they cause each other, as [lesson 02](02_likelihood.ipynb) will show. But it does call for a better model.
#
# ## Adding memory
#
# Let each event raise the intensity for a while, by a kick that fades:
#
# $$\lambda(t) = \mu + \sum_{t_i < t} g(t - t_i), \qquad g(s) = \alpha\beta\, e^{-\beta s}.$$
#
# This is the **Hawkes process**. The constant $\mu$ is its **background**, and the kick's shape
# $g$ is its **kernel**. The sum of the kernels is the **excitation**. The kernel's area $\alpha$ is
# the **branching ratio**, and $1/\beta$ is its **time scale**. In NumPy:


# %%
def intensity(t, times, mu, alpha, beta):
    age = t[:, None] - times[None, :]  # a row for each moment, a column for each event
    kernels = alpha * beta * np.exp(-beta * np.abs(age))
    return mu + (kernels * (age > 0)).sum(axis=1)  # only earlier events count


# %% [markdown]
# How many events does it make in 100 seconds? Two things would spoil a careless count.
# First, a simulation starts with no past, and so with no excitation. It is too quiet until that has
# built up. So we start early and count only from time 0. The part that we throw away is called the
# **burn-in**. The empty start is forgotten over a time of about $1/(\beta(1-\alpha))$, and we
# wait five times that.
#
# Second, one run is very noisy. So we make 100 runs, and take the mean of their counts.


# %%
def many_runs(mu, alpha, beta, seed):
    burn_in, rng = 5 / (beta * (1 - alpha)), np.random.default_rng(seed)
    runs = [hl.simulate(mu, alpha, beta, (-burn_in, 100), seed=rng).times for _ in range(100)]
    return runs, np.array([(times >= 0).sum() for times in runs])


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_process(figure, mu, alpha, beta, seed):
    (times, *_), counts = many_runs(mu, alpha, beta, seed)
    left, right = figure.subplots(1, 2, width_ratios=[5, 2])
    t = np.linspace(0, 100, 1200)
    rate = intensity(t, times[times > -8 / beta], mu, alpha, beta)
    left.plot(t, rate, color="black", linewidth=1.2)
    plots.rug(times, ax=left, level=-0.06 * rate.max())
    left.set(xlim=(0, 100), xlabel="time (s)", ylabel="λ, events per s", title="The first run")
    right.hist(counts, bins=15, **plots.DATA)
    right.axvline(counts.mean(), **plots.ESTIMATE)
    right.set(xlim=(0, None), xlabel="events in 100 s", ylabel="runs", title="All runs, and mean")
    return f"Mean of 100 runs: {counts.mean():.0f} events. The first run has {counts[0]}."


process_controls = {
    "mu": slider("μ (per s)", 0.1, 0.6, 0.3, step=0.05),
    "alpha": slider("α", 0.0, 0.9, 0.5, step=0.05),
    "beta": slider("β (per s)", 0.3, 10, 1, log=True),
    "seed": new_draw(),
}

# %% [markdown]
# **Predict.** Which slider makes the clusters tighter, but leaves the mean count alone? And which
# adds more events: raising α from 0 to 0.4, or from 0.8 to 0.9?

# %%
process = Live(draw_process, **process_controls)
process

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Raising β makes each kernel taller and briefer, with the same area. The mean barely moves.
#
# The small step adds far more. At μ = 0.3, going from 0 to 0.4 takes the mean from about 30 to 50.
# Going from 0.8 to 0.9 takes it from about 150 to 300. Press **New draw** a few times at 0.9: a
# single run can be far from 300, while the mean moves much less.
#
# </details>

# %% [markdown]
# ## Clusters
#
# Why does α act like that? There is a second way to read the sum in $\lambda$, in which each term
# makes events of its own. The background sends in **immigrants**, at the rate $\mu$. Every event,
# immigrant or not, then has **children** at the rate $g$. Their number is Poisson with mean
# $\int g = \alpha$, and each is born after an exponential delay with mean $1/\beta$.
#
# It is the same process, told as a genealogy. Told this way it is a **branching process**, and an
# immigrant with all its descendants is a **cluster**. The story is also a recipe:


# %%
def clusters(mu, alpha, beta, end, rng):
    """Every event's time, and the position of its parent in the list (-1 for an immigrant)."""
    times = list(rng.uniform(0, end, rng.poisson(mu * end)))
    parents = [-1] * len(times)
    for parent, born in enumerate(times):  # the list grows as we go, so children get a turn too
        for delay in rng.exponential(1 / beta, rng.poisson(alpha)):
            if born + delay < end:
                times.append(born + delay)
                parents.append(parent)
    return np.array(times), np.array(parents)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_tree(figure, now, seed):
    times, parents = clusters(0.4, 0.7, 1.5, 30, np.random.default_rng(seed))
    depth, cluster = np.zeros(len(times)), np.argsort(np.argsort(times[parents < 0])).tolist()
    for child in np.flatnonzero(parents >= 0):
        depth[child] = depth[parents[child]] + 1
        cluster.append(cluster[parents[child]])
    colours, seen = np.array(plots.COLOURS)[np.array(cluster, dtype=int) % 6], times <= now
    tree, row = figure.subplots(2, sharex=True, height_ratios=[6, 1])
    immigrant, child = seen & (parents < 0), seen & (parents >= 0)
    for i in np.flatnonzero(child):
        tree.plot(times[[parents[i], i]], depth[[parents[i], i]], color=colours[i], linewidth=1.2)
    tree.scatter(times[immigrant], depth[immigrant], c=colours[immigrant], marker="s", s=60)
    tree.scatter(times[child], depth[child], c=colours[child], s=30)
    tree.axvline(now, linewidth=1, **plots.DATA)
    tree.set(xlim=(-0.3, 30.3), ylim=(-0.6, depth.max(initial=3) + 0.6), ylabel="generation")
    tree.set_title("Squares are immigrants. A line joins each child to its parent.")
    tree.locator_params(axis="y", integer=True)
    plots.rug(times[seen], ax=row)
    row.set(xlabel="time (s)", yticks=[0], yticklabels=["what\nwe see"])
    return f"So far: {immigrant.sum()} from outside, {child.sum()} triggered."


# %% [markdown]
# **Predict.** Here α = 0.7, so an event has less than one child on average. When the clock stops,
# will most events be immigrants, or triggered? Press play (▶), then try some new draws.

# %%
growth = Live(draw_tree, now=player("time (s)", 0, 30, 24, seconds=0.4), seed=new_draw(seed=1))
growth

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Triggered, in most draws, and about 7 events in 10 in the long run. About half of the immigrants
# have no child at all, but a few found long dynasties. Thirty seconds is short, so some draws go
# the other way.
#
# </details>

# %% [markdown]
# Notice the bottom row. Real data has no lines and no colours, only ticks.
#
# Now count. An immigrant has $\alpha$ children on average. Each of them has $\alpha$ more, which
# makes $\alpha^2$ grandchildren, and so on. So its whole cluster, itself included, numbers
#
# $$1 + \alpha + \alpha^2 + \dots = \frac{1}{1 - \alpha}$$
#
# on average, and three facts follow.
#
# - Clusters start at the rate $\mu$, so **the average rate of events is $\mu / (1 - \alpha)$**.
#   From $\alpha = 0.8$ to $0.9$ a cluster grows from 5 to 10, which is the doubling that you saw.
# - Each cluster has one immigrant, so immigrants make up $1 - \alpha$ of all events. **The
#   branching ratio is also the share of events that were triggered.** One number says both how many
#   children an event has, and how likely an event is to be somebody's child.
# - If $\alpha < 1$, each generation is on average smaller than the last, and every cluster dies
#   out. That is how a chain of aftershocks can stop. If $\alpha \ge 1$ the sum has no limit, and
#   the rate grows without end.
#
# (Real earthquakes need two things that our model lacks: large shocks have more children than
# small ones, and their kernels fade more slowly than an exponential.)
#
# ## Thinning, step by step
#
# `hl.simulate` uses another recipe, which moves forward in time and needs only the intensity. The
# difficulty is that we can draw exponential waits only for a constant rate, and $\lambda$ keeps
# changing. **Thinning** gets round that, by proposing too many events and throwing some away.
#
# 1. Find a **bound** $B$ that $\lambda$ will not exceed before the next event.
# 2. Propose a time, by waiting as if the rate were $B$.
# 3. Keep the proposal with probability $\lambda / B$. Kept or not, go back to step 1 from there.
#
# Proposals land in an instant with probability $B\,dt$. So kept events land there with
# probability $B\,dt \cdot \lambda / B = \lambda\,dt$, which is just what we want. Between events
# the excitation only fades, so the present $\lambda$ is a valid bound.
#
# Or picture each proposal as a dart, thrown at a random height under the bound. It is kept if it
# lands under the intensity.


# %%
def thin(mu, alpha, beta, end, rng):
    """Every proposal, as rows of (time, bound, random height, kept)."""
    rows, now, excitation = [], 0.0, 0.0
    while True:
        bound = mu + excitation  # step 1
        wait = rng.exponential(1 / bound)  # step 2
        now, excitation = now + wait, excitation * np.exp(-beta * wait)
        if now > end:
            return np.array(rows)
        height = rng.uniform(0, bound)  # step 3
        kept = height < mu + excitation
        rows.append((now, bound, height, kept))
        excitation += alpha * beta * kept


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_darts(figure, steps, seed):
    darts = thin(0.4, 0.7, 2, end=200, rng=np.random.default_rng(seed))[:20]
    time, bound, height, kept = darts[:steps].T
    kept, ax = kept > 0, figure.subplots()
    t = np.union1d(np.linspace(0, time[-1], 1000), time)
    rate = intensity(t, time[kept], 0.4, 0.7, 2)
    ax.stairs(bound, np.r_[0, time], baseline=None, linewidth=2, label="bound", **plots.OTHER)
    ax.plot(t, rate, label="intensity", **plots.TRUTH)
    ax.plot(time[kept], height[kept], "o", markersize=9, label="kept", **plots.ESTIMATE)
    ax.plot(time[~kept], height[~kept], "X", markersize=10, label="rejected", **plots.DATA)
    ax.set(xlim=(0, darts[-1, 0] * 1.03), ylim=(0, darts[:, 1].max() * 1.3))
    ax.set(xlabel="time (s)", ylabel="events per s")
    ax.legend(ncols=4, loc="upper left")
    return (
        f"Dart {steps}: height {height[-1]:.2f}, intensity {rate[-1]:.2f}, so it is "
        f"{'kept' if kept[-1] else 'rejected'}. Kept so far: {kept.sum()} of {steps}."
    )


# %% [markdown]
# **Predict.** Some bounds are set just after an event, on top of a fresh kernel. Others are set
# when the excitation has faded. Under which kind is a dart more likely to be rejected? Go back to
# the first dart, and press play.

# %%
stepper = Live(draw_darts, steps=player("darts", 1, 20, 14, seconds=0.9), seed=new_draw(seed=1))
stepper

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Under a bound set just after an event. The bound stays level while the kernel falls away beneath
# it, and darts land in the space between. Once the excitation has faded, a new bound lies almost on
# the intensity, and nearly every dart is kept.
#
# </details>

# %% [markdown]
# We now have two recipes of our own, the package and a formula. All four should agree on the
# average rate, apart from a little noise.

# %% tags=["nbval-check-output"]
rng, end = np.random.default_rng(0), 50_000
print(f"clusters {len(clusters(0.5, 0.6, 2, end, rng)[0]) / end:.2f}")
print(f"thinning {thin(0.5, 0.6, 2, end, rng)[:, 3].sum() / end:.2f}")
print(f"package  {len(hl.simulate(0.5, 0.6, 2, window=(0, end), seed=0)) / end:.2f}")
print(f"formula  {0.5 / (1 - 0.6):.2f}")

# %% [markdown]
# One warning. If $\mu$ can *rise*, the present rate is no longer a bound, and `thin` would lose
# events without any error. `hl.simulate` bounds $\mu$ over the whole window, and stops if it finds
# that bound broken.

# %% [markdown]
# ## Summary
#
# - The intensity is the chance of an event per unit time, given the past.
# - For pure chance at a steady rate, the counts' variance equals their mean. Clusters raise it.
# - In a Hawkes process each event has $\alpha$ children on average, about $1/\beta$ later.
# - The average rate is $\mu/(1-\alpha)$, and a share $\alpha$ of all events is triggered.
# - Thinning simulates any intensity for which you have a true bound.

# %% [markdown]
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
key_1 = Key(
    3 * (1 - 0.8),
    hint="What share of all the events are immigrants?",
    mistakes={
        "That is the rate of triggered events. μ is the rate of the others.": 3 * 0.8,
        "3 is the rate of all events, so μ must be smaller than 3.": 3 / (1 - 0.8),
    },
)
key_2 = Key(
    [0.5, (1 - 0.9) / (1 - 0.7)],
    relative=0.02,
    hint="Work out the average rate before and after each change, and divide after by before.",
    mistakes={
        "The rate is not proportional to α. How large is a cluster at each α?": [0.5, 0.7 / 0.9],
        "That is the share removed. We want the share that remains.": [0.5, 2 / 3],
    },
)
key_3 = Key(
    lambda alpha: [1 / (1 - alpha), 1 if alpha < 0.69 else 2],
    cases=[(0.3,), (0.6,), (0.8,)],
    relative=0.1,
    hint="The children of k parents are k Poisson counts added up, which is again Poisson.",
    mistakes={
        "These clusters never die out. No parents should mean no children.": (
            lambda alpha: [1 + 199 * alpha] * 2
        )
    },
)
key_4 = Key(
    [10.01, 501 / 1001],
    hint="Sketch μ and a level line that is never below it. Darts fill the area under that line.",
    mistakes={
        "That is μ at the start. A bound must hold over the whole window.": [0.01, 1],
        "The bound is right, and so is that count. What share of all the darts is it?": [
            10.01,
            501,
        ],
    },
)

# %% [markdown]
# **1.** A process has 3 events a second on average, and a branching ratio of 0.8. What is $\mu$?

# %% tags=["exercise"]
background = ...
check(background, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# background = 3 * (1 - 0.8)
# check(background, key_1)
# print(len(hl.simulate(background, 0.8, 1, window=(0, 100_000), seed=0)) / 100_000)
# ```
#
# Only one event in five is an immigrant, so $\mu = 0.6$. A simulation gives back the rate of 3.
#
# </details>

# %% [markdown]
# **2.** A rumour spreads with $\alpha = 0.9$: posts prompt other posts. You can halve the number of
# posts that start from outside, or make sharing a little harder, so that $\alpha = 0.7$. Guess
# which does more. Then find the share of the posts that remains after each.

# %% tags=["exercise"]
after_halving_mu = ...
after_cutting_alpha = ...
check([after_halving_mu, after_cutting_alpha], key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# after_halving_mu = 0.5
# after_cutting_alpha = (1 - 0.9) / (1 - 0.7)
# check([after_halving_mu, after_cutting_alpha], key_2)
# ```
#
# The modest cut in $\alpha$ wins. Clusters shrink from 10 to 3.3, so only a third of the posts
# remain. Near $\alpha = 1$, small changes matter a great deal.
#
# </details>

# %% [markdown]
# **3.** Is the average cluster a typical one? Grow 10,000 clusters at once, with no clock at all.
# `alive` holds the size of each cluster's latest generation. Fill in the next generation, using
# `rng.poisson`, which accepts an array of means. The check tries several $\alpha$.


# %% tags=["exercise"]
rng = np.random.default_rng(0)


def mean_and_median(alpha):
    alive, sizes = np.ones(10_000), np.zeros(10_000)
    for _ in range(200):
        sizes = sizes + alive
        alive = ...
    return sizes.mean(), np.median(sizes)


check(mean_and_median, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# rng = np.random.default_rng(0)
#
#
# def mean_and_median(alpha):
#     alive, sizes = np.ones(10_000), np.zeros(10_000)
#     for _ in range(200):
#         sizes = sizes + alive
#         alive = rng.poisson(alpha * alive)
#     return sizes.mean(), np.median(sizes)
#
#
# check(mean_and_median, key_3)
# print(*mean_and_median(0.8))
# ```
#
# The mean is near $1/(1-0.8) = 5$, but the median is only 2. Rare, huge clusters carry much of the
# total, which is why single runs on the first slider were so noisy.
#
# </details>

# %% [markdown]
# **4.** Let $\mu(t) = 0.01 + t/10$ on $[0, 100]$, with no triggering. You want to thin with one
# constant bound for the whole window. What is the smallest bound that is valid? What share of the
# darts will then be kept?

# %% tags=["exercise"]
smallest_bound = ...
share_kept = ...
check([smallest_bound, share_kept], key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# smallest_bound = 0.01 + 100 / 10
# share_kept = (0.01 * 100 + 100**2 / 20) / (smallest_bound * 100)
# check([smallest_bound, share_kept], key_4)
# ```
#
# The bound must reach the highest $\mu$, which is 10.01. The area under it is 1,001 darts, and the
# area under $\mu$ is 501 events, so half are kept. Too high a bound only wastes darts. Too low a
# bound gives wrong answers: with the present rate of 0.01 as the bound, the first wait averages
# 100 s, and often jumps over the whole window.
#
# </details>

# %% [markdown]
# ## Build it: thinning
#
# One thread of exercises runs through the course. In it you write the paper's whole method
# yourself, a part at a time, and in [lesson 08](08_news_shock.ipynb) your own code fits a news shock. **Keep a copy of
# each function that you write.** Each is checked against `hawkeslab.textbook`, which is the paper
# in plain NumPy. Read that file afterwards, and not before.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The key to this part. Run this cell, but do not peek.
from hawkeslab import textbook


def _thinning(mu, mu_max, alpha, beta, T, rng):
    return textbook.thinning(mu, mu_max, [alpha], [beta], T, rng)


def _three_features(times):
    """Any correct simulator draws other times, so compare how many, how late and how close."""
    return [len(times), np.mean(times) / times[-1], np.mean(np.diff(times) < 0.25)]


key_thinning = Key(
    _thinning,
    cases=[
        (lambda t: 0.2 + t / 5000, 1.8, 0.4, 4.0, 8000, np.random.default_rng(1)),
        (lambda t: 1.5 * (t < 4000) + 0.3, 3.0, 0.3, 0.5, 9000, np.random.default_rng(2)),
    ],
    summary=_three_features,
    relative=0.09,
    hint="Check the order: bound, wait, fade the excitation, and only then accept or reject.",
    mistakes={
        "Too few clusters, or too many. An event raises the excitation by αβ, and not α.": (
            lambda mu, top, alpha, beta, *x: _thinning(mu, top, alpha / beta, beta, *x)
        ),
        "The background never changes. Accept against mu(t), and not mu_max.": (
            lambda mu, top, *x: _thinning(lambda t: top, top, *x)
        ),
        "Nothing is triggered. Does an accepted event raise the excitation?": (
            lambda mu, top, alpha, *x: _thinning(mu, top, 0, *x)
        ),
    },
)

# %% [markdown]
# **Part 1.** Our `thin` needs a constant background. Write a simulator for a background `mu(t)`
# that moves, and never exceeds `mu_max`. It returns the array of event times.
#
# <details><summary>Hints</summary>
#
# 1. The excitation only fades between events, but the background may rise. So which value of each
#    is safe in the bound?
# 2. Over a wait $w$ the excitation shrinks by the factor $e^{-\beta w}$, whether or not the
#    proposal is kept.
# 3. Compare with the conditional intensity *at the proposed time*: `mu(t)` plus the faded
#    excitation.
#
# </details>


# %% tags=["exercise"]
def my_thinning(mu, mu_max, alpha, beta, T, rng):
    times, t, excitation = [], 0.0, 0.0
    while True:
        bound = ...  # a rate that λ cannot pass before the next event
        wait = rng.exponential(1 / bound)
        t = t + wait
        if t > T:
            return np.array(times)
        excitation = ...  # what is left of it after the wait
        if rng.uniform(0, bound) < ...:
            times.append(t)
            excitation = excitation + ...


check(my_thinning, key_thinning)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_thinning(mu, mu_max, alpha, beta, T, rng):
#     times, t, excitation = [], 0.0, 0.0
#     while True:
#         bound = mu_max + excitation
#         wait = rng.exponential(1 / bound)
#         t = t + wait
#         if t > T:
#             return np.array(times)
#         excitation = excitation * np.exp(-beta * wait)
#         if rng.uniform(0, bound) < mu(t) + excitation:
#             times.append(t)
#             excitation = excitation + alpha * beta
#
#
# check(my_thinning, key_thinning)
# ```
#
# This is Ogata's algorithm. One number, the excitation, carries the whole history, because all the
# exponentials fade by the same factor. The same fact will make the likelihood fast.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. G. Hawkes and D. Oakes, "A cluster process representation of a self-exciting process",
#   *Journal of Applied Probability* 11, 493 (1974). The proof that kernels and clusters are the
#   same process.
# - Y. Ogata, "On Lewis' simulation method for point processes", *IEEE Transactions on Information
#   Theory* 27, 23 (1981). Thinning, for an intensity that depends on the past.
# - Y. Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). What to add to our
#   model for real aftershocks.
