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
# # 19 · Long memory and criticality
#
# **The puzzle.** In [lesson 12](12_how_endogenous.ipynb), one study found a branching ratio near 1,
# and a kernel that still acts days later. The paper found a ratio of only 0.41, in another market.
# Could a wrong background produce the first result? Could a wrong kernel produce the second?
#
# **Aims.** By the end you can
#
# 1. build a power-law kernel from exponentials, and find its area,
# 2. say what a branching ratio of 1 means,
# 3. show how a fit can report a long memory that does not exist, or miss one that does.
#
# The paper uses only exponentials. The experiments here are **ours**, and all the data are
# **simulated**.

# %%
import math
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import long_memory as keys
from hawkeslab.widgets import Live, check, new_draw, setup, show, slider

setup()

# %% [markdown]
# ## The power law
#
# At a time $s$ after an event, a **power-law kernel** adds the rate
#
# $$g(s) = K\,(s + c)^{-p} .$$
#
# The number $K$ sets its size, and the short time $c$ keeps $g(0)$ finite. The **exponent** $p$
# says how fast it falls. (These are the usual letters. They had other meanings in
# [lesson 18](18_news_or_contagion.ipynb).) The kernel's part at long times is its **tail**, and a
# tail that falls slowly is called a **long memory**.
#
# We compare a power law with an exponential. With either kernel, an event has one child on average,
# and half of the children come within 31 s.

# %%
K = 0.2
c = 1.0
p = 1.2
law = hl.PowerLaw(K, c, p)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
LAGS = {1: "1 s", 60: "1 min", 3600: "1 hour", 86400: "1 day", 365 * 86400: "1 year"}


def lag_axis(ax, longest):
    """Make a log axis for the time since an event, and return points along it."""
    ax.set(xscale="log", xlabel="time since the event (log scale)")
    ax.set_xticks(list(LAGS), LAGS.values())
    ax.set_xticks([], minor=True)
    ax.set_xlim(0.1, longest)
    return np.geomspace(0.1, longest, 200)


_, (left, right) = plt.subplots(1, 2)
s = lag_axis(left, 3e5)
lag_axis(right, 3e5)
fade = np.log(2) / 31
left.plot(s, fade * np.exp(-fade * s), label="exponential", **plots.OTHER)
left.plot(s, law(s), label="power law", **plots.ESTIMATE)
left.set(yscale="log", ylim=(1e-8, 1), ylabel="added rate, per s (log scale)", title="the kernel")
left.legend(loc="lower left")
right.plot(s, 1 - np.exp(-fade * s), **plots.OTHER)
right.plot(s, [law.area(lag) for lag in s], **plots.ESTIMATE)
right.axhline(0.9, linestyle=":", **plots.DATA)
right.set(ylabel="children so far", title="its area so far")
show("""Left: two kernels on log axes. The exponential drops steeply after a minute, while the power
law continues as a straight line. Right: the exponential's area passes 0.9 within two minutes, and
the power law's only after a day.""")

# %% [markdown]
# **Nine children in ten come within two minutes under the exponential, but need over a day under
# the power law.** For $s$ well above $c$, doubling $s$ always multiplies $g$ by $2^{-p}$. So the
# tail is a straight line on log axes, and has no single time scale.
#
# ## A power law is a sum of exponentials
#
# The likelihood of [lesson 02](02_likelihood.ipynb) needs only one pass over the events, because
# the kernel is exponential. To keep that speed, we write the power law with exponentials. For any
# $x > 0$, substituting $u = \beta x$ gives
#
# $$\int_0^\infty \beta^{p-1} e^{-\beta x}\,d\beta
# = x^{-p} \int_0^\infty u^{p-1} e^{-u}\,du = x^{-p}\,\Gamma(p) .$$
#
# The last integral is a number, the gamma function $\Gamma(p)$. Now put $x = s + c$, and replace
# the first integral by a sum. We space the rates $\beta_j$ by a step $h$ in $\log\beta$, so that
# $d\beta = h\beta$:
#
# $$g(s) \approx \sum_j \alpha_j \beta_j e^{-\beta_j s}, \qquad
# \alpha_j = \frac{K h}{\Gamma(p)}\,\beta_j^{\,p-1} e^{-\beta_j c} .$$
#
# **A power law is thus a sum of exponential components, which are all fixed by three numbers.** The
# package fits it in this form.


# %%
def components(count, s, h=1.0):
    """The value of each component (a column) at each time s (a row)."""
    beta = 10 / c * np.exp(-h * np.arange(count))  # any faster component would have α near 0
    alpha = K * h / math.gamma(p) * beta ** (p - 1) * np.exp(-beta * c)
    return alpha * beta * np.exp(-np.outer(s, beta))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def reach(count):
    """The time at which the sum first falls 10% below the power law."""
    s = np.geomspace(0.01, 1e9, 2000)
    is_too_low = components(count, s).sum(axis=1) < 0.9 * law(s)
    return s[np.argmax(is_too_low)]


def draw_sum(figure, count):
    """A power law, several exponential components and their sum, against time on log axes. The
    sum lies on the power law up to about the slowest time scale, and then drops below it."""
    ax = figure.subplots()
    s = lag_axis(ax, 3e6)
    values = components(count, s)
    lines = ax.plot(s, values, linewidth=0.8, **plots.DATA)
    lines[0].set_label("each component")
    ax.plot(s, values.sum(axis=1), linewidth=3, label="their sum", **plots.ESTIMATE)
    ax.plot(s, law(s), label="power law", **plots.TRUTH)
    ax.set(yscale="log", ylim=(1e-9, 1), ylabel="added rate, per s (log scale)")
    ax.legend(loc="upper right")
    about = float(f"{reach(count):.2g}")
    return f"{count} components stay within 10% of the power law for about {about:,.0f} s."


# %% [markdown]
# **Predict.** Six components follow the power law for about 3 s. How many do we need for a trading
# day of 22,200 s: about 15, about 500, or about 40,000?

# %%
builder = Live(draw_sum, count=slider("components M", 6, 20, 6, stops=[14, 15]))
builder

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Fifteen components cover a trading day.** Each is $e \approx 2.7$ times slower than the one
# before, so it multiplies the time covered by about that factor. The slowest components can imitate
# a background, as in [lesson 18](18_news_or_contagion.ipynb).
#
# </details>

# %% [markdown]
# ## The area of the tail
#
# The kernel's area up to a time $s$ is the mean number of children by then. For $p \ne 1$ it is
#
# $$A(s) = \int_0^s K\,(u + c)^{-p}\,du = K\,\frac{c^{1-p} - (s + c)^{1-p}}{p - 1} ,$$
#
# and for $p = 1$ it is $K \log(1 + s/c)$. To study the tail alone, we vary $p$, and choose $K$ so
# that the first minute always has an area of 0.5.


# %% tags=["nbval-check-output"]
def area(s, K, c, p):
    if p == 1:
        return K * np.log(1 + s / c)
    return K * (c ** (1 - p) - (s + c) ** (1 - p)) / (p - 1)


def with_tail(p):
    return hl.PowerLaw(K=0.5 / area(60, 1, 1, p), c=1, p=p)


T = 22200
print(f"area within a trading day: ours {area(T, K, c, p):.4f}, the package's {law.area(T):.4f}")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_area(figure, p):
    """The area of a power law up to each time, from a tenth of a second to three years. The curve
    always passes through 0.5 at one minute. Times longer than a trading day are shaded."""
    ax = figure.subplots()
    kernel = with_tail(round(p, 2))
    s = lag_axis(ax, 1e8)
    ax.plot(s, area(s, kernel.K, kernel.c, kernel.p), **plots.ESTIMATE)
    ax.plot(60, 0.5, "o", **plots.ESTIMATE)
    ax.axhline(1, linestyle=":", label="one child for each event", **plots.DATA)
    ax.axvspan(T, 1e8, alpha=0.15, linewidth=0, label="longer than a trading day", **plots.DATA)
    ax.set(ylim=(0, 2.5), ylabel="children so far, A(s)")
    ax.legend(loc="upper left")
    whole = f"{kernel.area():.2f}" if kernel.p > 1 else "infinite"
    return f"The area within a trading day is {kernel.area(T):.2f}. The whole area is {whole}."


# %% [markdown]
# **Predict.** At $p = 2$, the area of the power law stops growing just above 0.5. At $p = 1$, the
# kernel still falls to zero. Where will its area stop growing?

# %%
tails = Live(draw_area, p=slider("exponent p", 0.8, 2.0, 2.0, step=0.01, stops=[1.0, 1.05, 1.17]))
tails

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **For $p \le 1$ the area never stops growing.** At $p = 1$, each tenfold increase of the time adds
# about the same area.
#
# For $p > 1$ the whole area is $K c^{1-p}/(p - 1)$. That is about 1 at $p = 1.17$. At $p = 1.05$ it
# is 2.7, and over half of it lies beyond one trading day.
#
# </details>

# %% [markdown]
# One day's data cannot measure the area in the shaded region. So **for a power law, the package's
# `branching_ratio` is the area within one window's length**. `fit.kernel.area()` gives the whole
# area.
#
# ## What a ratio of 1 means
#
# Let $\alpha$ be the whole area. As in [lesson 01](01_events_that_cause_events.ipynb), each event
# has a Poisson number of children with mean $\alpha$, and the mean size of a cluster is
# $1/(1 - \alpha)$. At $\alpha = 1$ that mean is infinite, and the process is called **critical**.
#
# A generation of $z$ events has a Poisson number of children with mean $\alpha z$. So we can
# simulate 20,000 clusters together, one generation at a time.


# %%
def cluster_sizes(alpha, seed=0, limit=100_000):
    rng = np.random.default_rng(seed)
    size = np.ones(20_000, dtype=int)
    growing = np.arange(20_000)  # the clusters that have not ended
    newest = size.copy()  # the size of their latest generation
    while len(growing):
        newest = rng.poisson(alpha * newest)
        size[growing] += newest
        goes_on = (newest > 0) & (size[growing] < limit)  # we stop counting at the limit
        growing = growing[goes_on]
        newest = newest[goes_on]
    return size


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_clusters(figure, alpha):
    """The share of 20,000 simulated clusters that reach each size, on log axes. The curve starts
    at 100% for a size of one event, and falls as the size grows."""
    ax = figure.subplots()
    size = np.sort(cluster_sizes(round(alpha, 2)))
    steps = np.unique(np.minimum(size, 100_000))
    shares = 1 - np.searchsorted(size, steps) / len(size)
    ax.loglog(steps, shares, ".-", **plots.ESTIMATE)
    ax.set(xlim=(0.9, 1.2e5), ylim=(3e-5, 1.5), title="20,000 simulated clusters")
    ax.set(xlabel="events in the cluster (log scale)", ylabel="share of this size or more (log)")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")

    small = f"{np.mean(size <= 2):.0%} of the clusters have only one or two events."
    if size[-1] < 100_000:
        return f"{small} The largest has {size[-1]:,}."
    return f"{small} {np.mean(size >= 100_000):.2%} reach 100,000, where we stop."


# %% [markdown]
# **Predict.** At a branching ratio of 1, the mean size of a cluster is infinite. How large is a
# typical cluster then: a few events, hundreds, or endless?

# %%
ratio = slider("branching ratio α", 0.4, 1.1, 0.4, step=0.01, stops=[0.9, 1.0])
clusters = Live(draw_clusters, alpha=ratio)
clusters

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Even in a critical process, half of the clusters have only one or two events.** The infinite
# mean comes from rare, huge clusters: about one in 40 has over 1,000 events.
#
# Below 1, the curve drops steeply at some size. At 1, it is nearly a straight line. Above 1, it
# becomes flat, because some clusters never end: about 18% at $\alpha = 1.1$.
#
# </details>

# %% [markdown]
# In a critical market, therefore, a huge burst needs no large cause. **Criticality concerns how
# many children an event has, and long memory concerns when they come.** Either can occur without
# the other.
#
# ## A false long memory
#
# The study that found a critical market (Hardiman, Bercot and Bouchaud, 2013) gave every day the
# same pattern of background. What happens if the background moves in a way that the model does not
# allow?
#
# We simulate a market with a ratio of 0.4 and a short memory, $p = 2$. Its background is one wave,
# and an **amplitude** of 0.5 takes it 50% above and below its mean. We fit a power law twice: with
# a constant background, and with the paper's spline.

# %%
short = hl.PowerLaw(K=0.4, c=1, p=2)


def wave(amplitude, peak=0):
    return lambda t: 0.06 * (1 + amplitude * np.cos(2 * np.pi * (t - peak) / T))


def market(mu, kernel, seed=0):
    return hl.simulate(mu, kernel=kernel, window=(0, T), seed=seed, unit="s")


def fit_law(events, background):
    return hl.fit(events, background, kernel=hl.PowerLaw())


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def born_by(fit, s):
    """A fit's area up to each time. A fitted power law is also a sum of exponentials."""
    return (1 - np.exp(-np.outer(s, fit.beta))) @ fit.alpha


def compare(figure, mu, kernel, fits):
    """Draw the truth and two named fits: backgrounds on the left, and areas on the right."""
    left, right = figure.subplots(1, 2)
    t = np.linspace(0, T, 300)
    s = lag_axis(right, T)
    for name, style in zip(fits, (plots.OTHER, plots.ESTIMATE), strict=True):
        left.plot(t / 3600, fits[name].background(t), label=name, **style)
        right.plot(s, born_by(fits[name], s), **style)
    left.plot(t / 3600, mu(t), label="truth", **plots.TRUTH)
    left.set(ylim=(0, 0.14), xlabel="time (hours)", ylabel="μ, events per s")
    left.set_title("background of a simulated day")
    right.plot(s, area(s, kernel.K, kernel.c, kernel.p), **plots.TRUTH)
    right.axhline(1, linestyle=":", **plots.DATA)
    right.set(ylim=(0, 1.15), ylabel="children so far", title="the kernel's area")
    figure.legend(loc="outside upper center", ncols=3)


def draw_wave(figure, amplitude, seed):
    """Two fits of a power law, with a constant background and with a spline, and the truth. The
    left panel shows the background over the day. The right panel shows the kernel's area up to
    each time, which in truth ends at 0.4."""
    events = market(wave(amplitude), short, seed)
    with warnings.catch_warnings(action="ignore"):  # we read the warnings further down
        fits = {
            "constant": fit_law(events, hl.Constant()),
            "spline": fit_law(events, hl.BayesianSpline()),
        }
    compare(figure, wave(amplitude), short, fits)
    text = "Truth: ratio 0.40, p = 2."
    for name, fit in fits.items():
        text += f" {name.title()}: ratio {fit.branching_ratio:.2f}, p = {fit.kernel.p:.2f}."
    return text


# %% [markdown]
# **Predict.** With a flat background, both fits are near the truth. Raise the amplitude of the
# background's wave to 0.8. What happens to the ratio and the exponent of the constant fit? Does the
# spline's ratio change too?

# %%
amplitude = slider("amplitude of the wave", 0.0, 0.8, 0.0, step=0.05, stops=[0.5])
waves = Live(draw_wave, amplitude=amplitude, seed=new_draw())
waves

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The constant fit reports a critical market with a long memory, and both are false.** Its ratio
# rises to about 1, its $p$ falls to about 1.1, and its background falls almost to 0. The spline's
# ratio stays within about 0.1 of the truth.
#
# Hardiman, Bercot and Bouchaud report a similar exponent: about 1.15, for delays of up to a quarter
# of an hour. We have not shown that they are wrong, since they allowed for a daily pattern. We have
# shown that such numbers alone are no proof.
#
# </details>

# %% [markdown]
# Why is the false ratio near 1? As in [lesson 12](12_how_endogenous.ipynb), a kernel is a moving
# average. If the rate of events $r$ changes slowly, a kernel of area $\alpha$ adds about
# $\alpha r$. One constant $\mu$ must then fit both the lowest rate and the highest:
#
# $$r_\text{low} \approx \mu + \alpha\,r_\text{low}, \qquad
# r_\text{high} \approx \mu + \alpha\,r_\text{high} .$$
#
# Subtracting one equation from the other gives $\alpha \approx 1$, and then $\mu \approx 0$. A
# precise average also needs slow components, and a power law gets them by lowering $p$.
#
# Would we notice this mistake on a real day?

# %%
day = market(wave(0.8), short)
rigid = fit_law(day, hl.Constant())
rigid.diagnostics().round(3)

# %% [markdown]
# **Of the three residual tests, only the KS test of the times rejects the false fit.** The paper
# uses the KS test of the gaps, which passes it. We follow the warnings, and call `hl.analyse`.

# %% tags=["nbval-check-output"]
result = hl.analyse(day)
low, high = result.branching_range
print(f"best guess {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown]
# **`hl.analyse` comes close to the true ratio of 0.4, because it also tries moving backgrounds.**
#
# ## A real long memory that is missed
#
# Now we test the opposite mistake. The background is constant, and the kernel is `with_tail(p)`. At
# $p = 1.17$ this market is nearly critical: the whole area is 0.99, and 0.81 of it comes within a
# day.
#
# We fit the right model, a power law with a constant background. We also fit the paper's model, a
# spline with two exponentials.


# %%
def two_models(events):
    with warnings.catch_warnings(action="ignore"):  # one of the two is wrong on purpose
        power_law = fit_law(events, hl.Constant())
        spline = hl.fit(events, hl.BayesianSpline(), M=2)
    return power_law, spline


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_tail(figure, p, seed):
    """A power law with a constant background, a spline with two exponentials, and the truth. The
    left panel shows the background, which in truth is constant. The right panel shows the kernel's
    area up to each time."""
    kernel = with_tail(p)
    power_law, spline = two_models(market(0.03, kernel, seed))
    fits = {"constant, power law": power_law, "spline, two exponentials": spline}
    compare(figure, lambda t: np.full_like(t, 0.03), kernel, fits)
    return (
        f"True ratio within a day: {kernel.area(T):.2f}. "
        f"Power law: {power_law.branching_ratio:.2f}. Spline: {spline.branching_ratio:.2f}."
    )


# %% [markdown]
# **Predict.** Lower the true exponent from 2 to 1.17, so that the true ratio within a day rises
# from 0.51 to 0.81. Will the spline's ratio follow? If not, how will the spline explain the extra
# events? Try several draws.

# %%
exponent = slider("true exponent p", 1.17, 2.0, 2.0, step=0.01)
missed = Live(draw_tail, p=exponent, seed=new_draw(seed=2))
missed

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. **The spline counts the late children as background, and its ratio mostly stays between 0.45
# and 0.65.** Its background is about twice the truth, and often rises through the day as the tails
# of earlier events add up. The power law's ratio is usually within 0.1 of the truth.
#
# </details>

# %% [markdown]
# So a nearly critical market can give a ratio near a half. This simulation does not tell us whether
# the paper's market is of that kind. Does `hl.analyse` avoid the mistake?

# %% tags=["nbval-check-output"]
long = with_tail(1.17)
results = [hl.analyse(market(0.03, long, seed)) for seed in range(4)]
for analysis in results:
    low, high = analysis.branching_range
    print(f"truth 0.81, best guess {analysis.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown]
# **The best guess is within 0.15 of the truth, but every range reaches below 0.4.** One day's
# events favour the tail, but cannot rule out a moving background.
#
# ## A test on the next day
#
# We can also compare the two models on new events, which needs no penalty.
# `fit.log_likelihood_of(events)` gives their log-likelihood without fitting again. A spline keeps
# its kernel and its smoothness, and follows the new background with the filter of
# [lesson 17](17_real_time.ipynb).
#
# We simulate five pairs of days from each market. The wave's peak comes two hours later on the
# second day.


# %%
def difference(today, tomorrow):
    power_law, spline = two_models(today)
    return power_law.log_likelihood_of(tomorrow) - spline.log_likelihood_of(tomorrow)


with_a_wave = []
with_a_tail = []
for seed in range(5):
    tomorrow = market(wave(0.8, peak=7200), short, seed + 50)
    with_a_wave.append(difference(market(wave(0.8), short, seed), tomorrow))
    tomorrow = market(0.03, long, seed + 50)
    with_a_tail.append(difference(market(0.03, long, seed), tomorrow))

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.subplots(figsize=(9, 3))[1]
offsets = np.linspace(-0.16, 0.16, 5)  # so that no dot hides another
ax.plot(with_a_wave, offsets, "o", markersize=9, **plots.DATA)
ax.plot(with_a_tail, 1 + offsets, "o", markersize=9, **plots.DATA)
ax.axvline(0, color="black", linewidth=1)
ax.set_yticks([0, 1], ["truth: a wave,\nand a short memory", "truth: no wave,\nand a long memory"])
ax.set(xlim=(-70, 40), ylim=(-0.5, 1.7), title="simulated pairs of days")
ax.set_xlabel("the next day's log-likelihood: power law minus spline")
ax.text(-2, 1.45, "← the spline predicts better", ha="right", **plots.ESTIMATE)
ax.text(2, 1.45, "the power law predicts better →", **plots.OTHER)
show("""The next day's log-likelihood under the power law minus that under the spline, for five
pairs of days from each market. With a wave, all five lie between about −65 and −45. With a real
long memory, all five lie between about 3 and 10.""")

# %% [markdown]
# **The next day favours the right model in all ten pairs, but a real tail wins by only about 3 to
# 10.** A spline that follows the recent rate imitates a tail quite well. A real market may also
# have both a tail and a moving background, and then neither model is right.
#
# ## Summary
#
# - A power law is a sum of exponentials with all time scales.
# - Its area is infinite for $p \le 1$. Always say up to what time a ratio was counted.
# - In a critical process most clusters are small, and a few are huge.
# - A constant background can produce a false long memory, and a flexible background can hide a real
#   one. Fit both models, test them on another day, and report a range.

# %% [markdown]
# ## Exercises
#
# **1.** For $p > 1$, find the time within which half of all children come. With $c = 1$ and
# $p = 1.2$, you should get the 31 s of our first figure.


# %% tags=["exercise"]
def half_time(c, p):
    return ...


check(half_time, keys.half_time)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def half_time(c, p):
#     return c * (2 ** (1 / (p - 1)) - 1)
#
#
# check(half_time, keys.half_time)
# ```
#
# The share of children that come after $s$ is $(1 + s/c)^{1-p}$. Set that share to $\frac12$. With
# $c = 1$ s, the answer is 31 s for $p = 1.2$, 17 minutes for 1.1, and 12 days for 1.05. Near
# $p = 1$, a small error in $p$ causes a huge error in this time.
#
# </details>

# %% [markdown]
# **2.** At a branching ratio of exactly 1, what is the probability that a cluster has exactly one
# event? And exactly two? Work on paper, and then compare with `cluster_sizes(1)`.

# %% tags=["exercise"]
just_one = ...
just_two = ...
check([just_one, just_two], keys.small_clusters)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# just_one = np.exp(-1)
# just_two = np.exp(-1) * np.exp(-1)  # the first event has one child, and that child has none
# check([just_one, just_two], keys.small_clusters)
# sizes = cluster_sizes(1)
# print(f"simulated: {np.mean(sizes == 1):.3f} and {np.mean(sizes == 2):.3f}")
# ```
#
# The probabilities are 0.368 and 0.135. Their sum is the half that you saw with the slider.
#
# </details>

# %% [markdown]
# **3.** The mean rate $\mu/(1 - \alpha)$ of [lesson 01](01_events_that_cause_events.ipynb) does not
# apply at $\alpha = 1$. Take $\mu = 0.1$, and one exponential with $\alpha = 1$ and $\beta = 0.5$.
# The process starts with no earlier events. How many events come in the first 100 s, on average?
# First find how much the intensity $\lambda$ rises and falls, on average, in a short time $dt$.

# %% tags=["exercise"]
mean_count = ...
check(mean_count, keys.critical_count)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# In a time $dt$, new events raise $\lambda$ by $\beta\lambda\,dt$ on average, and the decay lowers
# it by $\beta(\lambda - \mu)\,dt$. The difference is $\beta\mu\,dt$, so the mean rate is
# $\mu(1 + \beta t)$. Its integral is the mean count.
#
# ```python
# mean_count = 0.1 * (100 + 0.5 * 100**2 / 2)
# check(mean_count, keys.critical_count)
# counts = [len(hl.simulate(0.1, 1, 0.5, window=(0, 100), seed=seed)) for seed in range(500)]
# print(f"simulated: mean {np.mean(counts):.0f}, from {min(counts)} to {max(counts)}")
# ```
#
# The mean is 260, and single counts vary widely. The mean rate of a critical process with a
# constant background grows without limit. So if a fit calls a record critical, and the record's
# rate does not grow, expect a background near 0 or a very slow tail.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Hardiman, Bercot and Bouchaud, "Critical reflexivity in financial markets: a Hawkes process
#   analysis", *European Physical Journal B* 86, 442 (2013). The case for criticality, from fourteen
#   years of prices.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). The reply. It finds a ratio near 1
#   in events with no triggering, whose rate switches between levels.
# - Bochud and Challet, "Optimal approximations of power laws with exponentials", *Quantitative
#   Finance* 7, 585 (2007). A short paper on how few exponentials are needed.
