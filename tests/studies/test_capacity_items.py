"""The figures of Gagné-Boisvert's chapter 5 draw what physics demands, and their parameters act the right way."""

import numpy as np
import pytest
from scipy.special import exp1

import ghxlab as gx
from ghxlab.studies.gagne_boisvert.capacity_items import ITEMS
from ghxlab.studies.reproduction.case import Case

pytestmark = pytest.mark.xdist_group("studies")


def computed(name, **changes):
    (item,) = (each for each in ITEMS if each.name == name)
    case = Case(item.parameters, changes)
    return item.compute(case), {row.quantity: row for row in case.rows}


def curve(ax, start_of_label):
    (line,) = (each for each in ax.lines if each.get_label().startswith(start_of_label))
    return np.asarray(line.get_xdata()), np.asarray(line.get_ydata())


def test_the_pulses_extract_14_kwh_and_the_ground_never_gives_more_than_was_extracted():
    top = computed("figure 5.2")[0].axes[0]
    hours, extracted = curve(top, "Without thermal capacity")
    _, from_ground = curve(top, "With thermal capacity")
    assert extracted.sum() * hours[0] == pytest.approx(14)
    assert (from_ground >= 0).all()
    assert (np.cumsum(from_ground) < np.cumsum(extracted)).all()


def test_without_capacity_the_outlet_recovers_like_a_line_source():
    outlet = computed("figure 5.2")[0].axes[1].lines[0].get_ydata()
    steps_per_metre = np.array([2e3, 2e3, 4e3, -8e3]) / 180
    ages = 3600 * np.array([6, 5, 4, 3])
    cooling = steps_per_metre @ exp1(0.075**2 / (4 * 0.096 / 86400 * ages)) / (4 * np.pi * 2.2)
    assert outlet[-1] == pytest.approx(10 - cooling, abs=0.02)


@pytest.mark.parametrize("changes", [{"grout_heat_capacity": "1 MJ/(m3 K)"}, {"borehole": "A"}])
def test_a_borehole_with_less_capacity_passes_the_pulse_on_sooner(changes):
    name = "Heat from the ground at 3 h"
    assert computed("figure 5.2")[1][name].computed + 1 < computed("figure 5.2", **changes)[1][name].computed < 8


def test_the_load_of_figure_5_5_peaks_at_twice_the_capacity():
    ax = computed("figure 5.5")[0].axes[0]
    _, load = curve(ax, "Load of the house")
    _, capacity = curve(ax, "Heat pump capacity")
    assert len(load) == 31 * 24
    assert load.max() == pytest.approx(2 * 8, abs=0.3)
    assert load.max() == pytest.approx(2 * capacity[0], rel=0.01)


def test_an_oversized_heat_pump_stops_in_every_hour():
    rows = computed("figure 5.5", coverage="150 %")[1]
    assert rows["Longest time above the capacity"].computed == rows["Longest run without a stop"].computed == 0


@pytest.mark.slow
def test_the_run_without_a_stop_depends_strongly_on_the_weather():
    name = "Longest run without a stop"
    mild = computed("figure 5.5", mean_outdoor_temperature=14.8)[1]
    assert mild[name].computed < computed("figure 5.5")[1][name].computed / 2


@pytest.mark.slow
def test_the_sized_boreholes_of_figure_5_3_just_reach_the_limit_in_the_hours_that_are_drawn():
    ax = computed("figure 5.3")[0].axes[0]
    for label in ("Without capacity", "With capacity, shortened"):
        assert 0 <= curve(ax, label)[1].min() < 0.06  # `size` finds the depth to 0.5 %, which is 0.05 K


@pytest.mark.slow
def test_a_narrower_dead_band_gives_the_published_cycles_but_not_the_published_saving():
    assert {row.status for row in computed("figure 5.3", dead_band=0.5)[1].values()} == {"pass"}
    assert 9 < computed("table 5.2", dead_band=0.5)[1]["Length saved by the capacity"].computed < 12


@pytest.mark.slow
def test_warmer_ground_needs_shorter_boreholes_in_every_row_of_table_5_2():
    lengths = gx.reproduce("Gagné", "table 5.2")["computed length (m)"]
    warmer = gx.reproduce("Gagné", "table 5.2", changes={"temperature": 12})["computed length (m)"]
    # The allowed temperature difference grows from 10 to 12 K, or by a little less for the mean fluid temperature.
    np.testing.assert_allclose(warmer / lengths, 11 / 13, rtol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("curves", "count"),
    [("all", 10), ("one borehole", 6), ("one or two B", 6), ("B at both flows", 2), ("B at 9 gpm", 1)],
)
def test_figure_5_4_draws_the_chosen_curves_within_the_published_range(curves, count):
    figure, _ = computed("figure 5.4", curves=curves)
    drawn = [line for ax in figure.axes for line in ax.lines if line.get_label().startswith(("Borehole", "Two"))]
    assert len(drawn) == count
    for line in drawn:
        assert (np.diff([1.24, *line.get_ydata(), 0.69]) < 0).all()
