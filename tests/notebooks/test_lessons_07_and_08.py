"""What lessons 7 and 8 say about their widgets is true, and their design exercises have no easy way out."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.studies.gagne_boisvert import capacity_cases

pytestmark = pytest.mark.slow


def test_the_widget_of_lesson_7_does_what_its_text_says():
    house = gx.example("house")
    length = gx.size(house).total_length

    def growth(changes):
        return float(gx.size(house.replace(changes)).total_length / length - 1)

    assert growth({"field.columns": 4}) == pytest.approx(0.05, abs=0.01)
    assert growth({"simulation.years": 40}) == pytest.approx(0.03, abs=0.005)
    assert growth({"field.spacing": 12}) == pytest.approx(-0.06, abs=0.005)
    four, eight = (
        gx.g_function(house.replace({"field.columns": columns, "borehole.depth": depth}), ["20 years"]).g.item()
        for columns, depth in ((2, 102.5), (4, 53.6))
    )
    assert eight > four
    resistances = [
        gx.simulate(house.replace({"field.columns": columns, "borehole.depth": depth})).borehole_resistance[-1].item()
        for columns, depth in ((2, 102.5), (4, 53.6))
    ]
    assert resistances[1] == pytest.approx(resistances[0], rel=0.02)


def test_the_widget_of_lesson_8_does_what_its_text_says():
    def inlet(changes):
        run = gx.simulate(capacity_cases.house().replace({"borehole.depth": 138, **changes}))
        morning = run.outlet_temperature.sel(time=slice((24 * 24 + 4) * 3600, (24 * 24 + 12) * 3600))
        return float(run.lowest_outlet_temperature), np.ptp(morning.values)

    minimum, _ = inlet({})
    grout = "borehole.grout_volumetric_heat_capacity"
    assert inlet({"borehole.diameter": 0.2})[0] - minimum == pytest.approx(-0.7, abs=0.05)
    assert inlet({grout: 4.5e6})[0] - minimum == pytest.approx(0.1, abs=0.05)
    assert inlet({"building.dead_band": 3})[0] < minimum
    assert inlet({grout: 1e6})[1] < 0.5 * inlet(capacity_cases.WITHOUT_CAPACITY)[1]


def test_the_thermal_capacity_saves_almost_no_depth_for_an_undersized_heat_pump():
    plant = capacity_cases.with_coverage(capacity_cases.house(), "B", "9 gpm", 50)
    steady = gx.size(plant.replace(capacity_cases.WITHOUT_CAPACITY))
    assert gx.size(plant).depth.item() == pytest.approx(steady.depth.item(), rel=0.01)


ONE_ROW = {"field.rows": 1, "field.columns": 4, "field.spacing": 7, "borehole.depth": 97.5}
FEW_STARTS = {"borehole.depth": 132, "building.dead_band": 1.75}


@pytest.mark.parametrize(
    ("exercise", "changes"),
    [
        ("7.5", {}),
        ("7.5", ONE_ROW),
        ("7.5", ONE_ROW | {"operation.mass_flow": 2.4}),
        ("7.5", ONE_ROW | {"field.spacing": 20}),
        ("7.5", {"borehole.depth": 97.5, "operation.mass_flow": 1.1}),
        ("8.5", {}),
        ("8.5", FEW_STARTS),
        ("8.5", FEW_STARTS | {"operation.volume_flow": "1.5 gpm"}),
        ("8.5", FEW_STARTS | {"operation.volume_flow": "4.5 gpm", "building.dead_band": 3}),
    ],
)
def test_neither_the_start_nor_an_extreme_solves_a_design_exercise(exercise, changes):
    start = gx.example("house") if exercise == "7.5" else capacity_cases.house()
    verdict = gx.check_answer(exercise, start.replace(changes))
    assert not verdict
    assert verdict.details
