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
# **The puzzle.** A busy market trades tens of thousands of times a day, and its price changes
# thousands of times. Yet for minutes on end the price only flips between the same two values, and
# nobody's opinion of it has changed. Which trades should count as events? And what do you do when
# five of them carry the same time stamp?
#
# **Aims.** By the end you can
#
# 1. recognise bid-ask bounce, and filter it out,
# 2. say when that filter fails, and check your own data for it,
# 3. explain why tied times break the likelihood,
# 4. say what a coarse clock costs, and what it leaves intact.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %%
import os

# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# The paper studies the Nikkei 225 mini. That is a *futures contract*: in effect, a bet on the
# future level of Japan's best-known share index. A **session** is one day's trading in it.
#
# Those trades are proprietary, and we do not have them. Unless you set `TICKS`, lessons [09](09_trades_to_events.ipynb) to [12](12_how_endogenous.ipynb)
# run on a **synthetic stand-in**. It can show how the method behaves, because its truth is known.
# It cannot show anything about the real market. Numbers in the text refer to the stand-in.
# [Lesson 13](13_a_real_market.ipynb) takes the same filter to real trades, from Taiwan.

# %%
session = hl.read_sessions(TICKS, hours=HOURS)[0] if TICKS else hl.stand_in("2016-02-01")[0]
prices, tick = session.prices, session.tick_size
print(f"{session.events.label}: {len(prices):,} trades, with prices in steps of {tick:g}")

# %% [markdown]
# ## Bounce
#
# Think of a currency booth at an airport. It buys at one price, and sells at a slightly higher
# one. A list of its deals would hop up and down all day, even if its board never changed.
#
# A market is the same. At any moment there is a best **bid**, at which you can sell, and a best
# **ask**, at which you can buy. The gap between them is the **spread**. Prices move in steps of
# one **tick**, and in a very busy market the spread is usually just one tick. As buyers and
# sellers take turns, the trade price hops between bid and ask while the market itself stays put.
# This is **bid-ask bounce**.
#
# Here is a run of trades: our version of the paper's Figure 1. Most of it is bounce. The diamonds
# mark the few trades that are something more. Can you see what they have in common?

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from hawkeslab.plots.market import filtered_trades
from hawkeslab.studies.days import excerpt

filtered_trades(excerpt(session))
plt.show()

# %% [markdown]
# We would like to count the moves of the **mid-price**, halfway between bid and ask. But a trade
# file holds neither, so we reason from the trades. Suppose that bid and ask stand still, *one tick
# apart*. Then every price change is one tick, and reverses the change before it. So that
# supposition must be false if a change
#
# - has the **same sign** as the previous change, or
# - is **larger than one tick**.
#
# That is the paper's filter, and a trade that passes it is a **movement**. Movements are the
# events that we will fit. We count in whole ticks, because in floating point `0.3 - 0.2` is not
# `0.1`.


# %%
def movements(prices, tick):
    kept, previous = [False], 0
    for change in np.diff(np.round(np.asarray(prices) / tick)):
        kept.append(change * previous > 0 or abs(change) > 1)
        previous = change or previous  # an unchanged price is passed over
    return np.array(kept)


# %% tags=["nbval-check-output"]
example = [100, 105, 100, 100, 105, 110, 110, 115, 110, 100, 110]
print("kept positions, counting from 0:", np.flatnonzero(movements(example, 5)))
print("agrees with the package:", all(movements(prices, tick) == hl.market_movements(prices, tick)))

# %% [markdown]
# Position 5 is a second rise in a row. So is 7, once the unchanged price is passed over. Positions
# 9 and 10 are changes of two ticks.
#
# The package has done this for the whole session. It also keeps only the trading hours, and only
# the day's busiest contract, since contracts with several expiry dates trade side by side. No row
# disappears without being counted.

# %% tags=["nbval-check-output"]
for reason, rows in session.dropped.items():
    print(f"{reason:>16}: {rows:>7,} dropped")
print(f"{len(session.events):,} are left: {session.kept.mean():.1%} of the contract's trades")

# %% [markdown]
# The paper's figure is about 3%. The stand-in was built to keep that share, so this is no
# confirmation of it.
#
# ## When the spread is wider
#
# It is tempting to say that when the filter keeps a trade, the market must have moved. Test that
# on a toy market that *never* moves. Its bid is 100 for ever, and a coin decides whether each
# trade is at the bid or at the ask.


# %%
def still_market(spread, seed=0, trades=80):
    return 100 + spread * np.random.default_rng(seed).integers(0, 2, trades)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_still(figure, spread, seed):
    price, ax = still_market(spread, seed), figure.subplots()
    kept = np.flatnonzero(movements(price, 1))
    ax.plot(price, ".-", linewidth=0.7, label="trades", **plots.DATA)
    ax.plot(kept, price[kept], "D", label="kept as movements", **plots.ESTIMATE)
    ax.axhline(100 + spread / 2, label="mid-price", **plots.TRUTH)
    ax.set(ylim=(99.5, 105), xlabel="trades, in order of execution", ylabel="price, in ticks")
    ax.set_title("simulated: a market that never moves")
    ax.legend(ncols=3, loc="upper left")
    return f"{np.count_nonzero(np.diff(price))} price changes, of which {len(kept)} are kept"


# %% [markdown]
# **Predict.** With a spread of one tick, the filter rightly keeps nothing. What share of the
# price changes will it keep when the spread is two ticks: none, a few, half, or all?

# %%
bounce = Live(draw_still, spread=slider("spread (ticks)", 1, 4, 2), seed=new_draw())
bounce

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# All of them, at any spread of two ticks or more. Every bounce is now larger than one tick, so the
# second rule keeps it. The filter does not fail gradually: it stops filtering.
#
# </details>

# %% [markdown]
# So a kept trade tells us that *either* the market moved, *or* the spread was wider than one tick.
# The filter suits a market whose spread is nearly always one tick. Many shares are not like that,
# and even a tight spread can widen for a moment after news.
#
# Those moments do real harm, because the false events come in bunches, and bunches look like
# triggering. Here is a toy day with a trade each second, on average. Its mid-price is always
# 100.5. But in one ten-second spell out of twenty, the spread widens from one tick to three.

# %% tags=["nbval-check-output"]
rng = np.random.default_rng(0)
when = np.sort(rng.uniform(0, 22200, 22200))
wide = (rng.random(2220) < 0.05)[(when // 10).astype(int)]
toy_prices = 100.5 + np.where(wide, 3, 1) * rng.choice([-0.5, 0.5], len(when))

false_events = hl.Events(when[movements(toy_prices, 1)], window=(0, 22200))
with warnings.catch_warnings(action="ignore"):  # we know that this model is wrong
    false_ratio = hl.fit(false_events, hl.Constant(), M=1).branching_ratio
print(f"{len(false_events)} false movements, with a branching ratio of {false_ratio:.2f}")

# %% [markdown]
# A market that never moved has been given a large branching ratio.
#
# ### A check
#
# Wide bounce leaves a fingerprint: up two and straight back down two, or up three and down three.
# Call a kept change an **echo** if it exactly undoes the change before it. Real movements do that
# now and then, but wide bounce does it all the time. This check is ours, not the paper's.


# %%
def echo_share(prices, tick):
    changes = np.diff(np.round(np.asarray(prices) / tick))
    changes = changes[changes != 0]
    echoes = (changes[1:] == -changes[:-1]) & (np.abs(changes[1:]) > 1)
    return echoes.sum() / max(movements(prices, tick).sum(), 1)


# %% tags=["nbval-check-output"]
print(f"toy day: {echo_share(toy_prices, 1):.1%} of the movements are echoes")
print(f"{session.events.label}: {echo_share(prices, tick):.1%}")

# %% [markdown]
# The stand-in passes, as it must, for it was built with bounce of one tick. On your own trades,
# take even a few percent as a reason to look closer. The check misses some false events: *all* of
# the toy day's movements are false, and only six in ten are echoes. If you can get the bids and
# asks, count changes of the mid-price instead, and you need no filter at all.
#
# ## Ties
#
# Now the second half of the puzzle. The paper's clock shows whole seconds, so many events share a
# stamp. Such events are **tied**. Can we just take the stamps at face value?
#
# To find out we need to know the exact times, so we simulate them, with $\alpha = 0.5$ and a
# time scale of $1/\beta = 0.2$ s. Then we round them, as the exchange's clock would.

# %% tags=["nbval-check-output"]
exact = hl.simulate(0.05, alpha=0.5, beta=5, window=(0, 22200), seed=1)
stamps = np.round(exact.times)
print(f"{np.sum(np.diff(stamps) == 0)} of {len(stamps)} events share the previous one's stamp")

# %% [markdown]
# Here is [lesson 02](02_likelihood.ipynb)'s log-likelihood, with $\mu$ and $\alpha$ held at their true values. It takes
# a whole array of $\beta$ at once.


# %%
def log_likelihood(times, beta, mu=0.05, alpha=0.5, T=22200):
    total, A = np.log(mu), 0
    for gap in np.diff(times):
        A = np.exp(-beta * gap) * (A + 1)
        total = total + np.log(mu + alpha * beta * A)
    return total - mu * T - alpha * (1 - np.exp(-np.outer(T - times, beta))).sum(axis=0)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_likelihoods(exact_times, rounded_times):
    betas, ax = np.geomspace(0.1, 1000, 60), plt.gca()
    ax.semilogx(betas, log_likelihood(exact_times, betas), label="exact times", **plots.OTHER)
    ax.semilogx(betas, log_likelihood(rounded_times, betas), label="rounded", **plots.ESTIMATE)
    ax.axvline(5, label="true β", **plots.TRUTH)
    ax.set(xlabel="β, per s (log scale)", ylabel="log L", title="simulated")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend()
    plt.show()


# %% [markdown]
# **Predict.** With the exact times, $\log L$ peaks near the true $\beta = 5$. Where is its peak
# with the rounded times: a little lower, a little higher, or somewhere else?

# %%
draw_likelihoods(exact.times, stamps)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# There is no peak. The curve climbs for ever, so the "best" kernel is an infinitely sharp spike.
#
# </details>

# %% [markdown]
# Here is why. A kernel starts at the height $\alpha\beta$. So an event at zero distance from
# another has an intensity of at least $\mu + \alpha\beta$, and every other event has at least
# $\mu$. With one tie among $n$ events in a window of length $T$,
#
# $$\log L \;\ge\; \log(\mu + \alpha\beta) + (n - 1)\log\mu - \mu T - \alpha n .$$
#
# The first term grows without limit as $\beta \to \infty$. The kernels' part of the compensator,
# $\alpha n$, does not grow at all. Making a kernel taller and thinner is free, and a tied event
# always sits on its very top. So **a single tie makes the likelihood unbounded**, and the package
# refuses tied times.

# %%
try:
    hl.Events(stamps)
except ValueError as error:
    print(error)

# %% [markdown]
# The remedy is **jitter**. A stamp only says that the event happened somewhere within one step of
# the clock, so we draw a time uniformly from that step. The package has already done so for
# `session.events`. Here it is by hand, for a clock with any step.


# %%
def through_clock(step, seed=0):
    rounded = np.round(exact.times / step) * step
    jittered = rounded + np.random.default_rng(seed).uniform(-step / 2, step / 2, len(exact))
    return hl.Events(jittered, window=(-step, 22200 + step), resolution=step, unit="s")


# %% [markdown]
# ## What jitter costs
#
# Jitter removes the ties, but it does not bring back the true times. Something has been lost, and
# since we know the truth, we can see what.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_blur(figure, step, seed):
    fit = hl.fit(through_clock(step, seed), hl.Constant(), M=1)
    (alpha,), (beta,), age, ax = fit.alpha, fit.beta, np.linspace(0, 3, 300), figure.subplots()
    ax.axvspan(0, step, alpha=0.2, linewidth=0, label="one clock step", **plots.DATA)
    ax.plot(age, alpha * beta * np.exp(-beta * age), label="fitted kernel", **plots.ESTIMATE)
    ax.plot(age, 0.5 * 5 * np.exp(-5 * age), label="truth", **plots.TRUTH)
    ax.set(xlim=(0, 3), ylim=(0, 3), xlabel="time since an event (s)", ylabel="extra events per s")
    ax.set_title("simulated")
    ax.legend(loc="upper right")
    return f"α = {alpha:.2f} (truth 0.5), β = {beta:.2f} (truth 5)"


# %% [markdown]
# **Predict.** As the clock gets coarser, which goes wrong first: the kernel's area α, or its rate
# of fading β?

# %%
blur = Live(
    draw_blur, step=slider("clock step (s)", 0.01, 10, 1, log=True), seed=new_draw("New jitter")
)
blur

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# β. A one-second clock halves it, and a ten-second clock divides it by more than ten. But α stays
# within a few hundredths of 0.5 along the whole slider. The kernel gets lower and wider, and keeps
# its area.
#
# </details>

# %% [markdown]
# A child that came 0.1 s after its parent now lands anywhere in the same clock step, so short gaps
# come out too long. But the two are still close, compared with the 20 s between one cluster and the
# next. The children can still be counted; we have only lost *how* near they were.
#
# So the branching ratio survives a coarse clock, as long as the step is shorter than the gaps
# between clusters. But **a time scale under the clock's step is not a measurement**. The package
# warns when it finds one, and you will see that warning in the next lesson.

# %% [markdown]
# ## Summary
#
# - Most price changes are bounce. The filter keeps changes that continue, or that exceed one
#   tick.
# - It assumes a spread of one tick. Wider bounce gets through, and can pass for triggering. Count
#   the echoes.
# - Ties make the likelihood unbounded. Jitter removes them.
# - Jitter keeps the branching ratio, but not time scales shorter than the clock's step.

# %% [markdown]
# ## Exercises


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys that check your answers. Opening this cell gives them away.
def _alpha(events):
    with warnings.catch_warnings(action="ignore"):
        return hl.fit(events, hl.Constant(), M=1).branching_ratio


def _rounded(ties, times=exact.times):
    return hl.Events(np.round(times), window=(0, 22200), ties=ties)


key_1 = Key(
    [5, 7],
    hint="Write down the seven changes. Compare each with the last one that was not zero.",
    mistakes={
        "An unchanged price is passed over: look at the change before it.": [7],
        "There are two rules. Look at the size of each change too.": [5],
        "Give the position of the price after the change, counting from 0.": [4, 6],
        "Count from 0.": [6, 8],
    },
)
_trades = np.array([10, 12, 10, 10, 12, 14, 12, 15, 13, 14, 12])


def _wide(prices, spread, onward=True, smaller=True):
    change = np.diff(prices, prepend=prices[0])
    moved = np.flatnonzero(change)
    size, same_way = np.abs(change[moved]), change[moved] * np.r_[0, change[moved][:-1]] > 0
    kept = (size > spread) | (smaller & (size < spread)) | (onward & same_way)
    return np.isin(range(len(prices)), moved[kept])


key_2 = Key(
    _wide,
    cases=[(_trades, 2), (np.random.default_rng(0).integers(-4, 5, 60).cumsum(), 3)],
    hint="In a still market, every change reverses the last one, by exactly the spread.",
    mistakes={
        "Can a still market make a change that is smaller than its spread?": (
            lambda *x: _wide(*x, smaller=False)
        ),
        "Two changes in the same direction still mean a movement.": (
            lambda *x: _wide(*x, onward=False)
        ),
    },
)
key_3 = Key(
    lambda clock=through_clock: np.std([_alpha(clock(1, seed)) for seed in range(10)]),
    hint="Fit a constant background with M = 1 for each seed, and take np.std of the ten ratios.",
    mistakes={"All ten are the same. Give through_clock a different seed each time.": 0},
    relative=0.8,
)
key_4 = Key(
    lambda: _alpha(_rounded("drop")),
    hint="Fit a constant background with M = 1 to the thinned events.",
    mistakes={"That fit still has all the events in it.": lambda: _alpha(_rounded("jitter"))},
    within=0.03,
)

# %% [markdown]
# **1.** By hand: which of the prices 50, 51, 50, 51, 51, 52, 51, 53 does the filter keep, with a
# tick of 1? Give a list of their positions, counting from 0.

# %% tags=["exercise"]
positions = ...
check(positions, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# positions = [5, 7]
# check(positions, key_1)
# ```
#
# Position 5 is a second rise, with an unchanged price in between. Position 7 reverses the change
# before it, but by two ticks.
#
# </details>

# %% [markdown]
# **2.** Suppose that you know that the spread is always exactly `spread` ticks, and that every
# trade is at the bid or the ask. Mend the filter. It should keep every change that a still market
# could not have made, and no other. The prices are already in ticks.


# %% tags=["exercise"]
def wide_movements(prices, spread):
    kept, previous = [False], 0
    for change in np.diff(prices):
        moved = ...  # True or False, from change, previous and spread
        kept.append(moved if change else False)
        previous = change or previous
    return kept


check(wide_movements, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def wide_movements(prices, spread):
#     kept, previous = [False], 0
#     for change in np.diff(prices):
#         moved = change * previous > 0 or abs(change) != spread
#         kept.append(moved if change else False)
#         previous = change or previous
#     return kept
#
#
# check(wide_movements, key_2)
# ```
#
# A still market can only reverse by exactly its spread, so a *smaller* change is a movement too.
# With a spread of 1 this is the paper's filter. Real spreads keep changing, which is why bids and
# asks are worth having.
#
# </details>

# %% [markdown]
# **3.** Jitter is random. Does its seed matter? Find the standard deviation of the fitted $\alpha$
# over ten seeds, with a clock step of 1 s.

# %% tags=["exercise"]
with warnings.catch_warnings(action="ignore"):  # each fit would warn about the clock
    repeats = ...  # ten fits to through_clock(1, seed), with hl.Constant() and M=1
scatter = ...
check(scatter, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# with warnings.catch_warnings(action="ignore"):
#     repeats = [hl.fit(through_clock(1, seed), hl.Constant(), M=1) for seed in range(10)]
# scatter = np.std([fit.branching_ratio for fit in repeats])
# check(scatter, key_3)
# print(scatter, repeats[0].standard_errors["branching_ratio"])
# ```
#
# The seed moves $\alpha$ by a small part of its standard error, so one seed is enough.
#
# </details>

# %% [markdown]
# **4.** Why not simply keep one event for each stamp? Guess what that does to the ratio of 0.5,
# and then fit a constant background with M = 1.

# %% tags=["exercise"]
thinned = hl.Events(stamps, window=(0, 22200), ties="drop")
thinned_ratio = ...
check(thinned_ratio, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# thinned = hl.Events(stamps, window=(0, 22200), ties="drop")
# thinned_ratio = hl.fit(thinned, hl.Constant(), M=1).branching_ratio
# check(thinned_ratio, key_4)
# ```
#
# The ratio collapses to about a quarter of the truth, and the package warns. Tied events are
# mostly parents and their children, so dropping them throws away the very thing that we came to
# measure.
#
# </details>

# %% [markdown]
# ## Build it: the trade filter
#
# Your estimator from [lesson 08](08_news_shock.ipynb) takes event times. This last part gets them from a market.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The key to this part. Run this cell, but do not peek.
from hawkeslab import textbook


def _changes(prices, tick):
    return np.round(np.diff(prices, prepend=prices[0]) / tick)


def _forgetful(prices, tick):
    change = _changes(prices, tick)
    return (change * np.roll(change, 1) > 0) | (np.abs(change) > 1)


_steps = np.random.default_rng(0).choice(
    [-2, -1, 0, 1, 3], (2, 300), p=[0.05, 0.25, 0.4, 0.25, 0.05]
)
key_filter = Key(
    textbook.market_movements,
    cases=[
        (17000 + 5.0 * _steps[0].cumsum(), 5),
        (np.round(9 + 0.01 * _steps[1].cumsum(), 2), 0.01),
    ],
    hint="Count each change in whole ticks, with round(). The first trade has no change.",
    mistakes={
        "A trade at an unchanged price must not wipe out the last change.": _forgetful,
        "That keeps every change, the bounce too.": lambda *x: _changes(*x) != 0,
        "A change of more than one tick counts, whichever way it goes.": (
            lambda prices, tick: textbook.market_movements(
                np.sign(_changes(prices, tick)).cumsum(), 1
            )
        ),
    },
)

# %% [markdown]
# **Part 7.** Return `True` for each trade that is a market movement. Its price must have changed.
# The change must either go the same way as the last change that was not zero, or be larger than one
# tick.
#
# <details><summary>Hints</summary>
#
# 1. In floating point, 9.03 − 9.02 is not exactly 0.01. So divide by the tick, and round.
# 2. Two numbers have the same sign if their product is positive.
# 3. Remember a change even when you do not keep it, but never remember a zero.
#
# </details>


# %% tags=["exercise"]
def my_market_movements(prices, tick):
    kept, last = np.zeros(len(prices), bool), 0  # last: the latest change that was not zero
    for i in range(1, len(prices)):
        change = ...  # in whole ticks
        if abs(change) > 0:
            kept[i] = ...
            last = ...
    return kept


check(my_market_movements, key_filter)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def my_market_movements(prices, tick):
#     kept, last = np.zeros(len(prices), bool), 0
#     for i in range(1, len(prices)):
#         change = round((prices[i] - prices[i - 1]) / tick)
#         if abs(change) > 0:
#             kept[i] = change * last > 0 or abs(change) > 1
#             last = change
#     return kept
#
#
# check(my_market_movements, key_filter)
# ```
#
# That completes the paper: from trades to events, and from events to a branching ratio. Now read
# `hawkeslab/textbook.py`, and see how little of it is new to you.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section II. The filter and the
#   jitter in two paragraphs, which you can now read critically.
# - Roll (1984), "A simple implicit measure of the effective bid-ask spread in an efficient
#   market", *Journal of Finance* 39, 1127. It puts bounce to use, and measures the spread from
#   prices alone.
# - Filimonov and Sornette (2015), "Apparent criticality and calibration issues in the Hawkes
#   self-excited point process model", *Quantitative Finance* 15, 1293. More ways in which time
#   stamps and other details of the data can bend a branching ratio.
