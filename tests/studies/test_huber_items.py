"""The tables of Huber and Ochs and the graphs of the GHEtool course show the right values, and respond to changes."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.studies.ghetool.cases import published_plant
from ghxlab.studies.ghetool.comparisons import switching_row
from ghxlab.studies.reproduction.case import Case
from ghxlab.studies.reproduction.catalogue import find_item, find_publication

FLOWS = [1500, 2000, 2500, 2700, 3000]  # kg/h


def key_numbers(source, name, **changes):
    item = find_item(find_publication(source), name)
    case = Case(item.parameters, changes)
    item.compute(case)
    return {row.quantity: row for row in case.rows}


def drawn(figure, label):
    return next(line for ax in figure.axes for line in ax.lines if line.get_label() == label).get_data()


def test_the_ground_temperature_is_that_at_the_depth_and_not_the_mean_above_it():
    table = gx.reproduce("Huber", "table 3-1", changes={"davos_surface": 6, "davos_gradient": 0.05})
    assert table["Davos, computed (°C)"].to_numpy() == pytest.approx(6 + 0.05 * table.index.to_numpy())


def test_table_4_2_shows_the_published_totals_in_kilopascals():
    totals = gx.reproduce("Huber", "table 4-2").loc["total"].drop(columns="unit")
    assert totals.loc["published"].tolist() == [19.4, 32.5, 48.7, 55.9, 67.8]
    assert totals.loc["computed"].tolist() == pytest.approx(totals.loc["published"].tolist(), abs=0.1)


def test_the_drawn_total_passes_through_the_values_of_the_spreadsheet():
    flows, drops = drawn(gx.reproduce("Huber", "measured and computed"), "total")
    assert np.interp(FLOWS, flows, drops) == pytest.approx([19.4, 32.5, 48.7, 55.9, 67.8], abs=0.1)


def test_most_of_the_gap_to_the_measurement_is_in_the_pipes():
    table = gx.reproduce("Huber", "table 4-1").drop(columns="unit")
    gap = table.xs("measured", level="source") - table.xs("computed", level="source")
    share = (gap.loc["U-tubes"] + gap.loc["connecting pipes"]) / gap.loc["total"]
    assert (share.drop("1500 kg/h") > 0.5).all()


def test_roughness_acts_although_the_spreadsheet_has_only_laws_for_smooth_pipes():
    sheet = gx.reproduce("Huber", "sheet", changes={"roughness": "0.26 mm"})["computed"]
    friction = sheet["Friction factor"]
    colebrook = -2 * np.log10(0.01 / 3.7 + 2.51 / (5724 * np.sqrt(friction)))
    assert 1 / np.sqrt(friction) == pytest.approx(colebrook, rel=1e-3)


def test_one_u_tube_in_the_heat_balance_lowers_the_return_by_half_the_temperature_difference():
    sheet = gx.reproduce("Huber", "the sheet", changes={"flow": "3600 kg/h", "fluid": "Antifrogen N 25"})["computed"]
    gap = sheet["Return temperature"] - sheet["Return temperature, with the flow of one U-tube"]
    assert gap == pytest.approx(10111 / (2 * 1.0 * 3800), rel=1e-3)


def test_a_laminar_glycol_has_the_pressure_drop_of_hagen_and_poiseuille_and_can_beat_water():
    table = gx.reproduce("Huber", "five fluids")
    viscosity = 5.47e-6 + 0.4 * (3.73e-6 - 5.47e-6)  # m²/s at 4 °C, from the report's figure 5-2
    exact = 128 * viscosity * 336 * (0.75 / 4) / (np.pi * 0.026**4)
    assert table.loc["pressure drop of the U-tubes", "Antifrogen N 33"] == pytest.approx(exact / 1e3, rel=1e-4)
    assert table.loc["total pressure drop", "Antifrogen N 33"] < table.loc["total pressure drop", "EWSDruck water"]


def test_the_minimum_flow_is_that_of_equation_3_18_and_its_solution_meets_it():
    flows, minimum = drawn(gx.reproduce("Huber", "minimum flow"), "minimum flow H / (cp Rb)")
    published_resistance = 0.08 + 0.0027  # m K/W, in the report's figure 5-3
    assert np.interp(2700, flows, minimum) == pytest.approx(2 * 3600 * 168 / (4220 * published_resistance), rel=2e-3)
    solution = key_numbers("Huber", "minimum flow")["Every flow is enough from"].computed
    at_solution = key_numbers("Huber", "minimum flow", flow=solution / 3600)
    assert at_solution["Plant's flow, as a share of it"].computed == pytest.approx(100, abs=0.01)


def test_the_highest_minimum_flow_lies_within_the_figure():
    extreme = {"fluid": "Antifrogen N 33", "depth": 250, "pipe_size": "25 x 2.3", "temperature": 10}
    solution = key_numbers("Huber", "minimum flow", **extreme)["Every flow is enough from"].computed
    assert solution < 2 * 3600 * 250 / (3560 * 0.08)  # the limit for perfect convection


def test_the_drawn_pressure_drop_of_the_cold_fluid_is_that_of_hagen_and_poiseuille():
    flows, drops = drawn(gx.reproduce("GHEtool", "graph 1"), "heat extraction, 0 °C")
    viscosity = gx.fluid("propylene glycol 25 vol%").viscosity(0)
    laminar = flows < 1
    assert drops[laminar] == pytest.approx(128 * viscosity * 240 * flows[laminar] / 4e6 / (np.pi * 0.026**4))


def test_at_a_higher_flow_the_turbulent_fluid_has_the_higher_pressure_drop():
    rows = key_numbers("GHEtool", "question 1", flow="0.8 l/s")
    assert rows["Turbulent injection against laminar extraction"].status == "fail"
    assert rows["Friction factor, injection"].computed > rows["Friction factor, extraction"].computed


@pytest.mark.xdist_group("GHE")
class TestHourly:
    def test_in_warmer_ground_the_flow_switches_in_winter_only(self):
        rows = key_numbers("GHEtool", "figure 2", ground_temperature=14)
        assert rows["The regime switches"].status == rows["June to August: the flow"].status == "pass"

    def test_the_published_case_switches_mostly_outside_winter(self):
        per_year, outside_winter = key_numbers("GHEtool", "figure 2")["The regime switches"].numbers
        assert outside_winter > per_year / 2

    def test_in_the_first_year_most_switches_are_in_winter(self):
        first_year = gx.simulate(published_plant().replace({"simulation.years": 1}))
        per_year, outside_winter = switching_row("switches", first_year).numbers
        assert outside_winter < per_year / 2

    def test_the_cumulative_curves_end_at_the_yearly_energy_which_halves_with_twice_the_efficiency(self):
        rows = key_numbers("GHEtool", "figure 8")
        figure = gx.reproduce("GHEtool", "figure 8", changes={"pump_efficiency": "35 %"})
        for kind in ("constant", "variable"):
            assert drawn(figure, f"{kind} flow")[1][-1] == pytest.approx(2 * rows[f"Pump energy, {kind} flow"].computed)

    def test_the_variable_flow_never_falls_below_its_minimum(self):
        figure = gx.reproduce("GHEtool", "figure 5", changes={"minimum_flow": "50 %"})
        flows = figure.axes[1].lines[1].get_ydata()
        assert np.nanmin(flows) == pytest.approx(0.5 * np.nanmax(flows), rel=0.01)

    def test_the_ground_gives_the_heat_that_the_compressor_does_not(self):
        rows = key_numbers("GHEtool", "figure 6", heating="11 MWh", cop=4)
        assert rows["Peak heat extraction"].computed == pytest.approx(15.4 / 2 * (1 - 1 / 4), rel=1e-3)

    def test_an_oversized_pump_runs_far_from_its_best_efficiency(self):
        matched, oversized = (
            key_numbers("GHEtool", "figure 7", best_efficiency_flow=flow)["Mean efficiency of the year"].computed
            for flow in ("0.8 l/s", "1.6 l/s")
        )
        assert oversized + 10 < matched <= 70

    def test_the_highest_power_belongs_to_neither_the_coldest_nor_the_warmest_hour(self):
        _, powers = drawn(gx.reproduce("GHEtool", "question 3"), "pump power at constant flow")
        assert powers.max() > 1.05 * max(powers[0], powers[-1])
