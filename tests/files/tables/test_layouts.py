"""Files as other programs export them give the values that were written into them."""

import io
from datetime import time, timedelta

import numpy as np
import pytest
from exports import (
    COOLING,
    HEATING,
    HOT_WATER,
    HOURS,
    OUTDOOR,
    ROOM,
    SITE,
    TIMES,
    YEARS_OF_MONTHS,
    ZONE,
    csv,
    days_of,
    energyplus,
    eplusout,
    ideal_loads,
    pvgis,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import ghxlab as gx
from ghxlab.files.tables.loads.hourly_series import parse_weather
from ghxlab.files.tables.loads.loads import parse_loads
from ghxlab.files.tables.options import LoadOptions, SeriesOptions
from ghxlab.files.tables.times.timed_series import TimedOptions, TimedTables
from ghxlab.model.schema import units

METERS = {
    "DistrictHeatingWater:Facility [J](Hourly)": 3.6e6 * HEATING,
    "DistrictCooling:Facility [J](Hourly)": 3.6e6 * COOLING,
}
RATE = "OFFICE:Zone Air System Sensible {} Rate [W](Hourly)"


def loads(content, **options):
    return parse_loads(content.encode() if isinstance(content, str) else content, LoadOptions(**options))


def weather(text, **options):
    return parse_weather(text.encode(), SeriesOptions(**options))


def assert_loads(read, heating=HEATING, cooling=COOLING):
    np.testing.assert_allclose(read, 1000 * np.transpose([heating, cooling]), atol=1e-5)


def with_leap_day(values):
    return np.insert(values, 59 * 24, np.full(24, 30.0))


@pytest.mark.parametrize(
    ("columns", "per_hour"),
    [
        ({RATE.format("Heating"): 1000 * HEATING, RATE.format("Cooling"): 1000 * COOLING}, 1),
        ({SITE: OUTDOOR, **ideal_loads("Rate [W](TimeStep)", 1000), "Electricity:Facility [J](Hourly)": ROOM}, 2),
        (ideal_loads("Energy [J](TimeStep)", 1.8e6), 2),
        ({ZONE.replace("Hourly", "TimeStep"): ROOM, **METERS, "DistrictCooling:Facility [J](Daily)": COOLING}, 2),
        ({**ideal_loads(), **ideal_loads("Rate [W](Hourly)", 1000), **METERS}, 1),
        ({**METERS, "A:Zone People Total Heating Energy [J](Hourly)": ROOM, "Heating:NaturalGas [J](Hourly)": ROOM}, 1),
    ],
    ids=["one zone", "rates by step", "energies by step", "meters among steps", "reported thrice", "gains and fuel"],
)
def test_energyplus_gives_the_buildings_loads_without_the_design_days(columns, per_hour):
    read = loads(energyplus(columns, per_hour=per_hour))
    assert_loads(read)
    assert "2 design days were left out" in read.attrs["note"]


def test_energyplus_with_heating_and_cooling_at_different_intervals():
    columns = {RATE.format("Heating"): 1000 * HEATING, "DistrictCooling:Facility [J](TimeStep)": 1.8e6 * COOLING}
    assert_loads(loads(energyplus(columns, per_hour=2)))


def test_energyplus_variables_that_differ_are_asked_about_and_chosen_for_all_zones_at_once():
    text = energyplus({**ideal_loads(), RATE.format("Cooling"): 800 * COOLING})
    with pytest.raises(gx.InputError, match=r'"\*:Zone Ideal Loads Supply Air Total Cooling Energy .*Sensible Cooling'):
        loads(text)
    assert_loads(loads(text, cooling="*:Zone Ideal Loads Supply Air Total Cooling Energy [J](Hourly)"))
    assert_loads(loads(text, ignore="*sensible*"))
    with pytest.raises(gx.InputError, match="could each be the cooling"):
        loads(eplusout(), heating="OFFICE*Heating*")


def test_energyplus_cooling_that_is_only_reported_by_day_is_not_missed():
    text = energyplus({RATE.format("Heating"): 1000 * HEATING, "DistrictCooling:Facility [J](Daily)": COOLING})
    with pytest.raises(gx.InputError, match="DistrictCooling"):
        loads(text)


@settings(max_examples=8)
@given(st.lists(st.sampled_from(["01/21", "07/21", "12/31", "02/28"]), max_size=4), st.sampled_from([0, 202]))
def test_any_design_days_before_a_year_that_starts_on_any_day(design_days, first_day):
    days = np.roll(days_of("2023-01-01", "2023-12-31"), -first_day).tolist()
    design_days = ["01/21", *design_days] if first_day else design_days
    text = energyplus({RATE.format("Heating"): np.roll(1000 * HEATING, -24 * first_day)}, days, design_days)
    assert_loads(loads(text), cooling=0 * HOURS)


@pytest.mark.parametrize("first_year", [2019, 2020])
def test_energyplus_over_two_years_with_a_leap_day(first_year):
    years = [HEATING, with_leap_day(2 * HEATING)][:: 1 if first_year == 2019 else -1]
    days = days_of(f"{first_year}-01-01", f"{first_year + 1}-12-31")
    read = loads(energyplus({RATE.format("Heating"): 1000 * np.concatenate(years)}, days))
    assert_loads(read, np.concatenate([HEATING, 2 * HEATING][:: 1 if first_year == 2019 else -1]), np.zeros(17520))


def test_energyplus_with_a_missing_day_or_without_a_run_period_is_refused():
    days = days_of("2023-01-01", "2023-12-31")
    with pytest.raises(gx.InputError, match=r"06 Jan 01:00 follows 05 Jan 00:00\. Gaps are not filled in"):
        loads(energyplus({RATE.format("Heating"): HEATING[24:]}, days[:4] + days[5:]))
    with pytest.raises(gx.InputError, match="only design days"):
        loads(energyplus({RATE.format("Heating"): HEATING[:24]}, ["10/21"]))


def test_a_leap_day_without_dates_needs_its_year():
    text = csv({"Heating [kW]": np.append(HEATING, with_leap_day(HEATING))})
    with pytest.raises(gx.InputError, match=r"leap day.*leap_year"):
        loads(text)
    assert_loads(loads(text, leap_year=2), np.tile(HEATING, 2), np.zeros(17520))
    with pytest.raises(gx.InputError, match="with leap_year = 3 it would have 17520"):
        loads(text, leap_year=3)
    five = np.concatenate([with_leap_day(OUTDOOR), OUTDOOR, OUTDOOR, OUTDOOR, with_leap_day(OUTDOOR)])
    np.testing.assert_allclose(weather(csv({"Outdoor [C]": five}), leap_year=1), np.tile(OUTDOOR, 5))


def printegrator(per_hour):
    times = np.arange(1, 8760 * per_hour + 1) / per_hour
    rows = zip(times, HEATING.repeat(per_hour) / per_hour, COOLING.repeat(per_hour) / per_hour, strict=True)
    labels = " \tLabel not available\tLabel not available\tLabel not available\t"
    lines = [labels, "Period\tTIME   \tQHeating_kW   \tQCooling_kW   \t"]
    lines += [f"{number:+08}\t" + "".join(f" {each:+.15E}\t" for each in row) for number, row in enumerate(rows, 1)]
    for title, name in (("Maximum Instantaneous Values", "Maximum Value"), ("Sum", "Total")):
        lines += ["  ", f"\t{title}", labels, f"{name}\t +0.876E+004\t +0.231E+002\t +0.9E+001\t"]
    return "\n".join(lines)


def test_trnsys_with_its_summary_and_from_a_plain_printer():
    assert_loads(loads(printegrator(1)))
    with pytest.raises(gx.InputError, match="has no unit"):
        loads(printegrator(2))
    assert_loads(loads(printegrator(2), unit="kWh"))
    rows = zip(np.arange(8761), np.append(0, 3600 * HEATING), np.append(0, 3600 * COOLING), strict=True)
    lines = ["  ".join(f"{each:+.10E}" for each in row) for row in rows]
    assert_loads(loads("\n".join(["TIME      QHEAT      QCOOL", "HOURS     kJ/hr      kJ/hr", *lines])))


@pytest.mark.parametrize(("heading", "per_hour"), [("time", 3), ("time [s]", 3), ("time", 1)])
def test_modelica_in_seconds_with_a_closing_row(heading, per_hour):
    times = np.arange(0, 8760 * 3600 + 1, 3600 // per_hour)
    text = csv({heading: times, "heating [kW]": np.append(HEATING.repeat(per_hour), HEATING[-1])})
    assert_loads(loads(text), cooling=0 * HOURS)


def test_modelica_with_the_rows_of_events():
    # 6 kW are switched on at 01:20 and off at 02:10, and each event has a row before and after it.
    times = np.sort(np.append(3600.0 * np.arange(8761), [4800, 4800, 7800, 7800]))
    power = np.where(np.isin(np.arange(len(times)), [3, 4, 5]), 6000, 0)
    read = loads(csv({"time": times, "building.QHea_flow [W]": power}), positive="heating")
    assert read.heating[:4].tolist() == pytest.approx([0, 4000, 1000, 0])
    assert read.heating.sum() == pytest.approx(5000)


@pytest.mark.parametrize("separator", [";", ",", "\t"])
def test_a_modelica_table_with_its_columns_described_in_comments(separator):
    head = "#1\n#First column: Seconds in the year\n#Second column: cooling loads in Watts (as negative numbers).\n"
    head += "#Third column: space heating loads in Watts\n#Fourth column: water heating in Watts\ndouble tab1(8760,4)\n"
    table = csv(
        np.transpose([3600 * HOURS, -1000 * COOLING, 1000 * HEATING, 1000 * HOT_WATER]), header=False, sep=separator
    )
    assert_loads(loads(head + table), HEATING + HOT_WATER)


@pytest.mark.parametrize(
    "head",
    [
        "Date\tTime\tHeating load (kW)\tCooling load (kW)\n",
        "\t\tHeating plant sensible load (kW)\tCooling plant sensible load (kW)\n\t\tCold store\tCold store\n"
        "Date\tTime\tnew.aps\tnew.aps\n",
    ],
)
def test_ies_ve_with_the_date_once_a_day(head):
    dates = np.where(HOURS % 24, "", TIMES.strftime("%a, %d/%b"))
    assert_loads(
        loads(head + csv({0: dates, 1: TIMES.strftime("%H:30"), 2: HEATING, 3: COOLING}, header=False, sep="\t"))
    )


def test_npro_adds_the_parts_of_each_load_once():
    columns = {
        "Zeit (TT-MM hh:mm)": TIMES.strftime("%d-%m %H:%M"),
        "Raumwärme (kW)": HEATING,
        "Trinkwarmwasser (kW)": HOT_WATER,
        "Klimatisierung (kW)": COOLING,
        "Prozesskälte (kW)": 2,
        "Nutzerstrom (kW)": 3,
        "Elektromobilität (kW)": 1,
    }
    for options in ({}, {"heating": ["Raumwärme", "Trinkwarmwasser"]}, {"cooling": ["Klimatisierung", "Prozesskälte"]}):
        assert_loads(loads(csv(columns), **options), HEATING + HOT_WATER, COOLING + 2)
    assert_loads(loads(csv(columns | {"Wärme gesamt (kW)": HEATING + HOT_WATER})), HEATING + HOT_WATER, COOLING + 2)
    with pytest.raises(gx.InputError, match="Wärme gesamt"):
        loads(csv(columns | {"Wärme gesamt (kW)": 2 * HEATING}))


def dwd(place_headings, place):
    head = f"Art des TRY : erfunden\nt  Lufttemperatur, 2 m  [GradC]\nN  Bedeckungsgrad  {{0..8;9}}\n\n{place_headings}"
    rows = (
        f"{place} {t.month:2} {t.day:2} {t.hour + 1:2} {value:5.1f}  990"
        for t, value in zip(TIMES, OUTDOOR, strict=True)
    )
    return "\n".join([f"{head} MM DD HH     t    p", "*** ", *rows])


def tmy3():
    columns = {
        "Date (MM/DD/YYYY)": [f"{time:%m/%d}/{YEARS_OF_MONTHS[time.month - 1]}" for time in TIMES],
        "Time (HH:MM)": [f"{hour % 24 + 1:02}:00" for hour in HOURS],
        "Dry-bulb (C)": OUTDOOR,
        "Dry-bulb uncert (code)": 7,
        "Dew-point (C)": OUTDOOR - 4,
    }
    return '999999,"MADE-UP STATION",XX,-6.0,42.000,-90.000,250\n' + csv(columns)


WEATHER = {
    "DWD 2017": lambda: dwd("     RW      HW", "4000500 2600500"),
    "DWD 2011": lambda: dwd("RG    IS", " 4     1"),
    "PVGIS": pvgis,
    "PVGIS series": lambda: csv({"time": TIMES.strftime("%Y%m%d:%H10"), "H_sun": 0.0, "T2m": OUTDOOR, "WS10m": 2.0}),
    "TMY3": tmy3,
    "EnergyPlus": eplusout,
    "renamed": lambda: energyplus({"Outdoor [C]": OUTDOOR, ZONE: ROOM}),
    "wet bulb": lambda: energyplus({SITE.replace("Dry", "Wet"): OUTDOOR - 2, SITE: OUTDOOR}),
    "own": lambda: csv({"Raumluft [°C]": ROOM, "Temperatur [°C]": OUTDOOR, "Taupunkt [°C]": OUTDOOR - 4}),
}


@pytest.mark.parametrize("layout", WEATHER)
def test_the_outdoor_air_is_found_in_a_weather_file(layout):
    np.testing.assert_allclose(weather(WEATHER[layout]()), OUTDOOR)


@pytest.mark.parametrize(
    ("heading", "values"),
    [(ZONE, ROOM), ("Air temperature (°C)", ROOM), ("Supply air (°C)", OUTDOOR), ("Dew-point (C)", OUTDOOR)],
)
def test_a_room_or_a_dew_point_is_weather_only_if_the_user_says_so(heading, values):
    text = csv({heading: values})
    with pytest.raises(gx.InputError, match="choose") as refusal:
        weather(text)
    assert heading in str(refusal.value)
    np.testing.assert_allclose(weather(text, column=heading), values)


def test_24_00_in_a_column_of_times_ends_that_day():
    clocks = [f"{hour % 24 + 1}:00" for hour in HOURS]
    columns = {"Datum": TIMES.strftime("%d.%m.%Y"), "Zeit": clocks, "Heizen (kW)": HEATING, "Kühlen (kW)": COOLING}
    assert_loads(loads(csv(columns, sep=";", decimal=",")))
    # A workbook holds 24:00 as a span of one day, or with the usual format of times as 1 January 1900.
    for number_format in ("[h]:mm", "h:mm"):
        book, content = Workbook(), io.BytesIO()
        book.active.append(list(columns))
        for row, (start, heating, cooling) in enumerate(zip(TIMES, HEATING, COOLING, strict=True), start=2):
            book.active.append([start.date(), (start.hour + 1) / 24, heating, cooling])
            book.active.cell(row, 2).number_format = number_format
        book.save(content)
        assert_loads(loads(content.getvalue()))


def hours_of_a_series(content):
    return (TimedTables().series(content, TimedOptions(), units.HEAT_FLOW)["times"] / 3600).tolist()


@pytest.mark.parametrize(
    ("clocks", "hours"),
    [
        (["00:00", "06:00", "18:00", "24:00"], [0, 6, 18, 24]),
        (["6:00 AM", "6:00 PM", "12:00 AM", "6:30 AM"], [6, 18, 24, 30.5]),
        (["0:00:00", "36:00:00", "100:30:00"], [0, 36, 100.5]),
    ],
)
def test_a_districts_series_by_the_clock(clocks, hours):
    assert hours_of_a_series(csv({"time": clocks, "load (kW)": 20}).encode()) == hours


def test_clock_times_in_a_workbook_and_out_of_order():
    book, content = Workbook(), io.BytesIO()
    for row in (["time", "load (kW)"], [time(0), 20], [time(12), 30], [timedelta(days=1), 20]):
        book.active.append(row)
    book.save(content)
    assert hours_of_a_series(content.getvalue()) == [0, 12, 24]
    with pytest.raises(gx.InputError, match="row 4: its time is before"):
        hours_of_a_series(csv({"time": ["00:00", "12:00", "06:00", "18:00"], "load (kW)": 20}).encode())


def test_a_day_by_the_clock_delivers_the_area_under_its_load(tmp_path):
    clocks = ["00:00", "06:00", "12:00", "18:00", "24:00"]
    (tmp_path / "day.csv").write_text(csv({"time": clocks, "load (kW)": [20, 60, 40, 80, 20]}))
    (tmp_path / "day.toml").write_text(
        'format = 1\nkind = "district"\nfluid = { name = "water" }\n'
        'simulation = { duration = "24 h", step = "10 min" }\n'
        'source = { supply_temperature = "70 degC" }\nsurroundings = { temperature = "10 degC" }\n'
        '[[pipes]]\nfrom = "plant"\nto = "end"\nlength = "100 m"\nsize = "DN 40"\n'
        'insulation_conductivity = "0.026 W/(m K)"\n'
        '[[consumers]]\nnode = "end"\nload = { file = "day.csv" }\nreturn_temperature = "40 degC"\n'
    )
    assert gx.simulate(gx.load(tmp_path / "day.toml")).heat_delivered.item() / 3.6e6 == pytest.approx(1200)
