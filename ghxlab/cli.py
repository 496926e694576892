"""The `ghxlab` command."""

import argparse
import io
import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import xarray as xr

import ghxlab as gx
from ghxlab.errors import prefixed
from ghxlab.files.measurements import data_folder, download
from ghxlab.files.project import example_names
from ghxlab.files.text_summary import summary
from ghxlab.model.results.findings import checked_result
from ghxlab.storage import write_file
from ghxlab.studies import page

ANALYSES: dict[str, Callable[..., xr.Dataset | gx.Optimum]] = {
    "design": gx.design,
    "balance": gx.balance,
    "optimize_flows": gx.optimize_flows,
    "simulate": gx.simulate,
    "size": gx.size,
    "borehole_heat": gx.borehole_heat,
    "optimize": gx.optimize,
}
# The options that belong to one analysis: their placeholder, and their help.
OPTIONS = {
    "optimize_flows": {
        "lower": ("FLOW", 'the lower bound, as "0.6 l/s"'),
        "upper": ("FLOW", "the upper bound"),
        "minimum_reynolds": ("RE", "the least in any probe"),
    },
    "optimize": {
        "frost_margin": ("MARGIN", 'above the freezing point, as "3 K"'),
        "price_per_kwh": ("PRICE", "of electricity; with the next, the life-cycle cost is what counts"),
        "price_per_metre": ("PRICE", "of drilling"),
        "lifetime": ("YEARS", "for which electricity is paid"),
        "discount_rate": ("RATE", "a year, as 0.03"),
    },
}


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old console cannot show every name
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

    serve = add("serve", _serve, "open the gallery of apps and lessons, for this computer only")
    lab = add("lab", _lab, "copy the lessons and examples to a folder, keeping what is there, and open JupyterLab")
    lab.add_argument("folder", nargs="?", type=Path, default=Path("ghxlab-lessons"), metavar="DIR")
    for server in (serve, lab):
        server.add_argument("--port", type=_port, help="the port to listen on")
        server.add_argument("--no-browser", action="store_true", help="only print the address")
    serve.add_argument("--public-url", metavar="URL", help="behind a proxy: the address that visitors type")
    lab.add_argument("--copy-only", action="store_true", help="do not open JupyterLab, as on a JupyterHub")

    run = add("run", _run, "analyse a project file")
    run.add_argument("file", metavar="FILE", help="a project file, or the name of an example")
    run.add_argument("--analysis", type=lambda name: name.replace("-", "_"), choices=ANALYSES)
    for analysis, own in OPTIONS.items():
        for name, (placeholder, words) in own.items():
            run.add_argument(f"--{name.replace('_', '-')}", metavar=placeholder, help=f"for {analysis}: {words}")
    words = 'for optimize, once for each choice: "depth=80 m..200 m", or "valve_strategy=balanced|open"'
    run.add_argument("--free", action="append", type=_choice, metavar="KEY=VALUES", help=words)
    run.add_argument("--save-best", type=Path, metavar="FILE", help="for optimize: write the best plant's project file")
    run.add_argument("-o", "--output", type=Path, metavar="OUT", help="also write a .csv, .xlsx or .nc file")
    run.add_argument("--report", type=Path, metavar="HTML", help="also write the design report")
    run.add_argument("--units", type=str.upper, choices=["SI", "US"], default="SI")

    validate = add("validate", _validate, "compare with the publications; the exit status is 1 if a row fails")
    validate.add_argument("--json", action="store_true", help="print the rows as JSON")
    validate.add_argument("--markdown", type=Path, metavar="OUT", help="also write them as a Markdown page")

    fetch = add("download", _download, "fetch the measurement files into GHXLAB_DATA, or else into your cache folder")
    fetch.add_argument("--mirror", metavar="URL", help="an address that holds the same files, to use instead")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError("must be a number from 1 to 65535")
    return int(text)


def _choice(text: str) -> tuple[str, object]:
    key, _, values = text.partition("=")
    ends = tuple(each.strip() for each in values.split(".."))
    if not values.strip() or len(ends) > 2:
        raise argparse.ArgumentTypeError('write a range as "KEY=LOW..HIGH", and options as "KEY=ONE|OTHER"')
    return key.strip(), ends if len(ends) == 2 else [each.strip() for each in values.split("|")]


def _serve(options: argparse.Namespace) -> int:
    from ghxlab.apps.server.serve import serve

    serve(options.port, open_browser=not options.no_browser, public_url=options.public_url)
    return 0


def _lab(options: argparse.Namespace) -> int:
    from ghxlab.apps.server.lab import copy_lessons, open_lab

    folder = options.folder.expanduser().resolve()
    print(f"Copied {copy_lessons(folder)} new files to {folder}", flush=True)
    if not options.copy_only:
        open_lab(folder, options.port, open_browser=not options.no_browser)
    return 0


def _run(options: argparse.Namespace) -> int:
    is_example = options.file in example_names() and not Path(options.file).exists()
    plant = gx.example(options.file) if is_example else gx.load(options.file)
    analysis = options.analysis or ("simulate" if isinstance(plant, gx.District) else "design")
    arguments = _arguments(options, analysis)
    # A long analysis must not end on a file that was never going to be written.
    for path in filter(None, (options.output, options.report, options.save_best)):
        if not path.expanduser().parent.is_dir():
            raise gx.InputError(f"{path}: cannot be written: there is no such folder")
    try:
        result = ANALYSES[analysis](plant, **arguments)
    except gx.InputError as error:
        raise prefixed(error, f"{options.file}: ") from None
    print(summary(checked_result(result), options.units))
    if options.save_best and isinstance(result, gx.Optimum):
        gx.save(result.plant, options.save_best)
    if options.report:
        gx.report(result, options.report, units=options.units)
    if options.output:
        write = gx.report if options.output.suffix.lower() == ".html" else gx.export
        write(result, options.output, units=options.units)
    return 0


def _arguments(options: argparse.Namespace, analysis: str) -> dict[str, object]:
    owners = {name: owner for owner, own in OPTIONS.items() for name in own} | {
        "free": "optimize",
        "save_best": "optimize",
    }
    given = {name: value for name in owners if (value := getattr(options, name))}
    for name in given:
        if owners[name] != analysis:
            raise gx.InputError(f"--{name.replace('_', '-')} needs --analysis {owners[name]}")
    if options.free:
        given["free"] = dict(options.free)
    return {name: value for name, value in given.items() if name != "save_best"}


def _validate(options: argparse.Namespace) -> int:
    rows = gx.validate()
    if options.markdown:
        write_file(options.markdown, page.markdown(rows).encode())
    print(json.dumps(rows.to_dict("records"), indent=1) if options.json else page.plain_text(rows))
    return int((rows["status"] == "fail").any())


def _download(options: argparse.Namespace) -> int:
    print(f"Measurements in {data_folder()}")
    is_complete = True
    for is_there, line in download(options.mirror):
        print(line, file=sys.stdout if is_there else sys.stderr, flush=True)
        is_complete &= is_there
    return int(not is_complete)
