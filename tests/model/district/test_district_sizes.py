"""Sizes of a district's pipes that give the outer diameter and the wall thickness."""

import pytest

import ghxlab as gx
from ghxlab.files.tables.entries import parse_entries


def with_pipe(**keys):
    return gx.District(
        fluid="water",
        simulation={"duration": "1 h", "step": "10 min"},
        source={"supply_temperature": 70},
        surroundings={"temperature": 10},
        pipes=[{"from": "plant", "to": "end", "length": 100, "insulation_conductivity": 0.026, **keys}],
        consumers=[{"node": "end", "mass_flow": 1, "delta_t": 20}],
    )


@pytest.mark.parametrize(
    ("size", "outer", "inner"),
    [("114.3x3.6", 0.1143, 0.1071), ("Ø 114,3 × 4,0 mm", 0.1143, 0.1063), ("108x4", 0.108, 0.1)],
)
def test_a_size_with_its_wall_computes_like_its_diameters(tmp_path, size, outer, inner):
    gx.save(with_pipe(size=size, casing_diameter=0.2), tmp_path / "district.toml")
    found = gx.simulate(gx.load(tmp_path / "district.toml"))
    expected = gx.simulate(with_pipe(outer_diameter=outer, inner_diameter=inner, casing_diameter=0.2))
    for name in ("highest_gradient", "loss_coefficient"):
        assert found[name].values == pytest.approx(expected[name].values)


def test_such_a_size_takes_the_casing_of_its_dn_or_asks_for_one():
    stated, nominal = (gx.simulate(with_pipe(size=size)).loss_coefficient.item() for size in ("114.3x3.6", "DN 100"))
    assert stated == pytest.approx(nominal, rel=1e-3)
    with pytest.raises(gx.InputError, match="casing_diameter"):
        gx.simulate(with_pipe(size="108x4"))


def test_a_plastic_size_is_not_taken_for_steel():
    with pytest.raises(gx.InputError, match="other plastic also needs its wall_conductivity"):
        with_pipe(size="PVC 110 x 10 SDR 11")


def test_a_plastic_pipe_that_seems_meant_to_be_insulated_is_flagged():
    def is_flagged(**values):
        return any("has no insulation" in each.message for each in gx.findings(gx.simulate(with_pipe(**values))))

    assert is_flagged(size="PE100 110 x 10")
    assert not is_flagged(size="PE100 110 x 10", insulation_thickness=0)


def test_a_table_takes_such_a_size():
    table = b"from;to;length (m);size (mm)\nplant;A;10;114,3x3,6"
    assert parse_entries(table, "district pipes")[0]["size"] == "114.3 x 3.6"
