"""The argument `covariates=`, which several calls share."""

from typing import Any

from ..model.covariates import Covariates


def checked_covariates(source: Any) -> Covariates | None:
    """The user's table, checked, or None if they gave none."""
    if source is None:
        return None
    from ..data.covariates import as_covariates  # a plain fit must not wait for pandas to load

    return as_covariates(source)
