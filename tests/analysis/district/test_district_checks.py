"""Cold water, overloaded pipes and heat networks that could be meant for cooling."""

import pandas as pd
import pytest
from district_cases import FOAM, HOUR, jump, passing, run_one_pipe
from helpers import codes, message

MAIN = FOAM | {"size": "DN 80", "length": 200}
THIN = {"size": "DN 20", "length": 1500, "insulation_conductivity": 0.035}
SUPPLY = "source.supply_temperature"


def ramp(start, end):
    return pd.Series([start, end], [0, 6 * HOUR], dtype=float)


@pytest.mark.parametrize("model", ["steady", "plug flow", "wall"])
def test_cold_water_names_the_consumer_and_its_temperature(model):
    run = run_one_pipe(THIN, {"load": 1000, "delta_t": 10}, {"simulation.pipe_model": model})
    assert '"house" (14.0 °C)' in message(run, "cold_supply")


@pytest.mark.parametrize(
    ("pipe", "consumer", "changes"),
    [
        (THIN, {"mass_flow": 0.02, "return_temperature": 40}, {}),
        (THIN, {"mass_flow": 0.3, "return_temperature": 65}, {}),
        (MAIN, {"mass_flow": 3, "return_temperature": 70}, {}),
        (THIN, {"load": 1000, "delta_t": 10}, {"simulation.initial_temperature": 10}),
        (MAIN, {"mass_flow": 0.3, "delta_t": 5}, {"simulation.initial_temperature": 10}),
        (MAIN, {"mass_flow": jump(0, 0.3), "delta_t": 5}, {}),
    ],
)
def test_cold_water_is_found_however_the_consumer_is_described(pipe, consumer, changes):
    assert "house" in message(run_one_pipe(pipe, consumer, changes), "cold_supply")


@pytest.mark.parametrize(
    ("consumer", "changes"),
    [
        ({"mass_flow": 0.5, "delta_t": 10}, {SUPPLY: jump(40, 120)}),
        ({"mass_flow": jump(1, 0, 600), "delta_t": 10}, {"pipes.0.insulation_conductivity": 0.2}),
        ({"mass_flow": 0.5, "return_temperature": 40}, {"simulation.initial_temperature": 10}),
        (passing(0.5), {"simulation.initial_temperature": 10}),
    ],
)
def test_a_rising_supply_a_consumer_without_flow_and_a_chosen_cold_start_are_no_finding(consumer, changes):
    assert "cold_supply" not in codes(run_one_pipe(MAIN, consumer, changes))


def test_a_steep_gradient_and_a_high_velocity_name_the_pipe():
    run = run_one_pipe(FOAM | {"size": "DN 25", "length": 40, "name": "{main}"}, {"mass_flow": 2.4, "delta_t": 20})
    assert run.highest_gradient[0] == pytest.approx(7062, rel=1e-3)
    assert '"{main}" (7,06' in message(run, "high_gradient")
    assert '"{main}" (3.85 m/s)' in message(run, "high_velocity")


def test_a_large_pipe_can_be_too_fast_without_being_steep():
    assert codes(run_one_pipe(FOAM | {"size": "DN 500"}, passing(700))) == {"high_velocity"}


def test_a_heat_capacity_that_changes_much_is_a_finding():
    run = run_one_pipe(MAIN, {"mass_flow": 4, "delta_t": 20}, {SUPPLY: jump(70, 200)})
    assert "heat capacity" in message(run, "fluid_range")


@pytest.mark.parametrize(
    ("consumer", "changes", "is_doubtful"),
    [
        ({"load": 1e5, "return_temperature": 40}, {SUPPLY: ramp(10, 70)}, False),
        ({"load": 1e5, "return_temperature": 25}, {SUPPLY: 35}, False),
        ({"load": 1e5, "return_temperature": 8}, {SUPPLY: 12}, False),
        (passing(4), {SUPPLY: 6}, False),
        ({"mass_flow": 4, "return_temperature": 20}, {SUPPLY: jump(10, 28)}, True),
        ({"mass_flow": 4, "return_temperature": 20}, {SUPPLY: jump(60, 10)}, True),
        ({"mass_flow": 4, "delta_t": 20}, {SUPPLY: jump(15, 70)}, True),
        ({"load": 1e5, "delta_t": 4}, {SUPPLY: 14}, True),
        ({"load": 1e5, "delta_t": 3}, {SUPPLY: 4, "fluid": "MEG 25 %"}, True),
    ],
)
def test_a_cool_heat_network_runs_and_has_a_finding_if_it_could_be_cooling(consumer, changes, is_doubtful):
    run = run_one_pipe(MAIN, consumer, changes)
    assert ("cooling_ignored" in codes(run)) == is_doubtful
    assert run.heat_delivered > 0 or consumer == passing(4)
