"""`Analysis.table`: one row for each background, kernel and number of components."""

import pandas as pd

from ..events.wording import length
from ..inference.candidates import Candidate
from ..inference.comparison import Comparison
from ..model.kernels.triggering import Triggering


def comparison_table(comparison: Comparison) -> pd.DataFrame:
    """The best optimum of each model and size, best first."""
    table = pd.DataFrame([_row(candidate, comparison) for candidate in comparison.candidates])
    return table.drop_duplicates(["background", "kernel", "M"]).reset_index(drop=True)


def _row(candidate: Candidate, comparison: Comparison) -> dict[str, object]:
    objective = candidate.objective
    kernel = objective.triggering(candidate.point.x)
    return {
        "background": objective.name,
        "kernel": _kernel_name(kernel),
        "M": len(objective.components(candidate.point.x).ratios),
        "branching_ratio": float(kernel.ratios.sum()),
        "time_scales": _time_scales(kernel),
        # This column's name is public. It holds the penalised score, and not the paper's score.
        "score": candidate.penalised_score() - comparison.best.penalised_score(),
        "chosen": candidate is comparison.best,
        "dropped_early": objective in comparison.dropped_early,
    }


def _kernel_name(kernel: Triggering) -> str:
    name = "exponentials"
    if kernel.law:
        name = "power law"
    if kernel.gamma is not None:
        name += " with marks"
    return name


def _time_scales(kernel: Triggering) -> str:
    """Each 1/β. A power law has no single time scale, so its exponent is given instead."""
    if kernel.law:
        return f"p = {kernel.law.p:.2f}"
    return ", ".join(length(kernel.events, 1 / decay) for decay in kernel.beta)
