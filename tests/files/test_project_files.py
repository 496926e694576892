import contextlib
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.files.project import example_names, parse_project
from ghxlab.resources import shipped
from ghxlab.size_limits import LARGEST_FILE

TABLE = (shipped("data") / "examples" / "oslo-boreholes.csv").read_bytes()
TEXT = (shipped("data") / "examples" / "wehrli.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", example_names())
def test_examples_survive_saving(name, tmp_path):
    gx.save(gx.example(name), tmp_path / "copy.toml")
    assert gx.load(tmp_path / "copy.toml") == gx.example(name)


@given(st.floats(1, 5000), st.floats(-9, 40), st.text(st.characters(categories=["L", "P", "S"]), max_size=30))
def test_any_value_and_name_survives_saving(tmp_path_factory, wehrli, depth, temperature, name):
    changes = {
        "borehole.depth": depth,
        "operation.temperature": temperature,
        "name": name,
        "fluid": "MPG 33.3 vol%",
    }
    plant, path = wehrli.replace(changes), tmp_path_factory.getbasetemp() / "any.toml"
    gx.save(plant, path)
    assert gx.load(path) == plant


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding_and_line_ends_do_not_matter(wehrli, encoding, line_end):
    text = TEXT.replace("degC", "°C").replace("kg/m3", "kg/m³").replace("\n", line_end)
    assert parse_project(text.encode(encoding)) == wehrli


def test_decimal_commas_load_the_same(wehrli):
    assert parse_project(TEXT.replace("cop = 4.5", "cop = 4,5").replace("11.7", "11,7").encode()) == wehrli


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('depth = "168 m"', "depth = 168", 'borehole.depth = 168: the value needs a unit, as in "168 m"'),
        ('depth = "168 m"', "depth = 168 m", "line 34.*depth = 168 m"),
        ("lead_length", "lead_lenght", 'did you mean "lead_length"'),
        ("[ground]", "[grond]", 'did you mean "ground"'),
        ('pressure_drop = "3.9 kPa"', 'pressure_drop = "3.9 m"', "components.manifold.pressure_drop"),
        ("format = 1", "format = 2", "format = 2 is from a newer ghxlab"),
        ("format = 1", "", "format is missing"),
        ('kind = "plant"', 'kind = "boat"', 'kind = "boat"'),
    ],
)
def test_an_error_names_the_file_and_the_cause(tmp_path, old, new, words):
    (tmp_path / "mine.toml").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(gx.InputError, match=f"mine.toml: .*{words}"):
        gx.load(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"PK\3\4" + bytes(range(256)), "not a text file"),
        (b"a=" + b"[" * 9999, "nested"),
        (None, "larger than"),
    ],
    ids=["binary", "nested", "huge"],
)
def test_what_is_no_project_is_refused(content, words):
    with pytest.raises(gx.InputError, match=words):
        parse_project(content or b" " * (LARGEST_FILE + 1))


def test_a_missing_file_or_example_is_an_input_error(tmp_path):
    with pytest.raises(gx.InputError, match="cannot be read"):
        gx.load(tmp_path / "none.toml")
    with pytest.raises(gx.InputError, match="no example"):
        gx.example("../catalogues/fluids")


def test_a_failed_save_leaves_the_old_file_whole(wehrli, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "mine.toml").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(gx.InputError, match="No space left"):
        gx.save(wehrli, tmp_path / "mine.toml")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


ODD_VALUES = [
    "0",
    "-1",
    "1e308",
    "nan",
    "true",
    '""',
    '"x"',
    "[]",
    "[1]",
    "{}",
    "{a=1}",
    "1979-05-27",
    "9" * 400,
    '"0 m"',
]


@settings(max_examples=400)
@given(st.data())
def test_a_damaged_project_gives_a_result_or_an_input_error(data):
    name = data.draw(st.sampled_from(example_names(gx.Plant)))
    lines = (shipped("data") / "examples" / f"{name}.toml").read_text(encoding="utf-8").splitlines()
    number = data.draw(st.sampled_from([n for n, line in enumerate(lines) if line]))
    key = lines[number].partition("=")[0].strip("[] ")
    lines[number] = data.draw(st.sampled_from(["", *(f"{key} = {value}" for value in ODD_VALUES)]))
    with contextlib.suppress(gx.InputError):
        assert gx.design(parse_project("\n".join(lines).encode(), lambda name: TABLE)).pressure_drop >= 0


def test_a_plant_entered_in_us_units_is_saved_in_them(tmp_path):
    plant = gx.Plant(borehole={"depth": "400 ft"}, operation={"volume_flow": "15 gpm", "temperature": "32 degF"})
    gx.save(plant, tmp_path / "us.toml")
    assert all(text in (tmp_path / "us.toml").read_text() for text in ("400 ft", "15 gpm", "32 degF"))
