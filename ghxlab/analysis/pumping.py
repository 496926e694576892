"""The electric power of the pump."""

from ghxlab.analysis.losses import Flowing
from ghxlab.analysis.results import Results
from ghxlab.arrays import Floats, ratio


def report_pump(flowing: Flowing, results: Results) -> Floats | None:
    """The pump's electric power, if the plant says enough about its pump."""
    pump, hydraulic = flowing.loop.duty.plant.pump, flowing.total * flowing.pressure_drop
    power: Floats
    if pump is not None and pump.efficiency is not None:
        power = hydraulic / pump.efficiency
    elif pump is not None and pump.power is not None:
        power = pump.power
        results.assume("pump.power is a reading at one duty, and is not scaled to others.")
        results.flag(
            "pump_too_small",
            hydraulic > power,
            "The loop needs {hydraulic:.4g} W of hydraulic power, more than the {power:.4g} W that the pump draws.",
            hydraulic=hydraulic,
            power=power,
        )
    else:
        return None
    results.add(pump_power=power, pump_efficiency=ratio(hydraulic, power))
    return power
