"""The user's choices that led to an estimate. With them, other events can be fitted alike."""

from functools import partial
from typing import NamedTuple, Self

from ..events import Events
from ..model.backgrounds import Background
from ..model.covariates import Covariates
from ..model.kernels import Kernel
from ..model.kernels.exponential import FixedDecays
from ..model.kernels.marks import Marked
from ..model.kernels.power_law import PowerLaw
from . import fitting
from .arguments import Size
from .estimate import Estimate
from .factors import search_with_factors, with_factors
from .levels import with_levels_if_better


class Choices(NamedTuple):
    """The arguments of `hl.fit`, under their own names."""

    background: Background
    M: Size
    max_timescale: float | None
    cycle: list[float]  # the periods, in the events' unit
    kernel: Kernel | None
    marks: bool
    beta: list[float] | None
    covariates: Covariates | None

    @classmethod
    def of(cls, fit: Estimate) -> Self:
        """The choices behind this estimate."""
        objective = fit.objective
        family = objective.family
        unmarked = family.inner if isinstance(family, Marked) else family
        return cls(
            background=objective.model,
            M=_size_asked_for(fit),
            max_timescale=objective.max_timescale,
            cycle=[cycle.period for cycle in objective.cycles],
            kernel=unmarked if isinstance(unmarked, PowerLaw) else None,
            marks=isinstance(family, Marked),
            beta=unmarked.beta.tolist() if isinstance(unmarked, FixedDecays) else None,
            covariates=objective.effects.table if objective.effects else None,
        )

    def fit(self, events: Events) -> Estimate:
        """The whole search that `hl.fit` makes. Cycles and covariates are estimated anew."""
        family = fitting.family_of(self.kernel, self.marks, self.beta)
        objective = fitting.objective_of(events, self.background, self.max_timescale, family)
        objective = with_factors(objective, self.cycle or None, self.covariates)
        search = partial(fitting.estimate, M=self.M)
        return with_levels_if_better(search_with_factors(objective, search), search)


def _size_asked_for(fit: Estimate) -> Size:
    if fit.rule == "slow penalised":
        return None
    if fit.is_penalised:
        return "auto"
    return fit.size
