"""The design report, and what a notebook shows."""

import base64
import re
from html.parser import HTMLParser

import pytest
import xarray as xr

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.files.project import parse_project

SECTIONS = ["Key figures", "Findings", "Results", "Plots", "Inputs", "Assumptions", "Sources"]
ODD = '<script src="x">$_$ & Ø</script>'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        self.sections = re.findall("<h2>(.*?)</h2>", self.source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "\n"


@pytest.fixture
def report(tmp_path):
    def written(result, **options):
        gx.report(result, tmp_path / "report.html", **options)
        return Page(tmp_path / "report.html")

    return written


@pytest.mark.parametrize(
    ("name", "analysis"),
    [
        ("wehrli", gx.design),
        ("oslo-pump", gx.optimize_flows),
        ("house", gx.simulate),
        ("house", gx.size),
        ("house", gx.borehole_heat),
        ("house", gx.g_function),
        ("street", gx.simulate),
        ("oslo-year", lambda plant: gx.optimize(plant, {"valve_strategy": ["balanced", "open"]})),
        ("wehrli", lambda plant: gx.sweep(gx.design, plant, {"operation.temperature": [-3, 2, 4]})),
    ],
)
def test_any_result_gives_a_whole_page_that_needs_no_other_file(report, name, analysis):
    model = gx.example(name)
    model = model.replace({"name": ODD} | ({"simulation.years": 1} if name in ("house", "oslo-year") else {}))
    result = analysis(model)
    page = report(result)
    left_out = {"Key figures", "Results"} if analysis is gx.g_function else set()
    if "operation.temperature" in getattr(result, "dims", ()):
        left_out = {"Key figures"}  # in a sweep, they are the first columns of the table
    assert [each for each in page.sections if each != "Valve sheet"] == [s for s in SECTIONS if s not in left_out]
    assert ("Valve sheet" in page.sections) == name.startswith("oslo")
    assert all(address.startswith("data:") for address in page.addresses)
    assert "script" not in page.tags
    assert ODD in page.text
    assert f"ghxlab {gx.__version__}" in page.text
    project = next(each for each in page.addresses if each.startswith("data:application/toml"))
    assert parse_project(base64.b64decode(project.partition(",")[2])).name == ODD


def test_the_figures_findings_and_assumptions_are_those_of_the_result(report, wehrli):
    result = gx.design(wehrli.replace({"borehole.depth": 100, "operation.mass_flow": "2700 kg/h"}))
    page = report(result)
    assert f"whole loop\n{result.pressure_drop.item() / 1000:.1f}\nkPa" in page.text
    assert gx.findings(result)
    for sentence in (*(finding.message for finding in gx.findings(result)), *result.assumptions.splitlines()):
        assert sentence in page.text
    assert "328.084 ft" in report(result, units="US").text


def test_a_result_from_a_file_says_that_its_inputs_are_missing_until_they_are_given(report, wehrli, tmp_path):
    gx.export(gx.design(wehrli), tmp_path / "design.nc")
    read = xr.load_dataset(tmp_path / "design.nc")
    assert "no longer knows its inputs" in report(read).text
    assert "168 m" in report(read, model=wehrli).text
    assert "has lost its findings" in report(read[["pressure_drop"]]).text


def test_run_optimizes_and_writes_the_report_and_the_best_plant(tmp_path, capsys):
    gx.save(gx.example("oslo-year").replace({"simulation.years": 1}), tmp_path / "mine.toml")
    free = ["--free", "valve_strategy=balanced|open", "--free", "operation.volume_flow=11 l/s|12 l/s"]
    files = ["--report", str(tmp_path / "r.html"), "--save-best", str(tmp_path / "best.toml")]
    assert main(["run", str(tmp_path / "mine.toml"), "--analysis", "optimize", *free, *files]) == 0
    assert "electricity saved per year" in capsys.readouterr().out
    assert {each.setting for each in gx.load(tmp_path / "best.toml").boreholes} == {4}
    assert "Valve sheet" in Page(tmp_path / "r.html").sections


def test_headings_and_parts_are_in_the_usual_terms(report, oslo):
    page = report(gx.balance(oslo), units="US")
    results = page.source[: page.source.index("<h2>Inputs</h2>")]
    headings = re.findall("<th>(.*?)</th>", results)
    assert {"Reynolds number", "U-tube pressure drop (psi)", "measured flow (gpm)"} <= set(headings)
    assert not [heading for heading in headings if "_" in heading]
    assert "<td>connecting pipes</td>" in results
