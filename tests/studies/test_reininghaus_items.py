"""The figures and tables on Reininghaus: their curves and cells, their parameters, and the causes that they state."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.model.district.insulated_pipe import size_names
from ghxlab.studies.salzmann.reininghaus import published_results
from ghxlab.studies.salzmann.reininghaus_cases import (
    SEASONAL_SOIL,
    STEP_TIME,
    Setup,
    coldest_instant,
    farthest_supply,
    simulated,
)
from ghxlab.studies.salzmann.reininghaus_resizing import resized


def computed_column(name, **changes):
    return gx.reproduce("Salzmann", name, changes=changes)["computed: ghxlab"]


def test_every_pipe_has_the_published_u_value_and_it_follows_the_insulation():
    table = gx.reproduce("Salzmann", "table 4-14")
    assert len(table) == 18
    assert table.loc["L19", "published U (W/(m² K))"] == 1.256
    np.testing.assert_allclose(table["computed U (W/(m² K))"], table["published U (W/(m² K))"], rtol=0.02)
    doubled = gx.reproduce("Salzmann", "table 4-14", changes={"insulation_conductivity": 0.054})
    np.testing.assert_allclose(doubled["computed U (W/(m² K))"], 2 * table["published U (W/(m² K))"], rtol=0.02)


def test_the_drawn_route_runs_from_the_source_to_the_published_values_at_o():
    temperature, pressure = (ax.lines[0] for ax in gx.reproduce("Salzmann", "figure 4-48").axes)
    lengths = [3000, 102, 107, 82, 68, 77, 66, 55, 79, 72, 2500]  # tables 4-14 and 4-18
    np.testing.assert_allclose(temperature.get_xdata(), np.cumsum([0, *lengths]))
    assert temperature.get_ydata()[[0, -1]] == pytest.approx([68, 56.7], abs=1)
    assert pressure.get_ydata()[[0, -1]] == pytest.approx([2.9, 0.5], rel=0.1)
    assert (np.diff(temperature.get_ydata()) < 0).all()
    assert (np.diff(pressure.get_ydata()) < 0).all()


def test_the_drawn_flow_has_its_extremes_at_the_published_markers():
    flow, *markers = gx.reproduce("Salzmann", "figure 4-37").axes[2].lines
    days, tonnes_per_hour = flow.get_xydata().T
    for marker, place in zip(markers, (tonnes_per_hour.argmin(), tonnes_per_hour.argmax()), strict=True):
        assert marker.get_xydata()[0] == pytest.approx([days[place], tonnes_per_hour[place]], rel=0.015)


def test_the_parameters_of_the_comparison_act_as_physics_says():
    usual = computed_column("table 4-21")
    assert usual["Heat lost (MWh)"] == pytest.approx(26.4, rel=0.05)
    assert usual["Maximum travel time (min)"] == pytest.approx(69.7, rel=0.05)
    hot = computed_column("table 4-21", temperature=93)  # this doubles the temperature difference
    assert hot["Maximum flow (t/h)"] == pytest.approx(usual["Maximum flow (t/h)"] / 2, rel=0.01)
    excess_ratio = (93 + 43 - 2 * 3.25) / (68 + 43 - 2 * 3.25)
    assert hot["Heat lost (MWh)"] == pytest.approx(excess_ratio * usual["Heat lost (MWh)"], rel=0.02)
    half = computed_column("table 4-21", load="50 %")
    assert half["Heat delivered (MWh)"] == pytest.approx(1078 / 2, rel=0.002)
    rough = computed_column("table 4-21", roughness="0.8 mm")
    assert rough["Maximum pressure difference (bar)"] > 1.4 * usual["Maximum pressure difference (bar)"]


def test_each_resized_pipe_keeps_the_limits_and_the_next_smaller_size_does_not():
    sizes, run = resized(Setup(6), 150, 2.5)
    assert run.highest_gradient.max() <= 150
    assert run.highest_velocity.max() <= 2.5
    # No route is longer than 6208 m, and the consumer needs 0.5 bar.
    assert run.highest_pressure_drop <= 2 * 6208 * 150 + 0.5e5
    assert run.heat_lost > simulated(Setup(6)).heat_lost
    assert not gx.findings(run)
    catalogue = size_names()
    smaller = [catalogue[catalogue.index(size) - 1] for size in sizes]
    tight = gx.simulate(Setup(6).district().replace({"pipes.*.size": smaller, "pipes.*.casing_diameter": None}))
    assert ((tight.highest_gradient > 150) | (tight.highest_velocity > 2.5)).all()


def test_without_their_balance_errors_the_programs_supply_ghxlabs_heat_in_case_5():
    programs = published_results(5).loc[["TRNSYS 952 constant soil", "TRNSYS 952", "STANET-IWT", "STANET-AEE"]]
    corrected = programs["heat supplied (MWh)"] - programs["balance (MWh)"]
    np.testing.assert_allclose(corrected, simulated(Setup(5)).heat_supplied / 3.6e9, rtol=0.007)


def test_the_minimum_supply_of_case_7_is_met_in_the_second_week():
    run = simulated(Setup(7))
    assert farthest_supply(run).idxmin() < STEP_TIME
    assert 63.1 - 1 <= farthest_supply(coldest_instant(run)) <= 65.2 + 1


@pytest.mark.parametrize(("pipe_model", "peak_flow"), [("steady", 130), (SEASONAL_SOIL, 131.4)])
def test_a_lower_load_on_the_first_day_meets_the_peak_flows_of_figure_4_55(pipe_model, peak_flow):
    district = Setup(7, pipe_model).district()
    times, values = np.asarray(district.source.load.times), np.asarray(district.source.load.values)
    load = {"times": times, "values": values * np.where(times <= STEP_TIME, 0.82, 1)}
    run = gx.simulate(district.replace({"source.load": load}))
    assert 3.6 * run.highest_mass_flow == pytest.approx(peak_flow, rel=0.015)
