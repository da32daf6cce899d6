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
# **The puzzle.** A day is calm for hours. Then news multiplies the rate by more than 30, within a
# second. You may describe the day's rate with 20 numbers. If you space them evenly, each covers
# about 20 minutes, which is too long for the news. You do not know when news will come. Where
# should you put the numbers?
#
# **Aims.** By the end you can
#
# 1. build a smooth curve from cubic B-splines,
# 2. explain natural time, and why it puts detail where the events are,
# 3. say when natural time is better than fixed width, and why more basis functions can be worse.
#
# We simulate such a day with no triggering, so that the rate is only the background.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import splines_in_natural_time as keys
from hawkeslab.widgets import Live, check, player, setup, show, slider

setup()
news = hl.NewsShock()
T = 22200
events = hl.simulate(news, alpha=0, beta=1, window=(0, T), seed=1, unit="s")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
clock = np.linspace(0, T, 4441)
figure, ax = plt.subplots(figsize=(9, 2.8))
ax.plot(clock, news(clock), label="true rate", **plots.TRUTH)
ax.plot(np.linspace(0, T, 20), np.full(20, -0.07), "o", label="20 even places", **plots.OTHER)
ax.set(xlabel="time (s)", ylabel="events per s", title="A simulated day, with news at 11,100 s")
ax.legend()
show(
    "The true rate is drawn against time. It is 0.03 events a second, except for a jump to about 1 "
    "at 11,100 s and a quick decay. Most of this burst lies between two of 20 evenly spaced dots."
)

# %% [markdown]
# **Most of the burst lies between two of the 20 evenly spaced places.** We need a way to make a
# smooth curve from a few numbers, and a better way to place those numbers.
#
# ## One B-spline
#
# We will add up copies of one smooth shape. To make that shape, start with a box $B_0(z)$ of width
# 1 and height 1, centred at $z = 0$. Then take a **moving average** three times. Each time, the new
# height at $z$ is the average of the old heights within half a unit of $z$:
#
# $$B_{d+1}(z) = \int_{z-1/2}^{z+1/2} B_d(y)\,dy.$$

# %%
z = np.linspace(-3, 3, 601)
box = np.where(np.abs(z) < 0.5, 1.0, 0.0)
shapes = [box]
for _ in range(3):
    shapes.append(np.convolve(shapes[-1], box / box.sum(), mode="same"))  # a moving average


# %% [markdown]
# Each average adds 1 to the width, and 1 to the degree $d$ of the polynomial pieces. The third
# gives the **cubic B-spline**, which has four cubic pieces. With $(x)_+$ for the larger of $x$ and
# 0, it is
#
# $$B_3(z) = \tfrac16\left[(2 - |z|)_+^3 - 4\,(1 - |z|)_+^3\right].$$


# %%
def b_spline(z):
    outer = np.maximum(2 - np.abs(z), 0)
    inner = np.maximum(1 - np.abs(z), 0)
    return (outer**3 - 4 * inner**3) / 6


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, panels = plt.subplots(1, 4, sharey=True, figsize=(9, 2.6))
titles = ["the box", "averaged once", "twice", "three times"]
for ax, shape, title in zip(panels, shapes, titles, strict=True):
    ax.plot(z, shape, linewidth=3, **plots.ESTIMATE)
    ax.set(title=title, xticks=[-2, 0, 2], xlabel="z")
panels[0].set_ylabel("height")
panels[3].plot(z, b_spline(z), label="formula", **plots.TRUTH)
panels[3].legend()
show(
    "Four panels show height against z: a box, a triangle, and two smooth shapes that are lower "
    "and wider. The last reaches from −2 to 2, and the formula's dashed line lies exactly on it."
)


# %% [markdown]
# **Three moving averages turn the box into the cubic B-spline, which is smooth and 4 units wide.**
#
# ## A curve from many B-splines
#
# We now build a curve from $m$ numbers.
#
# 1. Cut the axis into $m - 3$ equal **knot intervals**. Their $m - 2$ ends are the **knots**.
# 2. Centre a B-spline on each knot, and one more beyond each end of the axis. Each is four knot
#    intervals wide. These are the **basis functions** $F_1, \dots, F_m$.
# 3. Multiply each $F_j$ by a number $a_j$, its **weight**, and add. The sum is a **spline**.
#
# The background $\mu$ must be positive, so we use the spline for its logarithm:
#
# $$\log\mu = \sum_{j=1}^m a_j F_j .$$
#
# In code, the matrix `F` has a row for each position and a column for each basis function. The sum
# is then `F @ a`.


# %%
def basis(positions, m):  # the axis runs from 0 to 1
    centres = np.arange(-1, m - 1)  # in knot intervals
    distances = positions[:, None] * (m - 3) - centres
    return b_spline(distances)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
positions = np.linspace(0, 1, 201)
eight = basis(positions, 8)
examples = {"All weights are 1": np.ones(8), "The fourth weight is 3": [1, 1, 1, 3, 1, 1, 1, 1]}
figure, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3))
for ax, (title, weights) in zip(panels, examples.items(), strict=True):
    ax.vlines(np.linspace(0, 1, 6), 0, 2.5, linewidth=0.8, label="knots", **plots.DATA)
    weighted = ax.plot(positions, eight * weights, linewidth=1.2, **plots.OTHER)
    weighted[0].set_label("weight × basis function")
    ax.plot(positions, eight @ weights, label="the spline", **plots.ESTIMATE)
    ax.set(title=title, xlabel="position")
panels[0].set_ylabel("log μ")
panels[0].legend(loc="upper right")
show(
    "Two panels show eight weighted basis functions and their sum against position. With all "
    "weights 1, the sum is flat at 1. With one weight raised to 3, the sum has one smooth peak."
)

# %% [markdown]
# **Equal weights give a flat curve, and one weight changes the curve only near its own knot.** The
# rows of `F` show why.

# %% tags=["nbval-check-output"]
for position in (0.0, 0.33, 0.9):
    row = basis(np.array([position]), m=8)[0]
    print(f"At position {position:.2f}, the row {row.round(2)} adds up to {row.sum():.2f}.")

# %% [markdown]
# **At every position the basis functions add up to 1, and at most four of them are not zero.**
#
# ## Natural time
#
# A spline cannot show detail that is much shorter than a knot interval. So we want the knots close
# together in a burst. The paper achieves this by measuring time in events.
#
# With $n$ events, **natural time** is 0 at the start of the window, $i$ at event $i$, and $n + 1$ at
# the end. We call ordinary time **clock time**.

# %%
edges = np.r_[0, events.times, T]  # the clock times at natural times 0, 1, ..., n + 1


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def warped(t, edges, share):
    """Where clock time t lies, from 0 to 1, on an axis that is partly natural time."""
    natural = np.interp(t, edges, np.linspace(0, 1, len(edges)))
    return (1 - share) * t / T + share * natural


def draw_clocks(figure, step):
    """The true rate is drawn against an axis that changes from clock time to natural time.

    The 1,000 seconds after the news are shaded. A mark under the curve shows every tenth event.
    """
    share = step / 20
    low, high = warped(np.array([11100, 12100]), edges, share)
    marks = warped(edges[1:-1:10], edges, share)
    hours = np.arange(7)
    ax = figure.subplots()
    ax.axvspan(low, high, alpha=0.15, label="1,000 s after the news", **plots.ESTIMATE)
    ax.plot(warped(clock, edges, share), news(clock), label="true rate", **plots.TRUTH)
    ax.vlines(marks, -0.17, -0.05, linewidth=1, label="every tenth event", **plots.DATA)
    ax.set_xticks(warped(3600 * hours, edges, share), hours)
    ax.set(xlim=(0, 1), ylim=(-0.2, 1.1), ylabel="events per s")
    ax.set_xlabel(f"hours of clock time, on an axis that is {share:.0%} natural time")
    ax.legend(loc="upper right")
    return f"The shaded 1,000 s fill {high - low:.1%} of the axis."


# %% [markdown]
# **Predict.** The play button changes the axis from clock time to natural time. The shaded burst
# now fills less than 5% of the axis. How much will it fill at the last step? How will the marks of
# the events be spaced?

# %%
clocks = Live(draw_clocks, step=player("step towards natural time", 0, 20, 0, seconds=0.4))
clocks

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **In natural time the burst fills just over a third of the axis, which is its share of the
# events.** The marks become exactly evenly spaced.
#
# Natural time differs from the time rescaling of [lesson 02](02_likelihood.ipynb). Rescaled time
# counts *expected* events, so it needs a model, and its gaps are random. Natural time counts
# *actual* events, and needs no model.
#
# </details>

# %% [markdown]
# ## Knots in natural time
#
# We space the knots evenly in natural time, so that every knot interval holds the same number of
# events. To find a knot's clock time, we interpolate between the times of the two nearest events.


# %%
def knot_times(edges, m):
    natural_times = np.arange(len(edges))
    natural_knots = np.linspace(0, natural_times[-1], m - 2)
    return np.interp(natural_knots, natural_times, edges)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_functions(ax, x, F, knots):
    ax.plot(x, F, linewidth=1.2)
    ax.vlines(knots, -0.1, 0.7, linewidth=0.6, **plots.DATA)
    ax.plot(knots, np.full(len(knots), -0.1), "^", color="black", clip_on=False, label="knots")
    ax.set(xlim=(0, x[-1]), ylim=(-0.18, 0.72), ylabel="height")


def draw_basis(figure, m):
    """The same basis functions are drawn twice, and triangles mark their knots.

    The upper panel is in natural time, where the knots are even. The lower one is in clock time.
    """
    natural_times = np.arange(len(edges))
    end = natural_times[-1]
    F = basis(natural_times / end, m)
    knots = knot_times(edges, m)
    top, bottom = figure.subplots(2)
    draw_functions(top, natural_times, F, np.linspace(0, end, m - 2))
    draw_functions(bottom, edges, F, knots)
    top.set_xlabel("natural time (events)")
    bottom.set_xlabel("clock time (s)")
    top.legend(loc="lower right", bbox_to_anchor=(1, 0.95))
    is_in_burst = (knots >= 11100) & (knots < 12100)
    return (
        f"A knot interval holds {end / (m - 3):.0f} events. "
        f"The 1,000 s after the news hold {is_in_burst.sum()} of the {m - 2} knots."
    )


# %% [markdown]
# **Predict.** Like the paper's Figure 2, this picture shows the same basis functions in natural
# time and in clock time. Raise m to 20. In clock time, will they be narrow just *before* the news
# at 11,100 s, just *after* it, or both?

# %%
functions = Live(draw_basis, m=slider("basis functions m", 4, 40, 4, stops=[20]))
functions

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The basis functions are narrow only after the news, because the knots follow the events.** For
# m of 20 or more, about a third of the knots lie in the next 1,000 s. The last whole knot interval
# before the news is over five times as long as the first one after it.
#
# </details>

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure = plt.figure(figsize=(9, 3.8))
draw_basis(figure, m=20)
figure.axes[0].set_title("20 basis functions")
show(
    "Twenty basis functions are drawn in natural time, where all have the same width, and in clock "
    "time. In clock time they are wide for most of the day, and very narrow just after the news."
)

# %% [markdown]
# **Knots in natural time gather in a burst, although we never give the time of the news.** This
# solves the puzzle.
#
# ## Natural time against fixed width
#
# Our next goal is to fit the weights. Natural time does not change between events, so the
# background is constant on each **gap**. Gap $i$ lasts from event $i$ to event $i + 1$, and gap 0 is
# the wait for the first event. Gap $i$ has the length $\Delta_i$ and the background
# $\mu_i = \exp\sum_j a_j F_j(i)$. With no triggering, the log-likelihood of
# [lesson 02](02_likelihood.ipynb) is
#
# $$\log L = \sum_{i=1}^n \log\mu_i - \sum_{i=0}^n \mu_i \Delta_i .$$
#
# Its derivative with respect to $a_j$ is $\sum_i F_j(i)\,(\text{seen}_i - \text{expected}_i)$.
# "Seen" is 1 for a gap that starts with an event, and "expected" is $\mu_i\Delta_i$. We give SciPy
# these derivatives (`jac=True`), for speed. The bounds keep a weight finite where it has almost no
# events.


# %%
def best_rate(F, edges):
    gaps = np.diff(edges)
    seen = np.append(0, np.ones(len(gaps) - 1))

    def loss(a):  # minus log L, and its derivatives
        expected = np.exp(F @ a) * gaps
        log_L = seen @ F @ a - expected.sum()
        return -log_L, -F.T @ (seen - expected)

    m = F.shape[1]
    flat = np.full(m, np.log(seen.sum() / gaps.sum()))
    found = minimize(loss, flat, jac=True, method="L-BFGS-B", bounds=[(-12, 5)] * m)
    return np.exp(F @ found.x), -found.fun  # the rate on each gap, and its log L


# %% [markdown]
# We compare natural time with **fixed width**, where the knots are even in clock time. The **error**
# of a fit is the root mean square of $\log(\text{estimate}/\text{truth})$ over the gaps. An error of
# 0.3 means that the estimate is typically wrong by a factor of $e^{0.3} = 1.35$. Each gap counts
# once, so the burst counts by its share of the events.


# %%
def both_fits(m, edges):
    starts = edges[:-1]
    positions = {"fixed width": starts / T, "natural time": np.arange(len(starts)) / len(starts)}
    results = {}
    for name in positions:
        rate, log_L = best_rate(basis(positions[name], m), edges)
        log_ratios = np.log(rate / news(starts))
        error = np.sqrt(np.mean(log_ratios**2))
        results[name] = {"rate": rate, "log L": log_L, "error": error}
    return results


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
LOOKS = {"fixed width": plots.OTHER, "natural time": plots.ESTIMATE}


def draw_fits(figure, m):
    """The true rate and two fitted rates are drawn against time, on a logarithmic axis.

    One fit has knots of fixed width, and the other has knots in natural time. The left panel shows
    the whole day, and the right panel the time around the news.
    """
    results = both_fits(m, edges)
    whole, close = figure.subplots(1, 2, sharey=True, width_ratios=[2, 1])
    for ax in (whole, close):
        for name, result in results.items():
            ax.step(edges[:-1], result["rate"], where="post", label=name, **LOOKS[name])
        ax.plot(clock, news(clock), label="truth", **plots.TRUTH)
        ax.set_xlabel("time (s)")
    plots.log_scale(whole, 0.003, 3)
    whole.set(ylabel="events per s (log scale)", title="The whole simulated day")
    close.set(xlim=(10300, 12700), xticks=[11000, 12000], title="Around the news")
    whole.legend(loc="upper left")
    fixed = results["fixed width"]["error"]
    natural = results["natural time"]["error"]
    return f"The error is {fixed:.2f} with fixed width, and {natural:.2f} in natural time."


# %% [markdown]
# **Predict.** With m = 4, both fits miss the news. Which fit has the smaller error at m = 20? Will
# the error in natural time keep falling, all the way to m = 100?

# %%
fits = Live(draw_fits, m=slider("basis functions m", 4, 100, 4, stops=[20, 30, 50, 60]))
fits

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Natural time has the smaller error at every m up to 60, but its error does not keep falling.**
# The error is smallest between about m = 30 and m = 50. At m = 100 the two fits are about equally
# good.
#
# At m = 20, both fits start to rise *before* the news, because a smooth curve cannot jump.
# [Lesson 08](08_news_shock.ipynb) studies this effect.
#
# </details>

# %% [markdown]
# ## Too many basis functions
#
# We can compute the error only because we know the truth. Real data give only the likelihood. Can
# the likelihood choose $m$?

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
sizes = np.arange(10, 101, 5)
by_size = [both_fits(m, edges) for m in sizes]
true_rate = news(edges[:-1])
true_log_L = np.log(true_rate[1:]).sum() - true_rate @ np.diff(edges)

figure, (left, right) = plt.subplots(1, 2)
for name, look in LOOKS.items():
    left.plot(sizes, [results[name]["error"] for results in by_size], "o-", label=name, **look)
    right.plot(sizes, [results[name]["log L"] for results in by_size], "o-", **look)
right.axhline(true_log_L, label="log L of the true rate", **plots.TRUTH)
left.set(xlabel="basis functions m", ylabel="error (lower is better)", ylim=(0, None))
right.set(xlabel="basis functions m", ylabel="log L (higher is better)")
left.legend()
right.legend(loc="lower right")
show(
    "The error and the log-likelihood of both fits are drawn against m, from 10 to 100. The error "
    "in natural time is lowest at m = 50, and then rises. Both log-likelihoods keep rising, and "
    "pass that of the true rate between m = 50 and m = 65."
)

# %% [markdown]
# **The likelihood keeps rising after the error has stopped falling, so it cannot choose $m$.** It
# even passes the likelihood of the true rate, because the curve follows the noise of this one day.
# This is **overfitting**.
#
# Natural time needs fewer basis functions. With 30, its error is below every error of fixed width
# in the picture. The lines are uneven because each $m$ moves all the knots. For example, an odd $m$
# puts a knot of fixed width exactly on the news.
#
# The paper puts about $k = 50$ events in each knot interval, so that $m = 3 + \text{round}(n/k)$. It
# prevents overfitting by preferring curves with small slopes, as
# [lesson 04](04_prior_and_mode.ipynb) explains.

# %% [markdown]
# ## Summary
#
# - A spline is a weighted sum of basis functions. We use one for $\log\mu$.
# - Natural time counts events. If knots are even in natural time, all knot intervals hold the same
#   number of events.
# - The spline then has the most detail in bursts. That helps most when $m$ is small.
# - With a large $m$, maximum likelihood overfits.

# %% [markdown]
# ## Exercises
#
# **1.** Take this day, with m = 20 in natural time. How many seconds long are the shortest and the
# longest knot intervals?

# %% tags=["exercise"]
shortest = ...
longest = ...
check([shortest, longest], keys.knot_intervals)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# lengths = np.diff(knot_times(edges, 20))
# shortest = lengths.min()
# longest = lengths.max()
# check([shortest, longest], keys.knot_intervals)
# ```
#
# The shortest lasts about a minute, and the longest over half an hour. With fixed width, each would
# last 1,306 s.
#
# </details>

# %% [markdown]
# **2.** The weights `a` give a background $\mu$. Return the weights that give exactly $2\mu$ at all
# times.


# %% tags=["exercise"]
def doubled(a):
    return ...


check(doubled, keys.doubled)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def doubled(a):
#     return a + np.log(2)
#
#
# check(doubled, keys.doubled)
# ```
#
# The basis functions add up to 1, so adding $\log 2$ to every weight adds $\log 2$ to $\log\mu$. The
# average weight sets the curve's level, and the differences between weights set its shape.
#
# </details>

# %% [markdown]
# **3.** A website gets 2 visits a second, until a fault lowers the rate to 0.01 a second. With
# $k = 50$, how many seconds long is a typical knot interval before the fault, and during it? Could
# the spline show a fault that lasts ten minutes?

# %% tags=["exercise"]
before = ...
during = ...
check([before, during], keys.fault)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# before = 50 / 2
# during = 50 / 0.01
# check([before, during], keys.fault)
# ```
#
# The lengths are 25 s and 5,000 s. A fault of ten minutes holds about six events, which is an
# eighth of a knot interval. So the spline shows a fall that is too wide, and reaches into the busy
# periods. Natural time gives bursts more detail, and quiet periods less.
#
# </details>

# %% [markdown]
# ## Build it: the basis in natural time
#
# **Build 4.** Return the matrix $F$, with a row for each natural time $i = 0, \dots, n$ and a column
# for each of the $m$ basis functions. Keep a copy for [lesson 08](08_news_shock.ipynb).
#
# One knot interval holds $h = (n + 1)/(m - 3)$ events. Suppose that $i$ lies a share $u$ of the way
# through knot interval $j$, counted from 0. Then only columns $j$ to $j + 3$ are not zero. They are
# the four pieces of the cubic B-spline:
#
# $$\tfrac16(1-u)^3, \quad \tfrac16(3u^3 - 6u^2 + 4), \quad \tfrac16(-3u^3 + 3u^2 + 3u + 1), \quad \tfrac16 u^3 .$$
#
# <details><summary>Hints</summary>
#
# 1. Natural time $i$ lies $i/h$ knot intervals from the start.
# 2. The whole part of that number is $j$, and the rest is $u$.
# 3. You do not need the clock times of the events.
#
# </details>


# %% tags=["exercise"]
def my_basis(n, m):
    F = np.zeros((n + 1, m))
    for i in range(n + 1):
        position = ...  # counted in knot intervals
        j = int(position)
        u = position - j
        F[i, j : j + 4] = ...
    return F


check(my_basis, keys.basis)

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
# check(my_basis, keys.basis)
# ```
#
# For a large $m$, nearly all of $F$ is zero. The package stores only four numbers for each row, so
# it can handle a million events.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. Omi, Y. Hirata and K. Aihara, "Hawkes process model with a time-dependent background rate and
#   its application to high-frequency financial data", *Physical Review E* 96, 012303 (2017). You
#   can now read its Figure 2, and Appendices A and B.
# - P. H. C. Eilers and B. D. Marx, "Flexible smoothing with B-splines and penalties", *Statistical
#   Science* 11, 89 (1996). It argues for many basis functions, with a preference for smooth curves.
