"""The plans and the graded assignments in docs/teaching.md hold as they are written."""

import os
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from lessons import LESSONS, execute

from hawkeslab import textbook

GUIDE = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
SEEDS = range(int(os.environ.get("HAWKESLAB_SEEDS", 3)))
NEEDS = {
    a: b.split(", ") for a, b in re.findall(r"^\| (\d\d) \| ([\d, ]*?) ?\| \d+ \|", GUIDE, re.M)
}
PLANS = re.findall(r"^\| \d.*?\| (.*) \|$", GUIDE.split("## Plans")[1].split("## ")[0], re.M)


def test_every_lesson_has_its_needs_and_the_longest_plan_has_every_lesson():
    numbers = [path.name[:2] for path in LESSONS]
    assert list(NEEDS) == numbers == sorted(re.findall(r"(?<!\()\b\d\d\b", PLANS[-1]))


@pytest.mark.parametrize("plan", PLANS)
def test_no_plan_sets_work_before_what_it_needs(plan):
    after = re.findall(r"^After lessons (\d\d) and (\d\d)", GUIDE, re.M)
    needs, done = NEEDS | {f"assignment {k}": x for k, x in enumerate(after, 1)}, {""}
    for step in re.findall(r"(?<!\()\b\d\d\b|assignment \d", plan):
        assert set(needs[step]) <= done, step
        done.add(step)


def marked(number, seed):
    """The variables that the student's block and the teacher's leave."""
    blocks, names = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL), {}
    code = "".join(blocks[2 * number - 2 : 2 * number])
    execute(code.replace("seed = 1234", f"seed = {seed}"), names)
    return SimpleNamespace(**names)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plain_estimator_gets_the_teachers_answers(seed):
    found = marked(1, seed)
    assert found.two.branching_ratio == pytest.approx(found.alpha.sum(), abs=0.15)
    assert found.two.score > found.one.score
    assert textbook.fit(found.times, 10_000, M=2).alpha == pytest.approx(found.two.alpha, abs=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_part_of_the_real_catalogue_can_be_analysed(seed):
    found = marked(2, seed)
    assert found.etas.converged and found.etas.gamma > 0 and found.happened > 0
    low, high = found.result.branching_range
    assert high - low > 0.5 and found.forecast.quantiles(0.5) < 10 * found.happened
