import contextlib
import csv
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.files.project import parse_upload
from ghxlab.files.tables.entries import parse_entries

ROWS = [
    ["name", "depth (m)", "lead_length (m)", "volume_flow (l/s)"],
    ["Brønn 1", 310, 2.5, 0.725],
    ["7", 180, None, 1.125],
]
EXPECTED = [
    {"name": "Brønn 1", "depth": 310, "lead_length": 2.5, "volume_flow": 0.000725},
    {"name": "7", "depth": 180, "volume_flow": 0.001125},
]


def text_file(rows, separator=",", decimal=".", encoding="utf-8"):
    buffer = io.StringIO()
    cells = [[str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(buffer, delimiter=separator).writerows(cells)
    return buffer.getvalue().encode(encoding)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


@given(
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.permutations(range(4)),
    st.sampled_from([[], [["Field, as drilled; v1.2"], []]]),
)
def test_separator_decimal_mark_encoding_order_and_titles_do_not_matter(separator, decimal, encoding, order, title):
    rows = [*title, *([row[column] for column in order] for row in ROWS), [None] * 4]
    assert parse_entries(text_file(rows, separator, decimal, encoding), "boreholes") == EXPECTED


@pytest.mark.parametrize(
    "headings",
    [
        [["Name", "Depth [m]", "Lead length in m", "Flow / l/s"]],
        [["Bohrung", "TIEFE (m)", "lead_length_m", "volume flow, L/s"]],
        [["name", "depth", "lead_length", "volume_flow"], [None, "m", "[m]", "l/s"]],
    ],
)
def test_headings_and_their_units_may_be_written_in_many_ways(headings):
    assert parse_entries(text_file([*headings, *ROWS[1:]], ";"), "boreholes") == EXPECTED


def test_a_workbook_gives_the_same_wherever_the_table_stands(tmp_path):
    shifted = [["Boreholes"], [], *([None, *row] for row in ROWS)]
    (tmp_path / "field.xlsx").write_bytes(workbook(cover=[["Project"]], data=shifted))
    assert gx.read_entries(tmp_path / "field.xlsx") == EXPECTED


def test_of_two_sheets_one_must_be_named():
    other = [ROWS[0], ["x", 50]]
    with pytest.raises(gx.InputError, match='"old" and "new" could each'):
        parse_entries(workbook(old=other, new=ROWS), "boreholes")
    assert parse_entries(workbook(old=other, new=ROWS), "boreholes", "New") == EXPECTED
    assert parse_entries(workbook(old=other, Boreholes=ROWS), "boreholes") == EXPECTED


def test_a_thousands_mark_is_told_from_the_files_other_numbers():
    assert parse_entries(b"depth (ft);lead_length (m)\n1.000;2,5", "boreholes")[0]["depth"] == 304.8


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"name,depth\na,100", 'row 2: depth = "100": the value needs a unit'),
        (b"name,depth (kg)\na,100", "is not a unit of length"),
        (b"name,depth (m),lead lenght (m)\na,100,3", 'did you mean "lead_length"'),
        (b"name,depth (m),Tiefe (m)\na,100,3", "more than one column"),
        (b"name,depth (m)\na,100\nb,100,5", "row 3: it has more cells"),
        (b"name,depth (m)\na,100\nTotal,100", 'row 3: "Total" looks like a total'),
        (b"name,depth (m)\na,100\nas drilled", "or a note"),
        (b"name;depth (ft)\na;1,250", "could mean 1.2500 or 1250"),
        (b"name,depth (m)\na,100\n\nb,-5", "row 4: depth"),
        (b"name,depth (m)\n", "no rows"),
        (b"name,depth (m)\na,deep\nb,100", 'row 2: depth = "deep"'),
        ("name,depth (m)\nСкважина,100".encode("cp1251"), "save it as UTF-8"),  # noqa: RUF001
        (b"a,100\nb,120", "no row of headings"),
        (b"PK\3\4 cut off", "not an .xlsx"),
        (workbook(data=[["name", "depth (m)"], ["a", "=50*2"]]), 'depth = "=50'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_unclear_is_refused_with_its_row_or_column(content, words):
    with pytest.raises(gx.InputError, match=words):
        parse_entries(content, "boreholes")


@settings(max_examples=300)
@given(st.data())
def test_a_damaged_table_gives_entries_or_an_input_error(data):
    content = data.draw(st.sampled_from([text_file(ROWS), text_file(ROWS, ";", ",")]))
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=3)) + content[start + data.draw(st.integers(0, 9)) :]
    with contextlib.suppress(gx.InputError):
        assert parse_entries(damaged, "boreholes")


def test_the_oslo_table_holds_the_oslo_boreholes(oslo):
    assert gx.example("oslo-pump").boreholes == oslo.boreholes


def test_pipes_come_from_a_table_too(tmp_path):
    (tmp_path / "pipes.csv").write_text("from;to;length (m);inner diameter (mm)\nplant;A;12,5;50")
    (tmp_path / "plant.toml").write_text('format = 1\npipes = { file = "pipes.csv" }')
    assert gx.load(tmp_path / "plant.toml").pipes[0].length == 12.5


@pytest.mark.parametrize("place", ["{folder}/secret.csv", "secret.csv", "../{name}/secret.csv"])
def test_an_upload_cannot_read_the_servers_files(tmp_path, monkeypatch, place):
    (tmp_path / "secret.csv").write_bytes(text_file(ROWS))
    monkeypatch.chdir(tmp_path)
    project = f"format = 1\n[boreholes]\nfile = '{place.format(folder=tmp_path, name=tmp_path.name)}'".encode()
    with pytest.raises(gx.InputError, match="was not uploaded"):
        parse_upload(project, {})
    assert len(parse_upload(project, {"secret.csv": text_file(ROWS[:2])}).boreholes) == 1


def test_a_cell_merged_downwards_holds_for_each_of_its_rows():
    book, buffer = (
        openpyxl.load_workbook(io.BytesIO(workbook(field=[["name", "node"], ["A", "M1"], ["B"]]))),
        io.BytesIO(),
    )
    book["field"].merge_cells("B2:B3")
    book.save(buffer)
    assert [entry["node"] for entry in parse_entries(buffer.getvalue(), "boreholes")] == ["M1", "M1"]


def test_a_row_may_hold_only_a_name():
    assert parse_entries(b"name,depth (m)\nB1,100\nB2,\n", "boreholes")[1] == {"name": "B2"}


def with_formula(cell, column="depth (m)", calculated=True):
    """A workbook whose cell B3 is this XML, as in ECMA-376: <f> is the formula and <v> its stored result."""
    source = zipfile.ZipFile(io.BytesIO(workbook(field=[["name", column], ["A", 100], ["B2", "=1"]])))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            text = re.sub(r'<c r="B3".*?</c>', f'<c r="B3"{cell}</c>', source.read(name).decode())
            target.writestr(name, text.replace('fullCalcOnLoad="1"', "") if calculated else text)
    return buffer.getvalue()


FORMULA = '<f>IF(A3="","",B2+50)</f>'


@pytest.mark.parametrize("column", ["depth (m)", "node"])
@pytest.mark.parametrize(
    "cell",
    [
        f">{FORMULA}<v/>",
        f">{FORMULA}",
        f' t="str">{FORMULA}',
        f">{FORMULA}<v>0</v>",
        '><f t="array" ref="B3">IF(A3="","",B2+50)</f><v/>',
    ],
)
def test_a_formula_without_a_stored_result_is_refused(cell, column):
    with pytest.raises(gx.InputError, match=r'row 3: \w+ = "=IF.*no stored result'):
        parse_entries(with_formula(cell, column, calculated=False), "boreholes")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (f' t="str">{FORMULA}<v></v>', {}),
        (' t="str"><f>Z9</f><v/>', {}),
        (f">{FORMULA}<v>150</v>", {"x": 150}),
        (f">{FORMULA}<v>0</v>", {"x": 0}),
    ],
)
def test_a_formula_gives_its_stored_result_even_if_that_is_empty(cell, expected):
    assert parse_entries(with_formula(cell, "x (m)"), "boreholes")[1] == {"name": "B2", **expected}


def test_an_uncalculated_formula_in_a_table_of_loads_is_refused(tmp_path):
    rows = [["heating (kW)"], [1], ['=IF(A2="","",A2)'], *[[1]] * 8758]
    (tmp_path / "loads.xlsx").write_bytes(workbook(loads=rows))
    with pytest.raises(gx.InputError, match=r"row 3.*=IF"):
        gx.read_loads(tmp_path / "loads.xlsx")


@pytest.mark.parametrize(
    "content",
    [
        "from,to,length (m),size,roughness (mm),insulation thickness [mm]\nplant,A,10,DN 100,0.045,45",
        "von;nach;Länge [m];DN;Roughness [µm];insulation_thickness_cm\nplant;A;10;100;45;4,5",
        "from,to,length,Size (DN),roughness,insulation_thickness\n,,m,,mm,mm\nplant,A,10,100,0.045,45",
    ],
)
def test_a_table_of_district_pipes_gives_roughness_and_insulation(content):
    route = {"from": "plant", "to": "A", "length": 10}
    expected = route | {"size": "DN 100", "roughness": 45e-6, "insulation_thickness": 0.045}
    assert parse_entries(content.encode(), "district pipes") == [expected]


def test_a_table_of_consumers_gives_the_bypass_flow():
    assert parse_entries(b"node,Bypass flow (kg/h)\nA,72", "consumers") == [{"node": "A", "bypass_flow": 0.02}]


def test_a_heading_may_have_a_raised_exponent_in_its_unit():
    assert parse_entries("name,flow (m³/h)\nB1,3.6".encode(), "boreholes") == [{"name": "B1", "volume_flow": 0.001}]
