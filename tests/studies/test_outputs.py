"""Nothing of the user's is lost, and nothing of ours is left behind."""

import contextlib
import os
import subprocess
import sys
from pathlib import Path

import pytest

import hawkeslab as hl
from hawkeslab.results.writing import delete_partial_files, write_files
from hawkeslab.studies.folder import OPENINGS, check_folder
from hawkeslab.studies.output import write_report

STORED = Path(__file__).parents[1] / "stored" / "study_format_1.json"


@pytest.fixture
def study():
    return hl.Study.load(STORED)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The files of a finished study, by name."""
    folder = tmp_path_factory.mktemp("finished")
    write_report(hl.Study.load(STORED), folder)
    return contents(folder)


def fill(folder, files):
    for name, content in files.items():
        (folder / name).write_bytes(content)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("beside_ours", [False, True])
@pytest.mark.parametrize("name", ["report.html", "study.json", "days.csv", "warnings.csv"])
def test_the_users_file_is_not_replaced(tmp_path, study, written, name, beside_ours):
    if beside_ours:
        fill(tmp_path, written)
    (tmp_path / name).write_text("date,my notes on hawkeslab\n", encoding="utf-8")
    before = contents(tmp_path)
    with pytest.raises(ValueError, match=f"holds {name}, which no study wrote"):
        write_report(study, tmp_path)
    assert contents(tmp_path) == before


def test_a_header_alone_does_not_make_a_table_ours(tmp_path):
    fill(tmp_path, {"failures.csv": b"date,reason\n2024-01-05,power cut\n", "days.csv": b""})
    with pytest.raises(ValueError, match="holds failures.csv, which no study wrote"):
        check_folder(tmp_path)


def test_an_empty_study_does_not_make_the_users_files_ours(tmp_path):
    fill(tmp_path, {"study.json": b"", "report.html": b"<!doctype html>\n<p>Mine"})
    (tmp_path / "fits.csv").mkdir()
    with pytest.raises(ValueError, match="holds report.html, fits.csv, which no study wrote"):
        check_folder(tmp_path)


@pytest.mark.parametrize(
    "head",
    ["", '<meta name="viewport" content="width=device-width">\n'],
    ids=["version 0.1", "version 0.2"],
)
def test_the_report_of_an_earlier_release_is_replaced(tmp_path, study, head):
    old = f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">{head}<title>'
    fill(tmp_path, {"report.html": f"{old}hawkeslab study of 2 days: your data</title>".encode()})
    assert "<img" in write_report(study, tmp_path).read_text(encoding="utf-8")


@pytest.mark.parametrize("size", [0, 1, 7, 40, 150, None])
def test_our_own_files_are_replaced_wherever_they_were_cut_off(tmp_path, study, written, size):
    assert set(written) == set(OPENINGS)
    fill(tmp_path, {name: content[:size] for name, content in written.items()})
    write_report(study, tmp_path)
    assert contents(tmp_path) == written


def test_an_empty_saved_study_is_replaced_as_its_error_advises(tmp_path, study):
    fill(tmp_path, {"study.json": b""})
    with pytest.raises(ValueError, match="Run the study again"):
        hl.Study.load(tmp_path / "study.json")
    write_report(study, tmp_path)
    assert hl.Study.load(tmp_path / "study.json").to_json() == study.to_json()


KILLED = """
import os, sys
from pathlib import Path
import hawkeslab as hl
from hawkeslab.studies.output import write_report

saved, folder, last_file = sys.argv[1:]
replace = Path.replace

def replace_or_die(source, target):
    if target.name == last_file:
        os._exit(9)
    return replace(source, target)

Path.replace = replace_or_die
write_report(hl.Study.load(saved), folder)
"""


@pytest.mark.parametrize("last_file", ["study.json", "leads.csv"])
def test_a_second_run_mends_what_a_killed_one_left(tmp_path, study, written, last_file):
    users_files = {".notes.partial": b"mine", "notes.txt": b""}
    fill(tmp_path, users_files)
    assert subprocess.call([sys.executable, "-c", KILLED, STORED, tmp_path, last_file]) == 9
    assert len(list(tmp_path.glob(".*.partial"))) > 1
    write_report(study, tmp_path)
    assert contents(tmp_path) == written | users_files


def test_a_killed_run_of_an_earlier_release_is_mended(tmp_path, study, written):
    """Those releases put the tables in place before study.json."""
    left = {"days.csv": written["days.csv"], f".{'0f' * 16}.partial": written["study.json"]}
    fill(tmp_path, left)
    write_report(study, tmp_path)
    assert contents(tmp_path) == written


def test_a_write_survives_another_process_tidying_the_folder(tmp_path, monkeypatch):
    def replace_after_tidying(source, target):
        monkeypatch.undo()
        delete_partial_files(tmp_path)
        return source.replace(target)

    monkeypatch.setattr(Path, "replace", replace_after_tidying)
    write_files({tmp_path / "a": b"first", tmp_path / "b": b"second"})
    assert contents(tmp_path) == {"a": b"first", "b": b"second"}


def test_a_locked_file_leaves_the_old_results_whole(tmp_path, study, written, monkeypatch):
    def replace(source, target, real=Path.replace):
        if target.name == "ks_tests.csv":
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    fill(tmp_path, written)
    (tmp_path / "fits.csv").unlink()
    before = contents(tmp_path)
    study.source = "other data"
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(OSError, match="ks_tests.csv cannot be written.*open in Excel"):
        write_report(study, tmp_path)
    assert contents(tmp_path) == before


def test_a_lock_is_found_before_the_fits(tmp_path, written, monkeypatch):
    def open_(path, mode="r", *rest, real=Path.open, **options):
        if path.name == "fits.csv" and mode != "r":
            raise PermissionError(13, "Permission denied")
        return real(path, mode, *rest, **options)

    fill(tmp_path, written)
    monkeypatch.setattr(Path, "open", open_)
    with pytest.raises(ValueError, match="fits.csv cannot be written.*Excel"):
        check_folder(tmp_path)


@pytest.mark.filterwarnings("ignore::hawkeslab.HawkesWarning")
def test_a_tilde_is_the_home_folder(tmp_path, study, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    study.save("~/s.json")
    write_report(hl.Study.load("~/s.json"), "~/out")
    hl.study(hl.stand_in("2016-01-05"), n_jobs=1, other_k=(), cache="~/days", progress=False)
    assert [path.name for path in tmp_path.iterdir()] == ["home"]
    assert sorted(path.name for path in tmp_path.glob("home/*")) == ["days", "out", "s.json"]


STUCK = """
import os, time
import hawkeslab as hl
from hawkeslab.studies import workers

def stuck(*task):
    print(os.getpid(), flush=True)
    time.sleep(200)

workers.fit_numbered_day = stuck
hl.study(hl.stand_in("2016-01-05"), n_jobs=2, cache=False, progress=False)
"""


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_an_ended_study_leaves_no_workers(ending):
    with subprocess.Popen([sys.executable, "-c", STUCK], stdout=subprocess.PIPE) as process:
        worker = int(process.stdout.readline())
        getattr(process, ending)()
        try:
            process.communicate(timeout=40)  # the pipe closes when the last worker ends
        except subprocess.TimeoutExpired:
            with contextlib.suppress(OSError):
                os.kill(worker, 15)
            raise
