"""Pipes of a heat network against exact solutions: convection, the steady start, and the wall."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from district_cases import FOAM, HOUR, jump, passing, run_one_pipe
from helpers import codes, message
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.stats import ncx2

from ghxlab.physics.pipes import pipe_wall

MODELS = ["steady", "plug flow", "wall", "soil"]
CONSTANT = {"fluid": {"density": 1000, "heat_capacity": 4190, "viscosity": 4e-4, "conductivity": 0.66}}
SOIL = {"surroundings": {"temperature": 10, "soil_conductivity": 1, "soil_volumetric_heat_capacity": 2e6, "depth": 0.8}}
TWIN = FOAM | {"size": "DN 100", "twin": True, "spacing": 0.139, "casing_diameter": 0.315}
BARE = {
    "length": 20,
    "inner_diameter": 0.0514,
    "outer_diameter": 0.063,
    "casing_diameter": 0.063,
    "wall_conductivity": 0.4,
    "wall_volumetric_heat_capacity": 1.8e6,
    "outer_film": 10,
}


def timed(model, step, steps):
    return {"simulation": {"pipe_model": model, "step": step, "duration": steps * step}}


def convective_resistance(flow, diameter):
    """Return the resistance with the constant fluid, in m K/W: laminar, or by Gnielinski's short form."""
    reynolds = 4 * flow / (np.pi * diameter * 4e-4)
    nusselt = 4.36 if reynolds < 2300 else 0.012 * (reynolds**0.87 - 280) * (4e-4 * 4190 / 0.66) ** 0.4
    return 1 / (np.pi * nusselt * 0.66)


@pytest.mark.parametrize("model", MODELS)
def test_a_bare_pipe_whose_flow_falls_loses_heat_by_laminar_convection(model):
    changes = SOIL | timed(model, 600, 144) | {"source.supply_temperature": 40}
    run = run_one_pipe(BARE, passing(jump(2, 0.03, HOUR, 24 * HOUR)), changes)
    assert run.heat_loss[-1] == pytest.approx(0.03 * 4180 * 30 * -np.expm1(-40 / (0.704 * 0.03 * 4180)), rel=3e-3)


@pytest.mark.parametrize("model", MODELS[:3])
@pytest.mark.parametrize("pipe", [TWIN, {"size": "DN 50", "insulation_thickness": 0, "spacing": 0.3}])
@pytest.mark.parametrize(("before", "after"), [(5, 0.05), (0.05, 5)])
def test_twin_and_buried_pipes_forget_an_earlier_flow(model, pipe, before, after):
    changes = SOIL | timed(model, 1800, 96)
    changed, always = (run_one_pipe(pipe, passing(jump(f, after, HOUR, 48 * HOUR)), changes) for f in (before, after))
    assert changed.heat_loss[-1] == pytest.approx(always.heat_loss[-1].item(), rel=3e-3)


def test_the_steady_model_of_a_twin_pipe_answers_a_step_at_once():
    pipe, consumer, steady = (
        TWIN | {"length": 400},
        {"mass_flow": 0.2, "delta_t": 20},
        CONSTANT | timed("steady", HOUR, 6),
    )
    stepped, always = (
        run_one_pipe(pipe, consumer, steady | {"source.supply_temperature": t}) for t in (jump(60, 95), 95)
    )
    np.testing.assert_allclose(stepped.supply_temperature[4:], always.supply_temperature[4:], atol=0.01)
    np.testing.assert_allclose(stepped.heat_loss[4:], always.heat_loss[4:], rtol=1e-3)


@pytest.mark.parametrize("model", MODELS[:3])
@pytest.mark.parametrize("length", [600, 5000])
def test_a_very_low_flow_loses_all_its_heat_at_every_instant(model, length):
    pipe = {"size": "DN 100", "resistance": 4, "length": length}
    run = run_one_pipe(pipe, passing(0.0005), {"simulation.pipe_model": model})
    np.testing.assert_allclose(run.heat_loss, 125.6, rtol=1e-3)


@given(
    model=st.sampled_from(MODELS[:3]),
    log_flow=st.floats(-6, 1.5),
    log_length=st.floats(0, 4.5),
    step=st.sampled_from([10, 600, 86400]),
    pipe=st.sampled_from([{"size": "DN 100", "resistance": 4}, {"size": "DN 15", "resistance": 0.3}]),
)
def test_a_steady_start_stays_exact_at_any_flow_and_length(model, log_flow, log_length, step, pipe):
    flow, length = 10**log_flow, 10**log_length
    run = run_one_pipe(pipe | {"length": length}, passing(flow), CONSTANT | timed(model, step, 200))
    kept = np.exp(-length / (pipe["resistance"] * flow * 4190))
    np.testing.assert_allclose(run.supply_temperature, 10 + 60 * kept, atol=0.01)
    np.testing.assert_allclose(run.heat_loss, flow * 4190 * 60 * (1 - kept**2), rtol=2e-3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("flow", [0.0005, 0.02, 0.1, 3])
def test_buried_pipes_that_warm_each_other_start_as_a_counterflow_exchanger(model, flow):
    pipe = FOAM | {"size": "DN 100", "length": 1000, "insulation_thickness": 0.01, "spacing": 0.2}
    run = run_one_pipe(pipe, passing(flow), CONSTANT | SOIL | timed(model, HOUR, 100))
    layers = np.log(114.3 / 107.1) / 55.2 + np.log(134.3 / 114.3) / 0.026 + np.arccosh(1.6 / 0.1343)
    own = convective_resistance(flow, 0.1071) + layers / (2 * np.pi)
    mutual = np.log(np.hypot(0.2, 1.6) / 0.2) / (2 * np.pi)
    # Along the route, the sum and the difference of the two excess temperatures drive each other.
    exponent = 1000 / (flow * 4190 * np.sqrt(own**2 - mutual**2))
    difference_over_sum = np.sqrt((own - mutual) / (own + mutual)) * np.tanh(exponent)
    lost = flow * 4190 * 120 * difference_over_sum / (1 + difference_over_sum)
    np.testing.assert_allclose(run.heat_loss, lost, rtol=2e-3)


@pytest.mark.parametrize("model", MODELS[:3])
@pytest.mark.parametrize("load", [50, 1000, 30000])
def test_a_load_behind_a_long_pipe_starts_with_the_flow_that_meets_it(model, load):
    def arriving(flow):
        return 10 + 60 * np.exp(-1500 / (5 * flow * 4190))

    flow = brentq(lambda flow: flow * 4190 * (arriving(flow) - 40) - load, 0.01, 5)
    consumer = {"load": load, "return_temperature": 40, "maximum_flow": 5}
    run = run_one_pipe({"size": "DN 32", "resistance": 5, "length": 1500}, consumer, CONSTANT | timed(model, 600, 100))
    np.testing.assert_allclose(run.supply_temperature, arriving(flow), atol=0.02)
    assert run.total_mass == pytest.approx(flow * 60000, rel=1e-3)
    assert "not_converged" not in codes(run)


def front_error(length, flow):
    """Return the largest distance from Anzelius' and Schumann's solution, as a share of the front's height."""
    water, steel = 4190e3 * np.pi / 4 * 0.1071**2, 3.611e6 * np.pi / 4 * (0.1143**2 - 0.1071**2)
    pipe = {"size": "DN 100", "length": length, "resistance": 1e6, "insulation_thickness": 0}
    changes = timed("wall", length * (water + 8 * steel) / (flow * 4190) / 399.5, 400)
    changes["simulation"]["initial_temperature"] = 40
    run = run_one_pipe(pipe, passing(flow), CONSTANT | changes)
    conductance = 1 / (convective_resistance(flow, 0.1071) + np.log(114.3 / 107.1) / (2 * np.pi * 55.2) / 3)
    units, late = conductance * length / (flow * 4190), run.time.values - length * water / (flow * 4190)
    # That solution is Marcum's Q function, the tail of a noncentral χ² distribution.
    exact = np.where(late > 0, ncx2.sf(2 * units, 2, 2 * conductance / steel * np.maximum(late, 1e-9)), 0)
    return np.abs((run.supply_temperature.values[:, 0] - 40) / 30 - exact).max()


@pytest.mark.parametrize(
    ("length", "flow", "share"),
    [(10, 8, 0.01), (25, 8, 0.01), (50, 8, 0.01), (200, 8, 0.01), (100, 0.5, 0.01), (100, 0.03, 0.01), (3000, 8, 0.04)],
)
def test_the_wall_shapes_a_front_as_the_exact_solution_does(length, flow, share):
    assert front_error(length, flow) < share


def test_the_front_converges_to_the_exact_one_with_more_cells(monkeypatch):
    errors = []
    for count in (3, 6, 12):
        monkeypatch.setattr(pipe_wall, "cell_count", lambda units, count=count: np.full(len(units), count))
        errors.append(front_error(60, 8))
    assert errors[0] > 3 * errors[1] > 9 * errors[2]


def test_a_wall_of_zero_thickness_without_insulation_is_plug_flow():
    pipe = {"inner_diameter": 0.05, "outer_diameter": 0.05, "insulation_thickness": 0, "outer_film": 10}
    stepped = CONSTANT | {"source.supply_temperature": jump(70, 90)}
    wall, plug = (run_one_pipe(pipe, passing(1), stepped | timed(model, 60, 360)) for model in ("wall", "plug flow"))
    np.testing.assert_allclose(wall.supply_temperature, plug.supply_temperature)
    resistance = convective_resistance(1, 0.05) + 1 / (np.pi * 0.05 * 10)
    assert wall.loss_coefficient[0] == pytest.approx(1 / resistance, rel=1e-4)


def test_a_reversed_flow_brings_the_walls_heat_back():
    consumer = {"mass_flow": jump(8, -8, 300, 600), "return_temperature": 20}
    changes = CONSTANT | timed("wall", 10, 60) | {"simulation.initial_temperature": 20}
    run = run_one_pipe({"size": "DN 100", "length": 400, "resistance": 1e6}, consumer, changes)
    np.testing.assert_allclose(run.source_supply_temperature.sel(time=slice(310, 450)), 70, atol=0.01)


@pytest.mark.parametrize(("supply", "back"), [(160, 70), (200, 40), (200, 180)])
def test_superheated_water_delivers_its_difference_in_enthalpy(supply, back):
    changes = {"source.supply_temperature": supply, "source.return_pressure": "16 bar"}
    run = run_one_pipe(FOAM | {"size": "DN 50"}, {"mass_flow": 2, "return_temperature": back}, changes)
    hot, cool = PropsSI("H", "T", np.array([run.supply_temperature[-1, 0], back]) + 273.15, "P", 17e5, "Water")
    assert run.heat_delivered == pytest.approx(2 * (hot - cool) * 6 * HOUR, rel=2e-3)
    assert codes(run) == set()


@pytest.mark.parametrize("celsius", [160, 200])
@pytest.mark.parametrize(("share", "boils"), [(0.98, True), (1.02, False)])
def test_superheated_water_boils_below_its_vapour_pressure(celsius, share, boils):
    pressure = share * PropsSI("P", "T", celsius + 273.15, "Q", 0, "Water") - 101325
    changes = {"source.supply_temperature": celsius, "source.return_pressure": pressure}
    run = run_one_pipe({"size": "DN 100", "resistance": 1e3}, {"mass_flow": 1, "delta_t": 50}, changes)
    assert ("pressure_range" in codes(run)) == boils


def test_a_flow_that_is_not_found_is_a_finding():
    """Two small loads start cold behind kilometres of thin pipe, and in one step the search runs out of rounds."""
    pipes = [FOAM | {"from": a, "to": b, "length": 3000, "size": "DN 25"} for a, b in (("plant", "a"), ("a", "b"))]
    consumers = [
        {"name": "far", "node": "b", "load": 300, "return_temperature": 55, "maximum_flow": 1},
        {"name": "near", "node": "a", "load": 3000, "return_temperature": 40, "maximum_flow": 1},
    ]
    changes = timed("wall", HOUR, 12) | {"pipes": pipes, "consumers": consumers, "simulation.initial_temperature": 10}
    assert "did not converge" in message(run_one_pipe({}, {}, changes), "not_converged")
