"""The studies that come with the course are what the package computes today, and hold no trades."""

import json
import zipfile

import pytest

import hawkeslab as hl
from hawkeslab.course import saved_study, source_folder

pytestmark = pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")


def assert_agrees(saved, sessions):
    again = hl.study(sessions, other_k=(), n_jobs=1, cache=False)
    both = again.fits.merge(saved.fits, on=["date", "model", "M"])
    assert len(both) == 16 * len(sessions)
    for column in ("score", "branching_ratio", "ks_pvalue", "times_pvalue"):
        assert both[f"{column}_x"].tolist() == pytest.approx(both[f"{column}_y"].tolist(), abs=0.02)


@pytest.mark.parametrize(
    ("coarsen", "trim", "hours"), [(7, 1, ("08:46", "13:44")), (5, 0, ("08:45", "13:45"))]
)
def test_taiwans_results_can_be_made_again(shared, coarsen, trim, hours):
    files = sorted((shared / "real" / "taifex").glob("*.zip"))[20:22]
    sessions = hl.read_sessions(files, where={"product": "MTX"}, coarsen=coarsen, hours=hours)
    assert_agrees(saved_study(coarsen=coarsen, trim=trim), sessions)


def test_the_stand_ins_results_can_be_made_again():
    assert_agrees(saved_study("stand-in"), hl.stand_in("2016-02-01"))


def test_no_price_or_event_of_the_exchange_is_stored():
    with zipfile.ZipFile(source_folder() / "data" / "studies.zip") as archive:
        studies = [json.loads(archive.read(x)) for x in archive.namelist() if "taifex" in x]
    assert len(studies) == 21
    for study in studies:
        assert study["excerpt"] is None
        assert {day["price_range"] for day in study["days"]} == {None}
        assert all(day["price"] is day["count"] is None for day in study["examples"])


def test_a_study_that_was_not_stored_is_refused():
    with pytest.raises(ValueError, match="no saved study"):
        saved_study(coarsen=2)
