"""Small cold networks for the tests."""

import numpy as np

import ghxlab as gx

BRINE = {"density": 1040.0, "viscosity": 0.004, "heat_capacity": 3800.0, "conductivity": 0.48}  # constant, in SI
SOIL = {"temperature": 9.0, "soil_conductivity": 1.5, "soil_volumetric_heat_capacity": 2.2e6, "depth": 1.0}
PLASTIC = {"inner_diameter": 0.04, "outer_diameter": 0.05, "insulation_thickness": 0, "wall_conductivity": 0.4}
PLASTIC |= {"wall_volumetric_heat_capacity": 1.8e6}
HEAT_PUMP = {"cop": 4.0, "cop_slope": 0.09, "cooling_cop": 7.0, "cooling_cop_slope": -0.12}


def borefield(columns=3, depth=120.0, **sections):
    """A row of boreholes with a given resistance, whose g-function is quick to compute."""
    return {
        "ground": {"conductivity": 2.2, "volumetric_heat_capacity": 2.3e6, "surface_temperature": 11.0, "gradient": 0},
        "field": {"rows": 1, "columns": columns, "spacing": 8.0},
        "borehole": {
            "depth": depth,
            "buried_depth": 1.0,
            "diameter": 0.14,
            "probe": "single U",
            "pipe_inner_diameter": 0.032,
            "effective_resistance": 0.12,
        },
    } | sections


def hourly(heating=0.0, cooling=0.0, side="ground"):
    """A year of loads in W, in which these values repeat."""
    return {"heating": np.resize(heating, 8760) * 1.0, "cooling": np.resize(cooling, 8760) * 1.0, "side": side}


def street(hours=48, **sections):
    """One heat pump at the end of 100 m of bare pipe, unless the sections say otherwise."""
    return gx.District(
        **{
            "fluid": BRINE,
            "simulation": {"duration": 3600 * hours},
            "surroundings": SOIL,
            "pipe": PLASTIC,
            "pipes": [{"from": "plant", "to": "a", "length": 100}],
            "consumer": {"heat_pump": {"cop": 4.0}},
            "consumers": [{"node": "a", "loads": hourly(6000), "mass_flow": 0.5}],
        }
        | ({} if "sources" in sections else {"source": {"borefield": borefield()}})
        | sections
    )


def imbalance(result):
    """The error of the heat balance, as a share of all the heat that is moved."""
    parts = [result[name].item() for name in ("heat_delivered", "heat_lost", "heat_stored")]
    step = result.time.values[0]
    moved = step * np.abs(result.consumer_load.values).sum() + np.abs(parts[1:]).sum()
    return abs(result.heat_supplied.item() - sum(parts)) / (moved + 1.0)


def messages(result, code):
    return " ".join(finding.message for finding in gx.findings(result) if finding.code == code)
