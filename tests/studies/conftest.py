from functools import cache

import pytest

import ghxlab as gx


@pytest.fixture(scope="session")
def rows_of():
    """A function that returns a study's rows, and computes each study only once.

    Each pytest worker has its own cache, so a test that uses this needs the mark `xdist_group("studies")`.
    """
    return cache(gx.validate)
