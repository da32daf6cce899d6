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
# # 05 · The evidence
#
# **The puzzle.** A wiggly curve can always fit the data better than a smooth one. So if we ask the
# likelihood how smooth the background should be, it always says "less". How, then, can the data
# choose their own smoothness, with no truth to compare with and no data held back?
#
# **Aims.** By the end you can
#
# 1. write a preference for smooth curves as a Gaussian prior,
# 2. find the most probable curve by Newton's method,
# 3. compute the evidence by Laplace's method, and use it to choose the smoothness V.
#
# This is the steepest lesson of the course, so we climb it twice. Part 1 meets every idea with
# **one** unknown number, where we can draw everything. Part 2 takes the same steps with **forty**.
# Between the two is a good place for a break.

# %%
import numpy as np
from scipy.interpolate import BSpline

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, player, setup, slider

setup()


# %% [markdown]
# ## Part 1: one number
#
# ### A belief, and how firmly you hold it
#
# You expect a counter to click about 0.15 times a second. You listen for ten seconds, and hear six
# clicks: 0.6 a second. What should you believe now?
#
# As in [lesson 03](03_splines_in_natural_time.ipynb), we work with the logarithm of the rate, $a = \log\mu$. [Lesson 02](02_likelihood.ipynb)'s log-likelihood
# for six events in ten seconds is $6\log\mu - 10\mu$, which is
#
# $$\log L(a) = 6a - 10e^a .$$
#
# What you believed before listening is the **prior**: a probability density for $a$. We use a
# **Gaussian**, the bell curve, centred on your guess $a_0 = \log 0.15$:
#
# $$p(a) = \sqrt{\frac{P}{2\pi}}\; e^{-\frac12 P (a - a_0)^2} .$$
#
# You may know it with a standard deviation $\sigma$. Here $P = 1/\sigma^2$ is the **precision**. A
# large precision is a narrow bell and a firm belief. The square root makes the area equal to 1.
#
# **Bayes' rule** says that your belief after listening, the **posterior**, is proportional to
# likelihood times prior. Leaving out the constants, its logarithm is
#
# $$J(a) = \log L(a) - \tfrac12 P\,(a - a_0)^2 .$$
#
# That is the fit, less a **penalty** for straying from $a_0$. The top of $J$ is the most probable
# value, $a^*$. It is called the **mode**, or the maximum a posteriori (**MAP**) estimate. If you
# like a picture, the prior is a spring that pulls $a$ towards $a_0$, and the precision is its
# stiffness.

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
    logs = -P * (a_grid - a_0) ** 2 / 2, log_L1(a_grid), J1(a_grid, P)
    return [np.exp(curve - curve.max()) for curve in logs]


def draw_beliefs(figure, P):
    ax, (prior, likelihood, posterior) = figure.subplots(), beliefs(P)
    ax.fill_between(a_grid, likelihood, alpha=0.35, label="likelihood", **plots.DATA)
    ax.plot(a_grid, prior, label="prior", **plots.OTHER)
    ax.plot(a_grid, posterior, label="posterior", **plots.ESTIMATE)
    ax.set(xlim=(-4, 1.5), xlabel="a = log μ", ylabel="height (each peak scaled to 1)")
    ax.legend(loc="center left")
    return f"The most probable rate is {np.exp(a_grid[posterior.argmax()]):.2f} a second."


# %% [markdown]
# **Predict.** The prior starts out so vague that the posterior is just the likelihood. As you raise
# P, the two will disagree. Which way will the posterior move? Will the disagreement make it wider
# than the prior?

# %%
belief = Live(draw_beliefs, P=slider("precision P", 0.01, 100, 3, log=True))
belief

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It slides from the data's 0.6 towards your 0.15, and is always between them. It is never wider
# than the prior. Both the prior and the data hold $a$ in place, and two springs are stiffer than
# one, even when they pull in opposite directions.
#
# </details>

# %% [markdown]
# ### Newton's method
#
# The picture found the mode by trying thousands of values. With forty unknowns that will be
# hopeless, so we need a way to walk there. Stand at some $a$, and measure two things: the slope of
# $J$, and how sharply it bends downward, its **curvature**:
#
# $$J'(a) = 6 - 10e^a - P\,(a - a_0), \qquad H = -J''(a) = 10e^a + P .$$
#
# (The data's precision and the prior's add up to $H$.) A distance $s$
# away, $J$ is roughly the parabola $J(a) + J' s - \frac12 H s^2$. Its slope, $J' - Hs$, is zero at
# $s = J'/H$. **Newton's method** jumps there, measures again, and repeats.


# %%
def slope_and_curvature1(a, P):
    return 6 - 10 * np.exp(a) - P * (a - a_0), 10 * np.exp(a) + P


def newton1(P, steps=30):
    path = [a_0]  # start at the prior's centre
    for _ in range(steps):
        g, H = slope_and_curvature1(path[-1], P)
        path.append(path[-1] + g / H)  # the top of the parabola
    return np.array(path)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_newton1(figure, frame):
    ax, path, step = figure.subplots(), newton1(1), frame // 2
    here, (g, H) = path[step], slope_and_curvature1(path[step], 1)
    ax.plot(a_grid, J1(a_grid, 1), label="J, with P = 1", **plots.OTHER)
    ax.plot(path[:step], J1(path[:step], 1), "o", **plots.DATA)
    ax.plot(here, J1(here, 1), "o", color="black", markersize=9, zorder=5, label="we are here")
    if frame % 2:
        s, top = a_grid - here, J1(here, 1) + g**2 / H / 2
        ax.plot(a_grid, J1(here, 1) + g * s - H * s**2 / 2, label="parabola", **plots.ESTIMATE)
        ax.plot([path[step + 1]] * 2, [top, -15], ":^", label="jump to here", **plots.ESTIMATE)
    ax.set(xlim=(-2.4, 0.8), ylim=(-14, -8.4), xlabel="a = log μ", ylabel="J")
    ax.legend(loc="upper left")
    return f"Jumps so far: {step}. a = {here:.5f}, slope = {g:.5f}, curvature H = {H:.2f}"


# %% [markdown]
# **Predict.** The frames take turns: draw the parabola, then jump. Will the first jump fall short
# of the top of the blue hill, or overshoot it? How many jumps will it take to get within 0.001 of
# the mode: about 4, 40 or 400?

# %%
jumps = Live(draw_newton1, frame=player("frame", 0, 10, 1, seconds=1))
jumps

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It overshoots. The hill bends gently where we start, and the parabola does not know that it bends
# harder further on. Yet four jumps are enough. Near the top the parabola is an excellent copy of
# the hill, and each jump about doubles the number of correct digits.
#
# </details>

# %% [markdown]
# ### The evidence
#
# The answer depended on $P$, and we picked $P$ out of the air. Can the data choose it? Not by the
# fit at the mode: the weaker the prior, the better that fit. This is our puzzle in miniature.
#
# So do not ask how well the prior's *best* value fits. Ask how well its values fit *on average*.
# That average is the **evidence**:
#
# $$p(\text{data} \mid P) = \int L(a)\,p(a)\,da .$$
#
# Think of the prior as a bet. It has one unit of probability to spread over the values of $a$, and
# it is paid for what it put where the likelihood turns out to be high. It can lose by betting
# everything on the wrong place. It can also lose by betting a little on every place.
#
# With one unknown, we can simply add up the integral on a fine grid.


# %%
def summed_evidence1(P):
    a, da = np.linspace(-8, 3, 4401, retstep=True)
    prior = np.sqrt(P / (2 * np.pi)) * np.exp(-P * (a - a_0) ** 2 / 2)
    return np.sum(np.exp(log_L1(a)) * prior) * da


# %% [markdown]
# ### Laplace's shortcut
#
# A grid of just ten points for each of forty unknowns would have $10^{40}$ points. But Newton has
# left us a gift: the parabola at the mode, $J(a^*) - \frac12 H (a - a^*)^2$. The exponential of a
# parabola is a Gaussian bell, and the area of a bell is its height times $\sqrt{2\pi/H}$.
#
# **Laplace's method** uses that bell's area in place of the true one. The height of likelihood
# times prior is $e^{J(a^*)}\sqrt{P/2\pi}$, so the $2\pi$ cancels:
#
# $$\text{evidence} \approx e^{J(a^*)} \sqrt{\frac{P}{H}} .$$


# %%
def laplace1(P):
    best = newton1(P)[-1]
    _, H = slope_and_curvature1(best, P)
    return np.exp(J1(best, P)) * np.sqrt(P / H)


# %% tags=["nbval-check-output"]
print(f"log evidence by the grid: {np.log(summed_evidence1(1)):.3f}")
print(f"log evidence by Laplace:  {np.log(laplace1(1)):.3f}")

# %% [markdown]
# They nearly agree. Now split $e^{J}$ into its two parts, and the formula tells a story:
#
# $$\text{evidence} \approx \underbrace{L(a^*)}_{\text{the fit}} \times
# \underbrace{e^{-\frac12 P (a^* - a_0)^2}\,
# \frac{\text{posterior's width}}{\text{prior's width}}}_{\text{Occam's factor}} .$$
#
# The widths are $1/\sqrt{H}$ and $1/\sqrt{P}$. **Occam's factor** is, roughly, the share of the
# prior's bet that survived the data. It is never more than 1. It is named after Occam's razor, the
# advice to prefer the simpler of two explanations.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def fit_and_evidence1(width):
    """Both as multiples of the highest possible likelihood."""
    P, top = width**-2, np.exp(log_L1(np.log(0.6)))
    return np.exp(log_L1(newton1(P)[-1])) / top, laplace1(P) / top


def draw_occam(figure, width):
    (bet, area, trail), P, top = figure.subplots(1, 3), width**-2, log_L1(np.log(0.6))
    best, height = newton1(P)[-1], np.sqrt(P / (2 * np.pi))
    bell = J1(best, P) - slope_and_curvature1(best, P)[1] * (a_grid - best) ** 2 / 2
    bet.fill_between(a_grid, beliefs(P)[1], alpha=0.35, label="likelihood", **plots.DATA)
    bet.plot(a_grid, height * beliefs(P)[0], label="prior", **plots.OTHER)
    bet.set(xlim=(-4, 1), ylim=(0, 2.7), xlabel="a", title="The bet")
    product = height * np.exp(J1(a_grid, P) - top)
    area.fill_between(a_grid, product, alpha=0.3, label="likelihood × prior", **plots.ESTIMATE)
    area.plot(a_grid, height * np.exp(bell - top), "k", linewidth=1.2, label="Laplace's bell")
    area.set(xlim=(-3, 1), ylim=(0, 0.29), xlabel="a", title="Its area is the evidence")
    widths = np.geomspace(0.2, width, 25)
    fits, areas = np.transpose([fit_and_evidence1(w) for w in widths])
    lines = [(fits, "fit", plots.DATA), (areas / fits, "Occam's factor", {"color": "#009E73"})]
    for values, label, look in [*lines, (areas, "evidence", plots.ESTIMATE)]:
        trail.semilogx(widths, values, "o-", markevery=[-1], label=label, **look)
    plots.log_scale(trail, 0.001, 1.5)
    trail.set(xlim=(0.16, 40), xlabel="prior's width", title="The story so far")
    trail.xaxis.set_major_formatter("{x:g}")
    for ax, corner in [(bet, "upper right"), (area, "upper left"), (trail, "lower center")]:
        ax.legend(loc=corner, fontsize=10)
    return (
        f"fit {fits[-1]:.3f} × Occam's factor {areas[-1] / fits[-1]:.3f} = evidence "
        f"{areas[-1]:.3f}. The grid gives {summed_evidence1(P) / np.exp(top):.3f}."
    )


# %% [markdown]
# **Predict.** The likelihood is scaled here so that a perfect fit is 1. The prior starts narrow,
# and in the wrong place. As you widen it, what happens to the fit? And to the orange area?

# %%
occam = Live(draw_occam, width=slider("prior's width", 0.2, 30, 8, log=True))
occam

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The fit only ever improves. The evidence rises, peaks at a width of about 1.3, and then falls.
# That is just wide enough to reach the data, which lie 1.4 from your guess. Beyond it the fit has
# little left to gain, while the bet is spread ever thinner. Far out, twice the width means half the
# evidence.
#
# Laplace's bell misses the slight lean of the true shape, but its area is within 2% at every width.
#
# </details>

# %% [markdown]
# This is the heart of the lesson, so here it is again. **The likelihood rewards a model for what it
# can fit. The evidence also penalises it for everything else that it could have fitted.** Nobody
# added that penalty by hand. It comes from the prior having only one unit of probability to spend.
#
# ## Part 2: a whole curve
#
# ### Two numbers, tied together
#
# A curve has many weights, and "smooth" means that neighbours are alike. Start with two, $a_1$ and
# $a_2$. Join them with a spring of stiffness $V$, and tie their average $\bar a$ to 0 with a spring
# of stiffness $W$:
#
# $$\log p(a) = -\frac V2 (a_2 - a_1)^2 - \frac W2 \bar a^2 + \text{const}.$$
#
# Multiply out, and every term is a product of two weights. So we can keep the coefficients in a
# table, the **precision matrix** $P$, and write the penalty as $\frac12 a^\top P a$, which means
# $\frac12\sum_{j,k} a_j P_{jk} a_k$:
#
# $$P = V \begin{pmatrix} 1 & -1 \\ -1 & 1 \end{pmatrix}
# + \frac{W}{4} \begin{pmatrix} 1 & 1 \\ 1 & 1 \end{pmatrix} .$$
#
# The first matrix is $D^\top D$, where $D = (-1 \;\; 1)$ is the row that takes the difference:
# $Da = a_2 - a_1$. The second has the same number everywhere: $W$ over the square of the number of
# weights. With one number, the variance was $1/P$. Now the inverse matrix $P^{-1}$ is the
# **covariance**, which holds each weight's variance and says how the two move together.


# %%
def pairs(V, W=1):
    difference = np.array([[-1, 1]])
    P = V * difference.T @ difference + W / 2**2  # NumPy adds the number to every entry
    return np.random.default_rng(0).multivariate_normal([0, 0], np.linalg.inv(P), 500)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_pairs(figure, V):
    (cloud, lines), drawn = figure.subplots(1, 2, sharey=True), pairs(V)
    cloud.plot(*drawn.T, ".", alpha=0.4, **plots.OTHER)
    cloud.set(xlim=(-5, 5), ylim=(-5, 5), xlabel="$a_1$", ylabel="$a_2$", title="500 draws")
    lines.plot(drawn[:15].T, "o-", linewidth=1, **plots.OTHER)
    lines.set_xticks([0, 1], ["$a_1$", "$a_2$"])
    lines.set_title("15 of them, as very short curves")
    gap, level = np.diff(drawn).std(), drawn.mean(axis=1).std()
    return f"standard deviation of the difference {gap:.2f}, and of the average {level:.2f}"


# %% [markdown]
# **Predict.** Each dot is a pair drawn from this prior, with W = 1. As V grows, will the cloud
# shrink to a point, or to something else?

# %%
tied = Live(draw_pairs, V=slider("V", 0.25, 100, 4, log=True))
tied

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# To the diagonal line $a_1 = a_2$. The difference shrinks as $1/\sqrt V$, so the short curves turn
# flat. But the standard deviation of the average stays near 1, since V has no hold on it. V governs
# the shape, and W the level.
#
# </details>

# %% [markdown]
# ### Forty numbers
#
# Now a simulated day, whose background is U-shaped: busy at both ends and quiet in the middle. To
# keep to one idea at a time, we pretend to know the kernel ($\alpha = 0.5$, $\beta = 1$). So we
# know the **excitation** $K_i$, the summed height of all earlier kernels at event $i$. We also know
# their part of the compensator, $\int K$, from [lesson 02](02_likelihood.ipynb).

# %%
truth, T = hl.UShape(), 22200
events = hl.simulate(truth, alpha=0.5, beta=1, window=(0, T), seed=1, unit="s")
times, n = events.times, len(events)
gaps = np.diff(np.r_[0, times, T])  # Δ: the lengths of steps 0 to n

K = np.array([0.5 * np.exp(-(t - times[times < t])).sum() for t in times])
triggered = 0.5 * (1 - np.exp(-(T - times))).sum()  # the integral of K

# %% [markdown]
# The splines are [lesson 03](03_splines_in_natural_time.ipynb)'s. We take them from SciPy this time, because it also gives their
# slopes. It wants three spare knots beyond each end, and a set of weights. The identity matrix
# `np.eye(m)` is forty sets, each of which switches on one spline. So we get a column for each.

# %%
m = 40
interval = (n + 1) / (m - 3)  # events between knots
splines = BSpline(np.arange(-3, m + 1) * interval, np.eye(m), 3)  # 3 means cubic
F = splines(np.arange(n + 1))  # log μ on each step is F @ a
D = splines.derivative()(np.arange(1, n + 1))  # its slope at each event is D @ a

# %% [markdown]
# The prior is the one for two numbers, grown up. In place of one difference, it penalises the slope
# of $\log\mu$ at every event. And it ties the average weight to the log of a typical rate, $\mu_c$:
#
# $$\log p(a) = -\frac{V}{2} \sum_i (Da)_i^2
# - \frac{W}{2}\,(\bar a - \log\mu_c)^2 + \text{const}.$$
#
# This is a Gaussian with every weight centred on $\log\mu_c$. With $\mathbf{1}\mathbf{1}^\top$ for
# a matrix full of ones, its precision is
#
# $$P = V D^\top D + \frac{W}{m^2}\,\mathbf{1}\mathbf{1}^\top .$$
#
# Without the second term every level would be equally likely, and no density with an area of 1 can
# say that. The paper suggests $W = 10^4$, to hold $\bar a$ to within about $1/\sqrt W = 0.01$ of
# $\log\mu_c$. That is less bossy than it sounds, since $\mu_c$ will be fitted in the end. For now
# we set it by eye.

# %%
mu_c, W = 0.065, 1e4
flat = np.full(m, np.log(mu_c))  # the prior's centre


def precision(V):
    return V * D.T @ D + W / m**2


def prior_curves(V, count, seed=0):
    """Draws of log μ from the prior, one in each column."""
    rng = np.random.default_rng(seed)
    return F @ rng.multivariate_normal(flat, np.linalg.inv(precision(V)), count).T


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_prior(figure, V, seed):
    ax = figure.subplots()
    ax.plot(np.exp(prior_curves(V, 5, seed)), linewidth=1.5)
    plots.log_scale(ax, 1e-4, 30)
    ax.set(xlabel="natural time (events)", ylabel="μ, events per s", title="Five prior curves")


# %% [markdown]
# **Predict.** To learn what a prior believes, draw curves from it. These have seen no data. If you
# make V a hundred times larger, will their swings on this log axis be 10 times smaller, or 100?

# %%
imagined = Live(draw_prior, V=slider("V", 100, 1e6, 300, log=True), seed=new_draw())
imagined

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# About ten times. V is a precision, so widths go as $1/\sqrt V$, just as for two numbers. Notice
# that the prior has no favourite shape, and knows nothing of a U. It only says how far a curve is
# likely to wander.
#
# </details>

# %% [markdown]
# How far is that? A **random walk** is a path that adds an independent random step at each tick.
# Variances add, so $r$ steps of variance $1/V$ take it about $\sqrt{r/V}$ from where it was. Our
# prior penalises slopes as that walk would. Do its curves move like the walk?

# %% tags=["nbval-check-output"]
curves = prior_curves(V=1000, count=500)
print(f"a knot interval is {interval:.0f} events")
for r in (1, 10, 100, 500):
    moved = np.sqrt(np.mean((curves[r:] - curves[:-r]) ** 2))  # the typical change over r events
    print(f"r = {r:>3}: log μ moves {moved:.3f}; a random walk moves {np.sqrt(r / 1000):.3f}")

# %% [markdown]
# From afar they do, but not from close up. **Over stretches longer than a knot interval,
# $\log\mu$ moves by about $\sqrt{r/V}$.** Over a single event it moves about eight times less than
# $1/\sqrt V$, because a spline cannot jiggle between its knots. The curves are random walks with
# the fine detail ironed out.
#
# ### The most probable curve
#
# As before, $J$ is the log-likelihood minus the penalty. The intensity at event $i$ is
# $\mu_i + K_i$, so
#
# $$J(a) = \sum_{i=1}^n \log(\mu_i + K_i) - \sum_{i=0}^n \mu_i\Delta_i - \int K
# - \tfrac12 (a - \log\mu_c)^\top P\,(a - \log\mu_c).$$


# %%
def log_L(a):
    mu = np.exp(F @ a)
    return np.log(mu[1:] + K).sum() - mu @ gaps - triggered  # step 0 opens with no event


def J(a, P):
    return log_L(a) - (a - flat) @ P @ (a - flat) / 2


# %% [markdown]
# Newton needs a slope and a curvature. There are now forty slopes, one for each weight: the
# **gradient** $\nabla J$. And the curvature is a 40 by 40 matrix $H$, minus the **Hessian**, which
# holds minus the second derivatives.
#
# Take one step of the staircase at a time, and write $x = \log\mu_i$. Its part of $\log L$ is
# $\log(e^x + K_i) - e^x\Delta_i$. Differentiate once, and you get $p_i - \mu_i\Delta_i$, where
#
# $$p_i = \frac{\mu_i}{\mu_i + K_i}$$
#
# is the background's share of the intensity at event $i$ (and $p_0 = 0$). Differentiate again, and
# you get $p_i(1 - p_i) - \mu_i\Delta_i$. Finally, $x = f_i \cdot a$, where $f_i$ is row $i$ of $F$.
# So by the chain rule each derivative brings one factor of $f_i$:
#
# $$\nabla J = \sum_i f_i\,(p_i - \mu_i\Delta_i) - P\,(a - \log\mu_c), \qquad
# H = P + \sum_i f_i f_i^\top \left[\mu_i\Delta_i - p_i(1 - p_i)\right].$$
#
# The gradient reads well: push the curve up where more background events were seen ($p_i$) than
# expected ($\mu_i\Delta_i$), and let the prior pull back. And $H$ is again the prior's stiffness
# plus the data's.


# %%
def slope_and_curvature(a, P):
    mu = np.exp(F @ a)
    p = np.r_[0, mu[1:] / (mu[1:] + K)]
    g = F.T @ (p - mu * gaps) - P @ (a - flat)  # F.T @ ... is the sum over steps
    stiffness = mu * gaps - p * (1 - p)  # the square bracket, for each step
    H = P + F.T @ (stiffness[:, None] * F)  # scale each row of F, then sum over steps
    return g, H


# %% [markdown]
# The jump $J'/H$ becomes $H^{-1}\nabla J$, which `np.linalg.solve(H, g)` finds. You saw Newton
# overshoot, and in $e^a$ a big overshoot is a disaster. So we **clip** the jump: no weight may move
# by more than 1 at a time. Near the top the jumps are small and the clip does nothing, so it does
# not change the answer.


# %%
def newton(P, steps=10):
    path = [flat]
    for _ in range(steps):
        g, H = slope_and_curvature(path[-1], P)
        path.append(path[-1] + np.linalg.solve(H, g).clip(-1, 1))
    return path


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_curve(ax, a, label):
    ax.plot(times, np.exp(F @ a)[1:], label=label, **plots.ESTIMATE)
    ax.plot(times, truth(times), label="truth", **plots.TRUTH)
    ax.set(ylim=(0, 0.2), xlabel="time (s)", ylabel="μ, events per s")
    ax.legend(loc="upper center")


def draw_newton(figure, jump):
    (left, right), P = figure.subplots(1, 2, width_ratios=[3, 2]), precision(1000)
    path = newton(P, jump)
    for earlier in path[:-1]:
        left.plot(times, np.exp(F @ earlier)[1:], linewidth=1, **plots.DATA)
    draw_curve(left, path[-1], f"after jump {jump}" if jump else "the start")
    slopes = [np.abs(slope_and_curvature(a, P)[0]).max() for a in path]
    right.plot(slopes, "o-", **plots.OTHER)
    right.set(xlim=(-0.3, 5.3), ylim=(1e-14, 1e3), yscale="log", xticks=range(6))
    right.set(xlabel="jumps", ylabel="steepest slope (log scale)")
    return f"V = 1,000. J = {J(path[-1], P):.3f}"


# %% [markdown]
# **Predict.** One unknown took four jumps. We start from a flat curve, with forty unknowns. Will it
# take about forty times as many?

# %%
climb = Live(draw_newton, jump=player("jump", 0, 5, 2, seconds=1))
climb

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No: about the same number. The first jump finds the U, and after four every slope is under 0.001.
# Each jump moves all forty weights at once, and $H$ tells it how they pull on each other.
#
# </details>

# %% [markdown]
# On wilder data, the term $-p(1-p)$ can turn the parabola upside down, so that it has no top. The
# package guards against that. It also uses the fact that each spline overlaps only its near
# neighbours, so that a jump costs time in proportion to $m$, not $m^3$.
#
# ### The evidence for V
#
# Now we can answer the puzzle. The evidence is the likelihood, averaged over the prior's curves:
#
# $$p(\text{data} \mid V) = \int L(a)\,p(a \mid V)\,da .$$
#
# A stiff prior offers only flat curves, and none of them fits. A loose prior offers every curve,
# and nearly all of them are wrong.
#
# Laplace's method needs one new thing. A bell in forty dimensions has forty axes, like the long and
# short axes of our cloud of pairs. Each axis has its own precision, and the bell's volume is the
# product of the widths along them. The product of the precisions is the matrix's **determinant**,
# $\det$. So the integrand's bell has the volume $e^{J(a^*)} (2\pi)^{m/2} / \sqrt{\det H}$, times
# the prior's own constant, $\sqrt{\det P} / (2\pi)^{m/2}$. The $2\pi$ cancels again:
#
# $$\log\text{evidence} \approx J(a^*) + \tfrac12\log\det P - \tfrac12\log\det H .$$
#
# | | One number | Forty |
# |---|---|---|
# | The penalty | $\frac12 P (a - a_0)^2$ | $\frac12 (a - \log\mu_c)^\top P\,(a - \log\mu_c)$ |
# | Newton's jump | $J'/H$ | $H^{-1}\nabla J$ |
# | Posterior's size over prior's | $\sqrt{P/H}$ | $\sqrt{\det P/\det H}$ |
#
# Determinants can be too large for a computer's numbers. `slogdet` avoids that by giving a sign and
# a logarithm, and `[1]` takes the logarithm.


# %%
def mode(P):
    a = newton(P)[-1]
    return a, slope_and_curvature(a, P)[1]  # the mode, and H there


def evidence(V):
    P = precision(V)
    a, H = mode(P)
    return J(a, P) + (np.linalg.slogdet(P)[1] - np.linalg.slogdet(H)[1]) / 2


# %% tags=["nbval-check-output"]
print(f"ours:    {evidence(1000):.3f}")
print(f"package: {hl.log_evidence(events, alpha=0.5, beta=1, V=1000, mu_c=mu_c, m=m):.3f}")

# %% [markdown]
# We agree with the package. The number alone means little. What counts is the difference between
# two of them: a lead of 3 in log evidence makes the data $e^3 \approx 20$ times as probable. That
# ratio is called a **Bayes factor**.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
V_grid = np.geomspace(1, 1e6, 25)
evidences = np.array([evidence(V) for V in V_grid])
fits = np.array([log_L(mode(precision(V))[0]) for V in V_grid])


def draw_choice(figure, V):
    left, right = figure.subplots(1, 2, width_ratios=[5, 4])
    a, here, shown = mode(precision(V))[0], evidence(V), V_grid < V
    draw_curve(left, a, "most probable curve")
    for values, last, label, look in [
        (fits, log_L(a), "fit (log L)", plots.DATA),
        (evidences, here, "log evidence", plots.ESTIMATE),
    ]:
        x, y = np.r_[V_grid[shown], V], np.r_[values[shown], last]
        right.semilogx(x, y, "o-", markevery=[-1], label=label, **look)
    right.set(xlim=(0.5, 2e6), ylim=(evidences.min() - 10, fits.max() + 10), xlabel="V")
    right.set(xticks=[1, 100, 1e4, 1e6], title="The story so far")
    right.xaxis.set_major_formatter("{x:,.0f}")
    right.legend(loc="lower left")
    return f"fit {log_L(a):.1f}, log Occam's factor {here - log_L(a):.1f}, log evidence {here:.1f}"


# %% [markdown]
# **Predict.** Move V until the curve on the left looks best to you. Will the evidence, which never
# sees the dashed line, peak near there? And which will cost more: a V that is 100 times too small,
# or 100 times too large?

# %%
chooser = Live(draw_choice, V=slider("V", 1, 1e6, 1e5, log=True))
chooser

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The evidence peaks between V = 1,000 and 2,000. The curve there is nearly as close to the truth as
# any V can bring it. The fit alone would have chosen V = 1, the wildest curve of all. The space
# between the two lines is the log of Occam's factor.
#
# On days like this, too stiff is worse. A hundred times too small loses about 50, spent on freedom
# that was not needed. A hundred times too large loses about twice that, since it cannot make the U.
#
# </details>

# %% [markdown]
# ### Can we trust Laplace?
#
# With one number we checked the bell against a grid. With forty we can make spot checks. Draw
# curves at random from Laplace's bell. For each, divide the true height $e^J$ by the bell's height.
# If the bell were perfect, every ratio would be 1. Their mean is the factor by which Laplace's
# answer needs correcting. This is called **importance sampling**.
#
# How do we draw from the bell? With one number, take a standard Gaussian $z$ (mean 0, variance 1)
# and use $a = a^* + z/\sqrt H$. The bell's log height there is $J(a^*) - z^2/2$. With forty we need
# a square root of a matrix. The **Cholesky factor** is one: a triangular matrix $C$ with
# $CC^\top = H$. "Dividing $z$ by $\sqrt H$" then means solving $C^\top s = z$ for the shift $s$.


# %%
def laplace_error(V, draws=2000):
    P = precision(V)
    a, H = mode(P)
    z = np.random.default_rng(0).normal(size=(m, draws))  # a column for each draw
    shifts = np.linalg.solve(np.linalg.cholesky(H).T, z)  # "z / √H"
    true = np.array([J(a + shift, P) for shift in shifts.T])  # the true log heights
    bell = J(a, P) - (z**2).sum(axis=0) / 2  # and the bell's
    return np.log(np.mean(np.exp(true - bell)))  # the log of the mean ratio


# %% tags=["nbval-check-output"]
for V in (100, 1000, 10_000):
    print(f"V = {V:>6}: log evidence {evidence(V):.1f}, correction {laplace_error(V):+.2f}")

# %% [markdown]
# The corrections are tiny beside the differences that choose V.
#
# ### All together
#
# We pretended to know $\alpha$, $\beta$ and $\mu_c$. `hl.fit` does not. It tries values for those
# three and $V$, runs Newton and Laplace for each try, and finds the highest evidence. Numbers that
# are chosen so, and not averaged over, are **hyperparameters**, and the method is **empirical
# Bayes**.
#
# The forty weights were averaged over, so Occam's factor has penalised them. These four numbers
# were tuned, and have not yet paid. So the **score** is the log evidence, less one for each.

# %% tags=["nbval-check-output"]
fit = hl.fit(events, hl.BayesianSpline(m=m), M=1)
print(f"V = {fit.V:.0f}, μ_c = {fit.mu_c:.3f}, α = {fit.alpha[0]:.2f}, β = {fit.beta[0]:.2f}")
print(f"log evidence {fit.log_evidence:.1f}, score {fit.score:.1f}")

# %% [markdown]
# That is the paper's whole method, and you have now built each part of it.
#
# ## Summary
#
# - A Gaussian prior is a quadratic penalty, given by its precision matrix.
# - Ours penalises slopes. Over stretches longer than a knot interval, $\log\mu$ wanders like a
#   random walk, by about $\sqrt{r/V}$ in $r$ events.
# - Newton's method jumps to the top of a parabola, and finds the mode in a few jumps.
# - The evidence averages the likelihood over the prior. It is the fit times Occam's factor, so it
#   penalises unused flexibility, and can choose V.
# - Laplace's method gives the evidence from the mode and two determinants.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
key_1 = Key(
    np.log(0.15) + (6 - 1.5) / (1.5 + 3),
    hint="Work out the slope and H at a = a_0, where the rate is 0.15 and the penalty is 0.",
    mistakes={
        "That is the size of the jump. Where does it land?": 1.0,
        "The prior adds to the curvature, even when it adds nothing to the slope.": a_0 + 3,
        "We are climbing, so jump in the direction of the slope.": a_0 - 1,
    },
)
key_2 = Key(
    -3 * np.log(10),
    within=0.1,
    hint="Only the ratio of the widths changes. What happens to it for one weight? For three?",
    mistakes={
        "That is the penalty for one weight. There are three.": -np.log(10),
        "The width grew 10 times. You used the precision, and lost a square root.": -6 * np.log(10),
        "Does a thinner bet win more, or less?": 3 * np.log(10),
    },
)
_prior_share = np.trace(np.linalg.solve(mode(precision(1000))[1], precision(1000)))
key_3 = Key(
    40 - _prior_share,
    hint="Get H from mode(P). np.linalg.solve(H, P) is the matrix that you need the trace of.",
    mistakes={"That is how many the prior decides. The data decide the rest.": _prior_share},
)
key_4 = Key(
    np.log(2) ** -2 * 600,
    relative=0.05,
    hint="How far does log μ move when μ doubles? Set that equal to the walk's typical move.",
    mistakes={
        "It is log μ that walks, and doubling μ does not move it by 2.": 600 / 4,
        "The move is the square root of r/V, so remember to square.": 600 / np.log(2),
    },
)

# %% [markdown]
# **1.** Go back to the six clicks, with $P = 3$. Start at $a_0 = \log 0.15$, and make one Newton
# jump with pencil and paper. At what $a$ do you land?

# %% tags=["exercise"]
landing = ...
check(landing, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# landing = np.log(0.15) + (6 - 1.5) / (1.5 + 3)
# check(landing, key_1)
# ```
#
# The slope is 6 seen minus 1.5 expected, and the curvature is 1.5 from the data plus 3 from the
# prior. So the jump is exactly 1, and lands at $-0.90$.
#
# </details>

# %% [markdown]
# **2.** A model has three weights, each with its own very wide prior. The data pin all three down.
# To be "safe", a friend makes each prior ten times wider still. The fit hardly changes. By how much
# does the log evidence change? Reason it out, and give the sign.

# %% tags=["exercise"]
change = ...
check(change, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# change = 3 * np.log(1 / 10)
# check(change, key_2)
# print(3 * np.log(laplace1(1 / 300**2) / laplace1(1 / 30**2)))  # the clicks, three times over
# ```
#
# It falls by 6.9. The posterior's widths stay the same, so each weight's Occam factor is ten times
# smaller, and the evidence is a thousand times smaller. A vague prior is harmless to an estimate,
# but not to the evidence.
#
# </details>

# %% [markdown]
# **3.** With one number, $P/H$ is the share of the stiffness that comes from the prior. With forty,
# the **trace** (the sum of the diagonal) of $H^{-1}P$ adds up those shares. What is left of the 40
# is the **effective number of parameters**: how many the data really decide. Find it for V = 1,000.

# %% tags=["exercise"]
P_used = precision(1000)
effective = ...
check(effective, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# P_used = precision(1000)
# effective = m - np.trace(np.linalg.solve(mode(P_used)[1], P_used))
# check(effective, key_3)
# print(effective)
# ```
#
# Fewer than half of the forty. The prior holds the rest. That is why a generous m does no harm
# here, when in [lesson 03](03_splines_in_natural_time.ipynb) it overfitted.
#
# </details>

# %% [markdown]
# **4.** You believe that a background typically doubles or halves over about 600 events, which is
# many knot intervals. Which V says so?

# %% tags=["exercise"]
my_V = ...
check(my_V, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# my_V = 600 / np.log(2) ** 2
# check(my_V, key_4)
# ```
#
# Set $\sqrt{600/V} = \log 2$, and V is about 1,250. That is close to what the evidence chose for
# our U. You can read any fitted V this way: the background changes by a factor of two in about
# $V/2$ events. A V in the millions says that a day like ours shows no sign of change.
#
# </details>

# %% [markdown]
# ## Build it: the mode, and the evidence
#
# Here are the two hardest parts of your estimator. Keep a copy of both for [lesson 08](08_news_shock.ipynb). They follow
# the names of `hawkeslab.textbook`: `F` is the basis, `P` the prior's precision, `gaps` the $n + 1$
# gaps, and `K` the excitation at the $n$ events. The prior's mean is $\log\mu_c$ for every weight.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to these parts. Run this cell, but do not peek.
from hawkeslab import textbook


def _problem(times, T, alpha, beta, V, mu_c, m):
    n, K = len(times), textbook.excitation_at_events(times, [alpha], [beta])
    gaps = np.diff(times, prepend=0, append=T)
    return textbook.basis(n, m), textbook.prior_precision(n, m, V), gaps, K, mu_c


def _short_hessian(F, P, gaps, K, mu_c):
    a, _ = textbook.posterior_mode(F, P, gaps, K, mu_c)
    return a, P + F.T * (np.exp(F @ a) * gaps) @ F


def _log_evidence(times, T, alpha, beta, V, mu_c, m, prior=0.0, P_det=0.0, H_det=0.0):
    """The right value, plus any of its terms that a slip would leave over."""
    problem = _problem(times, T, alpha, beta, V, mu_c, m)
    (a, H), P = textbook.posterior_mode(*problem), problem[1]
    slips = prior * (a - np.log(mu_c)) @ P @ (a - np.log(mu_c))
    slips += P_det * np.linalg.slogdet(P)[1] + H_det * np.linalg.slogdet(H)[1]
    return textbook.log_evidence(times, T, [alpha], [beta], V, mu_c, m) + slips


_settings = [
    (hl.simulate(hl.UShape(window=(0, T)), a, b, (0, T), seed=1).times, T, a, b, V, 0.05, m)
    for T, a, b, V, m in [(1500, 0.5, 1.0, 30.0, 5), (4000, 0.3, 0.2, 200.0, 9)]
]
_burst = (
    hl.simulate(hl.NewsShock(), 0.5, 1, (0, 22200), seed=1).times,
    22200,
    0.4,
    1.0,
    30.0,
    0.05,
    45,
)
key_mode = Key(
    textbook.posterior_mode,
    cases=[_problem(*setting) for setting in [*_settings, _burst]],
    within=1e-4,
    relative=1e-4,
    hint="At the mode your gradient should be 0. If it never gets there, do you step with `safe`?",
    mistakes={
        "The mode is right, but H lacks the term −p(1 − p).": _short_hessian,
        "Every event is being counted as background. p is μ/λ, and not 1.": (
            lambda F, P, gaps, K, mu_c: textbook.posterior_mode(F, P, gaps, 0 * K, mu_c)
        ),
        "The prior is pulling the weights towards 0. Its mean is log μ_c.": (
            lambda F, P, gaps, K, mu_c: textbook.posterior_mode(F, P, gaps, K, 1.0)
        ),
    },
)
key_evidence = Key(
    _log_evidence,
    cases=_settings,
    relative=1e-6,
    hint="There are four terms: log L at the mode, the prior's penalty, and two determinants.",
    mistakes={
        "The prior's penalty, −½ dᵀPd, is missing.": lambda *x: _log_evidence(*x, prior=0.5),
        "The prior must integrate to 1. Add ½ log det P.": lambda *x: _log_evidence(*x, P_det=-0.5),
        "That is the peak's height without its width. Subtract ½ log det H.": (
            lambda *x: _log_evidence(*x, H_det=0.5)
        ),
        "The two determinants each need a factor of ½.": (
            lambda *x: _log_evidence(*x, P_det=0.5, H_det=-0.5)
        ),
    },
)

# %% [markdown]
# **Part 5.** Find the posterior's mode by Newton's method. Let $\mu = e^{Fa}$, let $\Delta$ be the
# gaps, and let $p_i = \mu_i/(\mu_i + K_i)$ be the chance that event $i$ is background, with
# $p_0 = 0$. The log posterior's gradient, and minus its Hessian, are
#
# $$F^\top(p - \mu\Delta) - P\,(a - \log\mu_c), \qquad H = P + F^\top \mathrm{diag}\big(\mu\Delta - p(1-p)\big)\,F .$$
#
# <details><summary>Hints</summary>
#
# 1. `mu` has $n + 1$ entries and `K` has $n$. `np.append(0, ...)` puts $p_0$ in front.
# 2. `F.T * w @ F` is $F^\top\mathrm{diag}(w)\,F$, without making the diagonal matrix.
# 3. Newton's step solves $H\,\text{step} = \text{gradient}$. Use `np.linalg.solve`.
#
# </details>


# %% tags=["exercise"]
def my_posterior_mode(F, P, gaps, K, mu_c):
    a = np.full(len(P), np.log(mu_c))
    for _ in range(100):
        mu = np.exp(F @ a)
        p = ...
        gradient = ...
        H = ...
        # In a great burst H may not be positive definite, and would steer downhill. This one is.
        safe = H if np.linalg.eigvalsh(1.0 * H)[0] > 0 else P + F.T * (mu * gaps) @ F
        step = ...  # from `safe` and the gradient
        largest = np.max(step**2) ** 0.5
        if largest < 1e-9:
            break
        a = a + step / max(1, largest)  # μ is an exponential of a, so a must not leap
    return a, H


check(my_posterior_mode, key_mode)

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
#         H = P + F.T * (mu * gaps - p * (1 - p)) @ F
#         safe = H if np.linalg.eigvalsh(H)[0] > 0 else P + F.T * (mu * gaps) @ F
#         step = np.linalg.solve(safe, gradient)
#         largest = np.max(step**2) ** 0.5
#         if largest < 1e-9:
#             break
#         a = a + step / max(1, largest)
#     return a, H
#
#
# check(my_posterior_mode, key_mode)
# ```
#
# The safeguard matters. On a day with news, the flat start is far from the mode, and plain Newton
# never settles. Any positive definite matrix gives a step uphill. Only at the end do we need the
# true $H$, for Laplace's approximation.
#
# </details>

# %% [markdown]
# **Part 6.** Put the parts together into Laplace's approximation. With $d = a - \log\mu_c$ at the
# mode,
#
# $$\log\text{evidence} = \log L(a) - \tfrac12 d^\top P d + \tfrac12\log\det P - \tfrac12\log\det H .$$
#
# The starter uses the textbook's parts, so that this lesson runs alone. Once it passes, put your
# own in their places.
#
# <details><summary>Hints</summary>
#
# 1. The background on the gaps is `np.exp(F @ a)`.
# 2. `textbook.log_likelihood(times, T, mu, [alpha], [beta])` is part 2.
# 3. A determinant this large overflows. `np.linalg.slogdet(P)[1]` is its logarithm.
#
# </details>


# %% tags=["exercise"]
def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
    n, gaps = len(times), np.diff(times, prepend=0, append=T)
    F, P = textbook.basis(n, m), textbook.prior_precision(n, m, V)
    K = textbook.excitation_at_events(times, [alpha], [beta])
    a, H = textbook.posterior_mode(F, P, gaps, K, mu_c)
    height = ...  # log L at the mode, less the prior's penalty
    width = ...  # the two determinants
    return height + width


check(my_log_evidence, key_evidence)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
#     n, gaps = len(times), np.diff(times, prepend=0, append=T)
#     F, P = textbook.basis(n, m), textbook.prior_precision(n, m, V)
#     K = textbook.excitation_at_events(times, [alpha], [beta])
#     a, H = textbook.posterior_mode(F, P, gaps, K, mu_c)
#     d = a - np.log(mu_c)
#     height = textbook.log_likelihood(times, T, np.exp(F @ a), [alpha], [beta]) - d @ P @ d / 2
#     width = (np.linalg.slogdet(P)[1] - np.linalg.slogdet(H)[1]) / 2
#     return height + width
#
#
# check(my_log_evidence, key_evidence)
# ```
#
# You have now written the paper's Equation C5. All that is left is to maximise it, which [lesson 08](08_news_shock.ipynb)
# asks you to do.
#
# </details>

# %% [markdown]
# ## Read next
#
# - D. J. C. MacKay, *Information Theory, Inference, and Learning Algorithms* (2003), chapters 27
#   and 28. Laplace's method and Occam's factor, with many more pictures. It is free to read online.
# - T. Omi, Y. Hirata and K. Aihara, "Hawkes process model with a time-dependent background rate and
#   its application to high-frequency financial data", *Physical Review E* 96, 012303 (2017). You
#   now have all that you need for its method. It calls the evidence the marginal likelihood.
