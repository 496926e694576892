"""The sizing, the findings and the errors of cold networks."""

from concurrent.futures import CancelledError

import numpy as np
import pandas as pd
import pytest

import ghxlab as gx
from ghxlab.physics.numerics.checkpoints import watched
from tests.support.cold_cases import HEAT_PUMP, SOIL, borefield, hourly, messages, street

YEAR = 8760 * 3600
LIMITS = {"minimum": 3.0, "applies_to": "heat pump inlet"}
PIPE = {"from": "plant", "to": "a", "length": 100}


def heat_pump(**keys):
    return [{"name": "A", "node": "a", "delta_t": 3, "heat_pump": HEAT_PUMP} | keys]


def steady_load(start):
    return pd.Series(3e3, pd.date_range(start, periods=49, freq="h"))


def test_the_sized_depth_just_keeps_the_limit_and_counts_the_pipes():
    district = street(500, source={"borefield": borefield(limits=LIMITS)})
    sized = gx.size(district)
    at_depth, shorter = (
        gx.simulate(district.replace({"source.borefield.borehole.depth": share * sized.depth.item()}))
        for share in (1, 0.99)
    )
    assert 3.0 <= at_depth.lowest_supply_temperature.item() < 3.003
    assert at_depth.pipe_heat_share.item() == pytest.approx(sized.pipe_heat_share.item())
    assert not messages(at_depth, "limit_exceeded")
    assert "source.borefield: The heat pump inlet temperature reaches" in messages(shorter, "limit_exceeded")
    without_pipes = gx.size(district.replace({"pipes.0.length": 0}))
    assert sized.pipe_heat_share.item() > 0.2
    assert sized.depth.item() < 0.85 * without_pipes.depth.item()


@pytest.mark.slow
def test_several_borefields_keep_their_proportions_and_are_warned_of_each_other():
    sources = [{"borefield": borefield(2, 100.0, limits=LIMITS)}, {"borefield": borefield(3, 150.0), "node": "a"}]
    district = street(8760, sources=sources, pipes=[PIPE | {"length": 12}])
    result = gx.size(district)
    first, second = result.source_depth.values
    assert second / first == pytest.approx(1.5)
    assert result.total_length.item() == pytest.approx(2 * first + 3 * second)
    assert result.total_length.item() == pytest.approx(5 * result.depth.item())
    assert "are at most 12 m apart" in messages(result, "ground_model")
    assert "apart" not in messages(gx.simulate(district.replace({"pipes.0.length": 100})), "ground_model")


def test_a_year_of_a_series_repeats_and_a_share_divides_it():
    load = {"times": 3600.0 * np.arange(8760), "values": np.linspace(1000, 4000, 8760)}
    source = {"supply_temperature": 8, "load": load}
    consumers = heat_pump(share=0.25, heat_pump={"cop": 4}) + heat_pump(name="B", share=0.75, heat_pump={"cop": 5})
    result = gx.simulate(street(simulation={"years": 2}, source=source, consumers=consumers))
    assert np.array_equal(result.consumer_load[:8760], result.consumer_load[8760:])
    assert result.heating_energy.item() == pytest.approx(2500 * YEAR, rel=1e-4)
    assert result.consumer_electricity.values == pytest.approx(5000 * YEAR * np.array([0.25 / 4, 0.75 / 5]), rel=1e-4)


def test_a_consumer_behind_a_closed_pipe_gets_nothing():
    pipes = [PIPE, {"from": "a", "to": "b", "length": 20, "closed": True}]
    result = gx.simulate(street(pipes=pipes, consumers=heat_pump(load=4e3) + heat_pump(name="B", node="b", load=1e3)))
    assert result.consumer_unmet.values.tolist() == [0, 1e3 * 48 * 3600]
    assert result.consumer_heat.sel(consumer="B") == 0
    assert "B" in messages(result, "cut_off")
    assert "48 kWh" in messages(result, "unmet_load")


SPIKE = {"times": [0, 3600, 7200, 48 * 3600], "values": [0, 8000, 0, 0]}


@pytest.mark.parametrize(
    ("sections", "code", "words"),
    [
        ({"fluid": "water", "consumers": heat_pump(load=4e4, delta_t=6)}, "frost", "would freeze"),
        ({"consumers": heat_pump(load=4e4)}, "soil_frost", "plant – a"),
        ({"consumers": heat_pump(load=2e3)}, "laminar", "source.borefield: The flow in at least one U-tube"),
        (
            {"consumers": heat_pump(load=6e3, heat_pump={"cop": 4, "capacity": 5e3})},
            "heat_pump_too_small",
            "consumers.A",
        ),
        ({"consumers": heat_pump(load=6e3, heat_pump={"cop": 4, "highest_inlet": 5})}, "heat_pump_range", "end at 5"),
        ({"consumers": heat_pump(load=6e3, delta_t=0.1)}, "high_pressure", "circulator"),
        ({"consumers": heat_pump(load=SPIKE)}, "coarse_step", "peak of 8 kW"),
        ({"consumers": heat_pump(load=0)}, "no_flow", "No fluid flows"),
        ({"surroundings": {"temperature": 9}}, "ground_model", "lie in no soil"),
        (
            {"source": {"borefield": borefield(corrections={"power": True})}},
            "unused_input",
            "source.borefield.corrections",
        ),
        ({"source": {"supply_temperature": 9, "outdoor_temperature": 3}}, "unused_input", "outdoor_temperature"),
        ({"consumers": heat_pump(load=steady_load("2025-10-01"))}, "dates_differ", "load begins on 2025-10-01"),
    ],
)
def test_findings(sections, code, words):
    assert words in messages(gx.simulate(street(**sections)), code)


def test_a_sound_network_has_no_finding():
    consumers = [{"node": "a", "loads": hourly(6000), "mass_flow": 1.3}]
    assert not gx.findings(gx.simulate(street(consumers=consumers, hydraulics={"roughness": 1e-5})))


def with_field(**sections):
    return {"source": {"borefield": borefield(**sections)}}


@pytest.mark.parametrize("components", [[], [{"name": "filter", "kv": 8}]])
def test_a_correction_that_misses_the_heat_pumps_is_flagged_and_not_claimed(components):
    consumers = heat_pump(load=6e3, heat_pump={"cop": 4, "pressure_drop": 2e4, "rated_flow": 5e-4})
    field = with_field(corrections={"head_loss": True}, components=components)
    result = gx.simulate(street(fluid="ethanol 20 %", consumers=consumers, **field))
    assert "corrections does not apply" in messages(result, "unused_input")
    assert ("are corrected for" in result.attrs["assumptions"]) == bool(components)


def test_an_outage_of_the_first_borefield_says_how_the_second_takes_over():
    sources = [{"borefield": borefield()}, {"node": "a", "borefield": borefield()}]
    pipes = [PIPE | {"closed": True}]
    assert "only if it is the first source" in messages(gx.simulate(street(pipes=pipes, sources=sources)), "unmet_load")
    assert gx.simulate(street(pipes=pipes, sources=sources[::-1])).heat_unmet.item() == 0


def test_full_flow_that_is_laminar_in_heating_is_found_beside_a_higher_cooling_peak():
    loads = hourly([8e3] * 24 + [0] * 24, [0] * 24 + [2e4] * 24)
    district = street(fluid="propylene glycol 25 %", consumers=[{"node": "a", "loads": loads, "mass_flow": 0.62}])
    assert "first in year 1, 1 Jan" in messages(gx.simulate(district), "laminar")


def test_yearly_values_from_two_january_days_say_so():
    result = gx.simulate(street(consumers=heat_pump(load=steady_load("2025-01-01"))))
    assert result.heating_energy.attrs["long_name"].endswith("from an incomplete year")
    assert "scaled from the simulated time" in result.attrs["assumptions"]
    assert not messages(result, "dates_differ")


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"simulation": {"duration": 86400, "step": 7200}}, "simulation.step must divide an hour"),
        ({"simulation": {"duration": 5000}}, "whole number of steps"),
        ({"consumers": []}, "consumers is missing"),
        ({"consumers": heat_pump(load=SPIKE), "simulation": {"years": 1}}, "consumers.A.load runs from 0 to 48 h"),
        ({"consumers": heat_pump(cooling_load=1e3, heat_pump={"cop": 4})}, "consumers.A.heat_pump.cooling_cop"),
        ({"consumers": heat_pump(load=1e3, delta_t=None)}, "consumers.A.delta_t is missing"),
        ({"consumers": heat_pump(load=1e3, delta_t=0)}, "consumers.A.delta_t is 0 in year 1, 1 Jan, 01:00"),
        ({"surroundings": SOIL | {"temperature": None}}, "surroundings.temperature is missing"),
        (with_field(ground=None), "source.borefield: ground"),
        (with_field(simulation={"borehole_capacity": True}), "source.borefield.simulation.borehole_capacity"),
        (with_field(simulation={"warm_up_years": 2}), "source.borefield.simulation.warm_up_years"),
        (with_field(regeneration={"yearly_energy": "5 MWh"}), "source.borefield.regeneration"),
        ({"sources": [{"borefield": borefield()}, {"supply_temperature": 20, "load": 1e3}]}, "sources.S2.load"),
    ],
)
def test_errors_name_the_key(sections, words):
    with pytest.raises(gx.InputError, match=words):
        gx.simulate(street(**sections))


@pytest.mark.parametrize(
    ("district", "words"),
    [
        (gx.example("street"), "no source with a borefield"),
        (street(), "source.borefield.limits.minimum is missing"),
        (street(**with_field(limits={"maximum": 30})), "No limit of a borefield can decide"),
        (street(source={"supply_temperature": 8}, consumers=heat_pump(load=1e3)), "source.borefield is missing"),
    ],
)
def test_what_cannot_be_sized(district, words):
    with pytest.raises(gx.InputError, match=words):
        gx.size(district)


def test_a_watcher_can_cancel():
    def cancel_halfway(share, activity):
        if (share or 0) > 0.4:
            raise CancelledError(activity)

    with pytest.raises(CancelledError, match="Simulating the cold network"), watched(cancel_halfway):
        gx.simulate(street(simulation={"years": 3}))
