"""A heat pump that serves a building zone: thermostat, part load, backup heater and weather."""

import re

import numpy as np
import pytest
from helpers import assert_same_as_a_loop, codes, message

import ghxlab as gx
from ghxlab.files.project import parse_upload, project_text

STILL_WEATHER = {"weather": {"mean": 1, "yearly_amplitude": 0}}
PLAIN = {"heat_pump": {"capacity": 8000, "cop": 4}, "corrections": {}}


@pytest.fixture(scope="module")
def home():
    return gx.example("three-ton")


def test_a_thermostat_cycles_as_the_exact_solution_does(home):
    run = gx.simulate(
        home.replace(
            STILL_WEATHER | PLAIN | {"building": {"heat_loss": 150, "thermal_mass": 2e7}, "simulation.step": 60}
        )
    )
    tau, hot = 2e7 / 150, 1 + 8000 / 150
    period = tau * (np.log((hot - 20.5) / (hot - 21.5)) + np.log(20.5 / 19.5))
    assert run.starts == pytest.approx(8760 * 3600 / period, rel=0.025)
    assert run.heating_energy == pytest.approx(150 * (run.room_temperature.mean().item() - 1) * 8760 * 3600, rel=1e-3)
    assert run.heat_pump_energy == pytest.approx(run.heating_energy.item() / 4)
    assert run.running_time == pytest.approx(run.heating_energy.item() / 8000)


def test_the_years_energy_converges_and_part_load_gives_nearly_the_same(home):
    coarse, fine, finest = (
        gx.simulate(home.replace({"simulation.step": step})).total_energy.item() for step in (360, 120, 60)
    )
    assert abs(fine - finest) < abs(coarse - finest) < 0.005 * finest
    hourly = gx.simulate(home.replace({"building.control": "part load", "simulation.step": 3600}))
    assert hourly.total_energy == pytest.approx(finest, rel=0.02)


def test_the_backup_heater_keeps_a_zone_warm_when_the_heat_pump_cannot(home):
    large = home.replace({"building.heat_loss": 300, "building.thermal_mass": 1e7})
    alone, helped = (gx.simulate(large.replace({"building.auxiliary": power})) for power in (0, 9000))
    assert re.search(r"falls to .* happens for [\d,.]+ h in total, first in year 1, ", message(alone, "unmet_load"))
    assert helped.auxiliary_energy > 0
    assert "unmet_load" not in codes(helped)


@pytest.mark.parametrize("control", ["thermostat", "part load"])
def test_cooling_that_cannot_be_met_is_a_finding(home, control):
    hot = {
        "weather": {"mean": 28, "yearly_amplitude": 8},
        "building.cooling_set_point": 24,
        "building.control": control,
    }
    ratings = {"heat_pump.cooling_capacity": 1000, "heat_pump.cooling_cop": 5}
    assert " h in total" in message(gx.simulate(home.replace(hot | ratings)), "unmet_load")


def test_a_heat_pump_outside_its_map_says_for_how_long(home):
    run = gx.simulate(home.replace({"heat_pump.lowest_inlet": 2}))
    hours = np.count_nonzero((run.outlet_temperature < 2) & (run.mass_flow > 0)) / 10
    stated = re.search(r"happens for ([\d,.]+) h in total", message(run, "heat_pump_range"))[1]
    assert float(stated.replace(",", "")) == pytest.approx(hours, rel=0.01)


def test_a_heat_pump_that_is_always_outside_its_map_says_so_without_counting_hours(home):
    finding = message(gx.simulate(home.replace({"heat_pump.lowest_inlet": 20})), "heat_pump_range")
    assert "the data for heat_pump.cop end at 20 °C" in finding
    assert finding.endswith("This is so whenever the pump runs.")


def test_a_step_that_is_too_long_is_refused_with_one_that_works(home):
    with pytest.raises(gx.InputError, match="too long for the thermostat") as refusal:
        gx.simulate(home.replace({"simulation.step": None}))
    assert gx.simulate(home.replace({"simulation.step": re.search('"(.*)"', str(refusal.value))[1]})).starts > 0


def test_a_table_on_the_lines_gives_what_the_lines_do(home):
    rows = [{"inlet_temperature": t, "capacity": 8000 + 190 * t, "cop": 3.7 + 0.054 * t} for t in (-10, 20)]
    lines = {"capacity": 8000, "capacity_slope": 190, "cop": 3.7, "cop_slope": 0.054}
    by_table, by_lines = (
        gx.simulate(home.replace({"heat_pump": each})).total_energy.item() for each in ({"table": rows}, lines)
    )
    assert by_table == pytest.approx(by_lines, rel=1e-3)


def test_cv_and_the_heat_pumps_pressure_drop_are_the_published_ones(home):
    loss = gx.design(home.replace({"fluid": "water", "operation.temperature": 10})).loss / 1000
    assert loss.sel(part=["hoses", "control valve", "heat pump unit"]).values == pytest.approx(
        [8.7, 0.9, 88 * 0.568 - 1.79 - 13.3], abs=0.05
    )


def test_corrections_and_lines_are_swept_on_arrays(home):
    axes = {"fluid.concentration": [0.2, 0.35], "operation.temperature": [-3, 5], "heat_pump.cop_slope": [0.02, 0.06]}
    assert_same_as_a_loop(gx.design, home, axes)


def epw(temperatures):
    times = np.datetime64("2023-01-01T00") + np.arange(len(temperatures))
    head = ["LOCATION,Tromsø,-,NOR", *(f"LINE {n}" for n in range(6)), "DATA PERIODS,1,1,Data,Sunday,1/1,12/31"]
    rows = [
        f"1999,{t.month},{t.day},{t.hour + 1},60,?9?9,{value},-5,80"
        for t, value in zip(times.tolist(), temperatures, strict=True)
    ]
    return "\r\n".join(head + rows).encode("cp1252")


def test_weather_comes_from_epw_or_a_table_and_is_saved_with_the_project(home, tmp_path):
    celsius = (5 - 15 * np.cos(np.arange(8760) / 1394)).round(1)
    (tmp_path / "a.epw").write_bytes(epw(celsius))
    (tmp_path / "b.csv").write_text(
        "Wind;Außentemperatur [°F]\n" + "".join(f"3;{1.8 * t + 32:.2f}\n" for t in celsius).replace(".", ","), "utf-8"
    )
    for name in ("a.epw", "b.csv"):
        np.testing.assert_allclose(gx.read_weather(tmp_path / name), celsius, atol=1e-6)
    text = project_text(home.replace({"weather": None})) + '\n[weather]\nfile = "a.epw"\n'
    plant = parse_upload(text.encode(), {"a.epw": epw(celsius)})
    assert (
        plant
        == home.replace({"weather": gx.read_weather(tmp_path / "a.epw")})
        == parse_upload(project_text(plant).encode(), {})
    )
    assert "Tromsø" in gx.simulate(plant).assumptions
    (tmp_path / "a.epw").write_bytes(epw(np.where(np.arange(8760) == 5, 99.9, celsius)))
    with pytest.raises(gx.InputError, match="row 14 has no dry-bulb"):
        gx.read_weather(tmp_path / "a.epw")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"weather": None}, "weather is missing"),
        ({"building.thermal_mass": None}, "thermal_mass is missing"),
        ({"heat_pump": {"cop": 4}}, "heat_pump.capacity is missing"),
        ({"heat_pump.rated_flow": None}, "rated_flow is missing"),
        ({"building.cooling_set_point": 25}, "cooling_cop is missing"),
        ({"loads": {"heating": np.ones(8760)}}, "not both"),
        ({"weather": {"mean": 40, "yearly_amplitude": 1}}, "no load at all"),
    ],
)
def test_a_missing_input_of_a_building_zone_is_named(home, changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.simulate(home.replace(changes))


def test_at_part_load_delta_t_holds_while_the_heat_pump_runs(home):
    plant = home.replace({"operation.delta_t": 3})
    hourly = gx.simulate(plant.replace({"building.control": "part load", "simulation.step": 3600}))
    assert hourly.pump_energy == pytest.approx(gx.simulate(plant).pump_energy.item(), rel=0.05)


def test_a_pump_at_its_operating_point_is_never_too_small(home):
    run = gx.simulate(home.replace({"operation.volume_flow": None, "pump": gx.example("wehrli-pump").pump}))
    assert np.isfinite(run.pump_energy)
