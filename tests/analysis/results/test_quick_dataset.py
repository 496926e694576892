"""The quick way to a Dataset, against xarray's own."""

import numpy as np
import pytest
import xarray as xr

import ghxlab as gx
from ghxlab.analysis.results import quick_dataset


@pytest.mark.parametrize(("analysis", "example"), [(gx.design, "oslo"), (gx.simulate, "street")])
def test_the_quick_way_gives_what_xarray_itself_builds(analysis, example, monkeypatch):
    assert quick_dataset.KNOWS_XARRAY, "xarray's variables have changed. Adapt quick_dataset.py to them."
    quick = analysis(gx.example(example))
    monkeypatch.setattr(quick_dataset, "KNOWS_XARRAY", False)
    public = analysis(gx.example(example))
    xr.testing.assert_identical(quick, public)
    assert (quick.dtypes, quick.coords.dtypes) == (public.dtypes, public.coords.dtypes)


def test_a_change_to_one_result_does_not_reach_the_next():
    plant = gx.example("oslo")
    first = gx.design(plant)
    expected = first.copy(deep=True)
    first.depth.values[:] = 0
    first.depth.attrs["units"] = first.borehole.attrs["units"] = "changed"
    first.borehole.encoding["dtype"] = "S1"
    first["borehole"] = range(first.sizes["borehole"])
    second = gx.design(plant)
    xr.testing.assert_identical(second, expected)
    assert not second.borehole.encoding


def test_a_series_that_does_not_fit_its_times_is_refused():
    with pytest.raises(ValueError, match="time"):
        quick_dataset.dataset_of({"flow": (("time",), np.zeros(3), {})}, (), {"time": np.arange(2.0)})
