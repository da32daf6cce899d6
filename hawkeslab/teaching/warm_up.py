"""Compile every fast loop now, so that no lesson has to wait for the compiler.

Run it as: python -m hawkeslab.teaching.warm_up
"""

import io
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr
from importlib import import_module

from tqdm import tqdm

import hawkeslab as hl


def _events() -> hl.Events:
    return hl.simulate(mu=1, alpha=0.5, beta=1, window=(0, 60), seed=0)


def _marked() -> hl.Events:
    return hl.simulate(mu=1, alpha=0.5, beta=1, window=(0, 60), seed=0, marks=[1.0, 2.0], gamma=0.1)


def _pruning() -> None:
    """The grid is pruned only if it is large, as for a stiff walk on a whole day."""
    events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=0)
    hl.fit(events, hl.JumpWalk(V=1e6), M=1)


def _reverting() -> None:
    for switching in (False, True):
        fit = hl.fit(_events(), hl.MeanReverting(switching=switching), M=1)
        hl.track(fit.events, fit)


def _track() -> None:
    fit = hl.fit(_events(), M=1)
    hl.track(fit.events, fit)
    tracker = hl.Tracker(fit)
    tracker.update(1.0)
    tracker.band()


def _streams() -> None:
    alpha = [[0.3, 0.3], [0.3, 0.3]]
    streams = hl.simulate_streams({"a": 1, "b": 1}, alpha, beta=5, window=(0, 60), seed=0)
    hl.fit_streams(streams)


STEPS: dict[str, Callable[[], object]] = {
    "simulation": _events,
    "constant backgrounds": lambda: hl.fit(_events(), hl.Constant(), M=1),
    "splines": lambda: hl.fit(_events()).band([1.0]),
    "jumps": lambda: hl.fit(_events(), hl.JumpWalk()).band([1.0]),
    "longer records": _pruning,
    "smooth backgrounds": lambda: hl.fit(_events(), hl.GaussianProcess(), M=1),
    "mean-reverting backgrounds": _reverting,
    "power laws": lambda: hl.fit(_marked(), hl.Constant(), kernel=hl.PowerLaw(), marks=True),
    "given values": lambda: hl.log_evidence(_events(), alpha=0.5, beta=1, V=100, mu_c=1),
    "forecasts": lambda: hl.fit(_events(), M=1).forecast(1, draws=10, seed=0),
    "tracking": _track,
    "streams": _streams,
    "fonts": lambda: import_module("matplotlib.font_manager"),  # this import lists the fonts
}


def warm_up() -> None:
    """Use each part of the package on a few events. numba keeps what it compiles on disk."""
    bar_format = "{n}/{total} |{bar:20}| {elapsed} {desc}"
    with tqdm(total=len(STEPS), bar_format=bar_format, file=sys.stderr) as bar:
        for name, step in STEPS.items():
            bar.set_description_str(name)
            # The bar replaces the compile notice, and warnings about toy fits mean nothing.
            with redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
                step()
            bar.update()
        bar.set_description_str("done")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the compiler can swallow a KeyboardInterrupt
    warm_up()
