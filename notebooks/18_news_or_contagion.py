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
# # 18 · News or contagion?
#
# **The puzzle.** A quiet day suddenly turns busy, and then slowly calms down. Perhaps something
# happened outside: call that **news**. Or perhaps the events fed on each other: call that
# **contagion**. You have only their times. Can you tell which it was? And can you tell when you
# cannot tell?
#
# **Aims.** By the end you can
#
# 1. add one line to [lesson 17](17_real_time.ipynb)'s filter, so that the background can jump,
# 2. say why each part of the kernel should pay a penalty,
# 3. show that a large lead for contagion can be false, and find the background that exposes it,
# 4. work out the range that `hl.analyse` gives, and recognise when event times cannot answer.
#
# Everything new here is **not in the paper**: the jump walk, the penalty, the smooth and the
# mean-reverting backgrounds, and `hl.analyse`. The data are simulated, apart from the coal
# disasters.

# %%
import warnings
from functools import cache

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import coal_disasters
from hawkeslab.widgets import Key, Live, check, choice, new_draw, player, setup, slider

setup()

# %% [markdown]
# ## News, mistaken for contagion
#
# Here is a day with a branching ratio of 0.5, a kernel that lasts about a second, and news at
# 11,100 s. We give the paper's spline one exponential, which is right, and then a spare one.

# %% tags=["nbval-check-output"]
T, news = 22200, hl.NewsShock(time=11100)
day = hl.simulate(news, 0.5, 1, window=(0, T), seed=0, unit="s")

for M in (1, 2):
    spline = hl.fit(day, hl.BayesianSpline(), M=M)
    print(f"M = {M}: ratio {spline.branching_ratio:.2f}, time scales {np.round(1 / spline.beta)} s")

# %% [markdown]
# The spare exponential has become very slow, and the ratio has soared, as the warnings say. Why?
# The spline's prior lets $\log\mu$ take only small steps, so a leap is very costly. A slow kernel
# is a cheaper way to keep the rate high after the news. So the kernel takes over the background's
# work, and news is booked as contagion.
#
# We shall make two repairs. We let the background jump, and we penalise slow kernels.
#
# ## A background that can jump
#
# Write $x = \log\mu$, as in [lesson 17](17_real_time.ipynb). After each event, toss a very lopsided coin.
#
# - With probability $1 - p$, $x$ takes its usual small step, of variance $1/V$.
# - With probability $p$, perhaps one in a thousand, $x$ **jumps**. It forgets where it was, and
#   is drawn afresh from a broad distribution $R$.
#
# We call this the **jump walk**. Let the package choose $V$, $p$ and the kernel. Then we shall
# rebuild its filter by hand.

# %% tags=["nbval-check-output"]
walk = hl.fit(day, hl.JumpWalk(), M=1)
(alpha,), (beta,) = walk.alpha, walk.beta
print(f"ratio {alpha:.2f}, V about {round(walk.V, -2):.0f}, p = {walk.jump_rate:.3f}")

# %% [markdown]
# First the grid, and $R$. It is a bell with a standard deviation of 2 in $\log\mu$, so one jump
# can easily change the rate tenfold. Its centre is 0.5 under the log of the mean rate, because
# some of the events are triggered. A taper brings it smoothly to zero at 6.5 from the centre, so
# that it does not matter where the grid ends.

# %%
z = np.linspace(-6.5, 6.5, 651)  # log μ, counted from the centre of R
mu = len(day) / T * np.exp(z - 0.5)

bell, edge = np.exp(-0.5 * (z / 2) ** 2), np.exp(-0.5 * (6.5 / 2) ** 2)
fresh = bell * (1 - edge / bell) ** 2
fresh /= fresh.sum()

blur = np.exp(-walk.V * (z[:, None] - z[None, :]) ** 2 / 2)  # the small step
blur /= blur.sum(axis=0)

# %% [markdown]
# The **filtering distribution** $b(x)$ gives a probability to each cell of the grid. It starts as
# $R$. For each gap $\Delta$, ending in an event at which the excitation is $K$, we take two steps:
#
# $$\text{weight:}\quad b \leftarrow \frac{b\;e^{-\mu\Delta}\,(\mu + K)}{c},
# \qquad\qquad \text{move:}\quad b \leftarrow (1 - p)\,\text{blur}(b) + p\,R .$$
#
# Here $c$ is the sum that makes $b$ add up to 1 again. Only "$+\,p\,R$" is new. It keeps a little
# probability alive at *every* rate, just in case.


# %%
def run_filter(p):
    belief, K, beliefs, log_c = fresh, 0.0, [], 0.0
    for gap in np.diff(day.times, prepend=0):
        K *= np.exp(-beta * gap)
        belief = belief * np.exp(-mu * gap) * (mu + K)  # weight
        log_c += np.log(belief.sum())
        beliefs.append(belief / belief.sum())
        belief = (1 - p) * (blur @ beliefs[-1]) + p * fresh  # move
        K += alpha * beta
    log_c += np.log(belief @ np.exp(-mu * (T - day.times[-1])))  # no more events before T
    return np.array(beliefs), log_c


# %% [markdown]
# There is a gift hidden in those sums. Each $c$ says how well we predicted that gap from the gaps
# before it, averaged over all that $\mu$ might be. Their product is therefore the probability of
# the whole day, averaged over every path of the background. That is [lesson 04](04_prior_and_mode.ipynb)'s **evidence**,
# with no Newton and no Laplace. We need only put back the factor $e^{-\int K}$, which we left out
# because it is the same in every cell:
#
# $$\log\text{evidence} = \sum_i \log c_i - \int_0^T K(t)\,dt .$$

# %% tags=["nbval-check-output"]
beliefs, log_c = run_filter(walk.jump_rate)
evidence = log_c - alpha * np.sum(1 - np.exp(-beta * (T - day.times)))
difference = np.abs(beliefs @ mu / hl.track(day, walk).mean - 1)

print(f"log evidence: ours {evidence:.1f}, the package's {walk.log_evidence:.1f}")
print(f"the two filters' estimates of μ typically differ by {np.median(difference):.1%}")

# %% [markdown]
# They agree, up to the package's coarser grid. Now watch what the new term does.

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
no_jumps, _ = run_filter(0.0)
last_calm = np.searchsorted(day.times, 11100) - 1


def draw_belief(figure, count):
    ax, i = figure.subplots(), last_calm + count
    now = day.times[i]
    ax.plot(mu, no_jumps[i], label="small steps only", **plots.OTHER)
    ax.fill_between(mu, beliefs[i], alpha=0.7, label="jump walk", **plots.ESTIMATE)
    ax.axvline(news(now), label="truth", **plots.TRUTH)
    ax.set(xscale="log", xlim=(0.01, 4), ylim=(0, 0.075), title="simulated", yticks=[])
    ax.set(xlabel="μ, events per s (log scale)", ylabel="probability")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper center", ncols=3)
    chance = beliefs[i, mu > 0.3].sum()
    return f"{now - 11100:+.0f} s from the news. Jump walk's chance that μ > 0.3: {chance:.0%}"


# %% [markdown]
# **Predict.** The news lifts $\mu$ from 0.03 to about 1. Below is the filtering distribution. As
# you play from 0, will the jump walk's hill slide across, or get there some other way?

# %%
belief_player = Live(draw_belief, count=player("events since news", 0, 60, 25, seconds=0.4))
belief_player

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It does not slide. A second hill grows near the new rate while the first one sinks, and the rates
# in between never get much probability. For a moment the filter holds two stories: "only a cascade"
# and "news". Within 60 events, news has won. With small steps alone, the filter must drag its hill
# across, and by then it has hardly begun. ([Lesson 17](17_real_time.ipynb)'s filter was quicker because it took larger
# steps, all day long. Jumps let this one keep its steps small.)
#
# </details>

# %% [markdown]
# ## When did it jump?
#
# A filter runs forwards, and needs some events to be convinced. Once the day is over, the package
# also runs the same steps backwards, which brings in what came later. That gives each event its
# chance of having been followed by a jump. `jumps()` adds up neighbouring chances, and lists the
# jumps that are more likely than not.

# %%
walk.jumps().round(2)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.arange(10400, 13200), plt.gca()
no_spare = hl.fit(day, M=1)
print(f"The jump walk has {walk.log_evidence - no_spare.log_evidence:.0f} more log evidence.")
ax.plot(t, no_spare.background(t), label="spline, M = 1", **plots.OTHER)
ax.plot(t, walk.background(t), label="jump walk, M = 1", **plots.ESTIMATE)
ax.plot(t, news(t), label="truth", **plots.TRUTH)
ax.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="simulated")
plots.log_scale(ax, 0.015, 2)
ax.legend()
plt.show()

# %% [markdown]
# The `factor` is $\mu$ after the jump over $\mu$ before it, and `earliest` and `latest` enclose
# the jump with 95% chance. The first row is the news, found to within seconds. The spline starts
# to rise minutes too early. So the first repair gives a better background, and the evidence agrees.
#
# But look at the second row, a jump *down*. Nothing happened then. The truth was fading smoothly,
# a little faster than small steps could follow. **A jump is the model's way to draw a quick
# change. It need not be news.**
#
# ## The penalty
#
# Is the first repair enough to protect the ratio? Give the jump walk a spare exponential too.

# %% tags=["nbval-check-output"]
spare = hl.fit(day, hl.JumpWalk(), M=2)
gain = spare.log_evidence - walk.log_evidence
print(f"ratio {spare.branching_ratio:.2f}, for a gain of {gain:.1f} in log evidence")

# %% [markdown]
# It is not. A slow component still creeps in, for a tiny gain. The paper's score subtracts 2 for
# a component, one for each of its parameters. That is about right for a part that can only fit noise. But a slow
# part can also do some of the background's work, and so it often gains more than 2 without being
# real.
#
# So we ask for more. A component stays only if its gain in log evidence is over a **penalty**. To
# see what a penalty does, we simulate two kinds of day with news, six of each.

# %%
KERNELS = {"fast only": ([0.5], [1]), "fast and slow": ([0.4, 0.35], [1, 1 / 30])}  # α and β


def one_and_two(kernel, seed):
    events = hl.simulate(news, *kernel, window=(0, T), seed=seed)
    return [hl.fit(events, hl.JumpWalk(), M=M) for M in (1, 2)]


def pay(one, two, penalty):
    return two if two.log_evidence - one.log_evidence > penalty else one


# %% jupyter={"source_hidden": true} tags=["folded"]
# The twelve days' fits, and drawing code. Click to open.
with warnings.catch_warnings():
    warnings.simplefilter("ignore", hl.HawkesWarning)  # half of these fits are wrong on purpose
    pairs = {name: [one_and_two(k, seed) for seed in range(6)] for name, k in KERNELS.items()}


def draw_penalty(figure, penalty):
    said = []
    for ax, (name, days) in zip(figure.subplots(1, 2, sharey=True), pairs.items(), strict=True):
        kept = [pay(one, two, penalty) for one, two in days]
        ax.plot(range(1, 7), [f.branching_ratio for f in kept], "o", ms=10, **plots.ESTIMATE)
        ax.axhline(sum(KERNELS[name][0]), label="truth", **plots.TRUTH)
        ax.set(ylim=(0, 1.1), xlabel="simulated day", title=f"the true kernel is {name}")
        said.append(f"{sum(f.M == 2 for f in kept)} of 6 days ({name})")
    figure.axes[0].set_ylabel("branching ratio")
    figure.axes[0].legend(loc="lower left")
    return "The second component stays on " + " and ".join(said) + "."


# %% [markdown]
# **Predict.** On the left the second component is false. On the right it is real, and lasts 30 s.
# As you raise the penalty, which side changes first? Can a penalty be too high?

# %%
penalties = Live(draw_penalty, penalty=slider("penalty", 0, 80, 1))
penalties

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The left changes first. False components gain only a few units, and a penalty of 6 removes them.
# The real ones gain more, and survive that. But a penalty can be too high: by 80 the real ones have
# gone too, and the ratios on the right are far too low. A penalty trades one error for another.
#
# </details>

# %% [markdown]
# The slower a component, the better it can imitate a background. So the package's penalty depends on
# the time scale, counted in **mean gaps** (the window's length over the number of events). It is 4
# up to one mean gap, and rises with the logarithm of the time scale to 12 at a hundred. We chose
# these numbers by simulation: they are not a theorem. `M="auto"` keeps the components that pay.


# %% tags=["nbval-check-output"]
def penalty_for(mean_gaps):
    return np.interp(np.log(mean_gaps), np.log([1, 100]), [4, 12])


due = penalty_for(1 / spare.beta[-1] / (T / len(day)))
by_hand, auto = pay(walk, spare, due), hl.fit(day, hl.JumpWalk(), M="auto")
print(f"the slow component gains {gain:.1f}, and owes {due:.1f}")
print(f"ratio: by hand {by_hand.branching_ratio:.2f}, the package {auto.branching_ratio:.2f}")

# %% [markdown]
# With both repairs, we are back at the truth.
#
# ## The coal disasters again
#
# These are real: 191 explosions in British coal mines, from 1851 to 1962 (Jarrett, 1979). In
# [lesson 02](02_likelihood.ipynb) a constant background made them look contagious, because they became rarer.
#
# **Predict.** Did the rate drop at one moment, or slide down over decades? We fit a free jump walk,
# and one so stiff that it can change only by jumping. Will their log evidences differ by
# more than 1?

# %% tags=["nbval-check-output"]
coal = coal_disasters()
free = hl.fit(coal, hl.JumpWalk(), M="auto")
stiff = hl.fit(coal, hl.JumpWalk(V=1e6), M="auto")
for name, f in {"free": free, "stiff": stiff}.items():
    years = f.jumps()["time"].astype(int).tolist()
    print(f"{name:>5}: log evidence {f.log_evidence:.1f}, M = {f.M}, jumps in {years}")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.linspace(*coal.window, 600), plt.gca()
ax.plot(t, free.background(t), label="free to drift or jump", **plots.ESTIMATE)
ax.plot(t, stiff.background(t), label="jumps only", **plots.OTHER)
plots.rug(coal.times, ax=ax)
ax.set(xlabel="year", ylabel="μ, disasters per year", title=coal.label)
ax.legend()
plt.show()

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. The free walk slides, and lists no jump. The stiff one falls to about a third near 1890, and
# perhaps again in the 1940s. Their log evidences differ by less than 1, which is a tie. *If* the
# change was sudden, we can date it. Whether it was sudden, 191 dates cannot say.
#
# They do agree that no component pays its penalty: M = 0. Neither needs one disaster to cause
# another. That is not quite proof that none did, as the warning says, and as we shall now see.
#
# </details>

# %% [markdown]
# ## A background that swells
#
# Now a day with **no triggering at all**. Its background swells and fades, about once an hour.
#
# **Predict.** With both of our repairs in place, what ratio will the jump walk report?


# %% tags=["nbval-check-output"]
def swell(t):
    return 0.1 * (1 + 0.8 * np.sin(t / 500))


waves = hl.simulate(swell, alpha=0, beta=1, window=(0, T), seed=0, unit="s")
fooled = hl.fit(waves, hl.JumpWalk(), M="auto")
print(f"ratio {fooled.branching_ratio:.2f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Nearly 0.9, when the truth is 0. That is about as wrong as it could be. A random walk has no
# momentum: after rising for ten minutes it is as ready to fall as to rise, so every step of a wave
# surprises it anew. A slow kernel follows the wave more cheaply, even after its penalty.
#
# </details>

# %% [markdown]
# The cure is a prior that expects smooth curves. Write $\log\mu$ as a sum of cosines in clock time,
#
# $$\log\mu(t) = \log\mu_c + \sum_j s_j z_j \cos(\omega_j t), \qquad
# s_j \propto \sigma\,\big(1 + \ell^2\omega_j^2/9\big)^{-5/2},$$
#
# where each $z_j$ is standard normal. The frequencies are $\omega_j = \pi j / L$, for a length $L$ a
# little over the window's. Waves much shorter than the **length scale** $\ell$ get almost no
# weight, and $\sigma$ sets the size of the rest. A random curve like this is a **Gaussian
# process**, and events whose log rate is one make a **log-Gaussian Cox process**. The fit is lesson
# [04](04_prior_and_mode.ipynb)'s again: Newton's method for the $z_j$, and Laplace's evidence for $\sigma$ and $\ell$.

# %% tags=["nbval-check-output"]
smooth = hl.fit(waves, hl.GaussianProcess(), M="auto")
lead = smooth.log_evidence - fooled.log_evidence
print(f"ratio {smooth.branching_ratio:.2f}, and {lead:.0f} more log evidence than the jump walk")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.linspace(0, T, 900), plt.gca()
ax.fill_between(t, *smooth.band(t), alpha=0.25, linewidth=0, **plots.ESTIMATE)
ax.plot(t, smooth.background(t), label="Gaussian process", **plots.ESTIMATE)
ax.plot(t, fooled.background(t), label="jump walk", **plots.OTHER)
ax.plot(t, swell(t), label="truth", **plots.TRUTH)
ax.set(xlabel="time (s)", ylabel="μ, events per s", title="simulated", ylim=(0, 0.28))
ax.legend(loc="upper center", ncols=3)
plt.show()

# %% [markdown]
# ## A large lead that is false
#
# That worked because the swells were smooth. Many real rates are rough: think of wind, traffic or
# the volatility of a price. They change from minute to minute, but keep returning to a usual level.
# We simulate such a rate, again with **no triggering at all**.


# %%
def rough_rate(usual, steps, noise, seed):
    """A rate whose logarithm keeps 90% of its value at each step, and gains some noise."""
    rng, levels = np.random.default_rng(seed), [0.0]
    for _ in range(steps - 1):
        levels.append(0.9 * levels[-1] + rng.normal(0, noise))
    return lambda t: usual * np.exp(np.interp(t, np.linspace(0, T, steps), levels))


gusts = rough_rate(usual=0.15, steps=2000, noise=0.4, seed=1)
gusty = hl.simulate(gusts, alpha=0, beta=1, window=(0, T), seed=0, unit="s")

# %% [markdown]
# We compare two explanations of these events.
#
# - **All contagion**: a constant background, and one exponential.
# - **All background**: a moving background, and no triggering.
#
# The **lead** of contagion is its log evidence less that of the background. A lead of 5 already
# means that it makes the events about 150 times more likely.
#
# **Predict.** We try all three of our moving backgrounds. Will any of them beat contagion?


# %% tags=["nbval-check-output"]
def lead_of_contagion(events, background):
    contagion = hl.fit(events, hl.Constant(), M=1)
    no_triggering = hl.fit(events, background, beta=1e3)  # this kernel is too fast to matter
    return contagion.log_likelihood - no_triggering.log_evidence


with warnings.catch_warnings(action="ignore"):  # we look at the doubts ourselves
    contagion = hl.fit(gusty, hl.Constant(), M=1)
    low, high = contagion.branching_interval()
    print(f"ratio {contagion.branching_ratio:.2f}, with a 95% interval of {low:.2f} to {high:.2f}")
    for background in (hl.BayesianSpline(), hl.GaussianProcess(), hl.JumpWalk()):
        print(f"lead over the {background.name}: {lead_of_contagion(gusty, background):.0f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# None does. Contagion leads the jump walk by about 40, and the other two by hundreds. It reports a
# ratio near 0.8, with a narrow interval. All of this looks certain, and the true ratio is 0.
#
# </details>

# %% [markdown]
# What went wrong? After a busy minute, this rate soon falls back to its usual level. The spline and
# the Gaussian process are too smooth to follow it. The jump walk can follow it, but has no usual
# level, so each return is a surprise. Of our four models only the kernel expects a return, because
# its effect fades. It wins because it is the least wrong.
#
# **A lead only compares the models that we tried.** It says nothing about a model that we did not
# think of.
#
# ## A background that returns
#
# So let us try the missing model. In a short time $\Delta$, let $x = \log\mu$ take a random step,
# and also move a little towards its usual level $\log\mu_c$:
#
# $$x \leftarrow x - \frac{\Delta}{\tau}\,(x - \log\mu_c)
# + \sigma\sqrt{\frac{2\Delta}{\tau}}\;\varepsilon, \qquad \varepsilon \text{ standard normal}.$$
#
# This is the **Ornstein-Uhlenbeck process**. It has a standard deviation of $\sigma$, and forgets a
# change after about a time $\tau$, its **memory**. The package calls it `MeanReverting`. It is
# fitted with the same filter as the jump walk. Only the "move" step is different.

# %% tags=["nbval-check-output"]
with warnings.catch_warnings(action="ignore"):
    print(f"lead of contagion: {lead_of_contagion(gusty, hl.MeanReverting()):.0f}")
    reverting = hl.fit(gusty, hl.MeanReverting(), M="auto")
print(f"ratio {reverting.branching_ratio:.2f}")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.arange(3000, 4500), plt.gca()
ax.fill_between(t, *reverting.band(t), alpha=0.25, linewidth=0, **plots.ESTIMATE)
ax.plot(t, reverting.background(t), label="mean-reverting, with its 95% band", **plots.ESTIMATE)
ax.plot(t, contagion.background(t), label="all contagion", **plots.OTHER)
ax.plot(t, gusts(t), label="truth", **plots.TRUTH | {"linewidth": 1})
ax.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="simulated, close up")
plots.log_scale(ax, 0.01, 8)
ax.legend(loc="upper center", ncols=3)
plt.show()

# %% [markdown]
# The lead is now negative, so contagion loses. When the new background is offered a kernel, it
# keeps none. The events are the same as before. Only our list of models has changed.
#
# Could a still rougher background take away *real* contagion too? Yes. If $\tau$ could be as short
# as we like, the background could explain any cluster. So the package requires a memory of at
# least five mean gaps, and **whatever is faster counts as triggering**. That is an assumption, and
# `hl.analyse` states it in every verdict.
#
# ## What event times cannot tell
#
# Here are two more days. One has a background that wanders more slowly, and no triggering. The
# other has a constant background, and slow triggering.

# %%
wander = rough_rate(usual=0.08, steps=500, noise=0.3, seed=2)
rough = hl.simulate(wander, alpha=0, beta=1, window=(0, T), seed=0, unit="s")
twin = hl.simulate(0.02, alpha=0.8, beta=1 / 100, window=(0, T), seed=0, unit="s")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(9, 4))
for ax, shown, title in zip(axes, (rough, twin), ("no contagion", "only contagion"), strict=True):
    ax.stairs(*np.histogram(shown.times, np.arange(0, T + 1, 120)), fill=True, **plots.DATA)
    ax.set(title=f"simulated: {title}", ylabel="per 2 min")
axes[1].set_xlabel("time (s)")
plt.show()

# %% [markdown]
# On both days, a busy few minutes is followed by another busy few minutes. A kernel says that the
# first *caused* the second. A background says that both had a common cause. The two predict nearly
# the same next gap, and the evidence judges only predictions. The residual tests cannot separate
# them either. Statisticians say that the ratio is barely **identifiable**.
#
# So, once more: **a wandering background and a slow kernel can make nearly the same events.** An
# honest answer is then a range.
#
# ## The rule behind the range
#
# `hl.analyse` fits six backgrounds, each with kernels of several sizes. They are the five that you
# have met in this lesson, and one that switches between two levels. It does not compare them by the
# paper's score, but by a **penalised score** of our own:
#
# $$\text{penalised score} = \log\text{evidence} - B
# - \sum_{\text{components}} \big[\,4 + w\,(\text{penalty} - 4)\big].$$
#
# 1. $B$ is 2 for each parameter of the background. That makes 2 for the constant. The
#    mean-reverting background has three parameters, and pays 1 more because it can imitate a slow
#    kernel, which makes 7.
# 2. The penalty is `penalty_for`, from above.
# 3. The weight $w$ says how much we distrust slow components. The best guess uses $w = 1$ under a
#    moving background. It uses $w = 0$ under a constant one, which has no work for a slow kernel to
#    take over.
#
# But $w$ is a choice, and not a measurement. So the **range** asks what someone would conclude who
# chose otherwise. It gives every fit $w = 0$, then $w = 1$, then $w = 2$. It keeps each fit that
# comes within 2 of the best in any of those rounds, and joins their 99% intervals. Let us try that
# on our two explanations.


# %%
def penalised_lead(events):
    """Contagion's lead over a mean-reverting background, as a function of the weight w."""
    lead = lead_of_contagion(events, hl.MeanReverting())
    time_scale = 1 / hl.fit(events, hl.Constant(), M=1).beta[0]
    penalty = penalty_for(time_scale / (events.duration / len(events)))
    return lambda w: lead - 2 + 7 - (4 + w * (penalty - 4))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Four days' fits, and drawing code. Click to open.
fast = hl.simulate(0.01, alpha=0.9, beta=1 / 30, window=(0, T), seed=0, unit="s")
cases = {"rough": gusty, "wandering": rough, "slow contagion": twin, "faster contagion": fast}
with warnings.catch_warnings(action="ignore"):  # one of each two is wrong on purpose
    lead_at = {name: penalised_lead(events) for name, events in cases.items()}


def draw_leads(figure, w):
    ax = figure.subplots()
    leads = [lead(w) for lead in lead_at.values()]
    ax.axvspan(-2, 2, alpha=0.3, linewidth=0, label="within 2: both are kept", **plots.DATA)
    ax.bar_label(ax.barh(list(cases), leads, **plots.ESTIMATE), fmt="%+.1f", padding=3)
    ax.axvline(0, color="black")
    ax.set(xlabel="lead of contagion, in penalised score", title="simulated", xlim=(-25, 40))
    ax.invert_yaxis()
    ax.legend(loc="upper right")
    kept = sum(lead > -2 for lead in leads)
    return f"At w = {w:g}, contagion is kept on {kept} of the 4 days."


# %% [markdown]
# **Predict.** The first two days have no triggering. The fourth has a ratio of 0.9, and a kernel
# that lasts 30 s. As you raise $w$ from 0 to 2, on which days will the conclusion change?

# %%
leads = Live(draw_leads, w=slider("weight w", 0.0, 2.0, 0.0, step=0.25))
leads

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# On the two in the middle. Each explanation is kept at some $w$, so the range must hold both. On
# the first day and the last, no $w$ changes the conclusion, and the range is narrow.
#
# Even then, the conclusion holds only among the models that were tried. The first day had a lead of
# hundreds in the other direction, until we added one more background.
#
# </details>

# %% tags=["nbval-check-output"]
for name, events in cases.items():
    result = hl.analyse(events)
    low, high = result.branching_range
    print(f"{name:>16}: best guess {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown]
# On the two middle days the best guess happens to be right, but the data do not show that it is.
# Quote the range. To narrow it you need knowledge from outside the times: a record of the news, a
# known rhythm, or an experiment.
#
# ## The game
#
# Each mystery day is two simulated hours, of one of three kinds.
#
# | Kind | Background | Branching ratio |
# |---|---|---|
# | news | three shocks | 0 |
# | contagion | constant | 0.85 |
# | both | three smaller shocks | 0.5 |

# %% jupyter={"source_hidden": true} tags=["folded"]
# The game's machinery. It holds no answers: each day is drawn at random. Click to open.
RATIOS, UNDECIDED = {"news": 0.0, "contagion": 0.85, "both": 0.5}, "(choose one)"


@cache
def mystery(number):
    """A day's kind, background and events. Every kind has about 1,000 events on average."""
    rng = np.random.default_rng(number)
    kind, scale = str(rng.choice(list(RATIOS))), rng.uniform(3, 12)
    count = 0 if kind == "contagion" else 3
    starts, fades = rng.uniform(500, 6500, count), rng.uniform(40, 150, count)

    def background(t):
        age = np.asarray(t)[..., None] - starts
        shocks = (age >= 0) * 140 / fades * np.exp(-np.abs(age) / fades)
        return (1 - RATIOS[kind]) * ((0.08 if count else 0.14) + shocks.sum(axis=-1))

    events = hl.simulate(background, RATIOS[kind], 1 / scale, window=(0, 7200), seed=rng)
    return kind, background, events


@cache
def machine(number):
    return hl.analyse(mystery(number)[2])


first_guesses = {}


def draw_game(figure, number, guess):
    kind, background, events = mystery(number)
    whole, close = figure.subplots(2, height_ratios=[4, 1])
    counts, edges = np.histogram(events.times, np.arange(0, 7201, 30))
    whole.stairs(counts, edges, fill=True, **plots.DATA)
    whole.set(title=f"mystery day {number} (simulated)", ylabel="events per 30 s", xlim=(0, 7200))
    peak = edges[counts.argmax()]
    plots.rug(events.times, ax=close, markeredgewidth=0.6)
    close.set(xlim=(peak - 150, peak + 250), yticks=[], xlabel="time (s), and the peak close up")
    if guess == UNDECIDED:
        return "Make your guess to see the truth."
    first_guesses.setdefault(number, guess)
    t, result = np.arange(0, 7200, 5), machine(number)
    whole.plot(t, 30 * result.fit.background(t), label="analyse's background", **plots.ESTIMATE)
    whole.plot(t, 30 * background(t), label="true background", **plots.TRUTH)
    whole.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2, borderaxespad=0)
    score = sum(said == mystery(n)[0] for n, said in first_guesses.items())
    low, high = result.branching_range
    return (
        f"You said {first_guesses[number]}. The truth: {kind}, with a ratio of {RATIOS[kind]:g}. "
        f"Your score: {score} of {len(first_guesses)}.\n"
        f"analyse says {result.branching_ratio:.2f}, with a range of {low:.2f} to {high:.2f}."
    )


def new_game():
    first_guesses.clear()
    number, guess = new_draw("New mystery day", seed=1), choice("your guess", [UNDECIDED, *RATIOS])
    # This runs before the picture is redrawn, so a new day never meets the old guess.
    number.observe(lambda _: setattr(guess, "value", UNDECIDED), "value")
    return {"number": number, "guess": guess}


# %% [markdown]
# **Predict.** Which kind is this day? Choose, and the truth appears. Only your first guess counts.
# Play ten days. How often do you think `analyse` will come within 0.2 of the true ratio?

# %%
game = Live(draw_game, **new_game())
game

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# On most days, and its range nearly always holds the truth. But that range is often over 0.5 wide.
# It does not know, as you do, that there are only three kinds of day. The next cell counts this.
#
# Some clues for your next ten: news starts at full strength and then fades, while a cascade has to
# build up. And contagion is at work all day, so look for clumps in the *quiet* stretches.
#
# </details>

# %% tags=["nbval-check-output"]
numbers = range(1001, 1021)  # twenty days that you have not played
truths = np.array([RATIOS[mystery(n)[0]] for n in numbers])
guesses = np.array([machine(n).branching_ratio for n in numbers])
lows, highs = np.transpose([machine(n).branching_range for n in numbers])
print("best guess within 0.2 of the truth:", np.sum(abs(guesses - truths) < 0.2), "of 20")
print("range holds the truth:", np.sum((lows <= truths) & (truths <= highs)), "of 20")
print("range over 0.5 wide:", np.sum(highs - lows > 0.5), "of 20")

# %% [markdown]
# ## Summary
#
# - If the background cannot jump, a slow kernel does its work, and news looks like contagion.
# - The jump walk adds one term to the filter. The filter's own sums give the evidence.
# - A component must gain more than its penalty, and slow ones pay more. A real but weak one may
#   fail.
# - A Gaussian process follows smooth waves, which a random walk leaves to the kernel.
# - A lead compares only the models that were tried. On a rough rate, false contagion led by
#   hundreds until we tried a mean-reverting background.
# - Every background has a shortest time scale, and whatever is faster counts as triggering.
# - A jump need not be news, and a slow kernel need not be contagion. Quote the range.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    [np.exp(-0.97) / 0.03, np.exp(-0.97) * 1.5 / 0.53],
    hint="Work out the filter's weight for each of the two rates, and divide new by old.",
    mistakes={
        "The gap had to stay empty before its event. Which factor says so?": [1 / 0.03, 1.5 / 0.53],
        "The event may have come from the kernel. Where does K go?": [np.exp(-0.97) / 0.03] * 2,
    },
)


def _step(b, mu, gap, K, blur, fresh, p):
    weighted = b * np.exp(-mu * gap) * (mu + K)
    return (1 - p) * blur @ weighted / weighted.sum() + p * fresh, np.log(weighted.sum())


key_2 = Key(
    _step,
    cases=[(fresh, mu, 30.0, 0.0, blur, fresh, 0.01), (beliefs[9], mu, 0.5, 0.4, blur, fresh, 0.2)],
    hint="Normalise before you move, so that the small steps and the jumps are in proportion.",
    mistakes={
        "The background can never jump. Mix in a share p of `fresh`.": lambda *x: _step(*x[:-1], 0),
        "The event may have come from the kernel. Where does K go?": (
            lambda b, mu, gap, K, *x: _step(b, mu, gap, 0, *x)
        ),
    },
)


def _top_of_the_range():
    seconds = np.arange(T + 1)
    return hl.analyse(np.interp(rough.times, seconds, np.cumsum(wander(seconds)))).branching_range[
        1
    ]


key_3 = Key(
    _top_of_the_range,
    relative=0.15,
    hint="Differentiate your clock. You should get the shape of the background back.",
    mistakes={"The wandering is still there. The clock must be the integral of the rate.": 1.0},
)

# %% [markdown]
# **1.** Two stories compete: $\mu$ is still 0.03, or it has jumped to 1. An event arrives after a
# gap of 1 s. By what factor does it multiply the odds of the jump? Answer for $K = 0$, and for
# $K = 0.5$.

# %% tags=["exercise"]
factors = [... for K in (0, 0.5)]
check(factors, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# factors = [np.exp(-1) * (1 + K) / (np.exp(-0.03) * (0.03 + K)) for K in (0, 0.5)]
# check(factors, key_1)
# ```
#
# About 13, and about 1.07. With no triggering, three such events overturn odds of a thousand to
# one. Inside a cascade they say almost nothing. Contagion hides news.
#
# </details>

# %% [markdown]
# **2.** Write the filter's step for any grid: weight the distribution by a gap that ends in an
# event, normalise it, and then move it. Return the new distribution and $\log c$, that gap's part
# of the log evidence.


# %% tags=["exercise"]
def filter_step(b, mu, gap, K, blur, fresh, p):
    weighted = ...
    c = ...
    moved = ...
    return moved, np.log(c)


check(filter_step, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def filter_step(b, mu, gap, K, blur, fresh, p):
#     weighted = b * np.exp(-mu * gap) * (mu + K)
#     c = weighted.sum()
#     moved = (1 - p) * (blur @ weighted) / c + p * fresh
#     return moved, np.log(c)
#
#
# check(filter_step, key_2)
# ```
#
# This is the **forward algorithm** of every hidden Markov model. Only the weight, and the way in
# which the state moves, belong to our problem.
#
# </details>

# %% [markdown]
# **3.** Somebody hands you the record of the outside cause behind `rough`: the function `wander`.
# Use that knowledge. Invent a clock on which this background is steady (think of [lesson 02](02_likelihood.ipynb)'s time
# rescaling), and analyse the events by that clock. How high does the range now go?

# %% tags=["exercise"]
new_times = ...  # one for each of rough.times
highest = ...  # the top of the range, from hl.analyse
check(highest, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = np.arange(T + 1)
# new_times = np.interp(rough.times, seconds, np.cumsum(wander(seconds)))
# highest = hl.analyse(new_times).branching_range[1]
# check(highest, key_3)
# ```
#
# The clock is the integral of the shape, so it runs fast when the background is high. The top of
# the range falls from over 0.8 to about 0.1. One fact from outside settled what 1,800 event times
# could not.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). More ways in which a changing
#   background poses as contagion.
# - Adams and MacKay, "Bayesian online changepoint detection", arXiv:0710.3742 (2007). A short
#   paper on another filter that keeps "it has just jumped" alive at every step.
# - Raftery and Akman, "Bayesian analysis of a Poisson process with a change-point", *Biometrika*
#   73, 85 (1986). The coal disasters, told as a single jump.
