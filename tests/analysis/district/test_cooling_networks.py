"""Cooling networks: exact solutions, the mirror image of a heat network, and what counts as cooling."""

import numpy as np
import pandas as pd
import pytest
from district_cases import FOAM, HOUR, jump, one_pipe, run_one_pipe
from helpers import codes, message
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx

MAIN = FOAM | {"size": "DN 80", "length": 200}
SUPPLY = "source.supply_temperature"
CHILLED = {SUPPLY: 6}
MODELS = ["steady", "plug flow", "wall", "soil"]
CONSTANT_FLUID = {"density": 1000, "heat_capacity": 4200, "viscosity": 1e-3, "conductivity": 0.6}
KWH = 3.6e6


def ramp(start, end):
    return pd.Series([start, end], [0, 6 * HOUR], dtype=float)


@pytest.mark.parametrize(
    ("consumer", "changes"),
    [
        ({"load": 1e5, "return_temperature": 12}, {}),
        ({"cooling_load": 1e5, "return_temperature": 12}, {}),
        ({"cooling_load": 1e5, "load": 0, "return_temperature": 12}, {}),
        ({"cooling_load": 1e5, "delta_t": 6}, {}),
        ({"load": 1e5, "temperature_rise": 6}, {}),
        ({"share": 1, "return_temperature": 12}, {"source.load": 1e5}),
        ({"mass_flow": 3.972, "return_temperature": 12}, {}),
        ({"mass_flow": 3.972, "temperature_rise": 6}, {}),
    ],
)
def test_every_way_to_ask_for_100_kw_of_cooling_gives_the_same(consumer, changes):
    # IAPWS-95 gives water 4,196 J/(kg K) between 6 and 12 °C.
    run = run_one_pipe(MAIN, consumer, CHILLED | changes)
    assert run.heat_delivered / KWH == pytest.approx(-600, rel=3e-3)
    assert run.mass_flow.values == pytest.approx(1e5 / (4196 * 6), rel=3e-3)
    assert run.return_temperature.values == pytest.approx(12, abs=0.02)
    assert run.heat_unmet == 0
    assert not codes(run)


@pytest.mark.parametrize("model", MODELS[:3])
def test_chilled_water_warms_exponentially_along_a_pipe(model):
    changes = {"fluid": CONSTANT_FLUID, "surroundings.temperature": 20, "simulation.pipe_model": model}
    pipe = {"size": "DN 32", "length": 900, "resistance": 1.5}
    run = run_one_pipe(pipe, {"mass_flow": 0.4, "temperature_rise": 5}, CHILLED | changes)
    decay = np.exp(-900 / (1.5 * 0.4 * 4200))
    arriving = 20 - 14 * decay
    returning = 20 - (20 - arriving - 5) * decay
    assert run.supply_temperature.values == pytest.approx(arriving, abs=1e-3)
    assert run.highest_supply_temperature == pytest.approx(arriving, abs=1e-3)
    assert run.return_temperature.values == pytest.approx(returning, abs=1e-3)
    assert run.heat_loss.values == pytest.approx(-0.4 * 4200 * (returning - 11), rel=1e-3)
    assert run.loss_share == pytest.approx((returning - 11) / (returning - 6), rel=1e-3)
    assert '"house" (10.2 °C), although the source supplies at most 6.0 °C' in message(run, "warm_supply")


def mirrored_network(sign, model, loads, length):
    """A network whose temperatures are 40 °C plus `sign` times the same differences."""
    load = "load" if sign > 0 else "cooling_load"
    return gx.District(
        fluid=CONSTANT_FLUID,
        simulation={"duration": 6 * HOUR, "step": 900, "pipe_model": model},
        source={"supply_temperature": 40 + sign * jump(30.0, 22.0, 2 * HOUR)},
        surroundings={"temperature": 40 - sign * 5, "soil_conductivity": 1.5, "soil_volumetric_heat_capacity": 2e6}
        | {"depth": 1},
        pipe=FOAM | {"size": "DN 40", "spacing": 0.3},
        pipes=[{"from": near, "to": far, "length": length} for near, far in [("plant", "a"), ("a", "b"), ("a", "c")]],
        consumers=[
            {"node": "a", load: jump(loads[0], loads[1]), "return_temperature": 40 + sign * 10, "maximum_flow": 1},
            {"node": "b", load: loads[2], "delta_t": 8, "bypass_flow": 0.02},
            {"node": "c", "mass_flow": ramp(0.5, 0), "delta_t": 4},
        ],
    )


@settings(max_examples=8)
@given(st.sampled_from(MODELS), st.lists(st.integers(5, 80), min_size=3, max_size=3), st.integers(0, 400))
def test_a_cooling_network_is_the_mirror_image_of_a_heat_network(model, kilowatts, length):
    loads = 1000.0 * np.array(kilowatts)
    heating, cooling = (gx.simulate(mirrored_network(sign, model, loads, length)) for sign in (1, -1))
    for name in ("supply_temperature", "return_temperature"):
        assert cooling[name].values - 40 == pytest.approx(40 - heating[name].values, abs=0.01)
    assert cooling.consumer_flow.values == pytest.approx(heating.consumer_flow.values, rel=1e-3)
    rounding = 1e-4 * float(heating.heat_supplied)
    for name in ("heat_supplied", "heat_delivered", "heat_lost", "heat_stored"):
        assert cooling[name] == pytest.approx(-float(heating[name]), abs=rounding)
    assert cooling.heat_unmet == pytest.approx(float(heating.heat_unmet), abs=rounding)
    # What is asked for is either delivered or unmet.
    asked = [3 * HOUR * (loads[0] + loads[1]), 6 * HOUR * loads[2]]
    assert (cooling.consumer_unmet - cooling.consumer_heat).values[:2] == pytest.approx(asked)


def test_standing_chilled_water_gains_exactly_the_heat_that_brings_it_to_the_soil_temperature():
    pipe = {"inner_diameter": 0.02, "outer_diameter": 0.02, "length": 100, "resistance": 1}
    changes = {"fluid": CONSTANT_FLUID, "simulation.initial_temperature": 6, "simulation.pipe_model": "plug flow"}
    run = run_one_pipe(pipe, {"cooling_load": 0, "delta_t": 6}, CHILLED | changes)
    assert run.heat_lost == pytest.approx(-2 * 100 * np.pi * 0.01**2 * 1000 * 4200 * 4, rel=1e-4)
    assert "highest_supply_temperature" in run


@pytest.mark.parametrize("key", ["load", "cooling_load"])
def test_water_that_is_too_warm_leaves_cooling_unmet_and_never_heats(key):
    changes = {SUPPLY: jump(20, 6, HOUR), "simulation.pipe_model": "steady"}
    run = run_one_pipe(MAIN, {key: 1e5, "return_temperature": 12}, changes)
    assert (run.heat_delivered / KWH, run.heat_unmet / KWH) == pytest.approx((-500, 100))
    assert "100 kWh of the cooling load" in message(run, "unmet_load")
    assert "Lower the supply temperature" in message(run, "unmet_load")


def test_a_small_delta_t_does_not_close_the_default_valve():
    run = run_one_pipe(FOAM | {"size": "DN 150"}, {"cooling_load": 1e5, "return_temperature": 17}, {SUPPLY: 16})
    assert run.heat_delivered / KWH == pytest.approx(-600)


@pytest.mark.parametrize(
    ("consumer", "supply", "words"),
    [
        ({"mass_flow": 4, "return_temperature": 12}, jump(20, 6, HOUR), "for 1 h the consumer is neither cooled nor"),
        ({"mass_flow": 4, "return_temperature": 45}, 35, "cooled with water of 35 °C"),
        ({"cooling_load": 1e5, "delta_t": 6}, 70, "cooled with water of 70 °C"),
    ],
)
def test_a_supply_that_is_warm_for_cooling_is_a_finding(consumer, supply, words):
    run = run_one_pipe(MAIN, consumer, {SUPPLY: supply})
    assert run.heat_delivered < 0
    assert words in " ".join(each.message for each in gx.findings(run))


@pytest.mark.parametrize(
    ("consumer", "supply", "words"),
    [
        ({"load": 1e5, "return_temperature": jump(40, 12)}, jump(70, 6), "changeover"),
        ({"load": 1e5, "return_temperature": jump(12, 40)}, jump(6, 70), "changeover"),
        ({"mass_flow": 4, "return_temperature": jump(8, 16)}, 12, "changeover"),
        ({"load": jump(1e5, 0), "cooling_load": jump(0, 1e5), "delta_t": 6}, jump(70, 6), "both a load and a cooling"),
        ({"cooling_load": 1e5, "return_temperature": 40}, 70, "cooling_load can never be met"),
        ({"load": 1e5, "delta_t": 6}, 6, "looks like a cooling network.*cooling_load"),
        ({"mass_flow": 4, "delta_t": 5}, 6, "looks like a cooling network.*temperature_rise"),
        ({"mass_flow": 4, "delta_t": 2}, ramp(7, 9), "looks like a cooling network"),
        ({"mass_flow": 4, "delta_t": -6}, 6, "delta_t.*temperature_rise"),
        ({"mass_flow": 4, "delta_t": jump(6, -6)}, 16, "delta_t.*temperature_rise"),
        ({"load": "-100 kW", "delta_t": 6}, 6, "load.*cooling_load"),
        ({"load": jump(1e5, -1e5), "return_temperature": 12}, 16, "load.*cooling_load"),
    ],
)
def test_what_is_ambiguous_or_a_changeover_is_refused_by_name(consumer, supply, words):
    with pytest.raises(gx.InputError, match=words):
        run_one_pipe(MAIN, consumer, {SUPPLY: supply})


@pytest.mark.parametrize("heated", [{"load": 1e4, "return_temperature": 4}, {"load": 1e4, "delta_t": 3}])
def test_heated_and_cooled_consumers_in_one_network_are_refused_with_both_names(heated):
    cooled = {"name": "office", "node": "end", "cooling_load": 1e5, "delta_t": 6}
    network = one_pipe(MAIN, {}, CHILLED | {"consumers": [{"name": "flat", "node": "end"} | heated, cooled]})
    with pytest.raises(gx.InputError, match='"office" is cooled, but the consumer "flat"'):
        gx.simulate(network)


def test_a_cooling_load_of_zero_leaves_a_heat_network_as_it_is():
    run = run_one_pipe(MAIN, {"load": 1e5, "cooling_load": 0, "return_temperature": 40})
    assert run.heat_delivered / KWH == pytest.approx(600)
    assert "highest_supply_temperature" not in run


def test_tables_and_sweeps_explain_the_signs():
    network = one_pipe(MAIN, {"cooling_load": 1e5, "delta_t": 6}, CHILLED)
    swept = gx.sweep(gx.simulate, network, {"consumers.0.cooling_load": [0, 5e4, 1e5]})
    assert swept.heat_delivered.values / KWH == pytest.approx([0, -300, -600])
    assert "heat gain" in swept.loss_share.long_name
    assert "heat gain" not in gx.simulate(one_pipe(MAIN, {"load": 1e5, "delta_t": 20})).loss_share.long_name
