"""From events to an `Estimate`, and all that follows from one. It uses no pandas and no plots.

Three numbers rank fits, and each has one name throughout the package:

- The *objective* is what the search maximises: the log-likelihood or the log evidence. It is
  `Point.value`.
- The *score* is the paper's −AIC/2 or −ABIC/2: the objective less 1 for each parameter. It is
  `Optimum.score`, and users see it as `Fit.score`.
- The *penalised score* is the objective less our own, larger penalties. It selects the components
  (`selection.py`), and the model (`candidates.py`).

One fit goes from `fitting.py` to `search.py`, which makes a run (`local.py`) from each start
(`starts.py`). One analysis goes through `comparison.py` and then `artefacts.py`. The constants that
steer both are in `tuning.py`.
"""
