"""The design report, and what a notebook shows."""

import base64
import re
from html import unescape
from html.parser import HTMLParser

import pytest
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.cli import main
from ghxlab.files.project import parse_project
from ghxlab.reports.page import report_of

LAST_CHAPTERS = ["Findings", "Assumptions", "Sources", "Appendix: inputs"]
DRAWINGS = "Plan and schematic"
YEARS = ["Loads", "Fluid temperatures"]
HYDRAULICS = ["Pressure drop", "Pump"]
WHOLE_PLANT = [DRAWINGS, *YEARS, *HYDRAULICS, "Valve sheet", "Quantities"]
WHOLE_NETWORK = [DRAWINGS, "Loads", "Temperatures", "Pressures", "Heat loss", "Pipes", "Quantities"]
ODD = '<script src="x">$_$ & Ø</script></style>"\\'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.source = path.read_text(encoding="utf-8")
        self.feed(self.source)
        self.sections = re.findall("<h2>(.*?)</h2>", self.source)
        self.first_page = self.chapter("Summary")

    def chapter(self, title):
        """Return the text of a chapter in one line."""
        body = self.source.partition(f"<h2>{title}</h2>")[2].partition("</section>")[0]
        return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "\n"


@pytest.fixture
def without_images(monkeypatch):
    """The figures are drawn but not rendered, which would take most of the time."""
    monkeypatch.setattr(Figure, "savefig", lambda *arguments, **options: None)


@pytest.fixture
def report(tmp_path, request):
    def written(result, with_images=False, **options):
        if not with_images:
            request.getfixturevalue("without_images")
        gx.report(result, tmp_path / "report.html", **options)
        return Page(tmp_path / "report.html")

    return written


@pytest.fixture(scope="module")
def school():
    return gx.example("school").replace({"simulation.years": 1})


@pytest.mark.parametrize(
    ("name", "analysis", "chapters"),
    [
        ("wehrli", gx.design, [DRAWINGS, "Fluid temperatures", *HYDRAULICS, "Quantities", "Results", "Plots"]),
        ("oslo-pump", gx.optimize_flows, [DRAWINGS, *HYDRAULICS, "Valve sheet", "Quantities", "Results", "Plots"]),
        ("house", gx.size, [DRAWINGS, *YEARS, "Quantities", "Results"]),
        ("house", gx.borehole_heat, [DRAWINGS, *YEARS, "Quantities", "Results", "Plots"]),
        ("house", gx.g_function, ["Plots", DRAWINGS, "Quantities"]),
        ("street", gx.simulate, [*WHOLE_NETWORK, "Results"]),
        (
            "oslo-year",
            lambda plant: gx.optimize(plant, {"valve_strategy": ["balanced", "open"]}),
            ["Results", "Plots", "Valve sheet", DRAWINGS, *YEARS, "Quantities"],
        ),
        ("wehrli", lambda plant: gx.sweep(gx.design, plant, {"operation.temperature": [-3, 2]}), ["Results", "Plots"]),
    ],
)
def test_any_result_gives_a_whole_page_that_needs_no_other_file(report, name, analysis, chapters):
    model = gx.example(name)
    model = model.replace({"name": ODD} | ({"simulation.years": 1} if name in ("house", "oslo-year") else {}))
    page = report(analysis(model))
    assert page.sections == ["Summary", *chapters, *LAST_CHAPTERS]
    assert ("<th>share of heat" in page.source) == (analysis is gx.borehole_heat)
    assert page.tags.count("style") == page.source.count("</style>") == 2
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


def test_run_optimizes_and_writes_the_report_and_the_best_plant(tmp_path, capsys, without_images):
    gx.save(gx.example("oslo-year").replace({"simulation.years": 1}), tmp_path / "mine.toml")
    free = ["--free", "valve_strategy=balanced|open", "--free", "operation.volume_flow=11 l/s|12 l/s"]
    files = ["--report", str(tmp_path / "r.html"), "--save-best", str(tmp_path / "best.toml")]
    assert main(["run", str(tmp_path / "mine.toml"), "--analysis", "optimize", *free, *files]) == 0
    assert "electricity saved per year" in capsys.readouterr().out
    assert {each.setting for each in gx.load(tmp_path / "best.toml").boreholes} == {4}
    assert "Valve sheet" in Page(tmp_path / "r.html").sections


def test_headings_and_parts_are_in_the_usual_terms(report, oslo):
    page = report(gx.balance(oslo), units="US")
    results = page.source[: page.source.index("<h2>Appendix: inputs</h2>")]
    headings = re.findall("<th>(.*?)</th>", results)
    assert {"Reynolds number", "borehole pressure drop (psi)", "measured flow (gpm)"} <= set(headings)
    assert not [heading for heading in headings if "_" in heading]
    assert "<td>Connecting pipes</td>" in results


def test_the_report_of_a_plant_has_every_chapter_and_the_numbers_of_its_analyses(report, school):
    marked = school.replace({"assumed": {"ground.conductivity": "a map of the district", "loads": "a guess"}})
    page = report(marked, with_images=True, client=ODD, remarks="Drill in May.")
    assert page.sections == ["Summary", *WHOLE_PLANT, *LAST_CHAPTERS]
    assert "Not included" not in page.text
    assert "script" not in page.tags
    assert ODD in page.text
    assert "Site" not in page.text
    images = [base64.b64decode(each.partition(",")[2]) for each in page.addresses if each.startswith("data:image")]
    assert len(set(images)) == 7
    assert all(b"<svg" in each and b"<image" not in each for each in images)
    for words in (
        "The design keeps its temperature limits.",
        f"falls to {gx.simulate(school).lowest_outlet_temperature.item():.1f} °C (lower limit 0 °C)",
        f"The required depth is {gx.size(school).depth.item():.1f} m.",
        f"The pressure drop is {gx.design(school).pressure_drop.item() / 1000:.0f} kPa at a flow of 3.2 l/s and a "
        "fluid temperature of 0 °C, with the valves as set",
        "2 inputs are assumed",
        "Drill in May.",
    ):
        assert words in page.first_page
    assert all(f"STAD 25 {each:.2f} " in page.chapter("Valve sheet") for each in gx.balance(school).setting.values)
    assert "U-tubes 40 × 2.4 mm 1800 1752" in page.chapter("Quantities")  # 12 legs of 150 m, with 0.973 l/m
    assert page.text.count("a map of the district") == 1
    assert "2.4 W/(m K) (assumed)" in page.chapter("Appendix: inputs")
    assert "loads (assumed)" in page.chapter("Appendix: inputs")


def test_the_first_page_gives_every_danger_and_a_limit_that_is_passed(report, school):
    plant = school.replace({"borehole.depth": 40, "pump.speed": "40 %", "operation.temperature": None})
    page = report(plant.replace({"limits": {"minimum": 40}}), units="US")
    dangers = [each for each in gx.findings(gx.simulate(plant)) if each.severity == "danger"]
    assert {each.code for each in dangers} == {"frost", "pump_too_small"}
    assert "The plant will not work as designed. It does not keep its temperature limit." in page.first_page
    assert page.first_page.count("Danger:") == len(dangers)
    assert "The pump then" not in page.first_page
    assert "critical point" in page.first_page
    assert "operation.temperature" not in page.chapter("Assumptions")
    assert "because the project states no fluid temperature" in page.chapter("Pressure drop")
    assert "Not included: the required depth. Reason: No depth" in page.chapter("Fluid temperatures")


@pytest.mark.parametrize(
    ("model", "chapters", "reasons"),
    [
        (gx.Plant(), WHOLE_PLANT, {"Loads": "loads", "Pump": "fluid", "Quantities": "borehole.depth"}),
        (gx.example("wehrli"), WHOLE_PLANT, {"Loads": "loads", "Pump": "pump.curve", "Valve sheet": "borehole.valve"}),
        (gx.District(), WHOLE_NETWORK, {"Pressures": "simulation.step", "Quantities": "pipes"}),
    ],
)
def test_a_chapter_that_the_inputs_do_not_allow_says_what_is_missing(report, model, chapters, reasons):
    page = report(model)
    assert page.sections == ["Summary", *chapters, *LAST_CHAPTERS]
    assert re.search("are not checked|is not simulated", page.first_page)
    for title, key in reasons.items():
        assert f"Reason: {key} is missing" in page.chapter(title)
        assert re.search(rf"{title} \((not included|in part)\)", page.first_page)


def test_a_building_loop_that_cannot_be_simulated_gets_no_pressure_drop_of_its_borefield_alone(report):
    page = report(gx.example("office").replace({"weather": None}))
    assert "A building loop needs a simulation. weather is missing" in page.chapter("Pressure drop")
    assert "kPa" not in page.first_page


def test_a_danger_of_another_plant_is_shown_but_does_not_decide_the_verdict(house, without_images):
    turbulent = gx.simulate(house.replace({"operation.mass_flow": 3}))
    other = gx.Finding("frost", "danger", "With variable flow, the fluid would freeze.")
    made = report_of(turbulent, "SI", remarks=[other], pictures={"A plot.": b""})
    assert made.findings[0] == other
    assert made.summary.verdict[:2] == ("warning", "The design keeps its temperature limits.")


def test_a_network_that_does_not_meet_its_loads_says_so_first(report):
    page = report(gx.example("village").replace({"consumers.school.maximum_flow": "1 kg/s"}))
    assert page.sections == ["Summary", *WHOLE_NETWORK, *LAST_CHAPTERS]
    assert "The network does not meet all of its loads." in page.first_page
    assert "DN 65 136.1 1500 3000 11645" in page.chapter("Quantities")  # 3.8815 l/m


def test_a_result_that_was_cut_gets_no_chapter_that_needs_all_of_it(report, wehrli, house):
    assert "Pressure drop" not in report(gx.design(wehrli).isel(borehole=[0])).sections
    assert "Loads" not in report(gx.simulate(house).isel(time=slice(100))).sections


@pytest.mark.parametrize(
    ("options", "message"), [({"client": 5}, "client must be a text"), ({"model": gx.Plant()}, "only for a result")]
)
def test_a_wrong_argument_is_named(report, wehrli, options, message):
    with pytest.raises(gx.InputError, match=message):
        report(wehrli, **options)


def test_run_writes_the_whole_report_unless_an_analysis_is_named(house, tmp_path, capsys, without_images):
    gx.save(house.replace({"operation.temperature": None, "limits": None}), tmp_path / "mine.toml")
    assert main(["run", str(tmp_path / "mine.toml"), "--report", str(tmp_path / "r.html")]) == 0
    assert "minimum mean fluid temperature" in capsys.readouterr().out
    assert Page(tmp_path / "r.html").sections == ["Summary", *WHOLE_PLANT, *LAST_CHAPTERS]
    assert main(["run", str(tmp_path / "mine.toml"), "--report", str(tmp_path / "r.pdf")]) == 2
    assert "must end in .html" in capsys.readouterr().err
