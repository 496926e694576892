"""An open laboratory for the hydraulics and heat of ground-source heat pump loops and heat networks.

The names in `__all__` are the public interface; everything else may change.
"""

from ghxlab.analysis.fluids.antifreeze_factors import antifreeze_factors, power_parameter
from ghxlab.analysis.ground.borehole_heat import borehole_heat
from ghxlab.analysis.ground.ground_map import ground_map
from ghxlab.analysis.hydraulics.friction_factor import friction_factor
from ghxlab.analysis.layout.lay_out import lay_out
from ghxlab.analysis.layout.route_pipes import route_pipes
from ghxlab.analysis.optimization.optimize import optimize
from ghxlab.analysis.pipe_sizing.size_pipes import size_pipes
from ghxlab.analysis.pumps.circulators import circulator_efficiency, energy_efficiency_index
from ghxlab.analysis.simulation.simulate import g_function, simulate
from ghxlab.analysis.sizing.hybrid import size_hybrid
from ghxlab.analysis.sizing.size import size
from ghxlab.analysis.steady.balance import balance
from ghxlab.analysis.steady.design import design
from ghxlab.analysis.steady.optimize_flows import optimize_flows
from ghxlab.analysis.sweeps.sweep import sweep
from ghxlab.analysis.typical.complete import complete
from ghxlab.apps.exploring import explore
from ghxlab.errors import InputError, SolverError
from ghxlab.exercises import check_answer
from ghxlab.exporting import export
from ghxlab.files.land_file import read_land
from ghxlab.files.maps.network_file import read_network
from ghxlab.files.measurements import measurement
from ghxlab.files.project import example, load, save
from ghxlab.files.result_tables import table
from ghxlab.files.tables.entries import read_entries
from ghxlab.files.tables.loads.hourly_series import read_weather
from ghxlab.files.tables.loads.loads import read_loads
from ghxlab.model.district.district import District
from ghxlab.model.fluids.fluid import Fluid, fluid
from ghxlab.model.plant.plant import Plant
from ghxlab.model.results.findings import Finding, findings
from ghxlab.model.results.layout import Layout
from ghxlab.model.results.optimum import Optimum
from ghxlab.plots import plot
from ghxlab.reports import report
from ghxlab.reports.notebook import show_well_in_notebooks as _show_well_in_notebooks
from ghxlab.response_tests import response_test
from ghxlab.studies import published, validate
from ghxlab.studies.reproduction import reproduce

__version__ = "0.1.0"

__all__ = [
    "District",
    "Finding",
    "Fluid",
    "InputError",
    "Layout",
    "Optimum",
    "Plant",
    "SolverError",
    "antifreeze_factors",
    "balance",
    "borehole_heat",
    "check_answer",
    "circulator_efficiency",
    "complete",
    "design",
    "energy_efficiency_index",
    "example",
    "explore",
    "export",
    "findings",
    "fluid",
    "friction_factor",
    "g_function",
    "ground_map",
    "lay_out",
    "load",
    "measurement",
    "optimize",
    "optimize_flows",
    "plot",
    "power_parameter",
    "published",
    "read_entries",
    "read_land",
    "read_loads",
    "read_network",
    "read_weather",
    "report",
    "reproduce",
    "response_test",
    "route_pipes",
    "save",
    "simulate",
    "size",
    "size_hybrid",
    "size_pipes",
    "sweep",
    "table",
    "validate",
]

_show_well_in_notebooks()
