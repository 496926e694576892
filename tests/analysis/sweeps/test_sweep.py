"""`sweep`, against a plain loop over the same analysis."""

import functools

import numpy as np
import pint
import pytest
import xarray as xr
from helpers import assert_same_as_a_loop
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.analysis.results import progress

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
        ({"operation.temperature": [-5, -6]}, "No point of this sweep is possible"),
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
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_A_BAR", 0)
    gx.sweep(lambda plant: 1, wehrli, {"borehole.depth": [50, 60]})
    assert "0/2" in capsys.readouterr().err


def test_an_impossible_point_has_a_finding_of_danger(wehrli):
    frozen = gx.sweep(gx.design, wehrli, {"operation.temperature": [-5, 4]}).isel({"operation.temperature": 0})
    assert [finding.severity for finding in gx.findings(frozen)] == ["danger"]


def test_a_key_that_every_borehole_overrides_is_flagged(oslo):
    assert gx.sweep(gx.design, oslo, {"borehole.depth": [100, 200]}).flagged.sel(finding="unused_input").all()


def test_values_that_carry_their_unit_keep_it(wehrli):
    for feet in (xr.DataArray([300, 400], attrs={"units": "ft"}), pint.Quantity(np.array([300, 400]), "ft")):
        depths = gx.sweep(gx.design, wehrli, {"borehole.depth": feet})["borehole.depth"]
        assert depths.values == pytest.approx([91.44, 121.92])


def test_derived_values_are_not_converted_by_units_that_they_only_inherit(wehrli):
    result = gx.design(wehrli)
    spread = result.assign(spread=result.source_temperature - result.return_temperature)
    assert gx.table(spread, "spread", units="US").values[0, :2].tolist() == [pytest.approx(3.195, abs=1e-3), ""]
    in_kpa = gx.sweep(lambda plant: gx.design(plant).pressure_drop / 1000, wehrli, {"borehole.depth": [168]})
    assert gx.table(in_kpa)["pressure_drop"].item() == pytest.approx(55.95, abs=0.01)
