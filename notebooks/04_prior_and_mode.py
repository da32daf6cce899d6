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
# # 04 · The prior and the mode
#
# **The puzzle.** In [lesson 03](03_splines_in_natural_time.ipynb), a spline with few basis
# functions missed real changes, and a spline with many followed noise. Can we keep many basis
# functions, and still get a smooth curve?
#
# **Aims.** By the end you can
#
# 1. write a preference for smooth curves as a Gaussian prior,
# 2. say what a value of the smoothness V means,
# 3. find the most probable curve by Newton's method.
#
# We do everything twice: first for one unknown number, and then for a curve with 40 weights.

# %%
import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots, textbook
from hawkeslab.keys import prior_and_mode as keys
from hawkeslab.widgets import Live, check, new_draw, player, setup, show, slider

setup()

# %% [markdown]
# ## The prior and the posterior of one number
#
# You expect a Poisson process to have about 0.15 events a second. Then you see 6 events in 10
# seconds, which is 0.6 a second. What should you believe now?
#
# The unknown is the logarithm of the rate, $a = \log\mu$. By [lesson 02](02_likelihood.ipynb), the
# log-likelihood is $\log L(a) = 6a - 10e^a$.
#
# The **prior** is a probability density for $a$. It states your belief before you see the data. We
# use a Gaussian (normal) density with the mean $a_0 = \log 0.15$:
#
# $$p(a) = \sqrt{\frac{P}{2\pi}}\; e^{-\frac12 P (a - a_0)^2} .$$
#
# The **precision** $P$ is 1 divided by the variance. A large precision gives a narrow prior.
#
# The **posterior** is the density of $a$ after you see the data. By **Bayes' rule**, it is
# proportional to the likelihood times the prior. Without constants, its logarithm is
#
# $$J(a) = \log L(a) - \tfrac12 P\,(a - a_0)^2 .$$
#
# The **mode** $a^*$ is the value that maximises $J$. It is also called the maximum a posteriori
# (MAP) estimate.

# %%
a_0 = np.log(0.15)


def log_L1(a):  # a 1 in a name means "for one number"
    return 6 * a - 10 * np.exp(a)


def J1(a, P):
    return log_L1(a) - P * (a - a_0) ** 2 / 2


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
a_grid = np.linspace(-8, 3, 4401)


def beliefs(P):
    """The prior, the likelihood and the posterior on a grid, each scaled to a height of 1."""
    log_prior = -P * (a_grid - a_0) ** 2 / 2
    logs = [log_prior, log_L1(a_grid), J1(a_grid, P)]
    return [np.exp(curve - curve.max()) for curve in logs]


def draw_beliefs(figure, P):
    """The prior, the likelihood and the posterior are drawn against a, the logarithm of the rate.

    Each is scaled to a height of 1. The prior has its peak at −1.9, and the likelihood at −0.5.
    """
    prior, likelihood, posterior = beliefs(P)
    ax = figure.subplots()
    ax.fill_between(a_grid, likelihood, alpha=0.35, label="likelihood", **plots.DATA)
    ax.plot(a_grid, prior, label="prior", **plots.OTHER)
    ax.plot(a_grid, posterior, label="posterior", **plots.ESTIMATE)
    ax.set(xlim=(-4, 1.5), xlabel="a = log μ", ylabel="height (each peak scaled to 1)")
    ax.legend(loc="center left")
    rate = np.exp(a_grid[posterior.argmax()])
    return f"At the mode, the rate is {rate:.2f} events a second."


# %% [markdown]
# **Predict.** The prior starts so wide that the posterior has the shape of the likelihood. Raise
# the precision P. Which way will the posterior move? The prior and the data disagree, so will the
# posterior ever be wider than the prior?

# %%
belief = Live(draw_beliefs, P=slider("prior's precision P", 0.01, 100, 0.01, log=True))
belief

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The mode moves from the data's rate, 0.6, towards the prior's rate, 0.15.** The posterior is
# never wider than the prior, because the data add precision even when they disagree with it.
#
# </details>

# %% [markdown]
# ## Newton's method for one number
#
# The picture found the mode on a grid, which is impossible with 40 unknowns. A faster method uses
# the slope $J'$ and the **curvature** $H$, which is minus the second derivative:
#
# $$J'(a) = 6 - 10e^a - P\,(a - a_0), \qquad H = -J''(a) = 10e^a + P .$$
#
# Each **iteration** of **Newton's method** does three things:
#
# 1. Compute $J'$ and $H$ at the present $a$.
# 2. Approximate $J(a + s)$ by the parabola $J(a) + J's - \frac12 Hs^2$.
# 3. Move to the top of that parabola, by adding the **step** $s = J'/H$ to $a$.


# %%
def slope_and_curvature1(a, P):
    slope = 6 - 10 * np.exp(a) - P * (a - a_0)
    H = 10 * np.exp(a) + P
    return slope, H


def newton1(P, iterations=30):
    path = [a_0]  # start at the prior's mean
    for _ in range(iterations):
        slope, H = slope_and_curvature1(path[-1], P)
        path.append(path[-1] + slope / H)
    return np.array(path)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_newton1(figure, frame):
    """The log posterior J is drawn against a. It has one maximum, near a = −0.7.

    A dot marks the present value of a. Every second frame adds the parabola that approximates J
    at the dot, and marks the top of that parabola.
    """
    P = 1
    done = frame // 2
    path = newton1(P)
    a = path[done]
    slope, H = slope_and_curvature1(a, P)
    ax = figure.subplots()
    ax.plot(a_grid, J1(a_grid, P), label="J, with P = 1", **plots.OTHER)
    ax.plot(path[:done], J1(path[:done], P), "o", **plots.DATA)
    ax.plot(a, J1(a, P), "o", color="black", markersize=9, zorder=5, label="present a")
    shows_parabola = frame % 2 == 1
    if shows_parabola:
        s = a_grid - a
        parabola = J1(a, P) + slope * s - H * s**2 / 2
        next_a = path[done + 1]
        ax.plot(a_grid, parabola, label="parabola", **plots.ESTIMATE)
        ax.plot([next_a, next_a], [parabola.max(), -15], ":^", label="next a", **plots.ESTIMATE)
    ax.set(xlim=(-2.4, 0.8), ylim=(-14, -8.4), xlabel="a = log μ", ylabel="log posterior J")
    ax.legend(loc="upper left")
    return f"Iterations so far: {done}. Now a = {a:.5f}, the slope is {slope:.5f}, and H = {H:.2f}."


# %% [markdown]
# **Predict.** Newton's method starts at the black dot. One frame draws the parabola, and the next
# takes the step. Will the first step end before the maximum of J, or beyond it? How many iterations
# bring $a$ within 0.001 of the mode: about 4, 40 or 400?

# %%
one_unknown = Live(draw_newton1, frame=player("frame", 0, 10, 0, seconds=1))
one_unknown

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The first step ends beyond the maximum, but four iterations are enough.** The step is too long
# because the curvature is small at the start. Near the mode, each iteration about doubles the
# number of correct digits.
#
# </details>

# %% [markdown]
# ## A prior for two weights
#
# A spline is smooth if neighbouring weights are similar. Start with two weights,
# $a = (a_1, a_2)$, whose average is $\bar a$. Give their difference the precision $V$, and their
# average the precision $W$. Without its constant, the log prior is
#
# $$\log p(a) = -\frac V2 (a_2 - a_1)^2 - \frac W2 \bar a^2 = -\tfrac12\, a^\top P a .$$
#
# The **precision matrix** $P$ collects the coefficients. Its inverse is the covariance matrix. To
# find $P$, write the difference as $Da$, with the row $D = (-1 \;\; 1)$. Its square is
# $a^\top D^\top D a$. Similarly, $\bar a^2 = a^\top U a / 2^2$, where $U$ is a matrix of ones. So
# $P = V D^\top D + W U / 2^2$.


# %%
def pairs(V, W=1):
    D = np.array([[-1, 1]])
    P = V * D.T @ D + W / 2**2  # NumPy adds the number to every entry
    rng = np.random.default_rng(0)
    return rng.multivariate_normal([0, 0], np.linalg.inv(P), 500, method="cholesky")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_pairs(figure, V):
    """The left panel has 500 pairs of weights from the prior, with the second against the first.

    They form a cloud around the origin. The right panel draws 15 of the pairs as short lines.
    """
    drawn = pairs(V)
    cloud, lines = figure.subplots(1, 2, sharey=True)
    cloud.plot(*drawn.T, ".", alpha=0.4, **plots.OTHER)
    cloud.set(xlim=(-5, 5), ylim=(-5, 5), xlabel="$a_1$", ylabel="$a_2$", title="500 pairs")
    lines.plot(drawn[:15].T, "o-", linewidth=1, **plots.OTHER)
    lines.set_xticks([0, 1], ["$a_1$", "$a_2$"])
    lines.set_title("15 of the pairs, as very short curves")
    differences = np.diff(drawn)
    averages = drawn.mean(axis=1)
    return (
        f"The standard deviation is {differences.std():.2f} for the difference, "
        f"and {averages.std():.2f} for the average."
    )


# %% [markdown]
# **Predict.** Each dot is a pair of weights from the prior, with W = 1. As V grows, will the cloud
# of dots shrink to a point, or to another shape?

# %%
two_weights = Live(draw_pairs, V=slider("smoothness V", 0.25, 100, 0.25, log=True))
two_weights

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The cloud shrinks to the line $a_1 = a_2$, so V controls the shape of a curve and W its
# level.** The difference has the standard deviation $1/\sqrt V$. The average does not depend on V.
#
# </details>

# %% [markdown]
# ## A prior for a curve
#
# We simulate a day with a U-shaped background, and use $m = 40$ basis functions. We assume that the
# kernel is known, and so is the excitation $K_i$ at each event. The module `textbook` holds plain
# versions of the functions that you build.

# %%
truth = hl.UShape()
T = 22200
times = hl.simulate(truth, alpha=0.5, beta=1, window=(0, T), seed=1).times
n = len(times)
m = 40
gaps = np.diff(times, prepend=0, append=T)
K = textbook.excitation_at_events(times, alpha=[0.5], beta=[1])
F = textbook.basis(n, m)  # F @ a is log μ on each gap
D = textbook.basis(n, m, derivative=1)[1:]  # D @ a is the slope of log μ at each event

# %% [markdown]
# The paper's prior has the same two terms. The **smoothness** $V$ is now the precision of the
# slopes of $\log\mu$ in natural time. The average weight stays near $\log\mu_c$, where $\mu_c$ is a
# **typical rate** of the background. Again without its constant,
#
# $$\log p(a) = -\frac{V}{2} \sum_{i=1}^n (Da)_i^2 - \frac{W}{2}\,(\bar a - \log\mu_c)^2 .$$
#
# This prior is Gaussian. Every weight has the mean $\log\mu_c$, and the precision matrix is
#
# $$P = V D^\top D + \frac{W}{m^2}\,U .$$
#
# Without $W$, all levels would be equally probable, and the density could not have an area of 1.
# The paper suggests $W = 10^4$. For now we choose $\mu_c$ by eye.

# %%
mu_c = 0.065
W = 1e4
prior_mean = np.full(m, np.log(mu_c))


def precision(V):
    return V * D.T @ D + W / m**2


def prior_curves(V, count, seed=0):  # each column is one draw of log μ
    rng = np.random.default_rng(seed)
    covariance = np.linalg.inv(precision(V))
    weights = rng.multivariate_normal(prior_mean, covariance, count, method="cholesky")
    return F @ weights.T


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_prior(figure, V, seed):
    """Five backgrounds from the prior are drawn against natural time, on a logarithmic axis.

    Each rises and falls at random around the typical rate of 0.065 events a second.
    """
    curves = prior_curves(V, 5, seed)
    ax = figure.subplots()
    ax.plot(np.exp(curves), linewidth=1.5)
    plots.log_scale(ax, 3e-4, 10)
    ax.set(xlabel="natural time (events)", ylabel="μ, events per s", title="Five prior curves")
    return f"The standard deviation of log μ along a curve is {curves.std(axis=0).mean():.3f}."


# %% [markdown]
# **Predict.** These curves come from the prior alone, with V = 300. Raise V to 30,000. Will the
# changes in $\log\mu$ become 10 times smaller, or 100 times?

# %%
smoothness = slider("smoothness V", 100, 1e6, 300, log=True, stops=[30_000])
prior_draws = Live(draw_prior, V=smoothness, seed=new_draw())
prior_draws

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The changes become 10 times smaller, because they are proportional to $1/\sqrt V$.** The prior
# says how much a curve changes. It has no preference for a U.
#
# </details>

# %% [markdown]
# ### What a value of V means
#
# A **random walk** adds an independent random change at each event. If each change has the variance
# $1/V$, then the walk moves by about $\sqrt{r/V}$ in $r$ events. Do the prior's curves move as far?

# %% tags=["nbval-check-output"]
curves = prior_curves(V=1000, count=500)
print(f"A knot interval holds {(n + 1) / (m - 3):.0f} events.")
for r in (1, 10, 100, 500):
    changes = curves[r:] - curves[:-r]
    walk = np.sqrt(r / 1000)
    print(f"For r = {r:>3}, log μ moves by {changes.std():.3f}, and the walk by {walk:.3f}.")

# %% [markdown]
# **Over more than one knot interval, $\log\mu$ moves by about $\sqrt{r/V}$ in $r$ events.** Over a
# single event it moves eight times less, because a spline is smooth between its knots.
#
# ## Newton's method for a curve
#
# Gap $i$ has the length $\Delta_i$ and the background $\mu_i$. Let $d = a - \log\mu_c$. Without the
# terms that do not depend on $a$, the log posterior is
#
# $$J(a) = \sum_{i=1}^n \log(\mu_i + K_i) - \sum_{i=0}^n \mu_i\Delta_i - \tfrac12 d^\top P d .$$
#
# The **gradient** $\nabla J$ is the vector of first derivatives. The **Hessian** is the matrix of
# second derivatives, and the curvature $H$ is minus the Hessian. We find them as follows.
#
# 1. With $x = \log\mu_i$, gap $i$ adds $\log(e^x + K_i) - e^x\Delta_i$ to $J$.
# 2. Its first derivative is $p_i - \mu_i\Delta_i$, where $p_i = \mu_i/(\mu_i + K_i)$ is the
#    background's share of the intensity. Gap 0 starts with no event, so $p_0 = 0$.
# 3. Its second derivative is $p_i(1 - p_i) - \mu_i\Delta_i$.
# 4. Let $f_i$ be row $i$ of $F$, so that $x = f_i^\top a$. By the chain rule, each derivative gives
#    one factor $f_i$.
#
# $$\nabla J = \sum_i f_i\,(p_i - \mu_i\Delta_i) - P d, \qquad
# H = P + \sum_i f_i f_i^\top \left[\mu_i\Delta_i - p_i(1 - p_i)\right].$$
#
# The gradient raises the curve where we see more background events, $p_i$, than we expect,
# $\mu_i\Delta_i$.
#
# Newton's step is now $H^{-1}\nabla J$. A step that is too long has a large effect on $\mu = e^x$,
# so we shorten it until no weight changes by more than 1.


# %%
def gradient_and_curvature(a, P):
    mu = np.exp(F @ a)
    p = np.append(0, mu[1:] / (mu[1:] + K))
    gradient = F.T @ (p - mu * gaps) - P @ (a - prior_mean)  # F.T @ sums over the gaps
    bracket = mu * gaps - p * (1 - p)
    H = P + (F.T * bracket) @ F
    return gradient, H


def newton(P, iterations=20):
    path = [prior_mean]
    for _ in range(iterations):
        gradient, H = gradient_and_curvature(path[-1], P)
        step = np.linalg.solve(H, gradient)
        largest = np.abs(step).max()
        path.append(path[-1] + step / max(1, largest))
    return path


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_curve(ax, a, label):
    ax.plot(times, np.exp(F @ a)[1:], label=label, **plots.ESTIMATE)
    ax.plot(times, truth(times), label="truth", **plots.TRUTH)
    ax.set(ylim=(0, 0.2), xlabel="time (s)")


def draw_newton(figure, iterations):
    """The left panel has the present estimate of the background and the true U, against time.

    Earlier estimates are grey. The right panel has the largest entry of the gradient after each
    iteration so far, on a logarithmic axis.
    """
    P = precision(1000)
    path = newton(P, iterations)
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    for earlier in path[:-1]:
        left.plot(times, np.exp(F @ earlier)[1:], linewidth=1, **plots.DATA)
    draw_curve(left, path[-1], "present estimate")
    left.set(ylabel="μ, events per s", title="A simulated day, with V = 1,000")
    left.legend(loc="upper center")

    gradients = [gradient_and_curvature(a, P)[0] for a in path]
    largest = np.abs(gradients).max(axis=1)
    right.semilogy(largest, "o-", **plots.OTHER)
    right.set(xlim=(-0.3, 6.3), ylim=(1e-15, 1e3), xticks=range(7))
    right.set(xlabel="iterations", ylabel="largest entry of the gradient")
    return f"The largest entry of the gradient is {largest[-1]:.2g}."


# %% [markdown]
# **Predict.** One unknown needed four iterations. Now Newton's method starts from a flat curve with
# 40 unknown weights. Will it need about 40 times as many?

# %%
forty_unknowns = Live(draw_newton, iterations=player("iterations", 0, 6, 0, seconds=1))
forty_unknowns

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Five iterations bring every entry of the gradient below 0.001.** Each iteration moves all the
# weights together, and $H$ says how they depend on each other.
#
# </details>

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, panels = plt.subplots(1, 3, sharey=True, figsize=(9, 3))
for ax, V in zip(panels, [1, 3000, 300_000], strict=True):
    draw_curve(ax, newton(precision(V))[-1], "mode")
    ax.set(title=f"V = {V:,}", xticks=[0, 10_000, 20_000])
panels[0].set_ylabel("μ, events per s")
panels[2].legend(title="simulated day")
show(
    "Three panels show the mode and the true U-shaped background against time. With V = 1 the mode "
    "has many false peaks. With V = 3,000 it is close to the U. With V = 300,000 it is nearly flat."
)

# %% [markdown]
# **With a suitable V, 40 basis functions give a smooth curve close to the truth.** A small V
# follows noise, and a large V misses the U. [Lesson 05](05_evidence.ipynb) chooses V from the data.
#
# ## Summary
#
# - The posterior is proportional to the likelihood times the prior. Its maximum is the mode.
# - The paper's prior is Gaussian, and prefers small slopes of $\log\mu$.
# - Over long stretches, $\log\mu$ moves by about $\sqrt{r/V}$ in $r$ events.
# - Newton's method finds the mode in a few iterations.

# %% [markdown]
# ## Exercises
#
# **1.** Take the 6 events in 10 seconds, with $P = 3$. Start at $a_0 = \log 0.15$, and do one
# iteration of Newton's method on paper. What is the new $a$?

# %% tags=["exercise"]
new_a = ...
check(new_a, keys.one_iteration)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# new_a = np.log(0.15) + (6 - 1.5) / (1.5 + 3)
# check(new_a, keys.one_iteration)
# ```
#
# The slope is 6 events seen minus 1.5 expected. The curvature is 1.5 from the data plus 3 from the
# prior. So the step is 1, and the new $a$ is $-0.90$.
#
# </details>

# %% [markdown]
# **2.** You believe that a background typically doubles or halves in 600 events, which is many knot
# intervals. Which V states this belief?

# %% tags=["exercise"]
my_V = ...
check(my_V, keys.smoothness)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# my_V = 600 / np.log(2) ** 2
# check(my_V, keys.smoothness)
# ```
#
# From $\sqrt{600/V} = \log 2$, V is about 1,250. In general, the background changes by a factor of
# two in about $V/2$ events.
#
# </details>

# %% [markdown]
# ## Build it: the prior's precision, and the mode
#
# Keep a copy of both functions for [lesson 08](08_news_shock.ipynb).
#
# **Build 5.** Return $P = V D^\top D + (W/m^2)\,U$, with $W = 10^4$. The matrix $D$ has a row for
# each event $i = 1, \dots, n$. One knot interval holds $h = (n + 1)/(m - 3)$ events. As in Build 4,
# the whole part of $i/h$ is $j$, and the rest is $u$. Differentiate the four cubics of Build 4 with
# respect to $i$, and you get columns $j$ to $j + 3$ of the row:
#
# $$-\frac{(1-u)^2}{2h}, \quad \frac{3u^2 - 4u}{2h}, \quad \frac{-3u^2 + 2u + 1}{2h}, \quad \frac{u^2}{2h} .$$
#
# <details><summary>Hints</summary>
#
# 1. Natural time 0 is not an event, so event $i$ is in row `i - 1`.
# 2. The slopes are per event, so remember to divide by $h$.
# 3. $U$ is not the identity matrix. Add $W/m^2$ to every entry.
#
# </details>


# %% tags=["exercise"]
def my_prior_precision(n, m, V):
    W = 1e4
    h = (n + 1) / (m - 3)
    D = np.zeros((n, m))
    for i in range(1, n + 1):
        j = int(i / h)
        u = i / h - j
        D[i - 1, j : j + 4] = ...
    return ...


check(my_prior_precision, keys.prior_precision)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_prior_precision(n, m, V):
#     W = 1e4
#     h = (n + 1) / (m - 3)
#     D = np.zeros((n, m))
#     for i in range(1, n + 1):
#         j = int(i / h)
#         u = i / h - j
#         slopes = [-((1 - u) ** 2), 3 * u**2 - 4 * u, -3 * u**2 + 2 * u + 1, u**2]
#         D[i - 1, j : j + 4] = np.array(slopes) / (2 * h)
#     return V * D.T @ D + W / m**2
#
#
# check(my_prior_precision, keys.prior_precision)
# ```
#
# $D^\top D$ is zero except near its diagonal. The package uses that fact, so its iterations take a
# time proportional to $m$, and not to $m^3$.
#
# </details>

# %% [markdown]
# **Build 6.** Return the mode `a`, and the curvature `H` there. Use the formulas for $\nabla J$ and
# $H$ above, and try not to look at their code.
#
# A step is sure to point uphill only if its matrix is **positive definite**: all its eigenvalues
# are positive. Far from the mode, the term $-p_i(1 - p_i)$ can break that condition. The starter's
# matrix `safe` then leaves the term out.
#
# <details><summary>Hints</summary>
#
# 1. `mu` has $n + 1$ entries, and `K` has $n$. `np.append(0, ...)` puts $p_0$ in front.
# 2. `(F.T * w) @ F` is $\sum_i w_i f_i f_i^\top$.
# 3. Get the step from `np.linalg.solve`, with `safe`. But return the true `H`.
#
# </details>


# %% tags=["exercise"]
def my_posterior_mode(F, P, gaps, K, mu_c):
    a = np.full(len(P), np.log(mu_c))
    for _ in range(100):
        mu = np.exp(F @ a)
        p = ...
        gradient = ...  # the prior's mean is log μ_c
        H = P + ...
        safe = H
        if np.linalg.eigvalsh(H).min() <= 0:
            safe = P + (F.T * mu * gaps) @ F
        step = ...
        largest = np.abs(step).max()
        if largest < 1e-9:
            break
        a = a + step / max(1, largest)
    return a, H


check(my_posterior_mode, keys.posterior_mode)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_posterior_mode(F, P, gaps, K, mu_c):
#     a = np.full(len(P), np.log(mu_c))
#     for _ in range(100):
#         mu = np.exp(F @ a)
#         p = np.append(0, mu[1:] / (mu[1:] + K))
#         gradient = F.T @ (p - mu * gaps) - P @ (a - np.log(mu_c))
#         H = P + (F.T * (mu * gaps - p * (1 - p))) @ F
#         safe = H
#         if np.linalg.eigvalsh(H).min() <= 0:
#             safe = P + (F.T * mu * gaps) @ F
#         step = np.linalg.solve(safe, gradient)
#         largest = np.abs(step).max()
#         if largest < 1e-9:
#             break
#         a = a + step / max(1, largest)
#     return a, H
#
#
# check(my_posterior_mode, keys.posterior_mode)
# ```
#
# The check includes a day with news. On that day, steps from `H` alone do not find the mode.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. Omi, Y. Hirata and K. Aihara, *Physical Review E* 96, 012303 (2017). Appendix C gives the
#   prior and the posterior.
