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
# **The puzzle.** A person who catches an illness infects others only after some days. But an
# exponential kernel is highest at the very start. We chose that shape before we saw any data. Can
# we estimate the kernel's shape from the times alone?
#
# **Aims.** By the end you can
#
# 1. derive the EM algorithm for a Hawkes process, and say why it never lowers the likelihood,
# 2. estimate a kernel of any shape,
# 3. recognise what a moving background does to that estimate.
#
# None of this is in the paper. The data are simulated, except for the Ridgecrest earthquakes.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest
from hawkeslab.keys import em_and_the_kernel as keys
from hawkeslab.widgets import Live, check, new_draw, player, setup, show, slider

setup()

# %% [markdown]
# ## Fitting with known parents
#
# We simulate clusters as in [lesson 15](15_causes_and_forecasts.ipynb), but now a child's **delay**
# after its parent may have any distribution. The kernel $g$ is the branching ratio $\alpha$ times
# the density of that delay.


# %%
def simulate_delays(delay, end, seed):
    """Times and their delays, from 600 immigrants and α = 0.6. An immigrant's delay is NaN."""
    rng = np.random.default_rng(seed)
    generation = rng.uniform(0, end, 600)
    times = list(generation)
    delays = [np.nan] * 600
    while len(generation):
        parents = np.repeat(generation, rng.poisson(0.6, len(generation)))
        waits = delay.rvs(len(parents), random_state=rng)
        is_seen = parents + waits < end
        generation = (parents + waits)[is_seen]
        times.extend(generation)
        delays.extend(waits[is_seen])
    return np.sort(times), np.array(delays)[np.argsort(times)]


T = 3000
times, delays = simulate_delays(stats.expon(scale=0.5), T, seed=1)

# %% [markdown]
# These $n$ events, in a window of length $T$, have the background $\mu = 0.2$ and the kernel
# $\alpha\beta e^{-\beta s}$, with $\alpha = 0.6$ and $\beta = 2$.
#
# **We make one approximation: each event's whole kernel lies inside the window.** The integral of
# the intensity $\lambda$ is then $\mu T + n\alpha$. We write $\ell$ for the log-likelihood with this
# approximation: $\ell = \sum_i \log\lambda(t_i) - \mu T - n\alpha$.
#
# Suppose that we know the causes: there are $n_0$ immigrants, and $n_1$ children with delays $s$.
# Each $\lambda(t_i)$ is then replaced by the rate of that event's own cause. This gives the
# **complete-data log-likelihood**:
#
# $$\ell_{\text{complete}} = n_0\log\mu + \sum_{\text{children}} \log\big(\alpha\beta e^{-\beta s}\big)
# - \mu T - n\alpha.$$
#
# Set each derivative to zero. The estimates need only counts and a sum:
#
# $$\mu = \frac{n_0}{T}, \qquad \alpha = \frac{n_1}{n}, \qquad \beta = \frac{n_1}{\sum s}.$$

# %% tags=["nbval-check-output"]
is_child = ~np.isnan(delays)
mu = np.sum(~is_child) / T
alpha = is_child.mean()
beta = 1 / delays[is_child].mean()
print(f"With known parents, μ = {mu:.2f}, α = {alpha:.2f} and β = {beta:.2f}.")

# %% [markdown]
# ## The EM algorithm
#
# Real data do not name the parents. The **EM algorithm** starts from a guess of the parameters,
# and each iteration has two steps.
#
# 1. **E-step** (expectation). Decluster as in [lesson 15](15_causes_and_forecasts.ipynb). Event $i$
#    is an immigrant with probability $p_{i0}$, and a child of event $j$ with probability $p_{ij}$.
# 2. **M-step** (maximisation). Use the estimates above, but count each event as $p_{i0}$ of an
#    immigrant, and each pair as $p_{ij}$ of a child.
#
# The **lag** of a pair is $t_i - t_j$. To save time, we leave out pairs with very long lags.


# %%
def pairs(times, longest):
    """For each pair of events less than `longest` apart: the later one's index, and the lag."""
    lags = np.subtract.outer(times, times)
    later, earlier = np.nonzero((lags > 0) & (lags < longest))
    return later, lags[later, earlier]


def e_step(mu, g, later, n):
    """p_i0 for each event, and p_ij for each pair. g holds the kernel at each pair's lag."""
    intensity = mu + np.bincount(later, weights=g, minlength=n)
    return mu / intensity, g / intensity[later]


later, lags = pairs(times, longest=60)
path = [(0.45, 0.1, 0.2)]  # a poor first guess of μ, α and β
for _ in range(60):
    mu, alpha, beta = path[-1]
    p_outside, p = e_step(mu, alpha * beta * np.exp(-beta * lags), later, len(times))
    mu = p_outside.sum() / T  # these three lines are the M-step
    alpha = p.sum() / len(times)
    beta = p.sum() / (p @ lags)
    path.append((mu, alpha, beta))


# %% jupyter={"source_hidden": true} tags=["folded"]
# The values of ℓ, and drawing code. Click to open.
def objective(mu, alpha, beta):
    """ℓ, from the same pairs that the E-step uses."""
    g = alpha * beta * np.exp(-beta * lags)
    intensity = mu + np.bincount(later, weights=g, minlength=len(times))
    return np.log(intensity).sum() - mu * T - len(times) * alpha


objectives = [objective(*parameters) for parameters in path]
direct = hl.fit(hl.Events(times, (0, T)), hl.Constant(), M=1)
at_direct = objective(direct.mu_c, direct.alpha[0], direct.beta[0])


def draw_iteration(figure, iteration):
    """On the left, the estimated kernel and the true kernel are drawn against the lag. On the
    right, a dot gives the log-likelihood at each iteration so far, and a horizontal line gives its
    value at the estimates of hl.fit."""
    mu, alpha, beta = path[iteration]
    left, right = figure.subplots(1, 2)
    s = np.linspace(0, 3, 200)
    left.plot(s, alpha * beta * np.exp(-beta * s), label="estimate", **plots.ESTIMATE)
    left.plot(s, 1.2 * np.exp(-2 * s), label="truth", **plots.TRUTH)
    left.set(xlabel="lag (s)", ylabel="kernel, per s", ylim=(0, 1.4), title="simulated")
    left.legend()
    right.plot(objectives[: iteration + 1], "o-", label="EM", **plots.ESTIMATE)
    right.axhline(at_direct, label="at the estimates of hl.fit", **plots.OTHER)
    right.set(xlabel="iteration", ylabel="log-likelihood ℓ", xlim=(-1, 31))
    right.set_ylim(objectives[0] - 50, at_direct + 50)
    right.legend(loc="lower right")
    return (
        f"EM has μ = {mu:.2f}, α = {alpha:.2f} and β = {beta:.2f}. hl.fit has "
        f"μ = {direct.mu_c:.2f}, α = {direct.alpha[0]:.2f} and β = {direct.beta[0]:.2f}."
    )


# %% [markdown]
# **Predict.** The picture shows the first guess, and its log-likelihood $\ell$. EM never computes
# $\ell$. Can an iteration lower it? And will EM end near the estimates of `hl.fit`?

# %%
iterations = Live(draw_iteration, iteration=player("EM iteration", 0, 30, 0, seconds=0.4))
iterations

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Every iteration raises $\ell$, and EM ends very near the estimates of `hl.fit`.** The gains are
# large at first, and then small. `hl.fit` maximises the exact log-likelihood, so our approximation
# matters little here.
#
# </details>

# %% [markdown]
# ### Why EM never lowers the likelihood
#
# Write $\lambda(t_i) = \sum_j c_{ij}$, with one rate for each cause: $c_{i0} = \mu$ and
# $c_{ij} = g(t_i - t_j)$. Take any probabilities $p_{ij}$ that add up to 1 over $j$. By **Jensen's
# inequality**, the logarithm of a mean is at least the mean of the logarithms:
#
# $$\log\lambda(t_i) = \log\sum_j p_{ij}\frac{c_{ij}}{p_{ij}}
# \;\ge\; \sum_j p_{ij}\log c_{ij} - \sum_j p_{ij}\log p_{ij}.$$
#
# Add up the right side over all events, and subtract $\mu T + n\alpha$. The result is a **lower
# bound** on $\ell$.
#
# 1. The E-step sets $p_{ij} = c_{ij}/\lambda(t_i)$. The bound then equals $\ell$.
# 2. For fixed $p_{ij}$, the bound is a constant plus $\ell_{\text{complete}}$ with fractional
#    counts. So the M-step maximises the bound.
# 3. The new $\ell$ is at least the new bound, which is at least the old $\ell$.
#
# EM can still end at a local maximum, so try several first guesses.
#
# ## A kernel of any shape
#
# The E-step works for any kernel. So let the kernel be a **histogram**, with a free height $h_k$ in
# each bin $k$ of lags. Such an estimate, with no formula for its shape, is **nonparametric**. A
# height is a rate: a number of children, divided by the time in which they could come. Each of the
# $n$ events gives a time $w_k$, the bin's width. So the M-step is
#
# $$h_k = \frac{1}{n\,w_k} \sum_{\text{pairs in bin } k} p_{ij}.$$
#
# The code is more exact. It replaces $n w_k$ by the bin's **exposure**, which leaves out any of that
# time that lies after the window's end.


# %%
def histogram_kernel(times, end, edges, iterations=200):
    """The kernel's height in each bin. The first edge is 0."""
    later, lags = pairs(times, edges[-1])
    bins = np.searchsorted(edges, lags) - 1
    widths = np.diff(edges)
    time_left = (end - times)[:, None]
    exposure = np.clip(time_left - edges[:-1], 0, widths).sum(axis=0)
    mu = 0.5 * len(times) / end  # the first guess: half of the events are immigrants
    heights = 0.5 / len(widths) / widths
    for _ in range(iterations):
        p_outside, p = e_step(mu, heights[bins], later, len(times))
        mu = p_outside.sum() / end
        heights = np.bincount(bins, weights=p, minlength=len(widths)) / exposure
    return heights


# %% [markdown]
# Now we simulate the illness. Each case causes 0.6 others, after about four days.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The simulated illness, and drawing code. Click to open.
import warnings

incubation = stats.gamma(8, scale=0.5)  # its mean is 4 days


def illness(seed):
    cases, _ = simulate_delays(incubation, 10_000, seed)
    return cases


def draw_shape(figure, bins, seed):
    """Three kernels are drawn against the lag, from 0 to 12 days. The true kernel has a peak near
    four days, and the best exponential falls steadily from the start. The bars are the histogram
    that EM estimates."""
    cases = illness(seed)
    edges = np.linspace(0, 12, bins + 1)
    heights = histogram_kernel(cases, 10_000, edges)
    with warnings.catch_warnings(action="ignore"):  # this kernel is wrong on purpose
        fit = hl.fit(hl.Events(cases, (0, 10_000)), hl.Constant(), M=1)
    s = np.linspace(0, 12, 200)
    exponential = fit.alpha * fit.beta * np.exp(-fit.beta * s)
    ax = figure.subplots()
    ax.stairs(heights, edges, fill=True, alpha=0.6, label="histogram, by EM", **plots.ESTIMATE)
    ax.plot(s, exponential, label="best exponential", **plots.OTHER)
    ax.plot(s, 0.6 * incubation.pdf(s), label="truth", **plots.TRUTH)
    ax.set(xlabel="lag (days)", ylabel="kernel, per day", title="simulated")
    ax.set_ylim(0, max(0.3, 1.05 * heights.max()))
    ax.legend(loc="upper right")
    return (
        f"The branching ratio is {heights @ np.diff(edges):.2f} for the histogram, and "
        f"{fit.branching_ratio:.2f} for the exponential. The truth is 0.60."
    )


# %% [markdown]
# **Predict.** With 16 bins, the histogram finds the delay of the illness. With 100 bins, what will
# happen to its shape? And what will happen to its area, the branching ratio?

# %%
shape = Live(draw_shape, bins=slider("number of bins", 2, 100, 16), seed=new_draw())
shape

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With 100 bins the shape is noisy, but the area hardly changes.** Each bin holds few children, and
# the errors cancel in the sum. With 2 bins there is little noise, but the shape is lost. So more
# bins give less bias and more variance.
#
# The exponential has the wrong shape, but nearly the right area. Here the branching ratio is easier
# to estimate than the kernel.
#
# </details>

# %% [markdown]
# ## Real aftershocks
#
# We take the week after the Ridgecrest earthquake of 2019 (U.S. Geological Survey, ComCat). Its lags
# run from seconds to days, so we use wider bins for longer lags, and logarithmic axes.
#
# We compare the histogram with a **power law**, proportional to $(s + c)^{-p}$ at the lag $s$. On
# these axes it is nearly flat for lags below $c$. Far above $c$, it is a straight line of slope $-p$.

# %%
quakes = ridgecrest()
quake_edges = np.append(0, np.geomspace(1e-3, 3, 9))  # in days
quake_kernel = histogram_kernel(quakes.times, quakes.duration, quake_edges, iterations=500)

# %% jupyter={"source_hidden": true} tags=["folded"]
# The two other fits, and drawing code. Click to open.
with warnings.catch_warnings(action="ignore"):  # the text discusses the limits of these fits
    law = hl.fit(quakes, hl.Constant(), kernel=hl.PowerLaw()).kernel
    single = hl.fit(quakes, hl.Constant(), M=1)
s = np.geomspace(3e-4, 3, 200)
exponential = single.alpha * single.beta * np.exp(-single.beta * s)
visible_edges = np.maximum(quake_edges, s[0])  # a log axis cannot show 0
ax = plt.gca()
bars = {"fill": True, "alpha": 0.6, "label": "histogram, by EM"}
ax.stairs(quake_kernel, visible_edges, **bars, **plots.ESTIMATE)
ax.plot(s, law(s), color="black", label=f"best power law: c = {law.c:.2f} days, p = {law.p:.1f}")
ax.plot(s, exponential, label="best exponential", **plots.OTHER)
ax.set(xscale="log", yscale="log", xlim=(s[0], 3), ylim=(3e-3, 300), title=quakes.label)
ax.set(xlabel="lag (days)", ylabel="kernel, per day")
ax.xaxis.set_major_formatter("{x:g}")
ax.yaxis.set_major_formatter("{x:g}")
ax.legend(loc="upper right")
show(
    "Three estimates of the Ridgecrest kernel are drawn against the lag, on logarithmic axes. The "
    "histogram falls from about 60 to 0.05 per day within one day. The power law is flat at first "
    "and then follows the histogram, while the exponential falls far below it after 0.2 days."
)

# %% [markdown]
# **At lags from 0.2 days to 1 day, the histogram follows the power law, and the exponential is far
# too low.** At the shortest lags, the histogram is above both curves. Its last bin is almost empty.
#
# This estimate rests on two assumptions. First, all shocks have the same kernel.
# [Lesson 20](20_earthquakes.ipynb) lets large ones trigger more. Second, the background is constant.
#
# ## What a moving background does
#
# We simulate a kernel with $\alpha = 0.3$ and a time scale of 0.5 s. The background is
# $0.3\,(1 + A\sin(2\pi t/1000))$, where $A$ is the **amplitude**. EM still assumes a constant
# background. We allow lags up to 200 s, and draw each bin's area, its share of the branching ratio.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The simulation, and drawing code. Click to open.
long_edges = np.append(0, np.geomspace(0.25, 200, 11))


def wave_times(amplitude, seed):
    def background(t):
        return 0.3 * (1 + amplitude * np.sin(2 * np.pi * t / 1000))

    return hl.simulate(background, alpha=0.3, beta=2, window=(0, 4000), seed=seed).times


def draw_tail(figure, amplitude, seed):
    """The area of each bin of the histogram kernel is drawn against the lag, on a logarithmic axis
    from 0.1 to 200 s. A dashed line gives the true areas, which are almost 0 beyond 4 s."""
    heights = histogram_kernel(wave_times(round(amplitude, 1), seed), 4000, long_edges)
    areas = heights * np.diff(long_edges)
    true_areas = -0.3 * np.diff(np.exp(-2 * long_edges))
    edges = np.maximum(long_edges, 0.12)  # a log axis cannot show 0
    ax = figure.subplots()
    ax.stairs(areas, edges, fill=True, alpha=0.6, label="histogram, by EM", **plots.ESTIMATE)
    ax.stairs(true_areas, edges, label="truth", **plots.TRUTH)
    ax.set(xscale="log", xlabel="lag (s)", ylabel="children per event", title="simulated")
    ax.set_ylim(0, max(0.35, 1.05 * areas.max()))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    short = areas[long_edges[1:] < 4].sum()
    return (
        f"The branching ratio is {areas.sum():.2f}, of which {short:.2f} is at lags under 4 s. "
        "The truth is 0.30."
    )


# %% [markdown]
# **Predict.** At the amplitude 0, the background is constant, as EM assumes. Raise the amplitude to
# 0.8. Will the estimated kernel change more at short lags, or at long lags?

# %%
amplitude = slider("background amplitude A", 0.0, 0.9, 0.0, step=0.1, stops=[0.8])
tail = Live(draw_tail, amplitude=amplitude, seed=new_draw())
tail

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The moving background adds a false tail at long lags, and the ratio rises from 0.42 to 0.88.** In
# a busy period, each event has many earlier events within a minute. A constant background cannot
# explain them, so EM counts them as parents. The area under 4 s changes only from 0.32 to 0.37.
#
# Even 0.42 is well above the true 0.30. Where the true height is 0, noise can raise the estimate
# but cannot make it negative. So allowing very long lags biases the ratio upwards.
#
# </details>

# %% [markdown]
# **A nonparametric kernel still depends on the assumed background.** Let the background move too,
# as in exercise 3.
#
# ## Further subjects
#
# | Subject | The idea | Where to start |
# |---|---|---|
# | Space | The kernel also falls with distance. EM still works | Reinhart, *Statistical Science* 33, 299 (2018) |
# | Inhibition | A kernel may be negative, and a function keeps $\lambda$ positive. Events then have no parents | Brémaud and Massoulié, *Annals of Probability* 24, 1563 (1996) |
# | Bayesian sampling | Draw the parents at random, where EM averages over them | Rasmussen, *Methodology and Computing in Applied Probability* 15, 623 (2013) |
# | Neural models | A network computes $\lambda$ from the history. The likelihood is the same | Mei and Eisner, arXiv:1612.09328 (2016) |
#
# ## Summary
#
# - With known parents, the estimates come from counts. EM uses expected counts.
# - Each iteration maximises a lower bound that starts equal to the log-likelihood. So the
#   log-likelihood never falls.
# - A histogram kernel needs only a different M-step. More bins give less bias and more variance.
# - If a moving background is assumed constant, the kernel gets a false tail.
#
# ## Exercises

# %% [markdown]
# **1.** Do one M-step by hand. A window of 10 s holds four events, and an E-step gave these
# probabilities. Find the new $\mu$, $\alpha$ and $\beta$.
#
# | Event at | Immigrant | Parent at 1 s | Parent at 2 s | Parent at 3 s |
# |---|---|---|---|---|
# | 1 s | 1 | | | |
# | 2 s | 0.3 | 0.7 | | |
# | 3 s | 0.2 | 0.2 | 0.6 | |
# | 4 s | 0.4 | 0 | 0.1 | 0.5 |

# %% tags=["exercise"]
new_values = [..., ..., ...]  # μ, α and β
check(new_values, keys.m_step_by_hand)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# immigrants = 1 + 0.3 + 0.2 + 0.4
# children = 4 - immigrants
# total_delay = 1 * (0.7 + 0.6 + 0.5) + 2 * (0.2 + 0.1)
# new_values = [immigrants / 10, children / 4, children / total_delay]
# check(new_values, keys.m_step_by_hand)
# ```
#
# There are 1.9 immigrants and 2.1 children, whose delays add up to 2.4 s.
#
# </details>

# %% [markdown]
# **2.** For each event $j$, find its expected number of children, $\sum_i p_{ij}$. The kernel is
# $\alpha\beta e^{-\beta s}$.


# %% tags=["exercise"]
def expected_children(times, mu, alpha, beta):
    lag = np.subtract.outer(times, times)  # row i, column j: t_i − t_j
    g = ...  # the kernel for each pair, and 0 unless j is earlier than i
    p = ...  # each row of g, divided by the intensity at that row's event
    return ...


check(expected_children, keys.expected_children)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def expected_children(times, mu, alpha, beta):
#     lag = np.subtract.outer(times, times)
#     g = alpha * beta * np.exp(-beta * np.abs(lag)) * (lag > 0)
#     intensity = mu + g.sum(axis=1)
#     p = g / intensity[:, None]
#     return p.sum(axis=0)
#
#
# check(expected_children, keys.expected_children)
# ```
#
# The mean of these numbers is the M-step's new $\alpha$. When EM has converged, it equals the old
# $\alpha$.
#
# </details>

# %% [markdown]
# **3.** Let the background be constant between each two `knots`. Write its M-step: from each event's
# $p_{i0}$, find the rate on each piece. The solution uses it to remove the false tail.


# %% tags=["exercise"]
def piece_rates(times, p_outside, knots):
    """One rate for each piece. The knots include both ends, and the pieces differ in length."""
    return ...


check(piece_rates, keys.piece_rates)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def piece_rates(times, p_outside, knots):
#     immigrants, _ = np.histogram(times, knots, weights=p_outside)
#     return immigrants / np.diff(knots)
#
#
# check(piece_rates, keys.piece_rates)
#
# wave = wave_times(0.8, seed=0)
# knots = np.linspace(0, 4000, 41)
# piece = np.searchsorted(knots, wave) - 1
# wave_later, wave_lags = pairs(wave, 200)
# bins = np.searchsorted(long_edges, wave_lags) - 1
# rates = np.full(40, 0.2)
# areas = np.full(11, 0.05)
# for _ in range(300):
#     heights = areas / np.diff(long_edges)
#     p_outside, p = e_step(rates[piece], heights[bins], wave_later, len(wave))
#     rates = piece_rates(wave, p_outside, knots)
#     areas = np.bincount(bins, weights=p, minlength=11) / len(wave)
# print(f"The branching ratio is {areas.sum():.2f}.")
# ```
#
# With 40 pieces, the ratio is near 0.3 again. But we chose that number ourselves. The evidence of
# [lesson 05](05_evidence.ipynb) lets the data choose how flexible the background is.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. Veen and F. P. Schoenberg, "Estimation of space-time branching process models in seismology
#   using an EM-type algorithm", *Journal of the American Statistical Association* 103, 614 (2008).
#   EM for earthquakes.
# - D. Marsan and O. Lengliné, "Extending earthquakes' reach through cascading", *Science* 319, 1076
#   (2008). The histogram kernel, with magnitudes and distances too.
# - A. P. Dempster, N. M. Laird and D. B. Rubin, "Maximum likelihood from incomplete data via the EM
#   algorithm", *Journal of the Royal Statistical Society B* 39, 1 (1977). The general method.
