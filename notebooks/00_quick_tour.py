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
# **The puzzle.** A market is quiet all morning. Then its price moves hundreds of times within
# minutes. Did news arrive from outside, or did a few moves trigger all the others? You have only
# the times of the moves. Can the times alone tell?
#
# Often they can. This lesson shows what the method does, and later lessons explain how it works.
#
# **Aims.** By the end you can
#
# 1. simulate events that trigger further events,
# 2. fit a model that separates outside causes from triggering, and read its report,
# 3. say what the three settings V, m and M do.
#
# In Jupyter, run each cell with Shift+Enter. Run the folded cells too, which show only one grey line
# and hold drawing code. The first run on a new computer may spend half a minute compiling code.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import quick_tour as keys
from hawkeslab.widgets import check, setup, show

setup()

# %% [markdown]
# ## A simulated day
#
# We test the method on data whose truth we know. We simulate a trading day of 22,200 seconds, with
# news at 11,100 s. An **event** is one move of the price. The next section defines `alpha` and
# `beta`.

# %%
news = hl.NewsShock()
events = hl.simulate(news, alpha=0.5, beta=1, window=(0, 22200), seed=2, unit="s")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
counts, edges = np.histogram(events.times, bins=370, range=(0, 22200))
figure, ax = plt.subplots(figsize=(9, 2.6))
ax.stairs(counts, edges, fill=True, **plots.DATA)
ax.set(xlim=(0, 22200), xlabel="time (s)", ylabel="events in a minute")
ax.set_title(f"A simulated day of {len(events):,} events")
show(
    "The number of events in each minute of the simulated day. Most minutes have only a few. At "
    "11,100 s the number jumps to about 100, and it falls back over about half an hour."
)

# %% [markdown]
# **The news starts a burst of events.** Some of them come from the news, and the others are
# triggered by earlier events.
#
# ## The model
#
# The **conditional intensity** $\lambda(t)$ is the rate of events at the time $t$, given the earlier
# events at the times $t_i$. In a **Hawkes process**, each event raises it for a while:
#
# $$\lambda(t) = \underbrace{\mu(t)}_{\text{background}}
# + \underbrace{\sum_{t_i < t} \alpha \beta \, e^{-\beta (t - t_i)}}_{\text{one kernel for each
# earlier event}}.$$
#
# - The **background** $\mu(t)$ is the rate of events that have outside causes, such as news.
# - The **kernel** is what one event adds. It starts at the height $\alpha\beta$, and decays with
#   the **time scale** $1/\beta$.
# - The kernel's area is $\alpha$. This **branching ratio** is the mean number of events that one
#   event triggers directly.
#
# Our day has $\alpha = 0.5$ and $\beta = 1$ per second. We draw its first three minutes.

# %%
t = np.linspace(0, 180, 3000)
intensity = news(t)  # start with the background
for event in events.times:
    later = t > event
    intensity[later] += 0.5 * np.exp(-(t[later] - event))  # add this event's kernel

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, ax = plt.subplots(figsize=(9, 2.8))
plots.rug(events.times, level=-0.1, ax=ax)
ax.plot(t, intensity, color="black", linewidth=1.5)
ax.set(xlim=(0, 180), ylim=(-0.25, None), xlabel="time (s)", ylabel="λ, events per s")
show(
    "The intensity over the first three minutes, above a row of marks for the events. It jumps by "
    "0.5 at each event, and returns to a low background within a few seconds."
)

# %% [markdown]
# **Each event (a grey mark) raises the intensity for a few seconds, so events come in clusters.**
#
# ## Fit the model
#
# `hl.fit` gets only the times, and estimates $\mu(t)$, $\alpha$ and $\beta$. The option `M=1` asks
# for a kernel of one exponential, as above.

# %%
fit = hl.fit(events, M=1)
fit.plot(truth=news)
show(
    "Three panels. The running count of events is steepest just after the news. The line of the KS "
    "test stays inside its grey zone. The fitted background follows the true one through the news."
)

# %% [markdown]
# **The fitted background (orange) follows the true one (dashed), although the fit knows nothing
# about the news.**
#
# - The top left panel is the running count of events.
# - The top right panel is the Kolmogorov-Smirnov (KS) test of the gaps between events. The line
#   stays in the grey zone, so the gaps agree with the model.
# - The bottom panel has a logarithmic axis, and a shaded band for the uncertainty. The rate of all
#   events (grey) is about twice the background, so about half of the events were triggered.
#
# ## Read the report
#
# The fitted background is a smooth curve, called a **spline**. The report uses five new terms.
#
# - **m** is the number of **basis functions**, the simple curves from which the spline is built.
# - **V** is the **smoothness**. A large V gives a stiff curve, and a small V a flexible one.
# - The **log-likelihood** says how probable the events are under the fitted curve. It favours
#   flexible curves, which can follow noise.
# - The **log evidence** says how probable they are on average, over all the curves that V allows.
#   `hl.fit` chooses the V with the highest evidence.
# - The **score** is the log evidence minus the number of fitted parameters. Higher is better.

# %%
fit

# %% [markdown]
# **The fitted branching ratio is 0.51, and its 95% interval holds the true 0.5.**
#
# One score alone means nothing. We compare two models on the same events by the difference of their
# scores, which we call a **lead**. A lead of 1 or 2 is close to a tie.
#
# ## Three settings
#
# The explorer lets you set V, m and **M**, the number of exponentials in the kernel. Each
# exponential is a **component**. Each slider has its own panel:
#
# - m: the panel under the background shows the basis functions. They are narrow where events are
#   frequent.
# - V: the top right panel shows the log evidence against V, with the present V and the best V.
# - M: the bottom right panel shows the kernel's components, on logarithmic axes.
#
# The bottom left panel compares the branching ratio with the truth. At each Predict in this course,
# first decide on your answer. Then move the sliders or run the cell, and then open the answer.
#
# **Predict.** Raise V to its maximum, so that the background cannot bend. Does the branching ratio
# rise or fall? And what does V = 1 do to the band?

# %%
explorer = hl.explore(events, truth=news, true_ratio=0.5, M=1)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The ratio rises from 0.51 to 0.67. A flat background cannot explain the burst, so the fit explains
# it by triggering. The score falls by over 100.
#
# At V = 1 the curve follows noise, and the band widens. The ratio hardly changes, but the score
# falls here too.
#
# Raising M can give a warning, which exercise 4 explains.
#
# </details>

# %% [markdown]
# ## A constant background
#
# Many studies assume a constant background, as `hl.Constant()` does. We compare it with the spline,
# and run three tests on each fit. A test's **p-value** is the probability that a true model would
# look at least this bad. Below 0.05, the test rejects the model. So a true model still fails each
# test on up to one day in twenty.

# %% tags=["nbval-check-output"]
with warnings.catch_warnings(action="ignore"):  # it warns of the failed test that we show below
    constant_fit = hl.fit(events, hl.Constant(), M=1)

print("background  ratio  score  p (gaps)  p (times)  p (independence)")
for name, model in {"spline": fit, "constant": constant_fit}.items():
    p = model.diagnostics()["pvalue"]
    print(
        f"{name:10}{model.branching_ratio:7.2f}{model.score:7.0f}"
        f"{p['gaps']:10.3f}{p['times']:11.3f}{p['independence']:18.3f}"
    )

# %% [markdown]
# **A constant background overestimates the branching ratio, because it counts the news as
# triggering.** The paper behind this course (Omi, Hirata and Aihara, 2017) addresses that problem.
#
# The spline leads by over 100. (A constant has no V, so its score uses the log-likelihood.) The
# spline passes all three tests, as it does on most simulated days. Only the KS test of the times
# rejects the constant. [Lesson 06](06_theory_and_checks.ipynb) explains the three tests.
#
# ## A complete analysis
#
# With real data you know neither the kind of background nor M. `hl.analyse` tries several of each,
# and reports in sentences. We added it to the paper's method.

# %%
analysis = hl.analyse(events)
analysis.verdict

# %% [markdown]
# **The analysis finds the news to within seconds, and its range holds the true ratio.** It chose a
# "jump walk", our background that can change suddenly ([lesson 18](18_news_or_contagion.ipynb)).
#
# An **interval** assumes one model. The **range** covers all the tried models that fit about equally
# well, so quote the range. It is narrow on this day. On some other simulated days it
# reaches 1, because a slow kernel can imitate a changing background. A slow component also explains
# why the constant background now gives 0.86, and not 0.67.
#
# ## Map of the course
#
# <!-- map -->
#
# A star (★) marks the short path, which covers the paper alone.
#
# | Part 1. The method | Question |
# |---|---|
# | [00 Quick tour](00_quick_tour.ipynb) ★ | What does the method do? |
# | [01 Events that cause events](01_events_that_cause_events.ipynb) ★ | What is a Hawkes process, and how do we simulate one? |
# | [02 Likelihood and time rescaling](02_likelihood.ipynb) ★ | How do we fit and test a model, and how can the result mislead us? |
# | [03 B-splines in natural time](03_splines_in_natural_time.ipynb) ★ | How can one curve follow both slow and sudden changes? |
# | [04 The prior and the mode](04_prior_and_mode.ipynb) ★ | How do we ask for a smooth curve, and find the most probable one? |
# | [05 The evidence](05_evidence.ipynb) ★ | How can the data choose the smoothness? |
# | [06 The theory, and checking a fit](06_theory_and_checks.ipynb) | What is the theory, and how do we check a fit? |
#
# | Part 2. The paper's experiments, and markets | Question |
# |---|---|
# | [07 The U-shape](07_u_shape.ipynb) | Does the method recover a slow daily pattern? |
# | [08 The news shock](08_news_shock.ipynb) ★ | Does the method recover a sudden shock? |
# | [09 From trades to events](09_trades_to_events.ipynb) ★ | How do raw trades become events? |
# | [10 Four trading days](10_four_days.ipynb) ★ | How do the models differ on calm days and on days with news? |
# | [11 Which model?](11_which_model.ipynb) ★ | Which model has the best score over many days? |
# | [12 How endogenous is the market?](12_how_endogenous.ipynb) ★ | What share of a market's moves is triggered by earlier moves? |
# | [13 A real market](13_a_real_market.ipynb) | Do the paper's findings hold in another, real market? |
#
# | Part 3. Beyond the paper | Question |
# |---|---|
# | [14 Your own data](14_your_own_data.ipynb) | How do you analyse a file of your own? |
# | [15 Causes and forecasts](15_causes_and_forecasts.ipynb) | Which event triggered which, and what happens next? |
# | [16 EM, and the kernel's shape](16_em_and_the_kernel.ipynb) | Can we estimate the kernel without assuming its shape? |
# | [17 The background in real time](17_real_time.ipynb) | Can we follow the background while the events arrive? |
# | [18 News or contagion?](18_news_or_contagion.ipynb) | Did a burst come from outside, or from triggering? |
# | [19 Long memory and criticality](19_long_memory.ipynb) | Is a market nearly critical, or does it only look so? |
# | [20 Earthquakes](20_earthquakes.ipynb) | Which earthquake caused which, and how many more will come? |
# | [21 Who excites whom?](21_who_excites_whom.ipynb) | With several streams of events, which stream excites which? |
# | [22 Using outside knowledge](22_outside_knowledge.ipynb) | Can covariates or more days settle what one record cannot? |
#
# <!-- end -->
#
# Read the lessons in order, or follow the short path if you want only the paper. If you came with
# data of your own, go to [lesson 14](14_your_own_data.ipynb). In the Build exercises of lessons
# [01](01_events_that_cause_events.ipynb) to [09](09_trades_to_events.ipynb), you write the whole
# method yourself.

# %% [markdown]
# ## Summary
#
# - The intensity of a Hawkes process is a background, plus a kernel after each event.
# - The branching ratio is the kernel's area: the mean number of events that each event triggers.
# - A background that is too stiff makes that ratio too high. `hl.fit` chooses V from the data.
# - Scores compare models. Tests ask whether one model fits at all.

# %% [markdown]
# ## Exercises
#
# Replace each `...` with your answer, and run the cell. `check` says whether the answer is right,
# and gives a hint if it is not.
#
# **1.** In another market, each event raises the intensity by 1.5 events per second. The kernel's
# time scale is 0.2 s. What is the branching ratio?

# %% tags=["exercise"]
ratio = ...
check(ratio, keys.branching_ratio)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# ratio = 1.5 * 0.2
# check(ratio, keys.branching_ratio)
# ```
#
# The height is $\alpha\beta = 1.5$, and $\beta = 1/0.2 = 5$, so $\alpha = 0.3$. This kernel is three
# times as high as our day's. It triggers fewer events, because it decays five times as fast.
#
# </details>

# %% [markdown]
# **2.** The day `calm` has the same news, but no triggering. Fit it with `M=1` and
# `max_timescale=10`, which allows time scales of up to ten seconds. Then do the same with
# `hl.Constant()`. What is each fit's `branching_ratio`?

# %% tags=["exercise"]
calm = hl.simulate(news, alpha=0, beta=1, window=(0, 22200), seed=2, unit="s")
moving = ...
constant = ...
check([moving, constant], keys.no_triggering)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# calm = hl.simulate(news, alpha=0, beta=1, window=(0, 22200), seed=2, unit="s")
# moving = hl.fit(calm, M=1, max_timescale=10).branching_ratio
# constant = hl.fit(calm, hl.Constant(), M=1, max_timescale=10).branching_ratio
# print(moving, constant)
# check([moving, constant], keys.no_triggering)
# ```
#
# The spline's ratio is close to the true 0. The constant background reports triggering that does
# not exist. [Lesson 02](02_likelihood.ipynb) shows why we limited the time scale.
#
# </details>

# %% [markdown]
# **3.** `fit.background(seconds)` gives the fitted background at those times. At what time is it
# highest? (`np.argmax` finds the position of the largest value.)

# %% tags=["exercise"]
seconds = np.arange(22200)
peak = ...
check(peak, keys.peak)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = np.arange(22200)
# peak = seconds[np.argmax(fit.background(seconds))]
# print(peak)
# check(peak, keys.peak)
# ```
#
# The peak comes almost a minute after the news, because a smooth curve cannot jump.
#
# </details>

# %% [markdown]
# **4.** Run `hl.fit(events, M=2)`, and read the report and its warnings. The branching ratio is now
# much higher. Look at each component's alpha and time scale. How much of the ratio do you believe,
# and how much do you doubt?

# %% tags=["exercise"]
two = ...  # the fit: print it, and read it
believed = ...  # the alpha that you trust
doubted = ...  # the rest of the ratio
check([believed, doubted], keys.two_components)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# two = hl.fit(events, M=2)
# believed, doubted = two.alpha  # the fast component comes first
# check([believed, doubted], keys.two_components)
# ```
#
# Believe only the fast component's 0.51. The slow component lasts the whole day, so it acts as a
# second background. It raises the ratio to 0.96, but the score by only about 2. If you leave out
# `M`, `hl.fit` keeps a component only if it gains more than our **penalty**. The slow one does not.
#
# </details>

# %% [markdown]
# ## Read next
#
# - T. Omi, Y. Hirata and K. Aihara, "Hawkes process model with a time-dependent background rate
#   and its application to high-frequency financial data", *Physical Review E* 96, 012303 (2017).
#   Read its introduction now, and the rest after [lesson 05](05_evidence.ipynb).
# - P. J. Laub, T. Taimre and P. K. Pollett, "Hawkes processes", arXiv:1507.02822 (2015). This free
#   survey suits lessons [01](01_events_that_cause_events.ipynb) and [02](02_likelihood.ipynb).

# %% [markdown]
# ## Glossary
#
# Each term has one meaning in the whole course. The terms are grouped by subject, and the last
# column says where to read more.
#
# ### The model
#
# | Term | Meaning | Lesson |
# |---|---|---|
# | Point process | A random list of times | [01](01_events_that_cause_events.ipynb) |
# | Conditional intensity | The rate of events now, given all earlier events | [01](01_events_that_cause_events.ipynb), [06](06_theory_and_checks.ipynb) |
# | Poisson process | A process whose intensity does not depend on earlier events | [01](01_events_that_cause_events.ipynb) |
# | Background | The rate of events with outside causes. Also called the baseline | [00](00_quick_tour.ipynb) |
# | Kernel | What one event adds to the intensity | [00](00_quick_tour.ipynb) |
# | Component | One exponential of a kernel | [00](00_quick_tour.ipynb) |
# | Time scale | The time in which a component decays by the factor $e$ | [00](00_quick_tour.ipynb) |
# | Excitation | The sum of the kernels of all earlier events | [01](01_events_that_cause_events.ipynb) |
# | Branching ratio | The kernel's area: the mean number of children of one event | [01](01_events_that_cause_events.ipynb) |
# | Immigrant | An event that comes from the background | [01](01_events_that_cause_events.ipynb) |
# | Cluster | An immigrant with all its descendants | [01](01_events_that_cause_events.ipynb) |
# | Jump | A sudden change of the background, or of the intensity at an event | [00](00_quick_tour.ipynb), [18](18_news_or_contagion.ipynb) |
# | Thinning | Simulating by proposing too many events, and rejecting some | [01](01_events_that_cause_events.ipynb) |
# | Stationary | With the same distribution at all times | [06](06_theory_and_checks.ipynb) |
# | Critical | With a branching ratio of 1 | [06](06_theory_and_checks.ipynb), [19](19_long_memory.ipynb) |
#
# ### Fitting
#
# | Term | Meaning | Lesson |
# |---|---|---|
# | Likelihood | The probability density of the data, as a function of the parameters | [02](02_likelihood.ipynb) |
# | Compensator | The integral of the intensity | [02](02_likelihood.ipynb) |
# | Basis function | One of the fixed curves whose weighted sum is a spline | [03](03_splines_in_natural_time.ipynb) |
# | Knot | A point where two polynomial pieces of a spline meet | [03](03_splines_in_natural_time.ipynb) |
# | Natural time | Time counted in events | [03](03_splines_in_natural_time.ipynb) |
# | Prior, posterior | A parameter's distribution before, and after, we see the data | [04](04_prior_and_mode.ipynb) |
# | Precision | One over the variance, or the inverse of the covariance matrix | [04](04_prior_and_mode.ipynb) |
# | Smoothness V | How strongly the prior prefers a smooth background. A large V is stiff | [04](04_prior_and_mode.ipynb) |
# | Mode | The most probable value under the posterior | [04](04_prior_and_mode.ipynb) |
# | Gradient, Hessian | The first derivatives, and the matrix of second derivatives | [04](04_prior_and_mode.ipynb) |
# | Evidence | The likelihood averaged over the prior. Also called the marginal likelihood | [05](05_evidence.ipynb) |
# | Laplace's method | Approximating the evidence by a Gaussian around the mode | [05](05_evidence.ipynb) |
# | Hyperparameter | A parameter that we choose by the evidence, such as V | [05](05_evidence.ipynb) |
# | Occam factor | The factor by which the evidence falls below the likelihood at the mode | [05](05_evidence.ipynb) |
# | EM | Fitting by two repeated steps: estimate each event's parent, then update the parameters | [16](16_em_and_the_kernel.ipynb) |
#
# ### Comparing and checking
#
# | Term | Meaning | Lesson |
# |---|---|---|
# | Score | The paper's measure: the log evidence, or the maximised log-likelihood, minus the number of fitted parameters | [05](05_evidence.ipynb), [11](11_which_model.ipynb) |
# | Lead | One model's score minus another's, on the same events | [00](00_quick_tour.ipynb), [11](11_which_model.ipynb) |
# | Penalty | Our own deduction for a component or a moving background, which gives the penalised score | [12](12_how_endogenous.ipynb), [18](18_news_or_contagion.ipynb) |
# | Bayes factor | One model's evidence divided by another's | [05](05_evidence.ipynb) |
# | AIC, BIC | Criteria that subtract 1, or ½ log n, from the log-likelihood for each parameter | [11](11_which_model.ipynb) |
# | Band | The uncertainty around a fitted curve | [00](00_quick_tour.ipynb) |
# | Interval | The uncertainty of one number, from one fit | [00](00_quick_tour.ipynb), [06](06_theory_and_checks.ipynb) |
# | Range | The branching ratios that `hl.analyse` allows, over all the models that fit about equally well | [00](00_quick_tour.ipynb), [12](12_how_endogenous.ipynb) |
# | Bias | An estimate's average error | [07](07_u_shape.ipynb) |
# | Coverage | How often a band or an interval holds the truth | [07](07_u_shape.ipynb) |
# | Standard error | An estimate's estimated standard deviation | [06](06_theory_and_checks.ipynb) |
# | Time rescaling | Replacing each event's time by the compensator at that time | [02](02_likelihood.ipynb) |
# | Residual | The probability that the model gave to a gap shorter than the observed one | [02](02_likelihood.ipynb) |
# | The three tests | The KS test of the gaps, the KS test of the times, and the test of independence | [02](02_likelihood.ipynb), [06](06_theory_and_checks.ipynb) |
# | Bootstrap | Judging a statistic by simulating from the fit, and refitting | [06](06_theory_and_checks.ipynb), [11](11_which_model.ipynb) |
# | Martingale | A process whose expected change, given its past, is 0 | [06](06_theory_and_checks.ipynb) |
# | Fano factor | The variance of counts divided by their mean | [01](01_events_that_cause_events.ipynb), [06](06_theory_and_checks.ipynb) |
# | Fisher information | The curvature of the log-likelihood at its maximum | [06](06_theory_and_checks.ipynb) |
# | Profile likelihood | The highest likelihood at each value of one parameter | [06](06_theory_and_checks.ipynb) |
#
# ### Data and extensions
#
# | Term | Meaning | Lesson |
# |---|---|---|
# | Stand-in | Our synthetic market, which replaces the paper's data. It is not evidence about real markets | [09](09_trades_to_events.ipynb) |
# | Tick | The smallest step of a price | [09](09_trades_to_events.ipynb) |
# | Bid-ask spread | The difference between the best prices to buy and to sell | [09](09_trades_to_events.ipynb) |
# | Movement | A trade that the paper's filter keeps as an event | [09](09_trades_to_events.ipynb) |
# | Jitter | A random shift that separates events with the same time stamp | [09](09_trades_to_events.ipynb) |
# | Endogenous, exogenous | Triggered by earlier events, and coming from the background | [12](12_how_endogenous.ipynb) |
# | Dead time | A short time after an event in which no other can be recorded | [13](13_a_real_market.ipynb), [14](14_your_own_data.ipynb) |
# | Declustering | Sharing each event among its possible causes | [15](15_causes_and_forecasts.ipynb) |
# | Filter, smoother | An estimate from the past alone, and one from the whole record | [17](17_real_time.ipynb) |
# | Cox process | A Poisson process whose rate is itself random | [06](06_theory_and_checks.ipynb), [18](18_news_or_contagion.ipynb) |
# | Jump walk | Our background that takes small random steps, and sometimes jumps | [18](18_news_or_contagion.ipynb) |
# | Mean-reverting background | Our background that changes quickly, and returns to a usual level | [18](18_news_or_contagion.ipynb) |
# | Gaussian process | A random curve whose values are jointly Gaussian | [18](18_news_or_contagion.ipynb) |
# | Power law | A kernel that decays like a power of time, and so has a long memory | [19](19_long_memory.ipynb) |
# | Mark | A number that belongs to an event, such as a magnitude | [20](20_earthquakes.ipynb) |
# | ETAS | The earthquake model with marks and a power-law kernel (Omori's law) | [20](20_earthquakes.ipynb) |
# | Stream, link | One of several lists of events, and the triggering of one stream by another | [21](21_who_excites_whom.ipynb) |
# | Spectral radius | The joint branching ratio of several streams | [21](21_who_excites_whom.ipynb) |
# | Covariate | A known quantity, such as the weather, on which the background depends | [22](22_outside_knowledge.ipynb) |
#
# ### Symbols
#
# Many books write the kernel as $\alpha e^{-\beta s}$. Their $\alpha$ is then its height, and their
# branching ratio is $\alpha/\beta$. We follow the paper.
#
# | Symbol | Meaning | In other books |
# |---|---|---|
# | $\lambda(t)$ | Conditional intensity | $\lambda^*(t)$ |
# | $\Lambda(t)$ | Compensator | |
# | $\mu(t)$ | Background | $\lambda_0$ or $\nu$ |
# | $g(s)$ | Kernel | $\phi$, $h$ or $\mu$ |
# | $\alpha$ | Branching ratio | $n$, $\eta$ or $R$ |
# | $1/\beta$ | Time scale | $\tau$ |
# | $K_i$ | Excitation at event $i$ | In ETAS, $K$ is the productivity |
# | $\Delta_i$ | Gap after event $i$ | |
# | $n$, $m$, $M$ | Numbers of events, basis functions and components | |
# | $V$, $\mu_c$ | The prior's smoothness, and its typical rate | |
