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
# # 08 · The news shock
#
# **The puzzle.** You fit a day on which a central bank surprised the market at a known second.
# Your estimate of the background has already doubled more than a minute *before* that second.
# Have you found evidence of a leak?
#
# **Aims.** By the end you can
#
# 1. say how well a smooth model follows a jump,
# 2. explain the early rise, and estimate how early it starts,
# 3. work out what a missed shock does to the branching ratio,
# 4. name two ways in which the spline itself fails.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %% [markdown]
# ## One day
#
# To learn whether a method can invent a leak, give it a day that we know has none. This is the
# paper's second experiment (its Figure 3b), again with parameters of our own. Every day in this
# lesson is simulated.
#
# The background is 0.03 events a second. At 11,100 s it jumps by 1. The extra rate then fades
# exponentially, falling by a factor $e$ every 400 s. We call that jump and fade a **shock**. The
# kernel is one exponential, with $\alpha = 0.5$ and $\beta = 1$ per second.

# %%
news = hl.NewsShock(time=11100, base=0.03, height=1, decay=400)


def simulate_day(seed, mu=news):
    return hl.simulate(mu, alpha=0.5, beta=1, window=(0, 22200), seed=seed, unit="s")


# %% [markdown]
# **Predict.** The sliders start at the V that the evidence chose. If you make V huge, the
# background must go flat, yet the burst of events is still there. What takes the blame for it?
# Leave M at 1 for now.

# %%
explorer = hl.explore(simulate_day(0), truth=news, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The kernel. As V rises, the branching ratio climbs from about 0.5 to about 0.66. The model has
# only two sources of events, so what the background may not explain is booked as triggering.
#
# Notice also where V started: near 200, where [lesson 07](07_u_shape.ipynb)'s gentle U-shape chose over 1,000. One
# jump has made the evidence loosen the curve for the whole day.
#
# </details>

# %% [markdown]
# ## A hundred days
#
# One day may be a fluke, so fit a hundred, as in [lesson 07](07_u_shape.ipynb).

# %%
fits = [hl.fit(simulate_day(seed), M=1) for seed in range(100)]
t = np.union1d(np.arange(0, 22200, 100), np.arange(10000, 12500, 10))
curves = np.array([fit.background(t) for fit in fits])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
_, (whole, close) = plt.subplots(1, 2, figsize=(9, 3.8))
for ax in (whole, close):
    ax.plot(t, curves.T, alpha=0.15, linewidth=1, **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
whole.set(xlabel="time (s)", ylabel="μ, events per s", title="estimates on 100 simulated days")
whole.legend()
close.set(xlabel="time (s)", xlim=(10000, 12400), title="close up, on a log scale")
plots.log_scale(close, 0.015, 1.5)
plt.show()

# %% [markdown]
# From a distance, on the left, the spline follows the shock well. Close up, on the right, the
# estimates leave the floor before the dashed truth does. To put a number on that, find when each
# first passes 0.06, which is twice the calm rate.

# %% tags=["nbval-check-output"]
early = np.array([11100 - t[np.argmax((curve > 0.06) & (t > 9000))] for curve in curves])
print(f"mean branching ratio: {np.mean([fit.branching_ratio for fit in fits]):.2f} (truth 0.5)")
print(f"the estimate doubles before the news on {np.sum(early > 0)} days of 100")
print(f"on the median day it does so {np.median(early):.0f} s early")

# %% [markdown]
# ## Why so early?
#
# There is no leak in our simulation, so the early rise belongs to the method. The spline is a
# **smoother**: its estimate at any time uses the events on both sides of that time. At 11,000 s
# it already knows about the burst to come. And its prior dislikes steep slopes, so it starts to
# climb in good time.
#
# The prior measures slopes in natural time, event by event. So look at the same hundred curves
# on that clock.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
offsets, ramps, truths = np.arange(-100, 151), [], []
for fit in fits:
    first = np.searchsorted(fit.events.times, 11100)  # the first event after the news
    ramps.append(fit.background(fit.events.times[first + offsets]))
    truths.append(news(fit.events.times[first + offsets]))

ax = plt.gca()
ax.plot(offsets, np.transpose(ramps), alpha=0.15, linewidth=1, **plots.ESTIMATE)
ax.plot(offsets, np.median(truths, axis=0), label="truth", **plots.TRUTH)
ax.set(xlabel="events since the news", ylabel="μ, events per s (log scale)")
ax.set_title("estimates on 100 simulated days")
plots.log_scale(ax, 0.015, 1.5)
ax.legend()
plt.show()

# %% [markdown]
# The truth is a step. The estimate is a **ramp**, roughly a hundred events long, of which some 25
# come before the news. Why a hundred, and not ten or a thousand? Because two costs pull in
# opposite directions. We can work out both, for a straight ramp that climbs by $h$ in $\log\mu$
# over $r$ events. Here the rate goes from 0.03 to 1.03, so $h = \log(1.03/0.03) \approx 3.5$.
#
# ### The prior's cost
#
# The ramp's slope is $h/r$. [Lesson 04](04_prior_and_mode.ipynb)'s prior takes a penalty of $V/2$ times the squared slope at
# each of the $r$ events, which comes to
#
# $$\frac{V}{2}\,r\left(\frac{h}{r}\right)^2 = \frac{V h^2}{2r}.$$
#
# So the prior wants a long ramp.
#
# ### The likelihood's cost
#
# On the ramp, the estimate is wrong. What does being wrong cost? Pretend that we can see which
# events are immigrants. Take a stretch of time $\Delta$ in which the true rate gives one
# immigrant on average, so that $\mu\Delta = 1$. By [lesson 02](02_likelihood.ipynb), an estimate $\hat\mu$ earns
# $\log\hat\mu - \hat\mu\Delta$ there, on average.
#
# Let $x$ be the error in $\log\mu$, so that $\hat\mu = \mu e^x$. The truth earns $\log\mu - 1$,
# and the estimate earns $\log\mu + x - e^x$. The difference is the loss for each immigrant:
#
# $$\text{loss}(x) = e^x - 1 - x .$$
#
# It is zero at $x = 0$, and positive on both sides. But it is lopsided. Too high by 2 costs 4.4,
# and too low by 2 costs only 1.1.
#
# Now walk along the ramp, and let a share $f$ of it come before the news. Up to the news, the
# estimate is too high, and its error grows from 0 to $fh$. Then the truth jumps over it. Now it
# is too low by $(1-f)h$, and that error shrinks back to 0. So the errors are spread evenly from
# $-(1-f)h$ to $fh$, *however long the ramp is*. Average the loss over them. Only a share
# $1 - \alpha$ of events are immigrants, so multiply by that. The result is $c$, the cost of each
# event on the ramp.

# %%
h = np.log(1.03 / 0.03)


def cost_per_event(f):
    x = np.linspace(-(1 - f) * h, f * h, 1000)  # the errors along the ramp
    return (1 - 0.5) * np.mean(np.exp(x) - 1 - x)


# %% tags=["nbval-check-output"]
for f in (0, 0.2, 0.35, 0.5, 0.8, 1):
    print(f"{f:4.0%} of the ramp before the news: c = {cost_per_event(f):.2f}")

# %% [markdown]
# Look at the first line. A ramp that waits for the news costs twice as much as one that starts
# about a third of the way early. **The fit rises early because that is cheaper.** The best
# placing gives $c \approx 0.24$, and the whole ramp then costs $c\,r$. So the likelihood wants a
# short ramp.
#
# ### The compromise

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
c, typical_V = cost_per_event(0.35), np.median([fit.V for fit in fits])


def ramp_costs(r, V=typical_V, h=h, c=c):
    return V * h**2 / (2 * r), c * r


def draw_ramp(figure, r):
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    i = np.linspace(-120, 220, 1000)
    ramp, step = h * np.clip(0.35 + i / r, 0, 1), h * (i >= 0)
    left.fill_between(i, ramp, step, alpha=0.25, linewidth=0, label="error", **plots.OTHER)
    left.plot(i, ramp, label="ramp", **plots.ESTIMATE)
    left.plot(i, step, label="truth", **plots.TRUTH)
    left.set(xlabel="events since the news", ylabel="rise in log μ")
    left.legend(loc="lower right")
    prior, likelihood = ramp_costs(r)
    bars = right.bar(
        ["prior", "likelihood", "total"],
        [prior, likelihood, prior + likelihood],
        color=[plots.COLOURS[0], plots.COLOURS[1], "0.6"],
    )
    right.bar_label(bars, fmt="%.1f")
    right.set(ylim=(0, 135), ylabel="cost", title=f"at V = {typical_V:.0f}, the median fit's")


# %% [markdown]
# **Predict.** The fit picks the ramp with the least total cost. At that length, will the prior's
# cost be much larger than the likelihood's, much smaller, or about the same? Slide to find it.

# %%
compromise = Live(draw_ramp, r=slider("ramp r (events)", 10, 300, 15))
compromise

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The same. The total is least near $r = 70$, where each part is about 17. Set the derivative of
# the total to zero, and you have the rule:
#
# $$\text{cost}(r) = \frac{V h^2}{2r} + c\,r, \qquad r_\text{best} = h\,\sqrt{\frac{V}{2c}} .$$
#
# Put that $r$ into either term, and you get the same value, $h\sqrt{Vc/2}$.
#
# </details>

# %% [markdown]
# Our sketch gives a ramp of about 70 events, with a third of them, some 25, before the news. The
# package's ramps are somewhat longer, and should be. A spline has rounded corners, and cannot
# turn in much less than one knot interval of 50 events. And a real fit cannot see which events
# are immigrants, so the likelihood pulls less hard than we assumed.
#
# Now convert to clock time, using [lesson 01](01_events_that_cause_events.ipynb)'s average rate $\mu/(1-\alpha)$. Before the news that
# is 0.06 a second, so 25 events take seven minutes. After it the rate is near 2 a second, and the
# other 75 take under one. The same ramp looks slow and early on one side, and instant on the
# other. (The ramp starts gently, which is why the *doubling* came only a minute or two early.)
#
# That solves the puzzle: an early rise is what this method draws when there is no leak at all.
# **Never read the timing of news from a smoother.** [Lesson 17](17_real_time.ipynb) builds an estimate that uses only
# the past, and so cannot rise early.

# %% [markdown]
# ## What rigid backgrounds do
#
# The paper compares its spline with a constant background, and with straight lines between knots
# at fixed times, such as every 30 minutes. How fast a shock can those follow?
#
# A fair test changes one thing at a time. If we kept the shock's height and let it fade more
# slowly, it would also bring more events, and we could not tell slowness from size. So we hold
# its **area** fixed. The area under the extra rate is the number of extra immigrants, and it is
# height × decay. Ours is 400. A faster shock must then be taller.


# %%
def shock_of(decay, area=400):
    in_window = 1 - np.exp(-11100 / decay)  # the close cuts a little off a slow shock
    return hl.NewsShock(time=11100, base=0.03, height=area / (decay * in_window), decay=decay)


models = {
    "constant": hl.Constant(),
    "lines, 30 min": hl.PiecewiseLinear(spacing=1800),
    "spline": hl.BayesianSpline(),
}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def fit_models(decay, seed):
    day = simulate_day(seed, shock_of(decay))
    with warnings.catch_warnings(action="ignore"):  # they suggest a larger M, which we try next
        return {name: hl.fit(day, model, M=1) for name, model in models.items()}


def draw_ratios(figure, decay, seed):
    results, t = fit_models(decay, seed), np.union1d(np.arange(0, 22200, 20), range(11090, 11200))
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    left.plot(t, results["lines, 30 min"].background(t), label="lines, 30 min", **plots.OTHER)
    left.plot(t, results["spline"].background(t), label="spline", **plots.ESTIMATE)
    left.plot(t, shock_of(decay)(t), label="truth", **plots.TRUTH)
    left.set(xlabel="time (s)", ylabel="μ, events per s (log scale)")
    left.set_title(f"simulated: {len(results['spline'].events):,} events")
    plots.log_scale(left, 0.005, 300)
    left.legend(loc="upper left")
    ratios = [result.branching_ratio for result in results.values()]
    bars = right.barh(list(models), ratios, color=["0.6", plots.COLOURS[1], plots.COLOURS[0]])
    right.bar_label(bars, fmt="%.2f", padding=6)
    right.axvline(0.5, **plots.TRUTH)
    right.set(xlim=(0, 1), xlabel="branching ratio", title="M = 1; the truth is 0.5")


# %% [markdown]
# **Predict.** Which is worse for the 30-minute lines: a shock that fades in 100 s, or in 3,000 s?
# And can a shock be too fast even for the spline? Try a dozen draws at the far left.

# %%
shocks = Live(draw_ratios, decay=slider("fades in (s)", 2, 3000, 1000, log=True), seed=new_draw())
shocks

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The fast one. At 3,000 s the lines can follow the shock, and report about 0.5. At 100 s and
# below it falls between two knots. They report about 0.7, no better than a constant.
#
# The spline stays near 0.5 from 3,000 s down to about 30 s, because its knots crowd in wherever
# the events do. It usually copes even at 2 s, with a ratio a few hundredths too high. But at 10 s
# and below, on an occasional draw, it gives up: it draws a flat line, and reports about 0.7 like
# the others.
#
# </details>

# %% [markdown]
# Why 0.7? Count. The calm background brings $0.03 \times 22{,}200 = 666$ immigrants, and the
# shock 400 more. Each founds a cluster of $1/(1 - 0.5) = 2$ on average, so the day has about 2,132
# events. A model that misses the shock sees only the 666 as coming from outside. It must call all
# the rest triggered, and $1 - 666/2132 = 0.69$.
#
# **News that the background misses is counted as triggering.**
#
# ## Where the spline fails
#
# That occasional flat line is the first failure. A shock that is over in a few seconds is nearly
# as brief as the kernel itself. It looks like one enormous cluster, and the fit may call it
# that, and not pay for so high a ramp. There may be no warning, for a flat background is a
# perfectly legal answer.
#
# The second failure matters more. So far we have told the fit that the kernel has one
# exponential. With real data nobody tells us, and the paper uses two. So go back to the first
# shock, which fades in 400 s, and offer the spline a second exponential that it does not need.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_spare(one, two):
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5), width_ratios=[2, 3])
    pairs = [[fit.branching_ratio for fit in group] for group in (one, two)]
    left.plot([1, 2], pairs, "o-", linewidth=0.7, alpha=0.6, **plots.DATA)
    left.axhline(0.5, **plots.TRUTH)
    left.set(xticks=[1, 2], xticklabels=["M = 1", "M = 2"], xlim=(0.7, 2.3), ylim=(0, 1.1))
    left.set(ylabel="branching ratio", title=f"{len(two)} simulated days")
    t = np.arange(0, 22200, 20)
    right.plot(t, one[0].background(t), label="M = 1", **plots.ESTIMATE)
    right.plot(t, two[0].background(t), label="M = 2", **plots.OTHER)
    right.plot(t, news(t), label="truth", **plots.TRUTH)
    right.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="the first of them")
    plots.log_scale(right, 0.001, 2)
    right.legend(loc="upper left")
    plt.show()


# %% [markdown]
# **Predict.** The truth has one exponential. Will the spare one stay inactive, with an α near 0?

# %%
with warnings.catch_warnings(action="ignore"):  # we read one day's warnings below
    spare = [hl.fit(fit.events, M=2) for fit in fits[:20]]
draw_spare(fits[:20], spare)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. It becomes a very slow kernel, thousands of seconds long, and takes over much of the
# background's work. The ratio leaps from 0.5 to around 0.9, and the estimated background sinks
# far below the truth. This is not bad luck: it happens on nearly every day.
#
# </details>

# %% [markdown]
# It is [lesson 02](02_likelihood.ipynb)'s trap again: a slow kernel acts as a moving average of recent events, and so can
# imitate a background. Why should the evidence prefer the imitation? The jump has forced V down
# for the whole day, and a loose curve is wasteful in the calm hours, where nothing changes. A slow
# kernel supplies a steady rate there at a lower price. The package warns of this, and recommends
# `hl.analyse`, which you will use in [lesson 14](14_your_own_data.ipynb).

# %% tags=["nbval-check-output"]
fooled = hl.fit(fits[0].events, M=2)
for alpha, beta in zip(fooled.alpha, fooled.beta, strict=True):
    print(f"α = {alpha:.2f}, with a time scale of {float(f'{1 / beta:.2g}'):,g} s")

# %% [markdown]
# The fast component is still right. All of the error is in the slow one, so **read the time
# scales before you believe a ratio.**
#
# The early rise and this false component have one root: the prior has no cheap way to say "it
# jumped". [Lesson 18](18_news_or_contagion.ipynb) builds two remedies, which are ours and not the
# paper's. One is a background that can jump. The other is a **penalty**: a slow component stays
# only if it raises the evidence by a good margin. `hl.fit` applies the penalty when you leave `M`
# out.

# %% tags=["nbval-check-output"]
with warnings.catch_warnings(action="ignore"):
    penalised = [hl.fit(fit.events) for fit in fits[:20]]
for name, group in {"M = 2, as in the paper": spare, "with our penalty": penalised}.items():
    print(f"{name}: median ratio {np.median([fit.branching_ratio for fit in group]):.2f}")

# %% [markdown]
# ## Summary
#
# - Given the right kernel, the spline follows a shock well, and the ratio stays near the truth.
# - It turns a step into a ramp in natural time, and so starts to rise minutes early. That is no
#   leak.
# - News that a background cannot follow is counted as triggering. Lines with fixed knots miss any
#   shock much shorter than their spacing.
# - The spline fails too: now and then when a shock is nearly as brief as the kernel, and often
#   when a spare slow exponential can take over the background's work.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys that check your answers. Opening this cell gives them away.
def _ratio_with(knots, fits=fits):
    with warnings.catch_warnings(action="ignore"):
        lines = [hl.fit(fit.events, hl.PiecewiseLinear(knots=knots), M=1) for fit in fits[:20]]
    return np.mean([fit.branching_ratio for fit in lines])


def _coverage(start, end, fits=fits, truth=news):
    times = np.linspace(start, end, 50)
    low, high = np.array([fit.band(times) for fit in fits]).swapaxes(0, 1)
    return np.mean((low <= truth(times)) & (truth(times) <= high))


key_1 = Key(
    25 * (1 - 0.6) / 0.2,
    hint="How many events does a second hold before the news? Lesson 01 gives the average rate.",
    mistakes={"Natural time counts every event, and not only the immigrants.": 25 / 0.2},
)
key_2 = Key(
    1 - 666 / (2 * 1666),
    hint="Count all the day's events. Then count those that this model sees as immigrants.",
    mistakes={
        "That is the true ratio. This model cannot see the shock.": 0.5,
        "The calm immigrants have children too, and those are triggered.": 1000 / 1666,
    },
    within=0.025,
)


class _Knots(Key):
    """Many answers are right, so this key tries the one that it is given."""

    def judge(self, answer):
        if answer is ...:
            return super().judge(answer)
        try:
            ratio = _ratio_with(answer) if 2 <= len(answer) <= 10 else np.nan
        except (TypeError, ValueError):
            ratio = np.nan
        if 0.525 < ratio < 2:
            return f"Not right yet. {next(iter(self.mistakes))}"
        return super().judge(ratio)


key_3 = _Knots(
    0.5,
    hint="Give at most ten rising times, of which the first is 0 and the last 22200.",
    mistakes={
        "Your lines still miss much of the shock. A jump needs two knots very close together.": (
            [0, 11100, 22200]
        )
    },
    within=0.025,
)
key_4 = Key(
    lambda: _coverage(10980, 11099),
    hint="The truth must be above the low edge and below the high one. Give a share from 0 to 1.",
    mistakes={
        "That is the coverage over the whole day.": lambda: _coverage(0, 22200),
        "That checks only the high edge. The estimate is too high here, so check the low one.": 1,
    },
    within=0.025,
)

# %% [markdown]
# **1.** In a busier market, the calm background is 0.2 events a second, and $\alpha = 0.6$. The
# ramp again starts 25 events before the news. How many seconds early is that?

# %% tags=["exercise"]
seconds_early = ...
check(seconds_early, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds_early = 25 / (0.2 / (1 - 0.6))
# check(seconds_early, key_1)
# ```
#
# Events come at 0.5 a second, so it is 50 s. The quieter the market before the news, the longer
# the false leak.
#
# </details>

# %% [markdown]
# **2.** Take this lesson's day, but with a larger shock: it brings 1,000 immigrants, and fades in
# 30 s. *Without fitting anything*, work out the ratio that a constant background will report.

# %% tags=["exercise"]
expected_ratio = ...
check(expected_ratio, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# expected_ratio = 1 - 666 / (2 * (666 + 1000))
# check(expected_ratio, key_2)
# print(hl.fit(simulate_day(0, shock_of(30, area=1000)), hl.Constant(), M=1).branching_ratio)
# ```
#
# The day has about 3,332 events, and the model sees 666 immigrants, so it reports 0.8. A fit
# agrees. The larger the missed news, the nearer the ratio comes to 1.
#
# </details>

# %% [markdown]
# **3.** Suppose that you *know* when the news came. Choose at most ten knots, from 0 to 22200,
# with which straight lines get the mean ratio within 0.025 of the truth. The check fits your knots
# to twenty days.

# %% tags=["exercise"]
knots = ...  # a rising list of times, which starts with 0 and ends with 22200
check(knots, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# knots = [0, 11099, 11100, 11300, 11600, 12100, 13000, 22200]
# lines = [hl.fit(fit.events, hl.PiecewiseLinear(knots=knots), M=1) for fit in fits[:20]]
# print(np.mean([fit.branching_ratio for fit in lines]))
# check(knots, key_3)
# ```
#
# Two knots a second apart make the jump, and a few more follow the fade. Straight lines were never
# the trouble; the places of the knots were. Natural time finds good places without being told.
#
# </details>

# %% [markdown]
# **4.** Over the whole day, the 95% band covers the truth about 95% of the time. What share of
# the time does it do so in the two minutes before the news?

# %% tags=["exercise"]
before = np.linspace(10980, 11099, 50)
low, high = np.array([fit.band(before) for fit in fits]).swapaxes(0, 1)  # a row for each day
covered = ...  # compare news(before) with low and high
check(covered, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# before = np.linspace(10980, 11099, 50)
# low, high = np.array([fit.band(before) for fit in fits]).swapaxes(0, 1)
# covered = np.mean((low <= news(before)) & (news(before) <= high))
# check(covered, key_4)
# ```
#
# Seldom. So the false leak even looks significant. A band allows for noise, but not for a shape
# that the prior all but rules out.
#
# </details>

# %% [markdown]
# ## Build it: your own fit of a news shock
#
# In lessons [01](01_events_that_cause_events.ipynb) to [04](04_prior_and_mode.ipynb) you wrote six functions. Now they become an estimator. Paste each one into the
# next cell, in place of the stand-in of the same name. In `my_log_evidence`, call `my_basis`,
# `my_posterior_mode` and `my_log_likelihood`. Any stand-in that you leave uses the textbook's code,
# so you can swap them one at a time, and see at once if one is at fault.

# %%
from hawkeslab import textbook

my_basis, my_posterior_mode = textbook.basis, textbook.posterior_mode


def my_thinning(mu, mu_max, alpha, beta, T, rng):
    return textbook.thinning(mu, mu_max, [alpha], [beta], T, rng)


def my_log_likelihood(times, T, mu, alpha, beta):
    return textbook.log_likelihood(times, T, mu, [alpha], [beta])


def my_rescale(times, mu, alpha, beta):
    background = np.cumsum(mu[:-1] * np.diff(times, prepend=0))
    return background + textbook.triggered(times, [alpha], [beta], times)


def my_log_evidence(times, T, alpha, beta, V, mu_c, m):
    return textbook.log_evidence(times, T, [alpha], [beta], V, mu_c, m)


# %% jupyter={"source_hidden": true} tags=["folded"]
# The key to this part, and drawing code. Run this cell, but do not peek.
from functools import cache

from scipy import optimize, stats

_news = hl.NewsShock(time=2000, base=0.04, height=0.5, decay=200)
_days = [hl.simulate(_news, a, b, (0, 4000), seed=1).times for a, b in [(0.5, 1.0), (0.3, 4.0)]]


@cache
def _best(number):
    found = textbook.fit(_days[number], 4000)
    return np.array([found.alpha[0], found.beta[0], found.V, found.mu_c])


def _fit(times, T, m):
    return _best([len(day) for day in _days].index(len(times)))


key_fit = Key(
    _fit,
    cases=[(day, 4000, 3 + round(len(day) / 50)) for day in _days],
    relative=0.05,
    hint="SciPy minimises, so the loss is minus the log evidence, at np.exp(x).",
    mistakes={"Those are the logarithms. Return their exponentials.": lambda *x: np.log(_fit(*x))},
)


def show_my_day(my_fit):
    """Simulate a day, fit it and test the fit, all with your functions."""
    news = hl.NewsShock()
    times = my_thinning(news, 1.03, 0.5, 1.0, 22200, np.random.default_rng(1))
    n, m = len(times), 3 + round(len(times) / 50)
    alpha, beta, V, mu_c = my_fit(times, 22200, m)
    F, gaps = my_basis(n, m), np.diff(times, prepend=0, append=22200)
    K = textbook.excitation_at_events(times, [alpha], [beta])
    mu = np.exp(F @ my_posterior_mode(F, textbook.prior_precision(n, m, V), gaps, K, mu_c)[0])
    p = stats.kstest(np.diff(my_rescale(times, mu, alpha, beta)), "expon").pvalue
    theirs = hl.fit(hl.Events(times, (0, 22200)), M=1)
    print(f"yours:   α = {alpha:.3f}, β = {beta:.3f}, V = {V:.0f}, KS p = {p:.2f}")
    print(f"package: α = {theirs.alpha[0]:.3f}, β = {theirs.beta[0]:.3f}, V = {theirs.V:.0f}")
    t, ax = np.linspace(0, 22200, 2000), plt.subplots(figsize=(9, 3.2))[1]
    ax.stairs(mu, np.r_[0, times, 22200], baseline=None, label="your estimate", **plots.ESTIMATE)
    ax.plot(t, news(t), label="truth", **plots.TRUTH)
    ax.set(yscale="log", xlabel="time (s)", ylabel="μ, events per s", title="simulated by you")
    ax.legend()
    plt.show()


# %% [markdown]
# **The fit.** Choose $\alpha$, $\beta$, $V$ and $\mu_c$ to maximise your log evidence, and return
# them in that order. When the check says "Right", add the line `show_my_day(my_fit)`. It takes up
# to a minute.
#
# <details><summary>Hints</summary>
#
# 1. `x` holds the logarithms of the four numbers, which keeps them positive.
# 2. `my_log_evidence(times, T, *values, m)` passes an array of four values as four arguments.
# 3. The best point is `found.x`.
#
# </details>


# %% tags=["exercise"]
def my_fit(times, T, m):
    def loss(x):
        return -1 * ...

    rate = len(times) / T
    start = np.log([0.4, 10 * rate, 300, 0.6 * rate])
    found = optimize.minimize(loss, start, bounds=[(x - 3, x + 3) for x in start])
    return ...


check(my_fit, key_fit)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_fit(times, T, m):
#     def loss(x):
#         return -my_log_evidence(times, T, *np.exp(x), m)
#
#     rate = len(times) / T
#     start = np.log([0.4, 10 * rate, 300, 0.6 * rate])
#     found = optimize.minimize(loss, start, bounds=[(x - 3, x + 3) for x in start])
#     return np.exp(found.x)
#
#
# check(my_fit, key_fit)
# show_my_day(my_fit)
# ```
#
# Your code simulated a day, found the news in it, measured the triggering and tested the result. It
# agrees with the package, because it is the same method. The package adds speed, many starting
# points and warnings. [Lesson 09](09_trades_to_events.ipynb) has one last part, which turns a market's trades into events for
# it.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section III B. The authors' own
#   version of this experiment, in which they point out the early rise.
# - Rambaldi, Pennesi and Lillo (2015), "Modeling foreign exchange market activity around
#   macroeconomic news: Hawkes-process approach", *Physical Review E* 91, 012819. Exercise 3 taken
#   seriously: a model that is told when the news came.
# - [Lesson 18](18_news_or_contagion.ipynb), once you have read 13. A background that can jump,
#   and what even that cannot tell you.
