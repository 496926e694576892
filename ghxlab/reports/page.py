"""The design report: one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from importlib.metadata import version
from operator import call

import pandas as pd
import xarray as xr

from ghxlab.analysis.results.assumed_inputs import ASSUMED_INPUT, assumed_inputs
from ghxlab.analysis.results.progress import portion
from ghxlab.analysis.review.cold_network_review import ColdNetworkReview, review_cold_network, review_cold_result
from ghxlab.analysis.review.district_review import DistrictReview, is_whole_district_result, review_district
from ghxlab.analysis.review.loads import monthly_loads
from ghxlab.analysis.review.plant_review import PlantReview, Runner, is_whole_simulation, review_plant, review_result
from ghxlab.errors import InputError
from ghxlab.files.project import project_file
from ghxlab.files.result_tables import is_inner, swept_dimensions
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.district.district import District
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.finding_codes import DANGER, NOTE, WARNING
from ghxlab.model.results.findings import MODEL, Finding, all_findings, checked_result
from ghxlab.model.results.layout import Layout
from ghxlab.model.results.optimum import Optimum
from ghxlab.model.schema.units import unit_system
from ghxlab.plots.measured_response import is_response_test
from ghxlab.reports import html
from ghxlab.reports.blocks import Chapter, Writer
from ghxlab.reports.cold_network_chapters import cold_network_chapters
from ghxlab.reports.cold_network_summary import cold_network_summary
from ghxlab.reports.district_chapters import district_chapters, district_summary
from ghxlab.reports.hydraulic_chapters import VALVE_SHEET, valve_sheet
from ghxlab.reports.inputs import inputs_html
from ghxlab.reports.plant_chapters import plant_assumptions, plant_chapters, plant_findings
from ghxlab.reports.plant_summary import plant_summary
from ghxlab.reports.response_chapters import response_chapter
from ghxlab.reports.result_chapters import key_values, plots_chapter, results_chapter
from ghxlab.reports.sources import sources
from ghxlab.reports.summary import GOOD, OPEN, Cover, Summary, Verdict, first_page

Review = PlantReview | ColdNetworkReview
Subject = xr.Dataset | Optimum | Plant | District | Review

# The browser loads nothing from outside the file, and runs no script.
_SECURITY_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_LONGEST_RUNNING_TITLE = 90  # characters in the margin of a page
_SHARE_OF_THE_ANALYSES = 0.7  # of the time that a whole report takes
_LOST_FINDINGS = "This result has lost its findings, so warnings may be missing."


@dataclass
class Report:
    """The contents of a report. They take long to compute, while `page` quickly puts a cover on them."""

    title: str
    units: str
    summary: Summary
    chapters: list[Chapter]
    findings: list[Finding]  # the most severe first, once the report is complete
    results: list[xr.Dataset]  # all on which the report rests, until it is complete
    assumptions: dict[str, list[str]] = field(default_factory=dict)  # by the analysis that makes them
    is_at_required_depth: bool = False

    def page(self, cover: Cover | None = None) -> str:
        """Return the report as an HTML page."""
        chapters = "".join(f"<section>{html.heading(each.title, 2)}{each.body}</section>" for each in self.chapters)
        first = first_page(self.title, cover or Cover(), self.summary, self.findings, self.chapters, self.units)
        about = f"Computed with ghxlab {version('ghxlab')}, in {self.units} units."
        short_title = self.title[: _LONGEST_RUNNING_TITLE - 1] + "…"
        running_title = self.title if len(self.title) <= _LONGEST_RUNNING_TITLE else short_title
        margins = (
            f"@top-left {{ content: {_css_text(running_title)}; }} @bottom-left {{ content: {_css_text(about)}; }}"
        )
        return (
            f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><title>{escape(self.title)}</title>'
            f'<meta http-equiv="Content-Security-Policy" content="{_SECURITY_POLICY}">'
            f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>@page {{ {margins} }}</style>'
            f"{html.style('reports/page.css')}</head><body><main>{first}{chapters}</main>"
            f'<footer class="screen">{html.paragraph(about)}</footer></body></html>\n'
        )


def report_page(
    subject: Subject,
    units: str,
    model: Plant | District | None = None,
    remarks: Sequence[Finding] = (),
    pictures: Mapping[str, bytes] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
) -> str:
    """Return the report as an HTML page with an empty cover. The arguments are those of `report_of`."""
    return report_of(subject, units, model, remarks, pictures, tables).page()


def report_of(
    subject: Subject,
    units: str,
    model: Plant | District | None = None,
    remarks: Sequence[Finding] = (),
    pictures: Mapping[str, bytes] | None = None,
    tables: Mapping[str, pd.DataFrame] | None = None,
    run: Runner = call,
) -> Report:
    """Return the report of a whole plant or district, or that of one result.

    To the report of a result, an app can add its own findings as `remarks`, and its own `tables` by title. Its
    `pictures`, which are PNG files by caption, take the place of the usual plots. `run` runs the long analyses of a
    whole design.
    """
    write = Writer(unit_system(units))
    if isinstance(subject, Plant | District | Review):
        model = subject.entered if isinstance(subject, Review) else subject
        report = _whole_report(subject, run, write)
    else:
        model = model or checked_result(subject).encoding.get(MODEL)
        report = _result_report(subject, model, remarks, pictures or {}, tables or {}, write)
    report.findings.sort(key=lambda each: (DANGER, WARNING, NOTE).index(each.severity))
    verdict = report.summary.verdict
    if verdict is not None and verdict.level == GOOD and any(each.severity != NOTE for each in report.findings):
        reasons = f"{verdict.reasons} The findings below concern changes to this design."
        report.summary.verdict = Verdict(WARNING, verdict.headline, reasons)
    no_findings = "The analyses have found nothing to report." if report.results else "No analysis could be run."
    if not all("findings" in each for each in report.results):
        no_findings = _LOST_FINDINGS
    cited = dict.fromkeys(line for each in report.results for line in sources(each, model))
    report.chapters += [
        Chapter("Findings", html.findings(report.findings, write.units) or html.paragraph(no_findings)),
        Chapter("Assumptions", _assumptions(report.assumptions, model, write.units)),
        Chapter("Sources", f'<div class="small">{html.items(cited or ["No method was used."])}</div>'),
        Chapter("Appendix: inputs", _inputs(subject, model, report.is_at_required_depth, write.units)),
    ]
    report.results = []  # they are large, and a workbench keeps the report
    return report


def _whole_report(subject: Plant | District | Review, run: Runner, write: Writer) -> Report:
    with portion(0.0, _SHARE_OF_THE_ANALYSES):
        review: DistrictReview | Review
        if isinstance(subject, District):
            review = review_cold_network(subject, run) if is_cold_network(subject) else review_district(subject, run)
        else:
            review = review_plant(subject, run) if isinstance(subject, Plant) else subject
    with portion(_SHARE_OF_THE_ANALYSES, 1.0, "Writing the report"):
        if isinstance(review, DistrictReview):
            return _district_report(review, write)
        if isinstance(review, ColdNetworkReview):
            return _cold_network_report(review, write)
        own, of_other_states = plant_findings(review)
        report = _plant_report(review, own, True, write)
        report.findings += of_other_states
        report.assumptions = plant_assumptions(review)
        if review.response_test is not None:
            report.results.append(review.response_test)
        return report


def _plant_report(review: PlantReview, findings: list[Finding], is_whole: bool, write: Writer) -> Report:
    loads = monthly_loads(review.plant, review.simulation) if is_whole or review.simulation is not None else {}
    results = (review.simulation, review.sizing, review.point.result if review.point else None, review.balanced)
    return Report(
        review.entered.name or "Ground loop",
        write.units,
        plant_summary(review, loads, findings, write),
        plant_chapters(review, loads, is_whole, write),
        list(findings),
        [each for each in results if each is not None],
        is_at_required_depth=review.is_at_required_depth,
    )


def _district_report(review: DistrictReview, write: Writer) -> Report:
    results = [review.results.simulation] if review.results else []
    findings = [each for result in results for each in all_findings(result) or ()]
    return Report(
        review.district.name or "Heat network",
        write.units,
        district_summary(review, findings, write),
        district_chapters(review, write),
        findings,
        results,
        {"": [line for result in results for line in result.attrs.get("assumptions", "").splitlines()]},
    )


def _cold_network_report(review: ColdNetworkReview, write: Writer) -> Report:
    own, at_required_depth = (
        list(all_findings(result) or ()) if result is not None else [] for result in (review.simulation, review.sizing)
    )
    known = {each.code for each in own}
    opening = "" if review.is_at_required_depth else "At the required depth: "
    further = [
        Finding(each.code, each.severity, opening + each.message)
        for each in at_required_depth
        if each.code not in known
    ]
    results = [each for each in (review.simulation, review.sizing) if each is not None]
    return Report(
        review.entered.name or "Cold network",
        write.units,
        cold_network_summary(review, own, write),
        cold_network_chapters(review, write),
        own + further,
        results,
        {"": list(dict.fromkeys(line for each in results for line in each.attrs.get("assumptions", "").splitlines()))},
        review.is_at_required_depth,
    )


def _result_report(
    subject: xr.Dataset | Optimum,
    model: Plant | District | None,
    remarks: Sequence[Finding],
    pictures: Mapping[str, bytes],
    tables: Mapping[str, pd.DataFrame],
    write: Writer,
) -> Report:
    """Return the report of one result, with those chapters of a whole design to which the result belongs."""
    result = checked_result(subject)
    findings = all_findings(result) or []
    # A point that was selected from a sweep still has the variable `error`, and the model from before the sweep.
    is_of_one_model = not swept_dimensions(result) and "error" not in result
    has_own_chapters = False
    if is_response_test(result):
        report = Report("Response test", write.units, Summary(), [response_chapter(result, None, write)], findings, [])
    elif is_of_one_model and isinstance(model, Plant):
        review = review_result(model, result)
        review.layout = subject if isinstance(subject, Layout) else None
        report = _plant_report(review, findings, False, write)
        has_own_chapters = any(each is not None for each in (review.point, review.sizing, review.hybrid_sizing))
    elif is_of_one_model and (cold := _review_if_cold(model, result)) is not None:
        report = _cold_network_report(cold, write)
        has_own_chapters = True
    elif is_of_one_model and isinstance(model, District) and is_whole_district_result(model, result):
        report = _district_report(review_district(model, lambda analysis, district: result), write)
        has_own_chapters = True
    else:
        report = Report("Results", write.units, Summary(), [], findings, [])
        if swept := swept_dimensions(result):
            report.summary.paragraphs = [f"This report compares the results for several values of {', '.join(swept)}."]
    report.title = str(result.attrs.get("name") or report.title)
    # An app's remarks may be about other plants that it compares, so they do not decide the verdict.
    report.findings = list(dict.fromkeys([*findings, *remarks]))
    report.results = [result, *report.results]
    report.assumptions = {"": str(result.attrs.get("assumptions", "")).splitlines()}
    report.summary.key_figures = key_values(result, write.units)
    if "findings" not in result:
        report.summary.verdict = Verdict(OPEN, "The design cannot be judged.", _LOST_FINDINGS)

    if is_response_test(result):
        return report  # its one chapter has all values and plots
    own = [
        results_chapter(subject, has_own_chapters, tables, write.units),
        plots_chapter(subject, model, has_own_chapters, pictures, write.units),
    ]
    if VALVE_SHEET not in [each.title for each in report.chapters]:
        own.append(Chapter(VALVE_SHEET, valve_sheet(result, write)))
    own = [each for each in own if each.body]
    comes_first = not has_own_chapters and not is_whole_simulation(result)  # as the choices of an optimum do
    report.chapters = own + report.chapters if comes_first else report.chapters + own
    return report


def _review_if_cold(model: Plant | District | None, result: xr.Dataset) -> ColdNetworkReview | None:
    return review_cold_result(model, result) if isinstance(model, District) and is_cold_network(model) else None


def _assumptions(by_analysis: dict[str, list[str]], model: Plant | District | None, units: str) -> str:
    """Return the inputs that are marked as assumed, and then what each analysis has assumed."""
    stated = [line for lines in by_analysis.values() for line in lines if line.startswith(ASSUMED_INPUT)]
    groups = {"Assumed inputs": [line.removeprefix(ASSUMED_INPUT) for line in assumed_inputs(model) or stated]}
    groups |= {title: [line for line in lines if line not in stated] for title, lines in by_analysis.items()}
    groups = {title or "Method": lines for title, lines in groups.items() if lines}
    lists = [
        html.heading(title, 3) * (list(groups) != ["Method"]) + html.items(lines, units)
        for title, lines in groups.items()
    ]
    return f'<div class="small">{"".join(lists) or html.paragraph("None are recorded.")}</div>'


def _css_text(text: str) -> str:
    """Return a text as a CSS string. Every sign is escaped, so that nothing can end the string or the style element."""
    return '"' + "".join(each if each.isalnum() else f"\\{ord(each):06x}" for each in text) + '"'


def _inputs(subject: Subject, model: Plant | District | None, is_at_required_depth: bool, units: str) -> str:
    """Return the section on the inputs, with a remark wherever the result is not for exactly these values."""
    if model is None:
        return html.paragraph("This result no longer knows its inputs. Pass the plant or district as model.")
    remarks = ["The findings name the inputs by the keys in these tables, such as borehole.depth."]
    if isinstance(model, District):
        remarks = ["The findings name the inputs by the keys in these tables, such as simulation.step."]
    if isinstance(subject, Optimum):
        remarks.append("These are the inputs of the best plant.")
    elif isinstance(subject, xr.Dataset) and (swept := [str(n) for n in subject.coords if not is_inner(subject, n)]):
        remarks.append(f"The sweep's values of {', '.join(swept)} replace those below.")
    elif is_at_required_depth or (isinstance(subject, xr.Dataset) and "ashrae_depth" in subject):
        remarks.append("The required depth replaces any depth that is given below.")
    if getattr(model, "assumed", None):
        remarks.append(
            "A value that is marked as assumed is not known for this project. The assumptions give its source."
        )
    return html.paragraph(" ".join(remarks)) + _project_link(model) + inputs_html(model, units, is_printed=True)


def _project_link(model: Plant | District) -> str:
    """Return a link that holds the whole project file, so that a reader can repeat the calculation."""
    try:
        project = b64encode(project_file(model)).decode()
    except InputError:
        return html.paragraph("The series are too long for the project file to be included.")
    link = f'<a download="project.toml" href="data:application/toml;base64,{project}">Save the project file</a>'
    return f'<p class="screen">{link}, with every series in full.</p>'
