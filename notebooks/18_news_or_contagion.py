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
# **The puzzle.** A quiet day suddenly becomes busy. Perhaps an outside cause raised the background:
# we call that **news**. Or perhaps the events triggered each other: we call that **contagion**.
# When can the times of the events tell which it was?
#
# **Aims.** By the end you can
#
# 1. add one term to the filter of [lesson 17](17_real_time.ipynb), so that the background can jump,
# 2. compute a penalised score,
# 3. show that a large lead for contagion can be false,
# 4. explain the range that `hl.analyse` gives.
#
# The methods in this lesson are **ours, and not the paper's**. All the data are simulated.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import news_or_contagion as keys
from hawkeslab.widgets import Live, check, choice, new_draw, player, setup, show, slider

setup()

# %% [markdown]
# ## A background that can jump
#
# In [lesson 08](08_news_shock.ipynb), the spline rose too early before a news shock, and a slow
# second component made the branching ratio too high. We shall mend these two faults in turn.
#
# Write $x = \log\mu$. In the **jump walk**, one of two things happens after each event:
#
# - With probability $1 - p$, $x$ takes a small step, of variance $1/V$.
# - With a small probability $p$, $x$ **jumps**: it is drawn again from a broad distribution $R$.
#
# We fit the jump walk to a day with a branching ratio of 0.5, and news at 11,100 s.

# %% tags=["nbval-check-output"]
T = 22200
news = hl.NewsShock(time=11100)
day = hl.simulate(news, alpha=0.5, beta=1, window=(0, T), seed=0, unit="s")
walk = hl.fit(day, hl.JumpWalk(), M=1)
alpha = walk.alpha[0]
beta = walk.beta[0]
print(f"branching ratio {alpha:.2f}, V about {round(walk.V, -2):.0f}, p = {walk.jump_rate:.3f}")

# %% [markdown]
# To rebuild its filter, we need a grid of values of $x$. We take $R$ to be Gaussian, with a
# standard deviation of 2, and centre it 0.5 below the log of the mean rate.

# %%
z = np.linspace(-6.5, 6.5, 651)  # x, measured from the centre of R
mu = len(day) / T * np.exp(z - 0.5)

bell = np.exp(-0.5 * (z / 2) ** 2)
R = bell * (1 - bell[0] / bell) ** 2  # falls to 0 at the ends of the grid
R /= R.sum()

blur = np.exp(-walk.V * (z[:, None] - z[None, :]) ** 2 / 2)  # the small step
blur /= blur.sum(axis=0)

# %% [markdown]
# The **filtering distribution** $b$ gives each $x$ a probability, and starts as $R$. For each gap
# $\Delta$, which ends in an event with the excitation $K$, we take two steps:
#
# $$\text{weight:}\quad b \leftarrow \frac{b\;e^{-\mu\Delta}\,(\mu + K)}{c},
# \qquad\qquad \text{move:}\quad b \leftarrow (1 - p)\,\text{blur}(b) + p\,R .$$
#
# The number $c$ makes $b$ add up to 1. Only the term $p\,R$ is new.


# %%
def run_filter(p):
    belief = R
    beliefs = []
    K = 0.0
    log_c = 0.0
    for gap in np.diff(day.times, prepend=0):
        K *= np.exp(-beta * gap)
        weighted = belief * np.exp(-mu * gap) * (mu + K)
        c = weighted.sum()
        log_c += np.log(c)
        beliefs.append(weighted / c)
        belief = (1 - p) * (blur @ beliefs[-1]) + p * R
        K += alpha * beta
    last_c = belief @ np.exp(-mu * (T - day.times[-1]))  # the last gap ends with no event
    return np.array(beliefs), log_c + np.log(last_c)


# %% [markdown]
# Each $c$ is the likelihood of one gap, given the earlier gaps and averaged over $\mu$. So **the
# filter also gives the evidence** of [lesson 05](05_evidence.ipynb), without Laplace's
# approximation. We only have to restore the factor $e^{-\int K}$, which the weight leaves out:
#
# $$\log\text{evidence} = \sum_i \log c_i - \int_0^T K(t)\,dt .$$

# %% tags=["nbval-check-output"]
beliefs, log_c = run_filter(walk.jump_rate)
evidence = log_c - alpha * np.sum(1 - np.exp(-beta * (T - day.times)))
print(f"log evidence: ours {evidence:.1f}, the package's {walk.log_evidence:.1f}")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
no_jumps, _ = run_filter(0.0)
last_calm = np.searchsorted(day.times, 11100) - 1


def draw_belief(figure, count):
    """Probability against the background rate, on a log axis. The jump walk's filtering
    distribution is shaded, and that of a walk without jumps is a line. A dashed line marks the
    true rate."""
    ax = figure.subplots()
    i = last_calm + count
    now = day.times[i]
    ax.plot(mu, no_jumps[i], label="small steps only", **plots.OTHER)
    ax.fill_between(mu, beliefs[i], alpha=0.7, label="jump walk", **plots.ESTIMATE)
    ax.axvline(news(now), label="truth", **plots.TRUTH)
    ax.set(xscale="log", xlim=(0.01, 4), ylim=(0, 0.05), title="simulated", yticks=[])
    ax.set(xlabel="μ, events per s (log scale)", ylabel="probability")
    ax.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=3)
    chance = beliefs[i, mu > 0.3].sum()
    return f"{now - 11100:+.0f} s from the news. The jump walk's P(μ > 0.3) is {chance:.0%}."


# %% [markdown]
# **Predict.** The picture shows the filtering distribution just before the news raises $\mu$ from
# 0.03 to about 1. Will the jump walk's peak move through the rates in between?

# %%
belief_player = Live(draw_belief, count=player("events since the news", 0, 60, 0, seconds=0.4))
belief_player

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. **A second peak grows near the new rate, while the first peak shrinks.** After 60 events, only
# the new peak is left. The filter without jumps is then still below 0.1.
#
# </details>

# %% [markdown]
# After the day has ended, the package can also use the later events. `jumps()` then lists the jumps
# with a probability of over a half. Its `factor` is $\mu$ after the jump, divided by $\mu$ before
# it.

# %%
walk.jumps().round(2)

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
spline = hl.fit(day, hl.BayesianSpline(), M=1)
print(f"The jump walk leads the spline by {walk.score - spline.score:.0f} in score.")

t = np.arange(10400, 13200)
ax = plt.gca()
ax.plot(t, spline.background(t), label="spline, M = 1", **plots.OTHER)
ax.plot(t, walk.background(t), label="jump walk, M = 1", **plots.ESTIMATE)
ax.plot(t, news(t), label="truth", **plots.TRUTH)
ax.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="simulated")
plots.log_scale(ax, 0.015, 2)
ax.legend()
show("""The background against time, around the news. The truth and the jump walk rise at once from
0.03 to about 1, and then fall slowly. The spline starts to rise about eight minutes too early.""")

# %% [markdown]
# **The jump walk dates the news to within seconds, while the spline rises minutes too early.** But
# the table also has a jump down, where the truth only fell quickly. So a fitted jump need not be
# news.
#
# ## The penalty
#
# Does the jump walk also protect the branching ratio? We give it a second component, which the
# truth does not have.

# %% tags=["nbval-check-output"]
spare = hl.fit(day, hl.JumpWalk(), M=2)
gain = spare.log_evidence - walk.log_evidence
print(f"branching ratio {spare.branching_ratio:.2f}, for a gain of {gain:.1f} in log evidence")

# %% [markdown]
# **The jump walk does not prevent a false slow component.** The score subtracts 2 for the
# component's two parameters, so it prefers this fit. A slow component can imitate the background,
# and so it can gain more than 2 without being real.
#
# We therefore keep a component only if its gain in log evidence exceeds a larger number, its
# **penalty**. To choose that number, we simulate twelve days with news.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The twelve days' fits, and drawing code. Click to open.
KERNELS = {"fast only": ([0.5], [1]), "fast and slow": ([0.4, 0.35], [1, 1 / 30])}  # α and β


def one_and_two(kernel, seed):
    events = hl.simulate(news, *kernel, window=(0, T), seed=seed)
    with warnings.catch_warnings(action="ignore"):  # one of the two is wrong on purpose
        return [hl.fit(events, hl.JumpWalk(), M=M) for M in (1, 2)]


def choose(one, two, penalty):
    if two.log_evidence - one.log_evidence > penalty:
        return two
    return one


pairs = {}
for name, kernel in KERNELS.items():
    pairs[name] = [one_and_two(kernel, seed) for seed in range(6)]


def draw_penalty(figure, penalty):
    """The fitted branching ratio on each of six simulated days, with a dashed line at the truth.
    In the left panel the true kernel has one fast component. In the right panel it also has a slow
    component."""
    axes = figure.subplots(1, 2, sharey=True)
    counts = []
    for ax, name in zip(axes, KERNELS, strict=True):
        kept = [choose(one, two, penalty) for one, two in pairs[name]]
        ax.plot(range(1, 7), [fit.branching_ratio for fit in kept], "o", ms=10, **plots.ESTIMATE)
        ax.axhline(sum(KERNELS[name][0]), label="truth", **plots.TRUTH)
        ax.set(ylim=(0, 1.1), xlabel="simulated day", title=f"the true kernel is {name}")
        counts.append(sum(fit.M == 2 for fit in kept))
    axes[0].set_ylabel("branching ratio")
    axes[0].legend(loc="lower left")
    return f"Days that keep two components: {counts[0]} on the left, {counts[1]} on the right."


# %% [markdown]
# **Predict.** On the left, the second component is false. On the right it is real, with a time
# scale of 30 s. As you raise the penalty, which side changes first? Can a penalty be too high?

# %%
penalties = Live(draw_penalty, penalty=slider("penalty", 0, 80, 0, stops=[2, 4, 6, 12]))
penalties

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The left side changes first. **A penalty of 6 removes the false components, and keeps the real
# ones.** A penalty of 80 removes the real ones too, and the ratios on the right become too low.
#
# </details>

# %% [markdown]
# A slower component imitates a background better. So **the package's penalty rises with the time
# scale**, measured in mean gaps between events. It is 4 up to one mean gap, and $4 + 8w$ from 100
# mean gaps on. Normally the weight $w$ is 1. We chose these numbers by simulation.
#
# The **penalised score** replaces the score's count of parameters by larger deductions:
#
# $$\text{penalised score} = \log\text{evidence} - B - \sum_{\text{components}} \text{penalty} .$$
#
# $B$ is the background's penalty: 2 for each of its parameters, so 4 for the jump walk's $V$ and
# $p$. `M="auto"` chooses the kernel with the highest penalised score.


# %% tags=["nbval-check-output"]
def total_penalty(fit, w=1):
    mean_gap = T / len(fit.events)
    log_time_scales = np.log(1 / fit.beta / mean_gap)
    return np.interp(log_time_scales, np.log([1, 100]), [4, 4 + 8 * w]).sum()


for fit in (walk, spare):
    print(f"M = {fit.M}: penalised score {fit.log_evidence - 4 - total_penalty(fit):.1f}")

# %% [markdown]
# **The penalised score chooses one component, and so gives the right branching ratio.** A small
# lead is not decisive. The package warns if a fit with a very different ratio comes within 5 in
# score, or within 7 in penalised score.
#
# ## A smooth background
#
# The next day has **no triggering**, and its background is a smooth wave. We also try a **Gaussian
# process**, a prior under which $\log\mu$ is a smooth random curve in clock time. Its parameters
# are a mean, a standard deviation and a time scale, and Laplace's method gives its evidence. With
# no kernel, this model is called a log-Gaussian Cox process.


# %% tags=["nbval-check-output"]
def wave(t):
    return 0.1 * (1 + 0.8 * np.sin(t / 500))


waves = hl.simulate(wave, alpha=0, beta=1, window=(0, T), seed=0, unit="s")
wave_walk = hl.fit(waves, hl.JumpWalk(), M="auto")
wave_process = hl.fit(waves, hl.GaussianProcess(), M="auto")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t = np.linspace(0, T, 900)
ax = plt.gca()
label = f"Gaussian process: ratio {wave_process.branching_ratio:.2f}"
ax.plot(t, wave_process.background(t), label=label, **plots.ESTIMATE)
label = f"jump walk: ratio {wave_walk.branching_ratio:.2f}"
ax.plot(t, wave_walk.background(t), label=label, **plots.OTHER)
ax.plot(t, wave(t), label="truth: ratio 0", **plots.TRUTH)
ax.set(xlabel="time (s)", ylabel="μ, events per s", title="simulated", ylim=(0, 0.26))
ax.legend(loc="upper center", ncols=3)
show("""The background against time. The truth is a wave with seven peaks, and the Gaussian process
follows it. The jump walk's background is low and nearly flat, and its branching ratio is 0.88.""")

# %% [markdown]
# **On a smooth wave, the jump walk reports a false ratio of 0.88, and the Gaussian process reports
# 0.** A random walk does not expect a rise to continue. So a slow kernel predicts the wave better,
# even after its penalty.
#
# ## A large lead that is false
#
# Many real rates, such as the volatility of a price, are **rough**: they change quickly, but keep
# returning to a usual level. We simulate such a rate, again with no triggering.


# %%
def rough_rate(usual, steps, noise, seed):
    rng = np.random.default_rng(seed)
    levels = [0.0]
    for _ in range(steps - 1):
        levels.append(0.9 * levels[-1] + rng.normal(0, noise))
    return lambda t: usual * np.exp(np.interp(t, np.linspace(0, T, steps), levels))


rate = rough_rate(usual=0.15, steps=2000, noise=0.4, seed=1)
rough = hl.simulate(rate, alpha=0, beta=1, window=(0, T), seed=0, unit="s")

# %% [markdown]
# **Predict.** A day has a rough rate and no triggering. We fit contagion alone: a constant
# background with one component. We also fit a spline, a Gaussian process and a jump walk, each with
# no kernel. Will any of these three beat contagion?

# %% tags=["nbval-check-output", "result"]
with warnings.catch_warnings(action="ignore"):  # all four models are wrong
    contagion = hl.fit(rough, hl.Constant(), M=1)
    print(f"contagion: branching ratio {contagion.branching_ratio:.2f}")
    for background in (hl.BayesianSpline(), hl.GaussianProcess(), hl.JumpWalk()):
        lead = contagion.score - hl.fit(rough, background, M=0).score
        print(f"its lead over the {background.name}: {lead:.0f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. **Contagion leads by at least 39, with a ratio of 0.81, although the true ratio is 0.** The
# spline and the Gaussian process are too smooth for this rate, and the jump walk has no usual
# level. Only the kernel expects a high rate to fall back.
#
# </details>

# %% [markdown]
# So we add a **mean-reverting background**. In a short time $\Delta$, $x$ moves towards its usual
# level $\log\mu_c$, and takes a random step:
#
# $$x \leftarrow x - \frac{\Delta}{\tau}\,(x - \log\mu_c) + \sigma\sqrt{\frac{2\Delta}{\tau}}\;\varepsilon .$$
#
# Here $\varepsilon$ is standard normal, $\sigma$ is the standard deviation of $x$, and $\tau$ is
# the time in which a change fades. This is the Ornstein-Uhlenbeck process. Its filter needs only
# another "move" step.

# %% tags=["nbval-check-output"]
reverting = hl.fit(rough, hl.MeanReverting(), M="auto")
print(f"mean-reverting: branching ratio {reverting.branching_ratio:.2f}")
print(f"lead of contagion over it: {contagion.score - reverting.score:.0f}")

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t = np.arange(3000, 4500)
ax = plt.gca()
ax.fill_between(t, *reverting.band(t), alpha=0.25, linewidth=0, **plots.ESTIMATE)
ax.plot(t, reverting.background(t), label="mean-reverting, with its 95% band", **plots.ESTIMATE)
ax.plot(t, contagion.background(t), label="contagion alone", **plots.OTHER)
ax.plot(t, rate(t), label="truth", **plots.TRUTH | {"linewidth": 1})
ax.set(xlabel="time (s)", ylabel="μ, events per s (log scale)", title="simulated: 25 minutes")
plots.log_scale(ax, 0.01, 2)
ax.legend(loc="upper center", ncols=3)
show("""The background over 25 minutes of the rough day. The truth rises and falls within minutes,
and the mean-reverting fit follows it. The fit of contagion alone has a low, constant background.""")

# %% [markdown]
# **The mean-reverting background follows the rough rate, and contagion now loses.** The events are
# the same as before. So **a lead only compares the models that we tried**.
#
# With a very short $\tau$, this background could imitate real contagion too. So the package
# requires $\tau$ to be at least five mean gaps. **Any faster clustering counts as triggering**,
# which is an assumption.
#
# ## The range
#
# We simulate three more days. One has a slowly wandering background and no triggering. Two have a
# constant background and strong triggering.

# %%
wander = rough_rate(usual=0.08, steps=500, noise=0.3, seed=2)
days = {
    "rough": rough,
    "wandering": hl.simulate(wander, alpha=0, beta=1, window=(0, T), seed=0),
    "slow contagion": hl.simulate(0.02, alpha=0.8, beta=1 / 100, window=(0, T), seed=0),
    "faster contagion": hl.simulate(0.01, alpha=0.9, beta=1 / 30, window=(0, T), seed=0),
}

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
figure, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(9, 4))
for ax, name in zip(axes, ("wandering", "slow contagion"), strict=True):
    counts, edges = np.histogram(days[name].times, np.arange(0, T + 1, 120))
    ax.stairs(counts, edges, fill=True, **plots.DATA)
    ax.set(title=f"simulated: {name}", ylabel="events per 2 min")
axes[1].set_xlabel("time (s)")
show("""Counts of events against time, on the wandering day and on the day with slow contagion. The
two look alike: both have irregular busy periods that last several minutes.""")

# %% [markdown]
# **A wandering background and a slow kernel can produce very similar events.** The penalty may then
# decide between them, but its weight $w$ is only our choice. So `hl.analyse` gives a **range**:
#
# 1. It fits six backgrounds, each with several kernels: our five, and one that switches between two
#    levels.
# 2. Its **best guess** has the highest penalised score at $w = 1$. Only a constant background uses
#    $w = 0$, since it has no changes to imitate.
# 3. It ranks all the fits again at $w = 0$, 1 and 2.
# 4. It keeps each fit within 2 of the best in any ranking. The range covers their 99% intervals.
#
# We try step 3 on two models. Contagion has $B = 2$, and its log-likelihood serves as its log
# evidence. The mean-reverting background has $B = 7$: 6 for its parameters, and 1 more because it
# can imitate a kernel.


# %%
def penalised_lead(contagion, reverting, w):
    for_contagion = contagion.log_likelihood - 2 - total_penalty(contagion, w)
    return for_contagion - (reverting.log_evidence - 7)


# %% jupyter={"source_hidden": true} tags=["folded"]
# The four days' fits, and drawing code. Click to open.
rivals = {}
with warnings.catch_warnings(action="ignore"):  # one of each two is wrong on purpose
    for name, events in days.items():
        rivals[name] = [hl.fit(events, hl.Constant(), M=1), hl.fit(events, hl.MeanReverting(), M=0)]


def draw_leads(figure, w):
    """A bar for each of four simulated days gives the lead of contagion over a mean-reverting
    background, in penalised score. A grey strip marks leads between −2 and 2, for which both
    models are kept."""
    ax = figure.subplots()
    leads = [penalised_lead(*fits, w) for fits in rivals.values()]
    ax.axvspan(-2, 2, alpha=0.3, linewidth=0, label="within 2: both are kept", **plots.DATA)
    bars = ax.barh(list(days), leads, **plots.ESTIMATE)
    ax.bar_label(bars, fmt="%+.1f", padding=3)
    ax.axvline(0, color="black")
    ax.set(xlabel="lead of contagion, in penalised score", title="simulated", xlim=(-25, 40))
    ax.invert_yaxis()
    ax.legend(loc="upper right")
    kept = sum(lead > -2 for lead in leads)
    return f"At w = {w:g}, contagion is kept on {kept} of the 4 days."


# %% [markdown]
# **Predict.** The bars show the lead of contagion at $w = 0$. As you raise $w$ to 2, on which days
# will the set of kept models change?

# %%
leads = Live(draw_leads, w=slider("weight w", 0.0, 2.0, 0.0, step=0.25, stops=[1.0]))
leads

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **On the two middle days, each model is kept at some weight, so the range must cover both.** On
# the other two days, the same model wins at every weight.
#
# </details>

# %% tags=["nbval-check-output"]
results = {name: hl.analyse(events) for name, events in days.items()}
for name, result in results.items():
    low, high = result.branching_range
    print(f"{name:>16}: best guess {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown]
# **On the two middle days the range is wide, so the times cannot tell news from contagion.** To
# narrow the range, you need outside knowledge, as in [lesson 22](22_outside_knowledge.ipynb).
#
# ## Can you do better?
#
# Each simulated day below is of one of three kinds.
#
# | Kind | Background | Branching ratio |
# |---|---|---|
# | news | three shocks | 0 |
# | contagion | constant | 0.85 |
# | both | three smaller shocks | 0.5 |

# %% jupyter={"source_hidden": true} tags=["folded"]
# The game's simulation and drawing code. Click to open.
from functools import cache

RATIOS = {"news": 0.0, "contagion": 0.85, "both": 0.5}
UNDECIDED = "(choose one)"


@cache
def mystery(number):
    """A day's kind, background and events. Every kind has about 1,000 events on average."""
    rng = np.random.default_rng(number)
    kind = str(rng.choice(list(RATIOS)))
    time_scale = rng.uniform(3, 12)
    shock_count = 0 if kind == "contagion" else 3
    base = 0.14 if kind == "contagion" else 0.08
    starts = rng.uniform(500, 6500, shock_count)
    fades = rng.uniform(40, 150, shock_count)

    def background(t):
        age = np.asarray(t)[..., None] - starts
        shocks = (age >= 0) * 140 / fades * np.exp(-np.abs(age) / fades)
        return (1 - RATIOS[kind]) * (base + shocks.sum(axis=-1))

    events = hl.simulate(background, RATIOS[kind], 1 / time_scale, window=(0, 7200), seed=rng)
    return kind, background, events


@cache
def analysis_of(number):
    return hl.analyse(mystery(number)[2])


def draw_game(figure, number, guess):
    """Counts of events over two simulated hours, and under them the single events around the
    busiest moment. After a guess, two curves show the true background and the fitted one."""
    kind, background, events = mystery(number)
    whole, close = figure.subplots(2, height_ratios=[4, 1])
    counts, edges = np.histogram(events.times, np.arange(0, 7201, 30))
    whole.stairs(counts, edges, fill=True, **plots.DATA)
    whole.set(title=f"simulated day {number}", ylabel="events per 30 s", xlim=(0, 7200))
    peak = edges[counts.argmax()]
    plots.rug(events.times, ax=close, markeredgewidth=0.6)
    close.set(xlim=(peak - 150, peak + 250), yticks=[], xlabel="time (s), around the peak")
    if guess == UNDECIDED:
        return "Make your guess to see the truth."

    t = np.arange(0, 7200, 5)
    result = analysis_of(number)
    whole.plot(t, 30 * result.fit.background(t), label="fitted background", **plots.ESTIMATE)
    whole.plot(t, 30 * background(t), label="true background", **plots.TRUTH)
    whole.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=2, borderaxespad=0)
    low, high = result.branching_range
    return (
        f"You said {guess}. The truth: {kind}, with a ratio of {RATIOS[kind]:g}. "
        f"hl.analyse gives {result.branching_ratio:.2f}, with a range of {low:.2f} to {high:.2f}."
    )


def new_game():
    number = new_draw("New day", seed=1)
    guess = choice("your guess", [UNDECIDED, *RATIOS])

    def forget_the_guess(change):
        guess.value = UNDECIDED

    number.observe(forget_the_guess, "value")  # runs first, so a new day never shows its truth
    return {"number": number, "guess": guess}


# %% [markdown]
# **Predict.** Does this day show news, contagion or both? Guess, and then try some new days. How
# often will `hl.analyse` come within 0.2 of the true ratio?

# %%
game = Live(draw_game, **new_game())
game

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The best guess is within 0.2 on most days, but the range is often wide.** Unlike you,
# `hl.analyse` does not know that there are only three kinds. Two clues may help you: news starts at
# full strength, and contagion also makes clusters in quiet periods.
#
# </details>

# %% tags=["nbval-check-output"]
numbers = range(1001, 1021)
truths = np.array([RATIOS[mystery(number)[0]] for number in numbers])
guesses = np.array([analysis_of(number).branching_ratio for number in numbers])
lows, highs = np.transpose([analysis_of(number).branching_range for number in numbers])
print("best guess within 0.2 of the truth:", np.sum(abs(guesses - truths) < 0.2), "of 20")
print("range holds the truth:", np.sum((lows <= truths) & (truths <= highs)), "of 20")
print("range over 0.5 wide:", np.sum(highs - lows > 0.5), "of 20")

# %% [markdown]
# **The range holds the truth on 19 of these 20 days, but on 10 it is too wide to give an answer.**
#
# ## Summary
#
# - The jump walk adds one term to the filter, and the filter gives the evidence.
# - A component is kept only if it gains more than its penalty. Slow components have larger
#   penalties.
# - A lead compares only the models that were tried.
# - A wandering background and a slow kernel look alike. Report the range.

# %% [markdown]
# ## Exercises
#
# **1.** Either $\mu$ is still 0.03, or it has jumped to 1. An event arrives after a gap of 1 s. By
# what factor does the event multiply the odds of the jump? Answer for $K = 0$, and for $K = 0.5$.

# %% tags=["exercise"]
factors = [... for K in (0, 0.5)]
check(factors, keys.odds_of_a_jump)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def weight(mu, K):
#     return np.exp(-mu * 1) * (mu + K)
#
#
# factors = [weight(1, K) / weight(0.03, K) for K in (0, 0.5)]
# check(factors, keys.odds_of_a_jump)
# ```
#
# The factors are about 13 and about 1.07. With no excitation, three such events outweigh odds of a
# thousand to one. Within a cluster, the same events say almost nothing about the background.
#
# </details>

# %% [markdown]
# **2.** Write one step of the filter, for any grid. Weight the distribution `b` by a gap that ends
# in an event, divide it by its sum $c$, and then move it. Return the new distribution and $\log c$.


# %% tags=["exercise"]
def filter_step(b, mu, gap, K, blur, R, p):
    weighted = ...
    c = ...
    moved = ...
    return moved, np.log(c)


check(filter_step, keys.filter_step)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# def filter_step(b, mu, gap, K, blur, R, p):
#     weighted = b * np.exp(-mu * gap) * (mu + K)
#     c = weighted.sum()
#     moved = (1 - p) * (blur @ weighted) / c + p * R
#     return moved, np.log(c)
#
#
# check(filter_step, keys.filter_step)
# ```
#
# This step is the **forward algorithm** of a hidden Markov model. Only the weight and the move are
# special to our problem.
#
# </details>

# %% [markdown]
# **3.** Suppose that you know the true background of the wandering day: the function `wander`.
# Define a new clock on which this background is constant, as in the time rescaling of
# [lesson 02](02_likelihood.ipynb). Analyse the events on that clock. What is the top of the range
# now?

# %% tags=["exercise"]
new_times = ...  # one for each of days["wandering"].times
highest = ...  # the top of the range, from hl.analyse(new_times)
check(highest, keys.top_of_the_range)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# seconds = np.arange(T + 1)
# clock = np.cumsum(wander(seconds))
# new_times = np.interp(days["wandering"].times, seconds, clock)
# highest = hl.analyse(new_times).branching_range[1]
# check(highest, keys.top_of_the_range)
# ```
#
# The new clock is the integral of the background, so it runs fast when the background is high. The
# top of the range falls from over 0.8 to about 0.1. Outside knowledge has answered a question that
# the times alone could not.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). More ways in which a changing
#   background can be mistaken for contagion.
# - Adams and MacKay, "Bayesian online changepoint detection", arXiv:0710.3742 (2007). A short paper
#   on another filter that allows a jump at every step.
