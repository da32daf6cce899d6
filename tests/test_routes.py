"""The README's commands, as printed, in new environments. They run only with `--routes`."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import venv
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from browser import BROWSER, free_port, open_page, run_all_cells, wait_until_listening

from hawkeslab.course.editions import files_with_solutions
from hawkeslab.teaching.contents import LESSONS

playwright = pytest.importorskip("playwright.sync_api")

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")
COMMANDS = re.findall(r"^    (\S.*)", README, re.MULTILINE)
BASE_PYTHON = Path(sys.base_prefix) / "bin" / "python3"


def printed(start):
    """The words of the one command in the README that starts so."""
    (line,) = (line for line in COMMANDS if line.startswith(start))
    return shlex.split(line, comments=True)


@pytest.fixture
def clone(request, tmp_path):
    """The project's files, in a folder with an awkward name."""
    if not request.config.getoption("routes") or not BROWSER or os.name == "nt":
        pytest.skip("pass --routes to try the README's commands. That needs Chromium and POSIX")
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, encoding="utf-8")
    folder = tmp_path / "Übung für alle"
    for name in names.strip("\0").split("\0"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    return folder


def variables(programs):
    """The environment of a user who has only these programs, besides the system's own."""
    ours = ("VIRTUAL_ENV", "PYTHONPATH", "JUPYTER")
    settings = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return settings | {"PATH": f"{programs}{os.pathsep}{os.defpath}", "BROWSER": "true"}


@contextmanager
def serving(words, folder, settings, **streams):
    """Start a command that serves pages, and stop it with all that it has started."""
    with subprocess.Popen(
        words, cwd=folder, env=settings, start_new_session=True, **streams
    ) as run:
        try:
            yield run
        finally:
            os.killpg(run.pid, signal.SIGTERM)


def assert_presents_a_live_deck(words, folder, settings):
    with (
        serving(words, folder, settings, stdout=subprocess.PIPE, encoding="utf-8") as server,
        playwright.sync_playwright() as driver,
    ):
        address = next(line.split()[-1] for line in server.stdout if "The decks are at" in line)
        page = open_page(driver)
        page.goto(address)
        page.goto(page.get_by_role("link").first.evaluate("link => link.href"), timeout=300_000)
        explorer = page.locator(".hawkeslab-explorer").first
        playwright.expect(explorer).to_contain_text("branching ratio", timeout=300_000)
        playwright.expect(page.locator("section.present h2").first).to_contain_text(
            LESSONS[0].title
        )


def test_run_py_leads_to_the_lessons_and_to_a_deck(clone, tmp_path):
    programs = tmp_path / "programs"
    programs.mkdir()
    (programs / "python").symlink_to(BASE_PYTHON)
    port = free_port()
    settings = variables(programs) | {"JUPYTER_PORT": str(port), "JUPYTER_TOKEN": "test"}
    settings["JUPYTERLAB_WORKSPACES_DIR"] = str(tmp_path / "workspaces")
    as_root = ["--allow-root"] if os.geteuid() == 0 else []

    words = [*printed("python run.py  "), *as_root]
    with serving(words, clone, settings) as server, playwright.sync_playwright() as driver:
        wait_until_listening(server, port, seconds=900)
        page = open_page(driver)
        run_all_cells(page, f"http://127.0.0.1:{port}/?token=test")
        playwright.expect(page.get_by_text("[1]:").first).to_be_visible(timeout=300_000)
        assert (
            page.locator(".jp-RenderedText[data-mime-type$=stderr]:has-text('Error')").count() == 0
        )
        listing = page.request.get(f"http://127.0.0.1:{port}/api/contents/notebooks?token=test")
        names = sorted(item["name"] for item in listing.json()["content"])
        assert names == [f"{lesson.name}.ipynb" for lesson in LESSONS]

    through_run_py = ["python", "run.py", *printed("hawkeslab course talks")]
    assert_presents_a_live_deck(through_run_py, clone, settings)


def test_pip_leads_to_the_command_line_a_class_and_a_deck(clone, tmp_path):
    venv.create(clone.parent / "só um env", with_pip=True, symlinks=True)
    settings = variables(clone.parent / "só um env" / "bin")

    def run(words):
        subprocess.run(words, cwd=clone, env=settings, check=True)

    run(printed("pip install --prefer-binary ."))
    run(printed("hawkeslab analyse"))
    run(printed("hawkeslab study --out"))
    assert "ridgecrest" in (clone / "report.html").read_text(encoding="utf-8").lower()
    assert "stand-in" in (clone / "results" / "report.html").read_text(encoding="utf-8")

    run(printed('pip install --prefer-binary ".['))
    run(printed("hawkeslab course class"))
    run([*printed("hawkeslab course site"), "--stills"])  # the sliders take too long to draw here
    assert files_with_solutions(clone / "class") == files_with_solutions(clone / "site") == []

    (clone / "handed-in").mkdir()
    shutil.copy(clone / "class" / "notebooks" / "14_your_own_data.ipynb", clone / "handed-in")
    run(printed("hawkeslab grade"))
    assert len(pd.read_csv(clone / "marks.csv")) == 1

    assert_presents_a_live_deck(printed("hawkeslab course talks"), clone, settings)
