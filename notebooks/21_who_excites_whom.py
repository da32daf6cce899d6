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
# **The puzzle.** In a market, some trades are started by a buyer, and some by a seller. Bursts of
# the two kinds come together. Do sells trigger buys? Do buys trigger sells? Or do both react to the
# same news?
#
# **Aims.** By the end you can
#
# 1. read a matrix of branching ratios, and say whether the process explodes,
# 2. fit that matrix, one row at a time,
# 3. say how a fitted link can be false, and how a real link can be missed.
#
# The paper has only one kind of event. The model here is from Hawkes (1971), and the way that we
# fit it is **ours**. All the data are **simulated**.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import minimize

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.keys import who_excites_whom as keys
from hawkeslab.widgets import Live, check, new_draw, setup, show, slider

setup()

# %% [markdown]
# ## The branching matrix
#
# A **stream** is the list of times of one kind of event. Let the buys be stream 1, and the sells
# stream 2. In a **multivariate Hawkes process**, each stream $i$ has its own background $\mu_i$ and
# intensity $\lambda_i$. An event of any stream $j$ can add a kernel to that intensity:
#
# $$\lambda_i(t) = \mu_i + \sum_j \alpha_{ij} \sum_{s \text{ in stream } j,\; s < t}
# \beta_{ij}\, e^{-\beta_{ij}(t - s)} .$$
#
# The **link** $\alpha_{ij}$ is the mean number of children in stream $i$ of one event in stream
# $j$. Its time scale is $1/\beta_{ij}$. The links form the **branching matrix** $A$, in which **the
# column is the parent, and the row is the child**. We simulate two hours with this matrix:
#
# | | by each buy | by each sell |
# |---|---|---|
# | **buys triggered** | 0.2 | 0.5 |
# | **sells triggered** | 0 | 0.4 |

# %%
T = 7200
MU = {"buys": 0.08, "sells": 0.08}
A = np.array([[0.2, 0.5], [0.0, 0.4]])


def simulate(A, mu=MU, beta=1, seed=1):
    return hl.simulate_streams(mu, A, beta, window=(0, T), seed=seed, unit="s")


market = simulate(A)
buys = market["buys"].times
sells = market["sells"].times

# %% [markdown]
# Can we see the direction of the link in the data? The **lag** of a pair is a buy's time minus a
# sell's time. We count the pairs in bins of lag. Dividing by the number of sells and the bin's
# width gives the rate of buys at each lag.

# %%
edges = np.linspace(-8, 8, 33)


def rate_by_lag(buys, sells):
    lags = buys[:, None] - sells[None, :]
    counts, _ = np.histogram(lags, edges)
    return counts / len(sells) / np.diff(edges)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def plot_lags(ax, buys, sells):
    ax.stairs(rate_by_lag(buys, sells), edges, fill=True, **plots.DATA)
    ax.axhline(len(buys) / T, label="mean rate of buys", **plots.OTHER)
    ax.axvline(0, color="black", linewidth=1)
    ax.set(xlabel="buy came first  ←  lag (s)  →  sell came first", ylabel="buys per s")
    ax.set(xlim=(-8, 8), title="simulated")
    ax.legend(loc="upper left")


plot_lags(plt.subplots(figsize=(9, 3))[1], buys, sells)
show("""The rate of buys against the lag from a sell. Just after a sell, the rate is over four times
its mean, and it falls back within about six seconds. Just before a sell, it is about twice its mean.""")

# %% [markdown]
# **The rate of buys rises sharply just after a sell, which suggests that sells trigger buys.** For
# independent streams, it would stay near the blue line.


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def with_own_link(own, seed):
    """The sells' background is chosen so that both mean rates stay the same."""
    mu = {"buys": 0.08, "sells": 0.133 * (1 - own)}
    streams = simulate([[0.2, 0.5], [0, own]], mu, seed=seed)
    return streams["buys"].times, streams["sells"].times


def draw_lags(figure, own):
    """The rate of buys against the lag from a sell, with a line at the mean rate. The rate rises
    sharply at a lag of zero, and then falls. The left half shows buys that came before a sell."""
    ax = figure.subplots()
    plot_lags(ax, *with_own_link(own, seed=1))
    ax.set_ylim(0, max(1, ax.get_ylim()[1]))
    return f"Each sell triggers {own:.1f} sells and 0.5 buys. No buy triggers a sell."


# %% [markdown]
# **Predict.** No buy triggers a sell, but the rate of buys is also raised just before a sell. The
# slider sets the link from sells to sells. How will the left half look when that link is 0? And
# when it is 0.8?

# %%
lag_picture = Live(draw_lags, own=slider("link from sells to sells", 0.0, 0.8, 0.4, step=0.1))
lag_picture

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# At 0, the left half lies on the blue line. At 0.8, it is far above the line. A sell can have two
# children, a buy and a sell, and the buy may come first. So **an event that often comes before
# another need not trigger it**.
#
# </details>

# %% [markdown]
# ## When does the process explode?
#
# With one stream, each generation of a cluster is on average $\alpha$ times the one before. With
# two streams, a generation is a vector $z$ of two counts, buys and sells. The next generation is on
# average $A z$.
#
# An **eigenvector** $v$ of $A$ satisfies $A v = \rho\,v$, for a number $\rho$ that is called its
# **eigenvalue**. Each generation multiplies such a vector by $\rho$, so the largest eigenvalue
# decides the growth in the long run. We call it the **spectral radius**, and from now on $\rho$
# means this eigenvalue.


# %% tags=["nbval-check-output"]
def generations(A, count):
    sizes = [np.array([0.0, 1.0])]  # the cluster starts with one sell
    for _ in range(count):
        sizes.append(A @ sizes[-1])
    return np.array(sizes)


def radius(A):
    return np.abs(np.linalg.eigvals(A)).max()


totals = generations(A, 20).sum(axis=1)
print(f"generation 20 over generation 19: {totals[20] / totals[19]:.3f}; ρ = {radius(A):.3f}")

# %% [markdown]
# **The spectral radius takes the place of the branching ratio: clusters end if $\rho < 1$, and can
# grow for ever if $\rho > 1$.**


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def with_link_back(back):
    return np.array([[0.2, 1.6], [back, 0.2]])


def draw_generations(figure, back):
    """Stacked bars give the mean numbers of sells and buys in generations 0 to 12 of one sell's
    cluster. Generation 0 is that sell, and generation 1 has 0.2 sells and 1.6 buys."""
    ax = figure.subplots()
    sizes = generations(with_link_back(back), 12)
    k = np.arange(13)
    ax.bar(k, sizes[:, 1], label="sells", color=plots.COLOURS[1])
    ax.bar(k, sizes[:, 0], bottom=sizes[:, 1], label="buys", color=plots.COLOURS[4])
    ax.set(xlabel="generation", ylabel="mean number of events", xticks=k, ylim=(0, 10.5))
    ax.set_title("the cluster of one sell (calculated)")
    ax.legend(loc="upper left")

    rho = round(radius(with_link_back(back)), 6)
    fate = "keep the same size"
    if rho < 1:
        fate = "shrink"
    elif rho > 1:
        fate = "grow"
    return f"The spectral radius is {rho:.2f}. In the long run, the generations {fate}."


# %% [markdown]
# **Predict.** In another market, each stream has a link of 0.2 to itself, and each sell triggers
# 1.6 buys. With a link of 0.6 from buys to sells, the process explodes. Can you stop that by
# lowering only this last link? How far?

# %%
back = slider("link from buys to sells", 0.0, 0.6, 0.6, step=0.05, stops=[0.35, 0.4])
cluster = Live(draw_generations, back=back)
cluster

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Yes, below 0.4. Call that link $c$. Then $Av = \rho v$ gives $1.6\,v_2 = (\rho - 0.2)\,v_1$ and
# $c\,v_1 = (\rho - 0.2)\,v_2$. Multiplying these gives $\rho = 0.2 + \sqrt{1.6\,c}$. **A link above
# 1 between two streams causes an explosion only if enough triggering returns to the parent's
# stream.**
#
# </details>

# %% [markdown]
# If $\rho < 1$, the streams have a vector $r$ of mean rates. Each event is an immigrant or a child,
# so
#
# $$r = \mu + A\,r, \qquad\text{and therefore}\qquad r = (I - A)^{-1}\mu .$$
#
# Here $I$ is the identity matrix. With one stream, this is the $\mu / (1 - \alpha)$ of
# [lesson 01](01_events_that_cause_events.ipynb).

# %% tags=["nbval-check-output"]
rates = np.linalg.inv(np.eye(2) - A) @ [0.08, 0.08]
print(f"buys a second: {rates[0]:.2f} by the formula, and {len(buys) / T:.2f} in our market")

# %% [markdown]
# ## The likelihood, one row at a time
#
# As in [lesson 02](02_likelihood.ipynb), each event contributes its stream's intensity, and the
# time without events contributes $e^{-\int (\lambda_1 + \lambda_2)\,dt}$. We collect the factors of
# each stream:
#
# $$L = L_1 L_2, \qquad
# \log L_i = \sum_{t \text{ in stream } i} \log \lambda_i(t) - \int_0^T \lambda_i(t)\,dt .$$
#
# The streams are not independent, because $\lambda_1$ depends on the times of the sells. But those
# times are data. The only parameters in $L_1$ are $\mu_1$ and the kernels of the first row. So **we
# can fit each row separately**.
#
# We call the row's stream the target, and each stream that may excite it a source. A source's
# kernels add up to $\beta e^{-\beta t} \sum_{s<t} e^{\beta s}$. That sum would overflow, so we
# store its logarithm.


# %%
def kernels(t, source, beta):
    log_terms = np.append(-np.inf, beta * source)  # the first term stands for an empty sum
    log_sums = np.logaddexp.accumulate(log_terms)
    earlier = np.searchsorted(source, t)  # how many events came strictly before each t
    return beta * np.exp(log_sums[earlier] - beta * t)


def log_L(target, sources, mu, alphas, betas):
    intensities = np.full(len(target), mu)
    integral = mu * T
    for source, alpha, beta in zip(sources, alphas, betas, strict=True):
        intensities += alpha * kernels(target, source, beta)
        integral += alpha * np.sum(1 - np.exp(-beta * (T - source)))
    return np.log(intensities).sum() - integral


# %% [markdown]
# We search over the logarithms of the parameters, which keeps them positive.


# %% tags=["nbval-check-output"]
def fit_row(target, sources):
    def cost(x):
        alphas, betas = np.exp(x[1:]).reshape(2, -1)
        return -log_L(target, sources, np.exp(x[0]), alphas, betas)

    start = np.log([0.1] + [0.3] * len(sources) + [1] * len(sources))
    found = minimize(cost, start, bounds=[(-9, 4)] * len(start))
    return -found.fun, np.exp(found.x[1 : len(sources) + 1])  # log L, and the links


for name in market:
    _, links = fit_row(market[name].times, [buys, sells])
    print(f"{name} triggered: {links[0]:.2f} by each buy, and {links[1]:.2f} by each sell")

# %%
both = hl.fit_streams(market, hl.Constant())
both.plot()
show("""The fitted links, as arrows and as a matrix. The link from sells to buys is 0.51, and the link
back is 0. Buys have a link of 0.17 to themselves, and sells have one of 0.42.""")

# %% [markdown]
# **Our fit and the package's both find the link from sells to buys, and no link back.** Earlier
# sells already explain each sell, so the buys add nothing. Each arrow points from parent to child.
#
# ## The penalty on a link
#
# A link's **gain** is the amount by which it raises the maximum of $\log L$. The package keeps a
# link only if its gain exceeds a penalty, as in [lesson 18](18_news_or_contagion.ipynb). A slow
# link may only reflect news that reaches both streams. So our penalty rises more steeply here: from
# 4 at one mean gap of the target, to 28 at 100 mean gaps.


# %% tags=["nbval-check-output"]
def gain(target, source):
    with_link, _ = fit_row(target, [target, source])
    without_link, _ = fit_row(target, [target])
    return max(with_link - without_link, 0)  # a search may stop just short of its maximum


def link_penalty(mean_gaps):
    return np.interp(np.log(mean_gaps), np.log([1, 100]), [4, 28])


print(f"gain from sells to buys: {gain(buys, sells):.0f}; back: {gain(sells, buys):.0f}")

# %% [markdown]
# **The real link gains about 300, and the link back gains nothing, so the package keeps only the
# first.**

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
import warnings


def quiet_fit(streams, background=None):
    with warnings.catch_warnings(action="ignore"):  # the captions count the warnings
        return hl.fit_streams(streams, background)


def slow_link(seconds, seed):
    """The link's gain, its penalty at the true time scale, and the package's fit."""
    streams = simulate(A, beta=[[1, 1 / seconds], [1, 1]], seed=seed)
    target = streams["buys"].times
    source = streams["sells"].times
    penalty = link_penalty(seconds * len(target) / T)
    return gain(target, source), penalty, quiet_fit(streams, hl.Constant())


def draw_penalty(figure, seconds):
    """Left: two bars compare the gain of the link from sells to buys with its penalty. Right: the
    fitted links are drawn as arrows between the two streams."""
    link_gain, penalty, found = slow_link(seconds, seed=1)
    left, right = figure.subplots(1, 2, width_ratios=[2, 3])
    colours = [plots.ESTIMATE["color"], plots.DATA["color"]]
    bars = left.bar(
        ["gain", "penalty at the\ntrue time scale"], [link_gain, penalty], color=colours
    )
    left.bar_label(bars, fmt="%.0f")
    left.set(ylim=(0, 1.15 * max(link_gain, 30)), ylabel="log L")
    left.set_title("the link from sells to buys")
    found.plot(ax=right)
    right.set_title("the package's fit (simulated)")

    link = found.matrix.loc["buys", "sells"]
    high = found.intervals()[1].loc["buys", "sells"]
    return f"The true link is 0.5. The fit gives {link:.2f}, and its interval ends at {high:.2f}."


# %% [markdown]
# **Predict.** Each sell triggers 0.5 buys. Raise the time scale of this link from a second to five
# minutes. Will the fitted link stay at 0.5, fall slowly, or do something else?

# %%
seconds = slider("time scale of the link (s)", 1, 300, 1, log=True, stops=[20, 60, 100])
penalties = Live(draw_penalty, seconds=seconds)
penalties

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The fitted link first becomes imprecise, and then drops suddenly to 0.** In this market it is
# about 0.8 at 60 s, and 0 at 100 s. Late children look like background, so the gain falls while the
# penalty rises. A fitted 0 therefore means only that the data do not show a link.
#
# The interval of such a link considers only time scales of up to ten mean gaps. At 100 s and
# beyond, it misses the true 0.5.
#
# </details>

# %% [markdown]
# ## Common news
#
# Now we take two streams with **no link between them**. Each has a link of 0.4 to itself, so
# $\rho = 0.4$. After an hour, news raises both backgrounds. We fit constant backgrounds, and also
# jump walks, which are the default of `hl.fit_streams`.


# %%
def with_news(height, seed):
    news = hl.NewsShock(time=3600, base=0.05, height=height, decay=300)
    return simulate([[0.4, 0], [0, 0.4]], {"buys": news, "sells": news}, seed=seed)


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_news(figure, height, seed):
    """Top: buys and sells per minute over two hours, with any news at 3,600 s. Below: the fitted
    links as arrows, with constant backgrounds on the left and jump walks on the right."""
    streams = with_news(height, seed)
    layout = [["day"] * 3, ["constant", ".", "jump walk"]]
    panels = figure.subplot_mosaic(layout, height_ratios=[2, 3], width_ratios=[5, 1, 5])
    day = panels["day"]
    for name, colour in {"buys": plots.COLOURS[4], "sells": plots.COLOURS[1]}.items():
        counts, minutes = np.histogram(streams[name].times, np.arange(0, T + 1, 60))
        day.stairs(counts, minutes, label=name, color=colour, linewidth=1.5)
    day.set(xlim=(0, T), ylim=(0, max(60, day.get_ylim()[1])), ylabel="per min")
    day.xaxis.set_major_formatter("{x:.0f} s")
    day.legend(loc="upper left", ncols=2, title="simulated", alignment="left")

    counted = []
    for name, background in {"constant": hl.Constant(), "jump walk": hl.JumpWalk()}.items():
        found = quiet_fit(streams, background)
        found.plot(ax=panels[name])
        panels[name].set_title(f"{name}: ρ = {found.spectral_radius:.2f}")
        counted.append(f"{len(found.warnings)} from the {name}")
    return f"In truth, ρ = 0.4 and the streams have no link. Warnings: {', '.join(counted)}."


# %% [markdown]
# **Predict.** Two streams have no link, and with no news both fits are right. Raise the news to 1.
# What happens to $\rho$ in each fit? If a false link appears, will it point the same way in every
# new draw?

# %%
height = slider("height of the news (per s)", 0.0, 2.0, 0.0, step=0.25, stops=[1.0])
common = Live(draw_news, height=height, seed=new_draw())
common

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With constant backgrounds, common news raises $\rho$ above 0.75, and usually creates a false
# link.** That fit must explain the burst by earlier events, and either stream can serve, so the
# direction is random. The jump walks keep $\rho$ near 0.4, and rarely show a false link.
#
# </details>

# %% [markdown]
# ## Equal times
#
# A clock rounds each time to its **resolution**. If a buy and a sell get the same time, neither is
# earlier, so neither can excite the other in the model.
#
# Let sells trigger buys with a time scale of 0.02 s. After rounding, we either keep the times and
# drop repeats within a stream, or jitter them as in [lesson 09](09_trades_to_events.ipynb).


# %%
def with_fast_link(seed):
    beta = [[0.2, 50], [1, 0.2]]  # each stream excites itself with a time scale of 5 s
    return simulate([[0.5, 0.5], [0, 0.5]], {"buys": 0.02, "sells": 0.05}, beta, seed)


def rounded(events, resolution, ties, seed):
    stamps = np.minimum(resolution * np.round(events.times / resolution), T)
    return hl.Events(stamps, (0, T), ties=ties, seed=seed, resolution=resolution, unit="s")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def fit_rounded(streams, resolution, ties):
    recorded = {
        "buys": rounded(streams["buys"], resolution, ties, seed=0),
        "sells": rounded(streams["sells"], resolution, ties, seed=1),
    }
    return quiet_fit(recorded, hl.Constant())


def draw_clock(figure, resolution):
    """Top: a bar gives the share of buys that have the same rounded time as a sell. Below: the
    fitted links as arrows, for the rounded times on the left and the jittered times on the right."""
    streams = with_fast_link(seed=1)
    layout = [["shared"] * 3, ["rounded", ".", "jittered"]]
    panels = figure.subplot_mosaic(layout, height_ratios=[1, 7], width_ratios=[5, 1, 5])
    buy_steps = np.round(streams["buys"].times / resolution)
    sell_steps = np.round(streams["sells"].times / resolution)
    ax = panels["shared"]
    ax.barh([0], [np.isin(buy_steps, sell_steps).mean()], **plots.DATA)
    ax.set(xlim=(0, 1), yticks=[], title="simulated: buys with the same time as a sell")
    ax.xaxis.set_major_formatter("{x:.0%}")

    counted = []
    for name, ties in {"rounded": "drop", "jittered": "jitter"}.items():
        found = fit_rounded(streams, resolution, ties)
        found.plot(ax=panels[name])
        panels[name].set_title(f"fit to the {name} times")
        counted.append(f"{len(found.warnings)} ({name})")
    return f"The true links are 0.5 from sells to buys, and 0 back. Warnings: {', '.join(counted)}."


# %% [markdown]
# **Predict.** With a resolution of a millisecond, both fits find the fast link from sells to buys.
# Which fit will still be right with a resolution of a second?

# %%
clock = Live(draw_clock, resolution=slider("resolution (s)", 0.001, 1, 0.001, log=True))
clock

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Neither. **With rounded times much of a fast link is lost, and with jittered times a false link
# points back.** Jitter puts about half of the children before their parents. (Even at a millisecond
# it swaps a few pairs.) At a second the package warns in both cases, but only a finer clock can
# restore the order.
#
# </details>

# %% [markdown]
# ## A hidden stream
#
# Finally, we add a stream of headlines. Each headline triggers one buy and one sell on average,
# with a time scale of 1 s. Buys and sells have no link between them.


# %%
def with_headlines(seed):
    mu = {"buys": 0.03, "sells": 0.03, "headlines": 0.03}
    return simulate([[0.3, 0, 1], [0, 0.3, 1], [0, 0, 0.3]], mu, seed=seed)


hl.fit_streams(with_headlines(seed=0)).matrix.round(1)

# %% [markdown]
# **When the fit is given the headlines too, it correctly finds no link between buys and sells.**
# Now suppose that nobody records the headlines, and that the buyers react after a delay.


# %%
def as_recorded(streams, delay):
    late = (streams["buys"].times + delay) % T  # times that pass one end return at the other
    return {"buys": hl.Events(late, (0, T), unit="s"), "sells": streams["sells"]}


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_hidden(figure, delay):
    """Left: the rate of buys against the lag from a sell, with a peak near the buyers' delay.
    Right: the links that are fitted without the headlines, drawn as arrows."""
    streams = as_recorded(with_headlines(seed=0), delay)
    left, right = figure.subplots(1, 2)
    plot_lags(left, streams["buys"].times, streams["sells"].times)
    left.set(ylim=(0, 0.6), xlabel="lag (s): buy's time minus sell's time")
    found = quiet_fit(streams)
    found.plot(ax=right)
    right.set_title("the fit, without the headlines")
    return f"In truth, buys and sells have no link. Warnings: {len(found.warnings)}."


# %% [markdown]
# **Predict.** The headlines are hidden, and the buyers react 3 s after the sellers. The fit shows a
# false link from sells to buys. Will it vanish if the delay is 0? What if the delay is negative?

# %%
hidden = Live(draw_hidden, delay=slider("buyers' delay (s)", -4.0, 4.0, 3.0, step=0.5, stops=[0.0]))
hidden

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **With no delay there are false links in both directions, and a negative delay reverses the main
# link.** A headline acts too quickly for a background to follow it. So the first trade is the best
# sign of a headline, and it does predict the next trade.
#
# </details>

# %% [markdown]
# A fitted link therefore means only that **past sells help to predict buys, beyond everything else
# in the model**. This is called **Granger causality**. It does not say what would happen if you
# added a sell yourself. For that, you need an experiment, or the knowledge that no cause is hidden.
#
# ## Summary
#
# - In the branching matrix, the column is the parent, and the row is the child.
# - The process can explode if the spectral radius is over 1.
# - Each row can be fitted separately.
# - A real link can be too slow for its penalty, or too fast for the clock.
# - A false link can come from common news, from jitter, or from a hidden stream.

# %% [markdown]
# ## Exercises
#
# **1.** On a forum, each post triggers 0.1 new posts and 2 replies. Each reply triggers 0.3 posts
# and 0.5 replies. Write the branching matrix, with the posts first. Guess whether the forum
# explodes, and then try `radius(forum)`.

# %% tags=["exercise"]
forum = [[..., ...], [..., ...]]
check(forum, keys.forum)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# forum = [[0.1, 0.3], [2, 0.5]]
# check(forum, keys.forum)
# print(f"ρ = {radius(forum):.2f}")
# ```
#
# The forum explodes, with $\rho = 1.1$, although neither stream would explode alone. The transposed
# matrix has the same spectral radius, so $\rho$ cannot reveal that mistake.
#
# </details>

# %% [markdown]
# **2.** In our first market, with the matrix `A`, you add one sell. How many more buys and sells
# follow on average, over all the generations?

# %% tags=["exercise"]
descendants = ...  # buys, then sells
check(descendants, keys.descendants)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# descendants = generations(A, 100)[1:].sum(axis=0)
# check(descendants, keys.descendants)
# ```
#
# On average, 1.04 buys and 0.67 sells follow. That is twice as many buys as the link alone gives.
# The same numbers form the second column of $A + A^2 + \dots = (I - A)^{-1} - I$.
#
# </details>

# %% [markdown]
# **3.** A reporter sees the 0.5 in `A`, and writes: "Half of all buys are triggered by sells, so a
# ban on selling would halve the buying." Correct both claims. What share of the buys have a sell as
# their parent? What share would vanish if there were no sells?

# %% tags=["exercise"]
share_with_a_sell_as_parent = ...
share_that_would_vanish = ...
check([share_with_a_sell_as_parent, share_that_would_vanish], keys.shares_of_buys)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# share_with_a_sell_as_parent = A[0, 1] * rates[1] / rates[0]
# rate_without_sells = 0.08 / (1 - A[0, 0])
# share_that_would_vanish = 1 - rate_without_sells / rates[0]
# check([share_with_a_sell_as_parent, share_that_would_vanish], keys.shares_of_buys)
# ```
#
# The shares are 36% and 45%. With one stream, the number of children for each event equals the
# share of triggered events. With two streams they differ, because the rates differ. The second
# share is larger, because the buys that sells trigger have children too. It is valid only because
# we built this market, and know that its link is a cause.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Hawkes, "Spectra of some self-exciting and mutually exciting point processes", *Biometrika* 58,
#   83 (1971). The original paper, which already treats several streams.
# - Bacry, Mastromatteo and Muzy, "Hawkes processes in finance", *Market Microstructure and
#   Liquidity* 1, 1550005 (2015). A survey of what these matrices say about real markets.
# - Shalizi and Thomas, "Homophily and contagion are generically confounded in observational social
#   network studies", *Sociological Methods and Research* 40, 211 (2011). Hidden common causes in
#   networks of friends.
