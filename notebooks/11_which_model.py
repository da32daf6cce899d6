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
# **The puzzle.** Four backgrounds and four sizes of kernel make sixteen models. The paper ranks
# them by a score, and on the real Nikkei its spline comes first. On our stand-in the true
# background is a curve, but straight lines come first. Why?
#
# **Aims.** By the end you can
#
# 1. say how the two kinds of score differ,
# 2. test a model on new data,
# 3. show how days with news change the ranking,
# 4. read a KS test over many days, and correct it with a bootstrap.

# %%
import os
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.keys import which_model as keys
from hawkeslab.widgets import Live, check, choice, setup, show, slider

setup()
warnings.simplefilter("ignore", hl.HawkesWarning)  # we count the warnings below

# %%
# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# ## The study
#
# Unless you set `TICKS`, this lesson uses 122 days of the **synthetic stand-in**, and the text
# gives its numbers. The stand-in shows how scores behave when the truth is known. It cannot
# confirm or refute the paper's ranking.
#
# | Name | Background |
# |---|---|
# | CONST | one level for the whole day |
# | PL 2h | straight lines between 4 knots, about two hours apart |
# | PL 30min | straight lines between 13 knots, about half an hour apart |
# | BCB | the spline of lessons [03](03_splines_in_natural_time.ipynb) to [05](05_evidence.ipynb) |
#
# A **study** fits each background to every day, with M = 1 to 4 exponentials. For Table III it adds
# sixteen more splines, so it makes 32 fits a day. The course includes the stand-in's study.

# %% tags=["nbval-check-output"]
saved = saved_study("stand-in")
first_days = hl.stand_in(saved.days.index[:48])
sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else first_days
study = hl.study(sessions) if TICKS else saved
warned = study.fits["warnings"].str.contains("Resolution").sum()
print(f"Of {len(study.fits):,} fits, {warned:,} warn of a time scale under one step of the clock.")

# %% [markdown]
# [Lesson 09](09_trades_to_events.ipynb) explained that warning.
#
# ## Two kinds of score
#
# The log-likelihood $\log L$ of a fitted model is too high, because the fit has followed the noise
# in its data. A **score** corrects for this overfitting. A higher score is better.
#
# **AIC** is Akaike's information criterion. Noise moves each fitted parameter by about one standard
# error. On average, this adds $\tfrac12$ to $\log L$ on the fitted data, and removes $\tfrac12$ on
# new data. So for CONST and PL, the paper subtracts 1 for each parameter:
#
# $$\text{score} = \log L - (\text{number of parameters}) = -\text{AIC}/2 .$$
#
# Each exponential has two parameters, $\alpha$ and $\beta$. Each knot has one, its height.
#
# **ABIC** is Akaike's Bayesian information criterion, which the paper uses for the spline. The
# evidence of [lesson 05](05_evidence.ipynb) averages over the spline's weights. Only the kernel,
# the smoothness $V$ and the typical rate $\mu_c$ are fitted, so
#
# $$\text{score} = \log\text{evidence} - (2M + 2) = -\text{ABIC}/2 .$$
#
# ## Table I: the mean score
#
# Each entry is the mean score for a day, minus that of the best model. So the best model has 0.

# %%
paper.beside(study.scores(), paper.SCORES, study.source).round(1)

# %% [markdown]
# **In the paper the spline is best by 7.7 points a day, but on the stand-in PL 30min is best by
# 5.2.** In both, a constant background is far behind, and one exponential is too few.
#
# A mean can hide large differences between days. A model's **lead** on one day is its score minus
# that of a rival model.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
scores = study.fits.pivot_table("score", index="date", columns=["model", "M"])


def draw_leads(figure, model, M):
    """Each day is one mark: the spline's lead over the chosen rival, against the day's number of
    events. Triangles above the zero line are days that the spline wins. Circles below it are days
    that the rival wins."""
    lead = scores["BCB", 2] - scores[model, M]
    events = study.days["events"]
    wins = lead > 0
    ax = figure.subplots()
    ax.axhline(0, linewidth=1, color="black")
    ax.plot(events[wins], lead[wins], "^", label="spline ahead", **plots.ESTIMATE)
    ax.plot(events[~wins], lead[~wins], "o", label="rival ahead", **plots.OTHER)
    ax.set_yscale("symlog", linthresh=10, linscale=1.5)
    ax.set_yticks([-30, -10, -5, 0, 5, 10, 30, 100, 300])
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set_ylim(min(-20, 1.5 * lead.min()), max(600, 1.5 * lead.max()))
    ax.set(xlabel="events in the day", ylabel="lead (log scale beyond ±10)")
    ax.set_title(f"BCB (M = 2) against {model} (M = {M}), {study.source}")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return (
        f"The spline wins on {wins.sum()} of {len(lead)} days. "
        f"Mean lead {lead.mean():.1f} (standard error {lead.sem():.1f})."
    )


# %% [markdown]
# **Predict.** Each mark is a day, and the spline beats CONST on nearly all of them. Against
# PL 30min with M = 2, will the spline lose a little on every day, or win clearly on a few?

# %%
leads = Live(
    draw_leads,
    model=choice("rival's background", ["CONST", "PL 2h", "PL 30min"]),
    M=slider("rival's exponentials M", 1, 4, 2),
)
leads

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The spline loses to PL 30min by about 5 on an ordinary day, and wins by 20 to 30 on two days
# with news.** The third day with news, at the far right, is a tie because of its trading halt
# ([lesson 10](10_four_days.ipynb)).
#
# Now give PL 30min M = 1. The spline's lead on all three days rises above 200. With M = 2, the
# lines had used their second exponential to describe the news as triggering.
#
# </details>

# %% [markdown]
# ## Why does the spline lose on ordinary days?
#
# We split each score into $\log L$ and the amount that is subtracted from it, and take the median
# over the days.

# %% tags=["nbval-check-output"]
log_L = study.fits.pivot_table("log_likelihood", index="date", columns=["model", "M"])
better_fit = (log_L["BCB", 2] - log_L["PL 30min", 2]).median()
subtracted = (log_L - scores).median()
print(f"The spline's log L minus that of PL 30min: {better_fit:+.0f}")
print(f"Subtracted for the spline: {subtracted['BCB', 2]:.0f}")
print(f"Subtracted for PL 30min: {subtracted['PL 30min', 2]:.0f}")

# %% [markdown]
# **The spline fits a typical day slightly better, but its score subtracts 8 more.** Does the spline
# really predict worse? Our own experiment tests this. It needs the truth, so it always uses the
# stand-in.
#
# 1. Fit both models to a day without news.
# 2. Simulate five **fresh copies** of that day: new events, from its true background and kernel.
# 3. Compute each fit's $\log L$ on the copies, without fitting again.
# 4. Repeat for 40 days.
#
# Each copy gets the jitter of [lesson 09](09_trades_to_events.ipynb). Its $\log L$ comes from the
# formula of [lesson 02](02_likelihood.ipynb).


# %%
def jittered(events, rng):
    times = np.round(events.times) + rng.uniform(-0.5, 0.5, len(events))
    is_inside = (times > 0) & (times < events.duration)
    return np.sort(times[is_inside])


def log_likelihood(fit, times):
    end = fit.events.duration
    exponents = np.outer(times, fit.beta)
    log_sums = np.logaddexp.accumulate(exponents)  # a plain sum of exp(βt) would overflow
    earlier_events = np.exp(log_sums - exponents) - 1  # the sum of exp(−β × age)
    intensity = fit.background(times) + earlier_events @ (fit.alpha * fit.beta)
    background_area = fit.background(np.arange(0.5, end)).sum()  # second by second
    kernel_areas = (1 - np.exp(-np.outer(end - times, fit.beta))) @ fit.alpha
    return np.log(intensity).sum() - background_area - kernel_areas.sum()


# %%
ordinary = [day for day in first_days if not day.truth.shocks][:40]
splines = [hl.fit(day.events, M=2) for day in ordinary]
lines = [hl.fit(day.events, hl.PiecewiseLinear(spacing=1800), M=2) for day in ordinary]


def gain_on_copies(truth, spline, line, rng):
    gains = []
    for _ in range(5):
        copy = hl.simulate(truth.mu, truth.alpha, truth.beta, spline.events.window, seed=rng)
        times = jittered(copy, rng)
        gains.append(log_likelihood(spline, times) - log_likelihood(line, times))
    return np.mean(gains)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_comparison(gains):
    by_score = [spline.score - line.score for spline, line in zip(splines, lines, strict=True)]
    panels = {"Score": np.array(by_score), "log L on fresh copies": np.array(gains)}
    bins = np.arange(np.floor(min(*by_score, *gains)), max(*by_score, *gains) + 1)
    figure, axes = plt.subplots(1, 2, sharex=True, sharey=True)
    for ax, (name, differences) in zip(axes, panels.items(), strict=True):
        wins = differences > 0
        ax.hist(differences[~wins], bins, **plots.OTHER)
        ax.hist(differences[wins], bins, **plots.ESTIMATE)
        ax.axvline(0, linewidth=1, color="black")
        ax.set_title(f"{name}\nThe spline wins {wins.sum()} of {len(wins)} days")
        ax.set_xlabel("spline minus PL 30min")
    axes[0].set_ylabel("days")
    figure.suptitle("Days without news, synthetic stand-in")


# %% [markdown]
# **Predict.** PL 30min has the better score on nearly all of these 40 days. On how many will the
# spline predict the fresh copies better: almost none, about half, or most?

# %% tags=["result"]
rng = np.random.default_rng(0)
truths = [day.truth for day in ordinary]
gains = [gain_on_copies(*one_day, rng) for one_day in zip(truths, splines, lines, strict=True)]
draw_comparison(gains)
show(
    "Two histograms of the spline minus PL 30min, over 40 days. The differences in score are "
    "negative on all days but one. The differences in log L on fresh copies are mostly positive."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The spline has the worse score, but it predicts better on about 30 of the 40 days.** Its mean
# gain in $\log L$ is about 2.
#
# </details>

# %% [markdown]
# The two scores answer different questions. AIC estimates how well the *fitted* curve predicts a
# fresh copy. The evidence measures how well the *prior* predicted this day. For a parameter that
# $n$ events determine, its Occam factor subtracts about $\frac12\log n$, and AIC subtracts only 1.
# The Bayesian information criterion, **BIC**, subtracts exactly $\frac12\log n$.
#
# Table I mixes the two kinds of score, so **a lead of a few points between the spline and another
# background means little.**
#
# ## How much news changes the ranking?
#
# The paper reports the spline's lead over PL 30min on three days with news. The stand-in has
# invented news on the same dates.

# %% tags=["nbval-check-output"]
papers = paper.FOUR_DAYS["BCB's lead"].nlargest(3)
daily = saved.fits.query("M == 2").pivot_table("score", index="date", columns="model")
ours = (daily["BCB"] - daily["PL 30min"])[papers.index.astype(str)]
print(f"In the paper, the three days add {papers.sum() / 122:.1f} to the mean lead over 122 days.")
print(f"On the stand-in, they add {ours.sum() / 122:.1f}.")

# %% [markdown]
# **Three days give 5.9 of the paper's mean lead of 7.7.** The stand-in's news gives almost nothing.
# So we add more news to it, and see when the ranking changes.
#
# We add the shock of [lesson 08](08_news_shock.ipynb): a jump at a random time, which decays over
# five minutes. Its **size** is the mean number of events that it adds, with those that they
# trigger. Clusters are independent, so we can simulate the shock's events separately.


# %%
def with_shock(day, size, rng):
    old = day.events
    height = size * (1 - 0.41) / 300  # the stand-in's branching ratio is 0.41
    time = rng.uniform(0.2, 0.8) * old.duration
    shock = hl.NewsShock(time=time, base=0, height=height, decay=300)
    extra = hl.simulate(shock, alpha=[0.25, 0.16], beta=[2, 0.1], window=old.window, seed=rng)
    times = np.sort(np.r_[old.times, jittered(extra, rng)])
    return replace(day, events=hl.Events(times, old.window, origin=old.origin), truth=None)


# %% [markdown]
# We add a shock to four days, fit all the models again, and measure the mean change in each score.
# If a share of all days had such a shock, Table I would move by that share of the change. We
# interpolate between four sizes. Four days are a small sample, so the result is approximate.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The new fits, the interpolation and the drawing code. Click to open.
SIZES = [100, 300, 1000, 2000]


def change_in_table(days, size, seed):
    rng = np.random.default_rng(seed)
    days = [with_shock(day, size, rng) for day in days]
    shocked = hl.study(days, other_k=(), n_jobs=1, progress=False)
    before = scores.loc[shocked.days.index].mean().unstack()
    change = shocked.scores() - before
    return change - change.loc["BCB", 2]


changes = [change_in_table(sessions[:4], size, seed=0) for size in SIZES]


def table_with_shocks(count, size, changes=changes):
    weights = [np.interp(size, SIZES, row) for row in np.eye(len(SIZES))]
    change = sum(weight * table for weight, table in zip(weights, changes, strict=True))
    share = count / len(study.days)
    table = (study.scores() + share * change).loc[paper.SCORES.index]
    return table - table.max().max()


def draw_scores(ax, table, title):
    ax.imshow(table, cmap="Oranges", vmin=-25, vmax=20, aspect="auto")
    for (row, column), value in np.ndenumerate(table):
        text = ax.text(column, row, f"{value:.1f}", ha="center", va="center")
        if value == 0:
            text.set(weight="bold", bbox={"facecolor": "white"})
    ax.set_xticks(range(4), [f"M = {M}" for M in table.columns])
    ax.set_yticks(range(4), table.index)
    ax.set_title(title, fontsize=11)


def draw_table(figure, count, size):
    """Two coloured tables of mean scores, with a row for each background and a column for each M.
    The left table is ours, with the added shocks, and the right table is the paper's. In each, a
    white box marks the best model."""
    table = table_with_shocks(count, size)
    left, right = figure.subplots(1, 2)
    draw_scores(left, table, f"ours: {study.source} + simulated shocks")
    draw_scores(right, paper.SCORES, "the paper's: Nikkei 225 mini")
    ranking = table.max(axis=1).sort_values(ascending=False)
    return (
        f"With shocks of {size:,} events added to {count} of {len(study.days)} days, "
        f"{ranking.index[0]} wins. It leads {ranking.index[1]} by {-ranking.iloc[1]:.1f}."
    )


# %% [markdown]
# **Predict.** A mean day has about 2,000 events. How many of the 122 days need a shock of 1,000
# events before the spline (BCB) wins: 3, 20 or 100? Are shocks of 100 events enough?

# %%
shocks = Live(
    draw_table,
    count=slider("days with an added shock", 0, len(study.days), 1, stops=[3, 20, 50, 100]),
    size=slider("size of a shock (events)", 100, 2000, 1000, step=100, stops=[300]),
)
shocks

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The spline wins when about 20 of the 122 days have a shock of 1,000 events.** Shocks of 300 need
# about 50 days. Shocks of 100 are not enough even on 100 days, because the lines can describe so
# small a burst as triggering. Three added shocks are not enough at any size on the slider.
#
# </details>

# %% [markdown]
# **The ranking depends on how often the background changes quickly.** The stand-in is smooth on 119
# days of 122, so PL 30min wins. The paper reports a similar effect. On its calm days, which are the
# three quarters on which the price moved least, PL 30min leads the spline by 0.3.
#
# ## Table III: how many basis functions?
#
# The spline has a knot every $k$ events, and the paper uses $k = 50$. All these scores are ABIC, so
# they are comparable.

# %%
by_k = study.scores_by_k()
paper.beside(by_k, paper.SCORES_BY_K.loc[by_k.index], study.source).round(1)

# %% [markdown]
# **From k = 200 to k = 50, the score at M = 2 rises by 10.2 in the paper, and by 1.8 on the
# stand-in.** A smooth background needs few basis functions. Extra ones do not lower the score,
# because the prior keeps the curve smooth.
#
# ## Figure 4: does any model fit?
#
# A score only ranks models, and the best one may still be wrong. The KS test of the gaps
# ([lesson 02](02_likelihood.ipynb)) gives each day a p-value. For a right model these p-values are
# **uniform**: a tenth of them are under 0.1, half are under 0.5, and so on.
#
# Figure 4 plots the share of days at or below each p-value. Uniform p-values stay in a grey
# **zone** around the diagonal, 95 times in 100. Too many small p-values put the curve above the
# zone. In the paper, only the spline stays inside.
#
# **Predict.** The stand-in has two exponentials and a curved background, so BCB with M = 2 is
# nearly the right model. Will the curve of its p-values lie inside the zone, above it or below it?

# %% tags=["result"]
study.figure(4)
show(
    "The share of days at or below each p-value, for four models. All four curves lie together, "
    "far below the grey zone around the diagonal. They reach one half at a p-value of 0.9."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **All four curves lie far below the zone, because the p-values are too high.** Half of them are
# about 0.9 or more. The test assumes that the parameters were chosen before the data were seen. Our
# parameters were fitted to these same events, so the events agree with them too well.
#
# </details>

# %% [markdown]
# ## The bootstrap
#
# A **bootstrap** corrects the p-value by simulation. The paper does not use one, so this step is
# ours. It uses the test's **KS distance**, the largest difference between the observed and the
# expected distribution of the gaps.
#
# 1. Simulate 19 days from the fit.
# 2. Fit the model again to each simulated day, and compute its KS distance.
# 3. Add the observed day's distance, to make 20. The p-value is the share of the 20 that are at
#    least as large as the observed one.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_pvalues(plain, corrected):
    n = len(ordinary)
    zone = stats.kstwo.isf(0.05, n)
    ends = np.array([0, 1])
    shares = np.r_[np.arange(n + 1) / n, 1]
    styles = {"BCB": plots.ESTIMATE, "CONST": plots.OTHER | {"linestyle": "--"}}
    panels = {"Plain p-values": plain, "With our bootstrap": corrected}
    figure, axes = plt.subplots(1, 2, sharey=True)
    for ax, (title, curves) in zip(axes, panels.items(), strict=True):
        ax.fill_between(ends, ends - zone, ends + zone, alpha=0.25, linewidth=0, **plots.DATA)
        for name, pvalues in curves.items():
            steps = np.r_[0, np.sort(pvalues), 1]
            ax.step(steps, shares, where="post", label=name, **styles[name])
        ax.set(xlim=(-0.02, 1.02), ylim=(0, 1.02), xlabel="a day's KS p-value", title=title)
    axes[0].set_ylabel("share of days at or below it")
    axes[0].legend(loc="upper left")
    figure.suptitle(f"{n} days without news, synthetic stand-in (grey: the 95% zone)")


# %% [markdown]
# **Predict.** The bootstrap should move the spline's curve into the zone. CONST, at its best M of
# 3, is a wrong model for the stand-in. Will the bootstrap move its curve above the zone?

# %% tags=["result"]
fits = {"BCB": splines, "CONST": [hl.fit(day.events, hl.Constant(), M=3) for day in ordinary]}
plain = {}
corrected = {}
for name, days in fits.items():
    plain[name] = [fit.ks_test().pvalue for fit in days]
    corrected[name] = [fit.ks_test(bootstrap=19, seed=rng).pvalue for fit in days]
draw_pvalues(plain, corrected)
show(
    "The share of 40 days at or below each p-value, for BCB and CONST. With plain p-values, both "
    "curves lie far below the grey zone. With the bootstrap, both lie inside it."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. **With the bootstrap both models pass the KS test of the gaps, although CONST is wrong.** The
# gaps mostly show the kernel's fast component, and a slow exponential imitates the moving
# background. So a model that passes this test may still be wrong.
#
# </details>

# %% [markdown]
# ## Two more tests
#
# The **KS test of the times** asks whether the rescaled times are spread evenly over the day. The
# **test of independence** asks whether each rescaled gap is correlated with the next.
# [Lesson 06](06_theory_and_checks.ipynb) has the details. The table gives the share of days that
# each test rejects at the 5% level, without a bootstrap.

# %%
study.diagnostics().round(2).rename_axis(columns=study.source)

# %% [markdown]
# **The KS test of the times rejects CONST on 73% of the days, and the KS test of the gaps on
# none.** Use more than one test.
#
# ## Summary
#
# - The paper finds that the spline with two exponentials describes the Nikkei best. Three days with
#   news give three quarters of its lead.
# - AIC subtracts 1 for each parameter. The evidence, like BIC, usually subtracts more. On the
#   stand-in's ordinary days, the spline has the worse score but predicts better.
# - Enough large shocks make the spline the best model on the stand-in too.
# - Fitting makes the p-values of the KS test of the gaps too high. A bootstrap corrects them, but
#   that test can still miss a wrong background.
#
# The choice of model also changes the branching ratio, as [lesson 12](12_how_endogenous.ipynb)
# shows.
#
# ## Exercises

# %% [markdown]
# **1.** PL 2h with M = 3 reaches $\log L = -5000$ on a day from 9:00 to 15:10. What is its score?

# %% tags=["exercise"]
score = ...
check(score, keys.score_by_hand)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# score = -5000 - (2 * 3 + 4)
# check(score, keys.score_by_hand)
# ```
#
# Three exponentials have six parameters, and each of the four knots has a height.
#
# </details>

# %% [markdown]
# **2.** Use only the paper's numbers. The spline's mean lead over PL 30min is 7.7 on all 122 days.
# On the calm days, which we take to be 92, it is behind by 0.3. Three other days have leads of
# 342.2, 299.5 and 77.1. What is the mean lead on the remaining days, to one decimal place?

# %% tags=["exercise"]
remaining_lead = ...
check(remaining_lead, keys.remaining_days)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# all_days = 122 * 7.7
# calm_days = 92 * -0.3
# news_days = 342.2 + 299.5 + 77.1
# remaining_lead = (all_days - calm_days - news_days) / (122 - 92 - 3)
# check(remaining_lead, keys.remaining_days)
# ```
#
# The mean lead is 9.2, over 27 days. So in the paper the spline also wins clearly on some days
# besides those three.
#
# </details>

# %% [markdown]
# **3.** Write step 3 of the bootstrap, which gives the p-value. `observed` is the observed day's KS
# distance. `simulated` is an array of the simulated days' distances, and can have any length.


# %% tags=["exercise"]
def bootstrap_p(observed, simulated):
    return ...


check(bootstrap_p, keys.bootstrap_pvalue)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def bootstrap_p(observed, simulated):
#     at_least_as_large = 1 + np.sum(simulated >= observed)
#     return at_least_as_large / (1 + len(simulated))
#
#
# check(bootstrap_p, keys.bootstrap_pvalue)
# ```
#
# If the model is right, the observed day behaves like one more simulated day. All its ranks are
# then about equally likely, so the p-value is nearly uniform. With 19 simulations, the smallest
# p-value is 1/20.
#
# </details>

# %% [markdown]
# **4.** A friend fits a model to 500 days, and the curve of its *plain* p-values lies on the
# diagonal. Will the bootstrap put that curve `"above"`, `"inside"` or `"below"` the zone? For a
# fitted model of the right kind, where is the plain curve, and where is the corrected one?

# %% tags=["exercise"]
friend_corrected = ...
right_plain = ...
right_corrected = ...
check([friend_corrected, right_plain, right_corrected], keys.three_curves)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# friend_corrected = "above"
# right_plain = "below"
# right_corrected = "inside"
# check([friend_corrected, right_plain, right_corrected], keys.three_curves)
# ```
#
# Fitting raises the plain p-values, and a wrong model lowers them. In your friend's study the two
# effects cancel. The bootstrap removes the first effect, and leaves too many small p-values.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara, "Hawkes process model with a time-dependent background rate and its
#   application to high-frequency financial data", *Physical Review E* 96, 012303 (2017). You can
#   now read the first section of its Results, and its appendix on model selection.
# - Akaike, "A new look at the statistical model identification", *IEEE Transactions on Automatic
#   Control* 19, 716 (1974). It explains why AIC subtracts 1 for each parameter.
# - Lallouache and Challet, "The limits of statistical significance of Hawkes processes fitted to
#   financial data", arXiv:1406.3967. It asks how many hours of currency trading a Hawkes process
#   can fit before the tests reject it.
