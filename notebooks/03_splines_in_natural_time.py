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
# # 03 · B-splines in natural time
#
# **The puzzle.** A day is calm for hours, and then news multiplies the rate by thirty within a
# second. You may describe that day's rate with twenty numbers. Spread them evenly, and each
# covers about twenty minutes: far too coarse for the news. But you do not know beforehand when
# news will come. Where do you put them?
#
# **Aims.** By the end you can
#
# 1. build a smooth curve from cubic B-splines,
# 2. explain natural time, and why it puts detail where the events are,
# 3. say when this beats splines of fixed width, and why more splines are not always better.
#
# Here is such a day. We simulate it with no triggering, so that the rate is all background.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.basis import expand, natural_basis
from hawkeslab.widgets import Key, Live, check, player, setup, slider

setup()
news, T = hl.NewsShock(), 22200
events = hl.simulate(news, alpha=0, beta=1, window=(0, T), seed=1, unit="s")
n = len(events)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax, clock = plt.subplots(figsize=(9, 2.8))[1], np.linspace(0, T, 4441)
ax.plot(clock, news(clock), label="true rate", **plots.TRUTH)
ax.plot(np.linspace(0, T, 20), np.full(20, -0.07), "o", label="twenty even places", **plots.OTHER)
ax.set(xlabel="time (s)", ylabel="events per s", title="A simulated day, with news at 11,100 s")
ax.legend()
plt.show()

# %% [markdown]
# Most of the burst falls between two of the dots. We need two things: a way to turn a few
# numbers into a smooth curve, and a better way to place them.
#
# ## One spline
#
# We will build curves from small hills, as you might build a wall from bricks. To make one hill,
# start with a box of width 1 and height 1. Smooth it with a **moving average**: replace its height
# at each point by its average height within half a unit of that point. Do that three times.

# %%
z = np.linspace(-3, 3, 601)
box = 1.0 * (np.abs(z) < 0.5)
shapes = [box]
for _ in range(3):
    shapes.append(np.convolve(shapes[-1], box / box.sum(), mode="same"))  # a moving average


# %% [markdown]
# In symbols, each round is
#
# $$B_{d+1}(z) = \int_{z-1/2}^{z+1/2} B_d(y)\,dy.$$
#
# Each integration raises the degree by one and widens the shape by one. The box becomes a
# triangle, then a hill of three parabolas, then the **cubic B-spline**, which is four cubic pieces
# joined smoothly. We will just call it a **spline**. The three integrations give
#
# $$B(z) = \tfrac16\left[(2 - |z|)_+^3 - 4\,(1 - |z|)_+^3\right],$$
#
# where $z$ is the distance from the centre, and $(x)_+$ is the larger of $x$ and 0.


# %%
def spline(z):
    return (np.maximum(2 - np.abs(z), 0) ** 3 - 4 * np.maximum(1 - np.abs(z), 0) ** 3) / 6


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, panels = plt.subplots(1, 4, sharey=True, figsize=(9, 2.6))
titles = ["the box", "averaged once", "twice", "three times"]
for ax, shape, title in zip(panels, shapes, titles, strict=True):
    ax.plot(z, shape, linewidth=3, **plots.ESTIMATE)
    ax.set(title=title, xticks=[-2, 0, 2], xlabel="z")
panels[0].set_ylabel("height")
panels[3].plot(z, spline(z), label="formula", **plots.TRUTH)
panels[3].legend()
plt.show()


# %% [markdown]
# ## Many splines
#
# Cut the range into $m - 3$ equal intervals. The cuts, with the two ends, are called **knots**.
# Centre a spline on each of those $m - 2$ knots, and one more beyond each end. That makes $m$
# splines, $F^1, \dots, F^m$. (The raised number is a label, not a power.)
#
# Now multiply each spline by a number $a_j$, its **weight**, and add them up. The sum is a smooth
# curve. A rate must be positive, so we use the sum for its logarithm:
#
# $$\log\mu = \sum_{j=1}^m a_j F^j .$$
#
# In code, `F` is a table with a row for each position and a column for each spline. The sum is
# then the matrix product `F @ a`.


# %%
def splines(position, m):
    """A row for each position from 0 to 1, and a column for each of the m splines."""
    centres = np.arange(-1, m - 1)  # in knot intervals
    return spline(position[:, None] * (m - 3) - centres)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
position, panels = np.linspace(0, 1, 201), plt.subplots(1, 2, sharey=True, figsize=(9, 3))[1]
for ax, a in zip(panels, ([1] * 8, [1, 1, 1, 3, 1, 1, 1, 1]), strict=True):
    ax.vlines(np.linspace(0, 1, 6), 0, 2.5, linewidth=0.8, label="knots", **plots.DATA)
    ax.plot(position, splines(position, 8) * a, linewidth=1.2, **plots.OTHER)
    ax.plot(position, splines(position, 8) @ a, label="the sum", **plots.ESTIMATE)
    ax.set(title=f"weights {a}", xlabel="position")
panels[0].set_ylabel("log μ")
panels[0].legend(loc="upper right")
plt.show()

# %% [markdown]
# Two properties will matter. On the left, the splines add up to 1 everywhere, as a row of boxes
# would. So equal weights give a flat curve. On the right, raising one weight lifts the curve nearby
# and nowhere else, because at most four splines are non-zero at any point. You can see both in `F`.

# %% tags=["nbval-check-output"]
example = splines(np.array([0.0, 0.33, 0.9]), m=8)
print(example.round(2))
print("row sums:", example.sum(axis=1))

# %% [markdown]
# ## Natural time
#
# A curve made of splines cannot show detail much finer than a knot interval. So we want the knots
# close together in a burst. Here is the paper's answer: **use the events as the clock.** This clock
# ticks once at each event. It reads 0 at the start of the window, $i$ at event $i$, and $n + 1$ at
# the end. That is **natural time**.

# %%
edges = np.r_[0, events.times, T]  # the clock times at natural times 0, 1, ..., n + 1
starts = edges[:-1]
natural = np.arange(n + 1) / (n + 1)  # the natural time of each start, on a scale from 0 to 1


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def warped(t, edges, share):
    """Where clock time t lies, from 0 to 1, on an axis that is partly natural time."""
    return (1 - share) * t / T + share * np.interp(t, edges, np.linspace(0, 1, len(edges)))


def draw_clocks(figure, step, edges=edges):
    share, ax, t = step / 20, figure.subplots(), np.linspace(0, T, 4441)
    low, high = warped(np.array([11100, 12100]), edges, share)
    ax.axvspan(low, high, alpha=0.15, label="1,000 s after the news", **plots.ESTIMATE)
    ax.plot(warped(t, edges, share), news(t), label="true rate", **plots.TRUTH)
    ticks = warped(edges[1:-1:10], edges, share)
    ax.vlines(ticks, -0.17, -0.05, linewidth=1, label="every tenth event", **plots.DATA)
    hours = np.arange(7)
    ax.set_xticks(warped(3600 * hours, edges, share), hours)
    ax.set(xlim=(0, 1), ylim=(-0.2, 1.1), ylabel="events per s")
    ax.set_xlabel(
        "hours on the clock" + f", stretched {share:.0%} towards natural time" * bool(step)
    )
    ax.legend(loc="upper right")
    return f"The shaded 1,000 s fill {high - low:.1%} of the axis."


# %% [markdown]
# **Predict.** Play turns clock time into natural time. The shaded burst is under a twentieth of the
# day. How much of the axis will it fill at the end? And how will the ticks be spaced?

# %%
clocks = Live(draw_clocks, step=player("step", 0, 20, 10, seconds=0.4))
clocks

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# A little over a third, because that is its share of the events. The burst is stretched, and the
# calm hours are squeezed. The ticks end up exactly even, like the marks on a ruler.
#
# This is not [lesson 02](02_likelihood.ipynb)'s time rescaling. That clock counted *expected* events, so it needed a
# model, and left the gaps random. This one counts *actual* events, and needs no model at all.
#
# </details>

# %% [markdown]
# ## Knots in natural time
#
# Now lay the knots out evenly in natural time. Every knot interval then holds the same number of
# events. To find a knot on the real clock, look up when its event came. `np.interp` does that, and
# draws a straight line between events for a knot that falls between two.


# %%
def knot_times(edges, m):
    last = len(edges) - 1  # n + 1
    return np.interp(np.linspace(0, last, m - 2), np.arange(last + 1), edges)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_basis(figure, m, edges=edges):
    (top, bottom), counts = figure.subplots(2), np.arange(len(edges))
    F, knots = splines(counts / counts[-1], m), knot_times(edges, m)
    for ax, x, cuts in [(top, counts, np.linspace(0, counts[-1], m - 2)), (bottom, edges, knots)]:
        ax.plot(x, F, linewidth=1.2)
        ax.vlines(cuts, -0.1, 0.7, linewidth=0.6, **plots.DATA)
        ax.plot(cuts, np.full(m - 2, -0.1), "^", color="black", clip_on=False, label="knots")
        ax.set(xlim=(0, x[-1]), ylim=(-0.18, 0.72), ylabel="height")
    top.set_xlabel("natural time (events)")
    bottom.set_xlabel("clock time (s)")
    top.legend(loc="lower right", bbox_to_anchor=(1, 0.95))
    inside = np.sum((knots >= 11100) & (knots < 12100))
    return (
        f"{counts[-1] / (m - 3):.0f} events between knots. "
        f"Knots in the 1,000 s after the news: {inside} of {m - 2}."
    )


# %% [markdown]
# **Predict.** This is our version of the paper's Figure 2: the same splines on both clocks. Each is
# one **basis function**, and the curve is their weighted sum. Raise m to 20. In the lower panel,
# will the splines be narrow just *before* the news at 11,100 s, just *after* it, or both?

# %%
basis = Live(draw_basis, m=slider("m", 4, 40, 13))
basis

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Only after it. Knots follow events, and before the news there is no sign of it in the events. From
# m = 20 up, about a third of the knots crowd into the 1,000 s after the news, while the last whole
# interval before it is more than five times as long as the first one after it. In the upper panel
# the knots are always even.
#
# </details>

# %% [markdown]
# That solves the puzzle. Nobody told the knots when the news came: the events carried them there.
#
# One detail remains. The natural clock stands still between events, so $\mu$ is a staircase. Its
# **step** $i$ lasts from event $i$ until event $i + 1$, at the height
# $\mu_i = \exp\sum_j a_j F^j(i)$. Step 0 is the wait for the first event.
#
# The package stores no table `F`, but from the same weights it must give the same $\log\mu_i$.

# %% tags=["nbval-check-output"]
weights, curve = np.random.default_rng(0).normal(size=20), np.empty(n + 1)
expand(natural_basis(n, 20), weights, curve)  # the package fills in `curve`
print("the same curve:", np.allclose(curve, splines(natural, 20) @ weights))

# %% [markdown]
# ## Natural time against fixed width
#
# Does it help? Let us fit the weights. With no triggering, [lesson 02](02_likelihood.ipynb)'s log-likelihood is short. The
# area under a staircase is a sum of rectangles, so with $\Delta_i$ the length of step $i$,
#
# $$\log L = \sum_{i=1}^n \log\mu_i - \sum_{i=0}^n \mu_i \Delta_i .$$
#
# Raising $a_j$ raises $\log\mu_i$ at the rate $F^j(i)$. So the slope of $\log L$ along $a_j$ is
# $\sum_i F^j(i)\,(\text{seen}_i - \text{expected}_i)$. Here "seen" is 1 for a step that opens with
# an event, and "expected" is $\mu_i\Delta_i$. Handing SciPy these slopes (`jac=True`) makes it
# quick. The bounds stop a weight from running away where it has almost no events to go by.


# %%
def best_rate(F, edges):
    """The rate on each step that has the highest likelihood, and that log L."""
    gaps, m = np.diff(edges), F.shape[1]
    seen = np.r_[0, np.ones(len(gaps) - 1)]

    def loss(a):  # minus log L, and its slopes
        expected = np.exp(F @ a) * gaps
        return expected.sum() - seen @ F @ a, F.T @ (expected - seen)

    flat = np.full(m, np.log(seen.sum() / gaps.sum()))
    found = minimize(loss, flat, jac=True, method="L-BFGS-B", bounds=[(-12, 5)] * m)
    return np.exp(F @ found.x), -found.fun


# %% [markdown]
# We fit twice: with knots even in natural time, and with knots even in clock time, which we call
# **fixed width**. Since we made this day, we can judge each fit against the truth. Our **error** is
# the root mean square of $\log(\text{estimate}/\text{truth})$ over the steps. An error of 0.3 means
# "typically out by a factor of $e^{0.3}$, or 1.35". Each step counts once, so the burst matters as
# much as its share of the events.


# %%
def contest(m, edges):
    starts, results = edges[:-1], {}
    positions = {"fixed width": starts / T, "natural time": np.arange(len(starts)) / len(starts)}
    for name, position in positions.items():
        rate, log_L = best_rate(splines(position, m), edges)
        error = np.sqrt(np.mean(np.log(rate / news(starts)) ** 2))
        results[name] = {"rate": rate, "log L": log_L, "error": error}
    return results


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
LOOKS = {"fixed width": plots.OTHER, "natural time": plots.ESTIMATE}


def draw_contest(figure, m, edges=edges):
    results, t = contest(m, edges), np.linspace(0, T, 4441)
    whole, close = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    for ax in (whole, close):
        for name, result in results.items():
            ax.step(edges[:-1], result["rate"], where="post", label=name, **LOOKS[name])
        ax.plot(t, news(t), label="truth", **plots.TRUTH)
        ax.set_xlabel("time (s)")
    plots.log_scale(whole, 0.003, 3)
    whole.set(ylabel="events per s (log scale)", title="The whole day")
    close.set(xlim=(10300, 12700), xticks=[11000, 12000], title="Around the news")
    whole.legend(loc="upper left")
    return "error: " + ", ".join(f"{name} {r['error']:.2f}" for name, r in results.items())


# %% [markdown]
# **Predict.** With m = 4 both fits are hopeless. Which is nearer the truth at m = 20? And will the
# natural-time fit go on improving, all the way to m = 100?

# %%
race = Live(draw_contest, m=slider("m", 4, 100, 20))
race

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Natural time is nearer at m = 20, and at every m up to 60. But it does not go on improving. Its
# error is least near m = 40, and then grows, as the curve starts to follow accidents. By m = 100
# the two are about level, and either may be ahead.
#
# Go back to m = 20, and look at the news. Both curves start to rise *before* it, because a
# smooth curve needs a run-up. [Lesson 08](08_news_shock.ipynb) returns to that.
#
# </details>

# %% [markdown]
# ## More is not better
#
# Here is the contest from end to end. On the left is the error, which we can see only because we
# know the truth. On the right is the likelihood, which is all that real data would give us.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
sizes = np.arange(10, 101, 5)
rounds, (left, right) = [contest(m, edges) for m in sizes], plt.subplots(1, 2)[1]
for name, look in LOOKS.items():
    left.plot(sizes, [r[name]["error"] for r in rounds], "o-", label=name, **look)
    right.plot(sizes, [r[name]["log L"] for r in rounds], "o-", **look)
true_log_L = np.log(news(starts[1:])).sum() - news(starts) @ np.diff(edges)
right.axhline(true_log_L, label="the true rate's log L", **plots.TRUTH)
left.set(xlabel="m", ylabel="error (lower is better)", ylim=(0, None))
right.set(xlabel="m", ylabel="log L (higher is better)")
left.legend()
right.legend(loc="lower right")
plt.show()

# %% [markdown]
# Natural time gets more out of a few splines: with 30 it is nearer the truth than fixed width is
# anywhere in this picture. (The blue line zigzags because an odd m happens to put a fixed knot
# right on the news, at the middle of the day.)
#
# But look at the right-hand panel. The likelihood drifts upward long after the error has stopped
# falling. (It does not rise at every step, since changing m moves all the knots.) It even passes
# the likelihood of the true rate! A curve can only beat the truth by fitting the accidents of this
# one day, which will not come again. That is **overfitting**.
#
# So the likelihood cannot choose m. The paper does not ask it to. It fixes $k = 50$ events between
# knots, so that $m = 3 + \text{round}(n/k)$, and then penalises the curve for bending. [Lesson 04](04_prior_and_mode.ipynb)
# shows how.

# %% [markdown]
# ## Summary
#
# - A cubic B-spline is a smooth hill, four knot intervals wide. A weighted sum of splines models
#   $\log\mu$.
# - Natural time counts events. Knots that are even in it have equal numbers of events between them.
# - So the curve is detailed in a burst and broad in a lull, without being told where the bursts
#   are. That helps most when splines are few.
# - With many splines, maximum likelihood overfits on either clock.

# %% [markdown]
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
_lengths = np.diff(knot_times(edges, 20))
key_1 = Key(
    [_lengths.min(), _lengths.max()],
    hint="knot_times gives the knots on the clock. You want the distances between neighbours.",
    mistakes={
        "Those are the first and last knots. Take differences first.": [0, T],
        "That is the fixed width. In natural time the lengths differ.": [T / 17, T / 17],
    },
)
_a = np.array([-3.0, -1.0, 0.5, -2.0])
key_2 = Key(
    lambda a: a + np.log(2),
    cases=[(_a,), (np.linspace(-4, 1, len(_a)),)],
    hint="Doubling μ adds a constant to log μ, and the splines add up to 1 everywhere.",
    mistakes={
        "That doubles log μ, and so squares μ.": lambda a: 2 * a,
        "That adds 2 to log μ, and so multiplies μ by 7.4.": lambda a: a + 2,
    },
)
key_3 = Key(
    [50 / 2, 50 / 0.01],
    hint="A knot interval lasts as long as it takes to collect k events.",
    mistakes={
        "Divide by the rate: the faster events come, the shorter the wait.": [100, 0.5],
        "Those are the mean gaps between events. A knot interval holds k of them.": [0.5, 100],
    },
)

# %% [markdown]
# **1.** With m = 20 in natural time, how many seconds long are this day's shortest and longest knot
# intervals?

# %% tags=["exercise"]
shortest = ...
longest = ...
check([shortest, longest], key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# lengths = np.diff(knot_times(edges, 20))
# shortest = lengths.min()
# longest = lengths.max()
# check([shortest, longest], key_1)
# ```
#
# About a minute, and over half an hour. With fixed width, all would be 1,306 s.
#
# </details>

# %% [markdown]
# **2.** Some weights `a` give a rate $\mu$. Return the weights that give exactly $2\mu$, at every
# time of day.


# %% tags=["exercise"]
def doubled(a):
    return ...


check(doubled, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def doubled(a):
#     return a + np.log(2)
#
#
# check(doubled, key_2)
# ```
#
# The splines sum to 1, so adding $\log 2$ to every weight adds it to $\log\mu$. The average weight
# sets the level of the curve, and the differences between weights set its shape. [Lesson 04](04_prior_and_mode.ipynb) treats
# those two apart.
#
# </details>

# %% [markdown]
# **3.** Natural time has a blind spot. A website gets 2 visits a second, until a fault cuts that to
# 0.01 a second. With $k = 50$, about how many seconds long is a knot interval before the fault, and
# during it? Work without code. Then think: could the curve show a fault that lasts ten minutes?

# %% tags=["exercise"]
before = ...
during = ...
check([before, during], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# before = 50 / 2
# during = 50 / 0.01
# check([before, during], key_3)
# ```
#
# 25 s, and 5,000 s. A ten-minute fault holds only about six events, an eighth of one knot interval.
# The curve cannot dip that briefly, so it smears the dip over the busy times on either side.
# Natural time magnifies bursts, and pays for it by shrinking silences.
#
# </details>

# %% [markdown]
# ## Build it: the basis in natural time
#
# This is the next part of your own estimator. Keep a copy for [lesson 08](08_news_shock.ipynb).

# %% jupyter={"source_hidden": true} tags=["folded"]
# The key to this part. Run this cell, but do not peek.
from hawkeslab import textbook


def _mirrored(n, m):
    """Each row's four values, in the wrong order."""
    F, first = textbook.basis(n, m), np.arange(n + 1) * (m - 3) // (n + 1)
    for row, j in zip(F, first, strict=True):
        row[j : j + 4] = row[j : j + 4][::-1]
    return F


key_basis = Key(
    textbook.basis,
    cases=[(9, 4), (40, 7), (333, 12)],
    relative=1e-7,
    hint="Each row should have four numbers that add up to 1. Row 0 starts 1/6, 4/6, 1/6, 0.",
    mistakes={
        "Each row adds up to 6. Divide the four cubics by 6.": lambda *x: 6 * textbook.basis(*x),
        "The four values are in the wrong order. The first column is the one that fades.": _mirrored,
    },
)

# %% [markdown]
# **Part 4.** Return the matrix $F$ with $\log\mu = Fa$. It has a row for each natural time
# $i = 0, \dots, n$, and a column for each of the $m$ basis functions. The $m - 3$ intervals between
# knots share the natural times from 0 to $n + 1$ equally. A share $u$ of the way through interval
# $j$, only columns $j$ to $j + 3$ are not zero. They are
#
# $$\tfrac16(1-u)^3, \quad \tfrac16(3u^3 - 6u^2 + 4), \quad \tfrac16(-3u^3 + 3u^2 + 3u + 1), \quad \tfrac16 u^3 .$$
#
# <details><summary>Hints</summary>
#
# 1. One interval is $(n + 1)/(m - 3)$ events long. How many intervals along is event $i$?
# 2. The whole part of that number is $j$, and the rest is $u$.
# 3. The event times are not needed. That is the point of natural time.
#
# </details>


# %% tags=["exercise"]
def my_basis(n, m):
    F = np.zeros((n + 1, m))
    for i in range(n + 1):
        position = ...  # counted in intervals
        j = int(position)
        u = position - j
        F[i, j : j + 4] = ...
    return F


check(my_basis, key_basis)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_basis(n, m):
#     F = np.zeros((n + 1, m))
#     for i in range(n + 1):
#         position = i * (m - 3) / (n + 1)
#         j = int(position)
#         u = position - j
#         cubics = [(1 - u) ** 3, 3 * u**3 - 6 * u**2 + 4, -3 * u**3 + 3 * u**2 + 3 * u + 1, u**3]
#         F[i, j : j + 4] = np.array(cubics) / 6
#     return F
#
#
# check(my_basis, key_basis)
# ```
#
# Nearly all of $F$ is zero. The package stores only the four numbers of each row, which is how it
# handles a million events.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. Omi, Y. Hirata and K. Aihara, "Hawkes process model with a time-dependent background rate and
#   its application to high-frequency financial data", *Physical Review E* 96, 012303 (2017). You
#   can now read its Figure 2, and its description of the background.
# - P. H. C. Eilers and B. D. Marx, "Flexible smoothing with B-splines and penalties", *Statistical
#   Science* 11, 89 (1996). The case for taking plenty of splines and penalising roughness, which
#   is where [lesson 04](04_prior_and_mode.ipynb) goes.
