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
# # 10 · Four trading days
#
# **The puzzle.** On 28 April 2016 the Bank of Japan left its policy unchanged, and the Nikkei
# fell sharply. The paper fits three models to that day. One says that 87% of the price movements
# were triggered by other movements. Another says 48%. On a calm day, those two agree. What do they
# disagree about, and why only on wild days?
#
# **Aims.** By the end you can
#
# 1. say what the paper found on its four days, and why that mattered,
# 2. read a day's price, count and background side by side,
# 3. derive the budget that ties the background to the branching ratio,
# 4. take a trading halt out of the clock.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.widgets import Key, check, setup

setup()

# %%
import os

# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# ## What the paper found
#
# First, the paper's names for [lesson 08](08_news_shock.ipynb)'s models. **BCB** (Bayesian cubic B-spline) is the spline.
# **PL** (piecewise linear) is straight lines, with knots every 2 hours or every 30 minutes.
#
# Each fit has a **score**: how well it fits, on a log scale, less a penalty for its flexibility.
# Higher is better. **BCB's lead** is its score minus that of PL 30min. A lead of a few points
# means little, and one of tens means a lot; [lesson 11](11_which_model.ipynb) explains why.
#
# The paper shows four days of 2016. The numbers in this picture are **the paper's**, from the
# captions of its Figures 5 and 6. They come from real trades, and we have not reproduced them.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
stories = ["1 Feb: calm", "28 Apr: Bank of Japan", "29 Jan: Bank of Japan", "24 Jun: Brexit vote"]
figure, (left, right) = plt.subplots(1, 2, sharey=True, width_ratios=[3, 2])
for shift, name, style in [(-0.2, "PL 30min", plots.OTHER), (0.2, "BCB", plots.ESTIMATE)]:
    ratios = paper.FOUR_DAYS[f"{name} ratio"]
    left.bar_label(left.barh(np.arange(4) + shift, ratios, 0.4, label=name, **style), padding=3)
left.set(yticks=range(4), yticklabels=stories, ylim=(3.6, -0.6), xlim=(0, 1.05))
left.set_xlabel("branching ratio")
left.legend(loc="upper right", borderaxespad=0)
right.bar_label(right.barh(range(4), paper.FOUR_DAYS["BCB's lead"], 0.5, **plots.DATA), padding=3)
right.set(xlim=(0, 430), xlabel="BCB's lead in score")
figure.suptitle("The paper's results: real Nikkei 225 mini trades, M = 2", fontsize=12)
plt.show()

# %% [markdown]
# Read it in three steps.
#
# 1. On the calm day, the two models tie, and both put the ratio just under a half.
# 2. On the three news days, the lines' ratio leaps to between 0.84 and 0.89. The spline's hardly
#    moves. Its *background* leaps instead: on 28 April it rises with the announcement, fades, and
#    rises again about half an hour later.
# 3. On those days the spline's score is far higher, by 77 to 342 points.
#
# ### Why it mattered
#
# Why do prices move? One old answer is news: the causes are **exogenous**, from outside. Another
# is that traders react to each other: the causes are **endogenous**, from inside. The branching
# ratio promised to settle this with one number, and earlier studies of American index futures had
# found a large endogenous share.
#
# A ratio near 0.9 describes a market close to the runaway point of 1, where a small push sets off
# a long chain. Had you fitted only the lines, you would conclude that the market turns into such
# an echo chamber on exactly the days that matter most. The spline tells another story about the
# same trades: traders reacted to each other about as much as usual, and far more arrived from
# outside. And the score prefers that story.
#
# So **a high branching ratio may be a fact about your model of the background, and not about the
# market.** That is the paper's warning.
#
# ## The same experiment, where we know the truth
#
# Nobody knows the Nikkei's true ratio. To see how a model *could* be fooled like this, we need
# days whose truth we know.
#
# Unless you set `TICKS`, the days below are a **synthetic stand-in**, with a true ratio of 0.41
# on every day. Their shocks are our invention, placed on the paper's dates, and their prices are
# random walks that drift down on news. They show what each model does with a shock. They do not
# show what the Nikkei did. Numbers in the text refer to the stand-in. If your own files lack these
# dates, you get their calmest day and up to three of their wildest.
# [Lesson 13](13_a_real_market.ipynb) shows four real days, from Taiwan.

# %%
from hawkeslab.studies.days import pick_examples, portrait

sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else hl.stand_in(paper.FOUR_DAYS.index)
days = pick_examples(sessions)
portraits = [portrait(day) for day in days]  # fits three models to each day

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from hawkeslab.plots.market import example_days


def draw_days(some):
    if not some:
        print("Your files hold no more days.")
        return
    figure = example_days(some)
    figure.set_size_inches(10, 5.6)
    for i, ax in enumerate(figure.axes):
        ax.set_ylabel(["price", "count", "μ per s (log scale)"][i // len(some)])
    plt.show()


# %% [markdown]
# Next is our version of the paper's Figure 5: a calm day and a wild one. Each has its price, its
# running count of movements (a shock is a steep step), and its fitted backgrounds.
#
# **Predict.** The 30-minute lines (in blue) will miss the wild day's shock at noon. In the quiet
# morning *before* it, will their background be too high, about right, or too low?

# %%
draw_days(portraits[:2])

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Too low, by a factor of about three, hours before any news. You might have expected a model that
# misses a peak to make up for it by lying too high elsewhere. On the calm day, on the left, the
# same 30-minute lines follow the truth well. So a mistake at noon has spoilt the whole morning.
#
# </details>

# %% [markdown]
# ## The budget
#
# How can noon reach back into the morning? Think of the day's $n$ events as a bill that has to be
# paid exactly, with two purses to pay it from: the background and the kernel.
#
# To see that it must be paid exactly, take a maximum-likelihood fit, and multiply both $\mu$ and
# $\alpha$ by a factor $c$. That multiplies $\lambda$ by $c$, so
#
# $$\log L(c) = n\log c + \sum_i\log\lambda(t_i) - c\int\lambda .$$
#
# The derivative is $n/c - \int\lambda$. Our fit was already the best, so this must vanish at
# $c = 1$, which gives $\int\lambda = n$. Each event's kernel has area $\alpha$, apart from a few
# cut off by the close. (With several exponentials, $\alpha$ stands for their sum.) Hence
#
# $$\int\mu\,dt + \alpha\,n \approx n, \qquad\text{or}\qquad
# \frac{1}{n}\int\mu\,dt + \alpha \approx 1 .$$
#
# The background's share and the branching ratio add up to one. Check it on the wild day.


# %%
def background_share(fit):
    t = np.linspace(*fit.events.window, 200_001)
    return fit.background(t).mean() * fit.events.duration / len(fit.events)


models = {"PL 30min": hl.PiecewiseLinear(spacing=1800), "BCB": hl.BayesianSpline()}
wild = days[:2][-1].events  # the second day, if there is one

# %% tags=["nbval-check-output"]
for name, model in models.items():
    fit = hl.fit(wild, model, M=2)
    share, ratio = background_share(fit), fit.branching_ratio
    print(f"{name:>8}: background {share:.3f} + ratio {ratio:.3f} = {share + ratio:.3f}")

# %% [markdown]
# (The warnings about the clock are [lesson 09](09_trades_to_events.ipynb)'s: the fast time scale is under one second. And the
# spline maximises the evidence, not the likelihood, so its sum need only be close to 1.)
#
# **Every event is paid for by the background or by the kernel.** The lines cannot pay for the
# shock from the background, so they need a large $\alpha$. But there is only one $\alpha$ for the
# whole day. In the morning it claims most of the events too, and the background has to shrink to
# make room. That solves the puzzle: the two models disagree about who pays for the shock, and on
# a calm day there is no shock to pay for.
#
# ## Stiffen the spline
#
# If stiffness is the cause, we should be able to fool the spline too, by raising V.
#
# **Predict.** Set V to about 10,000 (1e4), first on the calm day and then on 28 April. Which
# day's ratio jumps? Then push V to the far right. Is the calm day safe?

# %%
explorer = hl.explore(
    {day.events.label: day.events for day in days},
    truth={day.events.label: day.truth.mu for day in days if day.truth},
)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# With M = 2 and V = 10,000, the calm day still gives about 0.4. But 28 April has jumped to about
# 0.85, and its background has sunk, just as the lines' did.
#
# The calm day is not safe, though. At the far right the background is flat, and this day's ratio
# doubles too, to about 0.8. Even a calm day has a busy opening and slow swings, and a flat
# background misses those. (On a calm day with few events the rise can be much smaller.)
#
# So "calm" does not mean constant. It means slow enough for 30-minute lines to follow. The ratio
# goes wrong whenever the background is stiffer than the day.
#
# </details>

# %% [markdown]
# ## Two more wild days
#
# Here is our version of the paper's Figure 6, and then all the days in one table.

# %%
draw_days(portraits[2:])


# %%
def compare(day):
    lines, spline = day["models"]["PL 30min"], day["models"]["BCB"]
    return [spline["score"] - lines["score"], lines["branching_ratio"], spline["branching_ratio"]]


table = pd.DataFrame(map(compare, portraits), [day.date for day in days], paper.FOUR_DAYS.columns)
if table.index.equals(paper.FOUR_DAYS.index):  # only the same dates can stand side by side
    source = "synthetic stand-in" if days[0].synthetic else "your data"
    table = paper.beside(table, paper.FOUR_DAYS, source)
table.round(2)

# %% [markdown]
# On the first three days the stand-in shows the mechanism. The lines are right on the calm day,
# and double the ratio on the wild ones, while the spline stays near the true 0.41. This does not
# confirm the paper, for we put the shocks there ourselves. It shows that shocks are *enough* to
# make such a pattern, with no change at all in the triggering.
#
# The scores differ from the paper's. Our lines lead by 7 on the calm day, and on the Bank of
# Japan's days the paper's leads are ten times ours or more. [Lesson 11](11_which_model.ipynb) takes up both. And on our
# 24 June the spline barely leads, and its ratio is far too high. Look at the grey stripe in that
# day's picture.
#
# ## The halt
#
# When a price falls too far, an exchange may stop all trading for a while. That happened on the
# real 24 June, and the stand-in has a **halt** of its own on that date. Find it as the longest
# silence between trades. (If your files lack this date, this section uses the stand-in's day.)

# %% tags=["nbval-check-output"]
on_the_date = [day for day in days if str(day.date) == "2016-06-24"]
halted = (on_the_date or hl.stand_in("2016-06-24"))[0]
stamps, step = halted.trade_times, halted.events.resolution
last = np.argmax(np.diff(stamps))  # the last trade before the halt
halt = stamps[last] + step / 2, stamps[last + 1] - step / 2  # clear of the jitter
print(f"{halted.events.label}: no trade for {(halt[1] - halt[0]) / 60:.0f} minutes")

# %% [markdown]
# So far we have told both models a falsehood: that in the middle of a panic, for ten minutes,
# anyone could have traded and nobody did. The term $-\int\lambda$ penalises them for every event
# that they expected in that time. But a closed market is not a quiet one. It is time that we did
# not observe.
#
# The simplest repair is to stop the clock during the halt, as a referee does. Every later event
# moves earlier by the halt's length, and so does the close.


# %%
def cut_out(events, start, end):
    times = np.where(events.times > start, events.times - (end - start), events.times)
    window = events.window[0], events.window[1] - (end - start)
    return hl.Events(times, window, resolution=events.resolution, unit="s")


clocks = {"halt left in": halted.events, "halt cut out": cut_out(halted.events, *halt)}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Fitting and drawing code. Click to open.
def fit_both(events):
    with warnings.catch_warnings(action="ignore"):  # we read the spline's warning below
        return {name: hl.fit(events, model, M=2) for name, model in models.items()}


def draw_halt(results):
    figure, panels = plt.subplots(1, 2, sharey=True, figsize=(9, 3.9))
    start, end = halt
    t = np.arange(max(start - 3000, 0), min(end + 3000, halted.events.window[1]), 5)
    closed = (t >= start) & (t <= end)
    for ax, (clock, pair), cut in zip(panels, results.items(), (0, end - start), strict=True):
        hidden = closed & bool(cut)
        on_its_clock = np.where(t > start, t - cut, t).clip(0)
        for (name, fit), style in zip(pair.items(), (plots.OTHER, plots.ESTIMATE), strict=True):
            rate = np.where(hidden, np.nan, fit.background(on_its_clock))
            ax.plot(t, rate, label=name, **style)
        if halted.truth:
            ax.plot(t, np.where(closed, np.nan, halted.truth.mu(t)), label="truth", **plots.TRUTH)
        ax.axvspan(start, end, alpha=0.3, linewidth=0, label="halt", **plots.DATA)
        lines, spline = pair.values()
        ax.set_title(
            f"{clock}: BCB's lead is {spline.score - lines.score:.0f}\n"
            f"ratios: PL 30min {lines.branching_ratio:.2f}, BCB {spline.branching_ratio:.2f}"
        )
        ax.set_xlim(t[0], t[-1])
        plots.log_scale(ax, 0.003, 10)
        plots.time_axis(ax, halted.events)
    panels[0].set_ylabel("μ per s (log scale)")
    figure.suptitle(halted.events.label, fontsize=12)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    plt.show()


# %% [markdown]
# **Predict.** With the halt left in, the two models score about the same. Which will be ahead
# when it is cut out? And will the spline's ratio come down to the true 0.41?

# %%
results = {clock: fit_both(events) for clock, events in clocks.items()}
draw_halt(results)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The spline: its lead goes from about 1 to about 60. In natural time the whole halt is a single
# step between two events, and a spline cannot drop for one step alone. To avoid the penalty for ten
# empty minutes, it had to dive through the busy events before the halt, and climb back through
# those after it. That is two of [lesson 08](08_news_shock.ipynb)'s costly ramps. The tie was made by the halt.
#
# But no, the ratio does not come down. It goes *up*, from about 0.7 to about 0.9.
#
# </details>

# %% [markdown]
# (The two clocks hold different data, so compare the models within one panel, and never a score
# from one panel with a score from the other. The paper shades the halt in its figure, but does not
# say how its fit treats it.)
#
# We mended a real fault, and the ratio got worse. So there is a second fault. Do as [lesson 08](08_news_shock.ipynb)
# advised, and read the time scales.

# %%
repaired = results["halt cut out"]["BCB"]
for alpha, beta in zip(repaired.alpha, repaired.beta, strict=True):
    print(f"α = {alpha:.2f}, with a time scale of {float(f'{1 / beta:.2g}'):g} s")
print("warnings:", ", ".join(type(doubt).__name__ for doubt in repaired.warnings))

# %% [markdown]
# The stand-in's true time scales are 0.5 s and 10 s. This fit has spent its second exponential on
# a kernel of three or four minutes, which is doing the background's work. It is [lesson 08](08_news_shock.ipynb)'s second
# failure, and the `SlowKernelWarning` says so without knowing the truth. (The top of this hill is
# jagged, so your digits may differ, and you may see a `ConvergenceWarning` too.)
#
# **The better score does not guarantee the right ratio.** The spline is harder to fool than the
# lines, but it can be fooled, and [lesson 18](18_news_or_contagion.ipynb) returns to that.
#
# ## Summary
#
# - The paper found that on three news days, straight lines put the ratio near 0.9, and the spline
#   near 0.5 with a far better score. On a calm day they agreed.
# - That mattered because a high ratio was read as a market that feeds on itself. It can also mean
#   a background that is too stiff.
# - The background's share and the branching ratio add up to one. An error in one is an error in
#   both, all day long.
# - A halt is unobserved time. Cut it out of the clock, and then still read the time scales.
#
# Four days were picked to make a point. [Lesson 11](11_which_model.ipynb) asks which model wins over all 122, and lesson
# [12](12_how_endogenous.ipynb) what the ratio then says about the market.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys that check your answers. Opening this cell gives them away.
def _lines_ratio(spacing, M=2, events=wild):
    with warnings.catch_warnings(action="ignore"):
        return hl.fit(events, hl.PiecewiseLinear(spacing=spacing), M=M).branching_ratio


key_1 = Key(
    [1 / (1 - 0.87), 1 / (1 - 0.48)],
    hint="Add up the generations, as in lesson 01. Give the lines' answer first.",
    mistakes={
        "Count the immigrant itself too.": [0.87 / 0.13, 0.48 / 0.52],
        "The children have children of their own.": [1.87, 1.48],
    },
    relative=0.03,
)
key_2 = Key(
    (1 - 0.48) / (1 - 0.87),
    hint="Both models have the same n events to pay for. What share does each background pay?",
    mistakes={
        "That compares the kernels' shares. What is left for each background?": 0.87 / 0.48,
        "That is upside down: the spline has the larger background.": 0.13 / 0.52,
    },
    relative=0.03,
)
key_3 = Key(
    lambda: _lines_ratio(300),
    hint="The spacing is in seconds. Fit `wild` with M = 2, and give the branching ratio.",
    mistakes={
        "Those are still the 30-minute lines.": lambda: _lines_ratio(1800),
        "Use M = 2, as the table does.": lambda: _lines_ratio(300, M=1),
    },
)
key_4 = Key(
    0.5 * 600,
    hint="Only the term −∫λ changes during a silence. How much of it is the background's?",
    mistakes={"No events came, so there were no new kernels to count.": 0.5 * 600 / (1 - 0.4)},
    relative=0.03,
)

# %% [markdown]
# **1.** The paper's two ratios for 28 April are 0.87 (lines) and 0.48 (spline). According to each,
# how many movements does one immigrant lead to on average, itself included?

# %% tags=["exercise"]
cluster_sizes = [..., ...]  # the lines' first
check(cluster_sizes, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# cluster_sizes = [1 / (1 - 0.87), 1 / (1 - 0.48)]
# check(cluster_sizes, key_1)
# ```
#
# Nearly eight, against about two. The same trades describe two very different markets.
#
# </details>

# %% [markdown]
# **2.** You do not have the paper's data, but you have those two ratios. Averaged over the real
# 28 April, how many times higher must the spline's background have been than the lines'?

# %% tags=["exercise"]
times_higher = ...
check(times_higher, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# times_higher = (1 - 0.48) / (1 - 0.87)
# check(times_higher, key_2)
# ```
#
# Four times. By the budget, each background's area is $(1 - \alpha)\,n$, and $n$ cancels. The
# ratios differ by less than a factor of two, but near 1 a small change in the ratio is a large
# change in what is left.
#
# </details>

# %% [markdown]
# **3.** Perhaps the lines only need more knots. Fit `wild` with a knot every 5 minutes, and M = 2.
# What is the ratio now? Look at the score too.

# %% tags=["exercise"]
fine_ratio = ...
check(fine_ratio, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# with warnings.catch_warnings(action="ignore"):
#     fine = hl.fit(wild, hl.PiecewiseLinear(spacing=300), M=2)
#     print(f"{fine.m} knots; the spline leads by {hl.fit(wild, M=2).score - fine.score:.0f}")
# fine_ratio = fine.branching_ratio
# check(fine_ratio, key_3)
# ```
#
# On the stand-in the ratio comes most of the way down, to about 0.5, now that the knots are about
# as close as the shock is long. But every knot costs a point of score, and most of them are wasted
# on calm hours, so the spline still leads.
#
# </details>

# %% [markdown]
# **4.** A model has $\mu = 0.5$ a second and $\alpha = 0.4$, with kernels that fade within seconds.
# It keeps that background through a halt of ten minutes. Roughly how much log-likelihood does it
# lose if we leave the halt in the clock?

# %% tags=["exercise"]
lost = ...
check(lost, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# lost = 0.5 * 600
# check(lost, key_4)
# ```
#
# About 300: one point for each immigrant that it expected in vain. The kernels add almost nothing,
# since no event starts a new one. That is as large as the paper's largest leads, so a fit will
# bend a long way to avoid it. Lunch breaks and nights need the same care.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section IV A, with
#   Figures 5 and 6. The four real days: compare their backgrounds with our invented ones.
# - Filimonov and Sornette (2012), "Quantifying reflexivity in financial markets: toward a
#   prediction of flash crashes", *Physical Review E* 85, 056108. It proposed the branching ratio as
#   a measure of how much a market feeds on itself.
# - Lallouache and Challet (2016), "The limits of statistical significance of Hawkes processes
#   fitted to financial data", *Quantitative Finance* 16, 1. One of the studies with straight-line
#   backgrounds that the paper measures itself against.
