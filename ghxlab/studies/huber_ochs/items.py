"""The tables of Huber and Ochs (2007), and the results of their spreadsheet EWSDruck."""

from ghxlab.studies.huber_ochs import flow_series, ground_temperatures, minimum_flow, sheet
from ghxlab.studies.reproduction.item import ASSUMED, DIFFERS, Item

_LESSON = 3
_RATED_VALUES = (
    "The rated pressure drops of the manifold, the flow meter and the other parts are imposed from the measurement at "
    "2700 kg/h, as in the report."
)

ITEMS: tuple[Item, ...] = (
    Item(
        name="table 3-1",
        title="Undisturbed ground temperature at three Swiss sites",
        status=ASSUMED,
        note="The report does not give the surface temperature and the geothermal gradient of each site, so these two "
        "are calibrated to its column. The agreement shows only that each column is a straight line. The values hold "
        "at the given depth, so the mean along a borehole is the value at half its depth.",
        lesson=_LESSON,
        compute=ground_temperatures.temperature_table,
        parameters=ground_temperatures.PARAMETERS,
    ),
    Item(
        name="equation 3-18",
        aliases=("minimum flow",),
        title="Minimum flow of the Wehrli plant, and the fluid temperatures after five days at full load",
        status=ASSUMED,
        note="The minimum flow of a borehole is its depth H divided by the specific heat capacity cp and by the "
        "borehole resistance Rb. Rb depends on the flow, so the equation is solved where the two upper lines cross. "
        "The report gives no number to compare with. The temperatures rest on a calibrated geothermal gradient, and "
        "the thermal conductivities of the glycols are assumed.",
        form="The report has no such figure; the curves are inferred from equations 3-14 and 3-18.",
        lesson=_LESSON,
        compute=minimum_flow.minimum_flow_figure,
        parameters=minimum_flow.PARAMETERS,
    ),
    Item(
        name="table 4-1",
        title="Measured pressure drops of the Wehrli plant, beside the computed ones",
        status=ASSUMED,
        note="Ch. Wehrli measured these values, and the report gives them in mbar (10 mbar are 1 kPa). In the "
        "published case the computed total is 6 to 10 % below the measured one, as the report's own is (table 4-3). "
        "From 2000 kg/h on, most of that gap is in the U-tubes and the connecting pipes, and its cause is unknown. "
        f"{_RATED_VALUES}",
        lesson=_LESSON,
        compute=flow_series.measured_table,
        parameters=flow_series.PARAMETERS,
    ),
    Item(
        name="the sheet",
        aliases=("sheet", "figure 4-2", "figure 5-1", "figure 5-3"),
        title="Results of the spreadsheet EWSDruck for the Wehrli plant",
        status=DIFFERS,
        note="The return temperature differs. The spreadsheet puts the flow of one U-tube into the flow term Rm = H / "
        "(2 ṁ cp), although both U-tubes share the borehole's load, and that doubles the term. With the same flow, "
        "ghxlab also gives the published 2.55 °C. The pump efficiency and the geothermal gradient are calibrated, and "
        "three rated pressure drops are imposed from the measurement.",
        lesson=_LESSON,
        compute=sheet.sheet_table,
        parameters=sheet.PARAMETERS,
    ),
    Item(
        name="table 4-2",
        title="Pressure drops of the Wehrli plant, by the spreadsheet and by ghxlab",
        status=ASSUMED,
        note="The report gives the values in whole mbar (10 mbar are 1 kPa), and each is compared within 1 mbar. "
        f"{_RATED_VALUES} The other parts include the U-bend and any further bends.",
        lesson=_LESSON,
        compute=flow_series.spreadsheet_table,
        parameters=flow_series.PARAMETERS,
    ),
    Item(
        name="table 4-3",
        title="How far the calculation falls short of the measurement",
        status=ASSUMED,
        note="Each value is the measured pressure drop of table 4-1 minus the calculated one, in kPa and in % of the "
        f"measurement. The table follows from tables 4-1 and 4-2, so it is no further test of ghxlab. {_RATED_VALUES}",
        lesson=_LESSON,
        compute=flow_series.difference_table,
        parameters=flow_series.PARAMETERS,
    ),
    Item(
        name="measured and computed",
        aliases=("pressure drop curves",),
        title="Pressure drop of the Wehrli plant over the flow, part by part",
        status=ASSUMED,
        note="The lines are computed, and the markers are the measurements of table 4-1. In the published case the "
        "U-tubes and the connecting pipes have a higher pressure drop than computed, and the cause is unknown. "
        f"{_RATED_VALUES}",
        form="The report has no such figure; the axes are inferred from tables 4-1 and 4-2.",
        lesson=_LESSON,
        compute=flow_series.curves,
        parameters=flow_series.PARAMETERS,
    ),
    Item(
        name="five fluids",
        aliases=("figure 5-2",),
        title="The Wehrli plant with each of the spreadsheet's five fluids",
        status=ASSUMED,
        note="Antifrogen N is ethylene glycol and Antifrogen L is propylene glycol, with the properties of the "
        "report's figure 5-2 and with assumed thermal conductivities. The report computes the plant only with water, "
        "so the other columns have no number to compare with. Below a Reynolds number of 2300 the flow is laminar: a "
        "glycol can then have a lower pressure drop than water, but its heat transfer is poor. The pump efficiency "
        "and the geothermal gradient are calibrated.",
        lesson=_LESSON,
        compute=sheet.fluid_table,
        parameters=sheet.FLUID_PARAMETERS,
    ),
)
