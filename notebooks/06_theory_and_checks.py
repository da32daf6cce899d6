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
# **The puzzle.** A colleague fits a constant background to a simulated day with news. They report a
# branching ratio between 0.62 and 0.69, and the fit passes the KS test of the gaps. But the true
# ratio is 0.5. What else should they have tested? And why does their interval miss the truth?
#
# **Aims.** By the end you can
#
# 1. define the conditional intensity and the compensator, and say when a Hawkes process is
#    stationary,
# 2. state the time-rescaling theorem, and run its three tests,
# 3. estimate the branching ratio from counts alone,
# 4. get an interval from the Fisher information, or from the profile likelihood.
#
# All data in this lesson are simulated.

# %%
import warnings

import numpy as np
from scipy import optimize, stats

import hawkeslab as hl
from hawkeslab import plots, textbook
from hawkeslab.keys import theory_and_checks as keys
from hawkeslab.widgets import Live, check, choice, new_draw, setup, slider

setup()

# %% [markdown]
# ## Definitions
#
# The **counting process** $N(t)$ is the number of events up to time $t$. The **history**
# $\mathcal H_t$ is the list of events before $t$. The **conditional intensity** is the expected
# rate, given the history:
#
# $$\lambda(t) = \lim_{dt \to 0} \frac{\Pr\big(N(t + dt) - N(t) = 1 \mid \mathcal H_t\big)}{dt}.$$
#
# In a Poisson process, $\lambda$ does not depend on the history. In a Hawkes process, each event
# raises it.
#
# A **Cox process** is a Poisson process whose rate is random and unobserved. The events do not
# change that rate, but they give information about it. So its conditional intensity also depends on
# the history, although nothing is triggered.
#
# The **compensator** $\Lambda$ is the integral of $\lambda$. For a constant background and one
# exponential,
#
# $$\Lambda(t) = \int_0^t \lambda(s)\,ds = \mu t + \alpha \sum_{t_i < t}\big(1 - e^{-\beta(t - t_i)}\big).$$


# %%
def compensator(t, times, mu, alpha, beta):
    age = np.maximum(np.subtract.outer(t, times), 0)  # 0 for events that are still to come
    return mu * t + alpha * (1 - np.exp(-beta * age)).sum(axis=1)


# %% [markdown]
# In a short time $dt$, $N$ rises by 1 with the probability $\lambda\,dt$, and $\Lambda$ rises by
# $\lambda\,dt$. So under the true model, the expected change of $N - \Lambda$ is 0 for every
# history. Such a process is a **martingale**. Each $dt$ adds $\lambda\,dt$ to its variance, which is
# therefore the mean of $\Lambda(t)$.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
runs = [hl.simulate(0.5, 0.6, 2, window=(0, 200), seed=seed).times for seed in range(30)]


def draw_martingale(figure, alpha):
    """The count minus the compensator is drawn against time, for 30 runs and for their mean.

    Two dashed lines open from 0. They mark two standard deviations under the true model.
    """
    t = np.linspace(0, 200, 101)
    paths = []
    for times in runs:
        counts = np.searchsorted(times, t)
        paths.append(counts - compensator(t, times, 0.5, alpha, 2))
    mean = np.mean(paths, axis=0)
    mean_rate = 0.5 / (1 - 0.6)
    limit = 2 * np.sqrt(mean_rate * t)
    ax = figure.subplots()
    ax.plot(t, np.transpose(paths), linewidth=0.7, **plots.DATA)
    ax.plot(t, mean, linewidth=2.5, label="mean of the runs", **plots.ESTIMATE)
    ax.plot(t, limit, label="±2 standard deviations, if the model is true", **plots.TRUTH)
    ax.plot(t, -limit, **plots.TRUTH)
    ax.set(xlabel="time (s)", ylabel="N(t) − Λ(t)", ylim=(-130, 190), title="30 simulated runs")
    ax.legend(loc="upper left")
    return f"At the end, the mean is {mean[-1]:.1f}."


# %% [markdown]
# **Predict.** These runs have $\alpha = 0.6$, and we compute $\Lambda$ with an assumed $\alpha$.
# Lower it to 0.3. Will the paths of $N - \Lambda$ drift up, drift down, or only spread out?

# %%
assumed = slider("assumed branching ratio α", 0.0, 0.9, 0.6, step=0.05, stops=[0.3])
martingale = Live(draw_martingale, alpha=assumed)
martingale

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The paths drift up, because the model expects too few events.** Only the true 0.6 gives no
# drift.
#
# </details>

# %% [markdown]
# ## Stationarity
#
# A process is **stationary** if its distribution does not change when we shift time. Take a
# constant background, and start with no history. Let $\bar\lambda(t)$ be the mean of $\lambda(t)$
# over many runs. The excitation $\lambda - \mu$ decays at the rate $\beta$, and each event adds
# $\alpha\beta$ to it. So
#
# $$\frac{d\bar\lambda}{dt} = -\beta\,(\bar\lambda - \mu) + \alpha\beta\,\bar\lambda,
# \qquad\text{which gives}\qquad
# \bar\lambda(t) = \frac{\mu}{1 - \alpha}\Big(1 - \alpha\,e^{-\beta(1 - \alpha)t}\Big).$$
#
# **With a constant background and $\alpha < 1$, a Hawkes process approaches a stationary process
# with the rate $\mu/(1-\alpha)$.** The case $\alpha = 1$ is **critical**. For $\alpha \ge 1$, the
# mean grows without limit.


# %%
def mean_intensity(t, mu, alpha, beta):
    return mu / (1 - alpha) * (1 - alpha * np.exp(-beta * (1 - alpha) * t))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_settling(figure, alpha):
    """The mean rate of 300 simulated runs is drawn against time, over 40 seconds.

    The formula's curve follows it. A dashed line marks the stationary rate.
    """
    edges = np.linspace(0, 40, 41)
    times = [hl.simulate(1, alpha, 1, window=(0, 40), seed=seed).times for seed in range(300)]
    counts, _ = np.histogram(np.concatenate(times), edges)
    stationary = 1 / (1 - alpha)
    ax = figure.subplots()
    ax.stairs(counts / 300, edges, fill=True, alpha=0.5, label="300 simulated runs", **plots.DATA)
    ax.plot(edges, mean_intensity(edges, 1, alpha, 1), label="the formula", **plots.ESTIMATE)
    ax.axhline(stationary, label="μ / (1 − α)", **plots.TRUTH)
    ax.set(xlabel="time (s)", ylabel="mean events per s", xlim=(0, 40), ylim=(0, 1.35 * stationary))
    ax.legend(loc="upper left", ncols=3)
    share = mean_intensity(10, 1, alpha, 1) / stationary
    return f"After 10 s, the formula has reached {share:.0%} of the stationary rate."


# %% [markdown]
# **Predict.** The kernel's time scale is $1/\beta = 1$ s. Raise $\alpha$ to 0.95. Will the mean rate
# be near its stationary value after 10 s?

# %%
settling = Live(draw_settling, alpha=slider("branching ratio α", 0.0, 0.95, 0.5, step=0.05))
settling

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **At $\alpha = 0.95$, the mean rate is still rising after 40 s.** It changes on the time scale
# $1/(\beta(1-\alpha))$, which is 20 s. So a nearly critical process changes slowly, and can look
# like a moving background.
#
# </details>

# %% [markdown]
# ## The time-rescaling theorem
#
# **Theorem.** If $\lambda$ is the true conditional intensity, and $\Lambda$ grows without limit, then
# the **rescaled times** $\Lambda(t_1), \Lambda(t_2), \dots$ are a Poisson process of rate 1.
#
# *Outline of the proof.* Given the history up to event $i$, the probability of no further event
# before $t$ is $e^{-(\Lambda(t) - \Lambda(t_i))}$. So the rescaled gap
# $x_i = \Lambda(t_{i+1}) - \Lambda(t_i)$ is exponential, with mean 1. This distribution is the same
# for every history, so $x_i$ is independent of the earlier gaps. Independent exponential gaps make
# a Poisson process.
#
# The theorem gives three tests, which together are called **residual analysis**. You met the first
# two in [lesson 02](02_likelihood.ipynb). The **residuals** are $u_i = 1 - e^{-x_i}$.
#
# | Test | Under the true model | Finds |
# |---|---|---|
# | KS test of the gaps | $u_i$ is uniform | a kernel of the wrong shape |
# | KS test of the times | $\Lambda(t_i)/\Lambda(T)$ is uniform | a background that is too stiff |
# | Test of independence | $u_i$ and $u_{i+1}$ are uncorrelated | memory that the model lacks |


# %% tags=["nbval-check-output"]
def rescale(fit):  # returns Λ at each event, and Λ(T)
    times = fit.events.times
    t = np.append(times, fit.events.duration)
    values = compensator(t, times, fit.mu_c, fit.alpha[0], fit.beta[0])
    return values[:-1], values[-1]


def three_tests(rescaled, total):
    u = 1 - np.exp(-np.diff(rescaled))
    return {
        "KS test of the gaps": stats.kstest(u, "uniform").pvalue,
        "KS test of the times": stats.kstest(rescaled / total, "uniform").pvalue,
        "test of independence": stats.pearsonr(u[:-1], u[1:]).pvalue,
    }


def constant_fit(events):
    with warnings.catch_warnings(action="ignore"):  # we run the tests ourselves
        return hl.fit(events, hl.Constant(), M=1)


day = hl.simulate(hl.NewsShock(), alpha=0.5, beta=1, window=(0, 22200), seed=1, unit="s")
colleague = constant_fit(day)
low, high = colleague.branching_interval()
print(f"The colleague's interval for the branching ratio is {low:.2f} to {high:.2f}.")
for name, p in three_tests(*rescale(colleague)).items():
    print(f"The {name} gives p = {p:.1g}.")

# %% [markdown]
# **The colleague's fit passes the KS test of the gaps, but fails the other two tests.**
# `fit.diagnostics()` runs all three on any fit.
#
# Each test has a picture, which shows *how* a model is wrong. A **Q-Q plot** draws the sorted
# rescaled gaps against the values expected for an exponential distribution.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Five data sets, and drawing code. Click to open.
from functools import cache


def from_gaps(gaps):
    times = np.cumsum(gaps)
    return hl.Events(times, (0, times[-1]))


def with_dead_time():
    rng = np.random.default_rng(0)
    return from_gaps(0.15 + rng.exponential(1, 2000))


def alternating():
    """Short and long gaps alternate. Taken together, they are exactly exponential."""
    rng = np.random.default_rng(0)
    is_long = np.arange(2000) % 2
    u = (rng.uniform(0, 1, 2000) + is_long) / 2
    return from_gaps(-np.log(1 - u))


def slow_wave(t):
    return 0.5 * (1 + 0.8 * np.sin(2 * np.pi * t / 2000))


FAULTS = {
    "nothing: the model is true": hl.simulate(0.5, 0.5, 2, (0, 2000), seed=1),
    "the day has news": day,
    "no gap is under 0.15 s": with_dead_time(),
    "short and long gaps alternate": alternating(),
    "a slow wave, no triggering": hl.simulate(slow_wave, 0, 1, (0, 4000), seed=1),
}


@cache
def faulty_fit(fault):
    return constant_fit(FAULTS[fault])


def draw_residuals(figure, fault):
    """Three panels check one fit, and each has its test's p-value.

    The first is a Q-Q plot of the rescaled gaps, with its diagonal. The second has N − Λ against Λ,
    with a grey zone around 0. The third has each residual against the one before it.
    """
    fit = faulty_fit(fault)
    rescaled, total = rescale(fit)
    n = len(rescaled)
    gaps = np.diff(rescaled)
    qq, drift, pairs = figure.subplots(1, 3)

    levels = (np.arange(n - 1) + 0.5) / (n - 1)
    expected = -np.log(1 - levels)
    qq.loglog(expected, np.sort(gaps), ".", markersize=3, **plots.ESTIMATE)
    qq.plot(expected, expected, **plots.TRUTH)
    qq.set(xlim=(3e-3, 12), ylim=(3e-3, 12), xlabel="expected gap", ylabel="rescaled gap")

    limit = 1.36 * np.sqrt(n)
    drift.axhspan(-limit, limit, alpha=0.2, linewidth=0, **plots.DATA)
    drift.plot(rescaled, np.arange(1, n + 1) - rescaled, **plots.ESTIMATE)
    drift.set(xlabel="Λ(t)", ylabel="N − Λ", ylim=(-160, 160))

    u = 1 - np.exp(-gaps)
    pairs.plot(u[:-1], u[1:], ".", markersize=2, **plots.DATA)
    pairs.set(xlabel="one residual", ylabel="the next residual")

    for ax, (name, p) in zip(figure.axes, three_tests(rescaled, total).items(), strict=True):
        result = f"p = {p:.1g}" if p > 1e-99 else "p < 1e-99"
        ax.set_title(f"{name}\n{result}")
    return f"The data are simulated. The fitted branching ratio is {fit.branching_ratio:.2f}."


# %% [markdown]
# **Predict.** For a true model, the left panel follows the diagonal, the middle stays in the grey
# zone, and the right is evenly filled. The list holds four faults, each fitted with a constant
# background. Which panel will show each fault?

# %%
residual_plots = Live(draw_residuals, fault=choice("what is wrong", FAULTS))
residual_plots

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Each test finds a different fault, but no test finds the slow wave.** The news shows in the
# middle, the missing short gaps on the left, and the alternating gaps on the right. For the wave, a
# slow kernel gives nearly the true intensity, with a false branching ratio of 0.9.
#
# </details>

# %% [markdown]
# **Passing the tests does not prove that a model is true.** Also, we test on the events that we
# fitted, so the KS test of the gaps rejects too seldom. `fit.ks_test(bootstrap=99)` corrects that by
# a **bootstrap**: it simulates 99 records from the fit, refits each, and compares their KS distances
# with ours.
#
# ## The branching ratio from counts
#
# Cut a long record into windows of length $w$, and count the events $N$ in each. The **Fano factor**
# $\phi$ is the variance of the counts divided by their mean. For a constant Poisson rate it is 1.
#
# For a Hawkes process, we use the clusters of [lesson 01](01_events_that_cause_events.ipynb) and one
# rule. A sum of a Poisson number of independent terms has a variance equal to the mean number times
# the mean *square* of a term. We write $E$ for a mean.
#
# 1. A cluster of size $C$ is one event plus its children's clusters. The number of children is
#    Poisson with mean $\alpha$. So $E[C] = 1/(1-\alpha)$, and $\mathrm{Var}[C] = \alpha\,E[C^2]$.
# 2. Since $\mathrm{Var}[C] = E[C^2] - E[C]^2$, we get $E[C^2] = 1/(1-\alpha)^3$.
# 3. With a constant background, a long window holds a Poisson number of whole clusters, with mean
#    $\mu w$. So
#
# $$\phi = \frac{\mathrm{Var}[N]}{E[N]} = \frac{\mu w\,E[C^2]}{\mu w\,E[C]} = \frac{1}{(1 - \alpha)^2},
# \qquad \alpha = 1 - \frac{1}{\sqrt\phi}.$$
#
# The kernel's shape does not matter. But a short window cuts clusters apart, and gives a smaller
# $\phi$.


# %%
def fano(times, T, width):
    counts, _ = np.histogram(times, np.arange(0, T + 1e-9, width))
    return counts.var(ddof=1) / counts.mean()


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def swinging(swing, seed):
    def rate(t):
        return 0.5 * (1 + swing * np.sin(2 * np.pi * t / 10_000))

    return hl.simulate(rate, 0.5, 2, window=(0, 50_000), seed=seed).times


def draw_fano(figure, swing, seed):
    """The Fano factor is drawn against the length of the window, on logarithmic axes.

    It starts near 1 for short windows, and then rises. A dashed line at 4 marks the formula's value.
    """
    times = swinging(swing, seed)
    widths = np.geomspace(0.05, 500, 25)
    factors = [fano(times, 50_000, width) for width in widths]
    ax = figure.subplots()
    ax.semilogx(widths, factors, "o-", label="from the counts", **plots.ESTIMATE)
    ax.axhline(4, label="1 / (1 − α)²", **plots.TRUTH)
    plots.log_scale(ax, 0.9, 150)
    ax.set(xlabel="window w (s)", ylabel="Fano factor φ", title="A simulated record, with α = 0.5")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")
    estimate = 1 - 1 / np.sqrt(fano(times, 50_000, 100))
    return f"Windows of 100 s give α = {estimate:.2f}."


# %% [markdown]
# **Predict.** The background starts constant. Set the swing to 0.3, so that the background goes
# slowly 30% above and below its mean. Will the Fano factor change for short windows, or for long
# ones? Will the estimate of $\alpha$ rise or fall?

# %%
swing = slider("swing of the background", 0.0, 0.6, 0.0, step=0.1, stops=[0.3])
counting = Live(draw_fano, swing=swing, seed=new_draw())
counting

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A moving background raises the Fano factor of long windows, and the estimate rises from 0.5 to
# nearly 0.7.** The swing adds a variance proportional to $w^2$, so the curve keeps rising. The
# estimate then depends on your choice of $w$.
#
# </details>

# %% [markdown]
# ## Standard errors
#
# Let $\theta = (\mu, \alpha, \beta)$. The **observed Fisher information** $I$ is minus the Hessian of
# $\log L$ at the estimate. For a long record from the model, the estimate is nearly Gaussian, with
# the covariance matrix $I^{-1}$. The square roots of its diagonal are the **standard errors**.
#
# Differentiate $\log L = \sum_i\log\lambda(t_i) - \Lambda(T)$ twice. With $\partial_j$ for the
# derivative with respect to $\theta_j$,
#
# $$I_{jk} = \sum_i \partial_j\log\lambda(t_i)\;\partial_k\log\lambda(t_i)
# - \Big[\sum_i \frac{\partial_j\partial_k\lambda(t_i)}{\lambda(t_i)}
# - \int_0^T \partial_j\partial_k\lambda\,dt\Big].$$
#
# At the true parameters, the bracket is a martingale, and its mean is 0. Near them, it is small
# beside the first sum. That sum alone is the **outer-product estimate** of $I$. It needs only
# gradients. (Statisticians call the gradient of $\log L$ the score function. It is not our score.)


# %% tags=["nbval-check-output"]
def log_intensity(times, mu, alpha, beta):
    return np.log(mu + textbook.excitation_at_events(times, [alpha], [beta]))


def information(times, theta):  # the outer-product estimate
    gradients = np.zeros((3, len(times)))
    for j, shift in enumerate(1e-6 * np.eye(3)):
        above = log_intensity(times, *(theta + shift))
        below = log_intensity(times, *(theta - shift))
        gradients[j] = (above - below) / 2e-6
    return gradients @ gradients.T


def fitted(T, seed):
    return constant_fit(hl.simulate(0.5, 0.5, 2, window=(0, T), seed=seed))


fit = fitted(2000, seed=1)
theta = np.r_[fit.mu_c, fit.alpha, fit.beta]
covariance = np.linalg.inv(information(fit.events.times, theta))
estimates = [fitted(2000, seed).branching_ratio for seed in range(200)]
print(f"The outer product gives α a standard error of {np.sqrt(covariance[1, 1]):.3f}.")
print(f"The package, which uses the Hessian, gives {fit.standard_errors['alpha'][0]:.3f}.")
print(f"The estimates from 200 records have a standard deviation of {np.std(estimates):.3f}.")

# %% [markdown]
# **The standard error from one record predicts how the estimate varies between records.** The
# estimate ± 1.96 standard errors is the 95% **Wald interval**. `fit.branching_interval()` gives it.
#
# ## The profile likelihood
#
# The Wald interval assumes that $\log L$ is a parabola. The **profile likelihood** does not. For
# each $\alpha$, it is the maximum of $\log L$ over the other parameters. By **Wilks's theorem**,
# twice its fall from the top to the true $\alpha$ is about $\chi^2$ with one degree of freedom. So a
# 95% interval holds every $\alpha$ where the fall is below $3.84/2 = 1.92$.


# %%
def profile(fit, alpha):  # measured from the top
    def loss(logs):
        mu, beta = np.exp(logs)
        return -hl.log_likelihood(fit.events, mu, alpha, beta)

    rate = len(fit.events) / fit.events.duration
    start = np.log([rate * (1 - alpha), fit.beta[0]])
    found = optimize.minimize(loss, start, bounds=[(-8, 5)] * 2)
    return -found.fun - fit.log_likelihood


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
@cache
def profiled(T):
    fit = fitted(T, seed=2)
    error = float(fit.standard_errors["branching_ratio"])
    alphas = fit.branching_ratio + error * np.linspace(-3, 5, 25)
    alphas = alphas.clip(0.01, 0.99)
    heights = np.array([profile(fit, alpha) for alpha in alphas])
    return fit, error, alphas, heights


def draw_profile(figure, T):
    """The profile likelihood and Wald's parabola are drawn against α, both with their top at 0.

    Each interval is where its curve lies above a level line at −1.92. A dashed line marks the true
    α of 0.5.
    """
    fit, error, alphas, heights = profiled(T)
    parabola = -0.5 * ((alphas - fit.branching_ratio) / error) ** 2
    ax = figure.subplots()
    ax.plot(alphas, heights, linewidth=3.5, label="profile likelihood", **plots.ESTIMATE)
    ax.plot(alphas, parabola, linewidth=1.5, label="Wald's parabola", **plots.OTHER)
    ax.axhline(-1.92, label="a fall of 1.92", **plots.DATA)
    ax.axvline(0.5, ymax=0.85, label="truth", **plots.TRUTH)
    ax.set(xlim=(0, 1), ylim=(-4.5, 1.2), xlabel="branching ratio α", ylabel="log L, from its top")
    ax.legend(loc="upper left", ncols=4)
    return (
        f"The record has {len(fit.events):,} simulated events. The standard error is {error:.3f}."
    )


# %% [markdown]
# **Predict.** The record starts at 4,000 s, where the two curves agree. Choose 250 s, which is 16
# times shorter. How many times wider will the interval be? Will the curves still agree at 60 s?

# %%
profiles = Live(draw_profile, T=choice("length of the record T (s)", [4000, 1000, 250, 60]))
profiles

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A record that is 16 times shorter gives an interval about 4 times wider.** The information is
# proportional to the length. At 60 s the profile is not symmetric, and the curves disagree. Both
# intervals miss the truth in that record, but Wald's misses by more.
#
# </details>

# %% [markdown]
# **Both intervals assume that the model is true.** The colleague's background was wrong, and no
# interval measures that error. So run the three tests before you report an interval.
#
# Wilks's theorem fails at $\alpha = 0$, because $\alpha$ cannot be negative and $\beta$ then has no
# effect. To test whether there is any triggering, use `hl.likelihood_ratio_test`, which gets its
# p-value by simulation.
#
# ## Summary
#
# - Under the true model, $N - \Lambda$ is a martingale, and the rescaled times are a Poisson process.
# - Test the gaps, the times and independence. A wrong model can still pass all three.
# - With a constant background and $\alpha < 1$, the process becomes stationary. Long windows then
#   have the Fano factor $1/(1-\alpha)^2$.
# - Intervals come from the Fisher information or the profile likelihood. Both assume a true model.

# %% [markdown]
# ## Exercises
#
# **1.** Some records hold only counts, such as cases in each week. Return the estimate of the
# branching ratio from an array of counts.


# %% tags=["exercise"]
def ratio_from_counts(counts):
    return ...


check(ratio_from_counts, keys.ratio_from_counts)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def ratio_from_counts(counts):
#     phi = counts.var() / counts.mean()
#     return 1 - 1 / np.sqrt(phi)
#
#
# check(ratio_from_counts, keys.ratio_from_counts)
# counts, _ = np.histogram(day.times, np.arange(0, 22201, 300))
# print(f"The day with news gives {ratio_from_counts(counts):.2f}.")
# ```
#
# On the day with news, windows of five minutes give about 0.9, although the truth is 0.5. The
# formula needs a constant background.
#
# </details>

# %% [markdown]
# **2.** Write the statistic of the KS test of the times. With $n$ events, take the largest distance
# between $i$ and $n\,\Lambda(t_i)/\Lambda(T)$, for $i = 1, \dots, n$. Divide it by $\sqrt n$. For a
# true model, the result is below 1.36 in about 95% of records.


# %% tags=["exercise"]
def largest_drift(rescaled, total):  # Λ at each event, and Λ(T)
    return ...


check(largest_drift, keys.largest_drift)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def largest_drift(rescaled, total):
#     n = len(rescaled)
#     differences = np.arange(1, n + 1) - n * rescaled / total
#     return np.abs(differences).max() / np.sqrt(n)
#
#
# check(largest_drift, keys.largest_drift)
# print(f"The colleague's fit gives {largest_drift(*rescale(colleague)):.2f}.")
# print(f"The fit of a true model gives {largest_drift(*rescale(fit)):.2f}.")
# ```
#
# The colleague's fit gives about 3, and the true model less than 1.36. The grey zone in the picture
# of $N - \Lambda$ is $\pm 1.36\sqrt n$.
#
# </details>

# %% [markdown]
# **3.** Use `information` to return the standard error of $\alpha$ at the given parameters. Then
# compare it with $1/\sqrt{I_{\alpha\alpha}}$, from the diagonal entry for $\alpha$. Which is larger,
# and why?


# %% tags=["exercise"]
def error_of_alpha(times, mu, alpha, beta):
    return ...


check(error_of_alpha, keys.error_of_alpha)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def error_of_alpha(times, mu, alpha, beta):
#     theta = np.array([mu, alpha, beta])
#     covariance = np.linalg.inv(information(times, theta))
#     return np.sqrt(covariance[1, 1])
#
#
# check(error_of_alpha, keys.error_of_alpha)
# from_diagonal = 1 / np.sqrt(information(fit.events.times, theta)[1, 1])
# print(f"Compare {error_of_alpha(fit.events.times, *theta):.3f} with {from_diagonal:.3f}.")
# ```
#
# The standard error is larger. The other value assumes that $\mu$ and $\beta$ are known. But a higher
# $\alpha$ with a lower $\mu$ fits nearly as well, so an unknown $\mu$ makes $\alpha$ less certain.
#
# </details>

# %% [markdown]
# ## Read next
#
# - A. G. Hawkes, "Spectra of some self-exciting and mutually exciting point processes",
#   *Biometrika* 58, 83 (1971). This paper introduced the model, and derived its covariances.
# - Y. Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). It applies residual
#   analysis to earthquakes.
# - S. J. Hardiman and J.-P. Bouchaud, "Branching-ratio approximation for the self-exciting Hawkes
#   process", *Physical Review E* 90, 062807 (2014). It estimates a market's ratio from counts.
