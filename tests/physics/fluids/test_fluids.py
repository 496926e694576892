"""Fluid properties against CoolProp and published tables, and the ways to name a fluid."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import ghxlab as gx

PROPERTIES = {"density": "D", "viscosity": "V", "heat_capacity": "C", "conductivity": "L"}
MIXTURES = {"ethylene glycol": "MEG", "propylene glycol": "MPG", "ethanol": "MEA", "methanol": "MMA"}


@pytest.mark.parametrize(("name", "letter"), PROPERTIES.items())
def test_water_agrees_with_coolprop_up_to_150_degrees(name, letter):
    celsius = np.linspace(0.02, 150, 76)
    expected = PropsSI(letter, "T", celsius + 273.15, "P", np.where(celsius < 99, 101325, 5e5), "Water")
    np.testing.assert_allclose(getattr(gx.fluid("water"), name)(celsius), expected, rtol=1.5e-3)


@pytest.mark.parametrize(("name", "letter"), PROPERTIES.items())
def test_superheated_water_agrees_with_coolprops_saturated_liquid(name, letter):
    celsius = np.linspace(150, 200, 26)
    expected = PropsSI(letter, "T", celsius + 273.15, "Q", 0, "Water")
    tolerance = 2.5e-3 if name == "conductivity" else 1.5e-3  # the critical enhancement of conductivity is left out
    np.testing.assert_allclose(getattr(gx.fluid("water"), name)(celsius), expected, rtol=tolerance)


@pytest.mark.parametrize("fraction", [0.1, 0.3, 0.6])
@pytest.mark.parametrize(("mixture", "short"), MIXTURES.items())
def test_mixtures_agree_with_coolprop(mixture, short, fraction):
    fluid, oracle = gx.fluid(mixture, fraction), f"INCOMP::{short}[{fraction}]"
    assert fluid.freezing_point + 273.15 == pytest.approx(PropsSI("T_freeze", "T", 290, "P", 1e5, oracle), abs=0.02)
    celsius = np.linspace(fluid.freezing_point + 0.1, 39, 12)
    for name, letter in PROPERTIES.items():
        expected = PropsSI(letter, "T", celsius + 273.15, "P", 2e5, oracle)
        np.testing.assert_allclose(getattr(fluid, name)(celsius), expected, rtol=1e-4)


@pytest.mark.parametrize(
    "name",
    [
        "MPG 25 %",
        "pg 25%",
        "Propylene-Glycol 25",
        "25 % propylene glycol",
        "PG (25 wt%)",
        "mpg25",
        "MPG 0,25",
    ],
)
def test_usual_names_mean_the_same_fluid(name):
    assert gx.fluid(name) == gx.fluid("propylene glycol", 0.25)


@pytest.mark.parametrize("share", ["27.7 vol%", "27,7 % v/v", "27.7 Vol.-%", "27.7 % by volume"])
def test_a_share_by_volume_converts_as_in_the_ashrae_table(share):
    assert gx.fluid("MEG", share).mass_fraction == pytest.approx(0.30, abs=0.001)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("MPG", 25), 'write 0.25 or "25 %"'),
        (("MPG", "70 vol%"), "up to 60 %"),
        (("MPG", -0.1), "between 0 % and 60 %"),
        (("MPG", "25 mol%"), "by volume"),
        (("MPG",), "needs a concentration"),
        (("MPG 25 %", 0.3), "given twice"),
        (("water", 0.2), "takes no concentration"),
        (("propylen glycol", 0.2), 'did you mean "propylene glycol"'),
    ],
)
def test_a_wrong_fluid_is_refused_with_its_cause(arguments, words):
    with pytest.raises(gx.InputError, match=words):
        gx.fluid(*arguments)


@pytest.mark.parametrize(
    ("name", "temperature", "words"),
    [
        ("water", -0.5, "below the freezing point"),
        ("water", 201, "from 0 °C to 200 °C"),
        ("MPG 25 %", [0, -12], "-12 °C is below the freezing point"),
        ("ethanol 30 %", 41, "outside the range"),
        ("HX35", 10, "from -3 °C to 4 °C"),
        ("water", float("nan"), "not a finite number"),
    ],
)
def test_a_temperature_outside_the_range_is_refused(name, temperature, words):
    with pytest.raises(gx.InputError, match=words):
        gx.fluid(name).viscosity(temperature)


def test_catalogue_fluids_return_the_published_values():
    assert gx.fluid("hx35").kinematic_viscosity("32 degF") == pytest.approx(3.874e-6)
    assert gx.fluid("HX24").density(-3) == pytest.approx(968.6)
    assert gx.fluid("EWSDruck water").kinematic_viscosity(4) == pytest.approx(1.604e-6)
    assert gx.fluid("Antifrogen L 33 %").kinematic_viscosity(-10) == pytest.approx(15.15e-6)


@pytest.mark.parametrize(
    ("listed", "like"),
    [
        ("HX24", "ethanol 24 vol%"),
        ("HX35", "ethanol 35 vol%"),
        ("Antifrogen N 25", "MEG 25 vol%"),
        ("Antifrogen N 33", "MEG 33 vol%"),
        ("Antifrogen L 25", "MPG 25 vol%"),
        ("Antifrogen L 33", "MPG 33 vol%"),
    ],
)
def test_assumed_conductivities_are_melinders(listed, like):
    assert gx.fluid(listed).conductivity(0) == pytest.approx(gx.fluid(like).conductivity(0), abs=0.001)


def test_a_users_table_in_any_order_is_exact_for_exponential_viscosity():
    rows = [{"temperature": t, "density": 1050 - t, "viscosity": 0.005 * np.exp(-t / 25)} for t in (20, -10, 0)]
    fluid = gx.fluid("my brine", table=rows)
    assert fluid.viscosity(7) == pytest.approx(0.005 * np.exp(-7 / 25))
    assert fluid.density(7) == pytest.approx(1043)
    with pytest.raises(gx.InputError, match="from -10 °C to 20 °C"):
        fluid.density(21)
    with pytest.raises(gx.InputError, match="heat_capacity is missing"):
        fluid.heat_capacity(0)


def test_a_table_with_a_gap_is_refused():
    rows = [{"temperature": 0, "density": 1000, "viscosity": 0.002}, {"temperature": 5, "density": 1000}]
    with pytest.raises(gx.InputError, match="row at 5 °C"):
        gx.fluid(table=rows)


def test_constants_take_the_shape_of_the_temperatures():
    assert gx.fluid(density=1000, viscosity=0.001).density(np.zeros((2, 3))).shape == (2, 3)


def test_a_given_property_replaces_that_of_a_named_fluid():
    fluid = gx.fluid("MEG", 0.2, heat_capacity=3795)
    assert (fluid.heat_capacity(5), fluid.density(5)) == (3795, gx.fluid("MEG", 0.2).density(5))
