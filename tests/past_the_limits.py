"""For each limit in docs/limits.md, functions that ask ghxlab for `count` of that thing.

Run as a program, this exceeds every limit with restricted memory, and prints the error messages as JSON.
"""

import io
import json
import re
import resource
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from widget_tree import banner, find, opened

import ghxlab as gx

MEMORY_CAP = 1536 * 2**20
WEHRLI, HOUSE, OFFICE, STREET = map(gx.example, ["wehrli", "house", "office", "street"])
PIPE_TABLE = {"name": "t", "reynolds": [1, 2], "friction_factor": [64, 32], "nusselt": [4, 4], "prandtl": 7}


def stated_limits():
    """Return each limit of the manual by the text of its row."""
    page = (Path(__file__).parents[1] / "docs" / "limits.md").read_text(encoding="utf-8")
    return {
        what: int(maximum.replace(",", "")) for what, maximum in re.findall(r"^\| (.+) \| ([\d,]+)", page, re.MULTILINE)
    }


def file_of(content, name="table.csv"):
    Path(name).write_bytes(content)
    return name


def sparse_file(megabytes):
    with Path("large").open("wb") as file:
        file.truncate(megabytes * 2**20)
    return "large"


def workbook_that_unpacks_to(megabytes):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book, book.open("sheet", "w") as part:
        for _ in range(megabytes):
            part.write(bytes(2**20))
    return file_of(content.getvalue(), "table.xlsx")


def list_of(model, key, entry):
    """Return a function that sets the list under `key` to `count` copies of an entry."""
    return lambda count: model.replace({key: [entry] * count})


def result_of_zeros(rows, columns):
    return xr.Dataset({f"v{n}": ("row", np.zeros(rows), {"units": "Pa", "long_name": "v"}) for n in range(columns)})


def in_minute_steps(plant, steps, **more):
    """Return the plant with a time step of one minute, and enough years for at least this many steps."""
    return plant.replace({"simulation.step": "1 min", "simulation.years": -(-steps // 525_600), **more})


def row_of_boreholes(count, **more):
    return HOUSE.replace({"field.rows": 1, "field.columns": count, **more})


def street_with(steps, consumers):
    node = STREET.consumers[0].node
    changes = {"consumers": [{"name": f"C{n}", "node": node, "load": 1e3} for n in range(consumers)]}
    return STREET.replace(changes | {"simulation.step": 1, "simulation.duration": steps})


def cold_network_with(key, count, entry):
    consumer = {"node": "plant", "load": 1e3, "delta_t": 3, "heat_pump": {"cop": 4}}
    sections = {"fluid": "water", "consumers": [consumer], key: [entry(number) for number in range(count)]}
    return gx.District(**{"sources": [{"supply_temperature": 10}]} | sections)


def network_of(lines):
    content = json.dumps({"type": "MultiLineString", "coordinates": lines}).encode()
    return gx.read_network(file_of(content, "net.geojson"), unit="m", source=(0, 0))


def explorer_axis(count):
    app = opened("sweep-explorer")
    find(app, "Number of values").value = str(count)
    raise gx.InputError(banner(app))


def candidates(count):
    """The view opens with three fluids and four flows, so each concentration makes twelve candidates."""
    app = opened("antifreeze")
    find(app, "Concentrations (%)").value = "; ".join(f"{10 + n / 100:.2f}" for n in range(count // 12 + 1))
    raise gx.InputError(banner(app))


RANGES = {
    "operation.volume_flow": (5e-4, 1e-3),
    "fluid.concentration": (0.2, 0.3),
    "borehole.lead_length": (1, 2),
    "field.spacing": (5, 6),
    "borehole.zeta": (0, 1),
}
ATTEMPTS = {
    "Size of a file, including a saved project": [
        lambda count: gx.load(sparse_file(count)),
        lambda count: gx.read_loads(sparse_file(1000 * count)),
    ],
    "Size of an unpacked workbook": [lambda count: gx.read_loads(workbook_that_unpacks_to(count))],
    "Cells of a table that is read, or of a workbook that is written": [
        lambda count: gx.read_loads(file_of(b"1\n" * count)),
        lambda count: gx.export(result_of_zeros(count // 10, 11), "out.xlsx"),
    ],
    "Columns of a table": [lambda count: gx.read_entries(file_of(b"1;" * count), "boreholes")],
    "Rows of a sheet that is written": [lambda count: gx.export(result_of_zeros(count, 1), "out.xlsx")],
    "Characters of a name": [lambda count: WEHRLI.replace({"name": "n" * count})],
    "Characters in the source of an assumed value": [lambda count: WEHRLI.replace({"assumed": {"name": "n" * count}})],
    "Layers of the ground": [list_of(HOUSE, "ground.layers", {"thickness": 1, "conductivity": 2})],
    "Values that are marked as assumed": [
        lambda count: WEHRLI.replace({"assumed": {f"boreholes.{n}.depth": "a guess" for n in range(count)}})
    ],
    "Boreholes": [
        list_of(WEHRLI, "boreholes", {"depth": 100}),
        lambda count: WEHRLI.replace({"field.rows": count - 1, "field.columns": count - 1}),
        lambda count: gx.read_entries(file_of(b"name,depth (m)\n" + b"B,100\n" * count), "boreholes"),
        lambda count: gx.read_entries(file_of(b"name,depth (m)\n" + b"B,100\n" * 200 * count), "boreholes"),
    ],
    "Pipes": [
        list_of(WEHRLI, "pipes", {"from": "plant", "to": "a", "length": 1, "inner_diameter": 0.05}),
        list_of(STREET, "pipes", {"from": "plant", "to": "a", "length": 1}),
    ],
    "Consumers": [list_of(STREET, "consumers", {"node": "plant", "load": 1})],
    "Sources of a heat network": [list_of(STREET, "sources", {"mass_flow": 1})],
    "Positions of nodes": [list_of(STREET, "nodes", {"name": "plant", "x": 0, "y": 0})],
    "Rings in the main pipes of a plant": [
        lambda count: WEHRLI.replace(
            {
                "pipes": [
                    {"name": f"P{n}", "from": "plant", "to": "a", "length": 1, "inner_diameter": 0.05}
                    for n in range(count + 1)
                ]
            }
        )
    ],
    "Corners of a pipe": [lambda count: STREET.replace({"pipes.0.corners": [[0, 0]] * count})],
    "Heat pumps": [list_of(OFFICE, "heat_pumps", {"x": 1, "y": 1})],
    "Components, valve types, points of a pump's curve, or rows of a heat pump's table": [
        list_of(WEHRLI, "components", {"name": "c", "kv": 1}),
        list_of(WEHRLI, "valves", {"name": "v", "settings": [1, 2], "kv": [1, 2]}),
        list_of(WEHRLI, "pump.curve", {"volume_flow": 1e-3, "head": 1}),
        list_of(WEHRLI, "heat_pump.table", {"inlet_temperature": 0, "cop": 4}),
    ],
    "Rows of a fluid's table": [list_of(WEHRLI, "fluid.table", {"temperature": 0, "density": 1000})],
    "Tables of pipes, or rows of one": [
        list_of(WEHRLI, "pipe_tables", PIPE_TABLE),
        lambda count: WEHRLI.replace({"pipe_tables": [PIPE_TABLE | {"reynolds": [1] * count}]}),
    ],
    "Settings of a valve": [
        lambda count: WEHRLI.replace({"valves": [{"name": "v", "settings": [1] * count, "kv": [1] * count}]})
    ],
    "Points of a supply curve": [
        list_of(STREET, "source.supply_curve", {"outdoor_temperature": 0, "supply_temperature": 70})
    ],
    "Years in a plant's hourly series": [
        lambda count: HOUSE.replace({"loads": pd.DataFrame({"heating": np.ones(8760 * count), "cooling": 0.0})})
    ],
    "Readings that a response test keeps; the rows of a longer file are averaged": [
        lambda count: WEHRLI.replace({"response_test.time": np.arange(count)})
    ],
    "Samples in a heat network's time series": [
        lambda count: STREET.replace({"source.load": {"times": np.arange(count), "values": np.ones(count)}})
    ],
    "Corners of the boundary, or of all no-go zones together": [
        lambda count: gx.Plant(land={"boundary": [[n, n * n] for n in range(count + 1)]})
    ],
    "Parcels, or no-go zones": [list_of(WEHRLI, "land.no_go", [[0, 0], [1, 0], [0, 1]])],
    "Width of the plot": [lambda count: gx.Plant(land={"boundary": [[0, 0], [1000 * count, 0], [0, 100]]})],
    "Points in a GeoJSON file": [
        lambda count: gx.read_land(
            file_of(json.dumps({"type": "LineString", "coordinates": [[0, 0]] * count}).encode())
        )
    ],
    "Boreholes that `lay_out` places, or `route_pipes` connects": [
        lambda count: gx.route_pipes(HOUSE.replace({"field.rows": 1, "field.columns": count}))
    ],
    "Files of one network": [lambda count: gx.read_network(["net.geojson"] * count)],
    "Distance of any point from the middle of the network": [
        lambda count: network_of([[[0, 0], [1, 0], [2, 0], [1000 * count, 0]]])
    ],
    "Pairs of ends and lines within the joining distance": [
        lambda count: network_of([[[0, n / 1e4], [100, n / 1e4]] for n in range(int(count**0.5))])
    ],
    "Simulated years": [lambda count: HOUSE.replace({"simulation.years": count})],
    "Simulated time steps": [
        lambda count: gx.simulate(in_minute_steps(HOUSE, count)),
        lambda count: gx.size(in_minute_steps(HOUSE, 20 * count)),
        lambda count: gx.simulate(street_with(count, 1)),
    ],
    "Simulated boreholes, if any is tilted": [
        lambda count: gx.simulate(row_of_boreholes(count, **{"borehole.tilt": "5 deg"})),
    ],
    "Simulated boreholes": [
        lambda count: gx.simulate(row_of_boreholes(count)),
        lambda count: gx.size(row_of_boreholes(count)),
    ],
    "Boreholes in `borehole_heat`": [
        lambda count: gx.borehole_heat(row_of_boreholes(count, **{"simulation.years": 1})),
    ],
    "Heat pumps × time steps": [
        lambda count: gx.simulate(in_minute_steps(OFFICE, count // len(OFFICE.heat_pumps) + 1))
    ],
    "Boreholes × time steps in `borehole_heat`": [
        lambda count: gx.borehole_heat(in_minute_steps(row_of_boreholes(50), count // 50))
    ],
    "Consumers × time steps": [lambda count: gx.simulate(street_with(count // 100 + 1, 100))],
    "Pipes × time steps in a cold network": [
        lambda count: gx.simulate(
            cold_network_with("pipes", count // 175_200 + 1, lambda n: {"from": "plant", "to": f"n{n}", "length": 1})
        )
    ],
    "Sources of a cold network": [
        lambda count: gx.simulate(
            cold_network_with("sources", count, lambda n: {"supply_temperature": 10, "mass_flow": 1 if n else None})
        )
    ],
    "Points of a sweep": [
        lambda count: gx.sweep(gx.design, WEHRLI, {"borehole.depth": np.linspace(50, 60, count)}),
        lambda count: gx.sweep(gx.design, WEHRLI, {"borehole.depth": range(count**2)}),
        lambda count: gx.sweep(gx.design, WEHRLI, {"borehole.depth": range(50, 1051), "borehole.zeta": range(1000)}),
    ],
    "Values in a sweep's result": [
        lambda count: gx.sweep(gx.simulate, HOUSE, {"borehole.depth": np.linspace(90, 120, count // 175_200)})
    ],
    "Depths on the curve of `size_hybrid`": [lambda count: gx.size_hybrid(HOUSE, depths=10 + np.arange(count))],
    "Outages of `size_pipes`": [lambda count: gx.size_pipes(STREET, outages=[f"P{n}" for n in range(count)])],
    "Continuous ranges in `optimize`": [lambda count: gx.optimize(HOUSE, dict(list(RANGES.items())[:count]))],
    "Combinations of options in `optimize`": [
        lambda count: gx.optimize(HOUSE, {"borehole.lead_length": list(range(count))})
    ],
    "Values along an axis of the sweep explorer": [explorer_axis],
    "Keys in `explore`": [
        lambda count: gx.explore(gx.design, WEHRLI, {f"boreholes.{number}.depth": (50, 60) for number in range(count)})
    ],
    "Options of one key in `explore`": [
        lambda count: gx.explore(gx.design, WEHRLI, {"borehole.lead_length": list(range(count))})
    ],
    "Candidates in the antifreeze app": [candidates],
}


def refusal(attempt, count):
    """Return the type and message of the error that an attempt raises."""
    try:
        attempt(count)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return "not refused"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
    json.dump(
        {
            what: [refusal(attempt, maximum + 1) for attempt in ATTEMPTS[what]]
            for what, maximum in stated_limits().items()
        },
        sys.stdout,
    )
