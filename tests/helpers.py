import ghxlab as gx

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
