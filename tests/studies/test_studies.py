import json
import re

import pandas as pd
import pytest
from helpers import ROOT

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.studies import STUDIES
from ghxlab.studies.page import markdown, plain_text, summary
from ghxlab.studies.rows import bounded, compare, statement

pytestmark = pytest.mark.xdist_group("studies")

SLOW_STUDIES = (
    "Ahmadfard and Bernier 2019",
    "Gagné-Boisvert 2017, borehole capacity",
    "Gagné-Boisvert 2017, one pipe or two",
)


@pytest.fixture(
    params=[pytest.param(name, marks=[pytest.mark.slow] if name in SLOW_STUDIES else []) for name in STUDIES]
)
def rows(request, rows_of):
    """The rows of each study in turn."""
    return rows_of(request.param)


@pytest.fixture
def all_rows(rows_of):
    return pd.concat([rows_of(name) for name in STUDIES], ignore_index=True)


def assert_all(holds, rows):
    """Assert that the condition holds for every row, and list each row for which it does not."""
    assert holds.all(), "These rows fail:\n" + "\n".join(map(str, rows[~holds].to_dict("records")))


def test_each_published_value_is_met_or_explained(rows):
    not_run = rows.status == "not run"
    is_explained = rows.status.isin(["calibrated", "differs", "quoted"]) & (rows.note != "")
    assert_all((rows.status == "pass") | is_explained | not_run, rows)
    if not_run.any():
        pytest.skip(" ".join(rows.note[not_run]))


@pytest.mark.slow
@pytest.mark.usefixtures("rows_of")
def test_validate_prints_json(capsys):
    assert main(["validate", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert {"study", "quantity", "published", "computed", "status", "note"} <= rows[0].keys()
    assert rows[0]["study"].startswith("Huber")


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


def test_the_columns_are_those_of_the_first_release(rows):
    assert list(rows) == ["study", "quantity", "unit", "published", "computed", "tolerance", "status", "note"]
    assert_all(~rows.duplicated(["study", "quantity"]), rows)


def test_each_note_says_why_its_row_does_not_pass(rows):
    assert_all((rows.status != "differs") | rows.note.str.match(r"Cause: |Cause unknown\."), rows)
    assert_all((rows.status != "calibrated") | rows.note.str.match("Calibrated: |Imposed: "), rows)


def test_the_published_column_holds_no_bound_of_ours(rows):
    assert_all(~rows.published.astype(str).str.contains("at most|at least|aim|±|;"), rows)


def test_only_independent_comparisons_with_a_published_value_are_counted():
    statuses = ["pass", "pass", "differs", "calibrated", "quoted", "not run", "pass"]
    rows = pd.DataFrame({"study": ["Lundgård 2022"] * 6 + ["GHEtool 2.4.1"], "status": statuses})
    assert "3 (2 pass, 1 differs). Rows that are not counted: 4." in summary(rows)


@pytest.mark.slow
def test_the_plain_text_ends_with_the_summary(all_rows):
    assert plain_text(all_rows).endswith(summary(all_rows))


@pytest.mark.slow
def test_two_boreholes_in_parallel_have_the_higher_factor_at_9_gpm(rows_of):
    rows = rows_of("Gagné-Boisvert 2017, borehole capacity")
    (computed,) = rows.computed[rows.quantity.str.contains("two B in parallel against one, 9 gpm")]
    parallel, single = map(float, re.findall(r"[\d.]+", computed)[2:])
    assert parallel > single


@pytest.mark.slow
def test_the_validation_page_is_current(all_rows):
    if (all_rows.status == "not run").any():
        pytest.skip("the measurements are missing: run `ghxlab download`")
    page = ROOT / "docs" / "validation.md"
    hint = "run: ghxlab validate --markdown docs/validation.md"
    assert page.read_text(encoding="utf-8") == markdown(all_rows), hint


def test_without_the_measurements_their_rows_are_not_run(tmp_path, monkeypatch):
    monkeypatch.setenv("GHXLAB_DATA", str(tmp_path))
    rows = gx.validate("Ahmadfard")
    assert set(rows.status) == {"not run"}
    assert rows.note.str.contains("ghxlab download").all()
