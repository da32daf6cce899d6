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
# **The puzzle.** A server logged about two thousand errors in one day, in bursts. If errors trigger
# more errors, for example through retries, you must repair the software. If the bursts come from
# outside, you must look elsewhere. You have only the log file. What can you say, and how sure can
# you be?
#
# **Aims.** By the end you can
#
# 1. turn a file into events,
# 2. read what `hl.analyse` says, and export it,
# 3. notice when an answer is wrong, and take the next step.
#
# You need only [lesson 00](00_quick_tour.ipynb). `hl.analyse` is our addition to the paper.

# %%
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import hawkeslab as hl
from hawkeslab import plots
from hawkeslab.course import ridgecrest, source_folder
from hawkeslab.keys import your_own_data as keys
from hawkeslab.widgets import Live, check, setup, show, slider, uploaded

setup()

# %% [markdown]
# ## Read a file
#
# The text describes an example: a **simulated** log of errors. Your own file needs a column of
# numbers, Unix times, clock times or dates. You must make three choices yourself.
#
# 1. The **window** is the period in which you were observing, as `(start, end)`. With `None`, it
#    runs from the first event to the last.
# 2. **Ties** are events with the same time stamp. If the clock is coarse, `"jitter"` spreads them at
#    random within its step. If they are duplicated rows, use `"drop"`.
# 3. The **unit** of the results can be, for example, `"s"` or `"days"`.
#
# If the reader needs another option, such as `column`, its message says so.

# %%
PATH = None  # or the path of your file, such as "C:/data/my_events.csv"
EXAMPLE = source_folder() / "data" / "simulated_errors.csv"


def read(file):
    if file == EXAMPLE:
        return hl.read_events(file, window=("2024-03-05 08:00", "2024-03-05 18:00"), ties="jitter")
    return hl.read_events(file, window=None, ties="jitter", unit=None)  # the options for your file


# %% [markdown]
# To use your own file, open this lesson in Jupyter. Set `PATH`, or press *Upload*, and then run all
# the cells again. An upload is saved in the folder `uploads`, beside the notebook. It stays in use,
# even after a restart, until you upload another file or press *Use the example*.

# %% jupyter={"source_hidden": true} tags=["folded"]
# The buttons, and the code that remembers your file. Click to open.
import hashlib
import warnings
from html import escape

import ipywidgets

UPLOADS = Path("uploads")
CHOSEN = UPLOADS / "in_use.txt"  # it holds the place of the latest upload
FEWEST_EVENTS = 10  # no fit is possible with fewer
RUN_AGAIN = "Now run all the cells again."

events = None
last_read = {}  # the file that the lesson has read, and its events


class Stop(Exception):
    """Stops a cell. Jupyter shows only the message, with no traceback."""

    def _render_traceback_(self):
        return [str(self)]


def fingerprint(content):
    """A short code that tells two files of the same name apart."""
    return hashlib.sha256(content).hexdigest()[:10]


def file_in_use():
    """PATH if it is set, or else the latest upload, or else the example."""
    if PATH:
        return Path(PATH).expanduser()
    if CHOSEN.exists():
        return UPLOADS / CHOSEN.read_text(encoding="utf-8")
    return EXAMPLE


def usable_events(file):
    """The file's events, or a ValueError that says why the lesson cannot use them."""
    if not file.is_file():
        remedy = "Correct PATH, or set it to None." if PATH else "Upload it again."
        raise ValueError(f"There is no file {file}. {remedy}")
    found = read(file)
    if isinstance(found, list):
        raise ValueError('It holds several sequences. Add where={"sequence": 0} to read the first.')
    if len(found) < FEWEST_EVENTS:
        raise ValueError(f"It holds {len(found)} events, and a fit needs {FEWEST_EVENTS}.")
    found.label = found.label or file.name
    return found


def events_in_use():
    """Read the file in use. If that fails, stop: the example must not replace it."""
    file = file_in_use()
    last_read.clear()
    try:
        found = usable_events(file)
    except (ValueError, OSError) as problem:
        chooser.say_failure(file, problem)
        raise Stop(f"{file.name} cannot be used: see the message beside the buttons.") from problem
    last_read.update(file=file, events=found)
    return found


def require_file_in_use(data):
    """Stop unless these events were read from the file that is now in use."""
    file = file_in_use()
    if last_read.get("file") != file or last_read.get("events") is not data:
        raise Stop(f"This cell has no data from {file.name}, so run all the cells again.")


def export_folder():
    file = file_in_use()
    if file == EXAMPLE:
        return Path("exports")
    return Path("exports") / f"{file.stem}-{fingerprint(file.read_bytes())}"


class Chooser(ipywidgets.HBox):
    """The two buttons, and a message about the file in use."""

    def __init__(self):
        self.text = ""
        self.status = ipywidgets.HTML(layout={"flex": "1"})
        self.back = ipywidgets.Button(description="Use the example")
        self.back.on_click(self.use_example)
        super().__init__()
        self.renew_button()
        self.try_file()

    def __repr__(self):
        return f"In Jupyter, the buttons Upload and Use the example appear here.\n{self.text}"

    def renew_button(self):
        self.button = ipywidgets.FileUpload(description="Upload")
        self.button.observe(self.keep_upload, "value")
        self.children = (self.button, self.back, self.status)

    def say(self, text, colour="inherit"):
        self.text = text
        style = f"color:{colour};line-height:1.4;margin-left:0.5em;word-break:normal"
        self.status.value = f'<div style="{style}">{escape(text)}</div>'

    def say_failure(self, file, problem):
        self.say(f"{file.name} cannot be used. {problem}", colour="#D55E00")

    def try_file(self, next_step=""):
        """Read the file in use at once, and show the result."""
        file = file_in_use()
        self.say(f"Reading {file.name}...")
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                found = usable_events(file)
        except (ValueError, OSError) as problem:
            self.say_failure(file, problem)
            return
        sentences = [f"Read {len(found):,} events from {file.name}."]
        sentences += [f"Warning: {warning.message}" for warning in caught]
        sentences.append("PATH is set, and overrides the buttons." if PATH else next_step)
        self.say(" ".join(sentences).strip())

    def keep_upload(self, change):
        file = uploaded(self.button)
        if file is None:
            return
        place = Path(fingerprint(file.getvalue())) / Path(file.name).name
        try:
            (UPLOADS / place).parent.mkdir(parents=True, exist_ok=True)
            (UPLOADS / ".gitignore").write_text("*\n", encoding="utf-8")  # keeps data out of git
            (UPLOADS / place).write_bytes(file.getvalue())
            CHOSEN.write_text(place.as_posix(), encoding="utf-8")
        except OSError as problem:
            self.say_failure(place, f"It was not saved ({problem}). Set PATH to it instead.")
        else:
            self.try_file(RUN_AGAIN)

    def use_example(self, button):
        CHOSEN.unlink(missing_ok=True)
        # Empty the upload button, so that the same file can be uploaded again.
        if isinstance(self.button.value, tuple):
            self.button.value = ()
        else:  # ipywidgets 7 cannot empty a button
            self.renew_button()
        self.try_file(RUN_AGAIN)


# %%
chooser = Chooser()
chooser

# %% tags=["nbval-check-output"]
events = events_in_use()
print(f"File in use: {events.label}, with {len(events):,} events.")

# %% [markdown]
# **A window that is too long makes the branching ratio $\alpha$ too high.** Take a constant
# background $\mu$, and a window of length $T$. The background explains $\mu T$ of the $n$ events, and
# triggering explains about $\alpha n$. A fit must explain them all, so
#
# $$\alpha \approx 1 - \frac{\mu T}{n} .$$
#
# Background events can fall anywhere in the window. So if most of it is empty, the fit makes
# $\mu T$ small, and $\alpha$ comes near 1. Exercise 1 shows this.
#
# ## Analyse
#
# `hl.analyse` fits several backgrounds and kernels, and compares them. Its output uses three terms,
# which [lesson 18](18_news_or_contagion.ipynb) explains in full.
#
# - The **jump walk** is a background that changes slowly, but can also jump.
# - A **penalty** is subtracted for each component (one exponential) of the kernel. It is larger for a
#   slow component, which can imitate the background. A moving background has a penalty too.
# - The **range** covers the intervals of all the fits that the data cannot rule out. It depends on
#   our penalties, as well as on the data.

# %% tags=["nbval-check-output"]
require_file_in_use(events)
result = hl.analyse(events)
low, high = result.branching_range
print(f"{events.label}: ratio {result.branching_ratio:.2f}, range {low:.2f} to {high:.2f}")

# %%
result.verdict

# %% [markdown]
# **In the example, about 43% of the errors are triggered, and the range is from 37% to 77%.**
#
# The table lists the best fits. Its column `score` is the penalised score, minus that of the best
# fit.

# %%
require_file_in_use(result.fit.events)
result.table[["background", "kernel", "M", "branching_ratio", "score"]].head(7).round(2)

# %% [markdown]
# **The example's six best fits give ratios from 0.43 to 0.47, but a constant background gives 0.81.**

# %%
result.plot()
show(
    "Three panels summarise the analysis. In the example, the background is mostly low, and has "
    "one large jump at 15:30. The branching ratio stays near 0.43 for time scales from 10 s to a "
    "minute, and the curve of the KS test stays inside its grey band."
)

# %% [markdown]
# **The example's background jumps at 15:30, and then falls within half an hour.** The lower left panel
# shows the ratio when slower components are allowed, with no penalty. It rises to 0.7 for the jump
# walk, which explains the wide range. The lower right panel shows the KS test of the gaps. A good fit
# stays inside the grey band.
#
# ## Check the answer
#
# Ask three questions before you report a number.
#
# 1. **Does the model pass the three residual tests?** Read *Fit* in the verdict. The example passes.
# 2. **Does the background make sense?** Use what you know. The example's jump should match a known
#    incident.
# 3. **Does your conclusion hold over the whole range?** "At least a third of the errors are
#    triggered" does. "Most errors come from outside" does not.
#
# So our best answer to the puzzle is that nearly half of the errors are triggered, and that the
# afternoon burst came from outside. The log was simulated with a ratio of 0.45. Remember that
# "triggered" means "predicted by recent events". A hidden cause that changes within seconds would
# look the same.

# %% [markdown]
# **Predict.** The explorer fits the paper's spline, and starts at the best smoothness V. For the
# example, that is about 240. Will the branching ratio leave its first interval at V = 100 or at
# V = 1,000? And at V = 10,000?

# %%
require_file_in_use(events)
true_ratio = 0.45 if file_in_use() == EXAMPLE else None
explorer = hl.explore(events, M=int(np.clip(result.fit.M, 1, 4)), true_ratio=true_ratio)
explorer

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The example's ratio changes much only at values of V that the data rule out.** At 100 and 1,000,
# it stays inside the first interval, 0.40 to 0.51. At 10,000 the background is too stiff for the
# burst, and the ratio rises to 0.6. But the score has then fallen by over 30.
#
# </details>

# %% [markdown]
# ## Export
#
# The results go into the folder `exports`, beside the notebook. Each file of your own gets a separate
# folder inside it.

# %% tags=["nbval-check-output"]
from hawkeslab.summaries import as_json

best = result.fit
require_file_in_use(best.events)
table = pd.DataFrame({"time": events.times, "background": best.background(events.times)})
table["low"], table["high"] = best.band(events.times)
table["chance_from_outside"] = best.background_probabilities()

folder = export_folder()
folder.mkdir(parents=True, exist_ok=True)
table.to_csv(folder / "events.csv", index=False)
(folder / "fit.json").write_text(as_json(best), encoding="utf-8")
best.plot().savefig(folder / "fit.png", dpi=150)
result.save(folder / "report.html")
plt.close("all")
print(f"The results for {events.label} are in {folder.as_posix()}/")

# %% [markdown]
# `report.html` is one page that you can send to somebody. In a terminal,
# `hawkeslab analyse FILE --out report.html` makes such a page too.
#
# The next three sections show common problems. They use their own data, and never your file.
#
# ## When the KS test of the gaps fails
#
# Many recorders miss all events for a short time after each recorded one. That time is the **dead
# time**. We simulate events with a ratio of 0.5 and a time scale of 8 s, and record them in this way.


# %%
def record(dead_time, seed=0):
    kept = []
    for time in hl.simulate(0.05, 0.5, 1 / 8, window=(0, 22200), seed=seed).times:
        if not kept or time - kept[-1] > dead_time:
            kept.append(time)
    return hl.Events(kept, unit="s", label="simulated")


# %% jupyter={"source_hidden": true} tags=["folded"]
# Drawing code. Click to open.
def draw_gaps(figure, dead_time):
    """On the left is a histogram of the gaps between recorded events, up to 20 s. On the right is
    the curve of the KS test of the gaps, with the grey band in which a good fit stays."""
    recorded = record(dead_time)
    fit = hl.fit(recorded, hl.Constant(), M=1)
    left, right = figure.subplots(1, 2, width_ratios=[2, 1])
    left.hist(np.diff(recorded.times), np.arange(0, 20.1, 0.5), **plots.DATA)
    left.set(xlabel="gap between events (s)", ylabel="number of gaps", title="simulated")
    plots.ks_plot(fit.residuals(), ax=right)
    return (
        f"The branching ratio is {fit.branching_ratio:.2f}. "
        f"The KS test of the gaps gives p = {fit.ks_test().pvalue:.2g}."
    )


# %% [markdown]
# **Predict.** The mean gap between events is 10 s. Will the KS test of the gaps detect a dead time of
# only 1 s? Will a dead time raise or lower the branching ratio?

# %%
dead_time = slider("dead time (s)", 0.0, 3.0, 0.0, step=0.25, stops=[1.0])
recorder = Live(draw_gaps, dead_time=dead_time)
recorder

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **A dead time of 1 s makes the test fail, and lowers the ratio.** The p-value is under one in a
# million. In a Hawkes process the shortest gaps are the most common, and here they are missing. The
# ratio falls because most of the lost events were triggered.
#
# </details>

# %% [markdown]
# After a failed test, the verdict says how the events differ from the model.
#
# | The events are | Look for | Next step |
# |---|---|---|
# | too regular | no very short gaps | subtract the dead time from each gap |
# | too regular or too bunched | many gaps of exactly one size | use the raw stamps, with jitter |
# | too bunched | one event logged as several rows | merge those rows |
# | either, for no clear cause | the size of the misfit | report the ratio as approximate |
#
# With very many events, even a small misfit fails the test. We now try the first row's step, for a
# dead time of 2 s. The shortest gap estimates the dead time.

# %% tags=["nbval-check-output"]
recorded = record(dead_time=2)
gaps = np.diff(recorded.times)
repaired = np.cumsum(gaps - 0.999 * gaps.min())  # 0.999 keeps the shortest gap above 0

for name, data in {"As recorded": recorded, "Repaired": repaired}.items():
    fit = hl.analyse(data).fit
    print(f"{name}, the ratio is {fit.branching_ratio:.2f}, with p = {fit.ks_test().pvalue:.1g}.")

# %% [markdown]
# **The repaired events pass the KS test of the gaps, but their ratio is still below the true 0.5.**
# The repair cannot restore the lost events. Say so when you report the ratio.
#
# ## A daily cycle
#
# Mail, crime and web traffic depend on the time of day. We simulate 200 days of an inbox, with ten
# messages a day, mostly in office hours. The true branching ratio is 0.


# %%
def inbox(seed):
    def rate(days):
        hour = 24 * (days % 1)
        return np.where((hour > 9) & (hour < 17), 27.0, 1.5)

    days = hl.simulate(rate, 0, 1, (0, 200), seed=seed).times
    stamps = np.datetime64("2024-01-01") + (days * 86_400).astype("timedelta64[s]")
    return hl.Events(stamps, ties="jitter", label="simulated inbox")


# %% [markdown]
# **Predict.** No message in the inbox triggers another. The spline has one basis function for about
# 50 events, or five days. What ratio will `hl.fit` find? Will `hl.analyse` do better?

# %% tags=["nbval-check-output", "result"]
mail = inbox(seed=1)
mail_result = hl.analyse(mail)
print(f"hl.fit finds a ratio of {hl.fit(mail).branching_ratio:.2f}.")
print(f"hl.analyse finds a ratio of {mail_result.branching_ratio:.2f}.")

# %% tags=["result"]
plots.cycle(mail_result.fit)
show(
    "The fitted daily cycle of the simulated inbox is drawn against the time of day. It is near "
    "three times the average from 09:00 to 17:00, and near zero at other times."
)

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **`hl.fit` finds a false ratio of over 0.6, and `hl.analyse` finds almost 0.** The spline cannot
# change within a day, so the fit explains the office hours by triggering.
#
# When the times are dates, `hl.analyse` looks for a daily, weekly or yearly **cycle**: a repeating
# factor on the background. For one fit, write `hl.fit(mail, cycle="day")`.
#
# </details>

# %% [markdown]
# If no event can be recorded at night, as in a closed market, declare those hours as **pauses**:
# `hl.analyse(path, pauses=[("17:00", "09:00")])`. Or let `pauses="auto"` find them.
#
# ## A real case: Ridgecrest
#
# On 6 July 2019, an earthquake of magnitude 7.1 struck near Ridgecrest, California. We have it, and
# the 829 shocks of magnitude 2.5 or more in the next week (U.S. Geological Survey, ComCat).

# %% [markdown]
# **Predict.** Seismologists would call nearly all of the Ridgecrest shocks aftershocks. What share
# will `hl.analyse` count as triggered?

# %% tags=["result"]
quakes = ridgecrest()
first_try = hl.analyse(quakes)
first_try.verdict

# %% [markdown] tags=["answer"]
# <details><summary>Answer</summary>
#
# **The best fit counts only 7% as triggered, but the range runs from 0.01 to 1.** The verdict says
# that the data cannot tell. The fit passes all three residual tests, so we ask the second question:
# does its background make sense?
#
# </details>

# %%
plots.background(first_try.fit)
show(
    "The fitted background at Ridgecrest is drawn over seven days. It starts near 700 shocks a day "
    "and falls to under 50. It lies close to the rate of all the shocks throughout."
)

# %% [markdown]
# **The fitted background at Ridgecrest consists of the aftershocks themselves.** It starts at 700
# shocks a day at the main shock, and then decays. No outside cause behaves like that. The kernel
# lacks two facts that seismologists know.
#
# 1. A large shock triggers far more shocks than a small one. So we give each event a **mark**, a
#    number that comes with it. Here the mark is the magnitude.
# 2. Triggering decays as a power of the time, which is much slower than an exponential. This is
#    **Omori's law**.
#
# The **ETAS** model (epidemic-type aftershock sequence) has both. Its background is constant, because
# the outside forces on a fault hardly change in a week.

# %% tags=["nbval-check-output"]
etas = hl.fit(ridgecrest(marks=True), hl.Constant(), kernel=hl.PowerLaw(), marks=True)
triggered = 1 - etas.mu_c * quakes.duration / len(quakes)
print(f"The background is {etas.mu_c:.0f} shocks a day, and {triggered:.0%} are triggered.")

# %% [markdown]
# **The same earthquakes are 7% triggered in one model, and 93% in another.** We chose between them by
# our knowledge of earthquakes, and not by a test. The warnings show that 93% is uncertain too. (Their
# ratio is higher, because it also counts shocks that will come after this week.)
# [Lesson 20](20_earthquakes.ipynb) builds ETAS and tests it.
#
# ## Summary
#
# - Set the window to the period that you observed, and decide how to treat ties.
# - Report the range with the ratio. The range covers only the models that were tried.
# - If the KS test of the gaps fails, look at the shortest gaps, and at how they were recorded.
# - A daily cycle looks like triggering, unless the model includes it.
# - A wrong model can pass every test. Always ask whether the background makes sense.
#
# ## Exercises
#
# The exercises always use the example.

# %%
log = read(EXAMPLE)
log_fit = hl.fit(log, hl.JumpWalk(), M=1)

# %% [markdown]
# **1.** Pretend that you observed for twenty times as long, and saw no more events. Fit
# `hl.Constant()` with `M=2`. What is the ratio? How many background events does the fit expect in the
# whole window? Its background is `mu_c`.

# %% tags=["exercise"]
padded = ...  # hl.Events, from the times log.elapsed and a window of 20 * log.duration
ratio = ...
background_events = ...
check([ratio, background_events], keys.long_window)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# padded = hl.Events(log.elapsed, window=(0, 20 * log.duration))
# padded_fit = hl.fit(padded, hl.Constant(), M=2)
# ratio = padded_fit.branching_ratio
# background_events = padded_fit.mu_c * padded.duration
# check([ratio, background_events], keys.long_window)
# ```
#
# The ratio is almost 1, with only a few background events. When you see a ratio near 1, check the
# window first.
#
# </details>

# %% [markdown]
# **2.** Could the afternoon burst alone produce the ratio that we found? Make a **negative control**:
# simulate from `log_fit.background` with no triggering, in `log.window`, with `seed=0`. Find its ratio
# with `hl.analyse`, and with `hl.Constant()` and `M=2`.

# %% tags=["exercise"]
control = ...  # from hl.simulate
ratios = [..., ...]  # from hl.analyse, and from the constant background
check(ratios, keys.negative_control)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# control = hl.simulate(log_fit.background, alpha=0, beta=1, window=log.window, seed=0)
# constant = hl.fit(control, hl.Constant(), M=2)
# ratios = [hl.analyse(control).branching_ratio, constant.branching_ratio]
# check(ratios, keys.negative_control)
# ```
#
# `hl.analyse` finds little or no triggering, so the burst alone does not produce our ratio. The
# constant background finds much triggering where there is none.
#
# </details>

# %% [markdown]
# **3.** In some system, 40% of the events are triggered. A faulty logger writes every event twice, a
# few milliseconds apart. What share of the rows will look triggered? You need no code.

# %% tags=["exercise"]
share = ...  # between 0 and 1
check(share, keys.doubled_rows)

# %% [markdown] tags=["solution"]
# <details><summary>Solution</summary>
#
# ```python
# share = 1 - 60 / 200
# check(share, keys.doubled_rows)
# ```
#
# Of 100 events, 60 come from outside. The log has 200 rows, and earlier rows predict all but those
# 60. So 70% look triggered. Distrust a component that is faster than your system can react.
#
# </details>

# %% [markdown]
# ## Read next
#
# - Ogata, "Statistical models for earthquake occurrences and residual analysis for point
#   processes", *Journal of the American Statistical Association* 83, 9 (1988). ETAS, and how to
#   learn from a failed test.
# - Filimonov and Sornette, "Apparent criticality and calibration issues in the Hawkes self-excited
#   point process model", *Quantitative Finance* 15, 1293 (2015). Many ways to get a wrong ratio
#   from real data.
