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
# # 00 · Quick tour
#
# **The puzzle.** A market is quiet all morning. Then, within minutes, its price moves hundreds of
# times. Did news arrive from outside, or did a few moves set off all the rest? All that you have
# is a list of the times at which the price moved. Can times alone tell?
#
# Often they can. This lesson shows the whole trick once, quickly, and the rest of the course takes
# it apart. You are not expected to see yet *how* it works.
#
# **Aims.** By the end you can
#
# 1. simulate events that trigger further events,
# 2. fit a model that separates outside causes from triggering, and read its report,
# 3. say what the three settings V, m and M do.
#
# Run each cell with Shift+Enter, including the folded ones that show only one grey line. They hold
# drawing code and the keys to exercises, and you never need to read them. Unless you started with
# `python run.py`, the first run on a new computer compiles some code, in under half a minute.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, check, setup

setup()

# %% [markdown]
# ## A day whose truth we know
#
# To find out whether a method works, try it where you already know the answer. So we make up a
# trading day of 22,200 seconds (09:00 to 15:10), with news at half-time. An **event** is one move
# of the price. We will meet `alpha` and `beta` in a moment.

# %%
news = hl.NewsShock()
events = hl.simulate(news, alpha=0.5, beta=1, window=(0, 22200), seed=1, unit="s")
events

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
minutes, edges = np.histogram(events.times, bins=370, range=(0, 22200))
ax = plt.subplots(figsize=(9, 2.6))[1]
ax.stairs(minutes, edges, fill=True, **plots.DATA)
ax.set(xlim=(0, 22200), xlabel="time (s)", ylabel="events in a minute", title="A simulated day")
plt.show()

# %% [markdown]
# There is the burst. Some of it is the news, and some is events setting off other events.
#
# ## The model in one line
#
# Zoom in on three quiet minutes. Each grey tick below is an event, and the black line is the rate
# at which events are arriving. Each event kicks the rate up, and the kick then fades. The shape of
# that kick is called the **kernel**. While it lasts another event is more likely, so events come in
# little clusters.

# %%
t = np.linspace(0, 180, 3000)
rate = news(t)  # start with the outside world
for event in events.times:
    rate[t > event] += 0.5 * np.exp(-(t[t > event] - event))  # and add a kernel after each event

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plots.rug(events.times, level=-0.1, ax=plt.subplots(figsize=(9, 2.8))[1])
ax.plot(t, rate, color="black", linewidth=1.5)
ax.set(xlim=(0, 180), ylim=(-0.25, None), xlabel="time (s)", ylabel="rate, events per s")
plt.show()

# %% [markdown]
# That is a **Hawkes process**. In symbols, with events at times $t_i$, the rate is called the
# **conditional intensity**, because it depends on what has happened so far:
#
# $$\lambda(t) = \underbrace{\mu(t)}_{\text{background}}
# + \underbrace{\sum_{t_i < t} \alpha \beta \, e^{-\beta (t - t_i)}}_{\text{one kernel for each
# earlier event}}.$$
#
# The **background** $\mu(t)$ is the outside world, news and all. Each kernel starts at the height
# $\alpha\beta$, and fades over a **time scale** of $1/\beta$ seconds. A rate times a time is a
# number of events, so the kernel's area, $\int_0^\infty \alpha\beta e^{-\beta s}\,ds = \alpha$, is
# how many events it triggers on average. That number is the **branching ratio**.
#
# (Take care in other books. Many write the kernel as $\alpha e^{-\beta s}$, so that their $\alpha$
# is its height, and their branching ratio is $\alpha/\beta$. We follow the paper.)
#
# Our day has $\alpha = 0.5$ and $\beta = 1$. Every ten events trigger about five more, each about
# a second later.
#
# ## Fit
#
# Now forget the truth. `hl.fit` sees only the times, and estimates $\mu(t)$, $\alpha$ and $\beta$.
# `M=1` asks for a kernel made of one exponential, as above. Before you look, here is how to read
# its three panels.
#
# - **Top left** is the running count of events. Steep means busy.
# - **Top right** is the **Kolmogorov-Smirnov (KS) test**, which asks whether the gaps between
#   events look as the fitted model says they should. If they do, the line stays in the grey zone.
#   Its **p-value** is the chance that a correct model would stray at least this far. Below about
#   0.05, doubt the model. [Lesson 02](02_likelihood.ipynb) builds this test.
# - **The bottom** is the background, fitted as a smooth curve called a **spline**. Its vertical
#   axis is **logarithmic**, so that the calm and the burst both fit: equal steps up *multiply*
#   the rate by equal factors.

# %%
fit = hl.fit(events, M=1)
fit.plot(truth=news)
plt.show()

# %% [markdown]
# The estimate (orange) follows the truth (dashed) through the news, though it was never told of
# any. The shaded **band** around it shows how unsure it is.
#
# The grey steps count *all* events, and run at about twice the background. On a log axis "twice"
# is the same distance everywhere, in the calm and in the burst. So about half of the events came
# from outside, and the other half were triggered.
#
# ## Read the report
#
# A fit can also describe itself in numbers. Five of them need a word first.
#
# - **m** is how many pieces the background curve is built from. More pieces allow finer detail.
# - **V**, the smoothness, is how stiff the curve is. A large V resists bending.
# - The **log-likelihood** is the logarithm of the probability *density* of these events, under the
#   one fitted curve. Like any density it depends on the unit, so it can even be positive. A curve
#   that chases every accident does well on this, so it can flatter.
# - The **log evidence** is the same, but with that density averaged over all the curves that
#   this stiffness allows. Too stiff, and none of them fits. Too loose, and most of them are wild.
#   `hl.fit` picks the V with the most evidence. [Lesson 04](04_prior_and_mode.ipynb) takes this slowly.
# - The **score** is the log evidence, less 1 for each number that was tuned. Higher is better.
#
# The size of a score means nothing alone. Only differences on the same events count: −4,920 beats
# −4,950 clearly, and a lead of 1 or 2 is close to a tie. Look first at the branching ratio. Is the
# true 0.5 inside its 95% interval?

# %%
fit

# %% [markdown]
# ## Three settings
#
# Now you take over V and m, and also **M**, the number of exponentials that make up a kernel. (With
# two, a kernel can have a quick part and a slow part.)
#
# Throughout the course, decide on your answer before you touch a slider. Then try it, and only
# then open the folded answer.
#
# **Predict.** Leave m and M alone. If you make V huge, so that the background cannot bend, does
# the branching ratio rise or fall? And what does a tiny V do to the band?

# %%
explorer = hl.explore(events, truth=news, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It rises, from 0.50 to about 0.65. A flat background has no way to explain the burst, so
# triggering takes the blame. The score falls by over 100, so the data can tell that this is wrong.
#
# A tiny V lets the curve chase accidents, and the band widens. The ratio hardly moves, but the
# score falls on this side too. The button finds the best V, between the two.
#
# If you raise M, a warning may appear. Exercise 4 is about that.
#
# </details>

# %% [markdown]
# Many studies simply assume that the background never changes. `hl.Constant()` does the same.

# %% tags=["nbval-check-output"]
with warnings.catch_warnings(action="ignore"):  # it warns, in words that later lessons explain
    rigid = hl.fit(events, hl.Constant(), M=1)
print(f"moving background:   ratio {fit.branching_ratio:.2f}, score {fit.score:.0f}")
print(f"constant background: ratio {rigid.branching_ratio:.2f}, score {rigid.score:.0f}")

# %% [markdown]
# The events are the same, and the truth is 0.5. Would a test have told us which fit is wrong? Here
# are the p-values of the three standard ones.

# %% tags=["nbval-check-output"]
for name, model in {"moving": fit, "constant": rigid}.items():
    p_values = model.diagnostics()["pvalue"]
    print(f"{name:>8}:", ", ".join(f"{test} {p:.1g}" for test, p in p_values.items()))

# %% [markdown]
# The test of the gaps, which the figure showed, passes both. But the test of the *times* rejects
# the constant background beyond any doubt. [Lesson 06](06_theory_and_checks.ipynb) explains all three.
#
# **What you assume about the background decides how self-driven the world looks.**
# Whatever the background is not allowed to explain gets counted as
# triggering. That is the point of the paper behind this course (Omi, Hirata and Aihara, 2017).
#
# ## When you just want an answer
#
# With real data there is no dashed line to check against, and nobody tells you M. `hl.analyse`
# tries several backgrounds and several M, and reports in sentences. It is our addition, and is not
# in the paper. Nor is the "jump walk" that it mentions, a background that can leap ([lesson 18](18_news_or_contagion.ipynb)).

# %%
analysis = hl.analyse(events)
analysis.verdict

# %% [markdown]
# It finds the news to within seconds. (The later jump down is its way of drawing a steep, smooth
# fall.) Its range for the ratio covers every model that the data cannot rule out, where the
# interval above trusted one. On this day they agree, and on others the range is much wider. Quote
# the range, and not the single number.
#
# Two lines may puzzle you. A constant background now gives 0.85, where ours gave 0.65. We held it
# to one exponential. `analyse` lets it add a slow one, and that takes the blame for even more of
# the news. And the model "fits doubtfully", because one of three p-values is a little low. Even a
# true model can get that verdict, on up to one day in twenty. It is a caution, and no rejection.
#
# ## Map of the course
#
# | Lesson | Question |
# |---|---|
# | [01](01_events_that_cause_events.ipynb) | How do events cause events? |
# | [02](02_likelihood.ipynb) | How do we fit and test a model, and how can that fool us? |
# | [03](03_splines_in_natural_time.ipynb) | How can one curve be both calm and sudden? |
# | [04](04_prior_and_mode.ipynb) | How can the data choose their own smoothness? |
# | [07](07_u_shape.ipynb) | Does the method recover a slow daily pattern? |
# | [08](08_news_shock.ipynb) | Does it recover a sudden shock? |
# | [09](09_trades_to_events.ipynb) | How do raw trades become events? |
# | [10](10_four_days.ipynb) | What do calm and wild trading days look like? |
# | [11](11_which_model.ipynb) | Which model wins over many days? |
# | [12](12_how_endogenous.ipynb) | How much of a market is its own doing? |
# | [14](14_your_own_data.ipynb) | How do I analyse my own file? |
# | [15](15_causes_and_forecasts.ipynb) | Who triggered what, and what happens next? |
# | [17](17_real_time.ipynb) | Can we follow the background as it happens? |
# | [18](18_news_or_contagion.ipynb) | News or contagion? |
# | [19](19_long_memory.ipynb) | Is a market on the brink, or does it only look so? |
# | [20](20_earthquakes.ipynb) | Which earthquake caused which, and how many more will come? |
# | [21](21_who_excites_whom.ipynb) | With several streams, who excites whom? |
# | [13](13_a_real_market.ipynb) | Do the paper's findings hold in a real market? |
# | [06](06_theory_and_checks.ipynb) | What is the theory, and how do I check a fit? |
# | [16](16_em_and_the_kernel.ipynb) | Can the events draw the kernel's shape themselves? |
# | [22](22_outside_knowledge.ipynb) | Do the weather, the news or more days settle what one record cannot? |
#
# Lessons [01](01_events_that_cause_events.ipynb) to [04](04_prior_and_mode.ipynb) build the method, and are best read in order. Lessons [07](07_u_shape.ipynb) and [08](08_news_shock.ipynb) test it, 07 to
# 10 take it to a synthetic market, and 18 to a real one. Lessons [14](14_your_own_data.ipynb) to [21](21_who_excites_whom.ipynb) and [22](22_outside_knowledge.ipynb) go beyond the
# paper. Lessons [06](06_theory_and_checks.ipynb) and [16](16_em_and_the_kernel.ipynb) give the standard theory, and can follow 02. If you came with a file of
# your own, go straight to 11.
#
# In the exercises headed **Build it**, in lessons [01](01_events_that_cause_events.ipynb) to [09](09_trades_to_events.ipynb), you write the whole method yourself. A
# glossary ends this lesson.

# %% [markdown]
# ## Summary
#
# - A Hawkes process is a background rate, plus a fading kernel after each event.
# - The branching ratio is the kernel's area: the number of events that each event triggers.
# - A background that is too rigid inflates that ratio. `hl.fit` lets the data set its stiffness.
# - The score compares models. Residual tests ask whether one model fits at all.

# %% [markdown]
# ## Exercises
#
# Run the folded cell first. Then replace each `...` with your answer and run that cell: `check`
# tells you whether it is right, and gives a hint if it is not.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Run this cell, but do not peek.
key_1 = Key(
    1.5 * 0.2,
    hint="The branching ratio is the kernel's area. Find β from the time scale first.",
    mistakes={
        "That is the kernel's height, αβ. The branching ratio is α alone.": 1.5,
        "The time scale is 1/β, so β is not 0.2.": 1.5 / 0.2,
    },
)
_calm = hl.simulate(news, alpha=0, beta=1, window=(0, 22200), seed=2)
with warnings.catch_warnings(action="ignore"):
    _ratios = [
        hl.fit(_calm, b, M=1, max_timescale=10).branching_ratio for b in (None, hl.Constant())
    ]
key_2 = Key(
    _ratios,
    within=0.01,
    hint="Fit `calm`, with both options, and take each fit's branching_ratio.",
    mistakes={"Those are the right numbers, in the wrong order.": _ratios[::-1]},
)
day = np.arange(22200)
key_3 = Key(
    np.argmax(fit.background(day)),
    within=0.1,
    relative=0.002,
    hint="fit.background(seconds) gives one rate for each second. Where is the largest?",
    mistakes={
        "That is how high the peak is. We want to know when it comes.": fit.background(day).max(),
        "That is when the news came. The estimate need not peak just then.": 11100,
    },
)
key_4 = Key(
    [0.5, 0.43],
    within=0.03,
    hint="Compare each time scale with the length of the day. Which one could be a background?",
    mistakes={
        "That trusts both components. Read the first warning again.": [0.93, 0],
        "That trusts the slow component. Could you tell it from a background?": [0.43, 0.5],
    },
)

# %% [markdown]
# **1.** In another market, each event raises the rate by 1.5 events a second, and the kernel fades
# with a time scale of 0.2 s. What is the branching ratio?

# %% tags=["exercise"]
ratio = ...
check(ratio, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# ratio = 1.5 * 0.2
# check(ratio, key_1)
# ```
#
# The height is $\alpha\beta = 1.5$ and $\beta = 1/0.2 = 5$, so $\alpha = 0.3$. This kernel is three
# times as tall as our day's, yet it triggers fewer events, because it is over so soon.
#
# </details>

# %% [markdown]
# **2.** Here is the same news with no triggering at all. Fit it with `M=1` and `max_timescale=10`,
# which looks for kernels of up to ten seconds. Do so twice: as usual, and with `hl.Constant()`.
# What branching ratio does each find?

# %% tags=["exercise"]
calm = hl.simulate(news, alpha=0, beta=1, window=(0, 22200), seed=2, unit="s")
moving = ...
constant = ...
check([moving, constant], key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# calm = hl.simulate(news, alpha=0, beta=1, window=(0, 22200), seed=2, unit="s")
# moving = hl.fit(calm, M=1, max_timescale=10).branching_ratio
# constant = hl.fit(calm, hl.Constant(), M=1, max_timescale=10).branching_ratio
# print(moving, constant)
# check([moving, constant], key_2)
# ```
#
# The first is close to 0: the burst goes to the background, where it belongs. The second invents
# triggering from nothing. [Lesson 02](02_likelihood.ipynb) shows why we limited the time scale.
#
# </details>

# %% [markdown]
# **3.** `fit.background(seconds)` gives the estimated background at those times. At what time is
# it highest? The news came at 11,100 s. (`np.argmax` finds the position of a largest value.)

# %% tags=["exercise"]
seconds = np.arange(22200)
peak = ...
check(peak, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = np.arange(22200)
# peak = seconds[np.argmax(fit.background(seconds))]
# print(peak)
# check(peak, key_3)
# ```
#
# The peak is a minute or so late. A smooth curve needs a little time to climb.
#
# </details>

# %% [markdown]
# **4.** Run `hl.fit(events, M=2)`, and read the report to its end. The ratio has leapt. Look at
# the alpha and the time scale of each component (each exponential), and at the score. How much
# triggering would you be willing to swear to, and how much do you doubt?

# %% tags=["exercise"]
two = ...  # the fit: print it, and read it
believed = ...  # the part of the ratio that you trust
doubted = ...  # and the rest
check([believed, doubted], key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# two = hl.fit(events, M=2)
# believed, doubted = two.alpha  # the fast component comes first
# check([believed, doubted], key_4)
# ```
#
# Only the fast component's 0.5. The spare exponential lasts as long as the whole day, so it acts
# as a second background. It takes the ratio to about 0.9 while the score gains under 2. Always
# read the warnings: these two send you to the range from `hl.analyse`. With `M` left out, `hl.fit`
# keeps a slow exponential only if it gains more than a penalty (our addition). This one does not.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. Omi, Y. Hirata and K. Aihara, "Hawkes process model with a time-dependent background rate
#   and its application to high-frequency financial data", *Physical Review E* 96, 012303 (2017).
#   The paper behind this course. Read its introduction now, and the rest after [lesson 04](04_prior_and_mode.ipynb).
# - P. J. Laub, T. Taimre and P. K. Pollett, "Hawkes processes", arXiv:1507.02822 (2015). A free
#   survey that starts from the definitions, and a good companion to lessons [01](01_events_that_cause_events.ipynb) and [02](02_likelihood.ipynb).

# %% [markdown]
# ## Glossary
#
# Come back to this whenever a word has slipped. Each is defined in the lesson named.
#
# | Term | Means | Lesson |
# |---|---|---|
# | Point process; counting process | A random list of times; the number $N(t)$ of them so far | 01, 19 |
# | Conditional intensity | The rate of events now, given the history | 01, 19 |
# | Poisson process | Its intensity ignores the history. Inhomogeneous if that varies in time | 01, 19 |
# | Cox process | A Poisson process whose rate is itself random | 14, 19 |
# | Background | The rate of events from outside. Also baseline, or exogenous rate | 00 |
# | Kernel | What one event adds to the intensity. Also triggering function | 00 |
# | Excitation | All the earlier events' kernels, added up | 01 |
# | Branching ratio | The kernel's area: children for each event. Also reproduction number | 01 |
# | Branching process; cluster | Immigrants and their generations; one immigrant with all its descendants | 01 |
# | Stationary; critical | The same at all times, which needs a ratio under 1; a ratio of 1 | 19 |
# | Thinning | Simulating by proposing too many events, and rejecting some | 01 |
# | Likelihood | The density of the data, as a function of the parameters | 02 |
# | Compensator | The integral of the conditional intensity | 02, 19 |
# | Time rescaling; residuals | Using the compensator as a clock; the gaps on that clock, made uniform | 02, 19 |
# | Basis function; B-spline; knot | One of the fixed curves that are weighted and added; the kind that we use; where its pieces meet | 03 |
# | Natural time | Time counted in events | 03 |
# | Prior; posterior | A parameter's distribution before the data; after it | 04 |
# | Mode | The top of the posterior. Also maximum a posteriori (MAP) estimate | 04 |
# | Gradient; Hessian | The first derivatives; the matrix of second ones | 04 |
# | Evidence | The likelihood averaged over the prior. Also marginal likelihood | 04 |
# | Bayes factor; likelihood ratio | One model's evidence over another's; the same for likelihoods | 04, 19 |
# | Hyperparameter; empirical Bayes | A parameter of the prior; choosing it by the evidence | 04 |
# | Bias; standard error | An estimate's average error; its estimated standard deviation | 05 |
# | Bid-ask spread; tick | The gap between the prices to buy and to sell; the smallest step of price | 07 |
# | AIC; BIC; ABIC | Scores that penalise each parameter by 1; by ½ log n; through the evidence | 09 |
# | Bootstrap | Judging a statistic by simulating from the fit | 09 |
# | Declustering | Sharing each event among its possible causes | 12, 20 |
# | Filter; smoother | An estimate from the past alone; from the whole record | 13 |
# | Hidden Markov model | A hidden state that moves at random, seen only through the data | 13 |
# | Penalty | What a component must gain in order to be selected | 14 |
# | Gaussian process | A random curve whose values are jointly Gaussian | 14 |
# | Omori's law; mark; ETAS | A power-law kernel; a number carried by an event; the model with both | 15, 16 |
# | Magnitude of completeness | The size above which a catalogue misses nothing | 16 |
# | Multivariate; spectral radius | Of several streams; their joint branching ratio | 17 |
# | Martingale | A process that is expected to stay where it is | 19 |
# | Fano factor | The variance of counts over their mean | 19 |
# | Fisher information; profile likelihood | The sharpness of the likelihood's top; its best value at each value of one parameter | 19 |
# | EM | Fitting by turns: guess what is hidden, then count | 20 |
#
# ### Symbols, and other books' conventions
#
# | Here | Means | Elsewhere |
# |---|---|---|
# | $\lambda(t)$, $\Lambda(t)$ | Conditional intensity, compensator | $\lambda^*(t)$, or $\lambda(t \mid \mathcal H_t)$ |
# | $\mu(t)$ | Background | $\lambda_0$, $\nu$, or a plain $\lambda$ |
# | $g(s) = \alpha\beta e^{-\beta s}$ | Kernel | $\phi$, $h$, or even $\mu$. Laub, Taimre and Pollett write $\alpha e^{-\beta s}$ |
# | $\alpha$ | Branching ratio | $n$, $\eta$ or $R$. With the kernel $\alpha e^{-\beta s}$ it is $\alpha/\beta$ |
# | $1/\beta$ | The kernel's time scale | $\tau$, or $1/\omega$ |
# | $K_i$; $\Delta_i$ | The excitation at event $i$; the gap after it | In ETAS, $K$ is the productivity |
# | $n$, $m$, $M$, $k$ | The numbers of events, of basis functions, of exponentials, and of events between knots | [Lesson 19](19_long_memory.ipynb) follows its sources, and calls the ratio $n$ |
# | $V$, $\mu_c$ | The prior's smoothness, and its typical rate | |
# | $p_i$, $p_{ij}$ | The chances that event $i$ is background, or a child of $j$ | A bare $p$ is Omori's exponent in 11, 15 and 16, and the chance of a jump in 14. A p-value is always called so |
