"""The variables of results: what each means, and its kind of quantity."""

from ghxlab.model import units
from ghxlab.model.units import Kind

VARIABLES: dict[str, tuple[str, Kind | None]] = {
    "pressure_drop": ("pressure drop of the whole loop", units.PRESSURE),
    "field_pressure_drop": ("pressure drop without the components", units.PRESSURE),
    "pump_head": ("head, as a column of the fluid", units.LENGTH),
    "total_volume_flow": ("volume flow", units.VOLUME_FLOW),
    "mass_flow": ("mass flow", units.MASS_FLOW),
    "hydraulic_power": ("hydraulic power", units.POWER),
    "pump_power": ("electric power of the pump", units.POWER),
    "pump_efficiency": ("pump efficiency, wire to water", units.SHARE),
    "pump_share": ("pump's share of all electricity", units.SHARE),
    "pump_grade": ("grade of the electric pump power, A to F", None),
    "hydraulic_grade": ("grade of the hydraulic power, A to F", None),
    "pump_pressure": ("pressure that the pump gives", units.PRESSURE),
    "pump_speed": ("pump speed", units.SHARE),
    "available_pressure": ("most pressure that the pump can give at this flow", units.PRESSURE),
    "operating_flow": ("flow of the unthrottled pump", units.VOLUME_FLOW),
    "operating_pressure": ("pressure of the unthrottled pump", units.PRESSURE),
    "heat_pump_power": ("electric power of the heat pump", units.POWER),
    "ground_load": ("heat drawn from the ground", units.HEAT_FLOW),
    "specific_extraction": ("heat drawn per length of borehole", units.LINEAR_HEAT_FLOW),
    "delta_t": ("temperature spread across the heat pump", units.TEMPERATURE_DIFFERENCE),
    "return_temperature": ("temperature entering the boreholes at the end of the peak", units.TEMPERATURE),
    "source_temperature": ("temperature leaving the boreholes at the end of the peak", units.TEMPERATURE),
    "freezing_point": ("freezing point", units.TEMPERATURE),
    "frost_margin": ("frost margin", units.TEMPERATURE_DIFFERENCE),
    "index_borehole": ("borehole with the worst path", None),
    "loss": ("loss of each part of the worst path", units.PRESSURE),
    "depth": ("depth", units.LENGTH),
    "volume_flow": ("flow through the borehole", units.VOLUME_FLOW),
    "velocity": ("velocity in the probe", units.VELOCITY),
    "reynolds": ("Reynolds number in the probe", units.NUMBER),
    "friction_factor": ("friction factor of the probe", units.NUMBER),
    "pressure_gradient": ("friction loss per length of probe pipe", units.PRESSURE_GRADIENT),
    "probe_loss": ("friction loss in the probe", units.PRESSURE),
    "fitting_loss": ("loss in the probe's foot and fittings", units.PRESSURE),
    "lead_loss": ("loss in the leads", units.PRESSURE),
    "valve_loss": ("loss in the valve", units.PRESSURE),
    "main_loss": ("loss in the mains on the borehole's path", units.PRESSURE),
    "wanted_flow": ("wanted flow", units.VOLUME_FLOW),
    "node": ("node on which the borehole's circuit hangs", None),
    "after": ("borehole before it in the series", None),
    "near_node": ("pipe's end toward the plant", None),
    "far_node": ("pipe's end toward the boreholes", None),
    "valve": ("type of the valve", None),
    "kv": ("Kv of the valve", units.KV),
    "setting": ("handwheel setting", units.NUMBER),
    "pipe_flow": ("flow in the supply pipe", units.VOLUME_FLOW),
    "pipe_velocity": ("velocity in the supply pipe", units.VELOCITY),
    "pipe_reynolds": ("Reynolds number in the supply pipe", units.NUMBER),
    "pipe_loss": ("loss of supply and return together", units.PRESSURE),
    "ground_temperature": ("undisturbed mean ground temperature", units.TEMPERATURE),
    "g_function": ("g-function at the end of the peak", units.NUMBER),
    "nusselt": ("Nusselt number in the probe", units.NUMBER),
    "film_coefficient": ("film coefficient in the probe", units.FILM_COEFFICIENT),
    "borehole_resistance": ("effective borehole resistance", units.RESISTANCE),
    "minimum_mass_flow": ("least advisable flow through the borehole", units.MASS_FLOW),
    "findings": ("findings, one to a line", None),
    "flagged": ("whether the finding applies", None),
    "error": ("why the point is impossible", None),
}


def attributes(name: str) -> dict[str, str]:
    long_name, kind = VARIABLES[name]
    return kind_attributes(name, long_name, kind)


def kind_attributes(name: str, long_name: str, kind: Kind | None) -> dict[str, str]:
    if kind is None:
        return {"long_name": long_name, "units": "1"}
    return {"long_name": long_name, "units": kind.unit, "quantity": kind.name, "variable": name}
