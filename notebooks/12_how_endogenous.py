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
# # 12 · How endogenous is the market?
#
# **The puzzle.** Do markets mostly react to news, or to their own earlier moves? The branching
# ratio should answer this with one number. But from the same trades, the paper gets ratios from
# 0.25 to 0.83, depending on the model. Which should we believe? Can the data always decide?
#
# **Aims.** By the end you can
#
# 1. say what the paper concluded, and which earlier studies it questioned,
# 2. explain how the ratio depends on the background and on the number of exponentials M,
# 3. recognise a ratio that the data cannot determine,
# 4. report a ratio with its time scale, or as a range.

# %%
import os
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.keys import how_endogenous as keys
from hawkeslab.widgets import Live, check, new_draw, setup, show, slider

setup()
warnings.simplefilter("ignore", hl.HawkesWarning)  # we count the study's warnings below

# %%
# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# ## Three studies
#
# **Exogenous** means caused from outside, and **endogenous** means caused from within. In the
# classical theory, prices move only when news arrives, so every move is exogenous. In another
# theory, traders also react to each other, so one move triggers others. This is called
# **reflexivity**.
#
# The branching ratio measures the share of moves that other moves triggered. Near a ratio of 1 the
# market is **critical**: one move can start a cluster of almost any size. Two well-known studies
# measured the ratio on the E-mini, a futures contract on the American S&P 500 index.
#
# **Filimonov and Sornette (2012) found the market more and more endogenous.** They cut each day
# into windows of half an hour or less, and gave each window a constant background. Their ratio rose
# from about 0.3 in 1998 to over 0.7 from 2007 on.
#
# **Hardiman, Bercot and Bouchaud (2013) found the market critical in every year.** They used one
# daily pattern for all days, and a *power-law* kernel. Such a kernel decays so slowly that a move
# still has an effect days later. Their ratio was close to 1 from 1998 to 2011.
#
# **Our paper, by Omi, Hirata and Aihara (2017), found the Nikkei 225 mini mostly exogenous.** News
# can arrive in the middle of a short window, and it follows no daily pattern. If the background
# cannot follow the news, the fit counts the extra moves as triggered. With the spline, the paper
# finds a ratio of 0.41. So it attributes 59% of the moves to outside causes.
#
# ## Table II: the mean branching ratio
#
# We test the paper's argument on the study of [lesson 11](11_which_model.ipynb). Unless you set
# `TICKS`, the data is the **synthetic stand-in**, and the text gives its numbers. We set its true
# ratio to the paper's 0.41. Finding 0.41 here shows that the method can recover a known truth. It
# is no evidence about the Nikkei.

# %%
sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else hl.stand_in()
study = hl.study(sessions, other_k=()) if TICKS else saved_study("stand-in")

# %% [markdown]
# **Predict.** The stand-in has two exponentials, and a ratio of 0.41. With M = 2, will a constant
# background (CONST) report a ratio above 0.5? With M = 4, will the spline (BCB) stay near 0.41?

# %% tags=["result"]
ratios = study.branching_ratios()
paper.beside(ratios, paper.BRANCHING_RATIOS, study.source).round(2)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **CONST reports 0.67, so a mostly exogenous market appears to be mostly endogenous.** The spline
# gives 0.42 with M = 2. With M = 4 it gives 0.61, although there is no more triggering to find.
#
# </details>

# %% [markdown]
# **A stiff background raises the branching ratio.** This is the paper's main result: at M = 2, its
# constant background gives 0.74 and its spline gives 0.41. The kernel must explain every event that
# the background does not explain ([lesson 10](10_four_days.ipynb)).
#
# **The spline's ratio also depends on M.** With M = 1 it is too low, because one exponential finds
# the fast triggering and misses the slower component. With M = 3 or 4 it is too high. We explain
# that after the next figure.
#
# ## Figure 7: the background through the day
#
# Is one daily pattern enough for all days? The figure summarises the fitted backgrounds of all the
# days.

# %%
study.figure(7)
show(
    "The median fitted background against the time of day, with bands that hold 50% and 90% of the "
    "days. The median falls from about 0.15 events a second at 09:00 to 0.04 after 10:00, close to "
    "the true median. The wider band then runs from about 0.02 to 0.1."
)

# %% [markdown]
# **At the same time of day, one day's background can be five times another's.** The median is high
# at the open and then nearly level, like a reversed letter J. We built both features into the
# stand-in, because the paper reports them for the Nikkei. The paper concludes that each day needs
# its own background.
#
# ## A slow exponential is a moving average
#
# Why do extra exponentials raise the ratio? Take one component, with area $\alpha$ and decay rate
# $\beta$. The earlier events are at times $t_i$, so its excitation at time $t$ is
#
# $$\alpha \sum_{t_i < t} \beta e^{-\beta(t - t_i)} .$$
#
# The weight $\beta e^{-\beta s}$ has area 1 over all delays $s$. So the sum is a **moving
# average**: the rate of events over about the last $1/\beta$ seconds. We call $1/\beta$ the
# component's **time scale**.


# %%
def moving_average(times, t, scale):
    averages = []
    for now in t:
        delays = now - times[times < now]
        averages.append(np.exp(-delays / scale).sum() / scale)
    return np.array(averages)


# %% [markdown]
# The intensity should then be the background, plus $\alpha$ times a moving average for each
# component. We check this at 500 times in the first day.

# %% tags=["nbval-check-output"]
session = sessions[0]
times = session.events.times
t = np.linspace(*session.events.window, 500)
fit = hl.fit(session.events, M=2)
intensity = fit.background(t)
for alpha, beta in zip(fit.alpha, fit.beta, strict=True):
    intensity = intensity + alpha * moving_average(times, t, 1 / beta)
print("Our intensity agrees with the package's:", np.allclose(intensity, fit.intensity(t)))

# %% [markdown]
# Now take a slow component, with a time scale of ten minutes. Set its $\alpha$ to the background's
# share of the events, and compare its excitation with the background.

# %%
slow_excitation = (1 - fit.branching_ratio) * moving_average(times, t, scale=600)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.gca()
ax.plot(t, fit.background(t), label="fitted background", **plots.ESTIMATE)
ax.plot(t, slow_excitation, label="one slow exponential", **plots.OTHER)
if session.truth:
    ax.plot(t, session.truth.mu(t), label="true background", **plots.TRUTH)
ax.set(xlim=(t[0], t[-1]), ylim=(0, None), ylabel="events per s", title=session.events.label)
plots.time_axis(ax, session.events)
ax.legend()
show(
    "The fitted background, the true background and the excitation of one slow exponential, "
    "through one day. The excitation starts at zero, where the backgrounds are highest. From about "
    "09:20 it is noisier than they are, but stays close to them, near 0.07 events a second."
)

# %% [markdown]
# **After the first 20 minutes, one slow exponential is a close copy of the background.** It fails
# at the open, where there are no earlier events to average.
#
# A long time scale holds many events, so the moving average is close to the **local rate** of
# events, $r(t)$. With a slow component of area $\alpha_\text{slow}$ and a background $\mu(t)$, the
# intensity is
#
# $$\lambda(t) \approx \mu(t) + \alpha_\text{slow}\,r(t) + \text{fast components}.$$
#
# Raise $\alpha_\text{slow}$ by any amount $\delta$, and lower $\mu(t)$ by $\delta\,r(t)$. The
# intensity hardly changes, so the likelihood hardly changes. We say that the ratio is **not
# identified**: very different values explain the data about equally well.
#
# The package gives two warnings for this. `SlowKernel` means that a component is slow enough to
# imitate the background. `RivalOptimum` means that a fit with a very different ratio has almost the
# same score. The table counts the days on which the spline gave each.

# %%
doubts = study.doubts().loc["BCB"]
doubts = doubts.reindex(columns=["SlowKernel", "RivalOptimum"], fill_value=0)
doubts.rename_axis(columns=f"days, {study.source}")

# %% [markdown]
# **The spline has a slow component on 1 day with M = 2, and on 56 of the 122 days with M = 4.**
# This explains why its mean ratio rises with M. In the paper it rises less, to 0.49, and we do not
# know why.
#
# ## First remedy: limit the time scale
#
# The data cannot separate slow triggering from a moving background. So we can choose the boundary
# ourselves, and report it. The option `max_timescale` is a **limit** on every time scale $1/\beta$.
#
# We choose a difficult day on purpose. Among the busier half of the days, it is the one on which a
# third exponential raised the ratio most.

# %%
spline_fits = study.fits.query("model == 'BCB'")
by_M = spline_fits.pivot_table("branching_ratio", index="date", columns="M")
is_busy = study.days["events"] >= study.days["events"].median()
date = (by_M[3] - by_M[2])[is_busy].idxmax()
difficult = next(day for day in sessions if str(day.date) == date)

limits = np.geomspace(1, 20_000, 16)
scan = [hl.fit(difficult.events, M=3, max_timescale=limit) for limit in limits]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_limit(figure, limit):
    """Two curves against the limit on the time scale, on a logarithmic axis. The left one is the
    fitted branching ratio, and the right one is the score, measured from its value at a limit of
    one second. Each curve ends in a large dot at the chosen limit."""
    with warnings.catch_warnings(action="ignore"):
        fit = hl.fit(difficult.events, M=3, max_timescale=limit)
    shown = [other for other in scan if other.max_timescale < limit] + [fit]
    shown_limits = [other.max_timescale for other in shown]
    shown_ratios = [other.branching_ratio for other in shown]
    gains = [other.score - scan[0].score for other in shown]

    left, right = figure.subplots(1, 2)
    for ax, values in [(left, shown_ratios), (right, gains)]:
        ax.semilogx(shown_limits, values, ".-", **plots.OTHER)
        ax.plot(limit, values[-1], "o", markersize=10, **plots.ESTIMATE)
        ax.set(xlim=(0.7, 30_000), xlabel="limit on the time scale (s)")
        ax.xaxis.set_major_formatter("{x:,.0f}")
    left.set(ylim=(0, max(1.3, 1.1 * fit.branching_ratio)), ylabel="branching ratio")
    right.set(ylim=(-2, max(50, 1.2 * max(gains))), ylabel="gain in score, from a limit of 1 s")
    left.set_title(difficult.events.label)
    if difficult.truth:
        left.axhline(sum(difficult.truth.alpha), label="truth", **plots.TRUTH)
        left.legend(loc="upper left")
    low, high = fit.branching_interval()
    return (
        f"Ratio {fit.branching_ratio:.2f} (95% interval {low:.2f} to {high:.2f}). "
        f"Gain in score: {gains[-1]:.1f}."
    )


# %% [markdown]
# **Predict.** Up to a limit of 10 seconds, the ratio and the score rise together. At a much longer
# limit, the ratio will rise sharply. Will the score rise sharply too? Try 60, 1,000 and 20,000.

# %%
limiter = Live(
    draw_limit,
    limit=slider("limit on the time scale (s)", 1, 20_000, 10, log=True, stops=[60, 1000]),
)
limiter

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. **The ratio rises from 0.46 to more than 1, while the score gains less than 2.** The curves
# have three sections.
#
# 1. Below about ten seconds, the limit excludes real triggering, so the score is low.
# 2. Then comes a **plateau**, on which the limit does not matter. The ratio is 0.46.
# 3. With a limit of hours, a slow component replaces much of the background.
#
# The 95% interval on the plateau gives no sign of this. It describes one optimum of one model.
#
# </details>

# %% [markdown]
# The interval on the plateau supports this statement: **on this day, 40 to 52% of the movements
# were triggered on time scales of a minute or less.** The statement says nothing about slower
# triggering.
#
# ## Second remedy: give a range
#
# Often you want the total ratio, and have no reason to choose a limit. Then use `hl.analyse`, from
# [lesson 00](00_quick_tour.ipynb). This method is **ours**, and not the paper's.
#
# 1. It fits several backgrounds, from a constant to one that can jump, with several kernels.
# 2. It subtracts a **penalty** for each component. With a moving background, the penalty is larger
#    for a slow component. The best fit after this subtraction gives the **best guess**.
# 3. It ranks the fits again, with smaller and larger penalties for slow components. The **range**
#    covers the intervals of all the fits that are nearly the best in any ranking.
#
# [Lesson 18](18_news_or_contagion.ipynb) develops this rule. We compare three answers for the
# difficult day.

# %%
free = hl.fit(difficult.events, M=3)
limited = hl.fit(difficult.events, M=3, max_timescale=60)
analysis = hl.analyse(difficult.events)
for name, ratio, (low, high) in [
    ("M = 3, no limit", free.branching_ratio, free.branching_interval()),
    ("M = 3, limit of 60 s", limited.branching_ratio, limited.branching_interval()),
    ("hl.analyse (ours)", analysis.branching_ratio, analysis.branching_range),
]:
    print(f"{name:<21} {ratio:.2f}, from {low:.2f} to {high:.2f}")

# %% [markdown]
# **Both remedies give 0.46 on the difficult day, and the fit without a limit gives 1.18.** The slow
# component gains less than its penalty, so `analyse` leaves it out. The range reaches down to 0.16
# for another reason. Events within the same second could be one order that was recorded several
# times. So the range also covers the ratio without the triggering that is faster than the clock.
#
# ## When slow triggering is real
#
# The stand-in is an easy test for both remedies, because it has no slow triggering. So we simulate
# a market that has some. It has a constant background, the stand-in's two components, and a **true
# slow component** with a time scale of ten minutes. We adjust the background to keep about 2,000
# events in the day.


# %%
@cache
def slow_market(slow, seed):
    alpha = [0.25, 0.16, slow]
    beta = [2, 0.1, 1 / 600]
    mu = 0.1 * (1 - sum(alpha))
    events = hl.simulate(mu, alpha, beta, (0, 22_200), seed=seed)
    return hl.fit(events, M=3, max_timescale=60), hl.analyse(events)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_answers(figure, slow, seed):
    """Two estimates of the branching ratio for one simulated day, each a dot on a horizontal bar.
    The upper bar is the 95% interval of the fit with a limit of 60 seconds. The lower bar is the
    range from analyse. A dashed vertical line marks the true ratio."""
    with warnings.catch_warnings(action="ignore"):
        limited, analysis = slow_market(round(slow, 2), seed)
    truth = 0.41 + slow
    rows = [
        (analysis.branching_ratio, analysis.branching_range, plots.ESTIMATE),
        (limited.branching_ratio, limited.branching_interval(), plots.OTHER),
    ]
    ax = figure.subplots()
    for y, (ratio, ends, style) in enumerate(rows):
        ax.plot(ends, [y, y], linewidth=10, alpha=0.4, solid_capstyle="butt", **style)
        ax.plot(ratio, y, "o", markersize=12, **style)
    ax.axvline(truth, label="true ratio", **plots.TRUTH)
    ax.set_yticks([0, 1], ["hl.analyse (ours),\nwith its range", "limit of 60 s,\n95% interval"])
    ax.set(xlim=(0, 1.1), ylim=(-0.6, 1.6), xlabel="branching ratio", title="A simulated day")
    ax.legend(loc="upper left")
    low, high = analysis.branching_range
    return (
        f"Truth: {truth:.2f}. With the limit: {limited.branching_ratio:.2f}. "
        f"Best guess: {analysis.branching_ratio:.2f}, with a range of {low:.2f} to {high:.2f}."
    )


# %% [markdown]
# **Predict.** The market starts with no slow component. Raise its area $\alpha$ to 0.5, so that the
# true ratio is 0.91. Which will follow the truth: the fit with a limit, or the best guess of
# `analyse`? How wide will the range be?

# %%
answers = Live(
    draw_answers,
    slow=slider("slow component's area α", 0.0, 0.5, 0.0, step=0.1, stops=[0.1, 0.2]),
    seed=new_draw(),
)
answers

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The best guess follows the truth on most draws, and the fit with a limit stays far below it.**
# The limit excludes the slow component, so the interval excludes it too. A moving background
# explains the slow changes nearly as well. So the range runs from about 0.4 or less to about 1,
# which means that the data cannot decide.
#
# The range can be wrong. It sometimes misses a weak slow component, with an area of 0.1 or 0.2.
#
# </details>

# %% [markdown]
# **A stiff background counts news as triggering, and a flexible background counts slow triggering
# as news.** A limit gives a precise answer about the fast triggering. The range gives an answer
# about all the triggering, and it can be wide.
#
# ## How we read the paper
#
# This is our opinion, and you may disagree.
#
# - **A high ratio from a stiff background is not enough to show reflexivity.** We got 0.67 from a
#   truth of 0.41. Filimonov and Sornette (2015) raised a similar objection to the claim that
#   markets are critical.
# - **The paper's 0.41 measures the triggering that is too fast for the spline to follow.** Its
#   second digit is uncertain: with M = 3 the paper gets 0.47, at a score only 0.3 lower.
# - **"Mostly exogenous" depends on an assumption**, which the paper states: the whole background
#   comes from outside. If traders copy each other slowly, the spline counts that as background too.
# - **The paper does not refute the other two studies.** They used another market, other years, and
#   quoted prices in place of trades. The paper does not fit their data.
#
# One day's event times can seldom show whether slow changes come from news or from triggering. You
# need more information, such as the times of the news.
#
# ## Summary
#
# - Two earlier studies found the E-mini mostly endogenous, or critical. The paper finds a ratio of
#   0.41 for the Nikkei, so it calls that market mostly exogenous.
# - A stiff background raises the ratio. Too few exponentials lower it.
# - A slow exponential is a moving average, and can replace the background. Very different ratios
#   then have almost the same score.
# - Report the ratio with its limit on the time scale (`max_timescale`), and a range for the total
#   (our `hl.analyse`).
#
# [Lesson 13](13_a_real_market.ipynb) runs the paper's study on a real market.
#
# ## Exercises

# %% [markdown]
# **1.** Write a function for the mean number of children that an event has within $s$ seconds.
# `alpha` and `beta` are arrays, with one entry for each exponential.


# %% tags=["exercise"]
def children_within(alpha, beta, s):
    return ...


check(children_within, keys.early_children)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def children_within(alpha, beta, s):
#     return np.sum(alpha * (1 - np.exp(-beta * s)))
#
#
# check(children_within, keys.early_children)
#
# bcb = saved_study("stand-in").fits.query("model == 'BCB'")
# fast = [children_within(np.array(row.alpha), np.array(row.beta), 60) for row in bcb.itertuples()]
# in_a_minute = bcb.assign(fast=fast).groupby("M")[["branching_ratio", "fast"]].mean()
# print(in_a_minute.round(2))
# ```
#
# The last lines apply the function to the spline's fits of the stand-in. The total ratio rises with
# M, but the triggering within a minute is 0.42 for M = 2, 3 and 4. The fast triggering is
# identified even when the total is not.
#
# </details>

# %% [markdown]
# **2.** A market has a steady 0.1 events a second. One model explains it with fast triggering, at a
# ratio of 0.41. A second model keeps that triggering, and adds a slow exponential with
# $\alpha = 0.5$. What background rate does the second model need, in events a second?

# %% tags=["exercise"]
background_rate = ...
check(background_rate, keys.second_background)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# background_rate = 0.1 * (1 - 0.41) - 0.5 * 0.1
# check(background_rate, keys.second_background)
# ```
#
# The slow exponential explains $0.5 \times 0.1$ events a second, so the background falls from 0.059
# to 0.009. The first model says that 59% of the events are exogenous, and the second says 9%. Their
# intensities are nearly the same.
#
# </details>

# %% [markdown]
# **3.** Could a low ratio and a high ratio describe the same market? Take a critical market, with a
# ratio of exactly 1 and a power-law kernel. The share of children that come within $s$ seconds is
#
# $$1 - (1 + s)^{-0.15} .$$
#
# What ratio would you report if you counted only the first minute? How many days of 24 hours must
# you count to reach 0.9? (Hardiman, Bercot and Bouchaud report the exponent 0.15 for delays of up
# to about a quarter of an hour. Using it for all delays is our simplification.)

# %% tags=["exercise"]
first_minute = ...
days_needed = ...
check([first_minute, days_needed], keys.power_law)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# first_minute = 1 - (1 + 60) ** -0.15
# days_needed = (0.1 ** (-1 / 0.15) - 1) / 86_400
# check([first_minute, days_needed], keys.power_law)
# ```
#
# The first minute gives 0.46, and you need 54 days to reach 0.9. A fit to one day would count much
# of the slow triggering as background. This example is no evidence that the Nikkei is critical. It
# shows that one market can have a low ratio and a high ratio, on different time scales.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Filimonov and Sornette, "Quantifying reflexivity in financial markets: toward a prediction of
#   flash crashes", *Physical Review E* 85, 056108 (2012). It proposes the branching ratio as a
#   measure of reflexivity.
# - Hardiman, Bercot and Bouchaud, "Critical reflexivity in financial markets: a Hawkes process
#   analysis", *European Physical Journal B* 86, 442 (2013). It argues for a power-law kernel and a
#   ratio of 1.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model: application to high-frequency financial data", *Quantitative Finance* 15,
#   1293 (2015). It shows how a fit can seem critical when the process is not.
