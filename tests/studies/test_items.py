"""Every figure and table is computed, and its status in the index is held to its key numbers."""

import numpy as np
import pandas as pd
import pytest

from ghxlab.plots.style import png
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.catalogue import PUBLICATIONS, items_of
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, NOT_POSSIBLE, REPRODUCED, STATUSES
from ghxlab.studies.reproduction.parameters import Number
from ghxlab.studies.rows import MissingMeasurement

LESSON_COUNT = 14


def cases(marks=lambda publication: ()):
    return [
        pytest.param(item, id=f"{publication.name[:3]}-{item.name.replace(' ', '_')}", marks=marks(publication))
        for publication in PUBLICATIONS
        for item in items_of(publication)
    ]


def computed(item, changes):
    case = Case(item.parameters, changes)
    try:
        return item.compute(case), case
    except MissingMeasurement as error:
        pytest.skip(str(error))


@pytest.mark.parametrize("item", cases())
def test_an_item_is_described_in_full(item):
    assert item.status in STATUSES
    assert 1 <= item.lesson <= LESSON_COUNT
    assert item.title
    assert item.note.endswith(".")
    assert (item.compute is None) == (item.status == NOT_POSSIBLE)
    if item.compute and item.name.startswith("figure"):
        assert "inferred" in item.form
    assert len({parameter.name for parameter in item.parameters}) == len(item.parameters)
    for parameter in item.parameters:
        assert parameter.read(parameter.default) == parameter.default
        if isinstance(parameter, Number):
            # A slider can return to the published value only if that lies on one of its steps.
            steps = (parameter.published - parameter.minimum) / parameter.step
            assert steps == pytest.approx(round(steps), abs=1e-6)


def group_of(publication):
    """One process computes a publication's items, which share their runs, also with the validation."""
    return pytest.mark.xdist_group("studies" if publication.name.startswith("Gagné") else publication.name[:3])


@pytest.mark.slow
@pytest.mark.parametrize(
    "item",
    [each for each in cases(group_of) if each.values[0].compute],
)
def test_the_published_case_has_the_status_of_the_index(item):
    shown, case = computed(item, {})
    assert case.rows, "an item states at least one key number"
    assert all(np.isfinite(row.computed) for row in case.rows if isinstance(row.computed, float))
    statuses = {row.status for row in case.rows}
    assert not [row for row in case.rows if row.status == "fail"]
    assert ("differs" in statuses) == (item.status == DIFFERS)
    assert item.status in (ASSUMED, DIFFERS) or (item.status == REPRODUCED and "calibrated" not in statuses)
    if isinstance(shown, pd.DataFrame):
        assert not item.name.startswith("figure")
        assert shown.size
        return
    assert not item.name.startswith("table")
    assert png(shown, dpi=30)
    assert any(ax.has_data() and (ax.get_ylabel() or ax.get_xlabel()) for ax in shown.axes)
