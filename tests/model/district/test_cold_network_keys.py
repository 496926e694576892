"""The keys of a cold network: borefields, heat pumps, plastic pipes, and the files and tables that hold them."""

import numpy as np
import pytest

import ghxlab as gx
from ghxlab.files.project import parse_upload, project_file
from ghxlab.files.tables.entries import parse_entries
from ghxlab.model.district.cold_network import (
    borefields_of,
    check_cold_network,
    is_cold_network,
    unused_borefield_keys,
)
from ghxlab.model.district.district import source_names

COLD = gx.example("cold-network")
FIELD = COLD.source.borefield
HEAD = 'format = 1\nkind = "district"\nfluid = "water"\n'


def values_of_consumer(district, number=0):
    return district.consumers[number].with_defaults(district.consumer)


def with_two_borefields():
    sources = [{"name": "St. Anna", "borefield": FIELD}, {"name": "East", "node": "E", "borefield": FIELD}]
    return COLD.replace({"sources": sources})


def test_a_borefield_or_a_heat_pump_makes_a_cold_network():
    street = gx.example("street")
    assert is_cold_network(COLD)
    assert is_cold_network(street.replace({"consumers.0.heat_pump.cop": 4}))
    assert not is_cold_network(street)
    check_cold_network(COLD)


@pytest.mark.parametrize("district", [COLD, with_two_borefields()])
def test_a_saved_cold_network_opens_unchanged(district):
    assert parse_upload(project_file(district), {}) == district


def test_a_borefield_takes_the_fluid_of_the_network_and_follows_its_change():
    assert borefields_of(COLD)[0].fluid == COLD.fluid
    repeated = COLD.replace({"source.borefield.fluid": COLD.fluid})
    assert borefields_of(repeated.replace({"fluid.concentration": 0.3}))[0].fluid.mass_fraction == 0.3
    with pytest.raises(gx.InputError, match=r"source.borefield.fluid is water, but the network's fluid is ethylene"):
        COLD.replace({"source.borefield.fluid": "water"})


def test_keys_reach_into_a_borefield_by_the_rules_of_a_plant():
    changed = with_two_borefields().replace(
        {
            "sources.St. Anna.borefield.boreholes.3.depth": "90 m",
            "sources.*.borefield.limits.minimum": "30 degC",  # valid only together with the next one
            "sources.*.borefield.limits.maximum": "40 degC",
        }
    )
    first, second = borefields_of(changed)
    assert source_names(changed) == ["St. Anna", "East"]
    assert (first.boreholes[3].depth, second.boreholes, second.limits.minimum) == (90, (), 30)
    with pytest.raises(gx.InputError, match=r'source.borefield.borehole.depth = "-1 m"'):
        COLD.replace({"source.borefield.borehole.depth": "-1 m"})
    with pytest.raises(gx.InputError, match='did you mean "depth"'):
        changed.replace({"sources.East.borefield.borehole.dept": 100})


def test_a_borefield_is_read_from_a_file_with_its_own_tables(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/holes.csv").write_text("name,x (m),y (m),depth (m)\nA,0,0,100\nB,8,0,120")
    (tmp_path / "site/field.toml").write_text('format = 1\nboreholes = { file = "holes.csv" }')
    for borefield in ('{ file = "site/field.toml" }', '{ boreholes = { file = "site/holes.csv" } }'):
        (tmp_path / "net.toml").write_text(f"{HEAD}source.borefield = {borefield}")
        assert [each.depth for each in gx.load(tmp_path / "net.toml").source.borefield.boreholes] == [100, 120]


@pytest.mark.parametrize(
    ("borefield", "message"),
    [
        ('{ file = "net.toml" }', "describes a network"),
        ('{ file = "field.toml" }', "was not uploaded"),
        ('{ file = "field.toml", limits = {} }', 'move "limits" into it'),
        ('"field.toml"', "write borefield = { file"),
    ],
)
def test_a_wrong_reference_to_a_borefield_is_refused(borefield, message):
    content = f"{HEAD}source.borefield = {borefield}".encode()
    with pytest.raises(gx.InputError, match=message):
        parse_upload(content, {"net.toml": content})


def test_consumers_take_their_loads_from_columns_of_one_table():
    table = "house (kW),shop (kW)\n" + "2,5\n" * 8760
    consumers = "".join(
        f'[[consumers]]\nnode = "plant"\nloads = {{ file = "loads.csv", heating = "{name} (kW)" }}\n'
        for name in ("house", "shop")
    )
    district = parse_upload((HEAD + consumers).encode(), {"loads.csv": table.encode()})
    assert [np.asarray(each.loads.heating).max() for each in district.consumers] == [2000, 5000]


def test_tables_list_heat_pumps_sources_and_closed_pipes():
    files = {
        "houses.csv": b"name,node,yearly_heating (MWh),peak_heating (kW),cop,load_factor\nH,A,20,8,4.5,2",
        "sources.csv": b"name,node,mass_flow (kg/s)\nMain,plant,\nPeak,A,2",
        "pipes.csv": b"name,from,to,length (m),size,closed\nP,plant,A,10,PE 63 x 5.8,\nQ,plant,A,12,63 SDR 11,yes",
    }
    text = HEAD + 'consumers.file = "houses.csv"\nsources.file = "sources.csv"\npipes.file = "pipes.csv"'
    district = parse_upload(text.encode(), files)
    house = district.consumers[0]
    assert (house.loads.peak_heating, house.heat_pump.cop, house.load_factor) == (8000, 4.5, 2)
    assert [source.mass_flow for source in district.sources] == [None, 2]
    assert [(pipe.size, bool(pipe.closed)) for pipe in district.pipes] == [
        ("PE 63 x 5.8", False),
        ("PE 63 x 5.8", True),
    ]
    with pytest.raises(gx.InputError, match="row 2: loads: peak_heating is missing"):
        parse_entries(b"node,yearly_heating (MWh)\nA,20", "consumers")


def test_an_own_value_of_a_heat_pump_replaces_the_shared_one_with_its_slope():
    heat_pump = values_of_consumer(COLD.replace({"consumers.0.heat_pump.cop": 5}))["heat_pump"]
    assert (heat_pump.at("cop", 10), heat_pump.at("cooling_cop", 10)) == (5, pytest.approx(8.5 - 1.3))
    table = [{"inlet_temperature": t, "cop": 4 + t / 10, "capacity": 5000 + 100 * t} for t in (0, 10)]
    district = COLD.replace({"consumer.heat_pump": {"table": table}, "consumers.0.heat_pump.cop": 3})
    heat_pump = values_of_consumer(district)["heat_pump"]
    assert (heat_pump.at("cop", 5), heat_pump.at("capacity", 5)) == (3, 5500)


def test_an_own_flow_of_a_circulator_replaces_the_shared_delta_t():
    values = values_of_consumer(COLD.replace({"consumers.0.mass_flow": 0.4}))
    assert values.keys() & {"loads", "mass_flow", "delta_t"} == {"loads", "mass_flow"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"source.pump_efficiency": 0.5}, "source.pump_efficiency is not used in a cold network"),
        ({"consumers.office.bypass_flow": 0.1}, "consumers.office.bypass_flow is not used"),
        ({"consumer.mass_flow": 1}, "give delta_t or mass_flow, not both"),
        ({"consumer.heat_pump": None}, "consumers.house 1.heat_pump is missing"),
        ({"consumer.loads": None}, "consumers.house 1.loads is missing"),
        ({"source.borefield": None}, "source.borefield is missing"),
    ],
)
def test_a_cold_network_refuses_what_it_cannot_use(changes, message):
    with pytest.raises(gx.InputError, match=message):
        check_cold_network(COLD.replace(changes))


@pytest.mark.parametrize("key", ["simulation.years", "consumer.load_factor", "consumers.school.pump_efficiency"])
def test_a_heat_network_refuses_the_keys_of_a_cold_one(key):
    with pytest.raises(gx.InputError, match=f"{key} is only for a cold network"):
        gx.simulate(gx.example("street").replace({key: 1}))


def test_the_parts_of_a_plant_that_a_network_does_not_use_are_named():
    school = gx.example("school").replace({"fluid": None})
    unused = {
        key.removeprefix("source.borefield.")
        for key in unused_borefield_keys(COLD.replace({"source.borefield": school}))
    }
    assert unused == {"loads", "heat_pump", "operation", "pump", "simulation.years"}
    assert not unused_borefield_keys(COLD)


@pytest.mark.parametrize("size", ["PE 63 x 5.8", "63x5,8 PE100", "63 SDR 11", "HDPE 63 DR11", "PE100 63 PN 16"])
def test_a_polyethylene_size_is_a_bare_plastic_pipe(size):
    district = COLD.replace({"pipes.main.size": size})
    values = district.pipes[0].with_defaults(district.pipe)
    assert (values["size"], values["inner_diameter"], values["casing_diameter"]) == ("PE 63 x 5.8", 0.0514, 0.063)
    assert (values["wall_conductivity"], values["roughness"]) == (0.4, 7e-6)
    insulated = district.replace({"pipe.insulation_thickness": "20 mm", "pipe.wall_conductivity": 0.35})
    values = insulated.pipes[0].with_defaults(insulated.pipe)
    assert (values["casing_diameter"], values["wall_conductivity"]) == (pytest.approx(0.103), 0.35)
