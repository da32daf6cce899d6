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
# # 02 · Likelihood and time rescaling
#
# **The puzzle.** Between 1851 and 1962, Britain's coal mines had 191 explosions that killed ten
# people or more. Suppose that an analyst fits a Hawkes process to the dates. The fit says that
# three in four explosions were triggered by earlier ones, typically years before. But an explosion
# can hardly cause another in a different mine, years later. The arithmetic is correct. What went
# wrong?
#
# **Aims.** By the end you can
#
# 1. derive the likelihood of a point process, and compute it in one pass,
# 2. test a fit by rescaling time,
# 3. explain why a changing background looks like triggering, and how to separate the two.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize
from scipy.stats import kstest

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import coal_disasters
from hawkeslab.keys import likelihood as keys
from hawkeslab.widgets import Live, check, new_draw, player, setup, show, slider

setup()
coal = coal_disasters()

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, ax = plt.subplots(figsize=(9, 2.8))
plots.rug(coal.times, level=-3, ax=ax)
ax.hist(coal.times, bins=np.arange(1851, 1964, 7), rwidth=0.92, **plots.DATA)
ax.set(ylim=(-6, None), xlabel="year", ylabel="explosions in 7 years")
ax.set_title("British coal-mine disasters: real data (Jarrett, Biometrika, 1979)")
show(
    "The number of explosions in each seven years from 1851 to 1962, above a row of their dates. "
    "There are about 20 in each period until 1890, and mostly under 10 afterwards."
)

# %% [markdown]
# **The explosions became about three times rarer after 1890.** We first learn how the analyst
# fitted and tested the model. Then we return to these dates.
#
# ## The likelihood
#
# To **fit** a model, we choose the parameters under which the observed events are most probable.
# Exact times have a probability of zero, so we use their probability *density*. That density, as a
# function of the parameters, is the **likelihood** $L$.
#
# Suppose that $n$ events came at the times $t_i$, in a window from 0 to $T$. Cut the window into
# instants $dt$.
#
# 1. An instant with an event has the probability $\lambda\,dt$, where $\lambda$ is the intensity.
# 2. An empty instant has the probability $1 - \lambda\,dt \approx e^{-\lambda\,dt}$.
# 3. Multiply all these probabilities. Drop the $n$ factors $dt$, which are the same for every
#    model, and take the logarithm.
#
# The result is the **log-likelihood**. Its integral $\Lambda$ is called the **compensator**.
#
# $$\log L = \sum_{i=1}^n \log \lambda(t_i) - \Lambda(T), \qquad \Lambda(t) = \int_0^t \lambda(s)\,ds.$$
#
# The figure tries three constant intensities on six events. The orange lines are the
# $\lambda(t_i)$, and the blue area is $\Lambda(T)$, the number of events that the model expects.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
six = np.array([1.0, 2.6, 3.2, 5.5, 7.9, 8.7])
figure, panels = plt.subplots(1, 3, sharey=True, figsize=(9, 2.7))
for ax, level in zip(panels, [0.15, 0.6, 1.8], strict=True):
    log_L = 6 * np.log(level) - 10 * level
    ax.fill_between([0, 10], level, alpha=0.2, linewidth=0, **plots.OTHER)
    ax.vlines(six, 0, level, **plots.ESTIMATE)
    ax.plot(six, np.full(6, level), "o", **plots.ESTIMATE)
    ax.set(xlim=(0, 10), ylim=(0, 2), xticks=[0, 5, 10], xlabel="time (s)")
    ax.set_title(f"λ = {level}: log L = {log_L:.1f}")
panels[0].set_ylabel("λ, events per s")
show(
    "Three panels show the same six events in ten seconds, under constant intensities of 0.15, 0.6 "
    "and 1.8. The middle one has the highest log-likelihood, which is −9.1."
)

# %% [markdown]
# **A good model has a high intensity at the events, and a small area under the intensity.** The
# left model makes the events improbable. The right model expects 18 events. The middle one is best.
#
# Because we dropped the $dt$, $\log L$ depends on the unit of time, and can have either sign. Only
# its differences between models matter.
#
# ## The likelihood of a Hawkes process
#
# By the time $T$, a share $1 - e^{-\beta(T - t_i)}$ of the area of event $i$'s kernel has passed.
# So the **compensator of a Hawkes process** is
#
# $$\Lambda(T) = \mu T + \alpha \sum_i \left(1 - e^{-\beta (T - t_i)}\right).$$
#
# The intensity at event $i$ is $\mu + \alpha\beta A_i$, where $A_i = \sum_{k<i} e^{-\beta(t_i - t_k)}$
# is a sum over all earlier events. Computing each sum directly takes about $n^2$ operations in all.
# A **recursion** takes only $n$, because all the terms decay by the same factor over a gap:
#
# $$A_{i+1} = e^{-\beta (t_{i+1} - t_i)}\,(A_i + 1), \qquad A_1 = 0.$$
#
# In words: add 1 for event $i$, and then let the total decay until the next event.


# %%
def past_sums(times, beta):
    A = [0.0]
    for decay in np.exp(-beta * np.diff(times)):
        A.append(decay * (A[-1] + 1))
    return np.array(A)


def log_likelihood(times, T, mu, alpha, beta):
    intensities = mu + alpha * beta * past_sums(times, beta)
    compensator = mu * T + alpha * (1 - np.exp(-beta * (T - times))).sum()
    return np.log(intensities).sum() - compensator


# %% [markdown]
# We simulate with $\mu = 0.5$, $\alpha = 0.5$ and $\beta = 2$, and maximise $\log L$. SciPy only
# minimises, so we give it $-\log L$. We search over the logarithms of the parameters, which keeps
# the parameters positive.

# %% tags=["nbval-check-output"]
T = 1000
events = hl.simulate(0.5, 0.5, 2, window=(0, T), seed=1, unit="s")
found = minimize(lambda logs: -log_likelihood(events.times, T, *np.exp(logs)), [0, -1, 0])
best = np.exp(found.x)

fit = hl.fit(events, hl.Constant(), M=1)
theirs = np.r_[fit.mu_c, fit.alpha, fit.beta]
print(f"our code: μ, α, β = {best.round(2)}, log L = {-found.fun:.2f}")
print(f"package:  μ, α, β = {theirs.round(2)}, log L = {fit.log_likelihood:.2f}")


# %% [markdown]
# **Our maximum of the likelihood equals the package's, and lies near the true parameters.**
#
# ## Time rescaling
#
# Even a wrong model has a best fit, so we need a test. **Time rescaling** replaces each time $t_i$
# by $\Lambda(t_i)$. It measures time in expected events instead of seconds. A **rescaled gap** is
# $\Lambda(t_{i+1}) - \Lambda(t_i)$: the area under the background and the excitation between two
# events.


# %%
def rescaled_gaps(times, mu, alpha, beta):
    gaps = np.diff(times)
    after_event = past_sums(times, beta)[:-1] + 1  # the sum at the start of each gap
    return mu * gaps + alpha * after_event * (1 - np.exp(-beta * gaps))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def partly_rescaled(times, parameters, share):
    """A weighted mean of the plain and the rescaled gaps, each scaled to a mean of 1."""
    plain = np.diff(times)
    rescaled = rescaled_gaps(times, *parameters)
    return (1 - share) * plain / plain.mean() + share * rescaled / rescaled.mean()


def draw_first_gaps(ax, model, share):
    mean_gap = np.diff(model.events.times).mean()
    shown = model.events.times[:31]
    around_jumps = np.r_[shown, shown[:-1] + 1e-9]
    t = np.union1d(np.linspace(shown[0], shown[-1], 3000), around_jumps)
    rate = model.intensity(t)
    speed = (1 - share) / mean_gap + share * rate  # of the new time, against seconds
    new_time = np.r_[0, np.cumsum(np.diff(t) * (speed[1:] + speed[:-1]) / 2)]
    top = 1.05 * rate.max() * mean_gap

    ax.fill_between(new_time, rate / speed, alpha=0.2, linewidth=0, **plots.OTHER)
    ax.plot(new_time, rate / speed, linewidth=1.2, **plots.OTHER)
    plots.rug(np.interp(shown, t, new_time), ax=ax, level=-0.06 * top, color="black")
    ax.set(xlim=(-0.3, new_time[-1] + 0.3), ylim=(-0.12 * top, top), title="The first 30 gaps")
    ax.set(xlabel=f"time, {share:.0%} rescaled (in mean gaps)", ylabel="intensity in this time")


def draw_rescaling(figure, step, times=events.times, parameters=best, model=fit):
    """The left panel shows the first events and their intensity, against partly rescaled time. The
    right panel is a histogram of all the gaps, with an exponential density for comparison."""
    share = step / 20
    gaps = partly_rescaled(times, parameters, share)
    edges = np.linspace(0, 4, 17)
    counts, _ = np.histogram(gaps, edges)
    density = counts / len(gaps) / np.diff(edges)

    left, right = figure.subplots(1, 2, width_ratios=[5, 2])
    draw_first_gaps(left, model, share)
    right.stairs(density, edges, fill=True, **plots.DATA)
    right.plot(edges, np.exp(-edges), label="exponential", **plots.TRUTH)
    right.set(ylim=(0, 1.9), xlabel="gap (in mean gaps)", ylabel="density", title="All the gaps")
    right.legend()
    return f"The gaps have a mean of 1 and a standard deviation of {gaps.std():.2f}."


# %% [markdown]
# **Predict.** The play button changes seconds into rescaled time, in 20 steps. Busy periods become
# longer, and quiet periods shorter. At the last step, will the events be evenly spaced?

# %%
rescaling = Live(draw_rescaling, step=player("step of the rescaling", 0, 20, 0, seconds=0.4))
rescaling

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. The *intensity* becomes constant, but the gaps stay random. Their histogram approaches the
# exponential density. Their standard deviation falls from about 1.5 to about 1, whereas evenly
# spaced events would give 0.
#
# </details>

# %% [markdown]
# **Under the true model, the rescaled times are a Poisson process of rate 1.** The reason is
# [lesson 01](01_events_that_cause_events.ipynb)'s argument about waits. The probability of no event
# from $t_i$ until $t$ is $e^{-(\Lambda(t) - \Lambda(t_i))}$. So each rescaled gap is exponential,
# with mean 1.
#
# ## Testing a fit
#
# The **residual** $u_i$ of a gap is the probability that the model gave to a shorter gap:
#
# $$u_i = 1 - e^{-(\Lambda(t_{i+1}) - \Lambda(t_i))}.$$
#
# A residual near 0 means that the event came sooner than expected. Under the true model the
# residuals are uniform: a tenth are below 0.1, half are below 0.5, and so on.
#
# The share of residuals below $u$ is their **cumulative distribution function (CDF)**. The
# **Kolmogorov-Smirnov (KS) test of the gaps** finds the largest distance between the CDF and $u$.
# Its **p-value** is the probability that uniform numbers give at least that distance. We reject the
# model if it is below 0.05.


# %% tags=["nbval-check-output"]
def residuals(times, mu, alpha, beta):
    return 1 - np.exp(-rescaled_gaps(times, mu, alpha, beta))


ours = kstest(residuals(events.times, *best), "uniform")
print(f"KS test of the gaps: p = {ours.pvalue:.2f}. The package gives {fit.ks_test().pvalue:.2f}.")


# %% [markdown]
# **Our fit passes the KS test of the gaps.**
#
# Next you choose α and β, starting from their true values, and $\mu$ is set to match the number of
# events. The left panel shows $\log L$. The right panel shows the CDF minus $u$. For a true model,
# that line stays in the grey zone with probability 0.95.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_guess(figure, alpha, beta, times=events.times, T=T, top=fit.log_likelihood):
    """The left panel shows the log-likelihood against α, with a dot at the chosen α. The right
    panel shows the residuals' CDF minus u against u, over the grey zone in which the test passes."""
    rate = len(times) / T
    alphas = np.linspace(0, 0.9, 19)
    curve = [log_likelihood(times, T, rate * (1 - a), a, beta) for a in alphas]
    mu = rate * (1 - alpha)
    value = log_likelihood(times, T, mu, alpha, beta)
    u = residuals(times, mu, alpha, beta)

    left, right = figure.subplots(1, 2)
    left.plot(alphas, curve, **plots.OTHER)
    left.plot(alpha, value, "o", markersize=10, **plots.ESTIMATE)
    left.axhline(top, label="the maximum", **plots.DATA)
    left.set(xlabel="branching ratio α", ylabel="log L at this β")
    left.legend(loc="lower center")
    plots.ks_plot(u, ax=right)
    return f"log L = {value:.1f}. KS test of the gaps: p = {kstest(u, 'uniform').pvalue:.2g}."


guess_controls = {
    "alpha": slider("branching ratio α", 0.0, 0.9, 0.5, step=0.01),
    "beta": slider("decay rate β (per s)", 0.1, 30, 2, log=True),
}

# %% [markdown]
# **Predict.** With α = 0 the model expects no clusters, but the events have them. Will the line in
# the right panel go far above the grey zone, or far below? Will β then matter?

# %%
guess = Live(draw_guess, **guess_controls)
guess

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The line goes far above the zone. Clusters have many gaps that are shorter than this model
# expects. So too many residuals are small, and their CDF exceeds $u$. At α = 0 there are no
# kernels, so β does not matter.
#
# </details>

# %% [markdown]
# The KS test of the gaps ignores when each gap came. A second test, the **KS test of the times**,
# checks that the rescaled times are spread uniformly over the window. `fit.diagnostics()` runs
# both, and also a test of independence ([lesson 06](06_theory_and_checks.ipynb)).
#
# ## False triggering
#
# We now repeat the analyst's work where we know the truth. A shop's customers arrive independently,
# so **the true branching ratio is 0**. But their rate rises and falls. A **swing** of 0.5 means that
# the rate goes 50% above and below its mean.


# %%
def shop(swing, seed=1):
    def rate(t):
        return 0.5 * (1 + swing * np.sin(2 * np.pi * t / 2000))

    return rate, hl.simulate(rate, alpha=0, beta=1, window=(0, 4000), seed=seed, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_fit(ax, model, rate=None):
    t = np.linspace(*model.events.window, 1500)
    ax.plot(t, model.intensity(t), linewidth=0.7, label="fitted intensity", **plots.OTHER)
    ax.plot(t, model.background(t), label="fitted background", **plots.ESTIMATE)
    if rate:
        ax.plot(t, rate(t), label="true rate", **plots.TRUTH)


def draw_trap(figure, swing, seed):
    """The shop's true rate, the fitted constant background and the fitted intensity are drawn
    against time. The true rate goes through two waves, whose size is the swing."""
    rate, arrivals = shop(swing, seed)
    model = hl.fit(arrivals, hl.Constant(), M=1)
    p = model.diagnostics()["pvalue"]

    ax = figure.subplots()
    draw_fit(ax, model, rate)
    ax.set(ylim=(0, 1.6), xlabel="time (s)", ylabel="events per s")
    ax.legend(ncols=3, loc="upper left")
    return (
        f"The fitted branching ratio is {model.branching_ratio:.2f}. "
        f"KS test of the gaps: p = {p['gaps']:.2f}. KS test of the times: p = {p['times']:.2f}."
    )


swing_control = slider("swing of the rate", 0.0, 1.0, 0.1, step=0.05, stops=[0.2, 0.3, 0.4, 0.8])

# %% [markdown]
# **Predict.** We fit the shop with a *constant* background. How large must the swing be before the
# fitted branching ratio passes 0.5? Will either KS test reject this wrong model?

# %%
trap = Live(draw_trap, swing=swing_control, seed=new_draw(seed=1))
trap

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# A swing of about 0.3 is enough. At 0.8, the fit says that nine arrivals in ten were triggered. The
# KS test of the gaps almost never rejects the model. The KS test of the times often rejects it at
# swings of 0.3 and 0.4, but seldom at 0.8, where the ratio is further from the truth.
#
# With no swing the ratio is usually near 0.
#
# </details>

# %% [markdown]
# **A fit with a constant background reports a changing rate as triggering.** When the rate is high,
# there are many recent events. So recent events *predict* further events, although they do not
# *cause* them. The fit chooses slow kernels, whose sum is a moving average of the recent rate. At a
# swing of 0.8, this blue line follows the true rate closely.
#
# **The likelihood and the KS tests depend only on the total intensity.** They cannot tell how much
# of it is background.
#
# ## Two remedies, four fits
#
# 1. Let the background change. `hl.BayesianSpline()` makes it a **spline**, a smooth curve that
#    lessons [03](03_splines_in_natural_time.ipynb) to [05](05_evidence.ipynb) build.
# 2. Forbid slow kernels. `max_timescale` puts a **cap** on the time scale $1/\beta$. We use 2 s,
#    the mean gap between customers.


# %%
def four_fits(events, cap):
    return {
        "constant": hl.fit(events, hl.Constant(), M=1),
        "constant, with cap": hl.fit(events, hl.Constant(), M=1, max_timescale=cap),
        "spline": hl.fit(events, hl.BayesianSpline(), M=1),
        "spline, with cap": hl.fit(events, hl.BayesianSpline(), M=1, max_timescale=cap),
    }


# %% jupyter={"source_hidden": true} tags=["folded"]
# Printing and drawing code. Click to open.
def compare(events, cap):
    """Make the four fits, and print them as a table that names their warnings."""
    with warnings.catch_warnings(action="ignore", category=hl.HawkesWarning):
        fits = four_fits(events, cap)
    scale = f"1/β ({events.unit})"
    print(f"{'':19}ratio {scale:>12}  p (gaps)  p (times)    score  warnings")
    for name, model in fits.items():
        p = model.diagnostics()["pvalue"]
        kinds = [type(warning).__name__.removesuffix("Warning") for warning in model.warnings]
        print(
            f"{name:19}{model.branching_ratio:5.2f} {1 / model.beta[0]:12.1f}"
            f"{p['gaps']:10.2f}{p['times']:11.2f}{model.score:9.0f}  {', '.join(kinds) or 'none'}"
        )
    return fits


def draw_four(fits, top, xlabel, rate=None):
    figure, panels = plt.subplots(2, 2, sharex=True, sharey=True, figsize=(9, 5))
    for ax, (name, model) in zip(panels.flat, fits.items(), strict=True):
        draw_fit(ax, model, rate)
        ax.set(ylim=(0, top), title=f"{name}: ratio {model.branching_ratio:.2f}")
    figure.legend(*ax.get_legend_handles_labels(), ncols=3, loc="outside upper center")
    figure.supxlabel(xlabel, fontsize=12)
    figure.supylabel(f"events {model.events.per_unit}", fontsize=12)


# %% [markdown]
# **Predict.** The shop's swing is 0.8, and its true branching ratio is 0. Which fit comes near 0:
# the cap alone, the spline alone, either of them, or only both together?

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Only both together come near 0. The ratio is about 0.5 with the cap alone, and over 0.8 with the
# spline alone.
#
# </details>

# %% tags=["nbval-check-output"]
true_rate, arrivals = shop(0.8)
shop_fits = compare(arrivals, cap=2)  # runs four_fits, and prints a table

# %% [markdown]
# **Only the spline with the cap finds the true ratio, but that fit does not have the highest
# score.** Scores compare models, as in [lesson 00](00_quick_tour.ipynb), so the data did not choose
# the cap. We chose it from what we know about shops: a customer and the friend whom they bring
# arrive together.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
draw_four(shop_fits, 1.6, "time (s)", true_rate)
show(
    "Four panels show each fit's background and intensity against time, with the shop's true rate. "
    "Only the spline with the cap has a background that follows the two waves of the true rate."
)

# %% [markdown]
# **The spline follows the shop's true rate only when slow kernels are forbidden.** In each panel,
# the space between orange and blue is the fitted excitation.
#
# - *Constant.* Only the kernels can follow the swing. Their time scale is 38 s, or about twenty
#   arrivals.
# - *Constant, with cap.* The kernels now average over too few events, so the intensity is noisy.
#   The score falls by nearly 200, and both tests reject the fit.
# - *Spline.* Either the background or slow kernels could follow the swing. The fit keeps the
#   spline stiff unless bending helps enough ([lesson 05](05_evidence.ipynb)). The kernels already
#   follow the swing, so the spline bends little.
# - *Spline, with cap.* Slow changes can only be background. The kernels can describe only fast
#   clusters, and there are none.
#
# ## Back to the mines
#
# We make the same four fits to the explosions. We assume that one explosion could trigger another
# only within months, and set the cap at half a year.

# %% tags=["nbval-check-output"]
coal_fits = compare(coal, cap=0.5)

# %% [markdown]
# **The analyst's fit, in the first row, passes the KS test of the gaps, but the KS test of the times
# rejects it.** Its p-value of 0.02 is not small enough for the package to warn. The spline without
# a cap does warn: `RivalOptimum` means that a quite different ratio fits almost as well.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
draw_four(coal_fits, 7, "year")
show(
    "Four panels show each fit's background and intensity for the explosions, against the year. "
    "The background of the spline with the cap falls from about 3 to about 1 per year around 1890, "
    "and its intensity stays close to that background."
)

# %% [markdown]
# **With a falling background and a cap, the explosions' branching ratio drops from 0.74 to 0.05.**
# As in the shop, a constant background can explain the busy decades only by triggering. This time
# the scores agree: the spline with the cap leads the analyst's fit by about 4.
#
# The cap was our assumption. `hl.analyse`, our addition to the paper's method, needs no cap.
# It compares several backgrounds, and reports the **range** of ratios that fit about equally well.

# %% tags=["nbval-check-output"]
analysis = hl.analyse(coal)
low, high = analysis.branching_range
print(f"The best guess is {analysis.branching_ratio:.2f}. The range is {low:.2f} to {high:.2f}.")

# %% [markdown]
# **A falling background explains the explosions with little or no triggering.** The analyst tried
# only one background, and reported the ratio as if the data alone had determined it.

# %% [markdown]
# ## Summary
#
# - $\log L = \sum \log\lambda(t_i) - \Lambda(T)$. For exponential kernels, it takes one pass.
# - Under the true model, the rescaled times are a Poisson process of rate 1.
# - Test both the rescaled gaps and the rescaled times. A wrong model can still pass both tests.
# - A fit reports a change of the background that it cannot follow as triggering.
# - Slow kernels can imitate a changing background. So cap their time scale from what you know, or
#   quote a range.

# %% [markdown]
# ## Exercises
#
# **1.** Put $\alpha = 0$ into $\log L$, for $n$ events in a time $T$. Find the best $\mu$ on paper,
# and return the value of $\log L$ there.


# %% tags=["exercise"]
def best_poisson(n, T):
    return ...


check(best_poisson, keys.best_poisson)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def best_poisson(n, T):
#     return n * np.log(n / T) - n
#
#
# check(best_poisson, keys.best_poisson)
# print(best_poisson(6, 10), fit.log_likelihood - best_poisson(len(events), T))
# ```
#
# $\log L = n \log\mu - \mu T$, and its slope $n/\mu - T$ is zero at $\mu = n/T$. For six events in
# ten seconds, that is the middle of our three constant intensities. On `events`, the Hawkes fit's
# $\log L$ is higher by over 100.
#
# </details>

# %% [markdown]
# **2.** Check the recursion by computing every $A_i$ directly. Start from
# `age = times[:, None] - times[None, :]`, the table of all $t_i - t_k$, as
# [lesson 01](01_events_that_cause_events.ipynb)'s `intensity` did. Take care that `np.exp` does not
# overflow at negative ages.


# %% tags=["exercise"]
def direct_sums(times, beta):
    return ...


check(direct_sums, keys.direct_sums)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def direct_sums(times, beta):
#     age = times[:, None] - times[None, :]
#     terms = np.exp(-beta * np.abs(age))
#     return (terms * (age > 0)).sum(axis=1)
#
#
# check(direct_sums, keys.direct_sums)
# ```
#
# The two methods agree. But for 100,000 events this table would take 80 GB, while the recursion's
# result takes under 1 MB.
#
# </details>

# %% [markdown]
# **3.** A model's intensity is 2 per second until $t = 3$, and 0.5 per second afterwards. Events
# come at $t = 1$, $2$ and $7$. Find the two rescaled gaps on paper. In seconds, the second gap is
# five times as long as the first. Is that still so after rescaling?

# %% tags=["exercise"]
first_gap = ...
second_gap = ...
check([first_gap, second_gap], keys.two_gaps)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# first_gap = 2 * 1
# second_gap = 2 * 1 + 0.5 * 4
# check([first_gap, second_gap], keys.two_gaps)
# ```
#
# The second gap is now only twice as long, because the intensity was low in four of its five
# seconds.
#
# </details>

# %% [markdown]
# **4.** A fair test of a true model gives uniform p-values, with a mean of 0.5. But we test a model
# on the events to which we fitted it. Will that raise the p-values, or lower them? Fit each run with
# `hl.Constant()` and `M=1`, and find the mean p-value of the KS test of the gaps.

# %% tags=["exercise"]
runs = [hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(60)]
mean_p = ...
check(mean_p, keys.mean_p_value)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# runs = [hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(60)]
# mean_p = np.mean([hl.fit(run, hl.Constant(), M=1).ks_test().pvalue for run in runs])
# check(mean_p, keys.mean_p_value)
# print(mean_p, fit.ks_test().pvalue, fit.ks_test(bootstrap=99, seed=0).pvalue)
# ```
#
# The mean rises to about 0.8. Fitting moves the model towards the data, so the plain test rejects
# too seldom. A **bootstrap** corrects that. It simulates many copies from the fit, refits each, and
# counts how many have a larger KS distance than the real events. `ks_test(bootstrap=99)` does so.
#
# </details>

# %% [markdown]
# ## Build it: the likelihood, and time rescaling
#
# The paper's background is constant between events, and may change at each event. So from now on
# `mu` is an array of $n + 1$ rates. `mu[0]` holds from 0 until the first event. `mu[i]` holds from
# event $i$ until the next, or until $T$. The intensity *at* event $i$ uses `mu[i]`. We number the
# events from 1, so event $i$ is at `times[i - 1]`. Keep a copy of both functions.

# %% [markdown]
# **Build 2.** Write $\log L$ for such a background, in one pass over the events. The check also
# measures how your function's time grows with $n$.
#
# <details><summary>Hints</summary>
#
# 1. The excitation just before the first event is 0. To get the next one, add $\alpha\beta$, and
#    then let the total decay over the gap.
# 2. `gaps` has $n + 1$ entries, as `mu` has. The background's integral is their dot product.
# 3. The area of event $i$'s kernel before $T$ is $\alpha\,(1 - e^{-\beta(T - t_i)})$.
#
# </details>


# %% tags=["exercise"]
def my_log_likelihood(times, T, mu, alpha, beta):
    gaps = np.diff(times, prepend=0, append=T)
    K = np.zeros(len(times))  # the excitation just before each event
    for i in range(1, len(times)):
        K[i] = ...  # from K[i - 1] and gaps[i]
    at_events = ...  # the sum of log λ
    compensator = ...  # the integral of λ from 0 to T
    return at_events - compensator


check(my_log_likelihood, keys.log_likelihood)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_log_likelihood(times, T, mu, alpha, beta):
#     gaps = np.diff(times, prepend=0, append=T)
#     K = np.zeros(len(times))
#     for i in range(1, len(times)):
#         K[i] = (K[i - 1] + alpha * beta) * np.exp(-beta * gaps[i])
#     at_events = np.log(mu[1:] + K).sum()
#     compensator = mu @ gaps + alpha * (1 - np.exp(-beta * (T - times))).sum()
#     return at_events - compensator
#
#
# check(my_log_likelihood, keys.log_likelihood)
# ```
#
# You have written the paper's Equation C1, at a cost that is proportional to $n$.
#
# </details>

# %% [markdown]
# **Build 3.** Return the rescaled times: the compensator $\Lambda(t_i)$ at each event.
#
# <details><summary>Hints</summary>
#
# 1. Over a gap of length $\Delta$, the background adds its rate times $\Delta$.
# 2. An excitation that starts the gap at $K$ adds $K\,(1 - e^{-\beta\Delta})/\beta$.
# 3. Over the gap $K$ decays, and then the new event adds $\alpha\beta$.
#
# </details>


# %% tags=["exercise"]
def my_rescale(times, mu, alpha, beta):
    rescaled = []
    total = 0.0
    K = 0.0  # the excitation at the start of a gap
    for i, gap in enumerate(np.diff(times, prepend=0)):
        total = total + ...  # the integral of λ over this gap
        rescaled.append(total)
        K = ...
    return np.array(rescaled)


check(my_rescale, keys.rescaled_times)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_rescale(times, mu, alpha, beta):
#     rescaled = []
#     total = 0.0
#     K = 0.0
#     for i, gap in enumerate(np.diff(times, prepend=0)):
#         total = total + mu[i] * gap + K * (1 - np.exp(-beta * gap)) / beta
#         rescaled.append(total)
#         K = K * np.exp(-beta * gap) + alpha * beta
#     return np.array(rescaled)
#
#
# check(my_rescale, keys.rescaled_times)
# ```
#
# All three tests of [lesson 06](06_theory_and_checks.ipynb) start from these times.
#
# </details>

# %% [markdown]
# ## Read next
#
# - E. N. Brown, R. Barbieri, V. Ventura, R. E. Kass and L. M. Frank, "The time-rescaling theorem
#   and its application to neural spike train data analysis", *Neural Computation* 14, 325 (2002).
#   It applies the same test to nerve cells.
# - V. Filimonov and D. Sornette, "Apparent criticality and calibration issues in the Hawkes
#   self-excited point process model", *Quantitative Finance* 15, 1293 (2015); arXiv:1308.6756.
#   It shows several causes of false triggering in financial data.
