"""The publications on which a result rests."""

import xarray as xr

from ghxlab.model.district.district import District
from ghxlab.model.fluids.fluid_names import catalogue, mixture_names
from ghxlab.model.plant.plant import Plant, borefield_of
from ghxlab.model.plant.valves import catalogue_valves
from ghxlab.resources import shipped_toml

_LAWS = {"colebrook": "Colebrook (1939)", "haaland": "Haaland (1983)", "churchill": "Churchill (1977)"}
# A variable that a result has, and where its method is from.
_METHODS = {
    "frost_margin": "Film coefficient: Gnielinski, as in Huber and Ochs (2007).",
    "specific_extraction": "Frost check, limits of extraction and the aim for the pump's share: Huber and Ochs (2007).",
    "hydraulic_grade": "Grades of pump power: Kavanaugh and Rafferty (2015), as in Gagné-Boisvert (2017).",
    "wanted_flow": "Balancing, and the flows of least head: Lundgård (2022).",
    "valve_strategy": "Balancing, and the flows of least head: Lundgård (2022).",
    "g": "Ground: the finite line source of Cimmino and Bernier (2014).",
    "lowest_temperature": (
        "Ground: the finite line source of Cimmino and Bernier (2014), with a uniform wall temperature or with one "
        "inlet temperature after Cimmino (2015). Borehole resistance: Claesson and Hellström (2011)."
    ),
    "monthly_pump_energy": "The estimate from monthly loads: the GHEtool course.",
    "ashrae_depth": "ASHRAE's equation: Ahmadfard and Bernier (2018).",
    "heating_energy": "Rooms and building loops: Gagné-Boisvert (2017).",
    "heat_supplied": "Pipes of heat networks: plug flow with stored heat, as compared by Salzmann (2017).",
}


def sources(result: xr.Dataset, model: Plant | District | None) -> list[str]:
    lines = [line for name, line in _METHODS.items() if name in result.variables]
    if model is None:
        return list(dict.fromkeys(lines))
    law = model.hydraulics.friction
    lines.append(f"Friction: Darcy and Weisbach, with the factor of {_LAWS.get(law, law.capitalize())}.")
    name = (model.fluid.name if model.fluid else "water") or ""
    if name in catalogue():
        lines.append(f"{name}: {catalogue()[name]['source']}.")
    if (
        name in mixture_names()
        or (name in catalogue() and "lowest_temperature" in result)
        or "fluid" in result.variables
    ):
        lines.append("Antifreezes: Melinder (2010), by SecondaryCoolantProps.")
    lines += ["Water: IAPWS-IF97, and IAPWS 2008 and 2011."] * (name == "water")
    if isinstance(model, Plant):
        if model.pump and (model.pump.efficiency_class or model.pump.nominal_flow):
            lines.append("Efficiency of circulators: Gagné-Boisvert (2017).")
        if any(model.corrections.given().values()):
            lines.append("Corrections for antifreeze: Gagné-Boisvert (2017).")
        listed = [valve.name for valve, _ in borefield_of(model).valve_groups() if valve in catalogue_valves()]
        lines += [f"{valve}: {shipped_toml('catalogues/valves.toml')[valve]['source']}." for valve in listed]
    return list(dict.fromkeys(lines))
