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
# **The puzzle.** Lessons [09](09_trades_to_events.ipynb) to [12](12_how_endogenous.ipynb) used a
# synthetic market, whose truth we chose. Do the paper's findings appear in a real market? How much
# do the results depend on the analyst's choices?
#
# **Aims.** By the end you can
#
# 1. judge a mean lead by its standard error and by the days that produce it,
# 2. show how the choice of hours can produce a result,
# 3. say which of the paper's findings holds under every choice that we tried,
# 4. look for the cause of a failed test by simulation.

# %%
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.keys import a_real_market as keys
from hawkeslab.widgets import Live, check, choice, setup, show, slider

setup()
warnings.simplefilter("ignore", hl.HawkesWarning)  # we test the fits ourselves, below
FETCH = None  # or "taifex" or "sgx", to download other days

# %% [markdown]
# ## The data
#
# The **Taiwan Futures Exchange** (TAIFEX) publishes every trade. We took 58 days of its mini index
# future, MTX, from 5 November 2024 to 4 February 2025. Like the Nikkei 225 mini, MTX is a busy
# contract on a share index, with times in whole seconds. It is another market, nine years later, so
# **this study is not a replication** of the paper.
#
# The trades belong to the exchange, so the course holds only our results. To study other days, set
# `FETCH` above. `"taifex"` downloads the last 30 trading days. `"sgx"` downloads the Singapore
# Exchange's Nikkei 225 futures on the paper's dates. Both take some minutes, and the exchange's
# terms of use apply. The text describes our 58 days.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Code that opens a saved study, or downloads trades and studies them. Click to open.
HOURS = {"taifex": ("08:45", "13:45"), "sgx": ("08:00", "14:10")}
OPENS, CLOSES = map(pd.Timestamp, HOURS[FETCH or "taifex"])
GRID = 1 if FETCH == "sgx" else 7  # Singapore has the same tick as the paper


@cache
def study_of(grid, trim):
    """The paper's study, on a grid of `grid` ticks, without the first `trim` minutes.

    As many minutes are cut at the close, except that a trim of 2 cuts only one there.
    """
    if FETCH is None:
        return saved_study("taifex", coarsen=grid, trim=trim)
    start = OPENS + pd.Timedelta(minutes=trim)
    end = CLOSES - pd.Timedelta(minutes=1 if trim == 2 else trim)
    hours = (start.time(), end.time())
    if FETCH == "sgx":
        return hl.study(hl.fetch_sgx("2016-01-04", "2016-06-30", hours=hours, coarsen=grid))
    return hl.study(hl.fetch_taifex(hours=hours, coarsen=grid))


# %% [markdown]
# ## Two choices
#
# A **tick** is the smallest step of a price. The filter of [lesson 09](09_trades_to_events.ipynb)
# keeps a price change if it has the same direction as the previous change, or if it is larger than
# one tick. The changes that it keeps are the **movements**.
#
# **Our first choice is a grid.** The Nikkei's tick was 0.03% of the price, and the filter kept 3%
# of the trades. The tick of MTX is 0.004%, and the filter keeps a quarter. So before the filter, we
# round each price $p$ down to a grid of $c$ ticks:
#
# $$p \mapsto \left\lfloor \frac{p}{c \times \text{tick}} \right\rfloor .$$
#
# We use $c = 7$, which matches the Nikkei's tick. Another reasonable choice is $c = 3$, which
# matches the share of trades that are kept.
#
# **Our second choice is the hours.** The session runs from 08:45 to 13:45. Its first and last
# minutes are very busy, so we study 08:46 to 13:44. We chose this *after* we had seen the results
# for the whole session.

# %% tags=["nbval-check-output"]
study = study_of(GRID, trim=1)
print(f"{study.source}: {len(study.days)} days, {study.days['events'].mean():.0f} movements a day")

# %% [markdown]
# ## Tables I to III
#
# **Predict.** In the paper, the spline (BCB) has the best mean score. On the stand-in, straight
# lines with a knot every 30 minutes (PL 30min) beat it. Which will win in Taiwan?

# %% tags=["result"]
paper.beside(study.scores(), paper.SCORES, study.source).round(1)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The spline with M = 2 has the best mean score in Taiwan, as in the paper.** It leads both kinds
# of straight lines by about 8 points a day, and the constant background (CONST) by about 19.
#
# </details>

# %% [markdown]
# Table II gives the mean branching ratio.

# %%
paper.beside(study.branching_ratios(), paper.BRANCHING_RATIOS, study.source).round(2)

# %% [markdown]
# **At M = 2, CONST gives a ratio of 0.72 and the spline 0.40, close to the paper's 0.74 and 0.41.**
# But PL 30min gives only 0.22, and the paper has 0.45.
#
# Table III gives the spline's score with a knot every $k$ events.

# %%
paper.beside(study.scores_by_k(), paper.SCORES_BY_K, study.source).round(1)

# %% [markdown]
# **The finest basis, with k = 50, is the best in both markets.** So far Taiwan looks much like the
# paper. But these tables show only means.
#
# ## How certain is the lead?
#
# The spline's **lead** on one day is its score minus that of another model, each at its best M. The
# **standard error** of the mean lead is the standard deviation of the 58 leads, divided by
# $\sqrt{58}$. A mean within two standard errors of zero could be chance.

# %%
study.leads().round(2)

# %% [markdown]
# **The spline's mean lead of 8.5 over PL 30min has a standard error of 4.8, so it could be
# chance.** The spline wins only 28% of the days. Without its best day, the mean falls to 4.5.
#
# So a few days produce the whole lead. The paper's best days had news. Before we assume the same,
# we look at our days.


# %%
def daily_lead(study):
    """The spline's lead over PL 30min on each day."""
    scores = study.best_fits().pivot_table("score", index="date", columns="model")
    return scores["BCB"] - scores["PL 30min"]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
TRIMS = {f"{OPENS + pd.Timedelta(minutes=trim):%H:%M}": trim for trim in (1, 2, 0, 15)}
GRIDS = [GRID] + [grid for grid in (7, 10, 5, 3) if grid != GRID]


def draw_days(figure, start, grid):
    """A bar for each trading day shows the spline's lead over PL 30min, for the chosen start and
    grid. A bar above zero is a day that the spline wins. The bars differ greatly in height."""
    chosen = study_of(grid, TRIMS[start])
    lead = daily_lead(chosen)
    ax = figure.subplots()
    ax.bar(np.arange(1, len(lead) + 1), lead, **plots.ESTIMATE)
    ax.axhline(0, color="black", linewidth=0.8)
    ax.set(xlabel="trading day", ylabel="the spline's lead over PL 30min")
    ax.set(title=f"{chosen.source}, from {start}", ylim=(-20, max(250, 1.05 * lead.max())))
    return (
        f"Mean lead {lead.mean():.1f} (standard error {lead.sem():.1f}). "
        f"Median {lead.median():.1f}. Days with a lead over 10: {(lead > 10).sum()}."
    )


# %% [markdown]
# **Predict.** The picture shows each day's lead, and eight leads are over 10. Move the start from
# 08:46 to 08:47, which removes one minute of 298. How many of the eight will remain? Then try
# 08:45, which gives the whole session.

# %%
days = Live(draw_days, start=choice("start time", TRIMS), grid=choice("grid c (ticks)", GRIDS))
days

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Three remain. **The mean lead is 38 from 08:45, 8.5 from 08:46, and 2.6 from 08:47.** The last has
# a standard error of 4.0, so it is a tie. The three results differ only by a minute or two of data.
#
# </details>

# %% [markdown]
# ## The burst at 08:46
#
# A day's **opening burst** is the run of movements at the start of the window that come at over 20
# times the day's mean rate. The table shows the six days with the largest leads.

# %%
columns = {
    "lead": daily_lead(study),
    "movements in the opening burst": study.days["opening_burst"],
    "lead, starting one minute later": daily_lead(study_of(GRID, trim=2)),
}
largest = pd.DataFrame(columns).nlargest(6, "lead")
largest.round()

# %% [markdown]
# **Five of the six best days open with a burst of 30 to 80 movements.** In the exchange's files for
# those days, the second 08:46:00 has 439 to 809 trades, and the second before it has 12 to 53. We
# do not know the cause, and nothing shows that it was news.
#
# By chance, our window starts exactly on this burst. The burst produces the lead in three steps.
#
# 1. The spline's knots follow the events, so the spline can rise and fall within seconds.
# 2. PL 30min has a knot every 30 minutes, so it cannot follow the burst.
# 3. The burst is far more likely under the spline, which leads by 39 to 90 on those days.
#
# Our choice was reasonable, and our result agreed with the paper. It was still an accident. **Test
# your choices even when the result is the one that you expected.**
#
# The three large leads that remain from 08:47 also come from bursts. Those days have 439, 51 and 26
# movements within three seconds. **The spline wins when the rate changes very fast.**
#
# ## Figures 5 and 6: four days
#
# The paper draws one calm day and three days with news. We draw the day on which the price moved
# least, and the three on which it moved most. We may not publish the prices. The axis
# is logarithmic, so straight lines look curved.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_with_leads(number):
    """One of the study's figures, with the spline's lead under the title of each day."""
    lead = daily_lead(study)
    for ax in study.figure(number).axes:
        title = ax.get_title(loc="left")
        date = title.split(",")[0]
        if date in lead.index:
            ax.set_title(f"{title}\nlead over PL 30min: {lead[date]:.1f}", loc="left")


# %%
draw_with_leads(5)
show(
    "Three fitted backgrounds against the time of day, on a logarithmic axis, for 26 December and "
    "7 November 2024. All fall through the morning. The spline and PL 30min are close, except that "
    "PL 30min drops towards zero at 12:46 on 26 December."
)

# %% [markdown]
# **The spline loses slightly to PL 30min, both on the calm day (left) and on a day of large price
# moves (right).** A large move of the price need not bring a fast change of the rate.

# %%
draw_with_leads(6)
show(
    "Three fitted backgrounds against the time of day, on a logarithmic axis, for 5 November 2024 "
    "and 13 January 2025. On 5 November only the spline has a narrow peak at 09:43, of over 100 "
    "events a second. On 13 January the spline and PL 30min nearly coincide."
)

# %% [markdown]
# **The spline wins only one of the four days: 5 November, which has a burst at 09:43.** The fit
# cannot tell us whether that was news or one large order. After the burst, the spline falls very
# low, because a slow exponential takes its place ([lesson 12](12_how_endogenous.ipynb)).
#
# ## Figure 7: the background through the day

# %%
study.figure(7)
show(
    "The median fitted background of 58 days against the time of day, with bands that hold 50% and "
    "90% of the days. The median falls from 0.04 events a second to 0.01 at noon. The wider band "
    "has narrow peaks at the start, at 09:00 and at 13:30."
)

# %% [markdown]
# **The median background falls from 0.04 events a second at 09:00 to 0.01 at noon.** The paper
# finds a similar fall. The peaks at 09:00 and 13:30 come when Taiwan's stock market opens and
# closes. The wide bands show that the days differ greatly.
#
# ## Four contracts that need no grid
#
# A contract with a large tick needs no grid. We took every such contract on the exchange that has
# at least 200 movements a day. These four **thin contracts** have few trades. We study their whole
# sessions.
#
# **Predict.** On four contracts with few trades and no grid, will the spline lead PL 30min? Will
# CONST still report a higher branching ratio than the spline?


# %% tags=["result"]
def main_results(study):
    lead = study.leads().loc["PL 30min"]
    ratios = study.branching_ratios()[2]
    return {
        "movements a day": study.days["events"].mean().round(),
        "mean lead": lead["mean"],
        "standard error": lead["standard_error"],
        "CONST ratio": ratios["CONST"],
        "BCB ratio": ratios["BCB"],
    }


thin = [saved_study(code) for code in ("PSF", "GCF", "NYF", "QXF")]
pd.DataFrame({one.source: main_results(one) for one in thin}).T.round(2)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **On all four thin contracts, the spline is behind PL 30min by less than 1.5.** The paper finds a
# similar tie on its calm days. CONST again reports the higher ratio, by 0.1 to 0.25.
#
# </details>

# %% [markdown]
# ## What holds in every study?
#
# A report should show all the choices that were tried. We ran 17 studies of MTX, with five grids
# and up to four windows, and one study of each thin contract. Each study is one point.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
choices = [(1, 1)] + [(grid, trim) for grid in (3, 5, 7, 10) for trim in (0, 1, 2, 15)]
mtx = [saved_study("taifex", coarsen=grid, trim=trim) for grid, trim in choices]
everything = pd.DataFrame([main_results(one) for one in mtx + thin])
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
right.set(xlim=(0, 1), ylim=(0, 1), xlabel="the spline's ratio", ylabel="CONST's ratio")
right.legend(loc="lower right")
figure.suptitle("21 studies of trades on the Taiwan Futures Exchange")
show(
    "Two scatter plots of 21 studies. On the left, the spline's mean lead against the movements a "
    "day: most leads are near zero, and four are over 40. On the right, CONST's branching ratio "
    "against the spline's: every point lies above the line of equal ratios."
)

# %% [markdown]
# **In all 21 studies, a constant background reports more triggering than the spline.** The other
# results depend on our choices. The mean lead runs from −2 to 190, and grows with a finer grid or
# with the first minute of the session. The spline's ratio runs from 0.28 to 0.69, so our 0.40 was
# partly our own choice.
#
# ## Figure 4: does any model fit?
#
# As in [lesson 11](11_which_model.ipynb), the KS test of the gaps gives each day a p-value. For a
# right model, their curve should lie inside the grey zone, or below it because of the fitting. In
# the paper, only the spline's curve lies inside.

# %%
study.figure(4)
show(
    "The share of the 58 days at or below each p-value, for four models. All four curves rise "
    "steeply and lie far above the grey zone. About half of the p-values are under 0.05."
)

# %% [markdown]
# **On MTX, the KS test of the gaps rejects every model on about half of the days.** All the curves
# lie far above the zone.
#
# The next table gives the share of days that each of our three tests rejects, at the 5% level. It
# shows all the models for MTX, and the spline for each thin contract.

# %%
thin_tests = pd.DataFrame({f"BCB, {one.source}": one.diagnostics().loc["BCB"] for one in thin})
pd.concat([study.diagnostics(), thin_tests.T]).round(2)

# %% [markdown]
# **The test of independence rejects every model on over 90% of the days of MTX.** The KS test of
# the times rejects CONST on 95% of them. It never rejects the spline there, but it seldom rejects a
# flexible background that was fitted to the same times.
#
# **On the thin contracts, which have no grid, the KS test of the gaps rejects no day.** The test of
# independence still rejects many.
#
# ## Why does every model fail on MTX?
#
# Two steps could make a right model fail: the clock, which shows only whole seconds, and our grid.
# To test them, we apply both to a **simulated** market.
#
# 1. Price changes arrive as a Hawkes process, with a branching ratio of 0.9 and a busy open.
# 2. Each change is one tick, up or down with equal probability.
# 3. We apply the grid, the filter and the clock, and fit the spline to 20 such days.


# %%
def simulated_movements(grid, whole_seconds, seed):
    window = (0, 17_880)
    rng = np.random.default_rng(seed)
    times = hl.simulate(
        lambda t: 0.11 * (1 + 3 * np.exp(-t / 2400)), [0.6, 0.3], [5, 0.1], window, seed=rng
    ).times
    prices = 20_000 + np.cumsum(rng.choice([-1, 1], len(times)))
    moved = times[hl.market_movements(prices // grid, 1)]
    if whole_seconds:  # as for the real trades, we then spread the events within their second
        moved = np.sort(np.floor(moved) + rng.random(len(moved)))
    return hl.Events(moved, window, unit="s")


@cache
def simulated_fits(grid, whole_seconds):
    return [hl.fit(simulated_movements(grid, whole_seconds, seed), M=2) for seed in range(20)]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def rejected(fits):
    """The share of the fits that each test rejects."""
    return sum(fit.diagnostics()["pvalue"] < 0.05 for fit in fits) / len(fits)


def draw_tests(figure, grid, clock):
    """On the left, bars show the share of days that each of the three tests rejects, for the
    simulated market and for the real MTX on the same grid. On the right is a histogram of the
    simulated days' rescaled gaps, with a dashed line at the level that a right model would give."""
    with warnings.catch_warnings(action="ignore"):
        fits = simulated_fits(grid, clock == "whole seconds")
    simulated = rejected(fits)
    real = saved_study("taifex", coarsen=grid).diagnostics().loc["BCB", simulated.index]
    left, right = figure.subplots(1, 2)
    positions = np.arange(len(simulated))
    for shift, shares, label, style in [
        (-0.2, simulated, "simulated", plots.ESTIMATE),
        (0.2, real, "real MTX", plots.DATA),
    ]:
        bars = left.bar(positions + shift, shares, 0.4, label=label, **style)
        left.bar_label(bars, fmt="{:.0%}", fontsize=11)
    left.set_xticks(positions, simulated.index)
    left.set(ylim=(0, 1.35), yticks=[0, 0.5, 1], ylabel="share of days rejected")
    left.set_title("Three tests of the spline")
    left.legend(loc="upper left", ncols=2)

    residuals = np.concatenate([fit.residuals() for fit in fits])
    right.hist(residuals, np.linspace(0, 1, 11), density=True, **plots.ESTIMATE)
    right.axhline(1, label="a right model", **plots.TRUTH)
    right.set(ylim=(0, 1.6), xlabel="1 − exp(−rescaled gap): short to long", ylabel="density")
    right.set_title("20 simulated days")
    right.legend(loc="upper right")
    movements = np.mean([len(fit.events) for fit in fits])
    ratio = np.mean([fit.branching_ratio for fit in fits])
    return f"Simulated: {movements:,.0f} movements a day, and a mean fitted ratio of {ratio:.2f}."


# %% [markdown]
# **Predict.** With a grid of 7 ticks and whole seconds, the simulated days have too few short gaps.
# Is the cause the clock or the grid? Try an exact clock. Then try a grid of 1 tick.

# %%
causes = Live(
    draw_tests,
    grid=slider("grid c (ticks)", 1, 7, 7, step=2, stops=[3]),
    clock=choice("simulated clock", ["whole seconds", "exact"]),
)
causes

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The grid removes the short gaps.** With an exact clock, the first bar of the histogram is still
# a third too low. On a grid of 1 tick the histogram is flat, and the KS test of the gaps rejects no
# simulated day.
#
# On that grid many events share a second, and whole seconds make the test of independence fail.
#
# </details>

# %% [markdown]
# **The grid also lowers the branching ratio.** The simulated price changes have a ratio of 0.9.
# Their movements give about 0.85 on a grid of 1 tick, and 0.4 on a grid of 7. So a ratio depends on
# how we define an event.
#
# ## The dead time
#
# Suppose that the price has just risen across a line of the grid. For another movement, it must
# rise to the next line, or fall back across two lines. That takes at least $c$ changes of one tick.
# So each movement is followed by a **dead time**, in which another is very unlikely.
#
# We can see this without any triggering. These simulated price changes are a Poisson process.

# %%
rng = np.random.default_rng(0)
times = np.cumsum(rng.exponential(1, 200_000))
prices = 20_000 + np.cumsum(rng.choice([-1, 1], len(times)))
gaps = np.diff(times[hl.market_movements(prices // 7, 1)])

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
seconds = np.arange(0, gaps.max() + 4, 4)
poisson_density = np.exp(-seconds / gaps.mean()) / gaps.mean()
ax = plt.gca()
ax.hist(gaps, seconds, density=True, label="gaps between movements", **plots.ESTIMATE)
ax.plot(seconds, poisson_density, label="a Poisson process of the same rate", **plots.TRUTH)
ax.set(xlim=(0, 200), xlabel="gap (s)", ylabel="density")
ax.set_title("Simulated: one price change a second, on a grid of 7 ticks")
ax.legend()
show(
    "A histogram of the gaps between simulated movements, with the exponential density of a Poisson "
    "process. The exponential is highest at zero. The histogram is almost empty below 4 seconds, "
    "and is highest near 20 seconds."
)

# %% [markdown]
# **After the grid, the shortest gaps are almost absent.** Our kernel can only raise the intensity
# after an event, so it cannot describe a dead time.
#
# **The dead time explains only some of the failure on real days.** We made the histogram of
# rescaled gaps from the exchange's files too. Its first bar is a fifth too low, against a third for
# the simulated days. Yet the real days fail more often. On a grid of 3, the KS test of the gaps
# rejects 86% of them, and hardly any simulated day. And the test of independence fails even on the
# thin contracts. We do not know why.
#
# ## Summary
#
# - The spline wins clearly when the rate changes very fast, as at the open. Otherwise it ties with
#   straight lines.
# - A constant background reports more triggering than the spline, in all 21 studies.
# - Our Table I resembled the paper's because our window started on a burst. Give a mean its
#   standard error, look at the days that produce it, and vary your own choices.
# - A branching ratio depends on how an event is defined.
# - No model passes all three tests on MTX. A simulation shows that our grid is one likely cause.
#
# The trades behind our results belong to the Taiwan Futures Exchange, which was not involved in
# this analysis.
#
# ## Exercises

# %% [markdown]
# **1.** Write the grid. A *cell* is the space between two lines of the grid, and is $c$ ticks wide.
# Given an array of prices, return the number of the cell that holds each price.


# %% tags=["exercise"]
def on_grid(prices, c, tick):
    return ...


check(on_grid, keys.grid)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def on_grid(prices, c, tick):
#     return np.floor(prices / (c * tick))
#
#
# check(on_grid, keys.grid)
# ```
#
# The option `coarsen=c` of `hl.read_sessions` does this. The paper's filter then runs on the
# numbers of the cells, with a tick of 1.
#
# </details>

# %% [markdown]
# **2.** Write the test of independence. The array `u` holds $n$ residuals, each equal to
# $1 - \exp(-\text{rescaled gap})$. Let $r$ be the correlation of each residual with the next. If
# they are independent, $r$ is about normal, with mean 0 and standard error $1/\sqrt{n}$. Return $r$
# divided by its standard error. The test rejects at the 5% level if this is beyond ±1.96.


# %% tags=["exercise"]
def z_value(u):
    return ...


check(z_value, keys.independence)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def z_value(u):
#     r = np.corrcoef(u[:-1], u[1:])[0, 1]
#     return r * np.sqrt(len(u))
#
#
# check(z_value, keys.independence)
# z_values = [z_value(fit.residuals()) for fit in simulated_fits(7, True)]
# print(np.round(z_values, 1))
# ```
#
# About half of the simulated days exceed 1.96, but nearly all the values are positive. Twenty days
# together show the correlation much more clearly than one day does.
#
# </details>

# %% [markdown]
# **3.** Each price change is one tick, up or down with equal probability. On a grid of $c$ ticks,
# how many changes does one movement take, on average? Simulate a long walk for $c$ = 1, 2 and 3,
# count what `hl.market_movements` keeps, and guess the formula.


# %% tags=["exercise"]
def changes_per_movement(c):
    return ...


check(changes_per_movement, keys.changes)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# walk = 20_000 + np.cumsum(np.random.default_rng(1).choice([-1, 1], 1_000_000))
# counted = [len(walk) / hl.market_movements(walk // c, 1).sum() for c in (1, 2, 3)]
# print(np.round(counted, 1))
#
#
# def changes_per_movement(c):
#     return c * (c + 1)
#
#
# check(changes_per_movement, keys.changes)
# ```
#
# After a movement up, the next one comes when the price has risen $c$ ticks or fallen $c + 1$. On
# average, such a walk needs $a \times b$ steps to go either $a$ up or $b$ down. This is a result
# from the problem of the gambler's ruin. For $c = 7$, one movement takes 56 changes.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). It tests the
#   rescaled times and neighbouring gaps.
# - Lallouache and Challet, "The limits of statistical significance of Hawkes processes fitted to
#   financial data", *Quantitative Finance* 16, 1 (2016). It applies three tests to a currency
#   market. Fits pass for an hour or a day, and fail for longer periods.
# - Gelman and Loken, "The statistical crisis in science", *American Scientist* 102, 460 (2014). It
#   shows how honest choices can mislead, if they are made after seeing the data.
