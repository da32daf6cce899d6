"""Settings for every process of a test run: pytest's own, its kernels and its commands."""

import os
import tempfile

is_main_process = "PYTEST_XDIST_WORKER" not in os.environ
if is_main_process:
    # Cached studies and IPython's history stay out of the user's own folders. The workers inherit
    # these variables, so the whole run shares one cache of studies.
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    os.environ.setdefault("HAWKESLAB_CACHE", scratch.name)
    os.environ["IPYTHONDIR"] = scratch.name

# The test processes already fill the cores. A test that asks for n_jobs=2 still gets two workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")

# The numbers that the lessons' tests check are those of the stand-in, and not of the user's trades.
os.environ.pop("HAWKESLAB_TICKS", None)
os.environ.pop("HAWKESLAB_HOURS", None)


def pytest_addoption(parser):
    parser.addoption(
        "--released", action="store_true", help="also run the lessons of earlier releases"
    )
    parser.addoption(
        "--routes", action="store_true", help="also try the README's commands in new environments"
    )


def pytest_collectstart(collector):
    # Progress bars and the compile notice go to stderr, and differ from run to run.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("stderr",)
