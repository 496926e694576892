"""The `ghxlab` command, with its subcommands serve, lab, run, map, response-test, validate and download."""

import argparse
import io
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

import ghxlab as gx
from ghxlab import map_command, response_command
from ghxlab.analysis.layout.known_routes import known_pipes
from ghxlab.analysis.pipe_sizing.arguments import listed
from ghxlab.analysis.pipe_sizing.size_pipes import GRADIENT, VELOCITY, pipe_sizing
from ghxlab.analysis.review.cold_network_review import ColdNetworkReview, review_cold_network
from ghxlab.analysis.review.plant_review import HYDRAULICS, SIMULATION, PlantReview, review_plant
from ghxlab.apps.server import USUAL_VISITORS
from ghxlab.errors import error_prefix
from ghxlab.files.export import check_plan_suffix, drilling_plan_file
from ghxlab.files.maps.network_export import check_positions_for_a_map
from ghxlab.files.measurements import data_folder, download
from ghxlab.files.project import example_names
from ghxlab.files.text_summary import summary, table_text
from ghxlab.model.district.cold_network import is_cold_network
from ghxlab.model.results.findings import checked_result
from ghxlab.reports import check_report_path
from ghxlab.reports.pipe_size_table import TITLE, pipe_size_table
from ghxlab.storage import write_file
from ghxlab.studies import page

ANALYSES: dict[str, Callable[..., xr.Dataset | gx.Optimum]] = {
    "design": gx.design,
    "balance": gx.balance,
    "optimize_flows": gx.optimize_flows,
    "simulate": gx.simulate,
    "size": gx.size,
    "size_hybrid": gx.size_hybrid,
    "lay_out": gx.lay_out,
    "borehole_heat": gx.borehole_heat,
    "ground_map": gx.ground_map,
    "optimize": gx.optimize,
}
SIZE_PIPES = "size_pipes"  # a further analysis, whose result is the simulation of the sized network
# The options that are passed on to one analysis, each with its placeholder and its help text.
OPTIONS = {
    "optimize_flows": {
        "lower": ("FLOW", 'the minimum flow in each borehole, such as "0.6 l/s"'),
        "upper": ("FLOW", 'the maximum flow in each borehole, such as "0.74 l/s"'),
        "minimum_reynolds": ("RE", "the minimum Reynolds number in each U-tube or annulus"),
    },
    "optimize": {
        "frost_margin": ("MARGIN", 'how far the coldest fluid must stay above its freezing point, such as "3 K"'),
        "price_per_kwh": ("PRICE", "the price of electricity; with both prices, the life-cycle cost is minimized"),
        "price_per_metre": ("PRICE", "the price of drilling one metre of borehole"),
        "lifetime": ("YEARS", "the number of years of electricity that the life-cycle cost includes"),
        "discount_rate": ("RATE", "the discount rate per year, such as 0.03"),
    },
    SIZE_PIPES: {
        "gradient": ("GRADIENT", f'the highest pressure gradient (default: "{GRADIENT}")'),
        "velocity": ("VELOCITY", f'the highest velocity (default: "{VELOCITY}")'),
        "simultaneity": ("FACTOR", 'a factor on the sum of the peaks, a curve such as "1: 1; 50: 0.7", or Winter'),
        "outages": ("NAMES", 'the ring pipes and further sources that may fail, such as "R1; factory", or all'),
        "sizes": ("SIZES", 'the sizes to choose from, such as "DN 25; DN 50; DN 100"'),
    },
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 0 for success, 1 if a check or download fails, 2 for an error."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old console cannot show every character
    try:
        return int(options.command(options))
    except (gx.InputError, gx.SolverError) as error:
        print(f"ghxlab: {error}", file=sys.stderr)
        return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="ghxlab", description=str(gx.__doc__).splitlines()[0])
    parser.add_argument("--version", action="version", version=f"ghxlab {gx.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: Callable[[argparse.Namespace], int], description: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=description, description=description)
        subparser.set_defaults(command=command)
        return subparser

    serve = add("serve", _serve, "open the gallery of apps and lessons in a browser, for this computer only")
    lab = add("lab", _lab, "copy the lessons and examples to a folder without overwriting any, and open JupyterLab")
    folder_help = "the folder for your copy (default: ghxlab-lessons)"
    lab.add_argument("folder", nargs="?", type=Path, default=Path("ghxlab-lessons"), metavar="DIR", help=folder_help)
    for server in (serve, lab):
        server.add_argument("--port", type=_port, help="the port on which the server listens")
        server.add_argument("--no-browser", action="store_true", help="print the address, but do not open a browser")
    serve.add_argument("--public-url", metavar="URL", help="the address that visitors type, if there is a proxy")
    cap_help = f"the number of pages that may be open at once; further visitors wait (default: {USUAL_VISITORS})"
    serve.add_argument("--max-visitors", type=_visitors, default=USUAL_VISITORS, metavar="N", help=cap_help)
    token_help = "let in only visitors who know this text (default: the environment variable GHXLAB_TOKEN, or none)"
    serve.add_argument("--token", metavar="TEXT", help=token_help)
    lab.add_argument("--copy-only", action="store_true", help="only copy the files, for example on a JupyterHub")
    student_help = "copy the student edition, in which an answer can be checked but the solutions are left out"
    lab.add_argument("--without-answers", action="store_true", help=student_help)

    _add_run_arguments(add("run", _run, "analyse a project file or an example, and print the result"))

    map_command.add_arguments(add("map", map_command.run, "read a heat network from GeoJSON, and say what stays loose"))

    test = add("response-test", response_command.run, "evaluate the logger's file of a thermal response test")
    response_command.add_arguments(test)

    validate = add("validate", _validate, "compare results with published values; the exit status is 1 if one fails")
    validate.add_argument("--json", action="store_true", help="print the comparisons as JSON")
    validate.add_argument("--markdown", type=Path, metavar="OUT", help="also write the comparisons to a Markdown file")

    fetch = add("download", _download, "download the measurements to the folder GHXLAB_DATA, or else your cache folder")
    fetch.add_argument("--mirror", metavar="URL", help="download from this address, which must hold the same files")
    return parser


def _add_run_arguments(run: argparse.ArgumentParser) -> None:
    run.add_argument("file", metavar="FILE", help="a project file, or the name of an example")
    run.add_argument(
        "--analysis",
        type=lambda name: name.replace("-", "_"),
        choices=[*ANALYSES, SIZE_PIPES],
        help="what to compute (default: design for a plant, simulate for a district)",
    )
    for analysis, options in OPTIONS.items():
        for name, (placeholder, help_text) in options.items():
            run.add_argument(_flag(name), metavar=placeholder, help=f"for {analysis}: {help_text}")
    run.add_argument(
        "--free",
        action="append",
        type=_free_variable,
        metavar="KEY=VALUES",
        help='for optimize: a key that may be varied, with a range such as "depth=80 m..200 m" or with options such '
        'as "valve_strategy=balanced|open"; repeat this for each key',
    )
    run.add_argument(
        "--save-best",
        type=Path,
        metavar="FILE",
        help="for optimize, lay_out and size_pipes: save the best design as a project",
    )
    output_help = "also write the result as .csv, .xlsx or .nc, or its drilling plan or network as .geojson"
    run.add_argument("-o", "--output", type=Path, metavar="OUT", help=output_help)
    plan_help = "also write the boreholes, as they were computed, to a .csv, .xlsx or .geojson file; may be repeated"
    run.add_argument("--drilling-plan", type=Path, action="append", default=[], metavar="OUT", help=plan_help)
    report_help = "also write a report to this file: that of the whole design, or with --analysis that of its result"
    run.add_argument("--report", type=Path, metavar="HTML", help=report_help)
    run.add_argument(
        "--units", type=str.upper, choices=["SI", "US"], default="SI", help="the units of the output (default: SI)"
    )


def _flag(name: str) -> str:
    """Return the command line's spelling of an argument, such as --frost-margin for frost_margin."""
    return f"--{name.replace('_', '-')}"


def _visitors(text: str) -> int:
    if not (text.isdecimal() and int(text) >= 1):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port. Give a whole number from 1 to 65535.")
    return int(text)


def _free_variable(text: str) -> tuple[str, object]:
    """Read "KEY=LOW..HIGH" as the key and a tuple of bounds, and "KEY=ONE|OTHER" as the key and a list of options."""
    key, _, values = text.partition("=")
    ends = tuple(each.strip() for each in values.split(".."))
    if not values.strip() or len(ends) > 2:
        raise argparse.ArgumentTypeError('Write a range as "KEY=LOW..HIGH", and options as "KEY=ONE|OTHER".')
    return key.strip(), ends if len(ends) == 2 else [each.strip() for each in values.split("|")]


def _serve(options: argparse.Namespace) -> int:
    from ghxlab.apps.server.serve import serve

    serve(
        options.port,
        open_browser=not options.no_browser,
        public_url=options.public_url,
        max_visitors=options.max_visitors,
        token=options.token,
    )
    return 0


def _lab(options: argparse.Namespace) -> int:
    from ghxlab.apps.server.course_copy import copy_lessons
    from ghxlab.apps.server.lab import open_lab

    folder = options.folder.expanduser().resolve()
    copied = copy_lessons(folder, with_answers=not options.without_answers)
    print(f"Copied {copied} new files to {folder}", flush=True)
    if not options.copy_only:
        open_lab(folder, options.port, open_browser=not options.no_browser)
    return 0


def _run(options: argparse.Namespace) -> int:
    is_example = options.file in example_names() and not Path(options.file).exists()
    plant = gx.example(options.file) if is_example else gx.load(options.file)
    analysis = options.analysis or ("simulate" if isinstance(plant, gx.District) else "design")
    arguments = _arguments(options, analysis)
    # Check the folders first, so that the result of a long analysis is not lost at the end.
    for path in filter(None, (options.output, options.report, options.save_best, *options.drilling_plan)):
        if not path.expanduser().parent.is_dir():
            raise gx.InputError(f"{path} cannot be written, because there is no such folder.")
    for path in options.drilling_plan:
        check_plan_suffix(path.suffix)
    if isinstance(plant, gx.District) and options.output and options.output.suffix.lower() == ".geojson":
        check_positions_for_a_map(plant)
    is_output_a_report = options.output and options.output.suffix.lower() == ".html"
    reports = [path for path in (options.report, options.output if is_output_a_report else None) if path]
    for path in reports:
        check_report_path(path)
    reported: xr.Dataset | gx.Optimum | PlantReview | ColdNetworkReview
    with error_prefix(f"{options.file}: "):
        if reports and not options.analysis and isinstance(plant, gx.Plant):
            review = review_plant(plant)
            result, reported = _main_result(review), review
        elif reports and not options.analysis and is_cold_network(plant):
            reported = review_cold_network(plant)
            if reported.simulation is None:
                raise gx.InputError(reported.missing[SIMULATION])
            result = reported.simulation
        elif analysis == SIZE_PIPES:
            result = reported = _size_pipes(plant, arguments, options)
        else:
            result = reported = ANALYSES[analysis](plant, **arguments)
    print(summary(checked_result(result), options.units))
    if options.save_best and isinstance(result, gx.Optimum):
        gx.save(result.plant, options.save_best)
    if reports:
        from ghxlab.reports.page import report_page  # matplotlib would slow down every other command

        report = report_page(reported, options.units).encode()
        for path in reports:
            write_file(path, report)
    if options.output and not is_output_a_report:
        gx.export(result, options.output, units=options.units)
    for path in options.drilling_plan:
        write_file(path, drilling_plan_file(result, path.suffix, options.units, known_pipes(result)))
    return 0


def _size_pipes(district: Any, arguments: dict[str, object], options: argparse.Namespace) -> xr.Dataset:
    """Print the chosen sizes, save the sized network if that is asked for, and return its simulation."""
    lists = {name: listed(str(arguments[name])) for name in ("outages", "sizes") if name in arguments}
    sizing = pipe_sizing(district, **(arguments | lists))
    print(table_text(TITLE, pipe_size_table(district, sizing, options.units), sizing.notes), end="\n\n")
    if options.save_best:
        gx.save(sizing.district, options.save_best)
    return sizing.simulation


def _main_result(review: PlantReview) -> xr.Dataset | gx.Optimum:
    """Return the steady design of a plant, or its simulation if it states no operating point."""
    if review.simulation is not None and (review.point is None or review.point.date):
        return review.simulation
    if review.point is None:
        raise gx.InputError(review.missing[HYDRAULICS])
    return review.point.result


def _arguments(options: argparse.Namespace, analysis: str) -> dict[str, object]:
    """Return the keyword arguments for the analysis. An option that belongs to another analysis is an error."""
    owners = {name: owner for owner, names in OPTIONS.items() for name in names}
    owners |= {"free": "optimize", "save_best": analysis if analysis in ("lay_out", SIZE_PIPES) else "optimize"}
    given = {name: value for name in owners if (value := getattr(options, name))}
    for name in given:
        if owners[name] != analysis:
            raise gx.InputError(f"{_flag(name)} needs --analysis {owners[name]}.")
    if options.free:
        given["free"] = dict(options.free)
    given.pop("save_best", None)  # the command handles this one itself
    return given


def _validate(options: argparse.Namespace) -> int:
    rows = gx.validate()
    if options.markdown:
        write_file(options.markdown, page.markdown(rows).encode())
    print(json.dumps(rows.to_dict("records"), indent=1) if options.json else page.plain_text(rows))
    return int((rows["status"] == "fail").any())


def _download(options: argparse.Namespace) -> int:
    print(f"The measurements are kept in {data_folder()}")
    is_complete = True
    for is_there, line in download(options.mirror):
        print(line, file=sys.stdout if is_there else sys.stderr, flush=True)
        is_complete &= is_there
    return int(not is_complete)
