from pathlib import Path

import pytest

import ghxlab as gx
from ghxlab.studies.page import markdown
from ghxlab.studies.rows import compare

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


def test_the_validation_page_is_current():
    if (ROWS.status == "not run").any():
        pytest.skip("the measurements are missing: run `ghxlab download`")
    page = Path(__file__).parents[1] / "docs" / "validation.md"
    assert page.read_text(encoding="utf-8") == markdown(ROWS), "run: ghxlab validate --markdown docs/validation.md"


def test_without_the_measurements_their_rows_are_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("GHXLAB_DATA", str(tmp_path))
    rows = gx.validate("Ahmadfard")
    assert set(rows.status) == {"not run"}
    assert rows.note.str.contains("ghxlab download").all()
