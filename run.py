"""Set up hawkeslab and open the course. Needs only Python 3.11 or later.

python run.py [arguments for JupyterLab]     open the notebooks
python run.py test [arguments for pytest]    run the tests, and every notebook
"""

import hashlib
import os
import shutil
import subprocess
import sys
import time
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything checks it)
    sys.exit(f"hawkeslab needs Python 3.11 or later. This is {sys.version.split()[0]}.")

WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if WINDOWS else "bin")
PYTHON = SCRIPTS / ("python.exe" if WINDOWS else "python")
DONE = ENVIRONMENT / "installed.txt"  # where it was made, then a line for each finished step
LOG = ENVIRONMENT / "install.log"

# The newest numba has no wheel for Intel Macs, and building one needs LLVM. An older one has.
WHEELS = ["--prefer-binary", "--only-binary=numba,llvmlite"]
DEEPEST = 160  # characters in the longest path within .venv, which is one of JupyterLab's
LONG_PATH = (
    "This folder's path is too long: Windows allows 260 characters, and the packages need "
    f"{DEEPEST} of them. Move the folder to a short path, such as C:\\hawkeslab, and try again."
)
NETWORK = "pip could not reach its package index. Check the network or proxy, then try again."
CAUSES = {  # by pip's words, the most telling first
    "Long Path": LONG_PATH,
    "WinError 206": LONG_PATH,
    "No space left": "The disk is full. Free 2 GB, then try again.",
    "Retrying (Retry": NETWORK,
    "timed out": NETWORK,
    "distribution found for numba": (
        "numba has no ready-made package for this Python on this computer. Delete .venv, and run "
        "this with an older Python (3.11 to 3.13 on an Intel Mac)."
    ),
}


def set_up(extras: tuple[str, ...] = ("lab",)) -> None:
    """Make the environment, install and compile. A step that is already done is skipped."""
    done = DONE.read_text(encoding="utf-8").splitlines() if DONE.exists() else []

    def record(*steps: str) -> None:
        done.extend(steps)
        DONE.write_text("\n".join(done), encoding="utf-8")

    try:
        # An environment remembers where it was made, so a moved or half-made one starts afresh.
        if not PYTHON.exists() or done[:1] != [str(ROOT)]:
            make_environment()
            done.clear()
            record(str(ROOT))
        project = digest((ROOT / "pyproject.toml").read_bytes())
        wanted = [f"{extra} {project}" for extra in extras]
        if not set(wanted) <= set(done):
            del done[1:]
            record()
            install(extras)
            record(*wanted)
        # numba compiles a file again when its date changes, as after `git pull`.
        dates = sorted(file.stat().st_mtime for file in (ROOT / "hawkeslab").rglob("*.py"))
        source = f"compiled {digest(str(dates).encode())}"
        if source not in done and compile_loops():
            record(source)
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to carry on.", file=sys.stderr)
        sys.exit(130)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def make_environment() -> None:
    print("[1/3] Making .venv", flush=True)
    try:
        ENVIRONMENT.mkdir(exist_ok=True)
        if WINDOWS and not deep_paths_work():
            sys.exit(LONG_PATH)
    except OSError as error:
        sys.exit(f"Could not make .venv: {error}\nMove this folder to where you may write.")
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=not WINDOWS)
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv first.")


def deep_paths_work() -> bool:
    """Try one, since Windows may be set to allow any length."""
    probe = ENVIRONMENT / ("x" * DEEPEST)
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        return isinstance(error, PermissionError)  # not a matter of length: venv will report it
    return True


def install(extras: tuple[str, ...]) -> None:
    print("[2/3] Installing packages. The first time, this takes a few minutes.", flush=True)
    # pip would take a package that Ctrl+C cut short for a whole one. It writes INSTALLER last.
    packages = "Lib/site-packages" if WINDOWS else "lib/*/site-packages"
    for package in list(ENVIRONMENT.glob(f"{packages}/*.dist-info")):
        if not (package / "INSTALLER").exists():
            shutil.rmtree(package)
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
    if follow([*pip, *WHEELS, "-e", f".[{','.join(extras)}]"]):
        said = LOG.read_text(encoding="utf-8", errors="replace")
        cause = next((CAUSES[words] for words in CAUSES if words in said), "See pip's words above.")
        print(*said.splitlines()[-12:], sep="\n", file=sys.stderr)
        sys.exit(f"\nThe install failed. {cause}\nAll that pip said is in {LOG}")


def follow(line: list[str]) -> int:
    """Run a wordy command into LOG, and show a clock beside its latest words."""
    began, shown, settings = time.monotonic(), "", os.environ | {"PYTHONIOENCODING": "utf-8"}
    with LOG.open("wb") as log:
        process = subprocess.Popen(line, cwd=ROOT, env=settings, stdout=log, stderr=log)
    with process:
        try:
            while process.poll() is None:
                time.sleep(0.25)
                said = LOG.read_bytes().decode("ascii", "ignore").strip().splitlines() or [""]
                width = shutil.get_terminal_size().columns - 1
                status = f"{time.monotonic() - began:7.0f} s  {said[-1].strip()}"[:width]
                if sys.stdout.isatty():
                    print(status.ljust(width), end="\r", flush=True)
                elif said[-1] != shown:
                    print(status, flush=True)
                shown = said[-1]
        finally:
            process.terminate()  # nothing, if it has ended
    print()
    return process.returncode


def compile_loops() -> bool:
    print("[3/3] Compiling the fast loops, so that no lesson has to.", flush=True)
    failed = subprocess.call([PYTHON, "-m", "hawkeslab.teaching.warm_up"], cwd=ROOT)
    if failed:
        print("That failed, as shown above. Lessons will compile what they need.", file=sys.stderr)
    return not failed


def command(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if arguments[:1] == ["test"]:
        # nbval needs all the cells of a notebook in one process, in order. The notebooks stay
        # last: they are short, so the two processes end together.
        options = ["--nbval-lax", "--nbval-current-env", "-n", "2", "--dist", "loadscope"]
        options.append("--no-loadscope-reorder")
        return [str(PYTHON), "-m", "pytest", *options, *arguments[1:]]
    tour = "--LabApp.default_url=/lab/tree/notebooks/00_quick_tour.ipynb"
    return [str(PYTHON), "-m", "jupyterlab", tour, *arguments]


def variables() -> dict[str, str]:
    """Ours go first: the environment's programs, and the setting that stops the news pop-up."""
    settings = dict(os.environ)
    for name, folder in {"PATH": SCRIPTS, "JUPYTER_CONFIG_PATH": ROOT / ".jupyter"}.items():
        settings[name] = os.pathsep.join(filter(None, [str(folder), settings.get(name)]))
    return settings


def main() -> int:
    arguments = sys.argv[1:]
    set_up(("lab", "test") if arguments[:1] == ["test"] else ("lab",))
    with subprocess.Popen(command(arguments), cwd=ROOT, env=variables()) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                pass  # JupyterLab got the Ctrl+C too, and asks its own question


if __name__ == "__main__":
    sys.exit(main())
