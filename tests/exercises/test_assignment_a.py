"""Assignment A accepts a sound design, prices it as its brief says, and leaves no shortcut."""

import pytest

import ghxlab as gx
from ghxlab.exercises.assignment_a import life_cycle_cost

SOUND = {
    "fluid": "ethanol 18 %",
    "operation.mass_flow": "2.25 kg/s",
    "field.rows": 2,
    "field.columns": 5,
    "field.spacing": "6.75 m",
    "borehole.depth": "150 m",
    "pipes.main.inner_diameter": "73.6 mm",
}


@pytest.fixture(scope="module")
def sound():
    return gx.example("library").replace(SOUND)


def broken(design):
    verdict = gx.check_answer("A.1", design)
    assert not verdict
    return " ".join(line for line in verdict.details if line.startswith("NOT")) or verdict.message


def test_the_cost_is_the_sum_of_the_price_list(sound):
    short = sound.replace({"simulation.years": 1})
    result = gx.simulate(short)
    pipes = 6500 * 1.8 + 100 * 14
    fluid = (6500 * 0.53 + 100 * 4.25) * 3 * 0.18
    expected = 1500 * 50 + 10 * 1200 + pipes + fluid + 1500 + 4 * result.total_energy.item() / 3.6e6
    assert life_cycle_cost(short, result) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"field.spacing": "7 m"}, "must fit"),
        ({"field.spacing": "4 m"}, "The spacing"),
        ({"field.spacing": None}, "The spacing"),
        ({"borehole.depth": "151 m"}, "The depth"),
        ({"borehole.specific_extraction": "20 W/m"}, "borehole.depth"),
        ({"borehole.pipe_size": "32 x 2.0"}, "price list"),
        ({"borehole.pipe_inner_diameter": "26 mm", "borehole.pipe_outer_diameter": "27 mm"}, "price list"),
        ({"pipes.main.inner_diameter": "200 mm"}, "price list"),
        ({"fluid": "methanol 15 %"}, "The fluid"),
        ({"fluid.viscosity": "1 mPa s"}, "The fluid"),
        ({"operation.delta_t": "5 K"}, "The minimum flow"),
        ({"operation.mass_flow": None}, "The flow must be given"),
        ({"ground.conductivity": 4}, "ground.conductivity"),
        ({"pump.efficiency": 0.9}, "pump.efficiency"),
    ],
)
def test_a_design_may_use_only_what_is_on_offer(sound, changes, words):
    assert words in broken(sound.replace(changes))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"operation.mass_flow": "1.9 kg/s"}, "ΔT"),
        ({"operation.mass_flow": "2.9 kg/s", "pump.in_series": 2}, "pump share"),
        ({"fluid": "ethanol 12 %"}, "frost margin"),
        ({"borehole.probe": "single U", "borehole.pipe_size": "40 x 3.7"}, "minimum heat pump inlet"),
        ({"field.rows": 3, "field.columns": 6, "field.spacing": "5.4 m"}, "life-cycle cost"),
        ({"pipes.main.inner_diameter": "51.4 mm"}, "reserve"),
    ],
)
def test_each_extreme_breaks_a_constraint(sound, changes, words):
    assert words in broken(sound.replace(changes))


@pytest.mark.slow
def test_twelve_boreholes_make_up_for_a_poor_ground_as_the_model_solution_says(sound):
    twelve = {"field.rows": 3, "field.columns": 4, "field.spacing": "7 m", "ground.conductivity": 0.85 * 2.3}
    assert gx.simulate(sound.replace(twelve)).lowest_outlet_temperature > 0
