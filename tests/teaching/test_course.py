import io
import shutil
import subprocess
import sys
from datetime import UTC, datetime

import ipywidgets
import jupytext
import nbformat
import pytest
from nbclient import NotebookClient

import hawkeslab as hl
from hawkeslab.cli import main
from hawkeslab.course import coal_disasters, handout, ridgecrest, source_folder
from hawkeslab.teaching.cells import STILLS, is_widget
from hawkeslab.widgets import uploaded


def test_copies_everything_and_never_overwrites(tmp_path, capsys):
    folder = tmp_path / "cours d'été"
    assert main(["course", str(folder)]) == 0
    built = list((source_folder() / "notebooks").glob("[0-9]*.ipynb"))
    assert len(list(folder.glob("notebooks/*"))) == 2 * len(built) > 0
    assert len(hl.read_sessions(folder / "data" / "stand-in_trades.csv.gz")) == 1
    first, second, third = sorted(folder.glob("notebooks/*.ipynb"))[:3]
    first.write_text("my work", encoding="utf-8")
    for lost in (first.with_suffix(".py"), second, second.with_suffix(".py")):
        lost.unlink()
    assert main(["course", str(folder), "--student"]) == 0
    assert first.read_text(encoding="utf-8") == "my work"
    assert not first.with_suffix(".py").exists()
    assert "<summary>Solution" not in second.read_text(encoding="utf-8")
    assert "<summary>Solution" in third.read_text(encoding="utf-8")
    assert f"Kept your {first}" in capsys.readouterr().out


def test_the_student_edition_lacks_only_the_solutions_and_runs(tmp_path):
    main(["course", str(tmp_path / "full")])
    main(["course", str(tmp_path / "student"), "--student"])
    for path in (tmp_path / "student" / "notebooks").iterdir():
        full = jupytext.read(tmp_path / "full" / "notebooks" / path.name).cells
        expected = [cell.source for cell in full if "<summary>Solution" not in cell.source]
        assert sum("check(" in source for source in expected) >= 3
        assert [cell.source for cell in jupytext.read(path).cells] == expected
    path = tmp_path / "student" / "notebooks" / "14_your_own_data.ipynb"
    NotebookClient(jupytext.read(path), timeout=300).execute(cwd=str(path.parent))


@pytest.mark.parametrize("copy", ["clone", "handed out"])
def test_an_answer_saved_in_the_notebook_alone_survives_a_stale_script(copy, tmp_path):
    if copy == "clone":
        shutil.copytree(source_folder() / "notebooks", tmp_path / "notebooks")
    else:
        main(["course", str(tmp_path)])
    manager = jupytext.TextFileContentsManager(root_dir=str(tmp_path))  # as in JupyterLab
    for path in sorted((tmp_path / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        notebook.cells.append(nbformat.v4.new_code_cell("my_answer = 42"))
        nbformat.write(notebook, path)
        path.with_suffix(".py").touch()  # a copy or a clone can leave the script the newer
        model = manager.get(f"notebooks/{path.name}")
        assert model["content"].cells[-1].source == "my_answer = 42"
        manager.save(model, f"notebooks/{path.name}")
        assert "my_answer" in path.read_text(encoding="utf-8")


def test_the_sites_pictures_stay_out_of_the_notebooks(tmp_path, monkeypatch):
    lesson = handout.read_lessons()[handout.TOUR]
    widget = next(x for cell in lesson.cells for x in cell.get("outputs", []) if is_widget(x))
    widget.metadata[STILLS] = [{"values": "", "text": "", "webp": ""}]
    monkeypatch.setattr(handout, "read_lessons", lambda student: {handout.TOUR: lesson})
    written, _ = handout.copy_course(tmp_path)
    notebook = written[0].read_text(encoding="utf-8")
    assert "image/png" in notebook and STILLS not in notebook


def test_the_real_data_sets():
    shocks, disasters = ridgecrest(), coal_disasters()
    assert (len(shocks), shocks.times[0], shocks.window) == (830, 0, (0, 7))
    assert (len(disasters), int(disasters.times[0]), int(disasters.times[-1])) == (191, 1851, 1962)


def test_only_our_own_web_pages_are_rebuilt(tmp_path, monkeypatch):
    pytest.importorskip("hawkeslab.teaching.site", reason="needs nbconvert and ziamath")
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    written, _ = handout.copy_course("~/site", html=True)
    index, tour, lesson = written[:3]
    export = '<title>{}</title><body class="jp-Notebook"><a href="01_first.html">'
    theirs = {index: "<title>Me</title>hawkeslab", lesson: export.format(lesson.stem)}
    for path, text in theirs.items():
        path.write_text(text, encoding="utf-8")
    again, kept = handout.copy_course(tmp_path / "site", html=True)
    assert {path: path.read_text(encoding="utf-8") for path in kept} == theirs
    assert set(again) == set(written) - set(theirs)
    tour.write_text(export.format(tour.stem), encoding="utf-8")  # now as the first release wrote
    assert handout.copy_course(tmp_path / "site", html=True)[1] == [index]


def test_an_upload_reaches_the_reader():
    button = ipywidgets.FileUpload()
    assert uploaded(button) is None
    content = b"time\n1\n2.5\n4\n"
    if ipywidgets.__version__.startswith("7"):
        button.set_trait("value", {"t.csv": {"content": content}})
    else:
        about = {"name": "t.csv", "type": "", "size": 13, "last_modified": datetime.now(UTC)}
        button.value = [about | {"content": memoryview(content)}]
    assert isinstance(uploaded(button), io.BytesIO)
    assert hl.read_events(uploaded(button)).times.tolist() == [1, 2.5, 4]


def test_a_lessons_data_loads_no_notebook_library():
    code = """import sys, hawkeslab.course
print(sorted(set(sys.modules) & set(["jupytext", "nbformat", "scipy.stats"])))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
