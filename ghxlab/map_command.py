"""The command `ghxlab map`, which reads a heat network from GeoJSON and says how it was joined."""

import argparse
from pathlib import Path

import ghxlab as gx
from ghxlab.files.maps.network_file import is_map_file
from ghxlab.files.maps.summary import loose_table, network_in_words
from ghxlab.files.project import example_names
from ghxlab.model.geometry.outlines import PointReader

# The options of `read_network` that take a text, each with its placeholder and its help.
_OPTIONS = {
    "join": ("LENGTH", 'the distance within which ends are joined (default: "0.5 m")'),
    "crs": ("CODE", "the coordinate system of files that do not name it, such as EPSG:25832"),
    "unit": ("UNIT", "the unit of coordinates that are plain lengths (default: m)"),
    "source": ("NAME", "the name of the point that is the source"),
    "properties": ("TEXT", 'the keys for properties of other names, such as "P_max = load (kW); D = size"'),
    "service_length": ("LENGTH", 'add a straight pipe to each loose consumer, up to a length such as "30 m"'),
}


def add_arguments(command: argparse.ArgumentParser) -> None:
    """Add the arguments of the command to its parser."""
    command.add_argument("files", nargs="+", metavar="FILE", help="GeoJSON files, or one project file or example")
    for name, (placeholder, help_text) in _OPTIONS.items():
        command.add_argument(f"--{name.replace('_', '-')}", metavar=placeholder, help=help_text)
    at_help = "the map coordinates of the source, in place of --source"
    command.add_argument("--source-at", nargs=2, type=float, metavar=("EAST", "NORTH"), help=at_help)
    loose_help = "go on without what is not connected to the source"
    command.add_argument("--leave-out-loose", action="store_true", default=None, help=loose_help)
    output_help = "write the network as a project file (.toml) or as a map (.geojson)"
    command.add_argument("-o", "--output", type=Path, metavar="OUT", help=output_help)
    units_help = "the units of the output (default: SI)"
    command.add_argument("--units", type=str.upper, choices=["SI", "US"], default="SI", help=units_help)


def run(options: argparse.Namespace) -> int:
    """Print what the map holds and what stays loose, and write the network if that is asked for."""
    if options.output and options.output.suffix.lower() not in (".toml", ".geojson"):
        raise gx.InputError(f"The name of the output must end in .toml or .geojson, but it is {options.output}.")
    if options.output and options.output.resolve() in (Path(each).resolve() for each in options.files):
        raise gx.InputError(f"The output would replace the input {options.output}. Choose another name.")
    district = _network(options)
    print("\n".join(filter(None, [network_in_words(district, options.units), district.map.note])))
    if district.map.warning:
        print(f"Warning: {district.map.warning}")
    if district.map.loose:
        print(loose_table(district, options.units).to_string(index=False))
    if options.output and is_map_file(options.output):
        gx.export(district, options.output, units=options.units)
    elif options.output:
        gx.save(district, options.output)
    return 0


def _network(options: argparse.Namespace) -> gx.District:
    given = {name: value for name in (*_OPTIONS, "leave_out_loose") if (value := getattr(options, name)) is not None}
    if options.source_at:
        if "source" in given:
            raise gx.InputError("Give --source or --source-at, not both.")
        given["source"] = PointReader().read(options.source_at, False)
    first, *others = options.files
    is_example = first in example_names() and not Path(first).exists()
    if others or not (is_example or first.lower().endswith(".toml")):
        return gx.read_network(options.files, **given)
    if given:
        raise gx.InputError(f"{first} is no map, so the options for reading one do not apply. Leave them out.")
    district = gx.example(first) if is_example else gx.load(first)
    if not isinstance(district, gx.District):
        raise gx.InputError(f"{first} describes a plant. For its map, use ghxlab run with --drilling-plan.")
    return district
