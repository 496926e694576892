"""The figures and tables of Lundgård (2022), held to outside values, and the causes that their notes state."""

import fluids
import numpy as np
import pytest

import ghxlab as gx
from ghxlab.studies.lundgard.cases import SCENARIOS, Freedom, published_flows, solve, with_flows
from ghxlab.studies.lundgard.comparisons import published_kv
from ghxlab.studies.lundgard.flows import corrected_flows

# Appendix E for HX35: the temperature in °C, the density in kg/m³ and the kinematic viscosity in m²/s.
TEMPERATURES = [-3, -2, -1, 0, 1, 2, 3, 4]
DENSITIES = [954.8, 954.3, 953.8, 953.4, 952.9, 952.4, 951.9, 951.4]
VISCOSITIES = np.array([4.329, 4.175, 4.024, 3.874, 3.727, 3.587, 3.454, 3.328]) * 1e-6
# Appendix C for the circuit of EBC1: the flow in l/s, the one-way length and the inner diameter in m, and zeta.
INDEX_PIPES = [(12.56, 9, 0.1202, 1.3), (9.68, 40, 0.1202, 0.9), (4.84, 48, 0.0852, 0.3), (0.72, 20, 0.0352, 0.3)]
INDEX_U_TUBE = (0.72, 250, 0.0352, 0.2)


def reproduce(item, **changes):
    return gx.reproduce("Lundgård", item, changes=changes)


def line(ax, label):
    return next(each for each in ax.lines if each.get_label() == label).get_xydata()


def bars(ax, label):
    return np.array([bar.get_height() for each in ax.containers if each.get_label() == label for bar in each])


def density(temperature):
    return np.interp(temperature, TEMPERATURES, DENSITIES)


def one_way(pipe, temperature, supply):
    """The pressure drop in Pa of the supply or the return of a pipe, whose flow is given at the supply temperature."""
    flow, length, diameter, zeta = pipe
    mass_flow = flow / 1000 * density(supply)
    rho = density(temperature)
    viscosity = rho * np.interp(temperature, TEMPERATURES, VISCOSITIES)
    friction = fluids.one_phase_dP(mass_flow, rho, viscosity, diameter, roughness=1e-4, L=length, Method="Colebrook")
    return friction + fluids.dP_from_K(zeta / 2, rho, mass_flow / rho / (np.pi * diameter**2 / 4))


def index_circuit(supply, returning, legs=None):
    """The pressure drop in kPa of the circuit of EBC1. `legs` are the temperatures of the U-tube's two legs."""
    pipes = sum(one_way(pipe, each, supply) for pipe in INDEX_PIPES for each in (supply, returning))
    u_tube = sum(one_way(INDEX_U_TUBE, each, supply) for each in legs or (supply, returning))
    flow = 0.72 * 3.6 * density(supply) / density(returning)
    return (pipes + u_tube + 1e5 * density(returning) / 1000 * (flow / 8.59) ** 2) / 1000


@pytest.mark.parametrize("supply", [0, -3])
def test_two_temperatures_agree_with_the_fluids_library(supply):
    (ax,) = reproduce("open question", temperature=supply).axes
    returning, drawn = line(ax, "each half at its own temperature").T
    assert list(returning) == TEMPERATURES
    assert drawn == pytest.approx([index_circuit(supply, each) for each in returning], rel=2e-5)


def test_a_fluid_that_warms_gradually_in_the_u_tube_gives_the_same_pressure_drop():
    (ax,) = reproduce("open question").axes
    ((_, drawn),) = line(ax, "chosen return temperature")
    assert drawn == pytest.approx(index_circuit(0, 3, legs=(0.75, 2.25)), rel=5e-4)


def test_the_neglected_buoyancy_is_as_large_as_the_change_in_friction():
    (ax,) = reproduce("open question").axes
    drawn = dict(line(ax, "each half at its own temperature"))
    buoyancy = (density(0.75) - density(2.25)) * 9.81 * 250 / 1000
    assert buoyancy == pytest.approx(drawn[0] - drawn[3], rel=0.2)


def test_the_parts_of_every_circuit_add_up_to_the_published_pressure_drop():
    (ax,) = reproduce("figure 4.1").axes
    parts = {name: bars(ax, name) for name in ("pipe friction", "fittings", "open valve", "throttling")}
    assert sum(parts.values()) == pytest.approx(np.full(18, 180.985), rel=0.003)
    assert parts["open valve"] == pytest.approx(95.34 * (3600 * published_flows("commissioned").values / 8.59) ** 2)
    assert np.flatnonzero(parts["throttling"] < 1e-6).tolist() == [12]  # loop 13 of the thesis
    fittings = sum(
        zeta * 953.4 / 2 * (flow / 250 / np.pi / d**2) ** 2 for flow, _, d, zeta in [*INDEX_PIPES, INDEX_U_TUBE]
    )
    assert parts["fittings"][12] == pytest.approx(fittings / 1000)


def test_the_reynolds_numbers_are_in_the_order_of_the_thesis():
    drawn = dict(np.concatenate([line(ax, "commissioned") for ax in reproduce("figure 4.9").axes]))
    assert list(drawn) == list(range(1, 42))
    sections = {
        1: (0.72, 40.2),
        7: (0.62, 35.2),
        19: (0.72, 35.2),
        25: (0.62, 35.2),
        37: (2.88, 85.2),
        41: (12.56, 120.2),
    }
    for number, (flow, diameter) in sections.items():
        assert drawn[number] == pytest.approx(4 * flow / (np.pi * diameter * 3.874e-6))


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_flows_of_the_thesis_are_another_optimum(oslo, name):
    assert corrected_flows(name).sum() == pytest.approx(12.56e-3)
    theirs = gx.balance(with_flows(oslo, corrected_flows(name)))
    assert theirs.field_pressure_drop.item() == pytest.approx(
        solve(oslo, name, Freedom()).field_pressure_drop.item(), rel=1e-6
    )


@pytest.mark.parametrize("name", SCENARIOS)
def test_without_the_density_in_the_valve_law_table_4_2_is_met(oslo, name):
    # A valve whose Kv is smaller by this factor has the pressure drop that the thesis computes.
    factor = np.sqrt(953.4 / 1000)
    valve = {"name": "thesis", "settings": [0.5, 4], "kv": [0.599 * factor, 8.59 * factor]}
    plant = with_flows(oslo, corrected_flows(name)).replace({"valves": [valve], "borehole.valve": "thesis"})
    assert gx.balance(plant).kv.values / factor == pytest.approx(published_kv()[name].to_numpy(), rel=0.005)


def test_the_printed_flow_of_ebb3_contradicts_the_total_and_its_kv(oslo):
    printed = published_flows("scenario 1")
    assert printed.sum() == pytest.approx(12.60e-3)
    assert gx.balance(with_flows(oslo, printed)).kv.sel(borehole="EBB3") > 1.15 * published_kv()["scenario 1"]["EBB3"]


def test_table_4_2_differs_only_at_manifold_b():
    table = reproduce("table 4.2")
    for name in SCENARIOS:
        ratio = table[f"{name}, computed Kv (m³/h)"] / table[f"{name}, published Kv (m³/h)"]
        assert all(borehole.startswith("EBB") for borehole in ratio.index[abs(ratio - 1) > 0.03])


def test_a_wider_band_lowers_the_pressure_drop_of_scenarios_1_and_3_only():
    narrow, wide = (bars(reproduce("figure 4.4", band=band).axes[0], "computed") for band in ("0.02 l/s", "0.05 l/s"))
    assert (wide < narrow - 1).tolist() == [False, True, False, True]


def test_half_the_flow_halves_every_flow_of_scenario_2():
    table = reproduce("table 4.1", flow="6.28 l/s")
    assert table["scenario 2, computed (l/s)"][["EBA1", "EBC1"]].tolist() == pytest.approx([0.828 / 2, 0.684 / 2])


def test_the_system_curve_passes_through_the_published_operating_point():
    flow, drop = line(reproduce("figure 4.2").axes[0], "commissioned, computed").T
    assert np.interp(12.56, flow, drop) == pytest.approx(250.985, rel=0.003)
    assert 1.75 < np.log(drop[-1] / drop[0]) / np.log(flow[-1] / flow[0]) < 2  # between Blasius and a rough pipe


def test_a_smaller_pressure_drop_in_the_evaporator_makes_the_installed_pump_suffice():
    flows = [bars(reproduce("installed pump", evaporator=drop).axes[1], "computed") for drop in ("70 kPa", "40 kPa")]
    assert (flows[0] > 12.56).tolist() == [False, False, False, True]
    assert (flows[1] > 12.56).all()


def test_only_melinders_stronger_ethanol_falls_below_the_required_reynolds_number():
    viscosity, _, reynolds = ([bar.get_width() for bar in ax.containers[0]] for ax in reproduce("viscosity").axes)
    assert viscosity[2:4] == pytest.approx([3.874, 5.47])
    assert [value < 4000 for value in reynolds] == [False, False, False, False, True]
