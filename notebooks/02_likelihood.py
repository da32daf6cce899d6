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
# people or more. An analyst fits a Hawkes process to the dates, and announces that three in four
# were set off by earlier ones, typically years before. But how could an explosion in one mine
# cause another, years later, in a different mine? The arithmetic is correct. What went wrong?
#
# To find out, we first have to learn what the analyst did.
#
# **Aims.** By the end you can
#
# 1. derive the likelihood of a point process, and compute it in one pass,
# 2. test a fit by rescaling time,
# 3. explain why a moving rate looks like triggering, and what it takes to tell them apart.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize
from scipy.stats import kstest

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import coal_disasters
from hawkeslab.widgets import Key, Live, check, new_draw, player, setup, slider

setup()
coal = coal_disasters()

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plots.rug(coal.times, level=-2.5, ax=plt.subplots(figsize=(9, 2.8))[1])
ax.hist(coal.times, bins=np.arange(1851, 1967, 5), rwidth=0.92, **plots.DATA)
ax.set(ylim=(-4.9, None), xlabel="year", ylabel="explosions in 5 years")
ax.set_title("British coal-mine disasters: real data (Jarrett, Biometrika, 1979)")
plt.show()

# %% [markdown]
# ## The likelihood
#
# To **fit** a model is to choose its parameters. We choose those under which the events that we
# saw were most to be expected. Exact times have a probability of zero, so we use their probability
# *density*. That density, as a function of the parameters, is the **likelihood** $L$.
#
# Suppose that six events came in ten seconds. Here are three guesses at a constant intensity.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
six = np.array([1.0, 2.6, 3.2, 5.5, 7.9, 8.7])
panels = plt.subplots(1, 3, sharey=True, figsize=(9, 2.7))[1]
for ax, level in zip(panels, [0.15, 0.6, 1.8], strict=True):
    ax.fill_between([0, 10], level, alpha=0.2, linewidth=0, **plots.OTHER)
    ax.vlines(six, 0, level, **plots.ESTIMATE)
    ax.plot(six, np.full(6, level), "o", **plots.ESTIMATE)
    ax.set(xlim=(0, 10), ylim=(0, 2), xlabel="time (s)")
    ax.set_title(f"λ = {level}: log L = {6 * np.log(level) - 10 * level:.1f}")
panels[0].set_ylabel("λ, events per s")
plt.show()

# %% [markdown]
# On the left the intensity is so low that each event is a surprise. On the right the events are no
# surprise, but the silences are: the blue area says to expect 18 events. A good model wants **tall
# stems and a small area**, and the middle one strikes the balance. Now in symbols.
#
# Cut the window $[S, T]$ into instants $dt$. An instant that holds an event has probability
# $\lambda\,dt$. An empty one has probability $1 - \lambda\,dt \approx e^{-\lambda\,dt}$. Multiply
# them all, drop the factors $dt$, which do not depend on the model, and take the logarithm:
#
# $$\log L = \sum_{i=1}^n \log \lambda(t_i) \;-\; \int_S^T \lambda(t)\,dt .$$
#
# The first term is the stems: it rewards a high intensity where events happened. The second is the
# area: it penalises intensity everywhere. The area under $\lambda$ is called the **compensator**.
# (Having dropped the $dt$, $L$ depends on the unit of time, and $\log L$ can have either sign. Only
# differences count.) For a Hawkes process the compensator is easy, because event $i$ has used up a
# share $1 - e^{-\beta(T - t_i)}$ of its kernel by the end:
#
# $$\int_S^T \lambda\,dt = \mu\,(T - S) + \alpha \sum_i \left(1 - e^{-\beta (T - t_i)}\right).$$
#
# The first term looks costly: each $\lambda(t_i) = \mu + \alpha\beta A_i$ needs a sum over the
# whole past, $A_i = \sum_{k<i} e^{-\beta(t_i - t_k)}$. But all the old terms fade by the same
# factor from one event to the next, and just one new term joins them:
#
# $$A_{i+1} = e^{-\beta (t_{i+1} - t_i)}\,(A_i + 1), \qquad A_1 = 0.$$
#
# In words: add 1 for the event that has just happened, then let the total fade across the gap.
# That turns $n^2$ operations into $n$. (In the code, the window starts at $S = 0$.)


# %%
def past_sums(times, beta):
    A = [0.0]
    for decay in np.exp(-beta * np.diff(times)):
        A.append(decay * (A[-1] + 1))
    return np.array(A)


def log_likelihood(times, T, mu, alpha, beta):
    reward = np.log(mu + alpha * beta * past_sums(times, beta)).sum()
    compensator = mu * T + alpha * (1 - np.exp(-beta * (T - times))).sum()
    return reward - compensator


# %% [markdown]
# Simulate with $\mu = 0.5$, $\alpha = 0.5$ and $\beta = 2$, and see whether the maximum finds them
# again. SciPy only minimises, so we hand it $-\log L$. We search over the logarithms of the
# parameters, which keeps them positive.

# %%
T = 1000
events = hl.simulate(0.5, 0.5, 2, window=(0, T), seed=1, unit="s")
found = minimize(lambda x: -log_likelihood(events.times, T, *np.exp(x)), [0, -1, 0])
best = np.exp(found.x)

# %% tags=["nbval-check-output"]
fit = hl.fit(events, hl.Constant(), M=1)
theirs = np.r_[fit.mu_c, fit.alpha, fit.beta]
print(f"ours:    μ, α, β = {best.round(2)}, log L = {-found.fun:.2f}")
print(f"package: μ, α, β = {theirs.round(2)}, log L = {fit.log_likelihood:.2f}")


# %% [markdown]
# We agree with the package, and both are near the truth.
#
# ## Is the best fit any good?
#
# Even a silly model has a best fit, so we need a test. Here is the idea. Imagine a clock that runs
# fast when the model's intensity is high, and slowly when it is low. It counts *expected events*
# instead of seconds. On that clock, the gap between two events is the growth of the compensator
# between them. This is **time rescaling**.
#
# That has two parts: the background's, and what the kernels use up during the gap.


# %%
def rescaled_gaps(times, mu, alpha, beta):
    gaps, left = (
        np.diff(times),
        past_sums(times, beta)[:-1] + 1,
    )  # left: what remains as the gap opens
    return mu * gaps + alpha * left * (1 - np.exp(-beta * gaps))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def partly_rescaled(times, parameters, share):
    """Gaps on a clock that is part seconds and part expected events, with a mean of 1."""
    plain, rescaled = np.diff(times), rescaled_gaps(times, *parameters)
    return (1 - share) * plain / plain.mean() + share * rescaled / rescaled.mean()


def draw_rescaling(figure, step, times=events.times, parameters=best, model=fit):
    share, shown = step / 20, times[:31]
    left, right = figure.subplots(1, 2, width_ratios=[5, 2])
    t = np.union1d(np.linspace(shown[0], shown[-1], 3000), np.r_[shown, shown[:-1] + 1e-9])
    rate = model.intensity(t)
    speed = (1 - share) / np.diff(times).mean() + share * rate
    clock = np.r_[0, np.cumsum(np.diff(t) * (speed[1:] + speed[:-1]) / 2)]
    left.fill_between(clock, rate / speed, alpha=0.2, linewidth=0, **plots.OTHER)
    left.plot(clock, rate / speed, linewidth=1.2, **plots.OTHER)
    top = 1.05 * rate.max() * np.diff(times).mean()
    plots.rug(np.interp(shown, t, clock), ax=left, level=-0.06 * top, color="black")
    left.set(xlim=(-0.3, clock[-1] + 0.3), ylim=(-0.12 * top, top), title="The first 30 gaps")
    left.set(xlabel=f"time, {share:.0%} rescaled (in mean gaps)", ylabel="intensity on this clock")
    gaps, s = partly_rescaled(times, parameters, share), np.linspace(0, 4, 17)
    right.stairs(np.histogram(gaps, s)[0] / len(gaps) / 0.25, s, fill=True, **plots.DATA)
    right.plot(s, np.exp(-s), label="pure chance", **plots.TRUTH)
    right.set(ylim=(0, 1.7), xlabel="gap (in mean gaps)", ylabel="density", title="All the gaps")
    right.legend()
    return f"The gaps have a mean of 1 and a standard deviation of {gaps.std():.2f}."


# %% [markdown]
# **Predict.** Play turns the ordinary clock into the rescaled one. Busy stretches get pulled apart,
# and quiet ones squeezed. At the end, will the ticks be evenly spaced, like the marks on a ruler?

# %%
rescaling = Live(draw_rescaling, step=player("step", 0, 20, 10, seconds=0.4))
rescaling

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. The *intensity* becomes perfectly level, and the gaps become more even, but only as even as
# pure chance. Their histogram settles on the exponential curve, and their standard deviation falls
# from about 1.5 to about 1, where a ruler's would be 0. A right model explains the clusters, and
# leaves a Poisson process behind.
#
# </details>

# %% [markdown]
# Here is why. [Lesson 01](01_events_that_cause_events.ipynb)'s argument for waiting times works for a changing rate too. The chance of
# no event from $t_i$ until $t$ is $e^{-\Lambda}$, where $\Lambda = \int_{t_i}^{t}\lambda$. So a gap
# measured in expected events is exponential with mean 1, whatever the model, *provided that the
# model is right*.
#
# One more step makes that easy to test. For each gap, ask what chance the model gave to a shorter
# one. These chances are the **residuals**,
#
# $$u_i = 1 - \exp\left(-\int_{t_i}^{t_{i+1}} \lambda(t)\,dt\right).$$
#
# A residual near 0 means "surprisingly soon", and one near 1 means "surprisingly late". Under the
# right model a tenth of them are below 0.1, half are below 0.5, and so on: they are uniform.
#
# The **Kolmogorov-Smirnov (KS) test** takes the share of residuals below $u$, called their **CDF**,
# and subtracts $u$. The result should stay near 0. Its **p-value** is the chance that truly uniform
# numbers would stray at least as far, so a small one counts against the model.


# %% tags=["nbval-check-output"]
def residuals(times, mu, alpha, beta):
    return 1 - np.exp(-rescaled_gaps(times, mu, alpha, beta))


ours = kstest(residuals(events.times, *best), "uniform")
print(f"KS p-value: ours {ours.pvalue:.2f}, package {fit.ks_test().pvalue:.2f}")


# %% [markdown]
# Below, you choose α and β, and $\mu$ is set to give the right number of events. On the left is
# the likelihood. On the right is the KS line, "CDF minus $u$", which a right model keeps inside the
# grey zone 95 times in 100. The sliders start at the truth.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_guess(figure, alpha, beta, times=events.times, T=T, top=fit.log_likelihood):
    mu, (left, right) = len(times) / T * (1 - alpha), figure.subplots(1, 2)
    alphas = np.linspace(0, 0.9, 19)
    curve = [log_likelihood(times, T, len(times) / T * (1 - a), a, beta) for a in alphas]
    value, u = log_likelihood(times, T, mu, alpha, beta), residuals(times, mu, alpha, beta)
    left.plot(alphas, curve, **plots.OTHER)
    left.plot(alpha, value, "o", markersize=10, **plots.ESTIMATE)
    left.axhline(top, label="the maximum", **plots.DATA)
    left.set(xlabel="α", ylabel="log L at this β")
    left.legend(loc="lower center")
    plots.ks_plot(u, ax=right)
    return f"log L = {value:.1f}, KS p-value {kstest(u, 'uniform').pvalue:.2g}"


# %% [markdown]
# **Predict.** With α = 0 the model expects no clusters, but the events still have them. Will the
# KS line make its big bulge above the grey zone, or below? Will β then matter?

# %%
guess = Live(
    draw_guess, alpha=slider("α", 0.0, 0.9, 0.5, step=0.01), beta=slider("β", 0.1, 30, 2, log=True)
)
guess

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Above. Clusters hold many gaps that this model finds surprisingly short. So too many residuals
# are small, and their CDF runs ahead of $u$. The p-value is tiny. β makes no difference to the
# line, because at α = 0 there are no kernels for it to shape.
#
# </details>

# %% [markdown]
# ## The trap
#
# We can now do all that the analyst did. Before going back to the mines, try it where we know the
# truth. A shop's customers do not know each other, and none causes another to come. There are just
# more of them at some times than at others. Nothing triggers anything, so **the true branching
# ratio is 0**. A swing of 0.5 means that the rate goes 50% above and below its mean.


# %%
def shop(swing, seed=1):
    def rate(t):
        return 0.5 * (1 + swing * np.sin(2 * np.pi * t / 2000))

    return rate, hl.simulate(rate, alpha=0, beta=1, window=(0, 4000), seed=seed, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_story(ax, model, rate=None):
    t = np.linspace(*model.events.window, 1500)
    ax.plot(t, model.intensity(t), linewidth=0.7, label="fitted intensity", **plots.OTHER)
    ax.plot(t, model.background(t), label="fitted background", **plots.ESTIMATE)
    if rate:
        ax.plot(t, rate(t), label="true rate", **plots.TRUTH)


def draw_trap(figure, swing, seed):
    rate, arrivals = shop(swing, seed)
    model, ax = hl.fit(arrivals, hl.Constant(), M=1), figure.subplots()
    draw_story(ax, model, rate)
    ax.set(ylim=(0, 1.6), xlabel="time (s)", ylabel="events per s")
    ax.legend(ncols=3, loc="upper left")
    return f"branching ratio {model.branching_ratio:.2f}, KS p-value {model.ks_test().pvalue:.2f}"


# %% [markdown]
# **Predict.** We fit a Hawkes process with a *constant* background. How large must the swing be
# before the fitted ratio passes 0.5? Will the KS test notice that the model is wrong?

# %%
trap = Live(draw_trap, swing=slider("swing", 0.0, 1.0, 0.8, step=0.05), seed=new_draw(seed=1))
trap

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# A swing of only about 0.3 does it. At 0.8 the fit says that nine arrivals in ten were triggered.
# And the test hardly ever notices: at every swing, nearly all draws have a p-value above 0.05. Here
# even the stronger test that we meet below seldom does. (With no swing the ratio is usually near 0,
# though an odd draw mistakes a chance drift for slow triggering.)
#
# </details>

# %% [markdown]
# Why? Set the swing back to 0.8, and watch the blue line. When the rate is high, recent events are
# many. So recent events *predict* further events, though they do not *cause* them. The model has
# only one way to say "busy now": it stretches its kernels until their sum is a moving average of
# the recent rate. That follows the true rate well enough to satisfy KS.
#
# To say it again: **the likelihood and the KS test see only the total intensity.** Neither can see
# whether you called it background or triggering.
#
# The clue is the time scale. At that swing the kernels last for about twenty arrivals, and a
# warning about slow kernels usually appears under the picture.
#
# ## Two remedies, four fits
#
# We could let the background move. `hl.BayesianSpline()` makes it a **spline**, a smooth curve
# that lessons [03](03_splines_in_natural_time.ipynb) and [04](04_prior_and_mode.ipynb) will build. Or we could forbid slow kernels: `max_timescale` puts a **cap**
# on $1/\beta$. We will cap it at 2 s, the mean gap between customers. With and without each
# remedy, that makes four fits.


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
    """The four fits, printed as a table that names their warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.HawkesWarning)
        fits = four_fits(events, cap)
    print(f"{'':19}ratio {'1/β (' + events.unit + ')':>12}   KS p    score  warnings")
    for name, model in fits.items():
        doubts = ", ".join(type(doubt).__name__.removesuffix("Warning") for doubt in model.warnings)
        print(
            f"{name:19}{model.branching_ratio:5.2f} {1 / model.beta[0]:12.1f}"
            f"{model.ks_test().pvalue:7.2f}{model.score:9.0f}  {doubts or 'none'}"
        )
    return fits


def draw_four(fits, top, xlabel, rate=None):
    figure, panels = plt.subplots(2, 2, sharex=True, sharey=True, figsize=(9, 5))
    for ax, (name, model) in zip(panels.flat, fits.items(), strict=True):
        draw_story(ax, model, rate)
        ax.set(ylim=(0, top), title=f"{name}: ratio {model.branching_ratio:.2f}")
    figure.legend(*ax.get_legend_handles_labels(), ncols=3, loc="outside upper center")
    figure.supxlabel(xlabel, fontsize=12)
    figure.supylabel(f"events {model.events.per_unit}", fontsize=12)


# %% [markdown]
# **Predict.** The swing is 0.8, and the true ratio is 0. Which gets near it: the cap alone, the
# spline alone, either of them, or only both together?

# %% tags=["nbval-check-output"]
true_rate, arrivals = shop(0.8)
shop_fits = compare(arrivals, cap=2)  # runs four_fits, and prints a table

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Only both together. The ratio is about 0.9 with neither, about 0.5 with the cap alone, still over
# 0.8 with the spline alone, and near 0 with both.
#
# </details>

# %%
draw_four(shop_fits, 1.6, "time (s)", true_rate)
plt.show()

# %% [markdown]
# In each panel, the space between orange and blue is what that fit calls triggering.
#
# - **Constant.** Only the kernels can follow the swing, so they do.
# - **Constant, with cap.** Still only the kernels can follow it. They press against the cap and
#   average over too few events, so the blue line is ragged. The ratio halves, but the fit is much
#   worse, as its two warnings say. We took away the wrong explanation without offering the right
#   one.
# - **Spline.** Now the background *could* follow the swing, but slow kernels still can too. The
#   spline is penalised for bending ([lesson 04](04_prior_and_mode.ipynb) shows how), while a moving average follows any slow
#   curve for the price of two numbers. So the kernels keep most of the job. We offered the right
#   explanation without taking away the wrong one.
# - **Spline, with cap.** Slow changes can only be background, and the kernels are left to look for
#   quick clusters. There are none, and the fit says so.
#
# Now look at the scores in the table, where higher is better. The fit that tells the truth does not
# have the best one! The cap did not come from the data. It came from us, and from what we know of
# shops: if one customer did bring another, they would walk in together.
#
# ## Back to the mines
#
# Here are the same four fits on the real disasters. Suppose that one explosion could lead to
# another only within months, and set the cap at half a year. That is our assumption, and it is
# again close to the mean gap.

# %% tags=["nbval-check-output"]
coal_fits = compare(coal, cap=0.5)

# %%
draw_four(coal_fits, 7, "year")
plt.show()

# %% [markdown]
# The first fit is the analyst's: a ratio of 0.74, with kernels that last for years. But the pattern
# is the shop's. Disasters became much rarer towards the end of the nineteenth century, and a
# constant background can only describe the bad decades as a long chain reaction. Let the background
# fall, cap the kernels, and almost no triggering is left.
#
# The gaps of all four fits pass the KS test, and this time there is no dashed line. But that test
# sorts the gaps, and so forgets when each one came. Time rescaling promises more: the rescaled
# *times* should be spread evenly over the window. A KS test of those can see a stretch with too
# many events. `diagnostics()` runs both, and a test of independence too ([lesson 06](06_theory_and_checks.ipynb)).

# %% tags=["nbval-check-output"]
for name in ("constant", "spline, with cap"):
    p_values = coal_fits[name].diagnostics()["pvalue"]
    print(f"{name:>16}:", ", ".join(f"{test} {p:.2f}" for test, p in p_values.items()))

# %% [markdown]
# So the analyst could have seen the trouble: the times reject their fit at the 5% level. That is
# too weak for the package to warn of it. The uncapped spline does warn: `RivalOptimum` means that a
# quite different answer fits about as well. Its advice is `hl.analyse` (our addition to the paper's
# method), which reports how much the dates leave open.

# %% tags=["nbval-check-output"]
analysis = hl.analyse(coal)
low, high = analysis.branching_range
print(f"best guess {analysis.branching_ratio:.2f}, but the data allow {low:.2f} to {high:.2f}")

# %% [markdown]
# So the dates do not need any triggering. A rate that fell smoothly explains them clearly better
# than the analyst's chain reaction does, and leaves room for only a little of it. The analyst's
# mistake was to try one story, and report it as though the data had chosen it.

# %% [markdown]
# ## Summary
#
# - $\log L = \sum \log\lambda(t_i) - \int\lambda$. For exponential kernels, it takes one pass.
# - On the right model's clock, events are a Poisson process. Their residuals are then uniform, and
#   KS tests that.
# - Test the rescaled times as well as the gaps. Even so, passing does not show that a model's story
#   is true.
# - A changing background that the model ignores turns into false triggering.
# - A moving background is half of the cure. Slow kernels can still imitate it, so ask how long an
#   effect could really last, or quote a range.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
def _typical_p_value():
    copies = (hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(100, 140))
    return np.mean([hl.fit(copy, hl.Constant(), M=1).ks_test().pvalue for copy in copies])


key_1 = Key(
    lambda n, T: n * np.log(n / T) - n,
    cases=[(300, 50), (6, 10), (40, 1000)],
    hint="With α = 0 the intensity is μ everywhere. Write down log L, and set its slope to zero.",
    mistakes={
        "That is the first term alone. Subtract the compensator.": lambda n, T: n * np.log(n / T),
        "That is the best μ. Now put it back into log L.": lambda n, T: n / T,
    },
)
_few = np.array([0.2, 0.5, 1.4, 1.5])
key_2 = Key(
    past_sums,
    cases=[(_few, 2.0), (events.times[:50], 0.3)],
    hint="Each A is a sum over earlier events only. Which entries of `age` are those?",
    mistakes={"An event is not in its own past. Leave out age 0.": lambda *x: past_sums(*x) + 1},
)
key_3 = Key(
    [2, 4],
    hint="Sketch the intensity, mark the events, and find the area between each pair.",
    mistakes={
        "Those are the gaps in seconds. We want them in expected events.": [1, 5],
        "The intensity changes during the second gap. You kept its first value.": [2, 10],
        "The intensity changes during the second gap. You kept its last value.": [2, 2.5],
    },
)
key_4 = Key(
    _typical_p_value,
    within=0.07,
    hint="Fit each run with hl.Constant() and M=1, and average the fits' ks_test().pvalue.",
    mistakes={"That is what the true parameters would give. Test each run's own fit.": 0.5},
)

# %% [markdown]
# **1.** Put $\alpha = 0$ into $\log L$, for $n$ events in a time $T$. Find the best $\mu$ with
# pencil and paper, and return the value of $\log L$ there.


# %% tags=["exercise"]
def best_poisson(n, T):
    return ...


check(best_poisson, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def best_poisson(n, T):
#     return n * np.log(n / T) - n
#
#
# check(best_poisson, key_1)
# print(best_poisson(6, 10), fit.log_likelihood - best_poisson(len(events), T))
# ```
#
# $\log L = n \log\mu - \mu T$, and its slope $n/\mu - T$ is zero at $\mu = n/T$. For six events in
# ten seconds that is the middle panel of our three guesses. On `events`, the Hawkes fit leads by
# over 100, so it makes them more than $e^{100}$ times as probable.
#
# </details>

# %% [markdown]
# **2.** A clever shortcut deserves a plain check. Work out every $A_i$ directly, from all pairs of
# events. Start from `age = times[:, None] - times[None, :]`, the table of all $t_i - t_k$, as
# [lesson 01](01_events_that_cause_events.ipynb)'s `intensity` did. `check` compares your result with `past_sums`.


# %% tags=["exercise"]
def direct_sums(times, beta):
    return ...


check(direct_sums, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def direct_sums(times, beta):
#     age = times[:, None] - times[None, :]
#     return (np.exp(-beta * np.abs(age)) * (age > 0)).sum(axis=1)
#
#
# check(direct_sums, key_2)
# ```
#
# They agree. But for 100,000 events this table would take 80 GB, and the shortcut under 1 MB.
#
# </details>

# %% [markdown]
# **3.** A model says that the intensity is 2 a second until $t = 3$, and 0.5 a second after that.
# Events come at $t = 1$, $2$ and $7$. Without code, find the two rescaled gaps. The second gap is
# five times as long in seconds. Is it five times as long to the model?

# %% tags=["exercise"]
first_gap = ...
second_gap = ...
check([first_gap, second_gap], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# first_gap = 2 * 1
# second_gap = 2 * 1 + 0.5 * 4
# check([first_gap, second_gap], key_3)
# ```
#
# Only twice as long. Four of its five seconds came when the model expected little, and the
# rescaled clock ran slowly through them.
#
# </details>

# %% [markdown]
# **4.** A fair test of a true model gives uniform p-values, with a mean of 0.5. But we test a model
# on the very events that it was fitted to. Will that push the p-values up or down? Decide, then fit
# each of these runs, and find the mean of their KS p-values.

# %% tags=["exercise"]
runs = [hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(60)]
mean_p = ...
check(mean_p, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# runs = [hl.simulate(0.5, 0.5, 2, window=(0, 1000), seed=seed) for seed in range(60)]
# mean_p = np.mean([hl.fit(run, hl.Constant(), M=1).ks_test().pvalue for run in runs])
# check(mean_p, key_4)
# print(mean_p, fit.ks_test().pvalue, fit.ks_test(bootstrap=99, seed=0).pvalue)
# ```
#
# Up: the mean is near 0.8. Fitting bends the model towards the data, so the plain test is too
# lenient. The cure is a **bootstrap**: simulate from the fit many times, refit each copy, and count
# how many stray further than the real events did. `ks_test(bootstrap=99)` does that, and gives a
# smaller, fair p-value.
#
# </details>

# %% [markdown]
# ## Build it: the likelihood, and time rescaling
#
# The paper's background is constant between events, and may change at each one. So from here on
# `mu` is an array of $n + 1$ rates. `mu[0]` holds from 0 until the first event, and `mu[i]` from
# event $i$ until the next, or until $T$. The conditional intensity *at* event $i$ uses `mu[i]`.
# Keep a copy of both functions.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to these parts. Run this cell, but do not peek.
from hawkeslab import textbook


def _log_likelihood(times, T, mu, alpha, beta):
    return textbook.log_likelihood(times, T, mu, [alpha], [beta])


def _with_rates(times, T, mu, alpha, beta, rates):
    """log L, but with these rates at the events."""
    right = mu[1:] + textbook.excitation_at_events(times, [alpha], [beta])
    return _log_likelihood(times, T, mu, alpha, beta) + np.log(rates(right) / right).sum()


def _rescale(times, mu, alpha, beta):
    background = np.cumsum(mu[:-1] * np.diff(times, prepend=0))
    return background + textbook.triggered(times, [alpha], [beta], times)


_rng = np.random.default_rng(0)
_cases = [
    (np.sort(_rng.uniform(0, end, n)), end, _rng.uniform(0.2, 2, n + 1), alpha, beta)
    for n, end, alpha, beta in [(5, 4.0, 0.5, 2.0), (40, 30.0, 0.8, 0.3), (400, 500.0, 0.2, 7.0)]
]
key_likelihood = Key(
    _log_likelihood,
    cases=_cases,
    relative=1e-7,
    hint="Try it on the first case by hand: log λ at each event, less the two parts of Λ(T).",
    mistakes={
        "Each event is exciting itself. K at an event counts only earlier ones.": (
            lambda t, T, mu, a, b: _with_rates(t, T, mu, a, b, lambda x: x + a * b)
        ),
        "The rates are one place out. At the events, use mu[1:].": (
            lambda t, T, mu, a, b: _with_rates(t, T, mu, a, b, lambda x: x - mu[1:] + mu[:-1])
        ),
        "The last events have not used up their whole α by T.": (
            lambda t, T, mu, a, b: _log_likelihood(t, T, mu, a, b) - a * np.exp(-b * (T - t)).sum()
        ),
    },
)
key_rescale = Key(
    _rescale,
    cases=[(times, *rest) for times, _, *rest in _cases],
    relative=1e-7,
    hint="Find the integral of λ over each gap, the first from 0. Then add them up as you go.",
    mistakes={
        "Those are the rescaled gaps. The times are their running total.": (
            lambda *x: np.diff(_rescale(*x), prepend=0)
        ),
        "That is the background's part alone. Add what the kernels use up.": (
            lambda times, mu, alpha, beta: _rescale(times, mu, 0, beta)
        ),
        "The rates are one place out. The gap that ends at the first event has mu[0].": (
            lambda times, mu, *x: _rescale(times, np.roll(mu, -1), *x)
        ),
    },
)

# %% [markdown]
# **Part 2.** Write $\log L$ for such a background, in one pass over the events. Try not to look
# back at `past_sums`.
#
# <details><summary>Hints</summary>
#
# 1. Let $K_i$ be the excitation just before event $i$. Then $K_1 = 0$. To get the next one, add
#    $\alpha\beta$, and let the total fade over the gap.
# 2. `gaps` has $n + 1$ entries, just as `mu` has. The background's integral is their dot product.
# 3. By $T$, event $i$ has triggered $\alpha\,(1 - e^{-\beta(T - t_i)})$ events on average.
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


check(my_log_likelihood, key_likelihood)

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
# check(my_log_likelihood, key_likelihood)
# ```
#
# That is the paper's Equation C1, at a cost that grows only as $n$.
#
# </details>

# %% [markdown]
# **Part 3.** Return the rescaled times: the compensator $\Lambda(t_i)$ at each event.
#
# <details><summary>Hints</summary>
#
# 1. Over a gap $\Delta$ the background adds its rate times $\Delta$.
# 2. An excitation that starts the gap at $K$ adds $K\,(1 - e^{-\beta\Delta})/\beta$.
# 3. At the end of the gap it has faded, and the new event adds $\alpha\beta$.
#
# </details>


# %% tags=["exercise"]
def my_rescale(times, mu, alpha, beta):
    rescaled, total, K = [], 0.0, 0.0  # K: the excitation as a gap opens
    for i, gap in enumerate(np.diff(times, prepend=0)):
        total = total + ...  # the integral of λ over this gap
        rescaled.append(total)
        K = ...
    return np.array(rescaled)


check(my_rescale, key_rescale)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_rescale(times, mu, alpha, beta):
#     rescaled, total, K = [], 0.0, 0.0
#     for i, gap in enumerate(np.diff(times, prepend=0)):
#         total = total + mu[i] * gap + K * (1 - np.exp(-beta * gap)) / beta
#         rescaled.append(total)
#         K = K * np.exp(-beta * gap) + alpha * beta
#     return np.array(rescaled)
#
#
# check(my_rescale, key_rescale)
# ```
#
# Under a true model these are a Poisson process of rate 1. [Lesson 06](06_theory_and_checks.ipynb) proves that, and gets three
# tests from it.
#
# </details>

# %% [markdown]
# ## Read next
#
# - E. N. Brown, R. Barbieri, V. Ventura, R. E. Kass and L. M. Frank, "The time-rescaling theorem
#   and its application to neural spike train data analysis", *Neural Computation* 14, 325 (2002).
#   The same test, put to work on the firing of nerve cells.
# - V. Filimonov and D. Sornette, "Apparent criticality and calibration issues in the Hawkes
#   self-excited point process model", *Quantitative Finance* 15, 1293 (2015); arXiv:1308.6756.
#   This lesson's trap, and several others, in financial data.
