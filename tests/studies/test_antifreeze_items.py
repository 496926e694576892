"""The curves and cells of Gagné-Boisvert's chapters 2, 4 and 6, against outside values."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.studies.gagne_boisvert import antifreeze

GPM = 6.30902e-5  # m³/s
slow = [pytest.mark.slow, pytest.mark.xdist_group("studies")]


def reproduce(item, **changes):
    return gx.reproduce("Gagné-Boisvert", item, changes=changes)


def line(ax, label):
    (found,) = [each for each in ax.lines if each.get_label().startswith(label)]
    return found.get_xydata().T


@pytest.mark.parametrize(("name", "factor", "exponent"), [("best", 0.404, 0.0886), ("low", 0.118, 0.249)])
@pytest.mark.parametrize("item", ["figure 4.3", "figure 6.2"])
def test_the_classes_follow_the_printed_regressions(item, name, factor, exponent):
    watts, percent = line(reproduce(item).axes[0], f"class {name}")
    assert percent == pytest.approx(100 * factor * watts**exponent)


def test_the_curve_at_low_flow_passes_through_the_example_of_the_text():
    assert np.interp(150, *line(reproduce("figure 4.4").axes[0], "75 %")) == pytest.approx(59, abs=0.5)


def test_the_lines_of_equal_power_follow_equation_4_2():
    (contours,) = reproduce("figure 4.2").axes[0].collections
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        litres, metres = path.vertices[(path.vertices < (5, 20)).all(axis=1)].T
        assert 2.725 * metres * 3.6 * litres == pytest.approx(level, rel=0.01)


def test_the_operating_point_lies_on_both_curves_and_moves_left_in_rough_pipes():
    smooth, rough = (reproduce("figure 4.1", roughness=each).axes[0] for each in ("0 mm", "0.3 mm"))
    flow, pressure = line(smooth, "operating point")
    for curve in ("pump curve", "system curve"):
        assert np.interp(flow, *line(smooth, curve)) == pytest.approx(pressure, rel=0.002)
    assert line(rough, "operating point")[0] < flow
    assert line(smooth, "2. constant pressure")[1] == pytest.approx(pressure[0])


def test_the_grades_change_at_the_published_limits():
    table = reproduce("table 4.1", capacity="20 kW", flow="1.5 l/s")
    assert table["maximum electric power (W)"].tolist() == pytest.approx([260, 380, 500, 720], rel=0.001)
    assert table["maximum pressure drop (kPa)"].tolist() == pytest.approx([140, 213.3, 280, 426.7], rel=0.002)


def test_the_hydraulic_power_at_a_given_head_rises_with_the_density():
    table = reproduce("table 4.2", fluid="propylene glycol 40 %")
    density = gx.fluid("propylene glycol 40 %").density(4)
    expected = table["head (m)"] * table.index * density * 9.81 / 3600  # equation 4.1
    assert table["computed hydraulic power (W)"].tolist() == pytest.approx(expected.tolist(), rel=0.001)


def test_cold_glycol_gets_less_flow_and_needs_more_power_than_water():
    figure = reproduce("viscous fluid", temperature=-5)
    flow, power = (line(ax, "key number")[1] / line(ax, "water as in")[1] for ax in figure.axes)
    assert flow < 1 < power
    assert "not corrected for viscosity" in " ".join(figure.texts[-1].get_text().split())


def test_the_laminar_parts_of_figure_6_3_are_the_exact_solutions():
    resistances, _, friction = reproduce("figure 6.3").axes
    glycol = gx.fluid("propylene glycol 30 %")
    litres, convective = line(resistances, "convective")
    assert convective[litres < 0.3] == pytest.approx(1 / (2 * np.pi * 4.36 * glycol.conductivity(0)), rel=0.01)
    celsius, kilopascals = line(friction, "4.5 gpm in 1.25 in")
    poiseuille = 128 * glycol.viscosity(celsius) * 100 * 4.5 * GPM / (np.pi * 0.03175**4)
    assert kilopascals[celsius < 0] == pytest.approx(poiseuille[celsius < 0] / 1e3, rel=0.005)


def test_warm_glycol_stays_turbulent_down_to_a_lower_flow():
    def jump(**changes):
        litres, resistance = line(reproduce("figure 6.3", **changes).axes[0], "borehole resistance")
        return litres[np.diff(resistance).argmin()]

    assert jump(temperature=10) < jump() == pytest.approx(0.32, rel=0.02)


def test_the_line_of_ethanol_gives_the_worked_example():
    watts_per_metre = np.interp(239, *line(reproduce("figure 6.4").axes[1], "ethanol"))
    assert 220 * watts_per_metre == pytest.approx(39.6, abs=220 * 0.005)


@pytest.mark.parametrize("fluid", [pytest.param(each, marks=slow) for each in ("propylene glycol 30 %", "water")])
def test_the_parts_add_up_to_the_simulated_peak(fluid):
    for ax in reproduce("figure 6.6", fluid=fluid).axes:
        *parts, whole = (bar.get_width() for bar in ax.patches)
        assert sum(parts) == pytest.approx(whole, rel=0.01)


@pytest.mark.slow
@pytest.mark.xdist_group("studies")
def test_a_longer_borehole_gives_a_warmer_inlet_and_needs_more_pumping():
    short, long = (reproduce("figure 6.5", borehole_length=each).axes for each in (150, 220))
    for before, after in zip(short, long, strict=True):
        assert np.nanmin(after.lines[0].get_ydata()) > np.nanmin(before.lines[0].get_ydata())


@pytest.mark.slow
@pytest.mark.xdist_group("studies")
def test_the_cells_of_table_6_3_agree_with_each_other_and_with_the_thesis():
    table = reproduce("table 6.3")
    computed, by_thesis = (table.xs(each, level="values") for each in ("computed", "published"))
    assert by_thesis.loc["methanol 15 %"].tolist() == [6014, 119, 1.98, 3.36, 87.3, 53.4, 0.122, 0.123, 0.5]
    assert (computed["SPF"] * computed["total (kWh)"]).to_numpy() == pytest.approx(20_200, rel=0.005)
    assert computed["maximum Rb (m K/W)"].to_numpy() == pytest.approx(by_thesis["maximum Rb (m K/W)"], rel=0.02)


@pytest.mark.parametrize("fluid", [pytest.param(each, marks=slow) for each in ("PG 30 %", "methanol 15 %", "water")])
def test_warmer_ground_meets_the_results_for_parallel_boreholes(fluid):
    case = f"{fluid} at 9 gpm in parallel"
    plant = antifreeze.cases()[case]
    lift = (
        gx.published(antifreeze.YEARS).loc[case, "lowest inlet (degC)"] - gx.simulate(plant).lowest_outlet_temperature
    )
    warmer = plant.replace({"ground.surface_temperature": 10 + lift.item()})
    values = antifreeze.annual_values(warmer, gx.simulate(warmer))
    rows = antifreeze.annual_rows(case, values, ["total (kWh)", "SPF", "lowest inlet (degC)"], case)
    assert [row.status for row in rows] == ["pass"] * 3
