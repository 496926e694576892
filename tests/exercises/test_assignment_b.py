"""The check of assignment B accepts only what the client offers, and its prices are those of the assignment."""

import numpy as np
import pandas as pd
import pytest
from notebook_runner import NOTEBOOKS, read, tagged

import ghxlab as gx
from ghxlab.exercises.assignment_b import yearly_cost

PIPES = {
    "main": (80, 60, "single"),
    "east": (65, 40, "twin"),
    "lane": (25, 40, "twin"),
    "north": (50, 40, "twin"),
    "west": (32, 40, "twin"),
}


def tools_cell(folder):
    (cell,) = tagged(read(NOTEBOOKS / folder / "b-heat-network.ipynb"), "tools")
    return cell.source


@pytest.fixture(scope="module")
def tools():
    names = {"gx": gx, "np": np, "pd": pd, "village": gx.example("village")}
    exec(tools_cell("assignments"), names)
    return names


@pytest.fixture(scope="module")
def design(tools):
    return tools["build"](PIPES, [80, 70, 74], {"farm": 0.04})


def test_the_solution_uses_the_tools_of_the_assignment():
    assert tools_cell("solutions") == tools_cell("assignments")


def test_the_draft_fails_and_a_sound_design_passes(design):
    assert not gx.check_answer("B.1", gx.example("village"))
    assert gx.check_answer("B.1", design)


def test_the_check_and_the_notebook_charge_the_prices_of_the_brief(tools, design):
    result = gx.simulate(design)
    investment = 400 * 510 + 300 * 560 + 350 * 400 + 250 * 500 + 200 * 428
    expected = 0.05 * investment + float(80 * result.heat_lost + 250 * result.pump_electricity) / 3.6e9
    assert yearly_cost(design, result) == pytest.approx(expected)
    assert tools["assess"](design)["yearly cost (€)"] == pytest.approx(expected, abs=0.5)


def test_the_year_has_the_loads_of_the_brief(tools, design):
    kilowatt_hours = 24 * (10 * 1000 + 190 * 450 + 165 * 60)
    assert gx.simulate(design).heat_delivered / 3.6e6 == pytest.approx(kilowatt_hours, rel=1e-3)
    assert tools["assess"](tools["with_loads"](design, 1000, 450, 60)).equals(tools["assess"](design))


@pytest.mark.parametrize("dn", [20, 25, 32, 40, 50, 65, 80, 100, 125])
def test_every_twin_pipe_that_the_notebook_builds_is_on_offer(tools, dn):
    built = tools["build"](PIPES | {"west": (dn, 30, "twin")}, [80, 70, 74], {})
    assert gx.check_answer("B.1", built).details[0].startswith("Met")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pipes.main.casing_diameter": 0.3}, "Check main"),
        ({"pipes.main.size": "88.9 x 1"}, "Check main"),
        ({"pipes.main.spacing": 0.25}, "Check main"),
        ({"pipes.lane.insulation_thickness": 0.09}, "Check lane"),
        ({"pipes.lane.spacing": 0.04}, "Check lane"),
        ({"consumers.farm.bypass_flow": pd.Series([0, 0.1], [0, 365 * 86400])}, "NOT met: Each bypass"),
        ({"consumer.return_temperature": 30}, "You may change only"),
    ],
)
def test_what_the_client_does_not_offer_is_refused(design, changes, words):
    verdict = gx.check_answer("B.1", design.replace(changes))
    assert not verdict
    assert words in repr(verdict)


@pytest.mark.parametrize(
    ("main", "supply", "words"),
    [
        ((70, 40, "twin"), [80, 70, 74], '"main" needs a DN from'),
        ((80, 40, "Twin"), [80, 70, 74], '"single" or "twin"'),
        ((80, 40, "twin"), [80, 70], "three supply temperatures"),
    ],
)
def test_the_notebook_explains_a_slip_in_a_design(tools, main, supply, words):
    with pytest.raises(ValueError, match=words):
        tools["build"](PIPES | {"main": main}, supply, {})
