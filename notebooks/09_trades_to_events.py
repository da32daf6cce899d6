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
# # 09 · From trades to events
#
# **The puzzle.** A busy market has tens of thousands of trades a day, and its price changes
# thousands of times. But for minutes at a time, the price only alternates between the same two
# values. Which trades should count as events? And what should we do when five of them have the same
# time stamp?
#
# **Aims.** By the end you can
#
# 1. recognise bid-ask bounce, and filter it out,
# 2. say when that filter fails, and check your own data for this,
# 3. explain why tied times make the likelihood unbounded,
# 4. say which parameters a coarse clock changes.

# %%
import os
import warnings

import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import trades_to_events as keys
from hawkeslab.widgets import Live, check, choice, new_draw, setup, show, slider

setup()

# %% [markdown]
# The paper studies the Nikkei 225 mini. This is a *futures contract*, whose value follows Japan's
# best-known share index. A **session** is one day of trading.
#
# We do not have those trades, because they may not be shared. Unless you set `TICKS`, lessons
# [09](09_trades_to_events.ipynb) to [12](12_how_endogenous.ipynb) use the **stand-in**, a synthetic
# market whose truth we know. The stand-in shows how the method behaves, and nothing about the real
# market. Numbers in the text refer to the stand-in. [Lesson 13](13_a_real_market.ipynb) uses real
# trades.

# %%
# To use real trades, give their file or folder, and the trading hours.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else hl.stand_in("2016-02-01")
session = sessions[0]
prices = session.prices
tick = session.tick_size
print(f"{session.events.label}: {len(prices):,} trades, with prices in steps of {tick:g}")

# %% [markdown]
# ## Bid-ask bounce
#
# At any moment you can sell at one price, the **bid**, and buy at a higher price, the **ask**.
# Their difference is the **spread**, and their average is the **mid-price**. The smallest step of a
# price is one **tick**.
#
# In a very busy market the spread is usually one tick. Buyers and sellers arrive in random order,
# so the trade price alternates between the ask and the bid, even while both stay fixed. This is
# called **bid-ask bounce**. Our version of the paper's Figure 1 shows it.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from hawkeslab.plots.market import filtered_trades
from hawkeslab.studies.days import excerpt

filtered_trades(excerpt(session))
show(
    "The prices of 200 trades, in order of execution. The price mostly alternates between two "
    "neighbouring values. Diamonds mark the few trades that take it to a new level."
)

# %% [markdown]
# **Most price changes are bounce, and only a few trades (the diamonds) take the price to a new
# level.**
#
# ## The trade filter
#
# We would like to count the changes of the mid-price, but a file of trades holds no bids or asks.
# So suppose that the bid and the ask are fixed, *one tick apart*. Then every price change is one
# tick, and reverses the change before it. The paper's **trade filter** keeps the trades that break
# this pattern:
#
# 1. Skip each trade that leaves the price unchanged.
# 2. Keep a trade if its change has the same sign as the previous change.
# 3. Also keep a trade if its change is larger than one tick, up or down.
#
# A kept trade is called a **movement**. Movements are the events that we fit. In this example the
# tick is 5.

# %% tags=["nbval-check-output"]
example = [100, 105, 100, 100, 105, 110, 110, 115, 110, 100, 110]
is_movement = hl.market_movements(example, tick_size=5)
print("kept positions, counting from 0:", *np.flatnonzero(is_movement))

# %% [markdown]
# Position 5 is a second rise in a row. Position 7 is a third, because the unchanged price is
# skipped. Positions 9 and 10 are changes of two ticks.
#
# The package has filtered the whole session. It also keeps only the trading hours, and only the
# busiest of the contracts, which differ in their expiry dates.

# %% tags=["nbval-check-output"]
for reason, rows in session.dropped.items():
    print(f"{reason:>16}: {rows:>7,} dropped")
print(f"{len(session.events):,} are left: {session.kept.mean():.1%} of the contract's trades")

# %% [markdown]
# **The filter keeps 3% of the stand-in's trades.** The paper also reports about 3%. We built the
# stand-in to match that share, so the agreement confirms nothing.
#
# ## When the spread is wider
#
# Does a kept trade always mean that the mid-price moved? To test this, we simulate a market that
# *never* moves. Its bid is always 100, and each trade is at the bid or the ask with equal
# probability.


# %%
def still_market(spread, seed=0, trades=80):
    is_at_ask = np.random.default_rng(seed).integers(0, 2, trades)
    return 100 + spread * is_at_ask


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_still(figure, spread, seed):
    """The prices of 80 simulated trades, in order of execution. They alternate between a fixed bid
    and a fixed ask. Diamonds mark any trades that the filter keeps."""
    price = still_market(spread, seed)
    kept = np.flatnonzero(hl.market_movements(price, tick_size=1))
    ax = figure.subplots()
    ax.plot(price, ".-", linewidth=0.7, label="trades", **plots.DATA)
    ax.plot(kept, price[kept], "D", label="kept as movements", **plots.ESTIMATE)
    ax.axhline(100 + spread / 2, label="mid-price", **plots.TRUTH)
    ax.set(ylim=(99.5, 105), xlabel="trades, in order of execution", ylabel="price, in ticks")
    ax.set_title("simulated: a market that never moves")
    ax.legend(ncols=3, loc="upper left")
    changes = np.count_nonzero(np.diff(price))
    return f"The price changes {changes} times, and the filter keeps {len(kept)} of these changes."


# %% [markdown]
# **Predict.** In this market the mid-price never moves. With a spread of one tick, the filter
# correctly keeps nothing. What share of the price changes will it keep with a spread of two ticks:
# none, a few, half, or all?

# %%
bounce = Live(draw_still, spread=slider("spread (ticks)", 1, 4, 1, stops=[2]), seed=new_draw())
bounce

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With a spread of two ticks or more, the filter keeps every price change.** Each bounce is now
# larger than one tick, so step 3 keeps it.
#
# </details>

# %% [markdown]
# So the filter suits only a market whose spread is nearly always one tick. Many shares have a wider
# spread, and even a narrow spread can widen after news.
#
# A short period of wide spread makes a burst of false movements, and a burst looks like triggering.
# We simulate a day with one trade a second on average, and a fixed mid-price. The spread is one
# tick, but in 5% of the ten-second periods it is three ticks.

# %% tags=["nbval-check-output"]
rng = np.random.default_rng(0)
trade_times = np.sort(rng.uniform(0, 22200, 22200))
period = (trade_times // 10).astype(int)
period_is_wide = rng.random(2220) < 0.05
spreads = np.where(period_is_wide[period], 3, 1)
still_prices = 100.5 + spreads * rng.choice([-0.5, 0.5], len(trade_times))

is_kept = hl.market_movements(still_prices, tick_size=1)
false_events = hl.Events(trade_times[is_kept], window=(0, 22200))
with warnings.catch_warnings(action="ignore"):  # we know that this model is wrong
    false_ratio = hl.fit(false_events, hl.Constant(), M=1).branching_ratio
print(f"{len(false_events)} false movements, with a branching ratio of {false_ratio:.2f}")

# %% [markdown]
# **Wide bounce gives a branching ratio of 0.85 to a market that never moved.**
#
# ### A check for wide bounce
#
# Wide bounce makes many **exact reversals**: changes of two or more ticks that exactly undo the
# previous change. So we find their share among the movements. This check is ours, and not the
# paper's.


# %% tags=["nbval-check-output"]
def reversal_share(prices, tick):
    changes = np.round(np.diff(prices) / tick)
    changes = changes[changes != 0]
    undoes_previous = changes[1:] == -changes[:-1]
    is_large = np.abs(changes[1:]) > 1
    movements = hl.market_movements(prices, tick).sum()
    return np.sum(undoes_previous & is_large) / max(movements, 1)


print(f"day with wide bounce: {reversal_share(still_prices, 1):.1%} are exact reversals")
print(f"{session.events.label}: {reversal_share(prices, tick):.1%}")

# %% [markdown]
# **Exact reversals are 59% of the movements on the day with wide bounce, and 0.2% on the
# stand-in.** The check finds only some false movements, because *all* of the first day's are false.
# On your own trades, even a few percent is a reason to look closer. If you have bids and asks,
# count the changes of the mid-price instead.
#
# ## Tied times
#
# The paper's clock shows whole seconds, so many events have the same time stamp. Such events are
# **tied**. Can we use the stamps as they are?
#
# To find out, we simulate exact times with $\mu = 0.05$, $\alpha = 0.5$ and $\beta = 5$ per second.
# The time scale $1/\beta$ is then 0.2 s. We round these times to whole seconds.

# %% tags=["nbval-check-output"]
exact = hl.simulate(0.05, alpha=0.5, beta=5, window=(0, 22200), seed=1)
stamps = np.round(exact.times)
print(f"{np.sum(np.diff(stamps) == 0)} of {len(stamps):,} events are tied with the one before")

# %% [markdown]
# We plot the log-likelihood of [lesson 02](02_likelihood.ipynb) against $\beta$, with $\mu$ and
# $\alpha$ at their true values. A tied event counts as coming just after the event before it.


# %% jupyter={"source_hidden": true} tags=["folded"]
# The log-likelihood for an array of β, and drawing code. Click to open.
def log_likelihood(times, beta, mu=0.05, alpha=0.5, T=22200):
    at_events = np.log(mu)
    excitation = 0
    for gap in np.diff(times):
        excitation = (excitation + alpha * beta) * np.exp(-beta * gap)
        at_events = at_events + np.log(mu + excitation)
    areas = alpha * (1 - np.exp(-np.outer(T - times, beta)))
    return at_events - mu * T - areas.sum(axis=0)


def draw_likelihood(figure, times):
    """The log-likelihood against the decay rate β, on a log axis from 0.1 to 1,000. The curve for
    the exact times has its peak at the true β of 5. The list adds the curve for rounded times."""
    betas = np.geomspace(0.1, 1000, 60)
    ax = figure.subplots()
    ax.semilogx(betas, log_likelihood(exact.times, betas), label="exact times", **plots.OTHER)
    if times == "exact and rounded":
        ax.semilogx(betas, log_likelihood(stamps, betas), label="rounded times", **plots.ESTIMATE)
    ax.axvline(5, label="true β", **plots.TRUTH)
    ax.set(xlabel="decay rate β, per s (log scale)", ylabel="log L", title="simulated")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper left")


# %% [markdown]
# **Predict.** With the exact times, $\log L$ has its peak near the true $\beta = 5$. Where is the
# peak when the times are rounded to whole seconds: a little lower, a little higher, or somewhere
# else?

# %%
rounding = Live(draw_likelihood, times=choice("times", ["exact", "exact and rounded"]))
rounding

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With rounded times, the log-likelihood has no peak.** It rises without limit as $\beta$ grows.
#
# </details>

# %% [markdown]
# The reason is that a kernel starts at the height $\alpha\beta$. So the intensity is at least
# $\mu + \alpha\beta$ at a tied event, and at least $\mu$ at every other event. The compensator is
# at most $\mu T + \alpha n$, for $n$ events in a window of length $T$. With one tie,
#
# $$\log L \;\ge\; \log(\mu + \alpha\beta) + (n - 1)\log\mu - \mu T - \alpha n .$$
#
# Only the first term depends on $\beta$, and it grows without limit. So **a single tie makes the
# likelihood unbounded**, and the package refuses tied times.

# %%
try:
    hl.Events(stamps)
except ValueError as error:
    print(error)

# %% [markdown]
# ## Jitter
#
# A stamp says only that the event happened within one step of the clock. So we draw a time
# uniformly from that step. This is called **jitter**, and `session.events` already has it. The next
# function rounds our exact times, and then jitters them.


# %%
def through_clock(step, seed=0):
    rounded = np.round(exact.times / step) * step
    jitter = np.random.default_rng(seed).uniform(-step / 2, step / 2, len(exact))
    return hl.Events(rounded + jitter, window=(-step, 22200 + step), resolution=step, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_kernel(figure, step, seed):
    """The true kernel and the kernel fitted to jittered times, against the time since an event.
    Both fall exponentially. A grey strip shows one step of the clock."""
    fit = hl.fit(through_clock(step, seed), hl.Constant(), M=1)
    alpha = fit.alpha[0]
    beta = fit.beta[0]
    age = np.linspace(0, 3, 300)
    ax = figure.subplots()
    ax.axvspan(0, step, alpha=0.2, linewidth=0, label="one clock step", **plots.DATA)
    ax.plot(age, alpha * beta * np.exp(-beta * age), label="fitted kernel", **plots.ESTIMATE)
    ax.plot(age, 0.5 * 5 * np.exp(-5 * age), label="truth", **plots.TRUTH)
    ax.set(xlim=(0, 3), ylim=(0, 3), xlabel="time since an event (s)", ylabel="extra events per s")
    ax.set_title("simulated")
    ax.legend(loc="upper right")
    return f"The fit gives α = {alpha:.2f} (truth 0.5) and β = {beta:.2f} (truth 5)."


# %% [markdown]
# **Predict.** Jitter removes the ties, but cannot restore the true times. With a clock step of 0.01
# s, the fitted kernel matches the truth. As the step grows to 1 s and 10 s, which goes wrong: the
# kernel's area α, its decay rate β, or both?

# %%
clock_step = slider("clock step (s)", 0.01, 10, 0.01, log=True, stops=[1])
coarse = Live(draw_kernel, step=clock_step, seed=new_draw("New jitter"))
coarse

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A coarse clock changes β, but α stays within a few hundredths of 0.5.** A step of 1 s halves β,
# and a step of 10 s divides it by more than ten. The kernel becomes lower and wider, and keeps its
# area.
#
# </details>

# %% [markdown]
# After jitter, a child and its parent can lie anywhere in their clock steps, so short gaps become
# too long. But clusters start $1/\mu = 20$ s apart on average. While the step is shorter than that,
# the fit can still separate the clusters and count the children.
#
# **A time scale shorter than the clock's step is not measured.** The package warns when a fit has
# one.
#
# ## Summary
#
# - Most price changes are bid-ask bounce. The filter keeps a change that has the sign of the
#   previous change, or is larger than one tick.
# - The filter assumes a spread of one tick. Wider bounce passes it, and can look like triggering.
# - Ties make the likelihood unbounded. Jitter removes them.
# - Jitter preserves the branching ratio, but not time scales shorter than the clock's step.

# %% [markdown]
# ## Exercises
#
# **1.** The tick is 1, and the prices are 50, 51, 50, 51, 51, 52, 51, 53. Which does the filter
# keep? Work by hand, and list their positions, counting from 0.

# %% tags=["exercise"]
positions = ...
check(positions, keys.kept_positions)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# positions = [5, 7]
# check(positions, keys.kept_positions)
# ```
#
# Position 5 is a second rise, after an unchanged price. Position 7 is a change of two ticks.
#
# </details>

# %% [markdown]
# **2.** Suppose that the spread is always `spread` ticks, and that every trade is at the bid or the
# ask. Adapt the filter, so that it keeps exactly the changes that a fixed bid and ask cannot
# produce. The prices are already in ticks.


# %% tags=["exercise"]
def wide_movements(prices, spread):
    kept = [False]
    previous = 0  # the latest change that was not zero
    for change in np.diff(prices):
        moved = ...  # True or False, from change, previous and spread
        kept.append(change != 0 and moved)
        if change != 0:
            previous = change
    return kept


check(wide_movements, keys.wide_filter)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def wide_movements(prices, spread):
#     kept = [False]
#     previous = 0
#     for change in np.diff(prices):
#         moved = change * previous > 0 or abs(change) != spread
#         kept.append(change != 0 and moved)
#         if change != 0:
#             previous = change
#     return kept
#
#
# check(wide_movements, keys.wide_filter)
# ```
#
# Bounce always has the size of the spread, so a *smaller* change is a movement too. With a spread
# of 1, this is the paper's filter.
#
# </details>

# %% [markdown]
# **3.** Jitter is random. Does its seed matter? With a clock step of 1 s, find the standard
# deviation of the fitted $\alpha$ over the seeds 0 to 9.

# %% tags=["exercise"]
with warnings.catch_warnings(action="ignore"):  # each fit would warn about the clock
    repeats = ...  # ten fits to through_clock(1, seed), with hl.Constant() and M=1
deviation = ...
check(deviation, keys.jitter_deviation)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# with warnings.catch_warnings(action="ignore"):
#     repeats = [hl.fit(through_clock(1, seed), hl.Constant(), M=1) for seed in range(10)]
# deviation = np.std([fit.branching_ratio for fit in repeats])
# check(deviation, keys.jitter_deviation)
# error = repeats[0].standard_errors["branching_ratio"]
# print(f"over the seeds: {deviation:.4f}; standard error of one fit: {error:.4f}")
# ```
#
# The seed changes $\alpha$ much less than the uncertainty of one fit, so one seed is enough.
#
# </details>

# %% [markdown]
# **4.** We could also remove ties by keeping one event for each stamp. Guess what that does to the
# branching ratio of 0.5. Then fit a constant background with M = 1.

# %% tags=["exercise"]
one_per_stamp = hl.Events(stamps, window=(0, 22200), ties="drop")
dropped_ratio = ...
check(dropped_ratio, keys.ratio_without_ties)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# one_per_stamp = hl.Events(stamps, window=(0, 22200), ties="drop")
# dropped_ratio = hl.fit(one_per_stamp, hl.Constant(), M=1).branching_ratio
# check(dropped_ratio, keys.ratio_without_ties)
# ```
#
# The ratio falls to about a quarter of the truth, and the package warns. Most of the dropped events
# are children, which are what the ratio counts.
#
# </details>

# %% [markdown]
# ## Build it: the trade filter
#
# Your estimator from [lesson 08](08_news_shock.ipynb) needs event times. This last function finds
# them among a market's trades.
#
# **Build 9.** Return `True` for each trade that is a movement, by the filter's three steps. The
# first trade is never a movement.
#
# <details><summary>Hints</summary>
#
# 1. In floating point, 9.03 − 9.02 is not exactly 0.01. So divide by the tick, and round.
# 2. Two numbers have the same sign if their product is positive.
# 3. A large fall counts, as well as a large rise.
# 4. Remember a change even when you do not keep it, but never remember a zero.
#
# </details>


# %% tags=["exercise"]
def my_market_movements(prices, tick):
    kept = np.zeros(len(prices), bool)
    previous = 0  # the latest change that was not zero
    for i in range(1, len(prices)):
        change = ...  # in whole ticks
        if abs(change) > 0:
            kept[i] = ...
            previous = ...
    return kept


check(my_market_movements, keys.trade_filter)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_market_movements(prices, tick):
#     kept = np.zeros(len(prices), bool)
#     previous = 0
#     for i in range(1, len(prices)):
#         change = round((prices[i] - prices[i - 1]) / tick)
#         if abs(change) > 0:
#             kept[i] = change * previous > 0 or abs(change) > 1
#             previous = change
#     return kept
#
#
# check(my_market_movements, keys.trade_filter)
# ```
#
# You have now written the paper's method, from trades to a branching ratio. Compare your functions
# with `hawkeslab/textbook.py`.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section II. It describes the
#   filter and the jitter.
# - Roll (1984), "A simple implicit measure of the effective bid-ask spread in an efficient market",
#   *Journal of Finance* 39, 1127. It uses bounce to measure the spread from prices alone.
# - Filimonov and Sornette (2015), "Apparent criticality and calibration issues in the Hawkes
#   self-excited point process model", *Quantitative Finance* 15, 1293. It shows more ways in which
#   time stamps can bias a branching ratio.
