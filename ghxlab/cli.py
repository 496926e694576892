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
from ghxlab.files.summary import summary
from ghxlab.storage import write_file
from ghxlab.studies import page

ANALYSES: dict[str, Callable[..., xr.Dataset]] = {
    "design": gx.design,
    "balance": gx.balance,
    "optimize_flows": gx.optimize_flows,
    "simulate": gx.simulate,
    "size": gx.size,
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

    run = add("run", _run, "analyse a project file")
    run.add_argument("file", metavar="FILE", help="a project file, or the name of an example")
    run.add_argument("--analysis", type=lambda name: name.replace("-", "_"), choices=ANALYSES)
    for bound in ("lower", "upper"):
        run.add_argument(f"--{bound}", metavar="FLOW", help=f'for optimize_flows: the {bound} bound, as "0.6 l/s"')
    run.add_argument("--minimum-reynolds", metavar="RE", help="for optimize_flows: the least in any probe")
    run.add_argument("-o", "--output", type=Path, metavar="OUT", help="also write a .csv, .xlsx or .nc file")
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


def _serve(options: argparse.Namespace) -> int:
    from ghxlab.apps.server import serve

    serve(options.port, open_browser=not options.no_browser)
    return 0


def _lab(options: argparse.Namespace) -> int:
    from ghxlab.apps.lab import open_lab

    open_lab(options.folder, options.port, open_browser=not options.no_browser)
    return 0


def _run(options: argparse.Namespace) -> int:
    is_example = options.file in example_names() and not Path(options.file).exists()
    plant = gx.example(options.file) if is_example else gx.load(options.file)
    bounds = {key: value for key in ("lower", "upper", "minimum_reynolds") if (value := getattr(options, key))}
    if bounds and options.analysis != "optimize_flows":
        raise gx.InputError("bounds need --analysis optimize_flows")
    try:
        result = ANALYSES[options.analysis or ("simulate" if isinstance(plant, gx.District) else "design")](
            plant, **bounds
        )
    except gx.InputError as error:
        raise prefixed(error, f"{options.file}: ") from None
    if options.output:
        gx.export(result, options.output, units=options.units)
    print(summary(result, options.units))
    return 0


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
