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
# **The puzzle.** On 28 April 2016 the Bank of Japan left its policy unchanged, and the Nikkei fell
# sharply. The paper fits several models to that day. One says that 87% of the price movements were
# triggered by other movements. Another says 48%. On a calm day, the same two models agree. Why do
# they disagree only on days with news?
#
# **Aims.** By the end you can
#
# 1. say what the paper found on its four days, and why it matters,
# 2. read a day's price, count and background together,
# 3. derive the equation that links the background to the branching ratio,
# 4. remove a trading halt from the clock.

# %%
import os
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import paper, plots
from hawkeslab.keys import four_days as keys
from hawkeslab.studies.days import pick_examples, portrait
from hawkeslab.widgets import Live, check, choice, setup, show

setup()

# %% [markdown]
# ## What the paper found
#
# We now use the paper's names for the backgrounds of [lesson 08](08_news_shock.ipynb). **BCB**
# (Bayesian cubic B-spline) is the spline. **PL 30min** and **PL 2h** are piecewise linear, with a
# knot every 30 minutes or every 2 hours.
#
# A fit's **score** is its log evidence (for PL, its maximised log-likelihood) minus its number of
# fitted parameters ([lesson 05](05_evidence.ipynb)). **BCB's lead** is its score minus that of PL
# 30min. A lead of 1 or 2 means little, and a lead of tens is large.
#
# The next figure shows the paper's numbers, from the captions of its Figures 5 and 6. They come
# from real trades, and we have not reproduced them.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
labels = ["1 Feb: calm", "28 Apr: Bank of Japan", "29 Jan: Bank of Japan", "24 Jun: Brexit vote"]
rows = np.arange(4)
figure, (left, right) = plt.subplots(1, 2, sharey=True, width_ratios=[3, 2])
figure.suptitle("The paper's results: real Nikkei 225 mini trades, M = 2", fontsize=12)

for shift, name, style in [(-0.2, "PL 30min", plots.OTHER), (0.2, "BCB", plots.ESTIMATE)]:
    bars = left.barh(rows + shift, paper.FOUR_DAYS[f"{name} ratio"], 0.4, label=name, **style)
    left.bar_label(bars, padding=3)
left.set(yticks=rows, yticklabels=labels, ylim=(3.6, -0.6))
left.set(xlim=(0, 1.05), xlabel="branching ratio")
left.legend(loc="upper right", borderaxespad=0)

bars = right.barh(rows, paper.FOUR_DAYS["BCB's lead"], 0.5, **plots.DATA)
right.bar_label(bars, padding=3)
right.set(xlim=(0, 430), xlabel="BCB's lead in score")
show(
    "Bar charts of the paper's results on four days. On the calm day both branching ratios are "
    "just under 0.5, and BCB's lead is 0. On the three news days PL 30min gives 0.84 to 0.89, BCB "
    "gives 0.47 to 0.54, and BCB leads by 77 to 342."
)

# %% [markdown]
# **On the paper's three news days, PL 30min gives a branching ratio near 0.9, and BCB gives about
# 0.5 with a far higher score.** On the calm day the models agree. With BCB, news raises the
# *background*, and hardly changes the ratio.
#
# ### Why it matters
#
# A price can move because of news, which is an **exogenous** (outside) cause. It can also move
# because traders react to each other, which is an **endogenous** (inside) cause. The branching
# ratio estimates the endogenous share. Earlier studies of American index futures had found a large
# one.
#
# A ratio of 0.9 is close to the critical value of 1, so one event can start a long chain. From PL
# 30min alone, you would conclude that the market is nearly unstable on news days. According to BCB,
# traders reacted to each other about as much as usual, and more events came from outside.
#
# The paper's warning is that **a high branching ratio can come from the model of the background,
# and not from the market.**
#
# ## The same comparison, with a known truth
#
# Nobody knows the Nikkei's true ratio. So, unless you set `TICKS`, we use the **synthetic
# stand-in** of [lesson 09](09_trades_to_events.ipynb), whose true ratio is 0.41 on every day. We
# invented its shocks and prices, and placed them on the paper's dates. It shows how each model
# treats a shock, and not what the Nikkei did.
#
# Numbers in the text refer to the stand-in. If your own files lack these dates, the lesson takes
# the day with the smallest price range, and up to three with the largest.
# [Lesson 13](13_a_real_market.ipynb) uses real days.

# %%
# To use real trades, give their file or folder, and the trading hours.
TICKS = os.environ.get("HAWKESLAB_TICKS")
HOURS = os.environ.get("HAWKESLAB_HOURS", "09:00 15:10").split()

sessions = hl.read_sessions(TICKS, hours=HOURS) if TICKS else hl.stand_in(paper.FOUR_DAYS.index)
days = pick_examples(sessions)
portraits = [portrait(day) for day in days]  # fits three models to each day

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
from hawkeslab.plots.market import example_days

NEWS_DAY = min(1, len(days) - 1)  # the second day, if there is one


def draw_news_day(figure, model):
    """The background fitted to a day with news, on a log scale against the time of day. The
    stand-in's true background is dashed. It jumps at noon, and again half an hour later."""
    day = portraits[NEWS_DAY]
    fit = day["models"][model]
    spline = np.array(day["models"]["BCB"]["background"])
    style = plots.ESTIMATE if model == "BCB" else plots.OTHER
    ax = figure.subplots()
    ax.plot(day["t"], fit["background"], label=model, **style)
    if day["truth"]:
        ax.plot(day["t"], day["truth"], label="truth", **plots.TRUTH)
    ax.set_title(day["label"], parse_math=False)
    ax.set_ylabel("μ, events per s (log scale)")
    plots.log_scale(ax, spline.min() / 4, spline.max() * 2)
    plots.time_axis(ax, days[NEWS_DAY].events)
    ax.legend(loc="upper left")
    return f"{model} gives a branching ratio of {fit['branching_ratio']:.2f}."


def draw_days(some, description):
    if not some:
        print("Your files hold no more days.")
        return
    figure = example_days(some)
    figure.set_size_inches(10, 5.6)
    row_labels = ["price", "count", "μ per s (log scale)"]
    for i, ax in enumerate(figure.axes):
        ax.set_ylabel(row_labels[i // len(some)])
    show(f"The price, the count of movements and the fitted backgrounds over time. {description}")


# %% [markdown]
# **Predict.** On the stand-in's 28 April, BCB follows the shock at noon. PL 30min has too few
# knots, and will miss it. In the morning *before* the shock, will the background of PL 30min be too
# high, about right, or too low?

# %%
morning = Live(draw_news_day, model=choice("background", ["BCB", "PL 30min"]))
morning

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The background of PL 30min is about three times too low, hours before the news.** Missing the
# shock at noon has changed the fit for the whole day.
#
# </details>

# %% [markdown]
# Our version of the paper's Figure 5 puts this day beside the calm day. It adds the price and the
# running count of movements, in which a shock is a steep step.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
draw_days(
    portraits[:2],
    "On the stand-in's calm day, BCB and PL 30min both follow the truth. On its 28 April the price "
    "falls at noon, only BCB follows the two shocks, and both PL models lie far too low.",
)

# %% [markdown]
# **On the stand-in, PL 30min follows the truth on the calm day, and lies too low for almost all of
# the news day.** PL 2h is too low even on the calm day.
#
# ## The budget
#
# Why does an error at noon change the morning? The answer takes three steps.
#
# 1. Take a maximum-likelihood fit to $n$ events, and multiply both $\mu$ and $\alpha$ by a factor
#    $c$. This multiplies the intensity $\lambda$ by $c$, so
#
# $$\log L(c) = n\log c + \sum_i\log\lambda(t_i) - c\int\lambda\,dt .$$
#
# 2. The derivative is $n/c - \int\lambda\,dt$. The fit is a maximum, so the derivative is zero at
#    $c = 1$. Therefore $\int\lambda\,dt = n$.
# 3. Each event adds a kernel whose area is the branching ratio $\alpha$, except that the close cuts
#    off a few. So $\int\mu\,dt + \alpha n \approx n$. Dividing by $n$ gives
#
# $$\frac{1}{n}\int\mu\,dt + \alpha \approx 1 .$$
#
# We call this equation the **budget**: the background's share of the events and the branching ratio
# add up to one. We check it on the news day.


# %% tags=["nbval-check-output"]
def background_share(fit):
    t = np.linspace(*fit.events.window, 200_001)
    area = fit.background(t).mean() * fit.events.duration
    return area / len(fit.events)


models = {"PL 30min": hl.PiecewiseLinear(spacing=1800), "BCB": hl.BayesianSpline()}
for name, model in models.items():
    fit = hl.fit(days[NEWS_DAY].events, model, M=2)
    share = background_share(fit)
    ratio = fit.branching_ratio
    print(f"{name:>8}: background {share:.3f} + ratio {ratio:.3f} = {share + ratio:.3f}")

# %% [markdown]
# **Both models satisfy the budget, but they divide the events very differently.** BCB maximises the
# evidence and not the likelihood, so our derivation is only approximate for it.
# [Lesson 09](09_trades_to_events.ipynb) explains the warnings about the clock.
#
# The budget solves the puzzle. PL 30min cannot put the shock into its background, so it needs a
# large $\alpha$. One $\alpha$ holds for the whole day, so most of the morning's events also count
# as triggered. The morning's background must then be low. A calm day has no shock, so the models
# agree.
#
# ## A stiff spline
#
# If a stiff background is the cause, then BCB should make the same error when we raise the
# smoothness V.
#
# **Predict.** Set the smoothness V to 10,000, and compare the calm day (1 February) with the news
# day (28 April). On which day does the branching ratio rise far above the true 0.41? What happens
# on the calm day at V = 1,000,000?

# %%
events_of = {day.events.label: day.events for day in days}
truths = {day.events.label: day.truth.mu for day in days if day.truth}
explorer = hl.explore(events_of, truth=truths, true_ratio=dict.fromkeys(truths, 0.41))
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The branching ratio is too high whenever the background is too stiff for the day.** With M = 2
# and V = 10,000, the calm day still gives about 0.4. But 28 April gives about 0.85, and its
# background is too low, like that of PL 30min.
#
# At V = 1,000,000 the background is almost flat, and the calm day's ratio is about 0.8. Even a calm
# day has a busy opening and slow changes. So "calm" means slow enough for PL 30min to follow, and
# does not mean constant.
#
# </details>

# %% [markdown]
# ## Two more news days
#
# Our version of the paper's Figure 6 shows the other two days.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
draw_days(
    portraits[2:],
    "On the stand-in's 29 January, BCB follows two shocks. On its 24 June, a grey strip marks a "
    "trading halt, and BCB lies below the truth. Both PL models are too low on both days.",
)

# %% [markdown]
# **On the stand-in, BCB follows the truth on 29 January, but lies below it on 24 June.**
#
# The table compares all four days.


# %% jupyter={"source_hidden": true} tags=["folded"]
# The table's code. Click to open.
def compare(day):
    lines = day["models"]["PL 30min"]
    spline = day["models"]["BCB"]
    lead = spline["score"] - lines["score"]
    return [lead, lines["branching_ratio"], spline["branching_ratio"]]


dates = [day.date for day in days]
table = pd.DataFrame(map(compare, portraits), index=dates, columns=paper.FOUR_DAYS.columns)
if table.index.equals(paper.FOUR_DAYS.index):  # only the same dates can be compared
    source = "synthetic stand-in" if days[0].synthetic else "your data"
    table = paper.beside(table, paper.FOUR_DAYS, source)
table.round(2)

# %% [markdown]
# **On the stand-in's two Bank of Japan days, PL 30min doubles the branching ratio, while BCB stays
# near the true 0.41.** This does not confirm the paper, because we chose the shocks. It shows that
# shocks alone can produce the paper's pattern, with no change in the triggering.
#
# Our scores differ from the paper's. PL 30min leads by 7 on our calm day, and on the Bank of Japan
# days the paper's leads are at least ten times ours. On our 24 June, BCB leads by only 1, and its
# ratio is far too high. We now look for the reason.
#
# ## The halt
#
# When a price falls too far, an exchange may stop all trading for a time. This is a **halt**. The
# real 24 June had one, and so does the stand-in's (the grey strip in the last figure). We find it
# as the longest gap between trades. If your files lack this date, this section uses the stand-in.

# %% tags=["nbval-check-output"]
on_24_june = [day for day in days if str(day.date) == "2016-06-24"]
halted = on_24_june[0] if on_24_june else hl.stand_in("2016-06-24")[0]
last = np.argmax(np.diff(halted.trade_times))  # the last trade before the halt
jitter = halted.events.resolution / 2
halt_start = halted.trade_times[last] + jitter
halt_end = halted.trade_times[last + 1] - jitter
halt_length = halt_end - halt_start
print(f"{halted.events.label}: no trade for {halt_length / 60:.0f} minutes")

# %% [markdown]
# So far, both models have treated these ten minutes as a time in which trading was possible, but
# nobody traded. The term $-\int\lambda\,dt$ lowers the log-likelihood by 1 for each event that a
# model expects then. But **a halt is unobserved time**, and says nothing about the rate.
#
# The simplest correction is to cut the halt out of the clock. Every later event moves earlier by
# the halt's length, and so does the close.


# %%
def cut_out_halt(events):
    is_later = events.times > halt_start
    times = events.times - halt_length * is_later
    opening, close = events.window
    return hl.Events(times, (opening, close - halt_length), resolution=events.resolution, unit="s")


clocks = {"halt left in": halted.events, "halt cut out": cut_out_halt(halted.events)}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Fitting and drawing code. Click to open.
def fit_both(events):
    with warnings.catch_warnings(action="ignore"):  # we read BCB's warnings below
        return {name: hl.fit(events, model, M=2) for name, model in models.items()}


results = {clock: fit_both(events) for clock, events in clocks.items()}


def draw_halt(figure, clock):
    """The backgrounds of PL 30min and BCB around a trading halt, on a log scale against the time
    of day. A grey strip marks the halt. The stand-in's true background is dashed."""
    first = max(halt_start - 3000, 0)
    final = min(halt_end + 3000, halted.events.window[1])
    t = np.arange(first, final, 5)
    is_halted = (halt_start <= t) & (t <= halt_end)
    is_cut = clock == "halt cut out"
    on_clock = t - halt_length * (is_cut & (t > halt_end))
    is_shown = ~(is_cut & is_halted)

    ax = figure.subplots()
    for name, style in [("PL 30min", plots.OTHER), ("BCB", plots.ESTIMATE)]:
        rate = np.full(len(t), np.nan)
        rate[is_shown] = results[clock][name].background(on_clock[is_shown])
        ax.plot(t, rate, label=name, **style)
    if halted.truth:
        ax.plot(t, np.where(is_halted, np.nan, halted.truth.mu(t)), label="truth", **plots.TRUTH)
    ax.axvspan(halt_start, halt_end, alpha=0.3, linewidth=0, label="halt", **plots.DATA)
    ax.set(xlim=(first, final), ylabel="μ, events per s (log scale)")
    ax.set_title(f"{halted.events.label}: {clock}", parse_math=False)
    plots.log_scale(ax, 0.003, 10)
    plots.time_axis(ax, halted.events)
    figure.legend(loc="outside right center")

    lines, spline = results[clock].values()
    return (
        f"BCB's lead is {spline.score - lines.score:.0f}. The branching ratio is "
        f"{lines.branching_ratio:.2f} with PL 30min, and {spline.branching_ratio:.2f} with BCB."
    )


# %% [markdown]
# **Predict.** With the halt left in, the two models have almost the same score. Which will lead
# when the halt is cut out? Will BCB's branching ratio fall to the true 0.41?

# %%
halt_view = Live(draw_halt, clock=choice("clock", clocks))
halt_view

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **Cutting out the halt raises BCB's lead from about 1 to about 60, but its ratio rises from about
# 0.7 to about 0.9.**
#
# In natural time, the whole halt is a single gap between two events, and a spline cannot drop for
# one gap alone. With the halt left in, BCB had to fall during the busy time before the halt, and
# rise again after it. Those two ramps ([lesson 08](08_news_shock.ipynb)) lowered its score.
#
# </details>

# %% [markdown]
# The two clocks give different data, so compare scores only on the same clock. The paper does not
# say how its fit treats the halt.
#
# We corrected one error, and the ratio became worse. So there is a second error. As
# [lesson 08](08_news_shock.ipynb) advises, we read the time scales.

# %%
corrected = results["halt cut out"]["BCB"]
for alpha, beta in zip(corrected.alpha, corrected.beta, strict=True):
    print(f"α = {alpha:.2f}, with a time scale of {1 / beta:.1f} s")
print("warnings:", ", ".join(type(warning).__name__ for warning in corrected.warnings))

# %% [markdown]
# **BCB's second component lasts about three minutes, and imitates the background.** The stand-in's
# true time scales are 0.5 s and 10 s. The `SlowKernelWarning` reports this failure without knowing
# the truth. The `ConvergenceWarning` says that the search did not settle, so your digits may
# differ.
#
# So **a higher score does not guarantee a correct branching ratio.**
# [Lesson 18](18_news_or_contagion.ipynb) returns to this problem.
#
# ## Summary
#
# - On the paper's three news days, PL 30min gives a ratio near 0.9. BCB gives about 0.5, with a far
#   higher score.
# - A high ratio can mean strong triggering, or a background that is too stiff.
# - The background's share and the branching ratio add up to one. An error in one is an error in the
#   other.
# - A halt is unobserved time. Cut it out of the clock, and still read the time scales.
#
# Four chosen days prove little. Lessons [11](11_which_model.ipynb) and
# [12](12_how_endogenous.ipynb) compare the scores and the ratios over all 122 days.

# %% [markdown]
# ## Exercises
#
# **1.** The paper's ratios for 28 April are 0.87 (PL 30min) and 0.48 (BCB). According to each, how
# many movements does a cluster have on average, including its immigrant?

# %% tags=["exercise"]
cluster_sizes = [..., ...]  # PL 30min first
check(cluster_sizes, keys.cluster_sizes)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# cluster_sizes = [1 / (1 - 0.87), 1 / (1 - 0.48)]
# check(cluster_sizes, keys.cluster_sizes)
# ```
#
# A cluster has nearly eight movements according to PL 30min, and about two according to BCB.
#
# </details>

# %% [markdown]
# **2.** Use the same two ratios. On average over the real 28 April, how many times as high was
# BCB's background as that of PL 30min?

# %% tags=["exercise"]
times_as_high = ...
check(times_as_high, keys.background_factor)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# times_as_high = (1 - 0.48) / (1 - 0.87)
# check(times_as_high, keys.background_factor)
# ```
#
# It was four times as high. By the budget, each background's area is $(1 - \alpha)\,n$, and $n$
# cancels. Near 1, a small change in $\alpha$ is a large relative change in $1 - \alpha$.
#
# </details>

# %% [markdown]
# **3.** Perhaps a piecewise linear background only needs more knots. Fit the stand-in's 28 April
# with a knot every 5 minutes, and M = 2. What is the branching ratio? Compare the score with BCB's
# too.

# %% tags=["exercise"]
april_28 = hl.stand_in("2016-04-28")[0].events
fine_ratio = ...
check(fine_ratio, keys.ratio_with_more_knots)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# april_28 = hl.stand_in("2016-04-28")[0].events
# with warnings.catch_warnings(action="ignore"):
#     fine = hl.fit(april_28, hl.PiecewiseLinear(spacing=300), M=2)
#     spline = hl.fit(april_28, M=2)
# fine_ratio = fine.branching_ratio
# check(fine_ratio, keys.ratio_with_more_knots)
# print(f"With {fine.m} knots, BCB leads by {spline.score - fine.score:.0f}.")
# ```
#
# The ratio falls to about 0.5, because the knots can now follow most of the shock. But the score
# subtracts 1 for each knot, and most knots lie in calm hours. So BCB still leads.
#
# </details>

# %% [markdown]
# **4.** A model has $\mu = 0.5$ a second and $\alpha = 0.4$, and its kernel decays within seconds.
# It keeps that background during a halt of ten minutes. Roughly how much log-likelihood does it
# lose if we leave the halt in the clock?

# %% tags=["exercise"]
lost = ...
check(lost, keys.loss_in_a_halt)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# lost = 0.5 * 600
# check(lost, keys.loss_in_a_halt)
# ```
#
# It loses about 300, which is the number of immigrants that it expected. The excitation adds almost
# nothing, because no events occur. The loss is as large as the paper's largest leads, so it changes
# the fit greatly. Lunch breaks and nights need the same correction.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Omi, Hirata and Aihara (2017), *Physical Review E* 96, 012303, Section IV A. Its Figures 5 and 6
#   show the four real days.
# - Filimonov and Sornette (2012), "Quantifying reflexivity in financial markets: toward a
#   prediction of flash crashes", *Physical Review E* 85, 056108. It proposes the branching ratio as
#   a measure of how endogenous a market is.
# - Lallouache and Challet (2016), "The limits of statistical significance of Hawkes processes
#   fitted to financial data", *Quantitative Finance* 16, 1. The paper takes its piecewise linear
#   backgrounds from studies such as this one.
