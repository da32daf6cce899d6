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
# Within a week, 829 more of magnitude 2.5 or above followed. Earthquakes trigger earthquakes, which
# trigger more. Why does the chain ever stop? And how can the times alone show that they are not
# independent events at a steady rate?
#
# **Aims.** By the end you can
#
# 1. describe a stream of events by its intensity,
# 2. derive the average rate and the cluster size from the branching ratio,
# 3. simulate a Hawkes process in two ways: by clusters, and by thinning.

# %%
import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest, source_folder
from hawkeslab.keys import events_that_cause_events as keys
from hawkeslab.widgets import Live, check, new_draw, player, setup, show, slider

setup()
quakes = ridgecrest()

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
catalogue = source_folder() / "data" / "ridgecrest_2019.csv"
magnitudes = np.loadtxt(catalogue, delimiter=",", skiprows=1, usecols=1, encoding="utf-8")
dot_sizes = 3 * 2.5 ** (magnitudes - 2.5)

figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(9, 4.2))
top.scatter(quakes.times, magnitudes, s=dot_sizes, linewidths=0, **plots.DATA)
top.set(ylim=(2.2, 7.8), ylabel="magnitude", title="Ridgecrest 2019: real data (USGS)")
bottom.hist(quakes.times, bins=56, range=(0, 7), **plots.DATA)
bottom.set(xlim=(-0.1, 7), xlabel="days since the main shock", ylabel="shocks in 3 hours")
show(
    "The magnitudes of the Ridgecrest earthquakes, and their number in each three hours, over "
    "seven days. The number falls from over 90 at the start to about 5 at the end."
)

# %% [markdown]
# **The earthquakes are frequent at first, and then become rarer, with some new bursts.** Each dot
# is one earthquake in the U.S. Geological Survey's ComCat catalogue. The catalogue misses small
# shocks on the first day, so the true start was even busier.
#
# ## The Poisson process
#
# A **point process** is a random list of times. We describe it by its **conditional intensity**
# $\lambda(t)$, or intensity for short. Given all earlier events, the probability of an event in the
# next short instant $dt$ is $\lambda(t)\,dt$. For example, at an intensity of 2 per second, the
# next 0.01 s holds an event with probability 0.02.
#
# In a **Poisson process**, earlier events do not change the intensity. The simplest case is a
# constant, $\lambda = \mu$. How long do we wait for an event? Cut a wait $s$ into $s/dt$ instants.
# Each is empty with probability $1 - \mu\,dt$, so as $dt$ shrinks,
#
# $$P(\text{wait} > s) = (1 - \mu\,dt)^{s/dt} \;\to\; e^{-\mu s}.$$
#
# So the waits are exponential, with mean $1/\mu$. The counts in separate periods are independent.
# They follow the Poisson distribution, whose variance equals its mean.
#
# To measure clustering, count the events in equal bins of time. The variance of the counts, divided
# by their mean, is the **Fano factor**. A Poisson process with a constant rate gives about 1.


# %%
def fano_factor(events, bins):
    counts, _ = np.histogram(events.times, bins, range=events.window)
    return counts.var() / counts.mean()


# %% [markdown]
# **Predict.** Both simulated rows have one event per second on average. In one row, events trigger
# events. Which row has a Fano factor of about 1? Is the other row's factor above 1, or below?

# %% jupyter={"source_hidden": true} tags=["folded"]
# The two rows, and their drawing code. Opening this cell shows the answer.
row_a = hl.simulate(1.0, alpha=0.0, beta=4, window=(0, 10_000), seed=1)
row_b = hl.simulate(0.3, alpha=0.7, beta=4, window=(0, 10_000), seed=5)

figure, ax = plt.subplots(figsize=(9, 1.9))
plots.rug(row_a.times, level=1, ax=ax)
plots.rug(row_b.times, level=0, ax=ax)
ax.set(xlim=(0, 100), ylim=(-0.7, 1.7), xlabel="time (s)", yticks=[1, 0], yticklabels=["A", "B"])
show(
    "Two rows of marks show the times of events over 100 seconds. Row A has small groups and short "
    "pauses. Row B has tight groups and longer pauses."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Row A is a Poisson process, so its factor is about 1. Its small groups arise by chance. Row B's
# factor is far above 1, because a bin usually holds either a whole cluster or none of it.
#
# </details>

# %% tags=["nbval-check-output"]
print(f"Fano factor of row A, in bins of 20 s:          {fano_factor(row_a, 500):4.1f}")
print(f"Fano factor of row B, in bins of 20 s:          {fano_factor(row_b, 500):4.1f}")
print(f"Fano factor of Ridgecrest, in bins of 3 hours:  {fano_factor(quakes, 56):4.1f}")

# %% [markdown]
# **The earthquakes have a Fano factor of 14, so they are not a Poisson process with a constant
# rate.** That does not prove triggering. A changing rate also raises the factor, and
# [lesson 02](02_likelihood.ipynb) shows how easily we confuse the two.
#
# ## The Hawkes process
#
# In a **Hawkes process**, each earlier event, at a time $t_i$, raises the intensity for a while:
#
# $$\lambda(t) = \mu + \sum_{t_i < t} g(t - t_i), \qquad g(s) = \alpha\beta\, e^{-\beta s}.$$
#
# The constant $\mu$ is the **background**, and $g$ is the **kernel**. The sum of the kernels is the
# **excitation**. The kernel's area $\alpha$ is the **branching ratio**, and $1/\beta$ is its **time
# scale**.


# %%
def intensity(t, times, mu, alpha, beta):
    age = t[:, None] - times[None, :]  # a row for each moment, a column for each event
    kernels = alpha * beta * np.exp(-beta * np.abs(age))
    return mu + (kernels * (age > 0)).sum(axis=1)  # only earlier events count


# %% [markdown]
# How many events does this process make in 100 seconds? One run is noisy, so we average 100 runs.
#
# A simulation starts with no excitation, so it is too quiet at first. This effect decays with the
# time scale $1/(\beta(1-\alpha))$. We start five such time scales early, and discard that period,
# which is called the **burn-in**.


# %%
def many_runs(mu, alpha, beta, seed):
    rng = np.random.default_rng(seed)
    burn_in = 5 / (beta * (1 - alpha))
    runs = [hl.simulate(mu, alpha, beta, (-burn_in, 100), seed=rng).times for _ in range(100)]
    counts = np.array([(times >= 0).sum() for times in runs])
    return runs, counts


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_process(figure, mu, alpha, beta, seed):
    """The left panel shows one run's events and intensity over 100 seconds. The intensity jumps at
    each event, and then decays. The right panel is a histogram of the counts in 100 runs."""
    runs, counts = many_runs(mu, alpha, beta, seed)
    times = runs[0]
    recent_times = times[times > -8 / beta]  # the kernels of older events have decayed
    t = np.linspace(0, 100, 1200)
    rate = intensity(t, recent_times, mu, alpha, beta)

    left, right = figure.subplots(1, 2, width_ratios=[5, 2])
    left.plot(t, rate, color="black", linewidth=1.2)
    plots.rug(times, ax=left, level=-0.06 * rate.max())
    left.set(xlim=(0, 100), xlabel="time (s)", ylabel="λ, events per s", title="The first run")
    right.hist(counts, bins=15, **plots.DATA)
    right.axvline(counts.mean(), **plots.ESTIMATE)
    right.set(xlim=(0, None), xlabel="events in 100 s", ylabel="runs", title="All runs, and mean")
    return f"The mean of 100 runs is {counts.mean():.0f} events. The first run has {counts[0]}."


process_controls = {
    "mu": slider("background μ (per s)", 0.1, 0.6, 0.3, step=0.05),
    "alpha": slider("branching ratio α", 0.0, 0.9, 0.5, step=0.05, stops=[0.4, 0.8]),
    "beta": slider("decay rate β (per s)", 0.3, 10, 1, log=True),
    "seed": new_draw(),
}

# %% [markdown]
# **Predict.** Which slider makes the clusters tighter, but does not change the mean count? And
# which adds more events: raising α from 0 to 0.4, or from 0.8 to 0.9?

# %%
process = Live(draw_process, **process_controls)
process

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Raising β makes each kernel taller and narrower, with the same area. The mean count changes only by
# chance.
#
# The step from 0.8 to 0.9 adds far more events. At μ = 0.3, it takes the mean from about 150 to
# 300. The step from 0 to 0.4 takes it from about 30 to 50. At 0.9, a single run can be far from the
# mean.
#
# </details>

# %% [markdown]
# ## Clusters
#
# To explain the effect of α, we let each term of $\lambda$ make its own events.
#
# 1. The background makes **immigrants**, at the rate $\mu$.
# 2. Every event has a Poisson number of **children**, with mean $\alpha$.
# 3. Each child follows its parent after an exponential delay, with mean $1/\beta$.
#
# These steps give the same Hawkes process, described as a **branching process**. An immigrant with
# all its descendants is a **cluster**.


# %%
def clusters(mu, alpha, beta, end, rng):
    """Every event's time, and the position of its parent in the list (-1 for an immigrant)."""
    times = list(rng.uniform(0, end, rng.poisson(mu * end)))
    parents = [-1] * len(times)
    for parent, born in enumerate(times):  # the list grows, so the loop reaches the children too
        for delay in rng.exponential(1 / beta, rng.poisson(alpha)):
            if born + delay < end:
                times.append(born + delay)
                parents.append(parent)
    return np.array(times), np.array(parents)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def generations_and_colours(times, parents):
    """Each event's generation, and the colour of its cluster."""
    generation = np.zeros(len(times))
    cluster = np.zeros(len(times), dtype=int)
    immigrants = np.flatnonzero(parents < 0)
    in_order_of_time = immigrants[np.argsort(times[immigrants])]
    cluster[in_order_of_time] = np.arange(len(immigrants))
    for child in np.flatnonzero(parents >= 0):
        generation[child] = generation[parents[child]] + 1
        cluster[child] = cluster[parents[child]]
    return generation, np.array(plots.COLOURS)[cluster % len(plots.COLOURS)]


def draw_tree(figure, now, seed):
    """Each event so far is drawn at its time and its generation, and a line joins each child to its
    parent. Each cluster has one colour. A row below shows the times alone."""
    times, parents = clusters(0.4, 0.7, 1.5, 30, np.random.default_rng(seed))
    generation, colours = generations_and_colours(times, parents)
    seen = times <= now
    immigrant = seen & (parents < 0)
    child = seen & (parents >= 0)

    tree, row = figure.subplots(2, sharex=True, height_ratios=[6, 1])
    for i in np.flatnonzero(child):
        pair = [parents[i], i]
        tree.plot(times[pair], generation[pair], color=colours[i], linewidth=1.2)
    tree.scatter(times[immigrant], generation[immigrant], c=colours[immigrant], marker="s", s=60)
    tree.scatter(times[child], generation[child], c=colours[child], s=30)
    tree.axvline(now, linewidth=1, **plots.DATA)
    tree.set(xlim=(-0.3, 30.3), ylim=(-0.6, generation.max(initial=3) + 0.6), ylabel="generation")
    tree.set_title("Squares are immigrants. A line joins each child to its parent.")
    tree.locator_params(axis="y", integer=True)
    plots.rug(times[seen], ax=row)
    row.set(xlabel="time (s)", yticks=[0], yticklabels=["what\nwe see"])
    return f"Immigrants so far: {immigrant.sum()}. Triggered events so far: {child.sum()}."


# %% [markdown]
# **Predict.** With α = 0.7, an event has less than one child on average. After 30 seconds, will
# most events be immigrants, or triggered? Press play (▶), and then try some new draws.

# %%
growth = Live(draw_tree, now=player("time (s)", 0, 30, 12, seconds=0.4), seed=new_draw(seed=1))
growth

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Most events are triggered: 7 in 10, in a long run. About half of the immigrants have no child, but
# a few start large clusters. Thirty seconds is short, so some draws have more immigrants.
#
# </details>

# %% [markdown]
# **Real data shows only the times, as in the bottom row, and never the parents.**
#
# An immigrant has on average $\alpha$ children, $\alpha^2$ grandchildren, and so on. So for
# $\alpha < 1$, the **mean size of a cluster**, with its immigrant, is
#
# $$1 + \alpha + \alpha^2 + \dots = \frac{1}{1 - \alpha}.$$
#
# - Clusters start at the rate $\mu$, so **the average rate of events is $\mu / (1 - \alpha)$**.
#   From $\alpha = 0.8$ to $0.9$, the mean size doubles from 5 to 10.
# - Each cluster has one immigrant, so immigrants are a share $1 - \alpha$ of all events. **The
#   branching ratio is also the share of events that were triggered.**
# - **If $\alpha < 1$, every cluster ends**, because each generation is on average smaller than the
#   last. So a chain of aftershocks can stop. If $\alpha \ge 1$, the average rate grows without
#   limit.
#
# Real earthquakes also need slower kernels, and more children for larger shocks.
# [Lesson 20](20_earthquakes.ipynb) adds both.
#
# ## Thinning
#
# Our second method moves forward in time, and needs only the intensity. Waits are exponential only
# at a constant rate, but $\lambda$ keeps changing. So **thinning** proposes events at a constant
# rate that is too high, and rejects some of them.
#
# 1. Find a **bound** $B$ that $\lambda$ cannot exceed before the next event.
# 2. Wait for an exponential time with mean $1/B$. The time that you reach is a **proposal**.
# 3. Draw a uniform height between 0 and $B$. Keep the proposal as an event if the height is below
#    $\lambda$. In both cases, return to step 1.
#
# An instant holds a proposal with probability $B\,dt$, and we keep it with probability
# $\lambda / B$. So the instant holds an event with probability $\lambda\,dt$, as required. Between
# events the excitation only decays. So if $\mu$ is constant, the present $\lambda$ is a bound.


# %%
def thin(mu, alpha, beta, end, rng):
    """Every proposal, as rows of (time, bound, height, kept)."""
    rows = []
    now = 0.0
    excitation = 0.0
    while True:
        bound = mu + excitation  # step 1
        wait = rng.exponential(1 / bound)  # step 2
        now += wait
        if now > end:
            return np.array(rows)
        excitation *= np.exp(-beta * wait)
        height = rng.uniform(0, bound)  # step 3
        kept = height < mu + excitation
        rows.append((now, bound, height, kept))
        if kept:
            excitation += alpha * beta


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_proposals(figure, count, seed):
    """The intensity is drawn against time, under a bound that is level from one proposal to the
    next. A proposal is a dot if its height is below the intensity, and otherwise a cross."""
    proposals = thin(0.4, 0.7, 2, end=200, rng=np.random.default_rng(seed))[:20]
    time, bound, height, kept = proposals[:count].T
    kept = kept.astype(bool)
    t = np.union1d(np.linspace(0, time[-1], 1000), time)
    rate = intensity(t, time[kept], 0.4, 0.7, 2)

    ax = figure.subplots()
    ax.stairs(bound, np.r_[0, time], baseline=None, linewidth=2, label="bound", **plots.OTHER)
    ax.plot(t, rate, label="intensity", **plots.TRUTH)
    ax.plot(time[kept], height[kept], "o", markersize=9, label="kept", **plots.ESTIMATE)
    ax.plot(time[~kept], height[~kept], "X", markersize=10, label="rejected", **plots.DATA)
    ax.set(xlim=(0, proposals[-1, 0] * 1.03), ylim=(0, proposals[:, 1].max() * 1.3))
    ax.set(xlabel="time (s)", ylabel="events per s")
    ax.legend(ncols=4, loc="upper left")

    decision = "kept" if kept[-1] else "rejected"
    return (
        f"Proposal {count} has the height {height[-1]:.2f}, and the intensity is {rate[-1]:.2f}. "
        f"So it is {decision}. Kept so far: {kept.sum()} of {count}."
    )


# %% [markdown]
# **Predict.** Some bounds are set just after an event. Others are set after the excitation has
# decayed. Under which kind of bound is a proposal more often rejected? Press play.

# %%
proposal_count = player("number of proposals", 1, 20, 4, seconds=0.9)
stepper = Live(draw_proposals, count=proposal_count, seed=new_draw(seed=12))
stepper

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Rejection is more frequent just after an event. The bound stays level while the intensity falls,
# so many heights lie between the two. After the excitation has decayed, a new bound almost equals
# the intensity, and nearly every proposal is kept.
#
# </details>

# %% [markdown]
# To check our two simulators, we compare their average rates with the package's and with the
# formula.

# %% tags=["nbval-check-output"]
rng = np.random.default_rng(0)
end = 50_000
by_clusters, _ = clusters(0.5, 0.6, 2, end, rng)
kept = thin(0.5, 0.6, 2, end, rng)[:, 3]
by_package = hl.simulate(0.5, 0.6, 2, window=(0, end), seed=0)
print(f"clusters  {len(by_clusters) / end:.2f} events per s")
print(f"thinning  {kept.sum() / end:.2f} events per s")
print(f"package   {len(by_package) / end:.2f} events per s")
print(f"formula   {0.5 / (1 - 0.6):.2f} events per s")

# %% [markdown]
# **All three simulators give the average rate $\mu/(1-\alpha) = 1.25$, apart from noise.**
#
# **If $\mu$ can rise, the present intensity is not a bound.** Thinning under a false bound loses
# events, and raises no error. `hl.simulate` draws the immigrants by thinning, under one bound for
# the whole window, and stops if it finds $\mu$ above that bound. It then adds their clusters.

# %% [markdown]
# ## Summary
#
# - The intensity is the probability of an event per unit of time, given the past.
# - A Poisson process with a constant rate has a Fano factor of 1. Clusters raise it.
# - In a Hawkes process each event has $\alpha$ children on average, about $1/\beta$ later.
# - The average rate is $\mu/(1-\alpha)$, and a share $\alpha$ of all events is triggered.
# - Thinning simulates any intensity for which you have a true bound.

# %% [markdown]
# ## Exercises
#
# **1.** A process has 3 events per second on average, and a branching ratio of 0.8. What is $\mu$?

# %% tags=["exercise"]
background = ...
check(background, keys.background)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# background = 3 * (1 - 0.8)
# check(background, keys.background)
# ```
#
# Only one event in five is an immigrant, so $\mu = 0.6$.
#
# </details>

# %% [markdown]
# **2.** Posts about a rumour trigger further posts, with $\alpha = 0.9$. You can halve $\mu$, or you
# can make sharing harder, so that $\alpha = 0.7$. Guess which change removes more posts. Then find
# the share of the posts that remains after each.

# %% tags=["exercise"]
after_halving_mu = ...
after_cutting_alpha = ...
check([after_halving_mu, after_cutting_alpha], keys.rumour)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# after_halving_mu = 0.5
# after_cutting_alpha = (1 - 0.9) / (1 - 0.7)
# check([after_halving_mu, after_cutting_alpha], keys.rumour)
# ```
#
# Lowering $\alpha$ removes more. The mean size of a cluster falls from 10 to 3.3, so only a third of
# the posts remain. Near $\alpha = 1$, small changes have large effects.
#
# </details>

# %% [markdown]
# **3.** Is a cluster of the mean size typical? Grow 10,000 clusters at once, without their times.
# `alive` holds the size of each cluster's latest generation. Draw the next generation with
# `rng.poisson`, which accepts an array of means. The check tries several values of $\alpha$.


# %% tags=["exercise"]
def mean_and_median(alpha):
    rng = np.random.default_rng(0)
    alive = np.ones(10_000)
    sizes = np.zeros(10_000)
    for _ in range(200):
        sizes = sizes + alive
        alive = ...
    return sizes.mean(), np.median(sizes)


check(mean_and_median, keys.cluster_sizes)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def mean_and_median(alpha):
#     rng = np.random.default_rng(0)
#     alive = np.ones(10_000)
#     sizes = np.zeros(10_000)
#     for _ in range(200):
#         sizes = sizes + alive
#         alive = rng.poisson(alpha * alive)
#     return sizes.mean(), np.median(sizes)
#
#
# check(mean_and_median, keys.cluster_sizes)
# print(*mean_and_median(0.8))
# ```
#
# At $\alpha = 0.8$ the mean is near 5, but the median is only 2. A few large clusters hold many of
# the events, which is why single runs vary so much.
#
# </details>

# %% [markdown]
# **4.** Let $\mu(t) = 0.01 + t/10$ for $t$ from 0 to 100, with no triggering. You thin with one
# constant bound for the whole window. What is the smallest valid bound? What share of the proposals
# is then kept?

# %% tags=["exercise"]
smallest_bound = ...
share_kept = ...
check([smallest_bound, share_kept], keys.constant_bound)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# smallest_bound = 0.01 + 100 / 10
# share_kept = (0.01 * 100 + 100**2 / 20) / (smallest_bound * 100)
# check([smallest_bound, share_kept], keys.constant_bound)
# ```
#
# The bound must reach the highest $\mu$, which is 10.01. The area under the bound is 1,001
# proposals, and the area under $\mu$ is 501 events. So half are kept. A higher bound only wastes
# proposals, but a lower one loses events. With the starting rate of 0.01 as the bound, the first
# wait averages 100 s, which is the whole window.
#
# </details>

# %% [markdown]
# ## Build it: thinning
#
# In the Build exercises you write the paper's whole method, one function at a time. In
# [lesson 08](08_news_shock.ipynb), your own code fits a news shock. **Keep a copy of each function
# that you write.** Our versions are in `hawkeslab.textbook`, which is the paper's method in plain
# NumPy. Read that file only afterwards.

# %% [markdown]
# **Build 1.** Our `thin` needs a constant background. Write a simulator for a background `mu(t)`
# that changes, and never exceeds `mu_max`. Return the array of event times.
#
# <details><summary>Hints</summary>
#
# 1. Between events the excitation only decays, but the background may rise. Which value of each is
#    safe in the bound?
# 2. Over a wait $w$, the excitation shrinks by the factor $e^{-\beta w}$, whether or not the
#    proposal is kept. At an event it jumps by $\alpha\beta$.
# 3. Compare the height with the intensity *at the proposal*: `mu(t)` plus the decayed excitation.
#
# </details>


# %% tags=["exercise"]
def my_thinning(mu, mu_max, alpha, beta, T, rng):
    times = []
    t = 0.0
    excitation = 0.0
    while True:
        bound = ...  # a rate that λ cannot exceed before the next event
        wait = rng.exponential(1 / bound)
        t = t + wait
        if t > T:
            return np.array(times)
        excitation = ...  # what remains of it after the wait
        if rng.uniform(0, bound) < ...:
            times.append(t)
            excitation = excitation + ...


check(my_thinning, keys.thinning)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_thinning(mu, mu_max, alpha, beta, T, rng):
#     times = []
#     t = 0.0
#     excitation = 0.0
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
# check(my_thinning, keys.thinning)
# ```
#
# You have written Ogata's algorithm. All the kernels decay by the same factor, so one number, the
# excitation, summarises the whole past. The same fact will make the likelihood fast.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. G. Hawkes and D. Oakes, "A cluster process representation of a self-exciting process",
#   *Journal of Applied Probability* 11, 493 (1974). It proves that kernels and clusters give the
#   same process.
# - Y. Ogata, "On Lewis' simulation method for point processes", *IEEE Transactions on Information
#   Theory* 27, 23 (1981). It extends thinning to an intensity that depends on the past.
# - Y. Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). It models real
#   aftershocks.
