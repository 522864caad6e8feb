import os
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
