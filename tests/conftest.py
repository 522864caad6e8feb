import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "Agg")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder that holds graphs/ and files/."""
    if "MOCD_DATA" not in os.environ:
        pytest.skip("MOCD_DATA is not set")
    return Path(os.environ["MOCD_DATA"])


@pytest.fixture
def interruptible():
    """A shell's background jobs start with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
