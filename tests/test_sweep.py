import functools
import itertools

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.analysis import sweep as sweep_module

WEHRLI_AXES = {
    "fluid.concentration": [0.05, 0.3, 0.7],
    "operation.temperature": [-8, 0, 20],
    "operation.delta_t": [2, 6],
    "operation.peak_duration": [3600, 1e6],
    "hydraulics.roughness": [0, 1e-4, 5e-3],
    "hydraulics.friction": ["blasius", "colebrook"],
    "borehole.depth": [-5, 80, 200],
    "borehole.pipe_inner_diameter": [0.02, 0.04],
    "borehole.diameter": [0.05, 0.12],
    "borehole.probe": ["single U", "double U"],
    "borehole.lead_length": [0, 50],
    "field.columns": [1, 3],
    "field.spacing": [0.5, 6],
    "ground.conductivity": [1.2, 3.5],
    "heat_pump.cop": [3, 5],
    "building.heating": [5e3, 3e4],
    "pump.power": [20, 200],
    "components.manifold.mass_flow": [0.3, 1],
}
OSLO_AXES = {
    "fluid": ["HX24", "water", "ethanol 30 %"],
    "operation.temperature": [-3, 4, 9],
    "operation.volume_flow": [0, 0.004, 0.013],
    "hydraulics.transition": ["step", "blend"],
    "boreholes.EBC1.depth": [100, 400],
    "boreholes.EBC1.setting": [0, 2],
    "boreholes.*.lead_length": [0, 9],
    "pipes.onward.inner_diameter": [0.05, 0.2],
    "pipes.to C.length": [0, 90],
}


def assert_same_as_a_loop(analysis, plant, axes):
    swept = gx.sweep(analysis, plant, axes)
    for values in itertools.product(*axes.values()):
        changes = dict(zip(axes, values, strict=True))
        point = swept.sel(changes)
        try:
            single = analysis(plant.replace(changes))
        except gx.InputError:
            assert np.isnan(point.pressure_drop)
            assert point.error.item()
            continue
        point = point.sel(borehole=single.borehole)
        assert point.error == ""
        assert point.findings.item() == single.findings.item()
        for name, expected in single.data_vars.items():
            if expected.dtype.kind == "f":
                np.testing.assert_allclose(point[name], expected, rtol=1e-6, atol=1e-9, err_msg=name)


@settings(max_examples=30)
@given(st.lists(st.sampled_from(list(WEHRLI_AXES)), min_size=1, max_size=3, unique=True))
def test_a_sweep_equals_a_loop_over_design(wehrli, keys):
    assert_same_as_a_loop(gx.design, wehrli.replace({"fluid": "MEG 20 %"}), {key: WEHRLI_AXES[key] for key in keys})


@settings(max_examples=15)
@given(st.lists(st.sampled_from(list(OSLO_AXES)), min_size=1, max_size=3, unique=True))
def test_a_sweep_of_a_network_equals_a_loop(oslo, keys):
    assert_same_as_a_loop(gx.design, oslo, {key: OSLO_AXES[key] for key in keys})


def test_dimensions_are_named_as_the_keys_and_labelled_in_si(oslo):
    axes = {"fluid": ["HX24", gx.fluid("ethanol", 0.3)], "hydraulics.roughness": ["0.01 mm", "0.1 mm"]}
    result = gx.sweep(gx.design, oslo, axes)
    assert result.pressure_drop.dims == ("fluid", "hydraulics.roughness")
    assert result["fluid"].values.tolist() == ["HX24", "ethanol 30 %"]
    assert result["hydraulics.roughness"].values.tolist() == [1e-5, 1e-4]
    assert result["hydraulics.roughness"].units == "m"


def test_an_impossible_point_keeps_its_own_reason(wehrli):
    result = gx.sweep(gx.design, wehrli, {"operation.temperature": [-2, 4, -1]})
    assert [reason[:28] for reason in result.error.values] == [
        "operation.temperature: -2 °C",
        "",
        "operation.temperature: -1 °C",
    ]


def test_shares_by_volume_are_not_taken_for_shares_by_mass(wehrli):
    result = gx.sweep(gx.design, wehrli, {"fluid": ["ethanol"], "fluid.concentration": ["30 vol%", "30 %"]})
    expected = [gx.fluid("ethanol", each).freezing_point for each in ("30 vol%", "30 %")]
    assert result.freezing_point.values.ravel().tolist() == expected


def test_any_function_of_a_plant_can_be_swept(wehrli):
    @functools.wraps(gx.design)
    def with_reserve(plant):
        return gx.design(plant).assign(rated=lambda result: 1.1 * result.pressure_drop)

    axes = {"operation.temperature": [-1, 4], "field.columns": [1, 2]}
    wrapped = gx.sweep(with_reserve, wehrli, axes)
    xr.testing.assert_allclose(wrapped.rated, 1.1 * gx.sweep(gx.design, wehrli, axes).pressure_drop)
    assert gx.sweep(
        lambda plant: 2 * plant.borehole.depth, wehrli, {"borehole.depth": [50, 60]}
    ).value.values.tolist() == [100, 120]


def test_a_solver_failure_spoils_only_its_point(wehrli):
    def fragile(plant):
        if plant.borehole.depth == 60:
            raise gx.SolverError("did not converge")
        return {"depth": plant.borehole.depth}

    assert gx.sweep(fragile, wehrli, {"borehole.depth": [50, 60]}).error.values.tolist() == [
        "",
        "did not converge",
    ]


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ({"operation.temprature": [1]}, 'did you mean "temperature"'),
        ({"borehole.depth": ["100 m", "100 kg"]}, "not a unit of length"),
        ({"fluid": ["water", "watr"]}, 'did you mean "water"'),
        ({"borehole.depth": []}, "from 1 to"),
        ({"borehole.depth": [100, "100 m"]}, "must differ"),
        ({"operation.mass_flow": [1], "operation.delta_t": [3]}, "alternatives"),
        ({"operation.temperature": [-5, -6]}, "no point of this sweep is possible"),
        ({"borehole.depth": range(1, 2000), "borehole.zeta": range(2000)}, "1,000,000 are allowed"),
        ({"field.columns": [5000], "borehole.zeta": range(9000)}, "100,000,000 are allowed"),
    ],
)
def test_a_malformed_sweep_is_refused(wehrli, axes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.sweep(gx.design, wehrli, axes)


def test_only_long_runs_show_progress(wehrli, capsys, monkeypatch):
    gx.sweep(lambda plant: 1, wehrli, {"borehole.depth": [50, 60]})
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sweep_module, "_SECONDS_BEFORE_PROGRESS", 0)
    gx.sweep(lambda plant: 1, wehrli, {"borehole.depth": [50, 60]})
    assert "0/2" in capsys.readouterr().err
