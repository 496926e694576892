"""Cold networks against exact solutions, and against a slow solution that shares no code with the engine's loop."""

from math import acosh, exp, log, pi, sqrt

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import brentq
from scipy.sparse import diags, identity, kron
from scipy.sparse.linalg import spsolve

import ghxlab as gx
from ghxlab.physics.ground.step_responses import step_response
from ghxlab.physics.pipes.insulation import buried_response, neighbour_response
from tests.support.cold_cases import BRINE, HEAT_PUMP, PLASTIC, SOIL, borefield, hourly, imbalance, street

CP = BRINE["heat_capacity"]
WALL = log(50 / 40) / (2 * pi * 0.4)  # m K/W
OF_SOIL = acosh(2 * 1.0 / 0.05) / (2 * pi * 1.5)  # m K/W
DIFFUSIVITY = 1.5 / 2.2e6  # m²/s
YEAR = 8760 * 3600.0
LAKE = {"supply_temperature": 4.0}
STEADY = {"duration": 7200, "pipe_model": "steady"}


def film(flow, viscosity=BRINE["viscosity"], heat_capacity=CP, conductivity=BRINE["conductivity"]):
    """The convective resistance in the plastic pipe, in m K/W: laminar, by Gnielinski, or between the two."""
    reynolds = 4 * flow / (pi * 0.04 * viscosity)
    turbulent = 0.012 * (max(reynolds, 4000) ** 0.87 - 280) * (viscosity * heat_capacity / conductivity) ** 0.4
    return 1 / (pi * conductivity * np.interp(reynolds, [2300, 4000], [4.36, turbulent]))


def one_consumer(flow, load):
    return [{"node": "a", "loads": hourly(load), "mass_flow": flow}]


@pytest.mark.parametrize("flow", [0.02, 0.4, 1.5])  # laminar, transitional and turbulent
def test_a_bare_pipe_warms_the_fluid_exponentially(flow):
    result = gx.simulate(street(source=LAKE, simulation=STEADY, consumers=one_consumer(flow, 3 * flow * CP)))
    resistance = film(flow) + WALL + OF_SOIL
    kept = exp(-100 / (resistance * flow * CP))
    inlet = 9 + (4 - 9) * kept
    returned = 9 + (inlet - 3 - 9) * kept
    assert result.supply_temperature.values == pytest.approx(inlet, abs=1e-5)
    assert result.return_temperature.values == pytest.approx(returned, abs=1e-5)
    assert result.loss_coefficient.item() == pytest.approx(1 / resistance, rel=1e-5)
    assert result.pipe_heat_share.item() == pytest.approx(1 - (4 - returned) / 3, abs=1e-5)


def test_supply_and_return_side_by_side_are_a_counterflow_exchanger():
    flow = 0.1
    pipe = PLASTIC | {"spacing": 0.2}
    result = gx.simulate(street(source=LAKE, simulation=STEADY, pipe=pipe, consumers=one_consumer(flow, 4 * flow * CP)))
    own, mutual = film(flow) + WALL + OF_SOIL, log(sqrt(1 + (2 / 0.2) ** 2)) / (2 * pi * 1.5)
    along = expm(np.diag([-1, 1]) @ np.linalg.inv([[own, mutual], [mutual, own]]) * 100 / (flow * CP))
    returned = brentq(lambda excess: [1, -1] @ along @ [-5, excess] - 4, -50, 50)
    assert result.return_temperature.values == pytest.approx(9 + returned, abs=0.01)
    assert result.supply_temperature.values == pytest.approx(9 + along[0] @ [-5, returned], abs=0.01)


def test_without_a_flow_the_fluid_follows_the_seasonal_soil():
    surroundings = SOIL | {"yearly_amplitude": 8, "coldest_day": 30}
    consumers = one_consumer(0.5, np.arange(8760) == 0)
    result = gx.simulate(street(8760, surroundings=surroundings, consumers=consumers))
    damping = sqrt(pi / (YEAR * DIFFUSIVITY))
    soil = 9 - 8 * exp(-damping) * np.cos(2 * pi * (result.time.values - 30 * 86400) / YEAR - damping)
    assert np.abs(result.supply_temperature.values[:, 0] - soil)[240:].max() < 0.02  # once the first hour is forgotten
    assert not result.mass_flow[1:].any()
    assert not result.ground_load[1:].any()
    assert np.array_equal(result.outlet_temperature[1:], result.wall_temperature[1:])
    assert imbalance(result) < 1e-9


@pytest.mark.slow
def test_the_soil_damps_a_series_of_the_surface_like_the_seasonal_wave():
    times = np.linspace(0, YEAR, 366)
    series = {"times": times, "values": 9 - 8 * np.cos(2 * pi * (times - 20 * 86400) / YEAR)}
    as_wave, as_series = (
        gx.simulate(street(8760, source=LAKE, surroundings=SOIL | each)).supply_temperature
        for each in ({"yearly_amplitude": 8}, {"temperature": series})
    )
    assert np.abs(as_wave - as_series).max() < 0.005


def test_standing_fluid_warms_exponentially():
    simulation = {"duration": 7200, "step": 10, "pipe_model": "plug flow", "initial_temperature": 0}
    result = gx.simulate(street(source=LAKE, simulation=simulation, consumers=one_consumer(0.5, 0)))
    time_constant = (film(0) + WALL + OF_SOIL) * BRINE["density"] * CP * pi * 0.02**2
    exact = 9 * (1 - np.exp(-result.time.values / time_constant))
    assert result.supply_temperature.values[:, 0] == pytest.approx(exact, abs=0.01)
    assert result.heat_stored.item() == pytest.approx(-result.heat_lost.item())


def test_laminar_borefields_share_the_flow_by_their_conductances():
    sources = [{"borefield": borefield(2, 100.0)}, {"borefield": borefield(3, 150.0), "node": "b"}]
    pipes = [{"from": "plant", "to": "a", "length": 100}, {"from": "b", "to": "a", "length": 40}]
    consumers = [one_consumer(0.2, 1000)[0] | {"pressure_difference": 1e4, "pump_efficiency": 0.4}]
    result = gx.simulate(street(2, sources=sources, pipes=pipes, consumers=consumers))
    poiseuille = 128 * BRINE["viscosity"] / (pi * BRINE["density"])  # Δp D⁴ / (L ṁ)
    resistances = 2 * poiseuille * np.array([100 / 2 / 0.032**4 + 100 / 0.04**4, 150 / 3 / 0.032**4 + 40 / 0.04**4])
    drop = 0.2 / (1 / resistances).sum()
    assert result.source_flow.values[-1] == pytest.approx(drop / resistances, rel=1e-4)
    assert result.pipe_mass_flow.sel(pipe="b – a").values == pytest.approx(drop / resistances[1], rel=1e-4)
    assert result.circulator_pressure.values == pytest.approx(drop + 1e4, rel=1e-4)
    assert result.pump_electricity.item() == pytest.approx((drop + 1e4) * 0.2 / 1040 / 0.4 * 7200, rel=1e-4)


def test_waste_heat_that_no_consumer_takes_warms_the_borefield():
    waste_heat = {"supply_temperature": 25, "mass_flow": 0.9, "pump_efficiency": 0.5}
    consumers = [{"node": "plant", "loads": hourly([0, 3000]), "mass_flow": 0.3}]
    result = gx.simulate(street(4, sources=[{"borefield": borefield()}, waste_heat], pipes=[], consumers=consumers))
    assert result.source_flow.values[:2] == pytest.approx(np.array([[-0.9, 0.9], [-0.6, 0.9]]))
    first_hour = gx.g_function(gx.Plant(**borefield()), [3600]).g.item() / (2 * pi * 2.2)
    injected = (25 - 11) / ((0.12 + first_hour) / 360 + 1 / (2 * 0.9 * CP))
    assert result.source_power.values[0] == pytest.approx([-injected, injected], rel=1e-3)
    assert result.supply_temperature.values[1] == pytest.approx(25)
    assert result.pump_power.values[0] == pytest.approx(-result.pressure_drop.values[0] * 0.9 / 1040 / 0.5)
    assert imbalance(result) < 1e-9


def hour_by_hour(district, heating, cooling, cells=6):
    """Solve two heat pumps along one street by summing every earlier hour, with one dense system for each hour.

    Return the inlet temperatures as [hour, consumer], and the borefield's load.
    """
    fluid, hours = district.fluid, len(heating[0])
    times = 3600.0 * np.arange(1, hours + 1)
    own = np.diff(buried_response(times, 0.05, 1.0, 1.5, DIFFUSIVITY), prepend=0)
    mutual = np.diff(neighbour_response(times, 0.3, 1.0, 1.5, DIFFUSIVITY), prepend=0)
    ground = np.diff(gx.g_function(gx.Plant(**borefield()), times).g.values, prepend=0) / (2 * pi * 2.2 * 360)
    count, length = 2 * cells, 60 / cells
    capacity = (fluid.density(11) * fluid.heat_capacity(11) * 0.04**2 + 1.8e6 * (0.05**2 - 0.04**2)) * pi / 4 / 3600
    # The unknowns are each cell's outlet, mean temperature and loss as [side, cell], and the field's outlet and load.
    outlet, mean, loss = np.arange(6 * count).reshape(3, 2, count)
    supply, power = 6 * count, 6 * count + 1
    history, x = np.zeros((hours, power + 1)), np.full(power + 1, 9.0)
    at_consumers = outlet[0, [cells - 1, -1]]
    for hour in range(hours):
        before, past = x.copy(), history[:hour][::-1]
        for _ in range(5):
            inlets, middle = x[at_consumers], (x[supply] + x[outlet[1, 0]]) / 2
            loads = heating[:, hour] * (1 - 1 / (4 + 0.09 * inlets)) - cooling[:, hour] * (1 + 1 / (7 - 0.12 * inlets))
            rates = np.abs(loads) / 3.0  # W/K
            in_pipes = x[mean].reshape(2, 2, cells).mean(axis=(0, 2))
            properties = fluid.viscosity(in_pipes), fluid.heat_capacity(in_pipes), fluid.conductivity(in_pipes)
            films = list(map(film, np.array([rates.sum(), rates[1]]) / fluid.heat_capacity(middle), *properties))
            matrix, right = np.zeros((power + 1, power + 1)), np.zeros(power + 1)
            for side, cell in np.ndindex(2, count):
                rate = rates[cell // cells :].sum()
                inflow, offset = np.zeros(power + 1), 0.0
                if side == 0:
                    inflow[outlet[0, cell - 1] if cell else supply] = 1
                elif (cell + 1) % cells:
                    inflow[outlet[1, cell + 1]] = 1
                elif rate:
                    inflow[outlet[0, cell]] = share = rates[cell // cells] / rate
                    inflow[outlet[1, min(cell + 1, count - 1)]] += 1 - share
                    offset = -loads[cell // cells] / rate
                o, m, q, other = outlet[side, cell], mean[side, cell], loss[side, cell], loss[1 - side, cell]
                matrix[o], right[o] = -rate * inflow, rate * offset + capacity * length * before[m]
                matrix[o, [o, m, q]] += rate, capacity * length, length
                matrix[m], right[m] = (-inflow / 2, offset / 2) if rate else (0, 0)
                matrix[m, [m, o]] += 1, -0.5 if rate else -1
                matrix[q, [m, q, other]] = 1, -(films[cell // cells] + WALL + own[0]), -mutual[0]
                right[q] = 9 + own[1 : hour + 1] @ past[:, q] + mutual[1 : hour + 1] @ past[:, other]
            matrix[supply, [supply, outlet[1, 0], power]] = rates.sum(), -rates.sum(), -1
            matrix[power, [supply, outlet[1, 0], power]] = 0.5, 0.5, 0.12 / 360 + ground[0]
            right[power] = 11 - ground[1 : hour + 1] @ past[:, power]
            history[hour] = x = np.linalg.solve(matrix, right)
    return history[:, at_consumers], history[:, power]


@pytest.mark.slow
def test_it_agrees_with_a_slow_solution_hour_by_hour():
    hour = np.arange(110)
    heating = np.array([7000 + 3000 * np.sin(hour / 4), 9000.0 * (hour % 24 < 8)]) * (hour % 50 < 42)
    cooling = np.array([0 * hour, 5000.0 * (hour % 24 > 15)]) * (hour % 50 < 42)
    district = street(
        len(hour),
        fluid="ethylene glycol 25 %",
        pipe=PLASTIC | {"spacing": 0.3},
        pipes=[{"from": "plant", "to": "a", "length": 60}, {"from": "a", "to": "b", "length": 60}],
        consumer={"heat_pump": HEAT_PUMP, "delta_t": 3},
        consumers=[
            {"node": node, "loads": hourly(*loads, "building")}
            for node, *loads in zip("ab", heating, cooling, strict=True)
        ],
    )
    result = gx.simulate(district)
    inlets, power = hour_by_hour(district, heating, cooling)
    assert np.abs(result.supply_temperature.values - inlets)[heating.T + cooling.T > 0].max() < 0.005
    assert result.ground_load.values == pytest.approx(power, abs=1e-3 * power.max())
    assert result.ground_load.sum().item() == pytest.approx(power.sum(), rel=2e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("diameter", "depth"), [(0.04, 0.6), (0.16, 0.8)])
def test_the_soil_of_a_shallow_pipe_responds_as_in_two_dimensions(diameter, depth):
    """Finite volumes in bipolar coordinates, in which both the pipe and the surface are lines of the grid."""
    rings, sectors = 60, 40
    focus, at_pipe = sqrt(depth**2 - diameter**2 / 4), acosh(2 * depth / diameter)
    d_tau, d_sigma = at_pipe / rings, pi / sectors
    tau, sigma = d_tau * (np.arange(rings)[:, None] + 0.5), d_sigma * (np.arange(sectors) + 0.5)
    areas = ((focus / (np.cosh(tau) - np.cos(sigma))) ** 2 * d_tau * d_sigma).ravel()

    def conduction(count, at_ends):
        return diags([-1.0, np.r_[at_ends, [2.0] * (count - 2), at_ends], -1.0], [-1, 0, 1], (count, count))

    across = d_sigma / d_tau
    matrix = (
        across * kron(conduction(rings, 3), identity(sectors)) + kron(identity(rings), conduction(sectors, 1)) / across
    )
    from_pipe = 2 * across * (np.arange(rings * sectors) >= (rings - 1) * sectors)

    def resistance(s):
        temperatures = spsolve((matrix + diags(s * areas / DIFFUSIVITY)).tocsc(), from_pipe + 0j)
        return 1 / (2 * 1.5 * from_pipe @ (1 - temperatures))

    times = 3600 * np.array([1, 24, 240, 720, 8760, 175200.0])
    expected = step_response(np.vectorize(resistance), times)
    assert buried_response(times, diameter, depth, 1.5, DIFFUSIVITY) == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_after_twenty_years_the_soil_is_nearly_steady():
    soil, steady = (
        gx.simulate(street(source=LAKE, pipe=PLASTIC | {"spacing": 0.3}, simulation=each)).heat_loss.values[-1]
        for each in ({"years": 20}, STEADY)
    )
    assert soil == pytest.approx(steady, rel=2e-3)
