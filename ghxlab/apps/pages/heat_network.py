"""The heat network app, which simulates a district and draws it at one time step."""

import ipywidgets as widgets
import xarray as xr
from matplotlib.figure import Figure

import ghxlab as gx
from ghxlab.apps.widgets.answer import (
    PIPES,
    SUMMARY,
    Answer,
    Table,
    headline_values,
    summary_table,
)
from ghxlab.apps.widgets.frame import App
from ghxlab.apps.widgets.inputs import groups
from ghxlab.apps.widgets.inputs.app_inputs import AppOption
from ghxlab.apps.widgets.inputs.district_groups import pipe_group, surroundings_group
from ghxlab.apps.widgets.inputs.entry_tables import ENTRY_NAME, EntryTable
from ghxlab.apps.widgets.inputs.key_inputs import Group, Input, Select, TextBox, set_options
from ghxlab.plots.district import draw_district

HEADLINES = {
    "heat_lost": "Heat loss",
    "loss_share": "Heat loss as a share of the heat supplied",
    "highest_pressure_drop": "Maximum pressure difference at the source",
    "worst_consumer": "Consumer of the index circuit",
    "lowest_supply_temperature": "Minimum supply temperature at a consumer",
}
_PIPE_COLUMNS = {
    "name": "Name",
    "from": "From node",
    "to": "To node",
    "length": "Length",
    "size": "Nominal size",
    "inner_diameter": "Inner diameter",
    "outer_diameter": "Outer diameter",
    "casing_diameter": "Casing diameter",
    "insulation_thickness": "Insulation thickness",
    "roughness": "Roughness",
}
_CONSUMER_COLUMNS = {
    "name": "Name",
    "node": "Connected to node",
    "load": "Heat load",
    "share": "Share of the total load",
    "height": "Elevation",
    "bypass_flow": "Bypass flow",
}
_PIPE_RESULTS = ["loss_coefficient", "highest_gradient", "highest_velocity"]


class HeatNetwork(App):
    """Simulates a district once after each edit. Choosing another time step or consumer only redraws the plot."""

    title = "Heat network"
    purpose = "Enter pipes and consumers, and follow the temperature and the pressure through the network over time."
    figure_description = (
        "The network coloured by temperature, and the temperature and pressure along the route to one consumer"
    )
    model = gx.District
    first_example = "reininghaus"
    figure_size = (9.6, 7.8)

    def groups(self) -> list[Group]:
        self._simulated: tuple[gx.District, xr.Dataset] | None = None  # the last district, and its result
        self._slider = widgets.IntSlider(0, 0, 0, description="Time step shown", continuous_update=False)
        self._consumer = widgets.Dropdown(description="Show the route to consumer")
        pipes = EntryTable(
            "pipes",
            "pipe",
            _PIPE_COLUMNS,
            {"from": "plant", "to": ENTRY_NAME, "length": 100.0, "size": "DN 50"},
            "Each row stands for a supply pipe and its return pipe. Give either a nominal size or the inner and outer "
            "diameters, and either the casing diameter or the insulation thickness. A nominal size includes a casing.",
            accepts_upload=True,
        )
        consumers = EntryTable(
            "consumers",
            "consumer",
            _CONSUMER_COLUMNS,
            {"node": "plant", "load": 0.0},
            "Give each consumer either its own heat load or a share of the total load.",
            accepts_upload=True,
        )
        return [
            Group("View", [AppOption(self._slider), AppOption(self._consumer)], is_open=True),
            _operation_group(),
            Group("Table of pipes", [pipes], is_wide=True),
            Group("Table of consumers", [consumers], is_wide=True),
            pipe_group(),
            surroundings_group(),
            groups.fluid(),
            groups.project(),
        ]

    def answer(self, plant: gx.District, figure: Figure, units: str) -> Answer:
        result = self._result(plant)
        if "node_supply_temperature" not in result:
            raise gx.InputError(
                "This network has too many nodes and time steps to be drawn. "
                "Shorten the duration, or choose a longer time step."
            )
        names = result["consumer"].values.tolist()
        chosen = self._consumer.value if self._consumer.value in names else result["farthest_consumer"].item()
        set_options(self._consumer, names, chosen)
        draw_district(figure, result, self._slider.value, chosen, units)
        headlines = headline_values(result, HEADLINES)
        tables = {
            SUMMARY: summary_table(result, units),
            PIPES: Table("Results for each pipe", gx.table(result, _PIPE_RESULTS, units=units).reset_index()),
        }
        return Answer(result, gx.findings(result), headlines, tables)

    def _result(self, district: gx.District) -> xr.Dataset:
        """Return the district's simulation, which is repeated only if the district has changed."""
        if self._simulated is not None and self._simulated[0] is district:
            return self._simulated[1]
        self.report_progress(0.3, "Simulating")
        if not district.consumers:
            self._consumer.options = ()
        result = gx.simulate(district)
        self._slider.max = result.sizes["time"] - 1
        if self._simulated is None:
            # The app opens at the lowest flow, when the water cools most on its way.
            self._slider.value = int(result["mass_flow"].values.argmin())
        self._simulated = district, result
        return result


def _operation_group() -> Group:
    inputs: list[Input] = [
        TextBox(
            "source.supply_temperature",
            "Supply temperature",
            "For values that change over time, open a project file together with its tables.",
        ),
        TextBox("consumer.return_temperature", "Return temperature"),
        TextBox(
            "consumer.delta_t",
            "Temperature difference ΔT",
            "Give either the temperature at which the water leaves each consumer, or the ΔT across each consumer.",
        ),
        TextBox(
            "consumer.bypass_flow",
            "Bypass flow per consumer",
            "This flow passes the consumer without being cooled, and keeps its supply pipe warm.",
        ),
        TextBox("consumer.pressure_difference", "Pressure difference that each consumer needs"),
        TextBox("source.load", "Total heat load", "It is divided among the consumers that have a share."),
        TextBox("source.pump_efficiency", "Pump efficiency"),
        Select(
            "simulation.pipe_model",
            "Pipe model",
            'The models differ in the thermal capacity that they include. "steady" has none, "plug flow" has that of '
            'the water, "wall" adds the steel and the insulation, and "soil" adds the soil.',
        ),
        TextBox("simulation.duration", "Duration of the simulation"),
        TextBox("simulation.step", "Time step"),
    ]
    return Group("Operation", inputs, is_open=True)
