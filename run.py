"""Set up hawkeslab and open the course. Needs only Python 3.11 or later.

python run.py [arguments for JupyterLab]     open the notebooks
python run.py hawkeslab [its arguments]      use the command line, with no other install
python run.py test [arguments for pytest]    run the tests and every notebook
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
DONE = ENVIRONMENT / "installed.txt"  # the folder's path, then a line for each finished step
LOG = ENVIRONMENT / "install.log"

# The newest numba has no wheel for Intel Macs, and building one needs LLVM. An older one has.
WHEELS = ["--prefer-binary", "--only-binary=numba,llvmlite"]
DEEPEST = 160  # the length of the longest path within .venv, which is one of JupyterLab's
LONG_PATH = (
    "This folder's path is too long: Windows allows 260 characters, and the packages need "
    f"{DEEPEST} of them. Move the folder to a short path, such as C:\\hawkeslab, and try again."
)
NETWORK = "pip could not reach its package index. Check the network or proxy, then try again."
# What pip prints, and what it means. The first match counts.
CAUSES = {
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


def main() -> int:
    arguments = sys.argv[1:]
    set_up(extras_for(arguments))
    # The user's own paths, such as that of a file of events, count from the user's own folder.
    folder = None if asks_for_command_line(arguments) else ROOT
    with subprocess.Popen(command(arguments), cwd=folder, env=variables()) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                pass  # JupyterLab gets the Ctrl+C too, and asks whether to stop


def asks_for_tests(arguments: list[str]) -> bool:
    return arguments[:1] == ["test"]


def asks_for_command_line(arguments: list[str]) -> bool:
    return arguments[:1] == ["hawkeslab"]


def extras_for(arguments: list[str]) -> tuple[str, ...]:
    """The optional packages that a command needs, by their names in pyproject.toml."""
    if asks_for_tests(arguments):
        return ("lab", "test")
    if asks_for_command_line(arguments) and {"--slides", "--present"} & set(arguments):
        return ("lab", "slides")
    return ("lab",)


def set_up(extras: tuple[str, ...] = ("lab",)) -> None:
    """Make the environment, install and compile. A step that is already done is skipped."""
    try:
        ensure_environment()
        ensure_packages(extras)
        ensure_compiled()
    except KeyboardInterrupt:
        print("\nStopped. Run the same command again to carry on.", file=sys.stderr)
        sys.exit(130)


def ensure_environment() -> None:
    # An environment works only where it was made, so a moved or half-made one is made again.
    was_made_here = finished_steps()[:1] == [str(ROOT)]
    if not (PYTHON.exists() and was_made_here):
        make_environment()
        record_steps([])


def ensure_packages(extras: tuple[str, ...]) -> None:
    project = digest((ROOT / "pyproject.toml").read_bytes())
    steps = [f"{extra} {project}" for extra in extras]
    if not set(steps) <= set(finished_steps()):
        record_steps([])  # if this install is interrupted, no earlier one can be trusted
        install(extras)
        record_steps(steps)


def ensure_compiled() -> None:
    # numba compiles a file again when its date changes, as after `git pull`.
    dates = sorted(file.stat().st_mtime for file in (ROOT / "hawkeslab").rglob("*.py"))
    step = f"compiled {digest(str(dates).encode())}"
    _, *steps = finished_steps()
    if step in steps:
        return
    succeeded = compile_loops()
    if succeeded:
        record_steps([*steps, step])


def finished_steps() -> list[str]:
    """The lines of DONE. The first is the folder in which the environment was made."""
    if not DONE.exists():
        return []
    return DONE.read_text(encoding="utf-8").splitlines()


def record_steps(steps: list[str]) -> None:
    """Record that the environment was made here, and that these later steps are finished."""
    DONE.write_text("\n".join([str(ROOT), *steps]), encoding="utf-8")


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def make_environment() -> None:
    print("[1/3] Making .venv", flush=True)
    try:
        ENVIRONMENT.mkdir(exist_ok=True)
        if WINDOWS and not deep_paths_work():
            sys.exit(LONG_PATH)
    except OSError as error:
        sys.exit(f"Could not make .venv: {error}\nMove this folder to a place where you may write.")
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=not WINDOWS)
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv first.")


def deep_paths_work() -> bool:
    """Try to make a long path, since Windows may be set to allow any length."""
    probe = ENVIRONMENT / ("x" * DEEPEST)
    try:
        probe.touch()
        probe.unlink()
    except PermissionError:
        return True  # the length is not the cause, and venv will report the real one
    except OSError:
        return False
    return True


def install(extras: tuple[str, ...]) -> None:
    print("[2/3] Installing packages. The first time, this takes a few minutes.", flush=True)
    forget_half_installed_packages()
    pip = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
    exit_code = run_with_log([*pip, *WHEELS, "-e", f".[{','.join(extras)}]"])
    if exit_code != 0:
        log = LOG.read_text(encoding="utf-8", errors="replace")
        print(*log.splitlines()[-12:], sep="\n", file=sys.stderr)
        sys.exit(f"\nThe install failed. {cause_of_failure(log)}\nAll that pip said is in {LOG}")


def forget_half_installed_packages() -> None:
    """pip takes a package that Ctrl+C cut short for a whole one, unless its record is deleted."""
    packages = "Lib/site-packages" if WINDOWS else "lib/*/site-packages"
    for record in list(ENVIRONMENT.glob(f"{packages}/*.dist-info")):
        if not (record / "INSTALLER").exists():  # pip writes this file last
            shutil.rmtree(record)


def cause_of_failure(log: str) -> str:
    for words, cause in CAUSES.items():
        if words in log:
            return cause
    return "See pip's words above."


def run_with_log(line: list[str]) -> int:
    """Run a command with its output in LOG, and return its exit code."""
    settings = os.environ | {"PYTHONIOENCODING": "utf-8"}
    with LOG.open("wb") as log:
        process = subprocess.Popen(line, cwd=ROOT, env=settings, stdout=log, stderr=log)
    with process:
        try:
            show_progress(process)
        finally:
            process.terminate()  # this does nothing if the process has ended
    print()
    return process.returncode


def show_progress(process: "subprocess.Popen[bytes]") -> None:
    """Show a clock and the last line of LOG, until the process ends."""
    began = time.monotonic()
    previous = ""
    while process.poll() is None:
        time.sleep(0.25)
        log = LOG.read_bytes().decode("ascii", "ignore").strip()
        latest = log.splitlines()[-1].strip() if log else ""
        width = shutil.get_terminal_size().columns - 1
        status = f"{time.monotonic() - began:7.0f} s  {latest}"[:width]
        if sys.stdout.isatty():
            print(status.ljust(width), end="\r", flush=True)
        elif latest != previous:
            print(status, flush=True)
        previous = latest


def compile_loops() -> bool:
    print("[3/3] Compiling the fast loops, so that no lesson has to.", flush=True)
    failed = subprocess.call([PYTHON, "-m", "hawkeslab.teaching.warm_up"], cwd=ROOT)
    if failed:
        print("That failed, as shown above. Lessons will compile what they need.", file=sys.stderr)
    return not failed


def command(arguments: list[str]) -> list[str]:
    """What to run in the environment."""
    if asks_for_tests(arguments):
        notebooks = ["--nbval-lax", "--nbval-current-env"]
        # loadscope keeps all the cells of a notebook in one process, as nbval needs. Without
        # reordering, the short notebooks run last, so the two processes end together.
        processes = ["-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]
        return [str(PYTHON), "-m", "pytest", *notebooks, *processes, *arguments[1:]]
    if asks_for_command_line(arguments):
        return [str(PYTHON), "-m", "hawkeslab", *arguments[1:]]
    tour = "--LabApp.default_url=/lab/tree/notebooks/00_quick_tour.ipynb"
    return [str(PYTHON), "-m", "jupyterlab", tour, *arguments]


def variables() -> dict[str, str]:
    """The environment variables for `command`, with our own folders first in two search paths."""
    ours = {
        "PATH": SCRIPTS,
        "JUPYTER_CONFIG_PATH": ROOT / ".jupyter",  # settings for JupyterLab
    }
    settings = dict(os.environ)
    for name, folder in ours.items():
        folders = [str(folder)]
        if settings.get(name):
            folders.append(settings[name])
        settings[name] = os.pathsep.join(folders)
    return settings


if __name__ == "__main__":
    sys.exit(main())
