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
# # 14 · Your own data
#
# **The puzzle.** A server logged about two thousand errors in one day, in bursts. If errors cause
# errors, through retries say, the cure lies in the software. If the bursts come from outside, it
# does not. You have the log file and an hour. What can you say, and how sure can you be?
#
# **Aims.** By the end you can
#
# 1. turn a file into events, with the right window and a plan for ties,
# 2. read what `hl.analyse` says, and export it,
# 3. notice when an answer is wrong, and take the next step.
#
# `hl.analyse` is our addition, and not the paper's. Nothing in this lesson needs a network.

# %%
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest, source_folder
from hawkeslab.widgets import Key, Live, check, setup, slider, uploaded

setup()

# %% [markdown]
# ## Choose a file
#
# The example is a **simulated** log, and numbers in the text refer to it. Read the lesson with it
# once. Then press **Upload**, or set `PATH`, and run all the cells again. A column of numbers, Unix
# times, clock times or datetimes will do, with or without a header.
#
# An upload is saved in a folder `uploads` beside this notebook. It stays in use, even after a
# restart, until you upload another file or press **Use the example**.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The buttons, and the code that remembers your file. Click to open.
import hashlib
from html import escape

import ipywidgets

EXAMPLE = source_folder() / "data" / "simulated_errors.csv"
UPLOADS = Path("uploads")
CHOSEN = UPLOADS / "in_use.txt"


def fingerprint(content):
    """A short code that tells two files of the same name apart."""
    return hashlib.sha256(content).hexdigest()[:10]


def file_in_use():
    """PATH if it is set, or else the latest upload, or else the example."""
    if PATH:
        file, remedy = Path(PATH).expanduser(), "Correct PATH, or set it to None."
    elif CHOSEN.exists():
        file = UPLOADS / CHOSEN.read_text(encoding="utf-8")
        remedy = "Upload it again, or press Use the example."
    else:
        return EXAMPLE
    if not file.is_file():
        raise FileNotFoundError(f"There is no file {file}. {remedy}")
    return file


def export_folder(file):
    if file == EXAMPLE:
        return Path("exports")
    return Path("exports") / f"{file.stem}-{fingerprint(file.read_bytes())}"


def show_choice(then=""):
    try:
        text = f"Chosen: {file_in_use().name}. "
    except FileNotFoundError as problem:
        text = f"{problem} "
    status.value = escape(text + ("PATH is set, and overrides the buttons." if PATH else then))


def keep_upload(_):
    if (file := uploaded(button)) is None:
        return
    place = Path(fingerprint(file.getvalue())) / Path(file.name).name
    try:
        (UPLOADS / place).parent.mkdir(parents=True, exist_ok=True)
        (UPLOADS / ".gitignore").write_text("*\n", encoding="utf-8")  # your data stays out of git
        (UPLOADS / place).write_bytes(file.getvalue())
        CHOSEN.write_text(place.as_posix(), encoding="utf-8")
    except OSError as problem:
        status.value = escape(f"{place.name} was NOT saved ({problem}). Set PATH to it instead.")
    else:
        show_choice("Now run all the cells again.")


def renew_button():
    global button
    button = ipywidgets.FileUpload(description="Upload")
    button.observe(keep_upload, "value")
    chooser.children = (button, *chooser.children[1:])


def use_example(_):
    CHOSEN.unlink(missing_ok=True)
    if isinstance(button.value, tuple):
        button.value = ()  # so that the same file can be uploaded again
    else:  # ipywidgets 7 cannot empty a button, so it gets a new one
        renew_button()
    show_choice("Now run all the cells again.")


button, status = ipywidgets.FileUpload(description="Upload"), ipywidgets.HTML()
back = ipywidgets.Button(description="Use the example")
button.observe(keep_upload, "value")
back.on_click(use_example)


class Chooser(ipywidgets.HBox):
    def __repr__(self):
        return "Run this cell for the upload button."


# %%
PATH = None  # or, for instance, "C:/data/my_events.csv"

show_choice()
chooser = Chooser([button, back, status])
chooser

# %% [markdown]
# ## Read it
#
# Three choices are yours, because the file cannot make them.
#
# - **The window** is when you were *watching*. With `None` it runs from the first event to the
#   last, which is seldom quite the same.
# - **Ties** are events with the same stamp. If the clock is coarse, `"jitter"` spreads them within
#   its step ([lesson 09](09_trades_to_events.ipynb)). If they are duplicated rows, `"drop"` them.
# - **The unit** only changes how the results read. Use `"days"` for earthquakes.
#
# If the reader cannot tell which column or date format you mean, it stops and says which option
# to add.

# %% tags=["nbval-check-output"]
WINDOW = None  # for your file: (start, end), written as its times are
WORKING_DAY = ("2024-03-05 08:00", "2024-03-05 18:00")  # the example's

source = file_in_use()
window = WORKING_DAY if source == EXAMPLE else WINDOW
events = hl.read_events(source, window=window, ties="jitter", unit=None)
events.label, folder = events.label or source.name, export_folder(source)
print(f"File in use: {source.name}, with {len(events):,} events")

# %% [markdown]
# Why does the window matter so much? In $\log L = \sum\log\lambda(t_i) - \int\lambda$, empty time
# counts as evidence. With a constant background, a false empty stretch $E$ costs $\mu E$. The fit
# escapes that cost by lowering $\mu$. But the background and the kernel must still account for all
# $n$ events between them. If the true span is $T$, the background is expected to make
# $\mu\,(T + E)$ of them and the kernel about $\alpha n$, so
#
# $$\alpha \approx 1 - \frac{\mu\,(T + E)}{n} .$$
#
# As $E$ grows, it becomes cheapest to keep just one or two immigrants, and call everything else
# their descendants. Exercise 1 shows what that does to $\alpha$.
#
# ## Look before you fit
#
# Cut the window into bins, count the events in each, and divide the variance of the counts by
# their mean. For a Poisson process that gives 1. Do it for bins of many widths.

# %%
bins = np.unique(np.geomspace(8, 10 * len(events), 30).astype(int))
counts = [np.histogram(events.times, number, events.window)[0] for number in bins]
clustering = [c.var() / c.mean() for c in counts]

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
ax = plt.gca()
ax.semilogx(events.duration / bins, clustering, "o-", **plots.DATA)
ax.axhline(1, label="Poisson", **plots.TRUTH)
ax.set(xlabel=f"width of a bin ({events.unit or 'your unit'})", ylabel="variance / mean")
ax.set_title(events.label, parse_math=False)
ax.xaxis.set_major_formatter("{x:g}")
plots.log_scale(ax, 0.7 * min(1, *np.maximum(clustering, 0.01)), 2 * max(1, *clustering))
ax.legend(loc="upper left")
plt.show()

# %% [markdown]
# Both axes are logarithmic. With a constant background, this curve would level off at
# $1/(1-\alpha)^2$ once a bin is much wider than the kernel. (It is the **Fano factor**, and lesson
# [06](06_theory_and_checks.ipynb) derives that level.) For a ratio of one half, that is 4. A curve that keeps climbing, as the
# example's does, means slow changes as well.
#
# ## Analyse
#
# Which background, and how many exponentials? If you try two or three fits by hand, the one that
# you did not try may tell another story. `hl.analyse` tries them for you. It uses two ideas that
# [lesson 18](18_news_or_contagion.ipynb) builds in full:
#
# - The **jump walk** is a background that drifts like the spline, but can also leap.
# - A **penalty** is what each exponential must gain in log evidence to be kept. Slow ones pay more,
#   because they can pose as background.

# %% tags=["nbval-check-output"]
result = hl.analyse(events)
low, high = result.branching_range
print(f"{events.label}: ratio {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %%
result.verdict

# %% [markdown]
# The **range** is wider than an error bar. It joins the intervals of every fit that comes within 2
# of the best score, whether slow kernels pay no extra penalty, the usual one, or three times that
# ([lesson 18](18_news_or_contagion.ipynb)). So it rests on our penalties as well as on the data. Here is the best of each kind,
# with its score after penalties, counted from the winner's.

# %%
result.table.round(2)

# %%
result.plot()
plt.show()

# %% [markdown]
# The top panel is the background. The lower left one shows where the range comes from: how the
# ratio would change if slower and slower triggering were let in for free. A level stretch is a
# ratio that does not depend on that choice. In the lower right one, a good fit stays in the grey.
#
# ## Diagnose
#
# Go through three questions before you quote a number.
#
# 1. **Does the model fit the gaps?** Read the verdict's *Fit*. The example passes.
# 2. **Does the background make sense?** You know things that the model does not. The example's
#    leap at 15:30 should match an entry in somebody's incident log.
# 3. **Does your conclusion hold across the range?** "At least a third of the errors are triggered"
#    does. "Most of them come from outside" does not.
#
# So we can answer the puzzle. Our best estimate is that a little under half of the errors follow
# from other errors, within about ten seconds, and that the afternoon burst came from outside. (It
# was simulated with a ratio of 0.45 and a time scale of 8 s.) Remember that "triggered" means
# *predicted by recent events*. A hidden cause that flickers within seconds would look the same.
#
# You can also lean on the answer by hand, with the paper's spline.
#
# **Predict.** Make V three times larger, or smaller. Will the ratio leave the 95% interval that it
# starts with? If so, the conclusion rests on the prior. And what if V is huge?

# %%
explorer = hl.explore(events, M=int(np.clip(result.fit.M, 1, 4)))
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# For the example, with m and M left alone, a factor of 3 either way stays inside the interval. At
# the far right the background is forced flat, the kernel has to explain the afternoon burst, and
# the ratio passes 0.6. But the score has then fallen by over 30, so the data rule that out.
#
# </details>

# %% [markdown]
# ## Export
#
# The example's results go into a folder `exports` beside the notebook. Any other file gets a folder
# of its own inside that one, so only a new run on the *same* file replaces anything.

# %% tags=["nbval-check-output"]
from hawkeslab.summaries import as_json

best = result.fit
assert best.events is events, "These results are for an earlier file. Run all the cells again."
table = pd.DataFrame({"time": events.times, "background": best.background(events.times)})
table["low"], table["high"] = best.band(events.times)
table["chance_from_outside"] = best.background_probabilities()  # see lesson 15

folder.mkdir(parents=True, exist_ok=True)
table.to_csv(folder / "events.csv", index=False)
(folder / "fit.json").write_text(as_json(best), encoding="utf-8")
best.plot().savefig(folder / "fit.png", dpi=150)
result.save(folder / "report.html")
plt.close("all")
print(f"The results for {events.label} are in {folder.as_posix()}/")

# %% [markdown]
# `report.html` is one page that you can send to somebody. From a terminal,
# `hawkeslab analyse FILE --out report.html` makes such a page too.
#
# The example passed its diagnosis. The rest of the lesson is about two cases that do not. They use
# their own data, whichever file you chose.
#
# ## When the KS test fails
#
# Many recorders go deaf for a moment after each event. That moment is called a **dead time**. Here
# is one, listening to simulated events with a ratio of 0.5 and a time scale of 8 s.


# %%
def record(dead_time, seed=0):
    heard = []
    for time in hl.simulate(0.05, 0.5, 1 / 8, window=(0, 22200), seed=seed).times:
        if not heard or time - heard[-1] > dead_time:
            heard.append(time)
    return hl.Events(heard, unit="s", label="simulated")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_deaf(figure, dead_time):
    heard, (left, right) = record(dead_time), figure.subplots(1, 2, width_ratios=[2, 1])
    fit = hl.fit(heard, hl.Constant(), M=1)
    left.hist(np.diff(heard.times), np.arange(0, 20.1, 0.5), **plots.DATA)
    left.set(xlabel="gap between events (s)", ylabel="number of gaps", title="simulated")
    plots.ks_plot(fit.residuals(), ax=right)
    return f"ratio {fit.branching_ratio:.2f}, KS p-value {fit.ks_test().pvalue:.2g}"


# %% [markdown]
# **Predict.** The mean gap is 10 s. Will the KS test notice a dead time of only 1 s? And will a
# dead time push the ratio up, or down?

# %%
deaf = Live(draw_deaf, dead_time=slider("dead time (s)", 0.0, 3.0, 1.0, step=0.25))
deaf

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# It notices: from 1 s on, the p-value is under one in a million. In a Hawkes process the shortest
# gaps are the commonest, and here they are missing altogether. The ratio goes down, because the
# lost events are mostly children, who follow their parents closely.
#
# </details>

# %% [markdown]
# A failed test is a clue, and not the end. The verdict says in which way it failed.
#
# | The events are | Look for | Next step |
# |---|---|---|
# | too regular | a hole where the shortest gaps should be | take the dead time off each gap |
# | too regular or too bunched | many gaps of exactly one size | use the raw stamps, with jitter |
# | too bunched | one happening logged as several rows | merge those rows |
# | either, for no clear cause | how far off the verdict says it is | quote the ratio as rough |
#
# With very many events even a slight misfit fails the test, so read its size as well as its
# p-value. Let us take the first row's step. The shortest gap tells us the dead time.

# %% tags=["nbval-check-output"]
heard = record(dead_time=2)
gaps = np.diff(heard.times)
awake = np.cumsum(gaps - 0.999 * gaps.min())  # a clock that stops while the recorder is deaf

for name, data in {"as recorded": heard, "repaired": awake}.items():
    fit = hl.analyse(data).fit
    print(f"{name}: ratio {fit.branching_ratio:.2f}, KS p-value {fit.ks_test().pvalue:.2f}")

# %% [markdown]
# Now the model fits. The ratio is still under 0.5, because no clock can bring back the children
# that were never recorded. Say so when you quote it.
#
# ## A daily rhythm
#
# Mail, crime and web traffic all follow the clock. Here are 200 **simulated** days of an inbox that
# gets ten messages a day, nearly all in office hours. No message causes another, so the true
# branching ratio is 0.


# %%
def inbox(seed):
    def rate(days):
        return np.where(abs(days % 1 * 24 - 13) < 4, 27.0, 1.5)

    days = hl.simulate(rate, 0, 1, (0, 200), seed=seed).times
    stamps = np.datetime64("2024-01-01") + (days * 86_400).astype("timedelta64[s]")
    return hl.Events(stamps, ties="jitter", label="simulated inbox")


mail = inbox(seed=1)

# %% [markdown]
# **Predict.** The spline has one knot for every 50 events, which here is five days. What ratio
# will a plain `hl.fit` find? And will `hl.analyse` do better?

# %% tags=["nbval-check-output"]
plain_mail, mail_result = hl.fit(mail), hl.analyse(mail)
print(f"fit: {plain_mail.branching_ratio:.2f}, analyse: {mail_result.branching_ratio:.2f}")
plots.cycle(mail_result.fit)
plt.show()

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# The plain fit finds over 0.5, all of it false. Its background cannot bend within a day, so a
# busy afternoon looks like messages causing messages. It is [lesson 02](02_likelihood.ipynb)'s trap again.
#
# `analyse` sees that the times are dates, and looks for a daily, a weekly and a yearly **cycle**
# by itself. It multiplies the background by a shape that repeats, and learns that shape from all
# 200 days at once. It finds the office hours, and the ratio falls to under 0.05. For a single fit,
# ask with `hl.fit(mail, cycle="day")`.
#
# </details>

# %% [markdown]
# A quiet night is not a closed one. If nothing *could* be recorded, as when a market shuts, declare
# those hours unobserved: `hl.analyse(path, pauses=[("17:00", "09:00")])`. Or let `pauses="auto"`
# find them.

# %% [markdown]
# ## A real case: Ridgecrest
#
# On 6 July 2019 an earthquake of magnitude 7.1 struck near Ridgecrest, California. We have it, and
# the 829 shocks of magnitude 2.5 and up in the following week (U.S. Geological Survey, ComCat).
#
# **Predict.** Seismologists would call nearly all of these aftershocks. What share will `analyse`
# say were triggered?

# %%
quakes = ridgecrest()
first_try = hl.analyse(quakes)
first_try.verdict

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# Its best single fit says only about 7%, and passes every residual test. But it leads with a
# warning: most of the events belong to one rise and fall, and the data cannot tell what caused
# that. If you expected far more than 7%, hold on to that. You know something that the times do not
# show.
#
# </details>

# %% [markdown]
# Question 1 raises no doubt, and question 3 leaves everything open. So ask question 2: does the
# best fit's background make sense?

# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
plots.background(first_try.fit)
plt.show()

# %% [markdown]
# It does not. This "background" starts at hundreds of earthquakes a day, just as the main shock
# strikes, and dies away over the week. That is no outside cause. **It is the aftershocks
# themselves.** Our kernel could not describe them, so the flexible background took them. It is the
# opposite of [lesson 02](02_likelihood.ipynb)'s trap, in which the kernel took what belonged to the background.
#
# What does the kernel lack? Seismologists know two things.
#
# - **Size matters.** A large shock triggers far more than a small one. Our kernel treats all alike.
# - **Triggering has a long tail.** It fades as a power of the time, which is called Omori's law.
#
# So the repair is to put those into the kernel, and to hold the background constant, since the
# slow loading of a fault hardly changes in a week. A shock whose magnitude is $d$ above the
# smallest adds, at the age $s$,
#
# $$g(s) = K\,e^{\gamma d}\,(s + c)^{-p} .$$
#
# Here $K$ sets the strength, $\gamma$ how much size matters, and $p$ how fast the tail fades. The
# small time $c$ keeps $g$ finite at age 0. This is the **ETAS** model (Ogata, 1988). The package
# fits it, if we give it the magnitudes as **marks**: one number for each event.

# %% tags=["nbval-check-output"]
etas = hl.fit(ridgecrest(marks=True), hl.Constant(), kernel=hl.PowerLaw(), marks=True)
mu, gamma, p = etas.mu_c, etas.gamma, etas.kernel.p
triggered = 1 - 7 * mu / len(quakes)
alike = hl.fit(quakes, hl.Constant(), M=2)  # it has five parameters too

print(f"μ = {mu:.0f} a day, γ = {gamma:.1f}, p = {p:.1f}; share triggered {triggered:.0%}")
print(f"log L: ETAS {etas.log_likelihood:.0f}, two exponentials {alike.log_likelihood:.0f}")

# %% [markdown]
# The background has shrunk to about 8 a day, and over nine shocks in ten are triggered. With the
# same number of parameters, this kernel also fits better than two exponentials do. (The warning's
# ratio is a little higher, since it also counts children that are due after our week.)
#
# The same earthquakes gave 7% and over 90%. What decided between them was not a test, but knowing
# that nothing outside switched on at the moment of the main shock. **The range covers the models
# that were tried, and no others.** Keep some doubt about the new number too. The catalogue misses
# small shocks in its first day, and children of shocks before our window count as background.
#
# [Lesson 20](20_earthquakes.ipynb) builds ETAS by hand, tests it, and gives `analyse` the
# magnitudes too.
#
# ## Summary
#
# - Set the window to the time that you really observed, and decide about ties.
# - `hl.analyse` compares the models. Quote its range with its ratio.
# - A daily rhythm passes for triggering, unless the model has a cycle.
# - After a failed KS test, look at the shortest gaps, and at how the events were recorded.
# - A passed test does not prove the story. Always ask whether the background makes sense.
#
# ## Exercises
#
# These use the example, whichever file you chose above.

# %%
log = hl.read_events(EXAMPLE, window=WORKING_DAY, ties="jitter")
log_fit = hl.fit(log, hl.JumpWalk(), M=1)


# %% jupyter={"source_hidden": true} tags=["folded"]
# The keys to the exercises. Opening this cell spoils them.
def _padded(times=log.elapsed, end=20 * log.duration):
    with warnings.catch_warnings(action="ignore"):
        fit = hl.fit(hl.Events(times, (0, end)), hl.Constant(), M=2)
    return [fit.branching_ratio, fit.mu_c * end]


key_1 = Key(
    _padded,
    relative=0.03,
    hint="Keep the times, and change only the window. Use hl.Constant() and M=2.",
    mistakes={
        "That is the fit for the true window. Did you stretch the times as well?": (
            lambda end=log.duration: _padded(end=end)
        )
    },
)


def _control_ratios(fit=log_fit, window=log.window):
    control = hl.simulate(fit.background, alpha=0, beta=1, window=window, seed=0)
    with warnings.catch_warnings(action="ignore"):
        return [
            hl.analyse(control).branching_ratio,
            hl.fit(control, hl.Constant(), M=2).branching_ratio,
        ]


key_2 = Key(
    _control_ratios,
    within=0.03,
    hint="Give hl.simulate the function log_fit.background as its mu, with alpha=0.",
    mistakes={"Those are the right numbers, in the wrong order.": lambda: _control_ratios()[::-1]},
)
key_3 = Key(
    1 - (1 - 0.4) / 2,
    hint="Count the immigrants and all the rows, before and after the fault.",
    mistakes={
        "The copies count as triggered: each is perfectly predicted by its original.": 0.4,
        "The number of rows has doubled too. A share cannot simply be added.": 0.9,
        "Doubling the ratio would take 0.6 past 1. Count the immigrants.": 0.8,
    },
)

# %% [markdown]
# **1.** Pretend that you watched for twenty times as long, and saw nothing more. What ratio does a
# constant background with M = 2 give, and how many immigrants does it expect in the whole window?

# %% tags=["exercise"]
padded = ...  # hl.Events, from log.elapsed and a longer window
ratio, immigrants = ..., ...
check([ratio, immigrants], key_1)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# padded = hl.Events(log.elapsed, window=(0, 20 * log.duration))
# stretched = hl.fit(padded, hl.Constant(), M=2)
# ratio, immigrants = stretched.branching_ratio, stretched.mu_c * padded.duration
# check([ratio, immigrants], key_1)
# ```
#
# The ratio goes to almost exactly 1, with only a handful of immigrants: the silence rules out any
# background. The package warns about the window. A ratio near 1 should always make you check the
# window first.
#
# </details>

# %% [markdown]
# **2.** Could the afternoon burst alone have produced the triggering that we found? Run a
# **negative control**: simulate from `log_fit.background` with no triggering, and analyse that. For
# comparison, also fit it with `hl.Constant()` and `M=2`. Use `seed=0`.

# %% tags=["exercise"]
control = ...  # from hl.simulate
ratios = [..., ...]  # from hl.analyse, and from the constant background
check(ratios, key_2)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# control = hl.simulate(log_fit.background, alpha=0, beta=1, window=log.window, seed=0)
# ratios = [hl.analyse(control).branching_ratio, hl.fit(control, hl.Constant(), M=2).branching_ratio]
# check(ratios, key_2)
# ```
#
# It finds little or none. So the background's shape does not, by itself, produce our ratio. The
# constant background fails this control badly, so we could never have trusted its answer.
#
# </details>

# %% [markdown]
# **3.** No code for this one. In some system, 40% of the events are triggered. A faulty logger
# writes every event twice, a few milliseconds apart. What share of its rows will look triggered?

# %% tags=["exercise"]
share = ...  # between 0 and 1
check(share, key_3)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# share = 1 - 60 / 200
# check(share, key_3)
# ```
#
# Of 100 events, 60 are immigrants. The log has 200 rows, and still only 60 that nothing predicts.
# So 70% look triggered. Be suspicious of a component whose time scale is faster than anything in
# your system could react.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). ETAS, and how to
#   learn from the places where a fit fails.
# - Omi, Ogata, Hirata and Aihara, "Forecasting large aftershocks within one day after the main
#   shock", *Scientific Reports* 3, 2218 (2013). What to do about the missing early shocks.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). A catalogue of ways to get a
#   wrong ratio from real data.
