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
# # 21 · Who excites whom?
#
# **The puzzle.** In a market, some trades are started by a buyer and some by a seller. The two
# kinds come in bursts, and they burst *together*. Do sells set off buys? Do buys set off sells? Or
# do both just listen to the same news? You have two lists of times, and nothing else.
#
# **Aims.** By the end you can
#
# 1. read a matrix of branching ratios, and say whether it explodes,
# 2. fit that matrix, one row at a time,
# 3. name the ways in which a fitted link can be false, and a real one be missed.
#
# The paper has only one stream of events. The model here is Hawkes's (1971), and the way that we
# fit it is **ours, and not the paper's**. All the data are **simulated**.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.widgets import Key, Live, check, new_draw, setup, slider

setup()

# %% [markdown]
# ## Two streams
#
# A **stream** is a list of the times of one kind of event. Here are five minutes from two hours of
# `buys` and `sells`. One stream excites the other, and not the other way round. Can you see which?

# %% jupyter={"source_hidden": true} tags=["folded"]
# The market, and drawing code. Opening this gives the game away.
T, MU = 7200, {"buys": 0.08, "sells": 0.08}
market = hl.simulate_streams(MU, [[0.2, 0.5], [0, 0.4]], 1, window=(0, T), seed=1, unit="s")
buys, sells = market["buys"].times, market["sells"].times

ax = plots.rug(buys, level=1, ax=plt.subplots(figsize=(9, 2))[1])
plots.rug(sells, level=0, ax=ax)
ax.set(xlim=(0, 300), ylim=(-0.7, 1.7), yticks=[1, 0], yticklabels=["buys", "sells"])
ax.set(xlabel="time (s)", title="simulated")
plt.show()

# %% [markdown]
# Probably not. But a cause comes before its effect, so let us stand on each sell in turn, and note
# when the buys come. The **lag** is a buy's time minus a sell's. Count the pairs in each bin of
# lags, and divide by the number of sells and the bin's width. That gives the rate of buys at each
# distance from a sell.

# %%
edges = np.linspace(-8, 8, 33)


def rate_by_lag(buys, sells):
    lags = buys[:, None] - sells[None, :]  # every pair; positive if the buy came later
    return np.histogram(lags, edges)[0] / len(sells) / np.diff(edges)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def show_lags(ax, buys, sells):
    ax.stairs(rate_by_lag(buys, sells), edges, fill=True, **plots.DATA)
    ax.axhline(len(buys) / T, label="average", **plots.OTHER)
    ax.axvline(0, color="black", linewidth=1)
    ax.set(xlabel="buy came first  ←  lag (s)  →  sell came first", ylabel="buys per s")
    ax.set(xlim=(-8, 8), title="simulated")
    ax.legend(loc="upper left")


show_lags(plt.subplots(figsize=(9, 3))[1], buys, sells)
plt.show()

# %% [markdown]
# Unrelated streams would stay level, on the blue line. Here the rate of buys leaps just *after* a
# sell, and then fades. So it is the sells that excite the buys: think of bargain hunters, who step
# in when the price dips.
#
# ## The matrix
#
# Call the buys stream 1 and the sells stream 2. Give each its own intensity, and let an event of
# *any* stream add a kernel to it. This is a **multivariate** Hawkes process:
#
# $$\lambda_i(t) = \mu_i + \sum_j \alpha_{ij} \sum_{s \text{ in stream } j,\; s < t}
# \beta_{ij}\, e^{-\beta_{ij}(t - s)} .$$
#
# The area $\alpha_{ij}$ is the average number of children in stream $i$ of one event in stream $j$.
# We call it the **link** from $j$ to $i$.

# %% [markdown]
# Together the links make a matrix $A$. It is easy to read it backwards, so say this twice: **the
# column is the parent, and the row is the child.** This one made our market.
#
# | | by each buy | by each sell |
# |---|---|---|
# | **buys triggered** | 0.2 | 0.5 |
# | **sells triggered** | 0 | 0.4 |
#
# Down a column are one event's children: a sell has 0.5 buys and 0.4 sells. Along a row is all that
# feeds one stream. The diagonal is [lesson 01](01_events_that_cause_events.ipynb)'s self-excitation.

# %%
T, MU = 7200, {"buys": 0.08, "sells": 0.08}  # the window, and the backgrounds per second
A = np.array([[0.2, 0.5], [0.0, 0.4]])


def simulate(A, mu=MU, beta=1, seed=1):
    return hl.simulate_streams(mu, A, beta, window=(0, T), seed=seed, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def with_herding(own, seed):
    """The backgrounds are set so that each stream's average rate stays the same."""
    mu = {"buys": 0.08, "sells": 0.133 * (1 - own)}
    return [events.times for events in simulate([[0.2, 0.5], [0, own]], mu, seed=seed).values()]


def draw_lags(figure, own):
    ax = figure.subplots()
    show_lags(ax, *with_herding(own, seed=1))
    ax.set_ylim(0, max(1, ax.get_ylim()[1]))
    return f"Each sell triggers {own:.1f} sells and 0.5 buys. No buy ever triggers a sell."


# %% [markdown]
# **Predict.** No buy ever triggers a sell. Yet in the picture of lags, buys were also a little too
# common *before* a sell. The slider sets how much sells excite sells. What will the left half look
# like at 0? And at 0.8?

# %%
lag_picture = Live(draw_lags, own=slider("sells by each sell", 0.0, 0.8, 0.4, step=0.1))
lag_picture

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# At 0 it is level, on the blue line. At 0.8 it is far above it. A sell can have two children, a buy
# and another sell, and the buy may be born first. It then comes before a sell that it did not
# cause.
#
# So **"comes before" is not "triggers"**. The lags mix parents with siblings and cousins. The step
# at lag 0 is the better clue, and to untangle the rest we shall need the likelihood.
#
# </details>

# %% [markdown]
# ## Generations
#
# When does such a market explode? With one stream, each generation was $\alpha$ times the last. Now
# a generation is two numbers, $z = (\text{buys}, \text{sells})$. The next one has
# $\alpha_{i1} z_1 + \alpha_{i2} z_2$ events in stream $i$ on average, and that is just the matrix
# product $A z$. Follow the cluster of one sell:


# %%
def generations(A, count):
    sizes = [np.array([0.0, 1.0])]  # no buys, and one sell
    for _ in range(count):
        sizes.append(A @ sizes[-1])
    return np.array(sizes)


generations(A, 3)

# %% [markdown]
# Some mixes of buys and sells keep their proportions, and are only scaled: $A v = \rho\,v$. Such a
# $v$ is an **eigenvector**, and its factor is an **eigenvalue**. Write the first generation as a
# sum of eigenvectors. After $k$ generations each part has been scaled by its own factor $k$ times,
# so the part with the largest factor takes over.
#
# That largest factor is the **spectral radius** $\rho$. It does the job of the branching ratio:
# **clusters die out if $\rho < 1$**, and can grow for ever if $\rho > 1$.


# %% tags=["nbval-check-output"]
def radius(A):
    return np.abs(np.linalg.eigvals(A)).max()


totals = generations(A, 20).sum(axis=1)
print(f"generation 20 over generation 19: {totals[20] / totals[19]:.3f}")
print(f"spectral radius:                  {radius(A):.3f}")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def eager(back):
    return np.array([[0.2, 1.6], [back, 0.2]])


def draw_generations(figure, back):
    ax, sizes, k = figure.subplots(), generations(eager(back), 12), np.arange(13)
    ax.bar(k, sizes[:, 1], label="sells", color=plots.COLOURS[1])
    ax.bar(k, sizes[:, 0], bottom=sizes[:, 1], label="buys", color=plots.COLOURS[4])
    ax.set(xlabel="generation", ylabel="average number of events", xticks=k, ylim=(0, 10.5))
    ax.set_title("the cluster of one sell (calculated)")
    ax.legend(loc="upper left")
    rho = round(radius(eager(back)), 6)
    fate = "shrink" if rho < 1 else "grow" if rho > 1 else "neither shrink nor grow"
    return f"Spectral radius {rho:.2f}: in the long run, the generations {fate}."


# %% [markdown]
# **Predict.** In a wilder market each stream excites itself by 0.2, and each sell triggers **1.6**
# buys. With a link of 0.6 back from buys to sells, it explodes. Can you stop that by weakening only
# the link back? How far must it fall?

# %%
cluster = Live(draw_generations, back=slider("sells by each buy", 0.0, 0.6, 0.6, step=0.05))
cluster

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Yes: it must fall below 0.4. With no link back at all, $\rho$ is only 0.2. A sell has 1.8
# children, but most are buys, which have few children of their own. Only **loops** can explode.
#
# To see why, call the link back $c$. Then $Av = \rho v$ says $1.6\,v_2 = (\rho - 0.2)\,v_1$ and
# $c\,v_1 = (\rho - 0.2)\,v_2$. Multiply the two: $\rho = 0.2 + \sqrt{1.6\,c}$, which is 1 at
# $c = 0.4$.
#
# </details>

# %% [markdown]
# If $\rho < 1$, the streams settle at average rates $r$. Every event is an immigrant or a child, so
#
# $$r = \mu + A\,r, \qquad\text{and therefore}\qquad r = (I - A)^{-1}\mu ,$$
#
# where $I$ is the identity matrix. This is [lesson 01](01_events_that_cause_events.ipynb)'s $\mu / (1 - \alpha)$ again. Our two hours
# should agree with it, apart from noise.

# %% tags=["nbval-check-output"]
rates = np.linalg.inv(np.eye(2) - A) @ [0.08, 0.08]
print(f"formula: {rates[0]:.2f} buys and {rates[1]:.2f} sells a second")
print(f"counted: {len(buys) / T:.2f} buys and {len(sells) / T:.2f} sells a second")

# %% [markdown]
# ## The likelihood, one row at a time
#
# As in [lesson 02](02_likelihood.ipynb), cut time into instants $dt$. An instant holds a buy with probability
# $\lambda_1 dt$, a sell with probability $\lambda_2 dt$, and nothing with probability
# $e^{-\lambda_1 dt}\, e^{-\lambda_2 dt}$. Multiply over all the instants, and sort the factors into
# those with $\lambda_1$ and those with $\lambda_2$:
#
# $$L = L_1 L_2, \qquad
# \log L_i = \sum_{t \text{ in stream } i} \log \lambda_i(t) - \int_0^T \lambda_i(t)\,dt .$$
#
# This does not say that the streams are independent: $\lambda_1$ is full of the sells' times. But
# those are known. The *unknowns* in $L_1$ are only $\mu_1$ and the first row's links. So **we can
# fit each row by itself**.

# %% [markdown]
# We need the height at time $t$ of all the kernels from one source, each with area 1. It is
# $\beta e^{-\beta t} \sum_{s<t} e^{\beta s}$, so one running total serves every $t$. That total
# would overflow, so we keep its logarithm: `logaddexp` adds numbers that are stored as logs.


# %%
def kernels(t, source, beta):
    log_totals = np.logaddexp.accumulate(np.r_[-np.inf, beta * source])
    earlier = np.searchsorted(source, t)  # how many came strictly before each t
    return beta * np.exp(log_totals[earlier] - beta * t)


# %% [markdown]
# The rest is [lesson 02](02_likelihood.ipynb)'s likelihood, with a loop over the sources that feed one `target` stream.


# %%
def log_L(target, sources, mu, alphas, betas):
    rate, area = np.full(len(target), mu), mu * T
    for source, alpha, beta in zip(sources, alphas, betas, strict=True):
        rate += alpha * kernels(target, source, beta)
        area += alpha * np.sum(1 - np.exp(-beta * (T - source)))
    return np.log(rate).sum() - area


# %% [markdown]
# As there, we search over logarithms, which keeps the parameters positive. Two searches give the
# two rows.


# %%
def fit_row(target, sources):
    """The best log L, and the link from each source."""
    n = len(sources)

    def cost(x):
        return -log_L(target, sources, np.exp(x[0]), *np.exp(x[1:]).reshape(2, n))

    found = minimize(cost, np.log([0.1] + [0.3] * n + [1] * n), bounds=[(-9, 4)] * (2 * n + 1))
    return -found.fun, np.exp(found.x[1 : n + 1])


# %% tags=["nbval-check-output"]
ours = np.array([fit_row(target, [buys, sells])[1] for target in (buys, sells)])
both = hl.fit_streams(market, hl.Constant())
print("ours:", ours.round(2), "the package's:", both.matrix.to_numpy().round(2), sep="\n")

# %% [markdown]
# They agree, and are near the truth. The likelihood was not fooled by the siblings: the earlier
# *sells* already explain each sell, so the buys have nothing to add. In the package's picture an
# arrow runs from parent to child, and `both.matrix.loc["buys", "sells"]` is the top right entry.

# %%
both.plot()
plt.show()

# %% [markdown]
# ## The penalty on a link
#
# Why is one of the package's links exactly 0? A spare link can always fit a little noise, so as in
# [lesson 18](18_news_or_contagion.ipynb) it must pay a **penalty**. Its **gain** is how far $\log L$ falls if we fit without it.


# %% tags=["nbval-check-output"]
def gain(target, source):
    return fit_row(target, [target, source])[0] - fit_row(target, [target])[0]


print(f"from sells to buys: {gain(buys, sells):.0f}")
print(f"from buys to sells: {abs(gain(sells, buys)):.0f}")

# %% [markdown]
# A fast link owes 4, so the first stays and the second goes. A slow link owes more, because a busy
# spell in one stream may only be a sign of news that is lifting both. The penalty rises to 28 at
# 100 mean gaps of the receiving stream, three times as steeply as in [lesson 18](18_news_or_contagion.ipynb). These numbers are
# our choice, and not a theorem.


# %%
def link_penalty(mean_gaps):
    return np.interp(np.log(mean_gaps), np.log([1, 100]), [4, 28])


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def quiet_fit(streams, background=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", hl.HawkesWarning)  # the captions count them instead
        return hl.fit_streams(streams, background)


def slow_link(seconds, seed):
    """The link's gain, its penalty at the true time scale, and the package's fit."""
    streams = simulate(A, beta=[[1, 1 / seconds], [1, 1]], seed=seed)
    b, s = streams["buys"].times, streams["sells"].times
    return gain(b, s), link_penalty(seconds * len(b) / T), quiet_fit(streams, hl.Constant())


def draw_penalty(figure, seconds):
    earned, owed, found = slow_link(seconds, seed=1)
    left, right = figure.subplots(1, 2, width_ratios=[2, 3])
    colours = [plots.ESTIMATE["color"], plots.DATA["color"]]
    left.bar_label(left.bar(["gain", "penalty"], [earned, owed], color=colours), fmt="%.0f")
    left.set(ylim=(0, 1.15 * max(earned, 30)), ylabel="log L", title="the link from sells to buys")
    found.plot(ax=right)
    right.set_title("the package's fit (simulated)")
    link, high = (table.loc["buys", "sells"] for table in (found.matrix, found.intervals()[1]))
    return (
        f"The true link is 0.5. The fit says {link:.2f}, and its 95% interval reaches {high:.2f}."
    )


# %% [markdown]
# **Predict.** Each sell still triggers 0.5 buys, but now the bargain hunters take their time. As
# their delay grows from a second to five minutes, will the fitted link stay at 0.5, fade slowly, or
# do something else?

# %%
penalties = Live(draw_penalty, seconds=slider("time scale (s)", 1, 300, 20, log=True))
penalties

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It does not fade. It gets noisier, and then vanishes all at once, at about a minute. Children who
# are spread over minutes look like background, so the gain falls while the penalty rises.
#
# The link is as real as ever. **A 0 means "not shown", and never "not there".** For a link that was
# left out, the interval runs from 0 to the largest link that the likelihood would still allow. It
# tries time scales of up to ten mean gaps, so at the slowest end even it can miss the truth.
#
# </details>

# %% [markdown]
# ## Common news
#
# Now the opposite error. Take two streams with **no link between them**. Each excites only itself,
# by 0.4, so $\rho = 0.4$. But after an hour, one piece of news lifts both backgrounds.
#
# Each row is an ordinary fit, so it can have any background. We try a constant, and [lesson 18](18_news_or_contagion.ipynb)'s
# jump walk, which is what `hl.fit_streams` uses unless you say otherwise.


# %%
def with_news(height, seed):
    news = hl.NewsShock(time=3600, base=0.05, height=height, decay=300)
    return simulate([[0.4, 0], [0, 0.4]], {"buys": news, "sells": news}, seed=seed)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_news(figure, height, seed):
    streams, said = with_news(height, seed), []
    layout = [["day"] * 3, ["constant", ".", "jump walk"]]
    panels = figure.subplot_mosaic(layout, height_ratios=[2, 3], width_ratios=[5, 1, 5])
    for (name, events), colour in zip(streams.items(), (4, 1), strict=True):
        counts = np.histogram(events.times, np.arange(0, T + 1, 60))
        panels["day"].stairs(*counts, label=name, color=plots.COLOURS[colour], linewidth=1.5)
    panels["day"].set(xlim=(0, T), ylim=(0, 270), ylabel="per min")
    panels["day"].xaxis.set_major_formatter("{x:.0f} s")
    panels["day"].legend(loc="upper left", ncols=2, title="simulated", alignment="left")
    for name, background in {"constant": hl.Constant(), "jump walk": hl.JumpWalk()}.items():
        found = quiet_fit(streams, background)
        found.plot(ax=panels[name])
        panels[name].set_title(f"{name}: ρ = {found.spectral_radius:.2f}")
        said.append(f"{len(found.warnings)} from the {name}")
    return f"The truth: ρ = 0.4, and no arrow between the streams. Warnings: {', '.join(said)}."


# %% [markdown]
# **Predict.** With no news, both fits are right. Turn the news up. What will each make of $\rho$?
# If an arrow appears between the streams, will it point the same way in every new draw?

# %%
common = Live(draw_news, height=slider("news (per s)", 0.0, 2.0, 1.0, step=0.25), seed=new_draw())
common

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# With news of 1 or more, the constant's $\rho$ is over 0.75. A constant cannot rise, so that fit
# must explain the rush by earlier events, and either stream's will do. Most draws show a false
# arrow, and its direction is luck. The penalty is no defence against so wrong a background, though
# the fit does warn.
#
# The jump walk books the news as news. Its $\rho$ stays near 0.4, and it rarely draws a false
# arrow.
#
# </details>

# %% [markdown]
# ## Equal times
#
# All our evidence for a direction is *who came first*. Real clocks tick, and a buy and a sell may
# get the same stamp. Then neither is strictly earlier, so **neither can excite the other**: look at
# `earlier` in `kernels`.
#
# Let the bargain hunters be machines that answer in 0.02 s, and round every time to the clock's
# tick. We can keep the stamps (dropping repeats within a stream), or jitter them as in [lesson 09](09_trades_to_events.ipynb).


# %%
def with_machines(seed):
    beta = [[0.2, 50], [1, 0.2]]  # self-excitation now lasts 5 s
    return simulate([[0.5, 0.5], [0, 0.5]], {"buys": 0.02, "sells": 0.05}, beta, seed)


def stamped(events, tick, ties, seed):
    stamps = np.minimum(tick * np.round(events.times / tick), T)
    return hl.Events(stamps, (0, T), ties=ties, seed=seed, resolution=tick, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def both_ways(streams, tick):
    for ties in ("drop", "jitter"):
        named = enumerate(streams.items())
        yield quiet_fit({name: stamped(e, tick, ties, k) for k, (name, e) in named}, hl.Constant())


def draw_clock(figure, tick):
    streams, layout = with_machines(seed=1), [["shared"] * 3, ["stamps", ".", "jittered"]]
    panels = figure.subplot_mosaic(layout, height_ratios=[1, 7], width_ratios=[5, 1, 5])
    b, s = (np.round(events.times / tick) for events in streams.values())
    ax, shared = panels["shared"], np.isin(b, s).mean()
    ax.barh([0], [shared], **plots.DATA)
    ax.set(xlim=(0, 1), yticks=[], title="simulated: buys that share a stamp with a sell")
    ax.xaxis.set_major_formatter("{x:.0%}")
    said = []
    for name, found in zip(("stamps", "jittered"), both_ways(streams, tick), strict=True):
        found.plot(ax=panels[name])
        panels[name].set_title(f"the fit: {name}")
        said.append(f"{len(found.warnings)} ({name})")
    return f"The truth: 0.5 from sells to buys, and nothing back. Warnings: {', '.join(said)}."


# %% [markdown]
# **Predict.** With a tick of a millisecond, both ways find the link. Which will still find it with
# a tick of a second: the stamps as they are, or the jittered ones?

# %%
clock = Live(draw_clock, tick=slider("tick (s)", 0.001, 1, 0.1, log=True))
clock

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Neither. Nearly every child shares its parent's stamp, so with the stamps much of the link is
# lost. Jitter tosses a coin for each such pair. About half of the children now come before their
# parents, and a false arrow points back. (Even a millisecond can swap a few pairs.)
#
# The package warns in both cases, but only a finer clock can bring the order back.
#
# </details>

# %% [markdown]
# ## What event times cannot tell
#
# The jump walk could follow one large piece of news. Now let there be a third stream, of hundreds
# of small **headlines**. Each triggers one buy and one sell on average, within about a second. Buys
# and sells still have no link. Given all three streams, the package gets it right.


# %% tags=["nbval-check-output"]
def with_headlines(seed):
    mu = {"buys": 0.03, "sells": 0.03, "headlines": 0.03}
    return simulate([[0.3, 0, 1], [0, 0.3, 1], [0, 0, 0.3]], mu, seed=seed)


hl.fit_streams(with_headlines(seed=0)).matrix.round(1)

# %% [markdown]
# But suppose that nobody recorded the headlines. Suppose also that the sellers may have a faster
# news feed, so that the buyers do everything a little later.


# %%
def as_recorded(streams, head_start):
    late = (streams["buys"].times + head_start) % T  # what falls off one end goes to the other
    return {"buys": hl.Events(late, (0, T), unit="s"), "sells": streams["sells"]}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_hidden(figure, head_start):
    streams = as_recorded(with_headlines(seed=0), head_start)
    left, right = figure.subplots(1, 2)
    show_lags(left, streams["buys"].times, streams["sells"].times)
    left.set(ylim=(0, 0.6), xlabel="lag (s): buy's time minus sell's")
    found = quiet_fit(streams)
    found.plot(ax=right)
    right.set_title("the fit, with jump walks and penalties")
    return f"The truth: no arrow between the streams. Warnings: {len(found.warnings)}."


# %% [markdown]
# **Predict.** Below, the sellers hear each headline 3 s sooner, and the fit is fooled. Will the
# false arrow go away if nobody has a head start? And if the buyers have it?

# %%
hidden = Live(draw_hidden, head_start=slider("sellers' lead (s)", -4.0, 4.0, 3.0, step=0.5))
hidden

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# No. With no head start there are false arrows *both* ways, and if the buyers lead, the main arrow
# turns round. A headline is over in a second or two, too fast for any background to follow. So the
# first trade is our best sign that one has come, and it really does predict the next.
#
# Two recorders whose clocks disagree by a few seconds would move the arrow in just the same way.
#
# </details>

# %% [markdown]
# So an arrow from sells to buys says this much: **past sells help to predict buys, beyond all else
# that the model was given.** That is called *Granger causality*, and it is useful. But it does not
# say what would happen if you stepped in and sold. For that you need to know that nothing is
# hidden, or to make an experiment.
#
# ## Summary
#
# - $\alpha_{ij}$ counts the children in stream $i$ (the row) of an event in stream $j$ (the
# column).
# - The spectral radius is the branching ratio of the whole. Only loops can explode.
# - The likelihood is a product over the receiving streams, so each row is a fit of its own.
# - A real link can be missed: it may be too slow for its penalty, or too fast for the clock.
# - A fitted link can be false: it may be common news, a hidden stream, or a head start.

# %% [markdown]
# ## The end of the course
#
# We began with one kernel after each event, and a number that says how much of a stream is its own
# doing. Nearly everything since has been about one difficulty: whatever the background cannot
# explain, the kernel will claim. The paper's answer was to let the background move, and let the
# evidence say how much.
#
# Take one habit with you. Before you believe a fit, simulate a world in which its story is false,
# and see whether your method notices. Then try some events of your own, with
# [lesson 14](14_your_own_data.ipynb).
#
# ## Exercises

# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
key_1 = Key(
    [[0.1, 0.3], [2.0, 0.5]],
    hint="The first column holds a post's children: its posts, and under them its replies.",
    mistakes={"That is transposed. The column is the parent.": [[0.1, 2.0], [0.3, 0.5]]},
)
key_2 = Key(
    [0.5 / 0.48, 0.4 / 0.6],
    hint="Add up generations 1, 2, 3 and so on, until they are tiny.",
    mistakes={
        "Those are only its children. They have children too.": [0.5, 0.4],
        "The first sell is not its own descendant. Leave out generation 0.": [0.5 / 0.48, 1 / 0.6],
        "That is a row, or a transposed matrix. A sell's cluster is in its column.": [0, 0.4 / 0.6],
    },
)
key_3 = Key(
    [0.5 * 0.08 / 0.6 / (0.088 / 0.48), 1 - 0.1 / (0.088 / 0.48)],
    hint="Use `rates`. How many buys a second are children of sells? Then set the sells' μ to 0.",
    mistakes={
        "0.5 counts buys per sell. A share of the buys needs both rates.": [0.5, 5 / 11],
        "The first is right. But those buys had children too, which also go.": [4 / 11, 4 / 11],
    },
)

# %% [markdown]
# **1.** On a forum, each post prompts 0.1 new posts and 2 replies. Each reply prompts 0.3 posts and
# 0.5 replies. Write the matrix, with posts first. Guess whether the forum explodes, and then try
# `radius(forum)`.

# %% tags=["exercise"]
forum = [[..., ...], [..., ...]]
check(forum, key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# forum = [[0.1, 0.3], [2, 0.5]]
# check(forum, key_1)
# print(radius(forum))
# ```
#
# It explodes, with $\rho = 1.1$, although neither stream would by itself. The transposed matrix has
# the same radius, so $\rho$ would never have shown you that mistake.
#
# </details>

# %% [markdown]
# **2.** In our first market, with the matrix `A`, you make one extra sell. How many more buys and
# sells follow on average, over all the generations?

# %% tags=["exercise"]
descendants = ...  # buys, then sells
check(descendants, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# descendants = generations(A, 100)[1:].sum(axis=0)
# check(descendants, key_2)
# print(np.linalg.inv(np.eye(2) - A) - np.eye(2))
# ```
#
# 1.04 buys and 0.67 sells. That is twice as many buys as the direct link gives. The printed matrix
# holds the same numbers in its second column, because $I + A + A^2 + \dots = (I - A)^{-1}$.
#
# </details>

# %% [markdown]
# **3.** A reporter sees the 0.5 in `A` and writes: "Half of all buys are triggered by sells, so a
# ban on selling would halve the buying." Correct both halves. What share of the buys have a sell as
# their parent? And what share would vanish if there were no sells at all?

# %% tags=["exercise"]
share_with_a_sell_as_parent = ...
share_that_would_vanish = ...
check([share_with_a_sell_as_parent, share_that_would_vanish], key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# share_with_a_sell_as_parent = A[0, 1] * rates[1] / rates[0]
# share_that_would_vanish = 1 - 0.08 / (1 - A[0, 0]) / rates[0]
# check([share_with_a_sell_as_parent, share_that_would_vanish], key_3)
# ```
#
# 36% and 45%. With one stream, "children per event" and "share triggered" were the same number.
# With two they differ, because the rates do. The second share is larger since those buys have
# children too. And it holds only because we built this market, and know that its link is a cause.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Hawkes, "Spectra of some self-exciting and mutually exciting point processes", *Biometrika* 58,
#   83 (1971). Where it all began. It has several streams already, and a self-exciting process whose
#   correlations are those of a random background.
# - Bacry, Mastromatteo and Muzy, "Hawkes processes in finance", *Market Microstructure and
#   Liquidity* 1, 1550005 (2015). A survey of what these matrices say about real markets.
# - Shalizi and Thomas, "Homophily and contagion are generically confounded in observational social
#   network studies", *Sociological Methods and Research* 40, 211 (2011). Hidden common causes
# again,   this time among friends.
