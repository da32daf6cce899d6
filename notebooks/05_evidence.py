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
# **The puzzle.** In [lesson 04](04_prior_and_mode.ipynb), we judged the smoothness V by comparing
# each curve with the truth. With real data we do not know the truth. The likelihood cannot choose
# V, because a more flexible curve always fits better. How can the data choose V?
#
# **Aims.** By the end you can
#
# 1. define the evidence, and compute it by Laplace's method,
# 2. explain the Occam factor,
# 3. choose V by the evidence, and compare models by the score.
#
# Again we start with one unknown number, and then take a whole curve.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize_scalar

import hawkeslab as hl
from hawkeslab import plots, textbook
from hawkeslab.keys import evidence as keys
from hawkeslab.widgets import Live, check, setup, show, slider

setup()

# %% [markdown]
# ## The evidence for one number
#
# We return to the 6 events in 10 seconds. The unknown $a$ is the logarithm of the rate, and $L(a)$
# is its likelihood. The prior $p(a)$ is Gaussian, with the mean $a_0 = \log 0.15$ and the precision
# $P$. Our goal is to choose $P$.
#
# The **evidence**, or marginal likelihood, is the average of the likelihood over the prior:
#
# $$p(\text{data} \mid P) = \int L(a)\,p(a)\,da .$$
#
# The evidence is high if the prior gives much probability to values that fit the data. With one
# unknown, we can compute the integral on a grid.

# %%
a_0 = np.log(0.15)
a_grid, spacing = np.linspace(-8, 3, 4401, retstep=True)


def log_L1(a):  # a 1 in a name means "for one number"
    return 6 * a - 10 * np.exp(a)


def prior1(a, P):
    return np.sqrt(P / (2 * np.pi)) * np.exp(-P * (a - a_0) ** 2 / 2)


def summed_evidence1(P):
    product = np.exp(log_L1(a_grid)) * prior1(a_grid, P)
    return product.sum() * spacing


# %% [markdown]
# ## Laplace's method
#
# With 40 unknowns, a grid of 10 values for each would have $10^{40}$ points. **Laplace's method**
# avoids the grid. It replaces $L(a)\,p(a)$ by a Gaussian curve, whose area is known.
#
# 1. Find the mode $a^*$ of the log posterior $J(a) = \log L(a) - \frac12 P(a - a_0)^2$, and the
#    curvature $H = -J''(a^*)$.
# 2. Replace $J$ by its parabola, $J(a^*) - \frac12 H (a - a^*)^2$. Then $L(a)\,p(a)$ becomes a
#    Gaussian curve with the height $e^{J(a^*)}\sqrt{P/2\pi}$.
# 3. Multiply that height by $\sqrt{2\pi/H}$, to get the area.
#
# $$\text{evidence} \approx e^{J(a^*)} \sqrt{\frac{P}{H}} .$$


# %% tags=["nbval-check-output"]
def J1(a, P):
    return log_L1(a) - P * (a - a_0) ** 2 / 2


def mode1(P):
    a = minimize_scalar(lambda a: -J1(a, P)).x
    H = 10 * np.exp(a) + P
    return a, H


def laplace1(P):
    a, H = mode1(P)
    return np.exp(J1(a, P)) * np.sqrt(P / H)


print(f"With P = 1, the grid gives a log evidence of {np.log(summed_evidence1(1)):.3f}.")
print(f"Laplace's method gives {np.log(laplace1(1)):.3f}.")

# %% [markdown]
# **Laplace's method agrees with the grid to 0.01 in the log evidence.**
#
# ## The Occam factor
#
# The **width** (standard deviation) of the prior is $1/\sqrt P$, and that of the posterior is about
# $1/\sqrt H$. Write out $J$, and the evidence becomes a product of two factors:
#
# $$\text{evidence} \approx L(a^*) \times
# \underbrace{e^{-\frac12 P (a^* - a_0)^2}\,
# \frac{\text{posterior's width}}{\text{prior's width}}}_{\text{Occam factor}} .$$
#
# The first factor is the likelihood at the mode. The **Occam factor** is roughly the share of the
# prior's probability that lies where the posterior is. It is less than 1. Its name comes from
# Occam's razor, the advice to prefer the simpler explanation.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
highest_L = np.exp(log_L1(np.log(0.6)))


def likelihood_and_evidence1(width):
    """The likelihood at the mode, and the evidence, as shares of the highest likelihood."""
    P = width**-2
    a, _ = mode1(P)
    return np.exp(log_L1(a)) / highest_L, laplace1(P) / highest_L


def draw_product(left, middle, P):
    likelihood = np.exp(log_L1(a_grid)) / highest_L
    prior = prior1(a_grid, P)
    left.fill_between(a_grid, likelihood, alpha=0.35, label="likelihood", **plots.DATA)
    left.plot(a_grid, prior, label="prior", **plots.OTHER)
    left.set(xlim=(-4, 1), ylim=(0, 2.7), xlabel="a", title="Prior and likelihood")
    left.legend(loc="upper right", fontsize=10)

    a, H = mode1(P)
    height = np.exp(log_L1(a)) / highest_L * prior1(a, P)
    gaussian = height * np.exp(-H * (a_grid - a) ** 2 / 2)
    middle.fill_between(a_grid, likelihood * prior, alpha=0.3, label="product", **plots.ESTIMATE)
    middle.plot(a_grid, gaussian, color="black", linewidth=1.2, label="Laplace's Gaussian")
    middle.set(xlim=(-3, 1), ylim=(0, 0.29), xlabel="a", title="The area is the evidence")
    middle.legend(loc="upper left", fontsize=10)


def draw_occam(figure, width):
    """The left panel has the prior and the likelihood against a.

    The middle panel has their product, with Laplace's Gaussian curve close to it. The right panel
    has the likelihood at the mode, the Occam factor and the evidence against the prior's width.
    """
    P = width**-2
    left, middle, right = figure.subplots(1, 3)
    draw_product(left, middle, P)

    widths = np.geomspace(0.2, width, 25)
    likelihoods, evidences = np.transpose([likelihood_and_evidence1(w) for w in widths])
    factors = evidences / likelihoods
    for values, label, look in [
        (likelihoods, "L at the mode", plots.DATA),
        (factors, "Occam factor", {"color": "#009E73"}),
        (evidences, "evidence", plots.ESTIMATE),
    ]:
        right.semilogx(widths, values, "o-", markevery=[-1], label=label, **look)
    plots.log_scale(right, 0.001, 1.5)
    right.set(xlim=(0.16, 40), xlabel="prior's width", title="Up to the present width")
    right.xaxis.set_major_formatter("{x:g}")
    right.legend(loc="lower center", fontsize=10)
    return (
        f"The likelihood {likelihoods[-1]:.3f} times the Occam factor {factors[-1]:.3f} is the "
        f"evidence {evidences[-1]:.3f}. The grid gives {summed_evidence1(P) / highest_L:.3f}."
    )


# %% [markdown]
# **Predict.** The likelihood is scaled to a maximum of 1. The prior starts narrow, and far from the
# data. Make it wider. What happens to the likelihood at the mode? What happens to the evidence,
# which is the orange area?

# %%
occam = Live(draw_occam, width=slider("prior's width 1/√P", 0.2, 30, 0.2, log=True, stops=[1.3]))
occam

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The likelihood at the mode always rises, but the evidence has a maximum at a width of about
# 1.3.** That prior is just wide enough to reach the likelihood's peak, which is 1.4 from $a_0$. For
# a very wide prior, twice the width gives half the evidence.
#
# The true product is not quite symmetric, but Laplace's area is within 2% at every width.
#
# </details>

# %% [markdown]
# **A prior has a total probability of 1, so a wider prior gives less probability to the values that
# fit.** For this reason, the evidence can reject flexibility that the data do not need.
#
# ## The evidence for a curve
#
# We take the simulated U-shaped day of [lesson 04](04_prior_and_mode.ipynb), with its known kernel,
# its $m = 40$ weights $a$, and its typical rate $\mu_c$. The module `textbook` supplies the
# functions that you built there.

# %%
truth = hl.UShape()
T = 22200
events = hl.simulate(truth, alpha=0.5, beta=1, window=(0, T), seed=1, unit="s")
times = events.times
n = len(times)
m = 40
mu_c = 0.065
F = textbook.basis(n, m)
gaps = np.diff(times, prepend=0, append=T)
K = textbook.excitation_at_events(times, alpha=[0.5], beta=[1])
triggered = 0.5 * (1 - np.exp(-(T - times))).sum()  # the integral of the excitation


def log_L(a):
    mu = np.exp(F @ a)
    return np.log(mu[1:] + K).sum() - mu @ gaps - triggered


def J(a, P):
    d = a - np.log(mu_c)
    return log_L(a) - d @ P @ d / 2


def mode(P):  # returns the mode, and the curvature H there
    return textbook.posterior_mode(F, P, gaps, K, mu_c)


# %% [markdown]
# The evidence is now the average of the likelihood over all the prior's curves. A stiff prior has
# only flat curves, and none of them fits. A very flexible prior has so many curves that few of them
# fit.
#
# In Laplace's method, $P$ and $H$ become matrices. A Gaussian in $m$ dimensions has $m$ axes, and a
# precision along each. The product of those precisions is the matrix's **determinant**, $\det$. So
# the ratio of the widths, $\sqrt{P/H}$, becomes a ratio of volumes, $\sqrt{\det P/\det H}$:
#
# $$\log\text{evidence} \approx J(a^*) + \tfrac12\log\det P - \tfrac12\log\det H .$$
#
# A determinant can be too large for the computer, so we get its logarithm directly from `slogdet`.


# %% tags=["nbval-check-output"]
def log_evidence(V):
    P = textbook.prior_precision(n, m, V)
    a, H = mode(P)
    _, log_det_P = np.linalg.slogdet(P)
    _, log_det_H = np.linalg.slogdet(H)
    return J(a, P) + log_det_P / 2 - log_det_H / 2


from_package = hl.log_evidence(events, alpha=0.5, beta=1, V=1000, mu_c=mu_c, m=m)
print(f"With V = 1,000, we get {log_evidence(1000):.3f}. The package gets {from_package:.3f}.")

# %% [markdown]
# **Our log evidence agrees with the package's.** Only differences between such values have a
# meaning. The ratio of two evidences is a **Bayes factor**. For example, a difference of 3 in the
# log evidence makes the data $e^3 \approx 20$ times as probable.
#
# ## Choosing V


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def weights_at(V):
    a, _ = mode(textbook.prior_precision(n, m, V))
    return a


V_grid = np.geomspace(1, 1e6, 25)
log_evidences = np.array([log_evidence(V) for V in V_grid])
log_likelihoods = np.array([log_L(weights_at(V)) for V in V_grid])


def draw_choice(figure, V):
    """The left panel has the mode of the background and the true U, against time.

    The right panel has the log-likelihood at the mode and the log evidence against V, up to the
    present V. The log evidence is always the lower of the two.
    """
    a = weights_at(V)
    left, right = figure.subplots(1, 2, width_ratios=[5, 4])
    left.plot(times, np.exp(F @ a)[1:], label="mode", **plots.ESTIMATE)
    left.plot(times, truth(times), label="truth", **plots.TRUTH)
    left.set(ylim=(0, 0.2), xlabel="time (s)", ylabel="μ, events per s", title="A simulated day")
    left.legend(loc="upper center")

    evidence_now = log_evidence(V)
    is_shown = V_grid < V
    x = np.append(V_grid[is_shown], V)
    for values, now, label, look in [
        (log_likelihoods, log_L(a), "log L at the mode", plots.DATA),
        (log_evidences, evidence_now, "log evidence", plots.ESTIMATE),
    ]:
        y = np.append(values[is_shown], now)
        right.semilogx(x, y, "o-", markevery=[-1], label=label, **look)
    right.set_ylim(log_evidences.min() - 10, log_likelihoods.max() + 10)
    right.set(xlim=(0.5, 2e6), xticks=[1, 100, 1e4, 1e6], xlabel="smoothness V")
    right.set_title("Up to the present V")
    right.xaxis.set_major_formatter("{x:,.0f}")
    right.legend(loc="lower left")
    return (
        f"The log-likelihood is {log_L(a):.1f}, the log Occam factor is "
        f"{evidence_now - log_L(a):.1f}, and the log evidence is {evidence_now:.1f}."
    )


# %% [markdown]
# **Predict.** Raise V until the curve on the left is close to the truth. The evidence does not use
# the truth. Will its maximum be near your V? Which loses more evidence: a V that is 100 times too
# small, or 100 times too large?

# %%
smoothness = slider("smoothness V", 1, 1e6, 1, log=True, stops=[10, 1000, 100_000])
chooser = Live(draw_choice, V=smoothness)
chooser

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The evidence is highest near V = 1,000, where the curve is close to the truth.** The likelihood
# alone would choose the smallest V. The distance between the two lines shows the log Occam factor.
#
# On this day, a V that is too large is worse. V = 10 loses about 50, through the Occam factor.
# V = 100,000 loses about 100, mostly because the curve cannot follow the U.
#
# </details>

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, ax = plt.subplots(figsize=(9, 3.2))
ax.semilogx(V_grid, log_likelihoods, label="log L at the mode", **plots.DATA)
ax.semilogx(V_grid, log_evidences, label="log evidence", **plots.ESTIMATE)
ax.fill_between(
    V_grid, log_evidences, log_likelihoods, color="#009E73", alpha=0.15, label="Occam factor"
)
ax.set(xlabel="smoothness V", ylabel="logarithm", title="The simulated day")
ax.xaxis.set_major_formatter("{x:,.0f}")
ax.legend(loc="lower center")
show(
    "The log-likelihood at the mode and the log evidence are drawn against V, from 1 to a million. "
    "The log-likelihood only falls. The log evidence is far below it at V = 1, rises to a maximum "
    "near V = 1,000, and then falls with it."
)

# %% [markdown]
# **The Occam factor rejects a small V, and the likelihood rejects a large V.** So the evidence has a
# maximum between them, which we can find without knowing the truth. This solves the puzzle.
#
# ## How accurate is Laplace's method?
#
# We cannot check 40 dimensions on a grid, so we use **importance sampling**:
#
# 1. Draw many curves from Laplace's Gaussian, which has the mean $a^*$ and the precision $H$.
# 2. For each curve, divide the true height $e^J$ by the Gaussian's height.
# 3. Take the mean of these ratios. It estimates the true evidence divided by Laplace's value.


# %% tags=["nbval-check-output"]
def laplace_error(V, draws=2000):
    P = textbook.prior_precision(n, m, V)
    a, H = mode(P)
    rng = np.random.default_rng(0)
    shifts = rng.multivariate_normal(np.zeros(m), np.linalg.inv(H), draws, method="cholesky")
    true = np.array([J(a + shift, P) for shift in shifts])
    gaussian = J(a, P) - np.array([shift @ H @ shift / 2 for shift in shifts])
    ratios = np.exp(true - gaussian)
    return np.log(ratios.mean())


for V in (100, 1000, 10_000):
    print(f"V = {V:>6,}: log evidence {log_evidence(V):.1f}, correction {laplace_error(V):+.2f}")

# %% [markdown]
# **The corrections are below 0.2, while the differences that choose V are about 18.**
#
# ## The score
#
# So far we fixed $\alpha$, $\beta$ and $\mu_c$. `hl.fit` chooses them together with $V$, by
# maximising the evidence. These four numbers are the **hyperparameters**. Choosing them in this way
# is called **empirical Bayes**.
#
# To compare models, we must allow for everything that was fitted. The Occam factor allows for the
# weights, because the evidence averages over them. It does not allow for the hyperparameters. So
# the paper's **score** subtracts 1 for each:
#
# $$\text{score} = \log\text{evidence} - \text{number of fitted parameters} .$$
#
# A model with no prior, such as a constant background, uses its maximised log-likelihood in place
# of the log evidence. The difference between two models' scores is a **lead**.

# %% tags=["nbval-check-output"]
fit = hl.fit(events, hl.BayesianSpline(m=m), M=1)
print(f"V = {fit.V:,.0f}, μ_c = {fit.mu_c:.3f}, α = {fit.alpha[0]:.2f}, β = {fit.beta[0]:.2f}")
print(f"The log evidence is {fit.log_evidence:.1f}, and the score is {fit.score:.1f}.")

# %% [markdown]
# **The evidence chooses V, and also finds a kernel close to the true $\alpha = 0.5$ and
# $\beta = 1$.** You have now seen the paper's whole method.
#
# ## Summary
#
# - The evidence is the average of the likelihood over the prior.
# - Laplace's method gives it from the mode and two determinants.
# - The evidence is the likelihood at the mode times the Occam factor. Unneeded flexibility lowers
#   that factor, so the evidence can choose V.
# - The score is the log evidence minus the number of hyperparameters.

# %% [markdown]
# ## Exercises
#
# **1.** A model has three weights, each with its own very wide prior. The data determine all three
# well. You make each prior 10 times wider, and the mode hardly changes. By how much does the log
# evidence change? Include the sign.

# %% tags=["exercise"]
change = ...
check(change, keys.wider_priors)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# change = 3 * np.log(1 / 10)
# check(change, keys.wider_priors)
# ```
#
# The log evidence falls by 6.9. The posterior keeps its widths, so each weight's Occam factor
# becomes 10 times smaller. A very wide prior does not harm an estimate, but it lowers the evidence.
#
# </details>

# %% [markdown]
# **2.** A spline with 40 weights and two exponentials has a log evidence of −500. A constant
# background with one exponential has a maximised log-likelihood of −510. What is the spline's lead?

# %% tags=["exercise"]
lead = ...
check(lead, keys.lead)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# lead = (-500 - 6) - (-510 - 3)
# check(lead, keys.lead)
# ```
#
# The lead is 7. The spline fits $V$, $\mu_c$, and two numbers for each exponential. The other model
# fits $\mu$, $\alpha$ and $\beta$.
#
# </details>

# %% [markdown]
# **3.** For one number, $P/H$ is the prior's share of the posterior's precision. For a curve, the
# trace (the sum of the diagonal) of $H^{-1}P$ adds up these shares. The **effective number of
# parameters** is $m$ minus that trace. Find it for our day, with V = 1,000.

# %% tags=["exercise"]
P = textbook.prior_precision(n, m, 1000)
effective = ...
check(effective, keys.effective_parameters)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# P = textbook.prior_precision(n, m, 1000)
# a, H = mode(P)
# effective = m - np.trace(np.linalg.solve(H, P))
# check(effective, keys.effective_parameters)
# print(f"The data determine {effective:.1f} of the {m} weights.")
# ```
#
# The data determine fewer than half of the 40 weights, and the prior determines the rest. This
# prevents the overfitting of [lesson 03](03_splines_in_natural_time.ipynb).
#
# </details>

# %% [markdown]
# ## Build it: the evidence
#
# **Build 7.** Return Laplace's approximation for any events and hyperparameters. With
# $d = a - \log\mu_c$ at the mode,
#
# $$\log\text{evidence} = \log L(a) - \tfrac12 d^\top P d + \tfrac12\log\det P - \tfrac12\log\det H .$$
#
# The starter calls `textbook`, so that this lesson runs alone. Keep a copy for
# [lesson 08](08_news_shock.ipynb), where you use your own functions.
#
# <details><summary>Hints</summary>
#
# 1. The background on the gaps is `mu = np.exp(F @ a)`.
# 2. `textbook.log_likelihood(times, T, mu, [alpha], [beta])` does the work of Build 2.
# 3. `np.linalg.det` can overflow. `np.linalg.slogdet(P)[1]` is $\log\det P$.
#
# </details>


# %% tags=["exercise"]
def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
    n = len(times)
    gaps = np.diff(times, prepend=0, append=T)
    F = textbook.basis(n, m)
    P = textbook.prior_precision(n, m, V)
    K = textbook.excitation_at_events(times, [alpha], [beta])
    a, H = textbook.posterior_mode(F, P, gaps, K, mu_c)
    height = ...  # log L at the mode, and the prior's term
    width = ...  # the terms with the two determinants
    return height + width


check(my_log_evidence, keys.log_evidence)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
#     n = len(times)
#     gaps = np.diff(times, prepend=0, append=T)
#     F = textbook.basis(n, m)
#     P = textbook.prior_precision(n, m, V)
#     K = textbook.excitation_at_events(times, [alpha], [beta])
#     a, H = textbook.posterior_mode(F, P, gaps, K, mu_c)
#     mu = np.exp(F @ a)
#     d = a - np.log(mu_c)
#     height = textbook.log_likelihood(times, T, mu, [alpha], [beta]) - d @ P @ d / 2
#     width = (np.linalg.slogdet(P)[1] - np.linalg.slogdet(H)[1]) / 2
#     return height + width
#
#
# check(my_log_evidence, keys.log_evidence)
# ```
#
# This function is the paper's Equation C5. In [lesson 08](08_news_shock.ipynb) you maximise it.
#
# </details>

# %% [markdown]
# ## Read next
#
# - D. J. C. MacKay, *Information Theory, Inference, and Learning Algorithms* (2003). Chapters 27
#   and 28 explain Laplace's method and the Occam factor. The book is free to read online.
# - T. Omi, Y. Hirata and K. Aihara, *Physical Review E* 96, 012303 (2017). Appendix C gives the
#   evidence, and Appendix D the score.
