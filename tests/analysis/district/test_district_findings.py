"""The findings on a district's inputs: shared values, steps that are too long, boiling, and dated series."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import codes, message

import ghxlab as gx

DAY = 86400


def street(changes=None):
    return gx.District(
        fluid={"name": "water"},
        simulation={"duration": DAY, "step": 3600},
        source={"supply_temperature": 80},
        surroundings={"temperature": 10},
        pipe={"insulation_conductivity": 0.026},
        pipes=[{"from": "plant", "to": "a", "length": 500, "size": "DN 50"}],
        consumers=[{"node": "a", "load": "100 kW", "return_temperature": 45}],
    ).replace(changes or {})


def found(changes):
    return codes(gx.simulate(street(changes)))


def dated(start, value):
    return pd.Series(value, pd.date_range(start, periods=25, freq="h"))


def test_a_shared_casing_holds_for_an_entry_with_a_size():
    shared, own = (gx.simulate(street({f"{where}.casing_diameter": 0.2})) for where in ("pipe", "pipes.0"))
    assert shared.heat_lost == own.heat_lost < 0.7 * gx.simulate(street()).heat_lost


@pytest.mark.parametrize("change", [{"consumer.load": 5e4}, {"consumer.delta_t": 20}, {"pipe.size": "DN 80"}])
def test_a_shared_value_that_every_entry_overrides_is_named(change):
    assert found(change) == {"unused_input"}


def test_a_peak_between_steps_is_a_finding_until_the_steps_see_it():
    peak = {"consumers.0.load": pd.Series([5e4, 5e4, 4e5, 4e5, 5e4, 5e4], [0, 25800, 26400, 27600, 28200, DAY])}
    assert found(peak) == {"coarse_step"}
    assert found(peak | {"simulation.step": 600}) == set()


def test_a_cold_start_warns_at_any_step():
    cold = {"simulation.initial_temperature": 10}
    assert found(cold | {"simulation.step": 60}) == {"unmet_load"}
    assert found(cold) == {"coarse_step"}


def test_the_steady_model_says_that_it_ignores_the_initial_temperature():
    steady = {"simulation.pipe_model": "steady"}
    without = gx.simulate(street(steady))
    cold = gx.simulate(street(steady | {"simulation.initial_temperature": 10}))
    assert codes(without) == set()
    assert codes(cold) == {"unused_input"}
    assert message(cold, "unused_input").startswith("simulation.initial_temperature has no effect")
    np.testing.assert_allclose(cold.supply_temperature, without.supply_temperature, atol=1e-4)
    np.testing.assert_allclose(cold.heat_lost, without.heat_lost, rtol=1e-6)


def test_an_ignored_initial_temperature_hides_no_cold_supply():
    trickle = {
        "simulation.pipe_model": "steady",
        "consumers.0.load": None,
        "consumers.0.mass_flow": pd.Series([0.005, 0.005, 1, 1], [0, DAY / 2, DAY / 2, DAY]),
    }
    assert found(trickle) == {"cold_supply"}
    assert found(trickle | {"simulation.initial_temperature": 10}) == {"cold_supply", "unused_input"}


def test_the_steady_model_forgets_a_standstill():
    steady = {"simulation.pipe_model": "steady"}
    restart = {"consumers.0.load": pd.Series([0, 0, 1e5, 1e5], [0, DAY / 2, DAY / 2, DAY])}
    always, later = gx.simulate(street(steady)), gx.simulate(street(steady | restart))
    for name in ("highest_mass_flow", "highest_pressure_drop", "lowest_supply_temperature"):
        assert later[name] == pytest.approx(always[name].item(), rel=2e-3)


@pytest.mark.parametrize(("bar", "expected"), [(1.5, {"pressure_range"}), (1.75, set())])
def test_water_at_130_degrees_boils_below_the_steam_tables_1_69_bar(bar, expected):
    assert found({"source.supply_temperature": 130, "source.return_pressure": f"{bar} bar"}) == expected


def test_series_of_different_seasons_are_a_finding_that_survives_saving(tmp_path):
    supply = {"source.supply_temperature": dated("2019-01-01", 80.0)}
    assert found(supply | {"consumers.0.load": dated("2024-01-01", 1e5)}) == set()
    gx.save(street(supply | {"consumers.0.load": dated("2024-07-01", 1e5)}), tmp_path / "street.toml")
    assert codes(gx.simulate(gx.load(tmp_path / "street.toml"))) == {"dates_differ"}


def test_the_dates_of_a_file_count_too(tmp_path):
    dated("2024-07-01", 100.0).rename("load (kW)").rename_axis("date").to_csv(tmp_path / "load.csv")
    gx.save(street({"source.supply_temperature": dated("2024-01-01", 80.0)}), path := tmp_path / "street.toml")
    path.write_text(re.sub('load = "[^"]*"', 'load = { file = "load.csv" }', path.read_text()))
    assert "2024-07-01 00:00" in message(gx.simulate(gx.load(path)), "dates_differ")


def test_a_series_may_have_periods_as_its_index():
    load = pd.Series(1e5, pd.period_range("2024", periods=25, freq="h"))
    np.testing.assert_allclose(gx.simulate(street({"consumers.0.load": load})).heat_delivered, 1e5 * DAY)


def test_unnamed_entries_are_said_to_go_by_number():
    with pytest.raises(gx.InputError, match="refer to them by the numbers"):
        street({"consumers.C1.load": 5e4})
