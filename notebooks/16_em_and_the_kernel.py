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
# # 16 · EM, and the kernel's shape
#
# **The puzzle.** Someone who catches an illness does not pass it on at once. First come some days
# in which nothing happens. But every kernel that we have used is highest at the very start, because
# we chose its formula before we saw the data. Can the events themselves draw the kernel's shape,
# when nobody has told us which event caused which?
#
# They can, by a circular argument that happens to work. If we knew the parents, the kernel would be
# a histogram of delays. If we knew the kernel, we could guess the parents. So take turns.
#
# **Aims.** By the end you can
#
# 1. derive the EM algorithm for a Hawkes process, and say why it never lowers the likelihood,
# 2. estimate a kernel of any shape, in a few lines of NumPy,
# 3. recognise what a moving background does to that estimate.
#
# You need lessons [01](01_events_that_cause_events.ipynb) and [02](02_likelihood.ipynb), and [lesson 15](15_causes_and_forecasts.ipynb) helps. None of this is in the paper. The data is
# simulated, apart from the Ridgecrest earthquakes.

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest
from hawkeslab.widgets import Key, Live, check, new_draw, player, setup, slider

setup()

# %% [markdown]
# ## If we knew the parents
#
# Recall [lesson 01](01_events_that_cause_events.ipynb)'s **branching process**. Immigrants arrive at the rate $\mu$. Each event has a
# Poisson number of children, with mean $\alpha$, and each child comes after a random delay. The
# kernel $g$ is $\alpha$ times the density of that delay. Here is that recipe, for any kind of
# delay.


# %%
def cascade(immigrants, alpha, delay, end, rng):
    """The sorted times, and each one's true delay after its parent (NaN for an immigrant)."""
    times, delays, parents = [immigrants], [np.full(len(immigrants), np.nan)], immigrants
    while len(parents):
        parents = np.repeat(parents, rng.poisson(alpha, len(parents)))
        waits = delay.rvs(len(parents), random_state=rng)
        seen = parents + waits < end
        parents = (parents + waits)[seen]
        times, delays = [*times, parents], [*delays, waits[seen]]
    order = np.argsort(np.concatenate(times))
    return np.concatenate(times)[order], np.concatenate(delays)[order]


T, rng = 3000, np.random.default_rng(1)
times, delays = cascade(rng.uniform(0, T, 600), 0.6, stats.expon(scale=0.5), T, rng)

# %% [markdown]
# The truth is $\mu = 0.2$, $\alpha = 0.6$ and $\beta = 2$. With the parents known, the likelihood
# falls into two separate Poisson likelihoods, one for the immigrants and one for the children. Say
# that there are $n_0$ immigrants, and $n_1$ children with delays $s$. Then
#
# $$\log L_{\text{complete}} = \big[\,n_0\log\mu - \mu T\,\big]
# + \Big[\sum_{\text{children}} \log\big(\alpha\beta e^{-\beta s}\big) - n\alpha\Big].$$
#
# (We have let every event use up its whole kernel. That is slightly wrong for the last few.) Set
# each derivative to zero, and the estimates are plain counting:
#
# $$\mu = \frac{n_0}{T}, \qquad \alpha = \frac{n_1}{n}, \qquad \beta = \frac{n_1}{\sum s}.$$

# %% tags=["nbval-check-output"]
child = ~np.isnan(delays)
print(f"μ = {np.sum(~child) / T:.2f}, α = {child.mean():.2f}, β = {1 / delays[child].mean():.2f}")

# %% [markdown]
# No search, and no derivatives. But real data comes without parents.
#
# ## If we knew the kernel
#
# The conditional intensity at event $i$ is a sum of causes. Each cause's share of the sum is the
# probability that it was the one:
#
# $$p_{ij} = \frac{g(t_i - t_j)}{\lambda(t_i)} \;\text{ for an earlier event } j, \qquad
# p_{i0} = \frac{\mu}{\lambda(t_i)} \;\text{ for the background.}$$
#
# [Lesson 15](15_causes_and_forecasts.ipynb) called this **stochastic declustering**. To compute it we list the pairs of events once.
# Pairs that are very far apart can be left out.


# %%
def pairs(times, longest):
    """For each pair of events less than `longest` apart: the later one's index, and the lag."""
    lags = np.subtract.outer(times, times)
    later, earlier = np.nonzero((lags > 0) & (lags < longest))
    return later, lags[later, earlier]


def shares(mu, g, later, n):
    """p_i0 for each event, and p_ij for each pair, whose kernel value is g."""
    intensity = mu + np.bincount(later, g, n)
    return mu / intensity, g / intensity[later]


# %% [markdown]
# ## Take turns
#
# Start from any guess, and repeat two steps.
#
# - **E-step** (expectation). With the present parameters, work out the shares.
# - **M-step** (maximisation). Count as if you knew the parents, but let each pair count as $p_{ij}$
#   of a child, and each event as $p_{i0}$ of an immigrant.
#
# This is the **EM algorithm**. It is the standard way to fit a model in which something is hidden.


# %%
def em_step(times, later, lags, mu, alpha, beta):
    outside, p = shares(mu, alpha * beta * np.exp(-beta * lags), later, len(times))  # E
    return outside.sum() / T, p.sum() / len(times), p.sum() / (p @ lags)  # M


later, lags = pairs(times, longest=60)
path = [(0.45, 0.1, 0.2)]  # a bad guess at μ, α and β
for _ in range(60):
    path.append(em_step(times, later, lags, *path[-1]))

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
events = hl.Events(times, (0, T))
heights = [hl.log_likelihood(events, *values) for values in path]
direct = hl.fit(events, hl.Constant(), M=1)


def draw_steps(figure, step):
    (mu, alpha, beta), (left, right) = path[step], figure.subplots(1, 2)
    s = np.linspace(0, 3, 200)
    left.plot(s, alpha * beta * np.exp(-beta * s), label=f"after {step} steps", **plots.ESTIMATE)
    left.plot(s, 1.2 * np.exp(-2 * s), label="truth", **plots.TRUTH)
    left.set(xlabel="lag (s)", ylabel="kernel", ylim=(0, 1.4), title="simulated")
    left.legend()
    right.plot(heights[:31], **plots.DATA)
    right.plot(heights[: step + 1], "o", **plots.ESTIMATE)
    right.axhline(direct.log_likelihood, label="hl.fit", **plots.OTHER)
    right.set(xlabel="step", ylabel="log L")
    right.legend(loc="lower right")
    return f"μ = {mu:.2f}, α = {alpha:.2f}, β = {beta:.2f}"


# %% [markdown]
# **Predict.** The M-step never looks at the real likelihood, which is on the right. Go back to step
# 0 and press play. Could a step make that likelihood fall? And will EM end where `hl.fit` does?

# %%
steps = Live(draw_steps, step=player("step", 0, 30, 6, seconds=0.4))
steps

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It rises at every step, and ends at the same maximum. The first steps are large, and the last ones
# crawl. That is EM's character: safe, simple and slow. `hl.fit` uses Newton's method, which needs
# derivatives, but gets there in a handful of steps.
#
# </details>

# %% [markdown]
# ### Why it cannot go down
#
# The hard part of $\log L$ is the logarithm of a sum, $\log\lambda(t_i) = \log\sum_j c_{ij}$, where
# the causes $c_{ij}$ are $\mu$ and each $g(t_i - t_j)$. Take any shares $p_{ij}$ that add up to 1.
# The logarithm bends downwards, so the log of a mean is at least the mean of the logs (Jensen's
# inequality):
#
# $$\log\sum_j c_{ij} = \log\sum_j p_{ij}\frac{c_{ij}}{p_{ij}}
# \;\ge\; \sum_j p_{ij}\log c_{ij} - \sum_j p_{ij}\log p_{ij}.$$
#
# So the right side makes a **lower bound** on $\log L$. Now see what the two steps do to it.
#
# 1. The two sides are equal if every $c_{ij}/p_{ij}$ is the same, which is when
#    $p_{ij} = c_{ij}/\lambda$. So the E-step lifts the bound until it *touches* $\log L$.
# 2. The last sum has no parameters in it. What is left is $\log L_{\text{complete}}$, with
#    fractions of children. So the M-step moves to the *top* of the bound.
#
# The bound started level with $\log L$, then rose, and $\log L$ is never below it. So $\log L$ rose
# too. Like any uphill method, EM finds a local optimum, and another start may find another.
#
# ## A kernel of any shape
#
# Nothing in the E-step needed an exponential. So let the kernel be a **histogram**, with a free
# height $h_k$ in each bin of lags. The M-step is counting once more. A rate is a number of events
# over the time in which they could have come:
#
# $$h_k = \frac{\text{the sum of } p_{ij} \text{ over the pairs with a lag in bin } k}
# {\text{the time that all the events together spent at such a lag}}.$$
#
# The denominator is called the **exposure**. It is $n$ times the bin's width, less what the end of
# the window cuts off. An estimate like this, with no formula for its shape, is called
# **nonparametric**.


# %%
def histogram_kernel(times, end, edges, steps=200):
    """μ, and the kernel's height in each bin. The first edge is 0."""
    later, lags = pairs(times, edges[-1])
    bins, widths = np.searchsorted(edges, lags) - 1, np.diff(edges)
    exposure = np.clip((end - times)[:, None] - edges[:-1], 0, widths).sum(axis=0)
    mu, heights = len(times) / end / 2, 0.5 / len(widths) / widths
    for _ in range(steps):
        outside, p = shares(mu, heights[bins], later, len(times))  # E
        mu, heights = outside.sum() / end, np.bincount(bins, p, len(widths)) / exposure  # M
    return mu, heights


# %% [markdown]
# Now the puzzle. Each case causes 0.6 others, after a delay of about four days. We give the times
# to our histogram, and to the package's exponential.

# %%
incubation = stats.gamma(8, scale=0.5)  # a mean of 4 days


@cache
def illness(seed):
    rng = np.random.default_rng(seed)
    return cascade(rng.uniform(0, 10_000, 600), 0.6, incubation, 10_000, rng)[0]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
import warnings


def draw_shape(figure, bins, seed):
    cases, edges, s = illness(seed), np.linspace(0, 12, bins + 1), np.linspace(0, 12, 200)
    _, found = histogram_kernel(cases, 10_000, edges)
    with warnings.catch_warnings(action="ignore"):  # it is wrong on purpose
        fit = hl.fit(hl.Events(cases, (0, 10_000)), hl.Constant(), M=1)
    ax, (alpha,), (beta,) = figure.subplots(), fit.alpha, fit.beta
    ax.stairs(found, edges, fill=True, alpha=0.6, label="histogram, by EM", **plots.ESTIMATE)
    ax.plot(s, alpha * beta * np.exp(-beta * s), label="best exponential", **plots.OTHER)
    ax.plot(s, 0.6 * incubation.pdf(s), label="truth", **plots.TRUTH)
    ax.set(xlabel="lag (days)", ylabel="kernel, per day", ylim=(0, 0.3), title="simulated")
    ax.legend()
    return f"Ratio: histogram {found @ np.diff(edges):.2f}, exponential {alpha:.2f}, truth 0.60."


# %% [markdown]
# **Predict.** With 100 bins in place of 16, what will happen to the shape? And to its area, the
# branching ratio?

# %%
shape = Live(draw_shape, bins=slider("bins", 2, 100, 16), seed=new_draw())
shape

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The shape turns to noise, because each bin holds only a few children. The area hardly changes,
# because the errors cancel in the sum. With 2 bins it is the other way round: no noise, and no
# shape. This is the trade between **bias** and **variance**, which [lesson 04](04_prior_and_mode.ipynb) settles for the
# background with a prior.
#
# The exponential has quite the wrong shape, and yet its area is not far off. A branching ratio is
# easier to get right than a kernel is.
#
# </details>

# %% [markdown]
# ## Real aftershocks
#
# Here is the week after the Ridgecrest earthquake of 2019 (U.S. Geological Survey, ComCat). Lags
# that matter run from seconds to days, so we make each bin a fixed *factor* wider than the last,
# and use log axes. On those an exponential is a shoulder and then a cliff, and a power law is a
# straight line.

# %% tags=["nbval-check-output"]
quakes = ridgecrest()
edges = np.append(0, np.geomspace(1e-3, 3, 9))  # in days
quake_mu, quake_kernel = histogram_kernel(quakes.times, quakes.duration, edges, steps=500)
print(f"ratio {quake_kernel @ np.diff(edges):.2f}")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
with warnings.catch_warnings(action="ignore"):
    law = hl.fit(quakes, hl.Constant(), kernel=hl.PowerLaw()).kernel
    one = hl.fit(quakes, hl.Constant(), M=1)
s, ax = np.geomspace(3e-4, 3, 200), plt.gca()
shown = np.maximum(edges, s[0])
ax.stairs(quake_kernel, shown, fill=True, alpha=0.6, label="histogram, by EM", **plots.ESTIMATE)
ax.plot(s, law(s), color="black", label=f"best power law, p = {law.p:.1f}")
ax.plot(s, one.alpha * one.beta * np.exp(-one.beta * s), label="best exponential", **plots.OTHER)
ax.set(xscale="log", yscale="log", xlim=(s[0], 3), ylim=(3e-3, 300), title=quakes.label)
ax.set(xlabel="lag (days)", ylabel="kernel, per day")
ax.xaxis.set_major_formatter("{x:g}")
ax.yaxis.set_major_formatter("{x:g}")
ax.legend(loc="lower left")
plt.show()

# %% [markdown]
# Nobody told the histogram about Omori's law, yet it falls over several powers of ten, much as the
# power law does. No single exponential can cover that range. Some bins are low or empty: with 830
# events, the data cannot say much about each one alone.
#
# Do not take it for the kernel of a typical earthquake, though. We gave every shock the same
# kernel, where [lesson 20](20_earthquakes.ipynb) lets large ones trigger more. And we held the background constant. That
# deserves a closer look.
#
# ## What a moving background does
#
# Here is a process whose true kernel is over within two seconds. We look for one that lasts up to
# 200 s, and plot each bin's *area*, its part of the branching ratio.

# %%
long_edges = np.append(0, np.geomspace(0.25, 200, 11))


@cache
def swinging(swing, seed):
    def rate(t):
        return 0.3 * (1 + swing * np.sin(2 * np.pi * t / 1000))

    return hl.simulate(rate, 0.3, 2, window=(0, 4000), seed=seed).times


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_tail(figure, swing, seed):
    _, found = histogram_kernel(swinging(round(swing, 1), seed), 4000, long_edges)
    areas, shown, ax = found * np.diff(long_edges), np.maximum(long_edges, 0.12), figure.subplots()
    truth = -0.3 * np.diff(np.exp(-2 * long_edges))
    ax.stairs(areas, shown, fill=True, alpha=0.6, label="histogram, by EM", **plots.ESTIMATE)
    ax.stairs(truth, shown, label="truth", **plots.TRUTH)
    ax.set(xscale="log", xlabel="lag (s)", ylabel="children per event", ylim=(0, 0.35))
    ax.set_title("simulated")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    early = areas[long_edges[1:] < 4].sum()
    return f"Ratio {areas.sum():.2f}, of which {early:.2f} within 4 s. The truth is 0.30."


# %% [markdown]
# **Predict.** At a swing of 0.8, the histogram shows a second hump. Is it really there? Take the
# swing down to 0. Which of the two humps will change?

# %%
tail = Live(draw_tail, swing=slider("swing", 0.0, 0.9, 0.8, step=0.1), seed=new_draw())
tail

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Only the late one, which all but vanishes. (A little is left, because noise can raise a height but
# cannot take it below 0.) It was never triggering. In a busy stretch every event has many
# neighbours, near and far, and a constant background cannot say why. So EM makes them its parents,
# and the ratio more than doubles. The early hump stays near the true 0.3 throughout.
#
# **Nonparametric does not mean free of assumptions.** We freed the kernel, and kept the background
# rigid, so the kernel now has every means to do the background's work.
#
# </details>

# %% [markdown]
# The cure is the same as ever: let the background move too (exercise 3), and distrust whatever part
# of the kernel is as slow as the background.
#
# ## Where to go from here
#
# This course has left out four large subjects. Each starts from what you now know.
#
# | Subject | The idea | A way in |
# |---|---|---|
# | Space | The kernel also falls with distance. EM works unchanged | Reinhart, *Statistical Science* 33, 299 (2018) |
# | Inhibition | A kernel may be negative, so $\lambda$ passes through a function that keeps it positive. There are then no parents | Brémaud and Massoulié, *Annals of Probability* 24, 1563 (1996) |
# | Full Bayes, by MCMC | Draw the parents, where EM averages over them | Rasmussen, *Methodology and Computing in Applied Probability* 15, 623 (2013) |
# | Neural models | A network turns the history into $\lambda$. The likelihood and the residual tests are the same | Mei and Eisner, arXiv:1612.09328 (2016) |
#
# ## Summary
#
# - With the parents known, fitting is counting. With the kernel known, the parents are shares of
#   $\lambda$.
# - EM takes turns at the two. It raises a lower bound that touches $\log L$, so $\log L$ never
#   falls.
# - A histogram kernel needs only a different M-step. Its bins trade bias against variance.
# - A background that is wrongly held constant turns up as a false tail in the kernel.
#
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
def _expected_children(times, mu, alpha, beta, axis=0, background=1):
    age = np.subtract.outer(times, times)
    g = alpha * beta * np.exp(-beta * np.abs(age)) * (age > 0)
    return (g / (background * mu + g.sum(axis=1) + 1e-300)[:, None]).sum(axis=axis)


def _step_levels(times, outside, knots):
    return np.histogram(times, knots, weights=outside)[0] / np.diff(knots)


_rng = np.random.default_rng(0)
key_1 = Key(
    [1.9 / 10, 2.1 / 4, 2.1 / 2.4],
    hint="Add up the fractions of immigrants, of children, and of children times their lags.",
    mistakes={
        "The last of those is the mean delay. β is one over it.": [0.19, 0.525, 2.4 / 2.1],
        "Every event can be a parent, so α divides by all four.": [0.19, 2.1 / 1.9, 2.1 / 2.4],
    },
)
key_2 = Key(
    _expected_children,
    cases=[(times[:40], 0.2, 0.6, 2.0), (np.array([0.0, 1.0, 1.5, 4.0]), 0.5, 0.3, 1.0)],
    hint="Make the table of g(t_i − t_j), divide each row by λ(t_i), and add up each column.",
    mistakes={
        "Those are the chances of being a child. Add up over the other index.": (
            lambda *x: _expected_children(*x, axis=1)
        ),
        "The background is one of the causes. Put μ into λ.": (
            lambda *x: _expected_children(*x, background=0)
        ),
    },
)
key_3 = Key(
    _step_levels,
    cases=[
        (times, _rng.random(len(times)), np.array([0, 500, 2000, 3000.0])),
        (times[:50], _rng.random(50), np.linspace(0, times[50], 5)),
    ],
    hint="In each piece, add up the events' chances of being immigrants. Then make that a rate.",
    mistakes={
        "That counts every event as an immigrant. Weight each by its chance.": (
            lambda times, outside, knots: _step_levels(times, 1 + 0 * outside, knots)
        ),
        "Those are counts. Divide each by the length of its piece.": (
            lambda times, outside, knots: _step_levels(times, outside, knots) * np.diff(knots)
        ),
    },
)

# %% [markdown]
# **1.** Do one M-step by hand. Four events fell in a window of 10 s, and an E-step gave these
# shares. Find the new $\mu$, $\alpha$ and $\beta$.
#
# | Event at | Background | From 1 s | From 2 s | From 3 s |
# |---|---|---|---|---|
# | 1 s | 1 | | | |
# | 2 s | 0.3 | 0.7 | | |
# | 3 s | 0.2 | 0.2 | 0.6 | |
# | 4 s | 0.4 | 0 | 0.1 | 0.5 |

# %% tags=["exercise"]
new_values = [..., ..., ...]  # μ, α and β
check(new_values, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# children, total_lag = 0.7 + 0.8 + 0.6, 1 * (0.7 + 0.6 + 0.5) + 2 * (0.2 + 0.1)
# new_values = [1.9 / 10, children / 4, children / total_lag]
# check(new_values, key_1)
# ```
#
# There are 1.9 immigrants and 2.1 children, which make 4 events, as they must. The children's
# delays add up to 2.4 s.
#
# </details>

# %% [markdown]
# **2.** Write the E-step without our helpers, and use it to find each event's expected number of
# children, $\sum_i p_{ij}$. The kernel is $\alpha\beta e^{-\beta s}$.


# %% tags=["exercise"]
def expected_children(times, mu, alpha, beta):
    age = np.subtract.outer(times, times)  # row i, column j: t_i − t_j
    g = ...  # the kernel for each pair, and 0 unless j is earlier than i
    p = ...  # each row of g, divided by the conditional intensity at that event
    return ...


check(expected_children, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def expected_children(times, mu, alpha, beta):
#     age = np.subtract.outer(times, times)
#     g = alpha * beta * np.exp(-beta * np.abs(age)) * (age > 0)
#     return (g / (mu + g.sum(axis=1))[:, None]).sum(axis=0)
#
#
# check(expected_children, key_2)
# print(expected_children(times, *path[-1]).mean(), path[-1][1])
# ```
#
# Their mean is $\alpha$ itself. That is what it means for EM to have converged: the M-step gives
# back the values that it was given.
#
# </details>

# %% [markdown]
# **3.** Let the background be constant on each of several pieces, which meet at `knots`. Write its
# M-step: from each event's $p_{i0}$, find the level of each piece. The solution puts it to work on
# the false tail.


# %% tags=["exercise"]
def step_levels(times, outside, knots):
    """outside: each event's chance of being an immigrant. Returns a rate for each piece."""
    return ...


check(step_levels, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def step_levels(times, outside, knots):
#     return np.histogram(times, knots, weights=outside)[0] / np.diff(knots)
#
#
# check(step_levels, key_3)
#
# swung, knots = swinging(0.8, 0), np.linspace(0, 4000, 41)
# index, ages = pairs(swung, 200)
# bins, piece = np.searchsorted(long_edges, ages) - 1, np.searchsorted(knots, swung) - 1
# levels, areas = np.full(40, 0.2), np.full(11, 0.05)
# for _ in range(300):
#     outside, p = shares(levels[piece], (areas / np.diff(long_edges))[bins], index, len(swung))
#     levels, areas = step_levels(swung, outside, knots), np.bincount(bins, p, 11) / len(swung)
# print(f"ratio {areas.sum():.2f}")
# ```
#
# With 40 pieces the tail is gone, and the ratio is back near 0.3. But we chose the 40. With too few
# the tail returns, and with too many the background eats real clusters. Choosing that flexibility
# from the data is what the paper's prior and evidence are for.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. Veen and F. P. Schoenberg, "Estimation of space-time branching process models in seismology
#   using an EM-type algorithm", *Journal of the American Statistical Association* 103, 614 (2008).
#   EM for ETAS.
# - D. Marsan and O. Lengliné, "Extending earthquakes' reach through cascading", *Science* 319, 1076
#   (2008). The histogram kernel, with magnitudes and distances too.
# - A. P. Dempster, N. M. Laird and D. B. Rubin, "Maximum likelihood from incomplete data via the EM
#   algorithm", *Journal of the Royal Statistical Society B* 39, 1 (1977). The general method.
