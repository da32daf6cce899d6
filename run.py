"""Set up hawkeslab and open the course. Needs only Python 3.11 or later.

python run.py [arguments for JupyterLab]     open the notebooks
python run.py test [arguments for pytest]    run the tests, and every notebook
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def set_up() -> None:
    """Make the environment and install into it, unless that is already done."""
    wanted = [str(ROOT), hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()]
    stamp = ENVIRONMENT / "installed.txt"
    found = stamp.read_text(encoding="utf-8").split("\n") if stamp.exists() else []
    if PYTHON.exists() and found == wanted:
        return
    print("Installing hawkeslab into .venv. This takes a few minutes, once.", flush=True)
    try:
        # An environment remembers where it was made, so a moved or half-made one starts afresh.
        if not PYTHON.exists() or found[:1] != wanted[:1]:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv first.")
    if subprocess.call([PYTHON, "-m", "pip", "install", "-q", "-e", ".[lab,test]"], cwd=ROOT):
        sys.exit("The install failed: see pip's message above. Check the network, then try again.")
    stamp.write_text("\n".join(wanted), encoding="utf-8")


def command(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if arguments[:1] == ["test"]:
        # nbval needs all the cells of a notebook in one process, in order.
        options = ["--nbval-lax", "--nbval-current-env", "-n", "2", "--dist", "loadscope"]
        return [str(PYTHON), "-m", "pytest", *options, *arguments[1:]]
    tour = "--LabApp.default_url=/lab/tree/notebooks/00_quick_tour.ipynb"
    return [str(PYTHON), "-m", "jupyterlab", tour, *arguments]


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything checks it)
        sys.exit(f"hawkeslab needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    set_up()
    path = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    line, settings = command(sys.argv[1:]), {**os.environ, "PATH": path}
    with subprocess.Popen(line, cwd=ROOT, env=settings) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                pass  # JupyterLab got the Ctrl+C too, and asks its own question


if __name__ == "__main__":
    sys.exit(main())
