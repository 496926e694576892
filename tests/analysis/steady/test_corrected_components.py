"""Components whose rating for water is corrected for antifreeze."""

import pytest

import ghxlab as gx


@pytest.mark.parametrize("fluid", ["propylene glycol 30 %", "ethanol 30 %"])
@pytest.mark.parametrize("rating", [{"mass_flow": "0.5 kg/s"}, {"volume_flow": "0.5 l/s"}])
def test_at_its_rated_flow_a_component_has_its_rated_pressure_drop_times_the_factor(fluid, rating):
    plant = gx.example("wehrli").replace(
        {
            "fluid": fluid,
            "operation.temperature": 0,
            "operation.volume_flow": "0.5 l/s",
            "corrections.head_loss": True,
            "components": [{"name": "evaporator", "pressure_drop": "10 kPa", **rating}],
        }
    )
    factor = gx.antifreeze_factors(fluid).head_loss_factor.item()
    assert gx.design(plant).loss.sel(part="evaporator").item() == pytest.approx(10_000 * factor, rel=0.002)
