"""GHEtool on the example house, in an environment of its own. Prints its figures as JSON."""

import json
import resource
import sys
import time
from statistics import median

import numpy as np
import pygfunction as gt
from GHEtool import (
    Borefield,
    ConstantFlowRate,
    DoubleUTube,
    GroundConstantTemperature,
    HourlyGeothermalLoad,
    TemperatureDependentFluidData,
)

LOADS = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1)


def new_field(spacing: float) -> Borefield:
    field = Borefield(load=HourlyGeothermalLoad(LOADS[:, 0], LOADS[:, 1], simulation_period=20))
    field.ground_data = GroundConstantTemperature(2.0, 10, 2.4e6)
    field.borefield = gt.borefield.Borefield.rectangle_field(2, 2, spacing, spacing, 120, 1, 0.075)
    field.fluid_data = TemperatureDependentFluidData("MPG", 25, mass_percentage=True)
    field.flow_data = ConstantFlowRate(mfr=0.2)
    field.pipe_data = DoubleUTube(1.5, 0.013, 0.016, 0.4, 0.04)
    field.set_min_fluid_temperature(2)
    field.set_max_fluid_temperature(17)
    return field


def simulate(spacing: float) -> float:
    field = new_field(spacing)
    field.calculate_temperatures(hourly=True)
    return float(field.results.min_temperature)


def size(spacing: float) -> float:
    return float(new_field(spacing).size_L4(120))


figures = {}
for action, repeats in ((simulate, 5), (size, 3)):
    times = []
    for number in range(repeats + 1):
        start = time.perf_counter()
        value = action(6 + number * 1e-6)
        times.append(time.perf_counter() - start)
    figures[action.__name__] = {"seconds": median(times[1:]), "value": value}
print(json.dumps(figures | {"megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}))
