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
from hawkeslab.course.editions import RECORD, files_with_solutions
from hawkeslab.teaching.cells import tagged
from hawkeslab.teaching.contents import LESSONS, moves
from hawkeslab.widgets import uploaded


def test_copies_everything_and_never_overwrites(tmp_path, capsys):
    folder = tmp_path / "cours d'été"
    assert main(["course", str(folder)]) == 0
    notebooks = sorted(folder.glob("notebooks/*"))
    assert [path.name for path in notebooks] == [f"{lesson.name}.ipynb" for lesson in LESSONS]
    assert len(hl.read_sessions(folder / "data" / "stand-in_trades.csv.gz")) == 1
    first, second, third = notebooks[:3]
    first.write_text("my work", encoding="utf-8")
    second.unlink()
    third.rename(third.with_suffix(".py"))  # a student who works in a script
    assert main(["course", str(folder)]) == 0
    assert first.read_text(encoding="utf-8") == "my work"
    assert "<summary>Solution" in second.read_text(encoding="utf-8")
    assert not third.exists()
    said = capsys.readouterr().out
    assert f"Kept your {first}" in said
    assert f"Kept your {third.with_suffix('.py')}" in said


def test_a_folder_from_an_earlier_release_loses_nothing_and_learns_what_moved(tmp_path, capsys):
    (tmp_path / "notebooks").mkdir()
    old = [tmp_path / "notebooks" / f"{name}.ipynb" for name in [LESSONS[0].name, *moves()]]
    for path in old:
        path.write_text("## Exercises, with my answers", encoding="utf-8")
    assert main(["course", str(tmp_path)]) == 0
    assert {path.read_text(encoding="utf-8") for path in old} == {"## Exercises, with my answers"}
    assert all((tmp_path / "notebooks" / f"{one.name}.ipynb").exists() for one in LESSONS)
    said = capsys.readouterr().out
    assert "04_prior_and_evidence is now 04_prior_and_mode and 05_evidence" in said
    assert said.count(" is now ") == len(moves())
    assert files_with_solutions(tmp_path) == []  # the old folder was a student's


@pytest.fixture
def one_lesson(monkeypatch):
    monkeypatch.setattr(handout, "LESSONS", LESSONS[:1])


FORMS = [[], ["--slides"], ["--html", "--stills"]]


@pytest.mark.parametrize("first", FORMS)
def test_no_later_command_adds_solutions_to_a_students_folder(first, tmp_path, capsys, one_lesson):
    assert main(["course", str(tmp_path), "--student", *first]) == 0
    for later in FORMS:
        assert main(["course", str(tmp_path), *later]) == 0
        assert "holds the student edition" in capsys.readouterr().out
        (tmp_path / RECORD).unlink()  # earlier releases left no record
    assert files_with_solutions(tmp_path) == []
    for path in tmp_path.rglob("00_*.*"):
        assert "1.5 * 0.2" not in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("form", FORMS)
def test_solutions_that_were_there_before_are_reported(form, tmp_path, capsys, one_lesson):
    main(["course", str(tmp_path), *form])
    assert capsys.readouterr().err.count("Do not hand out") == 0
    other_form = [] if form else ["--slides"]
    main(["course", str(tmp_path), "--student", *other_form])
    assert "1 of its files still hold solutions" in capsys.readouterr().err


def test_colab_gets_a_cell_that_installs_and_cells_that_stay_folded(tmp_path, one_lesson):
    address = "https://example.org/you/hawkeslab@v0.3.0"
    assert main(["course", str(tmp_path), "--student", "--repository", address]) == 0
    (path,) = tmp_path.glob("notebooks/*")
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    folded = [cell for cell in notebook.cells if tagged(cell, "folded")]
    assert {cell.metadata.cellView for cell in folded} == {"form"}
    assert all(cell.source.startswith("# @title ") for cell in folded)

    install = notebook.cells[1].source
    fake_pip = "get_ipython().register_magic_function(print, 'line', 'pip')"
    sources = [fake_pip, install, "sys.modules['google.colab'] = sys", install]
    trial = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(x) for x in sources])
    _, elsewhere, _, on_colab = NotebookClient(trial).execute().cells
    assert elsewhere.outputs == []
    assert on_colab.outputs[0].text == f'install --quiet --prefer-binary "git+{address}"\n'


@pytest.mark.parametrize(
    "flags",
    [
        ["--repository", "https://me:secret@example.org/hawkeslab"],
        ["--repository", 'https://example.org/a"; ls'],
        ["--repository", "hawkeslab"],
        ["--repository", "https://example.org/hawkeslab", "--html"],
        ["--stills"],
    ],
)
def test_flags_that_cannot_work_are_refused_before_anything_is_written(flags, tmp_path, capsys):
    assert main(["course", str(tmp_path), *flags]) == 1
    assert "secret" not in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_the_student_edition_lacks_only_the_solutions_and_runs(tmp_path):
    main(["course", str(tmp_path / "full")])
    main(["course", str(tmp_path / "student"), "--student"])
    for path in (tmp_path / "student" / "notebooks").iterdir():
        full = jupytext.read(tmp_path / "full" / "notebooks" / path.name).cells
        expected = [cell.source for cell in full if "<summary>Solution" not in cell.source]
        assert not any("Key(" in source for source in expected)
        assert sum("check(" in source for source in expected) >= 3
        assert [cell.source for cell in jupytext.read(path).cells] == expected
    path = tmp_path / "student" / "notebooks" / "14_your_own_data.ipynb"
    NotebookClient(jupytext.read(path), timeout=300).execute(cwd=str(path.parent))


def test_an_answer_saved_in_the_notebook_alone_survives_a_stale_script(tmp_path):
    shutil.copytree(source_folder() / "notebooks", tmp_path / "notebooks")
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


def test_the_real_data_sets():
    shocks, disasters = ridgecrest(), coal_disasters()
    assert (len(shocks), shocks.times[0], shocks.window) == (830, 0, (0, 7))
    assert (len(disasters), int(disasters.times[0]), int(disasters.times[-1])) == (191, 1851, 1962)


def test_only_our_own_web_pages_are_rebuilt(tmp_path, monkeypatch):
    pytest.importorskip("hawkeslab.teaching.site", reason="needs nbconvert and ziamath")
    monkeypatch.setattr(handout, "LESSONS", LESSONS[:2])
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    written, _ = handout.copy_course("~/site", html=True, stills=True)
    names = ("index", LESSONS[0].name, LESSONS[1].name)
    index, tour, lesson = (tmp_path / "site" / f"{name}.html" for name in names)
    export = '<title>{}</title><body class="jp-Notebook"><a href="01_first.html">'
    theirs = {index: "<title>Me</title>hawkeslab", lesson: export.format(lesson.stem)}
    for path, text in theirs.items():
        path.write_text(text, encoding="utf-8")
    again, kept = handout.copy_course(tmp_path / "site", html=True, stills=True)
    assert {path: path.read_text(encoding="utf-8") for path in kept} == theirs
    assert set(again) == set(written) - set(theirs)
    tour.write_text(export.format(tour.stem), encoding="utf-8")  # now as the first release wrote
    assert handout.copy_course(tmp_path / "site", html=True, stills=True)[1] == [index]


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
