import datetime
import json
import shutil
from pathlib import Path

import jupytext
import numpy as np
import pytest
from lessons import Lesson, elsewhere, ends, execute

import hawkeslab as hl


def upload(names, name, seed):
    """Give the button a file, as the browser does. Returns its number of events."""
    times = hl.simulate(0.2, 0.3, 1, (0, 500), seed=seed).times
    content = "\n".join(["time", *map(str, times)]).encode()
    item = {"name": name, "type": "text/csv", "size": len(content), "content": memoryview(content)}
    item["last_modified"], button = datetime.datetime.now(datetime.UTC), names["button"]
    button.set_trait("value", {name: item} if isinstance(button.value, dict) else (item,))  # 7 or 8
    return len(times)


def exported():
    return {path: path.read_bytes() for path in Path("exports").rglob("*.*") if path.is_file()}


class Test14(Lesson):
    number = "14"

    @pytest.fixture
    def run_cells(self, tmp_path):
        """Runs the cells that choose and read a file, and any later ones that hold given words."""
        cells = [c.source for c in jupytext.read(self.path).cells if c.cell_type == "code"]
        reads = next(i for i, cell in enumerate(cells) if "source = file_in_use()" in cell)

        def run(names, *later, path=None):
            chosen = cells[: reads + 1] + [next(c for c in cells if word in c) for word in later]
            return "".join(
                execute(cell.replace("PATH = None", f"PATH = {path!r}"), names) for cell in chosen
            )

        with elsewhere(tmp_path):
            yield run

    def test_an_upload_outlives_run_all_and_a_restart(self, run_cells):
        names = {}
        assert "simulated_errors.csv" in run_cells(names)
        count = upload(names, "mesures é.csv", 1)
        assert "mesures é.csv" in names["status"].value
        for kernel in (names, names, {}):
            assert f"File in use: mesures é.csv, with {count} events" in run_cells(kernel)
            assert "mesures é.csv" in kernel["status"].value
        names["back"].click()
        assert "simulated_errors.csv" in run_cells({})
        upload(names, "mesures é.csv", 1)
        assert "mesures é.csv" in run_cells({})

    def test_a_lost_or_bad_file_stops_the_lesson(self, run_cells):
        names = {}
        run_cells(names)
        upload(names, "mine.csv", 1)
        file = names["file_in_use"]()
        file.write_text("no,times\nin,here\n", encoding="utf-8")
        with pytest.raises(ValueError, match="mine.csv"):
            run_cells({})
        shutil.rmtree(file.parent)
        with pytest.raises(FileNotFoundError, match="Upload it again"):
            run_cells({})
        with pytest.raises(FileNotFoundError, match="Correct PATH"):
            run_cells({}, path="mistyped.csv")

    def test_a_path_overrides_an_upload_and_says_so(self, run_cells):
        names = {}
        Path("typed.csv").write_text("\n".join(map(str, range(20))), encoding="utf-8")
        run_cells(names, path="typed.csv")
        upload(names, "mine.csv", 1)
        assert "overrides" in names["status"].value
        assert "File in use: typed.csv" in run_cells(names, path="typed.csv")

    def test_no_file_replaces_the_exports_of_another(self, run_cells):
        names, steps = {}, ("result = hl.analyse", "fit.json")
        run_cells(names, *steps)
        saved = json.loads(Path("exports/fit.json").read_text(encoding="utf-8"))
        assert saved["branching_ratio"] == pytest.approx(0.45, abs=0.05)
        for seed in (1, 2):  # two files, both with the example's name
            before = exported()
            upload(names, "simulated_errors.csv", seed)
            with pytest.raises(AssertionError, match="earlier file"):
                run_cells(names, "fit.json")
            run_cells(names, *steps)
            assert before.items() < exported().items()
            assert len(exported()) == len(before) + 4

    def test_the_example_passes_its_diagnosis(self, lesson):
        low, high = lesson.result.branching_range
        assert 1 / 3 < low < lesson.result.branching_ratio < 0.5 < high
        assert "passes the three residual tests" in lesson.result.verdict

    def test_answer_the_ratio_survives_a_factor_of_three_in_V(self, lesson):
        explorer = hl.explore(lesson.log, M=1)
        V, start = explorer.controls["V"], explorer.fit
        low, high = start.branching_interval()
        for factor in (1 / 3, 0.6, 1.7, 3):
            V.value = start.V * factor
            assert low < explorer.fit.branching_ratio < high
        V.value = ends(V)[1]
        assert explorer.fit.branching_ratio > 0.6
        assert explorer.fit.score < start.score - 30

    def test_answer_a_dead_time_fails_the_test_and_lowers_the_ratio(self, lesson):
        for seed in range(4):
            fits = [hl.fit(lesson.record(d, seed), hl.Constant(), M=1) for d in (0, 1, 2, 3)]
            assert all(fit.ks_test().pvalue < 1e-6 for fit in fits[1:])
            assert (np.diff([fit.branching_ratio for fit in fits]) < 0).all()
        repaired = hl.analyse(lesson.awake).fit
        assert repaired.ks_test().pvalue > 0.05 and 0.35 < repaired.branching_ratio < 0.5

    def test_answer_ridgecrest_is_first_misread_and_then_repaired(self, lesson):
        first = lesson.first_try
        assert first.branching_ratio == pytest.approx(0.07, abs=0.01)
        assert first.branching_range[1] == 1 and "cannot tell" in first.verdict
        assert first.fit.diagnostics()["pvalue"].min() > 0.05
        assert "main shock" in first.verdict
        assert first.fit.background(0.01) > max(200, 5 * first.fit.background(6.9))
        assert lesson.triggered > 0.9 and round(lesson.mu) == 8
        assert lesson.etas.log_likelihood == pytest.approx(3358.01, abs=0.01)  # from a pair sum
        assert lesson.etas.log_likelihood > lesson.alike.log_likelihood + 5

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
