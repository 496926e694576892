"""No column of a table is dropped or guessed without a question."""

import numpy as np
import pytest
from exports import COOLING, HEATING, HOT_WATER, HOURS, ROOM, TIMES, csv
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.files.project import parse_upload, project_text
from ghxlab.files.tables.loads.loads import parse_loads
from ghxlab.files.tables.options import LoadOptions

BOTH = {"Heizen [kW]": HEATING, "Kühlen [kW]": COOLING}
MONTHS = {
    "Month": TIMES.month_name().unique(),
    "Heating (kWh)": [9000, 7800, 6200, 3600, 1500, 700, 600, 600, 1300, 3700, 6400, 8600],
    "Peak heating (kW)": [40, 38, 32, 24, 14, 8, 8, 8, 12, 24, 32, 38],
    "Cooling (kWh)": [0, 0, 0, 0, 600, 1800, 2800, 2500, 700, 0, 0, 0],
    "Peak cooling (kW)": [0, 0, 0, 0, 12, 22, 28, 26, 14, 0, 0, 0],
}


def read(columns, **options):
    return parse_loads(csv(columns).encode(), LoadOptions(**options))


def assert_loads(loads, heating=HEATING, cooling=COOLING):
    np.testing.assert_allclose(loads, 1000 * np.transpose([heating + 0 * HOURS, cooling + 0 * HOURS]), atol=1e-5)


@pytest.mark.parametrize(
    "heading",
    [
        "SWW [kW]",
        "TWW (kWh)",
        "BWW [kW]",
        "SHW [kW]",
        "Pool [kW]",
        "Q3 [kJ/h]",
        "Low temperature loop (kW)",
        "Load 2",
        "Pool (MBtu/h)",
        "DHW (l)",
        "Load to setpoint (W)",
    ],
)
def test_a_further_column_of_power_is_asked_about_until_it_is_used_or_ignored(heading):
    columns = BOTH | {heading: HOT_WATER}
    with pytest.raises(gx.InputError) as question:
        read(columns)
    assert heading in str(question.value)
    loads = read(columns, ignore=heading)
    assert_loads(loads)
    assert heading in loads.attrs["note"]


def test_a_column_that_is_empty_at_first_or_has_no_unit_is_asked_about_too():
    with pytest.raises(gx.InputError, match="Pool"):
        read(BOTH | {"Pool [kW]": np.where(HOURS > 3000, 5, np.nan)})
    with pytest.raises(gx.InputError, match="Pool"):
        read({"heating": HEATING, "cooling": COOLING, "Pool": HOT_WATER}, unit="kW")


def test_choosing_one_load_keeps_the_other_or_asks_for_it():
    columns = BOTH | {"SWW [kW]": HOT_WATER}
    assert_loads(read(columns, heating=["Heizen", "SWW"]), HEATING + HOT_WATER)
    assert_loads(read(BOTH, cooling="Kühlen"))
    assert_loads(read(BOTH, heating="Heizen", ignore="Kühlen"), cooling=0)
    with pytest.raises(gx.InputError, match=r'"Heizen .kW." and "SWW .kW." could each be the heating'):
        read(columns, cooling="Kühlen")
    with pytest.raises(gx.InputError, match="QC"):
        read({"QH [kW]": HEATING, "QC [kW]": COOLING}, heating="QH")
    with pytest.raises(gx.InputError, match="chosen twice"):
        read(BOTH, heating="Heizen", ignore="Heizen")


def test_what_cannot_be_a_further_load_needs_no_question():
    others = {
        "N": HOURS + 1,
        "Electricity (kW)": 3.0,
        "Strom [kWh]": 2.0,
        "Net (kW)": HEATING - COOLING,
        "Spare (kW)": 0,
        "Room (°C)": ROOM,
        "Heating valve (%)": 40,
        "Sun (W/m2)": 100,
        "COP": 4,
        "Price (EUR/kWh)": 0.3,
    }
    assert_loads(read(BOTH | others))
    assert_loads(read(BOTH | {"Pool [kW]": HOT_WATER}, heating="Heizen", cooling="Kühlen"))
    with pytest.raises(gx.InputError, match="Chiller electricity"):
        read({"Heating (kW)": HEATING, "Chiller electricity (kW)": COOLING / 4})


HEADINGS = ["Heating", "Cooling", "DHW", "Klimatisierung", "Pool", "Total load", "Zone 2", "Heat injection", "Flow 1"]


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from(HEADINGS), min_size=1, max_size=4, unique=True), st.sampled_from(["heating", "cooling"])
)
def test_all_energy_is_read_or_every_column_left_over_is_named(names, positive):
    columns = {f"{name} [kW]": np.full(8760, 4.0**number) for number, name in enumerate(names)}
    try:
        is_fine = read(columns, positive=positive).sum().sum() == 1000 * np.sum(list(columns.values()))
    except gx.InputError as question:
        is_fine = any(name in str(question) for name in names)
    assert is_fine


@pytest.mark.parametrize("heading", ["Ground heat [kW]", "Heat injection [kW]", "Heat extraction [kW]", "Last [kW]"])
def test_a_column_that_is_negative_throughout_needs_its_sign_convention(heading):
    with pytest.raises(gx.InputError, match="give positive") as question:
        read({heading: -HEATING})
    assert heading in str(question.value)
    assert_loads(read({heading: -HEATING}, positive="heating"), 0, HEATING)
    assert_loads(read({heading: -HEATING}, positive="cooling"), HEATING, 0)


def test_opposite_signs_of_heating_and_cooling_tell_the_convention():
    assert_loads(read({"Heating [kW]": -HEATING, "Cooling [kW]": COOLING}))
    assert_loads(read({"Heat extraction [kW]": HEATING, "Heat injection [kW]": -COOLING}))
    both_negative = {"Heat extraction [kW]": -HEATING, "Heat injection [kW]": -COOLING}
    with pytest.raises(gx.InputError, match="negative throughout"):
        read(both_negative)
    assert_loads(read(both_negative, heating=1, cooling=2))


def test_a_signed_column_is_added_to_one_of_heating():
    columns = {"Net [kW]": COOLING - HEATING, "SWW [kW]": HOT_WATER}
    assert_loads(read(columns, signed="Net", positive="cooling", heating="SWW"), HEATING + HOT_WATER)


def hours_at_the_peak(loads, kind, month):
    own = loads[kind][TIMES.month == month]
    return own.max() / 1000, (own == own.max()).sum()


@pytest.mark.parametrize(
    ("columns", "options", "january", "july"),
    [
        ({}, {}, 6, 6),
        ({"Peak duration (h)": [24, 24, 12, 8, 4, 4, 4, 4, 4, 8, 12, 24]}, {}, 24, 4),
        ({"Heating peak duration [min]": 600, "Dauer Kühlspitze (h)": [None] * 4 + [3] * 5 + [None] * 3}, {}, 10, 3),
        ({}, {"peak_duration": "12 h"}, 12, 12),
        ({"Peak duration t (min)": 120}, {}, 2, 2),
        ({"Peak duration (h)": 2.5}, {}, 3, 3),
        *(({name: 12}, {}, 12, 12) for name in ("Duration [h]", "Dauer [h]", "Varighet [t]", "Peak hours", "Peak [h]")),
        ({"Duration [h]": 24 * TIMES.days_in_month[TIMES.is_month_start][::24]}, {}, 6, 6),
    ],
)
def test_monthly_peaks_last_as_long_as_a_column_or_an_option_says(columns, options, january, july):
    loads = read(MONTHS | columns, **options)
    assert loads.sum().tolist() == pytest.approx([50_000e3, 8_400e3])
    assert hours_at_the_peak(loads, "heating", 1) == (40, january)
    assert hours_at_the_peak(loads, "cooling", 7) == (28, july)


def test_a_heading_may_say_how_long_its_peaks_last():
    loads = read({name.replace("Peak heating", "Peak heating 12 h"): values for name, values in MONTHS.items()})
    assert hours_at_the_peak(loads, "heating", 1) == (40, 12)
    assert hours_at_the_peak(loads, "cooling", 7) == (28, 6)


@pytest.mark.parametrize(
    "name", ["Heat into borehole", "Chaleur rejetée", "Wärme ins Erdreich", "Electrical room cooling", "QCoo_flow"]
)
def test_rejected_heat_is_cooling(name):
    assert_loads(read({f"{name} [kW]": COOLING}), heating=0)


@pytest.mark.parametrize(
    "name",
    ["Heat dumped", "Excess heat", "Wärmeabfuhr", "Calor disipado", "Restwarmte", "Condenser heat", "Solar heat"],
)
def test_heat_that_may_flow_either_way_is_asked_about(name):
    with pytest.raises(gx.InputError, match="give positive"):
        read({f"{name} [kW]": COOLING})
    with pytest.raises(gx.InputError, match=name):
        read({"Heating [kW]": HEATING, f"{name} [kW]": COOLING})


def test_heat_removed_from_the_ground_is_heating():
    assert_loads(read({"Heat removed from the ground [kW]": HEATING}), cooling=0)


def test_the_short_names_of_modelica_are_loads():
    assert_loads(read({"time": 3600 * HOURS, "bui.QHea_flow": HEATING, "bui.QCoo_flow": -COOLING}, unit="kW"))


@pytest.mark.parametrize(
    ("heading", "times"),
    [("TIME", 6553 + HOURS), ("hour", 6552 + HOURS), ("time [s]", 3600 * (6552 + HOURS)), ("Time [h]", 15313 + HOURS)],
)
def test_a_numbered_time_that_begins_in_october_is_turned_to_january(heading, times):
    loads = read({heading: times} | {name: np.roll(values, -6552) for name, values in BOTH.items()})
    assert_loads(loads)
    assert "01 Oct" in loads.attrs["note"]


@pytest.mark.parametrize("name", ["Basement", "Keller", "Attic", "Soletemperatur", "Température du sol", "Impulsión"])
def test_the_temperature_of_a_cellar_or_a_pipe_is_not_weather(tmp_path, name):
    (tmp_path / "log.csv").write_text(csv({f"{name} [°C]": ROOM - 12}), encoding="utf-8")
    with pytest.raises(gx.InputError, match="no outdoor air temperature"):
        gx.read_weather(tmp_path / "log.csv")


def test_a_month_with_a_peak_of_zero_is_level():
    loads = read(MONTHS | {"Peak heating (kW)": [40, 38, 0, 0, 0, 0, 0, 0, 0, 0, 0, 38]})
    assert loads.sum().tolist() == pytest.approx([50_000e3, 8_400e3])
    assert hours_at_the_peak(loads, "heating", 3) == (pytest.approx(6200 / 744), 744)
    assert '"Peak heating (kW)" is 0' in loads.attrs["note"]


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        (MONTHS | {"Peak duration": 8}, {}, '"Peak duration" has no unit of time'),
        (MONTHS | {"Peak duration (h)": 0}, {}, "row 2: .* must last more than 0"),
        (MONTHS | {"Pool (kWh)": 300}, {}, "Pool"),
        (MONTHS, {"peak_duration": 8}, "a plain number is in s"),
        (BOTH, {"peak_duration": "8 h"}, "is for a table of twelve months"),
    ],
)
def test_what_is_wrong_with_a_peak_duration_or_a_months_column_is_named(columns, options, words):
    with pytest.raises(gx.InputError, match=words):
        read(columns, **options)


def test_a_project_ignores_a_column_and_its_heat_pumps_share_one_table():
    table = {"zones.csv": csv({"North [kW]": HEATING, "South [kW]": HOT_WATER}).encode()}
    text = project_text(gx.example("office").replace({"heat_pumps": None}))
    units = [
        f'[[heat_pumps]]\nx = "{x} m"\ny = "0 m"\nloads = {{ file = "zones.csv", heating = "{zone}" }}\n'
        for x, zone in enumerate(("North", "South"), start=1)
    ]
    north, south = parse_upload((text + "".join(units)).encode(), table).heat_pumps
    np.testing.assert_allclose([north.loads.heating, south.loads.heating], [1000 * HEATING, 1000 * HOT_WATER])
    with pytest.raises(gx.InputError, match="South"):
        parse_upload((text + units[0]).encode(), table)
    alone = parse_upload((text + units[0].replace(" }", ', ignore = "South" }')).encode(), table)
    assert alone.heat_pumps[0].loads.heating == north.loads.heating
