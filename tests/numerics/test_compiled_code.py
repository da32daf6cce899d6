"""No stale machine code runs after a change. Each step needs a process of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hawkeslab as hl

# The caller reaches the constant through a function in a second file, which has it from a third.
FILES = {
    "constant.py": "STEP = 1.0\n",
    "callee.py": """from .constant import STEP
from .numerics import compiled

@compiled
def add(x):
    return x + STEP
""",
    "caller.py": """from . import (
    callee,
)
from .numerics import compiled

@compiled
def twice(x):
    return 2 * callee.add(x)
""",
}
CALL = "from hawkeslab.caller import twice; print(twice(1.0), len(twice.stats.cache_misses))"


@pytest.fixture
def package(tmp_path):
    """A copy with no link to the checkout, as pip installs it."""
    ignored = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(hl.__file__).parent, tmp_path / "hawkeslab", ignore=ignored)
    for name, source in FILES.items():
        (copy / name).write_text(source, encoding="utf-8")
    return copy


def run(package, before="pass"):
    """What the caller returns, and whether it had to be compiled."""
    settings = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", f"{before}; {CALL}"]
    printed = subprocess.check_output(command, cwd=package.parent, env=settings, text=True)
    value, misses = printed.split()
    return float(value), misses != "0"


def edit(path, old, new):
    """Keep the file's date, as unpacking an archive may."""
    dates = path.stat()
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    os.utime(path, ns=(dates.st_atime_ns, dates.st_mtime_ns))


def test_a_caller_follows_what_it_uses_from_other_files_and_nothing_else(package):
    assert run(package) == (4, True)
    edit(package / "paper.py", "The numbers", "The figures")
    assert run(package) == (4, False)
    edit(package / "callee.py", "x + STEP", "x - STEP")
    assert run(package) == (0, True)
    edit(package / "constant.py", "1.0", "3.0")
    assert run(package) == (-4, True)
    assert len(list(package.glob("__pycache__/caller.twice*.nbi"))) == 1


def test_a_process_that_outlives_an_update_leaves_no_stale_code(package):
    update = "open('hawkeslab/constant.py', 'w').write('STEP = 5.0')"
    assert run(package, f"import hawkeslab.callee; {update}") == (4, True)
    assert run(package) == (12, True)
