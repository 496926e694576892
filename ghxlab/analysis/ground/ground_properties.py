"""The ground's temperature and heat capacity, with the defaults that stand in for what is not given."""

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint, needed
from ghxlab.arrays import Floats
from ghxlab.model.plant.site import Ground
from ghxlab.physics.ground import peak_load_response as ground


def undisturbed_temperature(operating_point: OperatingPoint, site: Ground, purpose: str, results: Results) -> Floats:
    """The mean along each borehole."""
    surface = site.surface_temperature
    if surface is None:
        air = needed(site.air_temperature, "ground.surface_temperature", f"{purpose}; or give air_temperature")
        excess = ground.SURFACE_EXCESS[site.region]
        results.assume(f"The ground's surface is {excess} K warmer than the air, as in the Swiss {site.region}.")
        surface = air + excess
    if "gradient" not in site.given():
        results.assume("The ground has no temperature gradient.")
    return ground.mean_temperature(
        surface, site.gradient, operating_point.field.column("buried_depth", 0.0), operating_point.depth
    )


def ground_heat_capacity(site: Ground, results: Results) -> float:
    if site.volumetric_heat_capacity is None:
        results.assume("The ground stores 2.08 MJ/(m³ K).")
        return ground.TYPICAL_HEAT_CAPACITY
    return site.volumetric_heat_capacity
