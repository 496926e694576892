"""Whatever a reader is given, it returns or raises `InputError`."""

import contextlib
import io
import tomllib
import zipfile
from functools import cache

import pandas as pd
import pytest
import tomli_w
from helpers import ROOT
from hypothesis import given
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.files.project import parse_upload
from ghxlab.files.tables.entries import parse_entries
from ghxlab.files.tables.loads.hourly_series import parse_weather
from ghxlab.files.tables.loads.loads import parse_loads
from ghxlab.files.tables.options import LoadOptions, SeriesOptions
from ghxlab.model.schema.section import slots
from ghxlab.resources import shipped

EXAMPLES = {path.name: path.read_bytes() for path in (shipped("data") / "examples").iterdir()}
SAVED = {path.name: path.read_bytes() for path in (ROOT / "tests" / "saved" / "format-1").glob("*.toml")}
PROJECTS = [
    EXAMPLES[f"{name}.toml"] for name in ("wehrli-pump", "oslo", "three-ton", "office", "street", "single-pipe")
]
example = cache(gx.example)
NUMBERS = "nan inf -inf 1e999 1e-999 -0 0 1e308 9999999999999999999999 1/0 1,000 1.000,5 ½ ² ٣ − ** ^ ( ) [ ] { } . , ;"
UNITS = "% m mm ft degC °F K W kW kg/h l/s gpm h s min m**99 m^-1 1/m dB delta_degC percent vol% file unit values *"
MARKS = ["", " ", "\t", "\n", '"', "\\", "\0", "2024-02-30", "01.01.0001 00:00", "9999-12-31 24:00", "25:61", "=A1"]
AWKWARD = [*NUMBERS.split(), *UNITS.split(), *MARKS]
words = st.lists(st.sampled_from(AWKWARD) | st.text(max_size=3), max_size=4).flatmap(
    lambda parts: st.sampled_from([" ".join(parts), "".join(parts)])
)
values = st.recursive(
    words | st.booleans() | st.integers() | st.floats() | st.dates() | st.times() | st.datetimes(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["file", "unit", "values", "times", "column", "name", "start", "step"]), inner
        )
    ),
    max_leaves=5,
)


def keys(section, prefix=""):
    for key, slot in slots(section).items():
        yield prefix + key
        if slot.section:
            yield from keys(slot.section, f"{prefix}{key}.{'0.' * slot.is_list}")


def places(node):
    for key in list(node) if isinstance(node, dict) else range(min(len(node), 3)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


def damaged(data, content):
    """With a few stretches cut out, doubled or overwritten; most of them near the headings."""
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, min(len(content), 300)) | st.integers(0, len(content)))
        end = start + data.draw(st.integers(0, 12) | st.just(len(content)))
        new = data.draw(words.map(str.encode) | st.binary(max_size=3) | st.just(2 * content[start:end]))
        content = content[:start] + new + content[end:]
    return content


def workbook_parts(table):
    book = io.BytesIO()
    table.to_excel(book, index=False)
    with zipfile.ZipFile(book) as packed:
        return {name: packed.read(name) for name in packed.namelist() if not name.startswith("docProps/core")}


def only_input_errors():
    return contextlib.suppress(gx.InputError)


@pytest.mark.parametrize("name", ["wehrli-pump", "oslo", "office", "street"])
@given(data=st.data())
def test_any_value_under_any_key(name, data):
    model = example(name)
    changes = data.draw(st.dictionaries(st.sampled_from(list(keys(type(model)))), values, min_size=1, max_size=2))
    with only_input_errors():
        assert isinstance(model.replace(changes), type(model))


@given(name=words, concentration=st.none() | values)
def test_any_fluid(name, concentration):
    for text in (name, f"MPG {name}"):
        with only_input_errors():
            assert isinstance(gx.fluid(text, concentration), gx.Fluid)


@given(data=st.data())
def test_a_project_with_any_value_anywhere(data):
    project = tomllib.loads(data.draw(st.sampled_from(PROJECTS)).decode())
    owner, key = data.draw(st.sampled_from(list(places(project))))
    owner[key] = data.draw(values)
    with only_input_errors():
        assert isinstance(parse_upload(tomli_w.dumps(project).encode(), EXAMPLES), gx.Plant | gx.District)


@given(data=st.data())
def test_a_project_with_damaged_bytes(data):
    content = damaged(data, data.draw(st.sampled_from([*PROJECTS, SAVED["district.toml"]])))
    with only_input_errors():
        assert isinstance(parse_upload(content, EXAMPLES), gx.Plant | gx.District)


@pytest.mark.parametrize(
    ("project", "table"),
    [
        ("house", "house-loads"),
        ("street", "street-series"),
        ("reininghaus", "reininghaus-pipes"),
        ("reininghaus", "reininghaus-consumers"),
    ],
)
@given(data=st.data())
def test_a_projects_table_with_damaged_bytes(project, table, data):
    files = EXAMPLES | {f"{table}.csv": damaged(data, EXAMPLES[f"{table}.csv"])}
    with only_input_errors():
        assert isinstance(parse_upload(files[f"{project}.toml"], files), gx.Plant | gx.District)


@given(data=st.data())
def test_a_damaged_workbook(data):
    parts = workbook_parts(pd.DataFrame({"name": ["B1", "B2"], "depth (m)": [100, 120.5]}))
    name = data.draw(st.sampled_from(sorted(parts)))
    book = io.BytesIO()
    with zipfile.ZipFile(book, "w") as packed:
        for each, content in (parts | {name: damaged(data, parts[name])}).items():
            packed.writestr(zipfile.ZipInfo(each), content)
    for content in (book.getvalue(), damaged(data, book.getvalue())):
        with only_input_errors():
            assert parse_entries(content, "boreholes")


@given(
    headings=st.lists(words | st.sampled_from(["time", "heating (kW)", "cooling", "temperature (°C)"]), max_size=3),
    row=st.lists(words | st.just("1.5"), min_size=1, max_size=3),
    count=st.sampled_from([1, 12, 8760]),
    options=st.dictionaries(st.sampled_from(["unit", "step", "decimal", "sheet"]), words, max_size=1),
)
def test_any_series_with_any_option(headings, row, count, options):
    content = "\n".join([";".join(headings), *[";".join(row)] * count]).encode()
    with only_input_errors():
        assert len(parse_loads(content, LoadOptions.from_data(options))) % 8760 == 0
    with only_input_errors():
        assert len(parse_weather(content, SeriesOptions.from_data(options))) % 8760 == 0
