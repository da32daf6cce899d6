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
# # 06 · The theory, and checking a fit
#
# **The puzzle.** A colleague fits a constant background to [lesson 00](00_quick_tour.ipynb)'s day. They report a branching
# ratio of 0.65, give or take 0.04, and add that "the model passes the KS test". The truth is 0.5.
# So the error bar is wrong, and the test did not object. What should they have checked? And where
# does an error bar come from, that it can be so sure and so wrong?
#
# So far we have worked from pictures. This lesson gives the definitions that the literature starts
# from, and derives what follows. Each time we derive first, and then let a simulation agree.
#
# **Aims.** By the end you can
#
# 1. define the conditional intensity and the compensator, and say when a Hawkes process is
#    stationary,
# 2. state the time-rescaling theorem, and run all three tests that follow from it,
# 3. estimate the branching ratio from counts alone, by the Fano factor,
# 4. get an error bar from the Fisher information, and a better one from the profile likelihood.
#
# You need lessons [01](01_events_that_cause_events.ipynb) and [02](02_likelihood.ipynb). All the data here is simulated.

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots, textbook
from hawkeslab.widgets import Key, Live, check, choice, new_draw, setup, slider

setup()

# %% [markdown]
# ## Four definitions
#
# A **point process** is a random list of times $t_1 < t_2 < \dots$ Its **counting process** $N(t)$
# is the number of events up to $t$: a staircase that goes up by one at each event. Its **history**
# $\mathcal H_t$ is all that has happened before $t$, which for us is the earlier event times.
#
# The **conditional intensity** is the rate that you should expect, given that history:
#
# $$\lambda(t) = \lim_{dt \to 0} \frac{P\big(N(t + dt) - N(t) = 1 \mid \mathcal H_t\big)}{dt}.$$
#
# Many books write $\lambda^*(t)$, with the star as a reminder of the history. It says all that
# there is to say about the process, and the usual models are just choices of it:
#
# | If $\lambda(t)$ is | The process is called |
# |---|---|
# | a constant | a homogeneous Poisson process |
# | a fixed function $\mu(t)$ | an inhomogeneous Poisson process |
# | a random function, which the events do not affect | a Cox process |
# | $\mu(t) + \sum_{t_i < t} g(t - t_i)$ | a Hawkes process, with kernel $g$ |
#
# Last, the **compensator** is the integral of the conditional intensity. It is the number of events
# that the model has expected so far, with its expectation brought up to date at every moment:
#
# $$\Lambda(t) = \int_0^t \lambda(s)\,ds = \mu t + \alpha \sum_{t_i < t}\big(1 - e^{-\beta(t - t_i)}\big).$$
#
# The second form is for a constant background and one exponential.


# %%
def compensator(t, times, mu, alpha, beta):
    age = np.maximum(np.subtract.outer(t, times), 0)  # 0 for events that are still to come
    return mu * t + alpha * (1 - np.exp(-beta * age)).sum(axis=1)


short = hl.simulate(0.5, 0.6, 2, window=(0, 30), seed=1).times

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.linspace(0, 30, 900), plt.subplots(figsize=(9, 3.2))[1]
ax.step(t, np.searchsorted(short, t), where="post", label="N(t), the count", **plots.DATA)
ax.plot(t, compensator(t, short, 0.5, 0.6, 2), label="Λ(t), its compensator", **plots.ESTIMATE)
ax.set(xlabel="time (s)", ylabel="events", xlim=(0, 30), title="simulated")
ax.legend()
plt.show()

# %% [markdown]
# $N$ jumps, and $\Lambda$ hurries after it. Why "compensator"? In an instant, $N$ rises by 1 with
# probability $\lambda\,dt$, and $\Lambda$ rises by $\lambda\,dt$ for certain. So whatever the
# history, the difference $N - \Lambda$ is expected to stay where it is. It is a fair game, or
# **martingale**. Each instant adds $\lambda\,dt$ to its variance, so
#
# $$E[N(t) - \Lambda(t)] = 0, \qquad \mathrm{Var}[N(t) - \Lambda(t)] = E[\Lambda(t)].$$
#
# Below are 30 runs with $\alpha = 0.6$. The compensator is worked out with the $\alpha$ that you
# assume.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
runs = [hl.simulate(0.5, 0.6, 2, window=(0, 200), seed=seed).times for seed in range(30)]


def draw_martingale(figure, alpha):
    t, ax = np.linspace(0, 200, 101), figure.subplots()
    paths = np.array([np.searchsorted(x, t) - compensator(t, x, 0.5, alpha, 2) for x in runs])
    ax.plot(t, paths.T, linewidth=0.7, **plots.DATA)
    ax.plot(t, paths.mean(axis=0), linewidth=2.5, label="their mean", **plots.ESTIMATE)
    reach = 2 * np.sqrt(0.5 / (1 - 0.6) * t)
    ax.plot(t, reach, label="±2 standard deviations, if the model is right", **plots.TRUTH)
    ax.plot(t, -reach, **plots.TRUTH)
    ax.set(xlabel="time (s)", ylabel="N(t) − Λ(t)", ylim=(-130, 190), title="30 simulated runs")
    ax.legend(loc="upper left")
    return f"At the end the mean is {paths[:, -1].mean():+.0f}."


# %% [markdown]
# **Predict.** If you assume too little triggering, will the paths drift up, drift down, or only
# spread out more?

# %%
martingale = Live(draw_martingale, alpha=slider("assumed α", 0.0, 0.9, 0.6, step=0.05))
martingale

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# They drift up. The model keeps expecting too few events, so $N$ outruns $\Lambda$. Only at the
# true 0.6 is there no drift, and then nearly all the paths stay between the dashed lines. Every
# check in this lesson is a way to ask whether $N - \Lambda$ is really a fair game.
#
# </details>

# %% [markdown]
# ## When does it settle down?
#
# A process is **stationary** if its statistics do not depend on when you start to look. Ours starts
# with no history, so at first it is too quiet. Let $\bar\lambda(t)$ be the mean of $\lambda(t)$
# over many runs. In an instant the excitation $\lambda - \mu$ fades at the rate $\beta$, and an
# event, whose chance is $\lambda\,dt$, raises it by $\alpha\beta$. Taking means,
#
# $$\frac{d\bar\lambda}{dt} = -\beta\,(\bar\lambda - \mu) + \alpha\beta\,\bar\lambda
# = \beta\mu - \beta(1 - \alpha)\,\bar\lambda .$$
#
# This is a linear equation, and starts from $\bar\lambda(0) = \mu$. Its solution is
#
# $$\bar\lambda(t) = \frac{\mu}{1 - \alpha}\Big(1 - \alpha\,e^{-\beta(1 - \alpha)t}\Big).$$
#
# For $\alpha < 1$ it levels off at [lesson 01](01_events_that_cause_events.ipynb)'s $\mu/(1-\alpha)$, and there is a stationary process.
# The case $\alpha = 1$ is called **critical**. Above it the exponential grows for ever.


# %%
def mean_intensity(t, mu, alpha, beta):
    return mu / (1 - alpha) * (1 - alpha * np.exp(-beta * (1 - alpha) * t))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_settling(figure, alpha):
    edges, ax = np.linspace(0, 40, 41), figure.subplots()
    times = [hl.simulate(1, alpha, 1, window=(0, 40), seed=seed).times for seed in range(300)]
    rates = np.histogram(np.concatenate(times), edges)[0] / 300
    ax.stairs(rates, edges, fill=True, label="mean of 300 simulated runs", **plots.DATA)
    ax.plot(edges, mean_intensity(edges, 1, alpha, 1), label="the formula", **plots.ESTIMATE)
    ax.axhline(1 / (1 - alpha), label="μ / (1 − α)", **plots.TRUTH)
    ax.set(xlabel="time (s)", ylabel="events per s", ylim=(0, 1.35 / (1 - alpha)), xlim=(0, 40))
    ax.legend(loc="upper left", ncols=3)
    return f"It settles over 1/(β(1 − α)) = {1 / (1 - alpha):.1f} s."


# %% [markdown]
# **Predict.** The kernel lasts 1 s. At $\alpha = 0.95$, will the mean rate have settled after 10 s?

# %%
settling = Live(draw_settling, alpha=slider("α", 0.0, 0.95, 0.8, step=0.05))
settling

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No, and not even after 40. The time that matters is not $1/\beta$ but $1/(\beta(1-\alpha))$, here
# 20 s: the life of a whole cluster, and not of one event's kernel. Near the critical point a
# process remembers for far longer than its kernel does. That is one reason why it is so easily
# confused with a slowly moving background.
#
# </details>

# %% [markdown]
# ## The time-rescaling theorem
#
# **Theorem.** If $\lambda$ is the true conditional intensity, and $\Lambda$ grows without end, then
# the **rescaled times** $\Lambda(t_1), \Lambda(t_2), \dots$ are a Poisson process of rate 1.
#
# *Why.* Stand at $t_i$, knowing the whole history. No event comes before $t$ if every instant on
# the way is empty, and the product of those chances $1 - \lambda\,dt$ is
# $e^{-(\Lambda(t) - \Lambda(t_i))}$. So the rescaled gap $E_i = \Lambda(t_{i+1}) - \Lambda(t_i)$
# satisfies
#
# $$P(E_i > x \mid \text{history}) = e^{-x}.$$
#
# The right side is an exponential distribution. Better still, *the history is not in it*. So $E_i$
# is independent of all the gaps before it. Independent exponential gaps make a Poisson process.
#
# The theorem makes three promises, and [lesson 02](02_likelihood.ipynb) tested only the first. Checking them all is called
# **residual analysis** (Ogata, 1988).
#
# | Promise | Test | Catches |
# |---|---|---|
# | The rescaled gaps are exponential | KS, on the residuals $u_i = 1 - e^{-E_i}$ | a kernel of the wrong shape |
# | The rescaled times are spread evenly | KS, on $\Lambda(t_i)/\Lambda(T)$ | a background that is too stiff |
# | The gaps are independent | the correlation of $u_i$ with $u_{i+1}$ | memory that the model lacks |
#
# The first test sorts the gaps, and so forgets *when* each one came. That is its blind spot. Here
# are all three, on the colleague's fit.


# %%
def three_tests(rescaled, total):
    """The p-values, from Λ at each event and Λ(T)."""
    u = 1 - np.exp(-np.diff(rescaled))
    return {
        "gaps": stats.kstest(u, "uniform").pvalue,
        "times": stats.kstest(rescaled / total, "uniform").pvalue,
        "independence": stats.pearsonr(u[:-1], u[1:]).pvalue,
    }


def rescale(fit):
    """Λ at each event, and Λ(T), for a constant background and one exponential."""
    times, end = fit.events.times, fit.events.window[1]
    values = compensator(np.append(times, end), times, fit.mu_c, fit.alpha[0], fit.beta[0])
    return values[:-1], values[-1]


# %% tags=["nbval-check-output"]
day = hl.simulate(hl.NewsShock(), alpha=0.5, beta=1, window=(0, 22200), seed=1, unit="s")
rigid = hl.fit(day, hl.Constant(), M=1)
for name, p in three_tests(*rescale(rigid)).items():
    print(f"{name:>12}: ours p = {p:.1g}, the package's {rigid.diagnostics().pvalue[name]:.1g}")

# %% [markdown]
# That answers the first half of the puzzle. The gaps pass, but the rescaled times fail beyond any
# doubt. `fit.diagnostics()` runs the three tests for any fit, and `fit.plot_diagnostics()` draws
# them.
#
# A p-value says *that* a model is wrong. A picture says *how*. Below, a **Q-Q plot** sets the
# sorted gaps against those of a true exponential, so that a right model lies on the diagonal. The
# middle panel is $N - \Lambda$ again. The right one has a dot for each pair of neighbouring
# residuals, and should be an even grey.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Four data sets, and drawing code. Click to open.
import warnings


def in_turn(rng):
    """Short and long gaps take turns. Taken together, they are exactly exponential."""
    u = (rng.uniform(0, 1, 2000) + np.arange(2000) % 2) / 2
    return -np.log(1 - u)


FAULTS = {
    "news, fitted as constant": lambda rng: day,
    "a dead time after each event": lambda rng: np.cumsum(0.15 + rng.exponential(1, 2000)),
    "short and long gaps in turn": lambda rng: np.cumsum(in_turn(rng)),
    "nothing: the model is right": lambda rng: hl.simulate(0.5, 0.5, 2, (0, 2000), seed=1),
}


@cache
def faulty_fit(fault):
    events = FAULTS[fault](np.random.default_rng(0))
    events = events if isinstance(events, hl.Events) else hl.Events(events, (0, events[-1]))
    with warnings.catch_warnings(action="ignore"):  # they are wrong on purpose
        return hl.fit(events, hl.Constant(), M=1)


def draw_residuals(figure, fault):
    (rescaled, total), (qq, drift, pairs) = rescale(faulty_fit(fault)), figure.subplots(1, 3)
    gaps, n = np.diff(rescaled), len(rescaled)
    expected = -np.log(1 - (np.arange(n - 1) + 0.5) / (n - 1))
    qq.loglog(expected, np.sort(gaps), ".", markersize=3, **plots.ESTIMATE)
    qq.plot(expected, expected, **plots.TRUTH)
    qq.set(xlim=(3e-3, 12), ylim=(3e-3, 12), xlabel="exponential", ylabel="rescaled gap")
    drift.axhspan(-1.36 * n**0.5, 1.36 * n**0.5, alpha=0.2, linewidth=0, **plots.DATA)
    drift.plot(rescaled, np.arange(1, n + 1) - rescaled, **plots.ESTIMATE)
    drift.set(xlabel="Λ(t)", ylabel="N − Λ", ylim=(-160, 160))
    u = 1 - np.exp(-gaps)
    pairs.plot(u[:-1], u[1:], ".", markersize=2, **plots.DATA)
    pairs.set(xlabel="one residual", ylabel="the next")
    for ax, (name, p) in zip(figure.axes, three_tests(rescaled, total).items(), strict=True):
        ax.set_title(f"{name}: p = {p:.1g}" if p > 1e-99 else f"{name}: p ≈ 0")
    return f"Simulated. What is wrong: {fault}."


# %% [markdown]
# **Predict.** The list holds three different faults. For each one, which of the three panels will
# show it?

# %%
residual_plots = Live(draw_residuals, fault=choice("what is wrong", FAULTS))
residual_plots

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Each fault shows clearly in a panel of its own. The news shows in the middle: $N - \Lambda$ sinks
# all morning, and shoots up in the burst. The dead time shows on the left, where the shortest gaps
# are missing. Taking turns shows on the right, as a chequerboard. No one test would have found all
# three.
#
# </details>

# %% [markdown]
# Two cautions. We test on the events that we fitted to, which makes the KS tests too kind (lesson
# [02](02_likelihood.ipynb)'s bootstrap mends that). And passing is no proof. A slow kernel that copies a moving background
# gives nearly the right $\lambda$, so it can pass all three, as it does in [lesson 02](02_likelihood.ipynb)'s shop.
#
# ## The ratio from counts alone
#
# Cut a long record into windows of length $w$, and count the events in each. The **Fano factor** is
# the variance of those counts over their mean. For a Poisson process it is 1. What is it for ours?
#
# Think in clusters, as in [lesson 01](01_events_that_cause_events.ipynb). An event's cluster is itself, and the clusters of its
# children. The number of children is Poisson with mean $\alpha$. For a sum of a Poisson number of
# independent parts, the variance is the mean number times the mean *square* of a part. So the size
# $S$ obeys
#
# $$E[S] = 1 + \alpha\,E[S], \qquad \mathrm{Var}[S] = \alpha\,E[S^2].$$
#
# The first gives $E[S] = 1/(1-\alpha)$. Put $\mathrm{Var}[S] = E[S^2] - E[S]^2$ into the second,
# and out comes $E[S^2] = 1/(1-\alpha)^3$.
#
# A long window holds a Poisson number of whole clusters, with mean $\mu w$. By the same rule,
#
# $$E[N] = \frac{\mu w}{1 - \alpha}, \quad \mathrm{Var}[N] = \frac{\mu w}{(1 - \alpha)^3},
# \quad\text{so}\quad F = \frac{1}{(1 - \alpha)^2}
# \quad\text{and}\quad \alpha = 1 - \frac{1}{\sqrt F}.$$
#
# We never used the kernel's shape. So counts alone give the branching ratio, with no fit at all.
#
# A short window cuts clusters apart. How much is lost depends on the **autocovariance**, the excess
# rate of pairs of events at a lag $s$. For one exponential, Hawkes (1971) showed that it falls as
# $e^{-\kappa s}$, with the $\kappa = \beta(1-\alpha)$ that we met above. Summing over the pairs in
# a window gives
#
# $$F(w) = 1 + \Big(\frac{1}{(1-\alpha)^2} - 1\Big)\Big(1 - \frac{1 - e^{-\kappa w}}{\kappa w}\Big).$$


# %%
def fano(times, end, width):
    counts = np.histogram(times, np.arange(0, end + 1e-9, width))[0]
    return counts.var(ddof=1) / counts.mean()


def fano_formula(width, alpha, beta):
    x = beta * (1 - alpha) * width
    return 1 + (1 / (1 - alpha) ** 2 - 1) * (1 - (1 - np.exp(-x)) / x)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def swinging(swing, seed):
    def rate(t):
        return 0.5 * (1 + swing * np.sin(2 * np.pi * t / 10_000))

    return hl.simulate(rate, 0.5, 2, window=(0, 50_000), seed=seed).times


def draw_fano(figure, swing, seed):
    times, widths, ax = swinging(swing, seed), np.geomspace(0.05, 500, 25), figure.subplots()
    ax.loglog(widths, [fano(times, 50_000, w) for w in widths], "o", label="counted", **plots.DATA)
    ax.plot(widths, fano_formula(widths, 0.5, 2), label="formula, for a constant background")
    ax.axhline(4, label="1 / (1 − α)²", **plots.TRUTH)
    ax.set(xlabel="window (s)", ylabel="Fano factor", ylim=(0.9, 150), title="simulated, α = 0.5")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    return f"From windows of 100 s: α = {1 - fano(times, 50_000, 100) ** -0.5:.2f}"


# %% [markdown]
# **Predict.** Now let the background swing slowly, by 30% either way. Which windows will it
# disturb, the short or the long? Will the estimate of $\alpha$ go up or down?

# %%
counting = Live(draw_fano, swing=slider("swing", 0.0, 0.6, 0.0, step=0.1), seed=new_draw())
counting

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The long ones, and up, from 0.5 to nearly 0.7. The swing adds a variance that grows as $w^2$, so
# the Fano factor no longer levels off. A plateau is the mark of a stationary Hawkes process. If
# there is none, any number that you read off is mostly a choice of window. Counts fall into lesson
# [02](02_likelihood.ipynb)'s trap just as the likelihood does.
#
# </details>

# %% [markdown]
# ## Where an error bar comes from
#
# Near its top, a log-likelihood is close to a parabola. A sharp top pins the parameters down, and a
# flat one does not. The sharpness is minus the matrix of second derivatives, or **Hessian**, and is
# called the observed **Fisher information** $I$. For a long record, the estimate is close to
# Gaussian, with covariance $I^{-1}$.
#
# For a point process there is a neat form. Differentiate
# $\log L = \sum\log\lambda(t_i) - \Lambda(T)$ twice, by parameters $a$ and $b$:
#
# $$-\frac{\partial^2 \log L}{\partial a\,\partial b}
# = \sum_i \frac{\partial_a\lambda\;\partial_b\lambda}{\lambda^2}
# \;-\; \Big[\sum_i \frac{\partial_a\partial_b\lambda}{\lambda}
# - \int \partial_a\partial_b\lambda\,dt\Big].$$
#
# The bracket is a sum over the events, less what the model expects of that sum. It is our fair game
# again, and has mean 0. So only first derivatives are needed. We take them by small differences.


# %%
def intensity(times, mu, alpha, beta):
    return mu + textbook.excitation_at_events(times, [alpha], [beta])


def information(times, best):
    def log_rate(x):
        return np.log(intensity(times, *x))

    slopes = np.array([log_rate(best + h) - log_rate(best - h) for h in 1e-6 * np.eye(3)]) / 2e-6
    return slopes @ slopes.T


# %% tags=["nbval-check-output"]
def fitted(end, seed):
    events = hl.simulate(0.5, 0.5, 2, window=(0, end), seed=seed)
    with warnings.catch_warnings(action="ignore"):  # among hundreds, a few fail a test by chance
        return hl.fit(events, hl.Constant(), M=1)


fit = fitted(2000, seed=1)
best = np.r_[fit.mu_c, fit.alpha, fit.beta]
errors = np.sqrt(np.diag(np.linalg.inv(information(fit.events.times, best))))
scatter = np.std([fitted(2000, seed).branching_ratio for seed in range(200)])
print(f"standard error of α: ours {errors[1]:.3f}, package {fit.standard_errors['alpha'][0]:.3f}")
print(f"standard deviation of α over 200 simulated records: {scatter:.3f}")

# %% [markdown]
# One record has told us how much 200 records would scatter. "Estimate ± 1.96 standard errors" is
# the **Wald interval**, which `fit.branching_interval()` gives.
#
# With few events the top is no parabola. Then do without one. Hold $\alpha$ at some value, choose
# the other parameters as well as you can, and note the log-likelihood. That curve is the **profile
# likelihood**. By Wilks's theorem, twice its fall from the top, at the true $\alpha$, is about
# $\chi^2$ with one degree of freedom. So a 95% interval is wherever it has fallen by less than
# $3.84/2 = 1.92$. Such a difference of log-likelihoods is a log **likelihood ratio**.


# %%
def profile(fit, alpha):
    def loss(x):
        return -hl.log_likelihood(fit.events, np.exp(x[0]), alpha, np.exp(x[1]))

    start = np.log([len(fit.events) / fit.events.duration * (1 - alpha), fit.beta[0]])
    return -minimize(loss, start, bounds=[(-8, 5)] * 2).fun - fit.log_likelihood


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
@cache
def profiled(end):
    fit = fitted(end, seed=2)
    error = float(fit.standard_errors["branching_ratio"])
    alphas = np.clip(fit.branching_ratio + error * np.linspace(-3, 5, 25), 0.01, 0.99)
    return fit, error, alphas, np.array([profile(fit, alpha) for alpha in alphas])


def draw_profile(figure, end):
    (fit, error, alphas, falls), ax = profiled(end), figure.subplots()
    parabola = -0.5 * ((alphas - fit.branching_ratio) / error) ** 2
    ax.plot(alphas, falls, linewidth=2.5, label="profile likelihood", **plots.ESTIMATE)
    ax.plot(alphas, parabola, label="Wald's parabola", **plots.OTHER)
    ax.axhline(-1.92, label="95%", **plots.DATA)
    ax.axvline(0.5, label="truth", **plots.TRUTH)
    ax.set(xlim=(0, 1), ylim=(-4.5, 1.2), xlabel="α", ylabel="log L, from its top")
    ax.legend(loc="upper left", ncols=4)
    return f"{len(fit.events):,} simulated events. Standard error {error:.3f}."


# %% [markdown]
# **Predict.** Go from 250 s of events to 4,000 s, which is 16 times as many. By what factor will
# the interval shrink? And at which end will the two curves disagree?

# %%
profiles = Live(draw_profile, end=choice("length (s)", [60, 250, 1000, 4000]))
profiles

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# By about 4, the square root of 16: information adds up over events, and the error is one over its
# square root. The curves disagree for the short record, where the profile is lopsided. With
# thousands of events they are the same.
#
# </details>

# %% [markdown]
# That answers the second half of the puzzle. An error bar measures the sharpness of *one model's*
# likelihood. It says how the estimate would scatter if that model were true. It knows nothing of
# the chance that the model is wrong, so run the three tests before you quote it.
#
# ### Is there any triggering at all?
#
# To test $\alpha = 0$, compare the Hawkes fit's log-likelihood with a Poisson fit's. But Wilks's
# theorem needs room on both sides of the truth, and $\alpha$ cannot be negative. When the truth is
# 0, half of all records would like a negative $\alpha$, and get exactly 0. So twice the gain is 0
# half of the time, and $\chi^2_1$ otherwise. Its 5% point is 2.71, and not 3.84.
#
# Even that holds only for a $\beta$ fixed in advance. At $\alpha = 0$, $\beta$ has no meaning, and
# a fit that may choose it gets many tries at finding a pattern in noise.


# %% tags=["nbval-check-output"]
def twice_the_gain(seed, **options):
    noise = hl.simulate(1, 0, 1, window=(0, 500), seed=seed)
    poisson = len(noise) * (np.log(len(noise) / 500) - 1)
    return 2 * (hl.fit(noise, hl.Constant(), **options).log_likelihood - poisson)


with warnings.catch_warnings(action="ignore"):  # fits to pure noise draw warnings
    fixed = np.array([twice_the_gain(seed, beta=2) for seed in range(400)])
    free = np.array([twice_the_gain(seed, M=1) for seed in range(400)])
for name, gains in {"β fixed": fixed, "β free": free}.items():
    print(
        f"{name:>7}: no gain in {np.mean(gains < 1e-6):.0%}, over 2.71 in {np.mean(gains > 2.71):.0%}"
    )

# %% [markdown]
# With $\beta$ free, the test cries "triggering" several times too often. So get its threshold by
# simulation, as we just did. This is also why the package asks a component to gain 4 in $\log L$,
# and not the 1.35 that the table would suggest.
#
# ## Summary
#
# - The conditional intensity defines the process. Its integral is the compensator, and
#   $N - \Lambda$ is a martingale.
# - A Hawkes process is stationary if $\alpha < 1$, and settles over $1/(\beta(1-\alpha))$.
# - Under the true model the rescaled times are a Poisson process. Test the gaps, the times and
#   independence: each finds what the others miss.
# - Over long windows the Fano factor is $1/(1-\alpha)^2$, if the background is constant.
# - Error bars come from the Fisher information or the profile likelihood. Both trust the model.
#
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
def _from_counts(counts, power=0.5):
    return 1 - (np.var(counts) / np.mean(counts)) ** -power


def _largest_drift(rescaled, total, size=np.abs):
    n = len(rescaled)
    return size(np.arange(1, n + 1) - n * rescaled / total).max() / np.sqrt(n)


def _error(times, mu, alpha, beta):
    return np.sqrt(np.linalg.inv(information(times, np.array([mu, alpha, beta])))[1, 1])


_runs = {a: hl.simulate(1, a, 3, window=(0, 30_000), seed=0).times for a in (0.3, 0.6, 0.8)}
key_1 = Key(
    _from_counts,
    cases=[(np.histogram(times, 1000)[0],) for times in _runs.values()],
    hint="Find the Fano factor of the counts, and solve F = 1/(1 − α)² for α.",
    mistakes={
        "F is the square of the mean cluster size, so take a root.": lambda x: _from_counts(x, 1),
        "That is the Fano factor itself. Go on to α.": lambda x: np.var(x) / np.mean(x),
    },
)
key_2 = Key(
    _largest_drift,
    cases=[rescale(rigid), rescale(fit), (np.sqrt(np.arange(1.0, 201)), 15.0)],
    relative=0.05,
    hint="At the i-th event N is i. Scale Λ so that it ends at n, and compare.",
    mistakes={
        "N can fall behind Λ as well as run ahead. Take the size of the difference.": (
            lambda x, total: _largest_drift(x, total, np.positive)
        ),
        "Divide by √n, the scale on which a fair game wanders.": (
            lambda x, total: _largest_drift(x, total) * np.sqrt(len(x))
        ),
    },
)
key_3 = Key(
    _error,
    cases=[(times[:500], 1.0, a, 3.0) for a, times in _runs.items()],
    hint="α is the second of the three parameters, so it has index 1.",
    mistakes={
        "That would be the error if μ and β were known. Invert the whole matrix first.": (
            lambda times, *x: information(times, np.array(x))[1, 1] ** -0.5
        ),
        "That is the variance. The standard error is its root.": lambda *x: _error(*x) ** 2,
    },
)

# %% [markdown]
# **1.** Some records hold only counts: cases in a week, or trades in a minute. Write the estimate
# of the branching ratio from an array of counts.


# %% tags=["exercise"]
def ratio_from_counts(counts):
    return ...


check(ratio_from_counts, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def ratio_from_counts(counts):
#     return 1 - np.sqrt(counts.mean() / counts.var())
#
#
# check(ratio_from_counts, key_1)
# print(ratio_from_counts(np.histogram(day.times, 74)[0]))
# ```
#
# On the day with news, whose truth is 0.5, counts in five minutes give about 0.9. The formula is
# exact for a constant background, and has no defence against any other.
#
# </details>

# %% [markdown]
# **2.** Build the test of the rescaled times yourself. With $n$ events, its statistic is the
# largest distance between $N$ and $n\,\Lambda(t)/\Lambda(T)$ at any event, divided by $\sqrt n$. A
# right model keeps that under 1.36, 95 times in 100.


# %% tags=["exercise"]
def largest_drift(rescaled, total):
    """rescaled: Λ at each event. total: Λ(T)."""
    return ...


check(largest_drift, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def largest_drift(rescaled, total):
#     n = len(rescaled)
#     return np.abs(np.arange(1, n + 1) - n * rescaled / total).max() / np.sqrt(n)
#
#
# check(largest_drift, key_2)
# print(largest_drift(*rescale(rigid)), largest_drift(*rescale(fit)))
# ```
#
# About 3 for the colleague's fit, and under 1.36 for the right model. The 1.36 is the grey band of
# the middle panel.
#
# </details>

# %% [markdown]
# **3.** Use `information` to return the standard error of $\alpha$ at given parameters. Then
# compare it with $1/\sqrt{I_{\alpha\alpha}}$. Which is larger, and why?


# %% tags=["exercise"]
def error_of_alpha(times, mu, alpha, beta):
    return ...


check(error_of_alpha, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def error_of_alpha(times, mu, alpha, beta):
#     covariance = np.linalg.inv(information(times, np.array([mu, alpha, beta])))
#     return np.sqrt(covariance[1, 1])
#
#
# check(error_of_alpha, key_3)
# print(error_of_alpha(fit.events.times, *best), information(fit.events.times, best)[1, 1] ** -0.5)
# ```
#
# Ours is larger. A higher $\alpha$ with a lower $\mu$ fits nearly as well, so not knowing $\mu$
# costs precision in $\alpha$. The more freedom the background has, the more it costs.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. G. Hawkes, "Spectra of some self-exciting and mutually exciting point processes",
#   *Biometrika* 58, 83 (1971). The model's first paper, which is all about its second-order
#   properties.
# - Y. Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). The three tests at
#   work.
# - S. J. Hardiman and J.-P. Bouchaud, "Branching-ratio approximation for the self-exciting Hawkes
#   process", *Physical Review E* 90, 062807 (2014). The ratio from counts, in a market.
