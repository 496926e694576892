"""The drawn curves and table cells of chapter 7 of Gagné-Boisvert (2017), against values from outside ghxlab."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.building_loop_cases import case_plant
from ghxlab.studies.gagne_boisvert.building_loop_items import ITEMS
from ghxlab.studies.reproduction.case import Case

SOURCE = "Gagné-Boisvert"
GPM = 3.785411784 / 60  # l/s

pytestmark = pytest.mark.xdist_group("studies")


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return np.asarray(line.get_xdata()), np.asarray(line.get_ydata())


def test_the_main_flow_follows_the_chosen_minimum_and_band():
    two_pipes, one_pipe = gx.reproduce(SOURCE, "figure 7.3", changes={"minimum_flow": 0.5, "control_band": 10}).axes
    counts, shares = curve(two_pipes, "two pipes")
    assert shares == pytest.approx(np.maximum(50, 10 * counts), abs=0.1)  # equation 7.3
    temperatures, shares = curve(one_pipe, "one pipe")
    assert shares == pytest.approx(np.interp(temperatures, [0, 10, 25, 35], [100, 50, 50, 100]), abs=0.1)


@pytest.mark.parametrize(("mode", "cop"), [("heating", 3.7 + 0.054 * 20), ("cooling", 7.1 - 0.13 * 20)])
def test_the_part_load_factor_is_that_of_equations_7_19_and_7_20(mode, cop):
    factor_axes, cop_axes = gx.reproduce(SOURCE, "figure 7.8", changes={"mode": mode, "temperature": 20}).axes
    ratio, factor = factor_axes.lines[0].get_data()
    expected = ratio / (0.009881 + 1.080 * ratio - 0.1053 * ratio**2 + 0.01514 * ratio**3)
    assert ratio.max() == pytest.approx(1)
    assert factor == pytest.approx(expected, rel=1e-3)
    assert cop_axes.lines[0].get_ydata() == pytest.approx(cop * expected, rel=2e-3)


def test_stretching_the_long_building_lengthens_its_pipes():
    _, bars = gx.reproduce(SOURCE, "figure 7.13", changes={"stretch": 2}).axes
    way_back = np.hypot(180, 10)
    assert [bar.get_width() for bar in bars.patches] == pytest.approx([190 + way_back, 370 + way_back, 380])


def test_the_drawn_loads_add_up_to_the_published_sums():
    mixed, cooling_only = gx.reproduce(SOURCE, "figure 7.14").axes
    sums = [line.get_ydata().sum() for line in (*mixed.lines, *cooling_only.lines)]
    assert sums == pytest.approx([101_800, -110_100, 0, -214_300], rel=0.01)


def test_a_small_control_valve_adds_the_pressure_drop_of_equation_7_6():
    head = gx.reproduce(SOURCE, "section 7.7.1").xs("main pump head (kPa)", level="quantity")
    added = head["with the chosen Cv"] - head["with a Cv of 25"]
    assert added.to_numpy() == pytest.approx(6.9 * ((9 / 3.5) ** 2 - (9 / 25) ** 2), rel=0.005)


@pytest.mark.slow
def test_with_a_small_control_valve_direct_return_pumps_20_percent_more():
    rises = gx.reproduce(SOURCE, "section 7.7.1")["computed rise (%)"]
    assert rises["direct return", "electricity of the main pump (kWh)"] == pytest.approx(20, abs=5)


@pytest.mark.slow
def test_the_ten_hours_follow_the_equations_of_section_7_5():
    _, flow, power, pressure = gx.reproduce(SOURCE, "figure 7.6").axes
    hours, one_pipe_flow = curve(flow, "one pipe")
    supply = 10 - hours
    share = np.interp(supply, [0, 6], [1, 0.3])
    assert one_pipe_flow == pytest.approx(36 * GPM * share, rel=0.01)
    assert curve(pressure, "one pipe")[1] == pytest.approx(0.196 * (160 + 2 * 30 + 2 * 127) * share**2, rel=0.03)

    capacity = 3 * 3.517 * (0.75 + 0.018 * supply)  # kW, from table 7.2
    ratio = 7 / capacity
    one_heat_pump = capacity * np.polyval([0.01514, -0.1053, 1.080, 0.009881], ratio) / (3.7 + 0.054 * supply)
    running = np.array([4, 4, 3, 2, 1, 2, 3, 4, 4, 4])[hours.astype(int)]
    assert curve(power, "reverse return")[1] == pytest.approx(running * one_heat_pump, rel=0.005)


@pytest.mark.slow
def test_both_methods_of_section_7_6_deliver_the_heat_that_the_zones_lose():
    power, _ = gx.reproduce(SOURCE, "figure 7.11", changes={"outdoor_temperature": 0}).axes
    every_3_minutes = power.lines[0].get_ydata().sum() / 20
    assert curve(power, "heating")[1][1:].sum() == pytest.approx(every_3_minutes, rel=1e-6)
    # The first six hours are those of a night, and are 3.5 K below the mean. The zones may store up to 3 kWh.
    assert every_3_minutes == pytest.approx(0.530 * (21 * 30 + 3.5 * 6), abs=4)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["table 7.3", "table 7.4", "table 7.5", "table 7.6"])
def test_at_the_published_depths_every_value_of_a_table_is_met(name):
    (item,) = (each for each in ITEMS if each.name == name)
    case = Case(item.parameters, {"depth": "published depth"})
    item.compute(case)
    assert {row.status for row in case.rows} == {"pass", "calibrated"}


@pytest.mark.slow
def test_at_the_depth_in_the_table_the_fluid_just_reaches_its_limit():
    column = gx.reproduce(SOURCE, "table 7.3")["one pipe, computed"]
    run = gx.simulate(case_plant(1, "one pipe").replace({"borehole.depth": column["Borehole depth"]}))
    margin = min(run.lowest_outlet_temperature, 35 - run.highest_outlet_temperature)
    assert margin == pytest.approx(0, abs=0.01)
    assert column["All electricity"] == pytest.approx(run.total_energy / 3.6e6)


@pytest.mark.slow
def test_a_cooling_load_with_higher_peaks_needs_the_published_depth():
    by_day = {"building.gains": 8130, "building.daytime_gains": 44_000}  # W; the same mean as before
    result = gx.size(case_plant(2, "reverse return").replace(by_day))
    assert result.cooling_energy / 3.6e6 == pytest.approx(214_300, rel=0.01)
    assert result.depth == pytest.approx(174, rel=0.05)
