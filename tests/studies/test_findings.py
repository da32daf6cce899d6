"""The report's sentences and error bars, on studies whose numbers are planted."""

import copy
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import hawkeslab as hl
from hawkeslab.studies import running
from hawkeslab.studies.findings import findings
from hawkeslab.studies.margins import share_text
from hawkeslab.studies.report import report_page

STORED = Path(__file__).parents[1] / "stored/study_format_1.json"


def planted(leads, ratios=0.41, *, winner="BCB", truth=0.41, synthetic=True, warnings="", p=None):
    """`winner` at M = 3 leads CONST at M = 1 by `leads`, on days that differ by thousands."""
    content = copy.deepcopy(hl.Study.load(STORED)._content)
    days = [copy.deepcopy(content["days"][0]) for _ in leads]
    for i, (day, ratio) in enumerate(zip(days, np.broadcast_to(ratios, len(days)), strict=True)):
        day.update(date=f"2016-01-{i + 1:02}", true_ratio=truth)
        for fit in day["fits"]:
            key = fit["model"], fit["M"]
            score = {(winner, 3): leads[i], ("CONST", 1): 0}.get(key, -50)
            fit.update(score=score - 3000.0 * i, branching_ratio=0.9, warnings="")
            fit["ks_pvalue"] = (p or {}).get(fit["model"], (i + 0.5) / len(days))
            if key == (winner, 3):
                fit.update(branching_ratio=float(ratio), warnings=warnings)
    content["examples"] *= min(len(days), 4)
    source = "synthetic stand-in" if synthetic else "your data"
    return hl.Study(content | {"days": days, "synthetic": synthetic, "source": source})


def said(study, topic):
    return findings(study)[topic].replace("\xa0", " ")


def report(study):
    return report_page(study).replace("\xa0", " ")


def row(page, heading, name):
    cells = re.search(rf"{heading}.*?<th>{name}</th>(.*?)</tr>", page, re.DOTALL)[1]
    return re.findall("<td>(.*?)</td>", cells)


@pytest.mark.parametrize("winner", ["BCB", "PL 2h"])
def test_the_winner_and_its_lead_come_from_the_study(winner):
    text = said(planted([9, 10, 11], winner=winner), "Best model")
    assert text.startswith(f"{winner} (M = 3) scores best")
    assert text.endswith("CONST (M = 1), by 10.0 ± 2.5 a day, and is ahead on 3 of 3 days.")
    text = said(planted([-1, -2, 33], winner=winner), "Best model")
    assert text.endswith("ahead on 1 of 3 days. That lead is within its error bar.")


def test_scores_have_the_paired_t_interval_and_ratios_the_plain_one():
    leads, ratios = [3, 9, 4, 12], [0.4, 0.5, 0.45, 0.57]
    page = report(planted(leads, ratios))
    low, high = stats.ttest_rel(np.zeros(4), leads).confidence_interval()
    behind = f"-7.0 ± {(high - low) / 2:.1f}"
    assert row(page, "Table I:", "CONST")[0] == behind
    assert row(page, "Calm days", "CONST")[2] == behind
    assert row(page, "Table I:", "BCB")[2] == row(page, "Table III:", "50")[2] == "0 (best)"
    assert row(page, "Table III:", "100")[0] == behind.replace("-7", "-57")
    low, high = stats.ttest_1samp(ratios, 0).confidence_interval()
    assert row(page, "Table II:", "BCB")[2] == f"0.48 ± {(high - low) / 2:.2f}"
    assert share_text(0, 10).split() == ["0%", "(0%", "to", "31%)"]  # 1 − 0.025^(1/10)


def test_the_truth_is_shown_only_if_there_is_one():
    assert row(report(planted([1, 2], truth=0.3)), "Table II:", "the truth")[0] == "0.30"
    for ratios, words in [
        ([0.5, 0.51, 0.52], "too high by 0.100 ± 0.025"),
        ([0.3, 0.31, 0.32], "too low by 0.100 ± 0.025"),
        ([0.3, 0.4, 0.5], "within the best model's error bar"),
    ]:
        assert words in said(planted([1, 2, 3], ratios), "Branching ratio")
    assert "made with a ratio of 0.41" in said(planted([1, 2], truth=None), "Branching ratio")
    real = report(planted([1, 2], truth=None, synthetic=False))
    assert not re.search("truth|stand-in", real)


def test_the_two_ways_to_fail_the_ks_test_are_told_apart():
    text = said(planted([1] * 20, p={"CONST": 0.001, "BCB": 0.99}), "Fit")
    assert re.search("passed by PL 2h, PL 30min.*CONST for small.*BCB for large", text)
    assert "says little" not in text
    assert "only 3 days, a pass says little" in said(planted([1] * 3), "Fit")


def test_warnings_are_folded_but_grave_ones_are_named_first():
    study = planted([1, 2], warnings="SlowKernelWarning WindowWarning")
    study.failures["2016-01-09"] = "too few events"
    shown, folded = report(study).split("<details>", 1)
    opening = shown.split("<h2>")[0]
    assert re.search("On 2 days its ratio is not identified.*inflates.*1 day that failed", opening)
    assert "<th>SlowKernel</th>" in folded and "too few events" in folded
    assert "<th>SlowKernel</th>" not in shown and "gave a warning on 2 of 2 days" in opening
    assert said(planted([1, 2]), "Doubts") == "BCB (M = 3) gave no warning."


def test_one_stored_day_has_findings_and_no_error_bars():
    page = report(hl.Study.load(STORED))
    assert "study of 1 day:" in page
    assert (
        "PL 30min (M = 2) scores best. It leads the next background, BCB (M = 2), by 10.8." in page
    )
    assert not re.search(r"±|\bnan\b", re.sub("<img.*?>", "", page), re.IGNORECASE)


def with_bursts(leads, *, opening=(), closing=()):
    """A planted study in which the days with these numbers open or close on 30 events."""
    content = planted(leads)._content
    for i, day in enumerate(content["days"]):
        day["opening_burst"] = 30 if i in opening else 2
        day["closing_burst"] = 30 if i in closing else 0
    return hl.Study(content)


def support(study):
    return said(study, "What the lead rests on")


def test_a_steady_lead_is_not_called_fragile():
    leads = [9, 10, 11, 10, 9, 11]
    sound = "The lead is larger than its error bar, and no single day decides it."
    assert support(planted(leads)) == sound  # the first format does not record bursts
    text = support(with_bursts(leads, opening=[0]))
    assert text == f"{sound} Nor do bursts at the edges of the window."


def test_a_lead_within_its_error_is_fragile():
    text = support(with_bursts([10, -6] * 4 + [10]))
    assert text == (
        "The lead is fragile. It is within its error bar, so other days could reverse it."
    )


def test_a_lead_that_rests_on_one_day_names_the_day():
    text = support(with_bursts([1, -2, 45, -1, -3]))
    assert text.startswith("The lead is fragile.")
    assert "loses on most days: its median lead is -1.0." in text
    assert "without 2016-01-03, the mean lead falls from 8.0 to -1.2." in text
    assert "burst" not in text


@pytest.mark.parametrize(
    ("bursts", "edge"),
    [
        ({"opening": range(6)}, "start"),
        ({"closing": range(6)}, "end"),
        ({"opening": range(3), "closing": range(3, 6)}, "start or the end"),
    ],
)
def test_a_lead_that_rests_on_bursts_at_the_edge_says_so(bursts, edge):
    study = with_bursts([20] * 6 + [1, -1] * 3, **bursts)
    text = support(study)
    assert text.startswith("The lead is fragile. It rests on bursts at the edge of the window.")
    assert f"On 6 of 12 days, 10 or more events come at the very {edge} of the chosen" in text
    assert "The mean lead is 20.0 on those days, and 0.0 ± 1.1 on the others." in text
    assert "It rests on bursts" in report(study).split("<h2>")[0]


def test_bursts_on_every_day_leave_nothing_to_compare():
    assert "Every day has one" in support(with_bursts([9, 10, 11], opening=range(3)))


def test_a_warning_that_nearly_every_fit_carries_is_said_once():
    content = planted([9, 10, 11], warnings="ExplosiveWarning")._content
    for day in content["days"]:
        for fit in day["fits"][1:]:
            fit["warnings"] = f"ResolutionWarning {fit['warnings']}".strip()
    study = hl.Study(content)
    common = "a time scale is under one step of the clock"

    text = said(study, "Doubts")
    assert text.startswith(f"In nearly every fit, {common}")
    assert "gave another warning on 3 of 3 days" in text
    assert report(study).split("<details>")[0].count(common) == 1

    with pytest.warns(hl.HawkesWarning) as caught:
        running._warn(study)
    (message,) = (str(warning.message) for warning in caught)
    assert message.count(common) == 1
    assert re.findall(r"In \d+ of \d+ fits, [^.]*", message) == [
        "In 3 of 60 fits, the branching ratio is 1 or more"
    ]
