"""A made-up year of loads and weather, written in the layouts of the programs that engineers use."""

import numpy as np
import pandas as pd

HOURS = np.arange(8760)
TIMES = pd.date_range("2023-01-01", periods=8760, freq="h")
OUTDOOR = (9.5 - 9 * np.cos(2 * np.pi * (HOURS - 340) / 8760) - 3 * np.cos(2 * np.pi * (HOURS - 3) / 24)).round(1)
ROOM = (22 + OUTDOOR / 10).round(1)
# In kW.
HEATING, COOLING = (0.4 * (15 - OUTDOOR)).clip(0).round(2), (0.6 * (OUTDOOR - 16)).clip(0).round(2)
HOT_WATER = np.where(HOURS % 24 == 7, 2.0, 0.25)
YEARS_OF_MONTHS = (2011, 2008, 2019, 2009, 2014, 2006, 2018, 2010, 2015, 2013, 2005, 2017)
IDEAL_LOADS = "{} IDEAL LOADS AIR SYSTEM:Zone Ideal Loads Supply Air Total {}"
SITE = "Environment:Site Outdoor Air Drybulb Temperature [C](Hourly)"
ZONE = "OFFICE:Zone Mean Air Temperature [C](Hourly)"


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, lineterminator="\n", **options)


def days_of(first, last):
    return list(pd.date_range(first, last).strftime("%m/%d"))


def energyplus(columns, days=None, design_days=("01/21", "07/21"), per_hour=1):
    """The columns are hourly. On a design day each is at twice its peak."""
    days = [*design_days, *(days or days_of("2023-01-01", "2023-12-31"))]
    minutes = range(60 // per_hour, 24 * 60 + 1, 60 // per_hour)
    table = {"Date/Time": [f" {day}  {minute // 60:02}:{minute % 60:02}:00" for day in days for minute in minutes]}
    for heading, values in columns.items():
        rows = np.append(np.full(24 * len(design_days), 2.0 * values.max()), values).repeat(per_hour)
        every = {"Hourly": per_hour, "Daily": 24 * per_hour}.get(heading.rpartition("(")[2][:-1], 1)
        table[heading] = np.where(np.arange(1, len(rows) + 1) % every, np.nan, rows)
    return "".join(f"{line.rstrip(',')} \n" for line in csv(table).splitlines())


def ideal_loads(quantity="Energy [J](Hourly)", factor=3.6e6):
    """Two zones with 30 and 70 % of the loads. One has a name that sounds like cooling."""
    return {
        IDEAL_LOADS.format(zone, f"{kind} {quantity}"): share * factor * load
        for zone, share in (("COLD STORE", 0.3), ("OFFICE", 0.7))
        for kind, load in (("Heating", HEATING), ("Cooling", COOLING))
    }


def eplusout():
    return energyplus(
        {SITE: OUTDOOR, ZONE: ROOM, **ideal_loads(), "Electricity:Facility [J](Hourly)": 4e6 + HOURS % 24}
    )


def pvgis():
    head = ["Latitude (decimal degrees): 48.000", "Longitude (decimal degrees): 10.000", "Elevation (m): 500.0"]
    months = [f"{month},{year}" for month, year in enumerate(YEARS_OF_MONTHS, start=1)]
    stamps = [f"{YEARS_OF_MONTHS[time.month - 1]}{time:%m%d:%H%M}" for time in TIMES]
    table = csv({"time(UTC)": stamps, "T2m": OUTDOOR, "RH": 80.0, "G(h)": 0.0, "WS10m": 2.5, "SP": 96000.0})
    return "\n".join([*head, "month,year", *months, table, "T2m: temperature at 2 m (degree Celsius)", "Made up, 2024"])
