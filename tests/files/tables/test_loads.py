import contextlib
import io

import numpy as np
import pandas as pd
import pytest
from helpers import measured
from hypothesis import given, settings
from hypothesis import strategies as st

import ghxlab as gx
from ghxlab.files.project import parse_upload
from ghxlab.files.tables.loads.loads import parse_loads
from ghxlab.files.tables.options import LoadOptions
from ghxlab.resources import shipped

HOURS = np.arange(8760)
NET = (2 + 5 * np.cos(2 * np.pi * HOURS / 8760) + np.sin(HOURS)).round(3)
CLEAN = pd.DataFrame({"heating (kW)": NET.clip(0), "cooling (kW)": (-NET).clip(0)})
TIMES = pd.date_range("2023-01-01", periods=8760, freq="h")


def read(content, **options):
    content = content.to_csv(index=False) if isinstance(content, pd.DataFrame) else content
    return parse_loads(content.encode() if isinstance(content, str) else content, LoadOptions(**options))


def assert_clean(loads, years=1):
    assert list(loads.columns) == ["heating", "cooling"]
    np.testing.assert_allclose(loads, 1000 * np.tile(CLEAN, (years, 1)), atol=1e-6)


def stamped(times, frame=CLEAN):
    return frame.reset_index(drop=True).assign(time=times)[["time", *frame.columns]]


@settings(max_examples=15)
@given(
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("|", "."), (",", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["", "Heating and cooling of Müller's house\n\n", "Year,2023\nArea,150\n"]),
    st.sampled_from(["\n", "\r\n", "\n\n"]),
    st.booleans(),
)
def test_any_ordinary_way_of_saving_gives_the_same(marks, encoding, title, line_end, is_swapped):
    frame = CLEAN.iloc[:, :: -1 if is_swapped else 1]
    text = frame.to_csv(index=False, sep=marks[0], decimal=marks[1], lineterminator=line_end)
    assert_clean(read((title + text).encode(encoding)))


@pytest.mark.parametrize(
    "headings",
    [
        ("Heizlast [kW]", "Kühllast [kW]"),
        ("Wärmebedarf in kWh", "Kältebedarf in kWh"),
        ("Chauffage (kW)", "Rafraîchissement (kW)"),
        ("verwarming_kW", "koeling_kW"),
        ("Calefacción / kW", "Refrigeración / kW"),
        ("Oppvarming kW", "Kjøling kW"),
        ("Heat extraction (kWth)", "Heat injection (kWth)"),
    ],
)
def test_columns_are_found_in_six_languages(headings):
    assert_clean(read(CLEAN.set_axis(headings, axis=1).iloc[:, ::-1]))


def test_a_workbook_with_a_title_units_times_and_a_total():
    buffer = io.BytesIO()
    rows = [
        ["Loads"],
        [],
        ["Date", "Heating", "Cooling"],
        [None, "W", "W"],
        *stamped(TIMES, 1000 * CLEAN).values.tolist(),
    ]
    with pd.ExcelWriter(buffer) as book:
        pd.DataFrame([["About the house"]]).to_excel(book, sheet_name="notes", header=False, index=False)
        pd.DataFrame([(row + [None] * 3)[:3] for row in [*rows, ["Total", 1, 2]]]).to_excel(
            book, sheet_name="hours", header=False, index=False
        )
    assert_clean(read(buffer.getvalue(), unit="kW"))


def test_columns_parted_by_spaces_or_without_headings():
    assert_clean(read(CLEAN.to_string(index=False)))
    assert_clean(read(CLEAN.to_csv(index=False, header=False, sep=" "), heating=1, cooling=2, unit="kW"))


def test_one_signed_column_needs_its_sign_told():
    text = pd.DataFrame({"Last (kW)": -NET}).to_csv(index=False, sep=";", decimal=",")
    assert_clean(read(text, positive="cooling"))
    with pytest.raises(gx.InputError, match="give positive"):
        read(text)


def test_chosen_columns_are_added():
    half = CLEAN.iloc[:, 0] / 2
    frame = pd.DataFrame({"Heating (kW)": half, "Hot water (kW)": half, "K (kW)": -CLEAN.iloc[:, 1]})
    assert_clean(read(frame, heating=["heating", "Hot water (kW)"], cooling="K"))
    with pytest.raises(gx.InputError, match="could each be the heating"):
        read(frame.rename(columns={"K (kW)": "Cooling (kW)"}))


@pytest.mark.parametrize(
    "times",
    [
        TIMES,
        TIMES + pd.Timedelta("1h"),
        TIMES.strftime("%d.%m.%y %H:%M"),
        TIMES.strftime("%m/%d/%Y %I:%M %p"),
        TIMES.strftime("%d %b %Y %H:%M"),
        [f"{each:%m/%d}  {each.hour + 1:02}:00:00" for each in TIMES],
        TIMES.tz_localize("Etc/GMT-1").tz_convert("Europe/Oslo"),
        TIMES.tz_localize("Etc/GMT-1").tz_convert("Europe/Oslo").tz_localize(None),
        TIMES.strftime("%Y%m%d%H"),
        TIMES.strftime("%d.%m.%Y %H.%M"),
        TIMES.strftime("%d.%m.%Y %H:%M - xx:00"),
        TIMES.strftime("%d.%m.%Y"),
        HOURS + 1,
        44927 + HOURS / 24,
    ],
    ids=lambda times: str(times[4000]),
)
def test_times_in_any_spelling_and_through_clock_changes(times):
    assert_clean(read(stamped(times)))


def test_newest_first_and_a_year_from_july():
    assert_clean(read(stamped(TIMES).iloc[::-1]))
    loads = read(stamped(TIMES + pd.Timedelta(days=181 - 730), CLEAN.iloc[np.roll(HOURS, -181 * 24)]))
    assert_clean(loads)
    assert "rotated to begin on 1 January" in loads.attrs["note"]


def test_quarter_hours_are_averaged_and_their_energies_added():
    quarters, times = CLEAN.loc[HOURS.repeat(4)], pd.date_range("2023-01-01", periods=4 * 8760, freq="15min")
    assert_clean(read(stamped(times, quarters)))
    assert_clean(read((quarters / 4).set_axis(["heating", "cooling"], axis=1), unit="kWh", step="15 min"))
    with pytest.raises(gx.InputError, match="4 years of hours, or one year in steps of 15 minutes"):
        read(quarters)


def test_a_leap_day_is_left_out_and_several_years_are_kept():
    leap = pd.concat([CLEAN[: 59 * 24], CLEAN[:24], CLEAN[59 * 24 :]])
    assert_clean(read(leap))
    assert "29 February" in read(leap).attrs["note"]
    assert_clean(read(stamped(pd.date_range("2023-01-01", periods=8760 + 8784, freq="h"), pd.concat([CLEAN, leap]))), 2)
    assert_clean(read(pd.concat([CLEAN] * 4)), 4)


def test_twelve_months_keep_their_energies_and_peaks():
    months = CLEAN.groupby(TIMES.month)
    table = pd.concat([months.sum(), months.max()], axis=1).set_axis(
        ["Heizen (kWh)", "Kühlen (kWh)", "Spitze Heizen (kW)", "Spitze Kühlen (kW)"], axis=1
    )
    names = ["Januar", "Februar", "März", "April", "Mai", "Juni", "Juli", "August", "Sept", "Okt", "Nov", "Dez"]
    built = read(table.assign(Monat=names).iloc[np.roll(range(12), 3)].round(4)).groupby(TIMES.month)
    np.testing.assert_allclose(pd.concat([built.sum(), built.max()], axis=1), 1000 * table, atol=0.1)
    with pytest.raises(gx.InputError, match="one of peaks"):
        read(table.iloc[:, :2])


def with_cell(value):
    frame = CLEAN.astype(object)
    frame.iloc[98, 1] = value
    return frame


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (with_cell(None), 'row 100: "cooling .kW." is empty'),
        (with_cell("n/a"), 'row 100: "cooling .kW." = "n/a"'),
        (with_cell(-3), "row 100: .* cannot be negative"),
        (stamped(TIMES).drop(98), "row 100: 2023-01-05 03:00 follows 2023-01-05 01:00"),
        (stamped(TIMES).drop(84 * 24 + 2), "03:00 follows 2023-03-26 01:00"),
        (stamped(HOURS).drop(98), "row 100: .* goes from 97 to 99"),
        (CLEAN[:-1], "has 8759 hours"),
        (CLEAN.set_axis(["heating", "cooling"], axis=1), '"heating" has no unit'),
        (CLEAN.set_axis(["heating (kVA/m)", "cooling (kW)"], axis=1), '"kVA/m" is not a unit'),
        (CLEAN.set_axis(["heating (kW)", "colling (kW)"], axis=1), 'not clear what "colling'),
        (CLEAN.set_axis(["a (kW)", "b (kW)"], axis=1), "not clear which"),
        (CLEAN.set_axis(["heating [1000 W]", "cooling (kW)"], axis=1), '"1000 W" is not a unit'),
        (CLEAN.cumsum().set_axis(["heating (kWh)", "cooling (kWh)"], axis=1), "like a meter's reading"),
        ("Heizlast [W]\n" + "9.770\n" * 8760, "could mean 9.7700 or 9770"),
        ("just words", "no table of numbers"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_what_is_lacking_or_unclear_is_named(frame, words):
    with pytest.raises(gx.InputError, match=words):
        read(frame)


CELLS = [
    "",
    "1",
    "-2,5",
    "1.250",
    "1e400",
    "heating (kW)",
    "cooling kWh",
    "time",
    "Jan",
    "1.2.2023",
    "9999-99-99 25:61",
]


@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(CELLS), min_size=1, max_size=3), st.lists(st.sampled_from(CELLS), max_size=3), st.data()
)
def test_any_table_gives_loads_or_an_input_error(top, row, data):
    rows = [
        top,
        *[row] * data.draw(st.sampled_from([1, 2, 11, 12])),
        data.draw(st.lists(st.sampled_from(CELLS), max_size=3)),
    ]
    with contextlib.suppress(gx.InputError):
        assert read("\n".join(map(data.draw(st.sampled_from(";,\t ")).join, rows)), unit="kW").min().min() >= 0


def test_the_published_test_with_decimal_commas_and_cooling_first():
    path = measured("test1b.csv")
    expected = pd.read_csv(path, sep=";", decimal=",")[["Heating", "Cooling"]]
    np.testing.assert_allclose(gx.read_loads(path, unit="kW"), 1000 * expected)


def test_a_project_takes_loads_and_flows_from_its_files_and_saves_them_inline(tmp_path):
    text = (shipped("data") / "examples" / "house.toml").read_text(encoding="utf-8")
    text = text.replace('mass_flow = "0.8 kg/s"', 'volume_flow_series = { file = "house-loads.csv" }')
    with pytest.raises(gx.InputError, match="was not uploaded"):
        parse_upload(text.encode(), {})
    plant = parse_upload(text.encode(), {"house-loads.csv": CLEAN.assign(**{"flow (l/s)": 0.7}).to_csv().encode()})
    assert np.asarray(plant.operation.volume_flow_series) == pytest.approx(7e-4)
    gx.save(plant, tmp_path / "saved.toml")
    assert gx.load(tmp_path / "saved.toml") == plant


def test_new_loads_count_on_the_plants_side():
    assert gx.example("course").replace({"loads": read(CLEAN)}).loads.side == "building"


def test_a_date_in_several_columns_tells_the_start():
    times, frame = TIMES + pd.Timedelta(days=181 - 730), CLEAN.iloc[np.roll(HOURS, -181 * 24)]
    assert_clean(read(frame.assign(Year=times.year, Month=times.month, Day=times.day, Hour=times.hour + 1)))


def test_unknown_headings_beside_decimal_commas_and_a_told_mark():
    text = CLEAN.set_axis(["QH", "QC"], axis=1).to_csv(index=False, sep=";", decimal=",")
    assert_clean(read(text, heating=1, cooling=2, unit="kW"))
    assert read("Heat rejection [W]\n" + '"7,770"\n' * 8760, decimal=".").cooling.max() == 7770


def test_a_frame_of_quarter_hours_is_not_taken_for_four_years(house):
    frame = pd.DataFrame({"heating": 1.0}, index=pd.date_range("2023-01-01", periods=4 * 8760, freq="15min"))
    with pytest.raises(gx.InputError, match="hours from 1 January"):
        house.replace({"loads": frame})
