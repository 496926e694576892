"""The ways in which a field's valves may be set."""

import numpy as np
import xarray as xr

from ghxlab.analysis.steady.balance import balance
from ghxlab.analysis.steady.optimize_flows import optimize_flows
from ghxlab.errors import InputError
from ghxlab.model.plant.plant import Plant, borefield_of

AS_SET, BALANCED, LEAST_HEAD, BY_DEPTH, OPEN = STRATEGIES = ("as set", "balanced", "least head", "by depth", "open")
LEEWAY = 0.95, 1.15  # around the wanted flows, as in scenario 2 of Lundgård (2022)


def check_valves(plant: Plant) -> None:
    if not borefield_of(plant).has_valve.any():
        raise InputError('valve_strategy: the plant has no valves; name one, as in borehole.valve = "STAD 25"')


def with_valves_set(plant: Plant, strategy: str, run: xr.Dataset | None) -> Plant:
    """`run` is a simulation of a like plant, as for `at_steady_duty`."""
    if strategy == AS_SET:
        return plant
    field = borefield_of(plant)
    if strategy == OPEN:
        settings = [max(valve.settings) if valve else np.nan for valve in field.valve_types]
    else:
        if strategy == BY_DEPTH:
            steady = at_steady_operating_point(plant, run).replace(
                {"borehole.volume_flow": None, "boreholes.*.volume_flow": None}
            )
        else:
            steady = at_steady_operating_point(plant, run)
        result = balance(steady)
        if strategy == LEAST_HEAD:
            wanted = result["wanted_flow"].values
            result = optimize_flows(steady, lower=LEEWAY[0] * wanted, upper=LEEWAY[1] * wanted)
        settings = result["setting"].values.tolist()
    # A valve that is shut has been taken out of service, and stays so.
    return plant.replace({"boreholes.*.setting": np.where(field.is_shut & field.has_valve, 0.0, settings)})


def at_steady_operating_point(plant: Plant, run: xr.Dataset | None) -> Plant:
    """The field alone, at one flow and temperature; what the plant does not state of these is the run's."""
    operation, changes = plant.operation, dict[str, object]()
    changes |= dict.fromkeys(("heat_pump", "heat_pumps", "building_loop", "ground", "pump", "components"))
    if run is not None and (plant.heat_pumps or (operation.mass_flow is None and operation.volume_flow is None)):
        changes["operation.mass_flow"] = run["largest_mass_flow"].item()
    temperature = operation.temperature
    if temperature is None and run is not None:
        temperature = run["lowest_temperature"].item()
    if temperature is not None and plant.fluid is not None:
        changes["operation.temperature"] = float(np.clip(temperature, *plant.fluid.temperature_range))
    return plant.replace(changes)
