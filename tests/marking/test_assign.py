"""`hawkeslab assign`, and the class lists that it reads."""

import nbformat
import pandas as pd
import pytest

from hawkeslab.cli import main
from hawkeslab.marking.class_list import read_class_list
from hawkeslab.marking.file_names import file_stems

NAMES = ["student_01", "étudiant 02"]


@pytest.fixture
def assign(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(names, secret="secret.txt"):
        (tmp_path / "class.txt").write_text("\n".join(names), encoding="utf-8")
        return main(["assign", "2", "class.txt", "--out", "out", "--secret", secret])

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_late_student_changes_nobodys_notebook(assign, tmp_path):
    assert assign(NAMES) == 0
    before = contents(tmp_path / "out")
    assert assign(["student_00", *NAMES]) == 0
    after = contents(tmp_path / "out")
    assert len(after) == 3
    assert before.items() < after.items()


def test_another_secret_replaces_no_notebook(assign, tmp_path, capsys):
    assign(NAMES)
    before = contents(tmp_path / "out")
    assert assign(NAMES, secret="other.txt") == 1
    assert "has other contents" in capsys.readouterr().err
    assert contents(tmp_path / "out") == before


def test_a_weak_secret_and_a_secret_among_the_notebooks_are_refused(assign, tmp_path, capsys):
    (tmp_path / "weak.txt").write_text("1234")
    assert assign(NAMES, secret="weak.txt") == 1
    assert "could guess it" in capsys.readouterr().err
    assert assign(NAMES, secret="out/secret.txt") == 1
    assert not (tmp_path / "out").exists()


def test_a_name_is_never_code_or_a_path(assign, tmp_path):
    name = "../o'x\\\"} + print(1) #"
    assert assign([name]) == 0
    (path,) = (tmp_path / "out").iterdir()
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    variables = {}
    exec(notebook.cells[1].source, variables)
    assert variables["ISSUED"]["student"] == name


def test_similar_names_get_different_files():
    assert file_stems(["a b", "A/B", "a_b_2", "?"]) == ["a_b", "A_B_2", "a_b_2_2", "student"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "student_01\n\n étudiant  02 \n",
        "Student\r\n-------\r\nstudent_01\r\nétudiant 02",
        "Students\n;\nID;Full name\n1;student_01\n2;étudiant 02\n;\n",
        'group, name\n"a, b", student_01\nc, "étudiant 02"\n',
        "name\tid\nstudent_01\t1\nétudiant 02\t2\n",
    ],
)
def test_class_lists_as_people_save_them(text, encoding, tmp_path):
    (tmp_path / "class.csv").write_bytes(text.encode(encoding))
    assert read_class_list(tmp_path / "class.csv") == NAMES


def test_a_workbook_with_a_name_in_two_columns(tmp_path):
    table = pd.DataFrame({"First name": ["student", "student"], "Last name": ["A", "B"]})
    table.to_excel(tmp_path / "class.xlsx", index=False)
    names = read_class_list(tmp_path / "class.xlsx", ["first name", "last name"])
    assert names == ["student A", "student B"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "names no students"),
        ("student_01\nstudent_01\n", "2 times"),
        ("student_01,a\nstudent_02,b\n", "has no column called"),
        ("student,group\n,a\n", "no name in the row"),
    ],
)
def test_an_unclear_class_list_is_refused(text, cause, tmp_path):
    (tmp_path / "class.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        read_class_list(tmp_path / "class.csv")
