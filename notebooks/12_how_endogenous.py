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
# **The puzzle.** Do markets mostly react to news, or to themselves? The branching ratio seems to
# settle it with one number. Yet from the very same trades, the paper gets anything from 0.25 to
# 0.83, depending on the model. One end says "mostly news", and the other "mostly echo". Which
# should we believe? And is there always one right answer to find?
#
# **Aims.** By the end you can
#
# 1. say what the paper concluded, and whose conclusions it challenged,
# 2. explain how the ratio depends on the background, and on M,
# 3. recognise a ratio that the data cannot pin down,
# 4. report a ratio honestly: with its time scale, or as a range.

# %%
import os
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.course import saved_study
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %%
# A file or folder of real trades, and its hours. Unset, the lesson uses the synthetic stand-in.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

# %% [markdown]
# ## The argument
#
# *Exogenous* means caused from outside, and *endogenous* means caused from within. In the classical
# picture of a market, prices move only when news arrives, so every move is exogenous. In the rival
# picture, traders react to each other and moves breed moves, which is called *reflexivity*.
#
# A Hawkes process turns this into a measurement. The branching ratio is the share of moves that
# were triggered by other moves. At 0, all come from outside. Near 1 the market is *critical*: one
# nudge can set off a cluster of almost any size. Two well-known studies measured it on the E-mini,
# a futures contract on the American S&P 500 index.
#
# **Filimonov and Sornette (2012): mostly endogenous, and more than it was.** They cut each day into
# short windows, of half an hour or less, and gave each window a constant background. Their ratio
# rose from about 0.3 in 1998 to over 0.7 from 2007 on.
#
# **Hardiman, Bercot and Bouchaud (2013): critical, and it always was.** They used a *power-law*
# kernel, which fades so slowly that a move still has an effect days later, and allowed for the time
# of day with one pattern shared by all days. Their ratio was close to 1 throughout 1998 to 2011. In
# their view, what had changed was how fast the market reacts, and not how much.
#
# So the two disagree with each other. But both say that a modern market mostly reacts to itself.
#
# **Omi, Hirata and Aihara (2017), our paper: that depends on the background.** News can strike in
# the middle of a short window, and it does not keep to a daily pattern. Whatever the background
# cannot follow gets booked as triggering. With a background that can follow, they find a ratio of
# **0.41** for the Nikkei 225 mini. On that reading, 59% of its moves come from outside: the market
# is **mostly exogenous**.
#
# ## Table II: the average branching ratio
#
# Let us test that reasoning where we know the truth. Unless you set `TICKS`, this lesson runs on a
# **synthetic stand-in** whose true ratio we set to the paper's 0.41. Finding 0.41 in it shows that
# the method can recover a known truth. It is no evidence about the Nikkei. Numbers in the text
# refer to the stand-in, unless we call them the paper's.
#
# This is [lesson 11](11_which_model.ipynb)'s study, so it comes from the disk if you have run that lesson.

# %%
sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else hl.stand_in()
# The saved study is the result of the same call, made beforehand.
study = hl.study(sessions, other_k=()) if TICKS else saved_study("stand-in")

# %%
warnings.simplefilter("ignore", hl.HawkesWarning)  # we count the study's warnings below

# %% [markdown]
# **Predict.** The stand-in has two exponentials, and a ratio of 0.41. With M = 2, will a constant
# background (CONST) err enough to change the headline, by passing 0.5? And if we give the spline
# (BCB) two spare exponentials, with M = 4, will it stay near 0.41?

# %%
ratios = study.branching_ratios()
paper.beside(ratios, paper.BRANCHING_RATIOS, study.source).round(2)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Easily: CONST reports about 0.67. It turns a market that is mostly exogenous into one that seems
# mostly endogenous. The spline is right with M = 2, but it does not stay there. With M = 4 it
# climbs to about 0.6, although there is nothing more to find.
#
# </details>

# %% [markdown]
# Read down the column M = 2, in either half. The more the background can bend, the less is left for
# the kernel, as [lesson 10](10_four_days.ipynb)'s budget demands. **This column is the paper's point.** On the same real
# trades, a constant background gives 0.74 and the spline gives 0.41, and [lesson 11](11_which_model.ipynb)'s score prefers
# the spline. A background that is too stiff can supply a high ratio all by itself.
#
# Now read along BCB's row. With M = 1 the ratio is too *low*, since one exponential catches the
# fast triggering and misses the slower part. With spare exponentials ours is too high. That is a
# trouble of another kind, and we will come to it after one more figure.
#
# ## Figure 7: the background through the day
#
# Would one daily pattern, shared by all days, have been enough? Here are all the days' fitted
# backgrounds at once.

# %%
study.figure(7)
plt.show()

# %% [markdown]
# The background is high at the open and then levels off, like a letter J written backwards. The
# paper finds this shape in the Nikkei, with no clear rise at the close, and we built it into the
# stand-in. Now look at the width of the band. At the same time of day, one day's background can be
# several times another's. The paper finds a wide scatter too, and concludes that each day needs a
# background of its own.
#
# ## A slow exponential is a moving average
#
# Why do spare exponentials raise the ratio? Write out the excitation from one of them:
#
# $$\alpha \sum_{t_i < t} \beta e^{-\beta(t - t_i)} .$$
#
# The weights $\beta e^{-\beta s}$ have area 1. So the sum is a *moving average*: the rate of events
# over roughly the last $1/\beta$ seconds. We call $1/\beta$ the exponential's **time scale**.


# %%
def moving_average(times, t, scale):
    return np.array([np.exp(-(now - times[times < now]) / scale).sum() / scale for now in t])


# %% [markdown]
# If that is right, the package's intensity is the background plus $\alpha$ times a moving average,
# for each exponential. We check at 500 moments of the first day.

# %% tags=["nbval-check-output"]
session = sessions[0]
times, t = session.events.times, np.linspace(*session.events.window, 500)
fit = hl.fit(session.events, M=2)
parts = [a * moving_average(times, t, 1 / b) for a, b in zip(fit.alpha, fit.beta, strict=True)]
print("agrees with the package:", np.allclose(fit.background(t) + sum(parts), fit.intensity(t)))

# %% [markdown]
# Now take a slow one, with a time scale of ten minutes, and give it the background's share of the
# events. See how much it looks like a background.

# %%
impostor = (1 - fit.branching_ratio) * moving_average(times, t, scale=600)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.gca()
ax.plot(t, fit.background(t), label="fitted background", **plots.ESTIMATE)
ax.plot(t, impostor, label="one slow exponential", **plots.OTHER)
if session.truth:
    ax.plot(t, session.truth.mu(t), label="true background", **plots.TRUTH)
ax.set(xlim=(t[0], t[-1]), ylim=(0, None), ylabel="events per s", title=session.events.label)
plots.time_axis(ax, session.events)
ax.legend()
plt.show()

# %% [markdown]
# It misses the opening, when there is no past to average, and it runs a little late. Otherwise it
# is a fair copy. When the time scale holds many events, the average is smooth and close to the
# local rate of events, $r(t)$. The intensity is then
#
# $$\lambda(t) \approx \mu(t) + \alpha_\text{slow}\,r(t) + \text{fast terms}.$$
#
# Now raise $\alpha_\text{slow}$ by some $\delta$, and lower $\mu(t)$ by $\delta\,r(t)$. The
# intensity hardly changes, and so neither does the likelihood. Only the prior is left to tell the
# two stories apart, and it does so weakly. We say that the ratio is **not identified**: very
# different values explain the data about equally well.
#
# In plain words: "it is busy because there is a lot of news this hour" and "it is busy because it
# has been busy this hour" predict nearly the same events.
#
# That explains BCB's row. Given a spare exponential, the fit sometimes spends it on a slow one. The
# package warns when a time scale is slow enough to be background (`SlowKernel`), or when another
# optimum with a quite different ratio scores almost as well (`RivalOptimum`). Here is the number of
# days on which it did.

# %%
doubts = study.doubts().loc["BCB"].reindex(columns=["SlowKernel", "RivalOptimum"], fill_value=0)
doubts.rename_axis(columns=f"days, {study.source}")

# %% [markdown]
# (The paper's row climbs less than ours, to 0.49. Our search goes looking for slow optima. The
# paper does not describe its search, so we cannot say whether that is the reason.)
#
# ## One way out: name a time scale
#
# If the data cannot draw the line between slow triggering and a moving background, *we* can draw
# it, and say where. `max_timescale` forbids any $1/\beta$ longer than a limit. We try it on a bad
# case, chosen on purpose: of the busier days, the one on which a third exponential raised the ratio
# most.

# %%
by_M = study.fits.query("model == 'BCB'").pivot_table("branching_ratio", index="date", columns="M")
busy = study.days["events"] >= study.days["events"].median()
date = (by_M[3] - by_M[2])[busy].idxmax()
doubtful = next(day for day in sessions if str(day.date) == date)

limits = np.geomspace(1, 20_000, 16)
scan = [hl.fit(doubtful.events, M=3, max_timescale=limit) for limit in limits]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_limit(figure, limit):
    with warnings.catch_warnings(action="ignore"):
        fit = hl.fit(doubtful.events, M=3, max_timescale=limit)
    passed = [other for other in scan if other.max_timescale < limit] + [fit]
    left, right = figure.subplots(1, 2)
    gains = [other.score - scan[0].score for other in passed]
    for ax, values in [(left, [other.branching_ratio for other in passed]), (right, gains)]:
        ax.semilogx([other.max_timescale for other in passed], values, ".-", **plots.OTHER)
        ax.plot(limit, values[-1], "o", markersize=10, **plots.ESTIMATE)
        ax.set(xlim=(0.7, 30_000), xlabel="longest time scale allowed (s, log axis)")
        ax.xaxis.set_major_formatter("{x:,.0f}")
    left.set(ylim=(0, max(1.3, 1.1 * fit.branching_ratio)), ylabel="branching ratio")
    right.set(ylim=(-2, max(50, 1.2 * max(gains))), ylabel="score gained since 1 s")
    left.set_title(doubtful.events.label)
    if doubtful.truth:
        left.axhline(sum(doubtful.truth.alpha), label="truth", **plots.TRUTH)
        left.legend(loc="upper left")
    low, high = fit.branching_interval()
    ratio = f"Ratio {fit.branching_ratio:.2f} (95% interval {low:.2f} to {high:.2f})."
    return f"{ratio} Score gained: {gains[-1]:.1f}."


# %% [markdown]
# **Predict.** So far, the ratio and the score have risen together. As you allow longer time scales,
# the ratio will at some point leap. Will the score leap with it?

# %%
limiter = Live(draw_limit, limit=slider("longest scale (s)", 1, 20_000, 20_000, log=True))
limiter

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. There are three stretches. Below about ten seconds the limit cuts off real triggering, and the
# score suffers. Then comes a **plateau**, a level stretch at 0.46 on which the limit does not
# matter. Once time scales of hours are allowed, the ratio runs away to more than 1, while the score
# gains under 2 points. "Mostly news" and "critical" are all but tied.
#
# Notice that the 95% interval on the plateau gave no hint of this. It describes one optimum of one
# model.
#
# </details>

# %% [markdown]
# The plateau gives a sentence that you can defend: "on this day, 40 to 52% of the movements were
# triggered *on time scales of a minute or less*". It makes no claim about anything slower.
#
# ## Another way out: give a range
#
# Often you do want a claim about the total, and do not know where to put a limit. For that there is
# `hl.analyse`. It is **ours**, not the paper's, and it is what the package's warnings advise. It
# does three things.
#
# 1. It tries four backgrounds, from a constant to one that can jump, with kernels of several sizes.
# 2. It keeps an exponential only if that raises the evidence by more than a **penalty** (lesson
#    [08](08_news_shock.ipynb)). Under a moving background slow ones pay more, because they imitate it so easily. The
#    winner is the best guess.
# 3. It gives a **range**, over every fit that would come close to winning if slow components paid
#    nothing extra, or three times as much.
#
# [Lesson 18](18_news_or_contagion.ipynb) builds this rule. Here are the three answers for our doubtful day.

# %%
free, limited = (hl.fit(doubtful.events, M=3, max_timescale=limit) for limit in (None, 60))
analysis = hl.analyse(doubtful.events)
for name, ratio, (low, high) in [
    ("M = 3, no limit", free.branching_ratio, free.branching_interval()),
    ("M = 3, max_timescale=60", limited.branching_ratio, limited.branching_interval()),
    ("hl.analyse (ours)", analysis.branching_ratio, analysis.branching_range),
]:
    print(f"{name:<24} {ratio:.2f}, from {low:.2f} to {high:.2f}")


# %% [markdown]
# The slow exponential gained too little to pay its penalty, so here the two ways agree. But the
# stand-in is an easy judge for them, because we gave it no slow triggering. What if Hardiman,
# Bercot and Bouchaud are right, and there really is some?
#
# Let us simulate such a market. It has a constant background, the stand-in's two exponentials, and
# a *real* third one with a time scale of ten minutes. As that one grows we lower the background, to
# keep roughly 2,000 events in the day.


# %%
@cache
def slow_market(slow, seed):
    alpha, beta = [0.25, 0.16, slow], [2, 0.1, 1 / 600]
    events = hl.simulate(0.1 * (1 - sum(alpha)), alpha, beta, (0, 22_200), seed=seed)
    return hl.fit(events, M=3, max_timescale=60), hl.analyse(events)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_answers(figure, slow, seed):
    with warnings.catch_warnings(action="ignore"):
        limited, analysis = slow_market(round(slow, 2), seed)
    rows = [
        (analysis.branching_ratio, analysis.branching_range, plots.ESTIMATE),
        (limited.branching_ratio, limited.branching_interval(), plots.OTHER),
    ]
    ax = figure.subplots()
    for y, (ratio, ends, style) in enumerate(rows):
        ax.plot(ends, [y, y], linewidth=10, alpha=0.4, solid_capstyle="butt", **style)
        ax.plot(ratio, y, "o", markersize=12, **style)
    ax.axvline(0.41 + slow, label="true total", **plots.TRUTH)
    ax.set_yticks([0, 1], ["hl.analyse (ours)\nand its range", "max_timescale=60\n95% interval"])
    ax.set(xlim=(0, 1.1), ylim=(-0.6, 1.6), xlabel="branching ratio", title="A simulated day")
    ax.legend(loc="upper left")
    low, high = analysis.branching_range
    ours = f"hl.analyse: {analysis.branching_ratio:.2f}, range {low:.2f} to {high:.2f}."
    return f"Truth: {0.41 + slow:.2f}. With the limit: {limited.branching_ratio:.2f}. {ours}"


# %% [markdown]
# **Predict.** Raise the slow $\alpha$ to 0.5, so that the true ratio is 0.91. Which will follow the
# truth: the fit with a limit, or the best guess of `analyse`? And how wide will its range be?

# %%
answers = Live(draw_answers, slow=slider("true slow α", 0.0, 0.5, 0.3, step=0.1), seed=new_draw())
answers

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The fit with a limit stays far below the truth, and its interval shows no doubt: it was told not
# to look. The best guess follows on most draws, because a constant background with a slow kernel is
# the simplest story. But a wandering background explains the slow waves nearly as well. So the
# range runs from about the fast part up to 1, and that is its way of saying "I cannot tell".
#
# The range is no guarantee. A weak slow part, of 0.1 or 0.2, leaves so little trace that the range
# sometimes misses it.
#
# </details>

# %% [markdown]
# So the confusion runs both ways. **A stiff background books news as triggering, and a flexible one
# books slow triggering as news.** `max_timescale` answers a narrower question, and answers it well.
# The range answers the whole question, and sometimes the answer is wide.
#
# ## What we would believe
#
# This is our reading, and you may weigh things differently.
#
# - **The paper's warning stands.** A high ratio from a stiff background is not, by itself, evidence
#   of reflexivity. We got 0.67 from a truth of 0.41. Filimonov and Sornette raised a similar
#   objection in 2015, against the claim that markets are critical.
# - **Its 0.41 is best read as the fast triggering**, the part too quick for the spline to follow.
#   Nor is the second digit firm: with M = 3 the paper gets 0.47, at a score only 0.3 lower.
# - **"Mostly exogenous" rests on an assumption**, which the paper states: that everything in the
#   background comes from outside. A slow wave of traders copying each other would land there too.
# - **It does not refute the other two studies.** They had another market, other years, and changes
#   in quoted prices where the paper has filtered trades. It gives a reason to doubt their
#   backgrounds, but it does not refit their data.
#
# Whether slow waves of activity are news or herding is a question that one day's event times can
# seldom answer. You would need something more, such as the times of the news.
#
# ## Summary
#
# - Filimonov and Sornette found the E-mini mostly endogenous from the later 2000s. Hardiman, Bercot
#   and Bouchaud found it critical all along.
# - The paper finds 0.41 for the Nikkei, so mostly exogenous, and shows that a stiff background
#   inflates the ratio. Too few exponentials deflate it.
# - A slow exponential is a moving average, and can trade places with the background. Very different
#   ratios then have almost the same score.
# - Report the plateau with its time scale (`max_timescale`), or a range for the total (our
#   `hl.analyse`). Better still, report both.
#
# [Lesson 13](13_a_real_market.ipynb) asks all this of a real market.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this spoils them.
key_1 = Key(
    lambda alpha, beta, s: alpha @ (1 - np.exp(-beta * s)),
    cases=[
        (np.array([0.25, 0.16, 0.5]), np.array([2, 0.1, 1 / 600]), 60),
        (np.array([0.3, 0.4]), np.array([5, 0.5]), 1),
    ],
    relative=0.002,
    hint="Integrate one kernel, αβ exp(−βu), from u = 0 to s. Then add up over the exponentials.",
    mistakes={
        "That is the triggering still to come after s.": lambda a, b, s: a @ np.exp(-b * s),
        "αβ is a kernel's height. Its area is α.": lambda a, b, s: (a * b) @ (1 - np.exp(-b * s)),
        "That is the whole ratio. A slow kernel has not finished by time s.": lambda a, b, s: (
            a.sum()
        ),
    },
)
key_2 = Key(
    0.009,
    hint="Of the 0.1 events per second, how many does each part of the kernel now account for?",
    mistakes={
        "That is the background before the slow exponential takes its share.": 0.059,
        "The slow exponential averages all the events, not only the background's.": 0.0295,
        "The fast triggering is still there, and needs its share too.": 0.05,
    },
)
key_3 = Key(
    [1 - 61**-0.15, (10 ** (1 / 0.15) - 1) / 86_400],
    hint="For the second part, set the share equal to 0.9 and solve for s.",
    mistakes={
        "The second part is in seconds. Give it in days.": [1 - 61**-0.15, 10 ** (1 / 0.15) - 1],
        "The first part is the share that comes after a minute.": [61**-0.15, 53.7],
    },
    relative=0.02,
)

# %% [markdown]
# **1.** Write a function for the number of children that an event has, on average, within $s$
# seconds. `alpha` and `beta` are arrays, with an entry for each exponential.


# %% tags=["exercise"]
def within(alpha, beta, s):
    return ...


check(within, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def within(alpha, beta, s):
#     return np.sum(alpha * (1 - np.exp(-beta * s)))
#
#
# check(within, key_1)
#
# bcb = study.fits.query("model == 'BCB'")
# fast = [within(np.array(row.alpha), np.array(row.beta), 60) for row in bcb.itertuples()]
# in_a_minute = bcb.assign(fast=fast).groupby("M")[["branching_ratio", "fast"]].mean()
# print(in_a_minute.round(2))
# ```
#
# The last lines apply it to every spline fit in the study. The total climbs with M, but the
# triggering within a minute is 0.42 for M = 2, 3 and 4 alike. The fast part of the kernel is
# identified even when the total is not.
#
# </details>

# %% [markdown]
# **2.** A market has a steady 0.1 events per second, and fast triggering with a ratio of 0.41. A
# rival keeps that fast triggering, and adds a slow exponential with $\alpha = 0.5$. What background
# rate must the rival use, to explain the same events?

# %% tags=["exercise"]
answer_2 = ...
check(answer_2, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# answer_2 = 0.1 * (1 - 0.41) - 0.5 * 0.1
# check(answer_2, key_2)
# ```
#
# The slow exponential supplies $0.5 \times 0.1$ events per second, so the background falls from
# 0.059 to 0.009. You say that 59% of the events come from outside, and the rival says 9%. Your two
# intensities are nearly the same.
#
# </details>

# %% [markdown]
# **3.** Could both sides be describing the same market? Take a critical one, with a ratio of
# exactly 1 and a power-law kernel, in which the share of children born within $s$ seconds is
#
# $$1 - (1 + s)^{-0.15} .$$
#
# (The 0.15 matches what Hardiman, Bercot and Bouchaud report for delays of up to about a quarter of
# an hour. The rest is our simplification.) What ratio would you report if you counted only the
# first minute? And how many days of 24 hours would you have to count, to reach 0.9?

# %% tags=["exercise"]
first_minute = ...
days_needed = ...
check([first_minute, days_needed], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# first_minute = 1 - (1 + 60) ** -0.15
# days_needed = (0.1 ** (-1 / 0.15) - 1) / 86_400
# check([first_minute, days_needed], key_3)
# ```
#
# The first minute holds 0.46, and you need 54 days to reach 0.9. In a fit to one day, much of that
# long tail would look like background. This toy is no evidence that the Nikkei is critical. It
# shows that "under a half" and "nearly 1" can both be true of one market, on different time scales.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Filimonov and Sornette, "Quantifying reflexivity in financial markets: toward a prediction of
#   flash crashes", *Physical Review E* 85, 056108 (2012). It proposes the branching ratio as a
#   measure of reflexivity.
# - Hardiman, Bercot and Bouchaud, "Critical reflexivity in financial markets: a Hawkes process
#   analysis", *European Physical Journal B* 86, 442 (2013). The case for a long memory, and a ratio
#   of 1.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model: application to high-frequency financial data", *Quantitative Finance* 15,
#   1293 (2015). Their reply, on the ways in which a fit can seem critical when the process is not.
