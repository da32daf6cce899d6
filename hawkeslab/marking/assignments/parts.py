"""What an assignment is made of."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...numerics import Array
from ...widgets import Key
from ...widgets.comparing import wrong_form
from ...widgets.exercises import BROKEN, RIGHT, WRONG

Data = dict[str, Any]  # numbers, and lists of numbers

READER_MARKS = 2  # for the last question, which is answered in words
FURTHEST = 1e6  # numerical integrals may fail for an estimate that is out by more than this factor


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EstimateKey(Key):
    """The key to a maximum-likelihood estimate from a student's own data. `right` is the truth.

    The maximum of log L is never below log L at the truth. A guess, or another student's estimate,
    is usually below it. In a student's notebook, the key knows only the answer's form.
    """

    log_likelihood: Callable[[Array], float] | None = None

    def judge_results(self, results: list[Any]) -> str:
        """The reply to a list of parameters."""
        about_form = wrong_form(results[0], self.right, self.names)
        if about_form:
            return f"{WRONG} {about_form}"
        estimate = np.array([np.squeeze(value) for value in results[0]], dtype=float)
        if not np.all(estimate > 0):
            return f"{WRONG} Every parameter must be positive. Did you give their logarithms?"
        if self.log_likelihood is None:
            return f"{BROKEN} Your answer has the right form. Its values are judged in marking."

        truth = np.array(self.right)
        is_near = np.all(np.abs(np.log(estimate / truth)) < np.log(FURTHEST))
        with warnings.catch_warnings(action="ignore"):
            if is_near and self.log_likelihood(truth) <= self.log_likelihood(estimate) < np.inf:
                return RIGHT
        return f"{WRONG} The true parameters have a higher log L than your estimate. {self.hint}"


@dataclass(frozen=True, eq=False)
class Assignment:
    """One assignment."""

    number: int
    topic: str  # the name of its module, and of its notebook's source
    name: str
    keys: dict[str, Key]  # in the order of the questions. One is "estimate"
    marks: dict[str, int]
    for_the_reader: str  # what a good answer to the last question says
    draw_truth: Callable[[np.random.Generator], list[float]]
    draw_data: Callable[[list[float], np.random.Generator], Data]
    log_likelihood: Callable[[Data, Array], float]

    @property
    def title(self) -> str:
        """The notebook's first heading."""
        return f"Assignment {self.number} · {self.name}"

    @property
    def source(self) -> Path:
        """The notebook, in jupytext's Markdown format."""
        return Path(__file__).with_name(f"{self.topic}.md")

    @property
    def estimate(self) -> EstimateKey:
        """The key to the question about a student's own data."""
        key = self.keys["estimate"]
        assert isinstance(key, EstimateKey)
        return key

    def own_keys(self, data: Data, truth: list[float]) -> dict[str, Key]:
        """The keys that differ from student to student."""
        log_likelihood = partial(self.log_likelihood, data)
        return {"estimate": replace(self.estimate, right=truth, log_likelihood=log_likelihood)}
