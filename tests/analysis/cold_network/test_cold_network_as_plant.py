"""A cold network with one consumer and no pipe is a plant."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ghxlab as gx
from tests.support.cold_cases import HEAT_PUMP, messages

RATED = HEAT_PUMP | {"pressure_drop": 2e4, "rated_flow": 8e-4, "capacity": 5000}
HOUSE = gx.example("house").replace({"simulation.years": 2, "heat_pump": RATED})
NO_LENGTH = [{"from": "plant", "to": "house", "length": 0, "size": "PE 63 x 5.8"}]


def as_network(plant, flow, pipes=()):
    consumer = {"loads": plant.loads, "heat_pump": plant.heat_pump, "pump_efficiency": plant.pump.efficiency}
    return gx.District(
        fluid=plant.fluid,
        simulation={"years": plant.simulation.years, "step": plant.simulation.step},
        source={"borefield": plant},
        pipes=pipes,
        consumers=[consumer | flow | {"node": "house" if pipes else "plant"}],
    )


@pytest.mark.parametrize(
    ("flow", "changes", "pipes", "tolerance"),
    [
        ({"mass_flow": 0.8}, {}, (), 0.002),
        ({"mass_flow": 1.9}, {"loads.side": "building"}, NO_LENGTH, 0.002),
        ({"delta_t": 4.0}, {}, NO_LENGTH, 0.01),
        ({"delta_t": 3.0}, {"loads.side": "building", "heat_pump.flow_sensitivity": 0.5}, (), 0.01),
        (
            {},
            {"components": [{"name": "filter", "kv": 8}], "simulation.step": 1800, "loads.heating_limit": 5e3},
            (),
            0.01,
        ),
    ],
)
def test_one_consumer_without_a_pipe_is_the_plant(flow, changes, pipes, tolerance):
    plant = HOUSE.replace({"operation": flow or {"volume_flow": RATED["rated_flow"]}}).replace(changes)
    expected, result = gx.simulate(plant), gx.simulate(as_network(plant, flow, pipes))
    assert np.array_equal(result.time, expected.time)
    for name in ("fluid_temperature", "inlet_temperature", "outlet_temperature", "wall_temperature"):
        assert np.abs(result[name] - expected[name]).max() < tolerance
    assert np.abs(result.supply_temperature[:, 0] - expected.outlet_temperature).max() < tolerance
    assert_allclose(result.circulator_pressure[:, 0], expected.pressure_drop, rtol=1e-3)
    for name in ("ground_load", "mass_flow", "heat_pump_power", "pump_power"):
        assert_allclose(result[name], expected[name], rtol=1e-3, atol=1e-6 * expected[name].max().item())
    for name in {"heat_pump_energy", "pump_energy", "frost_margin", "backup_heating_energy"} & set(expected):
        assert result[name].item() == pytest.approx(expected[name].item(), rel=5e-4)
    assert result.heat_lost.item() == 0
    assert "source.borefield.loads" in messages(result, "unused_input")
    assert result.sizes["pipe"] == len(pipes)
    of_ratings = ["heat_pump_too_small", "limit_exceeded", "frost"]
    assert np.array_equal(result.flagged.sel(finding=of_ratings), expected.flagged.sel(finding=of_ratings))


def test_it_is_sized_like_the_plant():
    plant = HOUSE.replace({"loads.side": "building", "limits.applies_to": "heat pump inlet", "simulation.years": 1})
    expected, result = gx.size(plant), gx.size(as_network(plant, {"mass_flow": 0.8}))
    assert result.depth.item() == pytest.approx(expected.depth.item(), rel=5e-4)
    assert result.total_length.item() == pytest.approx(4 * result.source_depth.item())
    assert result.binding_limit.item() == expected.binding_limit.item()
    assert result.binding_date.item() == expected.binding_date.item()
    assert "time" not in result.dims
