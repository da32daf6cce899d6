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
# # 20 · Earthquakes
#
# **The puzzle.** On 6 July 2019 (UTC), an earthquake of magnitude 7.1 struck near Ridgecrest,
# California. In three days, 562 aftershocks followed. How many more will come in the rest of the
# week? Is the main shock still triggering them, or are they triggering each other?
#
# **Aims.** By the end you can
#
# 1. write a Hawkes likelihood that uses the magnitudes,
# 2. separate direct aftershocks from secondary ones, and test a forecast,
# 3. say how missing events bias a fit.
#
# The paper does not treat earthquakes. The data are real, from the U.S. Geological Survey's ComCat
# catalogue, except in one simulation.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest
from hawkeslab.keys import earthquakes as keys
from hawkeslab.widgets import Live, check, choice, new_draw, setup, show, slider

setup()

# %% [markdown]
# ## Omori's law
#
# We have the main shock, at time 0, and the 829 shocks of magnitude 2.5 or more in the next week. A
# number that comes with each event is a **mark**. Here the marks are the magnitudes.
#
# **Omori's law** says that the rate of aftershocks at a time $t$ is proportional to $(t + c)^{-p}$,
# with $p$ near 1. This is the power law of [lesson 19](19_long_memory.ipynb). On log axes it is a
# straight line of slope $-p$, once $t$ is well above $c$. We count the shocks in bins that grow
# with time.

# %%
quakes = ridgecrest(marks=True)
times = quakes.times
magnitudes = quakes.marks
bins = np.geomspace(0.05, 7, 10)  # in days: from about an hour to a week


def rates(smallest):
    counts, _ = np.histogram(times[magnitudes >= smallest], bins)
    return counts / np.diff(bins)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
middles = np.sqrt(bins[:-1] * bins[1:])


def omori_line(smallest):
    """The slope and the intercept of a straight line on log axes."""
    return np.polyfit(np.log(middles), np.log(rates(smallest)), 1)


def draw_omori(figure, smallest):
    """The rate of aftershocks against the days since the main shock, on log axes. Nine points fall
    roughly along a fitted straight line. A dotted line has Omori's slope of −1."""
    ax = figure.subplots()
    smallest = round(smallest, 1)
    slope, intercept = omori_line(smallest)
    rate = rates(smallest)
    ax.plot(middles, rate, "o", ms=9, label=f"magnitude {smallest} or more", **plots.DATA)
    ax.plot(bins, np.exp(intercept) * bins**slope, label="fitted line", **plots.ESTIMATE)
    height = np.exp(np.log(rate * middles).mean())
    ax.plot(bins, height / bins, ":", label="Omori's slope, −1", **plots.OTHER)
    ax.set(xscale="log", xlabel="days since the main shock (log scale)", title=quakes.label)
    ax.set_ylabel("shocks per day (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")
    plots.log_scale(ax, 1, 3000)
    ax.legend(loc="lower left")
    return f"The slope is {slope:.2f}."


# %% [markdown]
# **Predict.** The rate of aftershocks falls more slowly than Omori's law says. If we count only the
# larger shocks, the line will be lower. Will its slope change too?

# %%
omori = Live(draw_omori, smallest=slider("smallest magnitude", 2.5, 3.5, 2.5, step=0.1))
omori

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Yes. **The slope changes from about −0.6 to about −1.1, so the larger shocks are closer to Omori's
# law.** (A late burst raises their last point.) If the mix of small and large shocks were constant,
# the slope would not change. We shall find the reason below.
#
# </details>

# %% [markdown]
# ## The ETAS model
#
# Define a shock's **size** $d$ as its magnitude minus 2.5. By the **Gutenberg–Richter law**, the
# share of shocks with a size above $d$ is $10^{-bd}$, with $b$ near 1. So sizes are exponentially
# distributed, with the mean $1/(b\ln 10)$. We estimate $b$ from the quieter days.

# %% tags=["nbval-check-output"]
size = magnitudes - 2.5
b = 1 / (size[times > 2].mean() * np.log(10))
print(f"After day 2, b = {b:.1f}.")

# %% [markdown]
# Large shocks are rare, but each triggers more aftershocks. So we multiply a shock's kernel by the
# **weight** $e^{\gamma d}$, where $\gamma$ says how much the size matters. With a constant
# background $\mu$, the intensity is
#
# $$\lambda(t) = \mu + \sum_{t_k < t} K\,e^{\gamma d_k}\,(t - t_k + c)^{-p} .$$
#
# This is the **ETAS** model, for "epidemic-type aftershock sequence" (Ogata, 1988). The number $K$
# sets the kernel of a shock of size 0. The main shock is only a shock with a large weight.


# %% tags=["nbval-check-output"]
def etas(events):
    return hl.fit(events, hl.Constant(), kernel=hl.PowerLaw(), marks=True)


fit = etas(quakes)
print(f"μ = {fit.mu_c:.0f} a day, p = {fit.kernel.p:.2f}, γ = {fit.gamma:.2f}")
print(f"KS test of the gaps: p-value {fit.ks_test().pvalue:.2f}")

# %% [markdown]
# **ETAS finds Omori's exponent of 1, and passes the KS test of the gaps.** One more unit of
# magnitude multiplies the number of children by $e^{1.03}$, or nearly 3. The first warning's ratio,
# 0.98, counts children within one week. We return to both warnings below.
#
# ## The likelihood
#
# We treat the magnitudes as given, so the log-likelihood up to a time $T$ is still that of
# [lesson 02](02_likelihood.ipynb): $\log L = \sum_i \log\lambda(t_i) - \int_0^T \lambda\,dt$. For
# the sum, we make a table of every shock's kernel at the time of every later shock.
#
# In the integral, the background gives $\mu T$. Shock $k$ gives its weight, times the kernel's area
# up to $u = T - t_k$:
#
# $$\int_0^u K\,(s + c)^{-p}\,ds = K\,\frac{c^{1-p} - (u + c)^{1-p}}{p - 1} .$$


# %%
def kernel_table(K, c, p, gamma):
    age = times[:, None] - times[None, :]  # age[i, k] is the time from shock k to shock i
    decay = (np.abs(age) + c) ** -p
    return (age > 0) * K * np.exp(gamma * size) * decay


def log_likelihood(mu, K, c, p, gamma, T=7):
    seen = times <= T
    intensities = mu + kernel_table(K, c, p, gamma).sum(axis=1)
    u = T - times[seen]
    areas = K * (c ** (1 - p) - (u + c) ** (1 - p)) / (p - 1)
    weights = np.exp(gamma * size[seen])
    return np.log(intensities[seen]).sum() - mu * T - weights @ areas


# %% [markdown]
# We search over the logarithms of the five parameters, which keeps them positive.


# %% tags=["nbval-check-output"]
def parameters(fit):
    return fit.mu_c, fit.kernel.K, fit.kernel.c, fit.kernel.p, fit.gamma


start = np.log([10, 0.05, 0.01, 1.2, 1])
found = minimize(lambda x: -log_likelihood(*np.exp(x)), start, method="L-BFGS-B")
line = "μ = {:.1f} a day, K = {:.3f}, c = {:.3f} days, p = {:.2f}, γ = {:.2f}, log L = {:.1f}"
print("ours:   ", line.format(*np.exp(found.x), -found.fun))
print("package:", line.format(*parameters(fit), fit.log_likelihood))

# %% [markdown]
# **Our fit agrees with the package's.** The package needs no table, because it writes the power law
# as a sum of exponentials.

# %% [markdown]
# ## Which shock triggered which?
#
# As in [lesson 15](15_causes_and_forecasts.ipynb), the probability that shock $k$ is the parent of
# shock $i$ is $k$'s share of $\lambda(t_i)$. A child of the main shock is a **direct** aftershock,
# and its later descendants are **secondary**.
#
# Let $f_i$ be the probability that shock $i$ is in the cluster of the main shock, which has the
# number 0. A shock is in that cluster if its parent is, so
#
# $$f_0 = 1, \qquad f_i = \sum_{k < i} P(k \text{ is the parent of } i)\;f_k .$$

# %%
mu, K, c, p, gamma = parameters(fit)
table = kernel_table(K, c, p, gamma)
intensities = mu + table.sum(axis=1)
parent = table / intensities[:, None]
direct = parent[:, 0]

cluster = np.ones(len(times))
for i in range(1, len(times)):
    cluster[i] = parent[i, :i] @ cluster[:i]

# %% [markdown]
# **Predict.** The main shock has the magnitude 7.1, and the next largest has 5.5. According to
# ETAS, what share of the 829 later shocks are direct aftershocks: most, about half, or under a
# tenth?

# %% jupyter={"source_hidden": true} tags=["folded", "result"]
# Drawing code. Click to open.
origins = {
    "direct": direct[1:],
    "secondary": cluster[1:] - direct[1:],
    "background, and its clusters": 1 - cluster[1:],
}
labels = [f"{name}: {chances.mean():.0%}" for name, chances in origins.items()]
colours = [style["color"] for style in (plots.ESTIMATE, plots.OTHER, plots.DATA)]

ax = plt.gca()
ax.stackplot(np.arange(1, len(times)), *origins.values(), labels=labels, colors=colours)
ax.set(xlim=(1, len(times) - 1), ylim=(0, 1), title=quakes.label)
ax.set(xlabel="aftershocks, in order of time", ylabel="probability of each origin")
ax.figure.legend(loc="outside lower center", ncols=3)
show("""The probability of each origin, for the 829 aftershocks in order of time. Only the first few
are likely to be direct. In all, 5% are direct, 75% are secondary, and 20% come from the background
and its clusters.""")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **According to this fit, only 5% of the shocks are direct, although 80% are in the main shock's
# cluster.** The main shock's weight is $e^{1.03 \times 4.6}$, or about 110. The hundreds of small
# shocks together have a much larger weight.
#
# </details>

# %% [markdown]
# ## Testing a forecast
#
# We now fit ETAS to the first days only, and forecast the rest of the week.


# %%
def between(start, end):
    keep = (start <= times) & (times < end)
    return hl.Events(times[keep], (start, end), marks=magnitudes[keep], unit="days")


def forecast_from(day, seed=0):
    return etas(between(0, day)).forecast(7 - day, draws=500, seed=seed)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
import warnings
from functools import cache


@cache
def quietly(function, *arguments):
    with warnings.catch_warnings(action="ignore"):  # we read the warnings further down
        return function(*arguments)


def draw_forecast(figure, day, reveal):
    """The running count of shocks up to the chosen day, and then the forecast to day 7, as a median
    with 50% and 90% bands. The bands widen quickly. A dashed line can add the real count."""
    ax = figure.subplots()
    forecast = quietly(forecast_from, day)
    forecast.plot(ax=ax)
    low, median, high = forecast.quantiles()
    text = f"Forecast: {median:.0f} more shocks (90%: {low:.0f} to {high:.0f})."
    if reveal == "shown":
        later = between(day, 7).times
        ax.plot(later, np.arange(1, len(later) + 1), label="real count", **plots.TRUTH)
        text += f" There were {len(later)}."
    ax.set(title=quakes.label, xlabel="days since the main shock")
    ax.set_ylabel(f"shocks, counted from day {day}")
    ax.legend(loc="upper left", ncols=2)
    return text


for day in range(2, 7):  # computed now, so that the slider answers at once
    quietly(forecast_from, day)

# %% [markdown]
# **Predict.** The grey curve counts the shocks up to day 3. Will the real count end inside the
# forecast's 90% band, above it, or below it? Decide, and then show the real count. Try the other
# days too.

# %%
reveal = choice("real count", ["hidden", "shown"])
forecasts = Live(
    draw_forecast, day=slider("forecast from day", 2, 6, 3, stops=[4, 5]), reveal=reveal
)
forecasts

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The forecast is too high: its median from day 3 is about 700, and only 267 shocks came.** The
# real count is below the band from every other day too. (These tests share their last days, so they
# are not independent.)
#
# </details>

# %% [markdown]
# A finer test predicts each later shock from all those before it, with the parameters that were
# fitted at the end of day three. Its result is the **predictive log-likelihood**:
#
# $$\log L(\text{days 3 to 7, given the past}) = \log L(\text{0 to 7}) - \log L(\text{0 to 3}) .$$
#
# The method `log_likelihood_of` computes the same. We compare ETAS with the jump walk of
# [lesson 18](18_news_or_contagion.ipynb), which uses no magnitudes.

# %% tags=["nbval-check-output"]
early = etas(between(0, 3))
walk = hl.fit(between(0, 3), hl.JumpWalk(), M="auto")
by_hand = log_likelihood(*parameters(early), T=7) - log_likelihood(*parameters(early), T=3)
later = between(3, 7)
print(f"ETAS: ours {by_hand:.1f}, the package's {early.log_likelihood_of(later):.1f}")
print(f"jump walk: {walk.log_likelihood_of(later):.1f}")
print(f"At day 3, ETAS had μ = {early.mu_c:.0f} a day and γ = {early.gamma:.1f}.")

# %% [markdown]
# **The jump walk, which only follows the recent rate, predicts better than ETAS.** The ETAS
# forecast was too high for two reasons:
#
# 1. Its background was 59 shocks a day, against 8 for the whole week. That alone gives 236 shocks
#    in four days.
# 2. `forecast` draws magnitudes from the 563 that it has seen, so one new shock in 563 is another
#    7.1. The Gutenberg–Richter law gives one in 40,000. Such shocks stretch the band upwards, as
#    the warning about one event's weight says.
#
# Its $\gamma$ was also twice that of the whole week. Such unstable estimates are a reason to
# inspect the data.
#
# ## The missing shocks
#
# We plot each magnitude against its time. The function `edge` follows the lowest points, and
# reaches 2.5 after 1.36 days.


# %%
def edge(t, lasts=1.36):
    return 2.5 + 0.75 * np.log10(np.maximum(lasts / t, 1))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def plot_sizes(ax, t, marks, title):
    ax.plot(t, marks, ".", ms=4, label="in the catalogue", **plots.DATA)
    ax.set(xscale="log", xlim=(1e-3, 7), ylim=(2.4, 6.2), ylabel="magnitude", title=title)
    ax.set_xlabel("days since the main shock (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")


t = np.geomspace(1e-3, 7, 200)
ax = plt.gca()
plot_sizes(ax, times[1:], magnitudes[1:], quakes.label)
ax.plot(t, edge(t), label="edge(t)", lw=1.2, **plots.ESTIMATE)
ax.text(0.004, 2.9, "no shocks here", **plots.ESTIMATE)
ax.legend(loc="upper right")
show("""Each aftershock's magnitude against its time, on a log axis. No point lies below a line that
falls from about 4.7 in the first minutes to 2.5 after 1.36 days.""")

# %% [markdown]
# **The catalogue lacks the small shocks of the first day.** Its first hour has none under magnitude
# 3.7. After a large earthquake, the signals of many shocks overlap, and small ones cannot be
# detected. This loss made our first slope too flat.
#
# The magnitude above which nothing is missed is the **magnitude of completeness**. Our `edge` is a
# published rule for it (Helmstetter, Kagan and Jackson, 2006). The points stop so sharply that our
# copy of the data, from the pyCSEP package, was probably cut by that rule.
#
# To see the effect on a fit, we **simulate** a week, and remove the shocks below `edge`. We
# simulate the main shock's kernel as part of the background.

# %%
law = hl.PowerLaw(K=0.012, c=0.005, p=1.1)
GAMMA = 1.9
richter = 2.5 - np.log10(np.arange(1, 1001) / 1000)  # magnitudes to draw from, with b = 1


def background(t):
    return 2 + np.exp(GAMMA * (7.1 - 2.5)) * law(t)


def week(seed):
    return hl.simulate(background, kernel=law, marks=richter, gamma=GAMMA, window=(0, 7), seed=seed)


def catalogue(shocks, lasts):
    kept = shocks.marks >= edge(shocks.times, lasts)
    kept_times = np.append(0, shocks.times[kept])  # the main shock comes first
    kept_marks = np.append(7.1, shocks.marks[kept])
    return hl.Events(kept_times, (0, 7), marks=kept_marks)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_loss(figure, lasts, seed):
    """Left: the magnitudes of a simulated week against time, with crosses for lost shocks. Right:
    the mean number of children against the parent's magnitude, in the fit and in truth. Both are
    rising straight lines on a log axis."""
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    shocks = quietly(week, seed)
    kept = catalogue(shocks, lasts)
    fitted = quietly(etas, kept)
    lost = ~np.isin(shocks.times, kept.times)
    plot_sizes(left, kept.times[1:], kept.marks[1:], "simulated")
    left.plot(shocks.times[lost], shocks.marks[lost], "x", ms=3, label="lost", **plots.OTHER)
    left.legend(loc="upper left", ncols=2, markerscale=2)

    ends = np.array([2.5, 7.1])
    true_children = law.area(7) * np.exp(GAMMA * (ends - 2.5))
    children = fitted.kernel.area(7) * np.exp(fitted.gamma * (ends - kept.marks.min()))
    right.plot(ends, children, label="fit", **plots.ESTIMATE)
    right.plot(ends, true_children, label="truth", **plots.TRUTH)
    right.set(xlabel="parent's magnitude", ylabel="children in a week (log scale)")
    plots.log_scale(right, 0.02, 2000)
    right.legend(loc="upper left")
    return (
        f"{lost.sum()} of {len(shocks)} shocks are lost. γ = {fitted.gamma:.2f} (truth {GAMMA}). "
        f"The main shock has {children[1]:.0f} children (truth {true_children[1]:.0f}). "
        f"KS test of the gaps: p-value {fitted.ks_test().pvalue:.2f}."
    )


# %% [markdown]
# **Predict.** With no shocks lost, the fit is near the truth. Now lose small shocks for 1.4 days,
# as at Ridgecrest. Will $\gamma$ rise or fall? Will the main shock seem to have more children, or
# fewer?

# %%
loss = Live(
    draw_loss, lasts=slider("days with lost shocks", 0.0, 1.4, 0.0, step=0.2), seed=new_draw()
)
loss

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **On most draws, $\gamma$ falls to about 1 or less, and the main shock keeps under a fifth of its
# children.** Many of its children are lost, so it looks weak, and the fit assigns the later shocks
# to small parents. The KS test of the gaps seldom notices, because it ignores the magnitudes. The
# package's warning about missing small events uses them.
#
# </details>

# %% [markdown]
# In truth, about half of the simulated shocks are direct. So **missing shocks alone could explain
# Ridgecrest's $\gamma$ of 1.03 and its 5% of direct aftershocks**. A simple remedy is to keep only
# the larger shocks (exercise 3). A better one models the probability of detection, which the
# package does not do.
#
# ## What does `analyse` say?
#
# In [lesson 14](14_your_own_data.ipynb), `hl.analyse` had only the times, and its range ran from
# about 0 to 1. Now we give it the magnitudes too.

# %% tags=["nbval-check-output"]
result = hl.analyse(quakes)
low, high = result.branching_range
print(f"best guess {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")
print(f"The best guess leads ETAS by {result.fit.score - fit.score:.0f} in score.")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t = np.geomspace(0.01, 7, 1500)
ax = plt.gca()
ax.plot(t, fit.intensity(t), label="ETAS: intensity", lw=1, **plots.ESTIMATE)
ax.plot(t, fit.background(t), ":", label="ETAS: background", **plots.ESTIMATE)
ax.plot(t, result.fit.background(t), label="best guess: background", **plots.OTHER)
ax.set(xscale="log", xlabel="days since the main shock (log scale)", title=quakes.label)
ax.set_ylabel("shocks per day (log scale)")
ax.xaxis.set_major_formatter("{x:g}")
plots.log_scale(ax, 5, 3000)
ax.legend(loc="lower left", bbox_to_anchor=(0, 0.1))
show("""Rates against time, on log axes. The intensity of ETAS and the background of the best guess
fall together, from about 800 shocks a day to under 100. The background of ETAS stays at 8.""")

# %% [markdown]
# **The magnitudes do not narrow the range: a falling background gives nearly the same rate as
# ETAS.** The falling background even has a slightly higher score. We prefer ETAS because of outside
# knowledge: no other cause began at the moment of the main shock.
#
# With that knowledge, we conclude that nearly all of these shocks were triggered. But this
# catalogue cannot tell us how many were direct.
#
# ## Summary
#
# - ETAS is a Hawkes process with a power-law kernel, and a weight for each magnitude.
# - A model can pass the KS test of the gaps, and still forecast badly.
# - Missing early shocks make a main shock look weak. Plot the marks against time before you fit.

# %% [markdown]
# ## Exercises
#
# **1.** According to `fit`, how many children does a shock of magnitude 5.5 have in its first day?
# `fit.kernel.area(u)` is the number that a shock of magnitude 2.5 has in `u` days.

# %% tags=["exercise"]
expected = ...
check(expected, keys.children_in_a_day)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# expected = fit.kernel.area(1) * np.exp(fit.gamma * (5.5 - 2.5))
# check(expected, keys.children_in_a_day)
# ```
#
# It has about 6.5 children. A shock of magnitude 2.5 has only 0.3, but such shocks are a thousand
# times more common.
#
# </details>

# %% [markdown]
# **2.** Estimate how many aftershocks of magnitude 2.5 or more the week really had. Assume that
# $b = 1$ at all times. Let each observed aftershock represent itself and the shocks that were lost
# at that time.

# %% tags=["exercise"]
represents = ...  # one number for each of times[1:], from edge
total = ...
check(total, keys.all_aftershocks)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# represents = 10 ** (edge(times[1:]) - 2.5)
# total = represents.sum()
# check(total, keys.all_aftershocks)
# ```
#
# A shock is kept with the probability $10^{-(\text{edge} - 2.5)}$, so we divide by that
# probability. The total is about 2,900. The estimate is rough, but our 829 shocks are clearly under
# half of the sequence.
#
# </details>

# %% [markdown]
# **3.** Shocks of magnitude 3.5 or more are missing only in the first hour and a half. Fit ETAS to
# those shocks alone. Find $\gamma$, and the share of the aftershocks that are direct.
# `large.family_tree(seed=seed)` draws a parent for each shock, and the main shock has the number 0.

# %% tags=["exercise"]
large = ...  # a fit, from etas
gamma = ...
share = ...  # average over 100 or more family trees
check([gamma, share], keys.larger_shocks)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# keep = magnitudes >= 3.5
# large = etas(hl.Events(times[keep], (0, 7), marks=magnitudes[keep], unit="days"))
# gamma = large.gamma
# trees = np.array([large.family_tree(seed=seed) for seed in range(100)])
# share = np.mean(trees[:, 1:] == 0)
# check([gamma, share], keys.larger_shocks)
# ```
#
# Now $\gamma$ is 2.1, and about half of the aftershocks are direct. Both changes go in the
# direction that the simulation suggests. But only 189 shocks are left, so $\gamma$ has a standard
# error near 0.5, and $p$ is an implausible 2.8. We have less bias, but much more noise.
#
# </details>

# %% [markdown]
# **4.** The branching ratio of ETAS is the kernel's area times the mean weight. Suppose that the
# Gutenberg–Richter law holds, with $b = 1$ and no largest size. On paper, find the mean of
# $e^{\gamma d}$ for $\gamma$ = 1, 2 and 3. What does the last result mean?

# %% tags=["exercise"]
mean_weights = [..., ..., ...]
check(mean_weights, keys.mean_weights)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# B = np.log(10)
# mean_weights = [B / (B - 1), B / (B - 2), np.inf]
# check(mean_weights, keys.mean_weights)
# ```
#
# With $B = \ln 10 \approx 2.3$, the mean is $\int_0^\infty e^{\gamma x}\,B e^{-Bx}\,dx$. That is
# $B/(B - \gamma)$ if $\gamma < B$, and infinite otherwise.
#
# For $\gamma$ well under 2.3, the many small shocks do most of the triggering. For $\gamma$ over
# 2.3, the few largest shocks do, and the ratio depends on the largest possible size. The package
# averages over the observed marks, so its ratio is always finite.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). The source of ETAS.
# - Helmstetter, Kagan and Jackson, "Comparison of short-term and time-independent earthquake
#   forecast models for southern California", *Bulletin of the Seismological Society of America* 96,
#   90 (2006). Practical forecasts, and the rule behind `edge`.
# - Omi, Ogata, Hirata and Aihara, "Forecasting large aftershocks within one day after the main
#   shock", *Scientific Reports* 3, 2218 (2013). The paper's three authors, with Ogata, on
#   forecasting while small shocks are still being missed.
