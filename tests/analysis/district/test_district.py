"""Heat networks against exact solutions and their heat balance, and the errors for bad input."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import codes, message
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import exp1

import ghxlab as gx
from ghxlab.files.project import parse_upload
from ghxlab.resources import shipped

MODELS = ["steady", "plug flow", "wall", "soil"]
DAY = 86400
WATER = 4190 * 1000 * np.pi / 4 * 0.1071**2  # J/(m K) in DN 100
STEEL = 3.611e6 * np.pi / 4 * (0.1143**2 - 0.1071**2)
FOAM = np.log(193.5 / 114.3) / (2 * np.pi * 0.026)
LAMINAR = 1 / (np.pi * 4.36 * 0.656)  # the convective resistance, in m K/W
BARE = {"surroundings": {"temperature": 10}, "pipe.insulation_volumetric_heat_capacity": 1e3}
TWIN = {"pipe.twin": True, "pipe.casing_diameter": 0.315, "pipe.spacing": 0.139}


@pytest.fixture(scope="module")
def pipe():
    return gx.example("single-pipe")


def jump(before, after, at, until):
    return pd.Series([before, before, after, after], [0, at, at, until], dtype=float)


def timed(duration, step, model):
    return {"simulation": {"duration": duration, "step": step, "pipe_model": model}}


def assert_sound(run):
    assert run.heat_delivered + run.heat_lost + run.heat_stored == pytest.approx(
        run.heat_supplied.item(), rel=1e-6, abs=10
    )
    for name in ("supply_temperature", "return_temperature", "mass_flow", "pressure_drop"):
        assert np.isfinite(run[name]).all(), name


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("flow", [8.0, 0.02])
@pytest.mark.parametrize("step", [60, 7200])
def test_a_steady_start_stays_at_the_heat_loss_of_a_buried_cylinder_in_turbulent_and_laminar_flow(
    pipe, model, flow, step
):
    run = gx.simulate(pipe.replace(timed(DAY, step, model) | {"consumer.mass_flow": flow, "consumer.delta_t": 0}))
    film = LAMINAR if flow < 1 else 1e-3
    kept = np.exp(-400 / (4190 * flow * (film + FOAM + np.arccosh(1.6 / 0.1935) / (2 * np.pi))))
    np.testing.assert_allclose(run.supply_temperature, 10 + 55 * kept, atol=0.003 if flow > 1 else 0.2)
    assert run.heat_lost == pytest.approx(4190 * flow * 55 * (1 - kept**2) * DAY, rel=5e-3)


@pytest.mark.parametrize(("model", "capacity"), [("plug flow", WATER), ("wall", WATER + STEEL)])
@pytest.mark.parametrize("step", [300, 21600])
def test_standing_water_cools_exponentially_for_a_week(pipe, model, capacity, step):
    stop = {"consumer.mass_flow": jump(8, 0, DAY, 8 * DAY)}
    run = gx.simulate(pipe.replace(BARE | timed(8 * DAY, step, model) | stop)).sel(time=slice(DAY, None))
    outlet = run.supply_temperature[:, 0]
    np.testing.assert_allclose(
        outlet, 10 + (outlet[0].item() - 10) * np.exp(-(run.time - DAY) / ((LAMINAR + FOAM) * capacity)), atol=0.02
    )


def test_cold_soil_warms_as_a_buried_line_source_does(pipe):
    start = {"simulation.initial_temperature": 65, "consumer.delta_t": 0, "pipes.0.length": 10}
    run = gx.simulate(pipe.replace(timed(200 * DAY, 3600, "soil") | start))
    for days in (5, 30, 200):
        soil = (exp1(0.09675**2 / (2e-6 * days * DAY)) - exp1(1.6**2 / (2e-6 * days * DAY))) / (4 * np.pi)
        assert run.heat_loss.sel(time=days * DAY) == pytest.approx(20 * 55 / (FOAM + soil), rel=0.01)


def test_the_heat_loss_and_exchange_of_a_twin_pipe_follow_wallentens_formulas(pipe):
    run = gx.simulate(pipe.replace(TWIN | timed(3600, 600, "wall") | {"pipes.0.length": 50, "consumer.delta_t": 30}))
    r, d, c, h, foam = 0.05715, 0.0695, 0.1575, 0.8, 0.026
    sigma = (foam - 1) / (foam + 1)
    gamma, spread = 2 * (1 - sigma**2) / (1 - sigma * (c / (2 * h)) ** 2), c**4 - d**4
    alike = 2 * foam * np.log(2 * h / c) + np.log(c**2 / (2 * d * r)) + sigma * np.log(c**4 / spread)
    alike -= (r / (2 * d) - sigma * 2 * r * d**3 / spread) ** 2 / (
        1 + (r / (2 * d)) ** 2 + sigma * (2 * r * c**2 * d / spread) ** 2
    )
    opposed = np.log(2 * d / r) + sigma * np.log((c**2 + d**2) / (c**2 - d**2)) - gamma * (d / (2 * h)) ** 2
    first = (r / (2 * d) - gamma * d * r / (4 * h**2) + 2 * sigma * r * c**2 * d / spread) ** 2
    opposed -= first / (
        1 - (r / (2 * d)) ** 2 - gamma * r / (2 * h) + 2 * sigma * r**2 * c**2 * (c**4 + d**4) / spread**2
    )
    both, across = 2 * np.pi * foam * 40 / alike, 2 * np.pi * foam * 15 / opposed
    assert run.heat_loss[-1] == pytest.approx(100 * both, rel=0.02)
    assert 4190 * run.mass_flow[-1] * (65 - run.supply_temperature[-1, 0]) == pytest.approx(
        50 * (both + across), rel=0.03
    )


def test_reversed_flow_brings_back_what_just_went_in(pipe):
    there_and_back = {
        "consumer": {"mass_flow": jump(8, -8, 300, 1200), "return_temperature": 40},
        "pipe.resistance": 1e6,
    }
    run = gx.simulate(
        pipe.replace(timed(1200, 20, "plug flow") | there_and_back | {"simulation.initial_temperature": 20})
    )
    back = run.source_supply_temperature
    assert back.sel(time=[580, 620, 740, 760]).values == pytest.approx([65, 20, 20, 40], abs=0.01)
    assert_sound(run)


@st.composite
def districts(draw):
    nodes, pipes, consumers = ["plant"], [], []
    for number in range(draw(st.integers(1, 6))):
        ends = {"from": draw(st.sampled_from(nodes)), "to": f"n{number}"}
        size = {"size": draw(st.sampled_from(["DN 25", "DN 100"])), "length": draw(st.sampled_from([0, 5, 200, 3000]))}
        pipes.append(ends | size | {"name": f"p{number}"})
        nodes.append(f"n{number}")
    for node in draw(st.lists(st.sampled_from(nodes), min_size=1, max_size=4)):
        pattern = np.repeat(draw(st.lists(st.sampled_from([0, 0, 0.02, 1]), min_size=4, max_size=4)), 2)
        series = pd.Series(pattern, [0, 7200, 7200, 9000, 9000, 30000, 31000, 43200])
        demand = draw(st.sampled_from([{"load": 4e4 * series}, {"mass_flow": 0.5 * series}]))
        demand |= draw(st.sampled_from([{}, {"bypass_flow": 0.02}]))
        consumers.append({"node": node} | demand | draw(st.sampled_from([{"delta_t": 30}, {"return_temperature": 40}])))
    run = timed(43200, draw(st.sampled_from([120, 1800])), draw(st.sampled_from(MODELS)))
    return run | {"pipes": pipes, "consumers": consumers, "source.supply_temperature": jump(70, 90, 20000, 43200)}


@given(districts())
def test_any_tree_keeps_its_heat_its_bounds_and_its_result_however_it_is_written(pipe, changes):
    run = gx.simulate(pipe.replace(changes))
    assert_sound(run)
    assert 0.98 <= run.node_return_temperature.min() <= run.node_supply_temperature.max() <= 90 + 1e-6
    for consumer, asked in zip(run.consumer.values, changes["consumers"], strict=True):
        if "load" in asked:
            met = run.consumer_heat.sel(consumer=consumer) + run.consumer_unmet.sel(consumer=consumer)
            assert met == pytest.approx(np.trapezoid(asked["load"], asked["load"].index), abs=1)
    turned = [each | {"from": each["to"], "to": each["from"]} for each in reversed(changes["pipes"])]
    with_turned_signs = run.assign(pipe_mass_flow=-run.pipe_mass_flow, pipe_velocity=-run.pipe_velocity)
    xr.testing.assert_allclose(gx.simulate(pipe.replace(changes | {"pipes": turned})), with_turned_signs)


@given(districts())
def test_perfectly_insulated_pipes_lose_no_heat_to_numerical_errors(pipe, changes):
    run = gx.simulate(pipe.replace(changes | {"pipe.resistance": 1e6, "simulation.initial_temperature": 55}))
    real = 80 * 2 * sum(each["length"] for each in changes["pipes"]) * 43200 / 1e6
    assert abs(run.heat_lost) <= 1e-4 * (abs(run.heat_delivered) + abs(run.heat_stored)) + real + 100


@settings(max_examples=8)
@given(st.sampled_from(MODELS), st.sampled_from([900, 7 * DAY]))
def test_a_load_restarts_cleanly_after_a_standstill(pipe, model, pause):
    load = pd.Series([5e5, 5e5, 0, 0, 5e5, 5e5], [0, DAY, DAY, DAY + pause, DAY + pause, 9 * DAY])
    run = gx.simulate(pipe.replace(timed(9 * DAY, 900, model) | {"consumer": {"load": load, "return_temperature": 40}}))
    assert_sound(run)
    assert run.heat_unmet < 5e5 * 900
    assert run.mass_flow.max() <= 3 * 5e5 / (4190 * 25) * (1 + 1e-9)
    assert run.supply_temperature[-1] == pytest.approx(run.supply_temperature[0].item(), abs=0.02)


def test_pressures_are_darcys_with_the_weight_of_the_water(pipe):
    hill = {"fluid": "water", "consumer.height": 30, "consumer.pressure_difference": 5e4, "source.return_pressure": 2e5}
    run, water = (
        gx.simulate(pipe.replace(hill | {"pipe.resistance": 1e6, "source.pump_efficiency": 0.5})),
        gx.fluid("water"),
    )
    flux, lost = 30.8 / 3.6 / (np.pi / 4 * 0.1071**2), 5e4 + 9.80665 * 30 * (water.density(65) - water.density(45))
    for celsius in (65, 45):
        lost += (
            gx.friction_factor(flux * 0.1071 / water.viscosity(celsius), 1e-4 / 0.1071)
            * 400
            / 0.1071
            * flux**2
            / 2
            / water.density(celsius)
        )
    assert run.pressure_drop[-1] == pytest.approx(lost, rel=1e-4)
    assert run.pump_power[-1] == pytest.approx(2 * lost * 30.8 / 3.6 / water.density(45), rel=1e-4)
    assert "pressure_range" in codes(run)


@pytest.mark.parametrize("back", [{"return_temperature": 70}, {"delta_t": 140}])
def test_a_load_that_the_water_cannot_meet_is_unmet(pipe, back):
    run = gx.simulate(pipe.replace({"consumer": {"load": 1e6, "maximum_flow": 2} | back}))
    assert run.heat_delivered + run.heat_unmet == pytest.approx(3.6e9)
    assert "outlet" in message(run, "unmet_load")
    assert (run.mass_flow.max(), run.return_temperature.min() > 0) == (2, True)


def test_an_implausible_pressure_names_the_pipes():
    run = gx.simulate(gx.example("reininghaus").replace({"pipes.L12.size": "DN 20"}))
    assert "Enlarge the pipes L12" in message(run, "high_pressure")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"simulation.step": None}, "simulation.step is missing"),
        ({"simulation.step": 0}, "simulation.step = 0"),
        ({"simulation.step": 7}, "whole number of steps"),
        ({"simulation.duration": "25 h"}, "runs from 0 to 24 h"),
        ({"consumers.school.node": "nowhere"}, "no pipe connects"),
        ({"consumers.flats.mass_flow": -1}, "only a single pipe"),
        ({"pipes.branch.from": "elsewhere"}, "is not connected to"),
        ({"pipes.main.casing_diameter": 0.1}, "casing_diameter"),
        ({"pipe.insulation_conductivity": None}, "pipe.insulation_conductivity is missing"),
        ({"simulation.pipe_model": "soil"}, "soil_conductivity is missing"),
        ({"source.supply_temperature": 210}, "source.supply_temperature"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(gx.InputError, match=words):
        gx.simulate(gx.example("street").replace(changes))


def test_a_series_with_dates_is_the_same_and_a_run_is_swept_and_exported(tmp_path):
    street, examples = gx.example("street"), shipped("data") / "examples"
    table = pd.read_csv(examples / "street-series.csv", index_col=0)
    table.index = (pd.Timestamp("2024-02-01") + pd.to_timedelta(table.index, "s")).strftime("%d.%m.%Y %H:%M")
    content = table.rename_axis("Zeit").to_csv(sep=";", decimal=",").encode("utf-16")
    assert parse_upload((examples / "street.toml").read_bytes(), {"street-series.csv": content}) == street
    swept = gx.sweep(gx.simulate, street, {"pipe.insulation_conductivity": [0.026, 0.052]})
    assert swept.heat_lost[1] / swept.heat_lost[0] == pytest.approx(2, rel=0.05)
    for suffix in ("csv", "xlsx", "nc"):
        gx.export(gx.simulate(street), tmp_path / f"run.{suffix}")
    assert pd.read_csv(tmp_path / "run.csv")["supply_temperature[flats] (°C)"][0] == pytest.approx(
        swept.supply_temperature[0, 0, 1].item()
    )
