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
# # 18 · A real market
#
# **The puzzle.** Lessons 07 to 10 ran on a stand-in whose truth we chose ourselves, and on it the
# paper's spline did not even come first. A real market owes us nothing. Do the paper's findings
# appear in one? And if they do, how much of that is the market, and how much is the analyst?
#
# **Aims.** By the end you can
#
# 1. say which of the paper's findings carry over to another market, and which do not,
# 2. show how far a result depends on choices that seem harmless,
# 3. read three tests of a fit, each of which sees something that the others miss,
# 4. trace a failed test to its cause, by sending simulated data down the same path as the real.

# %%
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.widgets import Key, Live, check, choice, setup, slider

setup()
warnings.simplefilter("ignore", hl.HawkesWarning)  # we look at the doubts ourselves, below

# %% [markdown]
# ## The data
#
# The **Taiwan Futures Exchange** (TAIFEX) publishes every trade. We took 58 days of its mini index
# future, MTX, from 5 November 2024 to 4 February 2025. Like the Nikkei 225 mini it is a small, busy
# contract on a share index, stamped to the second. It is another market, nine years later, so
# **this is no replication** of the paper. It asks whether the findings travel.
#
# The trades belong to the exchange. The course holds only our results from them, so this lesson
# runs offline. To run it on fresh days instead, change the next line. `"taifex"` fetches the last
# 30 trading days. `"sgx"` asks the Singapore Exchange for its Nikkei 225 futures on the paper's own
# dates. Both need a network and some minutes, and the exchange's terms of use apply. Numbers in the
# text refer to our 58 days.

# %%
FETCH = None  # or "taifex", or "sgx"


# %%
@cache
def study_of(grid, trim):
    """The paper's study, on a grid of so many ticks, less so many minutes at each end."""
    if FETCH is None:
        return saved_study("taifex", coarsen=grid, trim=trim)
    opens, closes = {"taifex": ("08:45", "13:45"), "sgx": ("08:00", "14:10")}[FETCH]
    cut = pd.Timedelta(minutes=trim)
    hours = (pd.Timestamp(opens) + cut).time(), (pd.Timestamp(closes) - cut).time()
    if FETCH == "sgx":
        return hl.study(hl.fetch_sgx("2016-01-04", "2016-06-30", hours=hours, coarsen=grid))
    return hl.study(hl.fetch_taifex(hours=hours, coarsen=grid))


# %% [markdown]
# We must make two choices before any fit.
#
# **The grid.** Lesson 07's filter keeps a trade if it moves the price the same way as the move
# before. What that means depends on the *tick*, the smallest step that a price can take. The
# Nikkei's tick was 0.03% of the price, and the filter kept 3% of the trades. Taiwan's is 0.004%,
# and the same filter keeps a quarter. So we first round each price $p$ down to a grid of $k$ ticks,
#
# $$p \mapsto \left\lfloor \frac{p}{k \times \text{tick}} \right\rfloor .$$
#
# This step is ours. With $k = 7$ the grid matches the Nikkei's tick, and 90,197 trades a day become
# 563 movements. With $k = 3$ it matches the share of trades kept. Both are defensible.
#
# **The hours.** We leave out the first and the last minute of the session, which hold a crush of
# trades. We made that choice *after* seeing the results with them in. You will see what it did.

# %% tags=["nbval-check-output"]
GRID = 1 if FETCH == "sgx" else 7  # Singapore's tick is the paper's already
study, stand_in = study_of(GRID, 1), saved_study("stand-in")
print(f"{study.source}: {len(study.days)} days, {study.days['events'].mean():.0f} movements a day")


# %%
def side_by_side(table, papers):
    """One of a study's tables, for the real market, the paper and the stand-in."""
    parts = {
        f"ours: {study.source}": table(study),
        "the paper's: Nikkei 225 mini": papers,
        "ours: synthetic stand-in": table(stand_in),
    }
    return pd.concat(parts, axis=1)


# %% [markdown]
# ## Tables I to III
#
# **Predict.** In the paper, the spline (BCB) has the best mean score. On our stand-in, the straight
# lines with a knot every 30 minutes (PL 30min) beat it. Which will win in Taiwan? And will a
# constant background (CONST) again report a much higher branching ratio than the spline?

# %%
side_by_side(hl.Study.scores, paper.SCORES).round(1)  # Table I: mean score, less the best

# %%
side_by_side(hl.Study.branching_ratios, paper.BRANCHING_RATIOS).round(2)  # Table II: mean ratio

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The spline wins, with M = 2, as in the paper. It leads the straight lines by about 8 points a day,
# and the constant by about 19. At M = 2 the constant gives a ratio of 0.72 and the spline 0.39,
# against the paper's 0.74 and 0.41.
#
# Do not be too impressed by the second digit. PL 30min gives only 0.22 here, and the spline with
# M = 3 gives 0.50, at a score just 1 point lower.
#
# </details>

# %% [markdown]
# Table III asks how many events each spline should span. The paper calls that number $k$ too, but
# it has nothing to do with our grid. In all three studies the finest basis, of 50, does best.

# %%
side_by_side(hl.Study.scores_by_k, paper.SCORES_BY_K).round(1)

# %% [markdown]
# ## Where the lead comes from: Figures 5 and 6
#
# A mean can hide a lot. Here is the spline's lead over PL 30min, day by day.

# %%
by_day = study.best_fits().pivot_table("score", index="date", columns="model")
lead = by_day["BCB"] - by_day["PL 30min"]
print(f"BCB wins on {(lead > 0).mean():.0%} of days. Its median lead is {lead.median():.1f}.")
print("Its four largest leads:", lead.nlargest(4).round().to_dict())
print("The paper's four days: ", paper.FOUR_DAYS["BCB's lead"].tolist())

# %% [markdown]
# On most days the spline *loses*, by a little. It wins the mean on a few days, by a lot. The paper
# tells the same story with its calm day and three days of news. Below are our calmest day and the
# three on which the price ranged most. (The paper's figures also show prices, which we may not pass
# on.) Look for bursts that are over before a 30-minute line can turn. The sharpest, on 5
# November, is gone within moments. A background cannot tell us whether that was news or one large
# order.

# %%
study.figure(5)
study.figure(6)
plt.show()

# %% [markdown]
# For comparison, here are the same figures for the **synthetic stand-in**. Its shocks are our
# invention, and much tidier than the real ones.

# %%
stand_in.figure(5)
stand_in.figure(6)
plt.show()

# %% [markdown]
# ## The shape of a day: Figure 7
#
# The paper finds a background that is high at the open and then levels off, with a wide spread from
# day to day. We built that into the stand-in. Nobody built it into Taiwan.

# %%
study.figure(7)
stand_in.figure(7)
plt.show()


# %% [markdown]
# ## How much is the analyst?
#
# So far the likeness to the paper is striking. But we picked a grid and we picked the hours. An
# honest report shows the roads not taken, so we ran the whole study again for each of them.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_choices(figure, grid, trim):
    shown = trim if grid > 1 or FETCH else 1
    chosen = study_of(grid, shown)
    left, right = figure.subplots(1, 2)
    panels = [
        (left, chosen.scores().max(axis=1), paper.SCORES.max(axis=1)),
        (right, chosen.branching_ratios()[2], paper.BRANCHING_RATIOS[2]),
    ]
    for ax, ours, papers in panels:
        ax.bar(ours.index, ours, label="ours", **plots.ESTIMATE)
        ax.plot(papers.index, papers, "D", label="the paper's", **plots.TRUTH | {"linestyle": ""})
    left.set(ylabel="mean score at the best M, less the best", title=chosen.source)
    left.use_sticky_edges = False
    right.set(ylim=(0, 1), ylabel="mean branching ratio, M = 2")
    right.legend(loc="upper right")
    note = "" if shown == trim else " (For this grid we stored only the study with 1 minute cut.)"
    best = chosen.scores().loc["BCB"].idxmax()
    scores, ratios = (
        ", ".join(f"{x:.{n}f}" for x in p[1]) for p, n in zip(panels, (0, 2), strict=True)
    )
    size = f"{chosen.days['events'].mean():,.0f} movements a day."
    return f"{size} Scores {scores}. Ratios {ratios}. BCB's best M is {best}.{note}"


# %% [markdown]
# **Predict.** Put the first and last minute back: two minutes out of 300. Will the spline's lead
# change by a tenth, or more? Then try the other grids. Does the spline always win? Does its ratio
# stay near 0.4?

# %%
grids = [GRID, *(k for k in (10, 5, 3, 1, 7) if k != GRID)][:5]
choices = Live(
    draw_choices, grid=choice("grid (ticks)", grids), trim=choice("minutes cut", [1, 0, 15])
)
choices

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Those two minutes multiply its lead over PL 30min by more than four, from 8 to 38. The spline can
# follow the crush at the open and the close, and the straight lines cannot. So the close match
# between our Table I and the paper's is partly our own doing.
#
# The spline wins in 12 of the 13 studies. It loses on the coarsest grid with 15 minutes cut, where
# a day has too few events for it to bend. Its ratio is no constant of the market: it runs from 0.28
# on that grid to 0.69 on the market's own ticks. One thing holds in all 13: the constant background
# reports a ratio that is higher by about 0.2 or more.
#
# </details>

# %% [markdown]
# Here are the three studies that we looked at first, in the order in which we saw them. A report
# that showed only the second would mislead.

# %%
rows = {"the paper's": (paper.SCORES, paper.BRANCHING_RATIOS)}
for grid, trim in [(GRID, 0), (GRID, 1), (3, 1)]:
    tried = study_of(grid, trim)
    rows[f"ours: grid {grid}, {trim} min cut"] = tried.scores(), tried.branching_ratios()
summary = {
    name: {**scores.max(axis=1), "CONST ratio": ratios[2]["CONST"], "BCB ratio": ratios[2]["BCB"]}
    for name, (scores, ratios) in rows.items()
}
pd.DataFrame(summary).T.round(2)

# %% [markdown]
# ## Does any model fit? Figure 4
#
# A score only ranks models. To ask whether the best is any good, we use the *compensator*
# $\Lambda(t) = \int_0^t \lambda(s)\,ds$, the number of events that the model expects by time $t$.
# If the model is true, the rescaled times $\Lambda(t_i)$ are a Poisson process of rate 1. The paper
# tests the gaps between them, with one Kolmogorov–Smirnov (KS) test a day. Under a true model the
# days' p-values would be uniform, and their curve would follow the diagonal. In the paper's
# Figure 4 the spline's curve alone stays inside the grey zone around it.

# %%
study.figure(4)
stand_in.figure(4)
plt.show()

# %% [markdown]
# **This does not carry over.** In Taiwan every model's curve is far *above* the zone: the test
# rejects about half of the days, whatever the background. (The stand-in's curves are far *below*
# it. Those models were fitted to the data that they are tested on, and look too good.)
#
# A Poisson process has more properties than its gaps, and `fit.diagnostics()` tests three:
#
# - **gaps**: each rescaled gap is exponential, with mean 1. This is the paper's test.
# - **times**: the rescaled times are spread evenly from the open to the close.
# - **independence**: a rescaled gap says nothing about the next one.
#
# Here is the share of days that each test rejects at the 5% level.

# %%
pd.concat(
    {study.source: study.diagnostics(), stand_in.source: stand_in.diagnostics()}, axis=1
).round(2)

# %% [markdown]
# The test of gaps cannot tell the backgrounds apart, but the test of times can: it rejects the
# constant on 95% of days, and the spline on none. (That flatters the spline, which was fitted to
# those very times.) And on over 90% of days, under every model, neighbouring gaps are correlated.
# Something is wrong that no background mends.
#
# ## Why does every model fail?
#
# Between the market and our events stand two things: a clock that shows only whole seconds, and
# our grid. Either might spoil a true model. To find out, we take a market that *is* a Hawkes
# process, and send it down the same path.
#
# In this **simulated** market, price changes arrive as a Hawkes process with a ratio of 0.9 and a
# busy opening. Each is one tick, up or down on the toss of a coin. The numbers are our own choice,
# made to give about as many movements as Taiwan has.


# %%
def simulated_movements(grid, whole_seconds, seed):
    window = (0, 17_880)
    rng = np.random.default_rng(seed)
    times = hl.simulate(
        lambda t: 0.11 * (1 + 3 * np.exp(-t / 2400)), [0.6, 0.3], [5, 0.1], window, seed=rng
    ).times
    prices = 20_000 + np.cumsum(rng.choice([-1, 1], len(times)))
    moved = times[hl.market_movements(prices // grid, 1)]
    if whole_seconds:  # as with the real trades, we then spread the events within their second
        moved = np.sort(np.floor(moved) + rng.random(len(moved)))
    return hl.Events(moved, window, unit="s")


@cache
def simulated_fits(grid, whole_seconds):
    return [hl.fit(simulated_movements(grid, whole_seconds, seed), M=2) for seed in range(20)]


def rejected(fits):
    return sum(fit.diagnostics()["pvalue"] < 0.05 for fit in fits) / len(fits)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_path(figure, grid, clock):
    with warnings.catch_warnings(action="ignore"):
        fits = simulated_fits(grid, clock == "whole seconds")
    left, right = figure.subplots(1, 2)
    shares = rejected(fits)
    left.bar_label(left.bar(shares.index, shares, **plots.ESTIMATE), fmt="{:.0%}")
    left.plot(
        study.diagnostics().loc["BCB"], "D", label=study.source, **plots.OTHER | {"linestyle": ""}
    )
    left.set(ylim=(0, 1.25), ylabel="share of days rejected", title="20 simulated days")
    left.legend(loc="upper left")
    residuals = np.concatenate([fit.residuals() for fit in fits])
    right.hist(residuals, np.linspace(0, 1, 21), density=True, **plots.ESTIMATE)
    right.axhline(1, label="a true model", **plots.TRUTH)
    right.set(ylim=(0, 1.6), xlabel="1 − exp(−rescaled gap): short to long", ylabel="density")
    right.legend(loc="upper right")
    ratio = np.mean([fit.branching_ratio for fit in fits])
    return f"{len(residuals) / len(fits):,.0f} movements a day. Mean fitted ratio: {ratio:.2f}."


# %% [markdown]
# **Predict.** We start with the grid and the clock of the real study. Which is the culprit? Give
# the market an exact clock. Then put the seconds back, and take the grid down to 1 tick.

# %%
path = Live(
    draw_path,
    grid=slider("grid (ticks)", 1, 7, 7, step=2),
    clock=choice("clock", ["whole seconds", "exact"]),
)
path

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The grid. With an exact clock nothing changes: independence still fails on about half of the days,
# and the histogram still lacks a third of its shortest gaps. On a grid of 1 tick the histogram is
# flat, and the test of gaps passes on every day.
#
# The clock is not always innocent. On that finest grid many events share a second, and whole
# seconds make independence fail. Only with neither grid nor clock do all three tests pass.
#
# </details>

# %% [markdown]
# Why should a grid do that? Suppose that the price has just risen across a line of the grid. For
# another movement it must climb on to the next line, or fall back across two. Either takes at
# least $k$ more price changes. So each movement is followed by a **dead time**, in which another is
# hardly possible. A Hawkes kernel can only *raise* the intensity after an event, and so cannot
# describe that.
#
# We can see it with no triggering at all. Here the price changes are a plain Poisson process.

# %%
rng = np.random.default_rng(0)
times = np.sort(rng.uniform(0, 17_880, 28_000))
prices = 20_000 + np.cumsum(rng.choice([-1, 1], len(times)))
coin_market = hl.fit(hl.Events(times[hl.market_movements(prices // 7, 1)]), hl.Constant(), M=1)
coin_market.plot_diagnostics()
plt.show()

# %% [markdown]
# The gaps are too regular for any Hawkes process, although they came from the simplest one.
#
# The grid also hides information. We see one price change in 56, so when the market speeds up, the
# model learns of it late. Several short gaps in a row then take it by surprise, which is a likely
# reason for the correlation. And look again at the fitted ratio under the sliders. The price
# changes have a ratio of 0.9. Their movements have about 0.85 on a grid of 1, and **0.4 on a grid
# of 7**. A branching ratio belongs to a definition of an event, and not to a market.
#
# This explains the *kind* of failure, but not all of its size. The real days fail more often than
# the simulated ones. And on a grid of 3, the test of gaps rejects 90% of the real days but hardly
# any simulated one. Real prices are no coin tosses: one large order can cross several lines at
# once. We have not shown that this is the rest of the story, so the question is still open.
#
# ## Summary
#
# - **What carries over.** The spline has the best mean score in nearly every study, and a few
#   eventful days earn its lead. A constant background always reports a much higher ratio.
# - **What does not.** Every model fails the paper's two-level KS test, the spline included.
# - **What is the analyst's.** The size of the lead depends on two minutes of the day, and the
#   spline's ratio on the grid. Our 0.39 beside the paper's 0.41 is partly a choice.
# - Test the gaps, the rescaled times and independence. Each sees a different fault.
# - When a test fails, send a known truth down the same path as the data. Here the grid made a dead
#   time, and lowered the ratio.
#
# The trades behind our results are the Taiwan Futures Exchange's. It has no part in this analysis.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this spoils them.
key_1 = Key(
    lambda prices, k, tick: np.floor(prices / (k * tick)),
    cases=[(np.array([20.0, 27, 28, 34, 35]), 7, 1), (np.array([17_005.0, 17_020, 17_035]), 3, 5)],
    hint="Divide by the width of one cell of the grid, and round down.",
    mistakes={
        "A cell is k ticks wide, and a tick need not be 1.": lambda p, k, tick: np.floor(p / k),
        "Round down, and not to the nearest.": lambda p, k, tick: np.round(p / (k * tick)),
    },
    relative=0,
)
key_2 = Key(
    lambda u: np.corrcoef(u[:-1], u[1:])[0, 1] * np.sqrt(len(u)),
    cases=[(np.sin(np.arange(400) ** power) ** 2,) for power in (0.8, 1.1)],
    hint="np.corrcoef(a, b)[0, 1] is a correlation. Pair u[:-1] with u[1:].",
    mistakes={
        "That is r itself. Divide it by its standard error.": lambda u: np.corrcoef(u[:-1], u[1:])[
            0, 1
        ],
        "Each residual is paired with itself. Pair it with the next.": lambda u: np.sqrt(len(u)),
    },
)
key_3 = Key(
    lambda k: k * (k + 1),
    cases=[(1,), (4,), (12,)],
    hint="The simulation gives about 2, 6 and 12 for k = 1, 2 and 3.",
    mistakes={
        "That is the fewest that it can take. A coin does not walk straight.": lambda k: k,
        "Nearly. But the two exits are not equally far: one is k + 1 steps away.": lambda k: k * k,
    },
)

# %% [markdown]
# **1.** Write the grid. Given an array of prices, return the number of the cell that each is in.


# %% tags=["exercise"]
def on_grid(prices, k, tick):
    return ...


check(on_grid, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def on_grid(prices, k, tick):
#     return np.floor(prices / (k * tick))
#
#
# check(on_grid, key_1)
# ```
#
# This is what `coarsen=k` does in `hl.read_sessions`. The paper's filter then runs on the cells'
# numbers, with a tick of 1.
#
# </details>

# %% [markdown]
# **2.** Write the test of independence. Let $r$ be the correlation of each of $n$ residuals with
# the next. If they are independent, $r$ is about normal, with mean 0 and standard error
# $1/\sqrt{n}$. Return $r$ in standard errors. A size above 1.96 rejects at the 5% level.


# %% tags=["exercise"]
def z_score(u):
    return ...


check(z_score, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def z_score(u):
#     r = np.corrcoef(u[:-1], u[1:])[0, 1]
#     return r * np.sqrt(len(u))
#
#
# check(z_score, key_2)
# z_scores = [z_score(fit.residuals()) for fit in simulated_fits(7, True)]
# print(np.round(z_scores, 1))
# ```
#
# On the simulated days about half pass 1.96, but nearly all are positive. Twenty days together say
# clearly what one day can only hint at.
#
# </details>

# %% [markdown]
# **3.** In the coin-tossing market, how many price changes does one movement take, on average, on a
# grid of $k$ ticks? Simulate a long walk for $k$ = 1, 2 and 3, count what `hl.market_movements`
# keeps, and guess the formula.


# %% tags=["exercise"]
def changes_per_movement(k):
    return ...


check(changes_per_movement, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# walk = 20_000 + np.cumsum(np.random.default_rng(1).choice([-1, 1], 1_000_000))
# counted = [len(walk) / hl.market_movements(walk // k, 1).sum() for k in (1, 2, 3)]
# print(np.round(counted, 1))
#
#
# def changes_per_movement(k):
#     return k * (k + 1)
#
#
# check(changes_per_movement, key_3)
# ```
#
# After a movement up, the next comes when the price has risen $k$ ticks or fallen $k + 1$. A fair
# walk needs $a \times b$ steps, on average, to first go $a$ up or $b$ down. This is the gambler's
# ruin. For $k = 7$ it gives the 56 in the text.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). The tests of
#   rescaled times and of neighbouring gaps.
# - Lallouache and Challet, "The limits of statistical significance of Hawkes processes fitted to
#   financial data", *Quantitative Finance* 16, 1 (2016). Three tests at once, on a currency
#   market. Fits pass for an hour or a day, and fail for longer.
# - Gelman and Loken, "The statistical crisis in science", *American Scientist* 102, 460 (2014). How
#   choices made after seeing the data mislead, even when nobody cheats.
