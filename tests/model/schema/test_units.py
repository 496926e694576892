import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import constants

from ghxlab import InputError
from ghxlab.model.schema import units as u

BTU = 1055.056
SPELLINGS = [
    (u.DIAMETER, 0.0125, ["12.5 mm", "12,5 mm", "12.5mm", " 1.25 CM", "1,25e1 mm", "12.5\xa0mm", "12500 µm"]),
    (u.DIAMETER, 1.25 * constants.inch, ["1.25 in", '1 1/4"', "1-1/4 inch", "1¼ in", "1.25 inches"]),
    (u.LENGTH, 1200.0, ["1 200 m", "1'200 m", "1,200.0 m", "1.200,0 m", "1.2 km", "1200 metres", "1200. M"]),
    (u.LENGTH, 400 * constants.foot, ["400 ft", "400'", "400 feet"]),
    (
        u.TEMPERATURE,
        -5.0,
        ["-5 degC", "−5 °C", "-5°C", "-5 C", "23 °F", "23 deg F", "268.15 K", "-5 ℃", "-5 ºc"],
    ),
    (u.TEMPERATURE_DIFFERENCE, 5.0, ["5 K", "5 °C", "9 degF", "9 F", "5 k"]),
    (u.VOLUME_FLOW, 0.001, ["1 l/s", "1 L/S", "3.6 m3/h", "3,6 m³/h", "60 l/min", "3.6 m^3/hr", "1 dm3 s-1"]),
    (u.VOLUME_FLOW, 9 * constants.gallon / 60, ["9 gpm", "9 GPM", "9 gal/min", "9 usgpm"]),
    (u.MASS_FLOW, 0.75, ["2700 kg/h", "2.7 t/h", "0,750 kg/s", "2700 Kg/H"]),
    (u.PRESSURE, 11700.0, ["11.7 kPa", "11.7 KPA", "117 mbar", "0.117 bar", "0.0117 MPa"]),
    (
        u.PRESSURE,
        10 * constants.foot * 9806.65,
        ["10 ft H2O", "10 ftH2O", "10 ft w.c.", "3.048 mWS", "10 feet of water"],
    ),
    (u.PRESSURE, constants.psi, ["1 psi", "1 PSI"]),
    (u.HEAT_FLOW, 10 * BTU, ["3 ton", "3 tons", "36000 Btu/h", "36 MBH", "36 kBtu/hr", "36000 BTUH"]),
    (
        u.CONDUCTIVITY,
        2.5,
        ["2.5 W/(m K)", "2.5 W/mK", "2.5 W/m/K", "2.5 W/m·K", "2.5 W/(m*K)", "2.5 W/m-K", "2.5 W/m°C"],
    ),
    (
        u.CONDUCTIVITY,
        BTU / 3600 / constants.foot * 1.8,
        ["1 Btu/(h ft degF)", "1 Btu/hr-ft-°F", "1 BTU/h.ft.F"],
    ),
    (u.RESISTANCE, 0.08, ["0.08 m K/W", "0.08 mK/W", "0.08 K/(W/m)", "0.08 Km/W", "0.08 (m·K)/W"]),
    (u.HEAT_CAPACITY, 4220.0, ["4.22 kJ/(kg K)", "4220 J/kgK", "4.22 KJ/kg K"]),
    (u.VOLUMETRIC_HEAT_CAPACITY, 2.08e6, ["2.08 MJ/(m3 K)", "2080 kJ/m³K"]),
    (u.VISCOSITY, 0.004, ["4 mPa s", "4 mPas", "4 cP", "0.004 Pa·s", "0.004 kg/(m s)"]),
    (u.GRADIENT, 0.035, ["0.035 K/m", "3.5 K/100m", "35 °C/km", "3.5 K per 100 m"]),
    (u.DURATION, 432000.0, ["5 d", "5 days", "120 h"]),
    (u.SHARE, 0.25, ["25 %", "25%", "0.25", "0,25"]),
]


@pytest.mark.parametrize(("kind", "value", "text"), [(k, v, text) for k, v, texts in SPELLINGS for text in texts])
def test_ordinary_spellings_give_the_same_value(kind, value, text):
    assert kind.parse(text) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (u.MASS_FLOW, "2,700 kg/h", "could mean 2.7 or 2700"),
        (u.MASS_FLOW, "2.745 kg/h", "could mean 2.7450 or 2745"),
        (u.PRESSURE, "11.700 Pa", "could mean 11.7 or 11700"),
        (u.LENGTH, "168", "needs a unit"),
        (u.LENGTH, "168 kg", "not a unit of length"),
        (u.LENGTH, "1.2.3 m", "not a number"),
        (u.LENGTH, "5 - 7 m", "not a unit"),
        (u.LENGTH, "1 m**9**9**9**9", "not a unit"),
        (u.LENGTH, "1e999 m", "not a finite"),
        (u.LENGTH, "deep", "does not start with a number"),
        (u.PRESSURE, "5 m", "not a unit of pressure.*ft H2O"),
        (u.PRESSURE, "0.1 mpa", "not a unit"),
        (u.HEAT_FLOW, "36 MBtu/h", "not a unit"),
        (u.NUMBER, "4 m", "plain number"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(kind, text, words):
    with pytest.raises(InputError, match=words):
        kind.parse(text)


kinds = st.sampled_from(list(u.KINDS.values()))


@settings(max_examples=300)
@given(kinds, st.floats(-1e12, 1e12))
def test_written_values_are_read_back_exactly(kind, value):
    assert kind.parse(kind.text(value)) == value


WORDS = [
    "m",
    "K",
    "°C",
    "kg",
    "s",
    "/",
    "(",
    ")",
    "^",
    "2",
    "100",
    "-",
    "dB",
    "nan",
    "e",
    "in",
    "degRe",
    "_",
    "%",
    "if",
]


@settings(max_examples=500)
@given(kinds, st.text(max_size=20) | st.lists(st.sampled_from([*WORDS, " "]), max_size=8).map("".join))
def test_any_text_gives_a_finite_number_or_an_input_error(kind, text):
    for typed in (text, f"1 {text}"):
        with contextlib.suppress(InputError):
            assert abs(kind.parse(typed)) < float("inf")
