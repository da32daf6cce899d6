"""Lesson 14's upload, its answers, and the claims in its prose."""

import datetime
import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from lessons import Lesson, elsewhere, execute

import hawkeslab as hl

READ = "events = events_in_use()"
ANALYSE = "result = hl.analyse(events)"
EXPORT = "fit.json"


def send(names, name, content):
    """Give the button a file, as the browser does."""
    item = {"name": name, "type": "text/csv", "size": len(content), "content": memoryview(content)}
    item["last_modified"] = datetime.datetime.now(datetime.UTC)
    button = names["chooser"].button
    button.set_trait("value", {name: item} if isinstance(button.value, dict) else (item,))  # 7 or 8


def upload(names, name, seed):
    """Upload a good file, and return its number of events."""
    times = hl.simulate(0.2, 0.3, 1, (0, 500), seed=seed).times
    send(names, name, "\n".join(["time", *map(str, times)]).encode())
    return len(times)


def status(names):
    """The HTML beside the buttons."""
    return names["chooser"].status.value


def stop_message(code, names):
    """Run a cell that must stop, and return the one line that Jupyter shows for it."""
    with pytest.raises(names["Stop"]) as stopped:
        execute(code, names)
    (line,) = stopped.value._render_traceback_()
    return line


def exported():
    return {path: path.read_bytes() for path in Path("exports").rglob("*.*") if path.is_file()}


class Test14(Lesson):
    number = "14"

    @pytest.fixture
    def cell(self, cells):
        """Finds the first code cell that holds given words."""
        code = [cell.source for cell in cells if cell.cell_type == "code"]
        return lambda words: next(source for source in code if words in source)

    @pytest.fixture
    def run_cells(self, cell, tmp_path):
        """Runs the cells up to the buttons, and then any later ones that hold given words."""
        opening = ("setup()", "PATH = None", "class Chooser", "chooser = Chooser()")

        def run(names, *later, path=None):
            sources = [cell(words) for words in (*opening, *later)]
            sources = [source.replace("PATH = None", f"PATH = {path!r}") for source in sources]
            return "".join(execute(source, names) for source in sources)

        with elsewhere(tmp_path):
            yield run

    def test_an_upload_is_read_at_once_and_outlives_a_restart(self, run_cells):
        names = {}
        assert "simulated_errors.csv" in run_cells(names, READ)
        count = upload(names, "mesures é.csv", 1)
        assert f"Read {count} events from mesures é.csv." in status(names)
        for kernel in (names, names, {}):
            assert f"File in use: mesures é.csv, with {count} events" in run_cells(kernel, READ)
            assert "mesures é.csv" in status(kernel)
        names["chooser"].back.click()
        assert "Read 1,963 events from simulated_errors.csv." in status(names)
        assert "simulated_errors.csv" in run_cells({}, READ)
        upload(names, "mesures é.csv", 1)
        assert "mesures é.csv" in run_cells({}, READ)

    @pytest.mark.parametrize(
        ("content", "words"),
        [
            (b"", "is empty"),
            (b"no,times\nin,<img src=x>\n", "&lt;img src=x&gt;"),
            (bytes(range(256)), "binary file"),
            (b"time\n1\n2\n", "It holds 2 events"),
            (json.dumps([list(range(20)), list(range(30))]).encode(), "several sequences"),
        ],
        ids=["empty", "markup in a cell", "binary", "too short", "several sequences"],
    )
    def test_a_bad_upload_is_explained_at_once_and_stops_later_cells(
        self, run_cells, cell, content, words
    ):
        names = {}
        run_cells(names, READ)
        names["result"] = SimpleNamespace(fit=SimpleNamespace(events=names["events"]))
        send(names, "R&D.txt", content)
        assert "R&amp;D.txt cannot be used." in status(names)
        assert words in status(names) and "<img" not in status(names)

        # The example's events are still in the kernel, and no cell may go on with them.
        for step in (ANALYSE, READ, ANALYSE, "result.table", "hl.explore", EXPORT):
            message = stop_message(cell(step), names)
            assert "R&D.txt" in message and len(message) < 80

        restarted = {}
        run_cells(restarted)
        assert words in status(restarted)
        for step in (READ, ANALYSE):
            assert "R&D.txt" in stop_message(cell(step), restarted)

    def test_a_lost_file_stops_the_lesson(self, run_cells, cell):
        names = {}
        run_cells(names)
        upload(names, "mine.csv", 1)
        shutil.rmtree(names["file_in_use"]().parent)
        assert "mine.csv cannot be used" in stop_message(cell(READ), names)
        assert "Upload it again" in status(names)
        run_cells(names, path="mistyped.csv")
        assert "Correct PATH" in status(names)
        assert "mistyped.csv cannot be used" in stop_message(cell(READ), names)

    def test_a_path_overrides_an_upload_and_says_so(self, run_cells):
        names = {}
        Path("typed.csv").write_text("\n".join(map(str, range(20))), encoding="utf-8")
        run_cells(names, path="typed.csv")
        upload(names, "mine.csv", 1)
        assert "overrides" in status(names)
        assert "File in use: typed.csv" in run_cells(names, READ, path="typed.csv")

    def test_no_file_replaces_the_exports_of_another(self, run_cells, cell):
        names = {}
        run_cells(names, READ, ANALYSE, EXPORT)
        saved = json.loads(Path("exports/fit.json").read_text(encoding="utf-8"))
        assert saved["branching_ratio"] == pytest.approx(0.45, abs=0.05)
        for seed in (1, 2):  # two files, both with the example's name
            before = exported()
            upload(names, "simulated_errors.csv", seed)
            run_cells(names, READ)
            assert "run all the cells again" in stop_message(cell(EXPORT), names)
            run_cells(names, READ, ANALYSE, EXPORT)
            assert before.items() < exported().items()
            assert len(exported()) == len(before) + 4

    def test_the_example_passes_its_diagnosis(self, lesson):
        low, high = lesson.result.branching_range
        assert 1 / 3 < low < lesson.result.branching_ratio < 0.5 < high
        assert "passes the three residual tests" in lesson.result.verdict

    def test_the_best_fits_agree_except_for_the_constant(self, lesson):
        ratios = lesson.result.table["branching_ratio"].round(2)
        assert ratios[:6].between(0.43, 0.47).all()
        assert (lesson.result.table["background"][6], ratios[6]) == ("constant", 0.81)

    def test_answer_the_ratio_changes_only_where_the_score_has_fallen(self, lesson):
        explorer = hl.explore(lesson.log, M=1)
        start = explorer.fit
        low, high = start.branching_interval()
        assert abs(start.V - 240) < 15
        for V in (100, 1000):
            explorer.controls["V"].value = V
            assert low < explorer.fit.branching_ratio < high
        explorer.controls["V"].value = 10_000
        assert explorer.fit.branching_ratio == pytest.approx(0.6, abs=0.01)
        assert explorer.fit.score < start.score - 30

    def test_answer_a_dead_time_fails_the_test_and_lowers_the_ratio(self, lesson):
        assert lesson.recorder.controls["dead_time"].value == 0  # it must not show the answer
        for seed in range(4):
            fits = [hl.fit(lesson.record(d, seed), hl.Constant(), M=1) for d in (0, 1, 2, 3)]
            assert all(fit.ks_test().pvalue < 1e-6 for fit in fits[1:])
            assert (np.diff([fit.branching_ratio for fit in fits]) < 0).all()
        repaired = hl.analyse(lesson.repaired).fit
        assert repaired.ks_test().pvalue > 0.05 and 0.35 < repaired.branching_ratio < 0.5

    def test_answer_ridgecrest_is_first_misread_and_then_repaired(self, lesson):
        first = lesson.first_try
        assert first.branching_ratio == pytest.approx(0.07, abs=0.01)
        assert first.branching_range[1] == 1 and "cannot tell" in first.verdict
        assert first.fit.diagnostics()["pvalue"].min() > 0.05
        assert "main shock" in first.verdict
        assert first.fit.background(0.01) > max(200, 5 * first.fit.background(6.9))
        assert round(100 * lesson.triggered) == 93
        assert lesson.etas.log_likelihood == pytest.approx(3358.01, abs=0.01)  # from a pair sum

    def test_the_negative_control_passes_for_any_seed(self, lesson):
        for seed in range(1, 6):
            control = hl.simulate(lesson.log_fit.background, 0, 1, lesson.log.window, seed=seed)
            assert hl.analyse(control).branching_ratio < 0.15

    @pytest.mark.parametrize("seed", range(1, 4))
    def test_answer_a_rhythm_passes_for_triggering_until_the_cycle_is_found(self, lesson, seed):
        mail = lesson.inbox(seed)
        result = hl.analyse(mail)
        assert result.branching_ratio < 0.05 < 0.5 < hl.fit(mail).branching_ratio
        assert result.fit.cycle.name == "daily"
        hourly = result.fit.cycle.shape.reshape(24, -1).mean(axis=1)
        assert hourly[10:16].min() > 5 * hourly[:8].max()
