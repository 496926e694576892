"""The chapter on the quantities of a plant or a heat network."""

from collections.abc import Mapping
from math import isnan

from ghxlab.analysis.review.plant_review import QUANTITIES, PlantReview
from ghxlab.analysis.review.quantities import CONNECTING_PIPES, MAIN_PIPES, TWIN_PIPES, Piping, PlantQuantities, Size
from ghxlab.model.results.terms import capitalized
from ghxlab.model.schema.units import DIAMETER, LENGTH, SHARE, TEMPERATURE, significant
from ghxlab.reports import blocks, html
from ghxlab.reports.blocks import BULK_VOLUME, SMALL_MASS, VOLUME, Chapter, Value, Writer

TITLE = "Quantities"
_MIXING_TEMPERATURE = 20.0  # °C, at which `Mixture` gives its volumes
_NO_ALLOWANCE = "Any allowance for waste, offcuts, flushing and spare parts."


def plant_quantities_chapter(review: PlantReview, write: Writer) -> Chapter:
    """Return the metres drilled, the pipe by size, the fluid, the valves and the grout, and what is not counted."""
    counted = review.quantities
    if counted is None:
        return write.left_out(TITLE, "the quantities", review.missing[QUANTITIES])
    uses = {each.use for each in counted.piping.pipes}
    not_counted = [
        "The fluid in the heat pump, manifolds, expansion vessel and other components.",
        "The pipe and the grout between the surface and the top of the active length."
        * (counted.drilled_length > counted.active_length),
        "The grout, because the borehole's diameter or the pipe's outer diameter is not given."
        if isnan(counted.grout_volume)
        else "Grout that is lost into cracks and into a hole that is wider than planned.",
        "Connecting pipes, because the project gives no length for them." * (CONNECTING_PIPES not in uses),
        "Main pipes between the borefield and the plant room, because the project has none."
        * (MAIN_PIPES not in uses and not review.plant.heat_pumps),
        "The fluid in the building loop, whose pipe sizes are not known, and the hoses and valves of its heat pumps."
        * bool(review.plant.heat_pumps),
        "Trenches, casing pipes, fittings and insulation.",
        _NO_ALLOWANCE,
    ]
    introduction = write.paragraph(
        f"The quantities are for the {'required' if review.is_at_required_depth else 'present'} depth.",
        "A pipe length counts the supply, the return and every leg of a U-tube."
        if counted.u_tubes
        else "A pipe length counts the supply and the return.",
        "The fluid in an outer pipe is that of the annulus around its centre pipe." * bool(counted.coaxial_pipes),
    )
    tables = blocks.side_by_side(
        blocks.value_table(_borehole_values(counted, write), "Boreholes and valves"),
        blocks.value_table(_fluid_values(counted.piping, write), "Fluid"),
    )
    body = introduction + tables + _mixing(counted.piping, write) + _pipe_table(counted.piping, write, False)
    return Chapter(TITLE, body + _not_counted(not_counted))


def district_quantities_chapter(
    piping: Piping | None, why_no_piping: str, write: Writer, borefields: Mapping[str, PlantQuantities] | None = None
) -> Chapter:
    """Return the pipe by size and the fluid of a network, those of its borefields, and what is not counted."""
    if piping is None:
        return write.left_out(TITLE, "the quantities", why_no_piping)
    introduction = write.paragraph(
        "Each route has a supply and a return pipe, so the pipe length is twice the route length.",
        "A twin pipe holds both in one casing, and is ordered by its route length."
        * any(each.use == TWIN_PIPES for each in piping.pipes),
    )
    body = introduction + _pipe_table(piping, write, True) if piping.pipes else ""
    for name, counted in (borefields or {}).items():
        body += blocks.value_table(
            _borehole_values(counted, write),
            f"The borefield “{name}”" if len(borefields or {}) > 1 else "The borefield",
        )
        body += _pipe_table(counted.piping, write, False)
        piping = Piping([*piping.pipes, *counted.piping.pipes], piping.fluid)
    if piping.mixture is not None or borefields:
        title = "Fluid in the network and its borefields" if borefields else "Fluid"
        body += blocks.value_table(_fluid_values(piping, write), title) + _mixing(piping, write)
    not_counted = [
        "The fluid in heat pumps, manifolds and expansion vessels."
        if borefields
        else "The fluid in the sources, in storage tanks and in the consumers' substations.",
        "Connecting pipes of boreholes that have no length in the project, and grout that is lost into cracks."
        * bool(borefields),
        "Expansion loops, joints, fittings, valves and earthworks.",
        _NO_ALLOWANCE,
    ]
    return Chapter(TITLE, body + _not_counted(not_counted))


def size_in_words(size: Size, write: Writer) -> str:
    """Return a pipe size as it is ordered, or as much of it as is known."""
    unit = DIAMETER.label(write.units)

    def shown(diameter: float) -> str:
        return significant(float(DIAMETER.shown(diameter, write.units)))

    if size.name:
        is_in_mm = " x " in size.name and not size.name.endswith("in")
        return size.name.replace(" x ", " × ") + " mm" * is_in_mm
    if size.inner_diameter is None:
        return "not sized"
    if size.outer_diameter is None or not size.wall_thickness:
        return f"{shown(size.inner_diameter)} {unit} inside"
    return f"{shown(size.outer_diameter)} × {shown(size.wall_thickness)} {unit}"


def _borehole_values(counted: PlantQuantities, write: Writer) -> list[Value]:
    boreholes = [
        Value("boreholes", str(counted.boreholes)),
        write.value("drilled length, from the surface", counted.drilled_length, LENGTH),
        write.value("active length", counted.active_length, LENGTH),
    ]
    if counted.u_tubes:
        boreholes.append(Value("U-tubes, each with one U-bend", str(counted.u_tubes)))
    if counted.coaxial_pipes:
        boreholes.append(Value("coaxial pipes, each with a head and a foot", str(counted.coaxial_pipes)))
    if counted.closed_boreholes:
        boreholes.insert(1, Value("of these, out of service", str(counted.closed_boreholes)))
    if not isnan(counted.grout_volume):
        boreholes.append(write.value("grout, if the boreholes are grouted", counted.grout_volume, BULK_VOLUME))
    boreholes += [Value(f"balancing valves, {name}", str(count)) for name, count in counted.valves.items()]
    if counted.orifices:
        boreholes.append(Value("fixed orifices", str(counted.orifices)))
    return boreholes


def _pipe_table(piping: Piping, write: Writer, is_network: bool) -> str:
    pipes = piping.pipes
    columns: dict[str, list[str] | list[float]] = {
        "kind" if is_network else "use": [*(capitalized(each.use) for each in pipes), "Total"],
        "size": [*(size_in_words(each.size, write) for each in pipes), ""],
    }
    if is_network:
        ((heading, casings),) = write.column("casing", [each.size.casing_diameter for each in pipes], DIAMETER).items()
        are_bare = [
            each.size.casing_diameter is not None and each.size.casing_diameter == each.size.outer_diameter
            for each in pipes
        ]
        columns[heading] = [
            *("none" if bare else significant(each) for each, bare in zip(casings, are_bare, strict=True)),
            "",
        ]
        columns |= write.column("route length", [*(each.route_length for each in pipes), piping.route_length], LENGTH)
    columns |= write.column("pipe length", [*(each.length for each in pipes), piping.length], LENGTH)
    columns |= write.column("fluid", [*(each.volume for each in pipes), piping.volume], VOLUME)
    has_walls = any("×" in str(size) for size in columns["size"])
    legend = write.paragraph("A size with × is the outer diameter and the wall thickness." * has_walls)
    return blocks.table(columns, "Pipe by size", "total wide") + legend


def _fluid_values(piping: Piping, write: Writer) -> list[Value]:
    values = [write.value("fluid in the pipes", piping.volume, VOLUME)]
    if (mixture := piping.mixture) is not None:
        values += [
            write.value(f"pure {mixture.name}, volume", mixture.antifreeze_volume, VOLUME),
            write.value(f"pure {mixture.name}, mass", mixture.antifreeze_mass, SMALL_MASS),
            write.value("water", mixture.water_volume, VOLUME),
            write.value("concentration by mass", mixture.share_by_mass, SHARE),
            write.value("concentration by volume", mixture.share_by_volume, SHARE),
        ]
    return values


def _mixing(piping: Piping, write: Writer) -> str:
    if piping.fluid is None:
        return write.missing("the antifreeze", "fluid is missing; give its name and concentration.")
    if piping.mixture is not None:
        return write.paragraph(
            f"The volumes of antifreeze and water are measured at {write.amount(_MIXING_TEMPERATURE, TEMPERATURE)} "
            "before mixing. Their sum is larger than the volume of the fluid, because the liquids shrink when they are "
            "mixed. A commercial concentrate is not pure, so check the amount against its datasheet."
        )
    if piping.fluid.name == "water":
        return write.paragraph("The fluid is water, without antifreeze.")
    return write.paragraph(
        "The project does not give the fluid's composition, so the antifreeze in it is not counted separately."
    )


def _not_counted(lines: list[str]) -> str:
    return f'<div class="small together">{html.heading("Not counted", 3)}{html.items(filter(None, lines))}</div>'
