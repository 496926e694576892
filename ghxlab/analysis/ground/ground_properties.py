"""The ground's undisturbed temperature and heat capacity, with defaults for what is not given."""

from ghxlab.analysis.results.collector import Results
from ghxlab.analysis.steady.operating_point import OperatingPoint, needed
from ghxlab.arrays import Floats
from ghxlab.model.plant.site import Ground
from ghxlab.physics.ground.peak_load_response import SURFACE_EXCESS, TYPICAL_HEAT_CAPACITY, mean_temperature


def undisturbed_temperature(operating_point: OperatingPoint, purpose: str, results: Results) -> Floats:
    """Return the mean undisturbed ground temperature along each borehole, in °C, as [borehole, point].

    `purpose` tells the user why the temperature is needed, in case it is missing.
    """
    site = operating_point.ground
    surface = site.surface_temperature
    if surface is None:
        air = needed(
            site.air_temperature, "ground.surface_temperature", f"{purpose}, so give it or the air_temperature"
        )
        excess = SURFACE_EXCESS[site.region]
        results.assume(f"The ground's surface is {excess} K warmer than the air, as in the Swiss {site.region}.")
        surface = air + excess
    if "gradient" not in site.given():
        results.assume("The ground has no temperature gradient.")
    buried_depth = operating_point.field.column("buried_depth", 0.0)
    return mean_temperature(surface, site.gradient, buried_depth, operating_point.depth)


def ground_heat_capacity(site: Ground, results: Results) -> float:
    """Return the ground's volumetric heat capacity in J/(m³ K), or a typical value if none is given."""
    if site.volumetric_heat_capacity is None:
        results.assume("The ground's volumetric heat capacity is 2.08 MJ/(m³ K).")
        return TYPICAL_HEAT_CAPACITY
    return site.volumetric_heat_capacity
