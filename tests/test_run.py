"""run.py's set-up, in a scratch folder, with pip, venv and the compiler played by fakes."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import run

ROOT = Path(__file__).parents[1]
RUN_WITH_LOG = run.run_with_log


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """The steps that set-up takes. The one named by `steps.stop` meets Ctrl+C."""

    class Steps(list):
        stop = None

        def take(self, name):
            self.append(name)
            if name == self.stop:
                raise KeyboardInterrupt

    def create(folder, **options):
        taken.take("venv")
        run.PYTHON.parent.mkdir(exist_ok=True)
        run.PYTHON.touch()

    def pip(line):
        assert "--prefer-binary" in line
        taken.take(line[-1])
        return 0

    for name in ("ENVIRONMENT", "PYTHON", "DONE", "LOG", "ROOT"):
        monkeypatch.setattr(run, name, tmp_path / getattr(run, name).relative_to(ROOT))
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "hawkeslab").mkdir()
    (tmp_path / "hawkeslab/loops.py").touch()
    taken = Steps()
    monkeypatch.setattr(run.venv, "create", create)
    monkeypatch.setattr(run, "run_with_log", pip)
    monkeypatch.setattr(run.subprocess, "call", lambda *line, **where: taken.take("compile"))
    return taken


def test_each_step_is_taken_only_when_needed(steps, tmp_path):
    def again(*extras):
        steps.clear()
        run.set_up(*extras)
        return steps

    assert again() == ["venv", ".[lab]", "compile"]
    assert again() == []
    assert again(("lab", "test")) == [".[lab,test]", "compile"]
    assert again() == again(("lab", "test")) == []
    os.utime(tmp_path / "hawkeslab/loops.py", (1e9, 1e9))
    assert again() == ["compile"]
    (tmp_path / "pyproject.toml").write_text("# changed", encoding="utf-8")
    assert again() == [".[lab]", "compile"]


@pytest.mark.parametrize("at", range(3))
def test_after_ctrl_c_the_next_run_carries_on(steps, capsys, at):
    every = ["venv", ".[lab]", "compile"]
    steps.stop = every[at]
    with pytest.raises(SystemExit, match="130"):
        run.set_up()
    assert "again to carry on" in capsys.readouterr().err
    steps.stop = None
    run.set_up()
    assert steps == every[: at + 1] + every[at:]


def test_a_package_that_was_cut_short_is_installed_again(steps):
    packages = run.ENVIRONMENT / ("Lib" if run.WINDOWS else "lib/python3") / "site-packages"
    for name in ("whole", "half"):
        (packages / f"{name}.dist-info").mkdir(parents=True)
    (packages / "whole.dist-info/INSTALLER").touch()
    run.set_up()
    assert [path.name for path in packages.iterdir()] == ["whole.dist-info"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("HINT: this system does not have Windows Long Path support enabled", "short path"),
        ("[WinError 206] The filename or extension is too long", "short path"),
        ("ERROR: No matching distribution found for numba>=0.59", "older Python"),
        ("Retrying (Retry(total=0)) ... No matching distribution found for numba", "network"),
        ("[Errno 28] No space left on device", "disk is full"),
        ("something new", "See pip's words"),
    ],
)
def test_a_failed_install_names_its_cause(steps, monkeypatch, capsys, words, cause):
    failing = [sys.executable, "-c", f"raise SystemExit({words!r})"]
    monkeypatch.setattr(run, "run_with_log", lambda line: RUN_WITH_LOG(failing))
    with pytest.raises(SystemExit, match=cause) as stopped:
        run.set_up()
    assert ("network" in stopped.value.code) == (cause == "network")
    assert words in capsys.readouterr().err
    assert run.DONE.read_text(encoding="utf-8") == str(run.ROOT)


def test_too_long_a_path_is_refused_before_any_download(steps, monkeypatch):
    monkeypatch.setattr(run, "WINDOWS", True)
    monkeypatch.setattr(run, "DEEPEST", 300)  # a name that every system refuses
    with pytest.raises(SystemExit, match="too long.*Move the folder"):
        run.set_up()
    assert steps == []
    monkeypatch.setattr(run, "DEEPEST", 3)
    run.set_up()
    assert steps[0] == "venv"


def test_jupyterlab_finds_the_setting_that_stops_its_news(tmp_path):
    pytest.importorskip("jupyterlab")
    code = (
        "import json; from jupyter_server.services.config import ConfigManager as Manager; "
        "print(json.dumps(Manager(config_dir_name='labconfig').get('default_setting_overrides')))"
    )
    found = subprocess.check_output([sys.executable, "-c", code], env=run.variables(), cwd=tmp_path)
    assert json.loads(found)["@jupyterlab/apputils-extension:notification"]["fetchNews"] == "false"
