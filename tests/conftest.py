import os
from pathlib import Path

import matplotlib.pyplot
import pytest
from hypothesis import settings

matplotlib.use("Agg")
settings.register_profile("quick", max_examples=40, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party test data, which may not be redistributed."""
    folder = Path(os.environ.get("HAWKESLAB_TEST_DATA", ROOT.parent / "shared"))
    if not (folder / "cases").is_dir():
        pytest.skip("the third-party test data is absent (set HAWKESLAB_TEST_DATA to its folder)")
    return folder


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    matplotlib.pyplot.close("all")
