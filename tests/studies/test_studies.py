import re

import pandas as pd
import pytest
from helpers import ROOT

import ghxlab as gx
from ghxlab.studies.page import markdown, plain_text, summary
from ghxlab.studies.rows import bounded, compare, statement

ROWS = gx.validate()


@pytest.mark.parametrize("row", list(ROWS.itertuples()), ids=lambda row: f"{row.study}: {row.quantity}")
def test_each_published_value_is_met_or_explained(row):
    if row.status == "not run":
        pytest.skip(row.note)
    assert row.status == "pass" or (row.status in ("calibrated", "differs", "quoted") and row.note), row


def test_the_return_temperature_is_that_of_the_right_flow(wehrli):
    assert gx.design(wehrli).return_temperature.item() == pytest.approx(4.14, abs=0.01)


def test_a_miss_fails_even_if_calibrated():
    assert compare("x", "", 100, 101, percent=0.5).calibrated("fitted").status == "fail"
    assert compare("x", "", 100, float("nan"), percent=50).status == "fail"


def test_a_known_difference_fails_once_it_changes():
    def status(computed):
        return compare("x", "", 100, computed, percent=1).differs(recorded=110, drift=0.5).status

    assert [status(each) for each in (110.4, 111, 105, float("nan"), 100.5)] == ["differs", *["fail"] * 3, "pass"]


def test_a_statement_differs_only_with_the_numbers_that_were_recorded():
    def status(numbers):
        return statement("x", "falls", "rises", False, numbers=numbers).differs(recorded=(1, 2), drift=0.1).status

    assert [status(each) for each in ((1, 2), (1, 3), ())] == ["differs", "fail", "fail"]


def test_a_bound_is_shown_as_the_tolerance():
    rows = [bounded("x", "K", "measured", 2, **ends) for ends in ({"high": 1}, {"low": 1}, {"low": 1, "high": 3})]
    assert [(row.tolerance, row.status) for row in rows] == [
        ("at most 1", "fail"),
        ("at least 1", "pass"),
        ("1 to 3", "pass"),
    ]
    assert bounded("x", "K", "measured", float("nan"), high=1).status == "fail"


def test_the_columns_are_those_of_the_first_release():
    assert list(ROWS) == ["study", "quantity", "unit", "published", "computed", "tolerance", "status", "note"]
    assert not ROWS.duplicated(["study", "quantity"]).any()


def test_each_note_says_why_its_row_does_not_pass():
    assert ROWS.note[ROWS.status == "differs"].str.match(r"Cause: |Cause unknown\.").all()
    assert ROWS.note[ROWS.status == "calibrated"].str.match("Calibrated: |Imposed: ").all()


def test_the_published_column_holds_no_bound_of_ours():
    assert not ROWS.published.astype(str).str.contains("at most|at least|aim|±|;").any()


def test_only_independent_comparisons_with_a_published_value_are_counted():
    statuses = ["pass", "pass", "differs", "calibrated", "quoted", "not run", "pass"]
    rows = pd.DataFrame({"study": ["Lundgård 2022"] * 6 + ["GHEtool 2.4.1"], "status": statuses})
    assert "3 (2 pass, 1 differs). Rows that are not counted: 4." in summary(rows)
    assert plain_text(ROWS).endswith(summary(ROWS))


def test_two_boreholes_in_parallel_have_the_higher_factor_at_9_gpm():
    (computed,) = ROWS.computed[ROWS.quantity.str.contains("two B in parallel against one, 9 gpm")]
    parallel, single = map(float, re.findall(r"[\d.]+", computed)[2:])
    assert parallel > single


def test_the_validation_page_is_current():
    if (ROWS.status == "not run").any():
        pytest.skip("the measurements are missing: run `ghxlab download`")
    page = ROOT / "docs" / "validation.md"
    assert page.read_text(encoding="utf-8") == markdown(ROWS), "run: ghxlab validate --markdown docs/validation.md"


def test_without_the_measurements_their_rows_are_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("GHXLAB_DATA", str(tmp_path))
    rows = gx.validate("Ahmadfard")
    assert set(rows.status) == {"not run"}
    assert rows.note.str.contains("ghxlab download").all()
