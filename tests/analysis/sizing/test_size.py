"""The depth that `size` finds, against simulations at that depth and against the ASHRAE equation."""

import numpy as np
import pytest
from helpers import CONSTANT_FLUID, codes
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx


@settings(max_examples=10)
@given(st.floats(0.3, 3), st.floats(0.3, 6), st.sampled_from(["mean fluid", "heat pump inlet"]), st.booleans())
def test_the_depth_keeps_the_limits_and_a_little_less_does_not(house, heating, cooling, applies_to, is_variable):
    loads = {"heating": heating * np.asarray(house.loads.heating), "cooling": cooling * np.asarray(house.loads.cooling)}
    flow = {"operation.delta_t": 3} if is_variable else {"operation.mass_flow": 2.5}
    plant = house.replace({"loads": loads, "limits.applies_to": applies_to} | flow)
    sized = gx.size(plant)
    at_depth = gx.simulate(plant.replace({"borehole.depth": sized.depth}))
    assert "limit_exceeded" not in codes(at_depth)
    assert "limit_exceeded" in codes(gx.simulate(plant.replace({"borehole.depth": 0.998 * sized.depth.item()})))
    binding = at_depth["fluid_temperature" if applies_to == "mean fluid" else "outlet_temperature"]
    limit = getattr(plant.limits, sized.binding_limit.item())
    assert binding.sel(time=sized.binding_time) == pytest.approx(limit, abs=0.002)


def test_the_starting_depth_does_not_matter(house):
    assert len({gx.size(house.replace({"borehole.depth": depth})).depth.item() for depth in (None, 2, 4000)}) == 1


def test_both_limits_need_the_greater_of_the_two_depths(house):
    plant = house.replace({"limits.maximum": 13})
    heating, cooling = (gx.size(plant.replace({f"limits.{key}": None})) for key in ("maximum", "minimum"))
    assert (heating.binding_limit, cooling.binding_limit) == ("minimum", "maximum")
    assert gx.size(plant).depth == pytest.approx(max(heating.depth.item(), cooling.depth.item()), rel=1e-3)


def test_unequal_boreholes_keep_their_proportions(house):
    sized = gx.size(house.replace({"boreholes": [{"x": 0, "y": 0, "depth": 50}, {"x": 9, "y": 0, "depth": 100}]}))
    assert sized.borehole_depth.values == pytest.approx(sized.depth.item() * np.array([2, 4]) / 3)


def test_for_a_constant_load_the_three_pulses_are_the_simulation(house):
    steady = {"loads": {"heating": np.full(8760, 4000.0)}, "fluid": CONSTANT_FLUID, "simulation.years": 10}
    sized = gx.size(house.replace(steady))
    assert sized.ashrae_depth == pytest.approx(sized.depth.item(), rel=3e-3)


def test_with_a_gradient_a_narrow_window_of_depths_is_found(house):
    cooled = house.replace({"loads.heating": None, "ground.gradient": 0.05, "limits.minimum": None})
    depths = np.arange(50, 130, 10)
    highest = gx.sweep(lambda plant: gx.simulate(plant).highest_temperature, cooled, {"borehole.depth": depths})
    best = highest.highest_temperature.min().item()
    assert (
        gx.size(cooled.replace({"limits.maximum": best + 0.01})).depth
        < depths[highest.highest_temperature.values.argmin()]
    )
    with pytest.raises(gx.InputError, match="No depth from 5 to 1000 m keeps the fluid within its limits"):
        gx.size(cooled.replace({"limits.maximum": best - 0.1}))


def test_with_a_tiny_load_no_limit_decides_the_depth(house):
    sized = gx.size(house.replace({"loads": {"heating": np.ones(8760)}}))
    assert (sized.depth, sized.binding_limit) == (5, "")
    assert "no_limit_binds" in codes(sized)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"limits": {}}, "limits.minimum is missing; sizing needs"),
        ({"limits.minimum": 11}, "the undisturbed ground itself is at 10.0 °C"),
        ({"operation.mass_flow": 0.05}, "more flow"),
        ({"loads.cooling": None, "limits.minimum": None}, "limits.minimum is missing. The loads only extract heat"),
        ({"limits.minimum": 20}, "minimum must be below maximum"),
    ],
)
def test_when_no_depth_is_enough_the_reason_is_given(house, changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.size(house.replace(changes))
