"""The series of a heat network that a sweep or a workbook leaves out if it would be too large with them."""

DETAIL_SERIES = (
    "pipe_mass_flow", "pipe_velocity", "pipe_reynolds", "pipe_gradient", "node_supply_pressure", "node_return_pressure",
    "source_flow", "source_power", "source_inlet_temperature", "source_outlet_temperature",
    "source_pressure_difference",
)  # fmt: skip
