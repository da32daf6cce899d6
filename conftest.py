"""Keep the tests' and the notebooks' cached studies out of the user's own cache."""

import gc
import os
import tempfile

if "HAWKESLAB_CACHE" not in os.environ:
    _cache = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    os.environ["HAWKESLAB_CACHE"] = _cache.name
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test processes already fill the cores
os.environ.pop("HAWKESLAB_TICKS", None)  # the lessons' checked numbers are the stand-in's
os.environ.pop("HAWKESLAB_HOURS", None)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through every library and test again


def pytest_collectstart(collector):
    # Progress bars and the compile notice go to stderr, and differ from run to run.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("stderr",)
