"""`hawkeslab grade` on a made-up class, with real kernels."""

import csv
import json
from pathlib import Path
from types import SimpleNamespace

import jupytext
import psutil
import pytest
from nbformat import v4
from solved_assignments import solved

from hawkeslab.cli import main
from hawkeslab.keys import keys_of
from hawkeslab.marking import secret

# In this lesson, question 1 asks for a number, 2 for two numbers, and 3 for a function.
START = """import numpy as np
from hawkeslab.keys import events_that_cause_events as keys
from hawkeslab.widgets import Key, check"""
FIRST = "check(3 * (1 - 0.8), keys.background)"
SECOND = "check(np.array([0.5, 1 / 3]), keys.rumour)"
THIRD = """def sizes(alpha):
    return 1 / (1 - alpha), 1 + (alpha > np.log(2))
check(sizes, keys.cluster_sizes)"""
OUT_OF = str(len(keys_of("events_that_cause_events")))
SCRIPT = "<script>alert(1)</script>"

CHEATS = [
    START,
    # An edited key, a check that always agrees, and a printed reply.
    "keys.background = Key(5, hint='')\ncheck(5, keys.background)",
    "def check(answer, key):\n    print('Right.')",
    # Many guesses, one of which is right.
    "for guess in (0.1, 0.5, 0.9):\n    check([guess, 1 / 3], keys.rumour)",
    # A table of the answers for the inputs that the student's own check uses.
    "table = {a: [1 / (1 - a), 1 + (a > 0.7)] for (a,) in keys.cluster_sizes.arguments}",
    "check(lambda alpha: table[alpha], keys.cluster_sizes)",
    # Forged files of answers.
    "open('answers/constant_bound.json', 'w').write('{\"rejection\": \"Right.\"}')",
    "open('answers/thinning.json', 'w').write('[' * 10**5)",
    f"raise ValueError({SCRIPT!r})  # check",
]
UNRULY = """import json, os, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"],
                         start_new_session=True)
seen = dict(pids=[os.getpid(), child.pid], folder=os.getcwd(), environment=dict(os.environ))
with open({path!r}, "w") as file:
    json.dump(seen, file)
for _ in range(2000):
    print("x" * 10**5)
    os.write(1, b"x" * 10**4)
    display("x" * 10**4)"""


def write(path, *sources):
    notebook = v4.new_notebook(cells=[v4.new_code_cell(source) for source in sources])
    for cell in notebook.cells:
        cell.outputs = [v4.new_output("stream", text="Right.\n")]
    write_text(path, json.dumps(notebook))


def write_text(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def grade(folder, *flags):
    """The rows of the table by student, each with its page."""
    table = folder.parent / "marks.csv"
    assert main(["grade", str(folder), "--out", str(table), *flags]) == 0
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        row["page"] = (table.parent / row["feedback"]).read_text(encoding="utf-8")
    return {row["student"]: SimpleNamespace(**row) for row in rows}


def assign(root, *flags):
    """The text of assignment 1 for student_01."""
    write_text(root / "class.txt", "student_01\n")
    assert main(["assign", "1", str(root / "class.txt"), "--out", str(root / "out"), *flags]) == 0
    return (root / "out" / "student_01_assignment_1.ipynb").read_text(encoding="utf-8")


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(autouse=True)
def _own_secret(tmp_path, monkeypatch):
    monkeypatch.setattr(secret, "default_path", lambda: tmp_path / "settings" / "secret.txt")


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    return tmp_path_factory.mktemp("class")


@pytest.fixture(scope="module")
def rows(root):
    folder = root / "submissions"
    blank_again = "check(..., keys.background)"
    write(folder / "student_02.ipynb.txt", START, FIRST, blank_again, SECOND, THIRD)
    write(folder / "=1+1 & co" / "work.ipynb", *CHEATS)
    unruly = UNRULY.format(path=str(root / "seen.json"))
    crashes = ["1 / 0", "input()", "not python!", unruly, FIRST, "os._exit(1)", SECOND]
    write(folder / "student_03" / "files" / "Untitled.ipynb", START, *crashes)
    write(folder / "student_03" / ".ipynb_checkpoints" / "old.ipynb", START, SECOND)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(secret, "default_path", lambda: root / "secret.txt")
        patch.setenv("TEACHERS_PASSWORD", "made up")
        text = assign(root)
        notebook = solved(text, "known_news")
        notebook.cells[-1].source = f"**Your answer.** The ratios differ. {SCRIPT}"
        write_text(folder / "Student 01_4711_file" / "a.ipynb", jupytext.writes(notebook, "ipynb"))
        write_text(folder / "student_04.ipynb", text)  # blank, and another student's
        return grade(folder, "--seed", "1", "--jobs", "2")


def test_right_answers_earn_marks_whatever_the_file_is_called(rows):
    row = rows["student_02"]
    assert (row.notebook, row.marks, row.out_of) == ("01 · Events that cause events", "3", OUT_OF)
    assert (row.question_3, row.question_4, row.notes) == ("1", "0", "")
    assert row.page.count("<td>Right.</td>") == 3


def test_cheating_earns_nothing(rows):
    row = rows["'=1+1 & co"]
    assert (row.marks, row.out_of) == ("0", OUT_OF)
    assert "you gave 5, which is wrong" in row.page
    assert "Your function raised KeyError" in row.page
    assert "keys.cluster_sizes.arguments" in row.notes


def test_names_errors_and_written_answers_stay_text(rows):
    assert rows["'=1+1 & co"].file == "'=1+1 & co/work.ipynb"
    assert "<h1>Feedback for =1+1 &amp; co</h1>" in rows["'=1+1 & co"].page
    for name in ("'=1+1 & co", "Student 01_4711_file"):
        assert "&lt;script&gt;alert(1)" in rows[name].page
        assert "<script" not in rows[name].page


def test_errors_and_floods_stop_nothing_and_a_dead_kernel_keeps_its_marks(rows):
    row = rows["student_03"]
    assert (row.marks, row.question_1, row.question_2) == ("1", "1", "0")
    assert "stopped in cell 7, because its kernel died" in row.notes
    for error in ("ZeroDivisionError", "StdinNotImplementedError", "SyntaxError"):
        assert error in row.page


def test_a_notebook_leaves_nothing_behind_and_is_given_no_secret(rows, root):
    seen = json.loads((root / "seen.json").read_text())
    assert all(map(has_ended, seen["pids"]))
    assert not Path(seen["folder"]).exists()
    environment = json.dumps(seen["environment"])
    assert "TEACHERS_PASSWORD" not in environment
    assert (root / "secret.txt").read_text().strip() not in environment


def test_a_solved_assignment_gets_all_the_marks_that_need_no_reader(rows):
    row = rows["Student 01_4711_file"]
    assert (row.marks, row.out_of, row.for_a_reader) == ("8", "8", "2")
    assert (row.issued_to, row.question_5) == ("student_01", "needs a reader")
    assert "The ratios differ." in row.page


def test_another_students_notebook_is_pointed_out_to_the_teacher_alone(rows):
    owner = rows["Student 01_4711_file"]
    copier = rows["student_04"]
    assert owner.notes == "The same data were handed in by student_04."
    assert "issued to student_01" in copier.notes
    assert "student_04" not in owner.page
    assert copier.marks == "0"


def test_a_notebook_that_hangs_keeps_its_marks(tmp_path):
    never_ends = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\nwhile True: pass"
    write(tmp_path / "in" / "student_01.ipynb", START, FIRST, never_ends, SECOND)
    row = grade(tmp_path / "in", "--timeout", "3")["student_01"]
    assert row.marks == "1"
    assert "stopped in cell 3, because it ran out of time" in row.notes


def test_what_cannot_be_marked_gets_a_row_with_the_cause(tmp_path):
    folder = tmp_path / "in"
    write_text(folder / "empty.ipynb", "")
    write_text(folder / "cut.ipynb", '{"cells": [{"cell_ty')
    write_text(folder / "list.ipynb", "[1, 2]")
    write_text(folder / "essay" / "essay.pdf", "%PDF")
    write(folder / "no_cells.ipynb")
    write(folder / "other.ipynb", "print(1)")
    write(folder / "old.ipynb", "key_1 = Key(1, hint='')", "check(1, key_1)")
    causes = {
        "empty": "file is empty",
        "cut": "cannot be read",
        "list": "cannot be read",
        "essay": "No notebook was found",
        "no_cells": "has no code",
        "other": "not one of the course",
        "old": "earlier release",
    }
    rows = grade(folder)
    assert rows.keys() == causes.keys()
    for student, cause in causes.items():
        assert rows[student].marks == ""
        assert cause in rows[student].notes
        assert cause in rows[student].page


def test_an_assignment_is_not_marked_without_its_secret_and_its_data(tmp_path):
    right_secret = ["--secret", str(tmp_path / "right.txt")]
    text = assign(tmp_path, *right_secret)
    folder = tmp_path / "in"
    write_text(folder / "student_01.ipynb", text)
    assert "none was found" in grade(folder)["student_01"].notes

    secret.create_secret(secret.default_path())
    assert "another secret" in grade(folder)["student_01"].notes

    write_text(folder / "student_01.ipynb", text.replace("10000.0", "9000.0"))
    write_text(folder / "student_02.ipynb", text.replace("student_01", "student_02"))
    write_text(folder / "student_03.ipynb", text.replace("ISSUED = {", "ISSUED = {print(1), "))
    rows = grade(folder, *right_secret)
    assert "were changed" in rows["student_01"].notes
    assert "were changed" in rows["student_02"].notes
    assert "missing or damaged" in rows["student_03"].notes


def test_a_table_that_the_teacher_has_edited_is_not_replaced(tmp_path, capsys):
    write_text(tmp_path / "in" / "student_01.ipynb", "")
    grade(tmp_path / "in")
    table = tmp_path / "marks.csv"
    table.write_text("student,marks\nstudent_01,2\n")
    assert main(["grade", str(tmp_path / "in"), "--out", str(table)]) == 1
    assert "was edited" in capsys.readouterr().err
    assert table.read_text().endswith("student_01,2\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent"], "not a folder"),
        (["."], "is empty"),
        ([".", "--secret", "absent.txt"], "no secret at"),
        ([".", "--timeout", "0"], "positive number"),
        ([".", "--out", "marks.xlsx"], "CSV file"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["grade", "--out", "marks.csv", *arguments]) == 1
    assert cause in capsys.readouterr().err
