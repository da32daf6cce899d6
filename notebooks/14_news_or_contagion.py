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
# # 14 · News or contagion?
#
# **The puzzle.** A quiet day suddenly turns busy, and then slowly calms down. Perhaps something
# happened outside: call that **news**. Or perhaps the events fed on each other: call that
# **contagion**. You have only their times. Can you tell which it was? And can you tell when you
# cannot tell?
#
# **Aims.** By the end you can
#
# 1. add one line to lesson 13's filter, so that the background can jump,
# 2. say why each part of the kernel should pay a toll,
# 3. recognise a question that event times cannot answer.
#
# Everything new here is **ours, and not the paper's**: the jump walk, the toll and `hl.analyse`.
# The data are simulated, apart from the coal disasters.

# %%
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
# We shall make two repairs: make leaps cheaper, and make slow kernels dearer.
#
# ## A background that can jump
#
# Write $x = \log\mu$, as in lesson 13. After each event, toss a very lopsided coin.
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
# Our **belief** $b(x)$ gives a probability to each cell of the grid. It starts as $R$. For each
# gap $\Delta$, ending in an event at which the excitation is $K$, we take two steps:
#
# $$\text{weight:}\quad b \leftarrow \frac{b\;e^{-\mu\Delta}\,(\mu + K)}{c},
# \qquad\qquad \text{move:}\quad b \leftarrow (1 - p)\,\text{blur}(b) + p\,R .$$
#
# Here $c$ is the sum that makes $b$ add up to 1 again. Only "$+\,p\,R$" is new. It keeps a little
# belief alive at *every* rate, just in case.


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
# the whole day, averaged over every path of the background. That is lesson 04's **evidence**,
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
    ax.set(xlabel="μ, events per s (log scale)", ylabel="belief")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.legend(loc="upper center", ncols=3)
    chance = beliefs[i, mu > 0.3].sum()
    return f"{now - 11100:+.0f} s from the news. Jump walk's chance that μ > 0.3: {chance:.0%}"


# %% [markdown]
# **Predict.** The news lifts $\mu$ from 0.03 to about 1. Below is the belief at the last event
# before it. As you play, will the jump walk's hill slide across, or get there some other way?

# %%
belief_player = Live(draw_belief, count=player("events since news", 0, 60, 0, seconds=0.4))
belief_player

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It does not slide. A second hill grows near the new rate while the first one sinks, and the rates
# in between never get much belief. For a moment the filter holds two stories: "only a cascade" and
# "news". Within 60 events, news has won. With small steps alone, the filter must drag its hill
# across, and by then it has hardly begun. (Lesson 13's filter was quicker because it took larger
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
ax.plot(t, hl.fit(day, M=1).background(t), label="spline, M = 1", **plots.OTHER)
ax.plot(t, walk.background(t), label="jump walk, M = 1", **plots.ESTIMATE)
ax.plot(t, news(t), label="truth", **plots.TRUTH)
ax.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="simulated")
plots.log_scale(ax, 0.015, 2)
ax.legend()
plt.show()

# %% [markdown]
# The `factor` is $\mu$ after the jump over $\mu$ before it, and `earliest` and `latest` enclose
# the jump with 95% chance. The first row is the news, found to within seconds. The spline starts
# to rise minutes too early.
#
# But look at the second row, a jump *down*. Nothing happened then. The truth was fading smoothly,
# a little faster than small steps could follow. **A jump is the model's way to draw a quick
# change. It need not be news.**
#
# ## The toll
#
# Is the first repair enough? Give the jump walk a spare exponential too.

# %% tags=["nbval-check-output"]
spare = hl.fit(day, hl.JumpWalk(), M=2)
gain = spare.log_evidence - walk.log_evidence
print(f"ratio {spare.branching_ratio:.2f}, for a gain of {gain:.1f} in log evidence")

# %% [markdown]
# It is not. A slow component still creeps in, for a tiny gain. The score charges 2 for a component,
# one for each of its parameters. That is about right for a part that can only fit noise. But a slow
# part can also do some of the background's work, and so it often gains more than 2 without being
# real.
#
# So we charge more. A component stays only if its gain in log evidence is over a **toll**. To see
# what a toll does, we simulate two kinds of day with news, six of each.

# %%
KERNELS = {"fast only": ([0.5], [1]), "fast and slow": ([0.4, 0.35], [1, 1 / 30])}  # α and β


def one_and_two(kernel, seed):
    events = hl.simulate(news, *kernel, window=(0, T), seed=seed)
    return [hl.fit(events, hl.JumpWalk(), M=M) for M in (1, 2)]


def pay(one, two, toll):
    return two if two.log_evidence - one.log_evidence > toll else one


# %% jupyter={"source_hidden": true} tags=["folded"]
# The twelve days' fits, and drawing code. Click to open.
import warnings

with warnings.catch_warnings():
    warnings.simplefilter("ignore", hl.HawkesWarning)  # half of these fits are wrong on purpose
    pairs = {name: [one_and_two(k, seed) for seed in range(6)] for name, k in KERNELS.items()}


def draw_toll(figure, toll):
    said = []
    for ax, (name, days) in zip(figure.subplots(1, 2, sharey=True), pairs.items(), strict=True):
        kept = [pay(one, two, toll) for one, two in days]
        ax.plot(range(1, 7), [f.branching_ratio for f in kept], "o", ms=10, **plots.ESTIMATE)
        ax.axhline(sum(KERNELS[name][0]), label="truth", **plots.TRUTH)
        ax.set(ylim=(0, 1.1), xlabel="simulated day", title=f"the true kernel is {name}")
        said.append(f"{sum(f.M == 2 for f in kept)} of 6 days ({name})")
    figure.axes[0].set_ylabel("branching ratio")
    figure.axes[0].legend(loc="lower left")
    return "The second component stays on " + " and ".join(said) + "."


# %% [markdown]
# **Predict.** On the left the second component is false. On the right it is real, and lasts 30 s.
# As you raise the toll, which side changes first? Can a toll be too high?

# %%
tolls = Live(draw_toll, toll=slider("toll", 0, 80, 0))
tolls

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The left changes first. False components gain only a few units, and a toll of 6 removes them.
# The real ones gain more, and survive that. But a toll can be too high: by 80 the real ones have
# gone too, and the ratios on the right are far too low. A toll trades one error for another.
#
# </details>

# %% [markdown]
# The slower a component, the better it can pose as background. So the package's toll depends on
# the time scale, counted in **mean gaps** (the window's length over the number of events). It is 4
# up to one mean gap, and rises with the logarithm of the time scale to 12 at a hundred. We chose
# these numbers by simulation: they are not a theorem. `M="auto"` keeps the components that pay.


# %% tags=["nbval-check-output"]
def toll_for(mean_gaps):
    return np.interp(np.log(mean_gaps), np.log([1, 100]), [4, 12])


due = toll_for(1 / spare.beta[-1] / (T / len(day)))
by_hand, auto = pay(walk, spare, due), hl.fit(day, hl.JumpWalk(), M="auto")
print(f"the slow component gains {gain:.1f}, and owes {due:.1f}")
print(f"ratio: by hand {by_hand.branching_ratio:.2f}, the package {auto.branching_ratio:.2f}")

# %% [markdown]
# With both repairs, we are back at the truth. This is what `hl.analyse` did for you in lesson 11.
# It fits the spline and the jump walk, each with tolls, and keeps the better.
#
# ## The coal disasters again
#
# These are real: 191 explosions in British coal mines, from 1851 to 1962 (Jarrett, 1979). In
# lesson 02 a constant background made them look contagious, because they became rarer.
#
# **Predict.** Did the rate drop at one moment, or slide down over decades? We fit a free jump walk,
# and one so stiff that it can change only by jumping. Will the evidence choose clearly (by 3 or
# more) between them?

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
# They do agree that no component pays its toll: M = 0. Neither needs one disaster to cause
# another. That is not quite proof that none did, as the warning says, and as we shall now see.
#
# </details>

# %% [markdown]
# ## What event times cannot tell
#
# Now a day with **no triggering at all**. Its background swells and fades, about once an hour.
#
# **Predict.** With both of our repairs in place, what ratio will `hl.analyse` report?


# %% tags=["nbval-check-output"]
def swell(t):
    return 0.1 * (1 + 0.8 * np.sin(t / 500))


waves = hl.simulate(swell, alpha=0, beta=1, window=(0, T), seed=0, unit="s")
fooled = hl.analyse(waves)
low, high = fooled.branching_range
print(f"ratio {fooled.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Nearly 0.9, when the truth is 0. That is about as wrong as it could be, and a KS test does not
# notice. Only the range is honest. It runs from 0 to about 1, which means "I cannot tell".
#
# </details>

# %% [markdown]
# To see why, simulate the wrong answer, with a constant background, and put it under that day.

# %%
steady = len(waves) / T * (1 - fooled.branching_ratio)
twin = hl.simulate(steady, fooled.fit.alpha, fooled.fit.beta, window=(0, T), seed=0)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(9, 4))
for ax, shown, title in zip(axes, (waves, twin), ("no contagion", "only contagion"), strict=True):
    ax.stairs(*np.histogram(shown.times, np.arange(0, T + 1, 120)), fill=True, **plots.DATA)
    ax.set(title=f"simulated: {title}", ylabel="per 2 min")
axes[1].set_xlabel("time (s)")
plt.show()

# %% [markdown]
# On both days, a busy few minutes is followed by another busy few minutes. A kernel says that the
# first *caused* the second. A background says that both had a common cause. The two stories predict
# nearly the same next gap, and predictions are all that the evidence judges.
#
# Your eye may spot that the upper waves keep time. None of our models looks for a rhythm, and if
# the swells came irregularly you would lose that clue as well.
#
# So, once more: **a wandering background and a slow kernel can make nearly the same events.** What
# is faster than about three mean gaps is too fast for any of our backgrounds, and the low end of
# the range counts only that. (Even there, a hidden cause that flickered as fast would fool us.)
# To narrow the range you need knowledge from outside the times: a record of the news, a known
# rhythm, or an experiment.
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
# On at least eight days in ten, and its range nearly always holds the truth. But that range is
# often over 0.5 wide. It does not know, as you do, that there are only three kinds of day.
#
# Some clues for your next ten: news starts at full strength and then fades, while a cascade has to
# build up. And contagion is at work all day, so look for clumps in the *quiet* stretches.
#
# </details>

# %% [markdown]
# ## Summary
#
# - If the background cannot jump, a slow kernel does its work, and news looks like contagion.
# - The jump walk adds one term to the filter. The filter's own sums give the evidence.
# - A component must gain more than its toll, and slow ones pay more. A real but weak one may fail.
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
key_2 = Key(
    [4, 8, 12],
    hint="Find the mean gap first. Then count each time scale in mean gaps.",
    mistakes={"The toll counts time in mean gaps, not seconds.": toll_for([5, 100, 3000])},
)
key_3 = Key(
    0.0,
    within=0.1,
    hint="Differentiate your clock. You should get the shape of the background back.",
    mistakes={"The waves are still there. Check the sign and the size of your cosine.": 0.88},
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
# **2.** A record has 2,000 events in 20,000 s. Three components are on offer, with time scales of
# 5 s, 100 s and 3,000 s. What toll does each owe? If each would gain 7, which would stay?

# %% tags=["exercise"]
owed = ...  # three numbers
check(owed, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# owed = toll_for(np.array([5, 100, 3000]) / (20_000 / 2_000))
# check(owed, key_2)
# ```
#
# 4, 8 and 12, so only the fastest stays. The same gain is better proof of a fast component,
# because no background could have earned it instead.
#
# </details>

# %% [markdown]
# **3.** Somebody tells you the shape of the background behind `waves`: it is proportional to
# $1 + 0.8\sin(t/500)$. Use that knowledge. Invent a clock on which this background is steady
# (think of lesson 02's time rescaling), and analyse the events by that clock.

# %% tags=["exercise"]
new_times = ...  # a function of waves.times
ratio = ...  # from hl.analyse
check(ratio, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# new_times = waves.times + 400 * (1 - np.cos(waves.times / 500))
# ratio = hl.analyse(new_times).branching_ratio
# check(ratio, key_3)
# ```
#
# The clock is the integral of the shape, so it runs fast when the background is high. The ratio
# falls from nearly 0.9 to 0. One fact from outside settled what two thousand times could not.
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
