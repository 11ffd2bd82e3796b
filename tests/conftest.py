import gc
from functools import partial

import pytest
from hypothesis import HealthCheck, settings

from tests.support.reading import read_in

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The libraries' objects last to the end, so the collector need not go through them again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def read(tmp_path):
    """Reads files, each given as its content or its path, and keeps the account."""
    return partial(read_in, tmp_path)
