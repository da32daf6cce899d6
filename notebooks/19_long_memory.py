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
# **The puzzle.** In [lesson 12](12_how_endogenous.ipynb), one study found that a price move still has an effect days later,
# and that each move triggers one more, on average. That is a market on the brink of a chain
# reaction. The paper found a ratio of only 0.41. Could a calm market fake the first result? And
# could a market on the brink fake the second?
#
# **Aims.** By the end you can
#
# 1. build a power-law kernel out of exponentials, and find its area,
# 2. say what a ratio of 1 means, and what it does not,
# 3. make a long memory appear where there is none, and vanish where there is one.
#
# The paper uses only exponentials. The power-law fits and all the experiments here are **ours**,
# and all the data are **simulated**.

# %%
import math
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %% [markdown]
# ## A kernel that is slow to forget
#
# Here are two kernels. With either, an event has one child on average, and half of all children
# are born within 31 seconds. How long must we wait for nine in ten?

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
LAGS = {1: "1 s", 60: "1 min", 3600: "1 hour", 86400: "1 day", 365 * 86400: "1 year"}


def lag_axis(ax, longest):
    """A log axis for the time since an event. Returns points along it."""
    ax.set(xscale="log", xlabel="time since the event (log scale)")
    ax.set_xticks(list(LAGS), LAGS.values())
    ax.set_xticks([], minor=True)
    ax.set_xlim(0.1, longest)
    return np.geomspace(0.1, longest, 200)


_, (left, right) = plt.subplots(1, 2)
s, fade = lag_axis(left, 3e5), np.log(2) / 31
lag_axis(right, 3e5)
left.plot(s, fade * np.exp(-fade * s), label="exponential", **plots.OTHER)
left.plot(s, 0.2 * (s + 1) ** -1.2, label="power law", **plots.ESTIMATE)
left.set(yscale="log", ylim=(1e-8, 1), ylabel="added rate, per s (log scale)", title="the kernel")
left.legend(loc="lower left")
right.plot(s, 1 - np.exp(-fade * s), **plots.OTHER)
right.plot(s, 1 - (s + 1) ** -0.2, **plots.ESTIMATE)
right.axhline(0.9, linestyle=":", **plots.DATA)
right.set(ylabel="children born so far", title="its area so far")
plt.show()

# %% [markdown]
# With the exponential, under two minutes. With the other, more than a day. It is a **power law**,
# which you met in [lesson 14](14_your_own_data.ipynb) as Omori's law. At a time $s$ after an event, it adds the rate
#
# $$g(s) = K\,(s + c)^{-p} .$$
#
# $K$ sets the size, and the short time $c$ keeps $g(0)$ finite. The **exponent** $p$ says how fast
# the tail falls: *a smaller $p$ is a longer memory*. (These letters are traditional, and have
# nothing to do with [lesson 18](18_news_or_contagion.ipynb)'s.)
#
# Once $s$ is well past $c$, doubling $s$ multiplies $g$ by $2^{-p}$, whether from one minute to two
# or from one day to two. So the tail is a straight line on log axes, and has no time scale.

# %%
K, c, p = 0.2, 1.0, 1.2
law = hl.PowerLaw(K, c, p)  # the one in the picture

# %% [markdown]
# ## A power law is many exponentials
#
# [Lesson 02](02_likelihood.ipynb)'s likelihood was fast because an exponential lets one running total stand for the whole
# past. A power law does not, so it seems that we must visit every pair of events.
#
# There is a way out. Take an exponential $e^{-\beta x}$ for *every* rate $\beta$, weight it by
# $\beta^{p-1}$, and add them all up. Substitute $u = \beta x$, and $x$ comes out of the integral:
#
# $$\int_0^\infty \beta^{p-1} e^{-\beta x}\,d\beta
# = x^{-p} \int_0^\infty u^{p-1} e^{-u}\,du = x^{-p}\,\Gamma(p) .$$
#
# The last integral is only a number, called $\Gamma(p)$. So the mixture *is* a power law.

# %% [markdown]
# Now put $x = s + c$, and turn the integral into a sum. The rates must run from very fast to very
# slow, so we space them evenly in $\log\beta$, a step $h$ apart. Then $d\beta = h\beta$, and
#
# $$g(s) \approx \sum_j \alpha_j \beta_j e^{-\beta_j s}, \qquad\text{where}\quad
# \alpha_j = \frac{K h}{\Gamma(p)}\,\beta_j^{\,p-1} e^{-\beta_j c} .$$
#
# This is the paper's own kind of kernel. But three numbers now fix all the $\alpha_j$.


# %%
def exponentials(count, h=1.0):
    beta = 10 / c * np.exp(-h * np.arange(count))  # e^(−βc) would wipe out any faster ones
    alpha = K * h / math.gamma(p) * beta ** (p - 1) * np.exp(-beta * c)
    return alpha, beta


def kernels(alpha, beta, s):
    return alpha * beta * np.exp(-np.outer(s, beta))  # a column for each exponential


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def reach(count):
    """The lag at which the sum first falls 10% short of the power law."""
    s = np.geomspace(0.01, 1e9, 2000)
    return s[np.argmax(kernels(*exponentials(count), s).sum(axis=1) < 0.9 * law(s))]


def draw_sum(figure, count):
    ax = figure.subplots()
    s = lag_axis(ax, 3e6)
    parts = kernels(*exponentials(count), s)
    ax.plot(s, parts, linewidth=0.8, **plots.DATA)[0].set_label("each exponential")
    ax.plot(s, parts.sum(axis=1), linewidth=3, label="their sum", **plots.ESTIMATE)
    ax.plot(s, law(s), label="hl.PowerLaw", **plots.TRUTH)
    ax.set(yscale="log", ylim=(1e-9, 1), ylabel="added rate, per s (log scale)")
    ax.legend(loc="upper right")
    about = float(f"{reach(count):.2g}")
    return f"{count} exponentials stay within 10% of the power law for about {about:,.0f} s."


# %% [markdown]
# **Predict.** Six exponentials follow the power law for about 3 seconds. How many will it take to
# follow it for a trading day of 22,200 seconds: about 15, about 500, or about 40,000?

# %%
builder = Live(draw_sum, count=slider("exponentials", 6, 20, 12))
builder

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Fifteen. Each new exponential is $e \approx 2.7$ times slower than the last, so it *multiplies*
# the reach by about that much. Each holds up one stretch of the line, near its own time scale, and
# then hands over to the next.
#
# So a power law has no one time scale because it has all of them. That includes the very slow ones,
# which in [lesson 12](12_how_endogenous.ipynb) could trade places with the background.
#
# </details>

# %% [markdown]
# Now [lesson 02](02_likelihood.ipynb)'s shortcut works again, with one running total for each exponential. The package
# does the same with a finer step. On a simulated day, we check its intensity against ours, and
# against a sum over every pair of events.

# %%
T = 22200
sample = hl.simulate(0.02, kernel=law, window=(0, T), seed=0)
alpha, beta = exponentials(22)

totals, by_totals = np.zeros(22), []
for gap in np.diff(sample.times, prepend=0):
    totals *= np.exp(-beta * gap)
    by_totals.append(0.02 + totals.sum())
    totals += alpha * beta

# %% tags=["nbval-check-output"]
by_pairs = [0.02 + np.sum(K * (t - sample.times[:i] + c) ** -p) for i, t in enumerate(sample.times)]
package = hl.intensity(sample, 0.02, kernel=law)
print("running totals agree to 0.1%:", np.allclose(by_totals, package, rtol=1e-3))
print("all the pairs agree to 0.001%:", np.allclose(by_pairs, package, rtol=1e-5))

# %% [markdown]
# ## What the tail does to the ratio
#
# The branching ratio is the kernel's area. The area up to a time $s$ is the average number of
# children born by then. For $p \ne 1$ it is
#
# $$A(s) = \int_0^s K\,(u + c)^{-p}\,du = K\,\frac{c^{1-p} - (s + c)^{1-p}}{p - 1} ,$$
#
# and for $p = 1$ it is $K \log(1 + s/c)$.


# %% tags=["nbval-check-output"]
def area(s, K, c, p):
    if p == 1:
        return K * np.log(1 + s / c)
    return K * (c ** (1 - p) - (s + c) ** (1 - p)) / (p - 1)


print(f"children within a trading day: ours {area(T, K, c, p):.4f}, package {law.area(T):.4f}")

# %% [markdown]
# To see what the tail alone does, we change $p$, and choose $K$ so that the first minute always
# holds half a child.


# %%
def with_tail(p):
    return hl.PowerLaw(K=0.5 / area(60, 1, 1, p), c=1, p=p)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_area(figure, p):
    ax, kernel = figure.subplots(), with_tail(round(p, 2))
    s = lag_axis(ax, 1e8)
    ax.plot(s, area(s, kernel.K, kernel.c, kernel.p), **plots.ESTIMATE)
    ax.plot(60, 0.5, "o", **plots.ESTIMATE)
    ax.axhline(1, linestyle=":", label="one child each", **plots.DATA)
    ax.axvspan(T, 1e8, alpha=0.15, linewidth=0, label="longer than a trading day", **plots.DATA)
    ax.set(ylim=(0, 2.5), ylabel="children born so far, A(s)")
    ax.legend(loc="upper left")
    whole = f"{kernel.area():.2f}" if kernel.p > 1 else "infinitely many"
    return f"Children within a trading day: {kernel.area(T):.2f}. In all: {whole}."


# %% [markdown]
# **Predict.** At $p = 2$ the area levels off just above 0.5. At $p = 1$ the kernel still fades to
# zero. Where will its area level off?

# %%
tails = Live(draw_area, p=slider("exponent p", 0.8, 2.0, 1.3, step=0.01))
tails

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Nowhere. At $p = 1$ each tenfold wait adds the same area, for ever, as in the sum
# $1 + \frac12 + \frac13 + \dots$ Below 1, each adds more than the last. **For $p \le 1$ the whole
# area is infinite.**
#
# For $p > 1$ the term $(s + c)^{1-p}$ dies away, and leaves $K c^{1-p}/(p - 1)$. That is about 1 at
# $p = 1.17$. At $p = 1.05$ it is 2.7, and over half of it lies beyond the end of the day.
#
# </details>

# %% [markdown]
# One day's data hold no delay longer than a day. The area in the grey zone is not measured: it is
# what the formula says would happen.
#
# So for a power law, the package's `branching_ratio` is **the area within one window's length**,
# and `fit.kernel.area()` is the whole area. When you read a power law's ratio anywhere, ask how far
# out it was counted.
#
# ## What a ratio of 1 means
#
# Forget *when* children are born, and only count them, as in [lesson 01](01_events_that_cause_events.ipynb). Call the whole area $n$, as
# most articles do. (It is not the number of events here.)
#
# Each event has a Poisson number of children with mean $n$, so a generation of $z$ events has a
# Poisson number with mean $nz$. That lets us grow 20,000 clusters at once.


# %%
def cluster_sizes(n, seed=0, limit=100_000):
    rng, size = np.random.default_rng(seed), np.ones(20_000, dtype=int)
    growing, newest = np.arange(20_000), size.copy()
    while len(growing):
        newest = rng.poisson(n * newest)  # the next generation of each growing cluster
        size[growing] += newest
        goes_on = (newest > 0) & (size[growing] < limit)  # we give up counting at the limit
        growing, newest = growing[goes_on], newest[goes_on]
    return size


# %% [markdown]
# [Lesson 01](01_events_that_cause_events.ipynb) found the mean size, $1 + n + n^2 + \dots = 1/(1 - n)$. The package's simulator should
# agree, since its background starts clusters at the rate $\mu$.

# %% tags=["nbval-check-output"]
events = hl.simulate(1, alpha=0.6, beta=1, window=(0, 20_000), seed=0)  # about 20,000 clusters
print(
    f"mean size at n = 0.6: ours {cluster_sizes(0.6).mean():.1f}, package {len(events) / 2e4:.1f}"
)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_clusters(figure, n):
    ax, size = figure.subplots(), np.sort(cluster_sizes(round(n, 2)))
    k = np.unique(np.minimum(size, 100_000))
    ax.loglog(k, 1 - np.searchsorted(size, k) / len(size), ".-", **plots.ESTIMATE)
    ax.set(xlim=(0.9, 1.2e5), ylim=(3e-5, 1.5), title="20,000 simulated clusters")
    ax.set(xlabel="events in the cluster (log scale)", ylabel="share at least this big (log)")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    said, huge = f"{np.mean(size <= 2):.0%} have only one or two events.", np.mean(size >= 100_000)
    end = f"{huge:.1%} reach 100,000, where we stop." if huge else f"The largest has {size[-1]:,}."
    return f"{said} {end}"


# %% [markdown]
# **Predict.** At $n = 1$ the mean size is infinite, and the process is called **critical**. How big
# is a *typical* cluster then: a few events, hundreds, or endless?

# %%
clusters = Live(draw_clusters, n=slider("branching ratio n", 0.4, 1.1, 0.9, step=0.01))
clusters

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# A few. Half of the clusters have only one or two events. The infinite mean comes from rare giants:
# about one cluster in 40 passes a thousand, and one in 400 reaches 100,000.
#
# Below 1 the curve falls off a cliff, so there is a size that clusters hardly ever pass. At 1 the
# cliff has gone, and a straight line is left. Above 1 the curve levels off, because some clusters
# never end: about 18% of them at $n = 1.1$.
#
# </details>

# %% [markdown]
# That is why criticality would matter. In a critical market, a huge burst needs no huge cause. It
# starts just as the clusters of one or two do.
#
# Keep our two ideas apart. **Criticality is about how many children there are. Long memory is about
# when they come.** Either can occur without the other. But a long tail hides area at long delays,
# so the two claims tend to arrive together.
#
# ## The argument
#
# As the paper tells it, the quarrel is about the background. Filimonov and Sornette (2012) and
# Hardiman, Bercot and Bouchaud (2013) both found that much of the movement of the S&P E-mini is
# triggered. As you saw in [lesson 12](12_how_endogenous.ipynb), only the second team found it critical.
#
# Both knew that activity changes through the day. They dealt with that in different ways.

# %% [markdown]
# - **Filimonov and Sornette** held the background constant within short windows. The paper objects
#   that it can move within a window, and that a window may hold too few events.
# - **Hardiman, Bercot and Bouchaud** gave all days one pattern. Filimonov and Sornette (2015)
#   objected that days differ a lot, so that a shared pattern biases the fit.
# - **The paper** takes up that objection, and gives each day a spline of its own. Its ratio for the
#   Nikkei 225 mini, 0.41, is at odds with both studies.
#
# Hardiman, Bercot and Bouchaud used a power law. Their own article reports an exponent near 1.15
# for delays up to about 1,000 s (steeper after that), and an area of 1. The paper keeps to
# exponentials, citing an earlier study in which they fitted better.

# %% [markdown]
# ## A calm market with a swell
#
# Let us try the objection on a market that is far from critical. Its ratio is 0.4, and its memory
# is short: with $p = 2$, nine children in ten are born within 9 seconds.
#
# Its background has a **swell**, which stands for whatever movement an analyst has failed to allow
# for. A swell of 0.5 takes it 50% above and below its mean.

# %%
short = hl.PowerLaw(K=0.4, c=1, p=2)


def background(swell, peak=0):
    return lambda t: 0.06 * (1 + swell * np.cos(2 * np.pi * (t - peak) / T))


def market(mu, kernel, seed=0):
    return hl.simulate(mu, kernel=kernel, window=(0, T), seed=seed, unit="s")


# %% [markdown]
# We fit a power law twice: on a constant background, and on the paper's spline. Both have the right
# kind of kernel. Only the background differs.


# %%
def fit_law(events, model):
    return hl.fit(events, model, kernel=hl.PowerLaw())


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def born_by(fit, s):
    """A fit's area up to each lag. A fitted power law is a sum of exponentials too."""
    return -np.expm1(-np.outer(s, fit.beta)) @ fit.alpha


def compare(figure, mu, kernel, fits):
    """The truth and two named fits: backgrounds on the left, and areas on the right."""
    left, right = figure.subplots(1, 2)
    t, s = np.linspace(0, T, 300), lag_axis(right, T)
    for (name, fit), style in zip(fits.items(), (plots.OTHER, plots.ESTIMATE), strict=True):
        left.plot(t / 3600, fit.background(t), label=name, **style)
        right.plot(s, born_by(fit, s), **style)
    left.plot(t / 3600, mu(t), label="truth", **plots.TRUTH)
    left.set(ylim=(0, 0.14), xlabel="time (hours)", ylabel="μ, events per s")
    left.set_title("background of a simulated day")
    right.plot(s, area(s, kernel.K, kernel.c, kernel.p), **plots.TRUTH)
    right.axhline(1, linestyle=":", **plots.DATA)
    right.set(ylim=(0, 1.15), ylabel="children born so far", title="the kernel's area")
    figure.legend(loc="outside upper center", ncols=3)


def draw_swell(figure, swell, seed):
    events = market(background(swell), short, seed)
    with warnings.catch_warnings(action="ignore"):  # we read them below
        fits = {"constant": fit_law(events, hl.Constant())}
        fits["spline"] = fit_law(events, hl.BayesianSpline())
    compare(figure, background(swell), short, fits)
    said = "Truth: ratio 0.40, p = 2."
    for name, fit in fits.items():
        said += f" {name.title()}: ratio {fit.branching_ratio:.2f}, p = {fit.kernel.p:.2f}."
    return said


# %% [markdown]
# **Predict.** Raise the swell to 0.8. The true kernel never changes. What will happen to the
# constant fit's ratio, and to its $p$? Will the spline's ratio go with it?

# %%
swells = Live(draw_swell, swell=slider("swell", 0.0, 0.8, 0.5, step=0.05), seed=new_draw())
swells

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The constant fit's ratio climbs to about 1, and its $p$ falls to about 1.1. It reports a critical
# market with a long memory, and neither is there. Notice its background, which sinks almost to
# nothing. The spline follows the swell, and its ratio stays within about 0.1 of the truth.
#
# The false numbers are strikingly like those of Hardiman, Bercot and Bouchaud, though our ratio
# counts only one day of the tail. That does not show that theirs are false: they did allow for a
# daily pattern, and had years of data. It shows that such numbers are not, by themselves, proof.
#
# </details>

# %% [markdown]
# Why does it land near 1, and not at 0.7 or 3? Recall from [lesson 12](12_how_endogenous.ipynb) that a kernel is a moving
# average. If the local rate of events $r(t)$ changes slowly, a kernel of area $n$ adds about
# $n\,r(t)$. A good fit must match the rate both in the lull and at the peak, with the same $\mu$:
#
# $$r_\text{lull} \approx \mu + n\,r_\text{lull}, \qquad
# r_\text{peak} \approx \mu + n\,r_\text{peak} .$$
#
# Subtract one from the other, and you get $n \approx 1$. Then $\mu \approx 0$. The fit has learnt
# to say "it will stay as busy as it has been", and that rule *is* a ratio of 1.

# %% [markdown]
# To measure $r(t)$ well, the kernel must average over many events, so it needs slow exponentials. A
# power law can get them only by lowering $p$. A gentle swell is not worth that trouble, which is
# why the ratio rises slowly at first.
#
# Would you notice the mistake on a real day? Here is the full report.

# %%
swollen = market(background(0.8), short)
with warnings.catch_warnings(action="ignore"):  # the summary repeats them
    rigid = fit_law(swollen, hl.Constant())
rigid.summary()

# %% [markdown]
# The interval is narrow and far from 0.4, and the paper's KS test of the gaps sees nothing wrong.
# Here are all three residual tests.

# %%
rigid.diagnostics()

# %% [markdown]
# The test of the rescaled times does reject the fit: a kernel can only follow the swell from
# behind, and its small errors add up over hours. We take the warnings' advice, and ask
# `hl.analyse`. That tries a power law as well as exponentials, on a constant background and on the
# best moving one.

# %% tags=["nbval-check-output"]
second_opinion = hl.analyse(swollen)
low, high = second_opinion.branching_range
print(f"ratio {second_opinion.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %%
laws = second_opinion.table.query("kernel == 'power law'")
laws[["background", "kernel", "branching_ratio", "score"]].round(2)

# %% [markdown]
# The moving background finds about 0.4, and the constant one trails it by dozens of points. A
# smooth swell is cheap for the Gaussian process of [lesson 18](18_news_or_contagion.ipynb), so the false tail has nothing left to
# explain.
#
# ## A market with a real tail
#
# Now our objection to the paper. Take a market whose background really is constant, and give it the
# kernel `with_tail(p)`. At $p = 1.17$ it is all but critical: the whole area is 0.99, of which 0.81
# comes within a day.
#
# We fit it with a power law on a constant background, which is now right. And we fit it with the
# paper's favourite model, a spline and two exponentials.


# %%
def two_stories(events):
    with warnings.catch_warnings(action="ignore"):  # one of the two is wrong on purpose
        return fit_law(events, hl.Constant()), hl.fit(events, hl.BayesianSpline(), M=2)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_loss(figure, p, seed):
    kernel = with_tail(p)
    memory, moving = two_stories(market(0.03, kernel, seed))
    fits = {"constant, power law": memory, "spline, two exponentials": moving}
    compare(figure, lambda t: np.full_like(t, 0.03), kernel, fits)
    said = f"Power law: {memory.branching_ratio:.2f}. Spline: {moving.branching_ratio:.2f}."
    return f"True ratio within a day: {kernel.area(T):.2f}. {said}"


# %% [markdown]
# **Predict.** Lower $p$ to 1.17, so that the true ratio within a day rises from 0.51 to 0.81. Will
# the spline's ratio follow? If not, where will the missing events be booked? Try several draws.

# %%
losses = Live(draw_loss, p=slider("true p", 1.17, 2.0, 1.3, step=0.01), seed=new_draw(seed=2))
losses

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. On most draws it stays between 0.45 and 0.65, while the power law follows the truth to within
# about 0.1. The spline's fit gets the first minute about right, and soon after that its area stops
# growing. The late children are booked as background, which comes out at about twice the truth.
#
# That background often rises through the day, too. Our market opens with no past, so its tail
# takes hours to fill. The spline reads this as more and more news.
#
# </details>

# %% [markdown]
# So a nearly critical market can give a ratio much like the paper's 0.41. **A stiff background can
# invent a tail, and a flexible one can swallow a real tail's slowest part.** Does `hl.analyse`
# escape? Here are four such days.

# %% tags=["nbval-check-output"]
long = with_tail(1.17)
opinions = [hl.analyse(market(0.03, long, seed)) for seed in range(4)]
for opinion in opinions:
    low, high = opinion.branching_range
    print(f"truth 0.81, best guess {opinion.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown]
# Its best guess is usually close, because the true model is among those it tries, and a constant
# background makes a tail pay nothing for being slow. But look at the low end of each range. A
# wandering background with a short memory is never ruled out. One day's events favour the tail, and
# cannot prove it.
#
# A spline *with a power law* does better here, because the formula ties the slow part to the fast
# part, which no background can take. But then the tail is partly assumed, and not measured.
#
# ## Let tomorrow judge
#
# A score with penalties is partly a matter of our choices. Prediction needs no penalty. The method
# `fit.log_likelihood_of(events)` scores *other* events with nothing refitted, each from those
# before it.
#
# A spline does not reuse yesterday's curve for this. It keeps its kernel and its stiffness, and
# follows the new day's background as it goes, like [lesson 17](17_real_time.ipynb)'s tracker.


# %%
def lead_of_long_memory(today, tomorrow):
    memory, moving = two_stories(today)
    return memory.log_likelihood_of(tomorrow) - moving.log_likelihood_of(tomorrow)


# %% [markdown]
# We simulate five pairs of days from each of our two markets. In the swelling one, tomorrow's peak
# comes two hours later than today's.

# %%
leads = {"a swell, and a short memory": [], "no swell, and a long memory": []}
for seed in range(5):
    swelling = market(background(0.8), short, seed), market(background(0.8, 7200), short, seed + 50)
    critical = market(0.03, long, seed), market(0.03, long, seed + 50)
    for lead, days in zip(leads.values(), (swelling, critical), strict=True):
        lead.append(lead_of_long_memory(*days))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_leads(figure, count):
    ax, (false, real) = figure.subplots(), leads.values()
    for row, lead in enumerate([false, real[:count]]):
        ax.plot(lead, row + 0.08 * (np.arange(len(lead)) - 2), "o", markersize=9, **plots.DATA)
    ax.axvline(0, color="black", linewidth=1)
    ax.set_yticks([0, 1], [f"truth: {name}".replace(", ", ",\n") for name in leads])
    ax.set(xlim=(-70, 70), ylim=(-0.5, 1.7), title="simulated pairs of days")
    ax.set_xlabel("lead of the power law, in tomorrow's log-likelihood")
    ax.text(-3, 1.5, "← the spline predicts better", ha="right", **plots.ESTIMATE)
    ax.text(3, 1.5, "the power law predicts better →", **plots.OTHER)
    wins = sum(lead > 0 for lead in real[:count])
    return f"With a real tail, the power law wins {wins} of {count}." if count else ""


# %% [markdown]
# **Predict.** The lower row is the swelling market, where the false long memory loses by dozens of
# points. Now reveal the market with a real tail. Will the spline win again, tie, or lose? By as
# much?

# %%
contest = Live(draw_leads, count=slider("pairs revealed", 0, 5, 2))
contest

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It loses every time, but narrowly: by about 3 to 10 points, over some 3,000 events. A spline that
# follows the recent rate is a fair copy of a tail, though not a perfect one. So tomorrow picks the
# right story in both markets.
#
# But this was an easy contest, since in each market one story was nearly or exactly true. A real
# market may have a tail *and* a moving background. And a background that happened to wander just as
# a tail does would predict just as well. Prediction can throw out a story. It cannot prove a cause.
#
# </details>

# %% [markdown]
# ## Summary
#
# - A power law is a sum of exponentials on every time scale, slow ones included.
# - Its area is infinite for $p \le 1$, and mostly out of sight for $p$ just above 1. Say how far
#   out a ratio was counted.
# - At a ratio of 1, most clusters are still tiny, but no size is out of reach.
# - A moving background, fitted as a constant, can look like a critical market with a long memory.
#   A real long memory, fitted with a flexible background, can look like a ratio of a half.
# - So fit both stories, try them on another day, and quote a range.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    lambda c, p: c * (2 ** (1 / (p - 1)) - 1),
    cases=[(2.0, 1.25), (0.5, 2.0), (10.0, 1.5)],
    hint="The share of the area that is still to come after s is (1 + s/c) to the power 1 − p.",
    mistakes={
        "That is when the kernel's height has halved. We want half its area.": (
            lambda c, p: c * (2 ** (1 / p) - 1)
        ),
        "That is s + c. One step remains.": lambda c, p: c * 2 ** (1 / (p - 1)),
    },
)
key_2 = Key(
    [np.exp(-1), np.exp(-2)],
    hint="A Poisson count with mean n is 0 with chance exp(−n), and 1 with chance n exp(−n).",
    mistakes={
        "In a cluster of two, the child must have no children itself.": [np.exp(-1)] * 2,
        "The founder counts too: a cluster of two has one child.": [np.exp(-1), np.exp(-1) / 2],
    },
)
key_3 = Key(
    260,
    hint="Each event lifts λ by β, and λ − μ fades at the rate β. Find the mean of dλ/dt.",
    mistakes={
        "Those are the background's events. Add their descendants.": 10,
        "That is the mean rate at the end. Integrate the rate to get a count.": 5.1,
        "The rate is that high only at the end. It starts at μ.": 510,
        "Those are the triggered events. Add the background's own.": 250,
        "Each cluster is infinite on average only if you wait for ever.": np.inf,
    },
)

# %% [markdown]
# **1.** For $p > 1$, find the time within which half of all children are born. With $c = 1$ and
# $p = 1.2$ you should get the 31 s of our first picture.


# %% tags=["exercise"]
def half_time(c, p):
    return ...


check(half_time, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def half_time(c, p):
#     return c * (2 ** (1 / (p - 1)) - 1)
#
#
# check(half_time, key_1)
# ```
#
# The share still unborn at $s$ is $(1 + s/c)^{1-p}$. Set that to $\frac12$. With $c = 1$ s, the
# answer is 31 s for $p = 1.2$, 17 minutes for 1.1, and 12 days for 1.05. Near 1, a small error in
# $p$ is a huge error in time.
#
# </details>

# %% [markdown]
# **2.** At a ratio of exactly 1, what is the chance that a cluster has just one event? And just
# two? Work them out on paper, then compare with `cluster_sizes(1)`.

# %% tags=["exercise"]
just_one = ...
just_two = ...
check([just_one, just_two], key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# just_one = np.exp(-1)
# just_two = np.exp(-1) * np.exp(-1)  # the founder has one child, and that child has none
# check([just_one, just_two], key_2)
# print(np.bincount(cluster_sizes(1))[1:3] / 20_000)
# ```
#
# 0.368 and 0.135. Together they are the half that you saw with the slider.
#
# </details>

# %% [markdown]
# **3.** This one needs thought. [Lesson 01](01_events_that_cause_events.ipynb)'s mean rate, $\mu/(1 - n)$, is no use at $n = 1$. So what
# does a critical process do? Take $\mu = 0.1$ and one exponential with $\alpha = 1$ and
# $\beta = 0.5$, with no past. How many events come in the first 100 seconds, on average? Start from
# how much $\lambda$ rises and falls, on average, in a short time $dt$.

# %% tags=["exercise"]
mean_count = ...
check(mean_count, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# In a time $dt$, events lift $\lambda$ by $\beta\lambda\,dt$ on average, and fading lowers it by
# $\beta(\lambda - \mu)\,dt$. That leaves $\beta\mu\,dt$, so the mean rate is $\mu(1 + \beta t)$.
# Integrate it.
#
# ```python
# mean_count = 0.1 * (100 + 0.5 * 100**2 / 2)
# check(mean_count, key_3)
# counts = [len(hl.simulate(0.1, 1, 0.5, window=(0, 100), seed=seed)) for seed in range(500)]
# print(f"simulated: mean {np.mean(counts):.0f}, from {min(counts)} to {max(counts)}")
# ```
#
# 260, with a huge scatter. A critical process with a steady background never settles: its mean rate
# climbs for ever. So if a fit calls a record critical, and the record does not grow, expect a
# background near 0 or a very slow tail.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Hardiman, Bercot and Bouchaud, "Critical reflexivity in financial markets: a Hawkes process
#   analysis", *European Physical Journal B* 86, 442 (2013). The case for criticality, from fourteen
#   years of prices.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). The reply. It gets a ratio near 1
#   from events with no triggering, whose rate switches between levels.
# - Bochud and Challet, "Optimal approximations of power laws with exponentials", *Quantitative
#   Finance* 7, 585 (2007). Five pages on how few exponentials you can get away with.
