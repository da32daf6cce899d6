"""Hawkes processes whose background rate changes with time (Omi, Hirata and Aihara, 2017).

To read the method, start with `hawkeslab.textbook`.

Examples
--------
>>> import hawkeslab as hl
>>> events = hl.simulate(hl.UShape(), alpha=0.5, beta=1, window=(0, 22200), seed=1)
>>> round(hl.analyse(events).branching_ratio, 1)
0.5
"""

from importlib.util import find_spec

import lazy_loader

__version__ = "0.3.0"

# The public names are listed in __init__.pyi. Each loads on first use, so that a plain fit does
# not wait for pandas or matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
# `from hawkeslab import *` must not load the submodules, which need a notebook's packages.
__all__ = [name for name in __all__ if not find_spec(f"{__name__}.{name}")]
