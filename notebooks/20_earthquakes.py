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
# # 20 · Earthquakes
#
# **The puzzle.** On 6 July 2019 (UTC) an earthquake of magnitude 7.1 struck near Ridgecrest,
# California. Three days and 562 aftershocks later, people want to go home. How many more shocks
# will the week bring? And is the main shock still causing them, or are they now causing each other?
#
# **Aims.** By the end you can
#
# 1. put Omori's law and the sizes of the shocks into a Hawkes likelihood,
# 2. tell direct aftershocks from secondary ones, and test a forecast on days held back,
# 3. say what happens to all of this when some events are missing.
#
# None of this is in the paper. The data are real, from the U.S. Geological Survey's ComCat
# catalogue, apart from one experiment that is marked as simulated.

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest
from hawkeslab.widgets import Key, Live, check, choice, new_draw, setup, slider

setup()

# %% [markdown]
# ## Omori's law
#
# We have the main shock, at time 0, and a week of shocks of magnitude 2.5 and up. A number that
# comes with each event is called a **mark**. Here the marks are the magnitudes.

# %% tags=["nbval-check-output"]
quakes = ridgecrest(marks=True)
times, magnitudes = quakes.times, quakes.marks
print("shocks on each of the first three days:", np.histogram(times, range(4))[0])

# %% [markdown]
# An exponential would lose the same share each day. This count loses a half, and then only a third.
# In 1894 Fusakichi Omori found that the rate of aftershocks falls roughly as $1/t$. Today we write
#
# $$\text{rate} \propto (t + c)^{-p}, \qquad\text{so}\qquad
# \log\text{rate} \approx \text{constant} - p\log t \quad\text{once } t \gg c .$$
#
# On log axes that is a straight line of slope $-p$. The short time $c$ keeps the rate finite at 0.
# To look for the line, we count in bins that grow with time, and divide each count by its width.

# %%
bins = np.geomspace(0.05, 7, 10)  # from about an hour to a week
middles = np.sqrt(bins[:-1] * bins[1:])


def rates(smallest):
    return np.histogram(times[magnitudes >= smallest], bins)[0] / np.diff(bins)


def omori_line(smallest):
    return np.polyfit(np.log(middles), np.log(rates(smallest)), 1)  # slope and intercept


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_omori(figure, smallest):
    ax, smallest = figure.subplots(), round(smallest, 1)
    (slope, intercept), rate = omori_line(smallest), rates(smallest)
    ax.plot(middles, rate, "o", ms=9, label=f"magnitude {smallest} and up", **plots.DATA)
    ax.plot(bins, np.exp(intercept) * bins**slope, label="straight line", **plots.ESTIMATE)
    omori = np.exp(np.log(rate * middles).mean()) / bins
    ax.plot(bins, omori, ":", label="Omori's slope, −1", **plots.OTHER)
    ax.set(xscale="log", xlabel="days since the main shock (log scale)", title=quakes.label)
    ax.set_ylabel("shocks per day (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")
    plots.log_scale(ax, 3, 3000)
    ax.legend(loc="lower left")
    return f"The slope is {slope:.2f}."


# %% [markdown]
# **Predict.** The points below are near a line, but it is flatter than Omori's. Now count only the
# larger shocks. There are fewer, so the line will drop. Will its slope change too?

# %%
omori = Live(draw_omori, smallest=slider("smallest magnitude", 2.5, 3.5, 2.5, step=0.1))
omori

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It steepens, from about −0.6 to about −1.1. The larger shocks are near Omori's slope, though a
# late burst lifts their last point.
#
# That should bother you. If small and large shocks came in a fixed mix, the line would only slide
# down. Something is odd about the small ones. Keep that in mind: we shall come back to it.
#
# </details>

# %% [markdown]
# ## Size matters
#
# Write $d$ for a shock's magnitude minus 2.5, and call it the size. Large shocks are rare: each
# step of 1 in magnitude makes them about ten times rarer. This is the **Gutenberg–Richter law**,
#
# $$P(\text{size} > d) = 10^{-bd} = e^{-(b\ln 10)\,d}, \qquad b \approx 1 .$$
#
# So sizes are exponentially distributed, with mean $1/(b\ln 10)$, and their mean tells us $b$. We
# leave out the first two, hectic days.

# %% tags=["nbval-check-output"]
size = magnitudes - 2.5
calm = size[times > 2]
b = 1 / (calm.mean() * np.log(10))
print("shocks from magnitude 2.5, 3.5 and 4.5 up:", *(sum(calm >= d) for d in (0, 1, 2)))
print(f"b = {b:.1f}")

# %% [markdown]
# But a large shock breaks more rock, and sets off more aftershocks. So we multiply its kernel by a
# **weight** $e^{\gamma d}$. With $\gamma = 0$ all shocks are alike, as in the earlier lessons.
#
# Now let *every* shock start an Omori law of its own, on top of a constant background:
#
# $$\lambda(t) = \mu + \sum_{t_k < t} K\,e^{\gamma d_k}\,(t - t_k + c)^{-p} .$$
#
# This Hawkes process is called **ETAS**, for epidemic-type aftershock sequence (Ogata, 1988). Here
# $K$ is just a number, which sets the strength of a magnitude 2.5. The model has no special place
# for a main shock. That is only a shock with a large weight.
#
# ## The ETAS likelihood
#
# We take the magnitudes as given. Then [lesson 02](02_likelihood.ipynb)'s formula still holds:
# $\log L = \sum_i \log\lambda(t_i) - \int_0^T \lambda$. For the first term, make a table whose row
# $i$ holds each earlier shock's kernel at the time $t_i$.

# %%
age = times[:, None] - times[None, :]  # age[i, k]: how old shock k is when shock i comes


def kernels(K, c, p, gamma):
    omori = np.power(age + c, -p, where=age > 0, out=np.zeros_like(age))  # 0 unless k came first
    return omori * (K * np.exp(gamma * size))


# %% [markdown]
# For the second term, the background gives $\mu T$. Shock $k$'s kernel has had the time
# $u = T - t_k$ to act, so it gives $K e^{\gamma d_k}$ times the area
#
# $$\int_0^u (s + c)^{-p}\,ds = \left[\frac{(s + c)^{1-p}}{1 - p}\right]_0^u
# = \frac{(u + c)^{1-p} - c^{1-p}}{1 - p} .$$


# %%
def log_likelihood(mu, K, c, p, gamma, T=7):
    seen = times <= T
    rate = mu + kernels(K, c, p, gamma).sum(axis=1)
    area = ((T - times[seen] + c) ** (1 - p) - c ** (1 - p)) / (1 - p)
    return np.log(rate[seen]).sum() - mu * T - K * np.exp(gamma * size[seen]) @ area


# %% [markdown]
# Find the maximum, and compare with the package. It never builds our table. It writes the power law
# as a sum of exponentials, as in [lesson 19](19_long_memory.ipynb), and so it can take far longer catalogues.

# %% tags=["nbval-check-output"]
guess = np.log([10, 0.05, 0.01, 1.2, 1])  # we search in logs, to keep all five positive
found = minimize(lambda x: -log_likelihood(*np.exp(x)), guess, method="L-BFGS-B")
fit = hl.fit(quakes, hl.Constant(), kernel=hl.PowerLaw(), marks=True)


def values(fit):
    return fit.mu_c, fit.kernel.K, fit.kernel.c, fit.kernel.p, fit.gamma


line = "μ = {:.1f} a day, K = {:.3f}, c = {:.3f} days, p = {:.2f}, γ = {:.2f}, log L = {:.1f}"
print("ours:   ", line.format(*np.exp(found.x), -found.fun))
print("package:", line.format(*values(fit), fit.log_likelihood))
print(f"KS p-value {fit.ks_test().pvalue:.2f}")

# %% [markdown]
# They agree, the KS test passes, and $p$ is almost exactly Omori's 1. Each step in magnitude
# multiplies the number of children by $e^{1.03}$, or nearly 3.
#
# The warning's ratio of 0.98 is the average shock's number of children within one week. (With $p$
# so near 1 we must name a span, as in [lesson 19](19_long_memory.ipynb).) We shall take its advice at the end.
#
# ## Who triggered whom?
#
# As in [lesson 15](15_causes_and_forecasts.ipynb), each cause's share of $\lambda(t_i)$ is its chance of being the parent of shock
# $i$. Our table already holds the kernels, so we only have to divide.

# %% tags=["nbval-check-output"]
table = kernels(*values(fit)[1:])
rate = fit.mu_c + table.sum(axis=1)
parent, outside = table / rate[:, None], fit.mu_c / rate  # parent[i, k]: did k trigger i?
print("agrees with the package:", np.allclose(outside, fit.background_probabilities(), atol=1e-4))

# %% [markdown]
# A child of the main shock is a **direct** aftershock. Its grandchildren, and all later
# generations, are **secondary**. A shock is in the main shock's cluster if its parent is. So if
# $f_i$ is the chance of that, and the main shock is number 0,
#
# $$f_0 = 1, \qquad f_i = \sum_{k < i} P(k \text{ triggered } i)\;f_k .$$

# %%
cluster = np.ones(len(times))
for i in range(1, len(times)):
    cluster[i] = parent[i, :i] @ cluster[:i]
direct = parent[:, 0]


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def plot_causes():
    ax, shares = plt.gca(), np.array([direct, cluster - direct, 1 - cluster])[:, 1:]
    names = "direct", "secondary", "background, and its clusters"
    labels = [f"{name}: {share.mean():.0%}" for name, share in zip(names, shares, strict=True)]
    colours = [style["color"] for style in (plots.ESTIMATE, plots.OTHER, plots.DATA)]
    ax.stackplot(times[1:], shares, labels=labels, colors=colours)
    ax.set(xscale="log", xlim=(times[1], 7), ylim=(0, 1), title=quakes.label)
    ax.set(xlabel="days since the main shock (log scale)", ylabel="chance of each origin")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.figure.legend(loc="outside lower center", ncols=3)


# %% [markdown]
# **Predict.** The main shock is a 7.1, and the next largest only a 5.5. By this fit, what share of
# the 829 later shocks are its direct aftershocks: most, about half, or under a tenth?

# %%
plot_causes()
plt.show()

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Under a tenth: about 5%. Yet about 80% are in its cluster. Its weight is $e^{1.03 \times 4.6}$, or
# about 110. That is large, but hundreds of small shocks soon outweigh it. By this fit, it lit a
# fire that then fed itself. (The log axis flatters the first hour, which holds few of the shocks.)
#
# </details>

# %% [markdown]
# The package draws whole family trees. Counting the main shock's children in many of them gives the
# same answer as our sum.

# %% tags=["nbval-check-output"]
children = [np.sum(fit.family_tree(seed=seed) == 0) for seed in range(50)]
print(f"direct aftershocks: {direct.sum():.0f} by our sum, {np.mean(children):.0f} in the trees")

# %% [markdown]
# ## A forecast, put to the test
#
# So far the model has only explained what it had already seen. Now go back to the end of day 3. We
# fit to what was known then, and hold the rest back.


# %%
def etas(events):
    return hl.fit(events, hl.Constant(), kernel=hl.PowerLaw(), marks=True)


def split(day):
    def part(keep, window):
        return hl.Events(times[keep], window, marks=magnitudes[keep], unit="days")

    return part(times <= day, (0, day)), part(times > day, (day, 7))


def forecast_from(day, seed=0):
    return etas(split(day)[0]).forecast(7 - day, draws=500, seed=seed)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
import warnings


@cache
def quietly(function, *arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.HawkesWarning)  # we read them once, further down
        return function(*arguments)


def draw_forecast(figure, day, reveal):
    ax, forecast, came = figure.subplots(), quietly(forecast_from, day), split(day)[1].times
    forecast.plot(ax=ax)
    low, median, high = forecast.quantiles()
    said = f"Forecast: {median:.0f} more shocks (90%: {low:.0f} to {high:.0f})."
    if reveal == "shown":
        ax.plot(came, np.arange(1, len(came) + 1), label="what came", **plots.TRUTH)
        said += f" There were {len(came)}."
    ax.set(title=quakes.label, xlabel="days since the main shock")
    ax.set_ylabel(f"shocks, counted from day {day}")
    ax.legend(loc="upper left", ncols=2)
    return said


for day in range(2, 7):  # now, so that the slider never waits
    quietly(forecast_from, day)

# %% [markdown]
# **Predict.** Carry the grey curve on by eye. Will the real count end inside the 90% band, above
# it, or below it? Decide, and then show what came. Try the other days too.

# %%
held_back = choice("days held back", ["hidden", "shown"])
forecasts = Live(draw_forecast, day=slider("forecast from day", 2, 6, 3), reveal=held_back)
forecasts

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Below it. From day 3 the median is about 700, and only 267 came. **The forecast misses**, though
# its band is very wide. It is too high from every other day as well, and only from day 4 does the
# band come close. (These are not five separate tests, since they share their last days.)
#
# </details>

# %% [markdown]
# A count is one test. A finer one predicts each held-back shock from all those before it, with the
# parameters frozen at day 3. Both terms of $\log L$ add up over time, so this score is
#
# $$\log L(\text{days 3 to 7, given the past}) = \log L(\text{0 to 7}) - \log L(\text{0 to 3}) .$$
#
# `log_likelihood_of` does the same when the new window starts where the fit's ends. For a rival,
# take [lesson 18](18_news_or_contagion.ipynb)'s jump walk, which knows nothing of Omori or of magnitudes. It just follows the
# recent rate.

# %% tags=["nbval-check-output"]
past, future = split(3)
early, walk = etas(past), hl.fit(past, hl.JumpWalk(), M="auto")
by_hand = log_likelihood(*values(early)) - log_likelihood(*values(early), T=3)

print(f"ETAS: ours {by_hand:.1f}, the package's {early.log_likelihood_of(future):.1f}")
print(f"jump walk: {walk.log_likelihood_of(future):.1f}")
print(f"at day 3, ETAS had μ = {early.mu_c:.0f} a day and γ = {early.gamma:.1f}")

# %% [markdown]
# Higher is better, so ETAS loses this test too. Why did it expect so many shocks?
#
# - At day 3 it put $\mu$ at 59 a day, against 8 for the whole week. A background never fades, so
#   that alone forecasts 236 shocks, before any of their children.
# - `forecast` draws future magnitudes from those seen. So one new shock in 563 is another 7.1,
#   where Gutenberg and Richter say one in 40,000. That stretches the band far upwards, because a
#   7.1 weighs so much. (See the second warning. Magnitudes are logarithms already.)
#
# And $\gamma$ was twice what the whole week gives. Such unsteady estimates should send us back
# to the data.
#
# ## The missing shocks
#
# We should have drawn this picture first: every aftershock's magnitude, against its time. The line
# `edge` runs along the bottom of the dots, and comes down to 2.5 after 1.36 days.


# %%
def edge(t, lasts=1.36):
    """The smallest magnitude that is kept, t days after the main shock."""
    return 2.5 + 0.75 * np.log10(np.maximum(lasts / t, 1))


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def plot_sizes(ax, t, marks, title):
    ax.plot(t, marks, ".", ms=4, label="in the catalogue", **plots.DATA)
    ax.set(xscale="log", xlim=(1e-3, 7), ylim=(2.4, 6.2), ylabel="magnitude", title=title)
    ax.set_xlabel("days since the main shock (log scale)")
    ax.xaxis.set_major_formatter("{x:g}")


t, ax = np.geomspace(1e-3, 7, 200), plt.gca()
plot_sizes(ax, times[1:], magnitudes[1:], quakes.label)
ax.plot(t, edge(t), label="edge(t)", lw=1.2, **plots.ESTIMATE)
ax.text(0.004, 2.9, "nothing here", **plots.ESTIMATE)
ax.legend(loc="upper right")
plt.show()

# %% [markdown]
# The first hour has no shock under magnitude 3.7, though small shocks should be by far the
# commonest. They happened, but **they are not in our data**. Just after a large earthquake the
# traces of many shocks overlap, and the small ones are drowned. This hole flattened Omori's line.
#
# A real hole has a blurred edge, and this one is knife-sharp. It matches a rule of thumb for
# where a Californian catalogue can be trusted (Helmstetter, Kagan and Jackson, 2006). So our copy,
# which came by way of the pyCSEP package, seems to have been trimmed to that rule.
#
# What does such a hole do to a fit? To find out, **simulate** a week whose truth we know, and cut
# one. The main shock's kernel is known in advance, so we can hand it over as part of the
# background.

# %%
law, GAMMA = hl.PowerLaw(K=0.012, c=0.005, p=1.1), 1.9
richter = 2.5 - np.log10(np.arange(1, 1001) / 1000)  # magnitudes to draw from, with b = 1


def sequence(seed):
    def drive(t):
        return 2 + np.exp(GAMMA * (7.1 - 2.5)) * law(t)

    options = {"kernel": law, "marks": richter, "gamma": GAMMA}
    return hl.simulate(drive, window=(0, 7), seed=seed, **options)


def with_hole(shocks, lasts):
    kept = shocks.marks >= edge(shocks.times, lasts)
    return hl.Events(np.r_[0, shocks.times[kept]], (0, 7), marks=np.r_[7.1, shocks.marks[kept]])


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_hole(figure, lasts, seed):
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    shocks = quietly(sequence, seed)
    kept = with_hole(shocks, lasts)
    fitted, lost = quietly(etas, kept), ~np.isin(shocks.times, kept.times)
    plot_sizes(left, kept.times[1:], kept.marks[1:], "simulated")
    left.plot(shocks.times[lost], shocks.marks[lost], "x", ms=3, label="lost", **plots.OTHER)
    left.legend(loc="upper left", ncols=2, markerscale=2)
    ends = np.array([2.5, 7.1])
    true = law.area(7) * np.exp(GAMMA * (ends - 2.5))
    said = fitted.kernel.area(7) * np.exp(fitted.gamma * (ends - kept.marks.min()))
    right.plot(ends, said, label="fit", **plots.ESTIMATE)
    right.plot(ends, true, label="truth", **plots.TRUTH)
    right.set(xlabel="parent's magnitude", ylabel="children in a week (log scale)")
    plots.log_scale(right, 0.02, 2000)
    right.legend(loc="upper left")
    return (
        f"{lost.sum()} of {len(shocks)} lost. γ = {fitted.gamma:.2f} (truth {GAMMA}). "
        f"The main shock's children: {said[1]:.0f} (truth {true[1]:.0f}). "
        f"KS p-value {fitted.ks_test().pvalue:.2f}."
    )


# %% [markdown]
# **Predict.** With no hole, the fit is near the truth. Ridgecrest's hole lasts about 1.4 days. As
# you widen this one, will $\gamma$ rise or fall? Who gets the credit for the later shocks?

# %%
hole = Live(draw_hole, lasts=slider("hole lasts (days)", 0.0, 1.4, 0.8, step=0.2), seed=new_draw())
hole

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# On most draws $\gamma$ falls, to about 1 or less, and the main shock is left with under a fifth of
# its children. The hole hides its busiest hours, so it looks weak. Somebody must have caused the
# later shocks, and the small ones get the credit. The KS test seldom notices, because the *times*
# still fit. The fault shows in the *magnitudes*, which are larger whenever the intensity is high.
# The package tests for that, and warns that small events are missing.
#
# Now look again at Ridgecrest: $\gamma = 1.03$, and only 5% direct. **A hole alone can produce
# numbers like those**, from a sequence in which about half were direct.
#
# </details>

# %% [markdown]
# So do not quote our 5%. The hole spoils forecasts too. On these simulated weeks, one made at day 3
# is typically about three times too high. Without the hole it is still too high, but by less.
#
# The size above which a catalogue misses nothing is its **magnitude of completeness**, and here
# that rises after each large shock. The simplest defence is to keep only the larger shocks, whose
# hole is much shorter (exercise 3). A better one puts the chance of detection into the likelihood,
# which the package does not do.
#
# ## What does `analyse` say?
#
# In [lesson 14](14_your_own_data.ipynb) it had only the times. Its best fit gave the aftershocks to a falling background,
# with a ratio of 0.07, and it said that it could not tell.
#
# **Predict.** Now it gets the magnitudes too. With more to go on, will its range be narrower?

# %% tags=["nbval-check-output"]
results = {"times only": hl.analyse(ridgecrest()), "with magnitudes": hl.analyse(quakes)}
for name, result in results.items():
    low, high = result.branching_range
    print(f"{name:>15}: ratio {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No: it still runs from about 0 to 1. With magnitudes, a constant background can say "the first
# event did it", and the verdict reports its ratio too. But the old story has not gone away, and it
# is still the best single fit.
#
# </details>

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
t, ax = np.geomspace(0.01, 7, 1500), plt.gca()
moving = results["times only"].fit
ax.plot(t, fit.intensity(t), label="ETAS: background + triggering", lw=1, **plots.ESTIMATE)
ax.plot(t, fit.background(t), ":", label="ETAS: background", **plots.ESTIMATE)
ax.plot(t, moving.background(t), label="times only: background", **plots.OTHER)
ax.set(xscale="log", xlabel="days since the main shock (log scale)", title=quakes.label)
ax.set_ylabel("shocks per day (log scale)")
ax.xaxis.set_major_formatter("{x:g}")
plots.log_scale(ax, 5, 3000)
ax.legend(loc="lower left", bbox_to_anchor=(0, 0.1))
plt.show()

# %% [markdown]
# The two stories draw nearly the same rate, and give it different names. It is [lesson 18](18_news_or_contagion.ipynb)'s tie
# between a slow kernel and a moving background, and one main shock cannot break it. The moving
# background even scores higher.
#
# So no score will choose ETAS here, and `analyse` gives both readings. The reason to prefer ETAS
# lies outside the data. Nothing else switched on at the very second of the main shock.
#
# So we answer the puzzle with that knowledge: nearly all of these shocks were triggered. But this
# catalogue cannot say how many were direct, and our forecast was over twice the true count.
#
# ## Summary
#
# - ETAS is a Hawkes process with Omori's law as its kernel, and a weight for each magnitude.
# - Shares of the intensity sort aftershocks into direct and secondary. They are only as good as the
#   fit.
# - A model can pass the KS test and still forecast badly. Hold some days back.
# - Missing early shocks make a main shock look weak. Plot the marks against time before you fit.
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    fit.kernel.area(1) * np.exp(3 * fit.gamma),
    hint="Multiply the kernel's area over one day by the shock's weight.",
    mistakes={
        "The weight uses the size: the magnitude minus 2.5.": (
            fit.kernel.area(1) * np.exp(5.5 * fit.gamma)
        ),
        "That is its children for all time. Stop the area at one day.": (
            fit.kernel.area() * np.exp(3 * fit.gamma)
        ),
    },
)
key_2 = Key(
    np.sum(10 ** (edge(times[1:]) - 2.5)),
    hint="What share of all shocks is above edge(t)? Each one seen stands for 1 over that share.",
    mistakes={
        "You multiplied by the chance of being kept. Divide by it.": (
            np.sum(10 ** (2.5 - edge(times[1:])))
        ),
        "With b = 1, a step in magnitude is a factor of 10, and not of e.": (
            np.sum(np.exp(edge(times[1:]) - 2.5))
        ),
    },
)
key_3 = Key(
    [2.10, 0.52],
    within=0.02,
    hint="Keep the times and the marks where magnitudes >= 3.5, with the window (0, 7).",
    mistakes={
        "Those are the numbers for all the shocks. Did you fit the new events?": [1.03, 0.05],
        "That counts every triggered shock. Count only the main shock's children.": [2.10, 0.71],
    },
)
key_4 = Key(
    [np.log(10) / (np.log(10) - 1), np.log(10) / (np.log(10) - 2), np.inf],
    hint="Integrate the weight times the density of the sizes, from 0 to infinity.",
    mistakes={
        "A mean weight cannot be negative. When does your integral converge?": [
            np.log(10) / (np.log(10) - gamma) for gamma in (1, 2, 3)
        ],
        "That is the weight of the mean size. The rare large ones count for more.": [
            np.exp(gamma / np.log(10)) for gamma in (1, 2, 3)
        ],
    },
)

# %% [markdown]
# **1.** By `fit`, how many direct aftershocks does a magnitude 5.5 have in its first day?
# `fit.kernel.area(u)` is the number that a magnitude 2.5 has in the time `u`.

# %% tags=["exercise"]
expected = ...
check(expected, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# expected = fit.kernel.area(1) * np.exp(fit.gamma * (5.5 - 2.5))
# check(expected, key_1)
# ```
#
# About 6.5. A magnitude 2.5 has 0.3, but there are a thousand of those for each 5.5.
#
# </details>

# %% [markdown]
# **2.** How many aftershocks of magnitude 2.5 and up did the week really have? Assume that $b = 1$
# at all times, and let each shock that we saw stand for itself and for those that were lost.

# %% tags=["exercise"]
stands_for = ...  # one number for each of times[1:], from edge
total = ...
check(total, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# stands_for = 10 ** (edge(times[1:]) - 2.5)
# total = stands_for.sum()
# check(total, key_2)
# ```
#
# A shock is kept with probability $10^{-(\text{edge} - 2.5)}$, so we divide by that. The total is
# about 2,900. It is rough, but it says that our 829 are well under half of the sequence.
#
# </details>

# %% [markdown]
# **3.** For magnitudes of 3.5 and up, the hole lasts only an hour and a half. Fit ETAS to those
# shocks alone. Find $\gamma$, and the share of their aftershocks that are direct.

# %% tags=["exercise"]
large = ...  # a fit, from etas
gamma = ...
share = ...  # average over 100 or more family trees
check([gamma, share], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# keep = magnitudes >= 3.5
# large = etas(hl.Events(times[keep], (0, 7), marks=magnitudes[keep], unit="days"))
# gamma = large.gamma
# share = np.mean([large.family_tree(seed=seed)[1:] == 0 for seed in range(100)])
# check([gamma, share], key_3)
# ```
#
# $\gamma$ doubles to 2.1, and about half are direct. That is the way that the simulation pointed.
# But only 189 shocks are left, so $\gamma$ has a standard error near 0.5, and $p$ comes out at a
# wild 2.8. We have traded some bias for much noise.
#
# </details>

# %% [markdown]
# **4.** A branching ratio is the kernel's area times the mean weight. Suppose that the
# Gutenberg–Richter law holds with $b = 1$ and no largest size. With pencil and paper, find the mean
# of $e^{\gamma d}$ for $\gamma$ = 1, 2 and 3. What does the last one say about earthquakes?

# %% tags=["exercise"]
mean_weights = [..., ..., ...]
check(mean_weights, key_4)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# B = np.log(10)
# mean_weights = [B / (B - 1), B / (B - 2), np.inf]
# check(mean_weights, key_4)
# ```
#
# With $B = \ln 10 \approx 2.3$, the mean is $\int_0^\infty e^{\gamma x}\,B e^{-Bx}\,dx$. That is
# $B/(B - \gamma)$ if $\gamma < B$, and infinite otherwise.
#
# So it is a race between weight and rarity. Under 2.3, the many small shocks do most of the
# triggering. Over it, the few largest do, and the ratio depends on how large a shock can be. The
# package averages over the marks that it saw, so its ratio is always finite.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). The source of ETAS.
# - Helmstetter, Kagan and Jackson, "Comparison of short-term and time-independent earthquake
#   forecast models for southern California", *Bulletin of the Seismological Society of America* 96,
#   90 (2006). Forecasts in earnest, and the rule behind `edge`.
# - Omi, Ogata, Hirata and Aihara, "Forecasting large aftershocks within one day after the main
#   shock", *Scientific Reports* 3, 2218 (2013). Our paper's three authors, with Ogata, on
#   forecasting while small shocks are still being missed.
