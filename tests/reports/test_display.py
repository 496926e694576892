"""What comes first in a displayed result, and how its numbers are rounded."""

import re

import numpy as np
import pandas as pd
import pytest

import ghxlab as gx
from ghxlab.analysis.results.variables import VARIABLES, VARIABLES_BY_SUBJECT
from ghxlab.files.text_summary import readable, summary
from ghxlab.model.results.key_figures import KINDS_OF_RESULT
from ghxlab.model.results.rounding import rounded_texts
from ghxlab.model.results.terms import COLUMN_HEADINGS
from ghxlab.reports.notebook import result_html


@pytest.mark.parametrize(
    ("number", "unit", "expected"),
    [
        (5.5887123, "%", "5.6 %"),
        (0.05417123, "%", "0.05 %"),
        (145.89123, "%", "146 %"),
        (402540.123, "kWh", "403 MWh"),
        (7688.3456, "kWh", "7688 kWh"),
        (12345.678, "W", "12.3 kW"),
        (55.954321, "kPa", "56.0 kPa"),
        (99.971234, "kPa", "100 kPa"),
        (0.00012345678, "l/s", "0.000123 l/s"),
        (1.2345678e-7, "", "1.23e-07 "),
        (112.34567, "°F", "112.3 °F"),
        (-0.031234567, "K", "-0.03 K"),
        (-1.2345678e-9, "°C", "0.00 °C"),
        (2.0712345e-10, "MWh", "0 MWh"),
        (np.nan, "kWh", "– kWh"),
        (np.inf, "K", "– K"),
        (0.0, "kPa", "0 kPa"),
        (120.5, "m", "120.5 m"),
        (3.195, "K", "3.195 K"),
        (24.54, "%", "24.54 %"),
    ],
)
def test_a_number_gets_the_digits_that_it_deserves(number, unit, expected):
    (text,), shown_unit = rounded_texts([number], unit)
    assert f"{text} {shown_unit}" == expected


@pytest.mark.parametrize("variable", ["setting", "kv", "operation.temperature"])
def test_valve_settings_and_swept_values_keep_four_digits(variable):
    assert rounded_texts([1.7081234], "", variable)[0] == ["1.708"]


def test_rows_that_differ_a_little_look_different_but_solver_noise_does_not_show():
    assert rounded_texts([4.1112345, 4.1212345, 4.1312345], "°C")[0] == ["4.11", "4.12", "4.13"]
    assert rounded_texts([0.72123456, 0.72123457], "l/s")[0] == ["0.721", "0.721"]


def test_a_column_or_a_row_changes_its_unit_as_a_whole():
    by_column = readable(pd.DataFrame({"electricity (kWh)": [402540.123, 2500.1234, np.nan]}))
    assert by_column.to_dict("list") == {"electricity (MWh)": ["403", "2.50", "–"]}
    by_row = readable(pd.DataFrame({"meaning": ["a"], "unit": ["kWh"], "one": [402540.123], "other": [2500.1234]}))
    assert by_row.values.tolist() == [["a", "MWh", "403", "2.50"]]


def test_what_was_entered_comes_back_whole_in_either_system(wehrli):
    for depth, units in (("120.5 m", "SI"), ("410.5 ft", "US")):
        text = summary(gx.design(wehrli.replace({"borehole.depth": depth})), units)
        assert re.search(rf"B1 +{depth.split()[0]} ", text)


def test_the_tables_for_display_name_only_variables_that_exist():
    named = {name for kind in KINDS_OF_RESULT.values() for name in (kind.marker, *kind.key_figures)}
    assert named | set(COLUMN_HEADINGS) <= set(VARIABLES)
    assert sum(map(len, VARIABLES_BY_SUBJECT.values())) == len(VARIABLES)


@pytest.mark.parametrize(
    ("name", "analysis", "first"),
    [
        ("wehrli", gx.design, ["pressure_drop", "total_volume_flow"]),
        ("oslo", gx.balance, ["pressure_drop", "field_pressure_drop"]),
        ("house", gx.simulate, ["lowest_temperature", "highest_temperature"]),
        ("house", gx.size, ["depth", "total_length"]),
        ("single-pipe", gx.simulate, ["heat_supplied", "heat_lost"]),
    ],
)
def test_every_display_leads_with_the_key_figures_and_loses_no_value(name, analysis, first):
    model = gx.example(name)
    result = analysis(model.replace({"simulation.years": 1}) if name == "house" else model)
    single = [name for name, values in result.data_vars.items() if not values.dims and name != "findings"]
    rows = gx.table(result).index.tolist()
    assert (rows[:2], sorted(rows)) == (first, sorted(single))
    text = summary(result, "SI")
    assert text.splitlines()[1].strip().startswith(result[first[0]].long_name)
    assert all(result[name].long_name in text for name in single)
    key_figures, *folded = result_html(result).split('<details class="gx-details"')[1:]
    assert key_figures.startswith(" open")
    assert result[first[0]].long_name in key_figures
    assert not any(each.startswith(" open") for each in folded)


def test_an_exported_simulation_keeps_the_order_of_its_columns(house, tmp_path):
    gx.export(gx.simulate(house.replace({"simulation.years": 1})), tmp_path / "run.csv")
    columns = [heading.split()[0] for heading in pd.read_csv(tmp_path / "run.csv", nrows=0)]
    assert " ".join(columns) == (
        "time pressure_drop total_volume_flow mass_flow hydraulic_power pump_power ground_load borehole_resistance "
        "wall_temperature fluid_temperature inlet_temperature outlet_temperature least_reynolds cumulative_pump_energy"
    )


def test_a_column_with_its_own_unit_is_not_scaled_with_the_rest_of_its_row():
    table = pd.DataFrame({"unit": ["kWh"], "computed": [402540.123], "rise (%)": [1.41234]})
    assert readable(table).iloc[0].tolist() == ["kWh", "402540", "1.41"]
