from functools import cache
from importlib import import_module

import pytest

import ghxlab as gx
from ghxlab.studies import STUDIES


@cache
def computed_once(rows):
    return list(rows())


@pytest.fixture
def rows_of(monkeypatch):
    """`gx.validate`, with each study computed only once for all the tests that use this fixture.

    Each pytest worker has its own cache, so such a test needs the mark `xdist_group("studies")`.
    """
    for name in STUDIES.values():
        study = import_module(f"ghxlab.studies.{name}")
        monkeypatch.setattr(study, "rows", lambda rows=study.rows: computed_once(rows))
    return gx.validate
