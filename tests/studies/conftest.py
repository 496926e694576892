from functools import cache
from importlib import import_module

import pytest

import ghxlab as gx
from ghxlab.studies import STUDIES


@pytest.fixture(scope="session")
def rows_of():
    """`gx.validate`, while each study is computed only once.

    Each pytest worker has its own cache, so a test that uses this needs the mark `xdist_group("studies")`.
    """
    with pytest.MonkeyPatch.context() as patch:
        for name in STUDIES.values():
            study = import_module(f"ghxlab.studies.{name}")
            patch.setattr(study, "rows", cache(lambda compute=study.rows: list(compute())))
        yield gx.validate
