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
# # 11 · Which model?
#
# **The puzzle.** We have four backgrounds and four sizes of kernel: sixteen models. A larger
# model can bend closer to the data, so fit alone cannot rank them. The paper ranks them by a
# score, and on the real Nikkei its spline comes first. On our stand-in, where the background truly
# is a curve, the spline comes behind plain straight lines. Is something broken?
#
# **Aims.** By the end you can
#
# 1. say what the two kinds of score penalise, and why they differ,
# 2. test a model on data that it has not seen,
# 3. say why the paper and the stand-in rank the models differently, and flip the ranking yourself,
# 4. read a KS test over many days, and say what its failure means.

# %%
import os
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.widgets import Key, Live, check, choice, setup, slider

setup()

# %%
# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# Unless you set `TICKS`, this lesson runs on 122 days of a **synthetic stand-in**. It can show
# how the scores behave when the truth is known. It cannot confirm or refute the paper's ranking,
# which is about the real market. Numbers in the text refer to the stand-in, unless we call them
# the paper's. [Lesson 13](13_a_real_market.ipynb) runs the same study on a real market.
#
# Here are the four backgrounds, by the paper's names. Each is tried with M = 1 to 4 exponentials
# in the kernel.
#
# | Name | The background is |
# |---|---|
# | CONST | one level for the whole day |
# | PL 2h | piecewise linear: straight lines between 4 knots, about two hours apart |
# | PL 30min | straight lines between 13 knots, about half an hour apart |
# | BCB | the paper's spline (Bayesian cubic B-spline) of lessons [03](03_splines_in_natural_time.ipynb) and [04](04_prior_and_mode.ipynb) |
#
# A *study* fits all sixteen models to every day. For the stand-in that takes most of a minute, so
# the course brings the result of `hl.study(hl.stand_in())` with it.

# %%
saved = saved_study("stand-in")
first_days = hl.stand_in(saved.days.index[:48])  # enough to look at more closely
sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else first_days
study = hl.study(sessions) if TICKS else saved
study.doubts().sum().to_frame("fits with this warning")

# %% [markdown]
# Those are the warnings that its fits gave. The commonest is [lesson 09](09_trades_to_events.ipynb)'s, about the one-second
# clock, and [lesson 12](12_how_endogenous.ipynb) takes up the others. We are about to make hundreds more fits, so we silence
# the repeats.

# %%
warnings.simplefilter("ignore", hl.HawkesWarning)

# %% [markdown]
# ## Two kinds of score
#
# A student who has seen the exam paper gets a flattering mark. So does a model that is judged on
# the data it was fitted to. A **score** is the mark with the flattery taken off. Higher is better.
#
# **AIC** (Akaike's information criterion). Near its maximum, $\log L$ is a parabola in each
# parameter. Noise shifts the top of that parabola by about one standard error. On the data we
# fitted, that gains $\tfrac12$ in $\log L$ on average. On fresh data, the same shift loses
# $\tfrac12$. So the fitted $\log L$ flatters the model by 1 for each parameter, and
#
# $$\text{score} = \log L - (\text{number of parameters})$$
#
# estimates how well it would predict a fresh copy of the day. This is $-\text{AIC}/2$, and the
# paper uses it for CONST and PL. Each exponential has two parameters, $\alpha$ and $\beta$, and
# each knot has one, its height.
#
# **ABIC** (its Bayesian cousin). The spline has dozens of weights, but [lesson 04](04_prior_and_mode.ipynb)'s evidence has
# already averaged over them. Only the kernel, $V$ and the typical rate $\mu_c$ were tuned. That is
# $2M + 2$ numbers, so
#
# $$\text{score} = \log\text{evidence} - (2M + 2), \qquad\text{which is } {-\text{ABIC}/2}.$$
#
# We can rebuild both from one day's fits.

# %% tags=["nbval-check-output"]
half_hourly = hl.PiecewiseLinear(spacing=1800)
lines, spline = hl.fit(sessions[0].events, half_hourly, M=2), hl.fit(sessions[0].events, M=2)
print(f"PL 30min: by hand {lines.log_likelihood - (4 + lines.m):.1f}, package {lines.score:.1f}")
print(f"BCB:      by hand {spline.log_evidence - (4 + 2):.1f}, package {spline.score:.1f}")

# %% [markdown]
# ## Table I: the average score
#
# Each entry is the mean score for a day, counted from the best model. So look for the 0 in each
# half: that is the winner.

# %%
paper.beside(study.scores(), paper.SCORES, study.source).round(1)

# %% [markdown]
# **The paper's finding** is on the right. The spline with two exponentials describes the Nikkei
# best. It leads half-hourly lines by 7.7 points a day, and the best constant background, which
# many earlier studies had assumed, by 17.9.
#
# Three things hold in both halves. A constant background is far behind. One exponential is too
# few. And the two stiffest backgrounds want a third exponential, which they use to imitate the
# changes that they cannot follow.
#
# But on the left the lines win, by about 5. An average can hide a lot, so let us look at the days
# one by one. A model's **lead** on a day is its score minus its rival's.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
scores = study.fits.pivot_table("score", index="date", columns=["model", "M"])


def draw_leads(figure, model, M):
    lead, ax = scores["BCB", 2] - scores[model, M], figure.subplots()
    ax.axhline(0, linewidth=1, color="black")
    for days, label, marker, style in [
        (lead > 0, "spline ahead", "^", plots.ESTIMATE),
        (lead <= 0, "rival ahead", "o", plots.OTHER),
    ]:
        ax.plot(study.days["events"][days], lead[days], marker, label=label, **style)
    ax.set_yscale("symlog", linthresh=10, linscale=1.5)
    ax.set_yticks([-30, -10, -5, 0, 5, 10, 30, 100, 300])
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set_ylim(min(-20, 1.5 * lead.min()), max(600, 1.5 * lead.max()))
    ax.set(xlabel="events in the day", ylabel="lead of BCB (log scale beyond ±10)")
    ax.set_title(f"BCB (M = 2) against {model} (M = {M}), {study.source}")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    wins = f"BCB wins on {(lead > 0).sum()} of {len(lead)} days."
    return f"{wins} Mean lead {lead.mean():.1f} (standard error {lead.sem():.1f})."


# %% [markdown]
# **Predict.** Each mark below is a day. The spline beats CONST on nearly all of them. Against
# PL 30min with M = 2, will it lose a little on every day, or lose on most and win clearly on a
# few? Decide, then change the rival.

# %%
leads = Live(
    draw_leads,
    model=choice("rival", ["CONST", "PL 2h", "PL 30min"]),
    M=slider("the rival's M", 1, 4, 2),
)
leads

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It loses on most and wins clearly on a few. On an ordinary day it trails by about 5. On the two
# Bank of Japan days, 29 January and 28 April, it leads by 20 to 30. (The far-right mark is 24 June,
# where the two are level. A study fits the trading halt as if the market were open, and [lesson 10](10_four_days.ipynb)
# showed what that costs the spline.)
#
# Now give the lines M = 1. On all three news days the lead leaps to hundreds. With a second
# exponential, the lines had been passing the shock off as triggering. That rescues most of their
# score, and ruins their branching ratio.
#
# </details>

# %% [markdown]
# So the puzzle has two halves. Why does the spline lose on ordinary days? And why do the news days
# make up for it in the paper, but not here?
#
# ## Ordinary days: a test on fresh copies
#
# Start with each model's penalty, which is $\log L$ minus the score.

# %% tags=["nbval-check-output"]
log_L = study.fits.pivot_table("log_likelihood", index="date", columns=["model", "M"])
penalty = (log_L - scores).median()
print(f"BCB's log L minus the lines': {(log_L['BCB', 2] - log_L['PL 30min', 2]).median():+.0f}")
print(f"penalty: BCB {penalty['BCB', 2]:.0f}, PL 30min {penalty['PL 30min', 2]:.0f}")

# %% [markdown]
# On a typical day the spline fits a little better, but pays more. Is the higher penalty deserved?
# With a real market we could only argue, since 4 January never comes again. With the stand-in we
# know the truth, so we can **run the same day again**: the same background and kernel, with new
# luck. Then we ask each fit, unchanged, how likely it finds events that it has never seen.
#
# This experiment is ours, and it needs the truth, so it always uses the stand-in. We take the first
# 40 days that have no news. Each copy is stamped to the second and jittered, as in [lesson 09](09_trades_to_events.ipynb).

# %%
ordinary = [day for day in first_days if not day.truth.shocks][:40]
fits = {
    "BCB": [hl.fit(day.events, M=2) for day in ordinary],
    "PL 30min": [hl.fit(day.events, half_hourly, M=2) for day in ordinary],
}


# %%
def fresh_copy(day, rng):
    truth = day.truth
    return hl.simulate(truth.mu, truth.alpha, truth.beta, day.events.window, seed=rng).times


def stamped(times, end, rng):
    jittered = np.round(times) + rng.uniform(-0.5, 0.5, len(times))
    return np.sort(jittered[(jittered > 0) & (jittered < end)])


# %% [markdown]
# The judge is [lesson 02](02_likelihood.ipynb)'s $\log L = \sum_i \log\lambda(t_i) - \int\lambda$. The parameters come
# from the fit, and the times from the copy. For the kernels we need
# $\sum_{j \le i} e^{-\beta(t_i - t_j)}$ just after each event. `np.logaddexp.accumulate` keeps a
# running sum of $e^{\beta t_j}$ as a logarithm, so that it cannot overflow.


# %%
def memory(times, beta):
    """For each event (rows) and each β (columns): the sum of e^(−β × age), itself included."""
    exponents = np.outer(times, beta)
    return np.exp(np.logaddexp.accumulate(exponents) - exponents)


def log_likelihood(fit, times):
    end = fit.events.duration
    rates = fit.background(times) + (memory(times, fit.beta) - 1) @ (fit.alpha * fit.beta)
    outside = fit.background(np.arange(0.5, end)).sum()  # ∫ μ, second by second
    triggered = (1 - np.exp(-np.outer(end - times, fit.beta))) @ fit.alpha
    return np.log(rates).sum() - outside - triggered.sum()


# %% tags=["nbval-check-output"]
first = fits["PL 30min"][0]  # on its own day's events, we should agree with the package
print(f"by hand {log_likelihood(first, first.events.times):.1f}")
print(f"package {first.log_likelihood:.1f}")


# %% [markdown]
# Now three contests for each day, with a positive number for a win by the spline: the score; the
# mean $\log L$ on five fresh copies; and how near the fitted $\log\mu$ lies to the true one.


# %%
def contest(day, spline, lines, rng):
    end = day.events.duration
    copies = [stamped(fresh_copy(day, rng), end, rng) for _ in range(5)]
    t = np.linspace(0, end, 1000)
    error = [np.mean(np.log(fit.background(t) / day.truth.mu(t)) ** 2) for fit in (spline, lines)]
    return {
        "score": spline.score - lines.score,
        "fresh": np.mean([log_likelihood(spline, x) - log_likelihood(lines, x) for x in copies]),
        "nearer": error[1] - error[0],
    }


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def show_contests(contests):
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.2), sharex=True, sharey=True)
    shown = contests[["score", "fresh"]]
    bins = np.arange(np.floor(shown.min().min()), shown.max().max() + 1)
    for ax, name, title in zip(panels, shown, ["by the score", "on fresh copies"], strict=True):
        lead = shown[name]
        ax.hist(lead[lead <= 0], bins, **plots.OTHER)
        ax.hist(lead[lead > 0], bins, **plots.ESTIMATE)
        ax.axvline(0, linewidth=1, color="black")
        ax.set(title=title, xlabel="← lines ahead    lead of BCB    spline ahead →")
    panels[0].set_ylabel("days")
    figure.suptitle(f"{len(contests)} ordinary days, synthetic stand-in")
    plt.show()
    wins = (contests > 0).sum()
    print(f"Of {len(contests)} days, the spline has the better score on {wins['score']},")
    print(f"predicts better on {wins['fresh']}, and is nearer the truth on {wins['nearer']}.")


# %% [markdown]
# **Predict.** The lines have the better score on nearly all of these days. On how many of the 40
# will the spline predict fresh copies better: almost none, about half, or most?

# %%
rng = np.random.default_rng(0)
trios = list(zip(ordinary, fits["BCB"], fits["PL 30min"], strict=True))
contests = pd.DataFrame([contest(*trio, rng) for trio in trios])
show_contests(contests)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Most: about 30 of the 40, and by about 2 points on average. Its background is also nearer the
# truth on about 30. The model that loses on the score is the better one at predicting.
#
# </details>

# %% [markdown]
# How can that be? The two scores answer different questions. AIC asks how well the *fitted* curve
# would predict a fresh copy of the day. The evidence asks how well the *prior* predicted this day,
# before its weights had seen any of it. Its penalty for a parameter that $n$ events determine is
# about $\frac12\log n$, where AIC's stays at 1. Using exactly $\frac12\log n$ gives the well-known
# **BIC**. So this is the old quarrel between AIC and BIC: an easy exam and a hard one.
#
# To say it again: Table I sets the lines an easy exam and the spline a hard one, and then compares
# the marks. Nothing is broken, but **a gap of a few points between the two kinds of score means
# little**. On these days the handicap runs against the spline, which makes its win in the paper
# more impressive.
#
# ## News days: flip the table
#
# Now the other half. The stand-in has news on three dates, and the paper reports the spline's lead
# on those same dates. A lead of 122 on one day adds 1 to the mean over 122 days.

# %% tags=["nbval-check-output"]
lead = scores["BCB", 2] - scores["PL 30min", 2]
news = paper.FOUR_DAYS["BCB's lead"].nlargest(3)
print(f"the paper's: {news.round().tolist()}, which add {news.sum() / 122:.1f} to its mean of 7.7")
if not TICKS:
    ours = lead[news.index.astype(str)]
    print(f"stand-in:    {ours.round().tolist()}, which add {ours.sum() / 122:.1f}")

# %% [markdown]
# Three days supply three quarters of the paper's lead. Our three invented ones supply next to
# nothing. So it matters how hard the shocks hit, as well as how many there are.
#
# Let us try both. We leave the stand-in as it is, and add a shock to *copies* of four days. The
# shock is [lesson 08](08_news_shock.ipynb)'s: a jump, here at a random time, that fades over five minutes. Its **size** is
# the number of events that it adds on average, offspring included. Clusters do not interfere with
# one another, so we can simulate the shock's clusters alone and pour them in.


# %%
def with_shock(day, size, rng):
    old, alpha, beta = day.events, [0.25, 0.16], [2, 0.1]  # the stand-in's kernel
    height = size * (1 - sum(alpha)) / 300
    shock = hl.NewsShock(
        time=rng.uniform(0.2, 0.8) * old.duration, base=0, height=height, decay=300
    )
    extra = stamped(hl.simulate(shock, alpha, beta, old.window, seed=rng).times, old.duration, rng)
    events = hl.Events(np.sort(np.r_[old.times, extra]), old.window, origin=old.origin)
    return replace(day, events=events, truth=None)


# %% [markdown]
# For each of four sizes we fit all sixteen models again, and note how far the shock moved each
# one's score, measured against the spline's. If a share of the days had such a shock, Table I would
# move by that share of the change. Between our four sizes, we interpolate. Four days are a small
# sample, so with shocks on most days, trust the winning row but not the order of the others.


# %%
def change_in_table(days, size, seed):
    rng = np.random.default_rng(seed)
    days = [with_shock(day, size, rng) for day in days]
    shocked = hl.study(days, other_k=(), n_jobs=1, progress=False)
    change = shocked.scores() - scores.loc[shocked.days.index].mean().unstack()
    return change - change.loc["BCB", 2]


SIZES = [100, 300, 1000, 2000]
changes = [change_in_table(sessions[:4], size, seed=0) for size in SIZES]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code, and the interpolation. Click to open.
def table_with_shocks(count, size, changes=changes):
    weights = [np.interp(size, SIZES, row) for row in np.eye(len(SIZES))]
    change = sum(weight * table for weight, table in zip(weights, changes, strict=True))
    table = (study.scores() + count / len(study.days) * change).loc[paper.SCORES.index]
    return table - table.max().max()


def draw_table(figure, count, size):
    table = table_with_shocks(count, size)
    titles = [f"ours: {study.source} + simulated shocks", "the paper's: Nikkei 225 mini"]
    for ax, shown, title in zip(figure.subplots(1, 2), [table, paper.SCORES], titles, strict=True):
        ax.imshow(shown, cmap="Oranges", vmin=-25, vmax=20, aspect="auto")
        for (row, column), value in np.ndenumerate(shown):
            look = {"weight": "bold", "bbox": {"facecolor": "white"}} if value == 0 else {}
            ax.text(column, row, f"{value:.1f}", ha="center", va="center", **look)
        ax.set_xticks(range(4), [f"M = {M}" for M in shown.columns])
        ax.set_yticks(range(4), shown.index)
        ax.set_title(title, fontsize=11)
    (winner, best), (second, behind) = table.max(axis=1).nlargest(2).items()
    added = f"With shocks of {size:,} events added to {count} of {len(study.days)} days"
    return f"{added}, {winner} wins. It leads {second} by {best - behind:.1f}."


# %% [markdown]
# **Predict.** An ordinary day has about 1,900 events. With shocks of 1,000, about how many of the
# 122 days need one before the spline wins: 3, 20 or 100? And with shocks of 100?

# %%
flipper = Live(
    draw_table,
    count=slider("days with a shock", 0, len(study.days), 1),
    size=slider("size (events)", 100, 2000, 1000, step=100),
)
flipper

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# About 20, which is less than one day a week. Shocks of 300 need two or three times as many days.
# Shocks of 100 leave the lines ahead even on 100 days, because the lines can pass so small a burst
# off as triggering at little cost. Number and size both count.
#
# Three more shocks are never enough, at any size on this slider. None of ours earns the spline
# anything like the 300 points of the paper's two biggest days.
#
# </details>

# %% [markdown]
# That solves the puzzle. **The ranking belongs to the data as much as to the models.** The spline
# pays a few points every day for being able to turn quickly, and is repaid on days when the
# background does turn quickly. Our stand-in is smooth on 119 days of 122. The Nikkei, to judge by
# the paper's table, was far rougher.
#
# The paper says as much itself. It sets apart the *calm days*, the three quarters with the smallest
# range of prices, and on those it finds PL 30min ahead of the spline by 0.3.
#
# ## Table III: how many splines?
#
# The paper puts a knot every $k = 50$ events. Would fewer splines do? Here all the scores are ABIC,
# so they compare fairly.

# %%
by_k = study.scores_by_k()
paper.beside(by_k, paper.SCORES_BY_K.loc[by_k.index], study.source).round(1)

# %% [markdown]
# Read down the column M = 2. More splines (a smaller $k$) cost next to nothing, since the prior
# keeps still those that are not needed. But on our smooth days they gain little, while in the paper
# they gain 10 points. That is another sign that the real background has fine detail which ours
# lacks.
#
# ## Figure 4: testing the tests
#
# A score only ranks models, and the best of them might still be wrong. [Lesson 02](02_likelihood.ipynb)'s KS test asks
# whether a model is right. Its p-value is the chance that a right model would miss by as much as
# ours did. So for a right model, the p-value is under 0.1 on a tenth of the days, under 0.5 on half
# of them, and so on: the days' p-values are *uniform*.
#
# That gives a second test, a KS test *on the p-values*. Plot the share of days at or below each
# p-value. A right model should follow the diagonal, and stay inside the grey zone 95 times in 100.
# A model that misfits has too many small p-values, and bulges *above* the zone. The paper reports
# that on the Nikkei the spline alone stays inside.
#
# **Predict.** The stand-in really has two exponentials and a curved background, so BCB with M = 2
# is very nearly the right kind of model. Will its curve run inside the zone, above it or below it?

# %%
study.figure(4)
plt.show()

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Far below, with all the others. The p-values are too **high**: half of them are about 0.9 or
# more. Every model fails, for fitting too well.
#
# </details>

# %% [markdown]
# ### What "the true model fails" means
#
# It is tempting to say that even the true model fails this test. But "the true model" could mean
# the true *numbers*, or the true *kind* of model with its numbers fitted to the day. On the
# stand-in we can try each. Here is [lesson 02](02_likelihood.ipynb)'s time rescaling, with the true numbers and no
# fitting.


# %%
def true_pvalue(truth, times):
    gaps = np.diff(times)
    outside = truth.mu(times[:-1] + gaps / 2) * gaps  # μ hardly changes within a gap
    used_up = memory(times, truth.beta)[:-1] * (1 - np.exp(-np.outer(gaps, truth.beta)))
    return stats.kstest(1 - np.exp(-outside - used_up @ truth.alpha), "uniform").pvalue


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def show_pvalues(panels):
    figure, axes = plt.subplots(1, len(panels), figsize=(9, 3.6), sharey=True)
    for ax, (title, curves) in zip(axes, panels.items(), strict=True):
        n = len(next(iter(curves.values())))
        zone, ends = stats.kstwo.isf(0.05, n), np.array([0, 1])
        ax.fill_between(ends, ends - zone, ends + zone, alpha=0.25, linewidth=0, **plots.DATA)
        dashes = ["-", "--", "-.", ":"]
        for (name, p), colour, dash in zip(curves.items(), plots.COLOURS, dashes, strict=False):
            shares = np.r_[np.arange(n + 1) / n, 1]
            ax.step(np.r_[0, np.sort(p), 1], shares, dash, where="post", color=colour, label=name)
        ax.set(xlim=(-0.02, 1.02), ylim=(0, 1.02), xlabel="a day's KS p-value", title=title)
    axes[0].set_ylabel("share of days at or below it")
    if len(curves) > 1:
        axes[0].legend(loc="upper left")
    figure.suptitle(f"{n} ordinary days, synthetic stand-in (grey: the 95% zone)")
    plt.show()


# %% [markdown]
# **Predict.** We test the true numbers twice: on fresh copies with exact times, and on the
# stand-in's own events, which were stamped to the second and jittered. Which of the two will pass?

# %%
rng = np.random.default_rng(0)
exact = [true_pvalue(day.truth, fresh_copy(day, rng)) for day in ordinary]
jittered = [true_pvalue(day.truth, day.events.times) for day in ordinary]
refitted = [fit.ks_test().pvalue for fit in fits["BCB"]]
show_pvalues(
    {
        "true numbers, exact times": {"truth": exact},
        "true numbers, jittered": {"truth": jittered},
        "fitted numbers, jittered": {"BCB": refitted},
    }
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Only the first (and, like any right model, it fails for about one seed in twenty). On jittered
# times the true numbers give p-values that are too **low**. The kernel's fast part lasts half a
# second, and the one-second clock has blurred it. The events that we hold no longer follow the
# numbers that made them.
#
# </details>

# %% [markdown]
# So the test itself is sound, and there are two failures, in opposite directions.
#
# - **The true numbers fail on jittered times**, with p-values that are too low. That is real
#   misfit, made by the clock.
# - **The fitted model fails** with p-values that are too high. Fitting absorbs the blur into a
#   slower $\beta$, and goes on to hug the day's own noise. The KS test assumes that the model was
#   chosen before the data were seen, so it is too lenient. This is the failure in Figure 4.
#
# ### The bootstrap's correction
#
# The cure for leniency, which you met in [lesson 02](02_likelihood.ipynb)'s exercises, is a fair comparison. Simulate days
# from the fit, and *refit* each, so that it is hugged just as the real day was. Then see where the
# real day's KS distance ranks among theirs. This is a **bootstrap**, and using it here is our
# addition. With 19 simulations for each day, the p-values come in steps of 0.05. Each model has its
# best M in the stand-in's Table I.

# %%
fits["PL 2h"] = [hl.fit(day.events, hl.PiecewiseLinear(spacing=7200), M=3) for day in ordinary]
fits["CONST"] = [hl.fit(day.events, hl.Constant(), M=3) for day in ordinary]

# %% [markdown]
# **Predict.** After the correction, the spline should come into the zone. CONST is plainly the
# wrong model for these days. Will the test now catch it?

# %%
rng, plain, corrected = np.random.default_rng(0), {}, {}
for name, days in fits.items():
    plain[name] = [fit.ks_test().pvalue for fit in days]
    corrected[name] = [fit.ks_test(bootstrap=19, seed=rng).pvalue for fit in days]
show_pvalues({"Figure 4, plain": plain, "Figure 4, with our bootstrap": corrected})

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. All four curves move up to the diagonal, CONST's among them. The gaps between events mostly
# reflect the fast kernel, and a slow exponential imitates the moving background well enough to hide
# the rest. The score put CONST about 20 points behind, so it sees what this test misses.
#
# </details>

# %% [markdown]
# Passing a test is therefore not proof. Read the paper's Figure 4 with that in mind. Its three
# rejections are informative if they come from small p-values, since a lenient test that still
# objects has found something. The spline's pass is weaker news: leniency pushes a curve down,
# misfit pushes it up, and it can land in the zone because the two cancel.
#
# ### The test that does see it
#
# All of this was the paper's test, of the gaps. It cannot see *when* a gap came, so it is nearly
# blind to a wrong background. A KS test of the rescaled times is not ([lesson 06](06_theory_and_checks.ipynb)). Here is the share
# of days on which each test rejects each model.

# %%
study.diagnostics().round(2)

# %% [markdown]
# On the stand-in, the times reject the constant background on most days, where the gaps hardly ever
# do.
#
# ## Summary
#
# - The paper found that the spline with two exponentials describes the Nikkei best, and that it
#   gains most on days with big news.
# - AIC takes 1 for each parameter. ABIC, like BIC, takes more. On the stand-in's ordinary days the
#   spline loses on the score, yet predicts fresh copies better.
# - The stand-in ranks the lines first because its shocks are few, and earn the spline little. With
#   enough large shocks, the ranking flips.
# - Plain KS p-values of fitted models are too high, and a bootstrap corrects them. Those of the
#   true numbers are too low once the times are jittered. Always look at which way a test fails.
#
# The choice of model matters because it changes the branching ratio. That is the paper's real
# point, and the subject of [lesson 12](12_how_endogenous.ipynb).
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this spoils them.
key_1 = Key(
    -5010,
    hint="Count the kernel's parameters and the background's, and take both from log L.",
    mistakes={
        "Each exponential has two parameters.": -5007,
        "Count the knots, and not the lines between them.": -5009,
        "The parameters are penalised, so they should lower the score.": -4990,
        "That is AIC itself. The score is −AIC/2.": 10020,
    },
    relative=0,
)
key_2 = Key(
    (122 * 7.7 + 92 * 0.3 - 718.8) / 27,
    hint="Turn each mean into a total. The totals of the three groups add up to that of all days.",
    mistakes={
        "On calm days the spline is behind, so its lead is negative.": (939.4 - 27.6 - 718.8) / 27,
        "The three news days are not among the days that are left.": (939.4 + 27.6 - 718.8) / 30,
        "Take the three news days out of the total as well.": (939.4 + 27.6) / 27,
    },
    within=0.2,
)
_distances = np.array([11, 25, 14, 18, 31, 9, 16, 22, 13]) / 1000
key_3 = Key(
    lambda real, others: (1 + np.sum(others >= real)) / (1 + len(others)),
    cases=[(0.0235, _distances), (0.018, _distances), (0.04, _distances[:4])],
    hint="Which days missed by at least as much as the real one, and out of how many?",
    mistakes={
        "Count the real day too, above the line and below it.": lambda x, xs: np.mean(xs >= x),
        "A tie fits just as badly, so it counts.": lambda x, xs: (1 + sum(xs > x)) / (1 + len(xs)),
        "A larger distance is a worse fit. Count those that are at least as large.": (
            lambda x, xs: (1 + sum(xs <= x)) / (1 + len(xs))
        ),
    },
)
key_4 = Key(
    ["above", "below", "inside"],
    hint="Too many small p-values put the curve above the zone. What does fitting do to them?",
    mistakes={
        "The correction lowers every p-value. Your friend's were only just uniform.": [
            "inside",
            "below",
            "inside",
        ],
        "Fitting makes plain p-values too high, so too few are small.": [
            "above",
            "inside",
            "inside",
        ],
    },
)

# %% [markdown]
# **1.** PL 2h with M = 3 reaches $\log L = -5000$ on a day from 9:00 to 15:10. What is its score?

# %% tags=["exercise"]
answer_1 = ...
check(answer_1, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# answer_1 = -5000 - (2 * 3 + 4)
# check(answer_1, key_1)
# ```
#
# Three exponentials have six parameters, and the four knots have a height each.
#
# </details>

# %% [markdown]
# **2.** Was the Nikkei rough on only three days? You can tell from the paper's numbers alone. The
# spline's mean lead over PL 30min is 7.7 on all 122 days. On the calm days, say 92 of them, it
# trails by 0.3. The three news days, which we take not to be calm, have the leads in `news`. What
# is its mean lead on the days that are left?

# %% tags=["exercise"]
answer_2 = ...
check(answer_2, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# answer_2 = (122 * 7.7 - 92 * -0.3 - news.sum()) / (122 - 92 - 3)
# check(answer_2, key_2)
# ```
#
# About 9, over 27 days. So beside its three great shocks, the real market had more days on which
# the spline won clearly. The stand-in has nothing like them.
#
# </details>

# %% [markdown]
# **3.** Write the bootstrap's last step. `observed` is the real day's KS distance, and `simulated`
# is an array of those of the refitted simulations. Pool them all, the real day included. The
# p-value is the share of the pool that fits at least as badly as the real day.


# %% tags=["exercise"]
def bootstrap_p(observed, simulated):
    return ...


check(bootstrap_p, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def bootstrap_p(observed, simulated):
#     return (1 + np.sum(simulated >= observed)) / (1 + len(simulated))
#
#
# check(bootstrap_p, key_3)
# ```
#
# If the model is right, the real day is just one more of the pool, and is as likely to take any
# rank as any other. That is why the corrected p-values are uniform. With 19 simulations, the
# smallest possible is 1/20.
#
# </details>

# %% [markdown]
# **4.** A friend fits a model to 500 days. Its *plain* p-values lie right on the diagonal, and your
# friend is delighted. After the bootstrap's correction, where do you expect the curve: `"above"`,
# `"inside"` or `"below"` the zone? And for a model that is really right, where is the plain curve,
# and where the corrected one?

# %% tags=["exercise"]
answer_4 = [..., ..., ...]  # your friend's corrected; a right model's plain; and its corrected
check(answer_4, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# answer_4 = ["above", "below", "inside"]
# check(answer_4, key_4)
# ```
#
# A right model, once fitted, has plain p-values that are too high. Your friend's are not, so some
# misfit must be pulling them down. The correction lowers them further, and the misfit shows as too
# many small p-values.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara, "Hawkes process model with a time-dependent background rate and its
#   application to high-frequency financial data", *Physical Review E* 96, 012303 (2017). You can
#   now read the first part of its Results, and its appendix on model selection.
# - Akaike, "A new look at the statistical model identification", *IEEE Transactions on Automatic
#   Control* 19, 716 (1974). The source of the penalty of 1 for each parameter.
# - Lallouache and Challet, "The limits of statistical significance of Hawkes processes fitted to
#   financial data", arXiv:1406.3967. It asks how long a stretch of currency trading a Hawkes
#   process can fit before the tests reject it.
