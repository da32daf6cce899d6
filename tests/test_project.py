"""The set-up files and the manual must stay in step with the code."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import hawkeslab as hl

ROOT = Path(__file__).parents[1]


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def test_the_conda_environment_matches_pyproject():
    project = tomllib.loads(read("pyproject.toml"))["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["lab"], *extras["test"]]
    listed = re.findall(r"^ +- (\S+>=\S+)$", read("environment.yml"), re.MULTILINE)
    bounds = dict(x.split(">=") for x in wanted)  # the extra may raise a bound
    assert dict(x.split(">=") for x in listed) == bounds
    # Binder understands only "python=", so the file pins the oldest version that we support.
    (pin,) = re.findall(r"^  - python=([\d.]+)", read("environment.yml"), re.MULTILINE)
    assert project["requires-python"] == f">={pin}"


def test_the_version_is_the_one_cited_and_the_newest_in_the_changelog():
    assert f"\nversion: {hl.__version__}\n" in read("CITATION.cff")
    assert re.findall(r"^## (.*)", read("CHANGELOG.md"), re.MULTILINE)[0] == hl.__version__


def test_the_readmes_python_runs_and_says_what_is_quoted(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", read("README.md"), re.DOTALL)
    exec(code, {})
    quote, said = " ".join(re.findall("^> (.*)", read("README.md"), re.M)), capsys.readouterr().out
    parts = [part.strip() for part in re.split(r"\[\.\.\.\]|\*\*\w+\.\*\*", quote)]
    assert any(parts)
    assert [part for part in parts if part not in said] == []


@pytest.mark.parametrize(
    "page", [*ROOT.glob("*.md"), *ROOT.glob("d[oa]*/*.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_public_name_loads_and_is_documented():
    for name in hl.__all__:
        assert getattr(hl, name).__doc__
        assert re.search(rf"\b{name}\b", read("docs/api.md")), name


def test_run_py_needs_only_the_standard_library():
    code = "import run; print(run.command(['test', '-x'])[2::8], run.command(['--port=9'])[2::2])"
    output = subprocess.check_output([sys.executable, "-S", "-c", code], cwd=ROOT, text=True)
    assert output.strip() == "['pytest', '-x'] ['jupyterlab', '--port=9']"


def test_works_where_numba_can_cache_nothing(tmp_path):
    # A file where each cache folder should be stops even the superuser from writing there.
    package = shutil.copytree(
        ROOT / "hawkeslab",
        tmp_path / "só leitura" / "hawkeslab",
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    for module in list(package.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()
    blocked = dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(package / "__pycache__")
    )
    code = "import hawkeslab as hl; print(len(hl.simulate(1, 0.5, 1, (0, 100), seed=1)))"
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=package.parent,
        env=os.environ | blocked,
        capture_output=True,
        text=True,
        check=True,
    )
    assert int(done.stdout) == len(hl.simulate(1, 0.5, 1, (0, 100), seed=1))
    assert done.stderr.count("is compiling") == 1
    assert "NUMBA_CACHE_DIR" in done.stderr or os.name == "nt"  # Windows finds its cache otherwise
