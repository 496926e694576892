"""The publications on which a result rests."""

import xarray as xr

from ghxlab.model.district.district import District
from ghxlab.model.fluids.fluid_names import catalogue, mixture_names
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.valves import catalogue_valves
from ghxlab.resources import shipped_toml

_FRICTION_LAWS = {"colebrook": "Colebrook (1939)", "haaland": "Haaland (1983)", "churchill": "Churchill (1977)"}
_BALANCING = "Balancing, and the flows that need the minimum pump head: Lundgård (2022)."
# If a result has the variable, its analysis has used the method of this source.
_METHODS = {
    "frost_margin": "Convective heat transfer coefficient: Gnielinski, as in Huber and Ochs (2007).",
    "specific_extraction": "Frost check, limits of heat extraction and target pumping share: Huber and Ochs (2007).",
    "hydraulic_grade": "Grades of pump power: Kavanaugh and Rafferty (2015), as in Gagné-Boisvert (2017).",
    "wanted_flow": _BALANCING,
    "valve_strategy": _BALANCING,
    "g": "Ground: the finite line source of Cimmino and Bernier (2014).",
    "lowest_temperature": (
        "Ground: the finite line source of Cimmino and Bernier (2014), with a uniform wall temperature or with one "
        "inlet temperature after Cimmino (2015). Borehole resistance: Claesson and Hellström (2011)."
    ),
    "fitted_conductivity": (
        "Response test: the infinite line source, and a fit of the borehole's thermal capacity in the cylinder source "
        "of Carslaw and Jaeger (1959), with the finite length after Cimmino and Bernier (2014)."
    ),
    "monthly_pump_energy": "Pump electricity from monthly loads: the GHEtool course.",
    "groundwater_peclet": "Groundwater flow: the moving finite line source of Molina-Giraldo et al. (2011).",
    "ashrae_depth": "ASHRAE sizing equation: Ahmadfard and Bernier (2018).",
    "auxiliary_energy": "Building zones and building loops: Gagné-Boisvert (2017).",
    "heat_supplied": "Pipes of heat networks: plug flow with thermal capacity, as compared by Salzmann (2017).",
}
_OF_COLD_NETWORKS = {
    "heat_supplied": "Pipes of cold networks: a heat balance of each piece of pipe, by the implicit Euler method."
}


def sources(result: xr.Dataset, model: Plant | District | None) -> list[str]:
    """Return one line for each method and each set of data that the result rests on, with its source."""
    methods = _METHODS | _OF_COLD_NETWORKS if "pipe_heat_share" in result else _METHODS
    lines = [line for name, line in methods.items() if name in result.variables]
    if model is None or "fitted_conductivity" in result:
        return list(dict.fromkeys(lines))
    law = model.hydraulics.friction
    author = _FRICTION_LAWS.get(law, law.capitalize())
    lines.append(f"Pipe friction: the Darcy-Weisbach equation, with the friction factor of {author}.")
    name = (model.fluid.name if model.fluid else "water") or ""
    if name in catalogue():
        lines.append(f"{name}: {catalogue()[name]['source']}.")
    # A simulation may replace a catalogue fluid, whose data cover few temperatures, with a similar mixture.
    may_be_replaced = name in catalogue() and "lowest_temperature" in result
    if name in mixture_names() or may_be_replaced or "fluid" in result.variables:
        lines.append("Antifreeze properties: Melinder (2010), through SecondaryCoolantProps.")
    if name == "water":
        lines.append("Water properties: IAPWS-IF97, and IAPWS 2008 and 2011.")
    if isinstance(model, Plant):
        if model.pump and (model.pump.efficiency_class or model.pump.nominal_flow):
            lines.append("Efficiency of circulators: Gagné-Boisvert (2017).")
        if any(model.corrections.given().values()):
            lines.append("Corrections for antifreeze: Gagné-Boisvert (2017).")
        if borefield_of(model).is_coaxial.any():
            lines.append("Annulus: friction after Gnielinski (2010), and laminar convection after Hellström (1991).")
        if (borefield_of(model).column("rib_height", 0.0) > 0).any():
            lines.append("Friction and convection in ribbed pipes: Ravigururajan and Bergles (1996).")
        listed = [valve.name for valve, _ in borefield_of(model).valve_groups() if valve in catalogue_valves()]
        lines += [f"{valve}: {shipped_toml('catalogues/valves.toml')[valve]['source']}." for valve in listed]
    return list(dict.fromkeys(lines))
