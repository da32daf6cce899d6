"""Summarise the warnings that the fits of a study gave."""

import pandas as pd

NEARLY_ALL = 0.75  # a warning on this share of the fits is stated once, and is not counted
# What each kind of warning means, by its name without "Warning".
MEANINGS = {
    "SlowKernel": "a kernel component is so slow that it may be fitting changes in the background",
    "RivalOptimum": "a quite different branching ratio fits about as well",
    "Explosive": "the branching ratio is 1 or more",
    "Resolution": "a time scale is under one step of the clock, and so is not measured",
    "Convergence": "the search did not converge, so the score may be inflated",
    "Window": "the hours are wider than the trading, which inflates the branching ratio",
    "Misfit": "one of the three residual tests clearly rejects the model",
    "KernelSize": "one more exponential would move the branching ratio far",
    "CappedTimescale": "a time scale is at its limit",
    "Data": "some of the events were dropped or are missing",
}


def kinds_of(fits: pd.DataFrame) -> pd.DataFrame:
    """A row for each fit and a column for each kind of warning, with 1 where the fit gave it."""
    kinds = fits["warnings"].str.get_dummies(" ").drop(columns="", errors="ignore")
    return kinds.rename(columns=lambda name: name.removesuffix("Warning"))


def common_kinds(fits: pd.DataFrame) -> list[str]:
    """The kinds that nearly every fit carries. They describe the data, and not a day or a model."""
    shares = kinds_of(fits).mean()
    return [str(kind) for kind, share in shares.items() if share >= NEARLY_ALL]


def about_common_kinds(fits: pd.DataFrame) -> str:
    """One sentence on the kinds that nearly every fit carries. It is empty if there are none."""
    meanings = [MEANINGS[kind] for kind in common_kinds(fits)]
    if not meanings:
        return ""
    return f"In nearly every fit, {', and '.join(meanings)}."


def about_all_kinds(fits: pd.DataFrame) -> str:
    """Sentences that name each kind of warning once, with the most frequent first."""
    rarer_kinds = kinds_of(fits).drop(columns=common_kinds(fits))
    counts = rarer_kinds.sum().sort_values(ascending=False)
    sentences = [about_common_kinds(fits)]
    for kind, count in counts.items():
        sentences.append(f"In {count:,} of {len(fits):,} fits, {MEANINGS[str(kind)]}.")
    return " ".join(sentences).strip()
