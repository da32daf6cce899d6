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
# # 13 · A real market
#
# **The puzzle.** Lessons [09](09_trades_to_events.ipynb) to [12](12_how_endogenous.ipynb) used a synthetic market, whose truth we chose ourselves. Do the
# paper's findings appear in a real market? And if they do, how much of that comes from the market,
# and how much from the choices of the analyst?
#
# **Aims.** By the end you can
#
# 1. check what a mean lead rests on, with its standard error and the days behind it,
# 2. show how a harmless-looking choice of hours can make a result,
# 3. say which of the paper's findings hold under every choice that we tried,
# 4. trace a failed test of fit to its cause, by treating simulated data just like the real data.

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
# **this is no replication** of the paper. It asks whether the findings hold there too.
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
    """The paper's study, on a grid of `grid` ticks, without the first `trim` minutes.

    As many minutes are cut at the close, except that a trim of 2 cuts only one there.
    """
    if FETCH is None:
        return saved_study("taifex", coarsen=grid, trim=trim)
    opens, closes = {"taifex": ("08:45", "13:45"), "sgx": ("08:00", "14:10")}[FETCH]
    start = pd.Timestamp(opens) + pd.Timedelta(minutes=trim)
    end = pd.Timestamp(closes) - pd.Timedelta(minutes=1 if trim == 2 else trim)
    hours = start.time(), end.time()
    if FETCH == "sgx":
        return hl.study(hl.fetch_sgx("2016-01-04", "2016-06-30", hours=hours, coarsen=grid))
    return hl.study(hl.fetch_taifex(hours=hours, coarsen=grid))


# %% [markdown]
# We must make two choices before any fit.
#
# **The grid.** A *tick* is the smallest step that a price can take. [Lesson 09](09_trades_to_events.ipynb)'s filter keeps a
# trade if it moves the price in the same direction as the move before, or by more than one tick.
# We call those trades *movements*. The Nikkei's tick was 0.03% of the price, and the filter kept 3%
# of the trades. Taiwan's tick is 0.004%, and the same filter keeps a quarter. So we first round
# each price $p$ down to a grid of $k$ ticks,
#
# $$p \mapsto \left\lfloor \frac{p}{k \times \text{tick}} \right\rfloor .$$
#
# This step is ours. With $k = 7$ the grid matches the Nikkei's tick, and 90,197 trades a day become
# 563 movements. With $k = 3$ it matches the share of trades kept. Both are defensible.
#
# **The hours.** The session runs from 08:45 to 13:45. Its first and last minutes hold a rush of
# trades, so we leave them out, and study 08:46 to 13:44. We made that choice *after* we had seen
# the results for the whole session. Remember it, because it will matter.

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
# The spline has the best mean score, with M = 2, as in the paper. It leads the straight lines by
# about 8 points a day, and the constant by about 19. At M = 2 the constant gives a ratio of 0.72
# and the spline 0.40. The paper has 0.74 and 0.41.
#
# This looks like a close match. But these tables hold only means, and we have not yet asked how
# sure they are.
#
# </details>

# %% [markdown]
# Table III asks how many events each spline should span. The paper calls that number $k$ too, but
# it has nothing to do with our grid. In all three studies the finest basis, of 50, does best.

# %%
side_by_side(hl.Study.scores_by_k, paper.SCORES_BY_K).round(1)

# %% [markdown]
# ## What does the lead rest on?
#
# The spline's **lead** on one day is its score less that of another model, each at its best M.
# `leads()` sums up the 58 daily leads. The **standard error** is their standard deviation over
# $\sqrt{58}$. A mean that is less than two standard errors from zero could be chance.

# %%
study.leads().round(2)

# %% [markdown]
# Read the row of PL 30min from left to right.
#
# 1. The mean lead is 8.5, with a standard error of 4.8. So it could be chance.
# 2. The median is negative, and the spline wins on only a quarter of the days.
# 3. If we leave out its best day, the mean lead is nearly halved.
#
# So a few days make the whole lead. It is tempting to call them days of news, as the paper's best
# days were. Before we explain a result, we should look at the days that make it, and try to break
# it.


# %%
def daily_lead(study):
    """The spline's lead over PL 30min on each day."""
    scores = study.best_fits().pivot_table("score", index="date", columns="model")
    return scores["BCB"] - scores["PL 30min"]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
OPENS = pd.Timestamp("08:00" if FETCH == "sgx" else "08:45")
TRIMS = {f"{OPENS + pd.Timedelta(minutes=trim):%H:%M}": trim for trim in (1, 2, 0, 15)}


def draw_days(figure, start, grid):
    chosen = study_of(grid, TRIMS[start])
    lead, ax = daily_lead(chosen), figure.subplots()
    ax.bar(np.arange(1, len(lead) + 1), lead, **plots.ESTIMATE)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.set(xlabel="trading day", ylabel="the spline's lead over PL 30min")
    ax.set(title=f"{chosen.source}, from {start}", ylim=(-20, max(250, 1.05 * lead.max())))
    return (
        f"Mean lead {lead.mean():.1f} (standard error {lead.sem():.1f}). "
        f"Median {lead.median():.1f}. Days with a lead over 10: {(lead > 10).sum()}."
    )


# %% [markdown]
# **Predict.** The picture shows each day's lead. Eight leads are over 10. Move the start of the
# window from 08:46 to 08:47, which leaves out one minute in 298. How many of the eight will remain?
# Then try 08:45, which is the whole session.

# %%
grids = list(dict.fromkeys([GRID, 7, 10, 5, 3]))
days = Live(
    draw_days, start=choice("window starts", list(TRIMS)), grid=choice("grid (ticks)", grids)
)
days

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Three remain, and one of those shrinks from 90 to 21. The mean lead falls from 8.5 to 2.6, with a
# standard error of 4.0. That is a tie. With the whole session, the spline wins on most days, and
# its mean lead is 38. So we can report 38, 8.5 or 2.6, and only a minute or two has changed.
#
# </details>

# %% [markdown]
# ## The burst at 08:46
#
# What happens in that one minute? For each day, a study counts the **opening burst**. These are
# the movements at the very start of the window that come at over 20 times the day's mean rate.
# Here are the six days with the largest leads.

# %%
columns = {
    "lead": daily_lead(study),
    "movements in the opening burst": study.days["opening_burst"],
    "lead, one minute later": daily_lead(study_of(GRID, 2)),
}
largest = pd.DataFrame(columns).nlargest(6, "lead")
largest.round()

# %% [markdown]
# Five of the six days open with a burst of 30 to 80 movements. We went back to the trades. On those
# days the second 08:46:00 holds from 439 to 809 trades, and the second before it holds from 12 to
# 53. Perhaps programs were set to start one minute after the open. We do not know, and nothing
# shows that it was news.
#
# We had cut off one rush, at 08:45, and by bad luck we put the edge of our window exactly on
# another. This is how that made the lead:
#
# 1. The spline's knots follow the events, so it can rise and fall within a second.
# 2. The straight lines have a knot every 30 minutes, so they cannot.
# 3. The burst is then far more likely under the spline, which gains 40 to 90 points on that day.
#
# Nobody cheated. We made a sensible choice, got a number that looked like the paper's, and had a
# good story ready to explain it. **That is the moment at which to try to break a result.**
#
# The three leads that survive the move are also bursts. They are the three days with the most
# movements within three seconds: 439 on 5 November, 51 on 19 November and 26 on 29 November. So
# the spline's advantage is real, but it is narrow. **It wins where something is very fast.**
#
# ## Four days: Figures 5 and 6
#
# The paper draws one calm day and three days of news. Below are our calmest day, and the three on
# which the price ranged most. (The paper's figures also show prices, which we may not pass on.)

# %%
study.figure(5)
study.figure(6)
plt.show()

# %% [markdown]
# The spline wins only one of these four days. That is 5 November, with its spike at 09:43. A
# background cannot tell us whether that was news or one large order. On the other three days the
# 30-minute lines follow the rate as well as the spline does, and score a little higher. A day on
# which the price moves far need not be a day on which the rate moves fast.
#
# ## The shape of a day: Figure 7

# %%
study.figure(7)
plt.show()

# %% [markdown]
# The median background is about 0.04 events a second at 09:00, when Taiwan's stock market opens. It
# falls to about 0.01 by noon, and rises a little near 13:30, when the stock market closes. The
# shaded bands show that days differ widely. The paper also finds a background that is high at the
# open and then levels off.
#
# ## Four contracts that need no grid
#
# The grid was our choice too. We can avoid it by studying contracts whose own tick is large. We
# took every such contract on the exchange with at least 200 movements a day, so we did not choose
# them by their results. There are four, all thinly traded. For these we keep the whole session.
#
# **Predict.** Few days of these contracts have a burst. Will the spline lead? And will the constant
# background still report the higher ratio?


# %%
def main_results(study):
    lead, ratios = study.leads().loc["PL 30min"], study.branching_ratios()[2]
    return {
        "movements a day": study.days["events"].mean().round(),
        "mean lead": lead["mean"],
        "standard error": lead["standard_error"],
        "CONST ratio": ratios["CONST"],
        "BCB ratio": ratios["BCB"],
    }


thin = {code: saved_study(code) for code in ("PSF", "GCF", "NYF", "QXF")}
pd.DataFrame({one.source: main_results(one) for one in thin.values()}).T.round(2)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The spline does not lead. It is within 1.5 points of the straight lines in all four, and always
# just behind. Where nothing is fast, the two models do about equally well. The paper says the same
# of its calm days.
#
# The constant background again reports the higher ratio, by 0.1 to 0.25.
#
# </details>

# %% [markdown]
# ## What holds in every study?
#
# An honest report shows all the choices that were tried. We ran 17 studies of MTX, with five grids
# and up to four windows, and one study of each thin contract. Each is one point below.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
choices = [(1, 1)] + [(grid, trim) for grid in (3, 5, 7, 10) for trim in (0, 1, 2, 15)]
mtx = [saved_study("taifex", coarsen=grid, trim=trim) for grid, trim in choices]
everything = pd.DataFrame([main_results(one) for one in [*mtx, *thin.values()]])
is_thin = everything.index >= len(mtx)

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4))
for rows, label, marker, style in [
    (everything[~is_thin], "MTX", "o", plots.ESTIMATE),
    (everything[is_thin], "thin contracts", "s", plots.OTHER),
]:
    dots = {"color": style["color"], "fmt": marker, "label": label}
    left.errorbar(rows["movements a day"], rows["mean lead"], 2 * rows["standard error"], **dots)
    right.errorbar(rows["BCB ratio"], rows["CONST ratio"], **dots)
left.axhline(0, color="black", linewidth=0.8)
left.set(xscale="log", xlabel="movements a day", ylabel="mean lead ± 2 standard errors")
left.xaxis.set_major_formatter("{x:,g}")
right.plot([0, 1], [0, 1], color="black", linewidth=0.8, label="equal ratios")
right.set(xlim=(0, 1), ylim=(0, 1), xlabel="the spline's ratio", ylabel="the constant's ratio")
right.legend(loc="lower right")
figure.suptitle("21 studies of trades on the Taiwan Futures Exchange")
plt.show()

# %% [markdown]
# On the left, the lead is anything from −2 to 190. It is largest where the window holds the rush at
# the open, and on fine grids, which keep more of each burst. On the right, the spline's ratio is
# anything from 0.28 to 0.69. So our 0.40, beside the paper's 0.41, was partly our own choice.
#
# One finding survives every choice. All 21 points lie above the line: **a constant background
# always reports more triggering than the spline does.**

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
# **This does not hold here.** For MTX every model's curve is far *above* the zone: the test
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
# Something is wrong that no background mends. The thin contracts give a clue. Here is the share of
# their days on which each test rejects the spline.

# %%
pd.DataFrame({one.source: one.diagnostics().loc["BCB"] for one in thin.values()}).T.round(2)

# %% [markdown]
# These contracts have no grid, and the test of gaps rejects none of their days. Independence still
# fails on many.
#
# ## Why does every model fail on MTX?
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
# **Predict.** We start with the grid and the clock of the real study. Which of them is the cause?
# Give the market an exact clock. Then put the seconds back, and take the grid down to 1 tick.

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
# So far we have seen the dead time only in simulated days. In the real ones it is weaker: their
# histogram lacks a fifth of its shortest gaps, and not a third. Yet the real days fail the tests
# more often. On a grid of 3, the test of gaps rejects nearly 90% of the real days, and hardly any
# simulated one. So the grid is a likely cause of the failed test of gaps, but not the only one. And
# independence fails even on the thin contracts, which have no grid. We do not know why.
#
# ## Summary
#
# - The spline wins by far where something is very fast, as at the open. Otherwise it ties with
#   straight lines.
# - A constant background reports more triggering than the spline, in every one of 21 studies.
# - Our first table looked like the paper's because our window began on a burst. Give a mean its
#   standard error, look at the days that make it, and change your own choices.
# - A branching ratio depends on how an event is defined. The spline's ran from 0.28 to 0.69.
# - No model passes all three tests of fit. When a test fails, treat a known truth just like the
#   data. Here that showed that a grid makes a dead time, and lowers the ratio.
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
