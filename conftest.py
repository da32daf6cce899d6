"""Settings for every process of a test run: pytest's own, its kernels and its commands."""

import compileall
import gc
import os
import tempfile
from pathlib import Path

# Imports and figures make many objects and little garbage, so look for it less often.
YOUNG_OBJECTS = 50_000
gc.set_threshold(YOUNG_OBJECTS)

if "PYTEST_XDIST_WORKER" not in os.environ:  # the workers inherit all this
    # Cached studies and IPython's history stay out of the user's own folders.
    _home = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    os.environ.setdefault("HAWKESLAB_CACHE", _home.name)
    os.environ["IPYTHONDIR"] = _home.name
    _kernels = Path(_home.name, "profile_default", "ipython_kernel_config.py")
    _kernels.parent.mkdir()
    _kernels.write_text(f"import gc\ngc.set_threshold({YOUNG_OBJECTS})\n", encoding="utf-8")
    # Under PYTHONDONTWRITEBYTECODE, each new process would compile the whole package again.
    compileall.compile_dir(Path(__file__).parent / "hawkeslab", quiet=2)

# The test processes already fill the cores. A test that asks for n_jobs=2 still gets two workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")
os.environ.pop("HAWKESLAB_TICKS", None)  # the lessons' checked numbers are the stand-in's
os.environ.pop("HAWKESLAB_HOURS", None)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through every library and test again


def pytest_collectstart(collector):
    # Progress bars and the compile notice go to stderr, and differ from run to run.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("stderr",)
