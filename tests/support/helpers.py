import itertools
from pathlib import Path

import numpy as np
import pytest

import ghxlab as gx

ROOT = Path(__file__).parents[2]
CONSTANT_FLUID = {
    "density": 1000,
    "viscosity": 0.002,
    "heat_capacity": 4000,
    "conductivity": 0.5,
    "freezing_point": -20,
}


def codes(result):
    return {finding.code for finding in gx.findings(result)}


def message(result, code):
    return next(finding.message for finding in gx.findings(result) if finding.code == code)


def field_of(boreholes, pipes=(), flow=1e-3, **sections):
    """A plant of single U in 32 mm pipe, with a fluid of 2 mm²/s."""
    shared = {"probe": "single U", "pipe_inner_diameter": 0.032, "depth": 100} | sections.pop("borehole", {})
    sections = {"fluid": CONSTANT_FLUID, "operation": {"volume_flow": flow}} | sections
    return gx.Plant(borehole=shared, boreholes=boreholes, pipes=pipes, **sections)


def pipe(start, end, length=10, diameter=0.05, **more):
    return {
        "name": f"{start}-{end}",
        "from": start,
        "to": end,
        "length": length,
        "inner_diameter": diameter,
        **more,
    }


def assert_same_as_a_loop(analysis, plant, axes):
    swept = gx.sweep(analysis, plant, axes)
    for values in itertools.product(*axes.values()):
        changes = dict(zip(axes, values, strict=True))
        point = swept.sel(changes)
        try:
            single = analysis(plant.replace(changes))
        except gx.InputError:
            assert np.isnan(point.pressure_drop)
            assert point.error.item()
            continue
        point = point.sel(borehole=single.borehole)
        assert point.error == ""
        assert point.findings.item() == single.findings.item()
        for name, expected in single.data_vars.items():
            if expected.dtype.kind == "f":
                np.testing.assert_allclose(point[name], expected, rtol=1e-6, atol=1e-9, err_msg=name)


def measured(name):
    return gx.measurement(name) or pytest.skip(f"{name} is missing: run `ghxlab download`")
